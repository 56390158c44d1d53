//! The threads that work runs on.

use rayon::{ThreadBuilder, ThreadPoolBuildError, ThreadPoolBuilder};
use tracing::Dispatch;

use crate::Events;

/// More than any machine has cores, and few enough for their stacks to fit.
const MOST_THREADS: usize = 1024;
/// What a main thread usually has. A spawned one would get a quarter of it.
const STACK_BYTES: usize = 8 << 20;

/// Why there is no pool.
#[derive(Debug, thiserror::Error)]
pub enum PoolError {
    /// The user asked for none, or for too many.
    #[error("--threads is {0}; it must be from 1 to the limit of {MOST_THREADS}")]
    Count(usize),
    /// The machine failed.
    #[error("cannot start the threads: {0}")]
    Machine(#[from] ThreadPoolBuildError),
}

/// Does some work on this many threads, or on one for each core, and shows its events.
///
/// Each piece of work has a pool of its own, since the global one would not survive a fork of Python.
///
/// # Errors
/// If the count is out of bounds, or the threads cannot be started.
pub fn on_threads<T: Send>(
    threads: Option<usize>,
    events: Option<Events>,
    work: impl FnOnce() -> T + Send,
) -> Result<T, PoolError> {
    if let Some(count) = threads.filter(|count| !(1..=MOST_THREADS).contains(count)) {
        return Err(PoolError::Count(count));
    }
    let dispatch = events.map(Dispatch::new);
    let spawn = |worker: ThreadBuilder| {
        let dispatch = dispatch.clone();
        let run = move || {
            let _shown = dispatch.as_ref().map(tracing::dispatcher::set_default);
            worker.run();
        };
        std::thread::Builder::new().stack_size(STACK_BYTES).spawn(run).map(drop)
    };
    let pool = ThreadPoolBuilder::new().num_threads(threads.unwrap_or(0)).spawn_handler(spawn).build()?;
    // A thread's first allocation reserves address space for its heap, which the checks on memory must see.
    pool.broadcast(|_| drop(std::hint::black_box(Box::new(0_u8))));
    Ok(pool.install(work))
}
