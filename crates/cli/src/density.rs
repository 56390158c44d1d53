//! The density of a job: a formula, an image, or the widths asked for.

use std::borrow::Cow;
use std::path::Path;
use std::sync::Arc;

use cvtopt_formats::geo_types::MultiPolygon;
use cvtopt_formats::{Formula, GeoTiff, Grid, Pixels, Raster, limits};
use cvtopt_solve::geometry::{Domain, Point, Rect};
use cvtopt_solve::objectives::{self, Field, GradedDensity, ImageDensity, ObjectiveError, TabulatedDensity};
use rayon::prelude::*;

use crate::error::refuse;
use crate::frame::Frame;
use crate::guides::GuideLayer;
use crate::system::PlaneDomain;
use crate::{Density, Error, Notice, Observer, Result, memory};

pub(crate) const DEFAULT_GROWTH: f64 = 1.2;

/// An image on longitude and latitude is resampled in the plane at four times its pixels, within these
/// bounds, but never at fewer than it has.
const RESAMPLED_PIXELS: [usize; 2] = [1 << 20, 1 << 24];

/// `None` is ρ ≡ 1.
pub(crate) type SharedDensity = Option<Arc<dyn objectives::Density>>;

/// `--density`, read.
pub(crate) enum Source<'a> {
    Uniform,
    Formula(Formula),
    Image(Image<'a>),
    GeoTiff(Box<GeoTiff>),
}

pub(crate) struct Image<'a> {
    pub(crate) width: usize,
    pub(crate) height: usize,
    /// Row by row from the top.
    pub(crate) values: Cow<'a, [f64]>,
}

impl<'a> Source<'a> {
    pub(crate) fn read(density: Option<&'a Density>) -> Result<Self> {
        Ok(match density {
            None => Self::Uniform,
            Some(&Density::Pixels { width, height, ref values }) => {
                if !(1..=limits::PIXELS).contains(&(values.len() as u64)) {
                    refuse!("--density has {width} × {height} pixels; it must have from 1 to {}", limits::PIXELS);
                }
                Self::Image(Image { width, height, values: values.into() })
            }
            Some(Density::Text(text)) if GeoTiff::is_path(text) => Self::GeoTiff(Box::new(GeoTiff::open(text)?)),
            Some(density @ Density::Text(text)) if density.is_raster() => {
                let Raster { width, height, darkness, .. } = Raster::read(text)?;
                if darkness.iter().all(|&value| value == 0.0) {
                    refuse!("{text}: the image is blank, so the density is 0 everywhere; dark is dense");
                }
                Self::Image(Image { width, height, values: darkness.into() })
            }
            Some(Density::Text(text)) => match parse_formula("--density", text) {
                Ok(formula) if formula.as_constant().is_some_and(|value| value.is_finite() && value > 0.0) => {
                    Self::Uniform
                }
                Ok(formula) => Self::Formula(formula),
                Err(_) if Path::new(text).is_file() => {
                    refuse!("{text}: an image must be a .png, a .jpg, a .jpeg or a .tif")
                }
                Err(error) => return Err(error),
            },
        })
    }

    pub(crate) fn image(&self) -> Option<&Image<'a>> {
        if let Self::Image(image) = self { Some(image) } else { None }
    }

    pub(crate) fn geotiff(&self) -> Option<&GeoTiff> {
        if let Self::GeoTiff(raster) = self { Some(raster) } else { None }
    }

    /// The density in the plane, for about this many cells. An image is stretched over the box around the domain.
    pub(crate) fn build(
        &self,
        plane: &PlaneDomain,
        cells: usize,
        observer: &mut dyn Observer,
    ) -> Result<SharedDensity> {
        Ok(Some(match self {
            Self::Uniform => return Ok(None),
            Self::Formula(formula) => {
                let field = PlaneFormula { formula: formula.clone(), frame: plane.frame.clone() };
                let table = TabulatedDensity::new(&plane.domain, cells, field)
                    .map_err(|error| explain(error, "--density", &plane.frame))?;
                if let Some(place) = table.unresolved().map(|place| plane.frame.restore(place)) {
                    observer.notice(Notice::Warning(format!(
                        "--density has more detail than can be followed, as near ({}, {}); its integrals there may be wrong",
                        place.x, place.y
                    )));
                }
                Arc::new(table)
            }
            Self::Image(image) => {
                let stretched = image.over(plane.input_bounds)?;
                let count = image.values.len();
                Arc::new(if plane.frame.is_lon_lat() { resample(&stretched, count, plane)? } else { stretched })
            }
            Self::GeoTiff(raster) => Arc::new(read_window(raster, Pixels::Densities, plane, observer)?),
        }))
    }
}

/// A formula in the input's coordinates, as a function of the plane.
struct PlaneFormula {
    formula: Formula,
    frame: Frame,
}

impl Field for PlaneFormula {
    fn value(&self, point: Point) -> f64 {
        let at = self.frame.inverse(point);
        self.formula.value(at.x, at.y)
    }

