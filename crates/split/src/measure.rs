//! The load within polygons.

use cvtopt_geometry::shared::crossing_at_y;
use cvtopt_geometry::{Domain, Point, Rect};
use cvtopt_objectives::Density;
use geo_types::Polygon;

use crate::error::Result;
use crate::numbers::greatest;
use crate::polygon::{area, corner, edges, segments, vertices};

#[derive(Clone, Copy)]
pub(crate) struct WeightedPoint {
    pub(crate) place: Point,
    pub(crate) weight: f64,
}

/// What is balanced. Loads are in the caller's unit.
#[derive(Clone)]
pub(crate) enum Measure<'a> {
    Area,
    Density(&'a dyn Density, &'a Domain),
    /// In order of y. None may lie on an outline that is measured.
    Points(Vec<WeightedPoint>),
}

impl Measure<'_> {
    pub(crate) fn of_points(mut points: Vec<WeightedPoint>) -> Self {
        points.sort_by(|a, b| a.place.y.total_cmp(&b.place.y));
        Self::Points(points)
    }

    /// The load within polygons that lie on the left of their rings.
    pub(crate) fn load(&self, polygons: &[Polygon]) -> Result<f64> {
        match self {
            Self::Area => Ok(area(polygons)),
            Self::Density(density, domain) => polygons.iter().map(|polygon| mass_of(*density, domain, polygon)).sum(),
            Self::Points(points) => {
                let mut load = 0.0;
                for_each_winding(points, polygons, |index, winding| load += f64::from(winding) * points[index].weight);
                Ok(load)
            }
        }
    }

    /// The same measure, but quicker and valid only within these polygons.
    pub(crate) fn within(&self, polygons: &[Polygon]) -> Self {
        let Self::Points(points) = self else { return self.clone() };
        let mut windings = Vec::new();
        for_each_winding(points, polygons, |index, winding| windings.push((index, winding)));
        windings.sort_unstable();
        let by_point = windings.chunk_by(|a, b| a.0 == b.0);
        let inside = by_point.filter(|turns| turns.iter().map(|&(_, winding)| winding).sum::<i32>() != 0);
        Self::Points(inside.map(|turns| points[turns[0].0]).collect())
    }

    /// The largest step by which a load can jump as a border moves: 0, unless there are points.
    pub(crate) fn heaviest(&self) -> f64 {
        let Self::Points(points) = self else { return 0.0 };
        greatest(points.iter().map(|point| point.weight))
    }
}

/// Visits a point once for each edge that passes on its right, with 1 if that runs upwards and −1 if downwards.
fn for_each_winding(points: &[WeightedPoint], polygons: &[Polygon], mut visit: impl FnMut(usize, i32)) {
    // The edges beside a point that is left of them all would cancel.
    let left = Rect::around(polygons.iter().flat_map(vertices)).min.x;
    for [start, end] in polygons.iter().flat_map(segments) {
        // Both sides of a shared edge work from its lower end, so that they agree to the last bit.
        let (edge, winding) = if start.y < end.y { ([start, end], 1) } else { ([end, start], -1) };
        let first = points.partition_point(|point| point.place.y < edge[0].y);
        let beside = points.iter().enumerate().skip(first).take_while(|(_, point)| point.place.y < edge[1].y);
        for (index, point) in beside.filter(|(_, point)| point.place.x >= left) {
            if crossing_at_y(edge, point.place.y).is_some_and(|x| x > point.place.x) {
                visit(index, winding);
            }
        }
    }
}

/// The integral of a density over a polygon that lies on the left of its rings.
pub fn mass_of(density: &dyn Density, domain: &Domain, polygon: &Polygon) -> Result<f64> {
    let origin = corner(polygon);
    Ok(density.polygon_moments(domain, origin, &edges(polygon, origin).collect::<Vec<_>>())?.mass)
}
