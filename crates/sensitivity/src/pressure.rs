//! The gradient of Σ pᵢ |Vᵢ| for given numbers pᵢ, gathered site by site. If the pᵢ are *pressures* in the cells,
//! its entries are *forces* on the sites.
//!
//! An edge of length |E| and midpoint m, facing the site at distance d, gives aᵢ the force
//! (pᵢ − pₖ) |E| / d (m − aᵢ). Both ends of the edge lie on a bisector, at half the cotangent of a
//! Delaunay angle from its foot, so that force splits into a term for each triangle, and no vertex need
//! be found. Each vector lane holds one cell, so the bits are the same at any width.

use cvtopt_geometry::{Cell, CellId, Diagram, Edge, Point, Vector};
use fearless_simd::{Level, dispatch, f64x4, prelude::*};

/// Adds the forces on the sites from `first` on.
pub(crate) fn add_forces(level: Level, diagram: &Diagram, pressures: &[f64], first: usize, forces: &mut [Vector]) {
    dispatch!(level, simd => add_forces_with(simd, diagram, pressures, first, forces));
}

#[inline(always)]
fn add_forces_with<S: Simd>(simd: S, diagram: &Diagram, pressures: &[f64], first: usize, forces: &mut [Vector]) {
    let end = first + forces.len();
    let mut batch = [0; 4];
    let mut rings: [&[u32]; 4] = [&[]; 4];
    let mut filled = 0;
    for index in first..end {
        let cell = diagram.cell(CellId::from_index(index));
        match cell.plain_neighbours() {
            Some(ring) => {
                batch[filled] = index;
                rings[filled] = ring;
                filled += 1;
            }
            None => forces[index - first] += force_by_edges(cell, pressures),
        }
        if filled == 4 || (filled > 0 && index + 1 == end) {
            // Spare lanes repeat the first, and are not read.
            for lane in filled..4 {
                batch[lane] = batch[0];
                rings[lane] = rings[0];
            }
            let [x, y] = forces_by_triangles(simd, diagram.sites_by_cell(), pressures, batch, rings);
            for lane in 0..filled {
                forces[batch[lane] - first] += Vector::new(x[lane], y[lane]);
            }
            filled = 0;
        }
    }
}

#[inline(never)]
fn force_by_edges(cell: Cell<'_>, pressures: &[f64]) -> Vector {
    let force = |edge: Edge<'_>| {
        let neighbour = edge.neighbour()?;
        let apart = neighbour.site() - cell.site();
        let (v, w) = (edge.start().offset(), edge.end().offset());
        // The edge is at right angles to `apart`, so this is |E| / d with no root.
        let length_over_distance = apart.cross(w - v) / apart.length_squared();
        let drop = pressures[cell.id().index()] - pressures[neighbour.id().index()];
        Some((v + w) * (0.5 * length_over_distance * drop))
    };
    cell.edges().filter_map(force).sum()
}

/// Four sites, with their cells' pressures.
#[derive(Clone, Copy)]
struct Sites<S: Simd> {
    x: f64x4<S>,
    y: f64x4<S>,
    pressure: f64x4<S>,
}

/// Four offsets from a site to a neighbour, with the drop in pressure on the way.
#[derive(Clone, Copy)]
struct Spoke<S: Simd> {
    x: f64x4<S>,
    y: f64x4<S>,
    drop: f64x4<S>,
}

impl<S: Simd> Sites<S> {
    #[inline(always)]
    fn gather(simd: S, sites: &[Point], pressures: &[f64], [a, b, c, d]: [usize; 4]) -> Self {
        let points = [sites[a], sites[b], sites[c], sites[d]];
        Self {
            x: f64x4::load_array(simd, [points[0].x, points[1].x, points[2].x, points[3].x]),
            y: f64x4::load_array(simd, [points[0].y, points[1].y, points[2].y, points[3].y]),
            pressure: f64x4::load_array(simd, [pressures[a], pressures[b], pressures[c], pressures[d]]),
        }
    }

    #[inline(always)]
    fn spoke_to(self, other: Self) -> Spoke<S> {
        Spoke { x: other.x - self.x, y: other.y - self.y, drop: self.pressure - other.pressure }
    }
}

/// The two components of the forces on four sites, from their closed rings of neighbours.
#[inline(always)]
fn forces_by_triangles<S: Simd>(
    simd: S,
    sites: &[Point],
    pressures: &[f64],
    cells: [usize; 4],
    [a, b, c, d]: [&[u32]; 4],
) -> [[f64; 4]; 2] {
    // With equal lengths, one check of an index serves both.
    let pressures = &pressures[..sites.len()];
    // A lane that has gone round stays at its last neighbour; its triangles are then flat, and left out.
    let at = |ring: &[u32], k: usize| ring[k.min(ring.len() - 1)] as usize;
    let own = Sites::gather(simd, sites, pressures, cells);
    let mut u = own.spoke_to(Sites::gather(simd, sites, pressures, [at(a, 0), at(b, 0), at(c, 0), at(d, 0)]));
    let zero = f64x4::splat(simd, 0.0);
    let mut force_x = zero;
    let mut force_y = zero;
    for k in 1..a.len().max(b.len()).max(c.len()).max(d.len()) {
        let v = own.spoke_to(Sites::gather(simd, sites, pressures, [at(a, k), at(b, k), at(c, k), at(d, k)]));
        let cross = u.x * v.y - u.y * v.x;
        let dot = u.x * v.x + u.y * v.y;
        let scale = cross.simd_gt(zero).select(f64x4::splat(simd, 0.5) / cross, zero);
        // The circumcentre is u/2 + s u⊥, and also v/2 − t v⊥.
        let s = (v.x * v.x + v.y * v.y - dot) * scale;
        let t = (u.x * u.x + u.y * u.y - dot) * scale;
        let of_u = u.drop * s;
        let of_v = v.drop * t;
        force_x += of_u * (u.x - s * u.y) + of_v * (v.x + t * v.y);
        force_y += of_u * (u.y + s * u.x) + of_v * (v.y - t * v.x);
        u = v;
    }
    [(force_x * 0.5).to_array(), (force_y * 0.5).to_array()]
}

#[cfg(test)]
mod tests {
    use cvtopt_geometry::Domain;

    use super::*;

    #[test]
    fn the_portable_path_gives_the_same_bits() {
        let scatter = |k: u32, step: f64| (f64::from(k * k) * step).fract();
        let sites: Vec<_> =
            (1..500).map(|k| Point::new(scatter(k, 0.754_877_666), scatter(k, 0.569_840_291))).collect();
        let diagram = Diagram::new(&Domain::paper_square(1).unwrap(), &sites).unwrap();
        let pressures: Vec<_> = (1..500).map(|k| scatter(k, 0.618_033_988)).collect();
        let [portable, best] = [Level::fallback(), Level::new()].map(|level| {
            let mut forces = vec![Vector::ZERO; sites.len()];
            add_forces(level, &diagram, &pressures, 0, &mut forces);
            forces
        });
        assert_eq!(portable, best);
    }
}
