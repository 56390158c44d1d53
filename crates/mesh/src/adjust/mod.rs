//! Small moves of the sites that mend what is left wrong with the mesh itself.
//!
//! The faces at an outline come and go as sites move, and so do those where lines meet. No gradient
//! describes that, so each flawed cell gets a random search, which judges the cells as they will be written.

mod flaws;
mod patch;

use std::ops::ControlFlow;

use cvtopt_geometry::{Diagram, Domain, Point, SiteError};
use cvtopt_solve::internal::Random;
use flaws::{Flaws, Judge};
use patch::{Effort, NEGLIGIBLE, Patch, Sites};

use crate::convex::{Faces, Tiling};
use crate::layout::{Layout, Role};

/// Each round looks at the whole mesh afresh. The first few also work on flaws that break no rule.
const MOST_ROUNDS: usize = 40;
const PERFECTING_ROUNDS: usize = 2;

/// The search is given up after this many trials, and some more for each cell: a few tens of seconds.
const BASE_TRIALS: u64 = 1_000_000;
const TRIALS_PER_CELL: u64 = 200;

/// A search aims this far above the least edge ratio, so that the next one seldom undoes it.
const MARGIN: f64 = 1.03;

pub(crate) struct Adjuster<'a> {
    pub(crate) domain: &'a Domain,
    pub(crate) layout: &'a Layout,
    pub(crate) roles: &'a [Role],
    pub(crate) min_edge: f64,
    pub(crate) is_convex: bool,
    pub(crate) seed: u64,
}

impl Adjuster<'_> {
    /// Leaves `points` at the best layout found. `report` hears how many cells break a rule, and may end the search.
    pub(crate) fn run(
        &self,
        points: &mut [Point],
        mut report: impl FnMut(usize) -> ControlFlow<()>,
    ) -> Result<(), SiteError> {
        let (origins, mut random) = (points.to_vec(), Random::new(self.seed));
        let (mut best, mut least) = (origins.clone(), f64::INFINITY);
        let mut budget = BASE_TRIALS + TRIALS_PER_CELL * points.len() as u64;
        for round in 0.. {
            let Tiling { setting, open, tiles } = Tiling::new(&Diagram::new(self.domain, points)?)?;
            let mut judge =
                Judge { setting: &setting, layout: self.layout, min_edge: self.min_edge, is_convex: self.is_convex };
            let faces = Faces::new(&setting, &setting.seats, &open);
            let judged = tiles.iter().enumerate().map(|(seat, tile)| judge.flaws(&faces, &setting.seats, seat, tile));
            let flaws = Vec::from_iter(judged);
            let total: f64 = flaws.iter().map(|flaws| flaws.broken).sum();
            if total <= least {
                least = total;
                best.copy_from_slice(points);
            }

            let effort = effort(round);
            let is_flawed = |flaws: Flaws| flaws.broken > 0.0 || effort.perfects && flaws.wanting > NEGLIGIBLE;
            let flawed = Vec::from_iter((0..flaws.len()).filter(|&seat| is_flawed(flaws[seat])));
            let broken = flaws.iter().filter(|flaws| flaws.broken > 0.0).count();
            tracing::debug!(round, broken, total, flawed = flawed.len(), setting.overshoot, "adjusted the sites");
            if flawed.is_empty() || round == MOST_ROUNDS || budget == 0 || report(broken).is_break() {
                break;
            }
            budget = budget.saturating_sub(flawed.len() as u64 * effort.trials as u64 / 4);
            judge.min_edge *= MARGIN;
            let mut sites = Sites { points, origins: &origins, roles: self.roles };
            for seat in flawed.into_iter().take_while(|_| report(broken).is_continue()) {
                if let Some(patch) = Patch::new(&judge, effort, &open, seat, sites.points) {
                    patch.search(&mut sites, &mut random);
                }
            }
        }
        points.copy_from_slice(&best);
        Ok(())
    }
}

/// The sites whose cells break a rule other than that on short faces.
pub(crate) fn misshapen_sites(Tiling { setting, open, tiles }: &Tiling) -> Vec<usize> {
    let judge = Judge { setting, layout: &Layout::empty(), min_edge: 0.0, is_convex: true };
    let faces = Faces::new(setting, &setting.seats, open);
    let is_broken = |&seat: &usize| judge.flaws(&faces, &setting.seats, seat, &tiles[seat]).broken > 0.0;
    (0..tiles.len()).filter(is_broken).map(|seat| setting.seats[seat].site).collect()
}

/// What earlier rounds left is harder, so later ones try for longer, and give up more to mend it.
fn effort(round: usize) -> Effort {
    let severity = 1.0 + round as f64 / 2.0;
    let perfects = round < PERFECTING_ROUNDS;
    Effort {
        trials: 100 + 40 * round,
        severity,
        slack: if perfects { 0.0 } else { 0.04 * severity * (round as f64).sqrt() },
        perfects,
        moves_pairs: round >= 2 * PERFECTING_ROUNDS,
    }
}
