//! Refusing a job that the host cannot hold, before it starts.

use super::task::Task;
use crate::context::Context;
use crate::load::system::VERTEX_BYTES;
use crate::record::Wants;
use crate::{Method, Result, Solve};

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

/// The memory that a job takes for each cell.
pub(super) struct Budget {
    bytes: u64,
    more_in_degrees: u64,
}

impl Budget {
    pub(super) fn new(task: Task, job: &Solve, wants: Wants) -> Self {
        let mut bytes = match task {
            Task::Solve if job.has_guarantees() => SOLVE_WITH_GUARANTEES,
            Task::Solve if job.method == Some(Method::Lbfgsb) => SOLVE_BY_LBFGSB,
            Task::Solve | Task::Stipple => SOLVE,
            Task::Evaluate => EVALUATE,
        };
        if wants.shapes || wants.map {
            bytes += POLYGONS;
        }
        if job.has_plan() {
            bytes += MESH + PLANNED_MESH;
        } else if wants.grid {
            bytes += MESH;
        }
        Self { bytes, more_in_degrees: if wants.shapes { RESTORED_POLYGONS } else { 0 } }
    }

    /// Before the outline is known.
    pub(super) fn check_cells(&self, cells: usize, context: &Context<'_>) -> Result<()> {
        self.check(cells, 0, false, context)
    }

    pub(super) fn check(&self, cells: usize, vertices: usize, is_lon_lat: bool, context: &Context<'_>) -> Result<()> {
        let cell_bytes = if is_lon_lat { self.bytes + self.more_in_degrees } else { self.bytes };
        let bytes = cells as u64 * cell_bytes + vertices as u64 * VERTEX_BYTES;
        let outline = if vertices > cells { format!(" in an outline of {vertices} vertices") } else { String::new() };
        context.require_memory(format_args!("{cells} cells{outline}"), bytes)
    }
}
