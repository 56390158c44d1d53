//! From the lines that faces should follow to a network of straight links, each about a cell long.

use std::collections::HashMap;

use cvtopt_geometry::Point;
use cvtopt_geometry::shared::{Segment, SegmentIndex, along};

use super::track::Track;
use crate::plane::{distance, height, key, simplify};

/// A line this near to an earlier one, in widths, is taken to be that one.
const SNAP: f64 = 0.2;
/// From there it is followed this far, in widths, to where the two meet.
const APPROACH: f64 = 1.5;

/// No link is shorter than this, in widths.
const SHORTEST_LINK: f64 = 0.4;

/// A bend gets a node if a chord would miss it by this many widths.
const LARGEST_MISS: f64 = 0.2;
/// Smaller bends get one if they are between straight runs of this many widths.
const STRAIGHT_RUN: f64 = 0.7;

/// A link is halved if it is on average this far from its line, in widths.
const LARGEST_MEAN_MISS: f64 = 0.035;

/// A site within this many widths of a line becomes one of a pair.
pub(super) const ANCHOR_RANGE: f64 = 1.0;

/// A track, and the stations at which it must have nodes.
struct Branch {
    track: Track,
    /// In ascending order, from end to end.
    stops: Vec<f64>,
}

/// The lines so far. Where lines overlap, the first one added stands for all.
pub(super) struct Network {
    branches: Vec<Branch>,
    /// Each with its branch and the station of its start.
    pub(super) segments: SegmentIndex<(usize, f64)>,
}

/// The finished network.
#[derive(Default)]
pub(super) struct Links {
    pub(super) nodes: Vec<Point>,
    pub(super) ends: Vec<[usize; 2]>,
}

impl Links {
    pub(super) fn segment(&self, link: usize) -> Segment {
        self.ends[link].map(|node| self.nodes[node])
    }

    pub(super) fn length(&self, link: usize) -> f64 {
        let [from, to] = self.segment(link);
        distance(from, to)
    }
}

impl Branch {
    fn new(track: Track) -> Self {
        let mut branch = Self { stops: vec![0.0, track.length()], track };
        let Track { points, widths, stations, .. } = &branch.track;
        let vertices = simplify(points, |k| 1e-3 * widths[k]);
        let is_run = |a: usize, b: usize| stations[b] - stations[a] > STRAIGHT_RUN * widths[a];
        let corners = vertices.windows(3).filter(|k| is_run(k[0], k[1]) && is_run(k[1], k[2])).map(|k| k[1]);
        let bends = Vec::from_iter(corners.chain(simplify(points, |k| LARGEST_MISS * widths[k])).map(|k| stations[k]));
        bends.into_iter().for_each(|station| _ = branch.stop_near(station));
        branch
    }

    fn nearest_stop(&self, station: f64) -> f64 {
        let after = self.stops.partition_point(|&stop| stop < station).clamp(1, self.stops.len() - 1);
        let [before, after] = [self.stops[after - 1], self.stops[after]];
        if station - before < after - station { before } else { after }
    }

    /// Adds a stop, unless there is one too near. Returns the one or the other.
    fn stop_near(&mut self, station: f64) -> f64 {
        let nearest = self.nearest_stop(station);
        if (nearest - station).abs() < SHORTEST_LINK * self.track.width_at(station) {
            return nearest;
        }
        self.stops.insert(self.stops.partition_point(|&stop| stop < station), station);
        station
    }

    /// The stations of all the nodes.
    fn nodes(&self) -> Vec<f64> {
        let mut nodes = vec![0.0_f64];
        for pair in self.stops.windows(2) {
            for next in self.track.divide(pair[0], pair[1]).chain([pair[1]]) {
                let last = nodes[nodes.len() - 1];
                let (middle, chord) = (last.midpoint(next), [last, next].map(|station| self.track.at(station)));
                let misses = [0.25, 0.5, 0.75].map(|share| height(chord, self.track.at(last + (next - last) * share)));
                let (miss, width) = (misses.map(f64::abs).iter().sum::<f64>() / 4.0, self.track.width_at(middle));
                let has_room = chord.iter().all(|&end| distance(end, self.track.at(middle)) > SHORTEST_LINK * width);
                nodes.extend((miss > LARGEST_MEAN_MISS * width && has_room).then_some(middle));
                nodes.push(next);
            }
        }
        nodes
    }
}

