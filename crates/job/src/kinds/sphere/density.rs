//! The density on the sphere: a formula, a global raster, or the widths asked for.

use std::f64::consts::PI;

use cvtopt_formats::geo_types::{MultiPolygon, Rect};
use cvtopt_formats::{Crs, Grid, Pixels, limits};
use cvtopt_sphere::{Density, Refinement, SphereError};

use crate::Result;
use crate::context::Context;
use crate::error::refuse;
use crate::key::{CELL_SIZE, DENSITY, GROWTH, REFINE};
use crate::load::density::Source;
use crate::load::raster::Raster;
use crate::subject::Subject;

/// Blanks in a density are looked for on a grid of this many rows and columns, with equal areas.
const PROBES: u32 = 64;

/// A smaller share of the globe than this may be blank, as the cells round it soon close over it.
const LEAST_BLANK: f64 = 0.01;

/// The density that is given, for this many cells. An image spans the map from −180° to 180°.
pub(super) fn given(density: Option<&crate::Density>, cells: usize, context: &Context<'_>) -> Result<Option<Density>> {
    let world = Rect::new((-180.0, -90.0), (180.0, 90.0));
    let density = match &Source::read(density, DENSITY, context)? {
        Source::Uniform => return Ok(None),
        Source::Formula(formula) => sample(cells, &|x, y| formula.value(x, y), context),
        Source::Image(image) => sample(cells, &lookup(image.width, &image.values, world), context),
        Source::GeoTiff(raster) => {
            let Grid { width, bounds, densities, .. } = read_whole(raster, world)?;
            sample(cells, &lookup(width, &densities, bounds), context)
        }
    };
    density.map(Some).map_err(|error| Subject::of(DENSITY).error(error))
}

fn sample(
    cells: usize,
    function: &(dyn Fn(f64, f64) -> f64 + Sync),
    context: &Context<'_>,
) -> Result<Density, SphereError> {
    let density = Density::from_fn(cells, function)?;
    let across = |index: u32| f64::from(2 * index + 1) / f64::from(PROBES) - 1.0;
    let is_blank = |probe: &u32| {
        let longitude = 180.0 * across(probe % PROBES);
        let latitude = libm::asin(across(probe / PROBES)).to_degrees();
        function(longitude, latitude) == 0.0
    };
    let blank = (0..PROBES * PROBES).filter(is_blank).count() as f64 / f64::from(PROBES * PROBES);
    if blank >= LEAST_BLANK {
        context.warn(format!(
            "{DENSITY} is 0, or has no data, on {:.0}% of the globe; the cells that reach across will be long and thin, \
             so give it a floor there: 1/256 of its peak makes cells 4 times as wide",
            100.0 * blank
        ));
    }
    Ok(density)
}

fn read_whole(Raster { subject, file }: &Raster, world: Rect) -> Result<Grid> {
    if file.crs.is_known() && !file.crs.is_lon_lat() {
        let cause = format!("it is in {}, but a global raster must be in longitude and latitude", file.crs);
        return Err(subject.error(cause));
    }
    let three_turns = Rect::new(world.min() * 3.0, world.max() * 3.0);
    let window = file.window(&MultiPolygon::from(three_turns), &Crs::default(), None);
    window.and_then(|window| window.read(Pixels::Densities)).map_err(|error| subject.blame(error))
}

/// Interpolates between the centres of pixels, and round the globe if they span it. Outside them it is 0.
fn lookup(width: usize, values: &[f64], bounds: Rect) -> impl Fn(f64, f64) -> f64 + Sync {
    let height = values.len() / width;
    let pixel = bounds.width() / width as f64;
    let wraps = bounds.width() > 360.0 - 0.5 * pixel;
    move |x, y| {
        let column = (x - bounds.min().x).rem_euclid(360.0) / pixel;
        let row = (bounds.max().y - y) / bounds.height() * height as f64;
        if (!wraps && column > width as f64) || !(-0.5..=height as f64 + 0.5).contains(&row) {
            return 0.0;
        }
        let left = (column - 0.5).floor();
        let top = (row - 0.5).floor();
        let value = |column: f64, row: f64| {
            let column = if wraps { column.rem_euclid((360.0 / pixel).round()) } else { column };
            values[(row as usize).min(height - 1) * width + (column as usize).min(width - 1)]
        };
        let blend = |a: f64, b: f64, share: f64| a * (1.0 - share) + b * share;
        let along_row = |row: f64| blend(value(left, row), value(left + 1.0, row), column - 0.5 - left);
        blend(along_row(top), along_row(top + 1.0), row - 0.5 - top)
    }
}

/// The density and the count of cells that give the widths asked for.
pub(super) fn graded(
    radius: f64,
    far_width: f64,
    growth: f64,
    refinements: &[Refinement],
) -> Result<(Option<Density>, usize)> {
    if refinements.is_empty() {
        return Ok((None, (4.0 * PI * (radius / far_width).powi(2)).round() as usize));
    }
    match Density::graded(radius, far_width, growth, refinements, limits::SITES) {
        Ok(density) => {
            let count = density.cell_count();
            Ok((Some(density), count))
        }
        Err(error @ SphereError::TooManyCells { .. }) => refuse!("{CELL_SIZE}, {REFINE} and {GROWTH}: {error}"),
        Err(error) => Err(Subject::of(REFINE).error(error)),
    }
}
