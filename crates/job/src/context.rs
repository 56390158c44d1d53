//! What every stage of a job shares: its host, its clock and what it has said.

use std::fmt::Display;
use std::ops::ControlFlow;
use std::sync::{Mutex, PoisonError};
use std::time::Duration;

use cvtopt_formats::geo_types::Coord;
use cvtopt_formats::{Crs, Files, Outputs, Place, Warning};
use cvtopt_solve::Progress;
use web_time::Instant;

use crate::error::refuse;
use crate::key::{CRS, OUTPUT};
use crate::subject::Subject;
use crate::{Host, Message, Notice, Result};

/// Of many repairs, this many are named: all those of three polygons at least.
const NAMED_REPAIRS: usize = 30;

pub(crate) struct Context<'a> {
    host: &'a dyn Host,
    began: Instant,
    notices: Mutex<Vec<Notice>>,
    is_heard: bool,
    /// The repairs that are held back, if this context holds them back.
    repairs: Option<Mutex<Vec<Warning>>>,
    /// What the job will write, if it writes anything itself.
    pub(crate) outputs: Option<&'a Outputs>,
}

impl<'a> Context<'a> {
    pub(crate) fn new(host: &'a dyn Host) -> Self {
        Self { host, began: Instant::now(), notices: Mutex::default(), is_heard: true, repairs: None, outputs: None }
    }

    /// A context that only collects its notices, so that those of parallel work can be passed on in a fixed order.
    pub(crate) fn aside(&self) -> Self {
        Self { notices: Mutex::default(), is_heard: false, repairs: None, ..*self }
    }

    /// Like [`Self::aside`], for one of many features, whose repairs are to be told together.
    pub(crate) fn aside_for_feature(&self) -> Self {
        Self { repairs: Some(Mutex::default()), ..self.aside() }
    }

    pub(crate) fn take_repairs(&mut self) -> Vec<Warning> {
        self.repairs.take().unwrap_or_default().into_inner().unwrap_or_else(PoisonError::into_inner)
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
        let (repairs, others): (Vec<_>, Vec<_>) =
            warnings.iter().partition(|warning| repaired_feature(warning).is_some());
        match &self.repairs {
            Some(held) => held.lock().unwrap_or_else(PoisonError::into_inner).extend(repairs.into_iter().cloned()),
            None => self.warn_of_repairs(subject, &repairs),
        }
        others.into_iter().for_each(|warning| self.warn(subject.doubt(warning)));
    }

    /// One warning, however many there are. Notes give the places.
    fn warn_of_repairs(&self, subject: &Subject, repairs: &[&Warning]) {
        let Some(&first) = repairs.first() else { return };
        let mut features = Vec::from_iter(repairs.iter().copied().filter_map(repaired_feature));
        features.dedup();
        let others = match features.len() {
            _ if repairs.len() == 1 => return self.warn(subject.doubt(first)),
            1 => ", and others in the same feature".to_owned(),
            count => format!(", and others: {count} features were repaired in all"),
        };
        self.warn(subject.doubt(first).reworded(|text| format!("{text}{others}")));
        let noted = repairs.iter().take(NAMED_REPAIRS).skip(1);
        noted.for_each(|warning| self.note(subject.doubt(warning)));
        if repairs.len() > NAMED_REPAIRS {
            self.note(subject.says(format_args!("{} more repairs are not listed", repairs.len() - NAMED_REPAIRS)));
        }
    }

    /// Warns of two systems that are taken for one only because too little is known of them.
    pub(crate) fn warn_if_unsure(&self, subject: &Subject, first: &Crs, second: &Crs) {
        if first.is_unsure_of(second) {
            let text = format!("too little is known to tell {first} from {second}, so they are taken for one system");
            self.warn(subject.says(text));
        }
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

fn repaired_feature(warning: &Warning) -> Option<Place> {
    if let Warning::Repaired { place, .. } = warning { Some(*place) } else { None }
}
