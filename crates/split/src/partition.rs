//! The result, and its figures, measured on the polygons themselves.

use std::time::Duration;

use cvtopt_geometry::Point;
use cvtopt_solve::Stop;
use geo_types::MultiPolygon;
use rayon::prelude::*;

use crate::error::Result;
use crate::holding::Holding;
use crate::measure::Measure;
use crate::numbers::greatest;
use crate::owners::Owners;
use crate::polygon::{area_moments, contains, inner_point, perimeter, rounding_within, spread};
use crate::problem::Balance;
use crate::region::Region;

/// A total that is off by exactly one point's weight is allowed, whichever way its sum was rounded.
const SUM_ROUNDING: f64 = 1e-9;

/// A piece below this share of the mean part's area is a trace of rounding, and breaks no part.
const SPECK: f64 = 1e-12;

/// The parts of a region.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Partition {
    /// In the order of their shares. Parts with equal shares and no fixed centre run in rows from the top left,
    /// unless they were only [evaluated](crate::evaluate).
    pub parts: Vec<Part>,
    /// The figures, and how the run ended.
    pub summary: Summary,
}

/// One part.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Part {
    /// Valid polygons, largest first. Neighbours have the same vertices along the edges that they share.
    pub polygons: MultiPolygon,
    /// The fixed centre, or else a point inside the largest piece, at or near that piece's centroid.
    pub site: Point,
    /// The area.
    pub area: f64,
    /// What is balanced: the area, ∫ρ, or the weight of the part's points.
    pub mass: f64,
    /// The number of landmasses that it lies on.
    pub landmasses: usize,
    /// Whether it has two pieces on one landmass.
    pub is_broken: bool,
    /// Whether it contains its site. Fixed centres that crowd together, or lie offshore, may be outside.
    pub holds_site: bool,
    /// Polsby and Popper's measure, 4π area / perimeter²: 1 for a disc, and 0.79 for a square. A ragged coast lowers it.
    pub compactness: f64,
    /// The widest water that must be crossed to go from any of its pieces to any other, by way of the rest.
    pub longest_crossing: f64,
}

/// Figures measured on the parts' polygons.
#[derive(Clone, Debug, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[non_exhaustive]
pub struct Summary {
    /// The number of parts.
    pub cells: usize,
    /// The largest relative miss of a part's share of the area.
    pub area_error: f64,
    /// The same for what is balanced.
    pub mass_error: f64,
    /// G for ρ ≡ 1, with each connected piece taken about its own centroid, so that water costs nothing.
    pub piece_energy: f64,
    /// The number of parts with two pieces on one landmass.
    pub parts_broken: usize,
    /// The number of parts on more than one landmass.
    pub parts_across_water: usize,
    /// The greatest [`Part::longest_crossing`].
    #[cfg_attr(feature = "serde", serde(default))]
    pub longest_crossing: f64,
    /// The number of parts that miss their shares by more than [`Balance`] and the tolerance allow. Land beyond the
    /// longest crossing allowed has shares of its own. With [`Islands::Apart`](crate::Islands::Apart), only a part
    /// with no land counts.
    pub parts_inexact: usize,
    /// The number of power diagrams that were measured.
    pub evaluations: usize,
    /// The time taken.
    pub elapsed: Duration,
    /// Why the run ended: [`Stop::GuaranteeUnmet`] if a part is inexact, or crosses more water than is allowed. A
    /// broken part is no failure.
    pub stop: Stop,
}

impl Summary {
    /// Whether the run ended by itself, with every share met.
    pub fn converged(&self) -> bool {
        self.stop == Stop::Converged
    }
}

impl Partition {
    /// Measures the parts against the loads due to them, in shares. The caller fills in the account of the run.
    pub(crate) fn new(region: &Region<'_>, holdings: Vec<Holding>, dues: Option<&[f64]>) -> Result<Self> {
        let problem = region.problem;
        let count = holdings.len() as f64;
        let weights = weights_of_points(region, &holdings);
        let measured = holdings.into_par_iter().zip(weights).enumerate();
        let measured = measured.map(|(index, (holding, weight))| measure(region, index, holding, weight));
        let parts = measured.collect::<Vec<_>>().into_iter().collect::<Result<Vec<_>>>()?;

        let mean_area = problem.domain.area() / count;
        let worst_error = |load: fn(&Part) -> f64, unit: f64| {
            greatest(parts.iter().zip(&region.shares).map(|(part, share)| (load(part) / (share * unit) - 1.0).abs()))
        };
        let misses = |part: &Part, due: f64| {
            let allowed = region.allowance(due).max(problem.tolerance * due);
            (part.mass / region.unit - due).abs() > allowed * (1.0 + SUM_ROUNDING)
        };
        let is_inexact =
            |&(index, part): &(usize, &Part)| part.area <= 0.0 || dues.is_some_and(|dues| misses(part, dues[index]));
        let parts_inexact = parts.iter().enumerate().filter(is_inexact).count();
        let spreads = parts.iter().flat_map(|part| &part.polygons).map(|piece| spread(area_moments(piece)));
        let longest_crossing = greatest(parts.iter().map(|part| part.longest_crossing));
        let is_met = parts_inexact == 0 && longest_crossing <= problem.widest_crossing();
        let summary = Summary {
            cells: parts.len(),
            area_error: worst_error(|part| part.area, mean_area),
            mass_error: worst_error(|part| part.mass, region.unit),
            piece_energy: spreads.sum::<f64>() / (mean_area * mean_area * count),
            parts_broken: parts.iter().filter(|part| part.is_broken).count(),
            parts_across_water: parts.iter().filter(|part| part.landmasses > 1).count(),
            longest_crossing,
            parts_inexact,
            evaluations: 0,
            elapsed: Duration::ZERO,
            stop: if is_met { Stop::Converged } else { Stop::GuaranteeUnmet },
        };
        Ok(Self { parts, summary })
    }
}

