//! The libraries' `tracing` events, as lines of text.

use std::fmt::{Debug, Write};
use std::time::Instant;

use tracing::field::{Field, Visit};
use tracing::level_filters::LevelFilter;
use tracing::span::{Attributes, Id, Record};
use tracing::{Event, Metadata, Subscriber};

/// Shows each event of cvtopt's crates as a line. They open no spans, so a general subscriber's registry is not needed.
pub struct Events {
    most_detailed: LevelFilter,
    began: Instant,
    show: Box<dyn Fn(String) + Send + Sync>,
}

impl Events {
    /// At a `verbosity` of 1 these are the stages of a run, and above that its steps too. At 0 there are none.
    pub fn new(verbosity: u8, show: impl Fn(String) + Send + Sync + 'static) -> Option<Self> {
        let most_detailed = match verbosity {
            0 => return None,
            1 => LevelFilter::DEBUG,
            _ => LevelFilter::TRACE,
        };
        Some(Self { most_detailed, began: Instant::now(), show: Box::new(show) })
    }
}

impl Subscriber for Events {
    fn enabled(&self, metadata: &Metadata<'_>) -> bool {
        metadata.is_event() && *metadata.level() <= self.most_detailed && crate_of(metadata).is_some()
    }

    fn max_level_hint(&self) -> Option<LevelFilter> {
        Some(self.most_detailed)
    }

    fn event(&self, event: &Event<'_>) {
        let mut line = Line::default();
        event.record(&mut line);
        let seconds = self.began.elapsed().as_secs_f64();
        let source = crate_of(event.metadata()).unwrap_or_default();
        (self.show)(format!("{seconds:8.3} s {source}: {}{}", line.message, line.fields));
    }

    fn new_span(&self, _: &Attributes<'_>) -> Id {
        Id::from_u64(1)
    }

    fn record(&self, _: &Id, _: &Record<'_>) {}

    fn record_follows_from(&self, _: &Id, _: &Id) {}

    fn enter(&self, _: &Id) {}

    fn exit(&self, _: &Id) {}
}

/// Such as `solve`, if the event is one of ours.
fn crate_of<'a>(metadata: &Metadata<'a>) -> Option<&'a str> {
    metadata.target().strip_prefix("cvtopt_")?.split("::").next()
}

#[derive(Default)]
struct Line {
    message: String,
    fields: String,
}

impl Visit for Line {
    fn record_debug(&mut self, field: &Field, value: &dyn Debug) {
        _ = match field.name() {
            "message" => write!(self.message, "{value:?}"),
            name => write!(self.fields, " {name}={value:?}"),
        };
    }
}
