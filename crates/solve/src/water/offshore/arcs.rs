//! Where each cluster's sites go, and which site is its host. A *bearing* is a direction from the cluster's hub.

use std::f64::consts::TAU;
use std::ops::Range;

use cvtopt_geometry::{Point, Vector};

use super::clusters::{Chart, Cluster};
use crate::run::Run;

/// The bearings tried round a hub, and those on each side of the host that are kept free.
const BEARINGS: usize = 180;
const BESIDE_HOST: usize = 10;

/// An arc spans up to this many bearings for each of its sites.
const BEARINGS_PER_SITE: usize = 8;

/// A host on the mainland lies this many widths off its shore, so that no other site there is nearer.
const MOORING: f64 = 0.3;

/// Sites at sea stay this many widths from the mainland, and moorings from one another.
const CLEARANCE: f64 = 2.5;

/// No site goes farther from the mainland's centre than this many times the farthest land: a map may end there.
const HORIZON: f64 = 1.35;

/// The times that the arcs are drawn again, as the land that they host adds to their sites.
const RECOUNTS: usize = 8;

/// The room left for sites to slide is a multiple of their cluster's radius, drawn from this start and range.
const CAUTION: [f64; 2] = [0.3, 1.5];

/// Sites stay this many radii from the clusters that have no arc yet, to leave room for one.
const ROOM_FOR_ARC: f64 = 3.0;

/// A cluster may reach this share of the way along a spoke.
const REACH: f64 = 0.8;

#[derive(Clone, Copy)]
pub(super) struct Station {
    pub(super) point: Point,
    /// The share of its cell that lies in the clusters that it hosts.
    pub(super) load: f64,
    /// Whether it is a site of the mainland.
    is_mooring: bool,
}

pub(super) struct SiteArc {
    /// The cluster's point nearest to its host, and the centre of its circle.
    pub(super) hub: Point,
    pub(super) host: usize,
    pub(super) stations: Range<usize>,
}

pub(super) struct Layout {
    pub(super) stations: Vec<Station>,
    /// One for each cluster.
    pub(super) arcs: Vec<SiteArc>,
}

impl Layout {
    pub(super) fn at_sea(&self) -> impl Iterator<Item = Point> {
        self.stations.iter().filter(|station| !station.is_mooring).map(|station| station.point)
    }

    pub(super) fn moorings(&self) -> impl Iterator<Item = &Station> {
        self.stations.iter().filter(|station| station.is_mooring)
    }

    /// A layout at random; `None` if some cluster finds no room, or a host would be more than full.
    pub(super) fn draw(run: &mut Run<'_, '_>, chart: &Chart) -> Option<Self> {
        let cells = |cluster: &Cluster| cluster.land.area() / (chart.width * chart.width);
        let mut counts: Vec<_> = chart.clusters.iter().map(|cluster| cells(cluster) as usize).collect();
        let choices: Vec<_> = counts.iter().map(|_| [0; 2].map(|_| run.random.fraction())).collect();
        let caution = CAUTION[0] + CAUTION[1] * run.random.fraction();
        for _ in 0..RECOUNTS {
            let mut layout = Self { stations: Vec::new(), arcs: Vec::new() };
            for (&count, &choice) in counts.iter().zip(&choices) {
                run.budget.spend((BEARINGS * (counts.len() + 10)) as u64);
                layout.add_arc(chart, count, choice, caution)?;
            }
            let mut needed = counts.clone();
            for (index, SiteArc { host, stations, .. }) in layout.arcs.iter().enumerate().rev() {
                let hosted: f64 = layout.stations[stations.clone()].iter().map(|station| station.load).sum();
                let total = cells(&chart.clusters[index]) + hosted;
                needed[index] = total as usize;
                layout.stations[*host].load += total.fract();
            }
            if std::mem::replace(&mut counts, needed) == counts {
                return layout.stations.iter().all(|station| station.load < 1.0).then_some(layout);
            }
        }
        None
    }

    /// The station nearest to the cluster, which is a new mooring if the mainland is nearer than any.
    fn find_host(&mut self, chart: &Chart, cluster: &Cluster) -> Option<usize> {
        let landing = |&own: &Point| Some((Point::from(*chart.shore.nearest_neighbor(own.into())?), own));
        let gap = |(from, to): &(Point, Point)| (*to - *from).length();
        let (shore, own) = cluster.shore.iter().filter_map(landing).min_by(|a, b| gap(a).total_cmp(&gap(b)))?;
        let point = shore + (own - shore) * (MOORING * chart.width / gap(&(shore, own)));
        let is_crowded = self.moorings().any(|other| (other.point - point).length() < CLEARANCE * chart.width);
        let distances = self.stations.iter().map(|station| (nearest(cluster, station.point) - station.point).length());
        match distances.enumerate().min_by(|a, b| a.1.total_cmp(&b.1)) {
            Some((station, distance)) if is_crowded || distance < (own - point).length() => Some(station),
            _ => {
                self.stations.push(Station { point, load: 0.0, is_mooring: true });
                Some(self.stations.len() - 1)
            }
        }
    }

