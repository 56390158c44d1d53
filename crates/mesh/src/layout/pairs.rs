//! A pair of sites for each link, mirrored in it, so that the link is the face between them.
//!
//! Each node has a circle, and a link's pair is where the circles of its ends cross. Four cells then meet
//! exactly at each node, as in VoroCrust (Abdelkader et al., 2020). Where something is in the way, the pair
//! is settled first, and the circles follow from it.

use std::f64::consts::FRAC_1_SQRT_2;

use cvtopt_geometry::Point;
use cvtopt_geometry::shared::{PointIndex, SegmentIndex, along, foot};

use super::network::{ANCHOR_RANGE, Links};
use crate::outline::Outline;
use crate::plane::{distance, height, mirror, unit};

/// Sites nearer to their link than this share of its length would make no usable cells.
const LEAST_OFFSET: f64 = 0.03;

/// The sites of two links become one if they are nearer than this share of the shorter link.
const MERGE: f64 = 0.62;

/// What decided where a pair is, from the strongest reason to the weakest.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Reason {
    /// One site is a well, or is on a river.
    Anchored,
    /// One site belongs to another link too.
    Shared,
    /// The outline or another link is near.
    Cramped,
    Free,
}

#[derive(Clone, Copy)]
struct Pair {
    /// On the left and on the right.
    sites: [Point; 2],
    reason: Reason,
}

pub(super) struct Pairs<'a> {
    links: &'a Links,
    outline: &'a Outline,
    segments: SegmentIndex<usize>,
    /// `None` for a link that cannot be followed.
    pairs: Vec<Option<Pair>>,
    /// Each node's links.
    links_at: Vec<Vec<usize>>,
    radii: Vec<Option<f64>>,
}

impl<'a> Pairs<'a> {
    /// The earlier of two `anchors` at one link takes it.
    pub(super) fn new(links: &'a Links, outline: &'a Outline, anchors: &[Point]) -> Self {
        let mut links_at = vec![Vec::new(); links.nodes.len()];
        for (link, ends) in links.ends.iter().enumerate() {
            ends.iter().for_each(|&node| links_at[node].push(link));
        }
        let segments = (0..links.ends.len()).map(|link| (links.segment(link), link)).collect();
        let radii = vec![None; links.nodes.len()];
        let mut pairs = Self { links, outline, segments, pairs: Vec::new(), links_at, radii };
        pairs.pairs = (0..links.ends.len()).map(|link| pairs.first_guess(link)).collect();
        anchors.iter().for_each(|&anchor| pairs.anchor(anchor));
        pairs.share();
        pairs.fit_circles();
        pairs
    }

    /// Every site, with the length of its link. A shared one comes twice.
    pub(super) fn sites(&self) -> impl Iterator<Item = (Point, f64)> {
        let pairs = self.pairs.iter().enumerate().filter_map(|(link, pair)| Some((link, (*pair)?)));
        pairs.flat_map(|(link, pair)| pair.sites.map(|site| (site, self.links.length(link))))
    }

    /// A site straight ahead of each loose end, on its circle. It keeps free sites from the last link.
    pub(super) fn caps(&self) -> impl Iterator<Item = (Point, f64)> {
        self.links_at.iter().enumerate().filter_map(|(node, links)| {
            let &[link] = &links[..] else { return None };
            let (tip, middle) = (self.links.nodes[node], along(self.links.segment(link), 0.5));
            let cap = tip + unit(tip - middle) * distance(tip, self.pairs[link]?.sites[0]);
            let length = self.links.length(link);
            (self.outline.depth(cap) > 0.1 * length && self.segments.distance(cap) > 0.4 * length)
                .then_some((cap, length))
        })
    }

    /// The circles, which no other site should enter.
    pub(super) fn circles(&self) -> impl Iterator<Item = (Point, f64)> {
        self.links.nodes.iter().zip(&self.radii).filter_map(|(&node, &radius)| Some((node, radius?)))
    }

    /// The pair that is a fraction of the way along a link, at a distance from it.
    fn place(&self, link: usize, fraction: f64, offset: f64) -> [Point; 2] {
        let segment @ [from, to] = self.links.segment(link);
        [offset, -offset].map(|offset| along(segment, fraction) + unit(to - from).perp() * offset)
    }

    /// The corners of a square on the link as its diagonal, or else the middle of the room that there is.
    fn first_guess(&self, link: usize) -> Option<Pair> {
        let (length, middle) = (self.links.length(link), along(self.links.segment(link), 0.5));
        let reach = 2.0 * length;
        let mut range = [0.0, reach];
        for ray in self.place(link, 0.5, reach).map(|end| [middle, end]) {
            // In a slit, the domain begins some way out.
            let [near, far] = self.outline.intervals(ray).first()?.ends;
            let other = self.segments.crossings(ray).into_iter().find(|crossing| crossing.1 != link);
            range = [range[0].max(near * reach), range[1].min(other.map_or(far, |other| other.0.min(far)) * reach)];
        }
        let [near, far] = range;
        let offset = near + (far - near).min(length) / 2.0;
        let reason = if (offset / length - 0.5).abs() < 0.01 { Reason::Free } else { Reason::Cramped };
        (far - near > 2.0 * LEAST_OFFSET * length).then(|| Pair { sites: self.place(link, 0.5, offset), reason })
    }

    /// The pair of a link that has one site here.
    fn through(&self, link: usize, site: Point, reason: Reason) -> Pair {
        let segment = self.links.segment(link);
        let image = mirror(segment, site);
        Pair { sites: if height(segment, site) > 0.0 { [site, image] } else { [image, site] }, reason }
    }

