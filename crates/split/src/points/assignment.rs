//! Assigning points to sites at the least cost, so that each site's group has a given weight.
//!
//! Every point is in a group where it costs least, which makes the whole assignment the cheapest for the weights that
//! the groups have. A point that costs the same in two groups may be divided between them.

use cvtopt_geometry::shared::place_on_curve;
use cvtopt_geometry::{Diagram, Domain, Moments, Point, Rect};

use super::groups::{Groups, Portion};
use super::margins::centred_prices;
use super::paths::Network;
use crate::clock::Clock;
use crate::error::Result;
use crate::measure::WeightedPoint;
use crate::numbers::{least_by, round_keeping_sum};

/// Weights are counted in whole units, so that sums are exact. The lightest point has this many, unless the total
/// would then be more than a double holds exactly.
const LIGHTEST_UNITS: f64 = 1_048_576.0;
const MOST_UNITS: f64 = 1e15;

/// A group may miss its target by this share of the mean point. Equal points are still shared exactly, and unequal ones
/// are spared many long paths that would each carry next to nothing.
const SLACK: f64 = 0.4;

/// Each round but the last finds new neighbours. Few take more than three.
const MAX_ROUNDS: usize = 100;

pub(super) struct Assignment {
    groups: Groups,
    /// In units, by group.
    targets: Vec<i64>,
    /// In units.
    total: i64,
    /// On a frame around the points and the sites, with the prices as weights.
    diagram: Diagram,
}

impl Assignment {
    /// All points begin in the first group.
    pub(super) fn new(points: &[WeightedPoint], frame: &Domain, sites: Vec<Point>) -> Result<Self> {
        let points = along_curve(points, frame.bounds());
        let lightest = points.iter().map(|point| point.weight).fold(f64::INFINITY, f64::min);
        let unit =
            f64::max(lightest / LIGHTEST_UNITS, points.iter().map(|point| point.weight).sum::<f64>() / MOST_UNITS);
        let whole = |point: &WeightedPoint| Portion { group: 0, units: ((point.weight / unit).round() as i64).max(1) };
        let portions = Vec::from_iter(points.iter().map(|point| vec![whole(point)]));
        let total = portions.iter().flatten().map(|portion| portion.units).sum();
        let diagram = Diagram::new(frame, &sites)?;
        let places = points.iter().map(|point| point.place).collect();
        let groups = Groups { places, portions, prices: vec![0.0; sites.len()], sites };
        Ok(Self { groups, targets: Vec::new(), total, diagram })
    }

    pub(super) fn diagram(&self) -> &Diagram {
        &self.diagram
    }

    pub(super) fn sites(&self) -> &[Point] {
        &self.groups.sites
    }

    /// Only the proportions matter. Every group gets at least one unit, so that paths can lead through it.
    pub(super) fn set_targets(&mut self, loads: &[f64]) {
        let scale = self.total as f64 / loads.iter().sum::<f64>();
        let mut targets = Vec::from_iter(loads.iter().map(|load| load * scale));
        round_keeping_sum(&mut targets, 1.0);
        self.targets = targets.into_iter().map(|target| (target as i64).max(1)).collect();
        let excess = self.targets.iter().sum::<i64>() - self.total;
        if let Some(largest) = self.targets.iter_mut().max() {
            *largest -= excess;
        }
    }

    /// Of each group's points, about its site. They add up to a mass of 1.
    pub(super) fn moments(&self) -> Vec<Moments> {
        let mut moments = vec![Moments::default(); self.targets.len()];
        for (&place, portions) in self.groups.places.iter().zip(&self.groups.portions) {
            for portion in portions {
                let offset = place - self.groups.sites[portion.group];
                let mass = portion.units as f64 / self.total as f64;
                let sum = &mut moments[portion.group];
                sum.mass += mass;
                sum.moment += offset * mass;
                sum.energy += offset.length_squared() * mass;
            }
        }
        moments
    }

    /// The prices change so that the point at each new site costs what it did, and most points keep their groups.
    pub(super) fn move_sites(&mut self, sites: Vec<Point>) {
        for (price, (&new, &old)) in self.groups.prices.iter_mut().zip(sites.iter().zip(&self.groups.sites)) {
            *price -= (new - old).length_squared();
        }
        self.groups.sites = sites;
    }

