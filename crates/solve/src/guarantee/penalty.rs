//! The augmented Lagrangian: the problem's own terms, plus shifted penalties for the guarantees.

use std::sync::Mutex;

use cvtopt_geometry::{Cell, Side};
use cvtopt_objectives::{Objective, ObjectiveError, Tessellation};
use cvtopt_sensitivity::{Gradient, GradientPart, Pullback};

use super::constraints::{Constraints, SideTotals};
use super::remote;
use crate::numerics::schedule::{EdgeAims, Schedule};

pub(super) struct Penalty<'a> {
    pub(super) constraints: Constraints<'a>,
    /// The size of the objective beside G's, so that the stiffnesses mean the same under any weights.
    weight: f64,
    /// The weight of a cell's squared relative miss, beside its energy of about 0.16.
    share_stiffness: f64,
    edge_stiffness: f64,
    /// The multiplier of each cell's share; empty if none is asked.
    pressures: Vec<f64>,
    aims: Option<EdgeAims>,
    /// Each cell's energy over the mean at the outset, to which its penalties are scaled.
    sizes: Vec<f64>,
}

impl<'a> Penalty<'a> {
    pub(super) fn new(constraints: Constraints<'a>, tessellation: &Tessellation, weight: f64) -> Self {
        let (diagram, moments) = (tessellation.diagram(), tessellation.moments_by_cell());
        let size = |cell: Cell<'_>| match (&constraints.targets, tessellation.density()) {
            (Some(targets), None) => targets.share(cell) * targets.share(cell),
            (None, None) => 1.0,
            (_, Some(_)) => {
                moments[cell.id().index()].mass / tessellation.mean_mass() * cell.area() / tessellation.mean_area()
            }
        };
        let sizes = diagram.cells_as_stored().map(size).collect();
        let (pressures, aims) = (Vec::new(), None);
        let mut penalty =
            Self { constraints, weight, share_stiffness: 0.0, edge_stiffness: 0.0, pressures, aims, sizes };
        penalty.clear_multipliers();
        penalty
    }

    pub(super) fn follow(&mut self, schedule: &Schedule) {
        (self.share_stiffness, self.edge_stiffness) = (schedule.share_stiffness(), schedule.edge_stiffness());
    }

    /// The rise in value when a side of no length appears.
    pub(super) fn jump(&self) -> f64 {
        let size = self.sizes.iter().sum::<f64>() / self.sizes.len() as f64;
        self.aims.as_ref().map_or(0.0, |aims| self.weight * size * aims.jump(self.edge_stiffness))
    }

    pub(super) fn clear_multipliers(&mut self) {
        let cells = self.sizes.len();
        self.pressures = vec![0.0; if self.constraints.targets.is_some() { cells } else { 0 }];
        self.aims = self.constraints.problem.min_edge.map(|required| EdgeAims::new(required, cells));
    }

    pub(super) fn update_multipliers(&mut self, tessellation: &Tessellation) {
        let cells = || tessellation.diagram().cells_as_stored();
        if let Some(targets) = &self.constraints.targets {
            for (pressure, cell) in self.pressures.iter_mut().zip(cells()) {
                *pressure += 2.0 * self.share_stiffness * targets.miss(tessellation, cell);
            }
        }
        if let Some(aims) = &mut self.aims {
            aims.update(cells().map(|cell| cell.edge_ratio().unwrap_or(1.0)));
        }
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
            let (size, pressure, spring) = (self.sizes[index], self.pressures[index], self.share_stiffness * miss);
            (size * miss * (pressure + spring), weight * size * per_target * (pressure + 2.0 * spring))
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
            let SideTotals { count, per_mean, .. } = SideTotals::of(cell);
            let stiffness = self.edge_stiffness * self.sizes[cell.id().index()];
            let shortfall = |side: Side<'_>| (side.length() * per_mean - wanted).min(0.0);
            let sum = |(cost, weighted), side| {
                (cost + shortfall(side) * shortfall(side), weighted + shortfall(side) * side.length())
            };
            let (cost, weighted) = cell.sides().fold((0.0, 0.0), sum);
            part.add_side_lengths(cell, |side| {
                2.0 * stiffness * per_mean * (shortfall(side) - weighted * per_mean / count)
            });
            stiffness * cost
        })
    }

    fn add_relief(&self, tessellation: &Tessellation, weight: f64, gradient: &mut Gradient) -> f64 {
        let problem = self.constraints.problem;
        let has_islands = problem.domain.part_areas().len() > 1 && tessellation.density().is_none();
        let Some(targets) = self.constraints.targets.as_ref().filter(|_| has_islands) else { return 0.0 };
        let scale = problem.energy_weight / (tessellation.mean_area() * problem.domain.area());
        let relief =
            |cell: Cell<'_>, part: &mut GradientPart<'_>| remote::relief(cell, targets.width(tessellation, cell), part);
        scale * gradient.add_sum(tessellation.diagram(), weight * scale, relief)
    }

    fn add_anchors(&self, tessellation: &Tessellation, weight: f64, gradient: &mut Gradient) -> f64 {
        let mut sum = 0.0;
        for breach in self.constraints.all_anchors().flat_map(|anchor| anchor.breaches(tessellation.diagram(), 0.0)) {
            sum += self.share_stiffness * breach.depth * breach.depth;
            for (cell, slope) in breach.slopes {
                gradient.add_site(cell, slope * (2.0 * weight * self.share_stiffness * breach.depth));
            }
        }
        sum
    }
}

impl Objective for Penalty<'_> {
    fn accumulate(
        &self,
        tessellation: &Tessellation,
        weight: f64,
        gradient: &mut Gradient,
    ) -> Result<f64, ObjectiveError> {
        let own = self.weight / self.sizes.len() as f64;
        let penalties = self.add_shares(tessellation, weight * own, gradient)?
            + self.add_edges(tessellation, weight * own, gradient)
            + self.add_anchors(tessellation, weight * own, gradient);
        Ok(own * penalties
            + self.add_relief(tessellation, weight, gradient)
            + self.constraints.problem.terms.accumulate(tessellation, weight, gradient)?)
    }
}
