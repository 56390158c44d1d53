//! From a raster's columns and rows to a domain's plane.

use std::ops::Range;

use geo_types::Coord;

use super::GeoTiff;
use crate::{Projection, crs::Reprojection};

pub(super) struct Placement<'a> {
    pub(super) raster: &'a GeoTiff,
    /// From the domain's system to the raster's.
    pub(super) reprojection: Option<Reprojection>,
    /// From the domain's system to its plane.
    pub(super) projection: Option<&'a Projection>,
}

impl Placement<'_> {
    /// Whether the pixels are upright rectangles in the plane.
    pub(super) fn is_upright(&self) -> bool {
        let affine = &self.raster.affine;
        self.reprojection.is_none() && self.projection.is_none() && affine.column.y == 0.0 && affine.row.x == 0.0
    }

    /// Whether the raster is in longitude and latitude.
    pub(super) fn is_in_degrees(&self) -> bool {
        match self.reprojection {
            Some(_) => self.raster.crs.is_lon_lat(),
            None => self.projection.is_some_and(Projection::is_of_degrees),
        }
    }

    /// The place of a column and a row, counted from the corner of the first pixel. It has none where a map ends.
    pub(super) fn at(&self, column: f64, row: f64) -> Option<Coord> {
        let mut point = self.raster.affine.at(column, row);
        if let Some(reprojection) = &self.reprojection {
            point = reprojection.inverse(point).ok()?;
        }
        let Some(projection) = self.projection else { return Some(point) };
        if projection.is_of_degrees() {
            // A global raster's edge often overshoots the pole by a little.
            point = Coord { x: point.x % 360.0, y: point.y.clamp(-90.0, 90.0) };
        }
        projection.project(point).ok()
    }
}

/// The pixels in some columns and rows.
#[derive(Clone, Debug)]
pub(super) struct Block {
    pub(super) columns: Range<usize>,
    pub(super) rows: Range<usize>,
}

impl Block {
    pub(super) fn pixels(&self) -> usize {
        self.columns.len().saturating_mul(self.rows.len())
    }
}

/// Those of `count` columns or rows that meet the span from `low` to `high`, which is in pixels.
pub(super) fn pixels_between(low: f64, high: f64, count: usize) -> Range<usize> {
    low.floor() as usize..(high.ceil() as usize).min(count)
}

/// What a raster's values are.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Pixels {
    /// Each is an amount, such as people, that is spread evenly over its pixel.
    Counts,
    /// Each is an amount for a unit of the plane's area.
    Densities,
}
