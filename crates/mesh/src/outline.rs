//! A domain's outline, as cells of given widths see it.

use cvtopt_geometry::shared::{
    LONG_RUN, PointIndex, Segment, SegmentIndex, along, bends, run_lengths, tile_encloses, turns_sharply,
};
use cvtopt_geometry::{Domain, Point, Rect, Vector};

use crate::plane::{area, distance, height, rounding, steps, unit};
use crate::widths::Widths;

/// A hole or an islet with less area than this, in squared widths, is too small to keep. It is that of a
/// disc half a cell across.
const SMALLEST_RING: f64 = 0.2;

/// Long runs face each other if their directions are within 30° of opposite.
const FACING: f64 = -0.866;

/// Cells on the two sides of a gap disturb each other if it is under this many widths.
const WIDEST_SLIT: f64 = 0.8;

/// A stretch of the outline between two bends.
struct Run {
    is_long: bool,
    /// Whether it is long and straight, and ends at a sharp turn. A mesh does not move such a run.
    is_wall: bool,
}

/// A sharp turn between two long runs.
#[derive(Clone, Copy)]
pub(crate) struct Corner {
    pub(crate) point: Point,
    /// The unit directions before and after it, with the domain on their left.
    pub(crate) directions: [Vector; 2],
}

impl Corner {
    pub(crate) fn is_reflex(&self) -> bool {
        self.directions[0].cross(self.directions[1]) < 0.0
    }
}

/// A segment's place in the outline.
#[derive(Clone, Copy)]
pub(crate) struct Shore {
    run: usize,
    direction: Vector,
    pub(crate) starts_at_corner: bool,
}

/// A part of a segment that is inside the domain.
#[derive(Clone, Copy)]
pub(crate) struct Interval {
    /// As fractions of the segment.
    pub(crate) ends: [f64; 2],
    /// The outline at each end, unless the segment itself ends there.
    pub(crate) shores: [Option<Shore>; 2],
}

pub(crate) struct Outline {
    pub(crate) domain: Domain,
    pub(crate) segments: SegmentIndex<Shore>,
    pub(crate) corners: Vec<Corner>,
    pub(crate) corner_points: PointIndex,
    runs: Vec<Run>,
    /// The segments of the long runs, in order.
    long_segments: Vec<(Segment, Shore)>,
}

/// The domain without the holes and the islets that are too small to keep. An islet with one of `sites`
/// stays, and so does a slit.
pub(crate) fn without_specks(domain: &Domain, widths: &Widths, sites: &PointIndex) -> Domain {
    let stays = |ring: &Vec<Point>| {
        let (width, area) = (widths.at(ring[0]), area(ring));
        let holds_site = || {
            let bounds = Rect::around(ring.iter().copied());
            sites.within(bounds.centre(), bounds.size().length()).any(|(site, _)| tile_encloses(ring, site))
        };
        let is_slit = || run_lengths(ring, &bends(ring)).filter(|&length| length > LONG_RUN * width).count() > 1;
        area.abs() >= SMALLEST_RING * width * width || if area > 0.0 { holds_site() } else { is_slit() }
    };
    let mut polygons = domain.to_polygons();
    let before: usize = polygons.iter().map(Vec::len).sum();
    polygons.retain(|rings| rings.first().is_some_and(stays));
    polygons.iter_mut().for_each(|rings| rings.retain(stays));
    if polygons.iter().map(Vec::len).sum::<usize>() == before {
        return domain.clone();
    }
    // This fails if nothing is left, or if an islet stays in a hole that does not.
    Domain::from_polygons(polygons).unwrap_or_else(|_| domain.clone())
}

fn direction(ring: &[Point], k: usize) -> Vector {
    unit(ring[(k + 1) % ring.len()] - ring[k % ring.len()])
}

impl Outline {
    pub(crate) fn new(domain: Domain, widths: &Widths) -> Self {
        let (mut runs, mut corners, mut segments) = (Vec::new(), Vec::new(), Vec::new());
        for ring in domain.to_polygons().iter().flatten() {
            let (mut bends, count) = (bends(ring), ring.len());
            if bends.is_empty() {
                bends.push(0);
            }
            let lengths = Vec::from_iter(run_lengths(ring, &bends));
            let is_sharp = |k: usize| turns_sharply(ring, k);
            let long_at = |k: usize| if domain.is_box() { 0.0 } else { LONG_RUN * widths.at(ring[k % count]) };
            for (place, &first) in bends.iter().enumerate() {
                let last = bends.get(place + 1).copied().unwrap_or(bends[0] + count);
                let (length, before) = (lengths[place], lengths[(place + bends.len() - 1) % bends.len()]);
                let is_corner = is_sharp(first) && length.min(before) > long_at(first);
                if is_corner {
                    let directions = [first + count - 1, first].map(|k| direction(ring, k));
                    corners.push(Corner { point: ring[first], directions });
                }
                let chord = [ring[first], ring[last % count]];
                let is_straight = (first..last).all(|k| height(chord, ring[k % count]).abs() <= 1e-3 * length);
                let is_long = length > long_at(first).min(long_at(last));
                segments.extend((first..last).map(|k| {
                    let starts_at_corner = is_corner && k == first;
                    let shore = Shore { run: runs.len(), direction: direction(ring, k), starts_at_corner };
                    ([ring[k % count], ring[(k + 1) % count]], shore)
                }));
                runs.push(Run { is_long, is_wall: is_long && is_straight && (is_sharp(first) || is_sharp(last)) });
            }
        }
        let long_segments = segments.iter().copied().filter(|(_, shore)| runs[shore.run].is_long).collect();
        let corner_points = PointIndex::numbered(corners.iter().map(|corner| corner.point));
        Self { domain, segments: segments.into_iter().collect(), corners, corner_points, runs, long_segments }
    }

