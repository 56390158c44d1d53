//! Maps whose areas are not those of the ground.

use cvtopt_formats::{AreaScale, Crs};

use super::layer::Layer;
use crate::context::Context;
use crate::key::{CRS, PLANAR};

/// A map is taken for the ground if it changes no area by more than this share. National grids and the zones of UTM
/// are within it, where they are meant to be used.
const TOLERATED: f64 = 0.01;

/// A map that changes areas about a domain by more than is tolerated.
pub(crate) struct Distortion<'a> {
    domain: &'a Layer,
    crs: &'a Crs,
    scale: AreaScale,
}

impl<'a> Distortion<'a> {
    /// Warns if the map's scale cannot be known.
    pub(super) fn find(domain: &'a Layer, crs: &'a Crs, context: &Context<'_>) -> Option<Self> {
        let Ok(scale) = AreaScale::of(crs, domain.data.vertices()) else {
            context.warn(domain.subject.says(format_args!(
                "the projection of {crs} is not supported, so areas are those of the map, and may not be those of \
                 the ground; give {PLANAR} to accept that"
            )));
            return None;
        };
        scale.filter(|scale| scale.distortion() > TOLERATED).map(|scale| Self { domain, crs, scale })
    }

    /// For a job that makes up for it.
    pub(super) fn note(&self, context: &Context<'_>) {
        context.note(self.domain.subject.says(format_args!(
            "{self}, so it is split on the ground, in an equal-area projection, and written in its own system; areas \
             are in m². To keep the map's units, give {PLANAR}"
        )));
    }

    /// For a job that does not.
    pub(super) fn warn(&self, context: &Context<'_>) {
        context.warn(self.domain.subject.says(format_args!(
            "{self}, and lengths and areas are the map's; for those of the ground give {CRS} EPSG:4326, or a local \
             or equal-area system; to keep the map's, give {PLANAR}"
        )));
    }
}

impl std::fmt::Display for Distortion<'_> {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        let [least, most] = [self.scale.least, self.scale.most].map(|scale| format!("{scale:.3}"));
        let range = if least == most { least } else { format!("{least} to {most}") };
        write!(f, "{} shows areas there at {range} times their size", self.crs)
    }
}
