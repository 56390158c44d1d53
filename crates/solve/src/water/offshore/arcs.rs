//! Where each cluster's sites go, and which site is its host. A *bearing* is a direction from the cluster's hub.

use std::f64::consts::TAU;
use std::ops::Range;

use cvtopt_geometry::{Point, Vector};

use super::clusters::{Cluster, Partition};
use crate::numerics::order::least_by;
use crate::numerics::random::Interval;
use crate::run::Run;

/// The bearings tried round a hub, and those on each side of the host that are kept free.
const BEARINGS: usize = 180;
const BESIDE_HOST: usize = 10;

/// The work for a bearing is one unit for each cluster, and this much more.
const BEARING_WORK: usize = 10;

/// An arc spans up to this many bearings for each of its sites.
const BEARINGS_PER_SITE: usize = 8;

/// On an arc of at least this many sites, the two at the ends stand apart, so that a cluster beyond them has one host
/// and not a crowd. The others then have this part of the arc.
const LEAST_WITH_ENDS: usize = 5;
const MIDDLE_OF_ARC: Interval = Interval { start: 0.2, length: 0.6 };

/// A coastal site lies this many widths off the mainland's shore, so that no other site there is nearer.
const OFF_COAST: f64 = 0.3;

/// Sites at sea stay this many widths from the mainland, and coastal sites from one another.
const CLEARANCE: f64 = 2.5;

/// No site goes farther from the mainland's centre than this many times the farthest land: a map may end there.
const HORIZON: f64 = 1.35;

/// The times that the arcs are drawn again, as the land that they host adds to their sites.
const RECOUNTS: usize = 8;

/// The room left for sites to slide, in radii of their cluster.
const ROOM_TO_SLIDE: Interval = Interval { start: 0.3, length: 1.5 };

/// Sites stay this many radii from the clusters that have no arc yet, to leave room for one.
const ROOM_FOR_ARC: f64 = 3.0;

/// A cluster may reach this share of the way along a spoke.
const REACH: f64 = 0.8;

#[derive(Clone, Copy)]
pub(super) struct Site {
    pub(super) point: Point,
    /// The share of its cell that lies in the clusters that it hosts.
    pub(super) load: f64,
    is_coastal: bool,
}

/// One cluster's sites, as indices in [`Layout::sites`].
pub(super) struct SiteArc {
    /// The cluster's point nearest to its host, and the centre of its circle.
    pub(super) hub: Point,
    pub(super) host: usize,
    pub(super) sites: Range<usize>,
}

#[derive(Default)]
pub(super) struct Layout {
    pub(super) sites: Vec<Site>,
    /// One for each cluster.
    pub(super) arcs: Vec<SiteArc>,
}

/// The random numbers that place one arc, each from 0 to 1.
#[derive(Clone, Copy)]
struct Choice {
    /// Picks a stretch of free bearings.
    stretch: f64,
    /// Picks a place within that.
    place: f64,
}

impl Layout {
    pub(super) fn at_sea(&self) -> impl Iterator<Item = Point> {
        self.sites.iter().filter(|site| !site.is_coastal).map(|site| site.point)
    }

    pub(super) fn coastal(&self) -> impl Iterator<Item = &Site> {
        self.sites.iter().filter(|site| site.is_coastal)
    }

    /// A layout at random; `None` if some cluster finds no room, or a host would be more than full.
    pub(super) fn draw(run: &mut Run<'_, '_>, partition: &Partition) -> Option<Self> {
        let cell_area = partition.width * partition.width;
        let sizes: Vec<_> = partition.clusters.iter().map(|cluster| cluster.land.area() / cell_area).collect();
        let choose = |_| Choice { stretch: run.random.fraction(), place: run.random.fraction() };
        let choices: Vec<_> = sizes.iter().map(choose).collect();
        let room = run.random.within(ROOM_TO_SLIDE);
        let mut counts: Vec<_> = sizes.iter().map(|&size| size as usize).collect();
        for _ in 0..RECOUNTS {
            let mut layout = Self::default();
            for (&count, &choice) in counts.iter().zip(&choices) {
                run.budget.spend((BEARINGS * (counts.len() + BEARING_WORK)) as u64);
                layout.add_arc(partition, count, choice, room)?;
            }
            let needed = layout.load_hosts(&sizes);
            if needed == counts {
                let fits = layout.sites.iter().all(|site| site.load < 1.0);
                return if fits { Some(layout) } else { None };
            }
            counts = needed;
        }
        None
    }

    /// Gives each host what its cluster has beyond a whole number of cells, and returns those numbers. A cluster has
    /// its own size, in cells, and all that its sites host.
    fn load_hosts(&mut self, sizes: &[f64]) -> Vec<usize> {
        let mut counts = vec![0; sizes.len()];
        for (cluster, arc) in self.arcs.iter().enumerate().rev() {
            let hosted: f64 = self.sites[arc.sites.clone()].iter().map(|site| site.load).sum();
            let total = sizes[cluster] + hosted;
            counts[cluster] = total as usize;
            self.sites[arc.host].load += total.fract();
        }
        counts
    }

