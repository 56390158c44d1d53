//! A random search among the few sites round one flawed cell.

use cvtopt_geometry::{Cell, Diagram, Point};
use cvtopt_solve::internal::Random;

use super::flaws::{Flaws, Judge};
use crate::convex::{Faces, Seat, open_diagram};
use crate::layout::Role;
use crate::plane::{distance, turned, unit};

/// The cost of moving a site by one width from where the solver put it.
const TETHER: f64 = 0.15;

/// The longest step, in widths. Steps range down to a tenth of this.
const LONGEST_STEP: f64 = 0.35;

/// A site within this many widths of a reflex corner is put level with it in this share of its trials.
const CORNER_REACH: f64 = 1.5;
const LEVELLING: f64 = 0.15;

/// Flaws below this are not worth a search.
pub(super) const NEGLIGIBLE: f64 = 0.01;

/// How hard one round tries.
#[derive(Clone, Copy)]
pub(super) struct Effort {
    pub(super) trials: usize,
    /// The weight of broken rules against all other costs.
    pub(super) severity: f64,
    /// The rise in cost that a step may bring at first, so as to leave a local minimum.
    pub(super) slack: f64,
    /// Whether to go on when no rule is broken.
    pub(super) perfects: bool,
    /// Whether to move the sites beside a line of faces even where they follow it exactly.
    pub(super) moves_pairs: bool,
}

/// What a search needs to know of every site, in the caller's order.
pub(super) struct Sites<'a> {
    pub(super) points: &'a mut [Point],
    pub(super) origins: &'a [Point],
    pub(super) roles: &'a [Role],
}

/// A cell and three rings of neighbours. The first ring may move, which changes the second, and the third
/// holds that in place.
pub(super) struct Patch<'a> {
    judge: &'a Judge<'a>,
    effort: Effort,
    /// From the middle outwards.
    seats: Vec<Seat>,
    points: Vec<Point>,
    diagram: Diagram,
    movable: usize,
    /// For each cell up to the second ring.
    costs: Vec<f64>,
}

fn neighbours(diagram: &Diagram, site: usize) -> impl Iterator<Item = usize> {
    diagram
        .cell_of_site(site)
        .into_iter()
        .flat_map(Cell::edges)
        .filter_map(|edge| edge.neighbour())
        .map(Cell::site_index)
}

impl<'a> Patch<'a> {
    /// `whole` is the open diagram of all the seats.
    pub(super) fn new(
        judge: &'a Judge<'a>,
        effort: Effort,
        whole: &Diagram,
        middle: usize,
        sites: &[Point],
    ) -> Option<Self> {
        let (mut members, mut ends) = (vec![middle], [0, 1, 0, 0, 0]);
        for ring in 1..=3 {
            for place in ends[ring - 1]..ends[ring] {
                for other in neighbours(whole, members[place]) {
                    if !members.contains(&other) {
                        members.push(other);
                    }
                }
            }
            ends[ring + 1] = members.len();
        }
        let seats = Vec::from_iter(members.into_iter().map(|seat| judge.setting.seats[seat]));
        let points = Vec::from_iter(seats.iter().map(|seat| sites[seat.site]));
        let diagram = open_diagram(&seats, &points).ok()?;
        Some(Self { judge, effort, seats, points, diagram, movable: ends[2], costs: vec![f64::NAN; ends[3]] })
    }

    /// Moves sites until the middle cell has no flaw, or the trials run out. Keeps the best layout seen.
    pub(super) fn search(mut self, sites: &mut Sites<'_>, random: &mut Random) {
        let (mut rise, mut least, mut best) = (0.0, 0.0, self.points.clone());
        let mut is_done = self.is_mended();
        self.effort.moves_pairs |= self.flaws().wanting >= NEGLIGIBLE;
        for trial in 0..self.effort.trials {
            if is_done {
                break;
            }
            let seat = random.index(self.movable + 1).saturating_sub(1);
            let (Seat { site, width, .. }, old) = (self.seats[seat], self.points[seat]);
            let Some(new) = self.propose(seat, sites.roles[site], random) else { continue };
            let tether = |point: Point| TETHER * (point - sites.origins[site]).length_squared() / (width * width);
            let slack = self.effort.slack * (1.0 - trial as f64 / self.effort.trials as f64) * random.fraction();
            let pull = tether(new) - tether(old);
            let Some(change) = self.try_move(seat, new, slack - pull) else { continue };
            rise += change + pull;
            if rise < least {
                (least, is_done) = (rise, self.is_mended());
                best.clone_from(&self.points);
            }
        }
        self.seats.iter().zip(best).take(self.movable).for_each(|(seat, point)| sites.points[seat.site] = point);
    }

