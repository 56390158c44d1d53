//! Splitting each feature of a layer by itself, so that a bad one does not fail the others.

use std::collections::HashSet;
use std::sync::OnceLock;
use std::time::Duration;

use cvtopt_formats::{Feature, Warning};
use rayon::prelude::*;

use super::divided::{Failure, Parcel};
use super::inputs::{Inputs, Placed, Prepared, check_size};
use crate::context::Context;
use crate::error::refuse;
use crate::key::PLANAR;
use crate::load::layer::Layer;
use crate::load::outline::Outline;
use crate::load::sites::SiteList;
use crate::load::system::note_simplified;
use crate::{Error, Notice, Result};

/// After a time limit or an interruption, features are still begun for this long. Each may then take a second more.
const LAST_CALL: Duration = Duration::from_millis(600);

/// What came of bringing one feature into its plane, and what there is to say of it.
struct Attempt {
    placed: Result<Placed>,
    repairs: Vec<Warning>,
    notices: Vec<Notice>,
}

pub(super) fn split(inputs: &Inputs<'_>, layer: &Layer, context: &Context<'_>) -> Result<(Vec<Parcel>, Vec<Failure>)> {
    context.warn_of(&layer.subject, &layer.data.warnings);
    let mut failures = Vec::new();
    let placed = place_all(inputs, layer, &mut failures, context);
    if placed.iter().any(|region| region.plane.frame.is_lon_lat()) {
        context.note(layer.subject.is_in(format!(
            "{} is read as longitude and latitude, and each feature is split in an equal-area projection of its own; \
             areas are in m². To take the numbers as planar, give {PLANAR}",
            layer.subject
        )));
    }
    if inputs.job.region.simplify.is_some() {
        let kept = placed.iter().map(|region| region.plane.domain.segments().len()).sum();
        note_simplified(kept, placed.iter().map(|region| region.plane.given_vertices).sum(), context);
    }
    warn_of_unplaced_centres(&inputs.centres, &placed, failures.is_empty(), context);
    let mut ready = Vec::new();
    for region in placed {
        let row = region.row.unwrap_or(0);
        match inputs.prepare(region) {
            Ok(prepared) => ready.push(prepared),
            Err(error) => failures.push(failure(layer, row, &error)),
        }
    }
    check_size(&ready, context)?;

    let halted_at = OnceLock::new();
    let split =
        |prepared: Prepared| (prepared.region.row.unwrap_or(0), split_in_time(inputs, prepared, &halted_at, context));
    let results: Vec<_> = ready.into_par_iter().with_max_len(1).map(split).collect();
    let mut parcels = Vec::new();
    for (row, result) in results {
        match result {
            Ok(parcel) => parcels.push(parcel),
            Err(error) => failures.push(failure(layer, row, &error)),
        }
    }
    failures.sort_by_key(|failure| failure.row);
    if !parcels.is_empty() {
        return Ok((parcels, failures));
    }
    Err(match failures.into_iter().next() {
        Some(first) => {
            Error::Input(first.message.reworded(|cause| format!("no feature can be split; the first is {cause}")))
        }
        None => layer.subject.error("it has no features"),
    })
}

/// Splits one feature, unless the run was halted too long ago.
fn split_in_time(
    inputs: &Inputs<'_>,
    prepared: Prepared,
    halted_at: &OnceLock<Duration>,
    context: &Context<'_>,
) -> Result<Parcel> {
    if halted_at.get().is_some_and(|&halt| context.elapsed() > halt + LAST_CALL) {
        refuse!("the run was stopped before it came to this feature");
    }
    inputs.split(prepared, context, |progress| {
        let flow = context.step(progress);
        if flow.is_break() || context.time_left(inputs.job.search.time_limit) == Some(Duration::ZERO) {
            halted_at.get_or_init(|| context.elapsed());
        }
        flow
    })
}

fn place_all(inputs: &Inputs<'_>, layer: &Layer, failures: &mut Vec<Failure>, context: &Context<'_>) -> Vec<Placed> {
    let place = |feature: Feature<'_>| {
        let mut aside = context.aside_for_feature();
        let region = feature.to_region().map_err(|error| layer.subject.blame(error));
        let outline = region.map(|region| Outline { subject: layer.subject.clone(), region });
        let placed = outline.and_then(|outline| inputs.place(Some(feature.row()), outline, &aside));
        Attempt { placed, repairs: aside.take_repairs(), notices: aside.into_notices() }
    };
    let attempts: Vec<_> = Vec::from_iter(layer.data.features()).into_par_iter().map(place).collect();
    context.warn_of(&layer.subject, &Vec::from_iter(attempts.iter().flat_map(|attempt| &attempt.repairs).cloned()));
    let mut ready = Vec::new();
    let mut told = HashSet::new();
    for (row, Attempt { placed, notices, .. }) in attempts.into_iter().enumerate() {
        // Every feature would give notes on its own projection and vertices.
        for warning in notices.into_iter().filter(Notice::is_warning) {
            if told.insert(warning.message().to_string()) {
                context.tell(warning);
            }
        }
        match placed {
            Ok(region) => ready.push(region),
            Err(error) => failures.push(failure(layer, row, &error)),
        }
    }
    ready
}

/// The error, with the feature named once and first.
fn failure(layer: &Layer, row: usize, error: &Error) -> Failure {
    let feature = layer.data.feature(row).map_or_else(|| layer.subject.clone(), |feature| layer.at(feature));
    let text = error.message().marked();
    let cause = [&feature, &layer.subject].iter().find_map(|subject| text.strip_prefix(&format!("{subject}: ")));
    let message = feature.is_in(format!("{feature} (feature {row} in outputs): {}", cause.unwrap_or(text)));
    Failure { row, message }
}

fn warn_of_unplaced_centres(centres: &SiteList, regions: &[Placed], are_all_features: bool, context: &Context<'_>) {
    let placed =
        HashSet::<usize>::from_iter(regions.iter().flat_map(|region| &region.centres).map(|centre| centre.row));
    if let Some(first) = (0..centres.len()).find(|centre| !placed.contains(centre)) {
        let count = centres.len() - placed.len();
        let which = if are_all_features { "" } else { " that can be used" };
        let cause = format!("the centre lies in no feature{which}, and is left out (such centres: {count})");
        context.warn(centres.site(first).says(cause));
    }
}
