//! What a run returns.

use std::time::Duration;

use cvtopt_geometry::Diagram;
use cvtopt_objectives::Tessellation;
use cvtopt_sensitivity::Gradient;

/// The most cells that an [`Unmet`] names.
const MOST_NAMED: usize = 5;

/// A diagram and its measurements.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Solution {
    /// The diagram with its density.
    pub tessellation: Tessellation,
    /// The objective's gradient, in the domain's coordinates; fixed sites have theirs too.
    pub gradient: Gradient,
    /// The figures, and how the run ended.
    pub summary: Summary,
}

impl Solution {
    /// The diagram. Its sites are the fixed ones and then the free ones.
    pub fn diagram(&self) -> &Diagram {
        self.tessellation.diagram()
    }
}

/// Figures measured on the final diagram, with the mean cell area and the mean of ρ scaled to 1.
#[derive(Clone, Debug, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[non_exhaustive]
pub struct Summary {
    /// The number of cells.
    pub cells: usize,
    /// The weighted sum that was minimised.
    pub objective: f64,
    /// G.
    pub energy: f64,
    /// The least G that the run saw without the guarantees; the difference is what they cost.
    pub unconstrained_energy: Option<f64>,
    /// The paper's ‖P(a − ∇f) − a‖∞ over the free sites, where P projects onto the domain's box.
    pub projected_gradient: f64,
    /// The largest distance from a free site to its centroid, over the root of its cell's area.
    pub centroid_offset: f64,
    /// For G alone, [`Self::centroid_offset`]. With other terms, the projected gradient scaled in the
    /// same way, and divided by G's weight if that is below 1.
    pub scaled_gradient: f64,
    /// The largest relative miss of a cell's target area, or of the mean area.
    pub area_error: f64,
    /// The largest relative miss of the mean ∫ρ.
    pub mass_error: f64,
    /// The least [edge ratio](cvtopt_geometry::Cell::edge_ratio); 1 if no cell has a side.
    pub min_edge_ratio: f64,
    /// The number of cells in more than one piece.
    pub cells_in_pieces: usize,
    /// The number of cells with no area. After a solve, only a fixed site can have one.
    pub empty_cells: usize,
    /// The steps from the start that gave the result.
    pub iterations: usize,
    /// Every evaluation, in every phase and from every start. One may be of only the cells whose sites still move.
    pub evaluations: usize,
    /// The time taken.
    pub elapsed: Duration,
    /// Why the run ended.
    pub stop: Stop,
    /// The guarantees that do not hold.
    pub unmet: Vec<Unmet>,
}

impl Summary {
    /// Whether the run converged and every guarantee holds.
    pub fn converged(&self) -> bool {
        self.stop == Stop::Converged
    }
}

/// Why a run ended. In every case the result is the best that was found.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize), serde(rename_all = "snake_case"))]
#[non_exhaustive]
pub enum Stop {
    /// The tolerance is met. Guarantees leave a gradient, so with them it means this instead: they all
    /// hold, and the rounds of descent before ended with the objective steady to three times the
    /// tolerance, or at the stiffest penalty.
    Converged,
    /// No step lowers the objective, yet the tolerance is not met: it is below rounding, or the
    /// objective jumps there.
    Stalled,
    /// [`Options::max_iterations`](crate::Options::max_iterations) was reached.
    IterationLimit,
    /// [`Options::time_limit`](crate::Options::time_limit) was reached.
    TimeLimit,
    /// The observer asked to stop.
    Interrupted,
    /// The solver gave up on a guarantee; see [`Summary::unmet`].
    GuaranteeUnmet,
    /// The sites were only [evaluated](crate::evaluate), and do not meet the tolerance.
    NotOptimised,
}

impl Stop {
    /// A stable name for programs to read, such as `iteration_limit`.
    pub fn name(self) -> &'static str {
        match self {
            Self::Converged => "converged",
            Self::Stalled => "stalled",
            Self::IterationLimit => "iteration_limit",
            Self::TimeLimit => "time_limit",
            Self::Interrupted => "interrupted",
            Self::GuaranteeUnmet => "guarantee_unmet",
            Self::NotOptimised => "not_optimised",
        }
    }
}

/// One of the things that a [`Problem`](crate::Problem) can guarantee.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize), serde(rename_all = "snake_case"))]
#[non_exhaustive]
pub enum Guarantee {
    /// [`Summary::area_error`] is at most 10⁻⁹.
    Area,
    /// [`Summary::mass_error`] is at most 10⁻⁶.
    Mass,
    /// [`Summary::min_edge_ratio`] is at least the ratio asked.
    MinEdge,
}

/// A guarantee that does not hold on the final diagram.
#[derive(Clone, Debug, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[non_exhaustive]
pub struct Unmet {
    /// Which one.
    pub guarantee: Guarantee,
    /// The bound that it sets.
    pub required: f64,
    /// The worst cell's value.
    pub reached: f64,
    /// How many cells break it.
    pub cells: usize,
    /// The site indices of up to five of them, worst first.
    pub worst: Vec<usize>,
}

impl Unmet {
    /// For the project's other solvers. `failing` has each cell that breaks the guarantee, as how far it is
    /// past the bound, its value and its site's index. `None` if there is none.
    #[doc(hidden)]
    pub fn among(guarantee: Guarantee, required: f64, mut failing: Vec<(f64, f64, usize)>) -> Option<Self> {
        failing.sort_by(|(excess_a, _, a), (excess_b, _, b)| excess_b.total_cmp(excess_a).then(a.cmp(b)));
        let &(_, reached, _) = failing.first()?;
        let worst = failing.iter().take(MOST_NAMED).map(|&(_, _, site)| site).collect();
        Some(Self { guarantee, required, reached, cells: failing.len(), worst })
    }
}

impl std::fmt::Display for Unmet {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        let Self { required, reached, cells, .. } = self;
        match self.guarantee {
            Guarantee::Area => write!(f, "an area misses its target by {reached:.2e}, over the {required:e} allowed")?,
            Guarantee::Mass => write!(f, "a mass misses the mean by {reached:.2e}, over the {required:e} allowed")?,
            Guarantee::MinEdge => write!(f, "the least edge ratio is {reached:.6}, under the {required} asked")?,
        }
        let worst: Vec<_> = self.worst.iter().map(usize::to_string).collect();
        write!(f, " (cells that fail: {cells}; the worst by id: {})", worst.join(", "))
    }
}
