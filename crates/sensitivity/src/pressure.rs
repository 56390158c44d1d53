//! The gradient of Σ pᵢ |Vᵢ| for given numbers pᵢ, gathered site by site.
//!
//! An edge of length |E| and midpoint m, facing the site at distance d, gives aᵢ the force
//! (pᵢ − pₖ) |E| / d (m − aᵢ). Both ends of the edge lie on a bisector, at half the cotangent of a
//! Delaunay angle from its foot, so that force splits into a term for each triangle, and no vertex need
//! be found. Each vector lane holds one cell, so the bits are the same at any width.

use cvtopt_geometry::{Cell, CellId, Diagram, Point, Vector};
use fearless_simd::{Level, dispatch, f64x4, prelude::*};

/// Adds the forces on the sites from `first` on.
pub(crate) fn add_forces(level: Level, diagram: &Diagram, pressures: &[f64], first: usize, forces: &mut [Vector]) {
    dispatch!(level, simd => add_forces_with(simd, diagram, pressures, first, forces));
}

#[inline(always)]
fn add_forces_with<S: Simd>(simd: S, diagram: &Diagram, pressures: &[f64], first: usize, forces: &mut [Vector]) {
    let (mut batch, mut rings, mut filled) = ([0; 4], [&[][..]; 4], 0);
    for index in first..first + forces.len() {
        let cell = diagram.cell(CellId::from_index(index));
        match cell.plain_neighbours() {
            Some(ring) => (batch[filled], rings[filled], filled) = (index, ring, filled + 1),
            None => forces[index - first] += force_by_edges(cell, pressures),
        }
        if filled == 4 || (filled > 0 && index + 1 == first + forces.len()) {
            for lane in filled..4 {
                (batch[lane], rings[lane]) = (batch[0], rings[0]);
            }
            let [x, y] = forces_by_triangles(simd, diagram.sites_by_cell(), pressures, batch, rings);
            for lane in 0..std::mem::take(&mut filled) {
                forces[batch[lane] - first] += Vector::new(x[lane], y[lane]);
            }
        }
    }
}

#[inline(never)]
fn force_by_edges(cell: Cell<'_>, pressures: &[f64]) -> Vector {
    let force = |edge: cvtopt_geometry::Edge<'_>| {
        let neighbour = edge.neighbour()?;
        let (apart, v, w) = (neighbour.site() - cell.site(), edge.start().offset(), edge.end().offset());
        // The edge is at right angles to `apart`, so this is |E| / d with no root.
        let length_over_distance = apart.cross(w - v) / apart.length_squared();
        Some(
            (v + w) * (0.5 * length_over_distance * (pressures[cell.id().index()] - pressures[neighbour.id().index()])),
        )
    };
    cell.edges().filter_map(force).sum()
}

/// The coordinates and the pressures of four sites.
#[inline(always)]
fn gather<S: Simd>(simd: S, sites: &[Point], pressures: &[f64], [a, b, c, d]: [usize; 4]) -> [f64x4<S>; 3] {
    let points = [sites[a], sites[b], sites[c], sites[d]];
    [
        f64x4::load_array(simd, [points[0].x, points[1].x, points[2].x, points[3].x]),
        f64x4::load_array(simd, [points[0].y, points[1].y, points[2].y, points[3].y]),
        f64x4::load_array(simd, [pressures[a], pressures[b], pressures[c], pressures[d]]),
    ]
}

#[inline(always)]
fn forces_by_triangles<S: Simd>(
    simd: S,
    sites: &[Point],
    pressures: &[f64],
    cells: [usize; 4],
    rings: [&[u32]; 4],
) -> [[f64; 4]; 2] {
    let (pressures, [a, b, c, d]) = (&pressures[..sites.len()], rings);
    // A lane that has gone round stays at its last neighbour; its triangles are then flat, and left out.
    let at = |ring: &[u32], k: usize| ring[k.min(ring.len() - 1)] as usize;
    let [x, y, pressure] = gather(simd, sites, pressures, cells);
    let first = gather(simd, sites, pressures, [at(a, 0), at(b, 0), at(c, 0), at(d, 0)]);
    let (mut ux, mut uy, mut u_drop) = (first[0] - x, first[1] - y, pressure - first[2]);
    let zero = f64x4::splat(simd, 0.0);
    let (mut force_x, mut force_y) = (zero, zero);
    for k in 1..a.len().max(b.len()).max(c.len()).max(d.len()) {
        let next = gather(simd, sites, pressures, [at(a, k), at(b, k), at(c, k), at(d, k)]);
        let (vx, vy, v_drop) = (next[0] - x, next[1] - y, pressure - next[2]);
        let (cross, dot) = (ux * vy - uy * vx, ux * vx + uy * vy);
        let scale = cross.simd_gt(zero).select(f64x4::splat(simd, 0.5) / cross, zero);
        // The circumcentre is u/2 + s u⊥, and also v/2 − t v⊥.
        let (s, t) = ((vx * vx + vy * vy - dot) * scale, (ux * ux + uy * uy - dot) * scale);
        let (of_u, of_v) = (u_drop * s, v_drop * t);
        force_x += of_u * (ux - s * uy) + of_v * (vx + t * vy);
        force_y += of_u * (uy + s * ux) + of_v * (vy - t * vx);
        (ux, uy, u_drop) = (vx, vy, v_drop);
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