    pub(crate) fn is_wall(&self, shore: Shore) -> bool {
        self.runs[shore.run].is_wall
    }

    /// The distance to the outline, negative outside the domain.
    pub(crate) fn depth(&self, point: Point) -> f64 {
        let distance = self.segments.distance(point);
        if self.domain.contains(point) { distance } else { -distance }
    }

    /// The parts of a segment that are inside, in order. Those as short as rounding are left out.
    pub(crate) fn intervals(&self, segment: Segment) -> Vec<Interval> {
        let least = 1e-12 + rounding(segment[0]) / distance(segment[0], segment[1]);
        let crossings = self.segments.crossings(segment).into_iter().map(|(at, shore)| (at, Some(shore)));
        let cuts = Vec::from_iter([(0.0, None)].into_iter().chain(crossings).chain([(1.0, None)]));
        let (mut intervals, mut was_inside) = (Vec::<Interval>::new(), false);
        for pair in cuts.windows(2).filter(|pair| cuts.len() == 2 || pair[1].0 - pair[0].0 > least) {
            let [(first, entry), (last, exit)] = [pair[0], pair[1]];
            let is_inside = self.domain.contains(along(segment, first.midpoint(last)));
            match intervals.last_mut() {
                Some(open) if is_inside && was_inside => (open.ends[1], open.shores[1]) = (last, exit),
                _ if is_inside => intervals.push(Interval { ends: [first, last], shores: [entry, exit] }),
                _ => {}
            }
            was_inside = is_inside;
        }
        intervals
    }

    /// The length of a segment that is outside. It is infinite if the segment crosses a slit.
    pub(crate) fn gap(&self, segment: Segment) -> f64 {
        let intervals = self.intervals(segment);
        let is_slit =
            |pair: &[Interval]| pair[0].shores[1].zip(pair[1].shores[0]).is_some_and(|(a, b)| self.face(a, b));
        if intervals.windows(2).any(is_slit) {
            return f64::INFINITY;
        }
        let inside: f64 = intervals.iter().map(|interval| interval.ends[1] - interval.ends[0]).sum();
        (1.0 - inside) * distance(segment[0], segment[1])
    }

    fn face(&self, a: Shore, b: Shore) -> bool {
        self.runs[a.run].is_long && self.runs[b.run].is_long && a.direction.dot(b.direction) < FACING
    }

    /// The parts of a line that are inside.
    pub(crate) fn clip(&self, line: &[Point]) -> Vec<Vec<Point>> {
        let mut parts = Vec::<Vec<Point>>::new();
        for step in steps(line).filter(|[from, to]| from != to) {
            for [from, to] in self.intervals(step).iter().map(|interval| interval.ends.map(|end| along(step, end))) {
                match parts.last_mut() {
                    Some(part) if part.last() == Some(&from) => part.push(to),
                    _ => parts.push(vec![from, to]),
                }
            }
        }
        parts
    }

    /// The lines midway across each narrow gap between long runs.
    pub(crate) fn slits(&self, widths: &Widths) -> Vec<Vec<Point>> {
        let (mut slits, mut open) = (Vec::new(), Vec::<Point>::new());
        for &(segment, shore) in &self.long_segments {
            let (length, mut fraction) = (distance(segment[0], segment[1]), 0.0_f64);
            loop {
                let point = along(segment, fraction);
                let width = widths.at(point);
                let middle = self.opposite(point, shore, width).map(|other| along([point, other], 0.5));
                if middle.is_none_or(|middle| open.last().is_some_and(|&last| distance(last, middle) > width)) {
                    slits.extend(Some(std::mem::take(&mut open)).filter(|slit| slit.len() > 1));
                }
                open.extend(middle);
                if fraction == 1.0 {
                    break;
                }
                fraction = (fraction + 0.25 * width / length).min(1.0);
            }
        }
        slits.extend(Some(open).filter(|slit| slit.len() > 1));
        slits
    }

    /// The point across a slit from one on its shore. Only one of the two shores has an answer.
    fn opposite(&self, point: Point, shore: Shore, width: f64) -> Option<Point> {
        let outward = -shore.direction.perp();
        let others = self.segments.within(point, WIDEST_SLIT * width);
        let facing = others.filter(|other| other.tag.run > shore.run && self.face(shore, other.tag));
        let across =
            facing.filter(|other| (other.point - point).dot(outward) >= 0.7 * other.distance - rounding(point));
        across.min_by(|a, b| a.distance.total_cmp(&b.distance)).map(|other| other.point)
    }
}
