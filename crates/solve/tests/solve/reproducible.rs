//! The same seed gives the same bits.

use std::sync::Arc;

use cvtopt_solve::geometry::Point;
use cvtopt_solve::objectives::{FunctionDensity, ShortEdges};
use cvtopt_solve::*;

use crate::support::*;

#[test]
fn on_any_number_of_threads() {
    let mut guaranteed = Problem::new(lake(), 5000);
    guaranteed.shares = Some(Shares::EqualArea);
    let mut penalised = Problem::new(lake(), 5000);
    penalised.terms = penalised.terms.with(1.0, ShortEdges::new(0.6).unwrap());
    let mut dense = Problem::new(lake(), 2500);
    dense.density = Some(Arc::new(FunctionDensity::new(|p: Point| 20.0 + p.x)));
    let mut sided = Problem::new(lake(), 5000);
    sided.min_edge = Some(0.5);
    for (problem, method, start, max_iterations) in [
        (guaranteed, Method::Auto, Start::Auto, 10_000),
        (penalised, Method::Lbfgsb, Start::Auto, 20),
        (dense, Method::Auto, Start::Auto, 10_000),
        (sided, Method::Auto, Start::Auto, 10_000),
        // Momentum leaves enough of this one to L-BFGS for the multigrid preconditioner to come in.
        (square(6000), Method::Auto, Start::Random, 10_000),
    ] {
        let mut options = options(method, start);
        options.max_iterations = max_iterations;
        if options.start == Start::Random {
            options.tolerance = Tolerance::Scaled(1e-9);
        }
        let [one, three] = [1, 3].map(|threads| {
            let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap();
            pool.install(|| solve(&problem, &options)).unwrap()
        });
        assert_eq!((sites(&one), one.summary.objective), (sites(&three), three.summary.objective));
    }
}

#[test]
fn and_another_seed_gives_others() {
    let mut other = options(Method::Auto, Start::Random);
    let first = converged(&square(30), &other);
    other.seed = 1;
    assert_ne!(sites(&first), sites(&converged(&square(30), &other)));
}
