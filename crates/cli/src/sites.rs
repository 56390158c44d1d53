//! Given sites, and where each came from.

use std::collections::HashSet;

use cvtopt_formats::geo_types::Coord;
use cvtopt_formats::{Attributes, Place, Projection, Sites};
use cvtopt_solve::geometry::{MAX_COORDINATE, Point, SiteError};
use rstar::RTree;
use rstar::primitives::GeomWithData;

use crate::error::refuse;
use crate::system::System;
use crate::{Error, Layer, Notice, Observer, Result};

/// The Earth's mean radius in metres, for distances between sites in degrees.
const MEAN_RADIUS: f64 = 6_371_009.0;

/// The sites of one option, which may be given several times.
#[derive(Debug, Default)]
pub(crate) struct SiteList {
    pub(crate) name: String,
    /// In the input's coordinates.
    pub(crate) given: Vec<Coord>,
    /// A row for each site.
    pub(crate) attributes: Attributes,
    /// Each layer's name and its sites' places, which an array has none of.
    layers: Vec<(String, Vec<Place>)>,
    /// Each site's layer, and its index in that.
    sources: Vec<[u32; 2]>,
}

impl SiteList {
    pub(crate) fn read(
        layers: &[Layer],
        option: &str,
        system: &mut System,
        observer: &mut dyn Observer,
    ) -> Result<Self> {
        let mut list = Self::default();
        for (layer, number) in layers.iter().zip(0..) {
            let name = layer.name(option);
            if let Layer::Points(points) = layer
                && let Some(index) =
                    points.iter().position(|point| !point.iter().all(|value| value.abs() <= MAX_COORDINATE))
            {
                let [x, y] = points[index];
                refuse!("{name}, index {index}: the site ({x:?}, {y:?}) is not finite, or beyond {MAX_COORDINATE:e}");
            }
            let Sites { points, places, attributes, .. } = system.load(layer, option, observer)?.into_sites()?;
            list.attributes.insert_rows(list.len(), &attributes);
            list.sources.extend((0..points.len() as u32).map(|index| [number, index]));
            list.given.extend(points);
            list.layers.push((name, if matches!(layer, Layer::Points(_)) { Vec::new() } else { places }));
        }
        list.name = Vec::from_iter(list.layers.iter().map(|layer| &*layer.0)).join(" with ");
        Ok(list)
    }

    pub(crate) fn len(&self) -> usize {
        self.given.len()
    }

    /// Keeps the sites whose indices pass a test.
    pub(crate) fn retain(&mut self, keep: impl Fn(usize) -> bool) {
        let kept = Vec::from_iter((0..self.len()).filter(|&index| keep(index)));
        self.attributes = self.attributes.select(kept.iter().copied().map(Some));
        (self.given, self.sources) = kept.into_iter().map(|index| (self.given[index], self.sources[index])).unzip();
    }

    /// The file and the row of a site.
    pub(crate) fn place(&self, index: usize) -> String {
        let Some(&[layer, index]) = self.sources.get(index) else { return format!("site {index}") };
        let (name, places) = &self.layers[layer as usize];
        places.get(index as usize).map_or_else(|| format!("{name}, index {index}"), |place| format!("{name}, {place}"))
    }

    /// The sites in the plane.
    pub(crate) fn project(&self, projection: Option<&mut Projection>) -> Result<Vec<Point>> {
        let Some(projection) = projection else { return Ok(self.given.iter().map(|&site| site.into()).collect()) };
        let project = |(index, &site)| match projection.project_points(&[site]) {
            Ok(points) => Ok(points[0].into()),
            Err(error) => Err(Error::renamed(error, self.place(index))),
        };
        self.given.iter().enumerate().map(project).collect()
    }
}

/// The fixed sites and then the free ones, numbered as in the result.
pub(crate) struct GivenSites {
    pub(crate) fixed: SiteList,
    pub(crate) free: SiteList,
}

