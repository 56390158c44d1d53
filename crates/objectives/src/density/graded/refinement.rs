//! Where cells should be narrow.

use cvtopt_geometry::Point;

/// A point, a line or a polygon, and the width that cells should have there.
#[derive(Clone, Debug, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize), serde(deny_unknown_fields))]
pub struct Refinement {
    pub(super) place: Place,
    pub(super) width: f64,
}

#[derive(Clone, Debug, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize), serde(rename_all = "snake_case"))]
pub(super) enum Place {
    Along(Vec<Point>),
    Within(Vec<Vec<Point>>),
}

impl Refinement {
    /// Cells of a width at one point.
    pub fn point(point: Point, width: f64) -> Self {
        Self::line([point], width)
    }

    /// Cells of a width along the line through some points.
    pub fn line(points: impl IntoIterator<Item = Point>, width: f64) -> Self {
        Self { place: Place::Along(points.into_iter().collect()), width }
    }

    /// Cells of a width throughout a polygon, given by its shell and its holes. The rings may be open
    /// or closed, and run either way: a point is inside if an odd number of them go round it.
    pub fn within(rings: impl IntoIterator<Item = impl IntoIterator<Item = Point>>, width: f64) -> Self {
        Self { place: Place::Within(rings.into_iter().map(Vec::from_iter).collect()), width }
    }

    /// For the sphere: the lines, whether they are the rings of a polygon, and the width.
    #[doc(hidden)]
    pub fn parts(&self) -> (&[Vec<Point>], bool, f64) {
        (self.lines(), matches!(self.place, Place::Within(_)), self.width)
    }

    /// The one line, or the rings.
    pub(super) fn lines(&self) -> &[Vec<Point>] {
        match &self.place {
            Place::Along(points) => std::slice::from_ref(points),
            Place::Within(rings) => rings,
        }
    }
}
