//! Refusing a job that the machine cannot hold, before it starts.

use cvtopt_formats::Outputs;
use cvtopt_solve::Method;
use sysinfo::{MemoryRefreshKind, System};

use crate::check::solver_options;
use crate::error::refuse;
use crate::{Request, Result, Task};

// Peak bytes for each site, as measured on whole runs.
const SOLVE: u64 = 450;
const SOLVE_BY_LBFGSB: u64 = 700;
const SOLVE_WITH_GUARANTEES: u64 = 1500;
const EVALUATE: u64 = 300;
const POLYGONS: u64 = 300;
const MESH: u64 = 350;
/// A second set of polygons, in degrees.
const RESTORED_POLYGONS: u64 = 600;
/// The decoded image, and the sums along its rows.
const PIXEL: u64 = 40;

/// Any machine has this much, so a small job need not ask.
const ALWAYS_FITS: u64 = 64 << 20;

/// What is known so far of a job's size.
#[derive(Clone, Copy, Default)]
pub(crate) struct Size {
    pub(crate) cells: usize,
    pub(crate) pixels: usize,
    pub(crate) is_lon_lat: bool,
}

pub(crate) fn check(request: &Request, outputs: &Outputs, size: Size) -> Result<()> {
    let Size { cells, pixels, is_lon_lat } = size;
    let work = match request.task {
        Task::Solve if request.has_guarantees() => SOLVE_WITH_GUARANTEES,
        Task::Solve if solver_options(request)?.method == Method::Lbfgsb => SOLVE_BY_LBFGSB,
        Task::Solve => SOLVE,
        Task::Evaluate => EVALUATE,
    };
    let polygons = if outputs.needs_shapes() || outputs.needs_picture() { POLYGONS } else { 0 };
    let restored = if outputs.needs_shapes() && is_lon_lat { RESTORED_POLYGONS } else { 0 };
    let mesh = if outputs.needs_mesh() { MESH } else { 0 };
    let needed = cells as u64 * (work + polygons + restored + mesh) + pixels as u64 * PIXEL;
    let image = if pixels > 0 { format!(" and {pixels} pixels") } else { String::new() };
    require(&format!("{cells} cells{image}"), needed)
}

/// Refuses `what`, a plural, if it takes more bytes than there are.
pub(crate) fn require(what: &str, needed: u64) -> Result<()> {
    if needed > ALWAYS_FITS
        && let Some(limit) = limit().filter(|&limit| needed > limit)
    {
        let [needed, limit] = [needed, limit].map(|bytes| bytes as f64 / 1e9);
        refuse!("{what} need about {needed:.2} GB of memory; the limit on this machine is {limit:.2} GB");
    }
    Ok(())
}

/// The least of the machine's memory, its container's, and the process's address space.
fn limit() -> Option<u64> {
    let mut system = System::new().ok()?;
    system.refresh_memory_specifics(MemoryRefreshKind::nothing().with_ram());
    let machine = Some(system.total_memory()).filter(|&bytes| bytes > 0)?;
    let container = system.cgroup_limits().map(|limits| limits.total_memory);
    [container, address_space()].into_iter().flatten().chain([machine]).min()
}

/// What `ulimit -v` allows, on Linux.
fn address_space() -> Option<u64> {
    let limits = std::fs::read_to_string("/proc/self/limits").ok()?;
    limits.lines().find_map(|line| line.strip_prefix("Max address space"))?.split_whitespace().next()?.parse().ok()
}
