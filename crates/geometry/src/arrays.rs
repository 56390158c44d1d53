//! Conversions from and to `ndarray`.

use ndarray::{Array1, Array2, ArrayView1, ArrayView2};

use crate::{Diagram, Domain, Mesh, Point, SiteError};

/// The rows of an n × 2 array, as sites to start from or move to, or as the vertices of a ring.
///
/// ```
/// use cvtopt_geometry::ndarray::array;
/// use cvtopt_geometry::{Point, SiteError, points_from_array};
///
/// let table = array![[1.0, 2.0], [3.0, 4.0], [5.0, 6.0]];
/// assert_eq!(points_from_array(table.view())?[1], Point::new(3.0, 4.0));
/// assert_eq!(points_from_array(table.t()), Err(SiteError::WrongColumns { found: 3 }));
/// # Ok::<(), SiteError>(())
/// ```
///
/// # Errors
/// [`SiteError::WrongColumns`] if the array has another shape.
pub fn points_from_array(array: ArrayView2<'_, f64>) -> Result<Vec<Point>, SiteError> {
    if array.ncols() != 2 {
        return Err(SiteError::WrongColumns { found: array.ncols() });
    }
    Ok(array.rows().into_iter().map(|row| Point::new(row[0], row[1])).collect())
}

/// Points as the rows of an n × 2 array.
pub fn points_to_array(points: impl IntoIterator<Item = Point>) -> Array2<f64> {
    Array2::from(Vec::from_iter(points.into_iter().map(<[f64; 2]>::from)))
}

impl Diagram {
    /// Builds the diagram of the rows of an n × 2 array.
    ///
    /// # Errors
    /// As [`Self::new`], or if the array has another shape.
    pub fn from_array(domain: &Domain, sites: ArrayView2<'_, f64>) -> Result<Self, SiteError> {
        Self::new(domain, &points_from_array(sites)?)
    }

    /// The sites in the caller's order, as the rows of an n × 2 array.
    pub fn sites_array(&self) -> Array2<f64> {
        points_to_array(self.sites())
    }

    /// The cells' areas, in the caller's order.
    pub fn areas_array(&self) -> Array1<f64> {
        self.cells().map(|cell| cell.area()).collect()
    }

    /// The cells' centroids in the caller's order, as the rows of an n × 2 array. An empty cell's row is NaN.
    pub fn centroids_array(&self) -> Array2<f64> {
        points_to_array(self.cells().map(|cell| cell.centroid().unwrap_or(Point::new(f64::NAN, f64::NAN))))
    }
}

impl Mesh {
    /// [`Self::vertices`] as the rows of an n × 2 array.
    pub fn vertices_array(&self) -> Array2<f64> {
        points_to_array(self.vertices().iter().copied())
    }

    /// Every cell's [ring](crate::MeshCell::vertices), one after another, as rows of [`Self::vertices_array`].
    pub fn rings_array(&self) -> ArrayView1<'_, usize> {
        ArrayView1::from(self.all_rings())
    }

    /// Where each cell's ring starts in [`Self::rings_array`], and then where the last one ends.
    pub fn ring_offsets_array(&self) -> Array1<usize> {
        let ends = self.cells().map(|cell| cell.corners().end);
        std::iter::once(0).chain(ends).collect()
    }
}
