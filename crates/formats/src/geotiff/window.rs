//! The pixels of a raster that lie about a domain, in the domain's plane.

use geo_types::{Coord, MultiPolygon, Rect};

use super::{
    GeoTiff,
    facets::{self, Tile},
    placement::{Block, Pixels, Placement, pixels_between},
    spread,
};
use crate::{Crs, Projection, Result, crs::Reprojection, error::Fault, limits, polygons::bounds};

/// Pixels that are not upright rectangles in the plane are spread over this many times as many that are, within the
/// bounds below, but never over fewer than they are.
const OVERSAMPLING: usize = 4;
const FEWEST_SPREAD: usize = 1 << 20;
const MOST_SPREAD: usize = 1 << 24;
/// A domain that spans more longitude than this is around a pole.
const AROUND_A_POLE: f64 = 300.0;
/// A raster still covers a domain that reaches this many pixels past it.
const OVERHANG: f64 = 0.5;
const VALUE_BYTES: u64 = size_of::<f64>() as u64;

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
    placement: Placement<'a>,
    /// There are two for a domain across the raster's seam.
    blocks: Vec<Block>,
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

        let placement = Placement { raster, reprojection, projection };
        let mut outline = outline.concat();
        let turns = if placement.is_in_degrees() { unwrap_longitudes(&mut outline) } else { &[0.0] };
        let in_pixels = |point: Coord, turn: f64| raster.affine.inverse(point + Coord { x: turn, y: 0.0 });
        let is_within = |at: f64, count: usize| (-OVERHANG..count as f64 + OVERHANG).contains(&at);
        let is_on_raster = |pixel: Coord| is_within(pixel.x, raster.width) && is_within(pixel.y, raster.height);
        let covers_domain = outline.iter().all(|&point| turns.iter().any(|&turn| is_on_raster(in_pixels(point, turn))));
        let block_at = |&turn: &f64| block_around(raster, bounds(outline.iter().map(|&point| in_pixels(point, turn))));
        let blocks = without_overlap(turns.iter().map(block_at).collect());
        let window = Self { placement, blocks, extent: bounds(shells().flatten().copied()), covers_domain };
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
        self.placement.reprojection.is_some()
    }

    /// Whether the pixels are upright rectangles in the plane, so that the [`Grid`] is those same pixels.
    #[doc(hidden)]
    pub fn is_upright(&self) -> bool {
        self.placement.is_upright()
    }

    /// How many of the raster's pixels it has.
    #[doc(hidden)]
    pub fn pixels_read(&self) -> usize {
        self.blocks.iter().map(Block::pixels).fold(0, usize::saturating_add)
    }

    /// How many pixels the [`Grid`] will have, at most.
    pub fn grid_pixels(&self) -> usize {
        let count = self.pixels_read();
        if self.is_upright() { count } else { (OVERSAMPLING * count).clamp(FEWEST_SPREAD, MOST_SPREAD).max(count) }
    }

    /// Reads the pixels. If they are upright rectangles in the plane, the grid is those same pixels. Otherwise
    /// each one's amount is shared among the grid's by the area that they have in common, which keeps the total but
    /// blurs it by one of the grid's pixels.
    ///
    /// # Errors
    /// If the file is damaged, a value is negative, or the grid does not fit in memory.
    pub fn read(&self, pixels: Pixels) -> Result<Grid> {
        if !self.is_upright() {
            return self.read_tiles(pixels, self.grid_pixels(), |_| ());
        }
        self.copy(pixels).map_err(|fault| fault.named(&self.placement.raster.name))
    }

    /// Shows `visit` the pixels as quadrilaterals of the plane, with no blur, and shares them among a grid of up to
    /// `grid_pixels`.
    ///
    /// # Errors
    /// As [`Self::read`].
    #[doc(hidden)]
    pub fn read_tiles(&self, pixels: Pixels, grid_pixels: usize, mut visit: impl FnMut(&Tile)) -> Result<Grid> {
        self.spread(pixels, grid_pixels.max(1), &mut visit).map_err(|fault| fault.named(&self.placement.raster.name))
    }

    fn copy(&self, pixels: Pixels) -> Result<Grid, Fault> {
        let mut densities = reserve(self.pixels_read())?;
        let raster = self.placement.raster;
        let affine = &raster.affine;
        let Block { columns, rows } = self.blocks[0].clone();
        let area = if pixels == Pixels::Counts { affine.determinant().abs() } else { 1.0 };
        raster.each_row(columns.clone(), rows.clone(), |_, values| {
            densities.extend(values.iter().map(|value| value / area))
        })?;
        let is_upside_down = affine.row.y > 0.0;
        let is_mirrored = affine.column.x < 0.0;
        if is_upside_down {
            densities.reverse();
        }
        if is_upside_down != is_mirrored {
            densities.chunks_mut(columns.len()).for_each(<[f64]>::reverse);
        }
        let corner = |column: usize, row: usize| affine.at(column as f64, row as f64);
        let bounds = Rect::new(corner(columns.start, rows.start), corner(columns.end, rows.end));
        Ok(Grid { width: columns.len(), height: rows.len(), bounds, densities })
    }

    fn spread(&self, pixels: Pixels, grid_pixels: usize, visit: &mut dyn FnMut(&Tile)) -> Result<Grid, Fault> {
        let mut canvas = spread::Canvas::new(self.extent, grid_pixels, reserve(grid_pixels)?);
        for block in &self.blocks {
            let mut values = reserve(block.pixels())?;
            self.placement.raster.each_row(block.columns.clone(), block.rows.clone(), |_, row| values.extend(row))?;
            facets::tiles(&self.placement, block, &values, pixels, self.extent, &mut |tile| {
                canvas.add_tile(tile);
                visit(tile);
            });
        }
        let [low, high] = self.extent;
        Ok(Grid {
            width: canvas.width,
            height: canvas.height,
            bounds: Rect::new(low, high),
            densities: canvas.densities(),
        })
    }
}

/// An empty list with room for so many values.
fn reserve(count: usize) -> Result<Vec<f64>, Fault> {
    crate::memory::require(&[(count, VALUE_BYTES)])?;
    let mut room = Vec::new();
    room.try_reserve_exact(count).map_err(|_| Fault::new("does not fit in this machine's memory"))?;
    Ok(room)
}

/// The pixels that meet a box, which is in pixels.
fn block_around(raster: &GeoTiff, [low, high]: [Coord; 2]) -> Block {
    Block { columns: pixels_between(low.x, high.x, raster.width), rows: pixels_between(low.y, high.y, raster.height) }
}

/// Around a pole two turns meet, and must not share a column. Empty blocks are left out.
fn without_overlap(mut blocks: Vec<Block>) -> Vec<Block> {
    blocks.retain(|block| block.pixels() > 0);
    blocks.sort_by_key(|block| block.columns.start);
    let mut taken = 0;
    for Block { columns, .. } in &mut blocks {
        columns.start = columns.start.max(taken);
        taken = taken.max(columns.end);
    }
    blocks.retain(|block| block.pixels() > 0);
    blocks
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
        f.debug_struct("Window")
            .field("raster", &self.placement.raster)
            .field("blocks", &self.blocks)
            .finish_non_exhaustive()
    }
}
