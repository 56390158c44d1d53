//! Which polygons face each other across water, and how far apart they are.

use std::collections::{BTreeMap, HashSet};

use cvtopt_geometry::shared::{Segment, along};
use cvtopt_geometry::{Diagram, Domain, Point, Rect};
use rayon::prelude::*;

use super::shore::Shore;
use crate::error::Result;
use crate::polygon::{corner, key, perimeter, segments};
use crate::queue::Queue;

/// Shores are sampled as densely as they have vertices, but at no more than about this many points in all.
const MAX_SAMPLES: usize = 200_000;

/// For up to this many polygons, it is quicker to measure every pair than to find the neighbours.
const FEW: usize = 4;

/// The shortest line from one polygon to another.
#[derive(Clone, Copy)]
pub(crate) struct Strait {
    /// The other polygon.
    pub(crate) to: usize,
    /// The end on the first polygon comes first.
    pub(crate) ends: Segment,
}

impl Strait {
    pub(crate) fn width(&self) -> f64 {
        let [here, there] = self.ends;
        (there - here).length()
    }
}

/// For each polygon, the straits to its neighbours. Together they link all the polygons.
pub(crate) fn straits(shores: &[Shore]) -> Result<Vec<Vec<Strait>>> {
    let pairs = Vec::from_iter(if shores.len() <= FEW { all_pairs(shores) } else { neighbours(shores)? });
    let gap = |&([first, second], hint): &([usize; 2], Point)| shores[first].gap_to(&shores[second], hint);
    let gaps: Vec<_> = pairs.par_iter().map(gap).collect();
    let mut straits = vec![Vec::new(); shores.len()];
    for (([first, second], _), [here, there]) in pairs.into_iter().zip(gaps) {
        straits[first].push(Strait { to: second, ends: [here, there] });
        straits[second].push(Strait { to: first, ends: [there, here] });
    }
    Ok(straits)
}

/// Pairs of polygons, the lesser first, each with a point of that one which is near to the other.
type Pairs = BTreeMap<[usize; 2], Point>;

fn all_pairs(shores: &[Shore]) -> Pairs {
    let pairs = (0..shores.len()).flat_map(|second| (0..second).map(move |first| [first, second]));
    pairs.map(|pair @ [first, _]| (pair, corner(&shores[first].polygon))).collect()
}

/// The pairs that are neighbours in the Voronoi diagram of points along the shores.
fn neighbours(shores: &[Shore]) -> Result<Pairs> {
    let (points, owners): (Vec<_>, Vec<_>) = samples(shores).into_iter().unzip();
    let bounds = Rect::around(shores.iter().flat_map(|shore| [shore.bounds.min, shore.bounds.max]));
    let frame = bounds.widened(bounds.size().length());
    let diagram = Diagram::new(&Domain::rectangle(frame.min, frame.max)?, &points)?;
    let mut narrowest = BTreeMap::<[usize; 2], Strait>::new();
    for cell in diagram.cells_as_stored() {
        let owner = owners[cell.site_index()];
        for other in cell.edges().filter_map(|edge| edge.neighbour()) {
            let strait = Strait { to: owners[other.site_index()], ends: [cell.site(), other.site()] };
            if owner < strait.to {
                let best = narrowest.entry([owner, strait.to]).or_insert(strait);
                if strait.width() < best.width() {
                    *best = strait;
                }
            }
        }
    }
    let mut pairs: Pairs = narrowest.into_iter().map(|(pair, strait)| (pair, strait.ends[0])).collect();
    // Rounding may leave a speck with no sample of its own.
    let sampled: HashSet<_> = owners.iter().copied().collect();
    for speck in (1..shores.len()).filter(|index| !sampled.contains(index)) {
        pairs.insert([0, speck], corner(&shores[speck].polygon));
    }
    Ok(pairs)
}

/// Distinct points at even steps along the shores, each with its polygon.
fn samples(shores: &[Shore]) -> Vec<(Point, usize)> {
    let length: f64 = shores.iter().map(|shore| perimeter(&shore.polygon)).sum();
    let vertex_count: usize = shores.iter().map(|shore| segments(&shore.polygon).count()).sum();
    let mean_spacing = length / vertex_count.min(MAX_SAMPLES) as f64;
    let mut samples = Vec::new();
    for (index, shore) in shores.iter().enumerate() {
        let outline = perimeter(&shore.polygon);
        let spacing = outline / (outline / mean_spacing).ceil();
        let mut ahead = spacing / 2.0;
        for segment @ [start, end] in segments(&shore.polygon) {
            let side = (end - start).length();
            while ahead < side {
                samples.push((along(segment, ahead / side), index));
                ahead += spacing;
            }
            ahead -= side;
        }
    }
    let mut seen = HashSet::new();
    samples.retain(|&(point, _)| seen.insert(key(point)));
    samples
}

/// The costs of the cheapest links that join all the polygons: a minimum spanning tree, by Prim's method.
pub(crate) fn shortest_links(straits: &[Vec<Strait>], cost: impl Fn(usize, &Strait) -> f64) -> Vec<f64> {
    let mut costs = Vec::new();
    let mut is_joined = vec![false; straits.len()];
    let mut queue = Queue::new();
    queue.push(0.0, 0);
    while let Some(link) = queue.pop() {
        if std::mem::replace(&mut is_joined[link.item], true) {
            continue;
        }
        if link.item != 0 {
            costs.push(link.cost);
        }
        for strait in straits[link.item].iter().filter(|strait| !is_joined[strait.to]) {
            queue.push(cost(link.item, strait), strait.to);
        }
    }
    costs
}
