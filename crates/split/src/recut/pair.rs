//! Merging two cells, and cutting them again so that the first has a given load.

use std::f64::consts::{FRAC_PI_2, PI, TAU};

use cvtopt_geometry::shared::{along, dissolve};
use cvtopt_geometry::{Point, Vector};
use cvtopt_solve::internal::Random;
use geo_types::Polygon;

use super::cost::{Cost, holds_centre};
use super::line::{Halves, Line, Reach};
use crate::error::Result;
use crate::goal::Goal;
use crate::measure::Measure;
use crate::numbers::{greatest, least_by};
use crate::polygon::{inner_point, segments, vertices};

/// The directions tried around the circle. The best is then refined this many times, each by half the last angle.
const DIRECTIONS: usize = 12;
const REFINEMENTS: usize = 3;

/// So many are tried where a fixed centre is still outside its cell.
const DIRECTIONS_FOR_CENTRE: usize = 72;

/// The directions are turned at random by up to this angle, so that no line passes exactly through a vertex or a point.
const JITTER: f64 = 1e-3;

/// The first step of a sliding line is at least this share of the land's extent.
const LEAST_STEP: f64 = 1e-6;

/// A load that has not been met after this many cuts lies within a jump, where a whole peninsula changes sides.
const MOST_CUTS: usize = 24;

/// A cut is sought to this share of the error that it may have.
const AIM: f64 = 0.01;

/// Two cells, merged.
pub(super) struct Pair<'a> {
    pub(super) goals: [&'a Goal; 2],
    pub(super) land: Vec<Polygon>,
    pub(super) measure: Measure<'a>,
    /// The load that the first cell should get, of the `total`.
    pub(super) wanted: f64,
    pub(super) total: f64,
    /// By how much it may miss.
    pub(super) precision: f64,
    /// The present border, or any line that could be one.
    pub(super) border: Line,
    /// The second cell must keep one of these vertices, if there are any, so that it can pass a surplus on.
    pub(super) onward: Vec<Point>,
}

/// A way to cut a pair.
pub(super) struct Cut {
    pub(super) halves: Halves,
    /// Of the first side.
    pub(super) load: f64,
    pub(super) cost: Cost,
    line: Line,
}

/// One line of a family, and what it leaves the first cell over the load wanted.
#[derive(Clone, Copy)]
struct Probe {
    parameter: f64,
    excess: f64,
}

impl Pair<'_> {
    /// The best cut that is found near the border, or else near up to `more_places` others.
    pub(super) fn best_cut(&self, reach: Reach, more_places: usize, random: &mut Random) -> Result<Option<Cut>> {
        let Some(largest) = self.land.first().filter(|_| reach == Reach::Whole || self.land.len() == 1) else {
            return Ok(None);
        };
        let mut search = Search { pair: self, reach, best: None };
        let normal = turned(self.border.normal, JITTER * random.fraction());
        search.slide_around(Line { normal, ..self.border }, DIRECTIONS)?;
        let shore = Vec::from_iter(segments(largest).map(|edge| along(edge, 0.5)));
        for place in 0..more_places {
            let through = if place == 0 { inner_point(largest) } else { shore[random.index(shore.len())] };
            if place == 0 || search.best.is_none() {
                search.slide_around(Line { through, normal: random.direction() }, DIRECTIONS)?;
            }
        }
        search.refine()?;
        search.take_in_centres(normal)?;
        Ok(search.best)
    }

    /// The cut that a line has made, if it is valid and costs less than any to beat.
    pub(super) fn checked(
        &self,
        line: Line,
        mut halves: Halves,
        load: f64,
        reach: Reach,
        to_beat: Option<Cost>,
    ) -> Option<Cut> {
        let cost = Cost::of_pair(self.goals, halves.sides.each_ref().map(Vec::as_slice));
        if to_beat.is_some_and(|to_beat| to_beat <= cost) || !halves.is_clear_of(&self.land) {
            return None;
        }
        let keeps = |&point: &Point| halves.sides[1].iter().flat_map(vertices).any(|vertex| vertex == point);
        if !self.onward.is_empty() && !self.onward.iter().any(keeps) {
            return None;
        }
        // A lake that touches the shore can leave a ring that touches itself.
        if self.land.iter().any(|polygon| !polygon.interiors().is_empty()) {
            halves.sides = halves.sides.map(|side| dissolve(&side).0);
        }
        if reach == Reach::Chord && halves.sides.iter().any(|side| side.len() != 1) {
            return None;
        }
        let longest = least_by(&halves.cuts, |&&[start, end]| -(end - start).length())?;
        let line = Line { through: along(*longest, 0.5), ..line };
        Some(Cut { halves, load, cost, line })
    }
}

struct Search<'a> {
    pair: &'a Pair<'a>,
    reach: Reach,
    best: Option<Cut>,
}

