//! The clipped Voronoi diagram, and how it follows its sites.

mod cell;
mod clip;
mod edge;
mod lists;
mod outline;
mod partial;
mod side;
mod star;
mod trace;
mod weights;

use fearless_simd::Level;
use rayon::prelude::*;

use crate::curve::curve_order;
use crate::groups::CellSet;
use crate::triangulation::{Doubt, Triangulation, frame_around};
use crate::{Domain, Moments, Point, Rect, SiteError};
pub use cell::{Cell, CellId};
use clip::{Clipped, Scene};
pub use edge::{Across, Edge, Vertex, VertexKind};
use partial::Partial;
pub use side::Side;
use star::{Neighbours, Star, Stars};

/// The most sites in one diagram, set by its 32-bit indices.
pub const MAX_SITES: usize = 1 << 28;

/// Cells in one parallel task.
const CHUNK: usize = 2048;

/// The Voronoi diagram of some sites, clipped to a domain.
///
/// Topology is decided exactly; ties go to the site given first. Sites may lie on or outside the
/// boundary, so a cell can be empty, in pieces, or hold holes. [With weights](Self::with_weights) it is a power
/// diagram, and "nearest" means of least power.
///
/// Cells are stored along a space-filling curve. [`CellId::index`] is a cell's place in that order, for
/// arrays kept beside the diagram, and [`Cell::site_index`] is its site's place in the caller's order.
/// Both stay the same when the sites move.
#[derive(Clone)]
pub struct Diagram {
    domain: Domain,
    triangulation: Triangulation,
    /// The cell of each site, in the caller's order.
    cell_of_site: Vec<u32>,
    /// The points before the last move of them all.
    before: Vec<Point>,
    /// The weights before the last move that changed them.
    weights_before: Vec<f64>,
    /// Every site's weight, if the triangulation lists none.
    common_weight: f64,
    /// Where sites may go without a new frame.
    room: Rect,
    stars: Vec<Star>,
    moments: Vec<Moments>,
    doubts: Vec<Doubt>,
    /// See [`star::EVENNESS_STEPS`]; only for cells that have no list.
    evenness: Vec<u8>,
    doubtful: Vec<u32>,
    clipped: Clipped,
    partial: Partial,
    level: Level,
}

impl Diagram {
    /// Builds the diagram. Coordinates below 10⁻⁴² in size are read as zero.
    ///
    /// # Errors
    /// If there are no sites or too many, or one is not [valid](Point::is_valid), or two coincide.
    pub fn new(domain: &Domain, sites: &[Point]) -> Result<Self, SiteError> {
        Self::at_level(domain, sites, Level::new())
    }

    fn at_level(domain: &Domain, sites: &[Point], level: Level) -> Result<Self, SiteError> {
        let mut diagram = Self::unbuilt(domain, sites, level)?;
        diagram.rebuild(|place| place as u32)?;
        Ok(diagram)
    }

    /// Stores the sites along the curve. A rebuild must follow.
    fn unbuilt(domain: &Domain, sites: &[Point], level: Level) -> Result<Self, SiteError> {
        let count = sites.len();
        match count {
            0 => return Err(SiteError::Empty),
            1..=MAX_SITES => {}
            _ => return Err(SiteError::TooMany { count }),
        }
        let mut triangulation = Triangulation::default();
        triangulation.ranks = curve_order(sites);
        let mut cell_of_site = vec![0; count];
        triangulation.points.reserve_exact(count + 4);
        for (cell, &site) in triangulation.ranks.iter().enumerate() {
            cell_of_site[site as usize] = cell as u32;
            triangulation.points.push(sites[site as usize].flushed());
        }
        triangulation.points.extend([Point::default(); 4]);
        triangulation.ranks.reserve_exact(4);
        triangulation.ranks.extend(count as u32..count as u32 + 4);
        Ok(Self {
            domain: domain.clone(),
            triangulation,
            cell_of_site,
            before: Vec::new(),
            weights_before: Vec::new(),
            common_weight: 0.0,
            room: domain.bounds(),
            stars: vec![Star::default(); count],
            moments: vec![Moments::default(); count],
            doubts: vec![Doubt::None; count],
            evenness: vec![0; count],
            doubtful: Vec::new(),
            clipped: Clipped::default(),
            partial: Partial::default(),
            level,
        })
    }

