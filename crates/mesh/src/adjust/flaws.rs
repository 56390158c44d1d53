//! What is wrong with a cell, as numbers that fall as it improves.

use cvtopt_geometry::shared::{along, nearest_on_segment, ring_edges};
use cvtopt_geometry::{Point, Rect};

use crate::convex::{ConvexMesh, Faces, Seat, Setting, Tile, WIDEST_GAP};
use crate::layout::Layout;
use crate::plane::{area, clip_to_convex, distance, height};

/// What a broken rule costs however nearly it holds, so that a search does not stop just short of it.
const PENALTY: f64 = 0.1;

/// Sites should be this far inside the outline, in widths.
const CLEARANCE: f64 = 0.1;

/// A centre is on a line if it is within this many widths.
const ON_LINE: f64 = 0.08;

/// The cost of a squared width on the wrong side of a link, and of a width of line in a cell that is not on it.
/// Faces come before centres.
const STRADDLE_WEIGHT: f64 = 3.0;
const OFF_LINE_WEIGHT: f64 = 0.2;

#[derive(Clone, Copy, Default)]
pub(super) struct Flaws {
    /// Against the rules that a mesh must keep.
    pub(super) broken: f64,
    /// Against what it should do if it can.
    pub(super) wanting: f64,
}

pub(super) struct Judge<'a> {
    pub(super) setting: &'a Setting,
    pub(super) layout: &'a Layout,
    /// The least ratio of a face to its cell's mean face.
    pub(super) min_edge: f64,
    /// Otherwise the mesh keeps the exact outline, and only its inner cells are the convex ones.
    pub(super) is_convex: bool,
}

impl Judge<'_> {
    pub(super) fn flaws(&self, faces: &Faces<'_>, seats: &[Seat], seat: usize, tile: &Tile) -> Flaws {
        let (site, width) = (faces.site(seat), area(&tile.ring).sqrt());
        let wanting = STRADDLE_WEIGHT * self.straddle(tile, width) + OFF_LINE_WEIGHT * self.off_line(tile, site, width);
        let mut flaws = Flaws { broken: 0.0, wanting };
        if self.is_convex || tile.across.iter().all(Option::is_some) {
            flaws.broken += self.short_faces(tile) + tile.ring.len().saturating_sub(ConvexMesh::MAX_FACES) as f64;
        }
        if self.is_convex && !tile.is_inland {
            flaws.broken += self.corners_covered(tile, site, seats[seat]) + self.gaps_bridged(faces, seats, seat, tile);
            let clearance = tile.clearance(site).map_or(f64::INFINITY, |(clearance, _)| clearance / width);
            flaws.wanting += (CLEARANCE - clearance).max(0.0) + if tile.has_bulge { PENALTY } else { 0.0 };
        }
        flaws
    }

    fn short_faces(&self, tile: &Tile) -> f64 {
        let lengths = ring_edges(&tile.ring).map(|[from, to]| distance(from, to));
        let least = self.min_edge * lengths.clone().sum::<f64>() / tile.ring.len() as f64;
        lengths.filter(|&length| length < least).map(|length| PENALTY + 1.0 - length / least).sum()
    }

    /// The real corners in a cell that are not its vertices.
    fn corners_covered(&self, tile: &Tile, site: Point, seat: Seat) -> f64 {
        let corners = self.setting.outline.corner_points.within(site, seat.reach).map(|(corner, _)| corner);
        let depth = |corner| ring_edges(&tile.ring).map(|edge| height(edge, corner)).fold(f64::INFINITY, f64::min);
        let depths = corners.filter(|corner| !tile.ring.contains(corner)).map(|corner| depth(corner) / seat.width);
        depths.filter(|&depth| depth > -1e-9).map(|depth| 1.0 + 3.0 * depth).sum()
    }

    fn gaps_bridged(&self, faces: &Faces<'_>, seats: &[Seat], seat: usize, tile: &Tile) -> f64 {
        let (own, site) = (seats[seat], faces.site(seat));
        let bridged = |other: usize, segment: [Point; 2]| {
            let width = own.width.min(seats[other].width);
            let is_clear = segment.iter().all(|&end| distance(own.home, end) < own.depth);
            let gap = if is_clear { 0.0 } else { (self.setting.outline.gap(segment) / width).min(1.0) };
            if gap > WIDEST_GAP { PENALTY + gap - WIDEST_GAP } else { 0.0 }
        };
        tile.across.iter().flatten().map(|&other| bridged(other, [site, faces.site(other)])).sum()
    }

    /// About the area on the wrong side of the links that cross a cell, in squared widths.
    fn straddle(&self, tile: &Tile, width: f64) -> f64 {
        let cut = |link: [Point; 2]| {
            let [first, last] = clip_to_convex(link, &tile.ring)?;
            let heights = tile.ring.iter().map(|&vertex| height(link, vertex));
            let (left, right) = heights.fold((0.0_f64, 0.0_f64), |(left, right), up| (left.max(up), right.max(-up)));
            Some(distance(along(link, first), along(link, last)) * left.min(right) / 2.0)
        };
        let links = self.layout.links.in_box(Rect::around(tile.ring.iter().copied()));
        links.filter_map(|(link, ())| cut(link)).sum::<f64>() / (width * width)
    }

    /// The length of the lines of centres in a cell, in widths, unless its site is on one of them.
    fn off_line(&self, tile: &Tile, site: Point, width: f64) -> f64 {
        let lines = || self.layout.centre_lines.in_box(Rect::around(tile.ring.iter().copied())).map(|(step, ())| step);
        if lines().any(|step| distance(site, nearest_on_segment(step, site)) < ON_LINE * width) {
            return 0.0;
        }
        let inside =
            |step: [Point; 2]| clip_to_convex(step, &tile.ring).map(|[a, b]| (b - a) * distance(step[0], step[1]));
        lines().filter_map(inside).sum::<f64>() / width
    }
}
