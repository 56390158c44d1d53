//! Meeting the bounds exactly, by damped least-norm Gauss-Newton steps in the sites' tangent planes.

use cvtopt_geometry::CellId;
use cvtopt_solve::Phase;
use cvtopt_solve::internal::{ActiveSet, BINDING_MARGIN, EDGE_WATCH, Shortfalls};

use super::bounds::Bounds;
use crate::diagram::{Cell, Diagram};
use crate::run::Run;
use crate::vector::{Frame, Vector3, stepped};

/// A step is *idle* unless it cuts the misfit to this share, and a projection ends after this many in a row.
const GAIN: f64 = 0.9;
const PATIENCE: usize = 6;

/// The damping is a multiple of the worst violation. It begins at this, falls by this factor after a good step, and
/// rises by it after a bad one.
const FIRST_CAUTION: f64 = 0.1;
const CAUTION_FACTOR: f64 = 4.0;

/// A linear solve's relative residual. Steps aim past the bound, so they need no more.
const ACCURACY: f64 = 1e-2;

/// The sum of the squared shortfalls.
pub(super) fn misfit(diagram: &Diagram, bounds: Bounds) -> f64 {
    let bound = bounds.edge_ratio + BINDING_MARGIN;
    let sides =
        diagram.gather_below(|_| bound, |cell, found| found.push(Shortfalls::of(cell.lengths(), bound).squares));
    let corners = bounds.corners_within(diagram, BINDING_MARGIN).into_iter();
    sides.chain(corners.map(|corner| (BINDING_MARGIN - corner.cosine).powi(2))).sum()
}

/// Takes steps that each lower the misfit. Returns whether the bounds then hold.
pub(super) fn project(run: &mut Run<'_>, diagram: &mut Diagram, bounds: Bounds) -> bool {
    run.monitor.phase = Phase::Projection;
    let (mut least, mut caution, mut idle_steps) = (misfit(diagram, bounds), FIRST_CAUTION, 0);
    while !bounds.hold(diagram) {
        if idle_steps == PATIENCE || run.is_spent() {
            return false;
        }
        let (base, rows) = (diagram.sites().to_vec(), linearise(diagram, bounds));
        let (worst, count) = (rows.worst(), rows.binding_rows());
        let steps = rows.solve(caution * worst, ACCURACY, &mut |extra| run.spend(count + extra));
        let is_made = diagram.try_move(|index| stepped(base[index], Frame::at(base[index]).lift(steps[index])));
        let next = if is_made { misfit(diagram, bounds) } else { least };
        run.monitor.evaluations += 1;
        tracing::debug!(next, worst, caution, "projecting");
        idle_steps = if next < GAIN * least { 0 } else { idle_steps + 1 };
        if next < least {
            (least, caution) = (next, caution / CAUTION_FACTOR);
            run.monitor.record_step(least, worst);
        } else {
            diagram.return_to(&base);
            caution = (caution * CAUTION_FACTOR).max(1.0 / worst);
        }
    }
    true
}

/// A row for each side and corner that is past its bound, or near it.
fn linearise(diagram: &Diagram, bounds: Bounds) -> ActiveSet {
    let required = bounds.edge_ratio;
    let term =
        |site: usize, slope: Vector3| (CellId::from_index(site), Frame::at(diagram.sites()[site]).flatten(slope));
    let rows_of = |cell: &Cell, rows: &mut Vec<_>| {
        let sides = Shortfalls::of(cell.lengths(), required);
        let ratios = cell.lengths().map(|length| sides.ratio_of(length)).enumerate();
        for (short, ratio) in ratios.filter(|side| side.1 < required + EDGE_WATCH) {
            let mut terms = Vec::new();
            cell.pull_back_lengths(
                |side| sides.ratio_slope(ratio, side == short),
                |site, slope| terms.push(term(site as usize, slope)),
            );
            rows.push((terms, ratio, cell.site.z));
        }
    };
    let mut rows = ActiveSet::new((0..diagram.cell_count()).map(|index| diagram.moments(index).area.sqrt()).collect());
    for (mut terms, ratio, position) in diagram.gather_below(|_| required + EDGE_WATCH, rows_of) {
        rows.push_at_least(&mut terms, ratio, required, position);
    }
    for corner in bounds.corners_within(diagram, EDGE_WATCH) {
        let mut terms = Vec::from_iter(corner.slopes(diagram).map(|(site, slope)| term(site, slope)));
        rows.push_at_least(&mut terms, corner.cosine, 0.0, diagram.sites()[corner.sites[0]].z);
    }
    rows
}
