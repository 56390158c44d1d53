//! The default method for what momentum does not do: a diagram's objective, presented to the [`Minimiser`].
//!
//! Lengths are in mean cell widths and masses in mean masses. Sites are clamped to the bounds, which rarely bind.

use cvtopt_geometry::{CellId, Diagram, Point, Vector};
use cvtopt_objectives::{Energy, GradientFormula, Objective, Tessellation};
use cvtopt_sensitivity::Gradient;
use rayon::prelude::*;

use super::{Descent, Goal};
use crate::cell::neighbours;
use crate::error::SolveError;
use crate::measure::{Scales, along_bounds};
use crate::numerics::minimiser::{Ending, Function, Minimiser, Move, Reading, Settings, Slopes};
use crate::options::Tolerance;
use crate::run::Run;
use crate::summary::Stop;

/// Cells in one parallel task. It is fixed, so the order of every sum is.
const CHUNK: usize = 1024;

/// The stiffness of other terms is unknown, so under them the first step is kept to this share of a cell's width.
const CAUTIOUS_STEP: f64 = 0.1;

/// The method's storage, which can serve many descents of one tessellation.
pub(crate) struct QuasiNewton {
    minimiser: Minimiser<2>,
    /// The sites of the last accepted step, by cell.
    base: Vec<Point>,
    /// The gradient of the other terms; zero between evaluations.
    terms: Option<Gradient>,
}

impl QuasiNewton {
    pub(crate) fn new(tessellation: &Tessellation) -> Self {
        let sites = tessellation.diagram().sites_by_cell();
        Self { minimiser: Minimiser::new(sites.len()), base: vec![Point::default(); sites.len()], terms: None }
    }

    /// Steps towards a minimum, beginning no step after `max_evaluations`.
    pub(crate) fn minimise(
        &mut self,
        run: &mut Run<'_, '_>,
        tessellation: &mut Tessellation,
        goal: Goal<'_>,
        tolerance: Tolerance,
        max_evaluations: usize,
    ) -> Result<Descent, SolveError> {
        let settings = Settings {
            max_evaluations,
            jump: goal.jump,
            has_kinks: goal.terms.is_some(),
            is_elastic: goal.terms.is_none(),
            ..super::settings(tessellation, tolerance)
        };
        let fixed = still_cells(tessellation.diagram(), goal);
        let Self { minimiser, base, terms } = self;
        // The observer sees a running count, which the minimiser's own then replaces.
        let evaluations_before = run.monitor.evaluations;
        run.monitor.evaluations += 1;
        let mut function = PlanarGoal { run, tessellation, goal, tolerance, fixed, base, terms };
        let minimum = minimiser.minimise(&mut function, &settings)?;
        run.monitor.evaluations = evaluations_before + minimum.evaluations;
        let stop = match minimum.ending {
            Ending::Converged => Some(Stop::Converged),
            Ending::Stalled => Some(Stop::Stalled),
            Ending::OutOfEvaluations => None,
            Ending::Halted => run.limit(),
            Ending::NotFinite => return Err(SolveError::NotFinite),
        };
        Ok(Descent { stop, value: minimum.value })
    }
}

/// The indices of the cells whose sites stay where they are, in ascending order.
fn still_cells(diagram: &Diagram, goal: Goal<'_>) -> Vec<usize> {
    let Some(awake) = goal.awake else {
        let mut fixed = Vec::from_iter(goal.movable.fixed_cells(diagram).map(|cell| cell.id().index()));
        fixed.sort_unstable();
        return fixed;
    };
    let mut awake = awake.iter().map(|cell| cell.index()).peekable();
    (0..diagram.cell_count()).filter(|index| awake.next_if_eq(index).is_none()).collect()
}

/// The goal as a function of sites in the plane.
struct PlanarGoal<'a, 'r, 'o> {
    run: &'a mut Run<'r, 'o>,
    tessellation: &'a mut Tessellation,
    goal: Goal<'a>,
    tolerance: Tolerance,
    /// The indices of the cells whose sites never move, in ascending order.
    fixed: Vec<usize>,
    base: &'a mut [Point],
    terms: &'a mut Option<Gradient>,
}

