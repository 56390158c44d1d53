//! Placing the sites that make a mesh follow corners and lines.
//!
//! A site is placed only where those before it leave room. The order is: the problem's fixed sites, the
//! outline's reflex corners, slits and the lines of faces, and the lines of centres.

mod network;
mod pairs;
mod track;

use std::f64::consts::{PI, TAU};

use cvtopt_geometry::shared::{PointIndex, Segment, SegmentIndex, along};
use cvtopt_geometry::{Domain, Point, Vector};
use network::Network;
use pairs::Pairs;
use track::Track;

use crate::outline::{Corner, Outline};
use crate::plan::Plan;
use crate::plane::{distance, turned};
use crate::widths::Widths;

/// The distance from a reflex corner to its two sites, in widths, where there is room.
const CORNER_RADIUS: f64 = 0.6;

/// A site of a pair gives way to an earlier site within this share of its link.
const PAIR_ROOM: f64 = 0.25;

/// Sites on a line of centres are at least this many widths from any other, and no point of the line
/// is farther than [`CENTRE_COVER`] from a site.
const CENTRE_ROOM: f64 = 0.55;
const CENTRE_COVER: f64 = 0.7;

/// A site that leaves a circle goes this many radii from its centre. Any nearer, it would make a short face there.
const EVICTION: f64 = 1.4;

/// A site that the solver must not move, and why it is there.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Pin {
    pub(crate) point: Point,
    pub(crate) role: Role,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Role {
    /// It is the solver's to place.
    Free,
    /// It is one of the problem's fixed sites.
    Fixed,
    /// It and another are equally far from this reflex corner.
    Corner(Point),
    /// It is beside a line of faces.
    Face,
    /// It is on a line of centres.
    Centre,
}

pub(crate) struct Layout {
    pub(crate) pins: Vec<Pin>,
    /// What faces should lie on.
    pub(crate) links: SegmentIndex,
    /// What centres should lie on.
    pub(crate) centre_lines: SegmentIndex,
    /// The pins and the fixed sites.
    taken: PointIndex,
    /// The centres of the circles that must stay empty, numbered as their radii.
    centres: PointIndex,
    radii: Vec<f64>,
}

impl Layout {
    /// With nothing to follow.
    pub(crate) fn empty() -> Self {
        Self {
            pins: Vec::new(),
            links: SegmentIndex::untagged([]),
            centre_lines: SegmentIndex::untagged([]),
            taken: PointIndex::default(),
            centres: PointIndex::default(),
            radii: Vec::new(),
        }
    }

    pub(crate) fn new(plan: &Plan, fixed: &[Point], outline: &Outline, widths: &Widths) -> Self {
        let mut network = Network::new();
        if plan.convex {
            let slits = outline.slits(widths).into_iter().map(|slit| track::sample(&slit, widths.at(slit[0]), widths));
            slits.filter_map(Track::new).for_each(|slit| network.add(&slit));
        }
        track::tracks(&plan.edges_on, outline, widths).iter().for_each(|track| network.add(track));
        let chains = track::tracks(&plan.centres_on, outline, widths);
        let anchors =
            Vec::from_iter(fixed.iter().copied().chain(chains.iter().flat_map(|chain| fords(chain, &network))));
        anchors.iter().for_each(|&anchor| network.make_way_for(anchor));
        let links = network.links();
        let pairs = Pairs::new(&links, outline, &anchors);

        let segments = |track: &Track| Vec::from_iter(track.segments().map(|(segment, _)| (segment, ())));
        let mut layout = Self {
            links: (0..links.ends.len()).map(|link| (links.segment(link), ())).collect(),
            centre_lines: chains.iter().flat_map(segments).collect(),
            taken: PointIndex::numbered(fixed.iter().copied()),
            ..Self::empty()
        };
        for corner in outline.corners.iter().filter(|corner| plan.convex && corner.is_reflex()) {
            // A link that ends at the corner is a face that ends there.
            let width = widths.at(corner.point);
            if !layout
                .links
                .within(corner.point, 1e-7 * width)
                .any(|link| link.segment.iter().any(|&end| distance(end, corner.point) < 1e-7 * width))
            {
                layout.split_corner(corner, width, outline);
            }
        }
        for (site, length) in pairs.sites().chain(pairs.caps()) {
            if outline.domain.contains(site) {
                layout.pin_if_clear(site, length, PAIR_ROOM, Role::Face);
            }
        }
        pairs.circles().for_each(|(centre, radius)| layout.keep_empty(centre, radius));
        layout.string(&chains, outline);
        layout
    }

    fn keep_empty(&mut self, centre: Point, radius: f64) {
        self.centres.insert(centre, self.radii.len());
        self.radii.push(radius);
    }

