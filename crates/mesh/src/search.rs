//! A run, as stages: a pilot shows how wide the cells are, sites are pinned, the others descend, and flaws are mended.

use std::ops::ControlFlow;

use cvtopt_geometry::shared::PointIndex;
use cvtopt_geometry::{Diagram, Mesh, Point};
use cvtopt_solve::internal::{Monitor, Observer, attempt_once};
use cvtopt_solve::{Options, Phase, Problem, SolveError, Start, Stop, Tolerance};

use crate::adjust::Adjuster;
use crate::layout::{Layout, Role};
use crate::outline::{Outline, without_specks};
use crate::plan::Plan;
use crate::solution::Solution;
use crate::widths::Widths;

/// The pilot only has to even out the cells.
const PILOT_TOLERANCE: Tolerance = Tolerance::Scaled(1e-2);

/// What is kept from stage to stage.
struct Search<'a, 'o> {
    problem: &'a Problem,
    options: &'a Options,
    monitor: Monitor<'o>,
    /// Every site, the fixed ones first, and why each is where it is.
    sites: Vec<Point>,
    roles: Vec<Role>,
}

pub(crate) fn search(
    problem: &Problem,
    plan: &Plan,
    options: &Options,
    observer: Observer<'_>,
) -> Result<Solution, SolveError> {
    let began = web_time::Instant::now();
    let (mut plain, mut rough) = (problem.clone(), options.clone());
    (plain.min_edge, rough.tolerance) = (None, PILOT_TOLERANCE);
    let pilot = cvtopt_solve::solve_observed(&plain, &rough, &mut *observer)?;

    let time_left = options.time_limit.map(|limit| limit.saturating_sub(began.elapsed()));
    let mut monitor = Monitor::new(options.max_iterations, time_left, observer);
    monitor.evaluations = pilot.summary.evaluations;
    monitor.keeps_going();
    let roles = (0..problem.cells).map(|site| if site < problem.fixed.len() { Role::Fixed } else { Role::Free });
    let mut search =
        Search { problem, options, monitor, sites: pilot.diagram().sites().collect(), roles: roles.collect() };

    let widths = Widths::new(pilot.diagram());
    let domain = match plan.convex {
        true => without_specks(&problem.domain, &widths, &PointIndex::numbered(pilot.diagram().sites())),
        false => problem.domain.clone(),
    };
    let layout = Layout::new(plan, &problem.fixed, &Outline::new(domain, &widths), &widths);
    search.pin(&layout)?;
    search.evict(&layout);
    let mut stop = search.descend()?;
    search.evict(&layout);
    if plan.convex {
        search.bring_ashore()?;
    }
    search.adjust(&layout, plan)?;
    let mut solution = search.measure(plan)?;
    // Mending judges convex cells, so it may have left a short side on an outline that is kept exactly.
    if !plan.convex && !solution.summary.unmet.is_empty() {
        stop = search.descend()?;
        solution = search.measure(plan)?;
    }

    let summary = &mut solution.summary;
    summary.stop = match stop {
        _ if summary.stop == Stop::GuaranteeUnmet => search.monitor.limit().unwrap_or(Stop::GuaranteeUnmet),
        // The descent has little time for the guarantee, which is the mending's to finish.
        Stop::GuaranteeUnmet | Stop::Stalled if problem.min_edge.is_some() => Stop::Converged,
        stop => stop,
    };
    (summary.iterations, summary.evaluations) = (search.monitor.iterations, search.monitor.evaluations);
    summary.elapsed = began.elapsed();
    solution.voronoi.summary = summary.clone();
    Ok(solution)
}

impl Search<'_, '_> {
    /// Each pin takes the place of the nearest free site, which keeps the count and the grading.
    fn pin(&mut self, layout: &Layout) -> Result<(), SolveError> {
        let mut free = PointIndex::from_iter(self.sites.iter().copied().zip(0..).skip(self.problem.fixed.len()));
        let is_corner = |role: Role| matches!(role, Role::Corner(_));
        // With so few cells, the corners are left to the mending.
        let has_room = layout.pins.len() <= self.sites.len() - self.problem.fixed.len();
        for pin in layout.pins.iter().filter(|pin| has_room || !is_corner(pin.role)) {
            let reason = "there are too few cells to follow the lines at their widths";
            let site = free.take_nearest(pin.point).ok_or(SolveError::Incompatible { reason })?;
            (self.sites[site], self.roles[site]) = (pin.point, pin.role);
        }
        Ok(())
    }

    /// A free site between two pairs would be trapped there, and would take their faces off the line.
    fn evict(&mut self, layout: &Layout) {
        for (site, _) in self.sites.iter_mut().zip(&self.roles).filter(|site| *site.1 == Role::Free) {
            if let Some(place) = layout.evict(*site, &self.problem.domain) {
                *site = place;
            }
        }
    }

    /// Optimises the free sites, from where they are.
    fn descend(&mut self) -> Result<Stop, SolveError> {
        let (free, pinned): (Vec<_>, Vec<_>) = (0..self.sites.len()).partition(|&site| self.roles[site] == Role::Free);
        let places = |sites: &[usize]| Vec::from_iter(sites.iter().map(|&site| self.sites[site]));
        let (mut problem, mut options) = (self.problem.clone(), self.options.clone());
        (problem.fixed, options.start) = (places(&pinned), Start::Sites(places(&free)));
        let solution = attempt_once(&problem, &options, &mut self.monitor)?;
        free.into_iter()
            .zip(solution.diagram().sites().skip(pinned.len()))
            .for_each(|(site, at)| self.sites[site] = at);
        Ok(solution.summary.stop)
    }

    /// The centroid of a cell that is bent or in pieces may be outside the domain. Its site then goes inside it.
    fn bring_ashore(&mut self) -> Result<(), SolveError> {
        let domain = &self.problem.domain;
        let is_adrift = |site: usize| self.roles[site] == Role::Free && !domain.contains(self.sites[site]);
        let mut adrift = Vec::from_iter((0..self.sites.len()).map(is_adrift));
        if adrift.contains(&true) {
            for cell in Mesh::new(&Diagram::new(domain, &self.sites)?).cells() {
                if std::mem::take(&mut adrift[cell.site_index()]) {
                    self.sites[cell.site_index()] = cell.centre();
                }
            }
        }
        Ok(())
    }

    fn adjust(&mut self, layout: &Layout, plan: &Plan) -> Result<(), SolveError> {
        let Self { problem, options, monitor, sites, roles } = self;
        let (domain, min_edge) = (&problem.domain, problem.min_edge.unwrap_or(0.0));
        monitor.phase = Phase::LocalSearch;
        let adjuster = Adjuster { domain, layout, roles, min_edge, is_convex: plan.convex, seed: options.seed };
        Ok(adjuster.run(sites, |flawed| {
            monitor.record_step(flawed as f64, flawed as f64);
            if monitor.limit().is_none() { ControlFlow::Continue(()) } else { ControlFlow::Break(()) }
        })?)
    }

    fn measure(&self, plan: &Plan) -> Result<Solution, SolveError> {
        Solution::measure(self.problem, plan, &self.sites[self.problem.fixed.len()..], self.options.tolerance)
    }
}