impl Function<2> for PlanarGoal<'_, '_, '_> {
    type Error = SolveError;

    fn evaluate(&mut self, Slopes { gradient, masses, held }: Slopes<'_, 2>) -> Result<Reading, SolveError> {
        let Self { goal, tolerance, .. } = *self;
        let tessellation = &*self.tessellation;
        let scales = Scales::new(tessellation, goal.energy_weight, goal.terms.is_none());
        let still = [&self.fixed[..], held];
        let mut pass = Pass { tessellation, goal, scales, energy_weight: goal.energy_weight, tolerance, still };
        let mut total = Reading::default();
        let chunks = gradient.par_chunks_mut(CHUNK).zip(masses.par_chunks_mut(CHUNK)).enumerate();
        let parts: Vec<_> = if goal.terms.is_none() && goal.formula == GradientFormula::Centroid {
            chunks.map(|(chunk, (gradient, masses))| pass.read(chunk * CHUNK, gradient, masses, None)).collect()
        } else {
            let sum = self.terms.get_or_insert_with(|| Gradient::zero(tessellation.diagram()));
            if goal.formula != GradientFormula::Centroid {
                let weight = goal.energy_weight;
                pass.energy_weight = 0.0;
                total.value += weight * Energy::new(goal.formula).accumulate(tessellation, weight, sum)?;
            }
            if let Some(terms) = goal.terms {
                total.value += terms.accumulate(tessellation, 1.0, sum)?;
            }
            let chunks = chunks.zip(sum.by_cell_mut().par_chunks_mut(CHUNK));
            chunks
                .map(|((chunk, (gradient, masses)), sum)| pass.read(chunk * CHUNK, gradient, masses, Some(sum)))
                .collect()
        };
        for part in parts {
            total.value += part.value;
            total.residual = total.residual.max(part.residual);
            if !goal.allows_vacancies {
                total.defects += part.defects;
            }
        }
        Ok(total)
    }

    fn set_base(&mut self) {
        let sites = self.tessellation.diagram().sites_by_cell().par_chunks(CHUNK);
        self.base.par_chunks_mut(CHUNK).zip(sites).for_each(|(base, sites)| base.copy_from_slice(sites));
    }

    fn move_along(&mut self, motion: &[[f32; 2]], step: f64) -> Result<Move, SolveError> {
        let base = &*self.base;
        let bounds = self.goal.bounds;
        let length = step * self.tessellation.mean_area().sqrt();
        let position = |cell: CellId| match (base[cell.index()], motion[cell.index()]) {
            // A fixed site may lie outside the bounds.
            (site, [0.0, 0.0]) => site,
            (site, [x, y]) => bounds.clamp(site + Vector::new(x.into(), y.into()) * length),
        };
        if let Some(awake) = self.goal.awake {
            let site = |&cell: &CellId| if step == 0.0 { base[cell.index()] } else { position(cell) };
            self.run.try_move_some(self.tessellation, awake, &Vec::from_iter(awake.iter().map(site)))
        } else if step == 0.0 {
            self.run.try_move_to(self.tessellation, base)
        } else {
            self.run.try_move(self.tessellation, position)
        }
    }

    fn record_step(&mut self, reading: &Reading) {
        self.run.monitor.record_step(reading.value, reading.residual);
    }

    fn is_halted(&self) -> bool {
        self.run.limit().is_some()
    }

    fn neighbours(&self, site: usize, visit: impl FnMut(usize)) -> bool {
        let cell = self.tessellation.diagram().cell(CellId::from_index(site));
        neighbours(cell).map(|other| other.id().index()).for_each(visit);
        !cell.is_interior()
    }

    fn first_step(&self, reading: &Reading) -> f64 {
        let lloyd = 0.5 / self.goal.energy_weight;
        if self.goal.terms.is_none() {
            return lloyd;
        }
        let scales = Scales::new(self.tessellation, self.goal.energy_weight, false);
        let steepest = match self.tolerance {
            Tolerance::Scaled(_) => reading.residual / scales.per_weight,
            Tolerance::ProjectedGradient(_) => reading.residual * scales.count,
        };
        (CAUTIOUS_STEP / steepest).min(scales.per_weight).min(lloyd)
    }
}

/// One pass from the cells' moments to all that the minimiser needs.
#[derive(Clone, Copy)]
struct Pass<'a> {
    tessellation: &'a Tessellation,
    goal: Goal<'a>,
    scales: Scales,
    /// The weight of the part of G that the pass itself takes from the moments.
    energy_weight: f64,
    tolerance: Tolerance,
    /// The fixed cells and the held ones, each in ascending order.
    still: [&'a [usize]; 2],
}

impl Pass<'_> {
    /// Reads the cells from `first`, and leaves zeros in the gradient of the other `terms`. Its defects are
    /// the moving cells with no mass.
    fn read(
        self,
        first: usize,
        gradient: &mut [[f32; 2]],
        masses: &mut [f32],
        terms: Option<&mut [Vector]>,
    ) -> Reading {
        let Self { tessellation, scales, .. } = self;
        let cells = first..first + masses.len();
        let diagram = tessellation.diagram();
        let moments = &tessellation.moments_by_cell()[cells.clone()];
        let of_moment = -2.0 * self.energy_weight * scales.per_mass / scales.unit;
        let mut energy = 0.0;
        let mut vacant = 0;
        for ((entry, mass), moments) in gradient.iter_mut().zip(&mut *masses).zip(moments) {
            energy += moments.energy;
            if moments.mass <= 0.0 {
                vacant += 1;
            }
            *mass = scales.mass_share(moments.mass);
            *entry = [(moments.moment.x * of_moment) as f32, (moments.moment.y * of_moment) as f32];
        }
        if let Some(terms) = terms {
            // The terms can cancel most of G's gradient, so the sum is formed in double precision.
            let sources = terms.iter_mut().zip(moments).zip(&diagram.sites_by_cell()[cells.clone()]);
            for (entry, ((term, moments), &site)) in gradient.iter_mut().zip(sources) {
                let sum = std::mem::take(term) * (scales.unit * scales.count) + moments.moment * of_moment;
                let sum = along_bounds(sum, site, self.goal.bounds);
                *entry = [sum.x as f32, sum.y as f32];
            }
        }
        for still in self.still {
            let within = &still[still.partition_point(|&index| index < first)..];
            for place in within.iter().take_while(|&&index| index < cells.end).map(|index| index - first) {
                gradient[place] = [0.0; 2];
                masses[place] = f32::INFINITY;
                if moments[place].mass <= 0.0 {
                    vacant -= 1;
                }
            }
        }
        let areas = tessellation.density().map(|_| &diagram.moments_by_cell()[cells]);
        Reading {
            value: energy * self.energy_weight * scales.per_mass * scales.per_area / scales.count,
            residual: scales.largest_residual(self.tolerance, gradient, masses, areas),
            defects: vacant,
        }
    }
}
