//! The density of a job: a formula, an image, or the widths asked for.

use std::borrow::Cow;
use std::path::Path;
use std::sync::Arc;

use cvtopt_formats::{Formula, Raster, limits};
use cvtopt_solve::geometry::{Point, Rect};
use cvtopt_solve::objectives::{self, FunctionDensity, GradedDensity, ImageDensity, ObjectiveError, Refinement};
use rayon::prelude::*;

use crate::error::refuse;
use crate::inputs::Plane;
use crate::system::PlaneDomain;
use crate::{Density, Error, Result};

const DEFAULT_GROWTH: f64 = 1.2;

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
}

pub(crate) struct Image<'a> {
    pub(crate) width: usize,
    pub(crate) height: usize,
    /// Row by row from the top.
    values: Cow<'a, [f64]>,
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
                Err(_) if Path::new(text).is_file() => refuse!("{text}: an image must be a .png, a .jpg or a .jpeg"),
                Err(error) => return Err(error),
            },
        })
    }

    pub(crate) fn image(&self) -> Option<&Image<'a>> {
        if let Self::Image(image) = self { Some(image) } else { None }
    }

    /// The density in the plane. An image is stretched over the box around the domain.
    pub(crate) fn build(&self, plane: &PlaneDomain) -> Result<SharedDensity> {
        Ok(Some(match self {
            Self::Uniform => return Ok(None),
            Self::Formula(formula) => {
                let (formula, frame) = (formula.clone(), plane.frame.clone());
                Arc::new(FunctionDensity::new(move |point| {
                    let at = frame.inverse(point);
                    formula.value(at.x, at.y)
                }))
            }
            Self::Image(image) => {
                let stretched = image.over(plane.input_bounds)?;
                let count = image.values.len();
                Arc::new(if plane.frame.is_lon_lat() { resample(&stretched, count, plane)? } else { stretched })
            }
        }))
    }
}

impl Image<'_> {
    fn over(&self, bounds: Rect) -> Result<ImageDensity> {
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
pub(crate) fn graded(plane: &Plane, far_width: f64, growth: Option<f64>) -> Result<(SharedDensity, usize)> {
    let too_many = |options: &str, count: f64| {
        Error::at(options, format_args!("that makes about {count:.2e} cells; the limit is {}", limits::SITES))
    };
    let count = (plane.domain.area() / far_width / far_width).round().max(1.0);
    if count > limits::SITES as f64 {
        return Err(too_many("--cell-size", count));
    }
    let mut refinements = Vec::new();
    for &(ref features, width) in &plane.refinements {
        refinements.extend(features.points.iter().map(|&point| Refinement::point(point.into(), width)));
        refinements.extend(features.lines.iter().map(|line| Refinement::line(line.points().map(Point::from), width)));
    }
    if refinements.is_empty() {
        return Ok((None, count as usize));
    }
    let growth = growth.unwrap_or(DEFAULT_GROWTH);
    match GradedDensity::new(&plane.domain, far_width, growth, &refinements, limits::SITES) {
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
