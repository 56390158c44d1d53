//! Trees of short crossings that join the landmasses.

use super::crossing::Crossing;
use super::straits::Strait;
use crate::queue::Queue;

/// Between Prim's tree, at 0, in which a chain of islets may lead far along a coast before it lands, and
/// Dijkstra's, at 1, which ignores chains (Alpert and others, 1995, "Prim–Dijkstra tradeoffs").
const ROUTE_WEIGHT: f64 = 0.5;

/// One tree, or several if some straits are too wide to cross. A tree's root is its landmass of greatest load.
pub(crate) struct Forest {
    pub(crate) roots: Vec<usize>,
    /// By landmass. A root has none.
    pub(crate) crossings: Vec<Option<Crossing>>,
    /// By landmass.
    pub(crate) children: Vec<Vec<usize>>,
}

/// A crossing that a growing tree could take next.
struct Branch {
    landmass: usize,
    crossing: Option<Crossing>,
    /// The length of the route from its departure to a landmass of a whole share or more.
    route: f64,
}

impl Forest {
    /// Takes the landmasses' loads in shares, and crosses no strait wider than `widest`.
    pub(crate) fn new(straits: &[Vec<Strait>], loads: &[f64], widest: f64) -> Self {
        let count = loads.len();
        let mut forest = Self { roots: Vec::new(), crossings: vec![None; count], children: vec![Vec::new(); count] };
        let mut heaviest_first = Vec::from_iter(0..count);
        heaviest_first.sort_by(|&a, &b| loads[b].total_cmp(&loads[a]));
        let mut is_joined = vec![false; count];
        let mut queue = Queue::new();
        for root in heaviest_first {
            queue.push(0.0, Branch { landmass: root, crossing: None, route: 0.0 });
            while let Some(Branch { landmass, crossing, route }) = queue.pop().map(|entry| entry.item) {
                if std::mem::replace(&mut is_joined[landmass], true) {
                    continue;
                }
                match crossing {
                    Some(crossing) => forest.attach(landmass, crossing),
                    None => forest.roots.push(landmass),
                }
                let onward = crossing.filter(|_| loads[landmass] < 1.0);
                for strait in straits[landmass].iter().filter(|it| !is_joined[it.to] && it.width() <= widest) {
                    let [landing, departure] = strait.ends;
                    let rest = onward.map_or(0.0, |onward| route + (onward.departure.place - landing).length());
                    let crossing = Some(Crossing::new(landmass, [departure, landing], widest));
                    let branch = Branch { landmass: strait.to, crossing, route: strait.width() + rest };
                    queue.push(strait.width() + ROUTE_WEIGHT * rest, branch);
                }
            }
        }
        forest
    }

    /// Gives a landmass a parent, in place of any that it had.
    pub(crate) fn attach(&mut self, landmass: usize, crossing: Crossing) {
        if let Some(old) = self.crossings[landmass].replace(crossing) {
            self.children[old.parent].retain(|&child| child != landmass);
        }
        self.children[crossing.parent].push(landmass);
    }

    /// Makes a landmass the root of a tree of its own.
    pub(crate) fn detach(&mut self, landmass: usize) {
        if let Some(old) = self.crossings[landmass].take() {
            self.children[old.parent].retain(|&child| child != landmass);
            self.roots.push(landmass);
        }
    }

    /// The landmasses under some roots, each before its parent.
    pub(crate) fn leaves_first(&self, roots: &[usize]) -> Vec<usize> {
        let mut order = roots.to_vec();
        let mut next = 0;
        while let Some(&landmass) = order.get(next) {
            order.extend(&self.children[landmass]);
            next += 1;
        }
        order.reverse();
        order
    }
}
