//! Where the fans are centred.

use cvtopt_geometry::{CellId, Diagram, Domain, Point, Vector};

use crate::numerics::order::sorted_by;
use crate::numerics::random::{Interval, Random};
use crate::water::plan::Span;

/// Two hubs on one island merge within this share of their spans' lengths.
const MERGING: Interval = Interval { start: 0.15, length: 0.35 };

/// A hub is the best of this many points near the shore. The nearest is drawn within this many widths, and each
/// other within this many more.
const CANDIDATES: u32 = 40;
const NEAREST_CANDIDATE: f64 = 0.2;
const CANDIDATE_STEP: f64 = 0.01;

/// The best has land this many widths away in the most directions.
const PROBE: f64 = 0.2;

/// The hubs of some spans.
pub(super) struct Hubs {
    pub(super) hubs: Vec<Hub>,
    /// Each span's two hubs.
    pub(super) ends: Vec<[usize; 2]>,
    /// The mean width of the spanning cells.
    pub(super) width: f64,
}

pub(super) struct Hub {
    pub(super) centre: Point,
    /// The cells that do not span, nearest first.
    pub(super) cells: Vec<NearCell>,
    /// The part of the domain that it is on.
    part: Option<usize>,
    /// The length of the first span that ends here.
    span_length: f64,
}

#[derive(Clone, Copy)]
pub(super) struct NearCell {
    pub(super) cell: CellId,
    /// From the hub to the cell's site.
    pub(super) distance: f64,
}

impl Hubs {
    pub(super) fn new(diagram: &Diagram, spans: &[Span], random: &mut Random) -> Self {
        let merging = random.within(MERGING);
        let mut hubs: Vec<Hub> = Vec::new();
        // The hub at one shore of a span, which must not be that at its `other_end`.
        let mut find_or_add = |span: &Span, shore: Point, other_end: Option<usize>| {
            let centre = inland(diagram.domain(), shore, span.width, random);
            let part = part_at(diagram.domain(), centre);
            // Two discs on one island would overlap unless they were one.
            let is_near = |hub: &Hub| {
                hub.part == part && (hub.centre - centre).length() < merging * (span.length() + hub.span_length)
            };
            if let Some(near) = (0..hubs.len()).find(|&index| Some(index) != other_end && is_near(&hubs[index])) {
                return near;
            }
            hubs.push(Hub { centre, cells: nearest_first(diagram, spans, centre), part, span_length: span.length() });
            hubs.len() - 1
        };
        let mut ends = Vec::new();
        for span in spans {
            let [home, away] = span.shores;
            let from = find_or_add(span, home, None);
            let to = find_or_add(span, away, Some(from));
            ends.push([from, to]);
        }
        let width = spans.iter().map(|span| span.width).sum::<f64>() / spans.len() as f64;
        Self { hubs, ends, width }
    }
}

/// The cells that do not span, by their distance from a point.
fn nearest_first(diagram: &Diagram, spans: &[Span], point: Point) -> Vec<NearCell> {
    let others = diagram.cells_as_stored().filter(|cell| spans.iter().all(|span| span.cell != cell.id()));
    let cells = others.map(|cell| NearCell { cell: cell.id(), distance: (cell.site() - point).length() });
    sorted_by(&cells.collect::<Vec<_>>(), |near| near.distance)
}

fn part_at(domain: &Domain, point: Point) -> Option<usize> {
    domain.spans(point.y).iter().find(|land| land.left <= point.x && point.x <= land.right).map(|land| land.part)
}

/// A point of the land a little way in from the shore, so that every direction from it has some land.
fn inland(domain: &Domain, shore: Point, width: f64, random: &mut Random) -> Point {
    let room = |&point: &Point| {
        let directions = [[1.0, 0.0], [0.0, 1.0], [-1.0, 0.0], [0.0, -1.0]].map(|[x, y]| Vector::new(x, y));
        directions.into_iter().filter(|&direction| domain.contains(point + direction * (PROBE * width))).count()
    };
    let candidate = |k: u32| shore + random.offset() * ((NEAREST_CANDIDATE + CANDIDATE_STEP * f64::from(k)) * width);
    // The nearer of equally good points comes last, and wins.
    let candidates = (0..CANDIDATES).rev().map(candidate);
    candidates.filter(|&point| domain.contains(point)).max_by_key(room).unwrap_or(shore)
}
