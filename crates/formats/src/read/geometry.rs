//! A layer of [`Geometry`] values.

use geo_types::{Geometry, Polygon};

use super::layer::{Layer, Shape, UNNAMED};
use crate::{
    Place, Result,
    error::Fault,
    limits::{self, check_count},
};

impl Layer {
    /// A feature for each geometry, in an unknown system.
    ///
    /// # Errors
    /// If a coordinate is not finite, or collections are nested past [`limits::DEPTH`].
    pub fn from_geometries(geometries: &[Geometry]) -> Result<Self> {
        let mut layer = Self::default();
        for (geometry, number) in geometries.iter().zip(1..) {
            let place = Place::Feature(number);
            layer.add(place, shapes(geometry).map_err(|fault| fault.placed(place).named(UNNAMED))?);
        }
        layer.finish(UNNAMED.to_owned())
    }
}

fn shapes(geometry: &Geometry) -> Result<Vec<Shape>, Fault> {
    let mut shapes = Vec::new();
    collect(geometry, 0, &mut shapes)?;
    // As in a file, an empty geometry is none.
    shapes.retain(|shape| shape.vertices().next().is_some());
    Ok(shapes)
}

fn collect(geometry: &Geometry, depth: usize, shapes: &mut Vec<Shape>) -> Result<(), Fault> {
    check_count(depth, limits::DEPTH, "levels of nesting")?;
    match geometry {
        Geometry::Point(point) => shapes.push(Shape::Point(point.0)),
        Geometry::MultiPoint(points) => shapes.extend(points.iter().map(|point| Shape::Point(point.0))),
        Geometry::Line(line) => shapes.push(Shape::Line(line.into())),
        Geometry::LineString(line) => shapes.push(Shape::Line(line.clone())),
        Geometry::MultiLineString(lines) => shapes.extend(lines.iter().cloned().map(Shape::Line)),
        Geometry::Polygon(polygon) => shapes.push(Shape::Polygon(polygon.clone())),
        Geometry::MultiPolygon(polygons) => shapes.extend(polygons.iter().cloned().map(Shape::Polygon)),
        Geometry::Rect(rectangle) => {
            // From the least corner, as a box is given: where a ring starts can decide which minimum a run finds.
            let min = rectangle.min();
            let max = rectangle.max();
            let corners = vec![[min.x, min.y], [max.x, min.y], [max.x, max.y], [min.x, max.y]];
            shapes.push(Shape::Polygon(Polygon::new(corners.into(), Vec::new())));
        }
        Geometry::Triangle(triangle) => shapes.push(Shape::Polygon(triangle.to_polygon())),
        Geometry::GeometryCollection(members) => {
            members.iter().try_for_each(|member| collect(member, depth + 1, shapes))?;
        }
    }
    Ok(())
}
