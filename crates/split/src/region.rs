//! The landmasses, and the load on each.

use cvtopt_geometry::{Domain, Point};
use cvtopt_objectives::Density;
use geo_types::{MultiPolygon, Polygon};
use rayon::prelude::*;

use crate::error::{Result, SplitError};
use crate::polygon::{corner, edges};
use crate::problem::{Balance, Problem};
use crate::shores::Shores;

/// The share of a part's tolerance that the plan may use, to spare a crossing of water.
const PLAN_TOLERANCE: f64 = 0.2;

pub(crate) struct Region<'a> {
    pub(crate) problem: &'a Problem,
    pub(crate) landmasses: Vec<Polygon>,
    pub(crate) shores: Shores,
    /// The mean part's load: one *share*, the unit of the other loads here.
    pub(crate) unit: f64,
    /// By landmass.
    pub(crate) loads: Vec<f64>,
    /// By part.
    pub(crate) shares: Vec<f64>,
    pub(crate) smallest_share: f64,
    /// By landmass, its distinct points and their weights, in the caller's unit; none unless points are balanced.
    pub(crate) points: Vec<Vec<(Point, f64)>>,
    /// The largest weight of a point.
    pub(crate) heaviest: f64,
    /// The landmass on which, or off which, each fixed centre lies.
    pub(crate) homes: Vec<usize>,
    /// A load that is too small to send across water.
    pub(crate) slack: f64,
}

impl<'a> Region<'a> {
    pub(crate) fn new(problem: &'a Problem) -> Result<Self> {
        let (domain, parts) = (&problem.domain, problem.shares.len());
        let (landmasses, shores) = (MultiPolygon::from(domain).0, Shores::new(domain, parts));
        let mut points = vec![Vec::new(); landmasses.len()];
        let loads = match &problem.balance {
            Balance::Area => domain.part_areas().to_vec(),
            Balance::Density(_) => landmasses.iter().map(|land| load_of(problem, land)).collect::<Result<_>>()?,
            Balance::Points(given) => {
                let count = place_points(given, domain, &shores, &mut points);
                if (1..parts).contains(&count) {
                    return Err(SplitError::TooFewPoints { parts, points: count });
                }
                points.iter().map(|points| points.iter().map(|point| point.1).sum()).collect()
            }
        };
        let unit = loads.iter().sum::<f64>() / parts as f64;
        if !unit.is_normal() {
            return Err(SplitError::NoLoad);
        }
        let largest = problem.shares.iter().copied().fold(0.0, f64::max);
        let mean = problem.shares.iter().map(|share| share / largest).sum::<f64>() / parts as f64;
        let shares: Vec<_> = problem.shares.iter().map(|share| share / largest / mean).collect();
        let heaviest = points.iter().flatten().map(|point| point.1 / unit).fold(0.0, f64::max);
        let smallest = shares.iter().copied().fold(f64::INFINITY, f64::min);
        let slack = PLAN_TOLERANCE * (problem.balance.tolerance() * smallest).max(heaviest.min(smallest));
        let homes = problem.fixed.iter().map(|&centre| landmass_near(domain, &shores, centre)).collect();
        let loads = loads.into_iter().map(|load: f64| load.max(0.0) / unit).collect();
        Ok(Self {
            problem,
            landmasses,
            shores,
            unit,
            loads,
            shares,
            smallest_share: smallest,
            points,
            heaviest,
            homes,
            slack,
        })
    }

    /// The landmass on which, or off which, a point lies.
    pub(crate) fn landmass_near(&self, point: Point) -> usize {
        landmass_near(&self.problem.domain, &self.shores, point)
    }

    /// The error allowed in a part of this share.
    pub(crate) fn allowance(&self, share: f64) -> f64 {
        (self.problem.balance.tolerance() * share).max(self.heaviest)
    }
}

/// The integral of the problem's density over a polygon; 0 if it has none.
pub(crate) fn load_of(problem: &Problem, polygon: &Polygon) -> Result<f64> {
    let Balance::Density(density) = &problem.balance else { return Ok(0.0) };
    mass_of(density.as_ref(), &problem.domain, polygon)
}

/// The integral of a density over a polygon that lies on the left of its rings.
pub fn mass_of(density: &dyn Density, domain: &Domain, polygon: &Polygon) -> Result<f64> {
    let origin = corner(polygon);
    Ok(density.polygon_moments(domain, origin, &edges(polygon, origin).collect::<Vec<_>>())?.mass)
}

fn landmass_near(domain: &Domain, shores: &Shores, point: Point) -> usize {
    let span = domain.spans(point.y).into_iter().find(|span| (span.left..=span.right).contains(&point.x));
    span.map_or_else(|| shores.nearest_landmass(point), |span| span.part)
}

/// Sorts the points that count into their landmasses, and returns how many distinct ones there are.
fn place_points(given: &[(Point, f64)], domain: &Domain, shores: &Shores, placed: &mut [Vec<(Point, f64)>]) -> usize {
    let counted = given.par_iter().filter(|&&(point, weight)| weight > 0.0 && domain.contains(point));
    let mut points: Vec<_> =
        counted.map(|&(point, weight)| (Point::new(point.x + 0.0, point.y + 0.0), weight)).collect();
    points.par_sort_by(|a, b| a.0.x.total_cmp(&b.0.x).then(a.0.y.total_cmp(&b.0.y)));
    points.dedup_by(|next, kept| (next.0 == kept.0).then(|| kept.1 += next.1).is_some());
    let home = |&(point, _): &(Point, f64)| match placed.len() {
        1 => 0,
        _ => landmass_near(domain, shores, point),
    };
    let homes: Vec<_> = points.par_iter().map(home).collect();
    homes.iter().zip(&points).for_each(|(&home, &point)| placed[home].push(point));
    points.len()
}
