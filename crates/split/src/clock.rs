//! When to stop improving the parts, and when to stop altogether.

use std::time::Duration;

use cvtopt_solve::internal::{Monitor, Observer};

/// After a time limit or an interruption, the shares may take this much longer to meet. With the time to measure the
/// parts, a run then ends within two seconds.
const GRACE: Duration = Duration::from_secs(1);

/// A run's limits. A run that reaches one is *halted*: it still tries to meet the shares, but briefly.
pub(crate) struct Clock<'a> {
    pub(crate) monitor: Monitor<'a>,
    time_limit: Option<Duration>,
    halted_at: Option<Duration>,
}

impl<'a> Clock<'a> {
    pub(crate) fn new(time_limit: Option<Duration>, observer: Observer<'a>) -> Self {
        Self { monitor: Monitor::new(usize::MAX, time_limit, observer), time_limit, halted_at: None }
    }

    /// Whether there is time for work that only makes the parts better.
    pub(crate) fn may_improve(&mut self) -> bool {
        if self.halted_at.is_none() && !self.monitor.keeps_going() {
            let now = self.monitor.elapsed();
            self.halted_at = Some(self.time_limit.map_or(now, |limit| limit.min(now)));
        }
        self.halted_at.is_none()
    }

    /// Whether there is time for work that the shares need.
    pub(crate) fn may_finish(&mut self) -> bool {
        self.may_improve();
        self.halted_at.is_none_or(|halt| self.monitor.elapsed() < halt + GRACE)
    }
}