impl GivenSites {
    pub(crate) fn len(&self) -> usize {
        self.fixed.len() + self.free.len()
    }

    pub(crate) fn get(&self, index: usize) -> Option<Coord> {
        let (list, index) = self.locate(index);
        list.given.get(index).copied()
    }

    /// The user's columns, with a row for each site.
    pub(crate) fn attributes(&self) -> Attributes {
        let mut attributes = self.fixed.attributes.clone();
        attributes.insert_rows(self.fixed.len(), &self.free.attributes);
        attributes
    }

    /// Leaves out each site that is within `distance` of an earlier one that stays; the free ones only `with_free`.
    /// `on_sphere`, they are in degrees and the distance is in metres.
    pub(crate) fn merge(&mut self, distance: f64, with_free: bool, on_sphere: bool, observer: &mut dyn Observer) {
        let place = |&Coord { x, y }: &Coord| {
            let [(sin_lon, cos_lon), (sin_lat, cos_lat)] = [x, y].map(|angle| libm::sincos(angle.to_radians()));
            if on_sphere {
                [cos_lat * cos_lon, cos_lat * sin_lon, sin_lat].map(|part| part * MEAN_RADIUS)
            } else {
                [x, y, 0.0]
            }
        };
        let places =
            Vec::from_iter(self.fixed.given.iter().chain(self.free.given.iter().filter(|_| with_free)).map(place));
        let tree =
            RTree::bulk_load(places.iter().zip(0..).map(|(&place, index)| GeomWithData::new(place, index)).collect());
        let mut merged_into = vec![None; self.len()];
        for (index, &place) in places.iter().enumerate() {
            if merged_into[index].is_none() {
                let later = tree.locate_within_distance(place, distance * distance).filter(|other| other.data > index);
                later.for_each(|other| _ = merged_into[other.data].get_or_insert(index));
            }
        }
        let mut merged = merged_into.iter().enumerate().filter_map(|(index, &into)| Some([index, into?]));
        let Some(first) = merged.next() else { return };
        let ([site, into], count) = (first.map(|index| self.place(index)), 1 + merged.count());
        observer.notice(Notice::Note(format!("{site}: the site is merged into that of {into} (such sites: {count})")));
        let (of_fixed, of_free) = merged_into.split_at(self.fixed.len());
        self.fixed.retain(|index| of_fixed[index].is_none());
        self.free.retain(|index| of_free[index].is_none());
    }

    /// The file and the row of a site.
    pub(crate) fn place(&self, index: usize) -> String {
        let (list, index) = self.locate(index);
        list.place(index)
    }

    /// How many sites repeat an earlier one.
    fn repeats(&self) -> usize {
        let sites = self.fixed.given.iter().chain(&self.free.given);
        self.len() - HashSet::<_>::from_iter(sites.map(|site| [site.x + 0.0, site.y + 0.0].map(f64::to_bits))).len()
    }

    fn locate(&self, index: usize) -> (&SiteList, usize) {
        index.checked_sub(self.fixed.len()).map_or((&self.fixed, index), |index| (&self.free, index))
    }

    /// The error in terms of files, rows and the input's coordinates.
    pub(crate) fn explain(&self, error: &SiteError) -> Error {
        let describe = |index| self.get(index).map(|Coord { x, y }| (self.place(index), format!("({x:?}, {y:?})")));
        let message = match *error {
            SiteError::Repeated { first, second, .. } => describe(first.min(second))
                .zip(describe(first.max(second)))
                .map(|((first, _), (second, at))| {
                    let count = self.repeats().max(1);
                    format!("{second}: the site {at} is repeated from {first} (such sites: {count}); --merge-sites 0 counts each once")
                }),
            SiteError::Invalid { index, .. } => describe(index)
                .map(|(place, at)| format!("{place}: the site {at} is not finite, or beyond {MAX_COORDINATE:e}")),
            _ => None,
        };
        Error::Input(message.unwrap_or_else(|| error.to_string()))
    }
}
