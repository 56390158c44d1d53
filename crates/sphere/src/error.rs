//! Why there is no mesh.

use cvtopt_geometry::Point;

/// What is wrong with a problem. Places are a longitude and a latitude in degrees, and indices count from 0.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
#[allow(missing_docs, reason = "the fields are named in each variant's message")]
pub enum SphereError {
    /// A setting is out of its range.
    #[error("{name} is {value}; it must be {bound}")]
    InvalidParameter { name: &'static str, value: f64, bound: &'static str },
    /// The sites given are not as many as the cells.
    #[error("there are {found} sites for {cells} cells")]
    WrongCount { found: usize, cells: usize },
    /// A site is no place on the sphere.
    #[error("site {index} is at ({}, {}), which is no longitude and latitude", point.x, point.y)]
    InvalidSite { index: usize, point: Point },
    /// Two sites are within 10⁻⁷ radians of each other: 64 cm on the Earth.
    #[error("sites {first} and {second} are at the same place, ({}, {}), to 1e-7 radians", point.x, point.y)]
    RepeatedSite { first: usize, second: usize, point: Point },
    /// The sites have no triangulation, as they all lie on one circle.
    #[error("all the sites lie on one circle; move one of them off it")]
    OnOneCircle,
    /// A refinement has a point that is no place on the sphere.
    #[error("a refinement has the point ({}, {}), which is no longitude and latitude", point.x, point.y)]
    InvalidRefinement { point: Point },
    /// The density is negative or not finite somewhere.
    #[error("the density is {value} at ({}, {}); it must be finite and not negative", point.x, point.y)]
    InvalidDensity { point: Point, value: f64 },
    /// The density was zero wherever it was sampled.
    #[error("the density is zero everywhere")]
    NoMass,
    /// The density is gathered in so small a place that sites would coincide.
    #[error("the density leaves no room for {cells} cells: they would be under 1e-7 radians wide")]
    NoRoom { cells: usize },
    /// The widths ask for more cells than the limit.
    #[error("these widths need at least {count:.0} cells; the limit is {limit}")]
    TooManyCells { count: f64, limit: usize },
    /// Options contradict each other, or have a meaning only in the plane.
    #[error("{reason}")]
    Incompatible { reason: &'static str },
}

pub(crate) fn require(holds: bool, name: &'static str, value: f64, bound: &'static str) -> Result<(), SphereError> {
    if holds { Ok(()) } else { Err(SphereError::InvalidParameter { name, value, bound }) }
}

/// Whether a point is a longitude and a latitude, or misses a pole only by rounding.
pub(crate) fn is_place(point: Point) -> bool {
    /// An outline may run on past the antimeridian for one more turn.
    const MAX_LONGITUDE: f64 = 180.0 + 360.0;
    const MAX_LATITUDE: f64 = 90.0 + 1e-6;
    point.x.abs() <= MAX_LONGITUDE && point.y.abs() <= MAX_LATITUDE
}
