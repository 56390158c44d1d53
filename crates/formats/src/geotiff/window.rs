//! The pixels of a raster that lie about a domain, in the domain's plane.

use std::ops::Range;

use geo_types::{Coord, MultiPolygon, Rect};

use super::{GeoTiff, spread::Canvas};
use crate::{
    Crs, Projection, Result,
    crs::Reprojection,
    error::Fault,
    limits,
    polygons::{bounds, length, signed_area},
};

/// Pixels that are not upright rectangles in the plane are spread over four times as many that are, within these bounds,
/// but never over fewer than they are.
const SPREAD_PIXELS: [usize; 2] = [1 << 20, 1 << 24];
/// The corners along a row are interpolated where that puts them within this share of a pixel of their places.
const CORNER_TOLERANCE: f64 = 1e-4;
/// A domain that spans more longitude than this is around a pole.
const AROUND_A_POLE: f64 = 300.0;

/// What a raster's values are.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Pixels {
    /// Each is an amount, such as people, that is spread evenly over its pixel.
    Counts,
    /// Each is an amount for a unit of the plane's area.
    Densities,
}

/// A density on upright rectangles of the plane.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Grid {
    /// The number of columns.
    pub width: usize,
    /// The number of rows.
    pub height: usize,
    /// What the pixels cover.
    pub bounds: Rect,
    /// The amount for a unit of area, row by row from the **top**.
    pub densities: Vec<f64>,
}

/// The part of a [`GeoTiff`] that a domain needs, before it is read.
pub struct Window<'a> {
    raster: &'a GeoTiff,
    /// From the domain's system to the raster's.
    reprojection: Option<Reprojection>,
    projection: Option<&'a Projection>,
    /// Columns and rows. There are two blocks for a domain across the raster's seam.
    blocks: Vec<[Range<usize>; 2]>,
    /// The box around the domain, in the plane.
    extent: [Coord; 2],
    covers_domain: bool,
}

impl GeoTiff {
    /// Finds the pixels about a domain. `domain` is in the system `crs`, or in the plane of `projection` if that is
    /// longitude and latitude. A raster whose system is not known is taken to be in `crs`.
    ///
    /// # Errors
    /// If the systems differ and cannot be converted to 2 m, or the window is empty or has over [`limits::PIXELS`].
    pub fn window<'a>(
        &'a self,
        domain: &MultiPolygon,
        crs: &Crs,
        projection: Option<&'a Projection>,
    ) -> Result<Window<'a>> {
        Window::find(self, domain, crs, projection).map_err(|fault| fault.named(&self.name))
    }
}

impl<'a> Window<'a> {
    fn find(
        raster: &'a GeoTiff,
        domain: &MultiPolygon,
        crs: &Crs,
        projection: Option<&'a Projection>,
    ) -> Result<Self, Fault> {
        let shells = || domain.iter().map(|part| &part.exterior().0);
        let unproject = |&point: &Coord| projection.map_or(point, |projection| projection.inverse(point));
        let mut outline: Vec<Vec<Coord>> = shells().map(|shell| shell.iter().map(unproject).collect()).collect();
        let mut reprojection = None;
        if let Err(mismatch) = crs.unify(&raster.crs) {
            let explain = |fault: Fault| fault.within(&mismatch.to_string());
            let way = Reprojection::new(crs, &raster.crs, outline.iter().flatten().copied()).map_err(explain)?;
            outline = outline.iter().map(|shell| way.line(shell)).collect::<Result<_, _>>().map_err(explain)?;
            reprojection = Some(way).filter(|way| !way.is_identity);
        }

        let mut outline = outline.concat();
        let is_lon_lat = if reprojection.is_some() { raster.crs.is_lon_lat() } else { projection.is_some() };
        let turns = if is_lon_lat { unwrap_longitudes(&mut outline) } else { &[0.0] };
        let (mut blocks, mut is_covered) = (Vec::new(), vec![false; outline.len()]);
        let size = Coord { x: raster.width as f64, y: raster.height as f64 };
        for &turn in turns {
            let pixels = outline.iter().map(|&point| raster.affine.inverse(point + Coord { x: turn, y: 0.0 }));
            for (is_covered, pixel) in is_covered.iter_mut().zip(pixels.clone()) {
                *is_covered |= (-0.5..size.x + 0.5).contains(&pixel.x) && (-0.5..size.y + 0.5).contains(&pixel.y);
            }
            let [low, high] = bounds(pixels);
            let range = |low: f64, high: f64, count: usize| low.floor() as usize..(high.ceil() as usize).min(count);
            let mut block = [range(low.x, high.x, raster.width), range(low.y, high.y, raster.height)];
            // Around a pole two turns meet, and must not share a column.
            if let Some([earlier, _]) =
                blocks.last().filter(|[earlier, _]: &&[Range<usize>; 2]| earlier.contains(&block[0].start))
            {
                block[0].start = earlier.end;
            }
            blocks.extend(Some(block).filter(|[columns, rows]| !columns.is_empty() && !rows.is_empty()));
        }
        let (extent, covers_domain) = (bounds(shells().flatten().copied()), !is_covered.contains(&false));
        let window = Self { raster, reprojection, projection, blocks, extent, covers_domain };
        match window.pixels_read() {
            0 => Err(Fault::new("the raster lies wholly outside the domain")),
            count if count as u64 > limits::PIXELS => Err(Fault::new(format!(
                "{count} of its pixels lie about the domain, past the limit of {}",
                limits::PIXELS
            ))),
            _ => Ok(window),
        }
    }

