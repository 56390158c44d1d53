//! Pixels as quadrilaterals of the plane, so that each one's amount stays where it is.
//!
//! A pixel's sides are curves there. So a pixel that holds much, and is large enough to bend, is cut into smaller
//! *facets*. Facets come in square *tiles*, which share their corners, and a tile with no amount is left out.

use std::array;

use geo_types::Coord;

use super::placement::{Block, Pixels, Placement};
use crate::polygons::{bounds, length, signed_area};

/// The facets along a tile's side.
pub(super) const SIDE: usize = 4;
/// How far a [`Patch`] may put a corner from its place, in pixels.
const PATCH_TOLERANCE: f64 = 2e-7;
/// A tile is cut while its straight sides misplace over this share of the whole amount. The tiles that this adds
/// grow with the domain's extent, and not with its pixels.
const MISPLACED: f64 = 1e-9;
/// Where a map ends within a pixel, facets are cut down to this many pixels, and those across the end are left out.
const LEAST_TORN: f64 = 1.0 / 16.0;
/// A facet is torn if its middle is off by this share of its diagonals.
const TORN: f64 = 0.1;
/// The side of the largest square that one [`Patch`] is tried on, in pixels.
const LARGEST_PATCH: usize = 64;
/// Tiles are kept this far outside the box around the domain, over its size, as its true edges bulge a little.
const MARGIN: f64 = 1e-3;

/// Four rows of four facets, each with an amount that is spread evenly over it.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Tile {
    /// In the plane, by row and column.
    pub corners: [[Coord; SIDE + 1]; SIDE + 1],
    /// By row and column.
    pub amounts: [[f64; SIDE]; SIDE],
}

/// Shows `visit` the tiles of a block that lie about a box. Its `values` are row by row.
pub(super) fn tiles(
    placement: &Placement<'_>,
    block: &Block,
    values: &[f64],
    pixels: Pixels,
    [low, high]: [Coord; 2],
    visit: &mut dyn FnMut(&Tile),
) {
    let margin = (high - low) * MARGIN;
    let most_misplaced = MISPLACED * values.iter().sum::<f64>();
    let cutter = Cutter { placement, block, values, pixels, most_misplaced, extent: [low - margin, high + margin] };
    for row in block.rows.clone().step_by(LARGEST_PATCH) {
        for column in block.columns.clone().step_by(LARGEST_PATCH) {
            cutter.cut(Square { column: column as f64, row: row as f64, side: LARGEST_PATCH as f64 }, None, visit);
        }
    }
}

/// In pixels. The side is a power of two, so all of these are exact.
#[derive(Clone, Copy)]
struct Square {
    column: f64,
    row: f64,
    side: f64,
}

impl Square {
    /// The column and the row at these shares of the side.
    fn at(self, across: f64, down: f64) -> [f64; 2] {
        [self.column + across * self.side, self.row + down * self.side]
    }

    /// One of the `count` by `count` squares that fill it.
    fn part(self, column: usize, row: usize, count: usize) -> Self {
        let side = self.side / count as f64;
        Self { column: self.column + column as f64 * side, row: self.row + row as f64 * side, side }
    }
}

struct Cutter<'a> {
    placement: &'a Placement<'a>,
    block: &'a Block,
    values: &'a [f64],
    pixels: Pixels,
    most_misplaced: f64,
    extent: [Coord; 2],
}

/// What became of a square as one tile.
struct Draft {
    tile: Tile,
    is_torn: bool,
}

