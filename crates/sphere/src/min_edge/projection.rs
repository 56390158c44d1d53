//! Meeting the bounds exactly, by damped least-norm Gauss-Newton steps in the sites' tangent planes.

use std::convert::Infallible;

use cvtopt_geometry::{CellId, Vector};
use cvtopt_solve::Phase;
use cvtopt_solve::internal::{ActiveSet, BINDING_MARGIN, Constrained, EDGE_WATCH, GaussNewton, Shortfalls, Verdict};

use super::bounds::Bounds;
use crate::diagram::{Cell, Diagram};
use crate::run::Run;
use crate::vector::{Frame, Vector3, stepped};

/// Steps are bounded only by their progress and by the run's budget.
const METHOD: GaussNewton = GaussNewton {
    max_steps: usize::MAX,
    good_fall: 0.9,
    max_idle_steps: 6,
    damping_factor: 4.0,
    least_multiple: 0.0,
    most_multiple: f64::INFINITY,
    least_retry_damping: 1.0,
};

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
    let first_misfit = misfit(diagram, bounds);
    let mut projection = Projection { run, diagram, bounds, base: Vec::new(), binding_rows: 0 };
    let Ok(()) = METHOD.project(&mut projection, first_misfit);
    let is_met = bounds.hold(diagram);
    tracing::debug!(first_misfit, with_acute_triangles = bounds.is_acute, is_met, "projected onto the bounds");
    is_met
}

struct Projection<'a, 'r> {
    run: &'a mut Run<'r>,
    diagram: &'a mut Diagram,
    bounds: Bounds,
    /// The sites at the last linearisation, and its size.
    base: Vec<Vector3>,
    binding_rows: usize,
}

impl Constrained for Projection<'_, '_> {
    type Error = Infallible;

    fn is_over(&self, _last: Option<Verdict>) -> bool {
        self.bounds.hold(self.diagram) || self.run.is_spent()
    }

    fn linearise(&mut self) -> Result<ActiveSet, Infallible> {
        self.base = self.diagram.sites().to_vec();
        let rows = linearise(self.diagram, self.bounds);
        self.binding_rows = rows.binding_rows();
        Ok(rows)
    }

    fn accuracy(&self, _worst: f64) -> f64 {
        ACCURACY
    }

    fn spend(&mut self, work: usize) -> bool {
        self.run.spend(self.binding_rows + work)
    }

    fn try_step(&mut self, shifts: &[Vector]) -> Result<Option<f64>, Infallible> {
        let base = &self.base;
        let is_made = self.diagram.try_move(|index| stepped(base[index], Frame::at(base[index]).lift(shifts[index])));
        self.run.monitor.evaluations += 1;
        Ok(is_made.then(|| misfit(self.diagram, self.bounds)))
    }

    fn keep_step(&mut self, misfit: f64, worst: f64) {
        self.run.monitor.record_step(misfit, worst);
    }

    fn undo_step(&mut self) -> Result<(), Infallible> {
        self.diagram.return_to(&self.base);
        Ok(())
    }
}

/// One side's ratio to its cell's mean side, linearised.
struct SideRow {
    terms: Vec<(CellId, Vector)>,
    ratio: f64,
    /// The height of its site, by which rows are put in order.
    position: f64,
}

/// A row for each side and corner that is past its bound, or near it.
fn linearise(diagram: &Diagram, bounds: Bounds) -> ActiveSet {
    let required = bounds.edge_ratio;
    let watched = required + EDGE_WATCH;
    let term =
        |site: usize, slope: Vector3| (CellId::from_index(site), Frame::at(diagram.sites()[site]).flatten(slope));
    let rows_of = |cell: &Cell, rows: &mut Vec<SideRow>| {
        let sides = Shortfalls::of(cell.lengths(), required);
        let ratios = cell.lengths().map(|length| sides.ratio_of(length)).enumerate();
        for (short, ratio) in ratios.filter(|&(_, ratio)| ratio < watched) {
            let mut terms = Vec::new();
            cell.pull_back_lengths(
                |side| sides.ratio_slope(ratio, side == short),
                |site, slope| terms.push(term(site as usize, slope)),
            );
            rows.push(SideRow { terms, ratio, position: cell.site.z });
        }
    };
    let mut rows = ActiveSet::new((0..diagram.cell_count()).map(|index| diagram.width(index)).collect());
    for mut row in diagram.gather_below(|_| watched, rows_of) {
        rows.push_at_least(&mut row.terms, row.ratio, required, row.position);
    }
    for corner in bounds.corners_within(diagram, EDGE_WATCH) {
        let mut terms = Vec::from_iter(corner.slopes(diagram).map(|(site, slope)| term(site, slope)));
        rows.push_at_least(&mut terms, corner.cosine, 0.0, diagram.sites()[corner.sites[0]].z);
    }
    rows
}
