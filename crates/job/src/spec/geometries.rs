//! Geometries as nested lists of numbers, for `#[serde(with = "geometries")]`.
//!
//! The feature `serde` of `geo-types` would put five old versions of `rstar` in every user's lock file.

use cvtopt_formats::geo_types::{Geometry, GeometryCollection, Line, LineString, Polygon, Rect, Triangle};
use serde::{Deserialize, Deserializer, Serialize, Serializer};

type Position = [f64; 2];
type Path = Vec<Position>;

/// A polygon is its shell, and then its holes.
#[derive(Deserialize, Serialize)]
#[serde(rename_all = "snake_case")]
enum Listed {
    Point(Position),
    MultiPoint(Vec<Position>),
    Line([Position; 2]),
    LineString(Path),
    MultiLineString(Vec<Path>),
    Polygon(Vec<Path>),
    MultiPolygon(Vec<Vec<Path>>),
    Rect([Position; 2]),
    Triangle([Position; 3]),
    Collection(Vec<Listed>),
}

pub(super) fn serialize<S: Serializer>(geometries: &[Geometry], serializer: S) -> Result<S::Ok, S::Error> {
    serializer.collect_seq(geometries.iter().map(Listed::from))
}

pub(super) fn deserialize<'de, D: Deserializer<'de>>(deserializer: D) -> Result<Vec<Geometry>, D::Error> {
    Ok(Vec::<Listed>::deserialize(deserializer)?.into_iter().map(Geometry::from).collect())
}

impl From<&Geometry> for Listed {
    fn from(geometry: &Geometry) -> Self {
        let path = |line: &LineString| line.coords().map(|&at| at.into()).collect();
        let rings = |polygon: &Polygon| [polygon.exterior()].into_iter().chain(polygon.interiors()).map(path).collect();
        match geometry {
            Geometry::Point(point) => Self::Point(point.0.into()),
            Geometry::MultiPoint(points) => Self::MultiPoint(points.iter().map(|point| point.0.into()).collect()),
            Geometry::Line(line) => Self::Line([line.start.into(), line.end.into()]),
            Geometry::LineString(line) => Self::LineString(path(line)),
            Geometry::MultiLineString(lines) => Self::MultiLineString(lines.iter().map(path).collect()),
            Geometry::Polygon(polygon) => Self::Polygon(rings(polygon)),
            Geometry::MultiPolygon(polygons) => Self::MultiPolygon(polygons.iter().map(rings).collect()),
            Geometry::Rect(rectangle) => Self::Rect([rectangle.min().into(), rectangle.max().into()]),
            Geometry::Triangle(triangle) => Self::Triangle(triangle.to_array().map(Into::into)),
            Geometry::GeometryCollection(members) => Self::Collection(members.iter().map(Self::from).collect()),
        }
    }
}

impl From<Listed> for Geometry {
    fn from(listed: Listed) -> Self {
        let polygon = |rings: Vec<Path>| {
            let mut rings = rings.into_iter().map(LineString::from);
            Polygon::new(rings.next().unwrap_or_else(LineString::empty), rings.collect())
        };
        match listed {
            Listed::Point(point) => Self::Point(point.into()),
            Listed::MultiPoint(points) => Self::MultiPoint(points.into()),
            Listed::Line([start, end]) => Self::Line(Line::new(start, end)),
            Listed::LineString(path) => Self::LineString(path.into()),
            Listed::MultiLineString(paths) => Self::MultiLineString(paths.into_iter().collect()),
            Listed::Polygon(rings) => Self::Polygon(polygon(rings)),
            Listed::MultiPolygon(polygons) => Self::MultiPolygon(polygons.into_iter().map(polygon).collect()),
            Listed::Rect([corner, opposite]) => Self::Rect(Rect::new(corner, opposite)),
            Listed::Triangle(corners) => Self::Triangle(Triangle::from(corners)),
            Listed::Collection(members) => Self::GeometryCollection(GeometryCollection::from_iter(members)),
        }
    }
}
