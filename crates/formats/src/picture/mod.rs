//! Pictures of a tessellation. One routine draws the scene, on a canvas for SVG or one for PNG.

mod colour;
mod distinct;
mod glyphs;
mod insets;
mod label;
mod png;
mod scene;
mod svg;

use std::io::{self, Write};

use geo_types::{Coord, LineString, MultiPolygon};

pub use self::colour::Fill;
use self::scene::Scene;
use crate::{
    Result,
    error::Fault,
    memory,
    output::{
        checks::{check_finite, require},
        text::to_string,
    },
    polygons::vertices,
};

/// The bounds on a picture's longer side, in pixels.
const SMALLEST_SIZE: u32 = 16;
const LARGEST_SIZE: u32 = 10_000;

/// A picture of cells, with y up. Give it planar coordinates: degrees would look stretched.
///
/// ```
/// use cvtopt_formats::{Fill, Picture, Region};
///
/// let cells = [Region::parse("POLYGON ((0 0, 2 0, 1 2))")?.polygons];
/// let sites = [(1.0, 0.7).into()];
/// let svg = Picture::new(&sites, &cells).fill(Fill::EdgeRatio(&[0.93])).to_svg()?;
/// assert!(svg.contains("edge ratio"));
/// # Ok::<(), cvtopt_formats::Error>(())
/// ```
#[derive(Clone, Copy, Debug)]
pub struct Picture<'a> {
    sites: &'a [Coord],
    shapes: &'a [MultiPolygon],
    fill: Fill<'a>,
    dots: bool,
    dot_size: Option<f64>,
    show_sites: Option<bool>,
    lines: &'a [LineString],
    marks: &'a [Coord],
    frame: Option<[Coord; 2]>,
    size: Option<u32>,
    labels: &'a [String],
    borders: &'a [LineString],
    has_insets: bool,
}

impl<'a> Picture<'a> {
    /// A picture of one shape for each site. With [`Picture::dots`], `shapes` may be empty.
    pub fn new(sites: &'a [Coord], shapes: &'a [MultiPolygon]) -> Self {
        Self {
            sites,
            shapes,
            fill: Fill::default(),
            dots: false,
            dot_size: None,
            show_sites: None,
            lines: &[],
            marks: &[],
            frame: None,
            size: None,
            labels: &[],
            borders: &[],
            has_insets: false,
        }
    }

    /// Sets how cells, or dots, are coloured.
    #[must_use]
    pub fn fill(self, fill: Fill<'a>) -> Self {
        Self { fill, ..self }
    }

    /// Draws a stipple: a dot for each site, and no cells.
    #[must_use]
    pub fn dots(self, dots: bool) -> Self {
        Self { dots, ..self }
    }

    /// Draws black dots of exactly this diameter, in the sites' units, and leaves no margin. An `.svg` then has no
    /// shape but its circles, as a pen plotter wants.
    #[must_use]
    pub fn dot_size(self, diameter: f64) -> Self {
        Self { dots: true, dot_size: Some(diameter), ..self }
    }

    /// Shows or hides the sites. By default they show in cells that have room for them.
    #[must_use]
    pub fn sites(self, show: bool) -> Self {
        Self { show_sites: Some(show), ..self }
    }

    /// Draws lines, such as rivers, over the cells.
    #[must_use]
    pub fn lines(self, lines: &'a [LineString]) -> Self {
        Self { lines, ..self }
    }

    /// Marks points, such as wells or fixed sites.
    #[must_use]
    pub fn marks(self, marks: &'a [Coord]) -> Self {
        Self { marks, ..self }
    }

    /// Shows the rectangle between two opposite corners, and not the extent of the cells.
    #[must_use]
    pub fn frame(self, corner: Coord, opposite: Coord) -> Self {
        Self { frame: Some([corner, opposite]), ..self }
    }

    /// Sets the longer side in pixels, from 16 to 10,000. By default it grows with the cell count.
    #[must_use]
    pub fn size(self, pixels: u32) -> Self {
        Self { size: Some(pixels), ..self }
    }

    /// Draws a map of parts: each has its label where that fits, the `borders` of regions are bold, and far islands
    /// move into insets. For the project's own crates.
    #[doc(hidden)]
    #[must_use]
    pub fn of_parts(self, labels: &'a [String], borders: &'a [LineString]) -> Self {
        Self { labels, borders, has_insets: true, ..self }
    }

    /// The text of an `.svg` file.
    ///
    /// # Errors
    /// If the slices differ in length, a coordinate is not finite, or the size is out of range.
    pub fn to_svg(&self) -> Result<String> {
        self.check()?;
        Ok(to_string(|out| self.write_svg(out)))
    }

    /// The bytes of a `.png` file.
    ///
    /// # Errors
    /// As for [`Picture::to_svg`].
    pub fn to_png(&self) -> Result<Vec<u8>> {
        self.check()?;
        self.check_memory()?;
        let mut bytes = Vec::new();
        self.write_png(&mut bytes).map_err(|error| Fault::new(error.to_string()).named("the picture"))?;
        Ok(bytes)
    }

    /// Checks that there is the memory to draw a `.png`.
    pub(crate) fn check_memory(&self) -> Result<()> {
        /// Four for the canvas, and the rest for what is compressed.
        const PIXEL_BYTES: u64 = 6;
        let Scene { width, height, .. } = Scene::new(self);
        memory::require(&[(width as usize * height as usize, PIXEL_BYTES)]).map_err(|fault| fault.named("the picture"))
    }

    pub(crate) fn write_svg(&self, out: &mut impl Write) -> io::Result<()> {
        svg::write(out, &Scene::new(self))
    }

    pub(crate) fn write_png(&self, out: &mut impl Write) -> io::Result<()> {
        png::write(out, &Scene::new(self))
    }

    pub(crate) fn check(&self) -> Result<()> {
        let name = "the picture";
        let count = self.sites.len();
        require(
            self.shapes.len() == count || (self.dots && self.shapes.is_empty()),
            name,
            "not one shape for each site",
        )?;
        require(self.fill.len().is_none_or(|fills| fills == count), name, "not one fill for each site")?;
        require(self.dot_size.is_none_or(|size| size > 0.0 && size.is_finite()), name, "the dots have no size")?;
        let size_fits = self.size.is_none_or(|size| (SMALLEST_SIZE..=LARGEST_SIZE).contains(&size));
        require(size_fits, name, &format!("the size must be from {SMALLEST_SIZE} to {LARGEST_SIZE} pixels"))?;
        let overlays =
            self.lines.iter().chain(self.borders).flatten().chain(self.marks).chain(self.frame.iter().flatten());
        let shapes = self.shapes.iter().flat_map(|shape| vertices(&shape.0));
        check_finite(shapes.chain(self.sites.iter().chain(overlays).copied()), name)
    }
}
