//! A preconditioner for the smooth motions of many sites.
//!
//! Near a minimum the sites behave as an elastic sheet: the Hessian is close to the Laplacian of the graph of
//! neighbours, whose long waves take steps in proportion to the sheet's width. Scaling by the masses serves for the
//! short waves, and multigrid on that Laplacian adds the long ones, for about a third of an evaluation.

use rayon::prelude::*;

use super::function::Function;
use super::history::BLOCK;
use crate::numerics::multigrid::Coarser;
use crate::numerics::sparse::Sparse;

// The next three were fitted to the fewest evaluations, from lattices and from random starts.
/// The stiffness between two neighbours, over a site's own.
const LINK: f64 = 0.4;
/// The stiffness with which the boundary holds a site beside it.
const WALL: f64 = 0.3;
/// Defects yield to long waves, which are therefore damped by this times the share of cells that are no hexagons.
const DAMPING: f64 = 0.1;

/// That share is estimated from one cell in this many.
const SAMPLING: usize = 7;

pub(super) struct Preconditioner<const D: usize> {
    coarser: Coarser<f32, D>,
}

impl<const D: usize> Preconditioner<D> {
    /// For gradients that are scaled by these `mobilities`. `None` if no two moving sites are neighbours.
    pub(super) fn new(function: &impl Function<D>, mobilities: &[f32]) -> Option<Self> {
        let root_mass = |site: usize| if mobilities[site] > 0.0 { 1.0 / f64::from(mobilities[site]) } else { 0.0 };
        let is_defect = |&site: &usize| {
            let mut sides = 0;
            let is_on_boundary = function.neighbours(site, |_| sides += 1);
            !is_on_boundary && sides != 6
        };
        let sample = (0..mobilities.len()).step_by(SAMPLING);
        let defects = (1 + sample.clone().filter(is_defect).count()) as f64 / sample.len() as f64;
        let matrix = Sparse::from_rows(mobilities.len(), |site, row| {
            let own = root_mass(site);
            if own == 0.0 {
                return;
            }
            let mut diagonal = 0.0;
            let is_on_boundary = function.neighbours(site, |other| {
                if root_mass(other) > 0.0 {
                    let weight = LINK * own * root_mass(other);
                    diagonal += weight;
                    row.add(other, -weight);
                } else {
                    // A site that never moves holds its neighbours back, as a wall does.
                    diagonal += LINK * own * own;
                }
            });
            let wall = if is_on_boundary { WALL } else { 0.0 };
            row.push(site, diagonal + own * own * (DAMPING * defects + wall));
        });
        let mut coarser = Coarser::new(matrix)?;
        coarser.scale(|site| root_mass(site) as f32);
        Some(Self { coarser })
    }

    pub(super) fn apply(&mut self, gradient: &[[f32; D]], image: &mut [[f32; D]]) {
        image
            .par_chunks_mut(BLOCK)
            .zip(gradient.par_chunks(BLOCK))
            .for_each(|(image, gradient)| image.copy_from_slice(gradient));
        self.coarser.add_correction(gradient, image);
    }
}
