//! Lambert's azimuthal equal-area projection of the WGS 84 ellipsoid, in vector form.
//!
//! The ellipsoid goes to a sphere of equal area through the authalic latitude, and the sphere to
//! the plane by placing each point at its chord's distance from the centre.

use geo_types::Coord;
use libm::{atan2, sincos};

use crate::space::{Vector, dot};

const SEMI_MAJOR_AXIS: f64 = 6_378_137.0;
const FLATTENING: f64 = 1.0 / 298.257_223_563;
/// The radius of the sphere that has the ellipsoid's area.
pub(super) const RADIUS: f64 = 6_371_007.180_918_474;

/// A polynomial in the third flattening, from its first power.
const fn series([a, b, c, d, e]: [f64; 5]) -> f64 {
    let n = FLATTENING / (2.0 - FLATTENING);
    n * (a + n * (b + n * (c + n * (d + n * e))))
}

/// The coefficients of sin 2φ, sin 4φ, … in the authalic latitude less the geodetic one, and the
/// reverse. The terms left out are below rounding; a test compares with the closed form.
const TO_AUTHALIC: [f64; 5] = [
    series([-4.0 / 3.0, -4.0 / 45.0, 88.0 / 315.0, 538.0 / 4725.0, 20824.0 / 467_775.0]),
    series([0.0, 34.0 / 45.0, 8.0 / 105.0, -2482.0 / 14175.0, -37192.0 / 467_775.0]),
    series([0.0, 0.0, -1532.0 / 2835.0, -898.0 / 14175.0, 54968.0 / 467_775.0]),
    series([0.0, 0.0, 0.0, 6007.0 / 14175.0, 24496.0 / 467_775.0]),
    series([0.0, 0.0, 0.0, 0.0, -23356.0 / 66825.0]),
];
const TO_GEODETIC: [f64; 5] = [
    series([4.0 / 3.0, 4.0 / 45.0, -16.0 / 35.0, -2582.0 / 14175.0, 60136.0 / 467_775.0]),
    series([0.0, 46.0 / 45.0, 152.0 / 945.0, -11966.0 / 14175.0, -21016.0 / 51975.0]),
    series([0.0, 0.0, 3044.0 / 2835.0, 3802.0 / 14175.0, -94388.0 / 66825.0]),
    series([0.0, 0.0, 0.0, 6059.0 / 4725.0, 41072.0 / 93555.0]),
    series([0.0, 0.0, 0.0, 0.0, 768_272.0 / 467_775.0]),
];

/// The other latitude, and its derivative, from one latitude with its sine and cosine.
fn convert(coefficients: &[f64; 5], angle: f64, (sin, cos): (f64, f64)) -> (f64, f64) {
    let sin_double = 2.0 * sin * cos;
    let cos_double = cos * cos - sin * sin;
    // The sine and the cosine of `order` times the angle.
    let mut multiple = [sin_double, cos_double];
    let mut order = 2.0;
    let mut shift = 0.0;
    let mut slope = 1.0;
    for coefficient in coefficients {
        let [sin, cos] = multiple;
        shift += coefficient * sin;
        slope += coefficient * order * cos;
        multiple = [sin * cos_double + cos * sin_double, cos * cos_double - sin * sin_double];
        order += 2.0;
    }
    (angle + shift, slope)
}

/// The point of the unit sphere for a longitude and a latitude. Each pole has one, and so do the
/// two sides of the antimeridian.
pub(super) fn on_sphere(p: Coord) -> Vector {
    if p.y.abs() >= 90.0 {
        return [0.0, 0.0, p.y.signum()];
    }
    let latitude = p.y.to_radians();
    let (sin_lat, cos_lat) = sincos(convert(&TO_AUTHALIC, latitude, sincos(latitude)).0);
    let (sin_lon, cos_lon) = sincos(if p.x >= 180.0 { p.x - 360.0 } else { p.x }.to_radians());
    [cos_lat * cos_lon, cos_lat * sin_lon, sin_lat]
}

/// Longitude and latitude in degrees, and the slope of the latitude against the authalic one.
pub(super) fn off_sphere([x, y, z]: Vector) -> (Coord, f64) {
    let from_axis = (x * x + y * y).sqrt();
    let (latitude, slope) = convert(&TO_GEODETIC, atan2(z, from_axis), (z, from_axis));
    (Coord { x: atan2(y, x).to_degrees(), y: latitude.to_degrees().clamp(-90.0, 90.0) }, slope)
}

