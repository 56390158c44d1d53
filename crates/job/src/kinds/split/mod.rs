//! `split`: from its options to the parts of each region.

mod check;
mod columns;
mod counts;
mod divided;
mod each;
mod inputs;
mod quantity;
mod record;
mod report;
mod shares;
mod stack;
mod written;

pub(crate) use check::check;
use columns::Inherited;
use divided::Divided;
use inputs::Inputs;

use crate::context::Context;
use crate::key::DENSITY;
use crate::load::density::Source;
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
    let inherited = Inherited::new(&parcels, features.as_ref(), &inputs);
    let divided = Divided {
        attributes: inherited.attributes(),
        labels: inherited.labels(),
        max_crossing: inputs.max_crossing,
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
    report::note_missed_shares(&divided, job, context);
    report::note_far_crossing(&divided, context);
    Ok(divided)
}
