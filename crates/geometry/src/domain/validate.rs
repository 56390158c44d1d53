//! Checking that rings bound a region, which clipping relies on.

use std::cell::OnceCell;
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
    let tests = [(r, p, q), (s, p, q), (p, r, s), (q, r, s)];
    let sides = tests.map(|(point, a, b)| orientation(a, b, point));
    let straddles = |a: f64, b: f64| a.min(b) < 0.0 && a.max(b) > 0.0;
    if straddles(sides[0], sides[1]) && straddles(sides[2], sides[3]) {
        return Err(DomainError::SelfIntersection { near: r + (s - r) * (sides[0] / (sides[0] - sides[1])) });
    }
    let on_segment = |&k: &usize| sides[k] == 0.0 && Rect::around([tests[k].1, tests[k].2]).contains(tests[k].0);
    let mut shared = (0..4).filter(on_segment).map(|k| tests[k].0);
    match shared.next() {
        Some(near) if shared.any(|other| other != near) => Err(DomainError::SelfIntersection { near }),
        point => Ok(point),
    }
}

/// Round a point of contact, the boundary must arrive and leave by turns; otherwise it crosses there.
fn check_contact(domain: &Domain, centre: Point, segments: &[SegmentId]) -> Result<(), DomainError> {
    let ends = segments.iter().flat_map(|&segment| domain.segment(segment).into_iter().zip([false, true]));
    let mut rays: Vec<_> = ends.filter(|ray| ray.0 != centre).collect();
    let is_below = |p: Point| (p.y, p.x) < (centre.y, centre.x);
    rays.sort_by(|a, b| {
        is_below(a.0)
            .cmp(&is_below(b.0))
            .then(orientation(centre, b.0, a.0).partial_cmp(&0.0).unwrap_or(std::cmp::Ordering::Equal))
    });
    if rays.windows(2).any(|pair| pair[0].1 == pair[1].1) {
        return Err(DomainError::SelfIntersection { near: centre });
    }
    Ok(())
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
            let mut others = ring_boxes.at(probe).copied().filter(|&other| other != index);
            others.try_fold((0, 0), |(all, own), other| {
                let winding = winding_of(other, probe)?;
                Some((all + winding, own + if rings[other].part == ring.part { winding } else { 0 }))
            })
        };
        let expected = i32::from(ring.area < 0.0);
        let mut probes = vertices.chain(ends.map(|[p, q]| (p + (q - p) * 0.5).flushed()));
        if probes.find_map(winding_about).is_some_and(|found| found != (expected, expected)) {
            return Err(DomainError::MisplacedRing { polygon: ring.part, ring: index - shell });
        }
    }
    Ok(())
}
