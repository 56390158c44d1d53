//! GeoPackages that other programs have open, and outputs that would harm a file.
