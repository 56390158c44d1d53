//! A layer's points and lines, without their rows.

use std::path::Path;

use geo_types::{Coord, LineString};

use super::layer::{Layer, Shape};
use crate::{Crs, Result, error::Fault, polygons};

/// Points and lines near which a mesh is to be refined.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Features {
    /// The points.
    pub points: Vec<Coord>,
    /// The lines and the rings of polygons, each of two vertices or more.
    pub lines: Vec<LineString>,
    /// The input's coordinate system.
    pub crs: Crs,
}

impl Layer {
    /// The points, lines and outlines, as [`Features::read`] gives them.
    ///
    /// # Errors
    /// If there are none.
    pub fn into_features(self) -> Result<Features> {
        let name = self.name.clone();
        Features::from_layer(self).map_err(|fault| fault.named(name))
    }
}

impl Features {
    /// Reads the points, lines and polygons' outlines of a file in any format.
    ///
    /// # Errors
    /// If the file is missing, malformed, ambiguous, past a limit or without geometry.
    pub fn read(path: impl AsRef<Path>) -> Result<Self> {
        Layer::read(path)?.in_degrees_or_lengths()?.into_features()
    }

    /// Like [`Features::read`], from the text of a file.
    ///
    /// # Errors
    /// If the text is malformed, ambiguous, past a limit or without geometry.
    pub fn parse(text: &str) -> Result<Self> {
        Layer::parse_as(text, "the features")?.in_degrees_or_lengths()?.into_features()
    }

    fn from_layer(layer: Layer) -> Result<Self, Fault> {
        let mut points = Vec::new();
        let mut lines = Vec::new();
        for shape in layer.shapes {
            match shape {
                Shape::Point(point) => points.push(point),
                Shape::Line(line) => lines.push(line),
                Shape::Polygon(polygon) => lines.extend(polygons::rings(&polygon).cloned()),
            }
        }
        points.extend(lines.extract_if(.., |line| line.0.len() < 2).flatten());
        if points.is_empty() && lines.is_empty() {
            return Err(Fault::new("holds no points, lines or polygons"));
        }
        Ok(Self { points, lines, crs: layer.crs })
    }
}
