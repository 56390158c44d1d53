//! Running a job without the GIL, while Python still hears of Ctrl-C and of the job's progress.

use std::ops::ControlFlow;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::mpsc::{self, RecvTimeoutError};
use std::sync::{Mutex, PoisonError};
use std::time::{Duration, Instant};

use cvtopt_cli::{Error, Notice, Observer, Progress, describe};
use pyo3::prelude::*;

use crate::messages::{Messages, messages, raise};

/// How often the calling thread looks for Ctrl-C.
const SIGNAL_POLL: Duration = Duration::from_millis(50);

/// Progress is first shown after this long, and then at this interval.
const PROGRESS_INTERVAL: Duration = Duration::from_millis(400);

#[derive(Default)]
struct Shared {
    is_interrupted: AtomicBool,
    latest: Mutex<Option<Progress>>,
}

struct Listener<'a> {
    notices: Vec<Notice>,
    shared: &'a Shared,
}

impl Observer for Listener<'_> {
    fn notice(&mut self, notice: Notice) {
        self.notices.push(notice);
    }

    fn step(&mut self, progress: &Progress) -> ControlFlow<()> {
        *self.shared.latest.lock().unwrap_or_else(PoisonError::into_inner) = Some(*progress);
        if self.shared.is_interrupted.load(Ordering::Relaxed) {
            ControlFlow::Break(())
        } else {
            ControlFlow::Continue(())
        }
    }
}

/// Python handles signals only on its main thread, so the job gets another. `show` takes a line of progress.
pub(crate) fn run_detached<T: Send>(
    py: Python<'_>,
    show: Option<Py<PyAny>>,
    job: impl FnOnce(&mut dyn Observer) -> Result<T, Error> + Send,
) -> PyResult<(T, Messages)> {
    let (shared, began, mut shown) = (Shared::default(), Instant::now(), Instant::now());
    let mut listener = Listener { notices: Vec::new(), shared: &shared };
    let attend = |py: Python<'_>| {
        let latest = *shared.latest.lock().unwrap_or_else(PoisonError::into_inner);
        if let Some((show, progress)) = show.as_ref().zip(latest).filter(|_| shown.elapsed() > PROGRESS_INTERVAL) {
            shown = Instant::now();
            show.call1(py, (format!("{:>3}s {}", began.elapsed().as_secs(), describe(&progress)),))?;
        }
        py.check_signals()
    };
    let outcome = py.detach(|| watch(|| job(&mut listener), attend, &shared.is_interrupted))?.map_err(raise)?;
    Ok((outcome, messages(listener.notices)))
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
