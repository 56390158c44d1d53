//! Images and GeoTIFFs, as densities of the plane.

use std::borrow::Cow;
use std::path::Path;
use std::sync::Arc;

use cvtopt_formats::geo_types::MultiPolygon;
use cvtopt_formats::{GeoTiff, Grid, Pixels, Window, limits};
use cvtopt_solve::geometry::{Point, Rect};
use cvtopt_solve::objectives::{Density, ImageDensity};
use cvtopt_split::CensusDensity;
use cvtopt_split::internal::{Sketch, Tile};
use rayon::prelude::*;

use super::frame::{Frame, PlaneDomain};
use super::layer::Layer;
use crate::Result;
use crate::context::Context;
use crate::error::refuse;
use crate::message::Key;
use crate::subject::Subject;

/// Peak bytes for a pixel: its value, and the sums along its row.
const PIXEL_BYTES: u64 = 40;

/// The same for one that is kept as a quadrilateral: its value, its corner and its share of the tree.
const FACET_BYTES: u64 = 44;

/// A grid that only places the sites has at most this many pixels: over 400 for each of 10,000 parts.
const MOST_SKETCHED: usize = 1 << 22;

/// An image is resampled in an equal-area plane at this many times its pixels, within the bounds
/// below, but never at fewer than it has.
const OVERSAMPLING: usize = 4;
const FEWEST_RESAMPLED: usize = 1 << 20;
const MOST_RESAMPLED: usize = 1 << 24;

/// A pixel that straddles the domain's edge takes the value this share of the image's size inside it.
const EDGE_MARGIN: f64 = 1e-9;

/// An open GeoTIFF, and what messages call it.
pub(crate) struct Raster {
    pub(crate) subject: Subject,
    pub(crate) file: GeoTiff,
}

impl Raster {
    pub(crate) fn open(path: &Path, option: Key, context: &Context<'_>) -> Result<Self> {
        let file = GeoTiff::open_in(context.files(), path).map_err(|error| Subject::of(option).blame_file(error))?;
        let subject = Subject::new(option, Some(file.name.as_ref()));
        file.warnings().iter().for_each(|text| context.warn(subject.says(text)));
        Ok(Self { subject, file })
    }

    /// Its rectangle.
    pub(crate) fn outline(&self) -> Result<Layer> {
        let data = self.file.outline().map_err(|error| self.subject.blame(error))?;
        Ok(Layer { subject: self.subject.clone(), data })
    }

    /// The densities about a domain, on an upright grid of its plane. Other pixels are blurred by that.
    pub(crate) fn read(&self, plane: &PlaneDomain, context: &Context<'_>) -> Result<ImageDensity> {
        self.read_grid(&self.window(plane, context)?, Pixels::Densities, context)
    }

    /// The counts or the densities about a domain, with no blur.
    pub(crate) fn read_exactly(&self, pixels: Pixels, plane: &PlaneDomain, context: &Context<'_>) -> Result<Exact> {
        let window = self.window(plane, context)?;
        if window.is_upright() {
            return Ok(Exact { density: Arc::new(self.read_grid(&window, pixels, context)?), sketch: None });
        }
        let count = window.pixels_read();
        let sketch_pixels = window.grid_pixels().min(MOST_SKETCHED);
        let bytes = count as u64 * FACET_BYTES + sketch_pixels as u64 * PIXEL_BYTES;
        context.require_memory(format_args!("{count} pixels"), bytes)?;
        let mut tiles = Vec::new();
        let grid = window.read_tiles(pixels, sketch_pixels, |tile| {
            tiles.push(Tile::new(tile.corners.map(|row| row.map(Point::from)), tile.amounts));
        });
        let sketch = self.image(grid)?;
        tracing::debug!(pixels = count, tiles = tiles.len(), "placed the raster's pixels");
        Ok(Exact { density: Arc::new(CensusDensity::of_tiles(tiles)), sketch: Some(Sketch(Arc::new(sketch))) })
    }

