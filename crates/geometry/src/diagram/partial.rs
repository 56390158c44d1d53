//! Moving some of the sites, and updating only the cells that they touch.

use rayon::prelude::*;

use super::star::{Neighbours, Stars};
use super::{CellId, Diagram};
use crate::groups::{CellSet, MOST_GROUPS, Window, windows};
use crate::triangulation::Doubt;
use crate::{Moments, Point, SiteError};

/// Cells in one parallel task: few enough that a small move is still shared evenly.
const GROUP: usize = 512;

/// The cells touched by a move serve for the next move of the same sites, until new neighbours have added one in
/// this many to them. Former neighbours are never taken out.
const STALE: usize = 8;

/// The last move of some sites.
#[derive(Clone, Default)]
pub(super) struct Partial {
    /// In ascending order; empty unless `touched` holds all their neighbours.
    moved: Vec<CellId>,
    /// Where they were.
    before: Vec<Point>,
    touched: CellSet,
    /// The size past which `touched` is found afresh.
    most_touched: usize,
}

impl Partial {
    /// To be called when sites get new neighbours by other means.
    pub(super) fn forget(&mut self) {
        self.moved.clear();
    }

    /// Whether `touched` serves for a move of these cells.
    fn serves(&self, cells: &[CellId]) -> bool {
        !cells.is_empty() && cells == self.moved && self.touched.members().len() <= self.most_touched
    }
}

impl Diagram {
    /// Moves the site of each of `cells` to the matching one of `sites`, and returns the cells that may have
    /// changed, in ascending order. If a cell is named twice, its last site counts.
    ///
    /// The time depends on the cells that are touched and the boundary within them, and not on the size of the
    /// diagram, unless a move is so wild that it takes a rebuild. It is least for cells in ascending order, and for
    /// the same ones as last time. As after [`Self::move_sites`], every cell is the same as in a new diagram.
    ///
    /// ```
    /// # use cvtopt_geometry::{Diagram, Domain, Point};
    /// let domain = Domain::rectangle(Point::new(0.0, 0.0), Point::new(10.0, 10.0))?;
    /// let brick = |row: u8, column: u8| Point::new(f64::from(2 * column + row % 2) / 2.0, f64::from(row));
    /// let sites = Vec::from_iter((0..100).map(|k| brick(k / 10, k % 10)));
    /// let mut diagram = Diagram::new(&domain, &sites)?;
    ///
    /// let dragged = diagram.cell_of_site(44).unwrap().id();
    /// let to_redraw = diagram.move_some_cells(&[dragged], &[Point::new(4.1, 4.05)])?;
    /// assert_eq!(to_redraw.len(), 7); // It and its six neighbours.
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    ///
    /// # Errors
    /// As [`Self::new`], or if the counts differ, or a cell is not of this diagram. The diagram is then left as it was.
    pub fn move_some_cells(&mut self, cells: &[CellId], sites: &[Point]) -> Result<&[CellId], SiteError> {
        if cells.len() != sites.len() {
            return Err(SiteError::WrongCount { expected: cells.len(), found: sites.len() });
        }
        if !self.partial.serves(cells) {
            if !cells.is_sorted_by(|a, b| a < b) {
                let (cells, sites) = in_order(cells, sites);
                return self.move_some_cells(&cells, &sites);
            }
            if let Some(last) = cells.last().filter(|last| last.index() >= self.cell_count()) {
                return Err(SiteError::NoSuchCell { index: last.index(), count: self.cell_count() });
            }
            self.touch_around(cells);
        }
        let fits = self.set_some_sites(sites);
        if !fits || self.repair_touched().is_none() {
            self.rebuild_after_partial_move()?;
        }
        Ok(self.partial.touched.members())
    }

    /// Visits the cells that would border on one if there were no boundary. For the solver.
    #[doc(hidden)]
    #[inline]
    pub fn for_each_delaunay_neighbour(&self, cell: CellId, mut visit: impl FnMut(CellId)) {
        Neighbours { triangulation: &self.triangulation, stars: &self.stars }.for_each(cell.0, |other| {
            if (other as usize) < self.cell_count() {
                visit(CellId(other));
            }
        });
    }

    fn touch_around(&mut self, cells: &[CellId]) {
        let neighbours = Neighbours { triangulation: &self.triangulation, stars: &self.stars };
        let Partial { moved, touched, most_touched, .. } = &mut self.partial;
        cells.clone_into(moved);
        touched.reset(self.stars.len());
        touched.extend(cells.iter().copied());
        touched.grow(|cell, newcomers| neighbours.for_each(cell.0, |other| newcomers.offer(CellId(other))), |_| true);
        *most_touched = touched.members().len() + touched.members().len() / STALE;
    }

