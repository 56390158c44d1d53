//! A density that is constant on each pixel of a raster.
//!
//! By Green's theorem, the integral of ρ xᵏ yˡ over a cell is that of Fₖ yˡ dy around it, where Fₖ is the
//! integral of ρ xᵏ along the row, from the site's x = 0. In one pixel (k + 1) Fₖ = ρ xᵏ⁺¹ + Jₖ, and
//! Jₖ sums xᵏ⁺¹ times the drop in ρ over the pixel borders on the way there.

mod grid;

use cvtopt_geometry::{Cell, Domain, Edge, Moments, Point, Rect, Vector};
use cvtopt_sensitivity::EdgeMoments;
use cvtopt_sensitivity::ndarray::ArrayView2;

use crate::error::require_positive;
use crate::{Density, ObjectiveError};
use grid::{Axis, Grid};

/// Up to this many borders are summed one by one. Sums along a whole row are far larger than their
/// differences over a few pixels, and would lose a small cell's digits.
const NEAR: usize = 8;

/// Sums along a row are kept for one pixel in this many, to save memory.
const STRIDE: usize = 4;

/// An outline is taken to be out of place by up to this many roundings of its coordinates.
const OUTLINE_ROUNDINGS: f64 = 8.0;

/// The range of the accuracy that is reported to a solver.
const BEST_ACCURACY: f64 = 1e-13;
const WORST_ACCURACY: f64 = 1e-6;

/// A raster laid on a rectangle, with ρ = 0 outside it.
///
/// Integrals are exact but for rounding, and cost in proportion to the pixels that a cell's outline
/// crosses. A cell that holds only blank pixels has a mass of exactly 0. It takes 14 bytes a pixel.
///
/// ```
/// use cvtopt_objectives::geometry::{Diagram, Domain, Point};
/// use cvtopt_objectives::{Density, ImageDensity};
///
/// let domain = Domain::rectangle(Point::new(0.0, 0.0), Point::new(2.0, 2.0))?;
/// let image = ImageDensity::new(2, 2, &[1.0, 2.0, 0.0, 0.0], domain.bounds())?;
/// let diagram = Diagram::new(&domain, &[Point::new(1.0, 1.5), Point::new(1.0, 0.5)])?;
/// assert_eq!(image.cell_moments(diagram.cell_of_site(0).unwrap())?.mass, 3.0);
/// assert_eq!(image.cell_moments(diagram.cell_of_site(1).unwrap())?.mass, 0.0);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone)]
pub struct ImageDensity {
    columns: usize,
    rows: usize,
    bounds: Rect,
    pixel: Vector,
    /// Rows from the bottom, within a frame of blank pixels that reach to infinity.
    values: Vec<f64>,
    /// For every [`STRIDE`]th of `values`, the sums of i, i² and i³ times the drop in ρ at each border i on its left.
    drops: Vec<[f64; 3]>,
}

/// What the pixel borders between a site and a pixel add to the integrals along the row.
struct Drops {
    /// J₀, J₁ and J₂.
    sums: [f64; 3],
    /// The level of ρ whose rounding they carry.
    level: f64,
}

impl ImageDensity {
    /// Stretches `values`, given row by row from the top, over `bounds`.
    ///
    /// # Errors
    /// If there is no pixel, or not one value for each; if a value is negative or not finite; or if
    /// `bounds` has no area.
    pub fn new(columns: usize, rows: usize, values: &[f64], bounds: Rect) -> Result<Self, ObjectiveError> {
        if values.is_empty() || columns.checked_mul(rows) != Some(values.len()) {
            return Err(ObjectiveError::InvalidRaster { columns, rows, values: values.len() });
        }
        if let Some(at) = values.iter().position(|value| !(0.0..f64::INFINITY).contains(value)) {
            return Err(ObjectiveError::InvalidPixel { column: at % columns, row: at / columns, value: values[at] });
        }
        let size = bounds.size();
        require_positive("the image's width", size.x)?;
        require_positive("the image's height", size.y)?;
        let framed_columns = columns + 2;
        let mut framed = vec![0.0; framed_columns * (rows + 2)];
        for (framed_row, row) in framed.chunks_mut(framed_columns).skip(1).zip(values.rchunks(columns)) {
            framed_row[1..=columns].copy_from_slice(row);
        }
        let drops = running_drops(&framed, framed_columns);
        let pixel = Vector::new(size.x / columns as f64, size.y / rows as f64);
        Ok(Self { columns, rows, bounds, pixel, values: framed, drops })
    }

