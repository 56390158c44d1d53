//! The paper's protocol. Each experiment runs once, however many tables and figures use it.

use std::fmt;
use std::io::IsTerminal;
use std::ops::ControlFlow;
use std::rc::Rc;
use std::time::Duration;

use anyhow::{Context, Result};
use cvtopt_solve::geometry::{Domain, Point, Vector};
use cvtopt_solve::objectives::{EqualArea, GradientFormula, Objective, ShortEdges, TargetArea, WeightedSum};
use cvtopt_solve::{Method, Options, Problem, Progress, Solution, Start, Tolerance, solve, solve_observed};
use rand_chacha::ChaCha8Rng;
use rand_chacha::rand_core::{Rng, SeedableRng};

use super::sizes::Size;

/// The paper's ε, on the projected gradient.
pub(super) const EPSILON: f64 = 1e-8;

/// The most sites in the quick set.
pub(super) const QUICK_SITES: usize = 1000;

/// Up to this count the paper found the best minimum, so we search for it.
pub(super) const SEARCHED_SITES: usize = 10;

/// With five sites about 15% of starts reach the best minimum; all of these miss it once in 30,000 times.
const SEARCHED_SEEDS: u64 = 64;

/// The most that a jittered start moves each coordinate.
const JITTER: f64 = 1e-3;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Experiment {
    /// G, from a random start. Its solution by the first formula is the start of the others.
    Energy { sites: usize, formula: GradientFormula, seed: u64 },
    /// f₁ = ωG + J¹.
    EqualArea { sites: usize, weight: f64, jitter: bool },
    /// f₂ = ωG + J², with c₂ = `ratio`.
    ShortEdges { sites: usize, weight: f64, ratio: f64 },
    /// f₃ = G + ωJ³, for 1000 sites, from G's solution for `seed`.
    TargetArea { size: Size, weight: f64, seed: u64 },
}

impl Experiment {
    pub(super) fn energy(sites: usize) -> Self {
        Self::Energy { sites, formula: GradientFormula::Centroid, seed: 0 }
    }

    /// The seed of the random sites that the run descends from.
    fn seed(self) -> u64 {
        match self {
            Self::Energy { seed, .. } | Self::TargetArea { seed, .. } => seed,
            Self::EqualArea { .. } | Self::ShortEdges { .. } => 0,
        }
    }

    /// The ten-site f₁ run as published, or G alone. The published solutions break the symmetry of
    /// their start at ω ≥ 0.1, and keep it, on a saddle, below that.
    pub(super) fn ten_equal_areas(weight: Option<f64>) -> Self {
        weight.map_or(Self::energy(10), |weight| Self::EqualArea { sites: 10, weight, jitter: weight >= 0.1 })
    }

    /// The ten-site f₂ run, or G alone.
    pub(super) fn ten_short_edges(weight: Option<f64>) -> Self {
        weight.map_or(Self::energy(10), |weight| Self::ShortEdges { sites: 10, weight, ratio: 0.5 })
    }

    /// The f₂ run on many sites, or G alone.
    pub(super) fn many_short_edges(sites: usize, ratio: Option<f64>) -> Self {
        ratio.map_or(Self::energy(sites), |ratio| Self::ShortEdges { sites, weight: 0.01, ratio })
    }

    fn sites(self) -> usize {
        match self {
            Self::Energy { sites, .. } | Self::EqualArea { sites, .. } | Self::ShortEdges { sites, .. } => sites,
            Self::TargetArea { .. } => 1000,
        }
    }

    /// J times `weight`.
    fn penalty(self, weight: f64) -> Result<WeightedSum> {
        let (sum, side) = (WeightedSum::new(), (self.sites() as f64).sqrt());
        Ok(match self {
            Self::Energy { .. } => sum,
            Self::EqualArea { .. } => sum.with(weight, EqualArea),
            Self::ShortEdges { ratio, .. } => sum.with(weight, ShortEdges::new(ratio)?),
            Self::TargetArea { size, .. } => sum.with(weight, TargetArea::new(move |z| size.at(z, side))),
        })
    }

    fn problem(self) -> Result<Problem> {
        let mut problem = Problem::new(Domain::paper_square(self.sites())?, self.sites());
        match self {
            Self::Energy { formula, .. } => problem.gradient_formula = formula,
            Self::EqualArea { weight, .. } | Self::ShortEdges { weight, .. } => {
                (problem.energy_weight, problem.terms) = (weight, self.penalty(1.0)?);
            }
            Self::TargetArea { weight, .. } => problem.terms = self.penalty(weight)?,
        }
        Ok(problem)
    }
}

