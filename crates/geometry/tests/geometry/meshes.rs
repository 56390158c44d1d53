//! Polygons and meshes, against a brute-force validator with exact predicates.

use std::collections::{BTreeMap, BTreeSet};

use cvtopt_geometry::{Diagram, Domain, Mesh, Point, Vector};
use geo_types::{LineString, Polygon};
use proptest::prelude::*;

use crate::support::*;

type Segment = [Point; 2];

fn bits(point: Point) -> [u64; 2] {
    [point.x.to_bits(), point.y.to_bits()]
}

fn side([p, q]: Segment, r: Point) -> i32 {
    let [p, q, r] = [p, q, r].map(|Point { x, y }| robust::Coord { x, y });
    let turn = robust::orient2d(p, q, r);
    turn.partial_cmp(&0.0).unwrap() as i32
}

fn is_on([p, q]: Segment, r: Point) -> bool {
    cvtopt_geometry::Rect::around([p, q]).contains(r) && side([p, q], r) == 0
}

fn segments(ring: &LineString) -> impl Iterator<Item = Segment> {
    ring.lines().map(|line| [line.start.into(), line.end.into()])
}

fn area(ring: &LineString) -> f64 {
    let base = Point::from(ring[0]);
    segments(ring).map(|[p, q]| (p - base).cross(q - base) / 2.0).sum()
}

fn strictly_holds(ring: &LineString, point: Point) -> bool {
    let rising = |[p, q]: Segment| (q.y > point.y).cmp(&(p.y > point.y)) as i32;
    let passes = segments(ring).filter(|&segment| rising(segment) * side(segment, point) > 0);
    passes.count() % 2 == 1 && !segments(ring).any(|segment| is_on(segment, point))
}

/// Rings are simple and wind the right way, holes are in the shell, and they do not cut the interior apart.
fn check_polygon(polygon: &Polygon) -> f64 {
    let rings: Vec<_> = [polygon.exterior()].into_iter().chain(polygon.interiors()).collect();
    let mut groups = Vec::from_iter(0..rings.len());
    let mut ring_at = BTreeMap::new();
    for (k, ring) in rings.iter().enumerate() {
        assert!(ring.is_closed() && ring.0.len() > 3 && (area(ring) > 0.0) == (k == 0), "{ring:?}");
        assert!(k == 0 || segments(ring).any(|[p, _]| strictly_holds(rings[0], p)));
        for [p, _] in segments(ring) {
            if let Some(other) = ring_at.insert(bits(p), k) {
                let own = groups[k];
                let met = groups[other];
                assert_ne!(own, met, "rings close a loop at {p}");
                groups.iter_mut().filter(|group| **group == own).for_each(|group| *group = met);
            }
        }
    }
    rings.into_iter().map(area).sum()
}

/// Edges meet only at their ends, and each has a twin or lies on the boundary.
fn check_tiling<'a>(domain: &Domain, rings: impl Iterator<Item = &'a LineString>) {
    let edges: Vec<_> = rings.flat_map(segments).collect();
    let keys: BTreeSet<_> = edges.iter().map(|edge| edge.map(bits)).collect();
    assert_eq!(keys.len(), edges.len(), "an edge is used twice");
    let size = domain.bounds().size().length();
    for &[p, q] in &edges {
        for &[r, s] in &edges {
            assert!(r == p || r == q || !is_on([p, q], r), "{r} hangs");
            assert!(
                side([p, q], r) * side([p, q], s) >= 0 || side([r, s], p) * side([r, s], q) >= 0,
                "{p} {q} crosses"
            );
        }
        let near = |[a, b]: Segment| {
            let along = ((p - a) + (q - p) / 2.0).dot(b - a) / (b - a).length_squared();
            ((p - a) + (q - p) / 2.0 - (b - a) * along.clamp(0.0, 1.0)).length() < 1e-9 * size
        };
        assert!(keys.contains(&[q, p].map(bits)) || domain.segments().any(|k| near(domain.segment(k))), "a gap at {p}");
    }
    let vertices: BTreeSet<_> = keys.iter().map(|key| key[0]).collect();
    assert!(domain.segments().all(|k| vertices.contains(&bits(domain.segment(k)[0]))), "a domain vertex is lost");
}