    /// Meets the targets, to within the slack.
    ///
    /// Points pass only between neighbours. New prices can make new neighbours, so that a point is no longer where it
    /// costs least. It is then moved there, and another round makes up for it.
    pub(super) fn solve(&mut self, clock: &mut Clock<'_>) -> Result<()> {
        let slack = (SLACK * self.total as f64 / self.groups.places.len() as f64) as i64;
        let mut neighbours = vec![Vec::new(); self.targets.len()];
        // A cell with a price can be empty, but the plain cells always link all the groups.
        add_neighbours(&mut neighbours, &Diagram::new(self.diagram.domain(), &self.groups.sites)?);
        for round in 0..MAX_ROUNDS {
            clock.monitor.evaluations += 1;
            self.diagram.move_weighted_sites(&self.groups.sites, &self.groups.prices)?;
            let moves = self.move_to_cheapest();
            if (round > 0 && moves.is_empty()) || !clock.may_finish() {
                break;
            }
            add_neighbours(&mut neighbours, &self.diagram);
            if round > 0 {
                moves.into_iter().for_each(|pair| link(&mut neighbours, pair));
            }
            Network::new(&mut self.groups, &neighbours).meet(&self.targets, slack, clock);
        }
        Ok(())
    }

    /// Returns the pairs of groups between which points moved.
    fn move_to_cheapest(&mut self) -> Vec<[usize; 2]> {
        let groups = &mut self.groups;
        let mut moves = Vec::new();
        let mut hint = None;
        for point in 0..groups.places.len() {
            let Some(cell) = self.diagram.locate(groups.places[point], hint) else { continue };
            hint = Some(cell.id());
            let cheapest = cell.site_index();
            while let Some(&portion) =
                groups.portions[point].iter().find(|it| groups.is_saving(point, [it.group, cheapest]))
            {
                groups.transfer(point, [portion.group, cheapest], portion.units);
                moves.push([portion.group, cheapest]);
            }
        }
        moves
    }

    /// Gives each divided point to one group, and returns prices with which no point lies on a border.
    pub(super) fn clear_prices(&mut self, clock: &mut Clock<'_>) -> Vec<f64> {
        let mut excesses = vec![0; self.targets.len()];
        for portions in self.groups.portions.iter_mut().filter(|portions| portions.len() > 1) {
            for portion in portions.iter() {
                excesses[portion.group] -= portion.units;
            }
            let neediest = least_by(portions.iter(), |portion| excesses[portion.group] as f64).map_or(0, |it| it.group);
            let units = portions.iter().map(|portion| portion.units).sum();
            excesses[neediest] += units;
            *portions = vec![Portion { group: neediest, units }];
        }
        let mut neighbours = vec![Vec::new(); self.targets.len()];
        add_neighbours(&mut neighbours, &self.diagram);
        for group in 0..neighbours.len() {
            // Where four cells almost meet, a small change makes new neighbours.
            let direct = self.diagram.cell_of_site(group).into_iter().flat_map(|cell| cell.edges());
            for beyond in direct.filter_map(|edge| edge.neighbour()).flat_map(|cell| cell.edges()) {
                beyond.neighbour().into_iter().for_each(|cell| link(&mut neighbours, [group, cell.site_index()]));
            }
        }
        centred_prices(&self.groups, &neighbours, clock)
    }
}

/// In the order of a space-filling curve, each point is near to the last, and its cell is quick to find.
fn along_curve(points: &[WeightedPoint], bounds: Rect) -> Vec<WeightedPoint> {
    let steps_per_length = f64::from(u32::MAX) / bounds.size().length();
    let mut points = points.to_vec();
    points.sort_by_cached_key(|point| {
        let steps = (point.place - bounds.min) * steps_per_length;
        place_on_curve(steps.x as u32, steps.y as u32)
    });
    points
}

fn add_neighbours(neighbours: &mut [Vec<usize>], diagram: &Diagram) {
    for cell in diagram.cells_as_stored() {
        for other in cell.edges().filter_map(|edge| edge.neighbour()) {
            link(neighbours, [cell.site_index(), other.site_index()]);
        }
    }
}

fn link(neighbours: &mut [Vec<usize>], [first, second]: [usize; 2]) {
    if first != second && !neighbours[first].contains(&second) {
        neighbours[first].push(second);
        neighbours[second].push(first);
    }
}
