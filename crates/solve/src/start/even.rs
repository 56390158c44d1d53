//! Choosing among the even starts.

use cvtopt_geometry::Point;

use super::uniform::Sampler;
use super::{lattice, notched, rows};
use crate::relocate::CRYSTALLINE;
use crate::run::Run;

/// After this many lattices, further starts take turns with random ones, which vary more.
const LATTICES_FIRST: usize = 8;

/// `count` evenly spread sites.
pub(super) fn even(run: &mut Run<'_, '_>, count: usize) -> Vec<Point> {
    regular(run, count).unwrap_or_else(|| Sampler::new(&run.problem.domain).random(count, &mut run.random))
}

/// The lattice whose turn it is; `None` if it is the turn of random sites, or no lattice fits.
fn regular(run: &mut Run<'_, '_>, count: usize) -> Option<Vec<Point>> {
    let domain = &run.problem.domain;
    let restart = run.monitor.restart;
    let random = &mut run.random;
    let is_early = restart < LATTICES_FIRST;
    if is_early && domain.is_box() {
        let fill = if restart.is_multiple_of(2) { rows::framed_sites } else { rows::sites };
        Some(fill(domain.bounds(), count, restart / 2, random))
    } else if domain.is_box() && count >= CRYSTALLINE && !run.problem.has_guarantees() {
        notched::sites(domain.bounds(), count, random)
    } else if is_early || !restart.is_multiple_of(2) {
        lattice::sites(domain, count, random)
    } else {
        None
    }
}
