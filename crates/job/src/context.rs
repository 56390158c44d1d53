//! What every stage of a job shares: its host, its clock and what it has said.

use std::fmt::Display;
use std::ops::ControlFlow;
use std::sync::{Mutex, PoisonError};
use std::time::Duration;

use cvtopt_formats::geo_types::Coord;
use cvtopt_formats::{Crs, Files, Outputs, Warning};
use cvtopt_solve::Progress;
use web_time::Instant;

use crate::error::refuse;
use crate::key::{CRS, OUTPUT};
use crate::subject::Subject;
use crate::{Host, Message, Notice, Result};

pub(crate) struct Context<'a> {
    host: &'a dyn Host,
    began: Instant,
    notices: Mutex<Vec<Notice>>,
    is_heard: bool,
    /// What the job will write, if it writes anything itself.
    pub(crate) outputs: Option<&'a Outputs>,
}

impl<'a> Context<'a> {
    pub(crate) fn new(host: &'a dyn Host) -> Self {
        Self { host, began: Instant::now(), notices: Mutex::default(), is_heard: true, outputs: None }
    }

    /// A context that only collects its notices, so that those of parallel work can be passed on in a fixed order.
    pub(crate) fn aside(&self) -> Self {
        Self { notices: Mutex::default(), is_heard: false, ..*self }
    }

    pub(crate) fn into_notices(self) -> Vec<Notice> {
        self.notices.into_inner().unwrap_or_else(PoisonError::into_inner)
    }

    pub(crate) fn files(&self) -> Files<'a> {
        self.host.files()
    }

    pub(crate) fn tell(&self, notice: Notice) {
        if self.is_heard {
            self.host.notice(&notice);
        }
        self.notices.lock().unwrap_or_else(PoisonError::into_inner).push(notice);
    }

    pub(crate) fn note(&self, message: impl Into<Message>) {
        self.tell(Notice::Note(message.into()));
    }

    pub(crate) fn warn(&self, message: impl Into<Message>) {
        self.tell(Notice::Warning(message.into()));
    }

    pub(crate) fn warn_of(&self, subject: &Subject, warnings: &[Warning]) {
        warnings.iter().for_each(|warning| self.warn(subject.doubt(warning)));
    }

    pub(crate) fn step(&self, progress: &Progress) -> ControlFlow<()> {
        self.host.step(progress)
    }

    pub(crate) fn elapsed(&self) -> Duration {
        self.began.elapsed()
    }

    /// What reading the inputs has left of a limit in seconds. A time too long to represent is no limit.
    pub(crate) fn time_left(&self, limit: Option<f64>) -> Option<Duration> {
        let limit = Duration::try_from_secs_f64(limit?).ok()?;
        Some(limit.saturating_sub(self.elapsed()))
    }

    /// Refuses a system that an output cannot take cells from, where they lie around these points.
    pub(crate) fn check_outputs_in(&self, crs: &Crs, mut points: impl Iterator<Item = Coord>) -> Result<()> {
        let Some(outputs) = self.outputs else { return Ok(()) };
        let hint = if crs.is_known() { String::new() } else { format!("; state it with {CRS}") };
        let checked = outputs.check_system(crs, &mut points);
        checked.map_err(|error| Subject::of(OUTPUT).blame_file(error).reworded(|cause| format!("{cause}{hint}")))
    }

    /// Refuses `what`, a plural, if the host cannot spare the bytes.
    pub(crate) fn require_memory(&self, what: impl Display, bytes: u64) -> Result<()> {
        if let Err(shortage) = self.host.check_memory(bytes) {
            refuse!("{what} need {shortage}");
        }
        Ok(())
    }
}
