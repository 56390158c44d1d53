//! GeoTIFFs and datums, placed and counted as GDAL and PROJ do.
