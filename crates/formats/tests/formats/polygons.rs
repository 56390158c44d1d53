use cvtopt_formats::{
    Crs, Region, Warning,
    geo_types::{Coord, LineString, MultiPolygon, Polygon},
    simplify,
};
use proptest::{collection::vec, prelude::*};

use crate::{area, assert_refused, assert_valid, rings, seeded, shape, vertices};

#[test]
fn valid_polygons_pass_through_even_where_rings_touch() {
    let text = "MULTIPOLYGON (((0 0, 0 4, 0 4, 2 4, 4 4, 4 0, 0 0), (0 2, 1 1, 1 3, 0 2)), ((4 2, 5.1 1, 5.1 3, 4 2)))";
    let region = Region::parse(text).unwrap();
    assert!(region.warnings.is_empty());
    assert_eq!(
        region.polygons.0[0].exterior().0[..4],
        [(0.0, 0.0), (0.0, 4.0), (0.0, 4.0), (2.0, 4.0)].map(Coord::from)
    );
}

/// The areas are those of Shapely's `make_valid(method="structure")` and `union_all`.
#[test]
fn repairs_and_unions_have_the_right_area() {
    for (text, wanted, parts, warnings) in [
        ("POLYGON ((0 0, 2 2, 2 0, 0 2))", 2.0, 2, 1),
        ("POLYGON ((0 0, 2 0, 3 0, 2 0, 2 2, 0 2))", 4.0, 1, 1),
        ("POLYGON ((0 0, 4 0, 4 4, 0 4, 0 0, 1 2, 2 1))", 14.5, 1, 1),
        ("POLYGON ((0 0, 4 0, 4 4, 0 4), (0 2, 2 1, 4 2, 2 3))", 12.0, 2, 1),
        ("POLYGON ((0 0, 2 0, 2 2, 0 2), (1 1, 3 1, 3 3, 1 3))", 3.0, 1, 2),
        ("POLYGON ((0 0, 2 0, 2 2, 0 2), (5 5, 6 5, 6 6, 5 6))", 5.0, 2, 1),
        ("POLYGON ((0 0, 1 0, 1 1, 0 1)) POLYGON ((1 0, 1 1, 2 1, 2 0))", 2.0, 1, 0),
        ("POLYGON ((0 0, 2 0, 2 2, 0 2)) POLYGON ((1 1, 3 1, 3 3, 1 3))", 7.0, 1, 0),
        ("POLYGON ((0 0, 4 0, 4 4, 0 4)) POLYGON ((1 1, 2 1, 2 2, 1 2))", 16.0, 1, 0),
    ] {
        let region = Region::parse(text).unwrap();
        assert_valid(&region.polygons);
        assert_eq!(
            (area(&region.polygons), region.polygons.0.len(), region.warnings.len()),
            (wanted, parts, warnings),
            "{text}"
        );
    }
}

#[test]
fn a_repair_gives_its_place_and_keeps_the_vertices() {
    let region = Region::parse("POLYGON ((0.1 0.001, 2000.1 2.001, 2000.1 0.001, 0.1 2.001))").unwrap();
    let [Warning::Repaired { at, .. }] = region.warnings[..] else { panic!("{:?}", region.warnings) };
    assert!((at.x - 1000.1).abs() < 1e-9 && (at.y - 1.001).abs() < 1e-9);
    for vertex in [(0.1, 0.001), (2000.1, 2.001), (2000.1, 0.001), (0.1, 2.001)] {
        assert!(vertices(&region.polygons).contains(&vertex.into()));
    }
}

#[test]
fn a_border_that_differs_by_rounding_leaves_no_crack() {
    for y in [0.1f64.next_down(), 0.1, 0.1f64.next_up()] {
        let united = shape(&format!("POLYGON ((0 0, 4 0, 4 1, 3 1)) POLYGON ((0 0, 0.3 {y}, 3 1, 4 1, 0 2))"));
        assert_eq!(rings(&united).count(), 1);
    }
}