    /// Whether the raster reaches over the whole domain.
    pub fn covers_domain(&self) -> bool {
        self.covers_domain
    }

    /// Whether the raster is in another system than the domain.
    pub fn is_reprojected(&self) -> bool {
        self.reprojection.is_some()
    }

    /// How many pixels the [`Grid`] will have, at most.
    pub fn grid_pixels(&self) -> usize {
        let count = self.pixels_read();
        if self.is_upright() { count } else { (4 * count).clamp(SPREAD_PIXELS[0], SPREAD_PIXELS[1]).max(count) }
    }

    /// Reads the pixels. If they are upright rectangles in the plane, the grid is those same pixels. Otherwise
    /// each one's amount is shared among the grid's by the area that they have in common.
    ///
    /// # Errors
    /// If the file is damaged, a value is negative, or the grid does not fit in memory.
    pub fn read(&self, pixels: Pixels) -> Result<Grid> {
        crate::memory::require(&[(self.grid_pixels(), 8)]).map_err(|fault| fault.named(&self.raster.name))?;
        let mut zeros = Vec::new();
        let grid = match zeros.try_reserve_exact(self.grid_pixels()) {
            Err(_) => Err(Fault::new("does not fit in this machine's memory")),
            Ok(()) if self.is_upright() => self.copy(pixels, zeros),
            Ok(()) => self.spread(pixels, zeros),
        };
        grid.map_err(|fault| fault.named(&self.raster.name))
    }

    fn pixels_read(&self) -> usize {
        self.blocks
            .iter()
            .map(|[columns, rows]| columns.len().saturating_mul(rows.len()))
            .fold(0, usize::saturating_add)
    }

    fn is_upright(&self) -> bool {
        let affine = &self.raster.affine;
        self.reprojection.is_none() && self.projection.is_none() && affine.column.y == 0.0 && affine.row.x == 0.0
    }

    fn copy(&self, pixels: Pixels, mut densities: Vec<f64>) -> Result<Grid, Fault> {
        let (affine, [columns, rows]) = (&self.raster.affine, self.blocks[0].clone());
        let area = if pixels == Pixels::Counts { affine.determinant().abs() } else { 1.0 };
        self.raster.each_row(columns.clone(), rows.clone(), |_, values| {
            densities.extend(values.iter().map(|value| value / area))
        })?;
        let (is_upside_down, is_mirrored) = (affine.row.y > 0.0, affine.column.x < 0.0);
        if is_upside_down {
            densities.reverse();
        }
        if is_upside_down != is_mirrored {
            densities.chunks_mut(columns.len()).for_each(<[f64]>::reverse);
        }
        let bounds = Rect::new(affine.at(columns.start, rows.start), affine.at(columns.end, rows.end));
        Ok(Grid { width: columns.len(), height: rows.len(), bounds, densities })
    }

