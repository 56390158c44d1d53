//! What the `cvtopt` command and the Python module need of the machine: threads, memory, and a view of the events.
//!
//! **This library is an internal interface.** It may change in any release, and the promise of a stable
//! API does not cover it. Rust programs should depend on `cvtopt-job`.

mod events;
mod memory;
mod threads;

pub use events::Events;
pub use memory::check_memory;
pub use threads::{PoolError, on_threads};