/// By part.
fn weights_of_points(region: &Region<'_>, holdings: &[Holding]) -> Vec<f64> {
    let mut weights = vec![0.0; holdings.len()];
    let points = region.points.concat();
    if points.is_empty() {
        return weights;
    }
    let polygons = holdings.iter().enumerate().flat_map(|(part, it)| it.polygons().map(move |polygon| (part, polygon)));
    let owners = Owners::new(polygons, rounding_within(region.problem.domain.bounds()));
    let owner_of_each: Vec<_> = points.par_iter().map(|point| owners.at(point.place)).collect();
    for (owner, point) in owner_of_each.into_iter().zip(points) {
        if let Some(part) = owner {
            weights[part] += point.weight;
        }
    }
    weights
}

fn measure(region: &Region<'_>, index: usize, holding: Holding, weight: f64) -> Result<Part> {
    let problem = region.problem;
    let longest_crossing = holding.longest_crossing()?;
    let mut pieces = Vec::from_iter(holding.0.into_iter().map(|piece| (area_moments(&piece.polygon).mass, piece)));

    let speck = SPECK * problem.domain.area() / problem.shares.len() as f64;
    pieces.sort_by_key(|(_, piece)| piece.landmass);
    let by_landmass = || pieces.chunk_by(|(_, a), (_, b)| a.landmass == b.landmass);
    let is_broken = by_landmass().any(|pieces| pieces.iter().filter(|&&(area, _)| area > speck).count() > 1);
    let landmasses = by_landmass().count();

    pieces.sort_by(|(a, _), (b, _)| b.total_cmp(a));
    let area: f64 = pieces.iter().map(|&(area, _)| area).sum();
    let mut polygons: MultiPolygon = pieces.into_iter().map(|(_, piece)| piece.polygon).collect();
    polygons.0.shrink_to_fit();
    let mass = match &problem.balance {
        Balance::Area => area,
        Balance::Density(density) => Measure::Density(density.as_ref(), &problem.domain).load(&polygons.0)?,
        Balance::Points(_) => weight,
    };
    let outline: f64 = polygons.iter().map(perimeter).sum();
    let compactness = if outline > 0.0 { 4.0 * std::f64::consts::PI * area / (outline * outline) } else { 0.0 };
    let fixed = problem.fixed.get(index).copied();
    let site = fixed.or_else(|| polygons.0.first().map(inner_point)).unwrap_or(problem.domain.bounds().centre());
    let holds_site = polygons.iter().any(|piece| contains(piece, site));
    Ok(Part { polygons, site, area, mass, landmasses, is_broken, holds_site, compactness, longest_crossing })
}

/// Parts that could change places are put in reading order, so that a number is easy to find on a map.
pub(crate) fn number_by_position(region: &Region<'_>, parts: &mut [Part]) {
    let domain = &region.problem.domain;
    let top = domain.bounds().max.y;
    let row_height = (domain.area() / parts.len() as f64).sqrt();
    let by_share = |&a: &usize, &b: &usize| region.shares[a].total_cmp(&region.shares[b]);
    let mut places = Vec::from_iter(region.problem.fixed.len()..parts.len());
    places.sort_by(by_share);

    let row = |part: usize| ((top - parts[part].site.y) / row_height) as u64;
    let by_position = |a: usize, b: usize| row(a).cmp(&row(b)).then(parts[a].site.x.total_cmp(&parts[b].site.x));
    let mut sources = places.clone();
    sources.par_sort_by(|a, b| by_share(a, b).then_with(|| by_position(*a, *b)));
    let take = |part: &mut Part| Part { polygons: MultiPolygon(std::mem::take(&mut part.polygons.0)), ..*part };
    let sorted = Vec::from_iter(sources.into_iter().map(|source| take(&mut parts[source])));
    for (place, part) in places.into_iter().zip(sorted) {
        parts[place] = part;
    }
}
