//! The region to tessellate.

pub(crate) mod corners;
mod query;
#[cfg(feature = "serde")]
mod serialise;
mod validate;

use std::ops::Range;
use std::sync::Arc;

use crate::index::BoxIndex;
use crate::predicates::orientation;
use crate::{DomainError, Point, Rect};
pub use query::Span;

/// Names a straight piece of a domain's boundary.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct SegmentId(pub(crate) u32);

impl SegmentId {
    /// The segment's place in [`Domain::segments`].
    pub fn index(self) -> usize {
        self.0 as usize
    }
}

/// A closed ring with the domain on its left.
pub(crate) struct Ring {
    pub(crate) segments: Range<u32>,
    /// Positive for a shell, negative for a hole.
    pub(crate) area: f64,
    part: usize,
}

impl Ring {
    /// The ring's own vertices among all the domain's.
    fn among<'v>(&self, vertices: &'v [Point]) -> &'v [Point] {
        &vertices[self.segments.start as usize..self.segments.end as usize]
    }
}

/// The paper's A: one or more polygons, which may be non-convex and have holes. Cloning is cheap.
///
/// Build one from a box, from rings of points, or with `try_from` from `geo-types` polygons.
/// With the `serde` feature it is stored as [its polygons](Self::to_polygons), which are checked again when read.
#[derive(Clone)]
pub struct Domain(Arc<Shape>);

struct Shape {
    /// Segment `k` runs from `vertices[k]` to `vertices[next[k]]`.
    vertices: Vec<Point>,
    next: Vec<u32>,
    ring_of: Vec<u32>,
    /// For each vertex, the width of the widest cell for which it is a real corner.
    corner_reach: Vec<f64>,
    rings: Vec<Ring>,
    part_areas: Vec<f64>,
    area: f64,
    bounds: Rect,
    is_box: bool,
    tree: BoxIndex<SegmentId>,
}

impl Domain {
    /// The axis-aligned box with two opposite corners.
    ///
    /// # Errors
    /// If a corner is not [valid](Point::is_valid), or the box has no area.
    pub fn rectangle(a: Point, b: Point) -> Result<Self, DomainError> {
        Self::from_polygons([[[a, Point::new(b.x, a.y), b, Point::new(a.x, b.y)]]])
    }

    /// The paper's square [0, √n]², in which `cells` cells have a mean area of 1.
    ///
    /// # Errors
    /// If `cells` is zero.
    pub fn paper_square(cells: usize) -> Result<Self, DomainError> {
        Self::rectangle(Point::default(), Point::from([(cells as f64).sqrt(); 2]))
    }

    /// Polygons, each given as its shell and then its holes. Rings may wind either way, repeat vertices,
    /// be closed or not, and touch at points.
    ///
    /// # Errors
    /// If a vertex is not [valid](Point::is_valid), a ring has no area, or rings cross or overlap.
    pub fn from_polygons(
        polygons: impl IntoIterator<Item = impl IntoIterator<Item = impl IntoIterator<Item = Point>>>,
    ) -> Result<Self, DomainError> {
        let mut vertices = Vec::new();
        let mut rings = Vec::new();
        let mut part_areas = Vec::new();
        for (polygon, outlines) in polygons.into_iter().enumerate() {
            part_areas.push(0.0);
            for (ring, outline) in outlines.into_iter().enumerate() {
                let (points, area) = wind(outline, polygon, ring)?;
                let first = vertices.len() as u32;
                vertices.extend(points);
                rings.push(Ring { segments: first..vertices.len() as u32, area, part: polygon });
                part_areas[polygon] += area;
            }
        }
        if rings.is_empty() {
            return Err(DomainError::Empty);
        }
        let domain = Self(Arc::new(Shape::new(vertices, rings, part_areas)));
        validate::check(&domain)?;
        Ok(domain)
    }

    /// The polygons from which [`Self::from_polygons`] makes this domain again. Each ring has the domain on its
    /// left, and does not repeat its start.
    pub fn to_polygons(&self) -> Vec<Vec<Vec<Point>>> {
        let mut polygons = vec![Vec::new(); self.part_areas().len()];
        for ring in self.rings() {
            polygons[ring.part].push(ring.among(&self.0.vertices).to_vec());
        }
        polygons
    }

    /// The area, |A|.
    #[inline]
    pub fn area(&self) -> f64 {
        self.0.area
    }

    /// The smallest box that holds the domain.
    #[inline]
    pub fn bounds(&self) -> Rect {
        self.0.bounds
    }

    /// Whether the domain is its own bounding box.
    pub fn is_box(&self) -> bool {
        self.0.is_box
    }

    /// The area of each polygon, less its holes.
    pub fn part_areas(&self) -> &[f64] {
        &self.0.part_areas
    }

    /// The polygon that a segment belongs to.
    pub fn part_of_segment(&self, segment: SegmentId) -> usize {
        self.ring_of(segment).part
    }

