//! GeoPackages, read and written.
