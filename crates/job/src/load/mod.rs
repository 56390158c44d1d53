//! Reading a job's inputs, bringing them into one coordinate system, and projecting them to the plane of the work.

pub(crate) mod density;
mod distortion;
pub(crate) mod formula;
pub(crate) mod frame;
pub(crate) mod guides;
pub(crate) mod layer;
pub(crate) mod outline;
pub(crate) mod proportions;
pub(crate) mod raster;
pub(crate) mod sites;
pub(crate) mod system;
