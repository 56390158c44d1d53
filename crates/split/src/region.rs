//! The landmasses, the load on each, and the parts' shares of it.

use cvtopt_geometry::{Domain, Point};
use geo_types::MultiPolygon;
use rayon::prelude::*;

use crate::error::{Result, SplitError};
use crate::measure::{Measure, WeightedPoint};
use crate::numbers::greatest;
use crate::problem::{Balance, Problem};
use crate::water::Shores;

/// A problem, sorted by landmass. Loads here are in *shares*: their unit is the mean part's load.
pub(crate) struct Region<'a> {
    pub(crate) problem: &'a Problem,
    pub(crate) landmasses: Shores,
    /// One share, in the caller's unit.
    pub(crate) unit: f64,
    /// By landmass.
    pub(crate) loads: Vec<f64>,
    /// By part.
    pub(crate) shares: Vec<f64>,
    pub(crate) smallest_share: f64,
    /// By landmass, its distinct points, with weights in the caller's unit; none unless points are balanced.
    pub(crate) points: Vec<Vec<WeightedPoint>>,
    /// The weight of every point given, if all have the same, in the caller's unit.
    pub(crate) common_weight: Option<f64>,
    /// The largest weight of a point.
    pub(crate) heaviest: f64,
    /// The landmass on which, or off which, each fixed centre lies.
    centre_landmasses: Vec<usize>,
}

impl<'a> Region<'a> {
    pub(crate) fn new(problem: &'a Problem) -> Result<Self> {
        let parts = problem.shares.len();
        let landmasses = Shores::new(MultiPolygon::from(&problem.domain));
        let counted = match &problem.balance {
            Balance::Points(given) => counted_points(given, &problem.domain),
            _ => Vec::new(),
        };
        let first_weight = counted.first().map(|point| point.weight);
        let common_weight = first_weight.filter(|&weight| counted.iter().all(|point| point.weight == weight));
        let distinct = merge_repeats(counted);
        if (1..parts).contains(&distinct.len()) {
            return Err(SplitError::TooFewPoints { parts, points: distinct.len() });
        }
        let points = by_landmass(&distinct, &landmasses);
        let loads = match &problem.balance {
            Balance::Area => problem.domain.part_areas().to_vec(),
            Balance::Density(density) => {
                let measure = Measure::Density(density.as_ref(), &problem.domain);
                let outlines = landmasses.all.iter().map(|shore| std::slice::from_ref(&shore.polygon));
                outlines.map(|outline| measure.load(outline)).collect::<Result<_>>()?
            }
            Balance::Points(_) => points.iter().map(|points| points.iter().map(|point| point.weight).sum()).collect(),
        };
        let unit = loads.iter().sum::<f64>() / parts as f64;
        if !unit.is_normal() {
            return Err(SplitError::NoLoad);
        }
        let shares = with_mean_of_one(&problem.shares);
        Ok(Self {
            problem,
            unit,
            loads: loads.into_iter().map(|load| load.max(0.0) / unit).collect(),
            smallest_share: shares.iter().copied().fold(f64::INFINITY, f64::min),
            shares,
            points,
            common_weight,
            heaviest: greatest(distinct.iter().map(|point| point.weight)) / unit,
            centre_landmasses: problem.fixed.iter().map(|&centre| landmasses.locate(centre)).collect(),
            landmasses,
        })
    }

    /// By landmass, the parts whose fixed centres are on it or off it.
    pub(crate) fn parts_centred_by_landmass(&self) -> Vec<Vec<usize>> {
        let mut centred = vec![Vec::new(); self.loads.len()];
        for (part, &landmass) in self.centre_landmasses.iter().enumerate() {
            centred[landmass].push(part);
        }
        centred
    }

    /// The error that the balance itself allows in a part of this share.
    pub(crate) fn allowance(&self, share: f64) -> f64 {
        (self.problem.balance.accuracy() * share).max(self.heaviest)
    }

    /// The error that is aimed for. With points, it may be far less than is allowed.
    pub(crate) fn precision(&self, share: f64) -> f64 {
        if self.heaviest > 0.0 { self.heaviest } else { self.allowance(share) }
    }

    /// What is left of the problem's tolerance, as a fraction of any share, once that allowance is set aside.
    pub(crate) fn leeway(&self) -> f64 {
        let set_aside = self.allowance(self.smallest_share) / self.smallest_share;
        (self.problem.tolerance - set_aside).max(0.0)
    }
}

fn with_mean_of_one(shares: &[f64]) -> Vec<f64> {
    // Their own sum could overflow.
    let largest = greatest(shares.iter().copied());
    let mean = shares.iter().map(|share| share / largest).sum::<f64>() / shares.len() as f64;
    shares.iter().map(|share| share / largest / mean).collect()
}

/// The points that are in the domain and have a weight.
fn counted_points(given: &[(Point, f64)], domain: &Domain) -> Vec<WeightedPoint> {
    let counted = given.par_iter().filter(|&&(place, weight)| weight > 0.0 && domain.contains(place));
    // Adding zero turns −0 into 0.
    counted.map(|&(place, weight)| WeightedPoint { place: Point::new(place.x + 0.0, place.y + 0.0), weight }).collect()
}

fn merge_repeats(mut points: Vec<WeightedPoint>) -> Vec<WeightedPoint> {
    points.par_sort_by(|a, b| a.place.y.total_cmp(&b.place.y).then(a.place.x.total_cmp(&b.place.x)));
    points.dedup_by(|next, kept| {
        let is_repeat = next.place == kept.place;
        if is_repeat {
            kept.weight += next.weight;
        }
        is_repeat
    });
    points
}

fn by_landmass(points: &[WeightedPoint], landmasses: &Shores) -> Vec<Vec<WeightedPoint>> {
    let placed = |&WeightedPoint { place, weight }: &WeightedPoint| {
        let landmass = landmasses.locate(place);
        (landmass, WeightedPoint { place: landmasses.all[landmass].just_inland(place), weight })
    };
    let mut sorted = vec![Vec::new(); landmasses.all.len()];
    for (landmass, point) in points.par_iter().map(placed).collect::<Vec<_>>() {
        sorted[landmass].push(point);
    }
    sorted
}