    /// Moves the sites to new positions, given in the caller's order.
    ///
    /// The kept triangulation is repaired in place, so a small move costs a small part of a new diagram.
    /// Whatever the move, every cell is then the same, bit for bit, as in a new diagram.
    ///
    /// # Errors
    /// As [`Self::new`], or if the count differs. The diagram is then left as it was.
    pub fn move_sites(&mut self, sites: &[Point]) -> Result<(), SiteError> {
        if sites.len() != self.cell_count() {
            return Err(SiteError::WrongCount { expected: self.cell_count(), found: sites.len() });
        }
        self.move_by_rank(|_, rank| sites[rank as usize])
    }

    /// As [`Self::move_sites`], asking `position` for each cell's new site.
    ///
    /// # Errors
    /// As [`Self::new`]. The diagram is then left as it was.
    pub fn move_cells(&mut self, position: impl Fn(CellId) -> Point + Sync) -> Result<(), SiteError> {
        self.move_by_rank(|cell, _| position(cell))
    }

    fn move_by_rank(&mut self, position: impl Fn(CellId, u32) -> Point + Sync) -> Result<(), SiteError> {
        let fits = self.set_sites(position);
        self.follow_move(fits, |_| {})
    }

    /// Stores the sites, keeps the old ones in `before`, and tells whether they fit the frame.
    fn set_sites(&mut self, position: impl Fn(CellId, u32) -> Point + Sync) -> bool {
        let (count, room) = (self.cell_count(), self.room);
        let Triangulation { points, ranks, .. } = &mut self.triangulation;
        self.before.resize(count + 4, Point::default());
        self.before[count..].copy_from_slice(&points[count..]);
        std::mem::swap(points, &mut self.before);
        let chunks = points[..count].par_chunks_mut(CHUNK).zip(ranks.par_chunks(CHUNK)).enumerate();
        let fill = |(chunk, (points, ranks)): (usize, (&mut [Point], &[u32]))| {
            let mut fits = true;
            for (k, (point, &rank)) in points.iter_mut().zip(ranks).enumerate() {
                *point = position(CellId((chunk * CHUNK + k) as u32), rank).flushed();
                fits &= room.contains(*point);
            }
            fits
        };
        chunks.map(fill).reduce(|| true, |a, b| a && b)
    }

    /// If the move is refused, the sites go back, and `undo` puts back what else was changed.
    fn follow_move(&mut self, may_repair: bool, undo: impl FnOnce(&mut Self)) -> Result<(), SiteError> {
        self.partial.forget();
        if may_repair && self.repair().is_some() {
            return Ok(());
        }
        tracing::trace!("the move is too large to repair; rebuilding");
        let outcome = self.sort_and_rebuild();
        if outcome.is_err() {
            std::mem::swap(&mut self.triangulation.points, &mut self.before);
            undo(self);
            self.sort_and_rebuild()?;
        }
        outcome
    }

    fn sort_and_rebuild(&mut self) -> Result<(), SiteError> {
        let order = curve_order(self.sites_by_cell());
        self.rebuild(|place| order[place])
    }

    fn rebuild(&mut self, along_curve: impl Fn(usize) -> u32) -> Result<(), SiteError> {
        if !self.sites_by_cell().iter().all(|site| site.is_valid())
            && let Some((index, point)) = self.sites().enumerate().find(|site| !site.1.is_valid())
        {
            return Err(SiteError::Invalid { index, point });
        }
        let (count, bounds) = (self.cell_count(), self.domain.bounds());
        let content = Rect::around(self.sites_by_cell().iter().copied().chain([bounds.min, bounds.max]));
        let (room, guards) = frame_around(content);
        let valid = Rect::around([-1.0, 1.0].map(|sign| Point::from([sign * crate::MAX_COORDINATE; 2])));
        self.room = Rect { min: valid.clamp(room.min), max: valid.clamp(room.max) };
        self.triangulation.points[count..].copy_from_slice(&guards);
        self.triangulation.rebuild(along_curve).ok_or_else(|| self.first_repeat())?;

        let triangulation = &self.triangulation;
        let stars = self.stars.par_iter_mut().enumerate().with_min_len(CHUNK);
        stars.for_each(|(site, star)| *star = Star::of(site as u32, triangulation));
        self.measure_all();
        self.clip(None);
        Ok(())
    }

