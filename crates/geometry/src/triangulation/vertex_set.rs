//! A set for the few vertices or triangles that one repair touches.

/// A set of vertices that lists its members, and clears in time proportional to their number.
#[derive(Clone, Default)]
pub(super) struct VertexSet {
    pub(super) members: Vec<u32>,
    present: Vec<bool>,
}

impl VertexSet {
    /// Empties the set. From now on it ignores vertices from `limit` up.
    pub(super) fn reset(&mut self, limit: usize) {
        for member in self.members.drain(..) {
            self.present[member as usize] = false;
        }
        self.present.resize(limit, false);
    }

    /// Adds a vertex, and returns whether it was new.
    #[inline]
    pub(super) fn insert(&mut self, vertex: u32) -> bool {
        let is_new = self.present.get(vertex as usize) == Some(&false);
        if is_new {
            self.present[vertex as usize] = true;
            self.members.push(vertex);
        }
        is_new
    }

    /// The vertex must be under the limit.
    #[inline]
    pub(super) fn contains(&self, vertex: u32) -> bool {
        self.present[vertex as usize]
    }
}
