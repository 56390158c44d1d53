//! Regions, and an audit of what a partition promises.

use std::collections::{BTreeMap, HashSet};

use cvtopt_split::geometry::{Domain, Point};
use cvtopt_split::{Options, Partition, Problem, split};
use geo_types::{Line, MultiPolygon, Polygon};
use rand_chacha::ChaCha8Rng;
use rand_chacha::rand_core::{Rng, SeedableRng};

pub(crate) type Ring = Vec<Point>;

pub(crate) fn ring(corners: &[[f64; 2]]) -> Ring {
    corners.iter().copied().map(Point::from).collect()
}

pub(crate) fn oblong(x: f64, y: f64, width: f64, height: f64) -> Ring {
    ring(&[[x, y], [x + width, y], [x + width, y + height], [x, y + height]])
}

/// An island whose radius swings by `swing` of itself, `lobes` times around.
pub(crate) fn island([x, y]: [f64; 2], radius: f64, lobes: u32, swing: f64) -> Ring {
    let corner = |step: u32| {
        let angle = std::f64::consts::TAU * f64::from(step) / 120.0;
        let reach = radius * (1.0 + swing * (f64::from(lobes) * angle + x).sin());
        Point::new(x + reach * angle.cos(), y + reach * angle.sin())
    };
    (0..120).map(corner).collect()
}

/// A spine with eight fjords, each narrower than a part.
pub(crate) fn comb() -> Ring {
    let mut corners = vec![[0.0, 0.0], [18.0, 0.0], [18.0, 8.0]];
    for x in (1..9).rev().map(|fjord| 2.0 * f64::from(fjord)) {
        corners.extend([[x + 0.15, 8.0], [x + 1.0, 2.5], [x - 0.15, 8.0]]);
    }
    corners.push([0.0, 8.0]);
    ring(&corners)
}

pub(crate) fn land(rings: impl IntoIterator<Item = Ring>) -> Domain {
    Domain::from_polygons(rings.into_iter().map(|ring| [ring])).unwrap()
}

pub(crate) fn run(problem: &Problem) -> Partition {
    let partition = split(problem, &Options::default()).unwrap();
    assert!(partition.summary.converged(), "{:?}", partition.summary);
    partition
}

fn lines(piece: &Polygon) -> impl Iterator<Item = Line> {
    std::iter::once(piece.exterior()).chain(piece.interiors()).flat_map(|ring| ring.lines())
}

/// The integral of a quadratic, by the rule of the midpoints of a fan's sides.
pub(crate) fn integral(pieces: &MultiPolygon, quadratic: impl Fn(f64, f64) -> f64) -> f64 {
    let triangles =
        pieces.iter().flat_map(|piece| lines(piece).map(|line| [piece.exterior().0[0], line.start, line.end]));
    let over = |[a, b, c]: [geo_types::Coord; 3]| {
        let values = [a + b, b + c, c + a].map(|twice| quadratic(twice.x / 2.0, twice.y / 2.0));
        ((b - a).x * (c - a).y - (b - a).y * (c - a).x) * values.iter().sum::<f64>() / 6.0
    };
    triangles.map(over).sum()
}

pub(crate) fn area(pieces: &MultiPolygon) -> f64 {
    integral(pieces, |_, _| 1.0)
}

pub(crate) fn contains(piece: &Polygon, Point { x, y }: Point) -> bool {
    let crosses = |line: &Line| {
        (line.start.y <= y) != (line.end.y <= y) && x < line.start.x + (y - line.start.y) * line.dx() / line.dy()
    };
    lines(piece).filter(crosses).count() % 2 == 1
}

/// The length of the edges that are not another's reversed, bit for bit.
fn coast<'a>(pieces: impl Iterator<Item = &'a Polygon> + Clone) -> f64 {
    let key = |ends: [geo_types::Coord; 2]| ends.map(|end| [end.x.to_bits(), end.y.to_bits()]);
    let all: HashSet<_> = pieces.clone().flat_map(lines).map(|line| key([line.start, line.end])).collect();
    let lone = pieces.flat_map(lines).filter(|line| !all.contains(&key([line.end, line.start])));
    lone.map(|line| line.dx().hypot(line.dy())).sum()
}

