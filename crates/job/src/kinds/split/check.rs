//! What can be refused from the options of `split` alone.

use super::quantity::parse_fraction;
use crate::error::refuse;
use crate::key::{BY, COLOUR, COUNT_FROM, DENSITY, DOMAIN, EACH, FIXED, N, PART_AREA, REMAINDER, SHARES, TOLERANCE};
use crate::rules::Given;
use crate::subject::Subject;
use crate::{Colour, Counts, Density, Result, Split};

pub(crate) fn check(job: &Split, given: &Given) -> Result<()> {
    let raster_of_counts = job.by.as_ref().and_then(Counts::raster_path);
    if let Some(path) = raster_of_counts
        && let Some(Counts { column: Some(column), .. }) = &job.by
    {
        let cause = format!("a raster has no column {column:?}; FILE#2 names a band");
        return Err(Subject::new(BY, Some(path)).error(cause));
    }
    given.check_region()?;
    let both_count = "both set the number of parts";
    given.apart(&[N, SHARES], &[PART_AREA, COUNT_FROM], both_count)?;
    given.apart(&[PART_AREA], &[COUNT_FROM], both_count)?;
    let both_balance = "both say what to balance";
    given.apart(&[BY], &[DENSITY, PART_AREA], both_balance)?;
    given.apart(&[DENSITY], &[PART_AREA], both_balance)?;
    if job.style.colour == Some(Colour::EdgeRatio) {
        refuse!("split cannot be used with {COLOUR} edge-ratio: parts have none");
    }

    given.needs(EACH, DOMAIN, ", the layer whose features are split")?;
    given.needs(REMAINDER, PART_AREA, ", which leaves one")?;
    if let Some(tolerance) = &job.tolerance {
        parse_fraction(tolerance, TOLERANCE)?;
    }
    given.needs(COUNT_FROM, EACH, "")?;
    given.needs_domain(PART_AREA, false)?;
    given.needs_domain(BY, raster_of_counts.is_some())?;
    given.needs_domain(FIXED, job.density.as_ref().is_some_and(Density::is_raster))?;
    if !given.has_any(&[N, SHARES, PART_AREA, COUNT_FROM, FIXED]) {
        refuse!("split needs a number of parts: give {N}, {SHARES}, {PART_AREA}, {COUNT_FROM} or {FIXED}");
    }
    Ok(())
}