    /// The first site that repeats an earlier one.
    fn first_repeat(&self) -> SiteError {
        let mut sites: Vec<_> = self.sites().enumerate().collect();
        sites.sort_by_key(|(_, site)| (site.x.to_bits(), site.y.to_bits()));
        let repeats = sites.windows(2).filter(|pair| pair[0].1 == pair[1].1);
        repeats.min_by_key(|pair| pair[1].0).map_or(SiteError::Empty, |pair| SiteError::Repeated {
            first: pair[0].0,
            second: pair[1].0,
            point: pair[0].1,
        })
    }

    fn repair(&mut self) -> Option<()> {
        self.measure_all();
        self.triangulation.repair_any(&|site| Some(self.before[site as usize]), &self.doubts, &self.doubtful)?;
        self.measure_changed();
        self.clip(None);
        Some(())
    }

    /// Brings up to date the cells whose neighbours a repair has changed.
    fn measure_changed(&mut self) {
        let changed = &self.triangulation.changed.members;
        for &site in changed {
            self.stars[site as usize] = Star::of(site, &self.triangulation);
        }
        let stars = Stars::new(self.level, &self.triangulation, &self.stars);
        stars.measure(
            changed.len(),
            |k| changed[k] as usize,
            |k, moments, doubt, evenness| {
                let site = changed[k] as usize;
                (self.moments[site], self.doubts[site], self.evenness[site]) = (moments, doubt, evenness);
            },
        );
        self.doubtful.extend(changed);
    }

    fn measure_all(&mut self) {
        let stars = Stars::new(self.level, &self.triangulation, &self.stars);
        let neighbours = Neighbours { triangulation: &self.triangulation, stars: &self.stars };
        let chunks = self.moments.par_chunks_mut(CHUNK).zip(self.doubts.par_chunks_mut(CHUNK));
        chunks.zip(self.evenness.par_chunks_mut(CHUNK)).enumerate().for_each(
            |(chunk, ((moments, doubts), evenness))| {
                stars.measure(
                    moments.len(),
                    |k| chunk * CHUNK + k,
                    |k, found, doubt, even| (moments[k], doubts[k], evenness[k]) = (found, doubt, even),
                );
                for (site, doubt) in ((chunk * CHUNK) as u32..).zip(doubts).filter(|site| *site.1 != Doubt::None) {
                    *doubt = neighbours.examine(site, *doubt);
                }
            },
        );
        self.doubtful.clear();
        // Most blocks have no doubt, and a test without branches passes over them at vector speed.
        for (block, doubts) in self.doubts.chunks(32).enumerate() {
            if doubts.iter().fold(false, |any, &doubt| any | (doubt != Doubt::None)) {
                let sites = (32 * block as u32..).zip(doubts).filter(|site| *site.1 != Doubt::None);
                self.doubtful.extend(sites.map(|site| site.0));
            }
        }
    }

    /// Clips the `touched` cells, or else all.
    fn clip(&mut self, touched: Option<&CellSet>) {
        let is_awkward = |&site: &u32| matches!(self.doubts[site as usize], Doubt::Thin | Doubt::Shape);
        let awkward = self.doubtful.iter().copied().filter(is_awkward);
        let neighbours = Neighbours { triangulation: &self.triangulation, stars: &self.stars };
        let scene = Scene { domain: &self.domain, neighbours, moments: &mut self.moments };
        match touched {
            Some(touched) => self.clipped.update_within(touched, scene, awkward),
            None => self.clipped.update(scene, awkward),
        }
    }

    /// The region that the cells tile.
    pub fn domain(&self) -> &Domain {
        &self.domain
    }

    /// The number of sites, the paper's κ₀.
    #[inline]
    pub fn cell_count(&self) -> usize {
        self.moments.len()
    }

    /// The sites in the caller's order.
    pub fn sites(&self) -> impl ExactSizeIterator<Item = Point> {
        self.cell_of_site.iter().map(|&cell| self.triangulation.point(cell))
    }

    /// Every cell's site, by [`CellId::index`].
    #[inline]
    pub fn sites_by_cell(&self) -> &[Point] {
        &self.triangulation.points[..self.cell_count()]
    }

    /// Every cell's moments for ρ ≡ 1, by [`CellId::index`].
    #[inline]
    pub fn moments_by_cell(&self) -> &[Moments] {
        &self.moments
    }