    /// Every segment of the boundary, ring after ring.
    pub fn segments(&self) -> impl ExactSizeIterator<Item = SegmentId> + use<> {
        (0..self.0.vertices.len() as u32).map(SegmentId)
    }

    /// The start and the end of a segment. The domain is on its left.
    #[inline]
    pub fn segment(&self, segment: SegmentId) -> [Point; 2] {
        [segment, self.next_segment(segment)].map(|segment| self.0.vertices[segment.index()])
    }

    #[inline]
    pub(crate) fn next_segment(&self, segment: SegmentId) -> SegmentId {
        SegmentId(self.0.next[segment.index()])
    }

    pub(crate) fn rings(&self) -> &[Ring] {
        &self.0.rings
    }

    /// The place in [`Self::rings`] of a segment's ring.
    #[inline]
    pub(crate) fn ring_index(&self, segment: SegmentId) -> u32 {
        self.0.ring_of[segment.index()]
    }

    #[inline]
    fn ring_of(&self, segment: SegmentId) -> &Ring {
        &self.0.rings[self.ring_index(segment) as usize]
    }

    #[inline]
    pub(crate) fn begins_ring(&self, segment: SegmentId) -> bool {
        self.ring_of(segment).segments.start == segment.0
    }

    /// Whether the segment starts at a real corner, for a cell of the given width.
    #[inline]
    pub(crate) fn starts_at_corner(&self, segment: SegmentId, width: f64) -> bool {
        self.0.corner_reach[segment.index()] > width
    }
}

impl Shape {
    fn new(vertices: Vec<Point>, rings: Vec<Ring>, part_areas: Vec<f64>) -> Self {
        let bounds = Rect::around(vertices.iter().copied());
        let mut next = Vec::new();
        let mut ring_of = Vec::new();
        for (index, Ring { segments, .. }) in rings.iter().enumerate() {
            next.extend((segments.start + 1..segments.end).chain([segments.start]));
            ring_of.resize(next.len(), index as u32);
        }
        let ends = vertices.iter().zip(&next).map(|(&p, &next)| [p, vertices[next as usize]]);
        let on_bounds = |[p, q]: [Point; 2]| {
            (p.x == q.x && [bounds.min.x, bounds.max.x].contains(&p.x))
                || (p.y == q.y && [bounds.min.y, bounds.max.y].contains(&p.y))
        };
        let is_box = ends.clone().all(on_bounds);
        let tree = ends.map(Rect::around).zip((0..).map(SegmentId)).collect();
        let reaches = rings.iter().flat_map(|ring| corners::reaches(ring.among(&vertices)));
        // A box's corners count for cells of any width.
        let corner_reach = reaches.map(|reach| if is_box && reach > 0.0 { f64::INFINITY } else { reach }).collect();
        let area = part_areas.iter().sum();
        Self { vertices, next, ring_of, corner_reach, rings, part_areas, area, bounds, is_box, tree }
    }
}

/// A ring without repeats, anticlockwise for a shell and clockwise for a hole, and its signed area.
fn wind(
    outline: impl IntoIterator<Item = Point>,
    polygon: usize,
    ring: usize,
) -> Result<(Vec<Point>, f64), DomainError> {
    let mut points: Vec<_> = outline.into_iter().map(Point::flushed).collect();
    if let Some(&point) = points.iter().find(|point| !point.is_valid()) {
        return Err(DomainError::InvalidVertex { polygon, ring, point });
    }
    points.dedup();
    if points.first() == points.last() {
        points.pop();
    }
    let count = points.len();
    if count < 3 || points[2..].iter().all(|&point| orientation(points[0], points[1], point) == 0.0) {
        return Err(DomainError::FlatRing { polygon, ring });
    }
    // A simple ring is convex at its leftmost vertex, so the turn there gives its winding exactly.
    let leftmost = (0..count)
        .min_by(|&a, &b| points[a].x.total_cmp(&points[b].x).then(points[a].y.total_cmp(&points[b].y)))
        .unwrap_or(0);
    let turn = orientation(points[(leftmost + count - 1) % count], points[leftmost], points[(leftmost + 1) % count]);
    let is_anticlockwise = turn > 0.0;
    let is_shell = ring == 0;
    if is_anticlockwise != is_shell {
        points[1..].reverse();
    }
    let twice_area: f64 = points.windows(2).map(|pair| (pair[0] - points[0]).cross(pair[1] - points[0])).sum();
    let area = (twice_area / 2.0).abs().max(f64::MIN_POSITIVE);
    Ok((points, if is_shell { area } else { -area }))
}

impl std::fmt::Debug for Domain {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        let Shape { part_areas, vertices, bounds, .. } = &*self.0;
        f.debug_struct("Domain")
            .field("parts", &part_areas.len())
            .field("vertices", &vertices.len())
            .field("bounds", bounds)
            .finish()
    }
}