    fn bounds(&self, Rect { min, max }: Rect) -> Option<[f64; 2]> {
        // Meridians and parallels bend, so the middles of the sides count too.
        let at = |[x, y]: [f64; 2]| Point::new(min.x + (max.x - min.x) * x, min.y + (max.y - min.y) * y);
        let grid = [0.0, 0.5, 1.0].into_iter().flat_map(|x| [0.0, 0.5, 1.0].map(|y| at([x, y])));
        let around = Rect::around(grid.map(|point| self.frame.inverse(point).into()));
        Some(self.formula.bounds([around.min.x, around.max.x], [around.min.y, around.max.y]))
    }
}

/// A density's error, in the input's coordinates.
pub(crate) fn explain(mut error: ObjectiveError, name: &str, frame: &Frame) -> Error {
    if let ObjectiveError::InvalidDensity { point, .. } | ObjectiveError::InvalidSize { point } = &mut error {
        *point = frame.restore(*point).into();
    }
    Error::at(name, error)
}

/// The part of a raster that lies about a domain, in its plane.
pub(crate) fn read_window(
    raster: &GeoTiff,
    pixels: Pixels,
    plane: &PlaneDomain,
    observer: &mut dyn Observer,
) -> Result<ImageDensity> {
    let (name, Frame { crs, projection }) = (&raster.name, &plane.frame);
    let window = raster.window(&MultiPolygon::from(&plane.domain), crs, projection.as_deref())?;
    if window.is_reprojected() {
        observer.notice(Notice::Note(format!("{name} is reprojected from {} to {crs}", raster.crs)));
    }
    if !window.covers_domain() {
        observer
            .notice(Notice::Warning(format!("{name} does not cover the whole domain; what it leaves out counts as 0")));
    }
    memory::require_pixels(window.grid_pixels())?;
    let Grid { width, height, bounds, densities, .. } = window.read(pixels)?;
    if densities.iter().all(|&value| value == 0.0) {
        refuse!("{name}: every pixel about the domain is 0 or has no data");
    }
    let bounds = Rect { min: bounds.min().into(), max: bounds.max().into() };
    ImageDensity::new(width, height, &densities, bounds).map_err(|error| Error::at(name, error))
}

impl Image<'_> {
    fn over(&self, bounds: Rect) -> Result<ImageDensity> {
        memory::require_pixels(self.values.len())?;
        ImageDensity::new(self.width, self.height, &self.values, bounds).map_err(|error| Error::at("--density", error))
    }
}

/// An image on longitude and latitude, as square pixels of the plane, which can be integrated exactly.
fn resample(image: &ImageDensity, pixels: usize, plane: &PlaneDomain) -> Result<ImageDensity> {
    let bounds = plane.domain.bounds();
    let count = (4 * pixels).clamp(RESAMPLED_PIXELS[0], RESAMPLED_PIXELS[1]).max(pixels);
    let size = bounds.size();
    let width = ((count as f64 * size.x / size.y).sqrt() as usize).clamp(1, count);
    let height = count / width;
    // A pixel that straddles the domain's edge takes the value just inside the image.
    let margin = image.bounds().size() * 1e-9;
    let inside = Rect { min: image.bounds().min + margin, max: image.bounds().max - margin };
    let value = |index: usize| {
        let x = bounds.min.x + size.x * ((index % width) as f64 + 0.5) / width as f64;
        let y = bounds.max.y - size.y * ((index / width) as f64 + 0.5) / height as f64;
        image.value_at(inside.clamp(plane.frame.inverse(Point::new(x, y)).into()))
    };
    let values: Vec<_> = (0..width * height).into_par_iter().map(value).collect();
    Image { width, height, values: values.into() }.over(bounds)
}

/// The density and the count of cells that give the widths asked for.
pub(crate) fn graded(
    domain: &Domain,
    guides: &[GuideLayer],
    far_width: f64,
    growth: Option<f64>,
) -> Result<(SharedDensity, usize)> {
    let too_many = |options: &str, count: f64| {
        Error::at(options, format_args!("that makes about {count:.2e} cells; the limit is {}", limits::SITES))
    };
    let count = (domain.area() / far_width / far_width).round().max(1.0);
    if count > limits::SITES as f64 {
        return Err(too_many("--cell-size", count));
    }
    let refinements = Vec::from_iter(guides.iter().flat_map(GuideLayer::refinements));
    if refinements.is_empty() {
        return Ok((None, count as usize));
    }
    let growth = growth.unwrap_or(DEFAULT_GROWTH);
    match GradedDensity::new(domain, far_width, growth, &refinements, limits::SITES) {
        Ok(density) => {
            let count = density.cell_count();
            Ok((Some(Arc::new(density)), count))
        }
        Err(ObjectiveError::TooManyCells { count, .. }) => Err(too_many("--cell-size, --refine and --growth", count)),
        Err(error) => Err(Error::at("--refine", error)),
    }
}

/// Compiles a formula. A mistake in a short one is shown under its text.
pub(crate) fn parse_formula(option: &str, text: &str) -> Result<Formula> {
    Formula::parse(text).map_err(|error| match error {
        cvtopt_formats::Error::Formula { column, .. } if text.len() <= 100 && !text.contains(char::is_control) => {
            Error::at(option, format_args!("{error}\n    {text}\n    {:>column$}", "^"))
        }
        _ => Error::at(option, error),
    })
}
