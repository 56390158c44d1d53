//! What the two ways to find a power diagram have in common.

use cvtopt_geometry::Diagram;

use crate::clock::Clock;
use crate::error::Result;
use crate::goal::Goal;

/// The sites and weights of a power diagram, on their way to cells that meet their goals. Site i serves goal i.
pub(crate) trait Layout {
    /// The cells as they are. They cover at least the land.
    fn diagram(&self) -> &Diagram;

    /// Takes new goals, and meets them roughly.
    fn aim(&mut self, goals: &[Goal], clock: &mut Clock<'_>) -> Result<()>;

    /// Moves the sites, up to `steps` times, to make the cells compact.
    fn relax(&mut self, steps: usize, clock: &mut Clock<'_>) -> Result<()>;

    /// Meets the goals as closely as it can, and returns the diagram on the land.
    fn finish(self, clock: &mut Clock<'_>) -> Result<Diagram>;
}
