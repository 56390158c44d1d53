//! What a round minimises besides G.

use cvtopt_objectives::{Objective, ObjectiveError, Tessellation};
use cvtopt_sensitivity::Gradient;

use crate::constraints::penalty::Penalty;
use crate::water::{self, Water};

/// The penalties of the guarantees, what water adds to them, and the problem's own terms.
pub(super) struct Lagrangian<'a> {
    pub(super) penalty: &'a Penalty<'a>,
    pub(super) water: &'a Water,
}

impl Objective for Lagrangian<'_> {
    fn accumulate(
        &self,
        tessellation: &Tessellation,
        weight: f64,
        gradient: &mut Gradient,
    ) -> Result<f64, ObjectiveError> {
        let Self { penalty, water } = *self;
        let own = penalty.add_sum(tessellation, weight * penalty.scale(), gradient)?;
        let anchors = water.add_anchors(penalty, tessellation, weight, gradient);
        let discount = water::add_discount(&penalty.constraints, tessellation, weight, gradient);
        let terms = penalty.constraints.problem.terms.accumulate(tessellation, weight, gradient)?;
        Ok(penalty.scale() * (own + anchors) + discount + terms)
    }
}

#[cfg(test)]
mod tests {
    use std::sync::Arc;

    use cvtopt_geometry::{Domain, Point};
    use cvtopt_objectives::{FunctionDensity, check_gradient};

    use super::*;
    use crate::constraints::Constraints;
    use crate::numerics::random::Random;
    use crate::numerics::schedule::Schedule;
    use crate::problem::{Problem, Shares};

    const CELLS: usize = 30;

    fn rectangle([x, y, width, height]: [f64; 4]) -> [[Point; 4]; 1] {
        [[[x, y], [x + width, y], [x + width, y + height], [x, y + height]].map(Point::from)]
    }

    /// Checks the gradient at random sites in [0, 6]², after a round has set the multipliers.
    #[track_caller]
    fn assert_gradient(problem: &Problem, water: impl Fn(&Tessellation) -> Water) {
        let mut random = Random::new(4);
        let sites: Vec<_> = (0..CELLS).map(|_| Point::new(3.0, 3.0) + random.offset() * 2.9).collect();
        let tessellation = problem.tessellate(&sites).unwrap();
        let mut penalty = Penalty::new(Constraints::new(problem, &tessellation), &tessellation, 1.7);
        penalty.follow(&Schedule::new(1e-4));
        penalty.update_multipliers(&tessellation);
        let lagrangian = Lagrangian { penalty: &penalty, water: &water(&tessellation) };
        let check = check_gradient(&lagrangian, &tessellation).unwrap();
        assert!(check.analytic.iter().any(|slope| slope.length() > 1e-3), "the penalty is idle");
        assert!(check.mismatch < 1e-6, "{} at site {}", check.mismatch, check.worst_site);
    }

    #[test]
    fn each_penalty_has_the_gradient_of_its_value() {
        let areas = Shares::Areas((0..CELLS).map(|k| 1.0 + (k % 4) as f64).collect());
        for (shares, min_edge, has_density) in [
            (Some(Shares::EqualArea), None, false),
            (Some(areas), None, false),
            (Some(Shares::EqualMass), None, true),
            (None, Some(0.6), false),
            (Some(Shares::EqualArea), Some(0.6), true),
        ] {
            let outline = [[0.0, 0.0], [6.0, -0.5], [7.0, 6.0], [3.0, 5.5], [0.0, 6.5]].map(Point::from);
            let mut problem = Problem::new(Domain::from_polygons([[outline]]).unwrap(), CELLS);
            problem.shares = shares;
            problem.min_edge = min_edge;
            problem.density = has_density.then(|| Arc::new(FunctionDensity::new(|p: Point| 1.0 + p.x * p.x)) as _);
            assert_gradient(&problem, |_| Water::default());
        }
    }

    #[test]
    fn so_do_the_terms_for_water() {
        // Several cells cut the long island from afar, and one holds the islet.
        let parts = [[0.0, 0.0, 6.0, 6.0], [10.0, 0.0, 0.3, 6.0], [-20.0, 3.0, 0.2, 0.2]];
        let mut problem = Problem::new(Domain::from_polygons(parts.map(rectangle)).unwrap(), CELLS);
        problem.shares = Some(Shares::EqualArea);
        assert_gradient(&problem, |_| Water::default());
        assert_gradient(&problem, |tessellation| Water::anchored(tessellation.diagram(), Point::new(10.0, 3.0)));
    }
}
