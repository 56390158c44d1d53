//! The solver against closed forms, known optima and its own promises.

mod densities;
mod guarantees;
mod layers;
mod methods;
mod momentum;
mod reproducible;
#[cfg(feature = "serde")]
mod serialised;
mod stipples;
mod support;
