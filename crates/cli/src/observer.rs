//! Following a job.

use std::ops::ControlFlow;

use cvtopt_solve::{Phase, Progress};
use serde::{Deserialize, Serialize};

/// Something that the user should hear of, although the job goes on.
#[derive(Clone, Debug, PartialEq, Eq, Deserialize, Serialize)]
pub enum Notice {
    /// How the input was understood, or what a format's rules did.
    Note(String),
    /// Something was repaired or left out, or may not work where it is going.
    Warning(String),
}

/// Follows a job. `()` ignores everything.
pub trait Observer: Send {
    /// Receives each note and warning as it arises.
    fn notice(&mut self, _notice: Notice) {}

    /// Follows each step of the solver. If it breaks, the job ends with the best result so far.
    fn step(&mut self, _progress: &Progress) -> ControlFlow<()> {
        ControlFlow::Continue(())
    }
}

impl Observer for () {}

impl Observer for Vec<Notice> {
    fn notice(&mut self, notice: Notice) {
        self.push(notice);
    }
}

/// A step, in words for one line.
pub fn describe(&Progress { phase, restart, iterations, value, residual, .. }: &Progress) -> String {
    let doing = match phase {
        Phase::Start => "spreading",
        Phase::Penalty | Phase::Projection | Phase::LocalSearch => "guarantees",
        _ => "descending",
    };
    let start = if restart > 0 { format!(", start {}", restart + 1) } else { String::new() };
    format!("{doing}{start}: step {iterations}, {value:.6}, residual {residual:.1e}")
}
