//! The squares of a quadtree. Their quadrants and corners are numbered with 1 for right and 2 for top.

use cvtopt_geometry::Vector;

const RIGHT: usize = 1;
const TOP: usize = 2;

#[inline]
pub(in crate::density) fn is_right(quadrant: usize) -> bool {
    quadrant & RIGHT != 0
}

#[inline]
pub(in crate::density) fn is_top(quadrant: usize) -> bool {
    quadrant & TOP != 0
}

#[derive(Clone, Copy)]
pub(in crate::density) struct Square {
    pub(in crate::density) centre: Vector,
    /// Half the side.
    pub(in crate::density) half: f64,
}

impl Square {
    #[inline]
    pub(in crate::density) fn corner(self, corner: usize) -> Vector {
        const SIGNS: [Vector; 4] =
            [Vector::new(-1.0, -1.0), Vector::new(1.0, -1.0), Vector::new(-1.0, 1.0), Vector::new(1.0, 1.0)];
        self.centre + SIGNS[corner % 4] * self.half
    }

    #[inline]
    pub(in crate::density) fn child(self, quadrant: usize) -> Self {
        let half = 0.5 * self.half;
        Self { centre: Self { half, ..self }.corner(quadrant), half }
    }

    #[inline]
    pub(in crate::density) fn area(self) -> f64 {
        4.0 * self.half * self.half
    }

    /// The corners, anticlockwise.
    pub(super) fn ring(self) -> [Vector; 4] {
        [0, RIGHT, RIGHT | TOP, TOP].map(|corner| self.corner(corner))
    }

    #[inline]
    pub(super) fn quadrant_of(self, point: Vector) -> usize {
        let right = if point.x > self.centre.x { RIGHT } else { 0 };
        let top = if point.y > self.centre.y { TOP } else { 0 };
        right | top
    }
}
