//! An augmented Lagrangian's penalties for the guarantees.
//!
//! Each is a stiffness times a squared violation, shifted by a multiplier that is updated between descents.

use std::sync::Mutex;

use cvtopt_geometry::Cell;
use cvtopt_objectives::{ObjectiveError, Tessellation};
use cvtopt_sensitivity::{Gradient, Pullback};

use super::{Constraints, shortfalls};
use crate::numerics::schedule::{EdgeAims, Schedule};

pub(crate) struct Penalty<'a> {
    pub(crate) constraints: Constraints<'a>,
    /// The size of the objective beside G's, so that the stiffnesses mean the same under any weights.
    weight: f64,
    /// The weight of a cell's squared relative miss, beside its energy of about 0.16.
    share_stiffness: f64,
    edge_stiffness: f64,
    /// The multiplier of each cell's share; empty if none is asked.
    multipliers: Vec<f64>,
    aims: Option<EdgeAims>,
    /// Each cell's energy over the mean at the outset, to which its penalties are scaled.
    sizes: Vec<f64>,
}

impl<'a> Penalty<'a> {
    pub(crate) fn new(constraints: Constraints<'a>, tessellation: &Tessellation, weight: f64) -> Self {
        let (diagram, moments) = (tessellation.diagram(), tessellation.moments_by_cell());
        let size = |cell: Cell<'_>| match (&constraints.targets, tessellation.density()) {
            (Some(targets), None) => targets.share(cell) * targets.share(cell),
            (None, None) => 1.0,
            (_, Some(_)) => {
                moments[cell.id().index()].mass / tessellation.mean_mass() * cell.area() / tessellation.mean_area()
            }
        };
        let sizes = diagram.cells_as_stored().map(size).collect();
        let (multipliers, aims) = (Vec::new(), None);
        let mut penalty =
            Self { constraints, weight, share_stiffness: 0.0, edge_stiffness: 0.0, multipliers, aims, sizes };
        penalty.clear_multipliers();
        penalty
    }

    pub(crate) fn follow(&mut self, schedule: &Schedule) {
        (self.share_stiffness, self.edge_stiffness) = (schedule.share_stiffness(), schedule.edge_stiffness());
    }

    /// The rise in value when a side of no length appears.
    pub(crate) fn jump(&self) -> f64 {
        let size = self.sizes.iter().sum::<f64>() / self.sizes.len() as f64;
        self.aims.as_ref().map_or(0.0, |aims| self.weight * size * aims.jump(self.edge_stiffness))
    }

    pub(crate) fn clear_multipliers(&mut self) {
        let cells = self.sizes.len();
        self.multipliers = vec![0.0; if self.constraints.targets.is_some() { cells } else { 0 }];
        self.aims = self.constraints.problem.min_edge.map(|required| EdgeAims::new(required, cells));
    }

    pub(crate) fn update_multipliers(&mut self, tessellation: &Tessellation) {
        let cells = || tessellation.diagram().cells_as_stored();
        if let Some(targets) = &self.constraints.targets {
            for (multiplier, cell) in self.multipliers.iter_mut().zip(cells()) {
                *multiplier += 2.0 * self.share_stiffness * targets.miss(tessellation, cell);
            }
        }
        if let Some(aims) = &mut self.aims {
            aims.update(cells().map(|cell| cell.edge_ratio().unwrap_or(1.0)));
        }
    }

    /// Whether a cell has a side so short that it is penalised.
    pub(crate) fn bears_on_sides(&self, cell: Cell<'_>) -> bool {
        self.aims.as_ref().is_some_and(|aims| cell.has_edge_ratio_below(aims.of(cell.id().index())))
    }

    fn add_shares(
        &self,
        tessellation: &Tessellation,
        weight: f64,
        gradient: &mut Gradient,
    ) -> Result<f64, ObjectiveError> {
        let Some(targets) = &self.constraints.targets else { return Ok(0.0) };
        let (diagram, per_mean) = (tessellation.diagram(), 1.0 / targets.mean(tessellation));
        let term = |cell: Cell<'_>| {
            let (index, per_target) = (cell.id().index(), per_mean / targets.share(cell));
            let miss = targets.amount(tessellation, cell) * per_target - 1.0;
            let (size, multiplier, spring) = (self.sizes[index], self.multipliers[index], self.share_stiffness * miss);
            (size * miss * (multiplier + spring), weight * size * per_target * (multiplier + 2.0 * spring))
        };
        if !targets.need_density(tessellation) {
            return Ok(gradient.add_areas(diagram, term));
        }
        let failure = Mutex::new(None);
        let sum = gradient.add_sum(diagram, 1.0, |cell, part| {
            let (value, own) = term(cell);
            for edge in cell.edges() {
                let Some(neighbour) = edge.neighbour().filter(|neighbour| neighbour.id() > cell.id()) else { continue };
                match targets.edge_moments(tessellation, edge) {
                    Ok(moments) => part.add_flux(edge, moments, own - term(neighbour).1),
                    Err(error) => _ = failure.lock().map(|mut failure| *failure = Some(error)),
                }
            }
            value
        });
        failure.into_inner().unwrap_or_default().map_or(Ok(sum), Err)
    }

    fn add_edges(&self, tessellation: &Tessellation, weight: f64, gradient: &mut Gradient) -> f64 {
        let Some(aims) = &self.aims else { return 0.0 };
        gradient.add_sum(tessellation.diagram(), weight, |cell, part| {
            let wanted = aims.of(cell.id().index());
            if !cell.has_edge_ratio_below(wanted) {
                return 0.0;
            }
            // J²'s term is a mean over the sides, and this one their sum.
            let (sides, stiffness) = (shortfalls(cell, wanted), self.edge_stiffness * self.sizes[cell.id().index()]);
            part.add_side_lengths(cell, |side| stiffness * sides.count * sides.slope(side.length()));
            stiffness * sides.squares
        })
    }

    /// Returns the sum of the penalties over the cells, and adds `weight` times its gradient.
    pub(crate) fn add_sum(
        &self,
        tessellation: &Tessellation,
        weight: f64,
        gradient: &mut Gradient,
    ) -> Result<f64, ObjectiveError> {
        Ok(self.add_shares(tessellation, weight, gradient)? + self.add_edges(tessellation, weight, gradient))
    }

    /// What that sum is multiplied by, to stand beside the objective.
    pub(crate) fn scale(&self) -> f64 {
        self.weight / self.sizes.len() as f64
    }

    pub(crate) fn share_stiffness(&self) -> f64 {
        self.share_stiffness
    }
}
