//! A density that is constant on each pixel of a raster.
//!
//! By Green's theorem, the integral of ρ xᵏ yˡ over a cell is that of Fₖ yˡ dy around it, where Fₖ is the
//! integral of ρ xᵏ along the row, from the site's x = 0. In one pixel (k + 1) Fₖ = ρ xᵏ⁺¹ + Jₖ, and
//! Jₖ sums xᵏ⁺¹ times the drop in ρ over the pixel borders on the way there.

use cvtopt_geometry::{Cell, Domain, Edge, Moments, Point, Rect, Vector};
use cvtopt_sensitivity::EdgeMoments;

use crate::{Density, ObjectiveError};

/// Up to this many borders are summed one by one. Sums along a whole row are far larger than their
/// differences over a few pixels, and would lose a small cell's digits.
const NEAR: usize = 8;

/// Sums along a row are kept for one pixel in this many, to save memory.
const STRIDE: usize = 4;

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
        for (name, value) in [("the image's width", size.x), ("the image's height", size.y)] {
            super::require_positive(name, value)?;
        }
        let mut framed = vec![0.0; (columns + 2) * (rows + 2)];
        let mut drops = vec![[0.0; 3]; framed.len().div_ceil(STRIDE)];
        for (start, row) in (1..).map(|row| row * (columns + 2)).zip(values.rchunks(columns)) {
            framed[start + 1..][..columns].copy_from_slice(row);
            let mut sums = [0.0; 3];
            for (border, right) in (start + 1..=start + 1 + columns).enumerate() {
                sums = add_powers(sums, border as f64, framed[right - 1] - framed[right]);
                if right.is_multiple_of(STRIDE) {
                    drops[right / STRIDE] = sums;
                }
            }
        }
        let pixel = Vector::new(size.x / columns as f64, size.y / rows as f64);
        Ok(Self { columns, rows, bounds, pixel, values: framed, drops })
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
        let axis = |start, step: f64, count: usize| Axis { start, step, per_step: 1.0 / step, count: count as i64 };
        Grid { x: axis(corner.x, self.pixel.x, self.columns), y: axis(corner.y, self.pixel.y, self.rows) }
    }

    #[inline]
    fn index(&self, [column, row]: [i64; 2]) -> usize {
        row as usize * (self.columns + 2) + column as usize
    }

    /// The moments within edges whose ends are offsets from `site`.
    #[inline]
    fn moments(&self, site: Point, edges: impl Iterator<Item = [Vector; 2]>) -> Moments {
        let grid = self.grid(site);
        let (home, mut total, mut exposure) = (grid.x.pixel_of(0.0), Moments::default(), 0.0);
        for edge in edges {
            let along = edge[1] - edge[0];
            let (mut sums, mut size) = (Moments::default(), 0.0);
            grid.walk(edge, |pixel, Vector { x, y }, share| {
                let (value, ([j0, j1, j2], level)) =
                    (self.values[self.index(pixel)], self.drops_to(pixel, home, grid.x));
                // The variances and the covariance of x and y along this part.
                let spread = share * share * (1.0 / 12.0);
                let (xx, xy, yy) = (along.x * along.x * spread, along.x * along.y * spread, along.y * along.y * spread);
                let (f0, f1, f2) = (j0 + value * x, j1 + value * (x * x + xx), j2 + value * x * (x * x + 3.0 * xx));
                sums.mass += share * f0;
                sums.moment += Vector::new(0.5 * f1, f0 * y + value * xy) * share;
                sums.energy += share * (f2 * (1.0 / 3.0) + f0 * (y * y + yy) + 2.0 * value * y * xy);
                size += share * (value + level);
            });
            total.mass += sums.mass * along.y;
            total.moment += sums.moment * along.y;
            total.energy += sums.energy * along.y;
            exposure += size * (along.x.abs() + along.y.abs());
        }
        // Less mass than the outline would sweep by moving within its rounding is no mass.
        let reach = site.x.abs() + site.y.abs() + self.bounds.size().x + self.bounds.size().y;
        let is_blank = total.mass.abs() <= 8.0 * f64::EPSILON * reach * exposure && total.mass.is_finite();
        if is_blank { Moments::default() } else { total }
    }

    /// J₀, J₁ and J₂ in a pixel, for a site in the column `home`, and the level of ρ whose rounding they carry.
    #[inline(always)]
    fn drops_to(&self, [column, row]: [i64; 2], home: i64, axis: Axis) -> ([f64; 3], f64) {
        let start = self.index([0, row]);
        let (first, last) = (start + column.min(home) as usize, start + column.max(home) as usize);
        let add_borders = |sums, from: usize, to: usize| {
            let borders = self.values[from..=to].windows(2).zip((from - start) as i64..);
            borders.fold(sums, |sums, (pair, border)| add_powers(sums, axis.border(border), pair[0] - pair[1]))
        };
        let (sums, level) = if last - first <= NEAR {
            (add_borders([0.0; 3], first, last), 0.0)
        } else {
            let (from, to) = (first.next_multiple_of(STRIDE), last - last % STRIDE);
            let (before, after) = (self.drops[from / STRIDE], self.drops[to / STRIDE]);
            let [s1, s2, s3] = std::array::from_fn(|k| after[k] - before[k]);
            let (s0, shift, step) = (self.values[from] - self.values[to], axis.start * axis.per_step, axis.step);
            let middle = [
                (s1 + shift * s0) * step,
                (s2 + shift * (2.0 * s1 + shift * s0)) * step * step,
                (s3 + shift * (3.0 * s2 + shift * (3.0 * s1 + shift * s0))) * step * step * step,
            ];
            let level = (before[0].abs() + after[0].abs()) / self.columns as f64;
            (add_borders(add_borders(middle, first, from), to, last), level)
        };
        let sign = if column < home { -1.0 } else { 1.0 };
        (sums.map(|sum| sum * sign), level + sums[0].abs() * axis.per_step)
    }
}

