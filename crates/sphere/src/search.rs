//! A run from start to finish.

use cvtopt_solve::internal::Ending;
use cvtopt_solve::{Phase, Stop};

use crate::descent::{Descent, centroid_offset, energy};
use crate::diagram::Diagram;
use crate::error::SphereError;
use crate::min_edge::{self, Bounds};
use crate::run::Run;
use crate::start;
use crate::summary::Solution;
use crate::vector::Vector3;

/// Quadrature may use this share of the tolerance.
const QUADRATURE_SHARE: f64 = 0.25;

/// A descent is halted after this many evaluations to check the quadrature, then after four times as many, and so on.
const FIRST_LEG: usize = 20;

/// The times that a stalled descent begins afresh.
const MAX_RECOVERIES: usize = 3;

/// Given sites are shaken by this share of a width, which is enough to leave a saddle.
const SHAKE: f64 = 0.01;

/// A converged start is given up only for an energy that is lower by this share.
const CLEAR_GAIN: f64 = 1e-3;

pub(crate) fn search(run: &mut Run<'_>) -> Result<Solution, SphereError> {
    let mut diagram = match &run.options.sites {
        Some(sites) => Diagram::new(
            &Vec::from_iter(sites.iter().map(|&site| Vector3::from_degrees(site))),
            run.problem.density.as_ref(),
        )?,
        None => start::begin(run)?,
    };
    run.monitor.phase = Phase::Descent;
    let (stop, unconstrained_energy) = match run.problem.min_edge {
        Some(required) => {
            let (stop, unconstrained_energy) = guarantee(run, &mut diagram, required);
            (stop, Some(unconstrained_energy))
        }
        None if run.options.sites.is_some() => (resume(run, &mut diagram), None),
        None => (converge(run, &mut diagram), None),
    };
    Ok(Solution::measure(run, &diagram, stop, unconstrained_energy))
}

/// Descends on the energy until every site is at its centroid.
fn converge(run: &mut Run<'_>, diagram: &mut Diagram) -> Stop {
    let (mut descent, tolerance) = (Descent::new(diagram), run.options.tolerance);
    let (mut leg, mut recoveries) = (if diagram.density().is_some() { FIRST_LEG } else { usize::MAX }, 0);
    loop {
        let ending = descent.minimise(run, diagram, None, (1.0 - QUADRATURE_SHARE) * tolerance, leg);
        if let Some(limit) = run.monitor.limit().filter(|_| ending != Ending::Converged) {
            return limit;
        }
        diagram.sharpen(QUADRATURE_SHARE * tolerance);
        recoveries += usize::from(matches!(ending, Ending::Stalled | Ending::NotFinite));
        if centroid_offset(diagram) <= tolerance {
            return Stop::Converged;
        } else if recoveries > MAX_RECOVERIES {
            return Stop::Stalled;
        }
        leg = leg.saturating_mul(4);
    }
}

/// As [`converge`], from sites that may be at a saddle, or at the end of an earlier run.
fn resume(run: &mut Run<'_>, diagram: &mut Diagram) -> Stop {
    diagram.sharpen(QUADRATURE_SHARE * run.options.tolerance);
    let has_converged = centroid_offset(diagram) <= run.options.tolerance;
    if let Some(limit) = run.monitor.limit() {
        return if has_converged { Stop::Converged } else { limit };
    }
    let given = has_converged.then(|| (diagram.sites().to_vec(), energy(diagram)));
    run.shake(diagram, |_| SHAKE);
    let stop = converge(run, diagram);
    keep_unless_bettered(diagram, given, stop)
}

/// Imposes the guarantee, and also returns the energy without it. Given sites that meet it may end an earlier run.
fn guarantee(run: &mut Run<'_>, diagram: &mut Diagram, required: f64) -> (Stop, f64) {
    let is_resumed = run.options.sites.is_some() && !run.is_halted();
    let is_sound = is_resumed && Bounds::on_sides(required).acute().hold(diagram);
    if is_sound {
        diagram.sharpen(min_edge::ROUGH);
    } else if is_resumed {
        run.shake(diagram, |_| SHAKE);
    }
    let given = is_sound.then(|| (diagram.sites().to_vec(), energy(diagram)));
    let (stop, unconstrained_energy) = min_edge::impose(run, diagram, required);
    let limit = run.monitor.limit().filter(|_| stop != Stop::Converged);
    let kept = keep_unless_bettered(diagram, given, stop);
    (limit.unwrap_or(kept), unconstrained_energy.min(energy(diagram)))
}

/// Goes back to the given sites, which have this energy, unless the run converged to a clearly lower one.
fn keep_unless_bettered(diagram: &mut Diagram, given: Option<(Vec<Vector3>, f64)>, stop: Stop) -> Stop {
    match given {
        Some((sites, given)) if stop != Stop::Converged || energy(diagram) > (1.0 - CLEAR_GAIN) * given => {
            diagram.return_to(&sites);
            Stop::Converged
        }
        _ => stop,
    }
}
