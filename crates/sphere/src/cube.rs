//! The sphere projected from its centre onto a cube, which gives it six square maps with no pole and no seam.

use cvtopt_geometry::Vector;
use cvtopt_geometry::shared::place_on_curve;

use crate::vector::Vector3;

/// A face of the cube. Its *map* is the square [−1, 1]².
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Face {
    /// Twice its axis, and one more on the negative side.
    pub(crate) number: u8,
}

impl Face {
    pub(crate) const COUNT: u8 = 6;

    /// The face above a vector that is not zero.
    #[inline]
    pub(crate) fn above(Vector3 { x, y, z }: Vector3) -> Self {
        let (axis, height) = if x.abs() >= y.abs() { (0, x) } else { (1, y) };
        let (axis, height) = if height.abs() >= z.abs() { (axis, height) } else { (2, z) };
        let side = if height < 0.0 { 1 } else { 0 };
        Self { number: 2 * axis + side }
    }

    /// A vector's parts along the map's axes, and its height towards the face.
    #[inline]
    pub(crate) fn resolve(self, Vector3 { x, y, z }: Vector3) -> (Vector, f64) {
        let [u, v, height] = match self.axis() {
            0 => [y, z, x],
            1 => [z, x, y],
            _ => [x, y, z],
        };
        (Vector::new(u, v), height * self.sign())
    }

    /// The inverse of [`Self::resolve`].
    #[inline]
    pub(crate) fn compose(self, Vector { x: u, y: v }: Vector, height: f64) -> Vector3 {
        let height = height * self.sign();
        match self.axis() {
            0 => Vector3::new(height, u, v),
            1 => Vector3::new(v, height, u),
            _ => Vector3::new(u, v, height),
        }
    }

    /// Where a vector's ray meets the map.
    #[inline]
    pub(crate) fn project(self, vector: Vector3) -> Vector {
        let (across, height) = self.resolve(vector);
        across * (1.0 / height)
    }

    #[inline]
    fn axis(self) -> u8 {
        self.number / 2
    }

    #[inline]
    fn sign(self) -> f64 {
        1.0 - 2.0 * f64::from(self.number % 2)
    }
}

/// How far a place is along a curve that fills each face in turn.
pub(crate) fn place_along_curve(place: Vector3) -> u64 {
    /// The face's number takes the top bits.
    const FACE_BITS: u32 = 3;
    let face = Face::above(place);
    let grid = (face.project(place) + Vector::new(1.0, 1.0)) * (0.5 * f64::from(u32::MAX));
    let within_face = place_on_curve(grid.x as u32, grid.y as u32) >> FACE_BITS;
    (u64::from(face.number) << (u64::BITS - FACE_BITS)) | within_face
}

/// A square of a face's map.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Square {
    pub(crate) face: Face,
    pub(crate) centre: Vector,
    /// Half the side.
    pub(crate) half: f64,
}

impl Square {
    /// Every face cut into `side` × `side` squares, row by row.
    pub(crate) fn grid(side: usize) -> impl Iterator<Item = Self> {
        let half = 1.0 / side as f64;
        let middle = move |index: usize| (2 * index + 1) as f64 * half - 1.0;
        let square = move |face, k: usize| Self { face, centre: Vector::new(middle(k % side), middle(k / side)), half };
        (0..Face::COUNT).flat_map(move |number| (0..side * side).map(move |k| square(Face { number }, k)))
    }

    /// The quarters, row by row.
    pub(crate) fn quarters(self) -> [Self; 4] {
        let half = 0.5 * self.half;
        [[-half, -half], [half, -half], [-half, half], [half, half]].map(|[u, v]| Self {
            face: self.face,
            centre: self.centre + Vector::new(u, v),
            half,
        })
    }

    /// The place at coordinates that run from −1 to 1 across the square.
    pub(crate) fn place(self, u: f64, v: f64) -> Vector3 {
        self.face.compose(self.centre + Vector::new(u, v) * self.half, 1.0).normalised()
    }

    /// The place at the centre.
    pub(crate) fn middle(self) -> Vector3 {
        self.place(0.0, 0.0)
    }

    /// The inverse of [`Self::place`].
    pub(crate) fn coordinates(self, place: Vector3) -> Vector {
        (self.face.project(place) - self.centre) / self.half
    }

    /// The area on the sphere, if all the square were as stretched as at these coordinates.
    pub(crate) fn area_at(self, u: f64, v: f64) -> f64 {
        let distance_squared = 1.0 + (self.centre + Vector::new(u, v) * self.half).length_squared();
        4.0 * self.half * self.half / (distance_squared * distance_squared.sqrt())
    }

    /// No place in the square is farther than this from its centre, as the map never shrinks a length.
    pub(crate) fn reach(self) -> f64 {
        std::f64::consts::SQRT_2 * self.half
    }
}