    /// Those of the middle cell.
    fn flaws(&self) -> Flaws {
        let faces = Faces::new(self.judge.setting, &self.seats, &self.diagram);
        self.judge.flaws(&faces, &self.seats, 0, &faces.tile(0))
    }

    fn is_mended(&self) -> bool {
        let flaws = self.flaws();
        flaws.broken == 0.0 && (flaws.wanting < NEGLIGIBLE || !self.effort.perfects)
    }

    /// A random place for a site, within the freedom that its role leaves it.
    fn propose(&self, seat: usize, role: Role, random: &mut Random) -> Option<Point> {
        let (old, Seat { home, width, depth, .. }) = (self.points[seat], self.seats[seat]);
        let step = random.direction() * (LONGEST_STEP * width * (0.1 + 0.9 * random.fraction() * random.fraction()));
        let onto_line = || {
            self.judge.layout.centre_lines.within(old + step, width).min_by(|a, b| a.distance.total_cmp(&b.distance))
        };
        let new = match role {
            Role::Fixed => return None,
            Role::Face if !self.effort.moves_pairs => return None,
            _ if let Some(level) = self.level_with_corner(seat, role)
                && random.fraction() < LEVELLING =>
            {
                level
            }
            Role::Corner(corner) => corner + turned(unit(old - corner), step.x / width) * distance(corner, old),
            // Any site may serve a line of centres, and one that does may leave it if it must.
            Role::Centre if random.fraction() < 0.8 => onto_line()?.point,
            _ if random.fraction() < 0.1 => onto_line().map_or(old + step, |nearest| nearest.point),
            _ => old + step,
        };
        let domain = &self.judge.setting.outline.domain;
        (distance(home, new) < depth || domain.contains(new)).then_some(new)
    }

    /// Where a site is exactly as far from a reflex corner nearby as the nearest other site, so that their face ends
    /// there. No random step would find that place.
    fn level_with_corner(&self, seat: usize, role: Role) -> Option<Point> {
        if !self.judge.is_convex {
            return None;
        }
        let outline = &self.judge.setting.outline;
        let site = self.points[seat];
        let (corner, number) = outline.corner_points.nearest(site)?;
        let is_near = distance(site, corner) < CORNER_REACH * self.seats[seat].width;
        let serves_another = matches!(role, Role::Corner(own) if own != corner);
        if !is_near || serves_another || !outline.corners[number].is_reflex() {
            return None;
        }
        let others = self.points.iter().filter(|&&other| other != site);
        let radius = others.map(|&other| distance(other, corner)).reduce(f64::min)?;
        Some(corner + unit(site - corner) * radius)
    }

    /// Moves a site if the cost then rises by less than `allowed`, and returns the rise.
    fn try_move(&mut self, seat: usize, to: Point, allowed: f64) -> Option<f64> {
        let scored = self.costs.len();
        let mut changed = Vec::from_iter(neighbours(&self.diagram, seat).chain([seat]).filter(|&k| k < scored));
        if self.costs.iter().any(|cost| cost.is_nan()) {
            self.costs = self.costs_of(0..scored);
        }
        let from = std::mem::replace(&mut self.points[seat], to);
        if self.diagram.move_sites(&self.points).is_ok() {
            changed.extend(neighbours(&self.diagram, seat).filter(|&k| k < scored));
            changed.sort_unstable();
            changed.dedup();
            let costs = self.costs_of(changed.iter().copied());
            let rise: f64 = changed.iter().zip(&costs).map(|(&k, cost)| cost - self.costs[k]).sum();
            if rise < allowed {
                changed.into_iter().zip(costs).for_each(|(k, cost)| self.costs[k] = cost);
                return Some(rise);
            }
        }
        self.points[seat] = from;
        self.diagram.move_sites(&self.points).expect("the sites made a diagram before");
        None
    }

    fn costs_of(&self, seats: impl Iterator<Item = usize>) -> Vec<f64> {
        let faces = Faces::new(self.judge.setting, &self.seats, &self.diagram);
        let flaws = seats.map(|seat| self.judge.flaws(&faces, &self.seats, seat, &faces.tile(seat)));
        flaws.map(|flaws| self.effort.severity * flaws.broken + flaws.wanting).collect()
    }
}
