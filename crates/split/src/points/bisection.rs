//! First sites for groups of points.

use cvtopt_geometry::{Point, Vector};
use cvtopt_solve::internal::Random;

use crate::measure::WeightedPoint;
use crate::numbers::least_by;

/// A set is halved across the longest of this many random directions.
const DIRECTIONS: usize = 3;

/// A site for each load: the centroid of its points, when those are halved again and again.
pub(crate) fn bisect(points: &[WeightedPoint], loads: &[f64], random: &mut Random) -> Vec<Point> {
    let mut sites = Vec::with_capacity(loads.len());
    halve(&mut points.to_vec(), loads, random, &mut sites);
    sites
}

/// There is at least one point.
fn halve(points: &mut [WeightedPoint], loads: &[f64], random: &mut Random, sites: &mut Vec<Point>) {
    let origin = points[0].place;
    let total: f64 = points.iter().map(|point| point.weight).sum();
    let offsets = points.iter().map(|point| (point.place - origin) * (point.weight / total));
    let centroid = origin + offsets.fold(Vector::ZERO, |sum, offset| sum + offset);
    if loads.len() == 1 || points.len() == 1 {
        return sites.extend(loads.iter().map(|_| centroid));
    }

    let height = |point: &WeightedPoint, direction: Vector| (point.place - centroid).dot(direction);
    let spread = |&direction: &Vector| points.iter().map(|it| it.weight * height(it, direction).powi(2)).sum::<f64>();
    let directions = (0..DIRECTIONS).map(|_| random.direction());
    let direction = least_by(directions, |direction| -spread(direction)).unwrap_or_default();
    points.sort_by(|a, b| height(a, direction).total_cmp(&height(b, direction)));

    let (first_loads, second_loads) = loads.split_at(loads.len() / 2);
    let mut wanted = total * first_loads.iter().sum::<f64>() / loads.iter().sum::<f64>();
    let taken = points.iter().take_while(|point| {
        wanted -= point.weight;
        wanted > -point.weight / 2.0
    });
    let (first, second) = points.split_at_mut(taken.count().clamp(1, points.len() - 1));
    halve(first, first_loads, random, sites);
    halve(second, second_loads, random, sites);
}
