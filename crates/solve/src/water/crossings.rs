//! The shortest crossings that join some shores. A *crossing* is a segment over water, from one shore to another.

use cvtopt_geometry::Point;
use cvtopt_geometry::shared::PointIndex;

use crate::numerics::order::least_by;

/// The most points among which crossings are sought.
const MAX_SHORE_POINTS: usize = 20_000;

/// A crossing from a shore to its parent in the tree that joins them all.
#[derive(Clone, Copy)]
pub(super) struct Crossing {
    pub(super) child: usize,
    pub(super) parent: usize,
    /// On the child.
    pub(super) from: Point,
    /// On the parent.
    pub(super) to: Point,
}

impl Crossing {
    pub(super) fn length(&self) -> f64 {
        (self.to - self.from).length()
    }

    pub(super) fn reversed(self) -> Self {
        Self { child: self.parent, parent: self.child, from: self.to, to: self.from }
    }
}

/// Leaves out points evenly, until there are few enough.
pub(super) fn thin(shores: &mut [Vec<Point>]) {
    let points: usize = shores.iter().map(Vec::len).sum();
    let stride = points.div_ceil(MAX_SHORE_POINTS).max(1);
    for shore in shores {
        *shore = shore.iter().copied().step_by(stride).collect();
    }
}

/// Prim's tree of the cheapest crossings; parents come before their children.
pub(super) fn spanning_tree(shores: &[Vec<Point>], root: usize, cost: impl Fn(&Crossing) -> f64) -> Vec<Crossing> {
    let mut waiting: Vec<_> = (0..shores.len()).filter(|&shore| shore != root).collect();
    // By shore, the cheapest crossing to the tree so far.
    let mut cheapest: Vec<Option<Crossing>> = vec![None; shores.len()];
    let mut tree = Vec::new();
    let mut newest = root;
    loop {
        let newest_shore = PointIndex::numbered(shores[newest].iter().copied());
        for &child in &waiting {
            let crossing = |&from: &Point| {
                let (to, _) = newest_shore.nearest(from)?;
                Some(Crossing { child, parent: newest, from, to })
            };
            cheapest[child] = least_by(shores[child].iter().filter_map(crossing).chain(cheapest[child]), &cost);
        }
        let Some(crossing) = least_by(waiting.iter().filter_map(|&shore| cheapest[shore]), &cost) else { return tree };
        newest = crossing.child;
        waiting.retain(|&shore| shore != newest);
        tree.push(crossing);
    }
}
