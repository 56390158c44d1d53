//! The weights that give each cell its target: optimal transport, by Newton's method.
//!
//! Steps are damped as by Kitagawa, Mérigot and Thibert (2019): no cell may dwindle, and the residual must fall.
//! That always converges while cells keep their pieces. Once strays change hands the loads can jump, so a step
//! may then raise the residual, and the method may fail.

use cvtopt_solve::internal::Laplacian;
use rayon::prelude::*;

use super::cells::{CHUNK, Cells};
use super::krylov;
use super::load::conductance;
use crate::error::Result;

/// No step leaves a cell less than this share of the least load that any had at the start, each over its target.
const DWINDLING: f64 = 0.5;

/// Nor less than this share of its own load before the step.
const SHRINKING: f64 = 0.1;

/// Depots that crowd in one corner take a hundred or two.
const MAX_STEPS: usize = 1000;

/// A step is halved at most this often. Across empty land it can be a billion times too long.
const MAX_HALVINGS: usize = 40;

/// With strays, the method gives up after this many steps in a row that do not halve the least residual.
const PATIENCE: usize = 5;

/// The loosest relative accuracy of a linear solve.
const FORCING: f64 = 0.01;

impl Cells {
    /// What a cell lacks of its target.
    pub(super) fn lack(&self, index: usize) -> f64 {
        self.targets[index] - self.held[index].mass
    }

    fn residual(&self) -> f64 {
        (0..self.count()).map(|index| self.lack(index) * self.lack(index)).sum::<f64>().sqrt()
    }

    /// The largest miss of a target, over the mean.
    pub(super) fn error(&self) -> f64 {
        (0..self.count()).map(|index| self.lack(index).abs()).fold(0.0, f64::max) / self.mean()
    }

    /// Changes the weights until [`Self::error`] is at most `tolerance`, or no step helps. Returns the error.
    pub(super) fn balance(&mut self, tolerance: f64) -> Result<f64> {
        let fills = self.masses.iter().zip(&self.targets).map(|(mass, target)| mass / target);
        let floor = DWINDLING * fills.fold(1.0, f64::min);
        let (mut least, mut patience, mut length) = (self.residual(), PATIENCE, 1.0_f64);
        for _ in 0..MAX_STEPS {
            let error = self.error();
            if error <= tolerance {
                break;
            }
            let step = self.newton_step(error.max(0.1 * tolerance / error).min(FORCING))?;
            let Some(taken) = self.damp(&step, (4.0 * length).min(1.0), floor)? else { break };
            length = taken;
            if self.custody.is_some() {
                // A short step is expected to gain only as much.
                let has_gained = self.residual() < (1.0 - 0.5 * taken) * least && taken > 0.01;
                (least, patience) = if has_gained { (self.residual(), PATIENCE) } else { (least, patience - 1) };
                if patience == 0 {
                    break;
                }
            }
        }
        Ok(self.error())
    }

    /// Takes the longest acceptable share of a step in the weights, from `length` down, and returns it.
    fn damp(&mut self, step: &[f64], mut length: f64, floor: f64) -> Result<Option<f64>> {
        let (layout, residual) = (self.layout(), self.residual());
        let floors: Vec<_> = self
            .masses
            .iter()
            .zip(&self.targets)
            .map(|(mass, target)| (floor * target).max(SHRINKING * mass))
            .collect();
        for _ in 0..MAX_HALVINGS {
            if self.place(|index| (layout[index].0, layout[index].1 + length * step[index]))?
                && self.masses.iter().zip(&floors).all(|(mass, floor)| mass > floor)
            {
                let may_jump = self.custody.is_some() && self.residual() < residual + self.mean();
                if may_jump || self.residual() <= (1.0 - 0.1 * length) * residual {
                    return Ok(Some(length));
                } else if residual < 1e-9 * self.mean() {
                    // So near the solution, only rounding can spoil a step.
                    break;
                }
            }
            length *= 0.5;
        }
        self.restore(&layout).map(|()| None)
    }

    fn newton_step(&self, accuracy: f64) -> Result<Vec<f64>> {
        let lacks: Vec<_> = (0..self.count()).map(|index| self.lack(index)).collect();
        let links = self.links()?;
        let links = || links.iter().flatten().map(|&(a, b, rate)| (a as usize, b as usize, rate));
        let mut laplacian = Laplacian::new(self.count(), links());
        if self.pieces.strays().next().is_none() {
            return Ok(laplacian.solve(&lacks, accuracy));
        }
        let jacobian_times = |x: &[f64]| {
            let mut gains = vec![0.0; x.len()];
            let mut shift = |to: usize, from: usize, load: f64| {
                gains[to] += load;
                gains[from] -= load;
            };
            links().for_each(|(a, b, rate)| shift(a, b, rate * (x[a] - x[b])));
            for stray in self.pieces.strays() {
                let growth =
                    stray.contacts.iter().map(|contact| contact.conductance * (x[stray.cell] - x[contact.cell]));
                shift(stray.owner, stray.cell, growth.sum());
            }
            gains
        };
        Ok(krylov::solve(jacobian_times, |residual| laplacian.precondition(residual), &lacks, accuracy))
    }

    /// Each shared edge's two cells and conductance, in chunks.
    fn links(&self) -> Result<Vec<Vec<(u32, u32, f64)>>> {
        let of_chunk = |chunk: usize| {
            let mut links = Vec::with_capacity(3 * CHUNK + CHUNK / 4);
            for index in chunk * CHUNK..self.count().min((chunk + 1) * CHUNK) {
                for edge in self.cell(index).edges() {
                    if let Some(other) = edge.neighbour().map(|other| other.id().index()).filter(|&other| other > index)
                    {
                        links.push((index as u32, other as u32, conductance(self.load.as_ref(), edge)?));
                    }
                }
            }
            Ok(links)
        };
        let grain = if self.load.is_some() { 1 } else { 32 };
        let chunks: Vec<_> =
            (0..self.count().div_ceil(CHUNK)).into_par_iter().with_min_len(grain).map(of_chunk).collect();
        chunks.into_iter().collect()
    }
}
