//! A criterion of your own: cells that are wide and low, as in layered ground.
#![allow(clippy::print_stdout)]

use cvtopt_solve::geometry::{Cell, Domain, Vector};
use cvtopt_solve::objectives::sensitivity::Pullback;
use cvtopt_solve::objectives::{CellCriterion, Objective, WeightedSum, check_gradient};
use cvtopt_solve::{Options, Problem, solve};

/// The sum of the squared rises of a cell's edges, over its area.
struct Steepness;

impl CellCriterion for Steepness {
    fn cost(&self, cell: Cell<'_>, derivative: &mut impl Pullback) -> f64 {
        let mut cost = 0.0;
        for edge in cell.edges() {
            let rise = (edge.end().offset() - edge.start().offset()).y;
            cost += rise * rise / cell.area();
            let slope = Vector::new(0.0, 2.0 * rise / cell.area());
            derivative.add_vertex(edge.end(), slope);
            derivative.add_vertex(edge.start(), -slope);
        }
        derivative.add_area(cell, -cost / cell.area());
        cost
    }
}

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let mut problem = Problem::new(Domain::paper_square(100)?, 100);
    let plain = solve(&problem, &Options::default())?;
    assert!(check_gradient(&Steepness, &plain.tessellation)?.mismatch < 1e-6);

    problem.terms = WeightedSum::new().with(0.05, Steepness);
    let layered = solve(&problem, &Options::default())?;
    assert!(layered.summary.converged());

    let (before, _) = Steepness.value_and_gradient(&plain.tessellation)?;
    let (after, _) = Steepness.value_and_gradient(&layered.tessellation)?;
    println!("steepness fell from {before:.2} to {after:.2}");
    assert!(after < 0.9 * before);
    Ok(())
}
