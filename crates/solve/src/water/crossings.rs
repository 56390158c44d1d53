//! The shortest crossings that join some shores. A *crossing* is a segment over water, from one shore to another.

use cvtopt_geometry::Point;
use rstar::RTree;

/// The most points among which crossings are sought.
const MAX_SHORE_POINTS: usize = 20_000;

/// A crossing from a shore to its parent in the tree that joins them all.
#[derive(Clone, Copy)]
pub(super) struct Crossing {
    pub(super) parent: usize,
    pub(super) own: Point,
    pub(super) other: Point,
}

impl Crossing {
    pub(super) fn length(&self) -> f64 {
        (self.other - self.own).length()
    }
}

/// Leaves out points evenly, until there are few enough.
pub(super) fn thin(shores: &mut [Vec<Point>]) {
    let stride = shores.iter().map(Vec::len).sum::<usize>().div_ceil(MAX_SHORE_POINTS).max(1);
    shores.iter_mut().for_each(|shore| *shore = shore.iter().copied().step_by(stride).collect());
}

/// Prim's tree of the cheapest crossings; parents come before their children.
pub(super) fn spanning_tree(
    shores: &[Vec<Point>],
    root: usize,
    cost: impl Fn(&Crossing) -> f64,
) -> Vec<(usize, Crossing)> {
    let mut waiting: Vec<(usize, Option<Crossing>)> =
        (0..shores.len()).filter(|&shore| shore != root).map(|shore| (shore, None)).collect();
    let (mut tree, mut newest) = (Vec::new(), root);
    loop {
        let joined = RTree::bulk_load(shores[newest].iter().copied().map(<[f64; 2]>::from).collect());
        for (shore, best) in &mut waiting {
            let crossing = |&own: &Point| {
                Some(Crossing { parent: newest, own, other: (*joined.nearest_neighbor(own.into())?).into() })
            };
            *best = shores[*shore].iter().filter_map(crossing).chain(*best).min_by(|a, b| cost(a).total_cmp(&cost(b)));
        }
        let reached = waiting.iter().enumerate().filter_map(|(place, entry)| Some((place, entry.1?)));
        let Some((place, crossing)) = reached.min_by(|a, b| cost(&a.1).total_cmp(&cost(&b.1))) else { return tree };
        newest = waiting.remove(place).0;
        tree.push((newest, crossing));
    }
}
