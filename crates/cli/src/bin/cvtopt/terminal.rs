//! Messages, the progress bar and Ctrl-C.

use std::fmt::Display;
use std::io::{self, IsTerminal, Write};
use std::ops::ControlFlow;
use std::sync::OnceLock;
use std::time::{Duration, Instant};

use cvtopt_cli::{Notice, Observer, Phase, Progress};
use indicatif::{ProgressBar, ProgressStyle};

/// When Ctrl-C was first pressed.
static INTERRUPTED: OnceLock<Instant> = OnceLock::new();
/// One signal can arrive twice, once directly and once through the process group.
const SAME_PRESS: Duration = Duration::from_millis(100);
/// The shell's status for a process ended by Ctrl-C.
const ABORTED: i32 = 130;

/// A run shorter than this shows no bar.
const BAR_DELAY: Duration = Duration::from_millis(200);
const BAR_STEPS: u64 = 1000;
/// The violation at which the bar for the guarantees is full.
const GUARANTEE_GOAL: f64 = 1e-9;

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

/// Shows a job on standard error.
pub(crate) struct Terminal {
    quiet: bool,
    shows_bar: bool,
    /// The residual at which the descent ends.
    tolerance: f64,
    bar: Option<ProgressBar>,
    /// The stretch of the run that the bar measures, and its first residual.
    stretch: Option<((usize, Phase), f64)>,
}

impl Terminal {
    pub(crate) fn new(quiet: bool, tolerance: f64) -> Self {
        Self { quiet, shows_bar: !quiet && io::stderr().is_terminal(), tolerance, bar: None, stretch: None }
    }

    fn draw(&mut self, progress: &Progress) {
        let &Progress { phase, restart, residual, elapsed, .. } = progress;
        let first = match self.stretch {
            Some((stretch, first)) if stretch == (restart, phase) => first,
            _ => {
                self.bar.iter().for_each(|bar| bar.set_position(0));
                self.stretch.insert(((restart, phase), residual)).1
            }
        };
        if elapsed < BAR_DELAY {
            return;
        }
        let bar = self.bar.get_or_insert_with(|| {
            let style = ProgressStyle::with_template("{elapsed:>4} [{bar:16}] {wide_msg}");
            let style = style.unwrap_or_else(|_| ProgressStyle::default_bar()).progress_chars("=> ");
            ProgressBar::new(BAR_STEPS).with_style(style).with_elapsed(elapsed)
        });
        let goal = if phase == Phase::Descent { self.tolerance.max(f64::EPSILON) } else { GUARANTEE_GOAL };
        // Residuals fall about geometrically, so the bar counts the digits gained.
        let done = ((first / residual).ln() / (first / goal).ln()).clamp(0.0, 1.0);
        bar.set_position(bar.position().max((done * BAR_STEPS as f64) as u64));
        bar.set_message(cvtopt_cli::describe(progress));
    }

    fn clear(&mut self) {
        self.bar.take().inspect(|bar| bar.finish_and_clear());
    }
}

impl Observer for Terminal {
    fn notice(&mut self, notice: Notice) {
        self.clear();
        match notice {
            Notice::Note(_) if self.quiet => {}
            Notice::Note(message) => tell(format_args!("note: {message}")),
            Notice::Warning(message) => tell(format_args!("warning: {message}")),
        }
    }

    fn step(&mut self, progress: &Progress) -> ControlFlow<()> {
        if INTERRUPTED.get().is_some() {
            return ControlFlow::Break(());
        }
        if self.shows_bar {
            self.draw(progress);
        }
        ControlFlow::Continue(())
    }
}

impl Drop for Terminal {
    fn drop(&mut self) {
        self.clear();
    }
}
