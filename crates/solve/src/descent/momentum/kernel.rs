//! The hot loop: the centroids of cells under their [`Model`]s.
//!
//! About the site, ρ is taken to be 1 + l·u + uᵀCu: the exponential of the model, to second order. That is integrated
//! exactly over the triangle between the site and each edge. It only steers, so single precision is enough.
//!
//! Each vector lane holds one cell and does the same operations in the same order, with no fused multiply-add, so
//! the results have the same bits at any vector width.

use std::array::from_fn;
use std::ops::{Add, Mul, Sub};

use cvtopt_geometry::shared::{MAX_DEGREE, Star, Window};
use cvtopt_geometry::{Cell, CellId, Diagram, Point, Vector};
use fearless_simd::{Level, dispatch, f32x8, prelude::*};

use super::model::Model;

/// Cells in one batch.
const LANES: usize = 8;

/// The exponential's cubic term acts on a hexagon much as this times |g|² more of its linear term does.
const CUBIC: f32 = 0.028;

/// One number, or one in each lane.
trait Number:
    Copy + Add<Output = Self> + Sub<Output = Self> + Mul<Output = Self> + Add<f32, Output = Self> + Mul<f32, Output = Self>
{
}

impl Number for f32 {}
impl<S: Simd> Number for f32x8<S> {}

/// ρ about a site.
#[derive(Clone, Copy)]
struct Polynomial<T> {
    linear: [T; 2],
    /// The entries xx, xy and yy.
    quadratic: [T; 3],
}

/// A vertex u, with what the polynomial makes of it.
#[derive(Clone, Copy)]
struct Corner<T> {
    at: [T; 2],
    /// Cu.
    image: [T; 2],
    /// l·u and uᵀCu.
    linear: T,
    quadratic: T,
}

impl<T: Number> Polynomial<T> {
    #[inline(always)]
    fn new([x, y, xx, xy, yy]: [T; 5]) -> Self {
        let boost = (x * x + y * y) * CUBIC + 1.0;
        Self { linear: [x * boost, y * boost], quadratic: [xx + x * x * 0.5, xy + x * y * 0.5, yy + y * y * 0.5] }
    }

    #[inline(always)]
    fn corner(self, at @ [x, y]: [T; 2]) -> Corner<T> {
        let [xx, xy, yy] = self.quadratic;
        let image = [xx * x + xy * y, xy * x + yy * y];
        Corner { at, image, linear: dot(self.linear, at), quadratic: dot(image, at) }
    }
}

#[inline(always)]
fn dot<T: Number>(a: [T; 2], b: [T; 2]) -> T {
    a[0] * b[0] + a[1] * b[1]
}

#[inline(always)]
fn cross<T: Number>(a: [T; 2], b: [T; 2]) -> T {
    a[0] * b[1] - a[1] * b[0]
}

/// Adds six times the mass and the moment of the triangle between the site, `v` and `w`.
#[inline(always)]
fn add_edge<T: Number>([mass, x, y]: [T; 3], v: Corner<T>, w: Corner<T>) -> [T; 3] {
    let twice_area = cross(v.at, w.at);
    let linear = v.linear + w.linear;
    let mixed = dot(v.image, w.at);
    let quadratic = v.quadratic + w.quadratic + mixed;
    let shared = linear * 0.25 + (quadratic + mixed) * 0.1 + 1.0;
    let of_v = (shared + v.linear * 0.25 + v.quadratic * 0.2) * twice_area;
    let of_w = (shared + w.linear * 0.25 + w.quadratic * 0.2) * twice_area;
    [
        mass + (linear + quadratic * 0.5 + 3.0) * twice_area,
        x + (v.at[0] * of_v + w.at[0] * of_w),
        y + (v.at[1] * of_v + w.at[1] * of_w),
    ]
}