    fn anchor(&mut self, site: Point) {
        let Some(nearest) = self.segments.nearest(site) else { return };
        let (link, length) = (nearest.tag, self.links.length(nearest.tag));
        let is_beside = (0.0..=1.0).contains(&foot(nearest.segment, site)) && nearest.distance < ANCHOR_RANGE * length;
        if is_beside && self.pairs[link].is_some_and(|pair| pair.reason != Reason::Anchored) {
            let pair = self.through(link, site, Reason::Anchored);
            if nearest.distance < LEAST_OFFSET * length {
                self.pairs[link] = None;
            } else if pair.sites.iter().all(|&site| self.outline.domain.contains(site)) {
                self.pairs[link] = Some(pair);
            }
        }
    }

    /// Where links meet at a sharp angle, or run side by side, one row of cells lies between them.
    fn share(&mut self) {
        let sites = self.pairs.iter().zip(0..).filter_map(|(pair, link)| Some(((*pair)?, link)));
        let sites =
            Vec::from_iter(sites.flat_map(|(pair, link)| [0, 1].map(|side| (pair.sites[side], 2 * link + side))));
        let index = PointIndex::from_iter(sites.iter().copied());
        let mut close = Vec::new();
        for &(site, first) in &sites {
            for (other, second) in index.within(site, MERGE * self.links.length(first / 2)) {
                let apart = distance(site, other) / self.links.length(first / 2).min(self.links.length(second / 2));
                if first / 2 < second / 2 && apart < MERGE && self.segments.crossings([site, other]).is_empty() {
                    close.push((apart, [first, second]));
                }
            }
        }
        close.sort_by(|a, b| a.0.total_cmp(&b.0).then(a.1.cmp(&b.1)));
        let mut is_shared = vec![false; 2 * self.pairs.len()];
        for (_, both) in close {
            if both.iter().all(|&site| !is_shared[site]) {
                self.merge(both);
                both.into_iter().for_each(|site| is_shared[site] = true);
            }
        }
    }

    /// Makes one of two sites, each numbered as twice its link plus its side.
    fn merge(&mut self, both: [usize; 2]) {
        let links = both.map(|site| site / 2);
        let [Some(first), Some(second)] = links.map(|link| self.pairs[link]) else { return };
        let sites = [first.sites[both[0] % 2], second.sites[both[1] % 2]];
        let is_settled = [first, second].map(|pair| pair.reason <= Reason::Shared);
        let shared = match is_settled {
            [false, false] => self.between(links, sites),
            _ => sites[usize::from(second.reason < first.reason)],
        };
        for (k, link) in links.into_iter().enumerate() {
            let mirrored = self.through(link, shared, Reason::Shared);
            match &mut self.pairs[link] {
                Some(pair) if is_settled[k] => pair.sites[both[k] % 2] = shared,
                pair => *pair = Some(mirrored),
            }
        }
    }

    /// Midway between two sites; and if their links meet, as far from there as the sites are.
    fn between(&self, links: [usize; 2], sites: [Point; 2]) -> Point {
        let [first, second] = links.map(|link| self.links.ends[link]);
        let Some(node) = first.into_iter().find(|node| second.contains(node)) else { return along(sites, 0.5) };
        let node = self.links.nodes[node];
        let [a, b] = sites.map(|site| site - node);
        node + unit(unit(a) + unit(b)) * a.length().midpoint(b.length())
    }

    /// Gives each node a circle through the pair with the strongest reason, and moves the others onto it.
    fn fit_circles(&mut self) {
        let mut order = Vec::from_iter(self.pairs.iter().zip(0..).filter_map(|(pair, link)| Some(((*pair)?, link))));
        order.sort_by_key(|(pair, _)| pair.reason);
        for (mut pair, link) in order {
            let (ends, length) = (self.links.ends[link], self.links.length(link));
            let offset = height(self.links.segment(link), pair.sites[0]);
            let usual = |node: usize| {
                let lengths = self.links_at[node].iter().map(|&link| self.links.length(link));
                let (least, most) =
                    lengths.fold((f64::INFINITY, 0.0_f64), |(a, b), length| (a.min(length), b.max(length)));
                (FRAC_1_SQRT_2 * least.midpoint(most)).max(0.55 * most)
            };
            let leg = |radius: f64, other_leg: f64| (radius * radius - other_leg * other_leg).sqrt();
            let crossing = |[a, b]: [f64; 2]| {
                let ahead = (length * length + a * a - b * b) / (2.0 * length);
                (ahead / length, leg(a, ahead))
            };
            let fitted = match (pair.reason, ends.map(|node| self.radii[node])) {
                (Reason::Free, _) => Some(crossing(ends.map(|node| self.radii[node].unwrap_or_else(|| usual(node))))),
                (Reason::Cramped, [Some(a), Some(b)]) => Some(crossing([a, b])),
                (Reason::Cramped, [Some(a), None]) => Some((leg(a, offset) / length, offset)),
                (Reason::Cramped, [None, Some(b)]) => Some((1.0 - leg(b, offset) / length, offset)),
                _ => None,
            };
            // Circles that do not cross give NaN, which fails these tests.
            if let Some((fraction, offset)) =
                fitted.filter(|fit| (0.0..1.0).contains(&fit.0) && fit.1 > LEAST_OFFSET * length)
            {
                let sites = self.place(link, fraction, offset);
                if sites.iter().all(|&site| self.outline.domain.contains(site)) {
                    pair.sites = sites;
                }
            }
            self.pairs[link] = Some(pair);
            for node in ends {
                self.radii[node].get_or_insert(distance(self.links.nodes[node], pair.sites[0]));
            }
        }
    }
}
