//! Connectivity of a triangle mesh. Nothing here sees a coordinate.
//!
//! Half-edge `4t + k` leaves corner `k` of the anticlockwise triangle `t`.

use super::GUARDS;

/// The twin of a half-edge on the frame.
pub(super) const NONE: u32 = u32::MAX;

#[derive(Clone, Copy)]
struct Triangle {
    corners: [u32; 3],
    twins: [u32; 3],
}

#[derive(Clone, Default)]
pub(super) struct Topology {
    triangles: Vec<Triangle>,
    /// One half-edge out of each vertex, or [`NONE`] for a site that is no vertex.
    spoke: Vec<u32>,
    /// The first half-edges of the triangles that hidden sites have freed.
    free: Vec<u32>,
    /// The rim of the cavity being filled.
    rim: Vec<RimEdge>,
}

/// What must be remembered of a half-edge while its triangle is replaced.
#[derive(Clone, Copy)]
struct RimEdge {
    from: u32,
    to: u32,
    twin: u32,
}

/// The next half-edge of the same triangle. The constant is a table of two bits for each corner: 1, 2, 0.
#[inline]
pub(super) fn next(edge: u32) -> u32 {
    (edge & !3) | ((0b00_10_01 >> (2 * (edge & 3))) & 3)
}

/// As [`next`], with the table 2, 0, 1.
#[inline]
pub(super) fn previous(edge: u32) -> u32 {
    (edge & !3) | ((0b01_00_10 >> (2 * (edge & 3))) & 3)
}

impl Topology {
    /// Starts again from two triangles over the guards, which follow the sites.
    pub(super) fn reset(&mut self, sites: u32) {
        let [a, b, c, d] = [0, 1, 2, 3].map(|k| sites + k);
        self.triangles.clear();
        self.triangles.reserve_exact(2 * sites as usize + 2);
        self.triangles.push(Triangle { corners: [a, b, c], twins: [NONE, NONE, 4] });
        self.triangles.push(Triangle { corners: [a, c, d], twins: [2, NONE, NONE] });
        self.free.clear();
        self.spoke.clear();
        self.spoke.resize(sites as usize + GUARDS, NONE);
    }

    /// Starts again from the four faces of a tetrahedron, of which `abc` is one.
    pub(super) fn reset_closed(&mut self, sites: usize, [a, b, c, d]: [u32; 4]) {
        self.triangles.clear();
        self.triangles.reserve_exact(2 * sites - 4);
        self.triangles.push(Triangle { corners: [a, b, c], twins: [4, 6, 5] });
        self.triangles.push(Triangle { corners: [b, a, c], twins: [0, 2, 1] });
        self.spoke.resize(sites, NONE);
        let spare = self.allocate();
        self.split(4, d, spare);
    }

    #[inline]
    pub(super) fn origin(&self, edge: u32) -> u32 {
        self.triangles[(edge >> 2) as usize].corners[(edge & 3) as usize]
    }

    #[inline]
    pub(super) fn twin(&self, edge: u32) -> u32 {
        self.triangles[(edge >> 2) as usize].twins[(edge & 3) as usize]
    }

    /// The half-edge's origin, its end, and the corner opposite.
    #[inline]
    pub(super) fn corners(&self, edge: u32) -> [u32; 3] {
        [self.origin(edge), self.origin(next(edge)), self.origin(previous(edge))]
    }

    #[inline]
    pub(super) fn spoke(&self, site: u32) -> u32 {
        self.spoke[site as usize]
    }

    /// The half-edges out of a site, anticlockwise.
    #[inline]
    pub(super) fn spokes(&self, site: u32) -> impl Iterator<Item = u32> {
        let first = self.spoke(site);
        std::iter::successors((first != NONE).then_some(first), move |&edge| {
            Some(self.twin(previous(edge))).filter(|&e| e != first)
        })
    }

    #[inline]
    fn set_origin(&mut self, edge: u32, vertex: u32) {
        self.triangles[(edge >> 2) as usize].corners[(edge & 3) as usize] = vertex;
        self.spoke[vertex as usize] = edge;
    }

    #[inline]
    fn link(&mut self, edge: u32, twin: u32) {
        self.triangles[(edge >> 2) as usize].twins[(edge & 3) as usize] = twin;
        if twin != NONE {
            self.triangles[(twin >> 2) as usize].twins[(twin & 3) as usize] = edge;
        }
    }

