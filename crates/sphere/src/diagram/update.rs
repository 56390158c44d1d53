//! Building the diagram, and keeping it true as its sites move.

use cvtopt_geometry::shared::{Doubt, Neighbours, Star, Surface, Triangulation};
use fearless_simd::Level;
use rayon::prelude::*;
use rstar::RTree;
use rstar::primitives::GeomWithData;

use super::grades::Grade;
use super::hull::{Hull, LEAST_DISTANCE};
use super::star::{Stars, Survey};
use super::{CHUNK, Cell, Diagram, quadrature, read_cell};
use crate::cube::place_along_curve;
use crate::density::Density;
use crate::error::SphereError;
use crate::vector::Vector3;

/// Flips need triangles that cover the sphere just once. They still do if none is inverted, no site has moved by
/// more than this chord, and the cosine from each site to its vertices was above this.
const LONGEST_REPAIRED_MOVE: f64 = 0.25;
const LEAST_REPAIRED_COSINE: f64 = 0.9;

/// What is true of the moves of all of some sites.
#[derive(Clone, Copy)]
struct Moves {
    are_finite: bool,
    are_short: bool,
}

impl Moves {
    /// Of no sites.
    const NONE: Self = Self { are_finite: true, are_short: true };

    #[inline]
    fn of(from: Vector3, to: Vector3) -> Self {
        let square = (to - from).length_squared();
        Self { are_finite: square.is_finite(), are_short: square < LONGEST_REPAIRED_MOVE * LONGEST_REPAIRED_MOVE }
    }

    #[inline]
    fn and(self, other: Self) -> Self {
        Self { are_finite: self.are_finite & other.are_finite, are_short: self.are_short & other.are_short }
    }
}

impl Diagram {
    /// Builds the diagram of at least four places.
    pub(crate) fn new(sites: &[Vector3], density: Option<&Density>) -> Result<Self, SphereError> {
        Self::at_level(sites, density, Level::new())
    }

    pub(super) fn at_level(sites: &[Vector3], density: Option<&Density>, level: Level) -> Result<Self, SphereError> {
        let count = sites.len();
        let mut triangulation = Triangulation::default();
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
        let moves = self.replace_sites(place);
        if moves.are_short && !self.has_wide_cells && self.repair().is_some() {
            return true;
        }
        if moves.are_finite && self.sort_and_rebuild().is_some() {
            return true;
        }
        tracing::trace!("refused a move that would leave no diagram");
        std::mem::swap(&mut self.triangulation.points, &mut self.before);
        self.sort_and_rebuild().expect("these sites had a diagram");
        false
    }

    /// Goes back to sites that the diagram has had.
    pub(crate) fn return_to(&mut self, sites: &[Vector3]) {
        let is_made = self.try_move(|index| sites[index]);
        assert!(is_made, "these sites had a diagram");
    }

    /// Changes only the sites, and keeps the old ones in `before`.
    fn replace_sites(&mut self, place: impl Fn(usize) -> Vector3 + Sync) -> Moves {
        let sites = &mut self.triangulation.points;
        self.before.resize(sites.len(), Vector3::ZERO);
        std::mem::swap(sites, &mut self.before);
        let fill = |(chunk, (sites, before)): (usize, (&mut [Vector3], &[Vector3]))| {
            let mut moves = Moves::NONE;
            for (k, (site, &before)) in sites.iter_mut().zip(before).enumerate() {
                *site = place(chunk * CHUNK + k);
                moves = moves.and(Moves::of(before, *site));
            }
            moves
        };
        let chunks = sites.par_chunks_mut(CHUNK).zip(self.before.par_chunks(CHUNK)).enumerate();
        chunks.map(fill).reduce(|| Moves::NONE, Moves::and)
    }

    fn sort_and_rebuild(&mut self) -> Option<()> {
        tracing::trace!("rebuilding the triangulation, as flips cannot repair it");
        let order = curve_order(self.sites());
        self.rebuild(|place| order[place])
    }

    /// Triangulates afresh, inserting sites in the order given. `None` if they have no diagram.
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

