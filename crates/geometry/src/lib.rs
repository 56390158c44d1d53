//! Voronoi diagrams clipped to polygons.
