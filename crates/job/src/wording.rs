//! The words and figures that the reports of several kinds of job share.

use std::fmt::{Display, Write};
use std::time::Duration;

use cvtopt_solve::{Guarantee, Stop, Unmet};
use serde_json::{Value, json};

use crate::key::{MAX_ITERATIONS, TIME_LIMIT};

/// A message names at most this many things, and as many have a warning each.
pub(crate) const NAMED: usize = 20;

/// A heading, and under it a line for each figure.
pub(crate) struct Report {
    text: String,
    name_width: usize,
}

impl Report {
    pub(crate) fn new(heading: String, name_width: usize) -> Self {
        Self { text: heading, name_width }
    }

    pub(crate) fn line(&mut self, name: &str, value: impl Display) {
        _ = write!(self.text, "\n  {name:<width$}{value}", width = self.name_width);
    }

    pub(crate) fn finish(self) -> String {
        self.text
    }
}

/// How a run ended, and what it took.
pub(crate) fn ending(stop: Stop, iterations: usize, evaluations: usize, elapsed: Duration) -> String {
    format!("{} (iterations {iterations}, evaluations {evaluations}, {:.2} s)", in_words(stop), elapsed.as_secs_f64())
}

pub(crate) fn in_words(stop: Stop) -> String {
    stop.name().replace('_', " ")
}

pub(crate) fn guarantee_name(guarantee: Guarantee) -> &'static str {
    match guarantee {
        Guarantee::Area => "area",
        Guarantee::Mass => "mass",
        Guarantee::MinEdge => "min_edge",
        _ => "other",
    }
}

/// The share by which the guarantees raised the energy.
pub(crate) fn guarantee_cost(energy: f64, unconstrained_energy: Option<f64>) -> Option<f64> {
    unconstrained_energy.map(|before| energy / before - 1.0)
}

pub(crate) fn unmet_json(unmet: &[Unmet]) -> Value {
    let entry = |unmet: &Unmet| {
        json!({
            "guarantee": guarantee_name(unmet.guarantee),
            "required": unmet.required,
            "reached": unmet.reached,
            "cells": unmet.cells,
            "worst": unmet.worst,
        })
    };
    unmet.iter().map(entry).collect()
}

/// The guarantees that fail and any `other` failing, unless there is none.
pub(crate) fn unmet_text(unmet: &[Unmet], other: Option<String>) -> Option<String> {
    let causes = Vec::from_iter(unmet.iter().map(Unmet::to_string).chain(other));
    (!causes.is_empty()).then(|| format!("a guarantee is not met: {}", causes.join("; ")))
}

/// The limits of a run, as they were asked.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Limits {
    pub(crate) max_iterations: usize,
    pub(crate) seconds: Option<f64>,
}

impl Limits {
    /// Why a run ended before it had converged.
    pub(crate) fn reached(self, stop: Stop) -> String {
        match stop {
            Stop::IterationLimit => format!("stopped at {MAX_ITERATIONS} {}", self.max_iterations),
            Stop::TimeLimit => format!("stopped at {TIME_LIMIT} {}", self.seconds.unwrap_or_default()),
            Stop::Interrupted => "interrupted".to_owned(),
            _ => "stalled, as no step lowers the objective".to_owned(),
        }
    }
}

/// The least and the greatest of some figures that are not negative, [rounded].
pub(crate) fn extremes(figures: impl IntoIterator<Item = f64>) -> [String; 2] {
    let widen = |[least, most]: [f64; 2], figure: f64| [figure.min(least), figure.max(most)];
    figures.into_iter().fold([f64::INFINITY, 0.0], widen).map(rounded)
}

/// About five significant digits.
pub(crate) fn rounded(value: f64) -> String {
    /// Keeps 0.999999 from gaining a digit as it rounds up.
    const ROUNDING_UP: f64 = 1.000005;
    if (1e-3..1e7).contains(&value.abs()) {
        let decimals = (4.0 - (value.abs() * ROUNDING_UP).log10().floor()).max(0.0) as usize;
        format!("{value:.decimals$}")
    } else if value == 0.0 {
        "0".to_owned()
    } else {
        format!("{value:.4e}")
    }
}

pub(crate) fn share(value: f64) -> String {
    if value >= 1e-3 { format!("{:.1}%", 100.0 * value) } else { format!("{value:.1e}") }
}

/// The first few of some numbers, and how many more there are.
pub(crate) fn list(mut numbers: impl Iterator<Item = usize>) -> String {
    let named: Vec<_> = numbers.by_ref().take(NAMED).map(|number| number.to_string()).collect();
    match numbers.count() {
        0 => named.join(", "),
        more => format!("{} and {more} more", named.join(", ")),
    }
}
