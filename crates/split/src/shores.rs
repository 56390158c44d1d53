//! Which landmasses face each other across water, and the tree of ferries that joins them all.

use std::cmp::Reverse;
use std::collections::{BTreeMap, BinaryHeap, HashSet};

use cvtopt_geometry::{Diagram, Domain, Point, Vector};

use crate::error::Result;
use crate::polygon::least_by;

/// Shores are sampled at most this many part widths apart, and at least [`CLOSEST`] times that.
const FARTHEST: f64 = 0.2;
const CLOSEST: f64 = 0.1;

/// The spacing widens where the shores are so long that there would be more samples than this.
const MAX_SAMPLES: f64 = 2e5;

/// Between Prim's tree, at 0, in which a chain of islets may lead far along a coast before it lands, and
/// Dijkstra's, at 1, which ignores chains (Alpert and others, 1995, "Prim–Dijkstra tradeoffs").
const ROUTE_WEIGHT: f64 = 0.5;

/// A link from a landmass to its parent in the tree.
#[derive(Clone, Copy)]
pub(crate) struct Ferry {
    pub(crate) parent: usize,
    /// On the landmass's own shore.
    pub(crate) departure: Point,
    /// On the parent's shore.
    pub(crate) landing: Point,
}

/// Points along the shore of each landmass.
pub(crate) struct Shores(Vec<Vec<Point>>);

impl Shores {
    pub(crate) fn new(domain: &Domain, parts: usize) -> Self {
        let ends = || domain.segments().map(|segment| (domain.part_of_segment(segment), domain.segment(segment)));
        let length: f64 = ends().map(|(_, [p, q])| (q - p).length()).sum();
        let spacing = (FARTHEST * (domain.area() / parts as f64).sqrt()).max(length / MAX_SAMPLES);
        let mut shores = vec![Vec::<Point>::new(); domain.part_areas().len()];
        for (landmass, [p, q]) in ends() {
            let (shore, steps) = (&mut shores[landmass], ((q - p).length() / spacing).ceil().max(1.0));
            // Landmasses may touch at vertices, so the samples lie between them.
            for point in (0..steps as u32).map(|step| p + (q - p) * ((f64::from(step) + 0.5) / steps)) {
                if shore.last().is_none_or(|&last| (point - last).length() > CLOSEST * spacing) {
                    shore.push(point);
                }
            }
        }
        Self(shores)
    }

    pub(crate) fn nearest_landmass(&self, point: Point) -> usize {
        least_by(0..self.0.len(), |&landmass| (self.nearest_on(landmass, point) - point).length()).unwrap_or(0)
    }

    pub(crate) fn nearest_on(&self, landmass: usize, point: Point) -> Point {
        least_by(self.0[landmass].iter().copied(), |&sample| (sample - point).length_squared()).unwrap_or(point)
    }

    /// A short crossing between any two landmasses.
    pub(crate) fn ferry(&self, landmass: usize, parent: usize) -> Ferry {
        let departure = self.nearest_on(landmass, self.nearest_on(parent, self.0[landmass][0]));
        Ferry { parent, departure, landing: self.nearest_on(parent, departure) }
    }

    /// Each landmass's ferry towards the root. The routes are short up to the first landmass that `is_large`.
    pub(crate) fn tree(
        &self,
        domain: &Domain,
        root: usize,
        is_large: impl Fn(usize) -> bool,
    ) -> Result<Vec<Option<Ferry>>> {
        let mut tree = vec![None::<Ferry>; self.0.len()];
        if tree.len() == 1 {
            return Ok(tree);
        }
        let straits = self.straits(domain)?;
        // Costs are not negative, so their bits are in their order.
        let mut queue = BinaryHeap::from([Reverse((0, root, root))]);
        let mut routes = vec![None::<f64>; tree.len()];
        let route_from = |landmass: usize, point: Point, tree: &[Option<Ferry>], routes: &[Option<f64>]| {
            let onward = tree[landmass].filter(|_| !is_large(landmass)).zip(routes[landmass]);
            onward.map_or(0.0, |(ferry, route)| route + (ferry.departure - point).length())
        };
        while let Some(Reverse((_, landmass, parent))) = queue.pop() {
            if routes[landmass].is_some() {
                continue;
            }
            tree[landmass] =
                straits.get(&(landmass, parent)).map(|&[departure, landing]| Ferry { parent, departure, landing });
            routes[landmass] = Some(tree[landmass].map_or(0.0, |Ferry { departure, landing, .. }| {
                (landing - departure).length() + route_from(parent, landing, &tree, &routes)
            }));
            for (&(_, other), &[here, there]) in straits.range((landmass, 0)..(landmass + 1, 0)) {
                let cost = (there - here).length() + ROUTE_WEIGHT * route_from(landmass, here, &tree, &routes);
                queue.push(Reverse((cost.to_bits(), other, landmass)));
            }
        }
        // Rounding may leave a speck with no sample of its own.
        for landmass in (0..tree.len()).filter(|&landmass| routes[landmass].is_none()) {
            tree[landmass] = Some(self.ferry(landmass, root));
        }
        Ok(tree)
    }

    /// The nearest points of each two landmasses that are neighbours in the Voronoi diagram of the shores.
    fn straits(&self, domain: &Domain) -> Result<BTreeMap<(usize, usize), [Point; 2]>> {
        let mut seen = HashSet::new();
        let samples =
            self.0.iter().enumerate().flat_map(|(landmass, shore)| shore.iter().map(move |&point| (point, landmass)));
        let (points, landmasses): (Vec<_>, Vec<_>) =
            samples.filter(|(point, _)| seen.insert([point.x, point.y].map(|at| (at + 0.0).to_bits()))).unzip();
        let (bounds, mut straits) = (domain.bounds(), BTreeMap::<_, [Point; 2]>::new());
        let margin = Vector::new(1.0, 1.0) * bounds.size().length();
        let diagram = Diagram::new(&Domain::rectangle(bounds.min - margin, bounds.max + margin)?, &points)?;
        for cell in diagram.cells() {
            for other in cell.edges().filter_map(|edge| edge.neighbour()) {
                let (pair, ends) =
                    ((landmasses[cell.site_index()], landmasses[other.site_index()]), [cell.site(), other.site()]);
                if pair.0 != pair.1 {
                    let best = straits.entry(pair).or_insert(ends);
                    if (ends[1] - ends[0]).length() < (best[1] - best[0]).length() {
                        *best = ends;
                    }
                }
            }
        }
        Ok(straits)
    }
}