    /// Swaps the diagonal `ab` for `cd`, and returns the four corners.
    ///
    /// ```text
    ///       c                  c
    ///     /   \          twin/ | \
    ///   a -edge- b   =>    a   |   b
    ///     \   /              \ | /edge
    ///       d                  d
    /// ```
    #[inline]
    pub(super) fn flip(&mut self, edge: u32) -> [u32; 4] {
        let twin = self.twin(edge);
        let [a, b, c] = self.corners(edge);
        let d = self.origin(previous(twin));
        let beyond_ca = self.twin(previous(edge));
        let beyond_db = self.twin(previous(twin));
        self.set_origin(edge, d);
        self.set_origin(twin, c);
        self.spoke[a as usize] = next(twin);
        self.spoke[b as usize] = next(edge);
        self.link(edge, beyond_db);
        self.link(twin, beyond_ca);
        self.link(previous(edge), previous(twin));
        [a, b, c, d]
    }

    /// Two unused triangles, for [`Self::split`].
    pub(super) fn allocate(&mut self) -> [u32; 2] {
        let first = 4 * self.triangles.len() as u32;
        self.triangles.extend([Triangle { corners: [NONE; 3], twins: [NONE; 3] }; 2]);
        [first, first + 4]
    }

    /// Splits the triangle of `edge` in three about `site`, and returns the half-edges opposite `site`.
    pub(super) fn split(&mut self, edge: u32, site: u32, spare: [u32; 2]) -> [u32; 3] {
        let corners = self.corners(edge);
        let beyond = [edge, next(edge), previous(edge)].map(|side| self.twin(side));
        let rim = [edge & !3, spare[0], spare[1]];
        for k in 0..3 {
            let following = (k + 1) % 3;
            self.triangles[(rim[k] >> 2) as usize].corners = [corners[k], corners[following], site];
            self.spoke[corners[k] as usize] = rim[k];
            self.link(rim[k], beyond[k]);
            self.link(rim[k] + 1, rim[following] + 2);
        }
        self.spoke[site as usize] = rim[0] + 2;
        rim
    }

    /// Removes a site that has three neighbours. Returns a half-edge of the triangle that is left, and
    /// the two freed triangles.
    pub(super) fn merge(&mut self, site: u32) -> (u32, [u32; 2]) {
        let first = self.spoke(site);
        let second = self.twin(previous(first));
        let third = self.twin(previous(second));
        let [_, a, b] = self.corners(first);
        let c = self.origin(next(third));
        let beyond_bc = self.twin(next(second));
        let beyond_ca = self.twin(next(third));
        self.set_origin(first, c);
        self.spoke[a as usize] = next(first);
        self.spoke[b as usize] = previous(first);
        self.link(first, beyond_ca);
        self.link(previous(first), beyond_bc);
        (first, [second & !3, third & !3])
    }

    /// As [`Self::merge`], for a site that is to stay out. The freed triangles' half-edges have no twins.
    pub(super) fn remove(&mut self, site: u32) -> u32 {
        let (left, freed) = self.merge(site);
        self.spoke[site as usize] = NONE;
        for first in freed {
            self.triangles[(first >> 2) as usize].twins = [NONE; 3];
            self.free.push(first);
        }
        left
    }

    /// Replaces `triangles`, which make a disc inside the half-edges `rim`, by a fan about `site`. The vertices
    /// inside the disc go to `lost`.
    pub(super) fn fill_cavity(&mut self, site: u32, triangles: &[u32], rim: &[u32], lost: &mut Vec<u32>) {
        let mut sides = std::mem::take(&mut self.rim);
        sides.clear();
        let remember =
            |&edge: &u32| RimEdge { from: self.origin(edge), to: self.origin(next(edge)), twin: self.twin(edge) };
        sides.extend(rim.iter().map(remember));
        // With the rim's spokes gone, a corner that still has one is inside the disc, and not yet noted.
        for side in &sides {
            self.spoke[side.from as usize] = NONE;
        }
        for &triangle in triangles {
            let Triangle { corners, twins } = &mut self.triangles[triangle as usize];
            for &mut corner in corners {
                if self.spoke[corner as usize] != NONE {
                    self.spoke[corner as usize] = NONE;
                    lost.push(corner);
                }
            }
            *twins = [NONE; 3];
            self.free.push(4 * triangle);
        }
        while self.free.len() < sides.len() {
            let spare = self.allocate();
            self.free.extend(spare);
        }
        let kept = self.free.len() - sides.len();
        for (k, &RimEdge { from, to, twin }) in sides.iter().enumerate() {
            let edge = self.free[kept + k];
            self.triangles[(edge >> 2) as usize].corners = [from, to, site];
            self.link(edge, twin);
            self.spoke[from as usize] = edge;
            self.spoke[site as usize] = edge + 2;
        }
        self.free.truncate(kept);
        for side in &sides {
            self.link(self.spoke(side.from) + 1, self.spoke(side.to) + 2);
        }
        self.rim = sides;
    }
}
