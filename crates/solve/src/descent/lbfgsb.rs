//! The paper's driver: L-BFGS-B from `basin`, on sites measured in mean cell widths.

use std::cell::RefCell;

use basin::{BoxBounds, ConstraintSet, ConstraintSolveError, Executor, FirstOrderState, Lbfgsb, StepOutcome};
use cvtopt_geometry::{Cell, CellId, Diagram, Point, Vector};
use cvtopt_objectives::{Energy, Objective, Tessellation};
use cvtopt_sensitivity::Gradient;

use super::{Descent, settings};
use crate::error::SolveError;
use crate::measure::Scales;
use crate::numerics::minimiser::{Move, StallTest};
use crate::options::Tolerance;
use crate::problem::Problem;
use crate::run::Run;
use crate::summary::Stop;

/// The pairs kept; with five, iteration counts are near the paper's.
const PAIRS: usize = 5;

/// The relative rise in value that stands for a refused step. Any rise well above rounding would do.
const REFUSAL: f64 = 1e-3;

/// `basin` borrows its problem immutably, so all that an evaluation changes is in a cell.
struct Bounded<'s, 'r, 'a, 'o> {
    state: &'s RefCell<State<'r, 'a, 'o>>,
    lower: Vec<f64>,
    upper: Vec<f64>,
}

struct State<'r, 'a, 'o> {
    run: &'r mut Run<'a, 'o>,
    tessellation: &'r mut Tessellation,
    gradient: Gradient,
    tolerance: Tolerance,
    allows_vacancies: bool,
    /// The variables are displacements from these sites, so that a start of zeros is exact.
    origin: Vec<Point>,
    /// The value at the last accepted step.
    value: f64,
    /// The residual at the last point evaluated.
    residual: f64,
}

impl State<'_, '_, '_> {
    fn move_to(&mut self, variables: &[f64]) -> Result<Move, SolveError> {
        let unit = self.run.problem.mean_width();
        let bounds = self.run.problem.domain.bounds();
        let origin = &self.origin;
        let coordinate = |start: f64, shift: f64, min: f64, max: f64| match shift {
            0.0 => start,
            // A variable at its bound must put the site exactly on the box.
            _ if shift <= (min - start) / unit => min,
            _ if shift >= (max - start) / unit => max,
            _ => start + shift * unit,
        };
        self.run.try_move(self.tessellation, |cell: CellId| {
            let start = origin[cell.index()];
            let shift = &variables[2 * cell.index()..];
            Point::new(
                coordinate(start.x, shift[0], bounds.min.x, bounds.max.x),
                coordinate(start.y, shift[1], bounds.min.y, bounds.max.y),
            )
        })
    }

    fn evaluate(&mut self, variables: &[f64], slopes: &mut [f64]) -> Result<f64, SolveError> {
        if self.move_to(variables)?.is_made()
            && let Some(value) = self.evaluate_here(slopes)?
        {
            return Ok(value);
        }
        if !self.value.is_finite() {
            return Err(SolveError::NotFinite);
        }
        // The step is refused. A value above the last makes the line search step back.
        slopes.fill(0.0);
        self.residual = f64::INFINITY;
        Ok(self.value + REFUSAL * self.value.abs().max(f64::MIN_POSITIVE))
    }

    /// The value at the sites as they are; `None` if they must be refused.
    fn evaluate_here(&mut self, slopes: &mut [f64]) -> Result<Option<f64>, SolveError> {
        let problem = self.run.problem;
        let tessellation = &*self.tessellation;
        self.gradient.clear();
        let energy = Energy::new(problem.gradient_formula).accumulate(
            tessellation,
            problem.energy_weight,
            &mut self.gradient,
        )?;
        let value = problem.energy_weight * energy + problem.terms.accumulate(tessellation, 1.0, &mut self.gradient)?;
        let scales = Scales::new(tessellation, problem.energy_weight, problem.terms.is_empty());
        self.residual = 0.0;
        let (slopes, _) = slopes.as_chunks_mut::<2>();
        for (cell, slope) in tessellation.diagram().cells_as_stored().zip(slopes) {
            let is_free = problem.movable().includes(cell);
            let gradient = if is_free { self.gradient.by_cell()[cell.id().index()] } else { Vector::ZERO };
            let moments = tessellation.moments_by_cell()[cell.id().index()];
            let is_vacant = is_free && moments.mass <= 0.0;
            let is_finite = (value + gradient.x + gradient.y).is_finite();
            if (is_vacant && !self.allows_vacancies) || !is_finite {
                return Ok(None);
            }
            *slope = [gradient.x * scales.unit, gradient.y * scales.unit];
            if is_free {
                self.residual = self.residual.max(scales.residual(self.tolerance, cell, moments, gradient));
            }
        }
        Ok(Some(value))
    }

    /// Why the descent should end at the last accepted step, if it should.
    fn stop(&self, stall: &mut StallTest) -> Option<Stop> {
        if self.residual <= self.tolerance.value() {
            return Some(Stop::Converged);
        }
        if let Some(limit) = self.run.limit() {
            return Some(limit);
        }
        let noise = settings(self.tessellation, self.tolerance).noise(self.value);
        if stall.has_stalled(self.value, noise, self.residual) { Some(Stop::Stalled) } else { None }
    }
}

