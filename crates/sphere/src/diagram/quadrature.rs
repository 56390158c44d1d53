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

/// A cell that reaches round the sphere may have next to no height, so that counts as at least this share of the mass.
const LEAST_HEIGHT: f64 = 0.1;

impl Moments {
    /// ∫ρ x · a.
    #[inline]
    pub(crate) fn height(self) -> f64 {
        self.mass - 0.5 * self.energy
    }

    /// The step in the tangent plane from the site to the ray through the centroid.
    #[inline]
    pub(crate) fn to_centroid(self) -> Vector3 {
        self.moment * (1.0 / self.height().max(LEAST_HEIGHT * self.mass))
    }
}

/// The nodes along each direction of a triangle, for each rule. The first is exact for a cubic.
pub(super) const ORDERS: [usize; 6] = [2, 3, 4, 6, 9, 13];

/// The sphere bends too much under a triangle with a side longer than this, so it is halved.
const LONGEST_SIDE: f64 = 0.3;

/// So is one that is this many times as long as its distance from the site, or the site's from its neighbour.
/// A cell is that long only where it reaches from a dense region into a void, and its mass is then near its site.
const LONGEST_RATIO: f64 = 3.0;

/// The closed form's energy is a small difference of large terms. It keeps eight digits for a cell that reaches
/// this far from its site.
const LEAST_EXACT_REACH: f64 = 0.03;

/// The square of the longest chord.
const DIAMETER_SQUARED: f64 = 4.0;

/// A node of a rule on the triangle with sides u and v. A rule's weights add up to ½.
#[derive(Clone, Copy)]
struct Node {
    of_u: f64,
    of_v: f64,
    weight: f64,
}

static RULES: LazyLock<[Vec<Node>; ORDERS.len()]> = LazyLock::new(|| ORDERS.map(triangle_rule));

/// The product of a rule outward from a corner and a rule across.
fn triangle_rule(order: usize) -> Vec<Node> {
    let across = gauss::rule(order, 0.0);
    let mut nodes = Vec::new();
    for r in gauss::rule(order, 1.0) {
        for t in &across {
            nodes.push(Node { of_u: r.at * (1.0 - t.at), of_v: r.at * t.at, weight: r.weight * t.weight });
        }
    }
    nodes
}

struct Integrator<'a> {
    site: Vector3,
    spacing_squared: f64,
    rule: &'a [Node],
    density: Option<&'a Density>,
    sums: Moments,
}

/// Integrates by the rule with this place in [`ORDERS`].
pub(super) fn integrate(cell: &Cell, density: Option<&Density>, rule: usize) -> Moments {
    if density.is_none() && cell.sides.iter().any(|side| (side.start - cell.site).length() > LEAST_EXACT_REACH) {
        return exact_moments(cell);
    }
    let site = cell.site;
    let spacing = cell.spacing();
    let mut integrator =
        Integrator { site, spacing_squared: spacing * spacing, rule: &RULES[rule], density, sums: Moments::default() };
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
    /// Adds a triangle, halving its longest side until a rule can be trusted on each part.
    fn add_divided(&mut self, corners @ [a, b, c]: [Vector3; 3]) {
        // These lengths are all squared.
        let [bc, ca, ab] = [c - b, a - c, b - a].map(Vector3::length_squared);
        let longest = bc.max(ca).max(ab);
        let from_site = corners.map(|corner| (corner - self.site).length_squared());
        let nearest = from_site.into_iter().fold(DIAMETER_SQUARED, f64::min);
        let allowed = LONGEST_RATIO * LONGEST_RATIO * nearest.max(self.spacing_squared);
        if longest > allowed.min(LONGEST_SIDE * LONGEST_SIDE) {
            let [apex, from, to] = if longest == bc {
                [a, b, c]
            } else if longest == ca {
                [b, c, a]
            } else {
                [c, a, b]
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
        let u = b - a;
        let v = c - a;
        let volume = u.cross(v).dot(a);
        let mut sums = self.sums;
        for &Node { of_u, of_v, weight } in self.rule {
            let node = a + u * of_u + v * of_v;
            let per_length = 1.0 / node.length();
            let area = weight * volume * per_length * per_length * per_length;
            let offset = node * per_length - self.site;
            let mass = self.density.map_or(area, |density| area * density.value(node));
            sums.area += area;
            sums.mass += mass;
            sums.moment += offset * mass;
            sums.energy += mass * offset.length_squared();
        }
        self.sums = sums;
    }
}