    /// The cells in the order of their sites, as the caller gave them.
    pub fn cells(&self) -> impl ExactSizeIterator<Item = Cell<'_>> {
        self.cell_of_site.iter().map(|&cell| self.cell(CellId(cell)))
    }

    /// The cells by [`CellId::index`]: the faster order, when order does not matter.
    pub fn cells_as_stored(&self) -> impl ExactSizeIterator<Item = Cell<'_>> {
        (0..self.cell_count() as u32).map(|cell| self.cell(CellId(cell)))
    }

    /// The cell with an id from this diagram. Like a slice index, a foreign id may cause a panic.
    #[inline]
    pub fn cell(&self, id: CellId) -> Cell<'_> {
        Cell { diagram: self, id }
    }

    /// The cell of the site at `index` in the caller's order, if there is one.
    pub fn cell_of_site(&self, index: usize) -> Option<Cell<'_>> {
        self.cell_of_site.get(index).map(|&cell| self.cell(CellId(cell)))
    }

    /// The cell whose site is nearest to a [valid](Point::is_valid) point within the domain's bounds.
    /// The search walks from `hint`, so a nearby one makes it quick.
    pub fn locate(&self, point: Point, hint: Option<CellId>) -> Option<Cell<'_>> {
        let nearest = || trace::nearest_site(&self.triangulation, point.flushed(), hint.map_or(0, |cell| cell.0));
        self.room.contains(point).then(|| self.cell(CellId(nearest())))
    }

    /// The cells that have no area.
    pub fn empty_cells(&self) -> impl Iterator<Item = Cell<'_>> {
        self.clipped.lists.cells().map(|cell| self.cell(CellId(cell))).filter(|cell| cell.area() <= 0.0)
    }

    /// The Delaunay triangles dual to the interior vertices, anticlockwise, as indices of sites in the
    /// caller's order.
    pub fn triangles(&self) -> impl Iterator<Item = [usize; 3]> {
        self.cells().flat_map(move |cell| {
            cell.edges().filter_map(move |edge| {
                let VertexKind::Interior { cells } = edge.start().kind else { return None };
                let [a, b, c] = cells.map(|id| self.cell(id).site_index());
                (a < b && a < c).then_some([a, b, c])
            })
        })
    }
}

impl std::fmt::Debug for Diagram {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("Diagram").field("cells", &self.cell_count()).field("domain", &self.domain).finish()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn scatter(k: i32, step: f64) -> f64 {
        (f64::from(k * k) * step).fract()
    }

    fn square_and_sites() -> (Domain, Vec<Point>) {
        let sites = (1..999).map(|k| Point::new(scatter(k, 0.754_877_666), scatter(k, 0.569_840_291)));
        (Domain::rectangle(Point::new(0.0, 0.0), Point::new(1.0, 1.0)).unwrap(), sites.collect())
    }

    #[test]
    fn small_moves_are_repaired_and_not_rebuilt() {
        let (domain, sites) = square_and_sites();
        for heft in [0.0, 1e-5] {
            let weights: Vec<_> = (1..999).map(|k| heft * scatter(k, 0.618_033_988)).collect();
            let mut diagram = Diagram::with_weights(&domain, &sites, &weights).unwrap();
            let mut changed = 0;
            for _ in 0..20 {
                // Each is a tenth of a step of Lloyd's method.
                let mut moved = vec![Point::default(); sites.len()];
                for cell in diagram.cells() {
                    moved[cell.site_index()] =
                        cell.site() + (cell.centroid().unwrap_or(cell.site()) - cell.site()) * 0.1;
                }
                assert!(diagram.set_sites(|_, rank| moved[rank as usize]));
                assert_eq!(diagram.repair(), Some(()));
                changed += diagram.triangulation.changed_sites().len();
            }
            assert!(changed > 500, "only {changed} sites had new neighbours");
        }
    }

    #[test]
    fn the_portable_path_gives_the_same_bits() {
        let (domain, sites) = square_and_sites();
        let portable = Diagram::at_level(&domain, &sites, Level::fallback()).unwrap();
        assert_eq!(portable.moments, Diagram::new(&domain, &sites).unwrap().moments);
        let weights: Vec<_> = (1..999).map(|k| 1e-3 * scatter(k, 0.618_033_988)).collect();
        let portable = Diagram::weighted_at_level(&domain, &sites, &weights, Level::fallback()).unwrap();
        assert_eq!(portable.moments, Diagram::with_weights(&domain, &sites, &weights).unwrap().moments);
    }
}
