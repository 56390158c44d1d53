//! The Voronoi diagram of sites on the unit sphere, with its integrals, and how it follows the sites.
//!
//! Cells are stored along a space-filling curve. A cell's *index* is its place in that order, and its *rank* is its
//! site's place in the caller's.

mod cell;
mod grades;
mod hull;
mod lanes;
mod quadrature;
mod star;
#[cfg(test)]
mod tests;

use std::f64::consts::PI;

use cvtopt_geometry::shared::{Doubt, Neighbours, Star, Surface, Triangulation};
use fearless_simd::Level;
use rayon::prelude::*;

use crate::cube::place_along_curve;
use crate::density::Density;
use crate::error::SphereError;
use crate::vector::Vector3;
use cell::Side;
pub(crate) use cell::{Cell, circumcentre};
use grades::Grade;
use hull::{Hull, LEAST_DISTANCE};
pub(crate) use quadrature::Moments;
use star::{Stars, Survey};

/// Cells in one parallel task. It is fixed, so the order of every sum is.
pub(crate) const CHUNK: usize = 1024;

/// Flips need triangles that cover the sphere just once. They still do if none is inverted, no site has moved by
/// more than this chord, and the cosine from each site to its vertices was above this.
const LONGEST_REPAIRED_MOVE: f64 = 0.25;
const LEAST_REPAIRED_COSINE: f64 = 0.9;

pub(crate) struct Diagram {
    triangulation: Triangulation<Hull>,
    density: Option<Density>,
    /// The sites before the last move.
    before: Vec<Vector3>,
    stars: Vec<Star>,
    surveys: Vec<Survey>,
    doubts: Vec<Doubt>,
    grades: Vec<Grade>,
    has_wide_cells: bool,
    level: Level,
}

impl Diagram {
    /// Builds the diagram of at least four places.
    pub(crate) fn new(sites: &[Vector3], density: Option<&Density>) -> Result<Self, SphereError> {
        Self::at_level(sites, density, Level::new())
    }

    fn at_level(sites: &[Vector3], density: Option<&Density>, level: Level) -> Result<Self, SphereError> {
        let (count, mut triangulation) = (sites.len(), Triangulation::default());
        triangulation.ranks = curve_order(sites);
        triangulation.points = triangulation.ranks.iter().map(|&rank| sites[rank as usize]).collect();
        let mut diagram = Self {
            triangulation,
            density: density.cloned(),
            before: Vec::new(),
            stars: vec![Star::default(); count],
            surveys: vec![Survey::default(); count],
            doubts: vec![Doubt::None; count],
            grades: vec![Grade::default(); count],
            has_wide_cells: true,
            level,
        };
        diagram.rebuild(|place| place as u32).ok_or_else(|| degeneracy(sites))?;
        Ok(diagram)
    }

    /// Moves each cell's site to a place. Refused, with the sites as they were, if they would have no diagram.
    #[must_use]
    pub(crate) fn try_move(&mut self, place: impl Fn(usize) -> Vector3 + Sync) -> bool {
        let sites = &mut self.triangulation.points;
        self.before.resize(sites.len(), Vector3::ZERO);
        std::mem::swap(sites, &mut self.before);
        let fill = |(chunk, (sites, before)): (usize, (&mut [Vector3], &[Vector3]))| {
            let (mut is_valid, mut is_near) = (true, true);
            for (k, (site, &before)) in sites.iter_mut().zip(before).enumerate() {
                *site = place(chunk * CHUNK + k);
                let square = (*site - before).length_squared();
                is_valid &= square.is_finite();
                is_near &= square < LONGEST_REPAIRED_MOVE * LONGEST_REPAIRED_MOVE;
            }
            (is_valid, is_near)
        };
        let chunks = sites.par_chunks_mut(CHUNK).zip(self.before.par_chunks(CHUNK)).enumerate();
        let (is_valid, is_near) = chunks.map(fill).reduce(|| (true, true), |a, b| (a.0 && b.0, a.1 && b.1));
        let may_repair = is_near && !self.has_wide_cells;
        if (may_repair && self.repair().is_some()) || (is_valid && self.sort_and_rebuild().is_some()) {
            return true;
        }
        std::mem::swap(&mut self.triangulation.points, &mut self.before);
        self.sort_and_rebuild().expect("these sites had a diagram");
        false
    }

    /// Goes back to sites that the diagram has had.
    pub(crate) fn return_to(&mut self, sites: &[Vector3]) {
        assert!(self.try_move(|index| sites[index]), "these sites had a diagram");
    }

