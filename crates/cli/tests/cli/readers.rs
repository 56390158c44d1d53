//! Workbooks, KML, archives and shapefiles as other programs save them.
