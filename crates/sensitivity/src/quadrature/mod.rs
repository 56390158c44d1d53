//! Integrals of a general function over cells and along edges.

mod inside;
mod line;
mod patch;
mod refine;
mod rule;
#[cfg(feature = "serde")]
mod stored;
mod tiles;
mod trapezoids;

use cvtopt_geometry::{Cell, Domain, Edge, Moments, Point, Vector};

use crate::EdgeMoments;
use inside::Inside;
pub(crate) use line::EdgeSampler;
use patch::Patch;
use refine::{Estimate, refine};

const DEFAULT_ACCURACY: f64 = 1e-8;

/// Any finer accuracy would be lost in rounding.
const FINEST_ACCURACY: f64 = 1e-14;

/// By default no piece is longer than √|A| over this. A thousand even cells already are that small.
const PIECES_ACROSS: f64 = 24.0;

/// However fine the resolution, no side of a tile is cut into more pieces than this before refinement.
const MAX_PIECES_ALONG: f64 = 1024.0;

/// Adaptive Gauss quadrature over cells and edges.
///
/// A cell is cut into quadrilaterals with 5 × 5 points each, so its moments are exact for polynomials
/// up to degree 6, and its plain integral up to degree 8. The piece with the largest estimated error is
/// halved until the [accuracy](Self::with_accuracy) is met, or a few hundred halvings are spent. That
/// bounds the work at a jump in f, where the error is then about 10⁻⁴ of the jump times the cell's area.
///
/// f is only called strictly inside the domain, so it may be undefined on the boundary and beyond.
/// Where the domain is thinner than rounding, f counts as 0. A value that is not finite makes the
/// integral so.
///
/// ```
/// use cvtopt_sensitivity::Quadrature;
/// use cvtopt_sensitivity::geometry::{Diagram, Domain, Point};
///
/// let domain = Domain::rectangle(Point::new(0.0, 0.0), Point::new(1.0, 1.0))?;
/// let diagram = Diagram::new(&domain, &[Point::new(0.5, 0.5)])?;
/// let integral = Quadrature::default().cell_integral(diagram.cell_of_site(0).unwrap(), |p| p.x.sqrt());
/// assert!((integral - 2.0 / 3.0).abs() < 1e-8);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize), serde(from = "stored::StoredQuadrature"))]
pub struct Quadrature {
    accuracy: f64,
    resolution: Option<f64>,
}

impl Default for Quadrature {
    fn default() -> Self {
        Self { accuracy: DEFAULT_ACCURACY, resolution: None }
    }
}

impl Quadrature {
    /// Sets the error to aim for, relative to ∫|f| over the cell or edge. The default is 10⁻⁸, and
    /// anything below 10⁻¹⁴ counts as that. Four more digits allow ten times the halvings.
    #[must_use]
    pub fn with_accuracy(self, accuracy: f64) -> Self {
        Self { accuracy: accuracy.max(FINEST_ACCURACY), ..self }
    }

    /// Sets the longest piece that is trusted to show what f does in it. A Gaussian peak is found if its
    /// σ is over about a twentieth of this. The default, which also stands in for a length that is not
    /// positive, is 1/24 of the root of the domain's area.
    #[must_use]
    pub fn with_resolution(self, length: f64) -> Self {
        Self { resolution: (length > 0.0).then_some(length), ..self }
    }

    /// The relative error aimed for.
    pub fn accuracy(&self) -> f64 {
        self.accuracy
    }

    /// For `cvtopt-objectives`: whether a point is strictly inside the domain, as every sample of a quadrature is.
    #[doc(hidden)]
    pub fn may_sample(domain: &Domain, point: Point) -> bool {
        Inside::about(domain, point).holds(point)
    }

    /// ∫f over a cell.
    pub fn cell_integral(&self, cell: Cell<'_>, f: impl FnMut(Point) -> f64) -> f64 {
        self.cell_moments(cell, f).mass
    }

    /// ∫f along an edge.
    pub fn edge_integral(&self, edge: Edge<'_>, f: impl FnMut(Point) -> f64) -> f64 {
        self.edge_moments(edge, f).mass
    }

    /// ∫f, ∫f (x − a) and ∫f |x − a|² over the cell of the site a.
    pub fn cell_moments(&self, cell: Cell<'_>, f: impl FnMut(Point) -> f64) -> Moments {
        self.moments(&Inside::of(cell), |visit| tiles::cover(cell, visit), f)
    }

    /// The same over a polygon within `domain`, about `origin`. `edges` has each edge's ends as offsets
    /// from `origin`, with the polygon on their left. A hole by itself has negative moments.
    pub fn polygon_moments(
        &self,
        domain: &Domain,
        origin: Point,
        edges: &[[Vector; 2]],
        mut f: impl FnMut(Point) -> f64,
    ) -> Moments {
        let is_hole = Moments::of_ring(edges.iter().copied()).mass < 0.0;
        let edges = edges.iter().map(|&[v, w]| if is_hole { [w, v] } else { [v, w] });
        let signed = |point| if is_hole { -f(point) } else { f(point) };
        self.moments(&Inside::about(domain, origin), |visit| trapezoids::cover(edges, visit), signed)
    }

    #[inline]
    fn moments(
        &self,
        inside: &Inside<'_>,
        cover: impl FnOnce(&mut dyn FnMut(Patch)),
        mut f: impl FnMut(Point) -> f64,
    ) -> Moments {
        let resolution = self.resolution_in(inside.domain);
        let pieces = |visit: &mut dyn FnMut(_)| {
            cover(&mut |tile| tile.cut(|length| piece_count(length, resolution), &mut *visit));
        };
        let [mass, x, y, energy] = refine(self.accuracy, pieces, |patch| patch::estimate(patch, inside, &mut f));
        Moments { mass, moment: Vector::new(x, y), energy }
    }

    /// ∫f and ∫f (x − a) along an edge of the cell of the site a.
    pub fn edge_moments(&self, edge: Edge<'_>, f: impl FnMut(Point) -> f64) -> EdgeMoments {
        let [whole, towards_end] = self.edge_means(edge, f).map(|mean| mean * edge.length());
        let moment = edge.start().offset() * (whole - towards_end) + edge.end().offset() * towards_end;
        EdgeMoments { mass: whole, moment }
    }

    /// The means of f and of f t along an edge, where t runs from 0 to 1.
    pub(crate) fn edge_means(&self, edge: Edge<'_>, mut f: impl FnMut(Point) -> f64) -> [f64; 2] {
        let sampler = EdgeSampler::new(edge);
        let count = piece_count(edge.length(), self.resolution_in(edge.cell().diagram().domain()));
        let pieces = |visit: &mut dyn FnMut(_)| (0..count).for_each(|k| visit(fractions(k, count)));
        refine(self.accuracy, pieces, |span| line::estimate(span, |t| sampler.point(t).map_or(0.0, &mut f)))
    }

    fn resolution_in(&self, domain: &Domain) -> f64 {
        self.resolution.unwrap_or_else(|| domain.area().sqrt() / PIECES_ACROSS)
    }
}

fn piece_count(length: f64, resolution: f64) -> u32 {
    (length / resolution).min(MAX_PIECES_ALONG - 1.0) as u32 + 1
}

/// The ends of one of `count` equal parts of the unit interval.
fn fractions(index: u32, count: u32) -> [f64; 2] {
    [index, index + 1].map(|k| f64::from(k) / f64::from(count))
}

#[inline]
fn between(from: Vector, to: Vector, fraction: f64) -> Vector {
    from + (to - from) * fraction
}