#[inline]
fn ends(edge: Edge<'_>) -> [Vector; 2] {
    [edge.start().offset(), edge.end().offset()]
}

#[inline]
fn add_powers([s1, s2, s3]: [f64; 3], x: f64, weight: f64) -> [f64; 3] {
    [s1 + weight * x, s2 + weight * x * x, s3 + weight * x * x * x]
}

/// The pixel borders along one axis, as offsets from a site. Border i lies between pixels i and i + 1.
#[derive(Clone, Copy)]
struct Axis {
    start: f64,
    step: f64,
    per_step: f64,
    count: i64,
}

impl Axis {
    #[inline]
    fn pixel_of(self, offset: f64) -> i64 {
        (((offset - self.start) * self.per_step + 1.0) as i64).clamp(0, self.count + 1)
    }

    #[inline]
    fn border(self, index: i64) -> f64 {
        self.start + index as f64 * self.step
    }

    /// The fraction of the way at which a move leaves a pixel, or infinity if it ends there.
    #[inline]
    fn exit(self, pixel: i64, last: i64, from: f64, per_length: f64) -> f64 {
        if pixel == last { f64::INFINITY } else { (self.border(pixel - i64::from(last < pixel)) - from) * per_length }
    }
}

#[derive(Clone, Copy)]
struct Grid {
    x: Axis,
    y: Axis,
}

impl Grid {
    #[inline]
    fn pixel_of(self, offset: Vector) -> [i64; 2] {
        [self.x.pixel_of(offset.x), self.y.pixel_of(offset.y)]
    }

    /// Visits the part of an edge in each pixel, with its middle and its share of the edge.
    #[inline]
    fn walk(self, [from, to]: [Vector; 2], mut visit: impl FnMut([i64; 2], Vector, f64)) {
        let ([mut column, mut row], last, along) = (self.pixel_of(from), self.pixel_of(to), to - from);
        let (steps, per_length) = ([last[0] - column, last[1] - row], [1.0 / along.x, 1.0 / along.y]);
        let mut entry = 0.0;
        for _ in 0..=steps[0].abs() + steps[1].abs() {
            let sideways = self.x.exit(column, last[0], from.x, per_length[0]);
            let upright = self.y.exit(row, last[1], from.y, per_length[1]);
            let leaves_sideways = sideways < upright;
            let exit = if leaves_sideways { sideways } else { upright };
            let exit = if exit < 1.0 { exit } else { 1.0 };
            let exit = if exit > entry { exit } else { entry };
            visit([column, row], from + along * (0.5 * (entry + exit)), exit - entry);
            column += steps[0].signum() * i64::from(leaves_sideways & (column != last[0]));
            row += steps[1].signum() * i64::from(!leaves_sideways & (row != last[1]));
            entry = exit;
        }
    }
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
        let (mut total, length) = (EdgeMoments::default(), edge.length());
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
        (f64::EPSILON * cancellation * cancellation * cancellation).clamp(1e-13, 1e-6)
    }
}

impl std::fmt::Debug for ImageDensity {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(f, "ImageDensity of {} by {} pixels on {:?}", self.columns, self.rows, self.bounds)
    }
}
