//! Splitting each feature of a layer by itself, so that a bad one does not fail the others.

use std::collections::HashSet;

use cvtopt_formats::{Feature, Warning};
use rayon::prelude::*;

use super::divided::{Failure, Parcel};
use super::inputs::{Inputs, Prepared, check_size};
use crate::context::Context;
use crate::key::PLANAR;
use crate::load::layer::Layer;
use crate::load::outline::Outline;
use crate::load::sites::SiteList;
use crate::{Error, Notice, Result};

/// What came of preparing one feature, and what there is to say of it.
struct Attempt {
    prepared: Result<Prepared>,
    repairs: Vec<Warning>,
    notices: Vec<Notice>,
}

pub(super) fn split(inputs: &Inputs<'_>, layer: &Layer, context: &Context<'_>) -> Result<(Vec<Parcel>, Vec<Failure>)> {
    context.warn_of(&layer.subject, &layer.data.warnings);
    let mut failures = Vec::new();
    let ready = prepare_all(inputs, layer, &mut failures, context);
    if ready.iter().any(|prepared| prepared.plane.frame.is_lon_lat()) {
        context.note(layer.subject.is_in(format!(
            "{} is read as longitude and latitude, and each feature is split in an equal-area projection of its own; \
             areas are in m². To take the numbers as planar, give {PLANAR}",
            layer.subject
        )));
    }
    check_size(&ready, context)?;
    warn_of_unplaced_centres(&inputs.centres, &ready, context);

    let split = |prepared: Prepared| (prepared.row.unwrap_or(0), inputs.split(prepared, context));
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

fn prepare_all(
    inputs: &Inputs<'_>,
    layer: &Layer,
    failures: &mut Vec<Failure>,
    context: &Context<'_>,
) -> Vec<Prepared> {
    let prepare = |feature: Feature<'_>| {
        let mut aside = context.aside_for_feature();
        let region = feature.to_region().map_err(|error| layer.subject.blame(error));
        let outline = region.map(|region| Outline { subject: layer.subject.clone(), region });
        let prepared = outline.and_then(|outline| inputs.prepare(Some(feature.row()), outline, &aside));
        Attempt { prepared, repairs: aside.take_repairs(), notices: aside.into_notices() }
    };
    let attempts: Vec<_> = Vec::from_iter(layer.data.features()).into_par_iter().map(prepare).collect();
    context.warn_of(&layer.subject, &Vec::from_iter(attempts.iter().flat_map(|attempt| &attempt.repairs).cloned()));
    let mut ready = Vec::new();
    let mut told = HashSet::new();
    for (row, Attempt { prepared, notices, .. }) in attempts.into_iter().enumerate() {
        // Every feature would give a note on its own projection.
        for warning in notices.into_iter().filter(Notice::is_warning) {
            if told.insert(warning.message().to_string()) {
                context.tell(warning);
            }
        }
        match prepared {
            Ok(prepared) => ready.push(prepared),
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

fn warn_of_unplaced_centres(centres: &SiteList, regions: &[Prepared], context: &Context<'_>) {
    let placed =
        HashSet::<usize>::from_iter(regions.iter().flat_map(|region| &region.centres).map(|centre| centre.row));
    if let Some(first) = (0..centres.len()).find(|centre| !placed.contains(centre)) {
        let count = centres.len() - placed.len();
        let cause = format!("the centre lies in no feature, and is left out (such centres: {count})");
        context.warn(centres.site(first).says(cause));
    }
}
