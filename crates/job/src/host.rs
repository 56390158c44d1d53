//! What a job needs from the program that runs it.

use std::io::{self, ErrorKind};
use std::ops::ControlFlow;
use std::path::Path;

use cvtopt_formats::{Files, Memory, Source, Store};
use cvtopt_solve::{Phase, Progress};

use crate::Notice;

/// The program that runs a job: a command, a notebook, a page or a plugin.
///
/// `()` is a host with no files, [`Files::Disk`] one with the machine's, and [`Memory`] one with its own.
pub trait Host: Sync {
    /// What the paths in a job refer to. By default there are no files, and none can be written.
    fn files(&self) -> Files<'_> {
        Files::Store(&NoFiles)
    }

    /// Hears of each note and warning as it arises. They are also in [`Outcome::notices`](crate::Outcome::notices).
    fn notice(&self, _notice: &Notice) {}

    /// Follows each step of the solver, perhaps from several threads. If it breaks, the job ends with its best result.
    fn step(&self, _progress: &Progress) -> ControlFlow<()> {
        ControlFlow::Continue(())
    }

    /// Is asked before the job takes about this many more bytes.
    ///
    /// # Errors
    /// To refuse the job, with words that can follow "1000 cells need".
    fn check_memory(&self, _bytes: u64) -> Result<(), String> {
        Ok(())
    }
}

impl Host for () {}

impl Host for Files<'_> {
    fn files(&self) -> Files<'_> {
        *self
    }
}

impl Host for Memory {
    fn files(&self) -> Files<'_> {
        Files::Store(self)
    }
}

struct NoFiles;

impl Store for NoFiles {
    fn contains(&self, _: &Path) -> bool {
        false
    }

    fn open(&self, _: &Path) -> io::Result<Box<dyn Source>> {
        Err(Self::refusal())
    }

    fn put(&self, _: &Path, _: Vec<u8>) -> io::Result<()> {
        Err(Self::refusal())
    }
}

impl NoFiles {
    fn refusal() -> io::Error {
        io::Error::new(ErrorKind::Unsupported, "this host has no files; `Files::Disk` is one that has the machine's")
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