impl fmt::Display for Experiment {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match *self {
            Self::Energy { formula: GradientFormula::Centroid, .. } => write!(f, "G"),
            Self::Energy { .. } => write!(f, "G, vertex formula"),
            Self::EqualArea { weight, jitter: false, .. } => write!(f, "f₁, ω = {weight}"),
            Self::EqualArea { weight, .. } => write!(f, "f₁, ω = {weight}, jittered"),
            Self::ShortEdges { weight, ratio, .. } => write!(f, "f₂, ω = {weight}, c₂ = {ratio}"),
            Self::TargetArea { size, weight, .. } => write!(f, "f₃, {}, ω = {weight}", size.symbol()),
        }?;
        if self.seed() == 0 { Ok(()) } else { write!(f, ", seed {}", self.seed()) }
    }
}

pub(super) struct Outcome {
    pub(super) solution: Solution,
    /// J, without its weight.
    pub(super) penalty: f64,
}

impl Outcome {
    pub(super) fn areas(&self) -> Vec<f64> {
        self.solution.diagram().cells().map(|cell| cell.area()).collect()
    }

    pub(super) fn edge_ratios(&self) -> Vec<f64> {
        self.solution.diagram().cells().map(|cell| cell.edge_ratio().unwrap_or(0.0)).collect()
    }
}

pub(super) struct Lab {
    pub(super) quick: bool,
    done: Vec<(Experiment, Rc<Outcome>)>,
}

impl Lab {
    pub(super) fn new(quick: bool) -> Self {
        Self { quick, done: Vec::new() }
    }

    pub(super) fn run(&mut self, experiment: Experiment) -> Result<Rc<Outcome>> {
        if let Some((_, outcome)) = self.done.iter().find(|done| done.0 == experiment) {
            return Ok(Rc::clone(outcome));
        }
        let (problem, mut options) = (experiment.problem()?, Options::default());
        (options.method, options.tolerance) = (Method::Lbfgsb, Tolerance::ProjectedGradient(EPSILON));
        (options.start, options.seed) = (self.start(experiment)?, experiment.seed());
        if options.start == Start::Random && problem.cells <= SEARCHED_SITES {
            options.seed = best_seed(&problem, options.clone())?;
        }
        let name = format!("κ₀ = {}, {experiment}", problem.cells);
        let solution = solve_with_progress(&name, &problem, &options).context(name)?;
        let (penalty, _) = experiment.penalty(1.0)?.value_and_gradient(&solution.tessellation)?;
        let outcome = Rc::new(Outcome { solution, penalty });
        self.done.push((experiment, Rc::clone(&outcome)));
        Ok(outcome)
    }

    fn start(&mut self, experiment: Experiment) -> Result<Start> {
        if let Experiment::Energy { .. } = experiment {
            return Ok(Start::Random);
        }
        let plain = Experiment::Energy {
            sites: experiment.sites(),
            formula: GradientFormula::Centroid,
            seed: experiment.seed(),
        };
        let mut sites: Vec<Point> = self.run(plain)?.solution.diagram().sites().collect();
        if let Experiment::EqualArea { jitter: true, .. } = experiment {
            let mut random = ChaCha8Rng::seed_from_u64(0);
            let mut shift = || JITTER * (2.0 * f64::from(random.next_u32()) / f64::from(u32::MAX) - 1.0);
            sites.iter_mut().for_each(|site| *site = *site + Vector::new(shift(), shift()));
        }
        Ok(Start::Sites(sites))
    }
}

/// The first seed that reaches the lowest minimum. The published value plays no part in the choice.
fn best_seed(problem: &Problem, mut options: Options) -> Result<u64> {
    let mut best = (0, f64::INFINITY);
    for seed in 0..SEARCHED_SEEDS {
        options.seed = seed;
        let energy = solve(problem, &options)?.summary.energy;
        if energy < best.1 - 1e-9 {
            best = (seed, energy);
        }
    }
    Ok(best.0)
}

/// Prints a line for the run; on a terminal, it is kept up to date meanwhile.
fn solve_with_progress(name: &str, problem: &Problem, options: &Options) -> Result<Solution> {
    let (is_live, mut due) = (std::io::stderr().is_terminal(), Duration::ZERO);
    let restart_line = if is_live { "\r\x1b[K" } else { "" };
    let solution = solve_observed(problem, options, |&Progress { iterations, residual, elapsed, .. }| {
        if is_live && elapsed >= due {
            eprint!("{restart_line}  {name:<34} {iterations:>6} it  ‖∇‖ {residual:.1e}");
            due = elapsed + Duration::from_millis(100);
        }
        ControlFlow::Continue(())
    })?;
    let summary = &solution.summary;
    let (iterations, seconds) = (summary.iterations, summary.elapsed.as_secs_f64());
    eprintln!("{restart_line}  {name:<34} {iterations:>6} it {seconds:>7.2} s  {}", summary.stop.name());
    Ok(solution)
}
