//! Putting right a group that is only slightly off, by sliding one site.
//!
//! An anchor would take more than such a surplus, as a whole islet. But the group's total is continuous
//! as the site slides towards or away from the crossing, so where it is right, an edge cuts some land.

use cvtopt_geometry::Cell;
use cvtopt_objectives::Tessellation;

use super::crossings::Crossing;
use super::plan::Plan;
use crate::error::SolveError;
use crate::numerics::order::least_by;
use crate::run::Run;

/// A surplus under this many cells may be shed so, by up to this many steps of this many widths.
const SLIGHT: f64 = 0.05;
const MAX_STEPS: usize = 15;
const STEP: f64 = 0.1;

/// The tries in one slide; what the steps leave goes to bisection.
const TRIES: usize = 35;

/// Slides a site in each outermost group whose surplus is slight.
pub(super) fn shed_slight_surpluses(
    run: &mut Run<'_, '_>,
    tessellation: &mut Tessellation,
    plan: &Plan<'_>,
) -> Result<(), SolveError> {
    for crossing in &plan.tree {
        let is_slight = (plan.negligible..SLIGHT).contains(&plan.groups.surplus[crossing.child].abs());
        let is_outermost = plan.tree.iter().all(|other| other.parent != crossing.child);
        if is_slight && is_outermost {
            slide(run, tessellation, plan, crossing)?;
        }
    }
    Ok(())
}

/// Slides the child group's site that is nearest to the far shore. It goes back if that does not help.
fn slide(
    run: &mut Run<'_, '_>,
    tessellation: &mut Tessellation,
    plan: &Plan<'_>,
    crossing: &Crossing,
) -> Result<(), SolveError> {
    let diagram = tessellation.diagram();
    let members = &plan.groups.members[crossing.child];
    let surplus = plan.groups.surplus[crossing.child];
    let free = members.iter().map(|&id| diagram.cell(id)).filter(|&cell| plan.movable.includes(cell));
    let distance = |cell: &Cell<'_>| (crossing.to - cell.site()).length();
    let Some(cell) = least_by(free, distance) else { return Ok(()) };

    let index = cell.id().index();
    let start = cell.site();
    // A site that goes away from the far shore loses land.
    let step_length = surplus.signum() * STEP * plan.targets.width(tessellation, cell);
    let step = (start - crossing.to) * (step_length / distance(&cell));
    let mut sites = diagram.sites_by_cell().to_vec();
    let has_changed_sign = seek_change(|steps| {
        sites[index] = start + step * steps;
        run.try_move_to(tessellation, &sites)?.or_stay();
        let cells = members.iter().map(|&id| tessellation.diagram().cell(id));
        let left: f64 = cells.map(|cell| plan.targets.surplus(tessellation, cell)).sum();
        Ok(surplus * left < 0.0)
    })?;
    if !has_changed_sign {
        sites[index] = start;
        run.try_move_to(tessellation, &sites)?.or_stay();
    }
    Ok(())
}

/// Goes by whole steps until one `overshoots`, and then bisects, so that the last try is at the change.
/// Returns whether there was one.
fn seek_change(mut overshoots: impl FnMut(f64) -> Result<bool, SolveError>) -> Result<bool, SolveError> {
    let mut whole = 1;
    while !overshoots(whole as f64)? {
        if whole == MAX_STEPS {
            return Ok(false);
        }
        whole += 1;
    }
    let mut short = whole as f64 - 1.0;
    let mut long = whole as f64;
    for _ in whole..TRIES {
        let middle = 0.5 * (short + long);
        if overshoots(middle)? {
            long = middle;
        } else {
            short = middle;
        }
    }
    Ok(true)
}
