//! What every phase of a run shares.

use cvtopt_solve::Stop;
use cvtopt_solve::internal::{Budget, Monitor, Observer, Random};

use crate::diagram::Diagram;
use crate::options::Options;
use crate::problem::Problem;
use crate::vector::{Frame, Vector3, stepped};

/// *Work* is counted in rows of a linear system, once for each step of its solver. Projections may do this much,
/// which takes a few seconds; and for each cell, about as much more as the descent takes.
const BASE_WORK: u64 = 20_000_000;
const WORK_PER_CELL: u64 = 500;

/// How a search ended.
pub(crate) struct Outcome {
    pub(crate) stop: Stop,
    /// The least energy seen without the guarantee, if there is one.
    pub(crate) unconstrained_energy: Option<f64>,
}

impl Outcome {
    /// For a search that imposed no guarantee.
    pub(crate) fn of(stop: Stop) -> Self {
        Self { stop, unconstrained_energy: None }
    }
}

pub(crate) struct Run<'a> {
    pub(crate) problem: &'a Problem,
    pub(crate) options: &'a Options,
    pub(crate) monitor: Monitor<'a>,
    pub(crate) random: Random,
    budget: Budget,
}

impl<'a> Run<'a> {
    pub(crate) fn new(problem: &'a Problem, options: &'a Options, observer: Observer<'a>) -> Self {
        let work_limit = BASE_WORK + WORK_PER_CELL * problem.cells as u64;
        Self {
            problem,
            options,
            monitor: Monitor::new(options.max_iterations, options.time_limit, observer),
            random: Random::new(options.seed),
            // Work must stay under the limit.
            budget: Budget::new(work_limit - 1),
        }
    }

    pub(crate) fn is_halted(&self) -> bool {
        self.monitor.limit().is_some()
    }

    /// Whether the search for a way to meet the guarantee has used its work, or must stop.
    pub(crate) fn is_spent(&self) -> bool {
        self.budget.is_spent() || self.is_halted()
    }

    /// Counts work, and says whether more may be done.
    pub(crate) fn spend(&mut self, work: usize) -> bool {
        self.budget.spend(work as u64);
        self.monitor.keeps_going() && !self.budget.is_spent()
    }

    /// A random place up to this far from another, along each axis.
    pub(crate) fn near(&mut self, place: Vector3, distance: f64) -> Vector3 {
        stepped(place, Frame::at(place).lift(self.random.offset() * distance))
    }

    /// Moves each site at random, by up to the share of its cell's width that `amount` gives for its index.
    pub(crate) fn shake(&mut self, diagram: &mut Diagram, amount: impl Fn(usize) -> f64) {
        let shaken = |(index, &site)| self.near(site, amount(index) * diagram.width(index));
        let sites: Vec<_> = diagram.sites().iter().enumerate().map(shaken).collect();
        self.monitor.evaluations += 1;
        // A refused shake leaves the sites where they were, which does no harm.
        _ = diagram.try_move(|index| sites[index]);
    }
}
