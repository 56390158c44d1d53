//! The inputs that the `criterion` benchmarks and `cargo xtask bench` share.

mod inputs;
mod step;

pub use inputs::{Layout, for_delaunator, lake};
pub use step::{Step, descend};

/// Keeps all parallel work on the calling thread, since the peers have only one.
pub fn use_one_thread() -> anyhow::Result<()> {
    Ok(rayon::ThreadPoolBuilder::new().num_threads(1).use_current_thread().build_global()?)
}
