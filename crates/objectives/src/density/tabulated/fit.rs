//! Polynomials from samples of a function on one square.

use std::array::from_fn;

use cvtopt_geometry::Vector;

use crate::density::tree::{Leaf, Polynomial, Quadratic, Quintic, WIDE, term};

/// Samples along each axis. Two degrees more than a quintic has show its error, be the function odd or even.
const SIDE: usize = 8;

/// The roots of the Chebyshev polynomial T₈.
const NODES: [f64; SIDE] = {
    let [a, b, c, d] =
        [0.980_785_280_403_230_4, 0.831_469_612_302_545_2, 0.555_570_233_019_602_2, 0.195_090_322_016_128_27];
    [-a, -b, -c, -d, d, c, b, a]
};

/// The weights that give each Chebyshev coefficient from the values at the nodes.
const TO_CHEBYSHEV: [[f64; SIDE]; SIDE] = {
    let mut weights = [[0.0; SIDE]; SIDE];
    let mut k = 0;
    while k < SIDE * SIDE {
        let node = k % SIDE;
        let degree = k / SIDE;
        weights[degree][node] = match degree {
            0 => 0.125,
            1 => 0.25 * NODES[node],
            2 => 2.0 * NODES[node] * weights[1][node] - 0.25,
            _ => 2.0 * NODES[node] * weights[degree - 1][node] - weights[degree - 2][node],
        };
        k += 1;
    }
    weights
};

/// The coefficients of each Chebyshev polynomial of x / [`WIDE`].
const TO_POWERS: [[f64; SIDE]; SIDE] = {
    let mut powers = [[0.0; SIDE]; SIDE];
    powers[0][0] = 1.0;
    powers[1][1] = 1.0 / WIDE;
    let mut k = 2 * SIDE;
    while k < SIDE * SIDE {
        let power = k % SIDE;
        let degree = k / SIDE;
        let raised = if power == 0 { 0.0 } else { powers[degree - 1][power - 1] };
        powers[degree][power] = 2.0 / WIDE * raised - powers[degree - 2][power];
        k += 1;
    }
    powers
};

/// Consecutive Fibonacci numbers, which make the most even lattice in a square.
const LATTICE_STRIDE: u32 = 233;
const LATTICE_POINTS: u32 = 377;

/// A plane through fewer points than this says little about a rough function.
const LEAST_POINTS: f64 = 16.0;

/// A function's Chebyshev series on a wide leaf.
pub(super) struct Series {
    /// By degree in y, then in x.
    coefficients: [[f64; SIDE]; SIDE],
    /// The least sample.
    pub(super) least: f64,
    /// The greatest sample.
    pub(super) most: f64,
}

impl Series {
    /// `f` takes the leaf's own coordinates.
    pub(super) fn new(mut f: impl FnMut(Vector) -> f64) -> Self {
        let values = NODES.map(|y| NODES.map(|x| f(Vector::new(x, y) * WIDE)));
        let least = values.as_flattened().iter().copied().fold(f64::INFINITY, f64::min);
        let most = values.as_flattened().iter().copied().fold(f64::NEG_INFINITY, f64::max);
        // Each pass transforms the rows, and makes them columns.
        let pass = |rows: [[f64; SIDE]; SIDE]| {
            TO_CHEBYSHEV.map(|weights| rows.map(|row| (0..SIDE).map(|k| weights[k] * row[k]).sum()))
        };
        Self { coefficients: pass(pass(values)), least, most }
    }

    /// Near the mean of the function.
    pub(super) fn constant_term(&self) -> f64 {
        self.coefficients[0][0]
    }

    /// The series up to some degree. Its error is the sum of the terms left out, and not finite unless every sample is.
    pub(super) fn truncated<const TERMS: usize>(&self) -> Polynomial<TERMS> {
        let mut terms = [0.0; TERMS];
        let mut error = 0.0;
        for (j, row) in self.coefficients.iter().enumerate() {
            for (i, coefficient) in row.iter().enumerate() {
                if i + j > Polynomial::<TERMS>::DEGREE {
                    error += coefficient.abs();
                    continue;
                }
                // A Chebyshev polynomial has only every second power.
                for p in (0..=i).rev().step_by(2) {
                    for q in (0..=j).rev().step_by(2) {
                        terms[term(p, q)] += coefficient * TO_POWERS[i][p] * TO_POWERS[j][q];
                    }
                }
            }
        }
        Polynomial { terms, error }
    }

    /// `quintic`, unless a quadratic is within `tolerance` too.
    pub(super) fn smallest(&self, quintic: Quintic, tolerance: f64) -> Leaf {
        let quadratic: Quadratic = self.truncated();
        if quadratic.error <= tolerance { Leaf::Quadratic(quadratic) } else { Leaf::Quintic(quintic) }
    }
}

/// The least-squares plane of a function that may jump, over the points of a leaf where it has a value.
///
/// The plane has the function's mass and moment, so only the leaves that a cell's edge cuts add much to the
/// cell's error. The lattice is moved by `shift`, so that the errors of a row of leaves do not add up.
pub(super) fn plane(shift: [f64; 2], mut f: impl FnMut(Vector) -> Option<f64>) -> Option<[f64; 6]> {
    // Each row sums 1, x, y and the value; the second row times x, and the third times y.
    let mut sums = [[0.0; 4]; 3];
    for k in 0..LATTICE_POINTS {
        let steps = [k, k * LATTICE_STRIDE % LATTICE_POINTS];
        let [x, y] = from_fn(|axis| 2.0 * (f64::from(steps[axis]) + shift[axis]) / f64::from(LATTICE_POINTS) - 1.0);
        let Some(value) = f(Vector::new(x, y)) else { continue };
        for (row, factor) in sums.iter_mut().zip([1.0, x, y]) {
            *row = from_fn(|column| row[column] + factor * [1.0, x, y, value][column]);
        }
    }
    let points = sums[0][0];
    if points < LEAST_POINTS {
        return None;
    }
    let [[_, x, y, mean], [_, mean_xx, mean_xy, mean_xf], [_, _, mean_yy, mean_yf]] =
        sums.map(|row| row.map(|sum| sum / points));
    // The covariances. The least spread keeps points on one line from giving a slope across it.
    let least_spread = 1.0 / f64::from(LATTICE_POINTS * LATTICE_POINTS);
    let xx = mean_xx - x * x + least_spread;
    let xy = mean_xy - x * y;
    let yy = mean_yy - y * y + least_spread;
    let xf = mean_xf - x * mean;
    let yf = mean_yf - y * mean;
    let determinant = xx * yy - xy * xy;
    let slope = Vector::new(yy * xf - xy * yf, xx * yf - xy * xf) / determinant;
    let terms = [mean - slope.x * x - slope.y * y, slope.x, slope.y, 0.0, 0.0, 0.0];
    terms.iter().all(|term| term.is_finite()).then_some(terms)
}
