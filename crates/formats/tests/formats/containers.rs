//! Archives, KML, workbooks and the tables of shapefiles.