impl basin::Constraints for Bounded<'_, '_, '_, '_> {
    type Set = ConstraintSet<BoxBounds<Vec<f64>>>;

    fn constraints(&self) -> <Self::Set as basin::ConstraintDescription>::Borrowed<'_> {
        ConstraintSet::new().with_bounds(BoxBounds::new(Some(&self.lower), Some(&self.upper)))
    }
}

impl basin::CostFunction for Bounded<'_, '_, '_, '_> {
    type Param = Vec<f64>;
    type Output = f64;
    type Error = SolveError;

    fn cost(&self, variables: &Vec<f64>) -> Result<f64, SolveError> {
        let (cost, _) = basin::Gradient::cost_and_gradient(self, variables)?;
        Ok(cost)
    }
}

// Both joint methods are overridden, or `basin` would evaluate every point twice.
impl basin::Gradient for Bounded<'_, '_, '_, '_> {
    type Gradient = Vec<f64>;

    fn gradient(&self, variables: &Vec<f64>) -> Result<Vec<f64>, SolveError> {
        let (_, slopes) = self.cost_and_gradient(variables)?;
        Ok(slopes)
    }

    fn cost_and_gradient(&self, variables: &Vec<f64>) -> Result<(f64, Vec<f64>), SolveError> {
        let mut slopes = Vec::new();
        let cost = self.cost_and_gradient_into(variables, &mut slopes)?;
        Ok((cost, slopes))
    }

    fn cost_and_gradient_into(&self, variables: &Vec<f64>, slopes: &mut Vec<f64>) -> Result<f64, SolveError> {
        slopes.resize(variables.len(), 0.0);
        self.state.borrow_mut().evaluate(variables, slopes)
    }
}

fn unwrap_error(error: ConstraintSolveError<SolveError>) -> SolveError {
    match error {
        ConstraintSolveError::Evaluation(error) => error,
        _ => SolveError::NotFinite,
    }
}

/// The variables that would put every free site at this corner of the domain's box.
fn variables_at(corner: Point, problem: &Problem, diagram: &Diagram) -> Vec<f64> {
    let shift = |cell: Cell<'_>| {
        if problem.movable().includes(cell) { (corner - cell.site()) / problem.mean_width() } else { Vector::ZERO }
    };
    diagram.cells_as_stored().map(shift).flat_map(|shift| [shift.x, shift.y]).collect()
}

pub(super) fn minimise(
    run: &mut Run<'_, '_>,
    tessellation: &mut Tessellation,
    tolerance: Tolerance,
    allows_vacancies: bool,
) -> Result<Descent, SolveError> {
    let diagram = tessellation.diagram();
    let bounds = run.problem.domain.bounds();
    let lower = variables_at(bounds.min, run.problem, diagram);
    let upper = variables_at(bounds.max, run.problem, diagram);
    let mut accepted = vec![0.0; lower.len()];
    let gradient = Gradient::zero(diagram);
    let origin = diagram.sites_by_cell().to_vec();
    let state = RefCell::new(State {
        run,
        tessellation,
        gradient,
        tolerance,
        allows_vacancies,
        origin,
        value: f64::NAN,
        residual: f64::INFINITY,
    });

    // Both of `basin`'s own tests are off: its test on the fall in value stops many runs early.
    let solver = Lbfgsb::new()
        .with_m_capacity(PAIRS)
        .with_absolute_projected_gradient_tolerance(0.0)
        .with_relative_cost_reduction_tolerance(None);
    let executor =
        Executor::new(Bounded { state: &state, lower, upper }, solver, FirstOrderState::new(accepted.clone()));
    let mut stepper = executor.max_iter(u64::MAX).into_stepper().map_err(unwrap_error)?;
    let mut stall = StallTest::new();
    let mut has_stepped = false;
    let stop = loop {
        let Some((variables, value, _)) = stepper.state().current() else { break Stop::Stalled };
        accepted.clone_from(variables);
        // This borrow must end before the step, which evaluates.
        {
            let state = &mut *state.borrow_mut();
            state.value = value;
            if has_stepped {
                state.run.monitor.record_step(value, state.residual);
            }
            if let Some(stop) = state.stop(&mut stall) {
                break stop;
            }
        }
        if let StepOutcome::Stopped(_) = stepper.step().map_err(unwrap_error)? {
            break Stop::Stalled;
        }
        has_stepped = true;
    };
    let state = &mut *state.borrow_mut();
    if stop == Stop::Stalled && !state.move_to(&accepted)?.is_made() {
        return Err(SolveError::NotFinite);
    }
    Ok(Descent { stop: Some(stop), value: state.value })
}
