//! What the result of every kind of job can tell.

use std::borrow::Cow;

use serde_json::Value;

use crate::Message;
use crate::record::{Record, Wants};

/// The result of one kind of job.
pub(crate) trait Product: Send + Sync {
    fn summary(&self) -> Value;

    fn report(&self) -> String;

    fn shortfall(&self) -> Option<Message>;

    /// Empty if there is no objective.
    fn gradient(&self) -> Vec<[f64; 2]> {
        Vec::new()
    }

    /// The cells, with at least the parts that are wanted.
    fn record(&self, wants: Wants) -> Cow<'_, Record>;
}
