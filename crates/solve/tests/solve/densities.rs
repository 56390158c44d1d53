//! Solving under a density.

use std::sync::Arc;

use cvtopt_solve::geometry::{Domain, Point};
use cvtopt_solve::objectives::*;
use cvtopt_solve::*;

use crate::support::*;

fn unit_square(cells: usize, density: impl Density + 'static) -> Problem {
    let mut problem = Problem::new(Domain::rectangle(Point::new(0.0, 0.0), Point::new(1.0, 1.0)).unwrap(), cells);
    problem.density = Some(Arc::new(density));
    problem
}

#[test]
fn one_site_goes_to_the_centre_of_mass() {
    let site =
        sites(&converged(&unit_square(1, FunctionDensity::new(|p: Point| p.x * p.y * p.y)), &Options::default()))[0];
    assert!((site - Point::new(2.0 / 3.0, 0.75)).length() < 1e-4);
}

#[test]
fn a_width_ratio_of_50_gathers_as_the_root_and_costs_few_more_evaluations() {
    let rate = 4.0 * libm::log(50.0);
    let solution = converged(
        &unit_square(1500, FunctionDensity::new(move |p: Point| libm::exp(-rate * p.x))),
        &Options::default(),
    );
    // Under √ρ, the share of sites left of x is (1 − e^(−rate x / 2)) / (1 − 1/2500).
    for x in [0.05, 0.15, 0.4] {
        let share = sites(&solution).iter().filter(|site| site.x < x).count() as f64 / 1500.0;
        assert!(
            (share - (1.0 - libm::exp(-rate * x / 2.0)) / 0.9996).abs() < 0.03,
            "{share} of the sites are left of {x}"
        );
    }
    let uniform = converged(&square(1500), &options(Method::Auto, Start::Random));
    assert!(solution.summary.evaluations <= 4 * uniform.summary.evaluations);
}

#[test]
fn equal_masses_match_the_closed_form() {
    let mut problem = unit_square(120, FunctionDensity::new(|p: Point| 0.2 + p.x));
    problem.shares = Some(Shares::EqualMass);
    for cell in converged(&problem, &Options::default()).diagram().cells() {
        // A linear ρ integrates to the area times its value at the centroid.
        let (area, centroid) = shoelace(cell);
        assert!((area * (0.2 + centroid.x) / (0.7 / 120.0) - 1.0).abs() < 1e-6);
    }
}

#[test]
fn a_mostly_blank_image_strands_no_site() {
    let mut pixels = [0.0; 400];
    pixels[21] = 1.0;
    pixels[22] = 1.0;
    pixels[378] = 0.5;
    let bounds = square(1).domain.bounds();
    for start in [Start::Auto, Start::Random] {
        let solution = converged(
            &unit_square(60, ImageDensity::new(20, 20, &pixels, bounds).unwrap()),
            &options(Method::Auto, start),
        );
        let is_on_ink = |site: &Point| pixels[(19 - (site.y * 20.0) as usize) * 20 + (site.x * 20.0) as usize] > 0.0;
        assert!(sites(&solution).iter().all(is_on_ink));
    }
}

#[test]
fn graded_cells_have_the_widths_asked_and_no_short_edge() {
    let well = Point::new(-6.0, -2.0);
    let density = GradedDensity::new(&lake(), 1.0, 1.25, &[Refinement::point(well, 0.1)], 100_000).unwrap();
    let mut problem = Problem::new(lake(), density.cell_count());
    problem.density = Some(Arc::new(density));
    problem.fixed = vec![well];
    problem.min_edge = Some(0.3);
    let solution = converged(&problem, &Options::default());
    assert!((solution.diagram().cell_of_site(0).unwrap().area().sqrt() / 0.1 - 1.0).abs() < 0.3);
    let far = solution.diagram().cells().filter(|cell| (cell.site() - well).length() > 6.0);
    let mut widths: Vec<_> = far.map(|cell| cell.area().sqrt()).collect();
    widths.sort_by(f64::total_cmp);
    assert!((widths[widths.len() / 2] - 1.0).abs() < 0.15 && solution.summary.min_edge_ratio >= 0.3);
}

#[test]
fn a_bad_density_or_pairing_is_an_error() {
    let mut problem = unit_square(20, FunctionDensity::new(|p: Point| p.x - 0.5));
    let error = solve(&problem, &Options::default()).unwrap_err();
    assert!(matches!(error, SolveError::Objective(ObjectiveError::InvalidDensity { point, .. }) if point.x < 0.5));
    problem.gradient_formula = GradientFormula::Vertex;
    assert_eq!(
        solve(&problem, &Options::default()).unwrap_err(),
        SolveError::Objective(ObjectiveError::VertexFormulaWithDensity)
    );
}