    /// Adds the next cluster's `count` sites. `choice` picks among the free bearings, and `caution` scales
    /// the room left for sites to slide.
    fn add_arc(&mut self, chart: &Chart, count: usize, choice: [f64; 2], caution: f64) -> Option<()> {
        let (cluster, later) = chart.clusters[self.arcs.len()..].split_first()?;
        let host = self.find_host(chart, cluster)?;
        let hub = nearest(cluster, self.stations[host].point);
        let spoke = self.stations[host].point - hub;
        let at = |bearing: f64| {
            let (sine, cosine) = libm::sincos(TAU * bearing / BEARINGS as f64);
            hub + spoke * cosine + spoke.perp() * sine
        };
        let centre = chart.mainland.bounds().centre();
        let reach = |cluster: &Cluster| (cluster.land.bounds().centre() - centre).length() + cluster.radius();
        let horizon =
            HORIZON * chart.clusters.iter().map(reach).fold(chart.mainland.bounds().size().length(), f64::max);
        let slide = caution * cluster.radius();
        let is_free = |point: Point| {
            let clears_circle = |(arc, other): (&SiteArc, &Cluster)| {
                let radius = (self.stations[arc.host].point - arc.hub).length();
                (point - arc.hub).length() > radius + slide + caution * other.radius()
            };
            let clears_land = |other: &Cluster| {
                (point - other.land.bounds().centre()).length() > slide + ROOM_FOR_ARC * other.radius()
            };
            let clears_shore =
                |&shore: &[f64; 2]| (point - Point::from(shore)).length() > slide + CLEARANCE * chart.width;
            is_beyond(cluster, hub, point - hub)
                && (point - centre).length() < horizon
                && self.arcs.iter().zip(&chart.clusters).all(clears_circle)
                && later.iter().all(clears_land)
                && chart.shore.nearest_neighbor(point.into()).is_none_or(clears_shore)
                && !chart.mainland.contains(point)
        };
        let first = self.stations.len();
        if count > 0 {
            let free: Vec<_> = (BESIDE_HOST..BEARINGS - BESIDE_HOST).filter(|&k| is_free(at(k as f64))).collect();
            let chosen = *free.get((choice[0] * free.len() as f64) as usize)?;
            let stretch = free.chunk_by(|a, b| a + 1 == *b).find(|stretch| stretch.contains(&chosen))?;
            let length = stretch.len().min(BEARINGS_PER_SITE * count) as f64;
            let start = stretch[0] as f64 - 0.5 + choice[1] * (stretch.len() as f64 - length);
            // The two ends stand apart, so that a cluster beyond them has one host and not a crowd.
            let place = |k: usize| match k {
                _ if count < 5 => (k as f64 + 0.5) / count as f64,
                0 => 0.0,
                _ if k + 1 == count => 1.0,
                _ => 0.2 + 0.6 * (k - 1) as f64 / (count - 3) as f64,
            };
            let points = (0..count).map(|k| at(start + length * place(k)));
            self.stations.extend(points.map(|point| Station { point, load: 0.0, is_mooring: false }));
        }
        self.arcs.push(SiteArc { hub, host, stations: first..self.stations.len() });
        Some(())
    }
}

fn nearest(cluster: &Cluster, point: Point) -> Point {
    let distance = |own: &Point| (*own - point).length_squared();
    cluster.shore.iter().copied().min_by(|a, b| distance(a).total_cmp(&distance(b))).unwrap_or(point)
}

/// Whether a site at the end of this spoke is well past the cluster, so that sliding out takes it farther from all of it.
fn is_beyond(cluster: &Cluster, hub: Point, spoke: Vector) -> bool {
    let bounds = cluster.land.bounds();
    let [low, high] = [bounds.min, bounds.max].map(|corner| corner - hub);
    let farthest = (low.x * spoke.x).max(high.x * spoke.x) + (low.y * spoke.y).max(high.y * spoke.y);
    farthest < REACH * spoke.length_squared()
}
