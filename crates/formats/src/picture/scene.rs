//! The layout of a picture, and the order in which its parts are drawn.

use std::io;

use geo_types::{Coord, LineString, MultiPolygon};

use super::{
    Fill, Picture,
    colour::{Rgb, Scale},
    distinct,
    insets::{self, Inset},
    label::{self, LINE_HEIGHT},
};
use crate::polygons::{area, bounds, length, rings, vertices};

pub(super) const INK: Rgb = [0x24, 0x38, 0x48];
const BLACK: Rgb = [0x11; 3];
const LINE: Rgb = [0x12, 0x5f, 0xc0];
const MARK: Rgb = [0xd6, 0x33, 0x2c];
/// The share of a stipple that its dots cover, which leaves room for dark regions to be denser.
const INK_COVER: f64 = 0.36;

// The sizes below are chosen by eye. Unless they say otherwise, they are in thousandths of the picture's longer side.

/// A picture of no stated size gives a cell about this many pixels of width, within these bounds on its longer side.
const PIXELS_PER_CELL: f64 = 16.0;
const LEAST_USUAL_PIXELS: f64 = 1200.0;
const MOST_USUAL_PIXELS: f64 = 4000.0;
/// Two opposite margins together.
const MARGINS: f64 = 40.0;
const LINE_WIDTH: f64 = 1.2;
const MARK_RADIUS: f64 = 2.2;
const BORDER_WIDTH: f64 = 2.6;
const INSET_FRAME: Rgb = [0xa8, 0xb0, 0xb8];
const INSET_FRAME_WIDTH: f64 = 0.8;

/// A part's label shrinks to fit, but not so far that it cannot be read.
const PART_LABEL_SIZE: f64 = 15.0;
const LEAST_LABEL_PIXELS: f64 = 8.0;
/// The middle of a line of text is this share of the font size above its baseline.
const TEXT_MIDDLE: f64 = 0.35;

/// Outlines and sites thin with the cells, so that a fine region does not go black.
const OUTLINE: Thinning = Thinning { in_cell_width: 28.0, most: 1.1, least_pixels: 0.05 };
const SITE_RADIUS: Thinning = Thinning { in_cell_width: 18.0, most: 3.0, least_pixels: 0.4 };
/// A site would crowd a narrower cell.
const CELL_PIXELS_FOR_SITE: f64 = 12.0;
const MOST_DOT_RADIUS: f64 = 12.0;
const LEAST_DOT_RADIUS_PIXELS: f64 = 0.3;

const LEGEND_HEIGHT: f64 = 56.0;
/// A picture is at least this many times as wide as its legend is high, so that the labels fit.
const LEGEND_ASPECT: f64 = 5.5;
const BAR_LENGTH: f64 = 220.0;
/// So many swatches look like a smooth ramp.
const SWATCHES: u8 = 48;
// Heights above the picture's lower edge.
const TITLE_BASELINE: f64 = 47.0;
const BAR_TOP: f64 = 40.0;
const BAR_BOTTOM: f64 = 30.0;
const LABEL_BASELINE: f64 = 15.0;
const TITLE_SIZE: f64 = 14.0;
const LABEL_SIZE: f64 = 12.0;

/// A size that follows the width of a cell, within bounds.
struct Thinning {
    /// How many times it fits in that width.
    in_cell_width: f64,
    most: f64,
    least_pixels: f64,
}

impl Thinning {
    fn pixels(&self, cell_width: f64, unit: f64) -> f64 {
        (cell_width / self.in_cell_width).min(self.most * unit).max(self.least_pixels)
    }
}

/// A surface measured in pixels, with y down.
pub(super) trait Canvas {
    /// Fills rings by the even-odd rule, and outlines them in [`INK`] if `outline` is not 0.
    fn polygon(&mut self, rings: &[Vec<Coord>], fill: Rgb, outline: f64) -> io::Result<()>;
    fn line(&mut self, points: &[Coord], colour: Rgb, width: f64) -> io::Result<()>;
    fn dot(&mut self, centre: Coord, radius: f64, colour: Rgb) -> io::Result<()>;
    fn can_write(&self, _text: &str) -> bool {
        true
    }
    /// Writes in [`INK`], centred on a point of the baseline.
    fn text(&mut self, text: &str, at: Coord, size: f64) -> io::Result<()>;
}

pub(super) struct Scene<'a> {
    picture: &'a Picture<'a>,
    pub(super) width: u32,
    pub(super) height: u32,
    /// A thousandth of the longer side, in which margins and the legend are measured.
    unit: f64,
    frame_middle: Coord,
    /// Where the frame's middle falls.
    canvas_middle: Coord,
    zoom: f64,
    frame_area: f64,
    scale: Option<Scale>,
    insets: Vec<Inset>,
}

