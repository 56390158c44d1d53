//! The landmasses, and the water between them.

mod crossing;
mod shore;
mod straits;
mod tree;

pub(crate) use crossing::{Crossing, Landing};
pub(crate) use shore::{Shore, Shores};
pub(crate) use straits::{Strait, shortest_links, straits};
pub(crate) use tree::Forest;
