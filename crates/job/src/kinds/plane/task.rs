//! What is done with the sites, and what the options say of it.

use cvtopt_solve::objectives::GradientFormula;
use cvtopt_solve::{Options, Tolerance};

use crate::{Gradient, Method, Solve, Start};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Task {
    Solve,
    Evaluate,
    Stipple,
}

impl Solve {
    /// Whether the mesh has anything to follow.
    pub(super) fn has_plan(&self) -> bool {
        self.convex || !self.edges_on.is_empty() || !self.centres_on.is_empty()
    }

    pub(super) fn has_guarantees(&self) -> bool {
        self.equal_area || self.areas.is_some() || self.equal_mass || self.min_edge.is_some()
    }

    pub(super) fn has_terms(&self) -> bool {
        [self.area_weight, self.edge_weight, self.midpoint_weight].into_iter().flatten().any(|weight| weight != 0.0)
    }

    pub(super) fn gradient_formula(&self) -> GradientFormula {
        match self.gradient {
            None | Some(Gradient::Centroid) => GradientFormula::Centroid,
            Some(Gradient::Vertex) => GradientFormula::Vertex,
        }
    }

    /// The solver's options, but for starting sites and the time limit.
    pub(super) fn solver_options(&self) -> Options {
        let mut options = Options::default();
        options.method = match self.method {
            None | Some(Method::Auto) => cvtopt_solve::Method::Auto,
            Some(Method::Lbfgsb) => cvtopt_solve::Method::Lbfgsb,
            Some(Method::Lloyd) => cvtopt_solve::Method::Lloyd,
        };
        options.start = match self.start {
            None | Some(Start::Auto) => cvtopt_solve::Start::Auto,
            Some(Start::Random) => cvtopt_solve::Start::Random,
        };
        options.seed = self.search.seed.unwrap_or(options.seed);
        options.restarts = self.restarts.unwrap_or(options.restarts);
        let tolerance = self.pgtol.map(Tolerance::ProjectedGradient).or(self.tol.map(Tolerance::Scaled));
        options.tolerance = tolerance.unwrap_or(options.tolerance);
        options.max_iterations = self.max_iterations.unwrap_or(options.max_iterations);
        options
    }
}