    /// Stores the sites, keeps the old ones, and tells whether they fit the frame.
    fn set_some_sites(&mut self, sites: &[Point]) -> bool {
        let Partial { moved, before, .. } = &mut self.partial;
        before.resize(moved.len(), Point::default());
        let groups = (
            windows(&mut self.triangulation.points, moved, GROUP),
            moved.par_chunks(GROUP),
            sites.par_chunks(GROUP),
            before.par_chunks_mut(GROUP),
        );
        let room = self.room;
        let fits = groups.into_par_iter().with_max_len(MOST_GROUPS).map(|(mut points, cells, sites, before)| {
            let mut fits = true;
            for ((&cell, site), before) in cells.iter().zip(sites).zip(before) {
                *before = points[cell];
                points[cell] = site.flushed();
                fits &= room.contains(site.flushed());
            }
            fits
        });
        fits.reduce(|| true, |a, b| a && b)
    }

    fn repair_touched(&mut self) -> Option<()> {
        self.measure_touched();
        let Partial { moved, before, .. } = &self.partial;
        let old_place = |site: u32| moved.binary_search(&CellId(site)).ok().map(|place| before[place]);
        self.triangulation.repair_any(&old_place, &self.doubts, &self.doubtful)?;
        self.measure_changed();
        let mut touched = std::mem::take(&mut self.partial.touched);
        let count = touched.members().len();
        touched.extend(self.triangulation.changed_sites().iter().copied().map(CellId));
        if touched.members().len() > count {
            touched.sort();
        }
        self.clip(Some(&touched));
        self.partial.touched = touched;
        Some(())
    }

    /// As [`Self::measure_all`].
    fn measure_touched(&mut self) {
        let stars = Stars::new(self.level, &self.triangulation, &self.stars);
        let neighbours = Neighbours { triangulation: &self.triangulation, stars: &self.stars };
        let touched = self.partial.touched.members();
        let measure = |(cells, mut moments, mut doubts, mut evenness): Group<'_>| {
            let mut doubtful = Vec::new();
            stars.measure(
                cells.len(),
                |k| cells[k].index(),
                |k, found| {
                    let cell = cells[k];
                    moments[cell] = found.moments;
                    doubts[cell] = found.doubt;
                    evenness[cell] = found.evenness;
                    if found.doubt != Doubt::None {
                        doubtful.push(cell.0);
                    }
                },
            );
            for &site in &doubtful {
                doubts[CellId(site)] = neighbours.examine(site, doubts[CellId(site)]);
            }
            doubtful
        };
        let groups = (
            touched.par_chunks(GROUP),
            windows(&mut self.moments, touched, GROUP),
            windows(&mut self.doubts, touched, GROUP),
            windows(&mut self.evenness, touched, GROUP),
        );
        let doubtful: Vec<_> = groups.into_par_iter().with_max_len(MOST_GROUPS).map(measure).collect();
        self.doubtful.clear();
        self.doubtful.extend(doubtful.into_iter().flatten());
    }

    /// If the move is refused, the sites go back.
    fn rebuild_after_partial_move(&mut self) -> Result<(), SiteError> {
        tracing::trace!("the move is too large to repair; rebuilding");
        let moved = std::mem::take(&mut self.partial.moved);
        let outcome = self.sort_and_rebuild();
        if outcome.is_err() {
            for (cell, &site) in moved.iter().zip(&self.partial.before) {
                self.triangulation.points[cell.index()] = site;
            }
            self.sort_and_rebuild()?;
        }
        self.partial.touched.extend((0..self.stars.len()).map(CellId::from_index));
        self.partial.touched.sort();
        outcome
    }
}

/// Some touched cells, with their moments, doubts and evenness.
type Group<'a> = (&'a [CellId], Window<'a, Moments>, Window<'a, Doubt>, Window<'a, u8>);

/// The moves by ascending cell, with only the last for each.
fn in_order(cells: &[CellId], sites: &[Point]) -> (Vec<CellId>, Vec<Point>) {
    let mut moves = Vec::from_iter(cells.iter().copied().zip(sites.iter().copied()).rev());
    moves.sort_by_key(|&(cell, _)| cell);
    moves.dedup_by_key(|&mut (cell, _)| cell);
    moves.into_iter().unzip()
}
