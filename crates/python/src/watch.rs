//! Running a job without the GIL, while Python still hears of Ctrl-C and of the job's progress.

use std::ops::ControlFlow;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::mpsc::{self, RecvTimeoutError};
use std::sync::{Mutex, PoisonError};
use std::time::{Duration, Instant};

use cvtopt_cli::{Events, on_threads};
use cvtopt_job::{Files, Host, Job, Outcome, Progress, describe};
use pyo3::prelude::*;

use crate::messages::{raise, raise_for_pool};

/// How often the calling thread looks for Ctrl-C.
const SIGNAL_POLL: Duration = Duration::from_millis(50);

/// Progress is first shown after this long, and then at this interval.
const PROGRESS_INTERVAL: Duration = Duration::from_millis(400);

/// What the job's threads and the calling thread share.
#[derive(Default)]
struct Shared {
    is_interrupted: AtomicBool,
    latest: Mutex<Option<Progress>>,
}

impl Host for Shared {
    fn files(&self) -> Files<'_> {
        Files::Disk
    }

    fn step(&self, progress: &Progress) -> ControlFlow<()> {
        *self.latest.lock().unwrap_or_else(PoisonError::into_inner) = Some(*progress);
        if self.is_interrupted.load(Ordering::Relaxed) { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
    }

    fn check_memory(&self, bytes: u64) -> Result<(), String> {
        cvtopt_cli::check_memory(bytes)
    }
}

/// How a job is run and shown.
pub(crate) struct Watcher {
    pub(crate) threads: Option<usize>,
    pub(crate) verbosity: u8,
    /// Takes a line of progress.
    pub(crate) progress: Option<Py<PyAny>>,
    /// Takes the line of an event.
    pub(crate) log: Py<PyAny>,
}

impl Watcher {
    /// Python handles signals only on its main thread, so the job gets others.
    pub(crate) fn run(&self, py: Python<'_>, job: &Job) -> PyResult<Outcome> {
        let shared = Shared::default();
        let (sender, lines) = mpsc::channel();
        let lines = Mutex::new(lines);
        let events = Events::new(self.verbosity, move |line| _ = sender.send(line));
        let log_events = |py: Python<'_>| {
            let waiting = Vec::from_iter(lines.lock().unwrap_or_else(PoisonError::into_inner).try_iter());
            waiting.into_iter().try_for_each(|line| self.log.call1(py, (line,)).map(drop))
        };

        let began = Instant::now();
        let mut shown = began;
        let attend = |py: Python<'_>| {
            log_events(py)?;
            let latest = *shared.latest.lock().unwrap_or_else(PoisonError::into_inner);
            if let Some((show, step)) = self.progress.as_ref().zip(latest)
                && shown.elapsed() > PROGRESS_INTERVAL
            {
                shown = Instant::now();
                show.call1(py, (format!("{:>3}s {}", began.elapsed().as_secs(), describe(&step)),))?;
            }
            py.check_signals()
        };
        let work = || on_threads(self.threads, events, || cvtopt_job::run(job, &shared));
        let ended = py.detach(|| watch(work, attend, &shared.is_interrupted))?;
        log_events(py)?;
        ended.map_err(raise_for_pool)?.map_err(raise)
    }
}

/// Waits for `job`. If `attend` raises, sets `is_interrupted`, lets the job end, and passes that on.
fn watch<T: Send>(
    job: impl FnOnce() -> T + Send,
    mut attend: impl FnMut(Python<'_>) -> PyResult<()>,
    is_interrupted: &AtomicBool,
) -> PyResult<T> {
    std::thread::scope(|scope| {
        let (running, ended) = mpsc::channel::<()>();
        let worker = std::thread::Builder::new().spawn_scoped(scope, move || {
            let _running = running;
            job()
        })?;
        while ended.recv_timeout(SIGNAL_POLL) == Err(RecvTimeoutError::Timeout) {
            // While the interpreter shuts down there are no signals to handle.
            if let Some(Err(raised)) = Python::try_attach(&mut attend) {
                is_interrupted.store(true, Ordering::Relaxed);
                return Err(raised);
            }
        }
        Ok(worker.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic)))
    })
}
