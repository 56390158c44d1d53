//! One Gauss-Newton step towards equalities and inequalities on the sites, by an active-set method.
//!
//! A row is *binding* if the step must meet it exactly, and *watched* if it is an inequality that holds for now.
//! The variables are each site's motion over its cell's width.

use cvtopt_geometry::{CellId, Vector};

use super::least_norm::LeastNorm;
use super::sparse::Sparse;

/// An inequality binds when it is within this of its bound, and is then aimed twice as far from it. It is the
/// least margin that a step's second-order error was seen to leave intact.
pub const BINDING_MARGIN: f64 = 1e-3;

/// Edge ratios up to this far above their bound are watched: few steps change one by more.
pub const EDGE_WATCH: f64 = 0.05;

/// No site moves more than this share of its cell's width in a step, past which no linear model holds.
pub const MAX_MOVE: f64 = 0.3;

/// The most times that a step is found again with more binding rows. Each is a whole linear solve.
const MAX_ACTIVE_SETS: usize = 4;

/// A solve takes about as long as evaluating this many cells for each row, with this many rows for setting up.
const ROW_WORK: usize = 25;
const SETUP_ROWS: usize = 50;

/// The linearised constraints.
pub struct ActiveSet {
    jacobian: Sparse<Vector>,
    wanted: Vec<f64>,
    binding: Vec<bool>,
    position: Vec<f64>,
    widths: Vec<f64>,
}

impl ActiveSet {
    /// No rows yet, for cells of these widths. A site of width zero stays still.
    pub fn new(widths: Vec<f64>) -> Self {
        Self { jacobian: Sparse::default(), wanted: Vec::new(), binding: Vec::new(), position: Vec::new(), widths }
    }

    /// Adds a row whose value should change by `wanted`, and uses up the `terms` of its gradient. `position` is
    /// as in [`LeastNorm`].
    pub fn push(&mut self, terms: &mut Vec<(CellId, Vector)>, wanted: f64, is_binding: bool, position: f64) {
        for (cell, slope) in terms.iter_mut() {
            *slope = *slope * self.widths[cell.index()];
        }
        self.jacobian.push_terms(terms);
        self.wanted.push(wanted);
        self.binding.push(is_binding);
        self.position.push(position);
    }

    /// Adds the row of a `value` that must be at least `bound`.
    pub fn push_at_least(&mut self, terms: &mut Vec<(CellId, Vector)>, value: f64, bound: f64, position: f64) {
        let aim = bound + 2.0 * BINDING_MARGIN;
        let is_binding = value < bound + BINDING_MARGIN;
        self.push(terms, aim - value, is_binding, position);
    }

    /// How many rows bind.
    pub fn binding_rows(&self) -> usize {
        self.binding.iter().filter(|&&is_binding| is_binding).count()
    }

    /// The largest change that a binding row wants.
    pub fn worst(&self) -> f64 {
        let binding = self.wanted.iter().zip(&self.binding).filter(|&(_, &is_binding)| is_binding);
        binding.map(|(wanted, _)| wanted.abs()).fold(0.0, f64::max)
    }

    /// The least displacements that meet the binding rows, each cut to [`MAX_MOVE`]. A watched row that they would
    /// break binds from then on. `keep_going` is told of the work done, and may cut a linear solve short.
    pub fn solve(mut self, damping: f64, accuracy: f64, keep_going: &mut dyn FnMut(usize) -> bool) -> Vec<Vector> {
        let mut motion = Vec::new();
        for _ in 0..MAX_ACTIVE_SETS {
            let rows: Vec<_> = (0..self.wanted.len()).filter(|&row| self.binding[row]).collect();
            let wanted: Vec<_> = rows.iter().map(|&row| self.wanted[row]).collect();
            let position = rows.iter().map(|&row| self.position[row]).collect();
            let jacobian = &self.jacobian.select(&rows);
            let problem = LeastNorm { jacobian, columns: self.widths.len(), wanted: &wanted, position };
            motion = problem.solve(damping, accuracy, keep_going);
            keep_going(ROW_WORK * (rows.len() + SETUP_ROWS));
            if !self.bind_broken_rows(&motion) {
                break;
            }
        }
        let displacement = |(motion, width): (&Vector, &f64)| {
            let kept = (MAX_MOVE / motion.length()).min(1.0);
            *motion * (width * kept)
        };
        motion.iter().zip(&self.widths).map(displacement).collect()
    }

    /// Binds each watched row that the `motion` would break. Returns whether there was one.
    fn bind_broken_rows(&mut self, motion: &[Vector]) -> bool {
        let mut has_bound = false;
        for (row, is_binding) in self.binding.iter_mut().enumerate() {
            if !*is_binding && self.jacobian.row_times(row, motion) < self.wanted[row] - BINDING_MARGIN {
                *is_binding = true;
                has_bound = true;
            }
        }
        has_bound
    }
}
