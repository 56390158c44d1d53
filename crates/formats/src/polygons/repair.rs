//! Repair and union. The overlay runs on an integer grid about as fine as the input's own
//! rounding; its vertices are then mapped back to the ones they came from, and the result checked.

use std::collections::{HashMap, HashSet};

use geo_types::{Coord, LineString, Polygon};
use i_overlay::{
    core::{
        fill_rule::FillRule,
        overlay::{IntOverlayOptions, Overlay, ShapeType},
        overlay_rule::OverlayRule,
    },
    i_float::int::point::IntPoint,
};
use rstar::{AABB, RTree};

use super::{
    by_position, contacts::Outline, corners, cross, distance_to_segment, dot, from_rings, length, oriented_rings,
    rings, signed_area, validity::validate, vertices,
};
use crate::{error::Fault, limits, memory};

/// A vertex this many grid steps from an edge is taken to be on it.
const SNAP_STEPS: f64 = 4.0;
/// The grid's step in each attempt, in units in the last place. Moving vertices back off the grid can make edges that
/// all but touch cross, and a coarser grid merges those.
const COARSENESS: [f64; 5] = [1.0, 16.0, 256.0, 4096.0, 65536.0];
/// Smaller coordinates count as this large, so that the grid's step is a normal number.
const LEAST_MAGNITUDE: f64 = 1e-200;

type Contour = Vec<IntPoint<i64>>;

pub(crate) struct Union {
    /// Valid as a whole.
    pub(crate) polygons: Vec<Polygon>,
    pub(crate) repairs: Vec<Repair>,
}

/// A point where a polygon was invalid on its own.
pub(crate) struct Repair {
    /// Its index.
    pub(crate) polygon: usize,
    pub(crate) at: Coord,
}

/// Repairs by the "structure" rule: a ring encloses what it winds around, a hole is cut from its
/// shell, and a hole that misses its shell is a part of its own.
pub(crate) fn union(polygons: Vec<Polygon>) -> Result<Union, Fault> {
    let count = vertices(&polygons).count();
    memory::require(&[(count, memory::CHECKED_VERTEX)])?;
    let Err(mut fault) = validate(&polygons) else {
        return Ok(Union { polygons, repairs: Vec::new() });
    };
    memory::require(&[(count, memory::REPAIRED_VERTEX)])?;
    let faults: Vec<_> = polygons.chunks(1).map(|one| validate(one).err()).collect();
    let repairs = repairs(&polygons, &faults)?;

    let magnitude = vertices(&polygons).fold(LEAST_MAGNITUDE, |most: f64, p| most.max(p.x.abs()).max(p.y.abs()));
    let ulp = magnitude.next_up() - magnitude;
    for coarseness in COARSENESS {
        let step = ulp * coarseness;
        let grid = Grid::new(&polygons, step);
        let noded = node(&polygons, SNAP_STEPS * step);
        let mut contours = Vec::new();
        for (polygon, fault) in noded.iter().zip(&faults) {
            match fault {
                None => contours.extend(oriented_rings(polygon).map(|ring| grid.snap_ring(ring))),
                Some(_) => contours.extend(structure(polygon, &grid)),
            }
        }
        let united = overlay(&contours, &[], OverlayRule::Subject);
        let polygons: Vec<_> = united.iter().filter_map(|shape| grid.restore(shape)).collect();
        match validate(&polygons) {
            Ok(_) => return Ok(Union { polygons, repairs }),
            Err(at) => fault = at,
        }
    }
    Err(Fault::new(format!("the polygons cannot be repaired near ({}, {})", fault.x, fault.y)))
}

/// `faults` has the first fault of each polygon that has one.
fn repairs(polygons: &[Polygon], faults: &[Option<Coord>]) -> Result<Vec<Repair>, Fault> {
    let mut repairs = Vec::new();
    for (index, (polygon, fault)) in polygons.iter().zip(faults).enumerate() {
        let Some(first) = fault.filter(|_| !polygon.exterior().0.is_empty()) else { continue };
        let places = Outline::new(rings(polygon).map(corners).collect()).faults().ok_or_else(|| {
            Fault::new(format!(
                "a polygon crosses itself more than the limit of {} times, as at ({}, {}): are its vertices in order?",
                limits::SELF_INTERSECTIONS,
                first.x,
                first.y
            ))
        })?;
        let places = if places.is_empty() { vec![first] } else { places };
        repairs.extend(places.into_iter().map(|at| Repair { polygon: index, at }));
    }
    Ok(repairs)
}

/// Splits each edge at the vertices that lie on it but for rounding. Otherwise neighbours that
/// share a border, but not all its vertices, would keep a crack between them.
fn node(polygons: &[Polygon], reach: f64) -> Vec<Polygon> {
    let tree: RTree<[f64; 2]> = RTree::bulk_load(vertices(polygons).map(Into::into).collect());
    let split = |ring: &LineString| {
        let mut noded = Vec::with_capacity(ring.0.len());
        for edge in ring.lines() {
            let a = edge.start;
            let b = edge.end;
            noded.push(a);
            let start = noded.len();
            let near = tree.locate_with_selection_function(Near { a, b, reach }).map(|&p| Coord::from(p));
            noded.extend(near.filter(|&p| length(p - a) > reach && length(p - b) > reach));
            let along = |p: Coord| dot(p - a, b - a);
            noded[start..].sort_by(|&p, &q| along(p).total_cmp(&along(q)).then(by_position(p, q)));
        }
        noded
    };
    polygons.iter().map(|polygon| from_rings(rings(polygon).map(split))).collect()
}

