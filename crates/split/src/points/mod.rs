//! Power cells that hold given shares of weighted points.
//!
//! Lloyd's steps move each site to the centroid of its points. Between them the points are assigned anew, at the
//! least cost that meets the shares. The prices of that assignment are the weights of a power diagram.

mod assignment;
mod bisection;
mod groups;
mod margins;
mod paths;

use cvtopt_geometry::{Diagram, Domain, Moments, Point, Rect};
use cvtopt_solve::internal::Random;

use assignment::Assignment;
pub(crate) use bisection::bisect;

use crate::clock::Clock;
use crate::error::Result;
use crate::goal::Goal;
use crate::layout::Layout;
use crate::measure::WeightedPoint;

/// Each site stands off its place by up to this share of a mean cell's width. Otherwise the points of a grid could
/// lie along a border, which could not pass between them.
const JITTER: f64 = 1e-4;

/// Lloyd's steps end when one lowers the energy by less than this share.
const LEAST_GAIN: f64 = 2e-4;

pub(crate) struct PointCells<'a> {
    domain: &'a Domain,
    assignment: Assignment,
    goals: Vec<Goal>,
    random: Random,
}

impl<'a> PointCells<'a> {
    pub(crate) fn new(
        domain: &'a Domain,
        points: &[WeightedPoint],
        sites: &[Point],
        mut random: Random,
    ) -> Result<Self> {
        let bounds = domain.bounds();
        let around_all = Rect::around(sites.iter().copied().chain([bounds.min, bounds.max]));
        let frame = around_all.widened(around_all.size().length());
        let sites = jittered(sites.iter().copied(), domain, &mut random);
        let assignment = Assignment::new(points, &Domain::rectangle(frame.min, frame.max)?, sites)?;
        Ok(Self { domain, assignment, goals: Vec::new(), random })
    }
}

fn jittered(sites: impl ExactSizeIterator<Item = Point>, domain: &Domain, random: &mut Random) -> Vec<Point> {
    let reach = JITTER * (domain.area() / sites.len() as f64).sqrt();
    sites.map(|site| site + random.offset() * reach).collect()
}

impl Layout for PointCells<'_> {
    fn diagram(&self) -> &Diagram {
        self.assignment.diagram()
    }

    fn aim(&mut self, goals: &[Goal], clock: &mut Clock<'_>) -> Result<()> {
        self.goals = goals.to_vec();
        self.assignment.set_targets(&Vec::from_iter(goals.iter().map(|goal| goal.load)));
        self.assignment.solve(clock)
    }

    fn relax(&mut self, steps: usize, clock: &mut Clock<'_>) -> Result<()> {
        let mut last_energy = f64::INFINITY;
        for _ in 0..steps {
            let moments = self.assignment.moments();
            let energy: f64 = moments.iter().map(|moments| moments.energy).sum();
            let gain = 1.0 - energy / last_energy;
            clock.monitor.record_step(energy, gain);
            if gain.abs() < LEAST_GAIN || energy == 0.0 || !clock.may_improve() {
                break;
            }
            last_energy = energy;
            let centre = |((goal, &site), moments): ((&Goal, &Point), Moments)| {
                goal.centre.unwrap_or(site + goal.centroid(site, moments))
            };
            let centres = self.goals.iter().zip(self.assignment.sites()).zip(moments).map(centre);
            self.assignment.move_sites(jittered(centres, self.domain, &mut self.random));
            self.assignment.solve(clock)?;
        }
        Ok(())
    }

    fn finish(mut self, clock: &mut Clock<'_>) -> Result<Diagram> {
        let prices = self.assignment.clear_prices(clock);
        Ok(Diagram::with_weights(self.domain, self.assignment.sites(), &prices)?)
    }
}
