//! Finding the cells of a mesh at a point, along a line, or across it.

use std::collections::HashMap;

use cvtopt_geometry::shared::{BoxIndex, Segment, along, meeting, ring_edges, tile_encloses};
use cvtopt_geometry::{Mesh, MeshCell, Point, Rect, Vector};

use crate::plane::{distance, rounding, steps};

/// Answers what a model needs to know of a mesh. Cells are numbered as in [`Mesh::cells`].
#[derive(Debug)]
pub struct Locator<'m> {
    mesh: &'m Mesh,
    boxes: BoxIndex<usize>,
}

/// A stretch of a line that lies in one cell.
#[derive(Clone, Copy, Debug, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[non_exhaustive]
pub struct Reach {
    /// The cell.
    pub cell: usize,
    /// The length along the line.
    pub length: f64,
    /// Where it starts and ends.
    pub ends: [Point; 2],
}

/// A face between two cells whose centres a line separates.
#[derive(Clone, Copy, Debug, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[non_exhaustive]
pub struct Barrier {
    /// The cells on the line's left and right.
    pub cells: [usize; 2],
    /// The length of the face.
    pub length: f64,
}

pub(crate) fn ring_of(mesh: &Mesh, cell: MeshCell<'_>) -> Vec<Point> {
    cell.vertices().iter().map(|&vertex| mesh.vertices()[vertex]).collect()
}

impl<'m> Locator<'m> {
    /// Indexes a mesh.
    pub fn new(mesh: &'m Mesh) -> Self {
        let bounds = |cell: MeshCell<'_>| Rect::around(cell.vertices().iter().map(|&vertex| mesh.vertices()[vertex]));
        Self { mesh, boxes: mesh.cells().map(|cell| (bounds(cell), cell.index())).collect() }
    }

    /// The cell that holds a point. One on a face belongs to just one of its two cells.
    pub fn cell_at(&self, point: Point) -> Option<MeshCell<'m>> {
        self.near(Rect::around([point])).find(|&cell| tile_encloses(&ring_of(self.mesh, cell), point))
    }

    /// The cells along a line, in its order. A cell comes again if the line leaves it and returns.
    pub fn reaches(&self, line: &[Point]) -> Vec<Reach> {
        let mut reaches = Vec::<Reach>::new();
        for step in steps(line).filter(|[from, to]| from != to) {
            for ends in self.cuts(step).windows(2).map(|pair| [pair[0], pair[1]].map(|cut| along(step, cut))) {
                let Some(cell) = self.cell_at(along(ends, 0.5)).map(MeshCell::index) else { continue };
                let length = distance(ends[0], ends[1]);
                match reaches.last_mut().filter(|last| last.cell == cell && last.ends[1] == ends[0]) {
                    Some(last) => (last.length, last.ends[1]) = (last.length + length, ends[1]),
                    None => reaches.push(Reach { cell, length, ends }),
                }
            }
        }
        reaches
    }

    /// The faces that stand for a line, in its order: those between neighbours whose centres are on its two sides.
    /// They leave no gap, whether or not the mesh follows the line.
    pub fn barriers(&self, line: &[Point]) -> Vec<Barrier> {
        let (mut barriers, mut places) = (Vec::<Option<Barrier>>::new(), HashMap::new());
        for step in steps(line) {
            for barrier in self.across(step) {
                let [left, right] = barrier.cells;
                // A line that crosses back leaves the two centres on one side.
                match places.remove(&[right, left]) {
                    Some(place) => barriers[place] = None,
                    None => {
                        places.entry(barrier.cells).or_insert_with(|| {
                            barriers.push(Some(barrier));
                            barriers.len() - 1
                        });
                    }
                }
            }
        }
        barriers.into_iter().flatten().collect()
    }

    /// The cells whose boxes meet a box.
    fn near(&self, bounds: Rect) -> impl Iterator<Item = MeshCell<'m>> {
        self.boxes.in_box(bounds).filter_map(|&cell| self.mesh.cell(cell))
    }

    /// The fractions of a segment at which it meets faces, with 0 and 1. Those that only rounding parts count once.
    fn cuts(&self, segment: Segment) -> Vec<f64> {
        let least = 1e-12 + rounding(segment[0]) / distance(segment[0], segment[1]);
        let mut cuts = vec![0.0, 1.0];
        for ring in self.near(Rect::around(segment)).map(|cell| ring_of(self.mesh, cell)) {
            let meetings = ring_edges(&ring).filter_map(|edge| meeting(segment, edge));
            let inner =
                meetings.filter(|[own, other]| (least..1.0 - least).contains(own) && (other - 0.5).abs() < 0.5 + 1e-9);
            cuts.extend(inner.map(|[own, _]| own));
        }
        cuts.sort_by(f64::total_cmp);
        cuts.dedup_by(|later, earlier| *later - *earlier < least && *later < 1.0);
        cuts
    }

    /// The faces whose two centres a segment passes between, in its order.
    fn across(&self, segment @ [from, to]: Segment) -> Vec<Barrier> {
        let margin = Vector::new(1.0, 1.0) * rounding(from);
        let Rect { min, max } = Rect::around(segment);
        // The way between two centres may cut through a third cell.
        let touched = self.near(Rect { min: min - margin, max: max + margin });
        let mut cells = Vec::from_iter(touched.flat_map(|cell| cell.neighbours().flatten().chain([cell.index()])));
        cells.sort_unstable();
        cells.dedup();
        let is_left = |[start, end]: Segment, point: Point| (end - start).cross(point - start) > 0.0;
        let mut found = Vec::<(f64, Barrier)>::new();
        for cell in
            cells.into_iter().filter_map(|cell| self.mesh.cell(cell)).filter(|cell| is_left(segment, cell.centre()))
        {
            let ring = ring_of(self.mesh, cell);
            for ([start, end], other) in ring_edges(&ring).zip(cell.neighbours()) {
                let Some(other) = other.and_then(|other| self.mesh.cell(other)) else { continue };
                // Each link is tested one way round, so that a vertex on it counts for just one of two segments.
                let link =
                    if cell.index() < other.index() { [cell, other] } else { [other, cell] }.map(MeshCell::centre);
                if is_left(segment, other.centre()) || is_left(link, from) == is_left(link, to) {
                    continue;
                }
                let (cells, length) = ([cell.index(), other.index()], distance(start, end));
                match found.iter_mut().rev().take(ring.len()).find(|known| known.1.cells == cells) {
                    Some(known) => known.1.length += length,
                    None => found.push((meeting(segment, link).map_or(0.0, |at| at[0]), Barrier { cells, length })),
                }
            }
        }
        found.sort_by(|a, b| a.0.total_cmp(&b.0));
        found.into_iter().map(|crossing| crossing.1).collect()
    }
}
