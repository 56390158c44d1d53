//! Given sites, and where each came from.

use std::collections::HashSet;

use cvtopt_formats::geo_types::Coord;
use cvtopt_formats::{Attributes, Place, Projection, Sites};
use cvtopt_solve::geometry::{MAX_COORDINATE, Point, SiteError};
use rstar::RTree;
use rstar::primitives::GeomWithData;

use super::layer::Layer;
use super::system::System;
use crate::context::Context;
use crate::key::MERGE_SITES;
use crate::message::Key;
use crate::subject::Subject;
use crate::{Error, Input, Result};

/// The Earth's mean radius in metres, for distances between sites in degrees.
const MEAN_RADIUS: f64 = 6_371_009.0;

/// The sites of one option, which may be given several times.
#[derive(Debug)]
pub(crate) struct SiteList {
    /// All its layers together.
    pub(crate) subject: Subject,
    /// In the input's coordinates.
    pub(crate) given: Vec<Coord>,
    /// A row for each site.
    pub(crate) attributes: Attributes,
    /// Each layer, and its sites' places, which an array has none of.
    layers: Vec<(Subject, Vec<Place>)>,
    sources: Vec<SiteSource>,
}

#[derive(Clone, Copy, Debug)]
struct SiteSource {
    layer: u32,
    index: u32,
}

impl SiteList {
    fn empty(option: Key) -> Self {
        Self {
            subject: Subject::of(option),
            given: Vec::new(),
            attributes: Attributes::default(),
            layers: Vec::new(),
            sources: Vec::new(),
        }
    }

    pub(crate) fn read(inputs: &[Input], option: Key, system: &mut System, context: &Context<'_>) -> Result<Self> {
        let mut list = Self::empty(option);
        for (input, layer) in inputs.iter().zip(0..) {
            if let Input::Points(points) = input {
                check_array(points, option)?;
            }
            let Layer { subject, data } = system.load(input, option, context)?;
            let Sites { points, places, attributes, .. } = data.into_sites().map_err(|error| subject.blame(error))?;
            list.attributes.insert_rows(list.len(), &attributes);
            list.sources.extend((0..points.len() as u32).map(|index| SiteSource { layer, index }));
            list.given.extend(points);
            list.layers.push((subject, if matches!(input, Input::Points(_)) { Vec::new() } else { places }));
        }
        if let Some((first, _)) = list.layers.first() {
            let names = Vec::from_iter(list.layers.iter().map(|(subject, _)| subject.to_string()));
            list.subject = first.clone().called(names.join(" with "));
        }
        Ok(list)
    }

    pub(crate) fn len(&self) -> usize {
        self.given.len()
    }

    /// Keeps the sites whose indices pass a test.
    pub(crate) fn retain(&mut self, keep: impl Fn(usize) -> bool) {
        let kept = Vec::from_iter((0..self.len()).filter(|&index| keep(index)));
        self.attributes = self.attributes.select(kept.iter().copied().map(Some));
        self.given = kept.iter().map(|&index| self.given[index]).collect();
        self.sources = kept.iter().map(|&index| self.sources[index]).collect();
    }

    /// The file and the row of a site, for a message.
    pub(crate) fn site(&self, index: usize) -> Subject {
        let Some(source) = self.sources.get(index) else {
            return Subject::of(self.subject.option()).called(format!("site {index}"));
        };
        let (layer, places) = &self.layers[source.layer as usize];
        let subject = match places.get(source.index as usize) {
            Some(&place) => layer.feature(place),
            None => layer.index(source.index as usize),
        };
        subject.at_point(self.given[index])
    }

    /// The sites in the plane.
    pub(crate) fn project(&self, projection: Option<&mut Projection>) -> Result<Vec<Point>> {
        let Some(projection) = projection else { return Ok(self.given.iter().map(|&site| site.into()).collect()) };
        let project = |(index, &site)| match projection.project_points(&[site]) {
            Ok(points) => Ok(points[0].into()),
            Err(error) => Err(self.site(index).blame(error)),
        };
        self.given.iter().enumerate().map(project).collect()
    }
}