/// Asserts that the parts tile the domain with matching vertices, that no crossing of water is spare, and that the
/// summary counts the broken parts and the crossings rightly.
#[track_caller]
pub(crate) fn audit(problem: &Problem, partition: &Partition) {
    let (lands, parts) = (MultiPolygon::from(&problem.domain), &partition.parts);
    let total: f64 = parts.iter().map(|part| area(&part.polygons)).sum();
    assert!((total / area(&lands) - 1.0).abs() < 1e-11, "the parts cover {total}");
    let lone = coast(parts.iter().flat_map(|part| &part.polygons));
    assert!((lone / coast(lands.0.iter()) - 1.0).abs() < 1e-9, "neighbours do not share their vertices");

    let mut links = BTreeMap::new();
    for (index, piece) in
        parts.iter().enumerate().flat_map(|(index, part)| part.polygons.iter().map(move |piece| (index, piece)))
    {
        let edge = lines(piece).max_by(|a, b| a.dx().hypot(a.dy()).total_cmp(&b.dx().hypot(b.dy()))).unwrap();
        let inside = Point::new(
            edge.start.x + 0.5 * edge.dx() - 1e-7 * edge.dy(),
            edge.start.y + 0.5 * edge.dy() + 1e-7 * edge.dx(),
        );
        *links.entry([index, lands.iter().position(|land| contains(land, inside)).unwrap()]).or_insert(0) += 1;
    }
    let mut groups: Vec<_> = (0..parts.len() + lands.0.len()).collect();
    for &[part, landmass] in links.keys() {
        let (kept, merged) = (groups[part], groups[parts.len() + landmass]);
        assert_ne!(kept, merged, "part {part} need not be on landmass {landmass}");
        groups.iter_mut().filter(|group| **group == merged).for_each(|group| *group = kept);
    }
    let counts = |part: usize| links.range([part, 0]..[part + 1, 0]).map(|link| *link.1).collect::<Vec<i32>>();
    let broken = (0..parts.len()).filter(|&part| counts(part).iter().any(|&pieces| pieces > 1)).count();
    let across = (0..parts.len()).filter(|&part| counts(part).len() > 1).count();
    assert_eq!((broken, across), (partition.summary.parts_broken, partition.summary.parts_across_water));
    for part in &parts[problem.fixed.len()..] {
        assert!(part.polygons.iter().any(|piece| contains(piece, part.site)), "{} is outside its part", part.site);
    }
}

/// Asserts that each part's load is in proportion to its share.
#[track_caller]
pub(crate) fn assert_shares(
    problem: &Problem,
    partition: &Partition,
    tolerance: f64,
    load: impl Fn(&MultiPolygon) -> f64,
) {
    let loads: Vec<_> = partition.parts.iter().map(|part| load(&part.polygons)).collect();
    let unit = loads.iter().sum::<f64>() / problem.shares.iter().sum::<f64>();
    assert_eq!(loads.len(), problem.shares.len());
    for (index, (load, share)) in loads.iter().zip(&problem.shares).enumerate() {
        assert!((load / (share * unit) - 1.0).abs() <= tolerance, "part {index} has {load}, not {}", share * unit);
    }
}

/// A partition of the area that has passed the audit, with exact shares.
#[track_caller]
pub(crate) fn exact(problem: &Problem) -> Partition {
    let partition = run(problem);
    audit(problem, &partition);
    assert_shares(problem, &partition, 1e-9, area);
    partition
}

/// Seeded numbers from 0 to 1.
pub(crate) fn uniform(seed: u64) -> impl FnMut() -> f64 {
    let mut random = ChaCha8Rng::seed_from_u64(seed);
    move || f64::from(random.next_u32()) / f64::from(u32::MAX)
}

/// Polsby and Popper's measure of each part, from the least.
pub(crate) fn compactness(partition: &Partition) -> Vec<f64> {
    let of = |pieces: &MultiPolygon| 4.0 * std::f64::consts::PI * area(pieces) / coast(pieces.0.iter()).powi(2);
    let mut scores = Vec::from_iter(partition.parts.iter().map(|part| of(&part.polygons)));
    scores.sort_by(f64::total_cmp);
    scores
}

/// The weight of the points in each part.
pub(crate) fn totals(partition: &Partition, points: &[(Point, f64)]) -> Vec<f64> {
    let total = |pieces: &MultiPolygon| {
        points.iter().filter(|point| pieces.iter().any(|piece| contains(piece, point.0))).map(|point| point.1).sum()
    };
    partition.parts.iter().map(|part| total(&part.polygons)).collect()
}
