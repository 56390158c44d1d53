//! Exact shares across water. **Frozen:** this is released behaviour, and gets fixes but no features. Exact areas
//! in an unweighted diagram force long thin cells across water; power cells are the cure, not more cases here.
//!
//! Area passes between cells only over a shared edge, and an island is hardly ever a whole number of cells. So
//! some cell must *span* each stretch of water, with a piece on both shores.
//!
//! | water | remedy | module |
//! |---|---|---|
//! | any | whole sites move between [`groups`] of cells, along a [`plan`] of [`crossings`] | [`islands`] |
//! | round a group that is only slightly off | one site slides until an edge cuts off the difference | [`slide`] |
//! | a *strait*, under two cells wide | *anchors* pull one cell onto both shores | [`anchor`] |
//! | a *sea*, any wider | one site goes to the middle, and the cells on each shore become a *fan* | [`fans`] |
//! | round a far islet | its pull on its site is discounted, and anchors keep it in its cell | [`remote`] |
//! | where all that fails | the islands' sites go to arcs at sea | [`offshore`] |
//!
//! This file is the whole interface. Lengths are in cell *widths*, the root of a cell's target area. Unless a comment
//! says otherwise, every number in this folder was set by trial on the Natural Earth countries, at 50 and 1000 cells.

mod anchor;
mod crossings;
mod fans;
mod groups;
mod islands;
mod offshore;
mod plan;
mod remote;
mod safeguard;
mod slide;
mod spanning;

use cvtopt_geometry::{Cell, CellId};
use cvtopt_objectives::Tessellation;
use cvtopt_sensitivity::{Gradient, GradientPart, Pullback};

use crate::constraints::Constraints;
use crate::constraints::penalty::Penalty;
use crate::error::SolveError;
use crate::monitor::Phase;
use crate::problem::Problem;
use crate::run::Run;
use anchor::Anchor;
use groups::Link;
pub(crate) use offshore::last_resort;
use plan::{Plan, Span};
use safeguard::KeepCrossings;

/// Water narrower than this many widths is spanned by descent, and wider water by a fan.
const STRAIT: f64 = 2.0;

/// A new anchor replaces those within this many widths.
const ANCHOR_SPACING: f64 = 0.3;

/// New anchors get this many rounds to take hold before the islands are looked at again. A round in which they all
/// hold counts for this many.
const ANCHOR_ROUNDS: usize = 6;
const HOLDING_ROUND: usize = 3;

/// A share that still misses by this after a careful projection has a failed crossing.
const FAR_OFF: f64 = 0.1;

/// Whether a projection has already failed. If so, crossings that are too narrow to pass much area are made anew.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Effort {
    First,
    AfterFailure,
}

impl Effort {
    fn link(self) -> Link {
        if self == Self::First { Link::Any } else { Link::Wide }
    }
}

/// What the penalty rounds keep for water. With none to cross, it stays empty and does nothing.
#[derive(Default)]
pub(crate) struct Water {
    /// Those that hold cells across straits.
    anchors: Vec<Anchor>,
    islet_anchors: Vec<Anchor>,
    /// Rounds to wait before looking at the islands again.
    wait: usize,
    has_rearranged: bool,
}

impl Water {
    /// Before a round: shares the sites among the islands, or anchors cells across the straits. Returns whether it did.
    pub(crate) fn rearrange(
        &mut self,
        run: &mut Run<'_, '_>,
        tessellation: &mut Tessellation,
        constraints: &Constraints<'_>,
        round: usize,
        effort: Effort,
    ) -> Result<bool, SolveError> {
        let Some(targets) = &constraints.targets else { return Ok(false) };
        let is_holding = self.anchors.iter().all(|anchor| anchor.gap(tessellation.diagram()) < 0.0);
        let waited = if is_holding { HOLDING_ROUND } else { 1 };
        self.wait = if effort == Effort::First { self.wait.saturating_sub(waited) } else { 0 };
        self.has_rearranged = false;
        if self.wait == 0
            && let Some(plan) = Plan::new(constraints, tessellation, effort.link())
        {
            self.has_rearranged = islands::share_out(run, tessellation, &plan, &self.anchors, round)?;
            if !self.has_rearranged && round > 0 {
                self.bridge_straits(&plan, tessellation);
            }
        }
        for anchor in &mut self.anchors {
            anchor.tighten(tessellation.diagram());
        }
        self.islet_anchors = remote::islet_anchors(targets, tessellation);
        Ok(self.has_rearranged)
    }

