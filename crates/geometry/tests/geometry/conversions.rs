//! The ways in and out: `geo-types`, `ndarray` and serde.

use cvtopt_geometry::geo_types::{self, GeometryCollection, MultiPoint, MultiPolygon, Polygon};
use cvtopt_geometry::ndarray::{Array2, Axis, array};
use cvtopt_geometry::{Diagram, Domain, Mesh, Point, Rect, SiteError, points_from_array, points_to_array};

use crate::support::*;

#[test]
fn a_box_and_points_come_from_geo_types_and_go_back() {
    let rect = geo_types::Rect::new((0.0, 0.0), (4.0, 1.0));
    let domain = Domain::try_from(&rect).unwrap();
    assert_eq!(domain.bounds(), Rect::from(rect));
    assert_eq!(geo_types::Rect::from(domain.bounds()), rect);

    let sites = MultiPoint::from(vec![(0.5, 0.5), (1.5, 0.5)]);
    let diagram = Diagram::from_multi_point(&domain, &sites).unwrap();
    assert_eq!(MultiPoint::from_iter(diagram.sites()), sites);
    assert_eq!(GeometryCollection::from_iter(diagram.polygons()).len(), 2);

    let mesh = Mesh::new(&diagram);
    let area = |cell: Polygon| Domain::try_from(&cell).unwrap().area();
    assert!(mesh.cells().map(Polygon::from).map(area).eq([1.0, 3.0]));
}

#[test]
fn a_polygon_with_no_rings_keeps_its_place_only_among_the_domains_own() {
    let domain = Domain::from_polygons([vec![], vec![ring(&[[0, 0], [2, 0], [0, 2]])]]).unwrap();
    assert_eq!(Domain::from_polygons(domain.to_polygons()).unwrap().part_areas(), [0.0, 2.0]);
    assert_eq!(MultiPolygon::from(&domain).0.len(), 1);
}

#[test]
fn sites_come_from_any_view_with_two_columns() {
    let table = array![[7.0, 3.0, 6.0], [8.0, 9.0, 6.0], [9.0, 6.0, 90.0]];
    assert_eq!(Diagram::from_array(&square(), table.view()).unwrap_err(), SiteError::WrongColumns { found: 3 });
    let sites = table.slice_axis(Axis(1), (1..).into());
    let diagram = Diagram::from_array(&square(), sites).unwrap();
    assert_eq!(diagram.sites_array(), sites);
    assert_eq!(diagram.areas_array(), array![72.0, 72.0, 0.0]);

    let centroids = diagram.centroids_array();
    assert_eq!(centroids.select(Axis(0), &[0, 1]), array![[3.0, 6.0], [9.0, 6.0]]);
    assert!(centroids.row(2).iter().all(|value| value.is_nan()));
    assert_eq!(points_to_array([]), Array2::<f64>::zeros((0, 2)));
}

#[test]
fn the_arrays_of_a_mesh_give_its_rings() {
    let mesh = Mesh::new(&Diagram::new(&archipelago(), &Random::new(4).sites(30)).unwrap());
    let vertices: Vec<Point> = points_from_array(mesh.vertices_array().view()).unwrap();
    assert_eq!(vertices, mesh.vertices());
    let rings = mesh.rings_array().to_vec();
    let offsets = mesh.ring_offsets_array().to_vec();
    assert_eq!(offsets.len(), mesh.cells().len() + 1);
    assert_eq!(offsets.last(), Some(&rings.len()));
    for (cell, ends) in mesh.cells().zip(offsets.windows(2)) {
        assert_eq!(&rings[ends[0]..ends[1]], cell.vertices());
    }
}

#[cfg(feature = "serde")]
mod stored {
    use serde::Serialize;
    use serde::de::DeserializeOwned;

    use super::*;

    fn round_trip<T: Serialize + DeserializeOwned>(value: &T) -> T {
        serde_json::from_str(&serde_json::to_string(value).unwrap()).unwrap()
    }

    #[test]
    fn a_domain_comes_back_with_the_same_bits() {
        // Mirroring winds every ring the other way.
        let domain = archipelago_with(|point| Point::new(-point.x, point.y / 1024.0));
        let read = round_trip(&domain);
        assert_eq!(read.part_areas(), domain.part_areas());
        assert_eq!(read.to_polygons(), domain.to_polygons());
        assert!(domain.segments().all(|segment| read.segment(segment) == domain.segment(segment)));
    }

    #[test]
    fn a_domain_is_checked_as_it_is_read() {
        assert_eq!(serde_json::from_str::<Domain>("[[[[0, 0], [2, 0], [0, 2]]]]").unwrap().area(), 2.0);
        let bow_tie = serde_json::from_str::<Domain>("[[[[0, 0], [2, 2], [2, 0], [0, 2]]]]").unwrap_err();
        assert!(bow_tie.to_string().contains("crosses or overlaps itself near (1.0, 1.0)"), "{bow_tie}");
        assert!(serde_json::from_str::<Domain>("[]").is_err());
    }

    #[test]
    fn results_come_back_equal() {
        let diagram = Diagram::new(&archipelago(), &Random::new(4).sites(30)).unwrap();
        let moments = diagram.moments_by_cell().to_vec();
        assert_eq!(round_trip(&moments), moments);
        let spans = diagram.domain().spans(3.0);
        assert_eq!(round_trip(&spans), spans);
        let mesh = Mesh::new(&diagram);
        assert_eq!(&round_trip(mesh.report()), mesh.report());
        let edges = Vec::from_iter(mesh.boundary_edges());
        assert_eq!(round_trip(&edges), edges);
    }
}
