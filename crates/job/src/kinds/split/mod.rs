//! `split`: from its options to the parts of each region.

mod check;
mod counts;
mod divided;
mod each;
mod inputs;
mod record;
mod report;
mod shares;
mod written;

pub(crate) use check::check;
use cvtopt_formats::Attributes;
use divided::{Divided, Parcel};
use inputs::Inputs;

use crate::context::Context;
use crate::key::DENSITY;
use crate::load::density::Source;
use crate::load::layer::Layer;
use crate::load::sites::SiteList;
use crate::product::Product;
use crate::{Result, Split};

pub(crate) fn run(job: &Split, context: &Context<'_>) -> Result<impl Product + use<>> {
    let source = Source::read(job.density.as_ref(), DENSITY, context)?;
    let (inputs, domain) = Inputs::read(job, source, context)?;
    let (parcels, failures, features) = match domain {
        Some(layer) if job.each => {
            let (parcels, failures) = each::split(&inputs, &layer, context)?;
            (parcels, failures, Some(layer))
        }
        whole => (vec![inputs.split_whole(whole, context)?], Vec::new(), None),
    };
    let divided = Divided {
        attributes: attributes(&parcels, features.as_ref(), &inputs.centres),
        parcels,
        failures,
        has_masses: job.by.is_some() || job.density.is_some(),
        time_limit: job.search.time_limit,
        elapsed: context.elapsed(),
    };
    report::warn(&divided, context);
    if let Some(counts) = inputs.counts() {
        report::note_uncounted(&divided, counts, context);
    }
    if job.islands == Some(crate::Islands::Apart) {
        report::note_missed_shares(&divided, context);
    }
    Ok(divided)
}

/// The columns of each part's feature, and then those of its fixed centre.
fn attributes(parcels: &[Parcel], features: Option<&Layer>, centres: &SiteList) -> Attributes {
    let parts = || parcels.iter().flat_map(|parcel| (0..parcel.partition.parts.len()).map(move |part| (parcel, part)));
    let of_features = features.map(|layer| layer.data.attributes.select(parts().map(|(parcel, _)| parcel.row)));
    let centre_rows = parts().map(|(parcel, part)| parcel.centres.get(part).map(|centre| centre.row));
    let of_centres = centres.attributes.select(centre_rows);
    of_features.iter().chain([&of_centres]).flat_map(Attributes::columns).cloned().collect()
}
