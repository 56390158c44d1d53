//! What each kind of job checks, loads and runs, and what it then tells.

pub(crate) mod plane;
pub(crate) mod sphere;
pub(crate) mod split;
