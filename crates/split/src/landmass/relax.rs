//! Moving the sites to make the cells compact, while the weights keep their loads on target.

use cvtopt_geometry::{Point, Vector};
use cvtopt_solve::internal::{Function, Minimiser, Monitor, Move, Reading, Settings, Slopes};

use super::cells::{Cells, Layout};
use super::seating::Seating;
use crate::error::{Result, SplitError};

/// The energy is right to second order in the loads' error, so this much is enough while the sites move.
pub(super) const ROUGH: f64 = 1e-3;

/// A site this near to its centroid, over the cell's width, looks centred.
const CENTRED: f64 = 2e-3;

/// Lowers the energy for up to `steps` evaluations. The cells must be roughly balanced, and keep their pieces.
pub(super) fn relax(cells: &mut Cells, seating: &Seating<'_>, steps: usize, monitor: &mut Monitor<'_>) -> Result<()> {
    if cells.fixed.iter().all(Option::is_some) {
        return Ok(());
    }
    let settings = Settings { max_evaluations: steps, accuracy: ROUGH * ROUGH, ..Settings::new(CENTRED) };
    let mut minimiser = Minimiser::new(cells.count());
    let mut energy = Energy { cells, seating, monitor, base: Vec::new(), centroids: Vec::new() };
    minimiser.minimise(&mut energy, &settings).map(drop)
}

/// The weight that keeps a site's power at its cell's centroid as it was, so that the cell stays in place.
pub(super) fn moved((site, weight): (Point, f64), centroid: Point, shift: Vector) -> (Point, f64) {
    (site + shift, weight + shift.length_squared() + 2.0 * shift.dot(site - centroid))
}

/// The energy of balanced cells as a function of the sites alone. Its gradient is 2 m (site − centroid), as in a
/// Voronoi diagram (Xin and others, 2016, "Centroidal power diagrams with capacity constraints").
struct Energy<'a, 'm> {
    cells: &'a mut Cells,
    seating: &'a Seating<'a>,
    monitor: &'a mut Monitor<'m>,
    base: Layout,
    centroids: Vec<Point>,
}

impl Function<2> for Energy<'_, '_> {
    type Error = SplitError;

    fn evaluate(&mut self, slopes: Slopes<'_, 2>) -> Result<Reading> {
        let (cells, mean) = (&*self.cells, self.cells.mean());
        let (mut energy, mut residual) = (0.0, 0.0_f64);
        for (index, (gradient, mass)) in slopes.gradient.iter_mut().zip(slopes.masses).enumerate() {
            // Kantorovich's dual: the weights price what the cells lack.
            energy += self.seating.energy(cells, index) + cells.cell(index).weight() * cells.lack(index);
            let (pull, load) = self.seating.pull(cells, index);
            let slope = pull * (-2.0 * load / (mean * mean.sqrt()));
            (*gradient, *mass) = ([slope.x as f32, slope.y as f32], (load / mean) as f32);
            match cells.fixed[index] {
                Some(_) => (*gradient, *mass) = ([0.0; 2], f32::INFINITY),
                None => residual = residual.max(pull.length() / cells.cell(index).area().sqrt()),
            }
        }
        Ok(Reading { value: energy / (mean * mean * cells.count() as f64), residual, defects: 0 })
    }

    fn set_base(&mut self) {
        self.base = self.cells.layout();
        self.centroids = (0..self.cells.count()).map(|index| self.cells.centroid(index)).collect();
    }

    fn move_along(&mut self, motion: &[[f32; 2]], step: f64) -> Result<Move> {
        let length = step * self.cells.mean().sqrt();
        let layout = |index: usize| {
            let [x, y] = motion[index].map(f64::from);
            moved(self.base[index], self.centroids[index], Vector::new(x, y) * length)
        };
        if step != 0.0 && self.cells.place_alive(layout)? && self.cells.balance(ROUGH)? <= ROUGH {
            return Ok(Move::Made);
        }
        self.cells.restore(&self.base)?;
        Ok(if step == 0.0 { Move::Made } else { Move::Refused })
    }

    fn record_step(&mut self, reading: &Reading) {
        self.monitor.evaluations += std::mem::take(&mut self.cells.evaluations);
        self.monitor.record_step(reading.value, reading.residual);
    }

    fn is_halted(&self) -> bool {
        self.monitor.limit().is_some()
    }
}
