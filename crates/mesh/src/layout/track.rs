//! Lines, measured in cells.

use std::collections::HashMap;

use cvtopt_geometry::Point;
use cvtopt_geometry::shared::{Segment, along};

use crate::outline::Outline;
use crate::plan::Line;
use crate::plane::{distance, key, steps};
use crate::widths::Widths;

/// A track's points are at most this many widths apart.
const STEP: f64 = 0.25;

/// Cells on a line are narrower than it asks only where those around are by more than this factor, which
/// is above the scatter of widths in a CVT.
const SCATTER: f64 = 1.2;

/// A line with many points, and the width of the cells at each. A *station* is a distance along it.
pub(super) struct Track {
    pub(super) points: Vec<Point>,
    pub(super) widths: Vec<f64>,
    pub(super) stations: Vec<f64>,
    /// The number of cells from the start to each point. Meanders within a cell add nothing.
    counts: Vec<f64>,
}

/// The parts of lines that are in the domain. Lines that merely continue each other become one.
pub(super) fn tracks(lines: &[Line], outline: &Outline, widths: &Widths) -> Vec<Track> {
    let inside = lines.iter().flat_map(|line| outline.clip(&line.points).into_iter().map(|part| (part, line.width)));
    let mut parts =
        Vec::from_iter(inside.filter_map(|(part, width)| Track::new(sample(&part, width, widths))).map(Some));
    let mut ends = HashMap::<_, Vec<usize>>::new();
    for (number, track) in parts.iter().flatten().enumerate() {
        track.ends().into_iter().for_each(|end| ends.entry(key(end)).or_default().push(number));
    }
    let mut joined = Vec::new();
    for number in 0..parts.len() {
        let Some(track) = parts[number].take() else { continue };
        let mut samples = track.samples();
        for _ in 0..2 {
            while let Some(&(end, _)) = samples.last()
                && let [first, second] = ends[&key(end)][..]
                && let Some(next) = parts[first].take().or_else(|| parts[second].take())
            {
                let mut more = next.samples();
                if next.points[0] != end {
                    more.reverse();
                }
                samples.extend(&more[1..]);
            }
            samples.reverse();
        }
        joined.extend(Track::new(samples));
    }
    joined
}

/// Points along a line, each with the width there, which is at most `width`.
pub(super) fn sample(line: &[Point], width: f64, widths: &Widths) -> Vec<(Point, f64)> {
    let at = |point| (point, width.min(SCATTER * widths.at(point)));
    let mut samples = vec![at(line[0])];
    for step in steps(line) {
        let (length, mut fraction) = (distance(step[0], step[1]), 0.0_f64);
        while fraction < 1.0 {
            fraction = (fraction + STEP * samples[samples.len() - 1].1 / length).min(1.0);
            samples.push(at(along(step, fraction)));
        }
    }
    samples
}

/// The step of an ascending list that holds a value, and the fraction of that step.
fn place_among(inputs: &[f64], input: f64) -> (usize, f64) {
    let k = inputs.partition_point(|&value| value <= input).clamp(1, inputs.len() - 1) - 1;
    (k, ((input - inputs[k]) / (inputs[k + 1] - inputs[k]).max(f64::MIN_POSITIVE)).clamp(0.0, 1.0))
}

fn interpolate(inputs: &[f64], outputs: &[f64], input: f64) -> f64 {
    let (k, fraction) = place_among(inputs, input);
    outputs[k] + (outputs[k + 1] - outputs[k]) * fraction
}

impl Track {
    /// `None` if the points are all the same.
    pub(super) fn new(mut samples: Vec<(Point, f64)>) -> Option<Self> {
        samples.dedup_by_key(|sample| sample.0);
        let (points, widths): (Vec<_>, _) = Some(samples).filter(|samples| samples.len() > 1)?.into_iter().unzip();
        let stations = running_sum(steps(&points).map(|[from, to]| distance(from, to)));
        let mut track = Self { points, widths, stations, counts: Vec::new() };
        track.counts = running_sum(track.stations.windows(2).zip(&track.widths).map(|(pair, &width)| {
            let middle = pair[0].midpoint(pair[1]);
            let [before, after] = [middle - width / 2.0, middle + width / 2.0].map(|at| at.clamp(0.0, track.length()));
            let directness = distance(track.at(before), track.at(after)) / (after - before);
            (pair[1] - pair[0]) * directness / width
        }));
        Some(track)
    }

    pub(super) fn samples(&self) -> Vec<(Point, f64)> {
        self.points.iter().copied().zip(self.widths.iter().copied()).collect()
    }

    pub(super) fn length(&self) -> f64 {
        self.stations[self.stations.len() - 1]
    }

    pub(super) fn ends(&self) -> Segment {
        [self.points[0], self.points[self.points.len() - 1]]
    }

    pub(super) fn at(&self, station: f64) -> Point {
        let (k, fraction) = place_among(&self.stations, station);
        along([self.points[k], self.points[k + 1]], fraction)
    }

    pub(super) fn width_at(&self, station: f64) -> f64 {
        interpolate(&self.stations, &self.widths, station)
    }

    /// Its segments, each with the station of its start.
    pub(super) fn segments(&self) -> impl Iterator<Item = (Segment, f64)> {
        steps(&self.points).zip(self.stations.iter().copied())
    }

    /// The stations strictly between two others that leave about one cell from each to the next.
    pub(super) fn divide(&self, first: f64, last: f64) -> impl Iterator<Item = f64> {
        let [first, last] = [first, last].map(|station| interpolate(&self.stations, &self.counts, station));
        let parts = (last - first).round().max(1.0);
        let count = move |k: usize| first + (last - first) * k as f64 / parts;
        (1..parts as usize).map(move |k| interpolate(&self.counts, &self.stations, count(k)))
    }
}

fn running_sum(terms: impl Iterator<Item = f64>) -> Vec<f64> {
    let sums = terms.scan(0.0, |sum, term| {
        *sum += term;
        Some(*sum)
    });
    [0.0].into_iter().chain(sums).collect()
}
