//! The augmented Lagrangian's penalty on short sides.

use cvtopt_solve::internal::{EdgeAims, Shortfalls};

use crate::descent::{Term, mean_mass};
use crate::diagram::{Cell, Diagram};
use crate::vector::Vector3;

pub(crate) struct Penalty {
    pub(crate) stiffness: f64,
    required: f64,
    aims: EdgeAims,
    /// Each cell's energy over the mean at the outset, to which its penalty is scaled.
    sizes: Vec<f32>,
}

/// What one cell adds.
enum Part {
    Value(f64),
    Slope(u32, Vector3),
}

impl Penalty {
    pub(crate) fn new(diagram: &Diagram, required: f64) -> Self {
        let count = diagram.cell_count();
        let per_size = 1.0 / (mean_mass(diagram) * diagram.mean_area());
        let size = |index| (diagram.moments(index).mass * diagram.moments(index).area * per_size) as f32;
        Self { stiffness: 0.0, required, aims: EdgeAims::new(required, count), sizes: (0..count).map(size).collect() }
    }

    /// Updates the multipliers after a round, and returns the cells' edge ratios, or 1 for those that are no concern.
    pub(super) fn update(&mut self, diagram: &Diagram) -> Vec<f64> {
        let mut ratios = vec![1.0; diagram.cell_count()];
        // A multiplier falls by as much as the ratio is over the bound, so beyond twice its size it surely ends at 0.
        let concern = |index| 2.0 * self.aims.of(index) - self.required;
        for (index, ratio) in diagram.gather_below(concern, |cell, found| found.push((cell.index, cell.edge_ratio()))) {
            ratios[index as usize] = ratio;
        }
        self.aims.update(ratios.iter().copied());
        ratios
    }
}

impl Term for Penalty {
    fn accumulate(&self, diagram: &Diagram, add: &mut dyn FnMut(usize, Vector3)) -> f64 {
        let unit = diagram.mean_area().sqrt();
        let penalise = |cell: &Cell, parts: &mut Vec<Part>| {
            let index = cell.index as usize;
            let sides = Shortfalls::of(cell.lengths(), self.aims.of(index));
            if sides.squares > 0.0 {
                let stiffness = self.stiffness * f64::from(self.sizes[index]);
                parts.push(Part::Value(stiffness * sides.squares));
                let slope = |side: usize| stiffness * unit * sides.count * sides.slope(cell.sides[side].length);
                cell.pull_back_lengths(slope, |site, slope| parts.push(Part::Slope(site, slope)));
            }
        };
        let mut sum = 0.0;
        for part in diagram.gather_below(|index| self.aims.of(index), penalise) {
            match part {
                Part::Value(value) => sum += value,
                Part::Slope(site, slope) => add(site as usize, slope),
            }
        }
        sum
    }

    fn jump(&self) -> f64 {
        self.aims.jump(self.stiffness)
    }
}
