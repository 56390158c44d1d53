//! `cvtopt._native`: the bridge from the Python package to the command line's library.
//!
//! The package in `python/cvtopt` turns users' objects into paths, text and arrays, and is the public API.

#![cfg(feature = "extension")]

mod keywords;
mod messages;
mod outcome;
mod watch;

use cvtopt_cli::Task;
use messages::Messages;
use outcome::Outcome;
use pyo3::prelude::*;
use pyo3::types::PyDict;
use watch::run_detached;

/// Runs the command of this name. `show` takes a line of progress.
#[pyfunction]
fn run(command: &str, keywords: &Bound<'_, PyDict>, show: Option<Py<PyAny>>) -> PyResult<(Outcome, Messages)> {
    let py = keywords.py();
    if command == "split" {
        let request = keywords::split_request(keywords)?;
        return run_detached(py, show, |observer| cvtopt_cli::split(&request, observer).map(Outcome::of));
    }
    let task = match command {
        "eval" => Task::Evaluate,
        "stipple" => Task::Stipple,
        _ => Task::Solve,
    };
    let request = keywords::request(keywords, task)?;
    run_detached(py, show, |observer| match command {
        "sphere" => cvtopt_cli::sphere(&request, observer).map(Outcome::of),
        _ => cvtopt_cli::run(&request, observer).map(Outcome::of),
    })
}

/// The first point of a table's text, if it has one.
#[pyfunction]
fn first_point(text: &str) -> Option<(f64, f64)> {
    Some(cvtopt_formats::Sites::parse(text).ok()?.points.first()?.x_y())
}

#[pymodule]
fn _native(module: &Bound<'_, PyModule>) -> PyResult<()> {
    module.add("VERSION", env!("CARGO_PKG_VERSION"))?;
    module.add_class::<Outcome>()?;
    module.add_function(wrap_pyfunction!(first_point, module)?)?;
    module.add_function(wrap_pyfunction!(run, module)?)
}