fn check_polygons(diagram: &Diagram) {
    let cells: Vec<_> = diagram.polygons().collect();
    assert_eq!(cells.len(), diagram.cell_count());
    for (cell, shape) in diagram.cells().zip(&cells) {
        let found: f64 = shape.iter().map(check_polygon).sum();
        assert!((found - cell.area()).abs() < 1e-9 * diagram.domain().area(), "{cell:?}");
        let edges: BTreeSet<_> = shape.iter().flat_map(|p| segments(p.exterior())).map(|edge| edge.map(bits)).collect();
        assert!(edges.iter().all(|&[p, q]| !edges.contains(&[q, p])), "pieces of {cell:?} share an edge");
    }
    let rings = cells.iter().flatten().flat_map(|polygon| polygon.interiors().iter().chain([polygon.exterior()]));
    check_tiling(diagram.domain(), rings);
}

fn check_mesh(diagram: &Diagram) -> Mesh {
    let mesh = Mesh::new(diagram);
    let sites = Vec::from_iter(diagram.sites());
    let report = mesh.report();
    let total = diagram.domain().area();
    assert_eq!(mesh.vertices().iter().map(|&p| bits(p)).collect::<BTreeSet<_>>().len(), mesh.vertices().len());
    let mut polygons = Vec::new();
    let mut areas = vec![0.0; sites.len()];
    let mut owners = BTreeMap::new();
    for cell in mesh.cells() {
        let ring = cell.vertices();
        let site = sites[cell.site_index()];
        let polygon = Polygon::new(ring.iter().map(|&k| mesh.vertices()[k]).collect(), Vec::new());
        areas[cell.site_index()] += check_polygon(&polygon);
        assert!(strictly_holds(polygon.exterior(), cell.centre()));
        assert_eq!(cell.centre() == site, strictly_holds(polygon.exterior(), site));
        for (k, other) in cell.neighbours().enumerate() {
            owners.insert([ring[k], ring[(k + 1) % ring.len()]], (cell.index(), other));
        }
        polygons.push(polygon);
    }
    check_tiling(diagram.domain(), polygons.iter().map(Polygon::exterior));
    assert!(owners.iter().all(|(&[a, b], &(_, other))| other == owners.get(&[b, a]).map(|&(cell, _)| cell)));
    assert_eq!(mesh.boundary_edges().count(), owners.values().filter(|(_, other)| other.is_none()).count());
    assert!(mesh.boundary_edges().all(|edge| owners[&edge.vertices] == (edge.cell, None)));

    assert!((areas.iter().sum::<f64>() / total - 1.0).abs() < 1e-9);
    for (site, cell) in diagram.cells().enumerate() {
        assert!((report.site_areas[site] - areas[site]).abs() < 1e-12 * total);
        assert!(report.changed_sites.contains(&site) || (areas[site] - cell.area()).abs() < 1e-9 * total);
    }
    let with_cells = (0..sites.len()).filter(|site| !report.empty_sites.contains(site));
    assert!(with_cells.enumerate().all(|(k, site)| mesh.cell(k).unwrap().site_index() == site));
    mesh
}

fn check(domain: &Domain, sites: &[Point]) -> Mesh {
    let mut seen = BTreeSet::new();
    let sites: Vec<_> = sites.iter().copied().filter(|&site| seen.insert(bits(site + Vector::ZERO))).collect();
    let diagram = Diagram::new(domain, &sites).unwrap();
    check_polygons(&diagram);
    check_mesh(&diagram)
}

fn domain(polygons: &[&[&[[i32; 2]]]]) -> Domain {
    Domain::from_polygons(polygons.iter().map(|rings| rings.iter().map(|outline| ring(outline)))).unwrap()
}

#[test]
fn hard_cases_tile_their_boxes() {
    for case in serde_json::from_str::<Vec<serde_json::Value>>(include_str!("hard_cases.json")).unwrap() {
        let [x0, y0, x1, y1] = serde_json::from_value(case["bounds"].clone()).unwrap();
        let sites = points(&serde_json::from_value::<Vec<_>>(case["sites"].clone()).unwrap());
        let mesh = check(&Domain::rectangle(Point::new(x0, y0), Point::new(x1, y1)).unwrap(), &sites);
        assert!(mesh.report().changed_sites.is_empty() && mesh.report().empty_sites.is_empty(), "{}", case["name"]);
    }
}

