//! `cvtopt split`: from its options to the parts of each region.

mod counts;
mod job;
mod outcome;
mod report;
mod request;
mod save;
mod shares;

use cvtopt_formats::Outputs;
pub use outcome::SplitOutcome;
pub use request::SplitRequest;

use crate::{Observer, Result, on_threads};

/// Checks the options and the outputs, reads the inputs, splits the region or each feature, and writes the outputs.
///
/// # Errors
/// As [`run`](crate::run). With `--each`, a bad feature is no error while another is good: see
/// [`SplitOutcome::shortfall`].
pub fn split(request: &SplitRequest, observer: &mut dyn Observer) -> Result<SplitOutcome> {
    request.check()?;
    let outputs = Outputs::check(&request.common.outputs, &request.input_paths())?;
    save::check_formats(&outputs)?;
    on_threads(request.common.threads, || {
        let outcome = job::run(request, observer)?;
        outcome.warn(observer);
        outcome.write(&outputs, request.common.style, observer)?;
        Ok(outcome)
    })
}