    /// Mends the kept triangulation. `None` if it must be rebuilt.
    pub(super) fn repair(&mut self) -> Option<()> {
        let doubtful = self.survey_all();
        self.triangulation.repair(&|site| Some(self.before[site as usize]), &self.doubts, &doubtful)?;
        let changed = self.triangulation.changed_sites();
        for &site in changed {
            self.stars[site as usize] = Star::of(site, &self.triangulation);
        }
        let density = self.density.as_ref();
        let stars = Stars { level: self.level, sites: &self.triangulation.points, stars: &self.stars, density };
        let site = |k: usize| changed[k] as usize;
        stars.survey(changed.len(), site, |k, survey, _| self.surveys[site(k)] = survey);
        self.integrate()
    }

    /// Returns the sites that are in doubt.
    fn survey_all(&mut self) -> Vec<u32> {
        let density = self.density.as_ref();
        let stars = Stars { level: self.level, sites: &self.triangulation.points, stars: &self.stars, density };
        let neighbours = Neighbours { triangulation: &self.triangulation, stars: &self.stars };
        let survey = |(chunk, (surveys, doubts)): (usize, (&mut [Survey], &mut [Doubt]))| {
            let first = chunk * CHUNK;
            let count = surveys.len();
            let store = |k: usize, survey, doubt| {
                surveys[k] = survey;
                doubts[k] = doubt;
            };
            stars.survey(count, |k| first + k, store);
            let mut doubtful = Vec::new();
            for (site, doubt) in (first as u32..).zip(doubts) {
                if *doubt != Doubt::None {
                    *doubt = neighbours.examine(site, *doubt);
                    doubtful.push(site);
                }
            }
            doubtful
        };
        let chunks = self.surveys.par_chunks_mut(CHUNK).zip(self.doubts.par_chunks_mut(CHUNK));
        chunks.enumerate().flat_map_iter(survey).collect()
    }

    /// Integrates by quadrature the cells that the survey does not serve. `None` if two sites are too near.
    pub(super) fn integrate(&mut self) -> Option<()> {
        let neighbours = Neighbours { triangulation: &self.triangulation, stars: &self.stars };
        let density = self.density.as_ref();
        let integrate = |(chunk, (surveys, grades)): (usize, (&mut [Survey], &[Grade]))| {
            let mut cell = Cell::default();
            let mut has_wide_cell = false;
            for (k, (survey, &grade)) in surveys.iter_mut().zip(grades).enumerate() {
                let Some(rule) = grade.rule(survey.is_measured) else { continue };
                read_cell(neighbours, chunk * CHUNK + k, &mut cell);
                survey.moments = quadrature::integrate(&cell, density, rule);
                if survey.is_measured {
                    continue;
                }
                survey.least_ratio = 0.0;
                has_wide_cell |= cell.sides.iter().any(|side| side.start.dot(cell.site) < LEAST_REPAIRED_COSINE);
                let is_apart = cell.sides.iter().all(|side| side.spoke.length_squared() >= LEAST_DISTANCE.powi(2));
                if !is_apart {
                    return None;
                }
            }
            Some(has_wide_cell)
        };
        let chunks = self.surveys.par_chunks_mut(CHUNK).zip(self.grades.par_chunks(CHUNK)).enumerate();
        self.has_wide_cells = chunks.map(integrate).try_reduce(|| false, |a, b| Some(a || b))?;
        Some(())
    }
}

/// The indices of `sites` in the order in which the curve visits them.
fn curve_order(sites: &[Vector3]) -> Vec<u32> {
    let key = |(index, &site): (usize, &Vector3)| (place_along_curve(site), index as u32);
    let mut keys: Vec<_> = sites.par_iter().enumerate().with_min_len(CHUNK).map(key).collect();
    keys.par_sort_unstable();
    keys.iter().map(|&(_, index)| index).collect()
}

/// Why sites have no diagram: the first that repeats an earlier one, or else that they lie in a plane.
fn degeneracy(sites: &[Vector3]) -> SphereError {
    let mut earlier = RTree::<GeomWithData<[f64; 3], usize>>::new();
    for (second, &site) in sites.iter().enumerate() {
        if let Some(nearest) = earlier.nearest_neighbor(site.into())
            && Hull::default().coincide(sites[nearest.data], site)
        {
            return SphereError::RepeatedSite { first: nearest.data, second, point: site.to_degrees() };
        }
        earlier.insert(GeomWithData::new(site.into(), second));
    }
    SphereError::OnOneCircle
}
