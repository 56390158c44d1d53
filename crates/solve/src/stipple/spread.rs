//! Spreading dots from coarse to fine, in power cells of equal mass.

use std::sync::Arc;

use cvtopt_geometry::{Cell, Diagram, Domain, Moments, Point, Vector};
use cvtopt_objectives::{Density, Tessellation};
use rayon::prelude::*;

use super::snap::onto_ink;
use crate::error::SolveError;
use crate::monitor::{Monitor, Phase};
use crate::numerics::order::{doublings, sorted_by};
use crate::numerics::random::Random;

/// Steps after each doubling of the dots, and after the last. More would begin to line the dots up in rows.
const COARSE_STEPS: usize = 4;
const LAST_STEPS: usize = 20;

/// A progress bar counts the digits that the residual gains on its way to 10⁻⁴, so the steps report these evenly.
const DIGITS: f64 = 4.0;

/// A dot moves this many times as far as to its centroid, which evens the dots out in fewer steps.
const OVERSHOOT: f64 = 1.4;

/// A round cell of even density has an energy of this times its mass and its area.
const ROUND: f64 = 0.16;

/// The centre of half a round cell is about this many widths from that of the whole.
const TO_HALF: f64 = 0.25;

/// A hexagon gains this much area for each unit of weight, if its neighbours' weights stay as they are.
const AREA_PER_WEIGHT: f64 = 1.732;

/// The share of a cell's want of mass that one step makes up, since its neighbours are changing too.
const DAMPING: f64 = 0.7;

/// The dots, along a space-filling curve.
pub(super) fn dots(
    domain: &Domain,
    density: &Arc<dyn Density>,
    count: usize,
    seed: u64,
    monitor: &mut Monitor<'_>,
) -> Result<Vec<Point>, SolveError> {
    let tessellate = |sites: &[Point]| -> Result<_, SolveError> {
        Ok(Tessellation::with_density(Diagram::new(domain, sites)?, density.clone())?)
    };
    let mut random = Random::new(seed);
    let mut tessellation = tessellate(&[domain.bounds().centre()])?;
    for level in doublings(2, count) {
        tessellation = tessellate(&divide(&tessellation, level, &mut random))?;
        monitor.evaluations += 1;
        let is_last = level == count;
        monitor.phase = if is_last { Phase::Descent } else { Phase::Start };
        let steps = if is_last { LAST_STEPS } else { COARSE_STEPS };
        for done in 1..=steps {
            if monitor.limit().is_some() {
                break;
            }
            relax(&mut tessellation, &mut random)?;
            monitor.evaluations += 1;
            let residual = libm::exp10(-DIGITS * done as f64 / steps as f64);
            monitor.record_step(tessellation.diagram().cell_count() as f64, residual);
        }
    }
    tracing::debug!(dots = count, evaluations = monitor.evaluations, "spread the dots");
    let cells: Vec<_> = tessellation.diagram().cells_as_stored().collect();
    cells.into_par_iter().map(|cell| onto_ink(&**density, cell, CellMass::of(&tessellation, cell).centre)).collect()
}

/// The mass in a cell.
struct CellMass {
    /// Over the mean.
    share: f64,
    centre: Point,
    /// The area that it would have if it were round and even.
    area: f64,
}

impl CellMass {
    fn of(tessellation: &Tessellation, cell: Cell<'_>) -> Self {
        let Moments { mass, moment, energy } = tessellation.moments_by_cell()[cell.id().index()];
        if mass <= 0.0 {
            return Self { share: 0.0, centre: cell.site(), area: 0.0 };
        }
        let offset = moment / mass;
        let area = (energy / mass - offset.length_squared()).max(0.0) / ROUND;
        Self { share: mass / tessellation.mean_mass(), centre: cell.site() + offset, area }
    }

    /// From the centre to about that of one half, in any direction.
    fn to_half(&self, random: &mut Random) -> Vector {
        random.direction() * (TO_HALF * self.area.sqrt())
    }
}

/// Shares `count` dots among the cells by their masses. Remainders pass along the storage curve, so they stay local.
fn divide(tessellation: &Tessellation, count: usize, random: &mut Random) -> Vec<Point> {
    let per_cell = count as f64 / tessellation.diagram().cell_count() as f64;
    let mut sites = Vec::with_capacity(count);
    // From a half, truncating rounds to the nearest.
    let mut owed = 0.5;
    for cell in tessellation.diagram().cells_as_stored() {
        let mass = CellMass::of(tessellation, cell);
        owed += mass.share * per_cell;
        let children = (owed as usize).min(count) - sites.len();
        if children % 2 == 1 {
            sites.push(mass.centre);
        }
        for _ in 0..children / 2 {
            let offset = mass.to_half(random);
            sites.extend([mass.centre + offset, mass.centre + -offset]);
        }
    }
    sites
}

/// Moves each dot towards its centroid, and its weight towards the mean mass. A dot with no mass joins a heavy one.
fn relax(tessellation: &mut Tessellation, random: &mut Random) -> Result<(), SolveError> {
    let masses: Vec<_> = tessellation.diagram().cells().map(|cell| CellMass::of(tessellation, cell)).collect();
    let mut sites = Vec::with_capacity(masses.len());
    let mut weights = Vec::with_capacity(masses.len());
    for (cell, mass) in tessellation.diagram().cells().zip(&masses) {
        let wanted_area = (1.0 - mass.share).max(-1.0) * mass.area;
        sites.push(cell.site() + (mass.centre - cell.site()) * OVERSHOOT);
        weights.push(cell.weight() + DAMPING * wanted_area / AREA_PER_WEIGHT);
    }
    let (empty, full): (Vec<_>, Vec<_>) = (0..masses.len()).partition(|&index| masses[index].share == 0.0);
    if !empty.is_empty() {
        let hosts = sorted_by(&full, |&index| -masses[index].share);
        for (index, &host) in empty.into_iter().zip(hosts.iter().cycle()) {
            sites[index] = masses[host].centre + masses[host].to_half(random);
            weights[index] = weights[host];
        }
    }
    Ok(tessellation.move_weighted_sites(&sites, &weights)?)
}
