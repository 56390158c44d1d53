//! Cells from the plane back to the domain's coordinates.
//!
//! An edge is straight in the plane, but a reader will join its vertices by lines that are straight
//! in those, or by geodesics. So edges are halved until all three nearly coincide. Every decision
//! depends on the edge alone, so the cells on its two sides get the same vertices.

use std::collections::HashSet;

use geo_types::{Coord, LineString, MultiPolygon, Polygon};

use super::{Fidelity, LEAST_TOLERANCE, MOST_HALVINGS, Projection, Vertex, azimuthal::RADIUS};
use crate::{
    antimeridian::is_pole,
    polygons::{self, distance_to_segment, from_rings, in_order, is_valid, key, length, oriented_rings},
    space::norm,
};

/// How far an edge of the domain may stray, over its cell's area per unit of perimeter. No other cell
/// has the edge, so this one may choose; in all but small cells it is then written as it came.
const BOUNDARY_TOLERANCE: f64 = 3e-5;
/// How far an edge may stray, over its length, in a cell that came out invalid.
const FINE_TOLERANCE: f64 = 1e-9;

pub(super) type EdgeKey = [[u64; 2]; 2];

impl Projection {
    /// Takes the cells of one tessellation back to longitude and latitude.
    ///
    /// Edges gain vertices so that areas on the ground are kept, and neighbours gain the same ones.
    /// The domain's vertices get exactly the coordinates they came with. If the domain was cut at
    /// the antimeridian, so are the cells.
    pub fn restore_cells(&self, cells: &[MultiPolygon]) -> Vec<MultiPolygon> {
        let mut fine = HashSet::new();
        let mut restored: Vec<_> = cells.iter().map(|cell| self.restore_cell(cell, &fine)).collect();
        // A vertex that all but touches an edge can end up across it.
        for (cell, _) in cells.iter().zip(&restored).filter(|(_, result)| !is_valid(&result.0)) {
            fine.extend(edge_keys(cell));
        }
        if !fine.is_empty() {
            for (cell, result) in cells.iter().zip(&mut restored) {
                if edge_keys(cell).any(|edge| fine.contains(&edge)) {
                    *result = self.restore_cell(cell, &fine);
                    if let Ok(union) = polygons::union(result.0.clone()) {
                        result.0 = union.polygons;
                    }
                }
            }
        }
        restored
    }

    fn restore_cell(&self, cell: &MultiPolygon, fine: &HashSet<EdgeKey>) -> MultiPolygon {
        cell.iter().flat_map(|part| self.restore_polygon(part, fine)).collect()
    }

    fn restore_polygon(&self, polygon: &Polygon, fine: &HashSet<EdgeKey>) -> Vec<Polygon> {
        let edges = polygons::rings(polygon).flat_map(LineString::lines);
        let leeway = BOUNDARY_TOLERANCE * polygons::area(polygon) / edges.map(|edge| length(edge.delta())).sum::<f64>();
        let tolerance = |start: Coord, end: Coord| {
            let edge = edge_key(start, end);
            let chord = length(end - start);
            if fine.contains(&edge) {
                FINE_TOLERANCE * chord
            } else if self.boundary.contains(&edge) {
                leeway.max(Fidelity::Areas.edge_tolerance() * chord)
            } else {
                self.fidelity.edge_tolerance() * chord
            }
        };
        let rings = oriented_rings(polygon).map(|ring| self.restore_ring(ring, tolerance));
        let mut pieces = if self.chart.has_seam() { self.seam.polygons(rings) } else { vec![from_rings(rings)] };
        if !self.chart.is_degrees() {
            let write = |ring: &LineString| Vec::from_iter(ring.coords().map(|&degrees| self.written(degrees)));
            pieces.iter_mut().for_each(|piece| *piece = from_rings(polygons::rings(piece).map(write)));
        }
        pieces
    }

    fn restore_ring(&self, ring: impl Iterator<Item = Coord>, tolerance: impl Fn(Coord, Coord) -> f64) -> Vec<Coord> {
        let mut points = Vec::with_capacity(ring.size_hint().0);
        let mut previous: Option<Vertex> = None;
        for plane in ring {
            let given = self.vertices.get(&key(plane)).copied();
            let end = Vertex { plane, degrees: given.unwrap_or_else(|| self.degrees_at(plane)) };
            if let Some(start) = previous.replace(end)
                && !self.seam.is_along(start.degrees, end.degrees)
            {
                self.halve(start, end, tolerance(start.plane, end.plane).max(LEAST_TOLERANCE), 0, &mut points);
            }
            points.push(end.degrees);
        }
        points.dedup();
        points
    }

    fn halve(&self, start: Vertex, end: Vertex, tolerance: f64, halvings: u32, points: &mut Vec<Coord>) {
        if halvings < MOST_HALVINGS && self.strays(start, end, tolerance) {
            let plane = (start.plane + end.plane) / 2.0;
            let middle = Vertex { plane, degrees: self.degrees_at(plane) };
            self.halve(start, middle, tolerance, halvings + 1, points);
            points.push(middle.degrees);
            self.halve(middle, end, tolerance, halvings + 1, points);
        }
    }

    fn strays(&self, start: Vertex, end: Vertex, tolerance: f64) -> bool {
        let (low, high) = in_order(start.plane, end.plane);
        let (a, b) = in_order(start.degrees, end.degrees);
        // A chord of length l strays from a curve by κl²/8, and within the domain's bulk κ is
        // below a few times the curvature of the parallel.
        let from_pole = (90.0 - a.y.abs().max(b.y.abs())).to_radians().min(1.0) * RADIUS;
        let chord = length(high - low);
        if chord * chord <= tolerance * from_pole && length(low) < RADIUS {
            return false;
        }
        let as_written = self.middle_as_written(a, b).map(|degrees| self.map.forward(degrees));
        let [u, v] = [low, high].map(|end| self.map.unproject(end));
        let sum = [0, 1, 2].map(|i| u[i] + v[i]);
        let on_geodesic = self.map.project(sum.map(|s| s / norm(sum)));
        as_written.into_iter().chain([on_geodesic]).any(|p| distance_to_segment(p, low, high) > tolerance)
    }

    /// The middle of the edge that a reader will draw from `a` to `b`, which is no farther west.
    fn middle_as_written(&self, a: Coord, b: Coord) -> Option<Coord> {
        let middle = self.chart.middle(a, b)?;
        if !self.chart.has_seam() {
            return Some(middle);
        }
        let x = match (is_pole(a), is_pole(b)) {
            (true, _) => b.x,
            (_, true) => a.x,
            _ if b.x - a.x > 180.0 => middle.x + 180.0,
            _ => middle.x,
        };
        Some(Coord { x, y: middle.y })
    }
}

fn edge_key(a: Coord, b: Coord) -> EdgeKey {
    let (low, high) = in_order(a, b);
    [key(low), key(high)]
}

pub(super) fn edge_keys(cell: &MultiPolygon) -> impl Iterator<Item = EdgeKey> {
    let edges = cell.iter().flat_map(polygons::rings).flat_map(LineString::lines);
    edges.map(|edge| edge_key(edge.start, edge.end))
}