impl<'a> Scene<'a> {
    pub(super) fn new(picture: &'a Picture<'a>) -> Self {
        let arranged = picture.has_insets.then(|| insets::arrange(picture.shapes)).flatten();
        let where_they_are = || (bounds(picture.shapes.iter().flat_map(|shape| vertices(&shape.0))), Vec::new());
        let (shapes, insets) = arranged.unwrap_or_else(where_they_are);
        let frames = [bounds(picture.frame.into_iter().flatten()), shapes, bounds(picture.sites.iter().copied())];
        let frame = frames.into_iter().find(|[low, high]| low.x < high.x || low.y < high.y);
        let point = picture.sites.first().copied().unwrap_or_default();
        let [low, high] = frame.unwrap_or([point; 2]);
        let by_count = PIXELS_PER_CELL * (picture.sites.len() as f64).sqrt();
        let size = picture.size.map_or(by_count.clamp(LEAST_USUAL_PIXELS, MOST_USUAL_PIXELS).round(), f64::from);
        let unit = size / 1000.0;
        let extent = high - low;
        let scale = picture.fill.scale();
        let legend = if scale.is_some() { LEGEND_HEIGHT * unit } else { 0.0 };
        let margins = if picture.dot_size.is_some() { 0.0 } else { MARGINS * unit };
        let zoom = ((size - margins) / extent.x).min((size - margins - legend) / extent.y);
        let zoom = if zoom.is_finite() { zoom } else { 1.0 };
        let width = (extent.x * zoom + margins).max(LEGEND_ASPECT * legend).round().max(1.0);
        let height = (extent.y * zoom + margins + legend).round().max(1.0);
        Self {
            picture,
            width: width as u32,
            height: height as u32,
            unit,
            frame_middle: (low + high) / 2.0,
            canvas_middle: Coord { x: width, y: height - legend } / 2.0,
            zoom,
            frame_area: (extent.x * zoom) * (extent.y * zoom),
            scale,
            insets,
        }
    }

    pub(super) fn is_for_plotter(&self) -> bool {
        self.picture.dot_size.is_some()
    }

    fn place(&self, point: Coord) -> Coord {
        let inset = self.insets.iter().find(|inset| inset.holds(point));
        self.pixel(inset.map_or(point, |inset| point + inset.shift))
    }

    fn pixel(&self, point: Coord) -> Coord {
        let offset = (point - self.frame_middle) * self.zoom;
        self.canvas_middle + Coord { x: offset.x, y: -offset.y }
    }

    /// The square root of a cell's area, in pixels.
    fn width_of(&self, shape: &MultiPolygon) -> f64 {
        shape.iter().map(area).sum::<f64>().max(0.0).sqrt() * self.zoom
    }

    pub(super) fn draw(&self, canvas: &mut impl Canvas) -> io::Result<()> {
        if self.picture.dots { self.stipple(canvas) } else { self.cells(canvas) }?;
        let placed = |line: &LineString| Vec::from_iter(line.0.iter().map(|&point| self.place(point)));
        for border in self.picture.borders {
            canvas.line(&placed(border), INK, BORDER_WIDTH * self.unit)?;
        }
        for line in self.picture.lines {
            canvas.line(&placed(line), LINE, LINE_WIDTH * self.unit)?;
        }
        for inset in &self.insets {
            let [low, high] = inset.source.map(|corner| self.pixel(corner + inset.shift));
            let frame = [low, Coord { x: high.x, y: low.y }, high, Coord { x: low.x, y: high.y }, low];
            canvas.line(&frame, INSET_FRAME, INSET_FRAME_WIDTH * self.unit)?;
        }
        if !self.picture.dots {
            self.labels(canvas)?;
        }
        for &mark in self.picture.marks {
            canvas.dot(self.place(mark), MARK_RADIUS * self.unit, MARK)?;
        }
        self.scale.as_ref().map_or(Ok(()), |scale| self.legend(canvas, scale))
    }

