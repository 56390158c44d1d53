//! Integrating any density over any cell, by Gauss rules on the triangles between its site and its sides; or in
//! closed form, for a wide cell with no density.

use std::sync::LazyLock;

use super::cell::Cell;
use crate::density::Density;
use crate::gauss;
use crate::vector::Vector3;

/// A cell's integrals. With x a place in it and a its site:
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) struct Moments {
    /// ∫1.
    pub(crate) area: f64,
    /// ∫ρ.
    pub(crate) mass: f64,
    /// The part of ∫ρ x that is tangent at a. The energy's gradient is −2 times this.
    pub(crate) moment: Vector3,
    /// ∫ρ |x − a|².
    pub(crate) energy: f64,
}

impl Moments {
    /// The step in the tangent plane from the site to the ray through the centroid.
    #[inline]
    pub(crate) fn to_centroid(self) -> Vector3 {
        // The height ∫ρ x · a; a cell that reaches round the sphere may have next to none.
        self.moment * (1.0 / (self.mass - 0.5 * self.energy).max(0.1 * self.mass))
    }
}

/// The nodes along each direction of a triangle, for each grade of rule. The first is exact for a cubic.
pub(super) const ORDERS: [usize; 6] = [2, 3, 4, 6, 9, 13];

/// The sphere bends too much under a triangle with a side longer than this, so it is halved.
const LONGEST_SIDE: f64 = 0.3;

/// So is one that is this many times as long as its distance from the site, or the site's from its neighbour.
/// A cell is that long only where it reaches from a dense region into a void, and its mass is then near its site.
const LONGEST_RATIO: f64 = 3.0;

/// The closed form's energy is a small difference of large terms. It keeps eight digits for a cell that reaches
/// this far from its site.
const LEAST_EXACT_REACH: f64 = 0.03;

/// For each grade, the shares of two sides at each node, and weights that add up to ½.
static RULES: LazyLock<[Vec<[f64; 3]>; ORDERS.len()]> = LazyLock::new(|| {
    ORDERS.map(|order| {
        let (outward, across) = (gauss::rule(order, 1.0), gauss::rule(order, 0.0));
        let ray = |&(r, of_r): &(f64, f64)| across.iter().map(move |&(t, of_t)| [r * (1.0 - t), r * t, of_r * of_t]);
        outward.iter().flat_map(ray).collect()
    })
});

struct Integrator<'a> {
    site: Vector3,
    spacing_squared: f64,
    rule: &'a [[f64; 3]],
    density: Option<&'a Density>,
    sums: Moments,
}

/// Integrates by the rule of a grade.
pub(super) fn integrate(cell: &Cell, density: Option<&Density>, grade: usize) -> Moments {
    if density.is_none() && cell.sides.iter().any(|side| (side.start - cell.site).length() > LEAST_EXACT_REACH) {
        return exact_moments(cell);
    }
    let (site, spacing) = (cell.site, cell.spacing());
    let mut integrator =
        Integrator { site, spacing_squared: spacing * spacing, rule: &RULES[grade], density, sums: Moments::default() };
    cell.for_each_wedge(|v, w| integrator.add_divided([site, v, w]));
    Moments { moment: integrator.sums.moment.tangent_at(site), ..integrator.sums }
}

/// By Stokes's theorem, ∫x is half the sum over the sides of each one's length times its plane's inward normal.
fn exact_moments(cell: &Cell) -> Moments {
    let mut first = Vector3::ZERO;
    for side in &cell.sides {
        first += side.spoke.normalised() * (-0.5 * side.start.arc_to(side.end));
    }
    let area = cell.area();
    Moments { area, mass: area, moment: first.tangent_at(cell.site), energy: 2.0 * (area - first.dot(cell.site)) }
}

impl Integrator<'_> {
    fn add_divided(&mut self, corners @ [a, b, c]: [Vector3; 3]) {
        let [bc, ca, ab] = [c - b, a - c, b - a].map(Vector3::length_squared);
        let longest = bc.max(ca).max(ab);
        let nearest = corners.map(|corner| (corner - self.site).length_squared()).into_iter().fold(4.0, f64::min);
        let most = LONGEST_RATIO * LONGEST_RATIO * nearest.max(self.spacing_squared);
        if longest > most.min(LONGEST_SIDE * LONGEST_SIDE) {
            let [apex, from, to] = match longest {
                _ if longest == bc => [a, b, c],
                _ if longest == ca => [b, c, a],
                _ => [c, a, b],
            };
            let middle = (from + to).normalised();
            self.add_divided([apex, from, middle]);
            self.add_divided([apex, middle, to]);
        } else {
            self.add(corners);
        }
    }

    /// The flat triangle is projected onto the sphere, which stretches its area at y by its height over |y|³.
    #[inline]
    fn add(&mut self, [a, b, c]: [Vector3; 3]) {
        let (u, v) = (b - a, c - a);
        let (volume, mut sums) = (u.cross(v).dot(a), self.sums);
        for &[of_u, of_v, weight] in self.rule {
            let node = a + u * of_u + v * of_v;
            let per_length = 1.0 / node.length();
            let (area, offset) =
                (weight * volume * per_length * per_length * per_length, node * per_length - self.site);
            let mass = self.density.map_or(area, |density| area * density.value(node));
            sums.area += area;
            sums.mass += mass;
            sums.moment += offset * mass;
            sums.energy += mass * offset.length_squared();
        }
        self.sums = sums;
    }
}
