//! Given sites, and where each came from.

use cvtopt_formats::geo_types::Coord;
use cvtopt_formats::{Crs, Place, Projection, Sites, limits};
use cvtopt_solve::geometry::{Point, SiteError};

use crate::error::refuse;
use crate::{Error, Layer, Result};

/// The sites of one option.
#[derive(Default)]
pub(crate) struct SiteList {
    pub(crate) name: String,
    /// In the input's coordinates.
    pub(crate) given: Vec<Coord>,
    pub(crate) crs: Crs,
    /// Empty for an array.
    places: Vec<Place>,
    /// How many sites at the head of the input were left out.
    skipped: usize,
}

impl SiteList {
    pub(crate) fn read(layer: Option<&Layer>, option: &str) -> Result<Self> {
        let Some(layer) = layer else { return Ok(Self::default()) };
        let name = layer.name(option);
        let sites = match layer {
            Layer::File(path) => Sites::read(path)?,
            Layer::Text(text) => Sites::parse(text).map_err(|error| Error::renamed(error, &name))?,
            Layer::Points(points) if points.is_empty() => refuse!("{name}: holds no points"),
            Layer::Points(points) if points.len() > limits::SITES => {
                refuse!("{name}: holds more than the limit of {} sites", limits::SITES)
            }
            Layer::Points(points) => {
                return Ok(Self { name, given: points.iter().map(|&point| point.into()).collect(), ..Self::default() });
            }
        };
        Ok(Self { name, given: sites.points, crs: sites.crs, places: sites.places, skipped: 0 })
    }

    pub(crate) fn len(&self) -> usize {
        self.given.len()
    }

    /// Leaves out the first sites.
    pub(crate) fn skip(&mut self, count: usize) {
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
            SiteError::Invalid { index, .. } => describe(index).map(|(place, at)| {
                format!("{place}: the site {at} is not finite, or beyond {:e}", cvtopt_solve::geometry::MAX_COORDINATE)
            }),
            _ => None,
        };
        Error::Input(message.unwrap_or_else(|| error.to_string()))
    }
}