    fn sort_and_rebuild(&mut self) -> Option<()> {
        tracing::trace!("the move is too large to repair; rebuilding");
        let order = curve_order(self.sites());
        self.rebuild(|place| order[place])
    }

    fn rebuild(&mut self, along_curve: impl Fn(usize) -> u32) -> Option<()> {
        let (hull, tetrahedron) = Hull::begin(self.sites())?;
        self.triangulation.surface = hull;
        self.triangulation.rebuild_closed(tetrahedron, along_curve)?;
        // The survey, and so the repair, sees the triangles from the sphere's centre.
        self.triangulation.surface = Hull::default();
        let triangulation = &self.triangulation;
        let stars = self.stars.par_iter_mut().enumerate().with_min_len(CHUNK);
        stars.for_each(|(site, star)| *star = Star::of(site as u32, triangulation));
        self.survey_all();
        self.integrate()
    }

    fn repair(&mut self) -> Option<()> {
        let doubtful = self.survey_all();
        self.triangulation.repair(&|site| Some(self.before[site as usize]), &self.doubts, &doubtful)?;
        let changed = self.triangulation.changed_sites();
        for &site in changed {
            self.stars[site as usize] = Star::of(site, &self.triangulation);
        }
        let (level, density) = (self.level, self.density.as_ref());
        let stars = Stars { level, sites: &self.triangulation.points, stars: &self.stars, density };
        let site = |k: usize| changed[k] as usize;
        stars.survey(changed.len(), site, |k, survey, _| self.surveys[site(k)] = survey);
        self.integrate()
    }

    /// Returns the sites that are in doubt.
    fn survey_all(&mut self) -> Vec<u32> {
        let (level, density) = (self.level, self.density.as_ref());
        let stars = Stars { level, sites: &self.triangulation.points, stars: &self.stars, density };
        let neighbours = Neighbours { triangulation: &self.triangulation, stars: &self.stars };
        let survey = |(chunk, (surveys, doubts)): (usize, (&mut [Survey], &mut [Doubt]))| {
            let (first, mut doubtful) = (chunk * CHUNK, Vec::new());
            stars.survey(surveys.len(), |k| first + k, |k, survey, doubt| (surveys[k], doubts[k]) = (survey, doubt));
            for (site, doubt) in (first as u32..).zip(doubts).filter(|site| *site.1 != Doubt::None) {
                *doubt = neighbours.examine(site, *doubt);
                doubtful.push(site);
            }
            doubtful
        };
        let chunks = self.surveys.par_chunks_mut(CHUNK).zip(self.doubts.par_chunks_mut(CHUNK));
        chunks.enumerate().flat_map_iter(survey).collect()
    }

    /// Integrates by quadrature the cells that the survey does not serve. `None` if two sites are too near.
    fn integrate(&mut self) -> Option<()> {
        let (neighbours, density) =
            (Neighbours { triangulation: &self.triangulation, stars: &self.stars }, self.density.as_ref());
        let integrate = |(chunk, (surveys, grades)): (usize, (&mut [Survey], &[Grade]))| {
            let (mut cell, mut is_wide) = (Cell::default(), false);
            for (k, (survey, &grade)) in surveys.iter_mut().zip(grades).enumerate() {
                let Some(rule) = grade.rule(survey.is_measured) else { continue };
                read_cell(neighbours, chunk * CHUNK + k, &mut cell);
                survey.moments = quadrature::integrate(&cell, density, rule);
                if !survey.is_measured {
                    survey.least_ratio = 0.0;
                    is_wide |= cell.sides.iter().any(|side| side.start.dot(cell.site) < LEAST_REPAIRED_COSINE);
                    cell.sides.iter().all(|side| side.spoke.length_squared() >= LEAST_DISTANCE.powi(2)).then_some(())?;
                }
            }
            Some(is_wide)
        };
        let chunks = self.surveys.par_chunks_mut(CHUNK).zip(self.grades.par_chunks(CHUNK)).enumerate();
        self.has_wide_cells = chunks.map(integrate).try_reduce(|| false, |a, b| Some(a || b))?;
        Some(())
    }

    #[inline]
    pub(crate) fn cell_count(&self) -> usize {
        self.surveys.len()
    }

    pub(crate) fn mean_area(&self) -> f64 {
        4.0 * PI / self.cell_count() as f64
    }

    pub(crate) fn density(&self) -> Option<&Density> {
        self.density.as_ref()
    }

