//! A grid for a groundwater model: convex cells, refined at a well, with centres on a river and faces on a fault.
#![allow(clippy::print_stdout)]

use std::sync::Arc;

use cvtopt_mesh::geometry::{Domain, Point};
use cvtopt_mesh::objectives::{GradedDensity, Refinement};
use cvtopt_mesh::{Line, Locator, Options, Plan, Problem, solve};

/// The widths of the cells, in metres.
const FAR_WIDTH: f64 = 200.0;
const LINE_WIDTH: f64 = 100.0;
const WELL_WIDTH: f64 = 40.0;

/// The ratio between the widths of neighbouring cells.
const GROWTH: f64 = 1.2;

/// More cells than this would mean a mistake in the widths.
const CELL_LIMIT: usize = 10_000;

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let outline = [[0.0, 0.0], [3000.0, 0.0], [3400.0, 1400.0], [2200.0, 2400.0], [0.0, 2000.0]].map(Point::from);
    let river = [[-100.0, 1500.0], [900.0, 1300.0], [1900.0, 1600.0], [3100.0, 1900.0]].map(Point::from);
    let fault = [[1800.0, -100.0], [2400.0, 1000.0]].map(Point::from);
    let well = Point::new(900.0, 600.0);

    let aquifer = Domain::from_polygons([[outline]])?;
    let refinements =
        [Refinement::point(well, WELL_WIDTH), Refinement::line(river, LINE_WIDTH), Refinement::line(fault, LINE_WIDTH)];
    let density = GradedDensity::new(&aquifer, FAR_WIDTH, GROWTH, &refinements, CELL_LIMIT)?;

    let mut problem = Problem::new(aquifer, density.cell_count());
    problem.density = Some(Arc::new(density));
    problem.fixed = vec![well];
    problem.min_edge = Some(0.2);

    let mut plan = Plan::default();
    plan.convex = true;
    plan.centres_on = vec![Line::new(river, LINE_WIDTH)];
    plan.edges_on = vec![Line::new(fault, LINE_WIDTH)];

    let solution = solve(&problem, &plan, &Options::default())?;
    let summary = &solution.summary;
    assert!(summary.converged());
    println!("{} cells; no face is under {:.2} of its cell's mean", summary.cells, summary.min_edge_ratio);

    // What the model's packages for wells, rivers and flow barriers need.
    let locator = Locator::new(&solution.mesh);
    let well_cell = locator.cell_at(well).ok_or("the well is in no cell")?;
    println!("the well is in cell {}, which is {:.0} m wide", well_cell.index(), well_cell.area().sqrt());
    let reaches = locator.reaches(&river);
    let river_length: f64 = reaches.iter().map(|reach| reach.length).sum();
    println!("the river has {} reaches, {river_length:.0} m in all", reaches.len());
    let barriers = locator.barriers(&fault);
    let fault_length: f64 = barriers.iter().map(|barrier| barrier.length).sum();
    println!("the fault has {} faces, {fault_length:.0} m in all", barriers.len());
    Ok(())
}
