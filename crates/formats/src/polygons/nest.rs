//! Sorting loose rings into shells and holes, by what lies inside what.

use std::cell::OnceCell;

use geo_types::{Coord, LineString, Polygon};
use rstar::{
    AABB, Envelope, RTree,
    primitives::{GeomWithData, Line, Rectangle},
};

use super::{bounds, from_rings, side, signed_area};

/// So many points of a ring vote on whether another holds it, since one may lie where the rings touch.
const VOTERS: usize = 3;

struct Ring<'a> {
    points: &'a [Coord],
    /// Positive if the ring runs anticlockwise, as a shapefile's holes should.
    area: f64,
    envelope: AABB<[f64; 2]>,
    /// Built only for a ring that may hold another.
    edges: OnceCell<RTree<Line<[f64; 2]>>>,
}

/// Polygons from rings of any winding: a ring directly inside a shell is one of its holes.
pub(crate) fn nest(mut lines: Vec<LineString>) -> Vec<Polygon> {
    lines.retain(|ring| ring.0.len() > 1);
    if lines.len() == 1 {
        return vec![from_rings(lines)];
    }
    lines.iter_mut().for_each(LineString::close);
    let shell_of = shells(&Vec::from_iter(lines.iter().map(Ring::new)));
    let mut groups = vec![Vec::new(); lines.len()];
    for (index, ring) in lines.into_iter().enumerate() {
        match shell_of[index] {
            shell if shell == index => groups[shell].insert(0, ring),
            shell => groups[shell].push(ring),
        }
    }
    groups.into_iter().filter(|group| !group.is_empty()).map(from_rings).collect()
}

/// The shell of each ring. That of a shell is itself.
fn shells(rings: &[Ring]) -> Vec<usize> {
    let size = |index: usize| rings[index].area.abs();
    let boxes =
        rings.iter().zip(0..).map(|(ring, index)| GeomWithData::new(Rectangle::from_aabb(ring.envelope), index));
    let boxes: RTree<GeomWithData<_, usize>> = RTree::bulk_load(boxes.collect());
    let parent = |(index, ring): (usize, &Ring)| {
        let near = boxes.locate_in_envelope_intersecting(ring.envelope).map(|other| other.data);
        let mut larger = Vec::from_iter(near.filter(|&other| size(other) > size(index)));
        larger.sort_by(|&a, &b| size(a).total_cmp(&size(b)).then(a.cmp(&b)));
        larger.into_iter().find(|&other| rings[other].holds(ring))
    };
    let parents = Vec::from_iter(rings.iter().enumerate().map(parent));

    let mut shell_of = Vec::from_iter(0..rings.len());
    let mut by_size = shell_of.clone();
    by_size.sort_by(|&a, &b| size(b).total_cmp(&size(a)));
    for index in by_size {
        if let Some(parent) = parents[index].filter(|&parent| shell_of[parent] == parent) {
            shell_of[index] = parent;
        }
    }
    shell_of
}

impl<'a> Ring<'a> {
    fn new(LineString(points): &'a LineString) -> Self {
        let [low, high] = bounds(points.iter().copied());
        let envelope = AABB::from_corners(low.into(), high.into());
        Self { points, area: signed_area(points), envelope, edges: OnceCell::new() }
    }

    /// Most of the [`VOTERS`] decide. A ring that is wound as a hole, beside one that is wound as a shell, needs only
    /// one vote: it is a hole that pokes out.
    fn holds(&self, other: &Self) -> bool {
        let is_wound_as_hole = self.area < 0.0 && other.area > 0.0;
        let voters = (0..VOTERS).map(|k| k * (other.points.len() - 1) / VOTERS);
        let mut votes = voters.filter(|&i| self.surrounds((other.points[i] + other.points[i + 1]) / 2.0));
        if is_wound_as_hole {
            votes.next().is_some()
        } else {
            self.envelope.contains_envelope(&other.envelope) && votes.nth(VOTERS / 2).is_some()
        }
    }

    fn surrounds(&self, p: Coord) -> bool {
        let edges = self.points.windows(2).map(|edge| Line::new(edge[0].into(), edge[1].into()));
        let edges = self.edges.get_or_init(|| RTree::bulk_load(edges.collect()));
        let crosses = |edge: &&Line<[f64; 2]>| {
            let a = Coord::from(edge.from);
            let b = Coord::from(edge.to);
            let (low, high) = if a.y < b.y { (a, b) } else { (b, a) };
            low.y <= p.y && p.y < high.y && side(low, high, p).is_gt()
        };
        let ray = AABB::from_corners([p.x, p.y], [f64::MAX, p.y]);
        edges.locate_in_envelope_intersecting(ray).filter(crosses).count() % 2 == 1
    }
}
