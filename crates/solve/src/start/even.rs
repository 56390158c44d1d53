//! Choosing among the even starts.

use cvtopt_geometry::Point;

use super::uniform::Sampler;
use super::{lattice, rows};
use crate::relocate::CRYSTALLINE;
use crate::run::Run;

/// After this many lattices, further starts take turns with random ones, which vary more.
const LATTICES_FIRST: usize = 8;

/// `count` evenly spread sites.
pub(super) fn even(run: &mut Run<'_, '_>, count: usize) -> Vec<Point> {
    let (domain, restart, random) = (&run.problem.domain, run.monitor.restart, &mut run.random);
    let lattice =
        if restart >= LATTICES_FIRST && domain.is_box() && count >= CRYSTALLINE && !run.problem.has_guarantees() {
            rows::notched_sites(domain.bounds(), count, random)
        } else if restart >= LATTICES_FIRST && restart % 2 == 0 {
            None
        } else if domain.is_box() && restart < LATTICES_FIRST {
            let fill = if restart % 2 == 0 { rows::framed_sites } else { rows::sites };
            Some(fill(domain.bounds(), count, restart / 2, random))
        } else {
            lattice::sites(domain, count, random)
        };
    lattice.unwrap_or_else(|| Sampler::new(domain).random(count, random))
}