/// The offset from the site to the centroid; zero if the polynomial has no mass there.
#[inline(always)]
fn centroid([mass, x, y]: [f32; 3], model: &Model) -> Vector {
    if mass > 0.0 {
        Vector::new(x.into(), y.into()) * (1.0 / (f64::from(mass) * model.per_width))
    } else {
        Vector::ZERO
    }
}

/// The offset from its site to the centroid of any cell.
fn one_centroid(cell: Cell<'_>, model: &Model) -> Vector {
    let polynomial = Polynomial::new(model.about(cell.site()));
    let corner = |offset: Vector| polynomial.corner([offset.x, offset.y].map(|part| (part * model.per_width) as f32));
    let sums = cell
        .edges()
        .fold([0.0; 3], |sums, edge| add_edge(sums, corner(edge.start().offset()), corner(edge.end().offset())));
    centroid(sums, model)
}

/// A cell that its star describes.
#[derive(Clone, Copy)]
struct Plain<'a> {
    site: Point,
    star: &'a Star,
    model: &'a Model,
    /// Where its offset goes.
    place: usize,
}

/// Finds the offset from site to centroid of each of the cells whose model is not rough.
pub(super) fn model_centroids(
    level: Level,
    diagram: &Diagram,
    cells: &[CellId],
    models: &Window<'_, Model>,
    offsets: &mut [Vector],
) {
    let mut plain = Vec::with_capacity(cells.len().next_multiple_of(LANES));
    for (place, &id) in cells.iter().enumerate() {
        let model = &models[id];
        if model.is_rough {
            continue;
        }
        let cell = diagram.cell(id);
        match cell.plain_star() {
            Some(star) => plain.push(Plain { site: cell.site(), star, model, place }),
            None => offsets[place] = one_centroid(cell, model),
        }
    }
    let Some(&last) = plain.last() else { return };
    plain.resize(plain.len().next_multiple_of(LANES), last);
    let (batches, _) = plain.as_chunks();
    dispatch!(level, simd => {
        for batch in batches {
            for (cell, offset) in batch.iter().zip(centroids(simd, diagram.sites_by_cell(), batch)) {
                offsets[cell.place] = offset;
            }
        }
    });
}

