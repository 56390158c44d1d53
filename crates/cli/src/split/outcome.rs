//! The parts of every region, in the input's coordinates.

use std::time::Duration;

use cvtopt_formats::Attributes;
use cvtopt_formats::geo_types::{Coord, MultiPolygon};
use cvtopt_split::{Islands, Part, Partition};
use rayon::prelude::*;

use crate::Notice;
use crate::frame::Frame;
use crate::product::Origin;

/// The result of [`split`](crate::split). Its parts are numbered in one run, region after region.
pub struct SplitOutcome {
    /// Never empty.
    pub(super) parcels: Vec<Parcel>,
    pub(super) failures: Vec<Failure>,
    /// The user's columns, with a row for each part.
    pub(super) attributes: Attributes,
    pub(super) has_masses: bool,
    /// The layer of `--by`, and the sum of its counts.
    pub(super) counted: Option<(String, f64)>,
    pub(super) islands: Islands,
    pub(super) time_limit: Option<f64>,
    pub(super) origin: Origin,
    pub(super) elapsed: Duration,
}

/// The domain, or one of its features, as it was split.
pub(super) struct Parcel {
    /// The feature's row, with `--each`.
    pub(super) row: Option<usize>,
    pub(super) frame: Frame,
    /// Each fixed centre's row, and its coordinates as they were given.
    pub(super) centres: Vec<(usize, Coord)>,
    pub(super) shares: Vec<f64>,
    /// In the frame's plane.
    pub(super) partition: Partition,
    /// What arose from its density.
    pub(super) notices: Vec<Notice>,
}

/// A feature that could not be split.
pub(super) struct Failure {
    pub(super) row: usize,
    pub(super) message: String,
}

impl SplitOutcome {
    /// Each part's fixed centre, or else a point inside it.
    pub(super) fn sites(&self) -> Vec<Coord> {
        let of_parcel = |parcel: &Parcel| {
            let site = |(index, part): (usize, &Part)| {
                parcel.centres.get(index).map_or_else(|| parcel.frame.inverse(part.site), |centre| centre.1)
            };
            parcel.partition.parts.iter().enumerate().map(site).collect::<Vec<_>>()
        };
        self.parcels.iter().flat_map(of_parcel).collect()
    }

    pub(super) fn parts(&self) -> impl Iterator<Item = &Part> {
        self.parcels.iter().flat_map(|parcel| &parcel.partition.parts)
    }

    /// Each part's polygons, in the input's coordinates.
    pub(super) fn shapes(&self) -> Vec<MultiPolygon> {
        let restored = |parcel: &Parcel| {
            let plane: Vec<_> = parcel.partition.parts.iter().map(|part| part.polygons.clone()).collect();
            parcel.frame.restore_cells(&plane).unwrap_or(plane)
        };
        self.parcels.par_iter().flat_map_iter(restored).collect()
    }
}

impl std::fmt::Debug for SplitOutcome {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("SplitOutcome").field("parts", &self.parts().count()).finish_non_exhaustive()
    }
}
