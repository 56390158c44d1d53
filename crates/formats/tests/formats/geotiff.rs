//! The tags and the pixels of GeoTIFFs.
