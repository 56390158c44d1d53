//! Pieces of a cell that lie far from its site, over water.

use cvtopt_geometry::{Cell, Diagram, Edge, Moments, Vector};
use cvtopt_sensitivity::{EdgeMoments, Pullback};

use super::anchor::Anchor;

/// A piece's energy grows only as a logarithm beyond this many widths from its site.
const NEAR: f64 = 1.5;

/// From this many widths, a step of a site sweeps a bisector over an island too fast for a line search.
const FAR: f64 = 5.0;

/// The largest share of a cell's area that its tethered islands may be.
const MOST_LOAD: f64 = 0.9;

/// Calls `visit` with each ring of the cell, as its edges and its moments about the site.
pub(super) fn for_each_ring<'d, E: Iterator<Item = Edge<'d>> + Clone>(
    mut edges: E,
    mut visit: impl FnMut(std::iter::Take<E>, Moments),
) {
    while let Some(last) = edges.clone().position(Edge::closes_ring) {
        let ring = edges.clone().take(last + 1);
        edges.nth(last);
        visit(ring.clone(), Moments::of_ring(ring.map(|edge| [edge.start().offset(), edge.end().offset()])));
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
            let (v, w, mut moments) = (edge.start().offset(), edge.end().offset(), EdgeMoments::default());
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

/// *Tethers*: anchors that keep each far island in the one cell that holds it, by its two ends as the site sees them.
pub(super) fn tethers(diagram: &Diagram, width: impl Fn(Cell<'_>) -> f64) -> Vec<Anchor> {
    let mut anchors = Vec::new();
    for cell in diagram.cells_as_stored().filter(|cell| !cell.is_interior()) {
        let (width, first) = (width(cell), anchors.len());
        let mut load = 0.0;
        for_each_ring(cell.edges(), |mut ring, Moments { mass, moment, .. }| {
            if mass > 0.0 && moment.length() > FAR * width * mass && ring.clone().all(|edge| edge.neighbour().is_none())
            {
                load += mass;
                let bearing = |a: &Vector, b: &Vector| moment.cross(*a).total_cmp(&moment.cross(*b));
                let offsets: Vec<_> = ring.by_ref().map(|edge| edge.start().offset()).collect();
                let ends = [offsets.iter().copied().min_by(bearing), offsets.iter().copied().max_by(bearing)];
                anchors.extend(ends.into_iter().flatten().map(|end| Anchor {
                    cell: cell.id(),
                    point: cell.site() + end,
                    width,
                    slack: 0.0,
                }));
            }
        });
        // A cell that its islands would overfill must be free to lose them.
        if load > MOST_LOAD * width * width {
            anchors.truncate(first);
        }
    }
    anchors
}
