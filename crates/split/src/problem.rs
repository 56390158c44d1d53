//! What is wanted.

use std::sync::Arc;
use std::time::Duration;

use cvtopt_geometry::{Diagram, Domain, DomainError, MAX_SITES, Point, SiteError};
use cvtopt_objectives::Density;

use crate::error::{Result, SplitError};

/// The most shares that [`Problem::new`] lists. On a 32-bit target, [`MAX_SITES`] of them are just too many for a `Vec`.
const MOST_LISTED: usize = if usize::BITS > 32 { MAX_SITES } else { MAX_SITES - 1 };

/// A region, and the shares to split it into.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Problem {
    /// The region.
    pub domain: Domain,
    /// Each part's share of the load. Only their proportions matter.
    pub shares: Vec<f64>,
    /// Centres that never move, such as depots: those of the first parts.
    pub fixed: Vec<Point>,
    /// What the shares are of.
    pub balance: Balance,
    /// Whether parts may cross water to meet their shares.
    pub islands: Islands,
    /// The fraction of its share by which a part may miss it, where that spares a crossing of water, a broken part,
    /// or a crumb beyond a neck of land. Elsewhere, and with the default of 0, shares are met as closely as [`Balance`] says.
    pub tolerance: f64,
    /// The widest water that may lie between a part's pieces. Land that is farther from all other gets parts of its
    /// own, as near to their shares as whole numbers allow. [`Summary::stop`](crate::Summary::stop) says if it is exceeded.
    pub max_crossing: Option<f64>,
    /// For the project's own crates: a likeness of the balance's density that is quicker to integrate. It places the
    /// sites, and the density itself then places the borders.
    #[doc(hidden)]
    pub sketch: Option<Sketch>,
    /// A count given to [`Self::new`] that was too large to list shares for. A run refuses it.
    excessive_count: Option<usize>,
}

/// See [`Problem::sketch`].
#[derive(Clone)]
pub struct Sketch(pub Arc<dyn Density>);

impl std::fmt::Debug for Sketch {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.write_str("Sketch")
    }
}

/// What the parts share.
#[derive(Clone, Default)]
#[non_exhaustive]
pub enum Balance {
    /// Area, each share to a relative 10⁻⁹.
    #[default]
    Area,
    /// ∫ρ, each share to a relative 10⁻⁶. For counts in polygons, see [`CensusDensity`](crate::CensusDensity).
    Density(Arc<dyn Density>),
    /// Points with weights. Each belongs to one part, and a share is met to within the largest weight, or to
    /// 1% if that is more. With equal weights and shares, counts differ by at most 1. Points at one place count as one,
    /// and those outside the domain are left out.
    Points(Vec<(Point, f64)>),
}

/// What to do where a landmass does not hold a whole number of shares.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize), serde(rename_all = "snake_case"))]
#[non_exhaustive]
pub enum Islands {
    /// Shares are exact, so what is left over joins a part across the water.
    #[default]
    Join,
    /// An island has whole parts of its own, and an islet joins a part whole. Shares are as near as that allows.
    Apart,
}

/// How to look for a partition. Begin from `Options::default()` and change fields.
#[derive(Clone, Debug, Default, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize), serde(default, deny_unknown_fields))]
#[non_exhaustive]
pub struct Options {
    /// Seeds every random choice.
    pub seed: u64,
    /// The time after which the parts are made no more compact.
    pub time_limit: Option<Duration>,
}

impl Problem {
    /// Parts of equal area.
    pub fn new(domain: Domain, parts: usize) -> Self {
        let excessive_count = (parts > MOST_LISTED).then_some(parts);
        let shares = if excessive_count.is_some() { Vec::new() } else { vec![1.0; parts] };
        Self {
            domain,
            shares,
            fixed: Vec::new(),
            balance: Balance::Area,
            islands: Islands::Join,
            tolerance: 0.0,
            max_crossing: None,
            sketch: None,
            excessive_count,
        }
    }

    pub(crate) fn widest_crossing(&self) -> f64 {
        self.max_crossing.unwrap_or(f64::INFINITY)
    }

    pub(crate) fn check(&self) -> Result<()> {
        let parts = self.shares.len();
        let fixed = self.fixed.len();
        if parts == 0 {
            return Err(self.excessive_count.map_or(SplitError::NoParts, |count| SiteError::TooMany { count }.into()));
        } else if parts > MAX_SITES {
            return Err(SiteError::TooMany { count: parts }.into());
        } else if fixed > parts {
            return Err(SplitError::TooManyFixed { fixed, parts });
        } else if let Some(index) = self.shares.iter().position(|share| !share.is_normal() || *share < 0.0) {
            return Err(SplitError::InvalidShare { index, value: self.shares[index] });
        } else if !(0.0..1.0).contains(&self.tolerance) {
            return Err(SplitError::InvalidTolerance { value: self.tolerance });
        } else if let Some(value) = self.max_crossing.filter(|width| width.is_nan() || *width < 0.0) {
            return Err(SplitError::InvalidCrossing { value });
        }
        // A domain may list a polygon that has no rings, but a landmass needs a shore.
        if let Some(polygon) = self.domain.part_areas().iter().position(|&area| area == 0.0) {
            return Err(DomainError::FlatRing { polygon, ring: 0 }.into());
        }
        if fixed > 0 {
            Diagram::new(&self.domain, &self.fixed)?;
        }
        if let Balance::Points(points) = &self.balance {
            for (index, &(point, value)) in points.iter().enumerate() {
                check_count(index, value, [point])?;
            }
        }
        Ok(())
    }
}

pub(crate) fn check_count(index: usize, value: f64, places: impl IntoIterator<Item = Point>) -> Result<()> {
    if !value.is_finite() || value < 0.0 {
        return Err(SplitError::InvalidCount { index, value });
    }
    places
        .into_iter()
        .find(|point| !point.is_valid())
        .map_or(Ok(()), |point| Err(SplitError::InvalidPlace { index, point }))
}

impl Balance {
    /// The relative error promised in a share, unless a point's weight is more.
    pub(crate) fn accuracy(&self) -> f64 {
        match self {
            Self::Area => 1e-9,
            Self::Density(_) => 1e-6,
            Self::Points(_) => 0.01,
        }
    }
}

impl std::fmt::Debug for Balance {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        match self {
            Self::Area => write!(f, "Area"),
            Self::Density(_) => write!(f, "Density"),
            Self::Points(points) => write!(f, "{} points", points.len()),
        }
    }
}
