//! Noticing that a minimisation has stopped getting anywhere.

/// A quasi-Newton residual is far from monotone, and has been seen to take nearly this many steps to set a record.
const PATIENCE: usize = 200;

/// A residual sets a record when it is below this share of the last.
const RECORD: f64 = 0.9;

/// Counts the steps that improve neither the value nor the residual.
pub(crate) struct StallTest {
    value: f64,
    residual: f64,
    idle_steps: usize,
}

impl StallTest {
    pub(crate) fn new() -> Self {
        Self { value: f64::INFINITY, residual: f64::INFINITY, idle_steps: 0 }
    }

    /// Takes in one step. A fall in value counts only if it exceeds `noise`.
    pub(crate) fn has_stalled(&mut self, value: f64, noise: f64, residual: f64) -> bool {
        self.idle_steps += 1;
        if value < self.value - noise {
            *self = Self { value, residual, idle_steps: 0 };
        } else if residual < RECORD * self.residual {
            self.residual = residual;
            self.idle_steps = 0;
        }
        self.idle_steps > PATIENCE
    }
}
