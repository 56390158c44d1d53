//! The counts to balance, in polygons or at points.

use std::sync::Arc;

use cvtopt_formats::geo_types::{Coord, MultiPolygon};
use cvtopt_formats::{self as formats, Feature};
use cvtopt_split::geometry::shared::BoxIndex;
use cvtopt_split::geometry::{Rect, Vector};
use cvtopt_split::{Balance, CensusDensity};
use rayon::prelude::*;

use crate::context::Context;
use crate::key::BY;
use crate::load::frame::PlaneDomain;
use crate::load::guides::{has_lines, has_points, has_polygons};
use crate::load::layer::Layer;
use crate::load::system::System;
use crate::subject::Subject;
use crate::{Counts, Result};

/// The box around a region is widened by this share before counts are sought in it, so that none on its edge is lost.
const MARGIN: f64 = 1e-6;

/// A message lists at most this many columns.
const LISTED_COLUMNS: usize = 30;

/// The counts that are above zero, in the working system.
pub(super) struct CountLayer {
    pub(super) subject: Subject,
    shapes: Shapes,
    boxes: BoxIndex<usize>,
    pub(super) total: f64,
}

enum Shapes {
    Points(Vec<Counted<Coord>>),
    Polygons(Vec<Counted<MultiPolygon>>),
}

struct Counted<T> {
    shape: T,
    count: f64,
}

impl CountLayer {
    pub(super) fn read(counts: &Counts, system: &mut System, context: &Context<'_>) -> Result<Self> {
        let layer = system.load(&counts.layer, BY, context)?;
        let is_of_polygons = layer.data.features().any(has_polygons);
        let is_other = |&feature: &Feature<'_>| has_lines(feature) || (is_of_polygons && has_points(feature));
        if let Some(feature) = layer.data.features().find(is_other) {
            let cause = format!("{BY} takes a layer of polygons or one of points, with no lines");
            return Err(layer.at(feature).error(cause));
        }
        let numbers = counts.column.as_ref().map(|column| read_column(&layer, column, context)).transpose()?;
        let shapes = match (is_of_polygons, numbers) {
            (false, numbers) => Shapes::Points(counted_points(&layer.data, numbers.as_deref())),
            (true, Some(numbers)) => Shapes::Polygons(counted_polygons(&layer, &numbers, context)?),
            (true, None) => {
                let columns = layer.data.attributes.columns().iter().take(LISTED_COLUMNS);
                let names = Vec::from_iter(columns.map(|column| column.name())).join(", ");
                let cause = format!("polygons need a column of counts, as in {BY} FILE:COLUMN; it has [{names}]");
                return Err(layer.subject.error(cause));
            }
        };
        let (boxes, counts): (Vec<Rect>, Vec<f64>) = match &shapes {
            Shapes::Points(points) => {
                points.iter().map(|point| (Rect::around([point.shape.into()]), point.count)).unzip()
            }
            Shapes::Polygons(areas) => areas.iter().map(|area| (bounds(&area.shape), area.count)).unzip(),
        };
        let boxes = boxes.into_iter().zip(0..).collect();
        Ok(Self { subject: layer.subject, shapes, boxes, total: counts.iter().sum() })
    }

    /// What lies near a region, in its plane.
    pub(super) fn balance(&self, plane: &PlaneDomain) -> Result<Balance> {
        let near = self.near(plane);
        let census = match (&self.shapes, plane.frame.projection.as_deref()) {
            (Shapes::Points(points), _) => {
                let placed =
                    near.into_iter().map(|index| (plane.frame.forward(points[index].shape), points[index].count));
                return Ok(Balance::Points(placed.filter(|(point, _)| point.is_valid()).collect()));
            }
            (Shapes::Polygons(areas), None) => {
                CensusDensity::new(near.into_iter().map(|index| (&areas[index].shape, areas[index].count)))
            }
            (Shapes::Polygons(areas), Some(projection)) => {
                // Polygons on the far side of the Earth are left out.
                let project = |index: usize| projection.project_polygons(&areas[index].shape, None).ok();
                let projected = |index: usize| Some((project(index)?, areas[index].count));
                CensusDensity::new(near.into_par_iter().filter_map(projected).collect::<Vec<_>>())
            }
        };
        Ok(Balance::Density(Arc::new(census.map_err(|error| self.subject.error(error))?)))
    }

