//! The options that several kinds of job have.

use super::declaration::Bounds::{Above, Count, NotNegative};
use super::declaration::Declaration;
use super::declaration::Heading::{Cells, Domain, Output, Solver};
use super::fields::{Fields, options};
use super::input::{Guide, Input};
use super::value::Value;
use super::words::Colour;
use crate::Result;
use crate::message::Key;

options! {
    /// The region that is tiled. By default it is an image's rectangle, or else the paper's square [0, √n]².
    pub struct Region {
        /// The union of the polygons in a GIS file or a table; FILE#LAYER names one of several layers.
        domain: Option<Input> = Domain.takes("FILE"),
        /// A rectangle.
        bounds as "box": Option<[f64; 4]> = Domain.takes("X0,Y0,X1,Y1"),
        /// The part of `box` where this formula in x and y is negative.
        shape: Option<String> = Domain.takes("FORMULA"),
        /// Work and write in this system, such as EPSG:32718.
        crs: Option<String> = Domain.takes("CODE").or("the domain's"),
        /// Take coordinates as planar, even if they are degrees or a map that distorts areas.
        planar: bool = Domain.choice(),
        /// First simplify the boundary, moving it by at most D.
        simplify: Option<f64> = Domain.takes("D").within(NotNegative),
    }
}

options! {
    /// Cells of stated widths, in place of a count.
    pub struct Grading {
        /// The width (√area) of cells far from any feature; replaces `n`.
        cell_size: Option<f64> = Cells.takes("H").within(Above(0.0)),
        /// The width at the file's points, lines or outlines; H may name a column.
        refine: Vec<Guide> = Cells.takes("FILE:H").within(Above(0.0)),
        /// The width throughout the file's polygons.
        refine_within: Vec<Guide> = Cells.takes("FILE:H").within(Above(0.0)),
        /// The ratio of widths between neighbours.
        growth: Option<f64> = Cells.takes("R").within(Above(1.0)).or("1.2"),
    }
}

impl Grading {
    pub(crate) fn growth(&self) -> f64 {
        /// Neighbours then differ in width by a fifth.
        const USUAL_GROWTH: f64 = 1.2;
        self.growth.unwrap_or(USUAL_GROWTH)
    }
}

options! {
    /// What every search takes.
    pub struct Search {
        /// Seeds every random choice.
        seed: Option<u64> = Solver.takes("S").or("0"),
        /// Stop after this long, with the best result so far.
        time_limit: Option<f64> = Solver.takes("SECONDS").within(NotNegative),
    }
}

options! {
    /// How pictures are drawn.
    pub struct Style {
        /// What the colours of pictures show.
        colour: Option<Colour> = Output.takes("BY").or("plain; width for a graded globe"),
        /// Draw a dot for each site, in place of the cells.
        dots: bool = Output.choice(),
        /// Draw the sites even in small cells, or in parts.
        show_sites: Option<bool> = Output.choice(),
        /// The longer side of pictures.
        picture_size: Option<usize> = picture_size(),
    }
}

pub(super) fn picture_size() -> Declaration {
    Output.takes("PIXELS").within(Count(16..=10_000)).or("grows with the count")
}

impl Style {
    /// As [`Job::options`](crate::Job::options).
    pub fn options(&self) -> Vec<Declaration> {
        <dyn Fields>::declarations(self)
    }

    /// As [`Job::set`](crate::Job::set).
    ///
    /// # Errors
    /// As that.
    pub fn set(&mut self, key: &str, value: impl Into<Value>) -> Result<()> {
        <dyn Fields>::set(self, key, value.into())
    }

    pub(crate) fn given_keys(&self) -> Vec<Key> {
        <dyn Fields>::given_keys(self)
    }

    pub(crate) fn check_bounds(&self) -> Result<()> {
        <dyn Fields>::check_bounds(self)
    }
}
