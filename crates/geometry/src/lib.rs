//! Voronoi and power diagrams clipped to polygons, with exact topology and fast updates.
//!
//! A [`Diagram`] tiles a [`Domain`] with one [`Cell`] for each site. Cells have [`Edge`]s, and edges
//! have [`Vertex`]es of three [kinds](VertexKind). When the sites move, [all](Diagram::move_sites) or only
//! [some](Diagram::move_some_cells), the diagram is repaired in place. Sites may have [weights](Diagram::with_weights).
//!
//! ```
//! use cvtopt_geometry::{Diagram, Domain, Point};
//!
//! let domain = Domain::rectangle(Point::new(0.0, 0.0), Point::new(4.0, 1.0))?;
//! let mut diagram = Diagram::new(&domain, &[Point::new(0.5, 0.5), Point::new(1.5, 0.5)])?;
//! assert_eq!(diagram.cells().map(|cell| cell.area()).collect::<Vec<_>>(), [1.0, 3.0]);
//!
//! // Lloyd's algorithm: move each site to its cell's centroid.
//! for _ in 0..50 {
//!     let centroids: Vec<_> = diagram.cells().filter_map(|cell| cell.centroid()).collect();
//!     diagram.move_sites(&centroids)?;
//! }
//! assert!(diagram.cells().all(|cell| (cell.area() - 2.0).abs() < 1e-12));
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! # Ways in and out
//!
//! | | in | out |
//! |---|---|---|
//! | [`geo_types`] | `from` for points and boxes, `try_from` for a [`Domain`], [`Diagram::from_multi_point`] | `from` for points, boxes, domains and [`MeshCell`]s; [`Diagram::polygons`] |
//! | [`ndarray`] | [`Diagram::from_array`], [`points_from_array`] | [`Diagram::areas_array`], [`Mesh::vertices_array`] and the other methods that end in `_array`; [`points_to_array`] |
//!
//! Both crates are re-exported, so their versions always match. The `serde` feature stores points, vectors, boxes,
//! domains, [`Moments`], [`Span`]s, [`BoundaryEdge`]s and [`MeshReport`]s. To store a diagram, store its domain, sites and
//! weights: they give the same cells again.
//!
//! `cargo run -p cvtopt-geometry --example rainfall` weighs rain gauges by their Thiessen polygons.

mod arrays;
mod construct;
mod curve;
mod diagram;
mod domain;
mod error;
mod exact;
mod geo;
mod groups;
mod index;
mod lanes;
mod mesh;
mod moments;
mod point;
mod predicates;
mod segment;
mod triangulation;
mod weighted;

pub use arrays::{points_from_array, points_to_array};
pub use diagram::{Across, Cell, CellId, Diagram, Edge, MAX_SITES, Side, Vertex, VertexKind};
pub use domain::{Domain, SegmentId, Span};
pub use error::{DomainError, SiteError};
pub use geo_types;
pub use mesh::{BoundaryEdge, Mesh, MeshCell, MeshReport};
pub use moments::Moments;
pub use ndarray;
pub use point::{MAX_COORDINATE, Point, Rect, Vector};
pub use weighted::MAX_WEIGHT;

/// What the project's other crates share with this crate. It is no part of the stable API.
#[doc(hidden)]
pub mod shared {
    pub use crate::construct::{SURELY_POSITIVE, WELL_SHAPED};
    pub use crate::curve::place_on_curve;
    pub use crate::domain::corners::{LONG_RUN, bends, run_lengths, turns_sharply};
    pub use crate::groups::{CellSet, MOST_GROUPS, Newcomers, Window, windows};
    pub use crate::index::{BoxIndex, Nearest, PointIndex, SegmentIndex};
    pub use crate::lanes::Lanes;
    pub use crate::mesh::{dissolve, from_rings};
    pub use crate::segment::{
        Segment, along, crossing_at_y, distance_to_segment, encloses, foot, meeting, nearest_on_segment, ring_edges,
        tile_encloses,
    };
    pub use crate::triangulation::{Doubt, MAX_DEGREE, Neighbours, Plane, Star, Surface, Triangulation};
}
