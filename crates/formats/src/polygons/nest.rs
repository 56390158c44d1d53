//! Sorting loose rings into shells and holes, by what lies inside what.

use std::collections::BTreeSet;

use geo_types::{Coord, LineString, Polygon};
use rstar::{
    AABB, RTree,
    primitives::{GeomWithData, Line},
};

use super::{bounds, from_rings, side, signed_area};

/// Polygons from rings of any winding: a ring directly inside a shell is one of its holes.
pub(crate) fn nest(mut rings: Vec<LineString>) -> Vec<Polygon> {
    rings.retain(|ring| ring.0.len() > 1);
    if rings.len() == 1 {
        return vec![from_rings(rings)];
    }
    rings.iter_mut().for_each(LineString::close);
    let edges = rings.iter().enumerate().flat_map(|(index, ring)| {
        ring.lines().map(move |e| GeomWithData::new(Line::new(e.start.into(), e.end.into()), index))
    });
    let edges: RTree<GeomWithData<Line<[f64; 2]>, usize>> = RTree::bulk_load(edges.collect());
    let around = |p: Coord| {
        let mut odd = BTreeSet::new();
        let ray = AABB::from_corners([p.x, p.y], [f64::MAX, p.y]);
        for edge in edges.locate_in_envelope_intersecting(ray) {
            let (a, b) = (Coord::from(edge.geom().from), Coord::from(edge.geom().to));
            let (low, high) = if a.y < b.y { (a, b) } else { (b, a) };
            if low.y <= p.y && p.y < high.y && side(low, high, p).is_gt() && !odd.remove(&edge.data) {
                odd.insert(edge.data);
            }
        }
        odd
    };

    let areas: Vec<f64> = rings.iter().map(|ring| signed_area(&ring.0).abs()).collect();
    let boxes: Vec<[Coord; 2]> = rings.iter().map(|ring| bounds(ring.0.iter().copied())).collect();
    let mut by_size: Vec<usize> = (0..rings.len()).collect();
    by_size.sort_by(|&a, &b| areas[b].total_cmp(&areas[a]));
    let mut shell_of: Vec<usize> = (0..rings.len()).collect();
    for index in by_size {
        // Three points vote, since one may lie where the rings touch.
        let ring = &rings[index].0;
        let [a, b, c] = [0, 1, 2].map(|k| {
            let i = k * (ring.len() - 1) / 3;
            around((ring[i] + ring[i + 1]) / 2.0)
        });
        let parent = (a.intersection(&b).chain(a.intersection(&c)).chain(b.intersection(&c)))
            .copied()
            .filter(|&other| areas[other] > areas[index])
            .filter(|&other| bounds([boxes[other], boxes[index]].concat()) == boxes[other])
            .min_by(|&a, &b| areas[a].total_cmp(&areas[b]));
        if let Some(parent) = parent.filter(|&parent| shell_of[parent] == parent) {
            shell_of[index] = parent;
        }
    }

    let mut groups = vec![Vec::new(); rings.len()];
    for (index, ring) in rings.into_iter().enumerate() {
        let group = &mut groups[shell_of[index]];
        group.insert(if shell_of[index] == index { 0 } else { group.len() }, ring);
    }
    groups.into_iter().filter(|group| !group.is_empty()).map(from_rings).collect()
}