#[derive(Clone, Debug)]
pub(super) struct Azimuthal {
    pub(super) centre: Vector,
    east: Vector,
    north: Vector,
    /// Metres per unit along x and y. They differ so that shapes are true at the centre.
    scale: Coord,
}

impl Azimuthal {
    pub(super) fn new(centre: Coord) -> Self {
        /// At a pole, east has no direction.
        const NEAR_POLE: f64 = 89.999;
        let centre = Coord { x: centre.x, y: centre.y.clamp(-NEAR_POLE, NEAR_POLE) };
        let (sin_lat, cos_lat) = sincos(centre.y.to_radians());
        let [x, y, z] = on_sphere(centre);
        let from_axis = (x * x + y * y).sqrt();
        let eccentricity_squared = FLATTENING * (2.0 - FLATTENING);
        let parallel = SEMI_MAJOR_AXIS * cos_lat / (1.0 - eccentricity_squared * sin_lat * sin_lat).sqrt();
        let across = parallel / from_axis;
        Self {
            centre: [x, y, z],
            east: [-y / from_axis, x / from_axis, 0.0],
            north: [-z * x / from_axis, -z * y / from_axis, from_axis],
            scale: Coord { x: across, y: RADIUS * RADIUS / across },
        }
    }

    pub(super) fn project(&self, v: Vector) -> Coord {
        let stretch = (2.0 / (1.0 + dot(v, self.centre))).sqrt();
        Coord { x: self.scale.x * dot(v, self.east), y: self.scale.y * dot(v, self.north) } * stretch
    }

    pub(super) fn forward(&self, lon_lat: Coord) -> Coord {
        self.project(on_sphere(lon_lat))
    }

    /// A vector from its components along the centre, east and north.
    fn compose(&self, [up, east, north]: Vector) -> Vector {
        [0, 1, 2].map(|i| up * self.centre[i] + east * self.east[i] + north * self.north[i])
    }

    /// The unscaled coordinates, and the cosine of half the angle from the centre.
    fn unscale(&self, p: Coord) -> (f64, f64, f64) {
        let u = p.x / self.scale.x;
        let v = p.y / self.scale.y;
        (u, v, (1.0 - (u * u + v * v) / 4.0).max(0.0).sqrt())
    }

    pub(super) fn unproject(&self, p: Coord) -> Vector {
        let (u, v, half) = self.unscale(p);
        self.compose([2.0 * half * half - 1.0, u * half, v * half])
    }

    pub(super) fn inverse(&self, p: Coord) -> Coord {
        off_sphere(self.unproject(p)).0
    }

    pub(super) fn inverse_with_jacobian(&self, p: Coord) -> (Coord, [[f64; 2]; 2]) {
        let (u, v, half) = self.unscale(p);
        let bend = -0.25 / half;
        let by_x = self.compose([-u, half + u * u * bend, u * v * bend].map(|d| d / self.scale.x));
        let by_y = self.compose([-v, u * v * bend, half + v * v * bend].map(|d| d / self.scale.y));
        let point @ [x, y, _] = self.unproject(p);
        let (lon_lat, slope) = off_sphere(point);
        let squared = x * x + y * y;
        let longitude = [by_x, by_y].map(|d| ((x * d[1] - y * d[0]) / squared).to_degrees());
        let latitude = [by_x, by_y].map(|d| (slope * d[2] / squared.sqrt()).to_degrees());
        (lon_lat, [longitude, latitude])
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_series_match_the_closed_form() {
        let e = (FLATTENING * (2.0 - FLATTENING)).sqrt();
        let q = |s: f64| (1.0 - e * e) * (s / (1.0 - e * e * s * s) + libm::atanh(e * s) / e);
        assert!((SEMI_MAJOR_AXIS * (q(1.0) / 2.0).sqrt() - RADIUS).abs() < 1e-8);
        for latitude in (-89..90).map(f64::from) {
            let point = on_sphere(Coord { x: 20.0, y: latitude });
            assert!((point[2] - q(libm::sin(latitude.to_radians())) / q(1.0)).abs() < 1e-15);
            assert!((off_sphere(point).0.y - latitude).abs() < 1e-13);
        }
    }
}
