//! Choosing the discs round the hubs, by a random search for the least disturbance.

use cvtopt_geometry::Point;

use super::hubs::{Hubs, NearCell};
use crate::numerics::random::Random;

/// The random changes that are tried.
const SEARCH_STEPS: usize = 1500;

/// A disc's first radius is this share of its longest span, so that the rims just cross.
const FIRST_RADIUS: f64 = 0.51;

/// No disc is smaller than this many widths.
const LEAST_RADIUS: f64 = 0.5;

/// A step moves radius from one disc of a span to the other, and changes the first alone by about this share as much.
const LONE_CHANGE: f64 = 0.1;

/// The chance that a step leaves a spanning site on its side.
const SAME_SIDE: f64 = 0.8;

/// The search aims for rims that overlap by this many widths.
const OVERLAP: f64 = 0.05;

/// A fan's cells reach this many widths past its rim.
const BEYOND_RIM: f64 = 0.4;

/// The cost of a width of misfit, beside the logarithm of the energy.
const MISFIT_WEIGHT: f64 = 3.0;

#[derive(Clone)]
pub(super) struct Discs<'a> {
    hubs: &'a Hubs,
    /// By hub.
    pub(super) radii: Vec<f64>,
    /// By span, which of the two points on both rims its site takes: 1 or −1.
    sides: Vec<f64>,
}

/// Where a span's two rims meet, or come nearest.
struct Meeting {
    point: Point,
    /// By how many widths they fail to overlap as much as is aimed for.
    miss: f64,
}

impl<'a> Discs<'a> {
    pub(super) fn choose(hubs: &'a Hubs, random: &mut Random) -> Self {
        let mut best = Self::first(hubs, random);
        let mut least_cost = best.cost();
        for _ in 0..SEARCH_STEPS {
            let discs = best.changed(random);
            let cost = discs.cost();
            if cost < least_cost {
                best = discs;
                least_cost = cost;
            }
        }
        best
    }

    fn first(hubs: &'a Hubs, random: &mut Random) -> Self {
        let mut radii = vec![0.0f64; hubs.hubs.len()];
        for &[from, to] in &hubs.ends {
            let gap = (hubs.hubs[from].centre - hubs.hubs[to].centre).length();
            for hub in [from, to] {
                radii[hub] = radii[hub].max(FIRST_RADIUS * gap);
            }
        }
        let sides = hubs.ends.iter().map(|_| if random.chance(0.5) { -1.0 } else { 1.0 }).collect();
        Self { hubs, radii, sides }
    }

    /// These discs, with a random change at one span.
    fn changed(&self, random: &mut Random) -> Self {
        let mut discs = self.clone();
        let span = random.index(self.hubs.ends.len());
        let [from, to] = self.hubs.ends[span];
        let direction = random.offset();
        // The cube makes most changes small.
        let change = direction * (random.fraction().powi(3) * (self.radii[from] + self.radii[to]));
        let least = LEAST_RADIUS * self.hubs.width;
        discs.radii[from] = (self.radii[from] + change.x + LONE_CHANGE * change.y).max(least);
        // Half the time, one disc shrinks as the other grows, which keeps their rims in touch.
        let shrinkage = if random.chance(0.5) { 0.0 } else { change.x };
        discs.radii[to] = (self.radii[to] - shrinkage).max(least);
        if random.fraction() > SAME_SIDE {
            discs.sides[span] = -self.sides[span];
        }
        discs
    }

    /// About the energy that the fans add, and far more for each thing that does not fit.
    fn cost(&self) -> f64 {
        let fan_energy =
            |hub: usize| (self.reached_cells(hub).len() + 1) as f64 * (self.radii[hub] / self.hubs.width).powi(2);
        let span_misfit = |span: usize| {
            let Meeting { point, miss } = self.meeting(span);
            miss + self.intrusion(point, &self.hubs.ends[span])
        };
        let energy: f64 = (0..self.radii.len()).map(fan_energy).sum();
        let misfit: f64 = (0..self.sides.len()).map(span_misfit).sum();
        libm::log(energy) + MISFIT_WEIGHT * misfit
    }

    fn centre(&self, hub: usize) -> Point {
        self.hubs.hubs[hub].centre
    }

    fn reach(&self, hub: usize) -> f64 {
        self.radii[hub] + BEYOND_RIM * self.hubs.width
    }

    /// The cells whose sites are in a hub's disc, or just past its rim.
    pub(super) fn reached_cells(&self, hub: usize) -> &[NearCell] {
        let cells = &self.hubs.hubs[hub].cells;
        &cells[..cells.partition_point(|near| near.distance < self.reach(hub))]
    }

    /// Whether a site is at least as deep in this hub's disc as in any other, for their sizes.
    pub(super) fn is_deepest_in(&self, hub: usize, site: Point) -> bool {
        let share_of_reach = |hub: usize| (site - self.centre(hub)).length() / self.reach(hub);
        (0..self.radii.len()).all(|other| share_of_reach(hub) <= share_of_reach(other))
    }

    /// The point on both of a span's rims, if they meet.
    pub(super) fn spanning_site(&self, span: usize) -> Option<Point> {
        let Meeting { point, miss } = self.meeting(span);
        if miss <= OVERLAP { Some(point) } else { None }
    }

    fn meeting(&self, span: usize) -> Meeting {
        let ends = self.hubs.ends[span];
        let [from, to] = ends.map(|hub| self.centre(hub));
        let [a, b] = ends.map(|hub| self.radii[hub]);
        let gap = (to - from).length().max(f64::MIN_POSITIVE);
        let along = ((gap * gap + a * a - b * b) / (2.0 * gap)).clamp(-a, a);
        let across = self.sides[span] * (a * a - along * along).sqrt();
        // Rims miss if the discs are apart, or if one is within the other.
        let between_rims = (gap - a - b).max((a - b).abs() - gap);
        Meeting {
            point: from + ((to - from) * along + (to - from).perp() * across) / gap,
            miss: (between_rims / self.hubs.width + OVERLAP).max(0.0),
        }
    }

    /// How far, in widths, a site is from being a width outside the discs of the hubs other than `own`.
    pub(super) fn intrusion(&self, site: Point, own: &[usize]) -> f64 {
        let depth = |hub: usize| (self.radii[hub] - (site - self.centre(hub)).length()) / self.hubs.width;
        let others = (0..self.radii.len()).filter(|hub| !own.contains(hub));
        others.map(|hub| (depth(hub) + 1.0).max(0.0)).sum()
    }
}