#[test]
fn a_tilted_grid_gives_quadrilaterals() {
    let place = |x: f64, y: f64| Point::new(730_000.0 + 80.8 * x - 60.6 * y, 9_360_000.0 + 60.6 * x + 80.8 * y);
    let domain = Domain::from_polygons([[[place(0.0, 0.0), place(8.0, 0.0), place(8.0, 8.0), place(0.0, 8.0)]]]);
    let sites: Vec<_> = (0..64).map(|k| place(f64::from(k % 8) + 0.5, f64::from(k / 8) + 0.5)).collect();
    let mesh = check(&domain.unwrap(), &sites);
    assert_eq!((mesh.vertices().len(), mesh.boundary_edges().count()), (81, 32));
    assert!(mesh.cells().all(|cell| cell.vertices().len() == 4));
}

#[test]
fn a_stray_piece_joins_the_neighbour_with_the_longest_edge() {
    // The first site has the left arm of a U and the tip of the right one, which lies above the other two.
    let u = domain(&[&[&[[0, 0], [10, 0], [10, 10], [6, 10], [6, 2], [4, 2], [4, 20], [0, 20]]]]);
    let sites = ring(&[[3, 12], [7, 5], [11, 6]]);
    let diagram = Diagram::new(&u, &sites).unwrap();
    let stray = area(diagram.polygons().next().unwrap().0[1].exterior());
    let mesh = check(&u, &sites);
    let report = mesh.report();
    assert_eq!((mesh.cells().len(), report.pieces_joined, report.islands), (3, 1, 0));
    assert_eq!(report.changed_sites, [0, 1]);
    assert!((report.site_areas[1] - diagram.cell_of_site(1).unwrap().area() - stray).abs() < 1e-12);
}

#[test]
fn an_island_shared_by_two_sites_becomes_one_cell() {
    let land = domain(&[&[&[[0, 0], [8, 0], [8, 4], [0, 4]]], &[&[[3, 5], [7, 5], [7, 6], [3, 6]]]]);
    let mesh = check(&land, &ring(&[[2, 2], [6, 2]]));
    let report = mesh.report();
    assert_eq!((report.pieces_joined, report.islands, report.centres_moved), (1, 1, 1));
    assert_eq!(report.site_areas, [16.0, 20.0]);
    assert_eq!(mesh.cell(2).unwrap().centre(), Point::new(5.0, 5.5));
}

#[test]
fn a_changed_cell_has_the_edge_ratio_of_its_sides() {
    // The islet is a square, so the least ratio is that of the main piece, which the islet does not alter.
    let coast: &[[i32; 2]] = &[[0, 0], [40, 0], [40, 20], [24, 20], [23, 21], [22, 20], [0, 20]];
    let sites = ring(&[[10, 10], [31, 14]]);
    let alone = Diagram::new(&domain(&[&[coast]]), &sites).unwrap().cell_of_site(1).unwrap().edge_ratio().unwrap();
    let mesh = check(&domain(&[&[coast], &[&[[42, 0], [43, 0], [43, 1], [42, 1]]]]), &sites);
    assert!(alone < 0.9 && (mesh.report().changed_edge_ratio.unwrap() - alone).abs() < 1e-14);
}

#[test]
fn a_cell_is_split_around_its_hole() {
    let frame = domain(&[&[&[[0, 0], [9, 0], [9, 9], [0, 9]], &[[3, 3], [6, 3], [6, 6], [3, 6]]]]);
    for site in [[1, 7], [7, 1]] {
        let mesh = check(&frame, &ring(&[site]));
        assert_eq!((mesh.cells().len(), mesh.vertices().len(), mesh.report().cells_split), (2, 8, 1));
        assert_eq!(mesh.cell(0).unwrap().centre(), ring(&[site])[0]);
        assert_eq!(mesh.report().repeated_neighbours, [[0, 1]]);
    }
}

