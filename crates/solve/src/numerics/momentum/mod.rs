//! Lloyd's step with momentum, for the energy G alone.
//!
//! It needs no energy and no line search, only each site's *pull* towards its centroid. So the pulls may be
//! estimates, and a site that has settled may *sleep* until its neighbours disturb it. Nothing makes a step
//! descend, so the method may fail to settle, and its caller then finishes by other means.
//!
//! A *width* is the root of a cell's area. The *residual* is the worst site's offset from its centroid, over the
//! longest at which it would have settled. The tuning values were fitted to the least time on graded and ragged jobs.

mod motion;
mod space;

use cvtopt_geometry::CellId;

use motion::Motion;
pub(crate) use space::{GROUP, Plan, Pull, Space};

/// Sites fall asleep, or are woken, once in this many steps. Half or twice as many take half as much work again.
const REVIEW: usize = 8;

/// The *inertia* is the share of a velocity that a step keeps: this with no warm-up, and never more than this.
const STEADY_INERTIA: f64 = 0.93;
const MOST_INERTIA: f64 = 0.97;

/// Defects cut the lattice into grains, which ring with too much inertia. So that is 1 less this times the root of
/// the share of cells that are no hexagons.
const DAMPING: f64 = 0.28;

/// A step that moves fewer than one site in this many tries the patience as if it had moved that many.
const SMALLEST_STEP: usize = 8;

/// A poor estimate can keep a few sites circling. So after this many steps in which the residual has not halved, only
/// true pulls are used until it does.
const MOST_IDLE_STEPS: usize = 256;

/// Why the steps ended.
#[derive(Debug)]
enum Outcome {
    /// Every site has settled, by its true pull.
    Settled,
    OutOfPatience,
    MoveRefused,
    OutOfSteps,
    Halted,
}

/// Steps from the sites as they are, until they settle or the plan ends.
pub(crate) fn settle<S: Space>(space: &mut S, plan: Plan) -> Result<(), S::Error> {
    let mut motion = Motion::new(space.count());
    let mut inertia = STEADY_INERTIA;
    let mut halving = LastHalving::default();
    let mut steps = 0;
    let outcome = loop {
        let measure = if steps > halving.step + MOST_IDLE_STEPS { S::confirm } else { S::estimate };
        if steps % REVIEW == 0 {
            measure(space, &motion.watched, steps, &mut motion.pulls)?;
            let residual = confirmed_residual(space, &mut motion, steps)?;
            let is_warming_up = steps <= plan.warm_up.unwrap_or(0);
            if residual <= 1.0 {
                break Outcome::Settled;
            } else if is_warming_up || residual < 0.5 * halving.residual {
                halving = LastHalving { residual, step: steps, moves_since: 0 };
            } else if halving.moves_since as f64 > plan.patience * space.count() as f64 {
                break Outcome::OutOfPatience;
            }
            motion.review(space);
        } else {
            measure(space, motion.awake.members(), steps, &mut motion.pulls)?;
        }
        if space.is_halted() {
            break Outcome::Halted;
        } else if steps == plan.max_steps {
            break Outcome::OutOfSteps;
        }
        match plan.warm_up {
            Some(warm_up) if steps < warm_up => inertia = nesterov_inertia(steps),
            Some(warm_up) if steps == warm_up => inertia = 1.0 - DAMPING * share_of_defects(space).sqrt(),
            _ => {}
        }
        let residual = motion.aim(space, inertia.min(MOST_INERTIA));
        halving.moves_since += motion.targets.len().max(space.count().div_ceil(SMALLEST_STEP));
        let Some(touched) = space.move_sites(motion.awake.members(), &motion.targets)? else {
            break Outcome::MoveRefused;
        };
        steps += 1;
        if steps % REVIEW == 0 {
            touched.clone_into(&mut motion.watched);
        }
        space.record_step(residual);
    };
    tracing::trace!(cells = space.count(), steps, ?outcome, "ended the steps with momentum");
    Ok(())
}

/// The residual when it last halved, that step, and the moves of single sites since.
#[derive(Default)]
struct LastHalving {
    residual: f64,
    step: usize,
    moves_since: usize,
}

/// The residual of the watched cells. If they seem to have settled, it is that of every cell, by its true pull.
fn confirmed_residual<S: Space>(space: &mut S, motion: &mut Motion, steps: usize) -> Result<f64, S::Error> {
    let residual = motion.residual();
    if residual > 1.0 {
        return Ok(residual);
    }
    motion.watch_all();
    space.confirm(&motion.watched, steps, &mut motion.pulls)?;
    Ok(motion.residual())
}

/// The inertia of Nesterov's accelerated gradient method.
fn nesterov_inertia(steps: usize) -> f64 {
    steps as f64 / (steps as f64 + 3.0)
}

/// The share of the cells that are no hexagons.
fn share_of_defects(space: &impl Space) -> f64 {
    let is_defect = |&index: &usize| {
        let mut sides = 0;
        space.neighbours(CellId::from_index(index), |_| sides += 1);
        sides != 6
    };
    (0..space.count()).filter(is_defect).count() as f64 / space.count() as f64
}
