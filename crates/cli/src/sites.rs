//! Given sites, and where each came from.

use cvtopt_formats::geo_types::Coord;
use cvtopt_formats::{Attributes, Place, Projection, Sites};
use cvtopt_solve::geometry::{MAX_COORDINATE, Point, SiteError};

use crate::error::refuse;
use crate::system::System;
use crate::{Error, Layer, Observer, Result};

/// The sites of one option.
#[derive(Default)]
pub(crate) struct SiteList {
    pub(crate) name: String,
    /// In the input's coordinates.
    pub(crate) given: Vec<Coord>,
    /// A row for each site.
    pub(crate) attributes: Attributes,
    /// Empty for an array.
    places: Vec<Place>,
    /// How many sites at the head of the input were left out.
    skipped: usize,
}

impl SiteList {
    pub(crate) fn read(
        layer: Option<&Layer>,
        option: &str,
        system: &mut System,
        observer: &mut dyn Observer,
    ) -> Result<Self> {
        let Some(layer) = layer else { return Ok(Self::default()) };
        let name = layer.name(option);
        if let Layer::Points(points) = layer
            && let Some(index) =
                points.iter().position(|point| !point.iter().all(|value| value.abs() <= MAX_COORDINATE))
        {
            let [x, y] = points[index];
            refuse!("{name}, index {index}: the site ({x:?}, {y:?}) is not finite, or beyond {MAX_COORDINATE:e}");
        }
        let Sites { points, places, attributes, .. } = system.load(layer, option, observer)?.into_sites()?;
        let places = if matches!(layer, Layer::Points(_)) { Vec::new() } else { places };
        Ok(Self { name, given: points, attributes, places, skipped: 0 })
    }

    pub(crate) fn len(&self) -> usize {
        self.given.len()
    }

    /// Leaves out the first sites.
    pub(crate) fn skip(&mut self, count: usize) {
        self.attributes = self.attributes.select((count..self.len()).map(Some));
        self.given.drain(..count);
        self.skipped += count;
    }

    /// The file and the row of a site.
    pub(crate) fn place(&self, index: usize) -> String {
        match self.places.get(index + self.skipped) {
            Some(place) => format!("{}, {place}", self.name),
            None => format!("{}, index {}", self.name, index + self.skipped),
        }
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

    fn locate(&self, index: usize) -> (&SiteList, usize) {
        index.checked_sub(self.fixed.len()).map_or((&self.fixed, index), |index| (&self.free, index))
    }

    /// The error in terms of files, rows and the input's coordinates.
    pub(crate) fn explain(&self, error: &SiteError) -> Error {
        let describe = |index| {
            let (list, within) = self.locate(index);
            self.get(index).map(|Coord { x, y }| (list.place(within), format!("({x:?}, {y:?})")))
        };
        let message = match *error {
            SiteError::Repeated { first, second, .. } => describe(first.min(second))
                .zip(describe(first.max(second)))
                .map(|((first, _), (second, at))| format!("{second}: the site {at} is repeated from {first}")),
            SiteError::Invalid { index, .. } => describe(index)
                .map(|(place, at)| format!("{place}: the site {at} is not finite, or beyond {MAX_COORDINATE:e}")),
            _ => None,
        };
        Error::Input(message.unwrap_or_else(|| error.to_string()))
    }
}
