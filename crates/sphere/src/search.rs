//! A run from start to finish.

use cvtopt_solve::internal::Ending;
use cvtopt_solve::{Phase, Stop};

use crate::descent::{Descent, centroid_offset, energy};
use crate::diagram::Diagram;
use crate::error::SphereError;
use crate::min_edge::{self, Bounds};
use crate::run::{Outcome, Run};
use crate::start;
use crate::summary::Solution;
use crate::vector::Vector3;

/// Quadrature may use this share of the tolerance.
const QUADRATURE_SHARE: f64 = 0.25;

/// Under a density, a descent pauses after this many evaluations to check the quadrature. Each later *leg* is longer
/// by this factor.
const FIRST_LEG: usize = 20;
const LEG_GROWTH: usize = 4;

/// The times that a stalled descent begins afresh.
const MAX_RECOVERIES: usize = 3;

/// Given sites are shaken by this share of a width, which is enough to leave a saddle.
const SHAKE: f64 = 0.01;

/// A converged start is given up only for an energy that is lower by this share.
const CLEAR_GAIN: f64 = 1e-3;

pub(crate) fn search(run: &mut Run<'_>) -> Result<Solution, SphereError> {
    let mut diagram = start::begin(run)?;
    tracing::debug!(
        cells = diagram.cell_count(),
        energy = energy(&diagram),
        centroid_offset = centroid_offset(&diagram),
        elapsed = ?run.monitor.elapsed(),
        "placed the sites"
    );
    run.monitor.phase = Phase::Descent;
    let outcome = match run.problem.min_edge {
        Some(required) => guarantee(run, &mut diagram, required),
        None if run.options.given_sites().is_some() => Outcome::of(resume(run, &mut diagram)),
        None => Outcome::of(converge(run, &mut diagram)),
    };
    let solution = Solution::measure(run, &diagram, outcome);
    let summary = &solution.summary;
    tracing::debug!(
        stop = summary.stop.name(),
        iterations = summary.iterations,
        energy = summary.energy,
        min_edge_ratio = summary.min_edge_ratio,
        obtuse_triangles = summary.obtuse_triangles,
        elapsed = ?summary.elapsed,
        "finished"
    );
    Ok(solution)
}

/// Measures the start as it is.
pub(crate) fn measure_start(run: &mut Run<'_>) -> Result<Solution, SphereError> {
    let mut diagram = start::begin(run)?;
    run.monitor.evaluations += 1;
    let stop = if is_centroidal(&mut diagram, run.options.tolerance) { Stop::Converged } else { Stop::NotOptimised };
    let mut solution = Solution::measure(run, &diagram, Outcome::of(stop));
    if !solution.summary.unmet.is_empty() {
        solution.summary.stop = Stop::GuaranteeUnmet;
    }
    Ok(solution)
}

/// Refines the quadrature as far as the tolerance needs, and says whether every site is then at its centroid.
fn is_centroidal(diagram: &mut Diagram, tolerance: f64) -> bool {
    diagram.sharpen(QUADRATURE_SHARE * tolerance);
    centroid_offset(diagram) <= tolerance
}

/// Descends on the energy until every site is at its centroid.
fn converge(run: &mut Run<'_>, diagram: &mut Diagram) -> Stop {
    let tolerance = run.options.tolerance;
    let mut descent = Descent::new(diagram);
    let mut leg = if diagram.density().is_some() { FIRST_LEG } else { usize::MAX };
    let mut stalls = 0;
    loop {
        let ending = descent.minimise(run, diagram, None, (1.0 - QUADRATURE_SHARE) * tolerance, leg);
        if ending != Ending::Converged
            && let Some(limit) = run.monitor.limit()
        {
            return limit;
        }
        if is_centroidal(diagram, tolerance) {
            return Stop::Converged;
        }
        if matches!(ending, Ending::Stalled | Ending::NotFinite) {
            stalls += 1;
        }
        if stalls > MAX_RECOVERIES {
            return Stop::Stalled;
        }
        leg = leg.saturating_mul(LEG_GROWTH);
    }
}

/// As [`converge`], from sites that may be at a saddle, or at the end of an earlier run.
fn resume(run: &mut Run<'_>, diagram: &mut Diagram) -> Stop {
    let has_converged = is_centroidal(diagram, run.options.tolerance);
    if let Some(limit) = run.monitor.limit() {
        return if has_converged { Stop::Converged } else { limit };
    }
    let fallback = has_converged.then(|| Fallback::of(diagram));
    run.shake(diagram, |_| SHAKE);
    let stop = converge(run, diagram);
    keep_unless_bettered(diagram, fallback, stop)
}

/// Imposes the guarantee. Given sites that meet it may be the end of an earlier run.
fn guarantee(run: &mut Run<'_>, diagram: &mut Diagram, required: f64) -> Outcome {
    let mut fallback = None;
    if run.options.given_sites().is_some() && !run.is_halted() {
        if Bounds::on_sides(required).acute().hold(diagram) {
            diagram.sharpen(min_edge::ROUGH);
            fallback = Some(Fallback::of(diagram));
        } else {
            run.shake(diagram, |_| SHAKE);
        }
    }
    let imposed = min_edge::impose(run, diagram, required);
    let limit = if imposed.stop == Stop::Converged { None } else { run.monitor.limit() };
    let stop = keep_unless_bettered(diagram, fallback, imposed.stop);
    Outcome {
        stop: limit.unwrap_or(stop),
        unconstrained_energy: imposed.unconstrained_energy.map(|before| before.min(energy(diagram))),
    }
}

/// Given sites that are a solution already.
struct Fallback {
    sites: Vec<Vector3>,
    energy: f64,
}

impl Fallback {
    fn of(diagram: &Diagram) -> Self {
        Self { sites: diagram.sites().to_vec(), energy: energy(diagram) }
    }
}

/// Goes back to the fallback, if there is one, unless the run converged to a clearly lower energy.
fn keep_unless_bettered(diagram: &mut Diagram, fallback: Option<Fallback>, stop: Stop) -> Stop {
    let Some(fallback) = fallback else { return stop };
    if stop != Stop::Converged || energy(diagram) > (1.0 - CLEAR_GAIN) * fallback.energy {
        tracing::debug!(energy = fallback.energy, "kept the given sites, as nothing was clearly better");
        diagram.return_to(&fallback.sites);
    }
    Stop::Converged
}