impl Network {
    pub(super) fn new() -> Self {
        Self { branches: Vec::new(), segments: SegmentIndex::from_iter([]) }
    }

    /// Adds the parts of a track that are not there yet, each tied to the lines that it meets.
    pub(super) fn add(&mut self, track: &Track) {
        let samples = self.with_crossings(track);
        let gaps = Vec::from_iter(samples.iter().map(|&(point, width)| self.segments.distance(point) / width));
        let (mut parts, mut first) = (Vec::new(), 0);
        for run in gaps.chunk_by(|a, b| (*a < SNAP) == (*b < SNAP)) {
            let last = first + run.len() - 1;
            if run[0] >= SNAP {
                let meeting = |end: usize, onwards: &mut dyn Iterator<Item = usize>| {
                    let (point, width) = samples[end];
                    let near =
                        onwards.take_while(|&k| gaps[k] < SNAP && distance(point, samples[k].0) < APPROACH * width);
                    near.reduce(|best, k| if gaps[k] < gaps[best] - 1e-3 { k } else { best })
                };
                let meetings = [meeting(first, &mut (0..first).rev()), meeting(last, &mut (last + 1..gaps.len()))];
                let mut part = samples[meetings[0].unwrap_or(first)..=meetings[1].unwrap_or(last)].to_vec();
                for (meeting, end) in meetings.into_iter().zip([0, part.len() - 1]) {
                    if meeting.is_some() {
                        part[end].0 = self.junction_near(part[end].0);
                    }
                }
                parts.extend(Track::new(part).filter(|part| part.length() > SHORTEST_LINK * part.widths[0]));
            }
            first = last + 1;
        }
        for part in parts {
            let number = self.branches.len();
            self.segments.extend(part.segments().map(|(segment, station)| (segment, (number, station))));
            self.branches.push(Branch::new(part));
        }
    }

    fn with_crossings(&self, track: &Track) -> Vec<(Point, f64)> {
        let mut samples = vec![(track.points[0], track.widths[0])];
        for ((segment, _), &width) in track.segments().zip(&track.widths[1..]) {
            let crossings = self.segments.crossings(segment).into_iter().map(|(fraction, _)| along(segment, fraction));
            samples.extend(crossings.chain([segment[1]]).map(|point| (point, width)));
        }
        samples
    }

    /// The branch that is nearest to a point, its station there, and the distance.
    fn locate(&mut self, point: Point) -> Option<(&mut Branch, f64, f64)> {
        let nearest = self.segments.nearest(point)?;
        let (branch, start) = nearest.tag;
        Some((&mut self.branches[branch], start + distance(nearest.segment[0], nearest.point), nearest.distance))
    }

    fn junction_near(&mut self, point: Point) -> Point {
        let Some((branch, station, _)) = self.locate(point) else { return point };
        let stop = branch.stop_near(station);
        branch.track.at(stop)
    }

    /// Centres a link on the foot of a point that is near a line, as far as the stops there allow.
    pub(super) fn make_way_for(&mut self, anchor: Point) {
        let Some((branch, station, distance)) = self.locate(anchor) else { return };
        let width = branch.track.width_at(station);
        if distance < ANCHOR_RANGE * width {
            for end in [station - width / 2.0, station + width / 2.0] {
                branch.stop_near(end.clamp(0.0, branch.track.length()));
            }
        }
    }

    pub(super) fn links(&self) -> Links {
        let (mut links, mut numbers) = (Links::default(), HashMap::new());
        for branch in &self.branches {
            let mut number = |station: f64| {
                let point = branch.track.at(station);
                *numbers.entry(key(point)).or_insert_with(|| {
                    links.nodes.push(point);
                    links.nodes.len() - 1
                })
            };
            let nodes = Vec::from_iter(branch.nodes().into_iter().map(&mut number));
            links.ends.extend(nodes.windows(2).filter(|pair| pair[0] != pair[1]).map(|pair| [pair[0], pair[1]]));
        }
        links
    }
}
