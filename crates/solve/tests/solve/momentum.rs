//! The default descent of G alone, on problems large enough that it uses momentum.

use std::ops::ControlFlow;
use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::time::Duration;

use cvtopt_solve::geometry::{Cell, Domain, Edge, Moments, Point, Vector};
use cvtopt_solve::objectives::sensitivity::EdgeMoments;
use cvtopt_solve::objectives::*;
use cvtopt_solve::*;

use crate::support::*;

/// A quadratic, positive on the lake, that varies a hundredfold there.
fn bowl(point: Point) -> f64 {
    2.0 + (point - Point::new(-5.0, 1.0)).length_squared()
}

/// A user's density: the bowl's integrals, which it counts, with any values at points.
struct Bowl {
    value: fn(Point) -> Option<f64>,
    integrals: AtomicUsize,
}

impl Density for Bowl {
    fn cell_moments(&self, cell: Cell<'_>) -> Result<Moments, ObjectiveError> {
        self.integrals.fetch_add(1, Ordering::Relaxed);
        FunctionDensity::new(bowl).cell_moments(cell)
    }

    fn edge_moments(&self, edge: Edge<'_>) -> Result<EdgeMoments, ObjectiveError> {
        FunctionDensity::new(bowl).edge_moments(edge)
    }

    fn point_value(&self, _: &Domain, point: Point) -> Option<f64> {
        (self.value)(point)
    }

    fn accuracy(&self) -> f64 {
        1e-12
    }
}

fn under_bowl(cells: usize, value: fn(Point) -> Option<f64>) -> (Problem, Arc<Bowl>) {
    let density = Arc::new(Bowl { value, integrals: AtomicUsize::new(0) });
    let mut problem = Problem::new(lake(), cells);
    problem.density = Some(density.clone());
    (problem, density)
}

/// The worst offset from a centroid under the bowl, in widths, by a rule on triangles that is exact for cubics.
fn worst_offset(solution: &Solution, fixed: usize) -> f64 {
    let offset = |cell: Cell<'_>| {
        let mut mass = 0.0;
        let mut moment = Vector::ZERO;
        for [v, w] in cell.edges().map(|edge| [edge.start().offset(), edge.end().offset()]) {
            let corners = [Vector::ZERO, v, w].map(|node| (node, 3.0));
            let midpoints = [v * 0.5, w * 0.5, (v + w) * 0.5].map(|node| (node, 8.0));
            for (node, weight) in corners.into_iter().chain(midpoints).chain([((v + w) / 3.0, 27.0)]) {
                let part = weight * v.cross(w) * bowl(cell.site() + node);
                mass += part;
                moment += node * part;
            }
        }
        (moment / mass).length() / shoelace(cell).0.sqrt()
    };
    solution.diagram().cells().skip(fixed).map(offset).fold(0.0, f64::max)
}

#[test]
fn the_result_answers_to_the_true_integrals_whatever_the_values_at_points() {
    let values: [fn(Point) -> Option<f64>; 5] = [
        |point| Some(bowl(point)),
        |_| None,
        |point| Some(1.0 / bowl(point)),
        |point| Some(if point.x < 0.0 { f64::NAN } else { point.y }),
        |_| Some(0.0),
    ];
    for value in values {
        let solution = converged(&under_bowl(400, value).0, &Options::default());
        assert!(worst_offset(&solution, 0) <= 1.0001e-4);
    }
}

#[test]
fn true_values_at_points_spare_most_integrals() {
    let integrals = |value| {
        let (problem, density) = under_bowl(1500, value);
        converged(&problem, &options(Method::Auto, Start::Random));
        density.integrals.load(Ordering::Relaxed)
    };
    let with = integrals(|point| Some(bowl(point)));
    let without = integrals(|_| None);
    assert!(4 * with < without, "{with} integrals against {without}");
}

/// ρ ≡ 1, but with a quarter of the mass. The energy and its gradient are right, and Lloyd's step far too long.
struct TooLight;

impl Density for TooLight {
    fn cell_moments(&self, cell: Cell<'_>) -> Result<Moments, ObjectiveError> {
        Ok(Moments { mass: 0.25 * cell.area(), ..cell.moments() })
    }

    fn edge_moments(&self, edge: Edge<'_>) -> Result<EdgeMoments, ObjectiveError> {
        FunctionDensity::new(|_| 1.0).edge_moments(edge)
    }

    fn accuracy(&self) -> f64 {
        0.0
    }
}

#[test]
fn l_bfgs_finishes_where_momentum_cannot_settle() {
    let mut problem = square(300);
    problem.density = Some(Arc::new(TooLight));
    let mut residuals = Vec::new();
    let observer = |progress: &Progress| {
        residuals.push(progress.residual);
        ControlFlow::Continue(())
    };
    let solution = solve_observed(&problem, &options(Method::Auto, Start::Random), observer).unwrap();
    assert!(residuals[..300].iter().all(|&residual| residual > 0.1), "momentum was meant to swing for ever");
    assert!(solution.summary.converged() && solution.summary.iterations < 1500, "{:?}", solution.summary);
    assert_centroidal(&solution, 0);
}

