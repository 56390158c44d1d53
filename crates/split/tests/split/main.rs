//! Partitions, measured on their polygons by code that the crate does not share.

mod areas;
mod choices;
mod given;
mod loads;
mod refusals;
mod support;
mod tiles;
mod uneven;
