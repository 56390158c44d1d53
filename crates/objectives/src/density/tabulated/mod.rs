//! A function that is sampled once, so that cells need never call it.

mod build;
mod fit;
mod region;

use std::sync::Arc;

use cvtopt_geometry::{Cell, Domain, Edge, Moments, Point, Rect, Vector};
use cvtopt_sensitivity::EdgeMoments;

use super::tree::{EdgeIntegrals, Integrals, Tree};
use crate::{Density, FunctionDensity, ObjectiveError};

/// The table serves where its leaves' bounds on their errors add up to no more than this share of the mass.
const TRUSTED: f64 = 1e-6;

/// A function of the plane, for a [`TabulatedDensity`]. Any closure from a point to its value is one.
pub trait Field: Send + Sync {
    /// The value at a point. Outside the domain it may be anything, such as NaN.
    fn value(&self, point: Point) -> f64;

    /// A lower and an upper bound on the values in a rectangle, if any are known. They lead the table to
    /// peaks that are too narrow to be met by chance. Loose or wrong bounds do no harm but to that search.
    fn bounds(&self, rectangle: Rect) -> Option<[f64; 2]> {
        let _ = rectangle;
        None
    }
}

impl<F: Fn(Point) -> f64 + Send + Sync> Field for F {
    fn value(&self, point: Point) -> f64 {
        self(point)
    }
}

/// A density given by a function, which is fitted once by polynomials on a quadtree. Those are integrated
/// exactly, tens of times faster than a [`FunctionDensity`], and without noise, so a descent converges even
/// where the function jumps.
///
/// A cell's integrals are good to 10⁻⁷ where the function is smooth, 10⁻⁶ across a kink, and 10⁻⁴
/// across a jump; under a millionth of its mean, the error shrinks no further. Where the table is not that good,
/// as beside a place where the function is undefined, a cell is integrated as by a [`FunctionDensity`]. Unlike
/// that, this also calls the function a little outside the domain, and holds only for the domain that it was built for.
///
/// ```
/// use cvtopt_objectives::geometry::{Diagram, Domain, Point};
/// use cvtopt_objectives::{Density, TabulatedDensity};
///
/// let domain = Domain::rectangle(Point::new(0.0, 0.0), Point::new(1.0, 1.0))?;
/// let density = TabulatedDensity::new(&domain, 1, |p: Point| p.x.exp())?;
/// let diagram = Diagram::new(&domain, &[Point::new(0.5, 0.5)])?;
/// let mass = density.cell_moments(diagram.cell_of_site(0).unwrap())?.mass;
/// assert!((mass - 1f64.exp_m1()).abs() < 1e-8);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone)]
pub struct TabulatedDensity {
    field: Arc<dyn Field>,
    tree: Tree,
    unresolved: Option<Point>,
}

impl TabulatedDensity {
    /// Tabulates ρ = `field` for about this many cells, which sets how finely kinks and jumps are followed.
    ///
    /// # Errors
    /// If a sample in the domain is negative or NaN.
    pub fn new(domain: &Domain, cells: usize, field: impl Field + 'static) -> Result<Self, ObjectiveError> {
        let (tree, unresolved) = build::tree(domain, &field, cells)?;
        Ok(Self { field: Arc::new(field), tree, unresolved })
    }

    /// A place where the function has more detail than the table had room for. Integrals there are slow,
    /// and may be wrong.
    pub fn unresolved(&self) -> Option<Point> {
        self.unresolved
    }

    fn by_quadrature(&self) -> impl Density {
        FunctionDensity::new(|point| self.field.value(point))
    }
}

/// False for NaN.
#[inline]
fn is_trusted(mass: f64, error: f64) -> bool {
    error.abs() <= TRUSTED * mass && mass.is_finite()
}

impl Density for TabulatedDensity {
    fn cell_moments(&self, cell: Cell<'_>) -> Result<Moments, ObjectiveError> {
        let Integrals { moments, error } = self.tree.over_cell(cell);
        if is_trusted(moments.mass, error) { Ok(moments) } else { self.by_quadrature().cell_moments(cell) }
    }

    fn edge_moments(&self, edge: Edge<'_>) -> Result<EdgeMoments, ObjectiveError> {
        let EdgeIntegrals { moments, error } = self.tree.along_edge(edge);
        if is_trusted(moments.mass, error) { Ok(moments) } else { self.by_quadrature().edge_moments(edge) }
    }

    fn polygon_moments(
        &self,
        domain: &Domain,
        origin: Point,
        edges: &[[Vector; 2]],
    ) -> Result<Moments, ObjectiveError> {
        let Integrals { moments, error } = self.tree.over_polygon(origin, edges);
        if is_trusted(moments.mass.abs(), error) {
            return Ok(moments);
        }
        self.by_quadrature().polygon_moments(domain, origin, edges)
    }

    fn point_value(&self, _: &Domain, point: Point) -> Option<f64> {
        self.tree.known_value(point)
    }

    fn accuracy(&self) -> f64 {
        self.by_quadrature().accuracy()
    }
}

impl std::fmt::Debug for TabulatedDensity {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("TabulatedDensity").field("nodes", &self.tree.node_count()).finish_non_exhaustive()
    }
}

#[test]
fn the_bits_do_not_depend_on_the_vector_width() -> Result<(), Box<dyn std::error::Error>> {
    let domain = Domain::rectangle(Point::new(0.0, 0.0), Point::new(1.0, 1.0))?;
    let density = TabulatedDensity::new(&domain, 9, |p: Point| 1.0 / (0.1 + p.x * p.y) + (p.x - 0.9).max(0.0))?;
    let portable = TabulatedDensity { tree: density.tree.clone().without_vectors(), ..density };
    for count in [3, 300, 3000] {
        let site = |k: u32| Point::new((f64::from(k) * 0.754_877_7).fract(), (f64::from(k) * 0.569_840_3).fract());
        for cell in cvtopt_geometry::Diagram::new(&domain, &Vec::from_iter((1..=count).map(site)))?.cells() {
            assert_eq!(density.tree.over_cell(cell).moments, portable.cell_moments(cell)?);
        }
    }
    Ok(())
}
