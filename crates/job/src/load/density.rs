//! The density that a job is given: a formula, an image or a GeoTIFF.

use std::path::Path;
use std::sync::Arc;

use cvtopt_formats::{Formula, GeoTiff};
use cvtopt_solve::geometry::{Point, Rect};
use cvtopt_solve::objectives::{self, Field, ObjectiveError, TabulatedDensity};

use super::formula;
use super::frame::{Frame, PlaneDomain};
use super::raster::{Image, Raster};
use crate::context::Context;
use crate::key::DENSITY;
use crate::message::Key;
use crate::subject::Subject;
use crate::{Density, Error, Message, Result};

/// `None` is ρ ≡ 1.
pub(crate) type SharedDensity = Option<Arc<dyn objectives::Density>>;

/// A [`Density`], read.
pub(crate) enum Source<'a> {
    Uniform,
    Formula(Formula),
    Image(Image<'a>),
    GeoTiff(Box<Raster>),
}

impl<'a> Source<'a> {
    pub(crate) fn read(density: Option<&'a Density>, option: Key, context: &Context<'_>) -> Result<Self> {
        let not_an_image =
            |path| Subject::new(option, Some(path)).error("an image must be a .png, a .jpg, a .jpeg or a .tif");
        Ok(match density {
            None => Self::Uniform,
            Some(Density::Pixels { width, height, values }) => {
                Self::Image(Image::new(*width, *height, values, option)?)
            }
            Some(Density::File(path)) if GeoTiff::is_path(path) => {
                Self::GeoTiff(Box::new(Raster::open(path, option, context)?))
            }
            Some(Density::File(path)) => Self::Image(Image::read(path, option, context)?),
            Some(Density::Formula(text)) => match formula::parse(text, option) {
                Ok(formula) if is_positive_constant(&formula) => Self::Uniform,
                Ok(formula) => Self::Formula(formula),
                Err(_) if context.files().is_file(Path::new(text)) => return Err(not_an_image(Path::new(text))),
                Err(error) => return Err(error),
            },
        })
    }

    pub(crate) fn raster(&self) -> Option<&Raster> {
        if let Self::GeoTiff(raster) = self { Some(raster) } else { None }
    }

    /// The corner opposite the origin, in the rectangle that is the domain if none is given: an image's, with a unit
    /// to a pixel, or else the square in which this many cells have a mean area of 1.
    pub(crate) fn default_corner(&self, cells: usize) -> [f64; 2] {
        match self {
            Self::Image(image) => [image.width as f64, image.height as f64],
            _ => [(cells as f64).sqrt(); 2],
        }
    }

    /// The density in the plane, for about this many cells.
    pub(crate) fn build(&self, plane: &PlaneDomain, cells: usize, context: &Context<'_>) -> Result<SharedDensity> {
        Ok(match self {
            Self::Uniform => None,
            Self::Formula(formula) => Some(Arc::new(tabulate(formula, plane, cells, context)?)),
            Self::Image(image) => Some(Arc::new(image.stretch(plane, context)?)),
            Self::GeoTiff(raster) => Some(Arc::new(raster.read(plane, context)?)),
        })
    }
}

fn is_positive_constant(formula: &Formula) -> bool {
    formula.as_constant().is_some_and(|value| value.is_finite() && value > 0.0)
}

fn tabulate(formula: &Formula, plane: &PlaneDomain, cells: usize, context: &Context<'_>) -> Result<TabulatedDensity> {
    let field = PlaneFormula { formula: formula.clone(), frame: plane.frame.clone() };
    let table = TabulatedDensity::new(&plane.domain, cells, field)
        .map_err(|error| explain(error, &Subject::of(DENSITY), &plane.frame))?;
    if let Some(at) = table.unresolved().map(|point| plane.frame.restore(point)) {
        let text = format!(
            "{DENSITY} has more detail than can be followed, as near ({}, {}); its integrals there may be wrong",
            at.x, at.y
        );
        context.warn(Message::from(text).at_point(at));
    }
    Ok(table)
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

/// The error of a density or a size function, in the input's coordinates.
pub(crate) fn explain(mut error: ObjectiveError, subject: &Subject, frame: &Frame) -> Error {
    let (ObjectiveError::InvalidDensity { point, .. } | ObjectiveError::InvalidSize { point }) = &mut error else {
        return subject.error(error);
    };
    let at = frame.restore(*point);
    *point = at.into();
    Error::Input(subject.says(error).at_point(at))
}