    /// The site nearest to the cluster, which is a new coastal one if the mainland is nearer than any.
    fn find_host(&mut self, partition: &Partition, cluster: &Cluster) -> Option<usize> {
        let crossing = |&own: &Point| partition.shore.nearest(own).map(|(mainland, _)| [mainland, own]);
        let [mainland, own] = least_by(cluster.shore.iter().filter_map(crossing), |&[from, to]| (to - from).length())?;
        let point = mainland + (own - mainland) * (OFF_COAST * partition.width / (own - mainland).length());
        let is_crowded = self.coastal().any(|other| (other.point - point).length() < CLEARANCE * partition.width);
        let distance = |site: usize| (cluster.nearest(self.sites[site].point) - self.sites[site].point).length();
        if let Some(nearest) = least_by(0..self.sites.len(), |&site| distance(site))
            && (is_crowded || distance(nearest) < (own - point).length())
        {
            return Some(nearest);
        }
        self.sites.push(Site { point, load: 0.0, is_coastal: true });
        Some(self.sites.len() - 1)
    }

    /// Adds the next cluster's `count` sites, with `room` for them to slide.
    fn add_arc(&mut self, partition: &Partition, count: usize, choice: Choice, room: f64) -> Option<()> {
        let cluster = partition.clusters.get(self.arcs.len())?;
        let host = self.find_host(partition, cluster)?;
        let hub = cluster.nearest(self.sites[host].point);
        let spoke = self.sites[host].point - hub;
        let on_circle = |bearing: f64| {
            let (sine, cosine) = libm::sincos(TAU * bearing / BEARINGS as f64);
            hub + spoke * cosine + spoke.perp() * sine
        };
        let first = self.sites.len();
        if count > 0 {
            let centre = partition.mainland.bounds().centre();
            let horizon = horizon(partition);
            let is_free = |&bearing: &usize| {
                let point = on_circle(bearing as f64);
                is_beyond(cluster, hub, point - hub)
                    && (point - centre).length() < horizon
                    && self.is_clear(partition, point, room)
            };
            let free: Vec<_> = (BESIDE_HOST..BEARINGS - BESIDE_HOST).filter(is_free).collect();
            for bearing in bearings(&free, count, choice)? {
                self.sites.push(Site { point: on_circle(bearing), load: 0.0, is_coastal: false });
            }
        }
        self.arcs.push(SiteArc { hub, host, sites: first..self.sites.len() });
        Some(())
    }

    /// Whether a site of the next cluster, with `room` to slide, keeps off the mainland and the other clusters.
    fn is_clear(&self, partition: &Partition, point: Point, room: f64) -> bool {
        let next = self.arcs.len();
        let slide = room * partition.clusters[next].radius();
        let clears_circle = |(arc, earlier): (&SiteArc, &Cluster)| {
            let radius = (self.sites[arc.host].point - arc.hub).length();
            (point - arc.hub).length() > radius + slide + room * earlier.radius()
        };
        let clears_land = |later: &Cluster| (point - later.centre()).length() > slide + ROOM_FOR_ARC * later.radius();
        self.arcs.iter().zip(&partition.clusters).all(clears_circle)
            && partition.clusters[next + 1..].iter().all(clears_land)
            && partition.shore.distance(point) > slide + CLEARANCE * partition.width
            && !partition.mainland.contains(point)
    }
}

/// The farthest that a site may be from the mainland's centre.
fn horizon(partition: &Partition) -> f64 {
    let mainland = partition.mainland.bounds();
    let reach = |cluster: &Cluster| (cluster.centre() - mainland.centre()).length() + cluster.radius();
    HORIZON * partition.clusters.iter().map(reach).fold(mainland.size().length(), f64::max)
}

/// The bearings of `count` sites, within one stretch of the `free` ones.
fn bearings(free: &[usize], count: usize, choice: Choice) -> Option<Vec<f64>> {
    let chosen = *free.get((choice.stretch * free.len() as f64) as usize)?;
    let stretch = free.chunk_by(|a, b| a + 1 == *b).find(|stretch| stretch.contains(&chosen))?;
    let length = stretch.len().min(BEARINGS_PER_SITE * count) as f64;
    let start = stretch[0] as f64 - 0.5 + choice.place * (stretch.len() as f64 - length);
    Some((0..count).map(|site| start + length * share_along_arc(site, count)).collect())
}

fn share_along_arc(site: usize, count: usize) -> f64 {
    if count < LEAST_WITH_ENDS {
        (site as f64 + 0.5) / count as f64
    } else if site == 0 {
        0.0
    } else if site == count - 1 {
        1.0
    } else {
        MIDDLE_OF_ARC.start + MIDDLE_OF_ARC.length * (site - 1) as f64 / (count - 3) as f64
    }
}

/// Whether a site at the end of this spoke is well past the cluster, so that sliding out takes it from all of it.
fn is_beyond(cluster: &Cluster, hub: Point, spoke: Vector) -> bool {
    let bounds = cluster.land.bounds();
    let [low, high] = [bounds.min, bounds.max].map(|corner| corner - hub);
    let farthest = (low.x * spoke.x).max(high.x * spoke.x) + (low.y * spoke.y).max(high.y * spoke.y);
    farthest < REACH * spoke.length_squared()
}
