//! `cvtopt._native`: the bridge from the Python package to `cvtopt-job`.
//!
//! The package in `python/cvtopt` turns users' objects into paths, mappings and arrays, and is the public API.

#![cfg(feature = "extension")]

mod geojson;
mod keywords;
mod messages;
mod outcome;
mod watch;

use cvtopt_job::Style;
use cvtopt_job::formats::Sites;
use messages::{Messages, messages_but_for};
use outcome::Outcome;
use pyo3::prelude::*;
use pyo3::types::PyDict;
use watch::Watcher;

/// Runs the command of this name. `progress` takes a line that replaces the last, and `log` a line for each event.
#[pyfunction]
#[pyo3(signature = (command, keywords, *, threads, verbose, progress, log))]
fn run(
    command: &str,
    keywords: &Bound<'_, PyDict>,
    threads: &Bound<'_, PyAny>,
    verbose: &Bound<'_, PyAny>,
    progress: Option<Py<PyAny>>,
    log: Py<PyAny>,
) -> PyResult<(Outcome, Messages)> {
    let job = keywords::job(command, keywords)?;
    let threads = threads.extract().map_err(|error| keywords::blame("threads", threads, error))?;
    let verbosity = verbose.extract().map_err(|error| keywords::blame("verbose", verbose, error))?;
    let mut outcome = Watcher { threads, verbosity, progress, log }.run(keywords.py(), &job)?;
    outcome.note_threads(threads);
    // The result remembers its style, for a notebook's picture and for later outputs.
    let remembered = Vec::from_iter(Style::default().options().iter().map(|option| option.key.to_owned()));
    let messages = messages_but_for(&remembered, outcome.notices());
    Ok((Outcome(outcome), messages))
}

/// The keys of a command's options, each with the words that it may be, if it is one of a few.
#[pyfunction]
fn options(command: &str) -> PyResult<Vec<(&'static str, &'static [&'static str])>> {
    let words = |kind| if let cvtopt_job::Kind::Word(words) = kind { words } else { &[] };
    let options = keywords::named(command)?.options();
    Ok(options.iter().map(|option| (option.key, words(option.kind))).collect())
}

/// The first point of a table's text, if it has one.
#[pyfunction]
fn first_point(text: &str) -> Option<(f64, f64)> {
    Some(Sites::parse(text).ok()?.points.first()?.x_y())
}

#[pymodule]
fn _native(module: &Bound<'_, PyModule>) -> PyResult<()> {
    module.add("VERSION", env!("CARGO_PKG_VERSION"))?;
    module.add_class::<Outcome>()?;
    module.add_function(wrap_pyfunction!(first_point, module)?)?;
    module.add_function(wrap_pyfunction!(options, module)?)?;
    module.add_function(wrap_pyfunction!(run, module)?)
}
