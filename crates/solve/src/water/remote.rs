//! Pieces of a cell that lie far from its site, over water.

use cvtopt_geometry::{Cell, Edge, Moments};
use cvtopt_objectives::Tessellation;
use cvtopt_sensitivity::{EdgeMoments, Pullback};

use super::anchor::Anchor;
use crate::measure::Targets;
use crate::numerics::order::{greatest_by, least_by};

/// A piece's energy grows only as a logarithm beyond this many widths from its site.
const NEAR: f64 = 1.5;

/// From this many widths, a step of a site sweeps a bisector over an island too fast for a line search.
const FAR: f64 = 5.0;

/// The largest share of a cell's area that its anchored islets may be.
const MOST_LOAD: f64 = 0.9;

/// Calls `visit` with each ring of the cell, as its edges and its moments about the site.
pub(super) fn for_each_ring<'d, E: Iterator<Item = Edge<'d>> + Clone>(
    mut edges: E,
    mut visit: impl FnMut(std::iter::Take<E>, Moments),
) {
    while let Some(last) = edges.clone().position(Edge::closes_ring) {
        let ring = edges.clone().take(last + 1);
        edges.nth(last);
        let moments = Moments::of_ring(ring.clone().map(|edge| [edge.start().offset(), edge.end().offset()]));
        visit(ring, moments);
    }
}

/// What to add to the cell's energy so that its far pieces barely pull on the site.
///
/// Under G a tiny island a hundred widths away drags a mainland site out to sea, where its cell would
/// lose its neighbours. So each piece's mean squared distance t counts as T (1 + ln(t / T)) beyond T.
pub(super) fn discount(cell: Cell<'_>, width: f64, derivative: &mut impl Pullback) -> f64 {
    let threshold = (NEAR * width).powi(2);
    if cell.is_interior() && cell.moments().energy <= threshold * cell.area() {
        return 0.0;
    }
    let mut change = 0.0;
    for_each_ring(cell.edges(), |ring, Moments { mass, moment, energy }| {
        if mass <= 0.0 || energy <= threshold * mass {
            return;
        }
        let by_mass = threshold * libm::log(energy / (mass * threshold));
        let by_energy = threshold * mass / energy - 1.0;
        change += mass * (threshold + by_mass) - energy;
        derivative.add_site(cell.id(), moment * (-2.0 * by_energy));
        for edge in ring.filter(|edge| edge.neighbour().is_some()) {
            // Simpson's rule is exact for these cubics.
            let v = edge.start().offset();
            let w = edge.end().offset();
            let mut moments = EdgeMoments::default();
            for (x, share) in [(v, 1.0), ((v + w) * 0.5, 4.0), (w, 1.0)] {
                let value = (by_mass + by_energy * x.length_squared()) * share * edge.length() / 6.0;
                moments.mass += value;
                moments.moment += x * value;
            }
            derivative.add_flux(edge, moments, 1.0);
        }
    });
    change
}

/// Anchors that keep each far islet in the one cell that holds it, by its two ends as the site sees them.
pub(super) fn islet_anchors(targets: &Targets, tessellation: &Tessellation) -> Vec<Anchor> {
    let mut anchors = Vec::new();
    for cell in tessellation.diagram().cells_as_stored().filter(|cell| !cell.is_interior()) {
        let width = targets.width(tessellation, cell);
        let mut ends = Vec::new();
        let mut load = 0.0;
        for_each_ring(cell.edges(), |ring, Moments { mass, moment, .. }| {
            let is_far = mass > 0.0 && moment.length() > FAR * width * mass;
            if is_far && ring.clone().all(|edge| edge.neighbour().is_none()) {
                load += mass;
                let corners = ring.map(|edge| edge.start().offset());
                ends.extend(least_by(corners.clone(), |&corner| moment.cross(corner)));
                ends.extend(greatest_by(corners, |&corner| moment.cross(corner)));
            }
        });
        // A cell that its islets would overfill must be free to lose them.
        if load > MOST_LOAD * width * width {
            continue;
        }
        anchors.extend(ends.into_iter().map(|end| Anchor {
            cell: cell.id(),
            point: cell.site() + end,
            width,
            slack: 0.0,
        }));
    }
    anchors
}
