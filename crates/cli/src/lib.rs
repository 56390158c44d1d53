//! The path from options to result that the `cvtopt` command and the Python module share.
//!
//! **This library is an internal interface.** It may change in any release, and the promise of a stable
//! API does not cover it. Rust programs should depend on `cvtopt-solve` and `cvtopt-formats`.
//!
//! ```
//! use cvtopt_cli::{Request, run};
//!
//! let request = Request { cells: Some(8), bounds: Some([0.0, 0.0, 4.0, 2.0]), equal_area: true, ..Request::default() };
//! let outcome = run(&request, &mut ())?;
//! assert_eq!(outcome.shortfall(), None);
//! assert!(outcome.areas().iter().all(|area| (area - 1.0).abs() < 1e-9));
//! # Ok::<(), cvtopt_cli::Error>(())
//! ```

mod check;
mod density;
mod error;
mod frame;
mod inputs;
mod job;
mod memory;
mod mesh;
mod misshapen;
mod outcome;
mod report;
mod request;
mod save;
mod sites;
mod split;
mod system;

use std::ops::ControlFlow;

pub use cvtopt_solve::{Phase, Progress};
pub use error::{Error, Result};
pub use mesh::Grid;
pub use outcome::Outcome;
pub use request::{Colour, Density, Layer, Request, Style, Task};
pub use split::{SplitOutcome, SplitRequest, split};

/// Something that the user should hear of, although the job goes on.
#[derive(Clone, Debug, PartialEq, Eq)]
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

/// Checks the options and the outputs, reads the inputs, solves or evaluates, and writes the outputs.
///
/// # Errors
/// If an option or an input is bad, or the machine fails. No output has then been touched. A result
/// that falls short is no error: see [`Outcome::shortfall`].
pub fn run(request: &Request, observer: &mut dyn Observer) -> Result<Outcome> {
    check::check(request)?;
    let outputs = cvtopt_formats::Outputs::check(&request.outputs, &request.input_paths())?;
    on_threads(request.threads, || {
        let outcome = job::Job::prepare(request, &outputs, observer)?.run(observer)?;
        outcome.write(&outputs, request.style, observer)?;
        Ok(outcome)
    })
}

/// Each piece of work has a pool of its own, since the global one would not survive a fork of Python.
fn on_threads<T: Send>(threads: Option<usize>, work: impl FnOnce() -> Result<T> + Send) -> Result<T> {
    const STACK_BYTES: usize = 8 << 20;
    let pool = rayon::ThreadPoolBuilder::new().num_threads(threads.unwrap_or(0)).stack_size(STACK_BYTES).build();
    pool.map_err(|error| Error::Machine(format!("cannot start the threads: {error}")))?.install(work)
}
