//! Building a diagram, and bringing it up to date when all its sites move.

use fearless_simd::Level;
use rayon::prelude::*;

use super::clip::{Clipped, Scene};
use super::partial::Partial;
use super::star::{Neighbours, Star, Stars};
use super::{CHUNK, CellId, Diagram, MAX_SITES};
use crate::curve::curve_order;
use crate::groups::CellSet;
use crate::triangulation::{Doubt, Frame, GUARDS, Triangulation};
use crate::{Domain, MAX_COORDINATE, Moments, Point, Rect, SiteError};

/// Doubts that are searched at once: each is a byte, so they fill a vector of 256 bits.
const DOUBT_BLOCK: usize = 32;

impl Diagram {
    pub(super) fn at_level(domain: &Domain, sites: &[Point], level: Level) -> Result<Self, SiteError> {
        let mut diagram = Self::unbuilt(domain, sites, level)?;
        diagram.rebuild(|place| place as u32)?;
        Ok(diagram)
    }

    /// Stores the sites along the curve. A rebuild must follow.
    pub(super) fn unbuilt(domain: &Domain, sites: &[Point], level: Level) -> Result<Self, SiteError> {
        let count = sites.len();
        match count {
            0 => return Err(SiteError::Empty),
            1..=MAX_SITES => {}
            _ => return Err(SiteError::TooMany { count }),
        }
        let mut triangulation = Triangulation::default();
        triangulation.ranks = curve_order(sites);
        let mut cell_of_site = vec![0; count];
        triangulation.points.reserve_exact(count + GUARDS);
        for (cell, &site) in triangulation.ranks.iter().enumerate() {
            cell_of_site[site as usize] = cell as u32;
            triangulation.points.push(sites[site as usize].flushed());
        }
        triangulation.points.extend([Point::default(); GUARDS]);
        triangulation.ranks.reserve_exact(GUARDS);
        triangulation.ranks.extend(count as u32..(count + GUARDS) as u32);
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
    pub(super) fn set_sites(&mut self, position: impl Fn(CellId, u32) -> Point + Sync) -> bool {
        let count = self.cell_count();
        let room = self.room;
        let Triangulation { points, ranks, .. } = &mut self.triangulation;
        self.before.resize(count + GUARDS, Point::default());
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
    pub(super) fn follow_move(&mut self, may_repair: bool, undo: impl FnOnce(&mut Self)) -> Result<(), SiteError> {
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

    pub(super) fn sort_and_rebuild(&mut self) -> Result<(), SiteError> {
        let order = curve_order(self.sites_by_cell());
        self.rebuild(|place| order[place])
    }

    pub(super) fn rebuild(&mut self, along_curve: impl Fn(usize) -> u32) -> Result<(), SiteError> {
        if !self.sites_by_cell().iter().all(|site| site.is_valid())
            && let Some((index, point)) = self.sites().enumerate().find(|(_, site)| !site.is_valid())
        {
            return Err(SiteError::Invalid { index, point });
        }
        let count = self.cell_count();
        let bounds = self.domain.bounds();
        let content = Rect::around(self.sites_by_cell().iter().copied().chain([bounds.min, bounds.max]));
        let Frame { room, guards } = Frame::around(content);
        let valid = Rect { min: Point::from([-MAX_COORDINATE; 2]), max: Point::from([MAX_COORDINATE; 2]) };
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
        let neighbours = sites.iter().zip(sites.iter().skip(1));
        let repeats = neighbours.filter(|((_, earlier), (_, later))| earlier == later);
        match repeats.min_by_key(|(_, (second, _))| second) {
            Some((&(first, point), &(second, _))) => SiteError::Repeated { first, second, point },
            None => SiteError::Empty,
        }
    }

    fn repair(&mut self) -> Option<()> {
        self.measure_all();
        self.triangulation.repair_any(&|site| Some(self.before[site as usize]), &self.doubts, &self.doubtful)?;
        self.measure_changed();
        self.clip(None);
        Some(())
    }

    /// Brings up to date the cells whose neighbours a repair has changed.
    pub(super) fn measure_changed(&mut self) {
        let changed = self.triangulation.changed_sites();
        for &site in changed {
            self.stars[site as usize] = Star::of(site, &self.triangulation);
        }
        let stars = Stars::new(self.level, &self.triangulation, &self.stars);
        stars.measure(
            changed.len(),
            |k| changed[k] as usize,
            |k, found| {
                let site = changed[k] as usize;
                self.moments[site] = found.moments;
                self.doubts[site] = found.doubt;
                self.evenness[site] = found.evenness;
            },
        );
        self.doubtful.extend(changed);
    }

    pub(super) fn measure_all(&mut self) {
        let stars = Stars::new(self.level, &self.triangulation, &self.stars);
        let neighbours = Neighbours { triangulation: &self.triangulation, stars: &self.stars };
        let chunks = self.moments.par_chunks_mut(CHUNK).zip(self.doubts.par_chunks_mut(CHUNK));
        chunks.zip(self.evenness.par_chunks_mut(CHUNK)).enumerate().for_each(
            |(chunk, ((moments, doubts), evenness))| {
                stars.measure(
                    moments.len(),
                    |k| chunk * CHUNK + k,
                    |k, found| {
                        moments[k] = found.moments;
                        doubts[k] = found.doubt;
                        evenness[k] = found.evenness;
                    },
                );
                for (site, doubt) in ((chunk * CHUNK) as u32..).zip(doubts) {
                    if *doubt != Doubt::None {
                        *doubt = neighbours.examine(site, *doubt);
                    }
                }
            },
        );
        self.list_doubtful();
    }

    fn list_doubtful(&mut self) {
        self.doubtful.clear();
        // Most blocks have no doubt, and a test without branches passes over them at vector speed.
        for (block, doubts) in self.doubts.chunks(DOUBT_BLOCK).enumerate() {
            if doubts.iter().fold(false, |any, &doubt| any | (doubt != Doubt::None)) {
                let first = (block * DOUBT_BLOCK) as u32;
                let doubtful = (first..).zip(doubts).filter(|&(_, &doubt)| doubt != Doubt::None);
                self.doubtful.extend(doubtful.map(|(site, _)| site));
            }
        }
    }

    /// Clips the `touched` cells, or else all.
    pub(super) fn clip(&mut self, touched: Option<&CellSet>) {
        // A star cannot describe a cell with a thin triangle, or with too many neighbours or none.
        let needs_list = |&site: &u32| matches!(self.doubts[site as usize], Doubt::Thin | Doubt::Shape);
        let starless = self.doubtful.iter().copied().filter(needs_list);
        let neighbours = Neighbours { triangulation: &self.triangulation, stars: &self.stars };
        let scene = Scene { domain: &self.domain, neighbours, moments: &mut self.moments };
        match touched {
            Some(touched) => self.clipped.update_within(touched, scene, starless),
            None => self.clipped.update(scene, starless),
        }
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
        for heaviest in [0.0, 1e-5] {
            let weights: Vec<_> = (1..999).map(|k| heaviest * scatter(k, 0.618_033_988)).collect();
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
