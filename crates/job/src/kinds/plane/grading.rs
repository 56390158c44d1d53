//! What the guides ask of the solver: widths, and lines to follow.

use std::sync::Arc;

use cvtopt_formats::limits;
use cvtopt_mesh::{Line, Plan};
use cvtopt_solve::geometry::Domain;
use cvtopt_solve::objectives::{GradedDensity, ObjectiveError, Refinement};

use crate::Result;
use crate::error::refuse;
use crate::key::{CELL_SIZE, GROWTH, REFINE};
use crate::load::density::SharedDensity;
use crate::load::guides::{GuideLayer, Role, lines_of, points_of, rings_of};
use crate::subject::Subject;

/// The density and the count of cells that give the widths asked for.
pub(super) fn graded(
    domain: &Domain,
    guides: &[GuideLayer],
    far_width: f64,
    growth: f64,
) -> Result<(SharedDensity, usize)> {
    let too_many = |count: f64| format!("that makes about {count:.2e} cells; the limit is {}", limits::SITES);
    let count = (domain.area() / far_width / far_width).round().max(1.0);
    if count > limits::SITES as f64 {
        refuse!("{CELL_SIZE}: {}", too_many(count));
    }
    let refinements = Vec::from_iter(guides.iter().flat_map(refinements));
    if refinements.is_empty() {
        return Ok((None, count as usize));
    }
    match GradedDensity::new(domain, far_width, growth, &refinements, limits::SITES) {
        Ok(density) => {
            let count = density.cell_count();
            Ok((Some(Arc::new(density)), count))
        }
        Err(ObjectiveError::TooManyCells { count, .. }) => {
            refuse!("{CELL_SIZE}, {REFINE} and {GROWTH}: {}", too_many(count))
        }
        Err(error) => Err(Subject::of(REFINE).error(error)),
    }
}

fn refinements(guide: &GuideLayer) -> Vec<Refinement> {
    let mut refinements = Vec::new();
    for (feature, width) in guide.features() {
        if guide.role == Role::RefineWithin {
            let within = |polygon| Refinement::within(rings_of(polygon).map(points_of), width);
            refinements.extend(feature.polygons().map(within));
            continue;
        }
        if guide.role == Role::Refine {
            refinements.extend(feature.points().map(|point| Refinement::point(point.into(), width)));
        }
        let lines = lines_of(feature).filter(|line| !line.0.is_empty());
        refinements.extend(lines.map(|line| Refinement::line(points_of(line), width)));
    }
    refinements
}

/// What the mesh must follow, unless that is nothing.
pub(super) fn plan(guides: &[GuideLayer], convex: bool) -> Option<Plan> {
    let lines = |role: Role| {
        let features = guides.iter().filter(|guide| guide.role == role).flat_map(GuideLayer::features);
        features
            .flat_map(|(feature, width)| lines_of(feature).map(move |line| Line::new(points_of(line), width)))
            .collect()
    };
    let mut plan = Plan::default();
    plan.convex = convex;
    plan.edges_on = lines(Role::EdgesOn);
    plan.centres_on = lines(Role::CentresOn);
    (plan != Plan::default()).then_some(plan)
}
