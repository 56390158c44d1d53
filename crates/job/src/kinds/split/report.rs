//! A split in words and figures.

use cvtopt_split::Stop;
use serde_json::{Value, json};

use super::counts::CountLayer;
use super::divided::{Divided, Failure};
use super::quantity::{AREA, LENGTH, range};
use crate::context::Context;
use crate::key::{ISLANDS, MAX_CROSSING, SEED, TIME_LIMIT, TOLERANCE};
use crate::wording::{NAMED, Report, in_words, list, rounded, share};
use crate::{Islands, Split};

/// Land is far overseas if the water is this many times as wide as all the region's land would be as a square.
const FAR: f64 = 2.0;

/// A share of the counts that is worth a note if it is missed; less may come from the outline's rounding.
const LEFT_OUT: f64 = 1e-6;

pub(super) fn summary(divided: &Divided) -> Value {
    let entry = |failure: &Failure| json!({ "feature": failure.row, "error": failure.message.to_string() });
    let [least_compactness, mean_compactness] = divided.compactness();
    json!({
        "cells": divided.parts().count(),
        "area_error": divided.worst(|summary| summary.area_error),
        "mass_error": divided.worst(|summary| summary.mass_error),
        "piece_energy": divided.piece_energy(),
        "parts_broken": divided.total(|summary| summary.parts_broken),
        "parts_across_water": divided.total(|summary| summary.parts_across_water),
        "longest_crossing": divided.worst(|summary| summary.longest_crossing),
        "least_compactness": least_compactness,
        "mean_compactness": mean_compactness,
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
        causes.push(format!("the shares are not met: {inexact} parts miss theirs, by up to {miss}"));
    }
    if divided.max_crossing.is_some_and(|widest| divided.worst(|summary| summary.longest_crossing) > widest) {
        causes.push(format!("{MAX_CROSSING} is not met: the longest crossing is {}", longest_crossing(divided)));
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

    let parts = divided.parts_with_land();
    if divided.has_masses {
        report.line("masses", range(parts.clone().map(|part| part.mass)));
    }
    report.line("areas", AREA.show(parts.map(|part| part.area), divided.frame()));
    report.line("deviation", format_args!("at most {} of a share", share(divided.worst(|summary| summary.mass_error))));
    let [least, mean] = divided.compactness();
    report.line("compactness", format_args!("{mean:.2} on average, and at least {least:.2} (Polsby-Popper)"));
    report.line("piece energy", format_args!("{:.6}", divided.piece_energy()));
    match divided.total(|summary| summary.parts_across_water) {
        0 => report.line("across water", 0),
        count => {
            report.line("across water", format_args!("{count}; the longest crossing is {}", longest_crossing(divided)))
        }
    }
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
            "to keep the shares exact, these parts are broken into pieces on one landmass: {broken}; another {SEED}, \
             or a {TOLERANCE}, may avoid it"
        ));
    }

    let mut astray = Vec::new();
    let mut first_id = 0;
    for parcel in &divided.parcels {
        let parts = &parcel.partition.parts;
        astray.extend(
            (0..parcel.centres.len())
                .filter(|&part| parts[part].area > 0.0 && !parts[part].holds_site)
                .map(|part| first_id + part),
        );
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

/// Says what the options that allow a miss have cost.
pub(super) fn note_missed_shares(divided: &Divided, job: &Split, context: &Context<'_>) {
    let allowing = [
        (job.islands == Some(Islands::Apart)).then(|| format!("{ISLANDS} apart")),
        job.max_crossing.as_ref().map(|width| format!("{MAX_CROSSING} {width}")),
        job.tolerance.as_ref().map(|fraction| format!("{TOLERANCE} {fraction}")),
    ];
    let options = Vec::from_iter(allowing.into_iter().flatten()).join(" and ");
    let error = divided.worst(|summary| summary.mass_error);
    if !options.is_empty() && error > LEFT_OUT {
        context.note(format!("with {options}, parts miss their shares by up to {}", share(error)));
    }
}

/// Points to the option that prevents a crossing to land far overseas.
pub(super) fn note_far_crossing(divided: &Divided, context: &Context<'_>) {
    let mut first_id = 0;
    let mut far = Vec::new();
    for parcel in divided.parcels.iter().filter(|_| divided.max_crossing.is_none()) {
        let parts = &parcel.partition.parts;
        let width = parts.iter().map(|part| part.area).sum::<f64>().sqrt();
        let is_far = |&part: &usize| parts[part].area > 0.0 && parts[part].longest_crossing > FAR * width;
        far.extend((0..parts.len()).filter(is_far).map(|part| first_id + part));
        first_id += parts.len();
    }
    if !far.is_empty() {
        context.note(format!(
            "these parts take in land far overseas, across up to {} of water: {}; {MAX_CROSSING} gives such land parts \
             of its own",
            longest_crossing(divided),
            list(far.into_iter())
        ));
    }
}

fn longest_crossing(divided: &Divided) -> String {
    LENGTH.show(std::iter::once(divided.worst(|summary| summary.longest_crossing)), divided.frame())
}
