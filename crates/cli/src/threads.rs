//! The threads that work runs on.

use crate::{Error, Result};

const STACK_BYTES: usize = 8 << 20;

/// Each piece of work has a pool of its own, since the global one would not survive a fork of Python.
pub(crate) fn on_threads<T: Send>(threads: Option<usize>, work: impl FnOnce() -> Result<T> + Send) -> Result<T> {
    let pool = rayon::ThreadPoolBuilder::new().num_threads(threads.unwrap_or(0)).stack_size(STACK_BYTES).build();
    let pool = pool.map_err(|error| Error::Machine(format!("cannot start the threads: {error}")))?;
    // A thread's first allocation reserves address space for its heap, which the checks on memory must see.
    pool.broadcast(|_| drop(std::hint::black_box(Box::new(0_u8))));
    pool.install(work)
}
