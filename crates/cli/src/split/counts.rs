//! `--by`: the counts to balance, in polygons or at points.

use std::sync::Arc;

use cvtopt_formats::geo_types::{Coord, MultiPolygon, Polygon};
use cvtopt_formats::{self as formats, Feature, Features, Projection};
use cvtopt_split::geometry::{Point, Rect, Vector};
use cvtopt_split::{Balance, CensusDensity};
use rayon::prelude::*;
use rstar::primitives::{GeomWithData, Rectangle};
use rstar::{AABB, RTree};

use crate::error::refuse;
use crate::system::{PlaneDomain, System};
use crate::{Error, Layer, Notice, Observer, Result};

/// The box around a region is widened by this share before counts are sought in it, so that none on its edge is lost.
const MARGIN: f64 = 1e-6;

/// The counts that are above zero, in the working system.
pub(super) struct Counts {
    pub(super) name: String,
    shapes: Shapes,
    boxes: RTree<GeomWithData<Rectangle<[f64; 2]>, usize>>,
    pub(super) total: f64,
}

enum Shapes {
    Points(Vec<(Coord, f64)>),
    Polygons(Vec<(MultiPolygon, f64)>),
}

impl Counts {
    pub(super) fn read(
        given: &Layer,
        column: Option<&str>,
        system: &mut System,
        observer: &mut dyn Observer,
    ) -> Result<Self> {
        let layer = system.load(given, "--by", observer)?;
        let (name, has_polygons) =
            (layer.name.clone(), layer.features().any(|feature| feature.polygons().next().is_some()));
        let is_other = |feature: &Feature<'_>| {
            feature.lines().next().is_some() || (has_polygons && feature.points().next().is_some())
        };
        if let Some(feature) = layer.features().find(is_other) {
            refuse!("{name}, {}: --by takes a layer of polygons or one of points, with no lines", feature.place());
        }
        let numbers = match column {
            Some(column) => Some(read_column(&layer, column, observer)?),
            None if has_polygons => {
                let columns: Vec<_> = layer.attributes.columns().iter().take(30).map(|column| column.name()).collect();
                refuse!(
                    "{name}: polygons need a column of counts, as in --by FILE:COLUMN; it has [{}]",
                    columns.join(", ")
                );
            }
            None => None,
        };
        let count_of = |feature: &Feature<'_>| numbers.as_ref().map(|numbers| numbers[feature.row()]);
        let counted: Vec<_> = layer.features().filter(|feature| count_of(feature) != Some(0.0)).collect();
        let shapes = if has_polygons {
            let areas = counted.par_iter().filter(|feature| feature.polygons().next().is_some()).map(|feature| {
                let region = feature.to_region()?;
                let region = if region.crs.is_lon_lat() { region.cut_at_antimeridian()? } else { region };
                Ok((region.polygons, count_of(feature).unwrap_or(1.0)))
            });
            Shapes::Polygons(areas.collect::<Vec<Result<_>>>().into_iter().collect::<Result<_>>()?)
        } else {
            // The points of one feature share its count.
            let weight =
                |feature: &Feature<'_>| count_of(feature).map_or(1.0, |count| count / feature.points().count() as f64);
            let weighed =
                |feature: &Feature<'_>| feature.points().zip(std::iter::repeat(weight(feature))).collect::<Vec<_>>();
            Shapes::Points(counted.iter().flat_map(weighed).collect())
        };
        let (boxes, counts): (Vec<_>, Vec<f64>) = match &shapes {
            Shapes::Points(points) => {
                points.iter().map(|&(point, weight)| (Rect::around([point.into()]), weight)).unzip()
            }
            Shapes::Polygons(areas) => areas.iter().map(|(area, count)| (bounds(area), count)).unzip(),
        };
        let entry = |(index, Rect { min, max })| {
            GeomWithData::new(Rectangle::from_corners(<[f64; 2]>::from(min), max.into()), index)
        };
        let boxes = RTree::bulk_load(boxes.into_iter().enumerate().map(entry).collect());
        Ok(Self { name, shapes, boxes, total: counts.iter().sum() })
    }

    /// What lies near a region, in its plane.
    pub(super) fn balance(&self, plane: &PlaneDomain) -> Result<Balance> {
        let (projection, bounds) = (plane.frame.projection.as_deref(), plane.input_bounds);
        // Longitudes may be given from −180° or from 0°.
        let turns = if projection.is_some() { &[0.0, -360.0, 360.0][..] } else { &[0.0] };
        let window = |&turn: &f64| {
            let (shift, margin) = (Vector::new(turn, 0.0), bounds.size() * MARGIN);
            AABB::from_corners((bounds.min + shift - margin).into(), (bounds.max + shift + margin).into())
        };
        let found = turns.iter().flat_map(|turn| self.boxes.locate_in_envelope_intersecting(window(turn)));
        let mut near: Vec<_> = found.map(|entry| entry.data).collect();
        near.sort_unstable();
        near.dedup();
        match &self.shapes {
            Shapes::Points(points) => {
                let place =
                    |point: Coord| Point::from(projection.map_or(point, |projection| projection.forward(point)));
                let placed = near.into_iter().map(|index| (place(points[index].0), points[index].1));
                Ok(Balance::Points(placed.filter(|point| point.0.is_valid()).collect()))
            }
            Shapes::Polygons(areas) => {
                let census = match projection {
                    None => CensusDensity::new(near.into_iter().map(|index| (&areas[index].0, areas[index].1))),
                    Some(projection) => {
                        let projected = |index: usize| Some((project(projection, &areas[index].0)?, areas[index].1));
                        CensusDensity::new(near.into_par_iter().filter_map(projected).collect::<Vec<_>>())
                    }
                };
                Ok(Balance::Density(Arc::new(census.map_err(|error| Error::at(&self.name, error))?)))
            }
        }
    }
}

/// `None` for polygons on the far side of the Earth.
fn project(projection: &Projection, area: &MultiPolygon) -> Option<MultiPolygon> {
    let project = |polygon: &Polygon| {
        let mut rings = Features::default();
        rings.lines = polygon.interiors().iter().chain([polygon.exterior()]).cloned().collect();
        let mut rings = projection.project_features(&rings).ok()?.lines;
        Some(Polygon::new(rings.pop()?, rings))
    };
    area.iter().map(project).collect()
}

fn bounds(area: &MultiPolygon) -> Rect {
    Rect::around(area.iter().flat_map(|polygon| polygon.exterior()).map(|&at| at.into()))
}

/// A count for each feature. One that is missing is 0.
fn read_column(layer: &formats::Layer, column: &str, observer: &mut dyn Observer) -> Result<Vec<f64>> {
    let (name, numbers) = (&layer.name, layer.numbers(column)?);
    let with_counts = || layer.features().zip(numbers.iter().copied());
    if let Some((feature, Some(count))) = with_counts().find(|entry| entry.1.is_some_and(|count| count < 0.0)) {
        refuse!("{name}, {}: its {column} is {count}; a count must not be negative", feature.place());
    }
    if numbers.iter().flatten().all(|&count| count == 0.0) {
        refuse!("{name}: every {column} is zero or missing, so there is nothing to balance");
    }
    if let Some((feature, _)) = with_counts().find(|entry| entry.1.is_none()) {
        let (place, missing) = (feature.place(), numbers.iter().filter(|count| count.is_none()).count());
        observer.notice(Notice::Warning(format!(
            "{name}, {place}: its {column} is missing, and counts as 0 (such rows: {missing})"
        )));
    }
    Ok(numbers.into_iter().map(|count| count.unwrap_or(0.0)).collect())
}