impl Search<'_> {
    fn slide_around(&mut self, line: Line, directions: usize) -> Result<()> {
        let angles = (0..directions).map(|step| TAU * step as f64 / directions as f64);
        angles.into_iter().try_for_each(|angle| self.slide(Line { normal: turned(line.normal, angle), ..line }))
    }

    fn refine(&mut self) -> Result<()> {
        let mut angle = TAU / DIRECTIONS as f64;
        for _ in 0..REFINEMENTS {
            let Some(line) = self.best.as_ref().map(|best| best.line) else { break };
            angle /= 2.0;
            self.slide(Line { normal: turned(line.normal, angle), ..line })?;
            self.slide(Line { normal: turned(line.normal, -angle), ..line })?;
        }
        Ok(())
    }

    /// Looks harder, if the best cut leaves a fixed centre on the wrong side.
    fn take_in_centres(&mut self, normal: Vector) -> Result<()> {
        let pair = self.pair;
        let is_on_wrong_side = |best: &Cut, side: usize| {
            pair.goals[side].centre.is_some() && holds_centre(pair.goals[side], &best.halves.sides[1 - side])
        };
        let Some(side) = (0..2).find(|&side| self.best.as_ref().is_some_and(|best| is_on_wrong_side(best, side)))
        else {
            return Ok(());
        };
        let through = pair.goals[side].centre.unwrap_or(pair.border.through);
        self.slide_around(Line { through, normal }, DIRECTIONS_FOR_CENTRE)?;
        match pair.goals.map(|goal| goal.centre) {
            [Some(first), Some(second)] => self.turn_between(first, second),
            _ => Ok(()),
        }
    }

    /// Tries the lines that pass midway between two centres. They find a cut however close the centres are.
    fn turn_between(&mut self, first: Point, second: Point) -> Result<()> {
        let normal = (second - first) / (second - first).length();
        let family = |angle: f64| Line { through: along([first, second], 0.5), normal: turned(normal, angle) };
        let mut last = None::<Probe>;
        for step in 0..=DIRECTIONS {
            let angle = (PI * step as f64 / DIRECTIONS as f64 - FRAC_PI_2) * (1.0 - JITTER);
            let Some(probe) = self.probe(family(angle), angle)? else { continue };
            if let Some(last) = last.replace(probe).filter(|last| last.excess * probe.excess < 0.0) {
                self.close_in(family, [last, probe])?;
            }
        }
        Ok(())
    }

    /// Moves a line along its normal, in growing steps, until the load has passed that wanted.
    fn slide(&mut self, line: Line) -> Result<()> {
        let pair = self.pair;
        let family = |shift: f64| Line { through: line.through + line.normal * shift, ..line };
        let heights = || pair.land.iter().flat_map(vertices).map(|vertex| line.height(vertex));
        let lowest = Probe { parameter: -greatest(heights().map(|height| -height)), excess: -pair.wanted };
        let highest = Probe { parameter: greatest(heights()), excess: pair.total - pair.wanted };
        let extent = highest.parameter - lowest.parameter;

        let Some(mut near) = self.probe(line, 0.0)? else { return self.close_in(family, [lowest, highest]) };
        let end = if near.excess > 0.0 { lowest } else { highest };
        let mut step = extent * (near.excess.abs() / pair.total).max(LEAST_STEP);
        while !self.is_met(near) {
            let shift = near.parameter + step.copysign(end.parameter);
            if shift.abs() >= end.parameter.abs() {
                return self.close_in(family, [near, end]);
            }
            let Some(far) = self.probe(family(shift), shift)? else { break };
            if near.excess * far.excess < 0.0 {
                return self.close_in(family, [near, far]);
            }
            near = far;
            step *= 2.0;
        }
        Ok(())
    }

    /// Finds the line between two that miss on either side, by the Illinois method.
    fn close_in(&mut self, family: impl Fn(f64) -> Line, [mut older, mut newer]: [Probe; 2]) -> Result<()> {
        for _ in 0..MOST_CUTS {
            if self.is_met(newer) {
                break;
            }
            let fraction = newer.excess / (newer.excess - older.excess);
            let parameter = newer.parameter + fraction * (older.parameter - newer.parameter);
            let Some(probe) = self.probe(family(parameter), parameter)? else { break };
            if probe.excess * newer.excess < 0.0 {
                older = newer;
            } else {
                older.excess /= 2.0;
            }
            newer = probe;
        }
        Ok(())
    }

    /// Points change sides whole, so a cut through them can be no closer than the precision.
    fn is_met(&self, probe: Probe) -> bool {
        let share = if matches!(self.pair.measure, Measure::Points(_)) { 1.0 } else { AIM };
        probe.excess.abs() <= share * self.pair.precision
    }

    /// Cuts along a line, and keeps the cut if it meets the load and is the best so far.
    fn probe(&mut self, line: Line, parameter: f64) -> Result<Option<Probe>> {
        let pair = self.pair;
        let Some(halves) = line.cut(&pair.land, self.reach) else { return Ok(None) };
        let load = pair.measure.load(&halves.sides[0])?;
        let probe = Probe { parameter, excess: load - pair.wanted };
        if self.is_met(probe) {
            let to_beat = self.best.as_ref().map(|best| best.cost);
            self.best = pair.checked(line, halves, load, self.reach, to_beat).or(self.best.take());
        }
        Ok(Some(probe))
    }
}

/// Anticlockwise.
fn turned(vector: Vector, angle: f64) -> Vector {
    let (sine, cosine) = libm::sincos(angle);
    vector * cosine + vector.perp() * sine
}
