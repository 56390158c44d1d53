//! The result, and its figures, measured on the polygons themselves.

use std::time::Duration;

use cvtopt_geometry::Point;
use cvtopt_geometry::shared::encloses;
use cvtopt_solve::Stop;
use geo_types::{MultiPolygon, Polygon};
use rayon::prelude::*;

use crate::error::Result;
use crate::polygon::{area_moments, corner, edges, inner_point, spread};
use crate::problem::{Balance, Islands};
use crate::region::{Region, load_of};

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
    /// The number of parts that miss their shares by more than [`Balance`] allows. With [`Islands::Apart`], only
    /// a part with no land counts.
    pub parts_inexact: usize,
    /// The number of power diagrams that were measured.
    pub evaluations: usize,
    /// The time taken.
    pub elapsed: Duration,
    /// Why the run ended: [`Stop::GuaranteeUnmet`] if a part is inexact. A broken part is no failure.
    pub stop: Stop,
}

impl Summary {
    /// Whether the run ended by itself, with every share met.
    pub fn converged(&self) -> bool {
        self.stop == Stop::Converged
    }
}

/// What the landmasses have given to one part.
#[derive(Clone, Default)]
pub(crate) struct Holding {
    /// The pieces from each landmass stand together.
    pub(crate) pieces: Vec<(usize, Polygon)>,
    /// The weight of its points.
    pub(crate) weight: f64,
}

impl Partition {
    /// Measures the parts. The caller fills in the summary's account of the run.
    pub(crate) fn new(region: &Region<'_>, holdings: Vec<Holding>) -> Result<Self> {
        let (problem, count) = (region.problem, holdings.len() as f64);
        let measured = holdings.into_par_iter().enumerate().map(|(part, holding)| measure(region, part, holding));
        let (parts, spreads): (Vec<_>, Vec<_>) = measured.collect::<Vec<_>>().into_iter().collect::<Result<_>>()?;

        let mean_area = problem.domain.area() / count;
        let with_shares = || parts.iter().zip(region.shares.iter().copied());
        let worst = |load: fn(&Part) -> f64, unit: f64| {
            with_shares().map(|(part, share)| (load(part) / (share * unit) - 1.0).abs()).fold(0.0, f64::max)
        };
        let is_inexact = |&(part, share): &(&Part, f64)| {
            // A total that is off by exactly one point's weight is allowed, whichever way its sum was rounded.
            let is_met = (part.mass / region.unit - share).abs() <= region.allowance(share) * (1.0 + 1e-9);
            part.area <= 0.0 || (problem.islands == Islands::Join && !is_met)
        };
        let parts_inexact = with_shares().filter(is_inexact).count();
        let summary = Summary {
            cells: parts.len(),
            area_error: worst(|part| part.area, mean_area),
            mass_error: worst(|part| part.mass, region.unit),
            piece_energy: spreads.iter().sum::<f64>() / (mean_area * mean_area * count),
            parts_broken: parts.iter().filter(|part| part.is_broken).count(),
            parts_across_water: parts.iter().filter(|part| part.landmasses > 1).count(),
            parts_inexact,
            evaluations: 0,
            elapsed: Duration::ZERO,
            stop: if parts_inexact == 0 { Stop::Converged } else { Stop::GuaranteeUnmet },
        };
        Ok(Self { parts, summary })
    }
}

/// A part, and the sum of its pieces' second moments.
fn measure(region: &Region<'_>, part: usize, Holding { pieces, weight }: Holding) -> Result<(Part, f64)> {
    let problem = region.problem;
    let speck = SPECK * problem.domain.area() / problem.shares.len() as f64;
    let mut pieces: Vec<_> =
        pieces.into_iter().map(|(landmass, piece)| (landmass, area_moments(&piece), piece)).collect();
    let by_landmass = || pieces.chunk_by(|a, b| a.0 == b.0);
    let is_broken = by_landmass().any(|pieces| pieces.iter().filter(|piece| piece.1.mass > speck).count() > 1);
    let landmasses = by_landmass().count();
    pieces.sort_by(|a, b| b.1.mass.total_cmp(&a.1.mass));
    let (area, spread) =
        pieces.iter().fold((0.0, 0.0), |sums, piece| (sums.0 + piece.1.mass, sums.1 + spread(piece.1)));
    let mut polygons: MultiPolygon = pieces.into_iter().map(|piece| piece.2).collect();
    polygons.0.shrink_to_fit();
    let mass = match problem.balance {
        Balance::Area => area,
        Balance::Density(_) => polygons.iter().map(|piece| load_of(problem, piece)).sum::<Result<f64>>()?,
        Balance::Points(_) => weight,
    };
    let fixed = problem.fixed.get(part).copied();
    let site = fixed.or_else(|| polygons.0.first().map(inner_point)).unwrap_or(problem.domain.bounds().centre());
    let holds_site = polygons.iter().any(|piece| encloses(edges(piece, corner(piece)), site - corner(piece)));
    Ok((Part { polygons, site, area, mass, landmasses, is_broken, holds_site }, spread))
}

/// Parts that could change places are put in reading order, so that a number is easy to find on a map.
pub(crate) fn number_by_position(region: &Region<'_>, parts: &mut [Part]) {
    let domain = &region.problem.domain;
    let (top, row_height) = (domain.bounds().max.y, (domain.area() / parts.len() as f64).sqrt());
    let mut places: Vec<_> = (region.homes.len()..parts.len()).collect();
    places.sort_by_key(|&part| region.shares[part].to_bits());
    let mut sources = places.clone();
    let key = |part: usize| (region.shares[part].to_bits(), ((top - parts[part].site.y) / row_height) as u64);
    sources.par_sort_by(|&a, &b| key(a).cmp(&key(b)).then(parts[a].site.x.total_cmp(&parts[b].site.x)));
    let take = |part: &mut Part| Part { polygons: MultiPolygon(std::mem::take(&mut part.polygons.0)), ..*part };
    let sorted: Vec<_> = sources.into_iter().map(|source| take(&mut parts[source])).collect();
    places.into_iter().zip(sorted).for_each(|(place, part)| parts[place] = part);
}
