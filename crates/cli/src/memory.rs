//! Refusing a job that the machine cannot hold, before it starts.

use cvtopt_formats::{Outputs, memory};
use cvtopt_solve::Method;
use sysinfo::{MemoryRefreshKind, System};

use crate::check::solver_options;
use crate::error::refuse;
use crate::{Request, Result, Task};

// Peak bytes for each site, as measured on whole runs.
const SOLVE: u64 = 540;
const SOLVE_BY_LBFGSB: u64 = 700;
const SOLVE_WITH_GUARANTEES: u64 = 1500;
const EVALUATE: u64 = 300;
const POLYGONS: u64 = 300;
const MESH: u64 = 600;
/// Convex cells, and the lines that they follow.
const PLANNED_MESH: u64 = 1500;
/// A second set of polygons, in degrees.
const RESTORED_POLYGONS: u64 = 600;
/// An image's values, and the sums along its rows.
const PIXEL: u64 = 40;
/// A vertex of the outline, in the domain, its index and the cells that it bounds.
pub(crate) const VERTEX: u64 = 400;

/// Any machine has this much, so a small job need not ask.
const ALWAYS_FITS: u64 = 64 << 20;

/// What is known so far of a job's size.
#[derive(Clone, Copy, Default)]
pub(crate) struct Size {
    pub(crate) cells: usize,
    pub(crate) vertices: usize,
    pub(crate) is_lon_lat: bool,
}

pub(crate) fn check(request: &Request, outputs: &Outputs, size: Size) -> Result<()> {
    let Size { cells, vertices, is_lon_lat } = size;
    let work = match request.task {
        Task::Solve if request.has_guarantees() => SOLVE_WITH_GUARANTEES,
        Task::Solve if solver_options(request)?.method == Method::Lbfgsb => SOLVE_BY_LBFGSB,
        Task::Solve | Task::Stipple => SOLVE,
        Task::Evaluate => EVALUATE,
    };
    let polygons = if outputs.needs_shapes() || outputs.needs_picture() { POLYGONS } else { 0 };
    let restored = if outputs.needs_shapes() && is_lon_lat { RESTORED_POLYGONS } else { 0 };
    let mesh = match request.has_plan() {
        true => MESH + PLANNED_MESH,
        false if outputs.needs_mesh() => MESH,
        false => 0,
    };
    let outline = if vertices > cells { format!(" in an outline of {vertices} vertices") } else { String::new() };
    require(
        &format!("{cells} cells{outline}"),
        cells as u64 * (work + polygons + restored + mesh) + vertices as u64 * VERTEX,
    )
}

pub(crate) fn require_pixels(pixels: usize) -> Result<()> {
    require(&format!("{pixels} pixels"), pixels as u64 * PIXEL)
}

/// Refuses `what`, a plural, if it takes more bytes than are left.
pub(crate) fn require(what: &str, needed: u64) -> Result<()> {
    // Only on Linux are the finer limits known.
    let of_machine = || {
        let total = (needed > ALWAYS_FITS).then(total_memory).flatten().filter(|&total| needed > total);
        total.map_or(Ok(()), |total| Err(memory::shortage(needed, total, "this machine")))
    };
    if let Err(shortage) = memory::check(needed).and_then(|()| of_machine()) {
        refuse!("{what} need {shortage}");
    }
    Ok(())
}

fn total_memory() -> Option<u64> {
    let mut system = System::new().ok()?;
    system.refresh_memory_specifics(MemoryRefreshKind::nothing().with_ram());
    Some(system.total_memory()).filter(|&bytes| bytes > 0)
}
