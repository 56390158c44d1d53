//! What is wanted, and how to look for it.

use std::time::Duration;

use cvtopt_geometry::{MAX_SITES, Point};

use crate::MIN_CELLS;
use crate::density::Density;
use crate::error::{SphereError, is_place, require};

/// What is wanted. Begin from [`Problem::new`] and change fields.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Problem {
    /// The number of cells, at least [`MIN_CELLS`]. With no density, a count of the form 10k² + 2 starts from the
    /// icosahedron and has exactly 12 pentagons.
    pub cells: usize,
    /// ρ; `None` is uniform.
    pub density: Option<Density>,
    /// Guarantees that each cell's shortest side is at least this share of its mean side. Obtuse dual triangles
    /// are then mended too; [`Summary::obtuse_triangles`](crate::Summary::obtuse_triangles) counts any that resist.
    pub min_edge: Option<f64>,
}

/// The start and the limits. Begin from `Options::default()` and change fields.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Options {
    /// The sites to start from, as longitudes and latitudes in degrees. The result keeps their order. They are
    /// shaken, so as not to stay on a saddle; but a converged start comes back unchanged unless that helps.
    pub sites: Option<Vec<Point>>,
    /// Seeds every random choice.
    pub seed: u64,
    /// The [`Summary::centroid_offset`](crate::Summary::centroid_offset) to reach; 10⁻⁴ at first.
    pub tolerance: f64,
    /// The most steps; 100,000 at first. With 0, the start is only measured.
    pub max_iterations: usize,
    /// The time after which no new step begins.
    pub time_limit: Option<Duration>,
}

impl Default for Options {
    fn default() -> Self {
        let planar = cvtopt_solve::Options::default();
        let (tolerance, max_iterations) = (planar.tolerance.value(), planar.max_iterations);
        Self { sites: None, seed: planar.seed, tolerance, max_iterations, time_limit: None }
    }
}

impl Problem {
    /// This many cells, with no density and no guarantee.
    pub fn new(cells: usize) -> Self {
        Self { cells, density: None, min_edge: None }
    }

    pub(crate) fn check(&self, options: &Options) -> Result<(), SphereError> {
        let (cells, tolerance) = (self.cells, options.tolerance);
        require((MIN_CELLS..=MAX_SITES).contains(&cells), "the number of cells", cells as f64, "from 4 to 2²⁸")?;
        require(tolerance.is_finite() && tolerance >= 0.0, "the tolerance", tolerance, "finite and not negative")?;
        if let Some(ratio) = self.min_edge {
            require(ratio > 0.0 && ratio <= 1.0, "the least edge ratio", ratio, "above 0 and at most 1")?;
        }
        let Some(sites) = &options.sites else { return Ok(()) };
        match sites.iter().position(|&site| !is_place(site)) {
            Some(index) => Err(SphereError::InvalidSite { index, point: sites[index] }),
            None if sites.len() != cells => Err(SphereError::WrongCount { found: sites.len(), cells }),
            None => Ok(()),
        }
    }
}