    /// For a free site that is in a circle, the nearest place in the domain that is well clear of them all.
    pub(crate) fn evict(&self, site: Point, domain: &Domain) -> Option<Point> {
        let radius = self.radii[self.centres.nearest(site)?.1];
        let intrudes = |point: Point, margin: f64| {
            self.centres
                .within(point, 4.0 * radius)
                .any(|(centre, number)| distance(centre, point) < margin * self.radii[number])
        };
        let ring = |step: u32| {
            (0..16).map(move |k| {
                site + turned(Vector::new(0.25 * f64::from(step) * radius, 0.0), f64::from(k) * TAU / 16.0)
            })
        };
        intrudes(site, 1.0)
            .then(|| (1..=12).flat_map(ring).find(|&place| !intrudes(place, EVICTION) && domain.contains(place)))?
    }

    /// Pins a site, unless it is in a circle, or within `room` widths of another site.
    fn pin_if_clear(&mut self, point: Point, width: f64, room: f64, role: Role) {
        let mut circles = self.centres.within(point, 4.0 * width);
        let intrudes = circles.any(|(centre, number)| distance(centre, point) < self.radii[number]);
        if !intrudes && self.taken.distance(point) > room * width {
            self.taken.insert(point, 0);
            self.pins.push(Pin { point, role });
        }
    }

    /// Two sites whose face halves the angle at a reflex corner.
    fn split_corner(&mut self, corner: &Corner, width: f64, outline: &Outline) {
        let Corner { point, directions: [before, after] } = *corner;
        let angle = PI - libm::atan2(before.cross(after), before.dot(after));
        let rays = [0.25, 0.75].map(|share| turned(after, share * angle.min(TAU)));
        let room = |ray: Segment| outline.intervals(ray).first().map_or(0.0, |inside| inside.ends[1] * 2.0 * width);
        let inside = rays.map(|ray| room([point, point + ray * (2.0 * width)]));
        let radius = (CORNER_RADIUS * width).min(inside[0].min(inside[1]) / 2.0).min(0.7 * self.taken.distance(point));
        if radius > 0.01 * width {
            rays.into_iter().for_each(|ray| self.pin_if_clear(point + ray * radius, width, 0.01, Role::Corner(point)));
            self.keep_empty(point, radius);
        }
    }

    /// Sites on the lines of centres: at their junctions, evenly between, and wherever a meander is left bare.
    fn string(&mut self, chains: &[Track], outline: &Outline) {
        let numbered =
            chains.iter().zip(0..).flat_map(|(chain, k)| chain.segments().map(move |(segment, _)| (segment, k)));
        let owners = SegmentIndex::<usize>::from_iter(numbered);
        let pin = |layout: &mut Self, chain: &Track, station: f64| {
            let (point, width) = (chain.at(station), chain.width_at(station));
            if outline.depth(point) > 0.05 * width {
                layout.pin_if_clear(point, width, CENTRE_ROOM, Role::Centre);
            }
        };
        for (number, chain) in chains.iter().enumerate() {
            for end in [0.0, chain.length()] {
                if owners.within(chain.at(end), 0.25 * chain.width_at(end)).any(|other| other.tag != number) {
                    pin(self, chain, end);
                }
            }
        }
        for chain in chains {
            // A loose end should be inside its cell, not at the centre.
            let inset = |end: f64| (0.4 * chain.width_at(end)).min(chain.length() / 2.0);
            [inset(0.0), chain.length() - inset(chain.length())].into_iter().for_each(|end| pin(self, chain, end));
            let stops = self.stops_along(chain);
            stops
                .windows(2)
                .flat_map(|pair| chain.divide(pair[0], pair[1]))
                .for_each(|station| pin(self, chain, station));
        }
        for chain in chains {
            for (k, &station) in chain.stations.iter().enumerate() {
                if self.taken.distance(chain.points[k]) > CENTRE_COVER * chain.widths[k] {
                    pin(self, chain, station);
                }
            }
        }
    }

    /// A track's ends, and the stations at which it passes the sites so far.
    fn stops_along(&self, chain: &Track) -> Vec<f64> {
        let gaps = Vec::from_iter(chain.points.iter().map(|&point| self.taken.distance(point)));
        let is_dip = |&k: &usize| gaps[k] < CENTRE_ROOM * chain.widths[k] && gaps[k] <= gaps[k - 1].min(gaps[k + 1]);
        let dips = (1..gaps.len() - 1).filter(is_dip).map(|k| chain.stations[k]);
        [0.0].into_iter().chain(dips).chain([chain.length()]).collect()
    }
}

/// For each place where a line of centres crosses a line of faces, a point of the first that is half a cell
/// from the second. It can be one of a pair.
fn fords(chain: &Track, network: &Network) -> Vec<Point> {
    let mut fords = Vec::new();
    for (segment, start) in chain.segments() {
        for (fraction, _) in network.segments.crossings(segment) {
            let station = start + distance(segment[0], along(segment, fraction));
            let width = chain.width_at(station);
            let upstream = (4..16).map(|tenths| chain.at(station - f64::from(tenths) / 10.0 * width));
            fords.extend(upstream.into_iter().find(|&point| network.segments.distance(point) > 0.45 * width));
        }
    }
    fords
}
