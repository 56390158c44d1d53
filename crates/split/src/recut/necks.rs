//! Using the leeway in the loads to move a border to a neck of land, so that no cell has a crumb beyond it.

use cvtopt_geometry::Point;
use cvtopt_geometry::shared::{PointIndex, Segment, along};
use geo_types::Polygon;

use super::cost::Cost;
use super::division::Division;
use super::line::{Line, Reach};
use super::pair::Cut;
use crate::clock::Clock;
use crate::error::Result;
use crate::numbers::least_by;
use crate::polygon::contains;
use crate::tiling::Border;

/// A border moves only to a neck that is this much shorter.
const NARROWING: f64 = 3.0;

/// A neck has at least this share of the pair's area on either side. Less is only a cape.
const LEAST_SIDE: f64 = 0.1;

/// Each vertex is tried with this many of the nearest, and then this many of the narrowest necks are cut.
const NEAR_VERTICES: usize = 64;
const NECKS: usize = 24;

/// A cut passes the vertices of its neck at this share of the neck's width.
const OFFSET: f64 = 1e-3;

impl Division<'_> {
    pub(super) fn cut_at_necks(&mut self, clock: &mut Clock<'_>) -> Result<()> {
        for cell in self.cells().filter(|&cell| self.goals[cell].leeway > 0.0) {
            for border in self.borders(cell) {
                if border.neighbour > cell && clock.may_improve() {
                    self.move_to_neck(cell, border)?;
                }
            }
        }
        Ok(())
    }

    fn move_to_neck(&mut self, cell: usize, border: Border) -> Result<()> {
        let cells = [cell, border.neighbour];
        let pair = self.pair(cells, self.loads[cell]);
        let [land] = &pair.land[..] else { return Ok(()) };
        let is_allowed = |cell: usize, load: f64| (load - self.goals[cell].load).abs() <= self.goals[cell].leeway;
        let mut best = None::<Cut>;
        let mut to_beat = Cost::of_pair(pair.goals, cells.map(|cell| self.tiling.pieces(cell)));
        for line in necks(land, border.length / NARROWING).into_iter().flat_map(lines_through) {
            let Some(halves) = line.cut(&pair.land, Reach::Chord) else { continue };
            let load = pair.measure.load(&halves.sides[0])?;
            if halves.cut_length() * NARROWING < border.length
                && is_allowed(cell, load)
                && is_allowed(border.neighbour, pair.total - load)
                && let Some(cut) = pair.checked(line, halves, load, Reach::Chord, Some(to_beat))
            {
                to_beat = cut.cost;
                best = Some(cut);
            }
        }
        if let Some(cut) = best {
            self.apply(cells, cut);
        }
        Ok(())
    }
}

/// Short lines over land between two vertices of the outer ring, the shortest first.
fn necks(land: &Polygon, widest: f64) -> Vec<Segment> {
    let ring = Vec::from_iter(land.exterior().coords().skip(1).map(|&coord| Point::from(coord)));
    // Twice the area that a ray from the first vertex has swept, on reaching each.
    let sweep = |from: usize, to: usize| (ring[from] - ring[0]).cross(ring[to] - ring[0]);
    let mut swept = vec![0.0; ring.len()];
    for vertex in 1..ring.len() {
        swept[vertex] = swept[vertex - 1] + sweep(vertex - 1, vertex);
    }
    let share_behind = |from: usize, to: usize| (swept[to] - swept[from] + sweep(to, from)) / swept[ring.len() - 1];

    let index = PointIndex::numbered(ring.iter().copied());
    let width = |&[from, to]: &Segment| (to - from).length();
    let neck_from = |from: usize| {
        let near = index.nearest_first(ring[from]).take(NEAR_VERTICES).map(|(_, vertex)| vertex);
        let divides = |&to: &usize| (LEAST_SIDE..1.0 - LEAST_SIDE).contains(&share_behind(from.min(to), from.max(to)));
        least_by(near.filter(divides).map(|to| [ring[from], ring[to]]), width)
    };
    let mut necks = Vec::from_iter((0..ring.len()).filter_map(neck_from).filter(|neck| width(neck) < widest));
    necks.sort_by(|a, b| width(a).total_cmp(&width(b)));
    necks.into_iter().filter(|&neck| contains(land, along(neck, 0.5))).take(NECKS).collect()
}

/// A line beside a neck, facing either way.
fn lines_through(neck @ [from, to]: Segment) -> [Line; 2] {
    let across = (to - from).perp();
    let through = along(neck, 0.5) + across * OFFSET;
    [across, -across].map(|normal| Line { through, normal: normal / normal.length() })
}
