//! Counting a run's steps, telling an observer of them, and watching its limits.

use std::ops::ControlFlow;
use std::sync::{Mutex, PoisonError};
use std::time::Duration;

use web_time::Instant;

use crate::summary::Stop;

/// What the solver is doing.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize), serde(rename_all = "snake_case"))]
#[non_exhaustive]
pub enum Phase {
    /// Spreading the sites by the density. These steps are not iterations.
    Start,
    /// Minimising the objective.
    Descent,
    /// Minimising it under growing penalties for the guarantees.
    Penalty,
    /// Moving the sites as little as it takes to meet the guarantees exactly.
    Projection,
    /// Trying other layouts for a few cells that break a guarantee. These steps are not iterations.
    LocalSearch,
}

/// What an observer is told after each step, and again during a long one.
#[derive(Clone, Copy, Debug, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[non_exhaustive]
pub struct Progress {
    /// What the solver is doing.
    pub phase: Phase,
    /// The number of starts tried before this one.
    pub restart: usize,
    /// The steps from this start.
    pub iterations: usize,
    /// Every evaluation so far.
    pub evaluations: usize,
    /// The value that this phase lowers. Steps with momentum do not need it, so it may be some steps old, or rise.
    pub value: f64,
    /// What this phase drives to zero: the figure that the tolerance bounds, or the worst violation.
    pub residual: f64,
    /// The time so far.
    pub elapsed: Duration,
}

/// Tells of a stage of one attempt, in a `tracing` event: at the debug level for a run's first start, and at the trace
/// level for the others, of which there may be hundreds.
macro_rules! report_stage {
    ($monitor:expr, $($event:tt)+) => {
        if $monitor.restart == 0 { tracing::debug!($($event)+) } else { tracing::trace!($($event)+) }
    };
}
pub(crate) use report_stage;

/// Hears of every step, and may break to end the run.
pub type Observer<'a> = &'a mut (dyn FnMut(&Progress) -> ControlFlow<()> + Send);

/// A run's clock, counts and limits.
pub struct Monitor<'a> {
    /// What the observer is told that the run is doing.
    pub phase: Phase,
    /// The number of starts tried before this one.
    pub restart: usize,
    /// The steps from this start.
    pub iterations: usize,
    /// Every evaluation so far; the caller counts them.
    pub evaluations: usize,
    max_iterations: usize,
    time_limit: Option<Duration>,
    /// Never locked, as every use is exclusive. It only lets threads share a reference to the monitor.
    observer: Mutex<Observer<'a>>,
    /// The last figures reported.
    value: f64,
    residual: f64,
    began: Instant,
    is_interrupted: bool,
}

impl<'a> Monitor<'a> {
    /// Starts the clock, in [`Phase::Start`].
    pub fn new(max_iterations: usize, time_limit: Option<Duration>, observer: Observer<'a>) -> Self {
        Self {
            phase: Phase::Start,
            restart: 0,
            iterations: 0,
            evaluations: 0,
            max_iterations,
            time_limit,
            observer: Mutex::new(observer),
            value: 0.0,
            residual: 0.0,
            began: Instant::now(),
            is_interrupted: false,
        }
    }

    /// The time since the start.
    pub fn elapsed(&self) -> Duration {
        self.began.elapsed()
    }

    /// The limit, if any, that forbids another step.
    pub fn limit(&self) -> Option<Stop> {
        if self.is_interrupted {
            Some(Stop::Interrupted)
        } else if self.time_limit.is_some_and(|limit| self.elapsed() >= limit) {
            Some(Stop::TimeLimit)
        } else if self.phase != Phase::Start && self.iterations >= self.max_iterations {
            Some(Stop::IterationLimit)
        } else {
            None
        }
    }

    /// Counts a step, and tells the observer.
    pub fn record_step(&mut self, value: f64, residual: f64) {
        if !matches!(self.phase, Phase::Start | Phase::LocalSearch) {
            self.iterations += 1;
        }
        tracing::trace!(phase = ?self.phase, iteration = self.iterations, value, residual, "took a step");
        self.value = value;
        self.residual = residual;
        self.keeps_going();
    }

    /// Calls the observer, as a long step must now and then, and says whether no limit is reached.
    pub fn keeps_going(&mut self) -> bool {
        let Self { phase, restart, iterations, evaluations, value, residual, .. } = *self;
        let progress = Progress { phase, restart, iterations, evaluations, value, residual, elapsed: self.elapsed() };
        if !self.is_interrupted {
            self.is_interrupted = self.observer()(&progress).is_break();
        }
        self.limit().is_none()
    }

    /// Runs `work` from a fresh start, within this run's clock and limits.
    pub fn nested<T>(&mut self, work: impl FnOnce(&mut Self) -> T) -> T {
        let Self { phase, restart, .. } = *self;
        self.phase = Phase::Start;
        self.restart = 0;
        self.iterations = 0;
        let result = work(self);
        self.phase = phase;
        self.restart = restart;
        result
    }

    fn observer(&mut self) -> &mut Observer<'a> {
        self.observer.get_mut().unwrap_or_else(PoisonError::into_inner)
    }
}
