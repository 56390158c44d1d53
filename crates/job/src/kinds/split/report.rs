//! A split in words and figures.

use cvtopt_split::{Part, Stop};
use serde_json::{Value, json};

use super::counts::CountLayer;
use super::divided::{Divided, Failure};
use crate::context::Context;
use crate::key::{ISLANDS, SEED, TIME_LIMIT};
use crate::wording::{Report, extremes, in_words, rounded, share};

/// A message names at most this many parts, and as many features have a warning each.
const NAMED: usize = 20;

/// A share of the counts that is worth a note if it is missed; less may come from the outline's rounding.
const LEFT_OUT: f64 = 1e-6;

pub(super) fn summary(divided: &Divided) -> Value {
    let entry = |failure: &Failure| json!({ "feature": failure.row, "error": failure.message.to_string() });
    json!({
        "cells": divided.parts().count(),
        "area_error": divided.worst(|summary| summary.area_error),
        "mass_error": divided.worst(|summary| summary.mass_error),
        "piece_energy": divided.piece_energy(),
        "parts_broken": divided.total(|summary| summary.parts_broken),
        "parts_across_water": divided.total(|summary| summary.parts_across_water),
        "parts_inexact": divided.total(|summary| summary.parts_inexact),
        "domain_area": divided.parts().map(|part| part.area).sum::<f64>(),
        "features_failed": Vec::from_iter(divided.failures.iter().map(entry)),
        "evaluations": divided.total(|summary| summary.evaluations),
        "seconds": divided.elapsed.as_secs_f64(),
        "converged": divided.stop() == Stop::Converged,
        "stop": divided.stop().name(),
    })
}

pub(super) fn shortfall(divided: &Divided) -> Option<String> {
    let mut causes = Vec::new();
    match divided.stop() {
        Stop::TimeLimit => {
            let seconds = divided.time_limit.unwrap_or(0.0);
            causes.push(format!("stopped at {TIME_LIMIT} {seconds}, so the parts may be less compact"));
        }
        Stop::Interrupted => causes.push("interrupted, so the parts may be less compact".to_owned()),
        _ => {}
    }
    let inexact = divided.total(|summary| summary.parts_inexact);
    if inexact > 0 {
        let miss = share(divided.worst(|summary| summary.mass_error));
        causes.push(format!("{inexact} parts miss their shares, by up to {miss}"));
    }
    if !divided.failures.is_empty() {
        let failed = divided.failures.len();
        let rows = list(divided.failures.iter().map(|failure| failure.row));
        causes.push(format!("{failed} of {} features could not be split: {rows}", failed + divided.parcels.len()));
    }
    (!causes.is_empty()).then(|| causes.join("; "))
}

pub(super) fn report(divided: &Divided) -> String {
    let count = divided.parts().count();
    let mut heading = format!("{count} {}", if count == 1 { "part" } else { "parts" });
    if divided.is_of_features() {
        heading += &format!(" of {} features", divided.parcels.len());
    }
    heading += &format!(": {} ({:.2} s)", in_words(divided.stop()), divided.elapsed.as_secs_f64());
    let mut report = Report::new(heading, "piece energy  ".len());

    let range = |figure: fn(&Part) -> f64| {
        let [least, most] = extremes(divided.parts().map(figure));
        if least == most { least } else { format!("{least} to {most}") }
    };
    let areas = range(|part| part.area) + if divided.frame().is_on_ground() { " m²" } else { "" };
    let within = format!("within {} of their shares", share(divided.worst(|summary| summary.mass_error)));
    if divided.has_masses {
        report.line("masses", format_args!("{}, {within}", range(|part| part.mass)));
        report.line("areas", areas);
    } else {
        report.line("areas", format_args!("{areas}, {within}"));
    }
    report.line("piece energy", format_args!("{:.6}", divided.piece_energy()));
    report.line("across water", divided.total(|summary| summary.parts_across_water));
    report.line("broken", divided.total(|summary| summary.parts_broken));
    report.finish()
}

/// Names the features that failed, the parts that are broken, and those that miss their centres.
pub(super) fn warn(divided: &Divided, context: &Context<'_>) {
    let mut told = Vec::new();
    for notice in divided.parcels.iter().flat_map(|parcel| &parcel.notices) {
        if told.len() < NAMED && !told.contains(&notice) {
            told.push(notice);
            context.tell(notice.clone());
        }
    }
    for failure in divided.failures.iter().take(NAMED) {
        context.warn(failure.message.clone());
    }

    let broken = list(divided.parts().enumerate().filter(|(_, part)| part.is_broken).map(|(id, _)| id));
    if !broken.is_empty() {
        context.warn(format!(
            "to keep the shares exact, these parts are broken into pieces on one landmass: {broken}; another {SEED} \
             may avoid it"
        ));
    }

    let mut astray = Vec::new();
    let mut first_id = 0;
    for parcel in &divided.parcels {
        let parts = &parcel.partition.parts;
        astray.extend((0..parcel.centres.len()).filter(|&part| !parts[part].holds_site).map(|part| first_id + part));
        first_id += parts.len();
    }
    if !astray.is_empty() {
        context.warn(format!(
            "these parts do not contain their fixed centres, which crowd together or lie off the land: {}",
            list(astray.into_iter())
        ));
    }
}

pub(super) fn note_uncounted(divided: &Divided, counts: &CountLayer, context: &Context<'_>) {
    let placed: f64 = divided.parts().map(|part| part.mass).sum();
    if placed < (1.0 - LEFT_OUT) * counts.total {
        let outside = rounded(counts.total - placed);
        let total = rounded(counts.total);
        context.note(
            counts.subject.says(format_args!("{outside} of its {total} lies outside the region, and is not counted")),
        );
    }
}

/// For islands that are kept apart.
pub(super) fn note_missed_shares(divided: &Divided, context: &Context<'_>) {
    let error = divided.worst(|summary| summary.mass_error);
    if error > LEFT_OUT {
        context.note(format!("with {ISLANDS} apart, parts miss their shares by up to {}", share(error)));
    }
}

fn list(mut numbers: impl Iterator<Item = usize>) -> String {
    let named: Vec<_> = numbers.by_ref().take(NAMED).map(|number| number.to_string()).collect();
    match numbers.count() {
        0 => named.join(", "),
        more => format!("{} and {more} more", named.join(", ")),
    }
}
