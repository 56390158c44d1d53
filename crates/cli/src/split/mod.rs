//! `cvtopt split`: from its options to the parts of each region.

mod counts;
mod job;
mod outcome;
mod record;
mod report;
mod request;
mod shares;

pub use outcome::SplitOutcome;
pub use request::SplitRequest;

use crate::product::{Kind, Product};
use crate::record::Wants;
use crate::threads::on_threads;
use crate::{Observer, Result};

/// Checks the options and the outputs, reads the inputs, splits the region or each feature, and writes the outputs.
///
/// # Errors
/// As [`run`](crate::run). With `--each`, a bad feature is no error while another is good: see
/// [`SplitOutcome::shortfall`].
pub fn split(request: &SplitRequest, observer: &mut dyn Observer) -> Result<SplitOutcome> {
    request.check()?;
    let outputs = Kind::Parts.check_outputs(&request.common.outputs, &request.input_paths())?;
    on_threads(request.common.threads, || {
        let outcome = job::run(request, observer)?;
        outcome.warn(observer);
        outcome.build_record(Wants::of(&outputs, false))?.write(&outputs, [None; 2], request.common.style, observer)?;
        Ok(outcome)
    })
}