#[test]
fn a_hole_is_parted_from_its_shell_only_where_cells_meet_at_a_pinch() {
    let pinched = domain(&[&[&[[0, 0], [12, 0], [12, 12], [0, 12]], &[[6, 0], [5, 3], [3, 2]]]]);
    for (sites, touches) in [([[4, 6], [8, 6]], false), ([[5, 6], [9, 6]], true)] {
        let diagram = Diagram::new(&pinched, &ring(&sites)).unwrap();
        check_polygons(&diagram);
        let cell = diagram.polygons().next().unwrap();
        let pinch = Point::new(6.0, 0.0).into();
        assert!(cell.0[0].exterior().0.contains(&pinch));
        assert_eq!(cell.0[0].interiors()[0].0.contains(&pinch), touches);
    }
}

#[test]
fn many_faces_and_empty_sites_are_reported() {
    for (count, expected) in [(30, vec![]), (31, vec![0])] {
        let parabola = Domain::from_polygons([[(0..count).map(|k| Point::from([k, k * k].map(f64::from)))]]).unwrap();
        let mesh = check(&parabola, &ring(&[[0, -9000], [10, 200]]));
        assert_eq!((&mesh.report().many_faced_cells, &mesh.report().empty_sites), (&expected, &vec![0]));
    }
}

/// A chequerboard's squares touch at their corners, as holes or as islands.
fn chequers(random: &mut Random, as_holes: bool) -> Domain {
    let square = |x: i32, y: i32, side: i32| ring(&[[x, y], [x + side, y], [x + side, y + side], [x, y + side]]);
    let black = (0..25).step_by(2).map(|k| square(1 + 2 * (k % 5), 1 + 2 * (k / 5), 2));
    let squares: Vec<_> = black.enumerate().filter(|(k, _)| *k == 0 || random.between(0.0, 1.0) < 0.7).collect();
    let squares = squares.into_iter().map(|(_, square)| square);
    if as_holes {
        Domain::from_polygons([[square(0, 0, 12)].into_iter().chain(squares)]).unwrap()
    } else {
        Domain::from_polygons(squares.map(|square| [square])).unwrap()
    }
}

proptest! {
    #![proptest_config(seeded(200))]

    #[test]
    fn random_sites_tile_the_domain(seed: u64, count in 1..40usize) {
        check(&archipelago(), &Random::new(seed).sites(count));
    }

    #[test]
    fn tied_sites_tile_the_domain(seed: u64, count in 1..40usize, as_holes: bool) {
        let mut random = Random::new(seed);
        let sites = random.lattice_sites(count);
        for domain in [square(), archipelago(), chequers(&mut random, as_holes)] {
            check(&domain, &sites);
        }
    }

    #[test]
    fn nearly_tied_sites_tile_the_domain(seed: u64, count in 1..30usize, twins in 0..3usize, power in -30..=30, far: bool) {
        let scale = 2f64.powi(power);
        let origin = if far { Point::new(7300.0 * scale, 93_600.0 * scale) } else { Point::new(scale, 2.0 * scale) };
        let place = |p: Point| origin + Vector::new(p.x, p.y) * scale;
        let mut random = Random::new(seed);
        let sites = random.lattice_sites(count).into_iter().flat_map(|site| vec![place(site); 1 + twins]);
        let mut nudge = |value: f64| value * (1.0 + random.between(-2.0, 2.0) * f64::EPSILON);
        check(&archipelago_with(place), &sites.map(|p| Point::new(nudge(p.x), nudge(p.y))).collect::<Vec<_>>());
    }

    #[test]
    fn the_result_does_not_depend_on_earlier_sites(seed: u64, count in 1..60usize) {
        let mut random = Random::new(seed);
        let sites = random.lattice_sites(count);
        let mut moved = Diagram::new(&archipelago(), &random.sites(count)).unwrap();
        moved.move_sites(&sites).unwrap();
        let fresh = Diagram::new(&archipelago(), &sites).unwrap();
        prop_assert!(moved.polygons().eq(fresh.polygons()));
        prop_assert_eq!(Mesh::new(&moved), Mesh::new(&fresh));
    }
}