    /// The shapes whose boxes meet a region's, in order.
    fn near(&self, plane: &PlaneDomain) -> Vec<usize> {
        let bounds = plane.input_bounds;
        let margin = bounds.size() * MARGIN;
        // Longitudes may be given from −180° or from 0°.
        let turns = if plane.frame.is_lon_lat() { &[0.0, -360.0, 360.0][..] } else { &[0.0] };
        let window = |turn: f64| {
            let shift = Vector::new(turn, 0.0);
            Rect { min: bounds.min + shift - margin, max: bounds.max + shift + margin }
        };
        let mut near = Vec::from_iter(turns.iter().flat_map(|&turn| self.boxes.in_box(window(turn))).copied());
        near.sort_unstable();
        near.dedup();
        near
    }
}

/// The points of one feature share its number. With no numbers, each point counts once.
fn counted_points(layer: &formats::Layer, numbers: Option<&[f64]>) -> Vec<Counted<Coord>> {
    let mut points = Vec::new();
    for feature in layer.features() {
        let count = match numbers.map(|numbers| numbers[feature.row()]) {
            None => 1.0,
            Some(0.0) => continue,
            Some(number) => number / feature.points().count() as f64,
        };
        points.extend(feature.points().map(|shape| Counted { shape, count }));
    }
    points
}

fn counted_polygons(layer: &Layer, numbers: &[f64], context: &Context<'_>) -> Result<Vec<Counted<MultiPolygon>>> {
    let repair = |feature: Feature<'_>| {
        let mut region = feature.to_region()?;
        if region.crs.is_lon_lat() {
            region = region.cut_at_antimeridian()?;
        }
        Ok(Counted { shape: region, count: numbers[feature.row()] })
    };
    let counted = layer.data.features().filter(|&feature| numbers[feature.row()] != 0.0 && has_polygons(feature));
    let repaired: Vec<formats::Result<_>> = Vec::from_iter(counted).into_par_iter().map(repair).collect();
    let mut polygons = Vec::with_capacity(repaired.len());
    let mut warnings = Vec::new();
    // The first error in the layer's order, whichever thread met one first.
    for result in repaired {
        let Counted { shape: region, count } = result.map_err(|error| layer.subject.blame(error))?;
        warnings.extend(region.warnings);
        polygons.push(Counted { shape: region.polygons, count });
    }
    context.warn_of(&layer.subject, &warnings);
    Ok(polygons)
}

fn bounds(area: &MultiPolygon) -> Rect {
    Rect::around(area.iter().flat_map(|polygon| polygon.exterior()).map(|&at| at.into()))
}

/// A count for each feature. One that is missing is 0.
fn read_column(layer: &Layer, column: &str, context: &Context<'_>) -> Result<Vec<f64>> {
    let numbers = layer.numbers(column)?;
    for feature in layer.data.features() {
        if let Some(count) = numbers[feature.row()].filter(|&count| count < 0.0) {
            return Err(layer.at(feature).error(format_args!("its {column} is {count}; a count must not be negative")));
        }
    }
    if numbers.iter().flatten().all(|&count| count == 0.0) {
        return Err(layer
            .subject
            .error(format_args!("every {column} is zero or missing, so there is nothing to balance")));
    }
    let missing = || layer.data.features().filter(|feature| numbers[feature.row()].is_none());
    if let Some(first) = missing().next() {
        let count = missing().count();
        context
            .warn(layer.at(first).says(format_args!("its {column} is missing, and counts as 0 (such rows: {count})")));
    }
    Ok(numbers.into_iter().map(|count| count.unwrap_or(0.0)).collect())
}
