//! The paper's terms under a density, lowered by an optimiser of one's own: gradient descent with backtracking.
//!
//! It first minimises the energy G alone, and then adds the penalty J² on short edges.

#![allow(clippy::print_stdout, reason = "an example reports what it finds")]

use std::error::Error;
use std::sync::Arc;

use cvtopt_objectives::geometry::{Diagram, Domain, Point, Vector};
use cvtopt_objectives::{Energy, Objective, ObjectiveError, ShortEdges, TabulatedDensity, Tessellation, WeightedSum};

const CELLS: usize = 100;
const TRIALS: usize = 400;

fn main() -> Result<(), Box<dyn Error>> {
    let domain = Domain::rectangle(Point::new(0.0, 0.0), Point::new(10.0, 10.0))?;
    let town = |point: Point| 1.0 + 8.0 * (-(point - Point::new(6.0, 4.0)).length_squared() / 8.0).exp();
    let density = TabulatedDensity::new(&domain, CELLS, town)?;

    // Multiples of two irrational numbers spread the first sites evenly.
    let spread = |k: usize, step: f64| 10.0 * (0.5 + k as f64 * step).fract();
    let sites = Vec::from_iter((0..CELLS).map(|k| Point::new(spread(k, 0.754_877_7), spread(k, 0.569_840_3))));
    let mut tessellation = Tessellation::with_density(Diagram::new(&domain, &sites)?, Arc::new(density))?;

    let energy = Energy::default();
    let short_edges = ShortEdges::new(0.5)?;
    let report = |stage: &str, tessellation: &Tessellation| -> Result<(), ObjectiveError> {
        let (g, _) = energy.value_and_gradient(tessellation)?;
        let (j2, _) = short_edges.value_and_gradient(tessellation)?;
        let ratios = tessellation.diagram().cells().filter_map(|cell| cell.edge_ratio());
        println!("{stage:<10} G = {g:.5}   J² = {j2:.1e}   least edge ratio = {:.3}", ratios.fold(1.0, f64::min));
        Ok(())
    };

    report("start", &tessellation)?;
    descend(&energy, &mut tessellation)?;
    report("G", &tessellation)?;
    descend(&WeightedSum::new().with(1.0, energy).with(2.0, short_edges), &mut tessellation)?;
    report("G + 2 J²", &tessellation)?;
    Ok(())
}

/// Steps against the gradient. A step that lowers the value is kept and lengthened, and any other is halved.
fn descend(objective: &dyn Objective, tessellation: &mut Tessellation) -> Result<(), ObjectiveError> {
    let mut sites = Vec::from_iter(tessellation.diagram().sites());
    let (mut value, mut slopes) = evaluate(objective, tessellation)?;
    let mut step = 1.0;
    for _ in 0..TRIALS {
        let trial = Vec::from_iter(sites.iter().zip(&slopes).map(|(&site, &slope)| site + slope * -step));
        tessellation.move_sites(&trial)?;
        let (trial_value, trial_slopes) = evaluate(objective, tessellation)?;
        if trial_value < value {
            sites = trial;
            value = trial_value;
            slopes = trial_slopes;
            step *= 1.2;
        } else {
            step *= 0.5;
        }
    }
    tessellation.move_sites(&sites)
}

/// The value, and the gradient in the order of the sites.
fn evaluate(objective: &dyn Objective, tessellation: &Tessellation) -> Result<(f64, Vec<Vector>), ObjectiveError> {
    let (value, gradient) = objective.value_and_gradient(tessellation)?;
    let slopes = tessellation.diagram().cells().map(|cell| gradient.by_cell()[cell.id().index()]);
    Ok((value, slopes.collect()))
}
