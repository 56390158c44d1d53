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
mod grid;
mod guides;
mod inputs;
mod job;
mod memory;
mod misshapen;
mod observer;
mod outcome;
mod product;
mod record;
mod report;
mod request;
mod sites;
mod sphere;
mod split;
mod system;
mod threads;

pub use cvtopt_solve::{Phase, Progress};
pub use error::{Error, Result};
pub use observer::{Notice, Observer, describe};
pub use outcome::Outcome;
pub use product::{Origin, Product, Stored};
pub use record::{Grid, Numbers, Record, Sphere, Table, Wants};
pub use request::{Colour, Density, Guide, Layer, Request, Role, Style, Task, Width};
pub use sphere::{SphereOutcome, sphere};
pub use split::{SplitOutcome, SplitRequest, split};

/// Checks the options and the outputs, reads the inputs, does the request's task, and writes the outputs.
///
/// # Errors
/// If an option or an input is bad, or the machine fails. No output has then been touched. A result
/// that falls short is no error: see [`Outcome::shortfall`].
pub fn run(request: &Request, observer: &mut dyn Observer) -> Result<Outcome> {
    check::check(request)?;
    let outputs = product::Kind::Cells.check_outputs(&request.output_paths(), &request.input_paths())?;
    threads::on_threads(request.threads, || {
        let outcome = job::Job::prepare(request, &outputs, observer)?.run(observer)?;
        if outputs.formats().next().is_some() {
            let tables = [request.reaches.as_deref(), request.barriers.as_deref()];
            outcome.build_record(Wants::of(&outputs, request.style.dots))?.write(
                &outputs,
                tables,
                request.style,
                observer,
            )?;
        }
        Ok(outcome)
    })
}