    /// Stretches an array over `bounds`, with its first row at the top.
    ///
    /// # Errors
    /// As [`Self::new`].
    pub fn from_array(values: ArrayView2<'_, f64>, bounds: Rect) -> Result<Self, ObjectiveError> {
        let (rows, columns) = values.dim();
        match values.as_slice() {
            Some(by_rows) => Self::new(columns, rows, by_rows, bounds),
            None => Self::new(columns, rows, &Vec::from_iter(values.iter().copied()), bounds),
        }
    }

    /// The rectangle that the raster covers.
    pub fn bounds(&self) -> Rect {
        self.bounds
    }

    /// ρ at a point.
    pub fn value_at(&self, point: Point) -> f64 {
        self.values[self.index(self.grid(point).pixel_of(Vector::ZERO))]
    }

    #[inline]
    fn grid(&self, site: Point) -> Grid {
        let corner = self.bounds.min - site;
        Grid { x: Axis::new(corner.x, self.pixel.x, self.columns), y: Axis::new(corner.y, self.pixel.y, self.rows) }
    }

    #[inline]
    fn index(&self, [column, row]: [i64; 2]) -> usize {
        row as usize * (self.columns + 2) + column as usize
    }

    /// The moments within edges whose ends are offsets from `site`.
    #[inline]
    fn moments(&self, site: Point, edges: impl Iterator<Item = [Vector; 2]>) -> Moments {
        let grid = self.grid(site);
        let home = grid.x.pixel_of(0.0);
        let mut total = Moments::default();
        // About the mass that the outline would sweep by moving a unit length.
        let mut swept_per_length = 0.0;
        for edge @ [from, to] in edges {
            let along = to - from;
            let mut sums = Moments::default();
            let mut size = 0.0;
            grid.walk(edge, |pixel, Vector { x, y }, share| {
                let value = self.values[self.index(pixel)];
                let Drops { sums: [j0, j1, j2], level } = self.drops_to(pixel, home, grid.x);
                // The variances and the covariance of x and y along this part.
                let spread = share * share * (1.0 / 12.0);
                let xx = along.x * along.x * spread;
                let xy = along.x * along.y * spread;
                let yy = along.y * along.y * spread;
                // The means of (k + 1) Fₖ along it.
                let f0 = j0 + value * x;
                let f1 = j1 + value * (x * x + xx);
                let f2 = j2 + value * x * (x * x + 3.0 * xx);
                sums.mass += share * f0;
                sums.moment += Vector::new(0.5 * f1, f0 * y + value * xy) * share;
                sums.energy += share * (f2 * (1.0 / 3.0) + f0 * (y * y + yy) + 2.0 * value * y * xy);
                size += share * (value + level);
            });
            total.mass += sums.mass * along.y;
            total.moment += sums.moment * along.y;
            total.energy += sums.energy * along.y;
            swept_per_length += size * (along.x.abs() + along.y.abs());
        }
        // Less mass than the outline would sweep by moving within its rounding is no mass.
        let reach = site.x.abs() + site.y.abs() + self.bounds.size().x + self.bounds.size().y;
        let rounding = OUTLINE_ROUNDINGS * f64::EPSILON * reach;
        let is_blank = total.mass.abs() <= rounding * swept_per_length && total.mass.is_finite();
        if is_blank { Moments::default() } else { total }
    }

