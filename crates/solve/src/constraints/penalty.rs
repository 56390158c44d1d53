//! An augmented Lagrangian's penalties for the guarantees.
//!
//! Each is a stiffness times a squared violation, shifted by a multiplier that is updated between descents.

use std::sync::{Mutex, PoisonError};

use cvtopt_geometry::Cell;
use cvtopt_objectives::{ObjectiveError, Tessellation};
use cvtopt_sensitivity::{Gradient, Pullback};

use super::{Constraints, shortfalls};
use crate::cell::edge_ratio;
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
        let moments = tessellation.moments_by_cell();
        let size = |cell: Cell<'_>| match (&constraints.targets, tessellation.density()) {
            (Some(targets), None) => targets.share(cell) * targets.share(cell),
            (None, None) => 1.0,
            (_, Some(_)) => {
                moments[cell.id().index()].mass / tessellation.mean_mass() * cell.area() / tessellation.mean_area()
            }
        };
        let sizes = tessellation.diagram().cells_as_stored().map(size).collect();
        let mut penalty = Self {
            constraints,
            weight,
            share_stiffness: 0.0,
            edge_stiffness: 0.0,
            multipliers: Vec::new(),
            aims: None,
            sizes,
        };
        penalty.clear_multipliers();
        penalty
    }

    /// Takes on the stiffnesses of the schedule's current round.
    pub(crate) fn follow(&mut self, schedule: &Schedule) {
        self.share_stiffness = schedule.share_stiffness();
        self.edge_stiffness = schedule.edge_stiffness();
    }

    /// The rise in value when a side of no length appears.
    pub(crate) fn jump(&self) -> f64 {
        let size = self.sizes.iter().sum::<f64>() / self.sizes.len() as f64;
        self.aims.as_ref().map_or(0.0, |aims| self.weight * size * aims.jump(self.edge_stiffness))
    }

    pub(crate) fn clear_multipliers(&mut self) {
        let cells = self.sizes.len();
        self.multipliers = if self.constraints.targets.is_some() { vec![0.0; cells] } else { Vec::new() };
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
            aims.update(cells().map(edge_ratio));
        }
    }

    /// Whether a cell has a side so short that it is penalised.
    pub(crate) fn penalises_sides(&self, cell: Cell<'_>) -> bool {
        self.aims.as_ref().is_some_and(|aims| cell.has_edge_ratio_below(aims.of(cell.id().index())))
    }

    fn add_shares(
        &self,
        tessellation: &Tessellation,
        weight: f64,
        gradient: &mut Gradient,
    ) -> Result<f64, ObjectiveError> {
        let Some(targets) = &self.constraints.targets else { return Ok(0.0) };
        let diagram = tessellation.diagram();
        let per_mean = 1.0 / targets.mean(tessellation);
        // A cell's penalty, and `weight` times its derivative by the cell's area or mass.
        let term = |cell: Cell<'_>| {
            let size = self.sizes[cell.id().index()];
            let multiplier = self.multipliers[cell.id().index()];
            let per_target = per_mean / targets.share(cell);
            let miss = targets.amount(tessellation, cell) * per_target - 1.0;
            let spring = self.share_stiffness * miss;
            let value = size * miss * (multiplier + spring);
            let slope = weight * size * per_target * (multiplier + 2.0 * spring);
            (value, slope)
        };
        if !targets.need_density(tessellation) {
            return Ok(gradient.add_areas(diagram, term));
        }
        let failure = Mutex::new(None);
        let sum = gradient.add_sum(diagram, 1.0, |cell, part| {
            let (value, slope) = term(cell);
            for edge in cell.edges() {
                // Each edge is integrated once, for both its cells.
                let Some(neighbour) = edge.neighbour().filter(|neighbour| neighbour.id() > cell.id()) else { continue };
                let (_, neighbour_slope) = term(neighbour);
                match targets.edge_moments(tessellation, edge) {
                    Ok(moments) => part.add_flux(edge, moments, slope - neighbour_slope),
                    Err(error) => *failure.lock().unwrap_or_else(PoisonError::into_inner) = Some(error),
                }
            }
            value
        });
        match failure.into_inner().unwrap_or_else(PoisonError::into_inner) {
            Some(error) => Err(error),
            None => Ok(sum),
        }
    }

    fn add_edges(&self, tessellation: &Tessellation, weight: f64, gradient: &mut Gradient) -> f64 {
        let Some(aims) = &self.aims else { return 0.0 };
        gradient.add_sum(tessellation.diagram(), weight, |cell, part| {
            let wanted = aims.of(cell.id().index());
            if !cell.has_edge_ratio_below(wanted) {
                return 0.0;
            }
            let sides = shortfalls(cell, wanted);
            let stiffness = self.edge_stiffness * self.sizes[cell.id().index()];
            // J²'s term is a mean over the sides, and this one their sum.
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
        let shares = self.add_shares(tessellation, weight, gradient)?;
        let edges = self.add_edges(tessellation, weight, gradient);
        Ok(shares + edges)
    }

    /// What that sum is multiplied by, to stand beside the objective.
    pub(crate) fn scale(&self) -> f64 {
        self.weight / self.sizes.len() as f64
    }

    pub(crate) fn share_stiffness(&self) -> f64 {
        self.share_stiffness
    }
}
