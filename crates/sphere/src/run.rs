//! What every phase of a run shares.

use cvtopt_solve::Stop;
use cvtopt_solve::internal::{Monitor, Observer, Random};

use crate::diagram::Diagram;
use crate::options::Options;
use crate::problem::Problem;
use crate::vector::{Frame, Vector3, stepped};

/// *Work* is counted in rows of a linear system, once for each step of its solver. Projections may do this much,
/// which takes a few seconds; and for each cell, about as much more as the descent takes.
const BASE_WORK: usize = 20_000_000;
const WORK_PER_CELL: usize = 500;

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
    /// Unlike time, this is the same on every machine.
    work_left: usize,
}

impl<'a> Run<'a> {
    pub(crate) fn new(problem: &'a Problem, options: &'a Options, observer: Observer<'a>) -> Self {
        let monitor = Monitor::new(options.max_iterations, options.time_limit, observer);
        Self {
            problem,
            options,
            monitor,
            random: Random::new(options.seed),
            work_left: WORK_PER_CELL.saturating_mul(problem.cells).saturating_add(BASE_WORK),
        }
    }

    pub(crate) fn is_halted(&self) -> bool {
        self.monitor.limit().is_some()
    }

    /// Whether the search for a way to meet the guarantee has used its work, or must stop.
    pub(crate) fn is_spent(&self) -> bool {
        self.work_left == 0 || self.is_halted()
    }

    /// Counts work, and says whether more may be done.
    pub(crate) fn spend(&mut self, work: usize) -> bool {
        self.work_left = self.work_left.saturating_sub(work);
        self.monitor.keeps_going() && self.work_left > 0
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
