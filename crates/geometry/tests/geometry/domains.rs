//! What makes a domain, and what does not.

use cvtopt_geometry::{Domain, DomainError, Point};

use crate::support::*;

fn build(polygons: &[&[&[[i32; 2]]]]) -> Result<Domain, DomainError> {
    Domain::from_polygons(polygons.iter().map(|rings| rings.iter().map(|outline| ring(outline))))
}

const BIG: &[[i32; 2]] = &[[0, 0], [8, 0], [8, 8], [0, 8]];
const SMALL: &[[i32; 2]] = &[[2, 2], [4, 2], [4, 4], [2, 4]];

#[test]
fn winding_and_repeats_do_not_matter() {
    let domain = build(&[&[&[[0, 0], [0, 8], [0, 8], [8, 8], [8, 0], [0, 0], [0, 0]], SMALL]]).unwrap();
    assert_eq!((domain.area(), domain.segments().len(), domain.is_box()), (60.0, 8, false));
}

#[test]
fn defects_are_typed() {
    assert_eq!(build(&[]).unwrap_err(), DomainError::Empty);
    assert_eq!(build(&[&[&[[0, 0], [1, 1], [2, 2]]]]).unwrap_err(), DomainError::FlatRing { polygon: 0, ring: 0 });
    assert_eq!(build(&[&[BIG], &[SMALL]]).unwrap_err(), DomainError::MisplacedRing { polygon: 1, ring: 0 });
    assert!(matches!(build(&[&[SMALL, BIG]]), Err(DomainError::MisplacedRing { polygon: 0, .. })));
    let near = Point::new(1.0, 1.0);
    for bow_tie in [&[[0, 0], [2, 2], [2, 0], [0, 2]][..], &[[0, 0], [1, 1], [2, 2], [2, 0], [1, 1], [0, 2]]] {
        assert_eq!(build(&[&[bow_tie]]).unwrap_err(), DomainError::SelfIntersection { near });
    }
    assert!(matches!(build(&[&[BIG], &[&[[8, 2], [9, 2], [8, 4]]]]), Err(DomainError::SelfIntersection { .. })));
    assert!(matches!(Domain::rectangle(near, Point::new(f64::NAN, 2.0)), Err(DomainError::InvalidVertex { .. })));
}

#[test]
fn containment_and_spans_agree() {
    let domain = archipelago();
    for point in Random::new(1).sites(2000) {
        let spanned = domain.spans(point.y).iter().any(|span| (span.left..span.right).contains(&point.x));
        assert_eq!(domain.contains(point), spanned, "{point}");
    }
    assert!(domain.segments().all(|segment| domain.contains(domain.segment(segment)[0])));
    let spans: Vec<_> = domain.spans(3.0).iter().map(|span| (span.left, span.right, span.part)).collect();
    assert_eq!(spans, [(0.0, 1.0, 0), (2.0, 4.0, 1), (6.0, 8.25, 0), (11.0, 12.0, 0)]);
}

#[test]
fn geo_types_round_trip() {
    let polygons = geo_types::MultiPolygon::from(&archipelago());
    assert_eq!(geo_types::MultiPolygon::from(&Domain::try_from(&polygons).unwrap()), polygons);
}