#[test]
fn tight_tolerances_are_met() {
    let mut options = Options::default();
    options.tolerance = Tolerance::Scaled(1e-7);
    let solution = converged(&under_bowl(400, |point| Some(bowl(point))).0, &options);
    assert!(worst_offset(&solution, 0) <= 1.0001e-7);
}

#[test]
fn fixed_sites_stay_while_the_others_settle() {
    let mut problem = under_bowl(600, |point| Some(bowl(point))).0;
    problem.fixed = vec![Point::new(-5.1, 0.3), Point::new(-5.0, 0.7), Point::new(400.0, 0.1)];
    let solution = converged(&problem, &Options::default());
    assert_eq!(sites(&solution)[..3], problem.fixed);
    assert!(worst_offset(&solution, 3) <= 1.0001e-4);
}

#[test]
fn a_run_that_is_cut_short_reports_its_sites_truly() {
    let problem = under_bowl(500, |point| Some(bowl(point))).0;
    let mut options = options(Method::Auto, Start::Random);
    let first_energy = {
        let mut options = options.clone();
        options.time_limit = Some(Duration::ZERO);
        let summary = solve(&problem, &options).unwrap().summary;
        assert_eq!(summary.stop, Stop::TimeLimit);
        summary.energy
    };
    for steps in [1, 13, 70, 130] {
        options.max_iterations = usize::MAX;
        let observer = |progress: &Progress| {
            if progress.iterations < steps { ControlFlow::Continue(()) } else { ControlFlow::Break(()) }
        };
        let interrupted = solve_observed(&problem, &options, observer).unwrap();
        let summary = &interrupted.summary;
        assert_eq!((summary.stop, summary.iterations, summary.empty_cells), (Stop::Interrupted, steps, 0));
        assert!((summary.centroid_offset / worst_offset(&interrupted, 0) - 1.0).abs() < 1e-6);
        assert!(summary.energy < first_energy);

        options.max_iterations = steps;
        let limited = solve(&problem, &options).unwrap();
        assert_eq!((limited.summary.stop, sites(&limited)), (Stop::IterationLimit, sites(&interrupted)));
    }
}

#[test]
fn jumps_and_speckled_images_settle_on_every_seed() {
    let domain = square(1).domain;
    let step = TabulatedDensity::new(&domain, 400, |point: Point| if point.x < 0.4 { 16.0 } else { 1.0 }).unwrap();
    let pixels = Vec::from_iter((0..900).map(|k| f64::from(k * k % 11)));
    let image = ImageDensity::new(30, 30, &pixels, domain.bounds()).unwrap();
    for density in [Arc::new(step) as Arc<dyn Density>, Arc::new(image)] {
        let mut problem = Problem::new(domain.clone(), 400);
        problem.density = Some(density);
        for seed in 0..8 {
            let mut options = Options::default();
            options.seed = seed;
            assert!(converged(&problem, &options).summary.iterations < 2000);
        }
    }
}

#[test]
fn each_side_of_a_jump_keeps_its_share_of_the_sites() {
    let mut problem = Problem::new(square(1).domain, 3000);
    let step = |point: Point| if point.x + 0.2 * point.y < 0.4 { 16.0 } else { 1.0 };
    let pixel = |k: u32| step(Point::new((f64::from(k % 500) + 0.5) / 500.0, (499.5 - f64::from(k / 500)) / 500.0));
    let pixels = Vec::from_iter((0..250_000).map(pixel));
    problem.density = Some(Arc::new(ImageDensity::new(500, 500, &pixels, problem.domain.bounds()).unwrap()));
    let dense = sites(&converged(&problem, &Options::default())).into_iter().filter(|&site| step(site) > 1.0).count();
    // Sites gather as √ρ, and the dense side has an area of 0.3.
    assert!((dense as f64 / 3000.0 - 1.2 / 1.9).abs() < 0.01, "{dense} sites are on the dense side");
}

#[test]
fn a_site_crosses_an_ocean_to_its_speck_in_a_few_steps() {
    let domain = Domain::from_polygons([[blob([0.0, 0.0], 10.0)], [blob([0.0, -5000.0], 0.1)]]).unwrap();
    let mainland = Problem::new(Domain::from_polygons([[blob([0.0, 0.0], 10.0)]]).unwrap(), 299);
    let mut start = sites(&converged(&mainland, &Options::default()));
    start.push(Point::new(0.0, -500.0));
    let mut options = options(Method::Auto, Start::Sites(start));
    options.max_iterations = 20;
    let solution = solve(&Problem::new(domain, 300), &options).unwrap();
    assert!((sites(&solution)[299] - Point::new(0.0, -5000.0)).length() < 0.1);
}
