//! `cvtopt._native`: the bridge from the Python package to the command line's library.
//!
//! The package in `python/cvtopt` turns users' objects into paths, text and arrays, and is the public API.

#![cfg(feature = "extension")]

mod keywords;
mod outcome;
mod split;

use std::ops::ControlFlow;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::mpsc::{self, RecvTimeoutError};
use std::time::Duration;

use cvtopt_cli::{Error, Notice, Observer, Progress, Task};
use pyo3::exceptions::{PyOSError, PyValueError};
use pyo3::prelude::*;
use pyo3::types::PyDict;

use outcome::Outcome;

/// How often the calling thread looks for Ctrl-C.
const SIGNAL_POLL: Duration = Duration::from_millis(50);

/// Each message, and whether it is a warning.
type Messages = Vec<(String, bool)>;

fn messages(notices: Vec<Notice>) -> Messages {
    let message = |notice| match notice {
        Notice::Note(text) => (text, false),
        Notice::Warning(text) => (text, true),
    };
    notices.into_iter().map(message).collect()
}

fn raise(error: Error) -> PyErr {
    match error {
        Error::Input(message) => PyValueError::new_err(message),
        Error::Machine(message) => PyOSError::new_err(message),
    }
}

struct Listener<'a> {
    notices: &'a mut Vec<Notice>,
    interrupted: &'a AtomicBool,
}

impl Observer for Listener<'_> {
    fn notice(&mut self, notice: Notice) {
        self.notices.push(notice);
    }

    fn step(&mut self, _: &Progress) -> ControlFlow<()> {
        if self.interrupted.load(Ordering::Relaxed) { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
    }
}

#[pyfunction]
fn run(py: Python<'_>, keywords: &Bound<'_, PyDict>, evaluate: bool) -> PyResult<(Outcome, Messages)> {
    let request = keywords::request(keywords, if evaluate { Task::Evaluate } else { Task::Solve })?;
    run_detached(py, |observer| cvtopt_cli::run(&request, observer).map(Outcome::new))
}

/// Runs a job without the GIL. Python handles signals only on its main thread, so the job gets another.
fn run_detached<T: Send>(
    py: Python<'_>,
    job: impl FnOnce(&mut dyn Observer) -> Result<T, Error> + Send,
) -> PyResult<(T, Messages)> {
    let (mut notices, interrupted) = (Vec::new(), AtomicBool::new(false));
    let mut listener = Listener { notices: &mut notices, interrupted: &interrupted };
    let outcome = py.detach(|| watch_signals(|| job(&mut listener), &interrupted))?.map_err(raise)?;
    Ok((outcome, messages(notices)))
}

/// Waits for `job`. If a signal handler raises, sets `interrupted`, lets the job end, and passes that on.
fn watch_signals<T: Send>(job: impl FnOnce() -> T + Send, interrupted: &AtomicBool) -> PyResult<T> {
    std::thread::scope(|scope| {
        let (running, ended) = mpsc::channel::<()>();
        let worker = std::thread::Builder::new().spawn_scoped(scope, move || {
            let _running = running;
            job()
        })?;
        while ended.recv_timeout(SIGNAL_POLL) == Err(RecvTimeoutError::Timeout) {
            // While the interpreter shuts down there are no signals to handle.
            if let Some(Err(raised)) = Python::try_attach(|py| py.check_signals()) {
                interrupted.store(true, Ordering::Relaxed);
                return Err(raised);
            }
        }
        Ok(worker.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic)))
    })
}

#[pymodule]
fn _native(module: &Bound<'_, PyModule>) -> PyResult<()> {
    module.add("VERSION", env!("CARGO_PKG_VERSION"))?;
    module.add_class::<Outcome>()?;
    module.add_class::<split::SplitOutcome>()?;
    module.add_function(wrap_pyfunction!(split::split, module)?)?;
    module.add_function(wrap_pyfunction!(run, module)?)
}
