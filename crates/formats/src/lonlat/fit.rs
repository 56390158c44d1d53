//! Where to centre the projection, and whether one will do.

use geo_types::{Coord, MultiPolygon};

use super::azimuthal::{dot, off_sphere, on_sphere};
use crate::{error::Fault, polygons::oriented_rings};

/// The least mean cosine of the angle from the centre. A cap of radius 60° has this mean, and at
/// its rim the projection draws a circle a third longer than it is wide.
const LEAST_CONCENTRATION: f64 = 0.75;

pub(super) fn too_large() -> Fault {
    Fault::new(
        "too large for one projection: split it, or project it yourself \
         (an outline that crosses 180° must be cut there)",
    )
}

/// The domain's centre of area, and its area on the unit sphere.
pub(super) fn centre_and_area(domain: &MultiPolygon) -> Result<(Coord, f64), Fault> {
    // By Stokes's theorem the area is −∮ z dλ and the first moment ½ ∮ r × dr. Both are summed
    // about each ring's first vertex, or a small ring would be lost in rounding.
    let (mut area, mut moment) = (0.0, [0.0; 3]);
    for ring in domain.iter().flat_map(oriented_rings) {
        let ring: Vec<Coord> = ring.collect();
        let Some(origin) = ring.first().copied().map(on_sphere) else {
            continue;
        };
        let relative = |p: Coord| {
            let point = on_sphere(p);
            [0, 1, 2].map(|i| point[i] - origin[i])
        };
        let mut last = [0.0; 3];
        for edge in ring.windows(2) {
            let delta = edge[1] - edge[0];
            let steps = (4.0 * delta.x.abs().max(delta.y.abs())).ceil().max(1.0);
            for step in (1..=steps as u32).map(f64::from) {
                let next = relative(edge[0] + delta * (step / steps));
                let middle = relative(edge[0] + delta * ((step - 0.5) / steps));
                area -= (last[2] + 4.0 * middle[2] + next[2]) / 6.0 * (delta.x / steps).to_radians();
                for (i, sum) in moment.iter_mut().enumerate() {
                    let (j, k) = ((i + 1) % 3, (i + 2) % 3);
                    let cross = |a: [f64; 3], b: [f64; 3]| a[j] * b[k] - a[k] * b[j];
                    // The parabola through the three points bulges by 4/3 of their triangle.
                    *sum += (4.0 * (cross(last, middle) + cross(middle, next)) - cross(last, next)) / 6.0;
                }
                last = next;
            }
        }
    }
    let length = dot(moment, moment).sqrt();
    if area <= 0.0 {
        return Err(Fault::new("encloses no area on the ground"));
    }
    if length < LEAST_CONCENTRATION * area {
        return Err(too_large());
    }
    Ok((off_sphere(moment.map(|m| m / length)).0, area))
}
