//! The parts of every region.

use std::time::Duration;

use cvtopt_formats::Attributes;
use cvtopt_formats::geo_types::{Coord, MultiPolygon};
use cvtopt_split::geometry::Point;
use cvtopt_split::{Part, Partition, Stop, Summary};
use rayon::prelude::*;

use crate::load::frame::Frame;
use crate::{Message, Notice};

/// The parts are numbered in one run, region after region.
pub(super) struct Divided {
    /// Never empty.
    pub(super) parcels: Vec<Parcel>,
    pub(super) failures: Vec<Failure>,
    /// The user's columns, with a row for each part.
    pub(super) attributes: Attributes,
    /// What a picture calls each part.
    pub(super) labels: Vec<String>,
    pub(super) has_masses: bool,
    /// In the plane's units.
    pub(super) max_crossing: Option<f64>,
    pub(super) time_limit: Option<f64>,
    pub(super) elapsed: Duration,
}

/// The domain, or one of its features, as it was split.
pub(super) struct Parcel {
    /// The feature's row, if each is split by itself.
    pub(super) row: Option<usize>,
    pub(super) frame: Frame,
    /// Those of its first parts.
    pub(super) centres: Vec<Centre>,
    pub(super) shares: Vec<f64>,
    /// In the frame's plane. Its summary leaves out the empty parts of shares of 0.
    pub(super) partition: Partition,
    /// What arose from its density.
    pub(super) notices: Vec<Notice>,
}

/// A fixed centre.
pub(super) struct Centre {
    /// Among all that are given.
    pub(super) row: usize,
    pub(super) given: Coord,
    pub(super) in_plane: Point,
}

/// A feature that could not be split.
pub(super) struct Failure {
    pub(super) row: usize,
    pub(super) message: Message,
}

impl Parcel {
    /// Each part's fixed centre, or else a point inside it, in the input's coordinates. A part with neither has NaN.
    fn sites(&self) -> impl Iterator<Item = Coord> {
        let site = |part: &Part| if part.area > 0.0 { self.frame.inverse(part.site) } else { [f64::NAN; 2].into() };
        let free = self.partition.parts.iter().skip(self.centres.len()).map(site);
        self.centres.iter().map(|centre| centre.given).chain(free)
    }

    /// Each part's polygons, in the input's coordinates.
    fn shapes(&self) -> Vec<MultiPolygon> {
        let in_plane = Vec::from_iter(self.partition.parts.iter().map(|part| part.polygons.clone()));
        self.frame.restore_cells(&in_plane).unwrap_or(in_plane)
    }
}

impl Divided {
    pub(super) fn parts(&self) -> impl Iterator<Item = &Part> + Clone {
        self.parcels.iter().flat_map(|parcel| &parcel.partition.parts)
    }

    pub(super) fn parts_with_land(&self) -> impl Iterator<Item = &Part> + Clone {
        self.parts().filter(|part| part.area > 0.0)
    }

    /// The least and the mean.
    pub(super) fn compactness(&self) -> [f64; 2] {
        let each = self.parts_with_land().map(|part| part.compactness);
        [each.clone().fold(1.0, f64::min), each.clone().sum::<f64>() / each.count() as f64]
    }

    pub(super) fn sites(&self) -> Vec<Coord> {
        self.parcels.iter().flat_map(Parcel::sites).collect()
    }

    pub(super) fn shapes(&self) -> Vec<MultiPolygon> {
        self.parcels.par_iter().flat_map_iter(Parcel::shapes).collect()
    }

    pub(super) fn is_of_features(&self) -> bool {
        self.parcels[0].row.is_some()
    }

    /// One region's frame. All have the same system, and are on the ground or not alike.
    pub(super) fn frame(&self) -> &Frame {
        &self.parcels[0].frame
    }

    pub(super) fn stop(&self) -> Stop {
        let has = |stop: &Stop| self.parcels.iter().any(|parcel| parcel.partition.summary.stop == *stop);
        let ending = [Stop::Interrupted, Stop::TimeLimit, Stop::GuaranteeUnmet].into_iter().find(has);
        ending.unwrap_or(if self.failures.is_empty() { Stop::Converged } else { Stop::GuaranteeUnmet })
    }

    pub(super) fn worst(&self, figure: fn(&Summary) -> f64) -> f64 {
        self.parcels.iter().map(|parcel| figure(&parcel.partition.summary)).fold(0.0, f64::max)
    }

    pub(super) fn total(&self, figure: fn(&Summary) -> usize) -> usize {
        self.parcels.iter().map(|parcel| figure(&parcel.partition.summary)).sum()
    }

    /// The mean over the parts, each in its own region's units.
    pub(super) fn piece_energy(&self) -> f64 {
        let sum = |parcel: &Parcel| parcel.partition.summary.piece_energy * parcel.partition.summary.cells as f64;
        self.parcels.iter().map(sum).sum::<f64>() / self.total(|summary| summary.cells) as f64
    }
}
