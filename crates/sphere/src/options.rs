//! How to look for a mesh.

use std::time::Duration;

use cvtopt_geometry::Point;
use cvtopt_solve::{Method, Start, Tolerance};

use crate::error::{SphereError, require};
use crate::problem::Problem;

/// The start and the limits. Begin from `Options::default()` and change fields, or convert the
/// [plane's options](cvtopt_solve::Options) with `try_from`.
#[derive(Clone, Debug, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize), serde(default, deny_unknown_fields))]
#[non_exhaustive]
pub struct Options {
    /// Where the sites begin.
    ///
    /// - [`Start::Auto`] is a lattice on the icosahedron, or sites spread by the density.
    /// - [`Start::Random`] is uniform over the sphere, whatever the density.
    /// - [`Start::Sites`] are longitudes and latitudes in degrees, and the result keeps their order. They are shaken,
    ///   so as not to stay on a saddle; but a converged start comes back unchanged unless that helps.
    pub start: Start,
    /// Another way to give [`Start::Sites`]. [`Self::start`] must then be left as it is.
    pub sites: Option<Vec<Point>>,
    /// Seeds every random choice.
    pub seed: u64,
    /// The [`Summary::centroid_offset`](crate::Summary::centroid_offset) to reach, which is the value of a
    /// [`Tolerance::Scaled`]; 10⁻⁴ at first.
    pub tolerance: f64,
    /// The most steps; 100,000 at first. With 0, the start is only measured.
    pub max_iterations: usize,
    /// The time after which no new step begins.
    pub time_limit: Option<Duration>,
}

impl Default for Options {
    fn default() -> Self {
        let planar = cvtopt_solve::Options::default();
        Self {
            start: Start::Auto,
            sites: None,
            seed: planar.seed,
            tolerance: planar.tolerance.value(),
            max_iterations: planar.max_iterations,
            time_limit: None,
        }
    }
}

/// Refuses what the sphere does not have: another method, restarts, and [`Tolerance::ProjectedGradient`].
impl TryFrom<cvtopt_solve::Options> for Options {
    type Error = SphereError;

    fn try_from(planar: cvtopt_solve::Options) -> Result<Self, SphereError> {
        if planar.method != Method::Auto {
            return Err(SphereError::Incompatible { reason: "the sphere has only the default method" });
        }
        if planar.restarts > 0 {
            return Err(SphereError::Incompatible { reason: "the sphere is solved from one start, with no restarts" });
        }
        Ok(Self {
            start: planar.start,
            sites: None,
            seed: planar.seed,
            tolerance: offset_allowed_by(planar.tolerance)?,
            max_iterations: planar.max_iterations,
            time_limit: planar.time_limit,
        })
    }
}

impl Options {
    /// The sites to start from, in whichever way they were given.
    pub(crate) fn given_sites(&self) -> Option<&[Point]> {
        match &self.start {
            Start::Sites(sites) => Some(sites),
            _ => self.sites.as_deref(),
        }
    }

    pub(crate) fn check(&self, problem: &Problem) -> Result<(), SphereError> {
        let tolerance = self.tolerance;
        require(tolerance.is_finite() && tolerance >= 0.0, "the tolerance", tolerance, "finite and not negative")?;
        if self.sites.is_some() && self.start != Start::Auto {
            return Err(SphereError::Incompatible { reason: "both `start` and `sites` are set; set only one" });
        }
        match self.given_sites() {
            Some(sites) => problem.check_sites(sites),
            None => Ok(()),
        }
    }
}

/// The bound that a tolerance puts on the centroid offset.
pub(crate) fn offset_allowed_by(tolerance: Tolerance) -> Result<f64, SphereError> {
    match tolerance {
        Tolerance::Scaled(offset) => Ok(offset),
        _ => Err(SphereError::Incompatible {
            reason: "the sphere has no box to project a gradient onto; use a scaled tolerance",
        }),
    }
}
