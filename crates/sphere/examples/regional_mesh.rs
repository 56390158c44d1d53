//! A global mesh for a regional climate run: cells of 300 km over Europe, widening to 800 km elsewhere.
//!
//! It compares the plain centroidal mesh with one that is guaranteed to have no short edge.

#![allow(clippy::print_stdout, reason = "an example reports what it finds")]

use cvtopt_sphere::{Density, Options, Point, Problem, Refinement, Solution, SphereError, solve};

/// Lengths are in kilometres.
const EARTH_RADIUS: f64 = 6371.229;
const FINE_WIDTH: f64 = 300.0;
const FAR_WIDTH: f64 = 800.0;

/// The ratio between the widths of neighbouring cells.
const GROWTH: f64 = 1.1;

const CELL_LIMIT: usize = 100_000;

fn main() -> Result<(), SphereError> {
    let europe = [[-10.0, 36.0], [30.0, 36.0], [30.0, 62.0], [-10.0, 62.0]].map(Point::from);
    let refinement = Refinement::within([europe], FINE_WIDTH);
    let density = Density::graded(EARTH_RADIUS, FAR_WIDTH, GROWTH, &[refinement], CELL_LIMIT)?;

    let mut problem = Problem::new(density.cell_count());
    problem.density = Some(density);
    report("Centroidal", &solve(&problem, &Options::default())?);

    problem.min_edge = Some(0.7);
    report("With no edge under 0.7 of its cell's mean", &solve(&problem, &Options::default())?);
    Ok(())
}

fn report(title: &str, solution: &Solution) {
    let widths = solution.areas.iter().map(|area| area.sqrt() * EARTH_RADIUS);
    let narrowest = widths.clone().fold(f64::INFINITY, f64::min);
    let widest = widths.fold(0.0, f64::max);
    let summary = &solution.summary;
    println!("{title}: {} after {} steps", summary.stop.name(), summary.iterations);
    println!("  cells             {}, of which {} are not hexagons", summary.cells, summary.not_hexagons);
    println!("  widths            {narrowest:.0} to {widest:.0} km");
    println!("  energy            {:.6}", summary.energy);
    println!("  least edge ratio  {:.3}", summary.min_edge_ratio);
    println!("  obtuse triangles  {}", summary.obtuse_triangles);
}
