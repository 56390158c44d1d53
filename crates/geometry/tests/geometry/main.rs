//! The diagram against exact areas, a brute-force clipper and its own invariants.

mod conversions;
mod diagrams;
mod domains;
mod meshes;
mod moves;
mod power;
mod sides;
mod support;