impl Cutter<'_> {
    /// `patch` is that of a larger square, if one fits.
    fn cut(&self, square: Square, patch: Option<&Patch>, visit: &mut dyn FnMut(&Tile)) {
        let held = self.sum(square);
        if held == 0.0 {
            return;
        }
        let own_patch = if patch.is_some() { None } else { Patch::fit(square, self.placement) };
        let patch = patch.or(own_patch.as_ref());
        if square.side <= SIDE as f64 {
            let Some(Draft { tile, is_torn }) = self.draft(square, patch) else { return };
            let can_mend = is_torn && square.side / SIDE as f64 > LEAST_TORN;
            let needs_finer = !is_torn && held * bend(&tile) > self.most_misplaced;
            if !can_mend && !needs_finer {
                return visit(&tile);
            }
        }
        for [column, row] in [[0, 0], [1, 0], [0, 1], [1, 1]] {
            self.cut(square.part(column, row, 2), patch, visit);
        }
    }

    /// The sum of the values in a square, where a part of a pixel has its share.
    fn sum(&self, Square { column, row, side }: Square) -> f64 {
        let Block { columns, rows } = self.block;
        let within = |start: f64, range: &std::ops::Range<usize>| {
            let end = ((start + side).ceil() as usize).min(range.end);
            (start as usize).min(end) - range.start..end - range.start
        };
        let of_row = |row: usize| self.values[row * columns.len()..][within(column, columns)].iter().sum::<f64>();
        within(row, rows).map(of_row).sum::<f64>() * (side * side).min(1.0)
    }

    /// `None` if the square lies off the map, or away from the domain.
    fn draft(&self, square: Square, patch: Option<&Patch>) -> Option<Draft> {
        let place = |[column, row]: [f64; 2]| match patch {
            Some(patch) => Some(patch.at(column, row)),
            None => self.placement.at(column, row),
        };
        let share = |index: usize| index as f64 / SIDE as f64;
        let corners: [[_; SIDE + 1]; SIDE + 1] =
            array::from_fn(|row| array::from_fn(|column| place(square.at(share(column), share(row)))));
        let [low, high] = bounds(corners.as_flattened().iter().flatten().copied());
        let [least, most] = self.extent;
        if !(low.x <= most.x && low.y <= most.y && high.x >= least.x && high.y >= least.y) {
            return None;
        }

        let mut amounts = [[0.0; SIDE]; SIDE];
        let mut is_torn = false;
        for (row, amounts) in amounts.iter_mut().enumerate() {
            for (column, amount) in amounts.iter_mut().enumerate() {
                let facet = square.part(column, row, SIDE);
                let held = self.sum(facet);
                if held == 0.0 {
                    continue;
                }
                let [above, below] = [corners[row], corners[row + 1]];
                let ring = whole([above[column], above[column + 1], below[column + 1], below[column]]);
                match ring.filter(|&ring| patch.is_some() || has_middle(ring, place(facet.at(0.5, 0.5)))) {
                    None => is_torn = true,
                    Some(_) if self.pixels == Pixels::Counts => *amount = held,
                    Some(ring) => *amount = held / (facet.side * facet.side) * signed_area(&ring).abs(),
                }
            }
        }
        let corners = corners.map(|row| row.map(|corner| corner.unwrap_or(low)));
        Some(Draft { tile: Tile { corners, amounts }, is_torn })
    }
}

fn whole([a, b, c, d]: [Option<Coord>; 4]) -> Option<[Coord; 4]> {
    Some([a?, b?, c?, d?])
}

/// Whether a facet's middle is about where its corners say.
fn has_middle([a, b, c, d]: [Coord; 4], middle: Option<Coord>) -> bool {
    let diagonals = length(c - a) + length(d - b);
    middle.is_some_and(|middle| length((a + b + c + d) / 4.0 - middle) <= TORN * diagonals / 2.0)
}

/// How far the middles of a tile's facets' sides are from where they should be, over those sides.
fn bend(Tile { corners, .. }: &Tile) -> f64 {
    const HALF: usize = SIDE / 2;
    let along = |first: Coord, last: Coord| {
        let sagitta = length((first + last) / 2.0 - corners[HALF][HALF]) / (SIDE * SIDE) as f64;
        (sagitta / length(last - first) * SIDE as f64).min(1.0)
    };
    along(corners[HALF][0], corners[HALF][SIDE]).max(along(corners[0][HALF], corners[SIDE][HALF]))
}

/// A square's places as a polynomial of degree two each way, which is far quicker than a projection.
struct Patch {
    square: Square,
    middle: Coord,
    /// The offsets from the middle at the square's corners and half way, by row and column.
    nodes: [[Coord; 3]; 3],
}

impl Patch {
    /// `None` unless it is within the tolerance.
    fn fit(square: Square, placement: &Placement<'_>) -> Option<Self> {
        let place = |[column, row]: [f64; 2]| placement.at(column, row);
        let middle = place(square.at(0.5, 0.5))?;
        let mut nodes = [[Coord::zero(); 3]; 3];
        for (row, nodes) in nodes.iter_mut().enumerate() {
            for (column, node) in nodes.iter_mut().enumerate() {
                *node = place(square.at(column as f64 / 2.0, row as f64 / 2.0))? - middle;
            }
        }
        let pixel = length(nodes[1][2] - nodes[1][0]).min(length(nodes[2][1] - nodes[0][1])) / square.side;
        let patch = Self { square, middle, nodes };
        // The errors across and down add up at one of these places, and are about at their largest there.
        let probes = [square.at(0.25, 0.25), square.at(0.25, 0.75)];
        let fits = |probe @ [column, row]: [f64; 2]| {
            place(probe).is_some_and(|point| length(patch.at(column, row) - point) <= PATCH_TOLERANCE * pixel)
        };
        probes.into_iter().all(fits).then_some(patch)
    }

    fn at(&self, column: f64, row: f64) -> Coord {
        let across = (column - self.square.column) / self.square.side;
        let down = (row - self.square.row) / self.square.side;
        self.middle + parabola(self.nodes.map(|nodes| parabola(nodes, across)), down)
    }
}

/// The value at `t` of the parabola through three values at 0, ½ and 1.
fn parabola([first, middle, last]: [Coord; 3], t: f64) -> Coord {
    let s = 2.0 * t - 1.0;
    middle + ((last - first) + (first + last - middle * 2.0) * s) * (s / 2.0)
}
