//! The weights that give each cell its target: optimal transport, by Newton's method.
//!
//! Steps are damped as by Kitagawa, Mérigot and Thibert (2019): no cell may dwindle, and the residual must fall.
//! That always converges, but for rounding.

use super::borders::Borders;
use super::cells::{Cells, Generator};
use crate::clock::Clock;
use crate::error::Result;
use crate::numbers::greatest;

/// The energy is right to second order in the loads' error, so this much is enough while the sites move.
pub(super) const ROUGH: f64 = 1e-3;

/// No step leaves a cell less than this share of the least load that any had at the start, each over its target.
const DWINDLING: f64 = 0.5;

/// Nor less than this share of its own load before the step.
const SHRINKING: f64 = 0.1;

/// A step must gain this share of what the linear model promises.
const SUFFICIENT_GAIN: f64 = 0.1;

/// Depots that crowd in one corner take a hundred or two.
const MAX_STEPS: usize = 1000;

/// A step is halved at most this often. Across empty land it can be a billion times too long.
const MAX_HALVINGS: usize = 40;

/// A step begins at this many times the length of the last.
const LENGTHENING: f64 = 4.0;

/// Below this error, only rounding can spoil a whole step, and a shorter one would not help.
const ROUNDING_ONLY: f64 = 1e-8;

/// The loosest relative accuracy of a linear solve, for equal targets.
const FORCING: f64 = 0.01;

/// The last solve aims this far within the tolerance.
const LAST_AIM: f64 = 0.1;

impl Cells {
    fn relative_lacks(&self) -> impl Iterator<Item = f64> {
        self.indices().map(|index| self.lack(index) / self.target(index))
    }

    fn residual(&self) -> f64 {
        self.relative_lacks().map(|lack| lack * lack).sum::<f64>().sqrt()
    }

    /// The largest relative miss of a target.
    fn error(&self) -> f64 {
        greatest(self.relative_lacks().map(f64::abs))
    }

    pub(super) fn lacks(&self) -> Vec<f64> {
        self.indices().map(|index| self.lack(index)).collect()
    }

    /// The loosest accuracy of a linear solve that still gets the smallest cell right.
    pub(super) fn forcing(&self) -> f64 {
        let smallest = self.goals.iter().map(|goal| goal.load).fold(f64::INFINITY, f64::min);
        FORCING * smallest / self.mean()
    }

    /// Changes the weights until every relative error is within `tolerance`, and returns whether it is.
    pub(super) fn balance(&mut self, tolerance: f64, clock: &mut Clock<'_>) -> Result<bool> {
        let least_fill = self.relative_lacks().map(|lack| 1.0 - lack).fold(1.0, f64::min);
        let mut length = 1.0;
        for _ in 0..MAX_STEPS {
            let error = self.error();
            if error <= tolerance || !clock.may_finish() {
                break;
            }
            let needed = error.max(LAST_AIM * tolerance / error);
            let accuracy = self.forcing() * (needed / FORCING).min(1.0);
            let step = Borders::of(self)?.laplacian.solve(&self.lacks(), accuracy);
            let longest = f64::min(LENGTHENING * length, 1.0);
            let Some(taken) = self.damp(&step, longest, DWINDLING * least_fill, clock)? else { break };
            length = taken;
        }
        Ok(self.error() <= tolerance)
    }

    /// Takes the longest acceptable share of a step in the weights, from `length` down, and returns it.
    fn damp(&mut self, step: &[f64], mut length: f64, least_fill: f64, clock: &mut Clock<'_>) -> Result<Option<f64>> {
        let before = self.generators();
        let residual = self.residual();
        let halvings = if self.error() < ROUNDING_ONLY { 1 } else { MAX_HALVINGS };
        let floor = |index: usize| f64::max(least_fill * self.target(index), SHRINKING * self.moments(index).mass);
        let floors = Vec::from_iter(self.indices().map(floor));
        for _ in 0..halvings {
            let stepped =
                |index: usize| Generator { weight: before[index].weight + length * step[index], ..before[index] };
            if self.place(stepped)?
                && self.indices().all(|index| self.moments(index).mass > floors[index])
                && self.residual() <= (1.0 - SUFFICIENT_GAIN * length) * residual
            {
                return Ok(Some(length));
            }
            if !clock.may_finish() {
                break;
            }
            length *= 0.5;
        }
        self.restore(&before).map(|()| None)
    }
}