/// Selects the points within `reach` of a segment, without visiting all of its bounding box.
struct Near {
    a: Coord,
    b: Coord,
    reach: f64,
}

impl rstar::SelectionFunction<[f64; 2]> for Near {
    fn should_unpack_parent(&self, envelope: &AABB<[f64; 2]>) -> bool {
        let low = Coord::from(envelope.lower());
        let high = Coord::from(envelope.upper());
        let edge = self.b - self.a;
        // Twice the reach, so that rounding loses no point.
        let half = (high - low) / 2.0 + Coord { x: 2.0, y: 2.0 } * self.reach;
        // A segment misses a box only if an axis or its own line separates them.
        let offset = (low + high) / 2.0 - (self.a + edge / 2.0);
        offset.x.abs() <= half.x + edge.x.abs() / 2.0
            && offset.y.abs() <= half.y + edge.y.abs() / 2.0
            && cross(edge, offset).abs() <= edge.x.abs() * half.y + edge.y.abs() * half.x
    }

    fn should_unpack_leaf(&self, point: &[f64; 2]) -> bool {
        distance_to_segment((*point).into(), self.a, self.b) <= self.reach
    }
}

/// The contours of an invalid polygon, each with the interior on its left.
fn structure(polygon: &Polygon, grid: &Grid) -> Vec<Contour> {
    let enclosed =
        |ring: &LineString| overlay(&[grid.snap_ring(ring.0.iter().copied())], &[], OverlayRule::Subject).concat();
    let shell = enclosed(polygon.exterior());
    if shell.is_empty() || polygon.interiors().is_empty() {
        return shell;
    }
    let holes: Vec<_> = polygon.interiors().iter().map(enclosed).collect();
    let outside = overlay(&shell, &holes.concat(), OverlayRule::InverseDifference).concat();
    let outside: HashSet<_> = outside.iter().flatten().map(|p| (p.x, p.y)).collect();
    let to_rings = |contours: &[Contour]| {
        Vec::from_iter(contours.iter().map(|ring| ring.iter().map(|p| grid.unsnap(p)).collect()))
    };
    let outline = Outline::new(to_rings(&shell));
    let mut apart = Vec::new();
    let mut cutting = Vec::new();
    for hole in holes {
        // Only a hole that lies outside the shell, or around it, costs an overlay of its own.
        let is_apart = hole.iter().flatten().any(|p| outside.contains(&(p.x, p.y)))
            && !outline.meets(&to_rings(&hole))
            && overlay(&shell, &hole, OverlayRule::Intersect).is_empty();
        if is_apart {
            apart.push(hole);
        } else {
            cutting.push(hole);
        }
    }
    let cut = overlay(&shell, &cutting.concat(), OverlayRule::Difference);
    cut.into_iter().chain(apart).flatten().collect()
}

fn overlay(subject: &[Contour], clip: &[Contour], rule: OverlayRule) -> Vec<Vec<Contour>> {
    let mut overlay = Overlay::new(subject.iter().chain(clip).map(Vec::len).sum());
    overlay.options = IntOverlayOptions { ogc: true, ..IntOverlayOptions::keep_all_points() };
    overlay.add_source(subject, ShapeType::Subject);
    overlay.add_source(clip, ShapeType::Clip);
    overlay.overlay(rule, FillRule::NonZero)
}

struct Grid {
    /// A power of two, so that every grid point is a pair of `f64`s.
    step: f64,
    /// The first input vertex at each grid point.
    originals: HashMap<(i64, i64), Coord>,
}

impl Grid {
    fn new(polygons: &[Polygon], step: f64) -> Self {
        let mut grid = Self { step, originals: HashMap::new() };
        for vertex in vertices(polygons) {
            let point = grid.snap(vertex);
            grid.originals.entry((point.x, point.y)).or_insert(vertex);
        }
        grid
    }

    fn snap(&self, p: Coord) -> IntPoint<i64> {
        IntPoint::new((p.x / self.step).round() as i64, (p.y / self.step).round() as i64)
    }

    fn unsnap(&self, p: &IntPoint<i64>) -> Coord {
        Coord { x: p.x as f64, y: p.y as f64 } * self.step
    }

    fn snap_ring(&self, ring: impl Iterator<Item = Coord>) -> Contour {
        ring.map(|p| self.snap(p)).collect()
    }

    /// Leaves out rings no wider than the snapping distance, which are artefacts of rounding.
    fn restore(&self, shape: &[Contour]) -> Option<Polygon> {
        let vertex = |p: &IntPoint<i64>| self.originals.get(&(p.x, p.y)).copied().unwrap_or(self.unsnap(p));
        let mut rings = shape.iter().map(|contour| {
            let ring: LineString = contour.iter().chain(contour.first()).map(vertex).collect();
            let perimeter: f64 = ring.lines().map(|edge| length(edge.delta())).sum();
            (signed_area(&ring.0).abs() > SNAP_STEPS * self.step * perimeter / 2.0).then_some(ring)
        });
        let shell = rings.next().flatten()?;
        Some(Polygon::new(shell, rings.flatten().collect()))
    }
}