    fn window<'a>(&'a self, plane: &'a PlaneDomain, context: &Context<'_>) -> Result<Window<'a>> {
        let Self { subject, file } = self;
        let Frame { crs, projection } = &plane.frame;
        let window = file.window(&MultiPolygon::from(&plane.domain), crs, projection.as_deref());
        let window = window.map_err(|error| subject.blame(error))?;
        if window.is_reprojected() {
            context.note(subject.is_in(format!("{subject} is reprojected from {} to {crs}", file.crs)));
            file.crs.assumption(crs).into_iter().for_each(|text| context.warn(subject.says(text)));
        } else {
            context.warn_if_unsure(subject, crs, &file.crs);
        }
        if !window.covers_domain() {
            let text = format!("{subject} does not cover the whole domain; what it leaves out counts as 0");
            context.warn(subject.is_in(text));
        }
        Ok(window)
    }

    fn read_grid(&self, window: &Window<'_>, pixels: Pixels, context: &Context<'_>) -> Result<ImageDensity> {
        require_memory(window.grid_pixels(), context)?;
        self.image(window.read(pixels))
    }

    fn image(&self, grid: cvtopt_formats::Result<Grid>) -> Result<ImageDensity> {
        let Grid { width, height, bounds, densities, .. } = grid.map_err(|error| self.subject.blame(error))?;
        if densities.iter().all(|&value| value == 0.0) {
            return Err(self.subject.error("every pixel about the domain is 0 or has no data"));
        }
        let bounds = Rect { min: bounds.min().into(), max: bounds.max().into() };
        ImageDensity::new(width, height, &densities, bounds).map_err(|error| self.subject.error(error))
    }
}

/// A raster's pixels, each in its place.
pub(crate) struct Exact {
    pub(crate) density: Arc<dyn Density>,
    /// If they are not upright, a grid that is, since that is several times quicker to integrate.
    pub(crate) sketch: Option<Sketch>,
}

/// Pixels that have no place on the map of their own.
pub(crate) struct Image<'a> {
    option: Key,
    pub(crate) width: usize,
    pub(crate) height: usize,
    /// Row by row from the top.
    pub(crate) values: Cow<'a, [f64]>,
}

impl<'a> Image<'a> {
    pub(crate) fn new(width: usize, height: usize, values: &'a [f64], option: Key) -> Result<Self> {
        if !(1..=limits::PIXELS).contains(&(values.len() as u64)) {
            refuse!("{option} has {width} × {height} pixels; it must have from 1 to {}", limits::PIXELS);
        }
        if width.checked_mul(height) != Some(values.len()) {
            refuse!("{option} has {width} × {height} pixels, but {} values", values.len());
        }
        Ok(Self { option, width, height, values: values.into() })
    }

    /// The darkness of a PNG or a JPEG.
    pub(crate) fn read(path: &Path, option: Key, context: &Context<'_>) -> Result<Self> {
        let subject = Subject::new(option, Some(path));
        let image =
            cvtopt_formats::Raster::read_in(context.files(), path).map_err(|error| subject.blame_file(error))?;
        if image.darkness.iter().all(|&value| value == 0.0) {
            return Err(subject.error("the image is blank, so the density is 0 everywhere; dark is dense"));
        }
        Ok(Self { option, width: image.width, height: image.height, values: image.darkness.into() })
    }

    /// The image, stretched over the box around a domain.
    pub(crate) fn stretch(&self, plane: &PlaneDomain, context: &Context<'_>) -> Result<ImageDensity> {
        let stretched = self.over(plane.input_bounds, context)?;
        if !plane.frame.is_on_ground() {
            return Ok(stretched);
        }
        self.resample(&stretched, plane).over(plane.domain.bounds(), context)
    }

    fn over(&self, bounds: Rect, context: &Context<'_>) -> Result<ImageDensity> {
        require_memory(self.values.len(), context)?;
        ImageDensity::new(self.width, self.height, &self.values, bounds)
            .map_err(|error| Subject::of(self.option).error(error))
    }

    /// The image on the input's coordinates, as square pixels of the plane, which can be integrated exactly.
    fn resample(&self, stretched: &ImageDensity, plane: &PlaneDomain) -> Self {
        let bounds = plane.domain.bounds();
        let size = bounds.size();
        let count = (OVERSAMPLING * self.values.len()).clamp(FEWEST_RESAMPLED, MOST_RESAMPLED).max(self.values.len());
        let width = ((count as f64 * size.x / size.y).sqrt() as usize).clamp(1, count);
        let height = count / width;
        let margin = stretched.bounds().size() * EDGE_MARGIN;
        let inside = Rect { min: stretched.bounds().min + margin, max: stretched.bounds().max - margin };
        let value = |index: usize| {
            let x = bounds.min.x + size.x * ((index % width) as f64 + 0.5) / width as f64;
            let y = bounds.max.y - size.y * ((index / width) as f64 + 0.5) / height as f64;
            stretched.value_at(inside.clamp(plane.frame.inverse(Point::new(x, y)).into()))
        };
        let values: Vec<_> = (0..width * height).into_par_iter().map(value).collect();
        Self { option: self.option, width, height, values: values.into() }
    }
}

fn require_memory(pixels: usize, context: &Context<'_>) -> Result<()> {
    context.require_memory(format_args!("{pixels} pixels"), pixels as u64 * PIXEL_BYTES)
}
