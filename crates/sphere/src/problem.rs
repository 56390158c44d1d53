//! What is wanted.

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

impl Problem {
    /// This many cells, with no density and no guarantee.
    pub fn new(cells: usize) -> Self {
        Self { cells, density: None, min_edge: None }
    }

    pub(crate) fn check(&self) -> Result<(), SphereError> {
        let is_in_range = (MIN_CELLS..=MAX_SITES).contains(&self.cells);
        require(is_in_range, "the number of cells", self.cells as f64, "from 4 to 2²⁸")?;
        if let Some(ratio) = self.min_edge {
            require(ratio > 0.0 && ratio <= 1.0, "the least edge ratio", ratio, "above 0 and at most 1")?;
        }
        Ok(())
    }

    pub(crate) fn check_sites(&self, sites: &[Point]) -> Result<(), SphereError> {
        if let Some(index) = sites.iter().position(|&site| !is_place(site)) {
            return Err(SphereError::InvalidSite { index, point: sites[index] });
        }
        if sites.len() != self.cells {
            return Err(SphereError::WrongCount { found: sites.len(), cells: self.cells });
        }
        Ok(())
    }
}