    /// The sites, by index.
    #[inline]
    pub(crate) fn sites(&self) -> &[Vector3] {
        &self.triangulation.points
    }

    /// The ranks, by index.
    pub(crate) fn ranks(&self) -> &[u32] {
        &self.triangulation.ranks
    }

    #[inline]
    pub(crate) fn moments(&self, index: usize) -> Moments {
        self.surveys[index].moments
    }

    /// The root of a cell's area.
    pub(crate) fn width(&self, index: usize) -> f64 {
        self.moments(index).area.sqrt()
    }

    /// The sum of something over the cells' moments.
    pub(crate) fn total(&self, of: impl Fn(&Moments) -> f64) -> f64 {
        self.surveys.iter().map(|survey| of(&survey.moments)).sum()
    }

    /// Visits a cell's neighbours, anticlockwise.
    #[inline]
    pub(crate) fn for_each_neighbour(&self, index: usize, mut visit: impl FnMut(usize)) {
        self.neighbours().for_each(index as u32, |neighbour| visit(neighbour as usize));
    }

    #[inline]
    fn read_cell(&self, index: usize, cell: &mut Cell) {
        read_cell(self.neighbours(), index, cell);
        cell.measure_sides();
    }

    /// Gathers what `visit` finds in each cell whose edge ratio may be under its `bound`, in the cells' order.
    pub(crate) fn gather_below<T: Send>(
        &self,
        bound: impl Fn(usize) -> f64 + Sync,
        visit: impl Fn(&Cell, &mut Vec<T>) + Sync,
    ) -> impl Iterator<Item = T> {
        let gather = |(chunk, surveys): (usize, &[Survey])| {
            let (mut cell, mut found) = (Cell::default(), Vec::new());
            for (index, survey) in (chunk * CHUNK..).zip(surveys) {
                if f64::from(survey.least_ratio) < bound(index) {
                    self.read_cell(index, &mut cell);
                    visit(&cell, &mut found);
                }
            }
            found
        };
        self.surveys.par_chunks(CHUNK).enumerate().map(gather).collect::<Vec<_>>().into_iter().flatten()
    }

    /// Something of every cell, by index.
    pub(crate) fn map_cells<T: Send>(&self, of: impl Fn(&Cell) -> T + Sync) -> Vec<T> {
        let indices = (0..self.cell_count()).into_par_iter().with_min_len(CHUNK);
        let read = |cell: &mut Cell, index| {
            self.read_cell(index, cell);
            of(cell)
        };
        indices.map_init(Cell::default, read).collect()
    }

    #[inline]
    fn neighbours(&self) -> Neighbours<'_, Hull> {
        Neighbours { triangulation: &self.triangulation, stars: &self.stars }
    }
}

#[inline]
fn read_cell(neighbours: Neighbours<'_, Hull>, index: usize, cell: &mut Cell) {
    let sites = &neighbours.triangulation.points;
    (cell.index, cell.site) = (index as u32, sites[index]);
    cell.sides.clear();
    neighbours.for_each(index as u32, |neighbour| {
        let spoke = sites[neighbour as usize] - cell.site;
        cell.sides.push(Side { neighbour, spoke, start: Vector3::ZERO, end: Vector3::ZERO, length: 0.0 });
    });
    cell.close(sites);
}

/// The indices of `sites` in the order in which the curve visits them.
fn curve_order(sites: &[Vector3]) -> Vec<u32> {
    let key = |(index, &site): (usize, &Vector3)| (place_along_curve(site), index as u32);
    let mut keys: Vec<_> = sites.par_iter().enumerate().with_min_len(CHUNK).map(key).collect();
    keys.par_sort_unstable();
    keys.iter().map(|key| key.1).collect()
}

/// Why sites have no diagram: the first that repeats an earlier one, or else that they lie in a plane.
fn degeneracy(sites: &[Vector3]) -> SphereError {
    let mut earlier = rstar::RTree::new();
    for (second, &site) in sites.iter().enumerate() {
        let entry = rstar::primitives::GeomWithData::new(<[f64; 3]>::from(site), second);
        let nearest =
            earlier.nearest_neighbor(site.into()).map(|found: &rstar::primitives::GeomWithData<_, _>| found.data);
        if let Some(first) = nearest.filter(|&first: &usize| Hull::default().coincide(sites[first], site)) {
            return SphereError::RepeatedSite { first, second, point: site.to_degrees() };
        }
        earlier.insert(entry);
    }
    SphereError::OnOneCircle
}
