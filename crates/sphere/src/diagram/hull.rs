//! The sphere as a [`Surface`]: the Delaunay triangulation of sites on it is their convex hull.

use cvtopt_geometry::shared::Surface;

use crate::vector::Vector3;

/// Sites must be this far apart. Each then stands 5 × 10⁻¹⁵ above any other's tangent plane, far more than
/// rounding has left it off the sphere, and so is a corner of the hull.
pub(crate) const LEAST_DISTANCE: f64 = 1e-7;

/// The hull's faces, as seen from a point strictly inside it. That is the sphere's own centre only if the sites
/// surround it, which those in one hemisphere do not.
#[derive(Clone, Default)]
pub(super) struct Hull {
    pub(super) viewpoint: Vector3,
}

/// Positive if `d` is behind the plane in which a, b, c turn anticlockwise. The sign is exact.
#[inline]
fn depth([a, b, c]: [Vector3; 3], d: Vector3) -> f64 {
    let coord = |Vector3 { x, y, z }| robust::Coord3D { x, y, z };
    robust::orient3d(coord(a), coord(b), coord(c), coord(d))
}

impl Surface for Hull {
    type Point = Vector3;

    const GUARDS: usize = 0;

    #[inline]
    fn orientation(&self, a: Vector3, b: Vector3, c: Vector3) -> f64 {
        depth([a, b, c], self.viewpoint)
    }

    /// Four sites on one circle keep the diagonal that they have: either gives the same cells.
    #[inline]
    fn in_circle(&self, quad: [u32; 4], points: &[Vector3], _ranks: &[u32]) -> bool {
        let [a, b, c, d] = quad.map(|site| points[site as usize]);
        depth([a, b, c], d) < 0.0
    }

    #[inline]
    fn coincide(&self, a: Vector3, b: Vector3) -> bool {
        (a - b).length_squared() < LEAST_DISTANCE * LEAST_DISTANCE
    }

    #[inline]
    fn can_flip(&self, quad: [u32; 4], points: &[Vector3]) -> bool {
        let [near, from, to, far] = quad.map(|site| points[site as usize]);
        self.orientation(near, from, far) > 0.0 && self.orientation(near, far, to) > 0.0
    }
}

impl Hull {
    /// Four sites far apart, whose first three turn anticlockwise, and the view from between them.
    /// `None` if all the sites lie in one plane.
    pub(super) fn begin(sites: &[Vector3]) -> Option<(Self, [u32; 4])> {
        let farthest = |distance: &dyn Fn(Vector3) -> f64| {
            let distances = sites.iter().map(|&site| distance(site - sites[0])).enumerate();
            distances.max_by(|(_, a), (_, b)| a.total_cmp(b)).map(|(index, _)| index)
        };
        let second = farthest(&|offset| offset.length_squared())?;
        let line = sites[second] - sites[0];
        let third = farthest(&|offset| line.cross(offset).length_squared())?;
        let normal = line.cross(sites[third] - sites[0]);
        let fourth = farthest(&|offset| normal.dot(offset).abs())?;
        let is_in_front = normal.dot(sites[fourth] - sites[0]) > 0.0;
        let corners = if is_in_front { [0, third, second, fourth] } else { [0, second, third, fourth] };
        let [a, b, c, d] = corners.map(|corner| sites[corner]);
        let viewpoint = (a + b + c + d) * 0.25;
        let faces = [[a, b, c], [b, a, d], [c, b, d], [a, c, d]];
        if !faces.iter().all(|&face| depth(face, viewpoint) > 0.0) {
            return None;
        }
        Some((Self { viewpoint }, corners.map(|corner| corner as u32)))
    }
}
