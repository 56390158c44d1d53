//! Cells as polygons that share their vertices, and stay so when some are replaced.

use std::collections::{BTreeMap, HashMap, HashSet};
use std::sync::OnceLock;

use cvtopt_geometry::Point;
use cvtopt_geometry::shared::{Segment, distance_to_segment, foot};
use geo_types::{Coord, LineString, Polygon};

use crate::numbers::least_by;
use crate::polygon::{key, segments};

type EdgeKey = [[u64; 2]; 2];

/// Each cell has any number of *pieces*: valid polygons, which lie on the left of their rings.
#[derive(Clone)]
pub(crate) struct Tiling {
    cells: Vec<Vec<Polygon>>,
    /// The cell on the left of each edge. It is built when first needed, since most cells are never changed.
    owners: OnceLock<HashMap<EdgeKey, usize>>,
}

/// The edges that some pieces share with one cell.
#[derive(Clone, Copy)]
pub(crate) struct Border {
    pub(crate) neighbour: usize,
    pub(crate) length: f64,
    /// With the pieces on its left.
    pub(crate) longest_edge: Segment,
}

fn edge_key(edge: Segment) -> EdgeKey {
    edge.map(key)
}

fn reversed([start, end]: Segment) -> Segment {
    [end, start]
}

fn length([start, end]: Segment) -> f64 {
    (end - start).length()
}

impl Tiling {
    pub(crate) fn new(cells: Vec<Vec<Polygon>>) -> Self {
        Self { cells, owners: OnceLock::new() }
    }

    pub(crate) fn count(&self) -> usize {
        self.cells.len()
    }

    pub(crate) fn pieces(&self, cell: usize) -> &[Polygon] {
        &self.cells[cell]
    }

    pub(crate) fn into_cells(self) -> Vec<Vec<Polygon>> {
        self.cells
    }

    fn owners(&self) -> &HashMap<EdgeKey, usize> {
        self.owners.get_or_init(|| {
            let edges = |cell: usize| self.cells[cell].iter().flat_map(segments).map(move |it| (edge_key(it), cell));
            (0..self.count()).flat_map(edges).collect()
        })
    }

    fn cell_on_right(&self, edge: Segment) -> Option<usize> {
        self.owners().get(&edge_key(reversed(edge))).copied()
    }

    /// The borders of some pieces of one cell.
    pub(crate) fn borders(&self, pieces: &[Polygon]) -> Vec<Border> {
        let mut borders = Vec::<Border>::new();
        for edge in pieces.iter().flat_map(segments) {
            let Some(neighbour) = self.cell_on_right(edge) else { continue };
            let Some(border) = borders.iter_mut().find(|border| border.neighbour == neighbour) else {
                borders.push(Border { neighbour, length: length(edge), longest_edge: edge });
                continue;
            };
            border.length += length(edge);
            if length(edge) > length(border.longest_edge) {
                border.longest_edge = edge;
            }
        }
        borders
    }

    /// The ends of the edges that some pieces share with a cell.
    pub(crate) fn vertices_along(&self, pieces: &[Polygon], cell: usize) -> Vec<Point> {
        pieces.iter().flat_map(segments).filter(|&edge| self.cell_on_right(edge) == Some(cell)).flatten().collect()
    }

    /// Gives some cells new pieces, which cover the same land and keep every vertex of its outline. The other cells
    /// gain the vertices that are new on that outline.
    pub(crate) fn replace(&mut self, changes: Vec<(usize, Vec<Polygon>)>) {
        let old = outline(changes.iter().flat_map(|&(cell, _)| &self.cells[cell]));
        let new = outline(changes.iter().flat_map(|(_, pieces)| pieces));
        let mut additions = BTreeMap::<usize, HashMap<EdgeKey, Vec<Point>>>::new();
        for (edge, points) in divided_edges(&old, &new) {
            if let Some(neighbour) = self.cell_on_right(edge) {
                let backwards = points.into_iter().rev().collect();
                additions.entry(neighbour).or_default().insert(edge_key(reversed(edge)), backwards);
            }
        }
        let with_additions = |(cell, points): (usize, HashMap<EdgeKey, Vec<Point>>)| {
            (cell, self.cells[cell].iter().map(|piece| with_vertices(piece, &points)).collect())
        };
        let neighbours = Vec::from_iter(additions.into_iter().map(with_additions));
        self.set(changes.into_iter().chain(neighbours).collect());
    }

    fn set(&mut self, changes: Vec<(usize, Vec<Polygon>)>) {
        if let Some(owners) = self.owners.get_mut() {
            for edge in changes.iter().flat_map(|&(cell, _)| &self.cells[cell]).flat_map(segments) {
                owners.remove(&edge_key(edge));
            }
            for (cell, pieces) in &changes {
                owners.extend(pieces.iter().flat_map(segments).map(|edge| (edge_key(edge), *cell)));
            }
        }
        for (cell, pieces) in changes {
            self.cells[cell] = pieces;
        }
    }
}

/// The edges that no two of the pieces share.
fn outline<'a>(pieces: impl Iterator<Item = &'a Polygon>) -> Vec<Segment> {
    let mut edges = Vec::from_iter(pieces.flat_map(segments));
    let all: HashSet<_> = edges.iter().copied().map(edge_key).collect();
    edges.retain(|&edge| !all.contains(&edge_key(reversed(edge))));
    edges
}

/// The edges of the old outline that the new one divides, each with its new vertices in order.
fn divided_edges(old: &[Segment], new: &[Segment]) -> Vec<(Segment, Vec<Point>)> {
    let new_edges: HashSet<_> = new.iter().copied().map(edge_key).collect();
    let old_vertices: HashSet<_> = old.iter().map(|&[start, _]| key(start)).collect();
    let gone = old.iter().filter(|&&edge| !new_edges.contains(&edge_key(edge)));
    let mut divided = Vec::from_iter(gone.map(|&edge| (edge, Vec::new())));
    for vertex in new.iter().map(|&[start, _]| start).filter(|&start| !old_vertices.contains(&key(start))) {
        if let Some((_, points)) = least_by(&mut divided, |(edge, _)| distance_to_segment(*edge, vertex)) {
            points.push(vertex);
        }
    }
    for (edge, points) in &mut divided {
        points.sort_by(|&a, &b| foot(*edge, a).total_cmp(&foot(*edge, b)));
    }
    divided
}

/// The same piece, with more vertices along some edges.
fn with_vertices(piece: &Polygon, additions: &HashMap<EdgeKey, Vec<Point>>) -> Polygon {
    let ring = |ring: &LineString| {
        let mut points = Vec::new();
        for edge in ring.lines().map(|line| [line.start, line.end].map(Point::from)) {
            points.push(edge[0]);
            points.extend(additions.get(&edge_key(edge)).into_iter().flatten());
        }
        points.into_iter().map(Coord::from).collect()
    };
    Polygon::new(ring(piece.exterior()), piece.interiors().iter().map(ring).collect())
}
