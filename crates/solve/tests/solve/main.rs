//! The solver against closed forms, known optima and its own promises.

mod densities;
mod guarantees;
mod layers;
mod methods;
mod momentum;
mod reproducible;
mod stipples;
mod support;