    fn cells(&self, canvas: &mut impl Canvas) -> io::Result<()> {
        let Picture { sites, shapes, fill, show_sites, .. } = self.picture;
        let distinct = matches!(fill, Fill::Distinct).then(|| distinct::colours(shapes));
        let fill = distinct.as_deref().map_or(*fill, Fill::Colours);
        let mut placed: Vec<Vec<Coord>> = Vec::new();
        for (index, shape) in shapes.iter().enumerate().filter(|(_, shape)| !shape.0.is_empty()) {
            placed.resize(shape.iter().flat_map(rings).count(), Vec::new());
            for (points, ring) in placed.iter_mut().zip(shape.iter().flat_map(rings)) {
                points.clear();
                points.extend(ring.0.iter().skip(1).map(|&point| self.place(point)));
            }
            let outline = OUTLINE.pixels(self.width_of(shape), self.unit);
            canvas.polygon(&placed, fill.colour(index, self.scale.as_ref()), outline)?;
        }
        for (&site, shape) in sites.iter().zip(*shapes) {
            let width = self.width_of(shape);
            if show_sites.unwrap_or(width >= CELL_PIXELS_FOR_SITE) && self.is_visible(site) {
                canvas.dot(self.place(site), SITE_RADIUS.pixels(width, self.unit), INK)?;
            }
        }
        Ok(())
    }

    /// A shape whose label the canvas cannot write has its number instead.
    fn labels(&self, canvas: &mut impl Canvas) -> io::Result<()> {
        for (index, (shape, text)) in self.picture.shapes.iter().zip(self.picture.labels).enumerate() {
            let Some(piece) = shape.iter().max_by(|a, b| area(a).total_cmp(&area(b))) else { continue };
            if self.width_of(shape) < LEAST_LABEL_PIXELS * LINE_HEIGHT {
                continue;
            }
            let number = index.to_string();
            let text = if canvas.can_write(text) { text } else { &number };
            let placed = |ring: &LineString| Vec::from_iter(ring.0.iter().skip(1).map(|&point| self.place(point)));
            let largest = LEAST_LABEL_PIXELS.max(PART_LABEL_SIZE * self.unit);
            let fitted = label::fit(text, &Vec::from_iter(rings(piece).map(placed)), largest);
            let Some(label) = fitted.filter(|label| label.size >= LEAST_LABEL_PIXELS) else { continue };
            let mut drop = TEXT_MIDDLE - LINE_HEIGHT * (label.lines.len() - 1) as f64 / 2.0;
            for line in label.lines {
                canvas.text(line, label.centre + Coord { x: 0.0, y: drop * label.size }, label.size)?;
                drop += LINE_HEIGHT;
            }
        }
        Ok(())
    }

    fn is_visible(&self, point: Coord) -> bool {
        length(self.place(point) - self.canvas_middle) < f64::from(self.width + self.height)
    }

    /// Dots are all of one size, so that tone comes from their spacing alone.
    fn stipple(&self, canvas: &mut impl Canvas) -> io::Result<()> {
        let Picture { sites, shapes, fill, .. } = self.picture;
        let covered: f64 = shapes.iter().map(|shape| self.width_of(shape).powi(2)).sum();
        let area = if covered > 0.0 { covered } else { self.frame_area };
        let by_cover = (INK_COVER * area / sites.len() as f64 / std::f64::consts::PI).sqrt();
        let radius = match self.picture.dot_size {
            Some(diameter) => 0.5 * diameter * self.zoom,
            None => by_cover.min(MOST_DOT_RADIUS * self.unit).max(LEAST_DOT_RADIUS_PIXELS),
        };
        let black = if self.is_for_plotter() { [0; 3] } else { BLACK };
        for (index, &site) in sites.iter().enumerate().filter(|&(_, &site)| self.is_visible(site)) {
            let colour = match fill {
                Fill::Tints | Fill::Distinct => black,
                _ => fill.colour(index, self.scale.as_ref()),
            };
            canvas.dot(self.place(site), radius, colour)?;
        }
        Ok(())
    }

    fn legend(&self, canvas: &mut impl Canvas, scale: &Scale) -> io::Result<()> {
        let at = |fraction: f64, above_bottom: f64| Coord {
            x: f64::from(self.width) / 2.0 + (fraction - 0.5) * BAR_LENGTH * self.unit,
            y: f64::from(self.height) - above_bottom * self.unit,
        };
        for step in (0..SWATCHES).map(f64::from) {
            // Each swatch runs to the end, under the next, so that no seam shows between them.
            let start = step / f64::from(SWATCHES);
            let swatch = vec![at(start, BAR_TOP), at(1.0, BAR_TOP), at(1.0, BAR_BOTTOM), at(start, BAR_BOTTOM)];
            canvas.polygon(&[swatch], scale.colour((step + 0.5) / f64::from(SWATCHES)), 0.0)?;
        }
        canvas.text(scale.title, at(0.5, TITLE_BASELINE), TITLE_SIZE * self.unit)?;
        let mut labels = scale.labels.iter().zip([0.0, 0.5, 1.0]);
        labels
            .try_for_each(|(label, fraction)| canvas.text(label, at(fraction, LABEL_BASELINE), LABEL_SIZE * self.unit))
    }
}
