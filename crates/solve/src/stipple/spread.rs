//! Spreading dots from coarse to fine, in power cells of equal mass.

use std::sync::Arc;

use cvtopt_geometry::{Cell, Diagram, Domain, Moments, Point, Vector};
use cvtopt_objectives::{Density, Tessellation};
use rayon::prelude::*;

use crate::error::SolveError;
use crate::monitor::{Monitor, Phase};
use crate::numerics::order::sorted_by;
use crate::numerics::random::Random;

/// Steps after each doubling of the dots, and after the last. More would begin to line the dots up in rows.
const STEPS: [usize; 2] = [4, 20];

/// A dot moves this many times as far as to its centroid, which evens the dots out in fewer steps.
const OVERSHOOT: f64 = 1.4;

/// A round cell of even density has an energy of this times its mass and its area.
const ROUND: f64 = 0.16;

/// A hexagon gains this much area for each unit of weight, if its neighbours' weights stay as they are.
const AREA_PER_WEIGHT: f64 = 1.732;

/// The share of a cell's want of mass that one step makes up, since its neighbours are changing too.
const DAMPING: f64 = 0.7;

/// The search for ink around a dot begins at this share of a cell's width.
const FIRST_REACH: f64 = 1e-4;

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
    let halved = |&count: &usize| (count > 2).then_some(count.div_ceil(2));
    let levels: Vec<_> = std::iter::successors(Some(count), halved).collect();
    let (mut tessellation, mut random) = (tessellate(&[domain.bounds().centre()])?, Random::new(seed));
    for &level in levels.iter().rev() {
        tessellation = tessellate(&divide(&tessellation, level, &mut random))?;
        monitor.evaluations += 1;
        monitor.phase = if level == count { Phase::Descent } else { Phase::Start };
        let steps = STEPS[usize::from(level == count)];
        for done in 1..=steps {
            if monitor.limit().is_some() {
                break;
            }
            relax(&mut tessellation, &mut random)?;
            monitor.evaluations += 1;
            // A progress bar counts the digits that the residual gains on its way to 10⁻⁴.
            let residual = libm::exp10(-4.0 * done as f64 / steps as f64);
            monitor.record_step(tessellation.diagram().cell_count() as f64, residual);
        }
    }
    let cells: Vec<_> = tessellation.diagram().cells_as_stored().collect();
    cells.into_par_iter().map(|cell| onto_ink(&**density, cell, Blob::of(&tessellation, cell).centre)).collect()
}

/// The mass in a cell.
struct Blob {
    /// Over the mean.
    share: f64,
    centre: Point,
    /// The area that it would have if it were round and even.
    area: f64,
}

impl Blob {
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
        random.direction() * (0.25 * self.area.sqrt())
    }
}

/// Shares `count` dots among the cells by their masses. Remainders pass along the storage curve, so they stay local.
fn divide(tessellation: &Tessellation, count: usize, random: &mut Random) -> Vec<Point> {
    let per_cell = count as f64 / tessellation.diagram().cell_count() as f64;
    let (mut sites, mut owed) = (Vec::with_capacity(count), 0.5);
    for blob in tessellation.diagram().cells_as_stored().map(|cell| Blob::of(tessellation, cell)) {
        owed += blob.share * per_cell;
        let children = (owed as usize).min(count) - sites.len();
        sites.extend((children % 2 == 1).then_some(blob.centre));
        for _ in 0..children / 2 {
            let offset = blob.to_half(random);
            sites.extend([blob.centre + offset, blob.centre + -offset]);
        }
    }
    sites
}

/// Moves each dot towards its centroid, and its weight towards the mean mass. A dot with no mass joins a heavy one.
fn relax(tessellation: &mut Tessellation, random: &mut Random) -> Result<(), SolveError> {
    let cells: Vec<_> = tessellation.diagram().cells().collect();
    let blobs: Vec<_> = cells.iter().map(|&cell| Blob::of(tessellation, cell)).collect();
    let step = |(cell, blob): (&Cell<'_>, &Blob)| {
        let want = (1.0 - blob.share).max(-1.0) * blob.area;
        (cell.site() + (blob.centre - cell.site()) * OVERSHOOT, cell.weight() + DAMPING * want / AREA_PER_WEIGHT)
    };
    let (mut sites, mut weights): (Vec<_>, Vec<_>) = cells.iter().zip(&blobs).map(step).unzip();
    let (empty, full): (Vec<_>, Vec<_>) = (0..cells.len()).partition(|&index| blobs[index].share == 0.0);
    if !empty.is_empty() {
        let hosts = sorted_by(&full, |&index| -blobs[index].share);
        for (index, &host) in empty.into_iter().zip(hosts.iter().cycle()) {
            (sites[index], weights[index]) = (blobs[host].centre + blobs[host].to_half(random), weights[host]);
        }
    }
    Ok(tessellation.move_weighted_sites(&sites, &weights)?)
}

/// `point`, or if that is blank, as between two strokes that share a cell, a point on ink nearby.
fn onto_ink(density: &dyn Density, cell: Cell<'_>, point: Point) -> Result<Point, SolveError> {
    let (domain, size) = (cell.diagram().domain(), cell.diagram().domain().bounds().size());
    let first_reach = FIRST_REACH * (domain.area() / cell.diagram().cell_count() as f64).sqrt();
    // The centre of the ink in the rectangle from a point to a corner, or its mirror image, if there is any.
    let ink_between = |from: Point, to: Vector| -> Result<_, SolveError> {
        let ring = [Vector::ZERO, Vector::new(to.x, 0.0), to, Vector::new(0.0, to.y)];
        let Moments { mass, moment, .. } =
            density.polygon_moments(domain, from, &[0, 1, 2, 3].map(|k| [ring[k], ring[(k + 1) % 4]]))?;
        Ok((mass != 0.0).then(|| from + moment / mass))
    };
    let diagonals = [(1.0, 1.0), (-1.0, -1.0), (-1.0, 1.0), (1.0, -1.0)].map(|(x, y)| Vector::new(x, y));
    let is_inked = |point: Point| -> Result<_, SolveError> {
        let all_round = diagonals.iter().try_fold(true, |all, &diagonal| {
            ink_between(point, diagonal * first_reach).map(|centre| all && centre.is_some())
        })?;
        Ok(all_round && domain.contains(point))
    };
    if is_inked(point)? {
        return Ok(point);
    }
    let reaches = std::iter::successors(Some(first_reach), |reach| Some(1.5 * reach));
    for reach in reaches.take_while(|&reach| reach < size.x + size.y) {
        for diagonal in diagonals {
            if let Some(centre) = ink_between(point, diagonal * reach)?
                && is_inked(centre)?
            {
                // Dots that find the same speck must not meet at its centre.
                let nudged = centre + (point - centre) * (0.5 * first_reach / reach);
                return Ok(nudged);
            }
        }
    }
    Ok(point)
}
