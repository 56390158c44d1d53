//! The paper's problems reach the values of its tables, and reference values where those are wrong.

use cvtopt_solve::geometry::{Domain, Point};
use cvtopt_solve::objectives::{EqualArea, GradientFormula, Objective, ShortEdges, WeightedSum};
use cvtopt_solve::{Method, Options, Problem, Start, Summary, Tolerance, solve};

/// The best CVT of ten sites.
const TEN_SITES: [[f64; 2]; 10] = [
    [2.633780190271, 2.645858499583],
    [0.528497476211, 2.645858498847],
    [1.999044879351, 1.581138804947],
    [2.633780191814, 0.516419162777],
    [1.581138822028, 0.514948638192],
    [2.792480627758, 1.581138842741],
    [1.581138841752, 2.647329013552],
    [1.163232822375, 1.581138837041],
    [0.369797051788, 1.581138828821],
    [0.528497472654, 0.516419163029],
];

fn square(cells: usize) -> Problem {
    Problem::new(Domain::paper_square(cells).unwrap(), cells)
}

/// A run that must meet the paper's stopping rule.
fn converge(problem: &Problem, method: Method, start: Start, seed: u64) -> Summary {
    let mut options = Options::default();
    options.method = method;
    options.start = start;
    options.seed = seed;
    options.tolerance = Tolerance::ProjectedGradient(1e-8);
    let summary = solve(problem, &options).unwrap().summary;
    assert!(summary.converged() && summary.projected_gradient <= 1e-8, "{method:?}: {summary:?}");
    summary
}

/// The minimum of ωG + `penalty` from the ten sites, each coordinate moved by up to `jitter`, to six digits.
fn from_ten_sites(weight: f64, penalty: impl Objective + 'static, jitter: f64) -> String {
    let mut problem = square(10);
    problem.energy_weight = weight;
    problem.terms = WeightedSum::new().with(1.0, penalty);
    let moved = |([x, y], k): ([f64; 2], u8)| {
        let (sine, cosine) = libm::sincos(f64::from(k * k));
        Point::new(x + jitter * cosine, y + jitter * sine)
    };
    let start = Start::Sites(TEN_SITES.into_iter().zip(1..).map(moved).collect());
    format!("{:.5e}", converge(&problem, Method::Lbfgsb, start, 0).objective)
}

#[test]
fn the_best_random_start_gives_the_least_energy() {
    for (cells, least) in [(5, "0.1763485"), (10, "0.1699296")] {
        let energies = (0..64).map(|seed| converge(&square(cells), Method::Lbfgsb, Start::Random, seed).energy);
        assert_eq!(format!("{:.7}", energies.fold(f64::INFINITY, f64::min)), least);
    }
}

#[test]
fn equal_areas_from_a_jittered_start_reach_the_minima() {
    let found = [1.0, 0.1, 0.01, 0.001].map(|weight| from_ten_sites(weight, EqualArea, 1e-3));
    assert_eq!(found, ["1.73112e-1", "1.74133e-2", "1.74292e-3", "1.74309e-4"]);
}

#[test]
fn equal_areas_from_the_symmetric_start_stay_on_the_saddles_of_table_4() {
    assert_eq!([0.01, 0.001].map(|weight| from_ten_sites(weight, EqualArea, 0.0)), ["1.82952e-3", "1.83081e-4"]);
}

#[test]
fn short_edges_give_table_5() {
    let found = [1.0, 0.1, 0.01].map(|weight| from_ten_sites(weight, ShortEdges::new(0.5).unwrap(), 0.0));
    assert_eq!(found, ["1.70217e-1", "1.70437e-2", "1.70479e-3"]);
}

#[test]
fn a_thousand_random_sites_converge_by_each_method_and_formula() {
    let hexagon = 5.0 / (18.0 * 3f64.sqrt());
    for (method, formula) in [
        (Method::default(), GradientFormula::default()),
        (Method::Lbfgsb, GradientFormula::Centroid),
        (Method::Lbfgsb, GradientFormula::Vertex),
    ] {
        let mut problem = square(1000);
        problem.gradient_formula = formula;
        let energy = converge(&problem, method, Start::Random, 0).energy;
        assert!(hexagon < energy && energy < 0.1627, "{method:?}, {formula:?}: G = {energy}");
    }
}
