//! A bound on effort that, unlike a time limit, is reached at the same step on every machine.

/// The work done so far, and how much is allowed. The caller chooses the unit.
///
/// It counts in 64 bits, since a large run passes what a 32-bit `usize` holds.
#[derive(Clone, Copy, Debug)]
pub struct Budget {
    allowed: u64,
    used: u64,
}

impl Budget {
    /// Allows this much work, none of it done yet.
    pub fn new(allowed: u64) -> Self {
        Self { allowed, used: 0 }
    }

    /// The work that is allowed in all.
    pub fn allowed(self) -> u64 {
        self.allowed
    }

    /// The work so far.
    pub fn used(self) -> u64 {
        self.used
    }

    /// Counts some more work.
    pub fn spend(&mut self, work: u64) {
        self.used = self.used.saturating_add(work);
    }

    /// Whether more than the allowed work has been done.
    pub fn is_spent(self) -> bool {
        self.used > self.allowed
    }
}
