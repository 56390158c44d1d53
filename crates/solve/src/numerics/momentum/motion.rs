//! Which sites are awake, and where one step takes them.

use cvtopt_geometry::shared::{CellSet, MOST_GROUPS, windows};
use cvtopt_geometry::{CellId, Point, Vector};
use rayon::prelude::*;

use super::space::{GROUP, Pull, Space};

/// A step adds this many offsets to a velocity, and leads the site on by this many more; both times (1 + inertia).
/// A gain of 1.8 diverges. The lead damps the shortest waves.
const GAIN: f64 = 1.4;
const LEAD: f64 = 0.2;

/// A move is cut to this many widths; or to the offset if that is longer, as for a site far out at sea from its cell.
/// The velocity is then cut alike, and by this factor more.
const LONGEST_MOVE: f64 = 0.25;
const BRAKE: f64 = 0.5;

/// A site stays awake if its offset, or its velocity, is over this many times a settled offset. The first is below 1,
/// so that a small disturbance does not wake it again.
const WAKING_OFFSET: f64 = 0.95;
const WAKING_SPEED: f64 = 10.0;

/// However much slack a site has, it sleeps as if that were at most this many widths.
const LOOSEST: f64 = 2e-3;

/// Cells in one parallel task of a pass that only reads a few numbers.
const LIGHT_GROUP: usize = 8 * GROUP;

pub(super) struct Motion {
    /// By cell.
    pub(super) pulls: Vec<Pull>,
    /// By cell; zero for a site that sleeps.
    velocities: Vec<Vector>,
    pub(super) awake: CellSet,
    /// The cells whose pulls may have changed since the last review.
    pub(super) watched: Vec<CellId>,
    /// Where the sites that are awake go next.
    pub(super) targets: Vec<Point>,
}

/// The greater of `worst` and the square of a pull over its slack. Most pulls take no division.
#[inline]
fn worse(worst: f64, pull: &Pull) -> f64 {
    let square = pull.offset.length_squared();
    if square > worst * pull.slack { square / pull.slack } else { worst }
}

impl Motion {
    /// Every site at rest, and watched.
    pub(super) fn new(count: usize) -> Self {
        let mut motion = Self {
            pulls: vec![Pull::default(); count],
            velocities: vec![Vector::ZERO; count],
            awake: CellSet::default(),
            watched: Vec::new(),
            targets: Vec::new(),
        };
        motion.watch_all();
        motion
    }

    pub(super) fn watch_all(&mut self) {
        self.watched.clear();
        self.watched.extend((0..self.pulls.len()).map(CellId::from_index));
    }

    /// The residual of the watched cells.
    pub(super) fn residual(&self) -> f64 {
        let of_group = |cells: &[CellId]| cells.iter().map(|cell| &self.pulls[cell.index()]).fold(0.0, worse);
        self.watched.par_chunks(LIGHT_GROUP).map(of_group).reduce(|| 0.0, f64::max).sqrt()
    }

    /// Leaves awake the sites that have not settled, and their neighbours.
    pub(super) fn review(&mut self, space: &impl Space) {
        let is_unsettled = |cell: &CellId| {
            let Pull { offset, area, slack } = self.pulls[cell.index()];
            let slack = slack.min(LOOSEST * LOOSEST * area);
            offset.length_squared() > WAKING_OFFSET * WAKING_OFFSET * slack
                || self.velocities[cell.index()].length_squared() > WAKING_SPEED * WAKING_SPEED * slack
        };
        let unsettled: Vec<_> =
            self.watched.par_iter().with_min_len(LIGHT_GROUP).copied().filter(is_unsettled).collect();
        self.awake.reset(space.count());
        self.awake.extend(unsettled);
        let is_free = |cell| space.is_free(cell);
        self.awake.grow(|cell, newcomers| space.neighbours(cell, |other| newcomers.offer(other)), is_free);

        let groups = (self.watched.par_chunks(LIGHT_GROUP), windows(&mut self.velocities, &self.watched, LIGHT_GROUP));
        groups.into_par_iter().for_each(|(cells, mut velocities)| {
            for &cell in cells.iter().filter(|&&cell| !self.awake.contains(cell)) {
                velocities[cell] = Vector::ZERO;
            }
        });
    }

    /// Sets the targets of one step, in which a velocity keeps the share `inertia` of itself. Returns the residual of
    /// the sites that move.
    pub(super) fn aim(&mut self, space: &impl Space, inertia: f64) -> f64 {
        let cells = self.awake.members();
        self.targets.resize(cells.len(), Point::default());
        let gain = GAIN * (1.0 + inertia);
        let lead = LEAD * (1.0 + inertia);
        let groups =
            (cells.par_chunks(GROUP), windows(&mut self.velocities, cells, GROUP), self.targets.par_chunks_mut(GROUP));
        let worst = groups.into_par_iter().with_max_len(MOST_GROUPS).map(|(cells, mut velocities, targets)| {
            let mut worst = 0.0;
            for (&cell, target) in cells.iter().zip(targets) {
                let pull = &self.pulls[cell.index()];
                let mut velocity = velocities[cell] * inertia + pull.offset * gain;
                let mut shift = velocity + pull.offset * lead;
                let longest_square = (LONGEST_MOVE * LONGEST_MOVE * pull.area).max(pull.offset.length_squared());
                if shift.length_squared() > longest_square {
                    let share = (longest_square / shift.length_squared()).sqrt();
                    shift = shift * share;
                    velocity = velocity * (BRAKE * share);
                }
                velocities[cell] = velocity;
                *target = space.displaced(cell, shift);
                worst = worse(worst, pull);
            }
            worst
        });
        worst.reduce(|| 0.0, f64::max).sqrt()
    }
}