    fn spread(&self, pixels: Pixels, mut zeros: Vec<f64>) -> Result<Grid, Fault> {
        let ([low, high], count) = (self.extent, self.grid_pixels());
        let width = ((count as f64 * (high.x - low.x) / (high.y - low.y)).sqrt() as usize).clamp(1, count);
        let height = count / width;
        let side = Coord { x: (high.x - low.x) / width as f64, y: (high.y - low.y) / height as f64 };
        zeros.resize(width * height, 0.0);
        let mut canvas = Canvas::new(width, zeros);
        for [columns, rows] in &self.blocks {
            let corners_of = |row| {
                let mut corners = vec![self.corner(columns.start, row)];
                self.add_corners(columns.clone(), row, self.corner(columns.end, row), &mut corners);
                corners
            };
            let mut above = corners_of(rows.start);
            self.raster.each_row(columns.clone(), rows.clone(), |row, values| {
                let below = corners_of(row + 1);
                for (column, &value) in values.iter().enumerate().filter(|(_, value)| **value > 0.0) {
                    // A corner has no place only far from the domain, where its projection ends.
                    if let [Some(a), Some(b), Some(c), Some(d)] =
                        [above[column], above[column + 1], below[column + 1], below[column]]
                    {
                        let amount =
                            if pixels == Pixels::Counts { value } else { value * signed_area(&[a, b, c, d]).abs() };
                        canvas.add(
                            [a, b, c, d].map(|at| Coord { x: (at.x - low.x) / side.x, y: (high.y - at.y) / side.y }),
                            amount,
                        );
                    }
                }
                above = below;
            })?;
        }
        canvas.amounts.iter_mut().for_each(|amount| *amount /= side.x * side.y);
        Ok(Grid { width, height, bounds: Rect::new(low, high), densities: canvas.amounts })
    }

    /// Adds the corners of a row after the first of `columns`, which is the last of `corners`, and up to `end`.
    fn add_corners(&self, columns: Range<usize>, row: usize, end: Option<Coord>, corners: &mut Vec<Option<Coord>>) {
        /// A longer run may wind so that its middle happens to be on the chord.
        const LONGEST_RUN: usize = 64;
        let count = columns.len();
        if count == 1 {
            return corners.push(end);
        }
        let split = columns.start + count / 2;
        let middle = self.corner(split, row);
        if let (Some(&Some(start)), Some(middle), Some(end), ..=LONGEST_RUN) = (corners.last(), middle, end, count) {
            let step = (end - start) / count as f64;
            if length(start + step * (count / 2) as f64 - middle) <= CORNER_TOLERANCE * length(step) {
                return corners.extend((1..count).map(|index| Some(start + step * index as f64)).chain([Some(end)]));
            }
        }
        self.add_corners(columns.start..split, row, middle, corners);
        self.add_corners(split..columns.end, row, end, corners);
    }

    /// A pixel's corner in the plane.
    fn corner(&self, column: usize, row: usize) -> Option<Coord> {
        let point = self.raster.affine.at(column, row);
        let point = self.reprojection.as_ref().map_or(Some(point), |way| way.inverse(point).ok())?;
        self.projection.map_or(Some(point), |projection| {
            // A global raster's edge often overshoots the pole by a little.
            projection.project(Coord { x: point.x % 360.0, y: point.y.clamp(-90.0, 90.0) }).ok()
        })
    }
}

/// Makes an outline's longitudes run on past the antimeridian, adds the pole if it is around one, and gives the turns
/// by which it may have to be moved to meet a raster.
fn unwrap_longitudes(outline: &mut Vec<Coord>) -> &'static [f64] {
    let first = outline.first().map_or(0.0, |point| point.x);
    outline.iter_mut().for_each(|point| point.x -= 360.0 * ((point.x - first) / 360.0).round());
    let [low, high] = bounds(outline.iter().copied());
    if high.x - low.x > AROUND_A_POLE {
        outline.extend([first - 180.0, first + 180.0].map(|x| Coord { x, y: 90f64.copysign(low.y + high.y) }));
    }
    &[-360.0, 0.0, 360.0]
}

impl std::fmt::Debug for Window<'_> {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("Window").field("raster", &self.raster).field("blocks", &self.blocks).finish_non_exhaustive()
    }
}
