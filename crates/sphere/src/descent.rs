//! The energy, and any penalty, presented to the [`Minimiser`].
//!
//! Lengths are in mean cell widths and masses in mean masses. A gradient or a motion is a vector in space, since
//! no pair of tangent axes is smooth on all the sphere; a site steps in its tangent plane, and drops back onto it.

use std::convert::Infallible;

use cvtopt_solve::internal::{Ending, Function, Minimiser, Move, Reading, Settings, Slopes};
use rayon::prelude::*;

use crate::diagram::{CHUNK, Diagram, Moments};
use crate::run::Run;
use crate::vector::{Vector3, stepped};

/// The energy and its gradient are integrated apart, and agree only as far as the rules do. So a line search puts
/// a rise of this share of the value down to them, and judges the step by its slope.
const UNIFORM_NOISE: f64 = 1e-6;
const GRADED_NOISE: f64 = 1e-4;

/// The gradient is twice the mass times the offset from the centroid, so a step of this length is Lloyd's.
const LLOYD_STEP: f64 = 0.5;

/// A penalty's stiffness is unknown, so under one the first step is kept to this share of a cell's width.
const CAUTIOUS_STEP: f64 = 0.1;

/// Keeps a share of the mean mass within single precision.
const LEAST_SHARE: f64 = 1e-25;

/// Something to add to the sum of the cells' energies, in the units of this module.
pub(crate) trait Term: Sync {
    /// Returns the value, and gives `add` the parts of the gradient by site.
    fn accumulate(&self, diagram: &Diagram, add: &mut dyn FnMut(usize, Vector3)) -> f64;

    /// The rise in its mean that a line search should overlook.
    fn jump(&self) -> f64;
}

/// The method's storage, which can serve many descents of one diagram.
pub(crate) struct Descent {
    minimiser: Minimiser<3>,
    /// The sites from which a line search steps.
    base: Vec<Vector3>,
}

impl Descent {
    pub(crate) fn new(diagram: &Diagram) -> Self {
        Self { minimiser: Minimiser::new(diagram.cell_count()), base: diagram.sites().to_vec() }
    }

    /// Steps towards a minimum, beginning no step after `max_evaluations`.
    pub(crate) fn minimise(
        &mut self,
        run: &mut Run<'_>,
        diagram: &mut Diagram,
        term: Option<&dyn Term>,
        tolerance: f64,
        max_evaluations: usize,
    ) -> Ending {
        let noise = if diagram.density().is_some() { GRADED_NOISE } else { UNIFORM_NOISE };
        let jump = energy(diagram) * noise + term.map_or(0.0, |term| term.jump());
        let settings = Settings { max_evaluations, jump, is_elastic: term.is_none(), ..Settings::new(tolerance) };
        let per_mass = 1.0 / mean_mass(diagram);
        run.monitor.evaluations += 1;
        let mut goal = Goal { run, diagram, term, per_mass, base: &mut self.base };
        let Ok(minimum) = self.minimiser.minimise(&mut goal, &settings);
        tracing::debug!(
            phase = ?run.monitor.phase,
            cells = diagram.cell_count(),
            ending = ?minimum.ending,
            value = minimum.value,
            evaluations = minimum.evaluations,
            elapsed = ?run.monitor.elapsed(),
            "descended"
        );
        minimum.ending
    }
}

pub(crate) fn mean_mass(diagram: &Diagram) -> f64 {
    diagram.total(|moments| moments.mass) / diagram.cell_count() as f64
}

/// G, with the mean cell area and the mean of ρ scaled to 1.
pub(crate) fn energy(diagram: &Diagram) -> f64 {
    diagram.total(|moments| moments.energy) / diagram.total(|moments| moments.mass) / diagram.mean_area()
}

/// The largest distance from a site to its centroid, over the root of its cell's area.
pub(crate) fn centroid_offset(diagram: &Diagram) -> f64 {
    let moments = (0..diagram.cell_count()).map(|index| diagram.moments(index));
    moments.map(offset_squared).fold(0.0, f64::max).sqrt()
}

/// The square of one cell's centroid offset.
#[inline]
fn offset_squared(moments: Moments) -> f64 {
    moments.to_centroid().length_squared() / moments.area
}

/// The minimiser keeps gradients in single precision.
#[inline]
fn to_single(vector: Vector3) -> [f32; 3] {
    <[f64; 3]>::from(vector).map(|part| part as f32)
}

#[inline]
fn to_double(parts: [f32; 3]) -> Vector3 {
    Vector3::from(parts.map(f64::from))
}

struct Goal<'a, 'r> {
    run: &'a mut Run<'r>,
    diagram: &'a mut Diagram,
    term: Option<&'a dyn Term>,
    per_mass: f64,
    base: &'a mut [Vector3],
}

