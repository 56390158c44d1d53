//! What the paper's term for equal areas, J¹, gains in a CVT of the unit square, and what it costs in G.
#![allow(clippy::print_stdout)]

use cvtopt_solve::geometry::{Domain, Point};
use cvtopt_solve::objectives::{EqualArea, WeightedSum};
use cvtopt_solve::{Options, Problem, solve};

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let square = Domain::rectangle(Point::new(0.0, 0.0), Point::new(1.0, 1.0))?;
    let mut problem = Problem::new(square, 500);
    let plain = solve(&problem, &Options::default())?;

    problem.terms = WeightedSum::new().with(10.0, EqualArea);
    let even = solve(&problem, &Options::default())?;

    for (name, summary) in [("G alone", plain.summary), ("G + 10 J¹", even.summary)] {
        assert!(summary.converged());
        let spread = 100.0 * summary.area_error;
        println!("{name:>9}: G = {:.5}, and every area is within {spread:.2}% of the mean", summary.energy);
    }
    Ok(())
}
