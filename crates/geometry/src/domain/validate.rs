//! Checking that rings bound a region, which clipping relies on.

use std::cell::OnceCell;
use std::cmp::Ordering;
use std::collections::BTreeMap;

use super::{Domain, SegmentId};
use crate::index::BoxIndex;
use crate::predicates::orientation;
use crate::{DomainError, Point, Rect};

/// The segments that meet at each point where the boundary touches itself, by the point's bits.
type Contacts = BTreeMap<[u64; 2], Vec<SegmentId>>;

fn key(point: Point) -> [u64; 2] {
    [point.x.to_bits(), point.y.to_bits()]
}

pub(super) fn check(domain: &Domain) -> Result<(), DomainError> {
    let mut contacts = Contacts::new();
    for first in domain.segments() {
        let [p, q] = domain.segment(first);
        for second in domain.segments_near(p, q).filter(|&second| second > first) {
            let consecutive = domain.next_segment(first) == second || domain.next_segment(second) == first;
            if let Some(point) = contact([p, q], domain.segment(second))?.filter(|_| !consecutive) {
                contacts.entry(key(point)).or_default().extend([first, second]);
            }
        }
    }
    for (bits, segments) in &mut contacts {
        segments.sort_unstable();
        segments.dedup();
        check_contact(domain, Point::from(bits.map(f64::from_bits)), segments)?;
    }
    check_nesting(domain, &contacts)
}

/// The one point at which two segments touch, if any; an error if they cross or overlap.
fn contact([p, q]: [Point; 2], [r, s]: [Point; 2]) -> Result<Option<Point>, DomainError> {
    let [r_side, s_side] = [r, s].map(|end| orientation(p, q, end));
    let [p_side, q_side] = [p, q].map(|end| orientation(r, s, end));
    let straddles = |a: f64, b: f64| a.min(b) < 0.0 && a.max(b) > 0.0;
    if straddles(r_side, s_side) && straddles(p_side, q_side) {
        return Err(DomainError::SelfIntersection { near: r + (s - r) * (r_side / (r_side - s_side)) });
    }
    let if_on =
        |other: [Point; 2], end: Point, side: f64| (side == 0.0 && Rect::around(other).contains(end)).then_some(end);
    let ends = [if_on([p, q], r, r_side), if_on([p, q], s, s_side), if_on([r, s], p, p_side), if_on([r, s], q, q_side)];
    let mut shared = ends.into_iter().flatten();
    match shared.next() {
        Some(near) if shared.any(|other| other != near) => Err(DomainError::SelfIntersection { near }),
        point => Ok(point),
    }
}

/// The boundary, on one side of a point of contact.
struct Ray {
    towards: Point,
    is_leaving: bool,
}

/// Round a point of contact, the boundary must arrive and leave by turns; otherwise it crosses there.
fn check_contact(domain: &Domain, centre: Point, segments: &[SegmentId]) -> Result<(), DomainError> {
    let rays = segments.iter().flat_map(|&segment| {
        let [start, end] = domain.segment(segment);
        [Ray { towards: start, is_leaving: false }, Ray { towards: end, is_leaving: true }]
    });
    let mut rays: Vec<_> = rays.filter(|ray| ray.towards != centre).collect();
    let is_below = |ray: &Ray| (ray.towards.y, ray.towards.x) < (centre.y, centre.x);
    rays.sort_by(|a, b| {
        let turn = orientation(centre, b.towards, a.towards).partial_cmp(&0.0).unwrap_or(Ordering::Equal);
        is_below(a).cmp(&is_below(b)).then(turn)
    });
    if rays.windows(2).any(|pair| pair[0].is_leaving == pair[1].is_leaving) {
        return Err(DomainError::SelfIntersection { near: centre });
    }
    Ok(())
}

/// How often the other rings wind round a point of one ring.
#[derive(Default, PartialEq)]
struct Windings {
    all: i32,
    own_polygon: i32,
}

/// The other rings must wind once round a hole, by its own polygon, and not at all round a shell.
fn check_nesting(domain: &Domain, contacts: &Contacts) -> Result<(), DomainError> {
    // Only a ring whose box holds a point can wind round it. A ray past all the others would cross every hole in a row.
    let rings = domain.rings();
    let segments_of = |ring: usize| rings[ring].segments.clone().map(SegmentId);
    let bounds_of = |ring: usize| Rect::around(segments_of(ring).map(|segment| domain.segment(segment)[0]));
    let ring_boxes: BoxIndex<usize> = (0..rings.len()).map(|ring| (bounds_of(ring), ring)).collect();
    let segment_boxes = vec![OnceCell::<BoxIndex<SegmentId>>::new(); rings.len()];
    let winding_of = |ring: usize, probe: Point| {
        let with_box = |segment| (Rect::around(domain.segment(segment)), segment);
        let segments = segment_boxes[ring].get_or_init(|| segments_of(ring).map(with_box).collect());
        let near = segments.in_box(Rect::around([probe, Point::new(domain.bounds().max.x, probe.y)]));
        near.map(|&segment| domain.winding(segment, probe)).sum::<Option<i32>>()
    };
    let mut shell = 0;
    for (index, ring) in rings.iter().enumerate() {
        if ring.area > 0.0 {
            shell = index;
        }
        let ends = ring.segments.clone().map(|segment| domain.segment(SegmentId(segment)));
        let vertices = ends.clone().map(|[p, _]| p).filter(|&p| !contacts.contains_key(&key(p)));
        let winding_about = |probe: Point| {
            let mut windings = Windings::default();
            for &other in ring_boxes.at(probe).filter(|&&other| other != index) {
                let winding = winding_of(other, probe)?;
                windings.all += winding;
                if rings[other].part == ring.part {
                    windings.own_polygon += winding;
                }
            }
            Some(windings)
        };
        let is_hole = ring.area < 0.0;
        let expected = if is_hole { Windings { all: 1, own_polygon: 1 } } else { Windings::default() };
        let mut probes = vertices.chain(ends.map(|[p, q]| (p + (q - p) * 0.5).flushed()));
        if probes.find_map(winding_about).is_some_and(|found| found != expected) {
            return Err(DomainError::MisplacedRing { polygon: ring.part, ring: index - shell });
        }
    }
    Ok(())
}