    /// Anchors a cell on both shores of each narrow crossing.
    fn bridge_straits(&mut self, plan: &Plan<'_>, tessellation: &Tessellation) {
        let mut straits = Vec::new();
        plan.add_spans(tessellation, &mut straits);
        straits.retain(|span| span.length() < STRAIT * span.width);
        if straits.is_empty() {
            return;
        }
        for Span { cell, width, shores } in straits {
            let is_apart =
                |anchor: &Anchor| shores.iter().all(|&point| (anchor.point - point).length() > ANCHOR_SPACING * width);
            self.anchors.retain(is_apart);
            self.anchors.extend(shores.map(|point| Anchor { cell, point, width, slack: f64::INFINITY }));
        }
        self.has_rearranged = true;
        self.wait = ANCHOR_ROUNDS;
    }

    /// Whether the rounds may end.
    pub(crate) fn has_settled(&self) -> bool {
        !self.has_rearranged && self.wait == 0
    }

    /// Cells that may be empty for now, and whose sites must not be moved for that.
    pub(crate) fn reserved_cells(&self) -> Vec<CellId> {
        self.anchors.iter().map(|anchor| anchor.cell).collect()
    }

    /// Returns the anchors' penalty, which is still to be multiplied by [`Penalty::scale`], and adds `weight` times
    /// the gradient of that product.
    pub(crate) fn add_anchors(
        &self,
        penalty: &Penalty<'_>,
        tessellation: &Tessellation,
        weight: f64,
        gradient: &mut Gradient,
    ) -> f64 {
        let stiffness = penalty.share_stiffness();
        let anchors = self.anchors.iter().chain(&self.islet_anchors);
        let mut sum = 0.0;
        for breach in anchors.flat_map(|anchor| anchor.breaches(tessellation.diagram(), 0.0)) {
            sum += stiffness * breach.depth * breach.depth;
            let by_depth = 2.0 * (weight * penalty.scale()) * stiffness * breach.depth;
            for (cell, slope) in breach.slopes {
                gradient.add_site(cell, slope * by_depth);
            }
        }
        sum
    }

    /// One anchor of the first cell, which it is far from holding.
    #[cfg(test)]
    pub(crate) fn anchored(diagram: &cvtopt_geometry::Diagram, point: cvtopt_geometry::Point) -> Self {
        let anchor = Anchor { cell: CellId::from_index(0), point, width: 1.1, slack: 0.0 };
        assert!(anchor.gap(diagram) > 0.0);
        Self { anchors: vec![anchor], ..Self::default() }
    }
}

/// Returns the discount on the objective for far islets, and adds `weight` times its gradient.
pub(crate) fn add_discount(
    constraints: &Constraints<'_>,
    tessellation: &Tessellation,
    weight: f64,
    gradient: &mut Gradient,
) -> f64 {
    let problem = constraints.problem;
    let Some(targets) = &constraints.targets else { return 0.0 };
    if !has_islands(problem) || tessellation.density().is_some() {
        return 0.0;
    }
    let scale = problem.energy_weight / (tessellation.mean_area() * problem.domain.area());
    let discount =
        |cell: Cell<'_>, part: &mut GradientPart<'_>| remote::discount(cell, targets.width(tessellation, cell), part);
    scale * gradient.add_sum(tessellation.diagram(), weight * scale, discount)
}

fn has_islands(problem: &Problem) -> bool {
    problem.domain.part_areas().len() > 1
}

/// Whether some area has yet to cross water.
pub(crate) fn is_in_the_way(tessellation: &Tessellation, constraints: &Constraints<'_>) -> bool {
    Plan::new(constraints, tessellation, Link::Any).is_some()
}

/// Before a projection: puts a cell across all the water that area has yet to cross. Returns whether fans were laid out.
pub(crate) fn cross(
    run: &mut Run<'_, '_>,
    tessellation: &mut Tessellation,
    constraints: &Constraints<'_>,
    effort: Effort,
) -> Result<bool, SolveError> {
    if effort == Effort::First
        && let Some(plan) = Plan::new(constraints, tessellation, Link::Any)
    {
        slide::shed_slight_surpluses(run, tessellation, &plan)?;
    }
    spanning::span_seas(run, tessellation, constraints, effort.link())
}

/// Among islands, projects so that no cell loses its piece of a shore. Returns whether a plain projection may follow:
/// in that, one failed crossing would bring down the good ones too.
pub(crate) fn project_with_care(
    run: &mut Run<'_, '_>,
    tessellation: &mut Tessellation,
    constraints: &Constraints<'_>,
    max_steps: usize,
) -> Result<bool, SolveError> {
    let Some(targets) = &constraints.targets else { return Ok(true) };
    if !has_islands(constraints.problem) {
        return Ok(true);
    }
    run.monitor.phase = Phase::Projection;
    let misfit = constraints.project(run, tessellation, &KeepCrossings::new(targets, tessellation), max_steps)?;
    let has_failed_crossing = misfit.is_some_and(|misfit| misfit.worst_miss > FAR_OFF);
    Ok(constraints.problem.min_edge.is_some() || !has_failed_crossing)
}
