//! Conversions from and to `geo-types`. A diagram's cells come from [`Diagram::polygons`].

use geo_types::{Coord, LineString, MultiPoint, MultiPolygon, Polygon};

use crate::{Diagram, Domain, DomainError, MeshCell, Point, Rect, SiteError};

impl From<Coord> for Point {
    fn from(coord: Coord) -> Self {
        Self::new(coord.x, coord.y)
    }
}

impl From<Point> for Coord {
    fn from(point: Point) -> Self {
        Self { x: point.x, y: point.y }
    }
}

impl From<geo_types::Point> for Point {
    fn from(point: geo_types::Point) -> Self {
        Self::new(point.x(), point.y())
    }
}

impl From<Point> for geo_types::Point {
    fn from(point: Point) -> Self {
        Self(point.into())
    }
}

impl From<geo_types::Rect> for Rect {
    fn from(rect: geo_types::Rect) -> Self {
        Self { min: rect.min().into(), max: rect.max().into() }
    }
}

impl From<Rect> for geo_types::Rect {
    /// `geo-types` has no box that is inside out, so it swaps the bounds of such a one.
    fn from(rect: Rect) -> Self {
        Self::new(rect.min, rect.max)
    }
}

fn rings_of(polygon: &Polygon) -> impl Iterator<Item = impl Iterator<Item = Point>> {
    let rings = std::iter::once(polygon.exterior()).chain(polygon.interiors());
    rings.map(|ring| ring.coords().map(|&coord| coord.into()))
}

impl TryFrom<&MultiPolygon> for Domain {
    type Error = DomainError;

    fn try_from(polygons: &MultiPolygon) -> Result<Self, DomainError> {
        Self::from_polygons(polygons.iter().map(rings_of))
    }
}

impl TryFrom<&Polygon> for Domain {
    type Error = DomainError;

    fn try_from(polygon: &Polygon) -> Result<Self, DomainError> {
        Self::from_polygons([rings_of(polygon)])
    }
}

impl TryFrom<&geo_types::Rect> for Domain {
    type Error = DomainError;

    fn try_from(rect: &geo_types::Rect) -> Result<Self, DomainError> {
        Self::rectangle(rect.min().into(), rect.max().into())
    }
}

impl From<&Domain> for MultiPolygon {
    fn from(domain: &Domain) -> Self {
        let polygon = |rings: Vec<Vec<Point>>| {
            let mut rings = rings.into_iter().map(LineString::from);
            let shell = rings.next()?;
            Some(Polygon::new(shell, rings.collect()))
        };
        domain.to_polygons().into_iter().filter_map(polygon).collect()
    }
}

impl From<MeshCell<'_>> for Polygon {
    fn from(cell: MeshCell<'_>) -> Self {
        Self::new(cell.points().collect(), Vec::new())
    }
}

impl Diagram {
    /// Builds the diagram of some `geo-types` points. [`Self::sites`] collects into a [`MultiPoint`] again.
    ///
    /// # Errors
    /// As [`Self::new`].
    pub fn from_multi_point(domain: &Domain, sites: &MultiPoint) -> Result<Self, SiteError> {
        Self::new(domain, &Vec::from_iter(sites.iter().copied().map(Point::from)))
    }
}