    /// The drops on the way to a pixel from a site in the column `home`.
    #[inline(always)]
    fn drops_to(&self, [column, row]: [i64; 2], home: i64, axis: Axis) -> Drops {
        let start = self.index([0, row]);
        let first = start + column.min(home) as usize;
        let last = start + column.max(home) as usize;
        let add_borders = |sums, from: usize, to: usize| {
            let borders = self.values[from..=to].windows(2).zip((from - start) as i64..);
            borders.fold(sums, |sums, (pair, border)| add_powers(sums, axis.border(border), pair[0] - pair[1]))
        };
        let Drops { sums, level } = if last - first <= NEAR {
            Drops { sums: add_borders([0.0; 3], first, last), level: 0.0 }
        } else {
            let from = first.next_multiple_of(STRIDE);
            let to = last - last % STRIDE;
            let middle = self.kept_drops(from, to, axis);
            Drops { sums: add_borders(add_borders(middle.sums, first, from), to, last), ..middle }
        };
        let sign = if column < home { -1.0 } else { 1.0 };
        Drops { sums: sums.map(|sum| sum * sign), level: level + sums[0].abs() * axis.per_step }
    }

    /// The drops between two pixels of one row whose sums are kept.
    #[inline(always)]
    fn kept_drops(&self, from: usize, to: usize, axis: Axis) -> Drops {
        let before = self.drops[from / STRIDE];
        let after = self.drops[to / STRIDE];
        let s0 = self.values[from] - self.values[to];
        let [s1, s2, s3] = std::array::from_fn(|k| after[k] - before[k]);
        // Border i is at (i + shift) × step, whose powers follow by the binomial theorem.
        let shift = axis.start * axis.per_step;
        let step = axis.step;
        let sums = [
            (s1 + shift * s0) * step,
            (s2 + shift * (2.0 * s1 + shift * s0)) * step * step,
            (s3 + shift * (3.0 * s2 + shift * (3.0 * s1 + shift * s0))) * step * step * step,
        ];
        Drops { sums, level: (before[0].abs() + after[0].abs()) / self.columns as f64 }
    }
}

/// The sums for [`ImageDensity::drops`], from the framed pixels.
fn running_drops(framed: &[f64], framed_columns: usize) -> Vec<[f64; 3]> {
    let mut drops = vec![[0.0; 3]; framed.len().div_ceil(STRIDE)];
    for start in (0..framed.len()).step_by(framed_columns) {
        let mut sums = [0.0; 3];
        for (border, right) in (start + 1..start + framed_columns).enumerate() {
            sums = add_powers(sums, border as f64, framed[right - 1] - framed[right]);
            if right.is_multiple_of(STRIDE) {
                drops[right / STRIDE] = sums;
            }
        }
    }
    drops
}

#[inline]
fn ends(edge: Edge<'_>) -> [Vector; 2] {
    [edge.start().offset(), edge.end().offset()]
}

#[inline]
fn add_powers([s1, s2, s3]: [f64; 3], x: f64, weight: f64) -> [f64; 3] {
    [s1 + weight * x, s2 + weight * x * x, s3 + weight * x * x * x]
}

impl Density for ImageDensity {
    fn cell_moments(&self, cell: Cell<'_>) -> Result<Moments, ObjectiveError> {
        let moments = self.moments(cell.site(), cell.edges().map(ends));
        Ok(if moments.mass < 0.0 { Moments::default() } else { Moments { energy: moments.energy.max(0.0), ..moments } })
    }

    fn polygon_moments(&self, _: &Domain, origin: Point, edges: &[[Vector; 2]]) -> Result<Moments, ObjectiveError> {
        Ok(self.moments(origin, edges.iter().copied()))
    }

    fn edge_moments(&self, edge: Edge<'_>) -> Result<EdgeMoments, ObjectiveError> {
        let length = edge.length();
        let mut total = EdgeMoments::default();
        self.grid(edge.cell().site()).walk(ends(edge), |pixel, middle, share| {
            let mass = self.values[self.index(pixel)] * share * length;
            total.mass += mass;
            total.moment += middle * mass;
        });
        Ok(total)
    }

    fn point_value(&self, _: &Domain, point: Point) -> Option<f64> {
        self.bounds.contains(point).then(|| self.value_at(point))
    }

    fn accuracy(&self) -> f64 {
        let cancellation = self.columns as f64 / NEAR as f64;
        (f64::EPSILON * cancellation * cancellation * cancellation).clamp(BEST_ACCURACY, WORST_ACCURACY)
    }
}

impl std::fmt::Debug for ImageDensity {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(f, "ImageDensity of {} by {} pixels on {:?}", self.columns, self.rows, self.bounds)
    }
}
