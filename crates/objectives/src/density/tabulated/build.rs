//! Growing the quadtree, one level at a time, until its polynomials follow the function.

use cvtopt_geometry::{Domain, Point};
use rayon::prelude::*;

use super::Field;
use super::region::{Child, FIRST_DEPTH, Region, Sampler, Verdict};
use crate::ObjectiveError;
use crate::density::tree::{Leaf, Quadratic, Tree};

/// A level with no more squares left than this is divided whatever the cause, which resolves lone points.
const FEW: usize = 512;

/// The tree may have this many nodes, and this many more for each cell.
const BASE_NODES: usize = 1 << 19;
const NODES_PER_CELL: usize = 2;

/// Squares that are divided in one parallel batch, which bounds the memory for their children's polynomials.
const BATCH: usize = 256;

/// The tree, and a place where it had no room to follow the function.
pub(super) fn tree(domain: &Domain, field: &dyn Field, cells: usize) -> Result<(Tree, Option<Point>), ObjectiveError> {
    let cells = cells.max(1);
    let sampler = Sampler::new(domain, field, cells);
    let mut level = vec![sampler.root()];
    let mut builder = Builder {
        tree: Tree::new(sampler.origin, sampler.half),
        sampler,
        max_nodes: NODES_PER_CELL.saturating_mul(cells).saturating_add(BASE_NODES),
        settled_mass: 0.0,
        outside: Vec::new(),
        unresolved: None,
    };
    let mut depth = 0;
    while !level.is_empty() {
        depth += 1;
        let parents = builder.settle_all_but_parents(level, depth);
        level = builder.divide(&parents, depth)?;
        let mass = builder.settled_mass + level.iter().map(Region::mass).sum::<f64>();
        builder.sampler.mean = mass / domain.area();
    }
    // A cell reaches outside only by rounding, which adds little error, but a ring around a lake does so in earnest.
    for node in builder.outside {
        builder.tree.set(node, Leaf::Quadratic(Quadratic::constant(0.0, builder.sampler.mean)));
    }
    Ok((builder.tree.finish(), builder.unresolved))
}

struct Builder<'a> {
    sampler: Sampler<'a>,
    tree: Tree,
    max_nodes: usize,
    /// The mass of the leaves so far.
    settled_mass: f64,
    /// The nodes that are outside the domain.
    outside: Vec<usize>,
    unresolved: Option<Point>,
}

impl Builder<'_> {
    /// Returns the regions to divide into children of this depth, and makes leaves of the others.
    fn settle_all_but_parents(&mut self, level: Vec<Region>, depth: u32) -> Vec<Region> {
        let has_room = self.tree.node_count() + 4 * level.len() <= self.max_nodes;
        let is_few = level.len() <= FEW;
        let mut parents = Vec::new();
        let mut stopped = Vec::new();
        for region in level {
            let verdict = if depth <= FIRST_DEPTH { Verdict::Divide } else { self.sampler.judge(&region, is_few) };
            match verdict {
                Verdict::Divide if has_room => parents.push(region),
                Verdict::Divide => {
                    self.unresolved.get_or_insert(self.sampler.origin + region.square.centre);
                    stopped.push((region, Verdict::Unknown));
                }
                Verdict::Rough | Verdict::Unknown => stopped.push((region, verdict)),
            }
        }
        let leaves: Vec<_> =
            stopped.par_iter().map(|(region, verdict)| self.sampler.settle(region, *verdict)).collect();
        for ((region, _), leaf) in stopped.into_iter().zip(leaves) {
            self.settled_mass += region.mass();
            self.tree.set(region.node, Leaf::Quadratic(leaf));
        }
        parents
    }

    /// Gives the parents their children, and returns those that no polynomial follows.
    fn divide(&mut self, parents: &[Region], depth: u32) -> Result<Vec<Region>, ObjectiveError> {
        let mut unfitted = Vec::new();
        for batch in parents.chunks(BATCH) {
            let firsts: Vec<_> = batch.iter().map(|parent| self.tree.divide(parent.node)).collect();
            let child = |k: usize| self.sampler.child(&batch[k / 4], firsts[k / 4], k % 4, depth);
            let children: Vec<_> = (0..4 * batch.len()).into_par_iter().map(child).collect();
            for child in children {
                let Child { region, leaf } = child?;
                if region.is_outside() {
                    self.outside.push(region.node);
                } else if let Some(leaf) = leaf {
                    self.settled_mass += region.mass();
                    self.tree.set_wide(region.node, leaf);
                } else {
                    unfitted.push(region);
                }
            }
        }
        Ok(unfitted)
    }
}
