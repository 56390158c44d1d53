//! Every public item of every release, used as a caller could. `xtask/release_caller.py` adds the uses; do not edit them.
#![allow(unused, unreachable_pub, clippy::all)]

use cvtopt_formats as formats;
use cvtopt_geometry as geometry;
use cvtopt_mesh as mesh;
use cvtopt_objectives as objectives;
use cvtopt_sensitivity as sensitivity;
use cvtopt_solve as solve;
use cvtopt_sphere as sphere;
use cvtopt_split as split;

macro_rules! uses { ($({ $($item:item)* })*) => { $(const _: () = { $($item)* };)* }; }

// Release 5209fc8.
uses! {
    { fn f(it: &geometry::Across) { match it { geometry::Across::Cell { 0: a0,  } => { let _: &geometry::CellId = a0; } geometry::Across::Boundary { 0: a0,  } => { let _: &geometry::SegmentId = a0; } } } }
    { fn is<T: std::marker::Send + std::marker::Sync + std::clone::Clone + std::marker::Copy + std::fmt::Debug + std::cmp::PartialEq + std::cmp::Eq + std::cmp::PartialOrd + std::cmp::Ord + std::hash::Hash>() {} fn f() { is::<geometry::Across>() } }
    { fn f<'d>(a0: geometry::Cell<'d>) { let _: &'d geometry::Diagram = <geometry::Cell<'d>>::diagram(a0); } }
    { fn f<'d>(a0: geometry::Cell<'d>) { let _: geometry::CellId = <geometry::Cell<'d>>::id(a0); } }
    { fn f<'d>(a0: geometry::Cell<'d>) { let _: geometry::Point = <geometry::Cell<'d>>::site(a0); } }
    { fn f<'d>(a0: geometry::Cell<'d>) { let _: usize = <geometry::Cell<'d>>::site_index(a0); } }
    { fn f<'d>(a0: geometry::Cell<'d>) { let _: geometry::Moments = <geometry::Cell<'d>>::moments(a0); } }
    { fn f<'d>(a0: geometry::Cell<'d>) { let _: f64 = <geometry::Cell<'d>>::area(a0); } }
    { fn f<'d>(a0: geometry::Cell<'d>) { let _: std::option::Option<geometry::Point> = <geometry::Cell<'d>>::centroid(a0); } }
    { fn f<'d>(a0: geometry::Cell<'d>) { fn is<'r, 'd>(_: impl std::iter::Iterator<Item = geometry::Edge<'d>> + std::clone::Clone) {} is(<geometry::Cell<'d>>::edges(a0)); } }
    { fn f<'d>(a0: geometry::Cell<'d>) { fn is<'r, 'd>(_: impl std::iter::Iterator<Item = geometry::Side<'d>> + std::clone::Clone) {} is(<geometry::Cell<'d>>::sides(a0)); } }
    { fn f<'d>(a0: geometry::Cell<'d>) { let _: std::option::Option<f64> = <geometry::Cell<'d>>::edge_ratio(a0); } }
    { fn f<'d>(a0: geometry::Cell<'d>, a1: f64) { let _: bool = <geometry::Cell<'d>>::has_edge_ratio_below(a0, a1); } }
    { fn f<'d>(a0: geometry::Cell<'d>) { let _: f64 = <geometry::Cell<'d>>::resolution(a0); } }
    { fn f<'d>(a0: geometry::Cell<'d>) { let _: bool = <geometry::Cell<'d>>::is_interior(a0); } }
    { fn f<'d>(a0: geometry::Cell<'d>) { let _: usize = <geometry::Cell<'d>>::piece_count(a0); } }
    { fn is<T: std::marker::Send + std::marker::Sync + std::clone::Clone + std::marker::Copy>() {} fn f() { is::<geometry::Cell<'static>>() } }
    { fn is<T: std::fmt::Debug>() {} fn f() { is::<geometry::Cell<'static>>() } }
    { fn f(a0: usize) { let _: geometry::CellId = <geometry::CellId>::from_index(a0); } }
    { fn f(a0: geometry::CellId) { let _: usize = <geometry::CellId>::index(a0); } }
    { fn is<T: std::marker::Send + std::marker::Sync + std::clone::Clone + std::marker::Copy + std::fmt::Debug + std::cmp::PartialEq + std::cmp::Eq + std::cmp::PartialOrd + std::cmp::Ord + std::hash::Hash>() {} fn f() { is::<geometry::CellId>() } }
    { fn f(a0: &geometry::Domain, a1: &[geometry::Point]) { let _: std::result::Result<geometry::Diagram, geometry::SiteError> = <geometry::Diagram>::new(a0, a1); } }
    { fn f(a0: &geometry::Domain, a1: ndarray::ArrayView2<'_, f64>) { let _: std::result::Result<geometry::Diagram, geometry::SiteError> = <geometry::Diagram>::from_array(a0, a1); } }
    { fn f(a0: &mut geometry::Diagram, a1: &[geometry::Point]) { let _: std::result::Result<(), geometry::SiteError> = <geometry::Diagram>::move_sites(a0, a1); } }
    { fn f(a0: &mut geometry::Diagram, a1: impl std::ops::Fn(geometry::CellId) -> geometry::Point + std::marker::Sync) { let _: std::result::Result<(), geometry::SiteError> = <geometry::Diagram>::move_cells(a0, a1); } }
    { fn f(a0: &geometry::Diagram) { let _: &geometry::Domain = <geometry::Diagram>::domain(a0); } }
    { fn f(a0: &geometry::Diagram) { let _: usize = <geometry::Diagram>::cell_count(a0); } }
    { fn f(a0: &geometry::Diagram) { fn is<'r, >(_: impl std::iter::ExactSizeIterator<Item = geometry::Point>) {} is(<geometry::Diagram>::sites(a0)); } }
    { fn f(a0: &geometry::Diagram) { let _: ndarray::Array2<f64> = <geometry::Diagram>::sites_array(a0); } }
    { fn f(a0: &geometry::Diagram) { let _: &[geometry::Point] = <geometry::Diagram>::sites_by_cell(a0); } }
    { fn f(a0: &geometry::Diagram) { let _: &[geometry::Moments] = <geometry::Diagram>::moments_by_cell(a0); } }
    { fn f(a0: &geometry::Diagram) { fn is<'r, >(_: impl std::iter::ExactSizeIterator<Item = geometry::Cell<'r>>) {} is(<geometry::Diagram>::cells(a0)); } }
    { fn f(a0: &geometry::Diagram) { fn is<'r, >(_: impl std::iter::ExactSizeIterator<Item = geometry::Cell<'r>>) {} is(<geometry::Diagram>::cells_as_stored(a0)); } }
    { fn f(a0: &geometry::Diagram, a1: geometry::CellId) { let _: geometry::Cell<'_> = <geometry::Diagram>::cell(a0, a1); } }
    { fn f(a0: &geometry::Diagram, a1: usize) { let _: std::option::Option<geometry::Cell<'_>> = <geometry::Diagram>::cell_of_site(a0, a1); } }
    { fn f(a0: &geometry::Diagram, a1: geometry::Point, a2: std::option::Option<geometry::CellId>) { let _: std::option::Option<geometry::Cell<'_>> = <geometry::Diagram>::locate(a0, a1, a2); } }
    { fn f(a0: &geometry::Diagram) { fn is<'r, >(_: impl std::iter::Iterator<Item = geometry::Cell<'r>>) {} is(<geometry::Diagram>::empty_cells(a0)); } }
    { fn f(a0: &geometry::Diagram) { fn is<'r, >(_: impl std::iter::Iterator<Item = [usize; 3]>) {} is(<geometry::Diagram>::triangles(a0)); } }
    { fn f(a0: &geometry::Diagram) { fn is<'r, >(_: impl std::iter::ExactSizeIterator<Item = geo_types::MultiPolygon>) {} is(<geometry::Diagram>::polygons(a0)); } }
    { fn is<T: std::marker::Send + std::marker::Sync + std::clone::Clone + std::fmt::Debug>() {} fn f() { is::<geometry::Diagram>() } }
    { fn f<'d>(a0: geometry::Edge<'d>) { let _: geometry::Cell<'d> = <geometry::Edge<'d>>::cell(a0); } }
    { fn f<'d>(a0: geometry::Edge<'d>) { let _: geometry::Vertex<'d> = <geometry::Edge<'d>>::start(a0); } }
    { fn f<'d>(a0: geometry::Edge<'d>) { let _: geometry::Vertex<'d> = <geometry::Edge<'d>>::end(a0); } }
    { fn f<'d>(a0: geometry::Edge<'d>) { let _: geometry::Across = <geometry::Edge<'d>>::across(a0); } }
    { fn f<'d>(a0: geometry::Edge<'d>) { let _: std::option::Option<geometry::Cell<'d>> = <geometry::Edge<'d>>::neighbour(a0); } }
    { fn f<'d>(a0: geometry::Edge<'d>) { let _: f64 = <geometry::Edge<'d>>::length(a0); } }
    { fn f<'d>(a0: geometry::Edge<'d>) { let _: geometry::Vector = <geometry::Edge<'d>>::tangent(a0); } }
    { fn f<'d>(a0: geometry::Edge<'d>) { let _: bool = <geometry::Edge<'d>>::closes_ring(a0); } }
    { fn is<T: std::marker::Send + std::marker::Sync + std::clone::Clone + std::marker::Copy + std::fmt::Debug>() {} fn f() { is::<geometry::Edge<'static>>() } }
    { const C: usize = geometry::MAX_SITES; }
    { fn f<'d>(a0: geometry::Side<'d>) { let _: geometry::Vertex<'d> = <geometry::Side<'d>>::start(a0); } }
    { fn f<'d>(a0: geometry::Side<'d>) { let _: geometry::Vertex<'d> = <geometry::Side<'d>>::end(a0); } }
    { fn f<'d>(a0: geometry::Side<'d>) { let _: std::option::Option<geometry::Cell<'d>> = <geometry::Side<'d>>::neighbour(a0); } }
    { fn f<'d>(a0: geometry::Side<'d>) { let _: f64 = <geometry::Side<'d>>::length(a0); } }
    { fn f<'d>(a0: geometry::Side<'d>) { let _: [geometry::Vector; 2] = <geometry::Side<'d>>::tangents(a0); } }
    { fn is<T: std::marker::Send + std::marker::Sync + std::clone::Clone + std::marker::Copy + std::fmt::Debug>() {} fn f() { is::<geometry::Side<'static>>() } }
    { fn f<'d>(a0: geometry::Vertex<'d>) { let _: geometry::Cell<'d> = <geometry::Vertex<'d>>::cell(a0); } }
    { fn f<'d>(a0: geometry::Vertex<'d>) { let _: geometry::VertexKind = <geometry::Vertex<'d>>::kind(a0); } }
    { fn f<'d>(a0: geometry::Vertex<'d>) { let _: geometry::Vector = <geometry::Vertex<'d>>::offset(a0); } }
    { fn f<'d>(a0: geometry::Vertex<'d>) { let _: geometry::Point = <geometry::Vertex<'d>>::position(a0); } }
    { fn is<T: std::marker::Send + std::marker::Sync + std::clone::Clone + std::marker::Copy + std::fmt::Debug>() {} fn f() { is::<geometry::Vertex<'static>>() } }
    { fn f(it: &geometry::VertexKind) { match it { geometry::VertexKind::Interior { cells: a0,  } => { let _: &[geometry::CellId; 3] = a0; } geometry::VertexKind::Boundary { cells: a0, segment: a1,  } => { let _: &[geometry::CellId; 2] = a0; let _: &geometry::SegmentId = a1; } geometry::VertexKind::Domain { segment: a0,  } => { let _: &geometry::SegmentId = a0; } } } }
    { fn is<T: std::marker::Send + std::marker::Sync + std::clone::Clone + std::marker::Copy + std::fmt::Debug + std::cmp::PartialEq + std::cmp::Eq + std::cmp::PartialOrd + std::cmp::Ord + std::hash::Hash>() {} fn f() { is::<geometry::VertexKind>() } }
    { fn f(a0: &geometry::Domain, a1: geometry::Point) { let _: bool = <geometry::Domain>::contains(a0, a1); } }
    { fn f(a0: &geometry::Domain, a1: f64) { let _: std::vec::Vec<geometry::Span> = <geometry::Domain>::spans(a0, a1); } }
    { fn f(a0: geometry::Point, a1: geometry::Point) { let _: std::result::Result<geometry::Domain, geometry::DomainError> = <geometry::Domain>::rectangle(a0, a1); } }
    { fn f(a0: usize) { let _: std::result::Result<geometry::Domain, geometry::DomainError> = <geometry::Domain>::paper_square(a0); } }
    { fn f(a0: impl std::iter::IntoIterator<Item = impl std::iter::IntoIterator<Item = impl std::iter::IntoIterator<Item = geometry::Point>>>) { let _: std::result::Result<geometry::Domain, geometry::DomainError> = <geometry::Domain>::from_polygons(a0); } }
    { fn f(a0: &geometry::Domain) { let _: f64 = <geometry::Domain>::area(a0); } }
    { fn f(a0: &geometry::Domain) { let _: geometry::Rect = <geometry::Domain>::bounds(a0); } }
    { fn f(a0: &geometry::Domain) { let _: bool = <geometry::Domain>::is_box(a0); } }
    { fn f(a0: &geometry::Domain) { let _: &[f64] = <geometry::Domain>::part_areas(a0); } }
    { fn f(a0: &geometry::Domain, a1: geometry::SegmentId) { let _: usize = <geometry::Domain>::part_of_segment(a0, a1); } }
    { fn f(a0: &geometry::Domain) { fn is<'r, >(_: impl std::iter::ExactSizeIterator<Item = geometry::SegmentId>) {} is(<geometry::Domain>::segments(a0)); } }
    { fn f(a0: &geometry::Domain, a1: geometry::SegmentId) { let _: [geometry::Point; 2] = <geometry::Domain>::segment(a0, a1); } }
    { fn is<T: std::marker::Send + std::marker::Sync + std::clone::Clone + std::convert::TryFrom<&'static geo_types::MultiPolygon> + std::convert::TryFrom<&'static geo_types::Polygon> + std::fmt::Debug>() {} fn f() { is::<geometry::Domain>() } }
    { fn is<T: std::convert::From<&'static geometry::Domain>>() {} fn f() { is::<geo_types::MultiPolygon>() } }
    { fn f(a0: geometry::SegmentId) { let _: usize = <geometry::SegmentId>::index(a0); } }
    { fn is<T: std::marker::Send + std::marker::Sync + std::clone::Clone + std::marker::Copy + std::fmt::Debug + std::cmp::PartialEq + std::cmp::Eq + std::cmp::PartialOrd + std::cmp::Ord + std::hash::Hash>() {} fn f() { is::<geometry::SegmentId>() } }
    { fn f(it: &geometry::Span) { match it { geometry::Span { left: a0, right: a1, part: a2, .. } => { let _: &f64 = a0; let _: &f64 = a1; let _: &usize = a2; } } } }
    { fn is<T: std::marker::Send + std::marker::Sync + std::clone::Clone + std::marker::Copy + std::fmt::Debug + std::cmp::PartialEq>() {} fn f() { is::<geometry::Span>() } }
    { fn f(it: &geometry::DomainError) { match it { geometry::DomainError::Empty => {} geometry::DomainError::InvalidVertex { polygon: a0, ring: a1, point: a2,  } => { let _: &usize = a0; let _: &usize = a1; let _: &geometry::Point = a2; } geometry::DomainError::FlatRing { polygon: a0, ring: a1,  } => { let _: &usize = a0; let _: &usize = a1; } geometry::DomainError::SelfIntersection { near: a0,  } => { let _: &geometry::Point = a0; } geometry::DomainError::MisplacedRing { polygon: a0, ring: a1,  } => { let _: &usize = a0; let _: &usize = a1; } _ => {} } } }
    { fn is<T: std::marker::Send + std::marker::Sync + std::clone::Clone + std::fmt::Debug + std::cmp::PartialEq + std::error::Error + std::fmt::Display>() {} fn f() { is::<geometry::DomainError>() } }
    { fn f(it: &geometry::SiteError) { match it { geometry::SiteError::Empty => {} geometry::SiteError::TooMany { count: a0,  } => { let _: &usize = a0; } geometry::SiteError::Invalid { index: a0, point: a1,  } => { let _: &usize = a0; let _: &geometry::Point = a1; } geometry::SiteError::Repeated { first: a0, second: a1, point: a2,  } => { let _: &usize = a0; let _: &usize = a1; let _: &geometry::Point = a2; } geometry::SiteError::WrongCount { expected: a0, found: a1,  } => { let _: &usize = a0; let _: &usize = a1; } geometry::SiteError::WrongColumns { found: a0,  } => { let _: &usize = a0; } _ => {} } } }
    { fn is<T: std::marker::Send + std::marker::Sync + std::clone::Clone + std::fmt::Debug + std::cmp::PartialEq + std::error::Error + std::fmt::Display>() {} fn f() { is::<geometry::SiteError>() } }
    { fn f(it: &geometry::BoundaryEdge) { match it { geometry::BoundaryEdge { cell: a0, vertices: a1, .. } => { let _: &usize = a0; let _: &[usize; 2] = a1; } } } }
    { fn is<T: std::marker::Send + std::marker::Sync + std::clone::Clone + std::marker::Copy + std::fmt::Debug + std::cmp::PartialEq + std::cmp::Eq>() {} fn f() { is::<geometry::BoundaryEdge>() } }
    { fn f(a0: &geometry::Diagram) { let _: geometry::Mesh = <geometry::Mesh>::new(a0); } }
    { fn f(a0: &geometry::Mesh) { let _: &[geometry::Point] = <geometry::Mesh>::vertices(a0); } }
    { fn f(a0: &geometry::Mesh) { fn is<'r, >(_: impl std::iter::ExactSizeIterator<Item = geometry::MeshCell<'r>>) {} is(<geometry::Mesh>::cells(a0)); } }
    { fn f(a0: &geometry::Mesh, a1: usize) { let _: std::option::Option<geometry::MeshCell<'_>> = <geometry::Mesh>::cell(a0, a1); } }
    { fn f(a0: &geometry::Mesh) { fn is<'r, >(_: impl std::iter::Iterator<Item = geometry::BoundaryEdge>) {} is(<geometry::Mesh>::boundary_edges(a0)); } }
    { fn f(a0: &geometry::Mesh) { let _: &geometry::MeshReport = <geometry::Mesh>::report(a0); } }
    { fn is<T: std::marker::Send + std::marker::Sync + std::clone::Clone + std::cmp::PartialEq + std::fmt::Debug>() {} fn f() { is::<geometry::Mesh>() } }
    { fn f<'m>(a0: geometry::MeshCell<'m>) { let _: usize = <geometry::MeshCell<'m>>::index(a0); } }
    { fn f<'m>(a0: geometry::MeshCell<'m>) { let _: usize = <geometry::MeshCell<'m>>::site_index(a0); } }
    { fn f<'m>(a0: geometry::MeshCell<'m>) { let _: geometry::Point = <geometry::MeshCell<'m>>::centre(a0); } }
    { fn f<'m>(a0: geometry::MeshCell<'m>) { let _: &'m [usize] = <geometry::MeshCell<'m>>::vertices(a0); } }
    { fn f<'m>(a0: geometry::MeshCell<'m>) { fn is<'r, 'm>(_: impl std::iter::ExactSizeIterator<Item = std::option::Option<usize>>) {} is(<geometry::MeshCell<'m>>::neighbours(a0)); } }
    { fn f<'m>(a0: geometry::MeshCell<'m>) { let _: f64 = <geometry::MeshCell<'m>>::area(a0); } }
    { fn is<T: std::marker::Send + std::marker::Sync + std::clone::Clone + std::marker::Copy + std::fmt::Debug>() {} fn f() { is::<geometry::MeshCell<'static>>() } }
    { fn f(it: &geometry::MeshReport) { match it { geometry::MeshReport { pieces_joined: a0, islands: a1, cells_split: a2, centres_moved: a3, changed_sites: a4, empty_sites: a5, site_areas: a6, changed_edge_ratio: a7, many_faced_cells: a8, repeated_neighbours: a9, .. } => { let _: &usize = a0; let _: &usize = a1; let _: &usize = a2; let _: &usize = a3; let _: &std::vec::Vec<usize> = a4; let _: &std::vec::Vec<usize> = a5; let _: &std::vec::Vec<f64> = a6; let _: &std::option::Option<f64> = a7; let _: &std::vec::Vec<usize> = a8; let _: &std::vec::Vec<[usize; 2]> = a9; } } } }
    { const C: usize = <geometry::MeshReport>::MAX_FACES; }
    { fn is<T: std::marker::Send + std::marker::Sync + std::clone::Clone + std::fmt::Debug + std::default::Default + std::cmp::PartialEq>() {} fn f() { is::<geometry::MeshReport>() } }
    { fn f(it: &geometry::Moments) { match it { geometry::Moments { mass: a0, moment: a1, energy: a2,  } => { let _: &f64 = a0; let _: &geometry::Vector = a1; let _: &f64 = a2; } } } }
    { fn f(a0: impl std::iter::IntoIterator<Item = [geometry::Vector; 2]>) { let _: geometry::Moments = <geometry::Moments>::of_ring(a0); } }
    { fn is<T: std::marker::Send + std::marker::Sync + std::clone::Clone + std::marker::Copy + std::fmt::Debug + std::default::Default + std::cmp::PartialEq>() {} fn f() { is::<geometry::Moments>() } }
    { const C: f64 = geometry::MAX_COORDINATE; }
    { fn f(it: &geometry::Point) { match it { geometry::Point { x: a0, y: a1,  } => { let _: &f64 = a0; let _: &f64 = a1; } } } }
    { fn f(a0: f64, a1: f64) { let _: geometry::Point = <geometry::Point>::new(a0, a1); } }
    { fn f(a0: geometry::Point) { let _: bool = <geometry::Point>::is_valid(a0); } }
    { fn is<T: std::marker::Send + std::marker::Sync + std::clone::Clone + std::marker::Copy + std::fmt::Debug + std::default::Default + std::cmp::PartialEq + std::ops::Sub + std::ops::Add<geometry::Vector> + std::ops::Sub<geometry::Vector> + std::convert::From<[f64; 2]> + std::convert::From<geo_types::Coord> + std::convert::From<geo_types::Point> + std::fmt::Display>() {} fn f() { is::<geometry::Point>() } }
    { fn is<T: std::convert::From<geometry::Point>>() {} fn f() { is::<[f64; 2]>() } }
    { fn is<T: std::convert::From<geometry::Point>>() {} fn f() { is::<geo_types::Coord>() } }
    { fn is<T: std::convert::From<geometry::Point>>() {} fn f() { is::<geo_types::Point>() } }
    { fn f(it: &geometry::Rect) { match it { geometry::Rect { min: a0, max: a1,  } => { let _: &geometry::Point = a0; let _: &geometry::Point = a1; } } } }
    { fn f(a0: impl std::iter::IntoIterator<Item = geometry::Point>) { let _: geometry::Rect = <geometry::Rect>::around(a0); } }
    { fn f(a0: geometry::Rect) { let _: geometry::Vector = <geometry::Rect>::size(a0); } }
    { fn f(a0: geometry::Rect) { let _: geometry::Point = <geometry::Rect>::centre(a0); } }
    { fn f(a0: geometry::Rect, a1: geometry::Point) { let _: bool = <geometry::Rect>::contains(a0, a1); } }
    { fn f(a0: geometry::Rect, a1: geometry::Point) { let _: geometry::Point = <geometry::Rect>::clamp(a0, a1); } }
    { fn is<T: std::marker::Send + std::marker::Sync + std::clone::Clone + std::marker::Copy + std::fmt::Debug + std::cmp::PartialEq>() {} fn f() { is::<geometry::Rect>() } }
    { fn f(it: &geometry::Vector) { match it { geometry::Vector { x: a0, y: a1,  } => { let _: &f64 = a0; let _: &f64 = a1; } } } }
    { const C: geometry::Vector = <geometry::Vector>::ZERO; }
    { fn f(a0: f64, a1: f64) { let _: geometry::Vector = <geometry::Vector>::new(a0, a1); } }
    { fn f(a0: geometry::Vector, a1: geometry::Vector) { let _: f64 = <geometry::Vector>::dot(a0, a1); } }
    { fn f(a0: geometry::Vector, a1: geometry::Vector) { let _: f64 = <geometry::Vector>::cross(a0, a1); } }
    { fn f(a0: geometry::Vector) { let _: geometry::Vector = <geometry::Vector>::perp(a0); } }
    { fn f(a0: geometry::Vector) { let _: f64 = <geometry::Vector>::length_squared(a0); } }
    { fn f(a0: geometry::Vector) { let _: f64 = <geometry::Vector>::length(a0); } }
    { fn is<T: std::marker::Send + std::marker::Sync + std::clone::Clone + std::marker::Copy + std::fmt::Debug + std::default::Default + std::cmp::PartialEq + std::ops::Add + std::ops::Sub + std::ops::AddAssign + std::ops::SubAssign + std::ops::Mul<f64> + std::ops::Div<f64> + std::ops::Neg + std::iter::Sum>() {} fn f() { is::<geometry::Vector>() } }
    { fn is<T: std::ops::Add<geometry::Vector> + std::ops::Sub<geometry::Vector>>() {} fn f() { is::<geometry::Point>() } }
    { use sensitivity::geometry; }
    { fn f(a0: &geometry::Diagram) { let _: sensitivity::Gradient = <sensitivity::Gradient>::zero(a0); } }
    { fn f(a0: &mut sensitivity::Gradient) { let _: () = <sensitivity::Gradient>::clear(a0); } }
    { fn f(a0: &sensitivity::Gradient) { let _: &[geometry::Vector] = <sensitivity::Gradient>::by_cell(a0); } }
    { fn f(a0: &mut sensitivity::Gradient) { let _: &mut [geometry::Vector] = <sensitivity::Gradient>::by_cell_mut(a0); } }
    { fn f(a0: &sensitivity::Gradient, a1: &geometry::Diagram) { let _: ndarray::Array2<f64> = <sensitivity::Gradient>::to_array(a0, a1); } }
    { fn f(a0: &mut sensitivity::Gradient, a1: &geometry::Diagram, a2: f64, a3: impl std::ops::Fn(geometry::Cell<'_>, &mut sensitivity::GradientPart<'_>) -> f64 + std::marker::Sync) { let _: f64 = <sensitivity::Gradient>::add_sum(a0, a1, a2, a3); } }
    { fn f(a0: &mut sensitivity::Gradient, a1: &geometry::Diagram, a2: impl std::ops::Fn(geometry::Cell<'_>) -> (f64,geometry::Vector,) + std::marker::Sync) { let _: f64 = <sensitivity::Gradient>::add_gathered(a0, a1, a2); } }
    { fn f(a0: &mut sensitivity::Gradient, a1: &geometry::Diagram, a2: impl std::ops::Fn(geometry::Cell<'_>) -> (f64,f64,) + std::marker::Sync) { let _: f64 = <sensitivity::Gradient>::add_areas(a0, a1, a2); } }
    { fn is<T: std::marker::Send + std::marker::Sync + std::clone::Clone + std::fmt::Debug + sensitivity::Pullback>() {} fn f() { is::<sensitivity::Gradient>() } }
    { fn is<T: std::marker::Send + std::marker::Sync + std::fmt::Debug>() {} fn f() { is::<sensitivity::GradientPart<'static>>() } }
    { fn is<T: sensitivity::Pullback>() {} fn f() { is::<sensitivity::GradientPart<'static>>() } }
    { fn f<'a>(a0: &'a [geometry::Vector]) { let _: sensitivity::Directional<'a> = <sensitivity::Directional<'a>>::along(a0); } }
    { fn f<'a>(a0: sensitivity::Directional<'a>) { let _: f64 = <sensitivity::Directional<'a>>::value(a0); } }
    { fn is<T: std::marker::Send + std::marker::Sync + std::clone::Clone + std::marker::Copy + std::fmt::Debug>() {} fn f() { is::<sensitivity::Directional<'static>>() } }
    { fn is<T: sensitivity::Pullback>() {} fn f() { is::<sensitivity::Directional<'static>>() } }
    { fn f(it: &sensitivity::EdgeMoments) { match it { sensitivity::EdgeMoments { mass: a0, moment: a1,  } => { let _: &f64 = a0; let _: &geometry::Vector = a1; } } } }
    { fn f(a0: geometry::Edge<'_>) { let _: sensitivity::EdgeMoments = <sensitivity::EdgeMoments>::uniform(a0); } }
    { fn is<T: std::marker::Send + std::marker::Sync + std::clone::Clone + std::marker::Copy + std::fmt::Debug + std::default::Default + std::cmp::PartialEq>() {} fn f() { is::<sensitivity::EdgeMoments>() } }
    { #[derive(Debug)] struct Own; impl sensitivity::Pullback for Own { fn add_site(self: &mut Self, cell: geometry::CellId, derivative: geometry::Vector) { unreachable!() } fn add_vertex(self: &mut Self, vertex: geometry::Vertex<'_>, derivative: geometry::Vector) { unreachable!() } fn add_edge_length(self: &mut Self, edge: geometry::Edge<'_>, derivative: f64) { unreachable!() } fn add_side_lengths<'d>(self: &mut Self, cell: geometry::Cell<'d>, derivative: impl std::ops::FnMut(geometry::Side<'d>) -> f64) where Self: std::marker::Sized { unreachable!() } fn add_area(self: &mut Self, cell: geometry::Cell<'_>, derivative: f64) { unreachable!() } fn add_cell_integral(self: &mut Self, cell: geometry::Cell<'_>, quadrature: &sensitivity::Quadrature, f: impl std::ops::Fn(geometry::Point) -> f64, derivative: f64) where Self: std::marker::Sized { unreachable!() } fn add_edge_integral(self: &mut Self, edge: geometry::Edge<'_>, quadrature: &sensitivity::Quadrature, f: impl std::ops::Fn(geometry::Point) -> (f64,geometry::Vector,), derivative: f64) where Self: std::marker::Sized { unreachable!() } fn add_flux(self: &mut Self, edge: geometry::Edge<'_>, moments: sensitivity::EdgeMoments, derivative: f64) { unreachable!() } } }
    { fn f(a0: sensitivity::Quadrature, a1: f64) { let _: sensitivity::Quadrature = <sensitivity::Quadrature>::with_accuracy(a0, a1); } }
    { fn f(a0: sensitivity::Quadrature, a1: f64) { let _: sensitivity::Quadrature = <sensitivity::Quadrature>::with_resolution(a0, a1); } }
    { fn f(a0: &sensitivity::Quadrature) { let _: f64 = <sensitivity::Quadrature>::accuracy(a0); } }
    { fn f(a0: &sensitivity::Quadrature, a1: geometry::Cell<'_>, a2: impl std::ops::FnMut(geometry::Point) -> f64) { let _: f64 = <sensitivity::Quadrature>::cell_integral(a0, a1, a2); } }
    { fn f(a0: &sensitivity::Quadrature, a1: geometry::Edge<'_>, a2: impl std::ops::FnMut(geometry::Point) -> f64) { let _: f64 = <sensitivity::Quadrature>::edge_integral(a0, a1, a2); } }
    { fn f(a0: &sensitivity::Quadrature, a1: geometry::Cell<'_>, a2: impl std::ops::FnMut(geometry::Point) -> f64) { let _: geometry::Moments = <sensitivity::Quadrature>::cell_moments(a0, a1, a2); } }
    { fn f(a0: &sensitivity::Quadrature, a1: geometry::Edge<'_>, a2: impl std::ops::FnMut(geometry::Point) -> f64) { let _: sensitivity::EdgeMoments = <sensitivity::Quadrature>::edge_moments(a0, a1, a2); } }
    { fn is<T: std::marker::Send + std::marker::Sync + std::clone::Clone + std::marker::Copy + std::fmt::Debug + std::cmp::PartialEq + std::default::Default>() {} fn f() { is::<sensitivity::Quadrature>() } }
    { fn f(a0: sensitivity::Jacobian, a1: geometry::Vector) { let _: geometry::Vector = <sensitivity::Jacobian>::apply(a0, a1); } }
    { fn f(a0: sensitivity::Jacobian, a1: geometry::Vector) { let _: geometry::Vector = <sensitivity::Jacobian>::pull_back(a0, a1); } }
    { fn is<T: std::marker::Send + std::marker::Sync + std::clone::Clone + std::marker::Copy + std::fmt::Debug + std::cmp::PartialEq>() {} fn f() { is::<sensitivity::Jacobian>() } }
    { fn f(a0: geometry::Point, a1: [geometry::Point; 2], a2: geometry::Vector) { let _: [sensitivity::Jacobian; 2] = sensitivity::boundary_vertex_jacobians(a0, a1, a2); } }
    { fn f(a0: geometry::Point, a1: [geometry::Point; 3]) { let _: [sensitivity::Jacobian; 3] = sensitivity::interior_vertex_jacobians(a0, a1); } }
    { fn f(it: &objectives::EqualArea) { match it { objectives::EqualArea => {} } } }
    { fn is<T: std::marker::Send + std::marker::Sync + std::clone::Clone + std::marker::Copy + std::fmt::Debug + std::default::Default + objectives::Objective>() {} fn f() { is::<objectives::EqualArea>() } }
    { fn f<F: std::ops::Fn(geometry::Point) -> (f64,geometry::Vector,) + std::marker::Send + std::marker::Sync>(a0: F) { let _: objectives::TargetArea<F> = <objectives::TargetArea<F>>::new(a0); } }
    { fn f(it: &objectives::GradientCheck) { match it { objectives::GradientCheck { analytic: a0, numeric: a1, mismatch: a2, worst_site: a3, .. } => { let _: &std::vec::Vec<geometry::Vector> = a0; let _: &std::vec::Vec<geometry::Vector> = a1; let _: &f64 = a2; let _: &usize = a3; } } } }
    { fn is<T: std::marker::Send + std::marker::Sync + std::clone::Clone + std::fmt::Debug>() {} fn f() { is::<objectives::GradientCheck>() } }
    { fn f(a0: &dyn objectives::Objective, a1: &objectives::Tessellation) { let _: std::result::Result<objectives::GradientCheck, objectives::ObjectiveError> = objectives::check_gradient(a0, a1); } }
    { use objectives::geometry; }
    { use objectives::sensitivity; }
    { #[derive(Debug)] struct Own; impl objectives::Density for Own { fn cell_moments(self: &Self, cell: geometry::Cell<'_>) -> std::result::Result<geometry::Moments, objectives::ObjectiveError> { unreachable!() } fn edge_moments(self: &Self, edge: geometry::Edge<'_>) -> std::result::Result<sensitivity::EdgeMoments, objectives::ObjectiveError> { unreachable!() } fn accuracy(self: &Self) -> f64 { unreachable!() } } }
    { fn f<F: std::ops::Fn(geometry::Point) -> f64 + std::marker::Send + std::marker::Sync>(a0: F) { let _: objectives::FunctionDensity<F> = <objectives::FunctionDensity<F>>::new(a0); } }
    { fn f<F: std::ops::Fn(geometry::Point) -> f64 + std::marker::Send + std::marker::Sync>(a0: objectives::FunctionDensity<F>, a1: sensitivity::Quadrature) { let _: objectives::FunctionDensity<F> = <objectives::FunctionDensity<F>>::with_quadrature(a0, a1); } }
    { fn f(a0: &geometry::Domain, a1: f64, a2: f64, a3: &[objectives::Refinement], a4: usize) { let _: std::result::Result<objectives::GradedDensity, objectives::ObjectiveError> = <objectives::GradedDensity>::new(a0, a1, a2, a3, a4); } }
    { fn f(a0: &objectives::GradedDensity) { let _: usize = <objectives::GradedDensity>::cell_count(a0); } }
    { fn f(a0: &objectives::GradedDensity, a1: geometry::Point) { let _: f64 = <objectives::GradedDensity>::width_at(a0, a1); } }
    { fn is<T: std::marker::Send + std::marker::Sync + std::clone::Clone + objectives::Density + std::fmt::Debug>() {} fn f() { is::<objectives::GradedDensity>() } }
    { fn f(a0: usize, a1: usize, a2: &[f64], a3: geometry::Rect) { let _: std::result::Result<objectives::ImageDensity, objectives::ObjectiveError> = <objectives::ImageDensity>::new(a0, a1, a2, a3); } }
    { fn f(a0: &objectives::ImageDensity) { let _: geometry::Rect = <objectives::ImageDensity>::bounds(a0); } }
    { fn f(a0: &objectives::ImageDensity, a1: geometry::Point) { let _: f64 = <objectives::ImageDensity>::value_at(a0, a1); } }
    { fn is<T: std::marker::Send + std::marker::Sync + std::clone::Clone + objectives::Density + std::fmt::Debug>() {} fn f() { is::<objectives::ImageDensity>() } }
    { fn f(a0: geometry::Point, a1: f64) { let _: objectives::Refinement = <objectives::Refinement>::point(a0, a1); } }
    { fn f(a0: impl std::iter::IntoIterator<Item = geometry::Point>, a1: f64) { let _: objectives::Refinement = <objectives::Refinement>::line(a0, a1); } }
    { fn is<T: std::marker::Send + std::marker::Sync + std::clone::Clone + std::fmt::Debug + std::cmp::PartialEq>() {} fn f() { is::<objectives::Refinement>() } }
    { fn f(a0: f64) { let _: std::result::Result<objectives::ShortEdges, objectives::ObjectiveError> = <objectives::ShortEdges>::new(a0); } }
    { fn is<T: std::marker::Send + std::marker::Sync + std::clone::Clone + std::marker::Copy + std::fmt::Debug + objectives::CellCriterion>() {} fn f() { is::<objectives::ShortEdges>() } }
    { fn f(a0: objectives::GradientFormula) { let _: objectives::Energy = <objectives::Energy>::new(a0); } }
    { fn is<T: std::marker::Send + std::marker::Sync + std::clone::Clone + std::marker::Copy + std::fmt::Debug + std::default::Default + objectives::Objective>() {} fn f() { is::<objectives::Energy>() } }
    { fn f(it: &objectives::GradientFormula) { match it { objectives::GradientFormula::Centroid => {} objectives::GradientFormula::Vertex => {} _ => {} } } }
    { fn is<T: std::marker::Send + std::marker::Sync + std::clone::Clone + std::marker::Copy + std::fmt::Debug + std::default::Default + std::cmp::PartialEq + std::cmp::Eq>() {} fn f() { is::<objectives::GradientFormula>() } }
    { fn f(it: &objectives::ObjectiveError) { match it { objectives::ObjectiveError::Sites { 0: a0,  } => { let _: &geometry::SiteError = a0; } objectives::ObjectiveError::InvalidDensity { point: a0, value: a1,  } => { let _: &geometry::Point = a0; let _: &f64 = a1; } objectives::ObjectiveError::InvalidMass { mass: a0,  } => { let _: &f64 = a0; } objectives::ObjectiveError::InvalidRaster { columns: a0, rows: a1, values: a2,  } => { let _: &usize = a0; let _: &usize = a1; let _: &usize = a2; } objectives::ObjectiveError::InvalidPixel { column: a0, row: a1, value: a2,  } => { let _: &usize = a0; let _: &usize = a1; let _: &f64 = a2; } objectives::ObjectiveError::InvalidRefinement { point: a0,  } => { let _: &geometry::Point = a0; } objectives::ObjectiveError::TooManyCells { count: a0, limit: a1,  } => { let _: &f64 = a0; let _: &usize = a1; } objectives::ObjectiveError::InvalidSize { point: a0,  } => { let _: &geometry::Point = a0; } objectives::ObjectiveError::VertexFormulaWithDensity => {} objectives::ObjectiveError::InvalidParameter { name: a0, value: a1, bound: a2,  } => { let _: &&'static str = a0; let _: &f64 = a1; let _: &&'static str = a2; } objectives::ObjectiveError::Custom { 0: a0,  } => { let _: &std::string::String = a0; } _ => {} } } }
    { fn is<T: std::marker::Send + std::marker::Sync + std::clone::Clone + std::fmt::Debug + std::cmp::PartialEq + std::error::Error + std::fmt::Display + std::convert::From<geometry::SiteError>>() {} fn f() { is::<objectives::ObjectiveError>() } }
    { fn f(it: &objectives::MidpointOffset) { match it { objectives::MidpointOffset => {} } } }
    { fn is<T: std::marker::Send + std::marker::Sync + std::clone::Clone + std::marker::Copy + std::fmt::Debug + std::default::Default + objectives::CellCriterion>() {} fn f() { is::<objectives::MidpointOffset>() } }
    { #[derive(Debug)] struct Own; impl objectives::CellCriterion for Own { fn cost(self: &Self, cell: geometry::Cell<'_>, derivative: &mut impl sensitivity::Pullback) -> f64 { unreachable!() } } }
    { #[derive(Debug)] struct Own; impl objectives::Objective for Own { fn accumulate(self: &Self, tessellation: &objectives::Tessellation, weight: f64, gradient: &mut sensitivity::Gradient) -> std::result::Result<f64, objectives::ObjectiveError> { unreachable!() } fn value_and_gradient(self: &Self, tessellation: &objectives::Tessellation) -> std::result::Result<(f64,sensitivity::Gradient,), objectives::ObjectiveError> { unreachable!() } } }
    { fn f() { let _: objectives::WeightedSum = <objectives::WeightedSum>::new(); } }
    { fn f(a0: objectives::WeightedSum, a1: f64, a2: impl objectives::Objective + 'static) { let _: objectives::WeightedSum = <objectives::WeightedSum>::with(a0, a1, a2); } }
    { fn f(a0: &objectives::WeightedSum) { let _: bool = <objectives::WeightedSum>::is_empty(a0); } }
    { fn is<T: std::marker::Send + std::marker::Sync + std::clone::Clone + std::default::Default + objectives::Objective + std::fmt::Debug>() {} fn f() { is::<objectives::WeightedSum>() } }
    { fn f(a0: geometry::Diagram) { let _: objectives::Tessellation = <objectives::Tessellation>::new(a0); } }
    { fn f(a0: geometry::Diagram, a1: std::sync::Arc<dyn objectives::Density>) { let _: std::result::Result<objectives::Tessellation, objectives::ObjectiveError> = <objectives::Tessellation>::with_density(a0, a1); } }
    { fn f(a0: &mut objectives::Tessellation, a1: &[geometry::Point]) { let _: std::result::Result<(), objectives::ObjectiveError> = <objectives::Tessellation>::move_sites(a0, a1); } }
    { fn f(a0: &mut objectives::Tessellation, a1: impl std::ops::Fn(geometry::CellId) -> geometry::Point + std::marker::Sync) { let _: std::result::Result<(), objectives::ObjectiveError> = <objectives::Tessellation>::move_cells(a0, a1); } }
    { fn f(a0: &objectives::Tessellation) { let _: &geometry::Diagram = <objectives::Tessellation>::diagram(a0); } }
    { fn f(a0: &objectives::Tessellation) { let _: std::option::Option<&dyn objectives::Density> = <objectives::Tessellation>::density(a0); } }
    { fn f(a0: &objectives::Tessellation) { let _: &[geometry::Moments] = <objectives::Tessellation>::moments_by_cell(a0); } }
    { fn f(a0: &objectives::Tessellation) { let _: f64 = <objectives::Tessellation>::mean_area(a0); } }
    { fn f(a0: &objectives::Tessellation) { let _: f64 = <objectives::Tessellation>::mean_mass(a0); } }
    { fn is<T: std::marker::Send + std::marker::Sync + std::clone::Clone + std::fmt::Debug>() {} fn f() { is::<objectives::Tessellation>() } }
    { use solve::geometry; }
    { use solve::objectives; }
    { fn f(it: &solve::SolveError) { match it { solve::SolveError::Sites { 0: a0,  } => { let _: &geometry::SiteError = a0; } solve::SolveError::Objective { 0: a0,  } => { let _: &objectives::ObjectiveError = a0; } solve::SolveError::InvalidParameter { name: a0, value: a1, bound: a2,  } => { let _: &&'static str = a0; let _: &f64 = a1; let _: &&'static str = a2; } solve::SolveError::WrongCount { what: a0, found: a1, cells: a2,  } => { let _: &&'static str = a0; let _: &usize = a1; let _: &usize = a2; } solve::SolveError::InvalidArea { index: a0, value: a1,  } => { let _: &usize = a0; let _: &f64 = a1; } solve::SolveError::Incompatible { reason: a0,  } => { let _: &&'static str = a0; } solve::SolveError::NotFinite => {} solve::SolveError::NoRoom { cells: a0,  } => { let _: &usize = a0; } _ => {} } } }
    { fn is<T: std::marker::Send + std::marker::Sync + std::clone::Clone + std::fmt::Debug + std::cmp::PartialEq + std::error::Error + std::fmt::Display + std::convert::From<geometry::SiteError> + std::convert::From<objectives::ObjectiveError>>() {} fn f() { is::<solve::SolveError>() } }
    { fn f(it: &solve::Method) { match it { solve::Method::Auto => {} solve::Method::Lbfgsb => {} solve::Method::Lloyd => {} _ => {} } } }
    { fn is<T: std::marker::Send + std::marker::Sync + std::clone::Clone + std::marker::Copy + std::fmt::Debug + std::default::Default + std::cmp::PartialEq + std::cmp::Eq>() {} fn f() { is::<solve::Method>() } }
    { fn f(it: &solve::Options) { match it { solve::Options { method: a0, start: a1, seed: a2, restarts: a3, tolerance: a4, max_iterations: a5, time_limit: a6, .. } => { let _: &solve::Method = a0; let _: &solve::Start = a1; let _: &u64 = a2; let _: &usize = a3; let _: &solve::Tolerance = a4; let _: &usize = a5; let _: &std::option::Option<std::time::Duration> = a6; } } } }
    { fn is<T: std::marker::Send + std::marker::Sync + std::clone::Clone + std::fmt::Debug + std::cmp::PartialEq + std::default::Default>() {} fn f() { is::<solve::Options>() } }
    { fn f(it: &solve::Start) { match it { solve::Start::Auto => {} solve::Start::Random => {} solve::Start::Sites { 0: a0,  } => { let _: &std::vec::Vec<geometry::Point> = a0; } _ => {} } } }
    { fn is<T: std::marker::Send + std::marker::Sync + std::clone::Clone + std::fmt::Debug + std::default::Default + std::cmp::PartialEq>() {} fn f() { is::<solve::Start>() } }
    { fn f(it: &solve::Tolerance) { match it { solve::Tolerance::Scaled { 0: a0,  } => { let _: &f64 = a0; } solve::Tolerance::ProjectedGradient { 0: a0,  } => { let _: &f64 = a0; } _ => {} } } }
    { fn f(a0: solve::Tolerance) { let _: f64 = <solve::Tolerance>::value(a0); } }
    { fn f(a0: solve::Tolerance, a1: &solve::Summary) { let _: f64 = <solve::Tolerance>::measured_in(a0, a1); } }
    { fn is<T: std::marker::Send + std::marker::Sync + std::clone::Clone + std::marker::Copy + std::fmt::Debug + std::cmp::PartialEq + std::default::Default>() {} fn f() { is::<solve::Tolerance>() } }
    { fn f(it: &solve::Problem) { match it { solve::Problem { domain: a0, cells: a1, fixed: a2, density: a3, energy_weight: a4, gradient_formula: a5, terms: a6, shares: a7, min_edge: a8, .. } => { let _: &geometry::Domain = a0; let _: &usize = a1; let _: &std::vec::Vec<geometry::Point> = a2; let _: &std::option::Option<std::sync::Arc<dyn objectives::Density>> = a3; let _: &f64 = a4; let _: &objectives::GradientFormula = a5; let _: &objectives::WeightedSum = a6; let _: &std::option::Option<solve::Shares> = a7; let _: &std::option::Option<f64> = a8; } } } }
    { fn f(a0: geometry::Domain, a1: usize) { let _: solve::Problem = <solve::Problem>::new(a0, a1); } }
    { fn is<T: std::marker::Send + std::marker::Sync + std::clone::Clone + std::fmt::Debug>() {} fn f() { is::<solve::Problem>() } }
    { fn f(it: &solve::Shares) { match it { solve::Shares::EqualArea => {} solve::Shares::Areas { 0: a0,  } => { let _: &std::vec::Vec<f64> = a0; } solve::Shares::EqualMass => {} _ => {} } } }
    { fn is<T: std::marker::Send + std::marker::Sync + std::clone::Clone + std::fmt::Debug + std::cmp::PartialEq>() {} fn f() { is::<solve::Shares>() } }
    { fn f(it: &solve::Phase) { match it { solve::Phase::Start => {} solve::Phase::Descent => {} solve::Phase::Penalty => {} solve::Phase::Projection => {} solve::Phase::LocalSearch => {} _ => {} } } }
    { fn is<T: std::marker::Send + std::marker::Sync + std::clone::Clone + std::marker::Copy + std::fmt::Debug + std::cmp::PartialEq + std::cmp::Eq>() {} fn f() { is::<solve::Phase>() } }
    { fn f(it: &solve::Progress) { match it { solve::Progress { phase: a0, restart: a1, iterations: a2, evaluations: a3, value: a4, residual: a5, elapsed: a6, .. } => { let _: &solve::Phase = a0; let _: &usize = a1; let _: &usize = a2; let _: &usize = a3; let _: &f64 = a4; let _: &f64 = a5; let _: &std::time::Duration = a6; } } } }
    { fn is<T: std::marker::Send + std::marker::Sync + std::clone::Clone + std::marker::Copy + std::fmt::Debug + std::cmp::PartialEq>() {} fn f() { is::<solve::Progress>() } }
    { fn f(it: &solve::Guarantee) { match it { solve::Guarantee::Area => {} solve::Guarantee::Mass => {} solve::Guarantee::MinEdge => {} _ => {} } } }
    { fn is<T: std::marker::Send + std::marker::Sync + std::clone::Clone + std::marker::Copy + std::fmt::Debug + std::cmp::PartialEq + std::cmp::Eq>() {} fn f() { is::<solve::Guarantee>() } }
    { fn f(it: &solve::Solution) { match it { solve::Solution { tessellation: a0, gradient: a1, summary: a2, .. } => { let _: &objectives::Tessellation = a0; let _: &sensitivity::Gradient = a1; let _: &solve::Summary = a2; } } } }
    { fn f(a0: &solve::Solution) { let _: &geometry::Diagram = <solve::Solution>::diagram(a0); } }
    { fn is<T: std::marker::Send + std::marker::Sync + std::clone::Clone + std::fmt::Debug>() {} fn f() { is::<solve::Solution>() } }
    { fn f(it: &solve::Stop) { match it { solve::Stop::Converged => {} solve::Stop::Stalled => {} solve::Stop::IterationLimit => {} solve::Stop::TimeLimit => {} solve::Stop::Interrupted => {} solve::Stop::GuaranteeUnmet => {} solve::Stop::NotOptimised => {} _ => {} } } }
    { fn f(a0: solve::Stop) { let _: &'static str = <solve::Stop>::name(a0); } }
    { fn is<T: std::marker::Send + std::marker::Sync + std::clone::Clone + std::marker::Copy + std::fmt::Debug + std::cmp::PartialEq + std::cmp::Eq>() {} fn f() { is::<solve::Stop>() } }
    { fn f(it: &solve::Summary) { match it { solve::Summary { cells: a0, objective: a1, energy: a2, unconstrained_energy: a3, projected_gradient: a4, centroid_offset: a5, scaled_gradient: a6, area_error: a7, mass_error: a8, min_edge_ratio: a9, cells_in_pieces: a10, empty_cells: a11, iterations: a12, evaluations: a13, elapsed: a14, stop: a15, unmet: a16, .. } => { let _: &usize = a0; let _: &f64 = a1; let _: &f64 = a2; let _: &std::option::Option<f64> = a3; let _: &f64 = a4; let _: &f64 = a5; let _: &f64 = a6; let _: &f64 = a7; let _: &f64 = a8; let _: &f64 = a9; let _: &usize = a10; let _: &usize = a11; let _: &usize = a12; let _: &usize = a13; let _: &std::time::Duration = a14; let _: &solve::Stop = a15; let _: &std::vec::Vec<solve::Unmet> = a16; } } } }
    { fn f(a0: &solve::Summary) { let _: bool = <solve::Summary>::converged(a0); } }
    { fn is<T: std::marker::Send + std::marker::Sync + std::clone::Clone + std::fmt::Debug + std::cmp::PartialEq>() {} fn f() { is::<solve::Summary>() } }
    { fn f(it: &solve::Unmet) { match it { solve::Unmet { guarantee: a0, required: a1, reached: a2, cells: a3, worst: a4, .. } => { let _: &solve::Guarantee = a0; let _: &f64 = a1; let _: &f64 = a2; let _: &usize = a3; let _: &std::vec::Vec<usize> = a4; } } } }
    { fn is<T: std::marker::Send + std::marker::Sync + std::clone::Clone + std::fmt::Debug + std::cmp::PartialEq + std::fmt::Display>() {} fn f() { is::<solve::Unmet>() } }
    { fn f(a0: &solve::Problem, a1: &solve::Options) { let _: std::result::Result<solve::Solution, solve::SolveError> = solve::solve(a0, a1); } }
    { fn f(a0: &solve::Problem, a1: &solve::Options, a2: impl std::ops::FnMut(&solve::Progress) -> std::ops::ControlFlow<()> + std::marker::Send) { let _: std::result::Result<solve::Solution, solve::SolveError> = solve::solve_observed(a0, a1, a2); } }
    { fn f(a0: &solve::Problem, a1: &[geometry::Point], a2: solve::Tolerance) { let _: std::result::Result<solve::Solution, solve::SolveError> = solve::evaluate(a0, a1, a2); } }
    { use formats::limits; }
    { const C: u64 = formats::limits::FILE_BYTES; }
    { const C: usize = formats::limits::SITES; }
    { const C: usize = formats::limits::VERTICES; }
    { const C: usize = formats::limits::SELF_INTERSECTIONS; }
    { const C: u64 = formats::limits::PIXELS; }
    { const C: usize = formats::limits::FORMULA_LENGTH; }
    { const C: usize = formats::limits::DEPTH; }
    { const C: f64 = formats::limits::COORDINATE; }
    { use formats::geo_types; }
    { fn f(a0: u32) { let _: formats::Crs = <formats::Crs>::from_epsg(a0); } }
    { fn f(a0: &str) { let _: formats::Result<formats::Crs> = <formats::Crs>::parse(a0); } }
    { fn f(a0: &formats::Crs) { let _: bool = <formats::Crs>::is_known(a0); } }
    { fn f(a0: &formats::Crs) { let _: bool = <formats::Crs>::is_lon_lat(a0); } }
    { fn f(a0: &formats::Crs) { let _: bool = <formats::Crs>::is_implied(a0); } }
    { fn f(a0: &formats::Crs) { let _: std::option::Option<u32> = <formats::Crs>::epsg(a0); } }
    { fn f(a0: &formats::Crs) { let _: formats::Crs = <formats::Crs>::declared(a0); } }
    { fn f(a0: &formats::Crs, a1: &formats::Crs) { let _: formats::Result<formats::Crs> = <formats::Crs>::unify(a0, a1); } }
    { fn is<T: std::marker::Send + std::marker::Sync + std::clone::Clone + std::fmt::Debug + std::default::Default + std::fmt::Display>() {} fn f() { is::<formats::Crs>() } }
    { fn f(it: &formats::Error) { match it { formats::Error::Input { name: a0, place: a1, cause: a2, .. } => { let _: &std::string::String = a0; let _: &std::option::Option<formats::Place> = a1; let _: &std::string::String = a2; } formats::Error::Formula { column: a0, cause: a1, .. } => { let _: &usize = a0; let _: &std::string::String = a1; } formats::Error::CrsMismatch { first: a0, second: a1, .. } => { let _: &std::string::String = a0; let _: &std::string::String = a1; } formats::Error::Output { path: a0, cause: a1, .. } => { let _: &std::path::PathBuf = a0; let _: &std::string::String = a1; } formats::Error::Io { path: a0, error: a1, .. } => { let _: &std::path::PathBuf = a0; let _: &std::io::Error = a1; } _ => {} } } }
    { fn f(a0: &formats::Error) { let _: bool = <formats::Error>::is_bad_input(a0); } }
    { fn is<T: std::marker::Send + std::marker::Sync + std::fmt::Debug + std::error::Error + std::fmt::Display>() {} fn f() { is::<formats::Error>() } }
    { fn f(it: &formats::Place) { match it { formats::Place::Line { 0: a0,  } => { let _: &usize = a0; } formats::Place::Row { 0: a0,  } => { let _: &usize = a0; } formats::Place::Feature { 0: a0,  } => { let _: &usize = a0; } formats::Place::Point { feature: a0, point: a1,  } => { let _: &usize = a0; let _: &usize = a1; } _ => {} } } }
    { fn is<T: std::marker::Send + std::marker::Sync + std::clone::Clone + std::marker::Copy + std::fmt::Debug + std::cmp::PartialEq + std::cmp::Eq + std::fmt::Display>() {} fn f() { is::<formats::Place>() } }
    { use formats::Result; }
    { fn f(it: &formats::Warning) { match it { formats::Warning::Repaired { place: a0, at: a1, .. } => { let _: &formats::Place = a0; let _: &geo_types::Coord = a1; } formats::Warning::CutAtAntimeridian { place: a0, at: a1, .. } => { let _: &formats::Place = a0; let _: &geo_types::Coord = a1; } formats::Warning::NotPolygons { count: a0, .. } => { let _: &usize = a0; } formats::Warning::NoPrj { crs: a0, .. } => { let _: &std::string::String = a0; } _ => {} } } }
    { fn is<T: std::marker::Send + std::marker::Sync + std::clone::Clone + std::fmt::Debug + std::cmp::PartialEq + std::fmt::Display>() {} fn f() { is::<formats::Warning>() } }
    { fn f(a0: &str) { let _: formats::Result<formats::Formula> = <formats::Formula>::parse(a0); } }
    { fn f(a0: &formats::Formula, a1: f64, a2: f64) { let _: f64 = <formats::Formula>::value(a0, a1, a2); } }
    { fn f(a0: &formats::Formula, a1: f64, a2: f64) { let _: (f64,[f64; 2],) = <formats::Formula>::value_and_gradient(a0, a1, a2); } }
    { fn f(a0: &formats::Formula) { let _: std::option::Option<f64> = <formats::Formula>::as_constant(a0); } }
    { fn is<T: std::marker::Send + std::marker::Sync + std::clone::Clone + std::fmt::Debug + std::str::FromStr + std::fmt::Display>() {} fn f() { is::<formats::Formula>() } }
    { fn f(a0: &formats::Projection, a1: &[geo_types::MultiPolygon]) { let _: std::vec::Vec<geo_types::MultiPolygon> = <formats::Projection>::restore_cells(a0, a1); } }
    { fn f(a0: &geo_types::MultiPolygon) { let _: formats::Result<(formats::Projection,geo_types::MultiPolygon,)> = <formats::Projection>::fit(a0); } }
    { fn f(a0: &formats::Projection) { let _: geo_types::Coord = <formats::Projection>::centre(a0); } }
    { fn f(a0: &formats::Projection, a1: geo_types::Coord) { let _: geo_types::Coord = <formats::Projection>::forward(a0, a1); } }
    { fn f(a0: &formats::Projection, a1: geo_types::Coord) { let _: geo_types::Coord = <formats::Projection>::inverse(a0, a1); } }
    { fn f(a0: &formats::Projection, a1: geo_types::Coord) { let _: (geo_types::Coord,[[f64; 2]; 2],) = <formats::Projection>::inverse_with_jacobian(a0, a1); } }
    { fn f(a0: &mut formats::Projection, a1: &formats::Sites) { let _: formats::Result<std::vec::Vec<geo_types::Coord>> = <formats::Projection>::project_sites(a0, a1); } }
    { fn f(a0: &mut formats::Projection, a1: &[geo_types::Coord]) { let _: formats::Result<std::vec::Vec<geo_types::Coord>> = <formats::Projection>::project_points(a0, a1); } }
    { fn f(a0: &formats::Projection, a1: &formats::Features) { let _: formats::Result<formats::Features> = <formats::Projection>::project_features(a0, a1); } }
    { fn f(a0: &formats::Projection, a1: geo_types::Coord) { let _: geo_types::Coord = <formats::Projection>::restore(a0, a1); } }
    { fn is<T: std::marker::Send + std::marker::Sync + std::clone::Clone + std::fmt::Debug>() {} fn f() { is::<formats::Projection>() } }
    { fn f<'a>(it: &formats::Fill<'a>) { match it { formats::Fill::Tints => {} formats::Fill::AreaError { 0: a0,  } => { let _: &&'a [f64] = a0; } formats::Fill::EdgeRatio { 0: a0,  } => { let _: &&'a [f64] = a0; } formats::Fill::Colours { 0: a0,  } => { let _: &&'a [[u8; 3]] = a0; } _ => {} } } }
    { fn is<T: std::marker::Send + std::marker::Sync + std::clone::Clone + std::marker::Copy + std::fmt::Debug + std::default::Default>() {} fn f() { is::<formats::Fill<'static>>() } }
    { fn f<'a>(a0: &'a [geo_types::Coord], a1: &'a [geo_types::MultiPolygon]) { let _: formats::Picture<'a> = <formats::Picture<'a>>::new(a0, a1); } }
    { fn f<'a>(a0: formats::Picture<'a>, a1: formats::Fill<'a>) { let _: formats::Picture<'a> = <formats::Picture<'a>>::fill(a0, a1); } }
    { fn f<'a>(a0: formats::Picture<'a>, a1: bool) { let _: formats::Picture<'a> = <formats::Picture<'a>>::dots(a0, a1); } }
    { fn f<'a>(a0: formats::Picture<'a>, a1: bool) { let _: formats::Picture<'a> = <formats::Picture<'a>>::sites(a0, a1); } }
    { fn f<'a>(a0: formats::Picture<'a>, a1: &'a [geo_types::LineString]) { let _: formats::Picture<'a> = <formats::Picture<'a>>::lines(a0, a1); } }
    { fn f<'a>(a0: formats::Picture<'a>, a1: &'a [geo_types::Coord]) { let _: formats::Picture<'a> = <formats::Picture<'a>>::marks(a0, a1); } }
    { fn f<'a>(a0: formats::Picture<'a>, a1: geo_types::Coord, a2: geo_types::Coord) { let _: formats::Picture<'a> = <formats::Picture<'a>>::frame(a0, a1, a2); } }
    { fn f<'a>(a0: formats::Picture<'a>, a1: u32) { let _: formats::Picture<'a> = <formats::Picture<'a>>::size(a0, a1); } }
    { fn f<'a>(a0: &formats::Picture<'a>) { let _: formats::Result<std::string::String> = <formats::Picture<'a>>::to_svg(a0); } }
    { fn f<'a>(a0: &formats::Picture<'a>) { let _: formats::Result<std::vec::Vec<u8>> = <formats::Picture<'a>>::to_png(a0); } }
    { fn is<T: std::marker::Send + std::marker::Sync + std::clone::Clone + std::marker::Copy + std::fmt::Debug>() {} fn f() { is::<formats::Picture<'static>>() } }
    { fn f(a0: &geo_types::MultiPolygon, a1: f64) { let _: formats::Result<geo_types::MultiPolygon> = formats::simplify(a0, a1); } }
    { fn f(it: &formats::Raster) { match it { formats::Raster { width: a0, height: a1, darkness: a2, .. } => { let _: &usize = a0; let _: &usize = a1; let _: &std::vec::Vec<f64> = a2; } } } }
    { fn f(a0: impl std::convert::AsRef<std::path::Path>) { let _: bool = <formats::Raster>::is_image_path(a0); } }
    { fn f(a0: impl std::convert::AsRef<std::path::Path>) { let _: formats::Result<formats::Raster> = <formats::Raster>::read(a0); } }
    { fn f(a0: &[u8]) { let _: formats::Result<formats::Raster> = <formats::Raster>::decode(a0); } }
    { fn is<T: std::marker::Send + std::marker::Sync + std::clone::Clone + std::fmt::Debug>() {} fn f() { is::<formats::Raster>() } }
    { fn f(it: &formats::Features) { match it { formats::Features { points: a0, lines: a1, crs: a2, .. } => { let _: &std::vec::Vec<geo_types::Coord> = a0; let _: &std::vec::Vec<geo_types::LineString> = a1; let _: &formats::Crs = a2; } } } }
    { fn f(a0: impl std::convert::AsRef<std::path::Path>) { let _: formats::Result<formats::Features> = <formats::Features>::read(a0); } }
    { fn f(a0: &str) { let _: formats::Result<formats::Features> = <formats::Features>::parse(a0); } }
    { fn is<T: std::marker::Send + std::marker::Sync + std::clone::Clone + std::fmt::Debug>() {} fn f() { is::<formats::Features>() } }
    { fn f(it: &formats::Region) { match it { formats::Region { polygons: a0, crs: a1, warnings: a2, .. } => { let _: &geo_types::MultiPolygon = a0; let _: &formats::Crs = a1; let _: &std::vec::Vec<formats::Warning> = a2; } } } }
    { fn f(a0: impl std::convert::AsRef<std::path::Path>) { let _: formats::Result<formats::Region> = <formats::Region>::read(a0); } }
    { fn f(a0: &str) { let _: formats::Result<formats::Region> = <formats::Region>::parse(a0); } }
    { fn f(a0: geo_types::MultiPolygon, a1: formats::Crs) { let _: formats::Result<formats::Region> = <formats::Region>::from_polygons(a0, a1); } }
    { fn f(a0: formats::Region) { let _: formats::Result<formats::Region> = <formats::Region>::cut_at_antimeridian(a0); } }
    { fn is<T: std::marker::Send + std::marker::Sync + std::clone::Clone + std::fmt::Debug>() {} fn f() { is::<formats::Region>() } }
    { fn f(it: &formats::Sites) { match it { formats::Sites { points: a0, places: a1, crs: a2, .. } => { let _: &std::vec::Vec<geo_types::Coord> = a0; let _: &std::vec::Vec<formats::Place> = a1; let _: &formats::Crs = a2; } } } }
    { fn f(a0: impl std::convert::AsRef<std::path::Path>) { let _: formats::Result<formats::Sites> = <formats::Sites>::read(a0); } }
    { fn f(a0: &str) { let _: formats::Result<formats::Sites> = <formats::Sites>::parse(a0); } }
    { fn is<T: std::marker::Send + std::marker::Sync + std::clone::Clone + std::fmt::Debug>() {} fn f() { is::<formats::Sites>() } }
    { fn f(a0: impl std::convert::AsRef<std::path::Path>) { let _: formats::Result<std::vec::Vec<f64>> = formats::read_proportions(a0); } }
    { fn f<'a>(a0: &'a [geo_types::Coord], a1: &'a [f64], a2: &'a [geo_types::MultiPolygon]) { let _: formats::Cells<'a> = <formats::Cells<'a>>::new(a0, a1, a2); } }
    { fn f<'a>(a0: formats::Cells<'a>, a1: &'a [formats::Column<'a>]) { let _: formats::Cells<'a> = <formats::Cells<'a>>::columns(a0, a1); } }
    { fn f<'a>(a0: formats::Cells<'a>, a1: &'a formats::Crs) { let _: formats::Cells<'a> = <formats::Cells<'a>>::crs(a0, a1); } }
    { fn f<'a>(a0: &formats::Cells<'a>) { let _: formats::Result<std::string::String> = <formats::Cells<'a>>::to_geojson(a0); } }
    { fn is<T: std::marker::Send + std::marker::Sync + std::clone::Clone + std::marker::Copy + std::fmt::Debug>() {} fn f() { is::<formats::Cells<'static>>() } }
    { fn f<'a>(a0: &'a str, a1: &'a [f64]) { let _: formats::Column<'a> = <formats::Column<'a>>::new(a0, a1); } }
    { fn is<T: std::marker::Send + std::marker::Sync + std::clone::Clone + std::marker::Copy + std::fmt::Debug>() {} fn f() { is::<formats::Column<'static>>() } }
    { fn f<'a>(it: &formats::Content<'a>) { match it { formats::Content { cells: a0, picture: a1, mesh: a2, .. } => { let _: &std::option::Option<formats::Cells<'a>> = a0; let _: &std::option::Option<formats::Picture<'a>> = a1; let _: &std::option::Option<formats::Mesh<'a>> = a2; } } } }
    { fn is<T: std::marker::Send + std::marker::Sync + std::clone::Clone + std::marker::Copy + std::fmt::Debug + std::default::Default>() {} fn f() { is::<formats::Content<'static>>() } }
    { fn f(it: &formats::Format) { match it { formats::Format::Csv => {} formats::Format::GeoJson => {} formats::Format::Shapefile => {} formats::Format::Svg => {} formats::Format::Png => {} formats::Format::Vtu => {} formats::Format::Disv => {} _ => {} } } }
    { fn f(a0: impl std::convert::AsRef<std::path::Path>) { let _: std::option::Option<formats::Format> = <formats::Format>::of(a0); } }
    { fn is<T: std::marker::Send + std::marker::Sync + std::clone::Clone + std::marker::Copy + std::fmt::Debug + std::cmp::PartialEq + std::cmp::Eq>() {} fn f() { is::<formats::Format>() } }
    { fn f<'a>(a0: &'a [geo_types::Coord], a1: &'a [formats::MeshCell<'a>]) { let _: formats::Mesh<'a> = <formats::Mesh<'a>>::new(a0, a1); } }
    { fn f<'a>(a0: formats::Mesh<'a>, a1: &'a [formats::Column<'a>]) { let _: formats::Mesh<'a> = <formats::Mesh<'a>>::columns(a0, a1); } }
    { fn is<T: std::marker::Send + std::marker::Sync + std::clone::Clone + std::marker::Copy + std::fmt::Debug>() {} fn f() { is::<formats::Mesh<'static>>() } }
    { fn f<'a>(a0: &'a [usize], a1: geo_types::Coord, a2: usize) { let _: formats::MeshCell<'a> = <formats::MeshCell<'a>>::new(a0, a1, a2); } }
    { fn is<T: std::marker::Send + std::marker::Sync + std::clone::Clone + std::marker::Copy + std::fmt::Debug>() {} fn f() { is::<formats::MeshCell<'static>>() } }
    { fn f(a0: &[impl std::convert::AsRef<std::path::Path>], a1: &[impl std::convert::AsRef<std::path::Path>]) { let _: formats::Result<formats::Outputs> = <formats::Outputs>::check(a0, a1); } }
    { fn f(a0: &formats::Outputs) { fn is<'r, >(_: impl std::iter::Iterator<Item = formats::Format>) {} is(<formats::Outputs>::formats(a0)); } }
    { fn f(a0: &formats::Outputs) { let _: bool = <formats::Outputs>::needs_shapes(a0); } }
    { fn f(a0: &formats::Outputs) { let _: bool = <formats::Outputs>::needs_picture(a0); } }
    { fn f(a0: &formats::Outputs) { let _: bool = <formats::Outputs>::needs_mesh(a0); } }
    { fn f(a0: &formats::Outputs, a1: &formats::Content<'_>) { let _: formats::Result<std::vec::Vec<formats::Warning>> = <formats::Outputs>::write(a0, a1); } }
    { fn is<T: std::marker::Send + std::marker::Sync + std::clone::Clone + std::fmt::Debug>() {} fn f() { is::<formats::Outputs>() } }
}

// Release c416c92.
uses! {
    { const C: u64 = formats::limits::UNPACKED_BYTES; }
    { const C: usize = formats::limits::COLUMNS; }
    { const C: usize = formats::limits::VALUES; }
    { fn f(it: &formats::GeoTiff) { match it { formats::GeoTiff { name: a0, crs: a1, .. } => { let _: &std::string::String = a0; let _: &formats::Crs = a1; } } } }
    { fn f<'a>(a0: &'a formats::GeoTiff, a1: &geo_types::MultiPolygon, a2: &formats::Crs, a3: std::option::Option<&'a formats::Projection>) { let _: formats::Result<formats::Window<'a>> = <formats::GeoTiff>::window(a0, a1, a2, a3); } }
    { fn f(a0: impl std::convert::AsRef<std::path::Path>) { let _: bool = <formats::GeoTiff>::is_path(a0); } }
    { fn f(a0: impl std::convert::AsRef<std::path::Path>) { let _: formats::Result<formats::GeoTiff> = <formats::GeoTiff>::open(a0); } }
    { fn f(a0: &formats::GeoTiff) { let _: formats::Result<formats::Layer> = <formats::GeoTiff>::outline(a0); } }
    { fn is<T: std::marker::Send + std::marker::Sync + std::fmt::Debug>() {} fn f() { is::<formats::GeoTiff>() } }
    { fn f(it: &formats::Grid) { match it { formats::Grid { width: a0, height: a1, bounds: a2, densities: a3, .. } => { let _: &usize = a0; let _: &usize = a1; let _: &geo_types::Rect = a2; let _: &std::vec::Vec<f64> = a3; } } } }
    { fn is<T: std::marker::Send + std::marker::Sync + std::clone::Clone + std::fmt::Debug>() {} fn f() { is::<formats::Grid>() } }
    { fn f(it: &formats::Pixels) { match it { formats::Pixels::Counts => {} formats::Pixels::Densities => {} _ => {} } } }
    { fn is<T: std::marker::Send + std::marker::Sync + std::clone::Clone + std::marker::Copy + std::fmt::Debug + std::cmp::PartialEq + std::cmp::Eq>() {} fn f() { is::<formats::Pixels>() } }
    { fn f<'a>(a0: &formats::Window<'a>) { let _: bool = <formats::Window<'a>>::covers_domain(a0); } }
    { fn f<'a>(a0: &formats::Window<'a>) { let _: bool = <formats::Window<'a>>::is_reprojected(a0); } }
    { fn f<'a>(a0: &formats::Window<'a>) { let _: usize = <formats::Window<'a>>::grid_pixels(a0); } }
    { fn f<'a>(a0: &formats::Window<'a>, a1: formats::Pixels) { let _: formats::Result<formats::Grid> = <formats::Window<'a>>::read(a0, a1); } }
    { fn is<T: std::marker::Send + std::marker::Sync>() {} fn f() { is::<formats::Window<'static>>() } }
    { fn is<T: std::fmt::Debug>() {} fn f() { is::<formats::Window<'static>>() } }
    { fn f<'a>(a0: impl std::convert::Into<std::string::String>, a1: impl std::iter::IntoIterator<Item = formats::Value<'a>>) { let _: formats::Attribute = <formats::Attribute>::new(a0, a1); } }
    { fn f(a0: &formats::Attribute) { let _: &str = <formats::Attribute>::name(a0); } }
    { fn f(a0: &formats::Attribute) { let _: formats::ValueKind = <formats::Attribute>::kind(a0); } }
    { fn f(a0: &formats::Attribute, a1: usize) { let _: formats::Value<'_> = <formats::Attribute>::get(a0, a1); } }
    { fn f(a0: &formats::Attribute) { fn is<'r, >(_: impl std::iter::Iterator<Item = formats::Value<'r>>) {} is(<formats::Attribute>::values(a0)); } }
    { fn is<T: std::marker::Send + std::marker::Sync + std::clone::Clone + std::fmt::Debug + std::cmp::PartialEq>() {} fn f() { is::<formats::Attribute>() } }
    { fn is<T: std::iter::FromIterator<formats::Attribute>>() {} fn f() { is::<formats::Attributes>() } }
    { fn is<T: std::convert::From<&'static formats::Attribute>>() {} fn f() { is::<formats::Column<'static>>() } }
    { fn f(a0: &formats::Attributes) { let _: &[formats::Attribute] = <formats::Attributes>::columns(a0); } }
    { fn f(a0: &formats::Attributes, a1: &str) { let _: std::option::Option<&formats::Attribute> = <formats::Attributes>::column(a0, a1); } }
    { fn f(a0: &formats::Attributes, a1: impl std::iter::IntoIterator<Item = std::option::Option<usize>>) { let _: formats::Attributes = <formats::Attributes>::select(a0, a1); } }
    { fn f(a0: &mut formats::Attributes, a1: usize, a2: &formats::Attributes) { let _: () = <formats::Attributes>::insert_rows(a0, a1, a2); } }
    { fn f(a0: &mut formats::Attributes, a1: impl std::ops::FnMut(&formats::Attribute) -> bool) { let _: () = <formats::Attributes>::retain(a0, a1); } }
    { fn is<T: std::marker::Send + std::marker::Sync + std::clone::Clone + std::fmt::Debug + std::default::Default + std::cmp::PartialEq + std::iter::FromIterator<formats::Attribute>>() {} fn f() { is::<formats::Attributes>() } }
    { fn f<'a>(it: &formats::Value<'a>) { match it { formats::Value::Null => {} formats::Value::Integer { 0: a0,  } => { let _: &i64 = a0; } formats::Value::Real { 0: a0,  } => { let _: &f64 = a0; } formats::Value::Text { 0: a0,  } => { let _: &&'a str = a0; } formats::Value::Boolean { 0: a0,  } => { let _: &bool = a0; } _ => {} } } }
    { fn f(a0: formats::Value<'_>) { let _: std::option::Option<f64> = <formats::Value<'_>>::as_f64(a0); } }
    { fn is<T: std::marker::Send + std::marker::Sync + std::clone::Clone + std::marker::Copy + std::fmt::Debug + std::cmp::PartialEq>() {} fn f() { is::<formats::Value<'static>>() } }
    { fn is<T: std::fmt::Display>() {} fn f() { is::<formats::Value<'static>>() } }
    { fn f(it: &formats::ValueKind) { match it { formats::ValueKind::Integer => {} formats::ValueKind::Real => {} formats::ValueKind::Text => {} formats::ValueKind::Boolean => {} formats::ValueKind::Date => {} formats::ValueKind::DateTime => {} _ => {} } } }
    { fn is<T: std::marker::Send + std::marker::Sync + std::clone::Clone + std::marker::Copy + std::fmt::Debug + std::cmp::PartialEq + std::cmp::Eq>() {} fn f() { is::<formats::ValueKind>() } }
    { fn f(a0: &formats::Crs) { let _: bool = <formats::Crs>::is_defined(a0); } }
    { fn f(a0: &formats::Crs) { let _: std::option::Option<f64> = <formats::Crs>::metres_per_unit(a0); } }
    { fn f(a0: &formats::Crs) { let _: std::option::Option<std::string::String> = <formats::Crs>::to_wkt(a0); } }
    { type Released<T, E = formats::Error> = std::result::Result<T, E>; fn f<T, E>(it: formats::Result<T, E>) -> Released<T, E> { it } }
    { type Released<T, E = formats::Error> = std::result::Result<T, E>; fn f<T>(it: formats::Result<T>) -> Released<T> { it } }
    { fn f(it: &formats::Warning) { match it { formats::Warning::Repaired { place: a0, at: a1, .. } => { let _: &formats::Place = a0; let _: &geo_types::Coord = a1; } formats::Warning::CutAtAntimeridian { place: a0, at: a1, .. } => { let _: &formats::Place = a0; let _: &geo_types::Coord = a1; } formats::Warning::NotPolygons { count: a0, .. } => { let _: &usize = a0; } formats::Warning::NoPrj { crs: a0, .. } => { let _: &std::string::String = a0; } formats::Warning::NoGeometry { places: a0, count: a1, .. } => { let _: &std::vec::Vec<formats::Place> = a0; let _: &usize = a1; } formats::Warning::NumberedHeader { place: a0, .. } => { let _: &formats::Place = a0; } formats::Warning::AcrossTheEarth { count: a0, .. } => { let _: &usize = a0; } formats::Warning::Attributes { cause: a0, .. } => { let _: &std::string::String = a0; } _ => {} } } }
    { fn f(a0: &formats::Formula, a1: [f64; 2], a2: [f64; 2]) { let _: [f64; 2] = <formats::Formula>::bounds(a0, a1, a2); } }
    { fn is<T: std::str::FromStr<Err = formats::Error>>() {} fn f() { is::<formats::Formula>() } }
    { fn is<T: std::marker::Send + std::marker::Sync + std::clone::Clone + std::fmt::Debug + std::fmt::Display>() {} fn f() { is::<formats::Formula>() } }
    { fn f(a0: &formats::Projection) { let _: std::string::String = <formats::Projection>::to_proj(a0); } }
    { fn f(a0: &formats::Projection, a1: formats::Layer) { let _: formats::Result<formats::Layer> = <formats::Projection>::project_layer(a0, a1); } }
    { fn f<'a>(it: &formats::Fill<'a>) { match it { formats::Fill::Tints => {} formats::Fill::AreaError { 0: a0,  } => { let _: &&'a [f64] = a0; } formats::Fill::EdgeRatio { 0: a0,  } => { let _: &&'a [f64] = a0; } formats::Fill::Colours { 0: a0,  } => { let _: &&'a [[u8; 3]] = a0; } formats::Fill::Distinct => {} formats::Fill::Width { 0: a0,  } => { let _: &&'a [f64] = a0; } _ => {} } } }
    { fn f<'a>(a0: formats::Picture<'a>, a1: f64) { let _: formats::Picture<'a> = <formats::Picture<'a>>::dot_size(a0, a1); } }
    { fn f<'a>(a0: formats::Feature<'a>) { let _: usize = <formats::Feature<'a>>::row(a0); } }
    { fn f<'a>(a0: formats::Feature<'a>) { let _: formats::Place = <formats::Feature<'a>>::place(a0); } }
    { fn f<'a>(a0: formats::Feature<'a>) { fn is<'r, 'a>(_: impl std::iter::Iterator<Item = geo_types::Coord> + 'a) {} is(<formats::Feature<'a>>::points(a0)); } }
    { fn f<'a>(a0: formats::Feature<'a>) { fn is<'r, 'a>(_: impl std::iter::Iterator<Item = &'a geo_types::LineString>) {} is(<formats::Feature<'a>>::lines(a0)); } }
    { fn f<'a>(a0: formats::Feature<'a>) { fn is<'r, 'a>(_: impl std::iter::Iterator<Item = &'a geo_types::Polygon>) {} is(<formats::Feature<'a>>::polygons(a0)); } }
    { fn f<'a>(a0: formats::Feature<'a>) { let _: formats::Result<formats::Region> = <formats::Feature<'a>>::to_region(a0); } }
    { fn is<T: std::marker::Send + std::marker::Sync + std::clone::Clone + std::marker::Copy>() {} fn f() { is::<formats::Feature<'static>>() } }
    { fn is<T: std::fmt::Debug>() {} fn f() { is::<formats::Feature<'static>>() } }
    { fn is<T: std::marker::Send + std::marker::Sync + std::clone::Clone + std::fmt::Debug + std::default::Default>() {} fn f() { is::<formats::Features>() } }
    { fn f(it: &formats::Layer) { match it { formats::Layer { name: a0, attributes: a1, crs: a2, warnings: a3, .. } => { let _: &std::string::String = a0; let _: &formats::Attributes = a1; let _: &formats::Crs = a2; let _: &std::vec::Vec<formats::Warning> = a3; } } } }
    { fn f(a0: impl std::convert::AsRef<std::path::Path>) { let _: formats::Result<formats::Layer> = <formats::Layer>::read(a0); } }
    { fn f(a0: &str) { let _: formats::Result<formats::Layer> = <formats::Layer>::parse(a0); } }
    { fn f(a0: impl std::iter::IntoIterator<Item = geo_types::Coord>) { let _: formats::Result<formats::Layer> = <formats::Layer>::from_points(a0); } }
    { fn f(a0: &formats::Layer) { fn is<'r, >(_: impl std::iter::ExactSizeIterator<Item = formats::Feature<'r>> + std::clone::Clone) {} is(<formats::Layer>::features(a0)); } }
    { fn f(a0: &formats::Layer, a1: usize) { let _: std::option::Option<formats::Feature<'_>> = <formats::Layer>::feature(a0, a1); } }
    { fn f(a0: &formats::Layer) { fn is<'r, >(_: impl std::iter::Iterator<Item = geo_types::Coord>) {} is(<formats::Layer>::vertices(a0)); } }
    { fn f(a0: &formats::Layer) { let _: bool = <formats::Layer>::is_of_cells(a0); } }
    { fn f(a0: &formats::Layer, a1: &str) { let _: formats::Result<std::vec::Vec<std::option::Option<f64>>> = <formats::Layer>::numbers(a0, a1); } }
    { fn f(a0: formats::Layer, a1: &formats::Crs) { let _: formats::Result<(formats::Layer,f64,)> = <formats::Layer>::reproject(a0, a1); } }
    { fn f(a0: formats::Layer) { let _: formats::Result<formats::Region> = <formats::Layer>::into_region(a0); } }
    { fn f(a0: formats::Layer) { let _: formats::Result<formats::Sites> = <formats::Layer>::into_sites(a0); } }
    { fn f(a0: formats::Layer) { let _: formats::Result<formats::Features> = <formats::Layer>::into_features(a0); } }
    { fn f(a0: &formats::Layer) { let _: std::vec::Vec<formats::Warning> = <formats::Layer>::all_warnings(a0); } }
    { fn is<T: std::marker::Send + std::marker::Sync + std::clone::Clone + std::fmt::Debug + std::default::Default>() {} fn f() { is::<formats::Layer>() } }
    { fn f(a0: impl std::ops::Fn(f64, f64) -> f64, a1: geo_types::Rect) { let _: formats::Result<formats::Region> = <formats::Region>::trace(a0, a1); } }
    { fn f(it: &formats::Sites) { match it { formats::Sites { points: a0, places: a1, crs: a2, attributes: a3, warnings: a4, .. } => { let _: &std::vec::Vec<geo_types::Coord> = a0; let _: &std::vec::Vec<formats::Place> = a1; let _: &formats::Crs = a2; let _: &formats::Attributes = a3; let _: &std::vec::Vec<formats::Warning> = a4; } } } }
    { fn f(a0: &formats::Sites) { let _: bool = <formats::Sites>::is_of_cells(a0); } }
    { fn f(a0: geo_types::Coord) { let _: formats::Globe = <formats::Globe>::facing(a0); } }
    { fn f(a0: &formats::Globe, a1: geo_types::Coord) { let _: std::option::Option<geo_types::Coord> = <formats::Globe>::point(a0, a1); } }
    { fn f(a0: &formats::Globe, a1: &geo_types::LineString) { let _: std::vec::Vec<geo_types::LineString> = <formats::Globe>::lines(a0, a1); } }
    { fn f(a0: &formats::Globe, a1: &formats::SphereMesh<'_>) { let _: std::vec::Vec<geo_types::MultiPolygon> = <formats::Globe>::cells(a0, a1); } }
    { fn is<T: std::marker::Send + std::marker::Sync + std::clone::Clone + std::marker::Copy + std::fmt::Debug>() {} fn f() { is::<formats::Globe>() } }
    { fn f(a0: &formats::SphereMesh<'_>) { let _: std::vec::Vec<geo_types::MultiPolygon> = <formats::SphereMesh<'_>>::to_lon_lat(a0); } }
    { fn f<'a>(a0: &'a [[f64; 3]], a1: &'a [[f64; 3]], a2: &'a [[u32; 3]], a3: &'a [u32], a4: &'a [u32]) { let _: formats::Result<formats::SphereMesh<'a>> = <formats::SphereMesh<'a>>::new(a0, a1, a2, a3, a4); } }
    { fn f<'a>(a0: formats::SphereMesh<'a>, a1: f64) { let _: formats::SphereMesh<'a> = <formats::SphereMesh<'a>>::radius(a0, a1); } }
    { fn f<'a>(a0: formats::SphereMesh<'a>, a1: &'a [f64]) { let _: formats::SphereMesh<'a> = <formats::SphereMesh<'a>>::densities(a0, a1); } }
    { fn f<'a>(a0: formats::SphereMesh<'a>, a1: &'a [formats::Column<'a>]) { let _: formats::SphereMesh<'a> = <formats::SphereMesh<'a>>::columns(a0, a1); } }
    { fn is<T: std::marker::Send + std::marker::Sync + std::clone::Clone + std::marker::Copy + std::fmt::Debug>() {} fn f() { is::<formats::SphereMesh<'static>>() } }
    { fn f<'a>(a0: &'a [formats::Column<'a>], a1: &'a [geo_types::MultiPolygon]) { let _: formats::Cells<'a> = <formats::Cells<'a>>::from_columns(a0, a1); } }
    { fn f<'a>(a0: formats::Cells<'a>, a1: &'a formats::Attributes) { let _: formats::Cells<'a> = <formats::Cells<'a>>::attributes(a0, a1); } }
    { fn f<'a>(a0: &'a str, a1: &'a [std::option::Option<i64>]) { let _: formats::Column<'a> = <formats::Column<'a>>::integers(a0, a1); } }
    { fn f<'a>(a0: &'a str) { let _: formats::Column<'a> = <formats::Column<'a>>::row_numbers(a0); } }
    { fn f<'a>(a0: &formats::Column<'a>) { let _: &'a str = <formats::Column<'a>>::name(a0); } }
    { fn f<'a>(a0: &formats::Column<'a>) { let _: formats::ValueKind = <formats::Column<'a>>::kind(a0); } }
    { fn f<'a>(a0: &formats::Column<'a>, a1: usize) { let _: formats::Value<'a> = <formats::Column<'a>>::get(a0, a1); } }
    { fn is<T: std::marker::Send + std::marker::Sync + std::clone::Clone + std::marker::Copy + std::fmt::Debug + std::convert::From<&'static formats::Attribute>>() {} fn f() { is::<formats::Column<'static>>() } }
    { fn f<'a>(it: &formats::Content<'a>) { match it { formats::Content { cells: a0, picture: a1, mesh: a2, projected_mesh: a3, tables: a4, sphere: a5, .. } => { let _: &std::option::Option<formats::Cells<'a>> = a0; let _: &std::option::Option<formats::Picture<'a>> = a1; let _: &std::option::Option<formats::Mesh<'a>> = a2; let _: &std::option::Option<formats::Mesh<'a>> = a3; let _: &&'a [(&'a std::path::Path,formats::Cells<'a>,)] = a4; let _: &std::option::Option<formats::SphereMesh<'a>> = a5; } } } }
    { fn f(it: &formats::Format) { match it { formats::Format::Csv => {} formats::Format::GeoJson => {} formats::Format::Shapefile => {} formats::Format::Svg => {} formats::Format::Png => {} formats::Format::Vtu => {} formats::Format::Disv => {} formats::Format::GeoPackage => {} formats::Format::NetCdf => {} _ => {} } } }
    { fn f<'a>(a0: formats::Mesh<'a>, a1: &'a str) { let _: formats::Mesh<'a> = <formats::Mesh<'a>>::projection(a0, a1); } }
    { fn f(a0: &[impl std::convert::AsRef<std::path::Path>], a1: &[impl std::convert::AsRef<std::path::Path>]) { let _: formats::Result<formats::Outputs> = <formats::Outputs>::check_for_sphere(a0, a1); } }
    { fn f(a0: geometry::Cell<'_>) { let _: f64 = <geometry::Cell<'_>>::weight(a0); } }
    { fn f(a0: &geometry::Domain, a1: &[geometry::Point], a2: &[f64]) { let _: std::result::Result<geometry::Diagram, geometry::SiteError> = <geometry::Diagram>::with_weights(a0, a1, a2); } }
    { fn f(a0: &mut geometry::Diagram, a1: &[geometry::Point], a2: &[f64]) { let _: std::result::Result<(), geometry::SiteError> = <geometry::Diagram>::move_weighted_sites(a0, a1, a2); } }
    { fn f(a0: &mut geometry::Diagram, a1: impl std::ops::Fn(geometry::CellId) -> (geometry::Point,f64,) + std::marker::Sync) { let _: std::result::Result<(), geometry::SiteError> = <geometry::Diagram>::move_weighted_cells(a0, a1); } }
    { fn f(a0: &geometry::Diagram) { let _: bool = <geometry::Diagram>::is_weighted(a0); } }
    { fn is<T: std::convert::TryFrom<&'static geo_types::MultiPolygon, Error = geometry::DomainError>>() {} fn f() { is::<geometry::Domain>() } }
    { fn is<T: std::convert::TryFrom<&'static geo_types::Polygon, Error = geometry::DomainError>>() {} fn f() { is::<geometry::Domain>() } }
    { fn is<T: std::marker::Send + std::marker::Sync + std::clone::Clone + std::fmt::Debug>() {} fn f() { is::<geometry::Domain>() } }
    { fn f(it: &geometry::SiteError) { match it { geometry::SiteError::Empty => {} geometry::SiteError::TooMany { count: a0,  } => { let _: &usize = a0; } geometry::SiteError::Invalid { index: a0, point: a1,  } => { let _: &usize = a0; let _: &geometry::Point = a1; } geometry::SiteError::Repeated { first: a0, second: a1, point: a2,  } => { let _: &usize = a0; let _: &usize = a1; let _: &geometry::Point = a2; } geometry::SiteError::WrongCount { expected: a0, found: a1,  } => { let _: &usize = a0; let _: &usize = a1; } geometry::SiteError::WrongColumns { found: a0,  } => { let _: &usize = a0; } geometry::SiteError::InvalidWeight { index: a0, weight: a1,  } => { let _: &usize = a0; let _: &f64 = a1; } geometry::SiteError::WrongWeightCount { expected: a0, found: a1,  } => { let _: &usize = a0; let _: &usize = a1; } _ => {} } } }
    { const fn f(a0: f64, a1: f64) { let _: geometry::Point = <geometry::Point>::new(a0, a1); } }
    { fn is<T: std::ops::Sub<Output = geometry::Vector>>() {} fn f() { is::<geometry::Point>() } }
    { fn is<T: std::ops::Add<geometry::Vector, Output = geometry::Point>>() {} fn f() { is::<geometry::Point>() } }
    { fn is<T: std::ops::Sub<geometry::Vector, Output = geometry::Point>>() {} fn f() { is::<geometry::Point>() } }
    { fn is<T: std::marker::Send + std::marker::Sync + std::clone::Clone + std::marker::Copy + std::fmt::Debug + std::default::Default + std::cmp::PartialEq + std::convert::From<[f64; 2]> + std::convert::From<geo_types::Coord> + std::convert::From<geo_types::Point> + std::fmt::Display>() {} fn f() { is::<geometry::Point>() } }
    { const fn f(a0: f64, a1: f64) { let _: geometry::Vector = <geometry::Vector>::new(a0, a1); } }
    { fn is<T: std::ops::Add<Output = geometry::Vector>>() {} fn f() { is::<geometry::Vector>() } }
    { fn is<T: std::ops::Sub<Output = geometry::Vector>>() {} fn f() { is::<geometry::Vector>() } }
    { fn is<T: std::ops::Mul<f64, Output = geometry::Vector>>() {} fn f() { is::<geometry::Vector>() } }
    { fn is<T: std::ops::Div<f64, Output = geometry::Vector>>() {} fn f() { is::<geometry::Vector>() } }
    { fn is<T: std::ops::Neg<Output = geometry::Vector>>() {} fn f() { is::<geometry::Vector>() } }
    { fn is<T: std::marker::Send + std::marker::Sync + std::clone::Clone + std::marker::Copy + std::fmt::Debug + std::default::Default + std::cmp::PartialEq + std::ops::AddAssign + std::ops::SubAssign + std::iter::Sum>() {} fn f() { is::<geometry::Vector>() } }
    { const C: f64 = geometry::MAX_WEIGHT; }
    { fn f(it: &mesh::ConvexMesh) { match it { mesh::ConvexMesh { mesh: a0, report: a1, .. } => { let _: &geometry::Mesh = a0; let _: &mesh::ConvexReport = a1; } } } }
    { const C: usize = <mesh::ConvexMesh>::MAX_FACES; }
    { fn f(a0: &geometry::Diagram) { let _: std::result::Result<mesh::ConvexMesh, geometry::SiteError> = <mesh::ConvexMesh>::new(a0); } }
    { fn is<T: std::marker::Send + std::marker::Sync + std::clone::Clone + std::fmt::Debug>() {} fn f() { is::<mesh::ConvexMesh>() } }
    { fn f(it: &mesh::ConvexReport) { match it { mesh::ConvexReport { area_change: a0, outline_moved: a1, holes_filled: a2, islets_dropped: a3, corners_lost: a4, .. } => { let _: &f64 = a0; let _: &f64 = a1; let _: &usize = a2; let _: &usize = a3; let _: &std::vec::Vec<geometry::Point> = a4; } } } }
    { fn f(a0: &mesh::ConvexReport) { let _: bool = <mesh::ConvexReport>::keeps_area(a0); } }
    { fn is<T: std::marker::Send + std::marker::Sync + std::clone::Clone + std::fmt::Debug + std::cmp::PartialEq>() {} fn f() { is::<mesh::ConvexReport>() } }
    { fn f(a0: &geometry::Mesh, a1: geometry::MeshCell<'_>) { let _: f64 = mesh::edge_ratio(a0, a1); } }
    { fn f(it: &mesh::Barrier) { match it { mesh::Barrier { cells: a0, length: a1, .. } => { let _: &[usize; 2] = a0; let _: &f64 = a1; } } } }
    { fn is<T: std::marker::Send + std::marker::Sync + std::clone::Clone + std::marker::Copy + std::fmt::Debug + std::cmp::PartialEq>() {} fn f() { is::<mesh::Barrier>() } }
    { fn f<'m>(a0: &'m geometry::Mesh) { let _: mesh::Locator<'m> = <mesh::Locator<'m>>::new(a0); } }
    { fn f<'m>(a0: &mesh::Locator<'m>, a1: geometry::Point) { let _: std::option::Option<geometry::MeshCell<'m>> = <mesh::Locator<'m>>::cell_at(a0, a1); } }
    { fn f<'m>(a0: &mesh::Locator<'m>, a1: &[geometry::Point]) { let _: std::vec::Vec<mesh::Reach> = <mesh::Locator<'m>>::reaches(a0, a1); } }
    { fn f<'m>(a0: &mesh::Locator<'m>, a1: &[geometry::Point]) { let _: std::vec::Vec<mesh::Barrier> = <mesh::Locator<'m>>::barriers(a0, a1); } }
    { fn is<T: std::marker::Send + std::marker::Sync + std::fmt::Debug>() {} fn f() { is::<mesh::Locator<'static>>() } }
    { fn f(it: &mesh::Reach) { match it { mesh::Reach { cell: a0, length: a1, ends: a2, .. } => { let _: &usize = a0; let _: &f64 = a1; let _: &[geometry::Point; 2] = a2; } } } }
    { fn is<T: std::marker::Send + std::marker::Sync + std::clone::Clone + std::marker::Copy + std::fmt::Debug + std::cmp::PartialEq>() {} fn f() { is::<mesh::Reach>() } }
    { fn f(it: &mesh::Line) { match it { mesh::Line { points: a0, width: a1, .. } => { let _: &std::vec::Vec<geometry::Point> = a0; let _: &f64 = a1; } } } }
    { fn f(a0: impl std::iter::IntoIterator<Item = geometry::Point>, a1: f64) { let _: mesh::Line = <mesh::Line>::new(a0, a1); } }
    { fn is<T: std::marker::Send + std::marker::Sync + std::clone::Clone + std::fmt::Debug + std::cmp::PartialEq>() {} fn f() { is::<mesh::Line>() } }
    { fn f(it: &mesh::Plan) { match it { mesh::Plan { convex: a0, edges_on: a1, centres_on: a2, .. } => { let _: &bool = a0; let _: &std::vec::Vec<mesh::Line> = a1; let _: &std::vec::Vec<mesh::Line> = a2; } } } }
    { fn is<T: std::marker::Send + std::marker::Sync + std::clone::Clone + std::fmt::Debug + std::default::Default + std::cmp::PartialEq>() {} fn f() { is::<mesh::Plan>() } }
    { fn f(it: &mesh::Solution) { match it { mesh::Solution { voronoi: a0, mesh: a1, convex: a2, flawed_cells: a3, edges_not_followed: a4, centres_not_followed: a5, .. } => { let _: &solve::Solution = a0; let _: &geometry::Mesh = a1; let _: &std::option::Option<mesh::ConvexReport> = a2; let _: &std::vec::Vec<usize> = a3; let _: &f64 = a4; let _: &f64 = a5; } } } }
    { fn is<T: std::marker::Send + std::marker::Sync + std::clone::Clone + std::fmt::Debug>() {} fn f() { is::<mesh::Solution>() } }
    { fn f(a0: &solve::Problem, a1: &mesh::Plan, a2: &solve::Options) { let _: std::result::Result<mesh::Solution, solve::SolveError> = mesh::solve(a0, a1, a2); } }
    { fn f(a0: &solve::Problem, a1: &mesh::Plan, a2: &solve::Options, a3: impl std::ops::FnMut(&solve::Progress) -> std::ops::ControlFlow<()> + std::marker::Send) { let _: std::result::Result<mesh::Solution, solve::SolveError> = mesh::solve_observed(a0, a1, a2, a3); } }
    { fn f(a0: &solve::Problem, a1: &mesh::Plan, a2: &[geometry::Point], a3: solve::Tolerance) { let _: std::result::Result<mesh::Solution, solve::SolveError> = mesh::evaluate(a0, a1, a2, a3); } }
    { use mesh::geometry; }
    { fn f(it: mesh::Options) -> solve::Options { it } }
    { fn f(it: mesh::Phase) -> solve::Phase { it } }
    { fn f(it: mesh::Problem) -> solve::Problem { it } }
    { fn f(it: mesh::Progress) -> solve::Progress { it } }
    { fn f(it: mesh::SolveError) -> solve::SolveError { it } }
    { fn f(it: mesh::Stop) -> solve::Stop { it } }
    { fn f(it: mesh::Tolerance) -> solve::Tolerance { it } }
    { fn is<T: std::marker::Send>() {} fn f<F: >() where F: std::marker::Send { is::<objectives::TargetArea<F>>() } }
    { fn is<T: std::marker::Sync>() {} fn f<F: >() where F: std::marker::Sync { is::<objectives::TargetArea<F>>() } }
    { fn is<T: std::clone::Clone>() {} fn f<F: std::clone::Clone>() { is::<objectives::TargetArea<F>>() } }
    { fn is<T: std::marker::Copy>() {} fn f<F: std::marker::Copy>() { is::<objectives::TargetArea<F>>() } }
    { fn is<T: std::fmt::Debug>() {} fn f<F: std::fmt::Debug>() { is::<objectives::TargetArea<F>>() } }
    { fn is<T: objectives::Objective>() {} fn f<F: std::ops::Fn(geometry::Point) -> (f64,geometry::Vector,) + std::marker::Send + std::marker::Sync>() { is::<objectives::TargetArea<F>>() } }
    { struct Own; impl objectives::Density for Own { fn cell_moments(self: &Self, cell: geometry::Cell<'_>) -> std::result::Result<geometry::Moments, objectives::ObjectiveError> { unreachable!() } fn edge_moments(self: &Self, edge: geometry::Edge<'_>) -> std::result::Result<sensitivity::EdgeMoments, objectives::ObjectiveError> { unreachable!() } fn polygon_moments(self: &Self, domain: &geometry::Domain, origin: geometry::Point, edges: &[[geometry::Vector; 2]]) -> std::result::Result<geometry::Moments, objectives::ObjectiveError> { unreachable!() } fn accuracy(self: &Self) -> f64 { unreachable!() } } }
    { struct Own; impl objectives::Density for Own { fn cell_moments(self: &Self, cell: geometry::Cell<'_>) -> std::result::Result<geometry::Moments, objectives::ObjectiveError> { unreachable!() } fn edge_moments(self: &Self, edge: geometry::Edge<'_>) -> std::result::Result<sensitivity::EdgeMoments, objectives::ObjectiveError> { unreachable!() } fn accuracy(self: &Self) -> f64 { unreachable!() } } }
    { fn f(it: &dyn objectives::Density) {} }
    { fn is<T: std::marker::Send + std::marker::Sync>() {} fn f<S: objectives::Density>() { is::<S>() } }
    { fn f<S: objectives::Density>(a0: &S, a1: geometry::Cell<'_>) { let _: std::result::Result<geometry::Moments, objectives::ObjectiveError> = <S as objectives::Density>::cell_moments(a0, a1); } }
    { fn f<S: objectives::Density>(a0: &S, a1: geometry::Edge<'_>) { let _: std::result::Result<sensitivity::EdgeMoments, objectives::ObjectiveError> = <S as objectives::Density>::edge_moments(a0, a1); } }
    { fn f<S: objectives::Density>(a0: &S, a1: &geometry::Domain, a2: geometry::Point, a3: &[[geometry::Vector; 2]]) { let _: std::result::Result<geometry::Moments, objectives::ObjectiveError> = <S as objectives::Density>::polygon_moments(a0, a1, a2, a3); } }
    { fn f<S: objectives::Density>(a0: &S) { let _: f64 = <S as objectives::Density>::accuracy(a0); } }
    { struct Own; impl objectives::Field for Own { fn value(self: &Self, point: geometry::Point) -> f64 { unreachable!() } fn bounds(self: &Self, rectangle: geometry::Rect) -> std::option::Option<[f64; 2]> { unreachable!() } } }
    { struct Own; impl objectives::Field for Own { fn value(self: &Self, point: geometry::Point) -> f64 { unreachable!() } } }
    { fn f(it: &dyn objectives::Field) {} }
    { fn is<T: std::marker::Send + std::marker::Sync>() {} fn f<S: objectives::Field>() { is::<S>() } }
    { fn f<S: objectives::Field>(a0: &S, a1: geometry::Point) { let _: f64 = <S as objectives::Field>::value(a0, a1); } }
    { fn f<S: objectives::Field>(a0: &S, a1: geometry::Rect) { let _: std::option::Option<[f64; 2]> = <S as objectives::Field>::bounds(a0, a1); } }
    { fn is<T: objectives::Field>() {} fn f<F: std::ops::Fn(geometry::Point) -> f64 + std::marker::Send + std::marker::Sync>() { is::<F>() } }
    { fn is<T: std::marker::Send>() {} fn f<F: >() where F: std::marker::Send { is::<objectives::FunctionDensity<F>>() } }
    { fn is<T: std::marker::Sync>() {} fn f<F: >() where F: std::marker::Sync { is::<objectives::FunctionDensity<F>>() } }
    { fn is<T: std::clone::Clone>() {} fn f<F: std::clone::Clone>() { is::<objectives::FunctionDensity<F>>() } }
    { fn is<T: objectives::Density>() {} fn f<F: std::ops::Fn(geometry::Point) -> f64 + std::marker::Send + std::marker::Sync>() { is::<objectives::FunctionDensity<F>>() } }
    { fn is<T: std::fmt::Debug>() {} fn f<F: >() { is::<objectives::FunctionDensity<F>>() } }
    { fn f(a0: impl std::iter::IntoIterator<Item = impl std::iter::IntoIterator<Item = geometry::Point>>, a1: f64) { let _: objectives::Refinement = <objectives::Refinement>::within(a0, a1); } }
    { fn f(a0: &geometry::Domain, a1: usize, a2: impl objectives::Field + 'static) { let _: std::result::Result<objectives::TabulatedDensity, objectives::ObjectiveError> = <objectives::TabulatedDensity>::new(a0, a1, a2); } }
    { fn f(a0: &objectives::TabulatedDensity) { let _: std::option::Option<geometry::Point> = <objectives::TabulatedDensity>::unresolved(a0); } }
    { fn is<T: std::marker::Send + std::marker::Sync + std::clone::Clone + objectives::Density + std::fmt::Debug>() {} fn f() { is::<objectives::TabulatedDensity>() } }
    { struct Own; impl objectives::CellCriterion for Own { fn cost(self: &Self, cell: geometry::Cell<'_>, derivative: &mut impl sensitivity::Pullback) -> f64 { unreachable!() } } }
    { fn is<T: std::marker::Send + std::marker::Sync>() {} fn f<S: objectives::CellCriterion>() { is::<S>() } }
    { fn f<S: objectives::CellCriterion>(a0: &S, a1: geometry::Cell<'_>, a2: &mut impl sensitivity::Pullback) { let _: f64 = <S as objectives::CellCriterion>::cost(a0, a1, a2); } }
    { struct Own; impl objectives::Objective for Own { fn accumulate(self: &Self, tessellation: &objectives::Tessellation, weight: f64, gradient: &mut sensitivity::Gradient) -> std::result::Result<f64, objectives::ObjectiveError> { unreachable!() } fn value_and_gradient(self: &Self, tessellation: &objectives::Tessellation) -> std::result::Result<(f64,sensitivity::Gradient,), objectives::ObjectiveError> { unreachable!() } } }
    { struct Own; impl objectives::Objective for Own { fn accumulate(self: &Self, tessellation: &objectives::Tessellation, weight: f64, gradient: &mut sensitivity::Gradient) -> std::result::Result<f64, objectives::ObjectiveError> { unreachable!() } } }
    { fn f(it: &dyn objectives::Objective) {} }
    { fn is<T: std::marker::Send + std::marker::Sync>() {} fn f<S: objectives::Objective>() { is::<S>() } }
    { fn f<S: objectives::Objective>(a0: &S, a1: &objectives::Tessellation, a2: f64, a3: &mut sensitivity::Gradient) { let _: std::result::Result<f64, objectives::ObjectiveError> = <S as objectives::Objective>::accumulate(a0, a1, a2, a3); } }
    { fn f<S: objectives::Objective>(a0: &S, a1: &objectives::Tessellation) { let _: std::result::Result<(f64,sensitivity::Gradient,), objectives::ObjectiveError> = <S as objectives::Objective>::value_and_gradient(a0, a1); } }
    { fn is<T: objectives::Objective>() {} fn f<C: objectives::CellCriterion>() { is::<C>() } }
    { fn f(a0: &mut objectives::Tessellation, a1: &[geometry::Point], a2: &[f64]) { let _: std::result::Result<(), objectives::ObjectiveError> = <objectives::Tessellation>::move_weighted_sites(a0, a1, a2); } }
    { struct Own; impl sensitivity::Pullback for Own { fn add_site(self: &mut Self, cell: geometry::CellId, derivative: geometry::Vector) { unreachable!() } fn add_vertex(self: &mut Self, vertex: geometry::Vertex<'_>, derivative: geometry::Vector) { unreachable!() } fn add_edge_length(self: &mut Self, edge: geometry::Edge<'_>, derivative: f64) { unreachable!() } fn add_side_lengths<'d>(self: &mut Self, cell: geometry::Cell<'d>, derivative: impl std::ops::FnMut(geometry::Side<'d>) -> f64) where Self: std::marker::Sized { unreachable!() } fn add_area(self: &mut Self, cell: geometry::Cell<'_>, derivative: f64) { unreachable!() } fn add_cell_integral(self: &mut Self, cell: geometry::Cell<'_>, quadrature: &sensitivity::Quadrature, f: impl std::ops::Fn(geometry::Point) -> f64, derivative: f64) where Self: std::marker::Sized { unreachable!() } fn add_edge_integral(self: &mut Self, edge: geometry::Edge<'_>, quadrature: &sensitivity::Quadrature, f: impl std::ops::Fn(geometry::Point) -> (f64,geometry::Vector,), derivative: f64) where Self: std::marker::Sized { unreachable!() } fn add_flux(self: &mut Self, edge: geometry::Edge<'_>, moments: sensitivity::EdgeMoments, derivative: f64) { unreachable!() } } }
    { struct Own; impl sensitivity::Pullback for Own { fn add_site(self: &mut Self, cell: geometry::CellId, derivative: geometry::Vector) { unreachable!() } } }
    { fn f(it: &dyn sensitivity::Pullback) {} }
    { fn f<S: sensitivity::Pullback>(a0: &mut S, a1: geometry::CellId, a2: geometry::Vector) { let _: () = <S as sensitivity::Pullback>::add_site(a0, a1, a2); } }
    { fn f<S: sensitivity::Pullback>(a0: &mut S, a1: geometry::Vertex<'_>, a2: geometry::Vector) { let _: () = <S as sensitivity::Pullback>::add_vertex(a0, a1, a2); } }
    { fn f<S: sensitivity::Pullback>(a0: &mut S, a1: geometry::Edge<'_>, a2: f64) { let _: () = <S as sensitivity::Pullback>::add_edge_length(a0, a1, a2); } }
    { fn f<'d, S: sensitivity::Pullback>(a0: &mut S, a1: geometry::Cell<'d>, a2: impl std::ops::FnMut(geometry::Side<'d>) -> f64) where S: std::marker::Sized { let _: () = <S as sensitivity::Pullback>::add_side_lengths(a0, a1, a2); } }
    { fn f<S: sensitivity::Pullback>(a0: &mut S, a1: geometry::Cell<'_>, a2: f64) { let _: () = <S as sensitivity::Pullback>::add_area(a0, a1, a2); } }
    { fn f<S: sensitivity::Pullback>(a0: &mut S, a1: geometry::Cell<'_>, a2: &sensitivity::Quadrature, a3: impl std::ops::Fn(geometry::Point) -> f64, a4: f64) where S: std::marker::Sized { let _: () = <S as sensitivity::Pullback>::add_cell_integral(a0, a1, a2, a3, a4); } }
    { fn f<S: sensitivity::Pullback>(a0: &mut S, a1: geometry::Edge<'_>, a2: &sensitivity::Quadrature, a3: impl std::ops::Fn(geometry::Point) -> (f64,geometry::Vector,), a4: f64) where S: std::marker::Sized { let _: () = <S as sensitivity::Pullback>::add_edge_integral(a0, a1, a2, a3, a4); } }
    { fn f<S: sensitivity::Pullback>(a0: &mut S, a1: geometry::Edge<'_>, a2: sensitivity::EdgeMoments, a3: f64) { let _: () = <S as sensitivity::Pullback>::add_flux(a0, a1, a2, a3); } }
    { fn f(a0: &sensitivity::Quadrature, a1: &geometry::Domain, a2: geometry::Point, a3: &[[geometry::Vector; 2]], a4: impl std::ops::FnMut(geometry::Point) -> f64) { let _: geometry::Moments = <sensitivity::Quadrature>::polygon_moments(a0, a1, a2, a3, a4); } }
    { fn f(a0: sensitivity::Jacobian) { let _: geometry::Vector = <sensitivity::Jacobian>::by_weight(a0); } }
    { fn f(a0: &geometry::Diagram) { let _: sensitivity::WeightGradient = <sensitivity::WeightGradient>::zero(a0); } }
    { fn f(a0: &sensitivity::WeightGradient) { let _: &[f64] = <sensitivity::WeightGradient>::by_cell(a0); } }
    { fn f(a0: &mut sensitivity::WeightGradient, a1: geometry::CellId, a2: f64) { let _: () = <sensitivity::WeightGradient>::add_weight(a0, a1, a2); } }
    { fn f(a0: &mut sensitivity::WeightGradient, a1: geometry::Vertex<'_>, a2: geometry::Vector) { let _: () = <sensitivity::WeightGradient>::add_vertex(a0, a1, a2); } }
    { fn f(a0: &mut sensitivity::WeightGradient, a1: geometry::Edge<'_>, a2: f64) { let _: () = <sensitivity::WeightGradient>::add_edge_length(a0, a1, a2); } }
    { fn f(a0: &mut sensitivity::WeightGradient, a1: geometry::Cell<'_>, a2: f64) { let _: () = <sensitivity::WeightGradient>::add_area(a0, a1, a2); } }
    { fn f(a0: &mut sensitivity::WeightGradient, a1: geometry::Edge<'_>, a2: f64, a3: f64) { let _: () = <sensitivity::WeightGradient>::add_flux(a0, a1, a2, a3); } }
    { fn is<T: std::marker::Send + std::marker::Sync + std::clone::Clone + std::fmt::Debug>() {} fn f() { is::<sensitivity::WeightGradient>() } }
    { fn f(a0: geometry::Edge<'_>, a1: f64) { let _: f64 = sensitivity::conductance(a0, a1); } }
    { fn f(it: &solve::Stipple) { match it { solve::Stipple { solution: a0, .. } => { let _: &solve::Solution = a0; } } } }
    { fn f(a0: &solve::Stipple) { let _: f64 = <solve::Stipple>::darkness(a0); } }
    { fn f(a0: &solve::Stipple, a1: f64) { let _: f64 = <solve::Stipple>::ink(a0, a1); } }
    { fn f(a0: &solve::Stipple) { let _: f64 = <solve::Stipple>::matching_diameter(a0); } }
    { fn is<T: std::marker::Send + std::marker::Sync + std::clone::Clone + std::fmt::Debug>() {} fn f() { is::<solve::Stipple>() } }
    { fn f(a0: &geometry::Domain, a1: std::sync::Arc<dyn objectives::Density>, a2: usize, a3: &solve::Options) { let _: std::result::Result<solve::Stipple, solve::SolveError> = solve::stipple(a0, a1, a2, a3); } }
    { fn f(a0: &geometry::Domain, a1: std::sync::Arc<dyn objectives::Density>, a2: usize, a3: &solve::Options, a4: impl std::ops::FnMut(&solve::Progress) -> std::ops::ControlFlow<()> + std::marker::Send) { let _: std::result::Result<solve::Stipple, solve::SolveError> = solve::stipple_observed(a0, a1, a2, a3, a4); } }
    { fn f(a0: usize, a1: impl std::ops::Fn(f64, f64) -> f64 + std::marker::Sync) { let _: std::result::Result<sphere::Density, sphere::SphereError> = <sphere::Density>::from_fn(a0, a1); } }
    { fn f(a0: f64, a1: f64, a2: f64, a3: &[objectives::Refinement], a4: usize) { let _: std::result::Result<sphere::Density, sphere::SphereError> = <sphere::Density>::graded(a0, a1, a2, a3, a4); } }
    { fn f(a0: &sphere::Density) { let _: usize = <sphere::Density>::cell_count(a0); } }
    { fn is<T: std::marker::Send + std::marker::Sync + std::clone::Clone + std::fmt::Debug>() {} fn f() { is::<sphere::Density>() } }
    { fn f(it: &sphere::SphereError) { match it { sphere::SphereError::InvalidParameter { name: a0, value: a1, bound: a2,  } => { let _: &&'static str = a0; let _: &f64 = a1; let _: &&'static str = a2; } sphere::SphereError::WrongCount { found: a0, cells: a1,  } => { let _: &usize = a0; let _: &usize = a1; } sphere::SphereError::InvalidSite { index: a0, point: a1,  } => { let _: &usize = a0; let _: &geometry::Point = a1; } sphere::SphereError::RepeatedSite { first: a0, second: a1, point: a2,  } => { let _: &usize = a0; let _: &usize = a1; let _: &geometry::Point = a2; } sphere::SphereError::OnOneCircle => {} sphere::SphereError::InvalidRefinement { point: a0,  } => { let _: &geometry::Point = a0; } sphere::SphereError::InvalidDensity { point: a0, value: a1,  } => { let _: &geometry::Point = a0; let _: &f64 = a1; } sphere::SphereError::NoMass => {} sphere::SphereError::NoRoom { cells: a0,  } => { let _: &usize = a0; } sphere::SphereError::TooManyCells { count: a0, limit: a1,  } => { let _: &f64 = a0; let _: &usize = a1; } _ => {} } } }
    { fn is<T: std::marker::Send + std::marker::Sync + std::clone::Clone + std::fmt::Debug + std::cmp::PartialEq + std::error::Error + std::fmt::Display>() {} fn f() { is::<sphere::SphereError>() } }
    { fn f(a0: &sphere::Mesh) { let _: &[[f64; 3]] = <sphere::Mesh>::centres(a0); } }
    { fn f(a0: &sphere::Mesh) { fn is<'r, >(_: impl std::iter::ExactSizeIterator<Item = geometry::Point>) {} is(<sphere::Mesh>::sites(a0)); } }
    { fn f(a0: &sphere::Mesh) { let _: &[[f64; 3]] = <sphere::Mesh>::vertices(a0); } }
    { fn f(a0: &sphere::Mesh) { let _: &[[u32; 3]] = <sphere::Mesh>::triangles(a0); } }
    { fn f(a0: &sphere::Mesh) { let _: &[u32] = <sphere::Mesh>::rings(a0); } }
    { fn f(a0: &sphere::Mesh) { let _: &[u32] = <sphere::Mesh>::offsets(a0); } }
    { fn is<T: std::marker::Send + std::marker::Sync + std::clone::Clone + std::cmp::PartialEq + std::fmt::Debug>() {} fn f() { is::<sphere::Mesh>() } }
    { fn f(it: &sphere::Options) { match it { sphere::Options { sites: a0, seed: a1, tolerance: a2, max_iterations: a3, time_limit: a4, .. } => { let _: &std::option::Option<std::vec::Vec<geometry::Point>> = a0; let _: &u64 = a1; let _: &f64 = a2; let _: &usize = a3; let _: &std::option::Option<std::time::Duration> = a4; } } } }
    { fn is<T: std::marker::Send + std::marker::Sync + std::clone::Clone + std::fmt::Debug + std::cmp::PartialEq + std::default::Default>() {} fn f() { is::<sphere::Options>() } }
    { fn f(it: &sphere::Problem) { match it { sphere::Problem { cells: a0, density: a1, min_edge: a2, .. } => { let _: &usize = a0; let _: &std::option::Option<sphere::Density> = a1; let _: &std::option::Option<f64> = a2; } } } }
    { fn f(a0: usize) { let _: sphere::Problem = <sphere::Problem>::new(a0); } }
    { fn is<T: std::marker::Send + std::marker::Sync + std::clone::Clone + std::fmt::Debug>() {} fn f() { is::<sphere::Problem>() } }
    { fn f(it: &sphere::Solution) { match it { sphere::Solution { mesh: a0, areas: a1, edge_ratios: a2, densities: a3, masses: a4, summary: a5, .. } => { let _: &sphere::Mesh = a0; let _: &std::vec::Vec<f64> = a1; let _: &std::vec::Vec<f64> = a2; let _: &std::option::Option<std::vec::Vec<f64>> = a3; let _: &std::option::Option<std::vec::Vec<f64>> = a4; let _: &sphere::Summary = a5; } } } }
    { fn is<T: std::marker::Send + std::marker::Sync + std::clone::Clone + std::fmt::Debug>() {} fn f() { is::<sphere::Solution>() } }
    { fn f(it: &sphere::Summary) { match it { sphere::Summary { cells: a0, energy: a1, unconstrained_energy: a2, centroid_offset: a3, min_edge_ratio: a4, cell_quality: a5, obtuse_triangles: a6, not_hexagons: a7, iterations: a8, evaluations: a9, elapsed: a10, stop: a11, unmet: a12, .. } => { let _: &usize = a0; let _: &f64 = a1; let _: &std::option::Option<f64> = a2; let _: &f64 = a3; let _: &f64 = a4; let _: &f64 = a5; let _: &usize = a6; let _: &usize = a7; let _: &usize = a8; let _: &usize = a9; let _: &std::time::Duration = a10; let _: &solve::Stop = a11; let _: &std::vec::Vec<solve::Unmet> = a12; } } } }
    { fn f(a0: &sphere::Summary) { let _: bool = <sphere::Summary>::converged(a0); } }
    { fn is<T: std::marker::Send + std::marker::Sync + std::clone::Clone + std::fmt::Debug + std::cmp::PartialEq>() {} fn f() { is::<sphere::Summary>() } }
    { const C: usize = sphere::MIN_CELLS; }
    { fn f(a0: &sphere::Problem, a1: &sphere::Options) { let _: std::result::Result<sphere::Solution, sphere::SphereError> = sphere::solve(a0, a1); } }
    { fn f(a0: &sphere::Problem, a1: &sphere::Options, a2: impl std::ops::FnMut(&solve::Progress) -> std::ops::ControlFlow<()> + std::marker::Send) { let _: std::result::Result<sphere::Solution, sphere::SphereError> = sphere::solve_observed(a0, a1, a2); } }
    { fn f(it: sphere::Point) -> geometry::Point { it } }
    { fn f(it: sphere::Refinement) -> objectives::Refinement { it } }
    { fn f(it: sphere::Guarantee) -> solve::Guarantee { it } }
    { fn f(it: sphere::Phase) -> solve::Phase { it } }
    { fn f(it: sphere::Progress) -> solve::Progress { it } }
    { fn f(it: sphere::Stop) -> solve::Stop { it } }
    { fn f(it: sphere::Unmet) -> solve::Unmet { it } }
    { fn f(a0: impl std::iter::IntoIterator<Item = (impl std::borrow::Borrow<geo_types::MultiPolygon>,f64,)>) { let _: std::result::Result<split::CensusDensity, split::SplitError> = <split::CensusDensity>::new(a0); } }
    { fn is<T: std::marker::Send + std::marker::Sync + objectives::Density + std::fmt::Debug>() {} fn f() { is::<split::CensusDensity>() } }
    { fn f(it: &split::SplitError) { match it { split::SplitError::NoParts => {} split::SplitError::InvalidShare { index: a0, value: a1,  } => { let _: &usize = a0; let _: &f64 = a1; } split::SplitError::TooManyFixed { fixed: a0, parts: a1,  } => { let _: &usize = a0; let _: &usize = a1; } split::SplitError::InvalidCount { index: a0, value: a1,  } => { let _: &usize = a0; let _: &f64 = a1; } split::SplitError::InvalidPlace { index: a0, point: a1,  } => { let _: &usize = a0; let _: &geometry::Point = a1; } split::SplitError::FlatPolygon { index: a0,  } => { let _: &usize = a0; } split::SplitError::NoLoad => {} split::SplitError::TooFewPoints { parts: a0, points: a1,  } => { let _: &usize = a0; let _: &usize = a1; } split::SplitError::Domain { 0: a0,  } => { let _: &geometry::DomainError = a0; } split::SplitError::Solve { 0: a0,  } => { let _: &solve::SolveError = a0; } _ => {} } } }
    { fn is<T: std::marker::Send + std::marker::Sync + std::clone::Clone + std::fmt::Debug + std::cmp::PartialEq + std::error::Error + std::fmt::Display + std::convert::From<geometry::DomainError> + std::convert::From<solve::SolveError> + std::convert::From<geometry::SiteError> + std::convert::From<objectives::ObjectiveError>>() {} fn f() { is::<split::SplitError>() } }
    { fn f(it: &split::Part) { match it { split::Part { polygons: a0, site: a1, area: a2, mass: a3, landmasses: a4, is_broken: a5, holds_site: a6, .. } => { let _: &geo_types::MultiPolygon = a0; let _: &geometry::Point = a1; let _: &f64 = a2; let _: &f64 = a3; let _: &usize = a4; let _: &bool = a5; let _: &bool = a6; } } } }
    { fn is<T: std::marker::Send + std::marker::Sync + std::clone::Clone + std::fmt::Debug + std::cmp::PartialEq>() {} fn f() { is::<split::Part>() } }
    { fn f(it: &split::Partition) { match it { split::Partition { parts: a0, summary: a1, .. } => { let _: &std::vec::Vec<split::Part> = a0; let _: &split::Summary = a1; } } } }
    { fn is<T: std::marker::Send + std::marker::Sync + std::clone::Clone + std::fmt::Debug + std::cmp::PartialEq>() {} fn f() { is::<split::Partition>() } }
    { fn f(it: &split::Summary) { match it { split::Summary { area_error: a0, mass_error: a1, piece_energy: a2, parts_broken: a3, parts_across_water: a4, parts_inexact: a5, evaluations: a6, elapsed: a7, stop: a8, .. } => { let _: &f64 = a0; let _: &f64 = a1; let _: &f64 = a2; let _: &usize = a3; let _: &usize = a4; let _: &usize = a5; let _: &usize = a6; let _: &std::time::Duration = a7; let _: &solve::Stop = a8; } } } }
    { fn f(a0: &split::Summary) { let _: bool = <split::Summary>::converged(a0); } }
    { fn is<T: std::marker::Send + std::marker::Sync + std::clone::Clone + std::fmt::Debug + std::cmp::PartialEq>() {} fn f() { is::<split::Summary>() } }
    { fn f(it: &split::Balance) { match it { split::Balance::Area => {} split::Balance::Density { 0: a0,  } => { let _: &std::sync::Arc<dyn objectives::Density> = a0; } split::Balance::Points { 0: a0,  } => { let _: &std::vec::Vec<(geometry::Point,f64,)> = a0; } _ => {} } } }
    { fn is<T: std::marker::Send + std::marker::Sync + std::clone::Clone + std::default::Default + std::fmt::Debug>() {} fn f() { is::<split::Balance>() } }
    { fn f(it: &split::Islands) { match it { split::Islands::Join => {} split::Islands::Apart => {} _ => {} } } }
    { fn is<T: std::marker::Send + std::marker::Sync + std::clone::Clone + std::marker::Copy + std::fmt::Debug + std::default::Default + std::cmp::PartialEq + std::cmp::Eq>() {} fn f() { is::<split::Islands>() } }
    { fn f(it: &split::Options) { match it { split::Options { seed: a0, time_limit: a1, .. } => { let _: &u64 = a0; let _: &std::option::Option<std::time::Duration> = a1; } } } }
    { fn is<T: std::marker::Send + std::marker::Sync + std::clone::Clone + std::fmt::Debug + std::default::Default + std::cmp::PartialEq>() {} fn f() { is::<split::Options>() } }
    { fn f(it: &split::Problem) { match it { split::Problem { domain: a0, shares: a1, fixed: a2, balance: a3, islands: a4, .. } => { let _: &geometry::Domain = a0; let _: &std::vec::Vec<f64> = a1; let _: &std::vec::Vec<geometry::Point> = a2; let _: &split::Balance = a3; let _: &split::Islands = a4; } } } }
    { fn f(a0: geometry::Domain, a1: usize) { let _: split::Problem = <split::Problem>::new(a0, a1); } }
    { fn is<T: std::marker::Send + std::marker::Sync + std::clone::Clone + std::fmt::Debug>() {} fn f() { is::<split::Problem>() } }
    { fn f(a0: &split::Problem, a1: &split::Options) { let _: std::result::Result<split::Partition, split::SplitError> = split::split(a0, a1); } }
    { fn f(a0: &split::Problem, a1: &split::Options, a2: impl std::ops::FnMut(&solve::Progress) -> std::ops::ControlFlow<()> + std::marker::Send) { let _: std::result::Result<split::Partition, split::SplitError> = split::split_observed(a0, a1, a2); } }
    { use split::geometry; }
    { use split::objectives; }
    { fn f(it: split::Phase) -> solve::Phase { it } }
    { fn f(it: split::Progress) -> solve::Progress { it } }
    { fn f(it: split::Stop) -> solve::Stop { it } }
}
