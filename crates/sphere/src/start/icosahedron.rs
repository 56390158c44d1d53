//! Even sites: a triangular lattice folded over the icosahedron, with a few more or fewer if the count needs them.
//!
//! The lattice of Goldberg and Coxeter has an edge of the icosahedron run h steps one way and k steps after a turn
//! of 60°. It has 10 T + 2 sites, where T = h² + hk + k², and all but 12 have six neighbours. Such counts lie so
//! close together that any other is reached with a few dozen defects.

use crate::run::Run;
use crate::vector::Vector3;

/// A site that is added goes up to this many widths from another, along each axis.
const ADDED_OFFSET: f64 = 0.5;

/// If sites are added or removed, all are moved by up to this many widths. What is left of the symmetry could
/// otherwise hold the descent on a saddle, or four sites on a circle.
const JITTER: f64 = 1e-3;

/// The poles' places among the [`corners`].
const NORTH: usize = 10;
const SOUTH: usize = 11;

pub(super) fn sites(run: &mut Run<'_>, count: usize) -> Vec<Vector3> {
    let mut sites = lattice(nearest_steps(count));
    tracing::debug!(lattice = sites.len(), cells = count, "starting from the nearest icosahedral lattice");
    if sites.len() == count {
        return sites;
    }
    while sites.len() > count {
        sites.swap_remove(run.random.index(sites.len()));
    }
    let width = (4.0 * std::f64::consts::PI / count as f64).sqrt();
    while sites.len() < count {
        let beside = sites[run.random.index(sites.len())];
        sites.push(run.near(beside, ADDED_OFFSET * width));
    }
    for site in &mut sites {
        *site = run.near(*site, JITTER * width);
    }
    sites
}

/// The steps h ≥ k whose count is nearest; of equals, those with the least k.
fn nearest_steps(count: usize) -> [i64; 2] {
    let most = (count as i64 / 10).isqrt() + 1;
    let steps = (0..=most).flat_map(|k| (k.max(1)..=most).map(move |h| [h, k]));
    let site_count = |steps| 10 * triangulation_number(steps) + 2;
    steps.min_by_key(|&steps| site_count(steps).abs_diff(count as i64)).unwrap_or([1, 0])
}

/// T, the number of the lattice's triangles in a face.
fn triangulation_number([h, k]: [i64; 2]) -> i64 {
    h * h + h * k + k * k
}

/// Ten that zigzag round the equator, and then one at each pole, as in MPAS's own meshes.
fn corners() -> Vec<Vector3> {
    let on_ring = |index: i32| {
        let (sin, cos) = libm::sincos(f64::from(index) * std::f64::consts::PI / 5.0);
        Vector3::new(2.0 * cos, 2.0 * sin, if index % 2 == 0 { 1.0 } else { -1.0 }).normalised()
    };
    (0..10).map(on_ring).chain([1.0, -1.0].map(|z| Vector3::new(0.0, 0.0, z))).collect()
}

/// Anticlockwise.
fn faces() -> impl Iterator<Item = [usize; 3]> {
    (0..10).step_by(2).flat_map(|first| {
        let [a, b, c, d] = [0, 1, 2, 3].map(|k| (first + k) % 10);
        [[NORTH, a, c], [a, b, c], [b, d, c], [SOUTH, d, b]]
    })
}

fn lattice([h, k]: [i64; 2]) -> Vec<Vector3> {
    let corners = corners();
    let whole = triangulation_number([h, k]);
    let mut sites = corners.clone();
    for face in faces() {
        for (i, j) in (-k..=h).flat_map(|i| (0..=h + k).map(move |j| (i, j))) {
            // The lattice point's barycentric coordinates in the face, times T.
            let second = i * (h + k) + j * k;
            let third = j * h - i * k;
            let shares = [whole - second - third, second, third];
            // A site on an edge belongs to the face in which that edge runs from its lower corner.
            let is_own = |m: usize| shares[m] > 0 || (shares[m] == 0 && face[(m + 1) % 3] < face[(m + 2) % 3]);
            let is_corner = shares.contains(&whole);
            if (0..3).all(is_own) && !is_corner {
                let part = |m: usize| corners[face[m]] * corner_weight(shares[m] as f64 / whole as f64);
                sites.push((part(0) + part(1) + part(2)).normalised());
            }
        }
    }
    sites
}

/// A corner's weight for its share of a face. Straight projection would crowd the sites at the corners.
fn corner_weight(share: f64) -> f64 {
    /// The angle between two neighbouring corners, atan 2, so that sites are even along the edges.
    const EDGE_ANGLE: f64 = 1.107;
    libm::sin(share * EDGE_ANGLE)
}
