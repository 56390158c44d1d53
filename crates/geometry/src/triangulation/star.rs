//! Each site's ring of neighbours, packed for the passes that visit every cell.

use super::{Doubt, Plane, Surface, Triangulation};

/// Covers all but about 0.2% of the cells of random sites, and makes a star 48 bytes.
pub const MAX_DEGREE: usize = 10;

/// A site's neighbours, anticlockwise from the one of least rank, repeated to fill the array.
#[derive(Clone, Copy, Default)]
pub struct Star {
    /// The neighbours.
    pub ring: [u32; MAX_DEGREE + 1],
    /// Zero if the neighbours do not fit, or the site is hidden.
    pub degree: u32,
}

impl Star {
    /// Reads a site's star from the triangulation.
    pub fn of<S: Surface>(site: u32, triangulation: &Triangulation<S>) -> Self {
        let mut found = [0; MAX_DEGREE];
        let mut degree = 0;
        let mut first = 0;
        let mut least_rank = u32::MAX;
        for neighbour in triangulation.neighbours(site) {
            if degree == MAX_DEGREE {
                return Self { ring: [site; MAX_DEGREE + 1], degree: 0 };
            }
            let rank = triangulation.ranks[neighbour as usize];
            if rank < least_rank {
                first = degree;
                least_rank = rank;
            }
            found[degree] = neighbour;
            degree += 1;
        }
        if degree == 0 {
            return Self { ring: [site; MAX_DEGREE + 1], degree: 0 };
        }
        let ring = std::array::from_fn(|_| {
            let neighbour = found[first];
            first = if first + 1 == degree { 0 } else { first + 1 };
            neighbour
        });
        Self { ring, degree: degree as u32 }
    }
}

/// The sites and their neighbours. A star is one or two cache lines, where a walk round a site in the
/// triangulation is a chain of six dependent reads.
pub struct Neighbours<'a, S: Surface = Plane> {
    /// The sites.
    pub triangulation: &'a Triangulation<S>,
    /// Their stars.
    pub stars: &'a [Star],
}

impl<S: Surface> Copy for Neighbours<'_, S> {}

impl<S: Surface> Clone for Neighbours<'_, S> {
    fn clone(&self) -> Self {
        *self
    }
}

impl<S: Surface> Neighbours<'_, S> {
    /// Visits a site's neighbours, anticlockwise, guards included.
    #[inline]
    pub fn for_each(self, site: u32, visit: impl FnMut(u32)) {
        match &self.stars[site as usize] {
            Star { degree: 0, .. } => self.triangulation.neighbours(site).for_each(visit),
            Star { ring, degree } => ring[..*degree as usize].iter().copied().for_each(visit),
        }
    }

    /// Settles by exact predicates what the floating-point certificate left in doubt.
    pub fn examine(self, site: u32, doubt: Doubt) -> Doubt {
        let Star { ring, degree } = &self.stars[site as usize];
        let triangulation = self.triangulation;
        let Triangulation { surface, points, ranks, .. } = triangulation;
        let Some(mut behind) = degree.checked_sub(1).map(|last| ring[last as usize]) else { return doubt };
        for pair in ring[..=*degree as usize].windows(2) {
            let quad = [site, behind, pair[0], pair[1]];
            behind = pair[0];
            let [a, b, c, _] = quad.map(|vertex| triangulation.point(vertex));
            if (doubt == Doubt::Shape && surface.orientation(a, b, c) <= 0.0)
                || (site < pair[0] && surface.in_circle(quad, points, ranks))
            {
                return doubt;
            }
        }
        if doubt == Doubt::Shape { Doubt::Thin } else { Doubt::None }
    }
}
