//! Numerical methods that know nothing of diagrams, and so serve the plane, power diagrams and the sphere alike.

pub(crate) mod active_set;
pub(crate) mod budget;
pub(crate) mod gauss_newton;
pub(crate) mod laplacian;
pub(crate) mod least_norm;
pub(crate) mod minimiser;
pub(crate) mod momentum;
mod multigrid;
pub(crate) mod order;
pub(crate) mod random;
pub(crate) mod schedule;
pub(crate) mod sparse;