#[test]
fn scattered_points_are_not_repaired_into_a_domain() {
    let rows = (0..5000u64).map(|i| format!("{},{}\n", i * i % 7919, i * i * i % 7907));
    assert_refused(Region::parse(&String::from_iter(rows)), "are its vertices in order?");
}

fn winding(ring: &LineString, p: Coord) -> i32 {
    let crossing =
        |a: Coord, b: Coord| a.y <= p.y && p.y < b.y && (b.x - a.x) * (p.y - a.y) > (b.y - a.y) * (p.x - a.x);
    ring.lines().map(|edge| i32::from(crossing(edge.start, edge.end)) - i32::from(crossing(edge.end, edge.start))).sum()
}

fn distance(p: Coord, shape: &MultiPolygon) -> f64 {
    let to_edge = rings(shape).flat_map(LineString::lines).map(|edge| {
        let d = edge.delta();
        let q = p - edge.start;
        let gap = q - d * ((q.x * d.x + q.y * d.y) / (d.x * d.x + d.y * d.y)).clamp(0.0, 1.0);
        gap.x.hypot(gap.y)
    });
    to_edge.fold(f64::INFINITY, f64::min)
}

/// Rings on a small grid, where edges often overlap and meet, under a map that may add rounding.
fn tangles() -> impl Strategy<Value = (Vec<Polygon>, [f64; 3])> {
    let maps = prop::sample::select(vec![[1.0, 0.0, 0.0], [0.06, 0.08, 0.0], [30.1, 0.0, 8_375_378.6]]);
    (vec(vec((0..7u8, 0..7u8), 3..8), 1..4), maps).prop_map(|(rings, map)| {
        let ring = |ring: Vec<(u8, u8)>| ring.into_iter().map(|(x, y)| place(x.into(), y.into(), map)).collect();
        (rings.into_iter().map(|points| Polygon::new(ring(points), vec![])).collect(), map)
    })
}

fn place(x: f64, y: f64, [cos, sin, offset]: [f64; 3]) -> Coord {
    Coord { x: cos * x - sin * y + offset, y: sin * x + cos * y + offset }
}

proptest! {
    #![proptest_config(seeded(1000))]

    #[test]
    fn a_union_covers_what_some_ring_winds_around((parts, map) in tangles()) {
        let united = match Region::from_polygons(MultiPolygon(parts.clone()), Crs::default()) {
            Ok(region) => region.polygons,
            Err(error) => {
                prop_assert!(error.to_string().contains("no area"), "{}", error);
                MultiPolygon(vec![])
            }
        };
        for (i, j) in (0..12).flat_map(|i| (0..12).map(move |j| (f64::from(i), f64::from(j)))) {
            let p = place(0.5 * i + 0.2137, 0.5 * j + 0.1291, map);
            let covers = rings(&united).filter(|ring| winding(ring, p) != 0).count() % 2 == 1;
            prop_assert_eq!(covers, parts.iter().any(|part| winding(part.exterior(), p) != 0));
        }
    }

    #[test]
    fn simplifying_stays_valid_and_near((parts, map) in tangles(), reach in 0.0..4.0) {
        let Ok(Region { polygons, .. }) = Region::from_polygons(MultiPolygon(parts), Crs::default()) else { return Ok(()) };
        let reach = reach * map[0];
        let thinned = simplify(&polygons, reach).unwrap();
        assert_valid(&thinned);
        prop_assert_eq!(rings(&thinned).count(), rings(&polygons).count());
        prop_assert!(vertices(&polygons).into_iter().all(|p| distance(p, &thinned) <= reach + 1e-8));
    }
}

#[test]
fn simplifying_does_not_strand_a_hole() {
    let bay = "POLYGON ((0 0, 5 -1, 10 0, 10 5, 10 10, 0 10)";
    assert_eq!(area(&simplify(&shape(&format!("{bay})")), 2.0).unwrap()), 100.0);
    let with_hole = simplify(&shape(&format!("{bay}, (4 -0.5, 6 -0.5, 5 -0.25))")), 2.0).unwrap();
    assert_eq!((area(&with_hole), with_hole.0[0].exterior().0.len()), (104.75, 6));
    assert_refused(simplify(&with_hole, -1.0), "at least 0");
}
