//! The terminal as the host of a job: messages, progress and Ctrl-C.

use std::fmt::Display;
use std::io::{self, IsTerminal, Write};
use std::ops::ControlFlow;
use std::sync::{Mutex, MutexGuard, OnceLock, PoisonError};
use std::time::{Duration, Instant};

use cvtopt_job::{Files, Host, Job, Notice, Progress};

use crate::arguments::Settings;
use crate::bar::Bar;

/// When Ctrl-C was first pressed.
static INTERRUPTED: OnceLock<Instant> = OnceLock::new();
/// One signal can arrive twice, once directly and once through the process group.
const SAME_PRESS: Duration = Duration::from_millis(100);
/// The shell's status for a process ended by Ctrl-C.
const ABORTED: i32 = 130;

/// Writes a line to standard error, which may be closed.
pub(crate) fn tell(message: impl Display) {
    _ = io::stderr().write_all(format!("{message}\n").as_bytes());
}

/// Makes the first Ctrl-C end the solve with its best result, and the second end the process.
pub(crate) fn catch_interrupts() {
    // If there can be no handler, Ctrl-C keeps its usual meaning.
    _ = ctrlc::set_handler(|| {
        if INTERRUPTED.set(Instant::now()).is_ok() {
            tell("\nstopping with the best result so far; press Ctrl-C again to abort");
        } else if INTERRUPTED.get().is_some_and(|first| first.elapsed() > SAME_PRESS) {
            std::process::exit(ABORTED);
        }
    });
}

/// Gives a job the machine's files, and shows it on standard error.
pub(crate) struct Terminal {
    quiet: bool,
    bar: Option<Mutex<Bar>>,
}

impl Terminal {
    pub(crate) fn new(job: &Job, settings: &Settings) -> Self {
        // The lines of events would tear the bar.
        let shows_bar = !settings.quiet && settings.verbosity == 0 && io::stderr().is_terminal();
        Self { quiet: settings.quiet, bar: shows_bar.then(|| Mutex::new(Bar::new(job))) }
    }

    fn bar(&self) -> Option<MutexGuard<'_, Bar>> {
        Some(self.bar.as_ref()?.lock().unwrap_or_else(PoisonError::into_inner))
    }
}

impl Host for Terminal {
    fn files(&self) -> Files<'_> {
        Files::Disk
    }

    fn notice(&self, notice: &Notice) {
        if let Some(mut bar) = self.bar() {
            bar.clear();
        }
        if notice.is_warning() {
            tell(format_args!("warning: {}", notice.message()));
        } else if !self.quiet {
            tell(format_args!("note: {}", notice.message()));
        }
    }

    fn step(&self, progress: &Progress) -> ControlFlow<()> {
        if INTERRUPTED.get().is_some() {
            return ControlFlow::Break(());
        }
        if let Some(mut bar) = self.bar() {
            bar.draw(progress);
        }
        ControlFlow::Continue(())
    }

    fn check_memory(&self, bytes: u64) -> Result<(), String> {
        cvtopt_cli::check_memory(bytes)
    }
}
