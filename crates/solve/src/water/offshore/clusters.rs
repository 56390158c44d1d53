//! Parting a domain into a mainland and clusters of far islands.

use cvtopt_geometry::shared::PointIndex;
use cvtopt_geometry::{Domain, Point, Rect};
use geo_types::{MultiPolygon, Polygon};

use crate::numerics::order::{greatest_by, least_by};
use crate::run::Run;
use crate::water::crossings::{Crossing, spanning_tree, thin};

/// Narrower water, in cell widths, is left to the mainland's own solve.
const LEAST_GAP: f64 = 2.0;

/// Two clusters merge if together they are smaller than a random share of the water that leads to the first. The
/// share is at least this.
const LEAST_MERGING: f64 = 0.3;

/// The most points of the shore that are taken from one segment.
const MOST_POINTS_PER_SEGMENT: f64 = 100.0;

/// The work for a point of the shore is one unit for each part of the domain, and this much more.
const POINT_WORK: u64 = 10;

/// Islands that are served from one arc of sites.
pub(super) struct Cluster {
    pub(super) land: Domain,
    pub(super) shore: Vec<Point>,
}

impl Cluster {
    /// The centre of its box.
    pub(super) fn centre(&self) -> Point {
        self.land.bounds().centre()
    }

    /// Half the diagonal of its box.
    pub(super) fn radius(&self) -> f64 {
        0.5 * self.land.bounds().size().length()
    }

    /// The point of its shore that is nearest to another.
    pub(super) fn nearest(&self, point: Point) -> Point {
        least_by(self.shore.iter().copied(), |&own| (own - point).length_squared()).unwrap_or(point)
    }
}

/// One way to part the domain.
pub(super) struct Partition {
    /// The largest part, with those too near or too large to be served from the sea.
    pub(super) mainland: Domain,
    /// The mainland's.
    pub(super) shore: PointIndex,
    /// From the mainland outwards.
    pub(super) clusters: Vec<Cluster>,
    /// The root of a cell's area.
    pub(super) width: f64,
}

/// Parts of the domain that are to be one cluster.
struct Islands {
    parts: Vec<usize>,
    /// The length of the crossing that leads to them.
    water: f64,
}

impl Partition {
    /// One at random, in which a cluster is at most `fit` times as large as the water that leads to it. `None` if
    /// the domain has no far islands.
    pub(super) fn draw(run: &mut Run<'_, '_>, fit: f64) -> Option<Self> {
        let domain = &run.problem.domain;
        let width = run.problem.mean_width();
        let areas = domain.part_areas();
        let mut shores = shores(domain, width);
        thin(&mut shores);
        let points: usize = shores.iter().map(Vec::len).sum();
        run.budget.spend(points as u64 * (areas.len() as u64 + POINT_WORK));
        let root = greatest_by(0..areas.len(), |&part| areas[part])?;
        let tree = spanning_tree(&shores, root, Crossing::length);

        // From the leaves in, islands become a cluster if they are small beside the water that leads to them.
        let mut members = Vec::from_iter((0..areas.len()).map(|part| vec![part]));
        for crossing in tree.iter().rev() {
            let water = crossing.length();
            if water < LEAST_GAP * width || extent(&shores, &members[crossing.child]) > fit * water {
                let own = std::mem::take(&mut members[crossing.child]);
                members[crossing.parent].extend(own);
            }
        }

        // From the root out, a cluster joins another if the two are small beside that one's water.
        let merging = LEAST_MERGING + fit * run.random.fraction().powi(2);
        let mut merged: Vec<Islands> = Vec::new();
        for crossing in &tree {
            let parts = std::mem::take(&mut members[crossing.child]);
            if parts.is_empty() {
                continue;
            }
            let has_room =
                |other: &Islands| extent(&shores, &[&other.parts[..], &parts].concat()) < merging * other.water;
            match merged.iter().position(has_room) {
                Some(other) => merged[other].parts.extend(parts),
                None => merged.push(Islands { parts, water: crossing.length() }),
            }
        }
        if merged.is_empty() {
            return None;
        }

        let polygons: Vec<Polygon> = MultiPolygon::from(domain).into_iter().collect();
        let cluster = |parts: &[usize]| {
            let land: MultiPolygon = parts.iter().map(|&part| polygons[part].clone()).collect();
            let shore = parts.iter().flat_map(|&part| &shores[part]).copied().collect();
            Some(Cluster { land: Domain::try_from(&land).ok()?, shore })
        };
        let mainland = cluster(&members[root])?;
        let clusters = merged.iter().map(|islands| cluster(&islands.parts)).collect::<Option<_>>()?;
        Some(Self { mainland: mainland.land, shore: PointIndex::numbered(mainland.shore), clusters, width })
    }
}

/// The diagonal of the box round some parts.
fn extent(shores: &[Vec<Point>], parts: &[usize]) -> f64 {
    Rect::around(parts.iter().flat_map(|&part| &shores[part]).copied()).size().length()
}

/// Points along each part's boundary, at most a cell's width apart unless that would be very many.
fn shores(domain: &Domain, width: f64) -> Vec<Vec<Point>> {
    let mut shores = vec![Vec::new(); domain.part_areas().len()];
    for segment in domain.segments() {
        let [start, end] = domain.segment(segment);
        let steps = ((end - start).length() / width).ceil().clamp(1.0, MOST_POINTS_PER_SEGMENT);
        let points = (0..steps as u32).map(|step| start + (end - start) * (f64::from(step) / steps));
        shores[domain.part_of_segment(segment)].extend(points);
    }
    shores
}