/// What some cells add to a [`Reading`].
struct Tally {
    energy: f64,
    worst_offset_squared: f64,
}

impl Goal<'_, '_> {
    /// Writes the energy's gradient, and the masses.
    fn read_energy(&self, gradient: &mut [[f32; 3]], masses: &mut [f32]) -> Tally {
        let diagram = &*self.diagram;
        let per_mass = self.per_mass;
        let slope_per_moment = -2.0 * per_mass / diagram.mean_area().sqrt();
        let read = |(chunk, (gradient, masses)): (usize, (&mut [[f32; 3]], &mut [f32]))| {
            let mut energy = 0.0;
            let mut worst = 0.0;
            for (index, (slope, mass)) in (chunk * CHUNK..).zip(gradient.iter_mut().zip(masses)) {
                let moments = diagram.moments(index);
                *slope = to_single(moments.moment * slope_per_moment);
                *mass = (moments.mass * per_mass).max(LEAST_SHARE) as f32;
                energy += moments.energy;
                // The site's own offset is needed only if it may be the largest, which spares most divisions.
                let height = moments.height();
                if moments.moment.length_squared() > worst * moments.area * height * height {
                    worst = offset_squared(moments).max(worst);
                }
            }
            Tally { energy, worst_offset_squared: worst }
        };
        let chunks = gradient.par_chunks_mut(CHUNK).zip(masses.par_chunks_mut(CHUNK)).enumerate();
        let tallies: Vec<_> = chunks.map(read).collect();
        Tally {
            energy: tallies.iter().map(|tally| tally.energy).sum::<f64>() * per_mass / diagram.mean_area(),
            worst_offset_squared: tallies.iter().map(|tally| tally.worst_offset_squared).fold(0.0, f64::max),
        }
    }

    /// Adds a term's gradient, and returns its value.
    fn add_term(&self, term: &dyn Term, gradient: &mut [[f32; 3]]) -> f64 {
        let diagram = &*self.diagram;
        term.accumulate(diagram, &mut |index, part| {
            let part = to_single(part.tangent_at(diagram.sites()[index]));
            gradient[index] = std::array::from_fn(|axis| gradient[index][axis] + part[axis]);
        })
    }

    /// The square of the largest offset that a gradient would mean if it were that of the energy alone.
    fn implied_offset_squared(&self, gradient: &[[f32; 3]], masses: &[f32]) -> f64 {
        let diagram = &*self.diagram;
        let mean_area = diagram.mean_area();
        let of_site = |(index, (&slope, &mass)): (usize, (&[f32; 3], &f32))| {
            let mass = f64::from(mass);
            to_double(slope).length_squared() * mean_area / (4.0 * mass * mass * diagram.moments(index).area)
        };
        let sites = gradient.par_iter().zip(masses).enumerate().with_min_len(CHUNK);
        sites.map(of_site).reduce(|| 0.0, f64::max)
    }
}

impl Function<3> for Goal<'_, '_> {
    type Error = Infallible;

    fn evaluate(&mut self, Slopes { gradient, masses, .. }: Slopes<'_, 3>) -> Result<Reading, Infallible> {
        let Tally { energy: mut sum, mut worst_offset_squared } = self.read_energy(gradient, masses);
        if let Some(term) = self.term {
            sum += self.add_term(term, gradient);
            worst_offset_squared = self.implied_offset_squared(gradient, masses);
        }
        Ok(Reading { value: sum / self.diagram.cell_count() as f64, residual: worst_offset_squared.sqrt(), defects: 0 })
    }

    fn set_base(&mut self) {
        let sites = self.diagram.sites().par_chunks(CHUNK);
        self.base.par_chunks_mut(CHUNK).zip(sites).for_each(|(base, sites)| base.copy_from_slice(sites));
    }

    fn move_along(&mut self, motion: &[[f32; 3]], step: f64) -> Result<Move, Infallible> {
        let base = &*self.base;
        let length = step * self.diagram.mean_area().sqrt();
        let place = |index: usize| stepped(base[index], to_double(motion[index]) * length);
        self.run.monitor.evaluations += 1;
        Ok(if self.diagram.try_move(place) { Move::Made } else { Move::Refused })
    }

    fn record_step(&mut self, reading: &Reading) {
        self.run.monitor.record_step(reading.value, reading.residual);
    }

    fn is_halted(&self) -> bool {
        self.run.is_halted()
    }

    fn first_step(&self, reading: &Reading) -> f64 {
        let share = if self.term.is_some() { (CAUTIOUS_STEP / reading.residual).min(1.0) } else { 1.0 };
        LLOYD_STEP * share
    }

    fn neighbours(&self, site: usize, visit: impl FnMut(usize)) -> bool {
        self.diagram.for_each_neighbour(site, visit);
        false
    }
}