fn check_array(points: &[[f64; 2]], option: Key) -> Result<()> {
    let is_valid = |point: &[f64; 2]| point.iter().all(|value| value.abs() <= MAX_COORDINATE);
    match points.iter().position(|point| !is_valid(point)) {
        Some(index) => Err(invalid_site(&Subject::of(option).index(index), points[index].into())),
        None => Ok(()),
    }
}

fn invalid_site(subject: &Subject, Coord { x, y }: Coord) -> Error {
    subject.error(format_args!("the site ({x:?}, {y:?}) is not finite, or beyond {MAX_COORDINATE:e}"))
}

/// The fixed sites and then the free ones, numbered as in the result.
pub(crate) struct GivenSites {
    pub(crate) fixed: SiteList,
    pub(crate) free: SiteList,
}

/// Sites within a distance of each other, which are to count once.
#[derive(Clone, Copy)]
pub(crate) struct Merge {
    pub(crate) distance: f64,
    /// Whether the sites are in degrees, and the distance in metres.
    pub(crate) is_on_earth: bool,
}

impl Merge {
    fn place_in_space(self, &Coord { x, y }: &Coord) -> [f64; 3] {
        if !self.is_on_earth {
            return [x, y, 0.0];
        }
        let (sin_lon, cos_lon) = libm::sincos(x.to_radians());
        let (sin_lat, cos_lat) = libm::sincos(y.to_radians());
        [cos_lat * cos_lon, cos_lat * sin_lon, sin_lat].map(|part| part * MEAN_RADIUS)
    }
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

    /// Leaves out each of the first `count` sites that is near an earlier one that stays.
    pub(crate) fn merge(&mut self, merge: Merge, count: usize, context: &Context<'_>) {
        let sites = self.fixed.given.iter().chain(&self.free.given).take(count);
        let places = Vec::from_iter(sites.map(|site| merge.place_in_space(site)));
        let entries = places.iter().zip(0..).map(|(&place, index)| GeomWithData::new(place, index));
        let tree = RTree::bulk_load(entries.collect());
        let mut merged_into = vec![None; self.len()];
        for (index, &place) in places.iter().enumerate() {
            if merged_into[index].is_some() {
                continue;
            }
            for other in tree.locate_within_distance(place, merge.distance * merge.distance) {
                if other.data > index {
                    merged_into[other.data].get_or_insert(index);
                }
            }
        }
        let mut merged = merged_into.iter().enumerate().filter_map(|(index, &into)| Some([index, into?]));
        let Some(first) = merged.next() else { return };
        let [site, into] = first.map(|index| self.site(index));
        let merged_count = 1 + merged.count();
        context.note(site.says(format_args!("the site is merged into that of {into} (such sites: {merged_count})")));
        let (of_fixed, of_free) = merged_into.split_at(self.fixed.len());
        self.fixed.retain(|index| of_fixed[index].is_none());
        self.free.retain(|index| of_free[index].is_none());
    }

    /// The file and the row of a site, for a message.
    pub(crate) fn site(&self, index: usize) -> Subject {
        let (list, index) = self.locate(index);
        list.site(index)
    }

    /// How many sites repeat an earlier one.
    fn repeats(&self) -> usize {
        // Adding zero makes −0 the same as 0.
        let bits = |site: &Coord| [site.x + 0.0, site.y + 0.0].map(f64::to_bits);
        self.len() - HashSet::<_>::from_iter(self.fixed.given.iter().chain(&self.free.given).map(bits)).len()
    }

    fn locate(&self, index: usize) -> (&SiteList, usize) {
        index.checked_sub(self.fixed.len()).map_or((&self.fixed, index), |index| (&self.free, index))
    }

    /// The error in terms of files, rows and the input's coordinates.
    pub(crate) fn explain(&self, error: &SiteError) -> Error {
        match *error {
            SiteError::Repeated { first, second, .. } if let Some(Coord { x, y }) = self.get(first.max(second)) => {
                let earlier = self.site(first.min(second));
                let count = self.repeats().max(1);
                self.site(first.max(second)).error(format_args!(
                    "the site ({x:?}, {y:?}) is repeated from {earlier} (such sites: {count}); {MERGE_SITES} 0 counts \
                     each once"
                ))
            }
            SiteError::Invalid { index, .. } if let Some(site) = self.get(index) => {
                invalid_site(&self.site(index), site)
            }
            _ => Error::input(error),
        }
    }
}