/// The offsets to the centroids of a batch of cells, in a diagram of these `sites`.
#[inline(always)]
fn centroids<S: Simd>(simd: S, sites: &[Point], cells: &[Plain<'_>; LANES]) -> [Vector; LANES] {
    let mut terms = [[0.0; LANES]; 5];
    let mut degrees = [0.0; LANES];
    let mut longest = 0;
    for (lane, cell) in cells.iter().enumerate() {
        for (terms, term) in terms.iter_mut().zip(cell.model.about(cell.site)) {
            terms[lane] = term;
        }
        degrees[lane] = cell.star.degree as f32;
        longest = longest.max(cell.star.degree as usize);
    }
    let longest = longest.min(MAX_DEGREE);
    let mut spokes = [[[0.0; LANES]; 2]; MAX_DEGREE + 1];
    for (k, [xs, ys]) in spokes.iter_mut().enumerate().take(longest + 1) {
        for (lane, cell) in cells.iter().enumerate() {
            let spoke = (sites[cell.star.ring[k] as usize] - cell.site) * cell.model.per_width;
            xs[lane] = spoke.x as f32;
            ys[lane] = spoke.y as f32;
        }
    }

    let load = |lanes: [f32; LANES]| f32x8::load_array(simd, lanes);
    let polynomial = Polynomial::new([load(terms[0]), load(terms[1]), load(terms[2]), load(terms[3]), load(terms[4])]);
    let degrees = load(degrees);
    let mut spoke = [load(spokes[1][0]), load(spokes[1][1])];
    let first = polynomial.corner(circumcentre([load(spokes[0][0]), load(spokes[0][1])], spoke));
    let mut corner = first;
    let mut sums = [f32x8::splat(simd, 0.0); 3];
    for (k, &[xs, ys]) in spokes.iter().enumerate().take(longest + 1).skip(2) {
        let next_spoke = [load(xs), load(ys)];
        let found = circumcentre(spoke, next_spoke);
        // A lane that has gone round stays at its last vertex, and so adds exact zeros.
        let is_done = degrees.simd_lt(k as f32);
        let next = polynomial.corner([is_done.select(corner.at[0], found[0]), is_done.select(corner.at[1], found[1])]);
        sums = add_edge(sums, corner, next);
        spoke = next_spoke;
        corner = next;
    }
    let [mass, x, y] = add_edge(sums, corner, first);
    let mass = mass.to_array();
    let x = x.to_array();
    let y = y.to_array();
    from_fn(|lane| centroid([mass[lane], x[lane], y[lane]], cells[lane].model))
}

#[inline(always)]
fn circumcentre<S: Simd>(u: [f32x8<S>; 2], v: [f32x8<S>; 2]) -> [f32x8<S>; 2] {
    let scale = f32x8::splat(u[0].simd, 0.5) / cross(u, v);
    let uu = dot(u, u);
    let vv = dot(v, v);
    [(uu * v[1] - vv * u[1]) * scale, (vv * u[0] - uu * v[0]) * scale]
}

#[cfg(test)]
mod tests {
    use cvtopt_geometry::Domain;
    use cvtopt_geometry::shared::windows;
    use cvtopt_objectives::{Density, FunctionDensity};

    use super::*;
    use crate::numerics::random::Random;

    /// A shaken grid in a notched square: cells of many degrees, and clipped ones.
    fn diagram() -> Diagram {
        let outline = [[0.0, 0.0], [15.0, 0.0], [15.0, 15.0], [7.3, 15.0], [7.0, 14.6], [6.7, 15.0], [0.0, 15.0]];
        let mut random = Random::new(1);
        let mut shaken = |place: i32| f64::from(place) + 0.2 + 0.6 * random.fraction();
        let sites = Vec::from_iter((0..225).map(|k| Point::new(shaken(k % 15), shaken(k / 15))));
        Diagram::new(&Domain::from_polygons([[outline.map(Point::from)]]).unwrap(), &sites).unwrap()
    }

    fn offsets(level: Level, diagram: &Diagram, density: &dyn Density) -> Vec<Vector> {
        let cells = Vec::from_iter(diagram.cells_as_stored().map(Cell::id));
        let mut models = Vec::from_iter(diagram.cells_as_stored().map(|cell| Model::fit(density, cell)));
        assert!(!models.iter().any(|model| model.is_rough));
        let mut offsets = vec![Vector::ZERO; cells.len()];
        model_centroids(level, diagram, &cells, &windows(&mut models, &cells, cells.len())[0], &mut offsets);
        offsets
    }

    fn hill(point: Point) -> f64 {
        let Vector { x, y } = point - Point::new(5.0, 9.0);
        libm::exp(-0.01 * (x * x + x * y + 1.5 * y * y))
    }

    #[test]
    fn a_model_finds_nearly_all_of_the_shift_that_a_density_gives_a_centroid() {
        let diagram = diagram();
        let density = FunctionDensity::new(hill);
        for (cell, offset) in diagram.cells_as_stored().zip(offsets(Level::new(), &diagram, &density)) {
            let truth = density.cell_moments(cell).unwrap();
            // The shifts are up to 0.03. At the boundary, mirrored samples miss the curvature.
            let allowed = if cell.is_interior() { 2e-4 } else { 3e-3 };
            let error = (offset - truth.moment / truth.mass).length();
            assert!(error < allowed, "{cell:?} is off by {error}");
        }
    }

    #[test]
    fn the_bits_are_the_same_at_any_vector_width() {
        let diagram = diagram();
        let density = FunctionDensity::new(hill);
        assert_eq!(offsets(Level::fallback(), &diagram, &density), offsets(Level::new(), &diagram, &density));
    }
}
