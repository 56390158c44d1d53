//! KML as an output.
