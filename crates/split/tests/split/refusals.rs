//! Problems that have no partition.

use cvtopt_split::geometry::{Domain, DomainError, Point, SiteError};
use cvtopt_split::{Balance, CensusDensity, Options, Problem, SplitError, split};
use geo_types::{MultiPolygon, Rect};

use crate::support::{land, oblong};

fn refusal(change: impl FnOnce(&mut Problem)) -> SplitError {
    let mut problem = Problem::new(land([oblong(0.0, 0.0, 4.0, 4.0)]), 3);
    change(&mut problem);
    split(&problem, &Options::default()).unwrap_err()
}

#[test]
fn shares_and_centres_are_checked() {
    assert_eq!(refusal(|problem| problem.shares.clear()), SplitError::NoParts);
    assert_eq!(refusal(|problem| problem.shares[1] = 0.0), SplitError::InvalidShare { index: 1, value: 0.0 });
    let centres = |count: i32| (0..count).map(|x| Point::new(f64::from(x), 1.0)).collect();
    assert_eq!(refusal(|problem| problem.fixed = centres(4)), SplitError::TooManyFixed { fixed: 4, parts: 3 });
    assert!(matches!(refusal(|problem| problem.fixed = vec![Point::new(1.0, 1.0); 2]), SplitError::Solve(_)));
}

#[test]
fn the_tolerance_and_the_crossing_are_checked() {
    assert!(matches!(refusal(|problem| problem.tolerance = 1.0), SplitError::InvalidTolerance { .. }));
    assert!(matches!(refusal(|problem| problem.max_crossing = Some(f64::NAN)), SplitError::InvalidCrossing { .. }));
}

#[test]
fn a_huge_count_is_refused_without_listing_its_shares() {
    let problem = Problem::new(land([oblong(0.0, 0.0, 4.0, 4.0)]), usize::MAX);
    assert_eq!(split(&problem, &Options::default()), Err(SiteError::TooMany { count: usize::MAX }.into()));
}

#[test]
fn a_polygon_with_no_rings_is_no_landmass() {
    let domain = Domain::from_polygons([vec![], vec![oblong(0.0, 0.0, 4.0, 4.0)]]).unwrap();
    assert_eq!(refusal(|problem| problem.domain = domain), DomainError::FlatRing { polygon: 0, ring: 0 }.into());
}

#[test]
fn counts_are_checked() {
    let of = |points: &[(f64, f64)]| {
        refusal(|problem| {
            problem.balance = Balance::Points(points.iter().map(|&(x, weight)| (Point::new(x, 1.0), weight)).collect())
        })
    };
    assert_eq!(of(&[(1.0, 1.0), (2.0, -1.0)]), SplitError::InvalidCount { index: 1, value: -1.0 });
    assert_eq!(of(&[(1.0, 0.0), (9.0, 5.0)]), SplitError::NoLoad);
    assert_eq!(of(&[(1.0, 1.0), (2.0, 1.0), (2.0, 1.0)]), SplitError::TooFewPoints { parts: 3, points: 2 });
    let flat = MultiPolygon::from(Rect::new((0.0, 0.0), (1.0, 0.0)).to_polygon());
    assert_eq!(CensusDensity::new([(flat, 2.0)]).unwrap_err(), SplitError::FlatPolygon { index: 0 });
}
