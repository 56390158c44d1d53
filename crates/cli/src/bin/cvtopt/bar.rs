//! The progress bar.

use std::time::Duration;

use cvtopt_job::{Job, Phase, Progress};
use indicatif::{ProgressBar, ProgressStyle};

/// A run shorter than this shows no bar.
const DELAY: Duration = Duration::from_millis(200);
/// The positions of the bar, which are finer than it can show.
const STEPS: u64 = 1000;
/// The violation at which the bar for the guarantees is full.
const GUARANTEE_GOAL: f64 = 1e-9;

pub(crate) struct Bar {
    /// The residual at which the descent ends.
    tolerance: f64,
    shown: Option<ProgressBar>,
    /// The first step of the stretch of the run that the bar measures: one phase of one start.
    first: Option<Progress>,
}

impl Bar {
    pub(crate) fn new(job: &Job) -> Self {
        let asked = match job {
            Job::Solve(solve) => solve.pgtol.or(solve.tol),
            Job::Sphere(sphere) => sphere.tol,
            _ => None,
        };
        let tolerance = asked.unwrap_or(cvtopt_solve::Tolerance::default().value());
        Self { tolerance, shown: None, first: None }
    }

    pub(crate) fn draw(&mut self, progress: &Progress) {
        let &Progress { phase, restart, residual, elapsed, .. } = progress;
        let is_over = |first: &mut Progress| first.phase != phase || first.restart != restart;
        let is_new_stretch = self.first.take_if(is_over).is_some();
        if is_new_stretch && let Some(bar) = &self.shown {
            bar.set_position(0);
        }
        let first = self.first.get_or_insert(*progress).residual;
        if elapsed < DELAY {
            return;
        }
        let bar = self.shown.get_or_insert_with(|| {
            let style = ProgressStyle::with_template("{elapsed:>4} [{bar:16}] {wide_msg}");
            let style = style.unwrap_or_else(|_| ProgressStyle::default_bar()).progress_chars("=> ");
            ProgressBar::new(STEPS).with_style(style).with_elapsed(elapsed)
        });
        let goal = if phase == Phase::Descent { self.tolerance.max(f64::EPSILON) } else { GUARANTEE_GOAL };
        // Residuals fall about geometrically, so the bar counts the digits gained.
        let done = ((first / residual).ln() / (first / goal).ln()).clamp(0.0, 1.0);
        bar.set_position(bar.position().max((done * STEPS as f64) as u64));
        bar.set_message(cvtopt_job::describe(progress));
    }

    pub(crate) fn clear(&mut self) {
        if let Some(bar) = self.shown.take() {
            bar.finish_and_clear();
        }
    }
}

impl Drop for Bar {
    fn drop(&mut self) {
        self.clear();
    }
}
