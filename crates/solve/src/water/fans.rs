//! Laying out cells that span wide water.
//!
//! A site in mid-sea owns a point of the shore only if no other site is nearer to that point. So round a
//! *hub* on each shore a disc is cleared, and its sites go to the rim, where each has a sector of the
//! disc: a *fan*. The spanning site lies on the rims of both hubs. Descent does not find this shape, but
//! from it a projection soon makes the areas exact.

use std::f64::consts::{PI, TAU};

use cvtopt_geometry::{Cell, CellId, Diagram, Point, Vector};

use crate::numerics::order::sorted_by;
use crate::numerics::random::Random;
use crate::problem::Movable;

/// Random changes to the radii, in search of the least disturbance.
const SEARCH_STEPS: usize = 1500;

/// Water narrower than this many widths needs no fan: a site in the middle is the nearest to both shores.
const NARROW: f64 = 0.8;

/// The search aims for rims that overlap by this many widths.
const OVERLAP: f64 = 0.05;

/// A fan's cells reach this many widths past its rim.
const BEYOND_RIM: f64 = 0.4;

/// The cost of a width of misfit, beside the logarithm of the energy.
const MISFIT_WEIGHT: f64 = 3.0;

/// Two hubs on one island merge within a share of their crossings' lengths, drawn from this start and range.
const MERGING: [f64; 2] = [0.15, 0.35];

/// The chance that a step of the search leaves a spanning site on its side.
const SAME_SIDE: f64 = 0.8;

/// No disc is smaller than this many widths.
const LEAST_RADIUS: f64 = 0.5;

/// A cell that must span the water between two points of the shore.
#[derive(Clone, Copy)]
pub(super) struct Span {
    pub(super) cell: CellId,
    pub(super) width: f64,
    pub(super) shores: [Point; 2],
}

struct Hub {
    centre: Point,
    /// The cells that do not span, nearest first, with the distances of their sites.
    cells: Vec<(f64, CellId)>,
}

/// A choice of each hub's radius, and of which of the two points on both rims each spanning site takes.
#[derive(Clone)]
struct Discs {
    radii: Vec<f64>,
    sides: Vec<f64>,
}

struct Fans<'a> {
    spans: &'a [Span],
    hubs: Vec<Hub>,
    /// Each span's two hubs.
    ends: Vec<[usize; 2]>,
    width: f64,
}

/// New sites, by cell, with every span in place; `None` if the discs leave no room for one another.
pub(super) fn lay_out(diagram: &Diagram, spans: &[Span], movable: Movable, random: &mut Random) -> Option<Vec<Point>> {
    let mut sites = diagram.sites_by_cell().to_vec();
    let (narrow, wide): (Vec<Span>, Vec<Span>) =
        spans.iter().partition(|span| (span.shores[1] - span.shores[0]).length() < NARROW * span.width);
    for Span { cell, width, shores: [home, away] } in narrow {
        sites[cell.index()] = home + (away - home) * 0.5 + random.offset() * (0.1 * width);
    }
    if wide.is_empty() {
        return Some(sites);
    }
    let (spans, fans) = (&wide, Fans::new(diagram, &wide, random));
    let discs = fans.choose_discs(random);
    for (index, span) in spans.iter().enumerate() {
        sites[span.cell.index()] = Some(fans.spanning_site(&discs, index)).filter(|site| site.1 <= OVERLAP)?.0;
    }
    let mut placed = vec![false; sites.len()];
    for (index, hub) in fans.hubs.iter().enumerate() {
        let is_nearest = |cell: CellId| {
            let depth =
                |hub: usize| (diagram.cell(cell).site() - fans.hubs[hub].centre).length() / fans.reach(&discs, hub);
            (0..fans.hubs.len()).all(|other| depth(index) <= depth(other))
        };
        let cells = fans.inside(&discs, index).iter().map(|cell| cell.1);
        let cells: Vec<_> = cells
            .filter(|&cell| is_nearest(cell) && !std::mem::replace(&mut placed[cell.index()], true))
            .map(|cell| diagram.cell(cell))
            .collect();
        if cells.iter().any(|cell| !movable.includes(*cell)) {
            return None;
        }
        let own_spans = spans.iter().zip(&fans.ends).filter(|span| span.1.contains(&index));
        let taken: Vec<_> = own_spans.map(|span| sites[span.0.cell.index()] - hub.centre).collect();
        let is_clear =
            |direction: Vector| fans.intrusion(&discs, hub.centre + direction * discs.radii[index], &[index]) == 0.0;
        for (cell, direction) in spread(hub.centre, &cells, &taken, is_clear)? {
            sites[cell.index()] = hub.centre + direction * discs.radii[index];
        }
    }
    Some(sites)
}

impl<'a> Fans<'a> {
    fn new(diagram: &Diagram, spans: &'a [Span], random: &mut Random) -> Self {
        let width = spans.iter().map(|span| span.width).sum::<f64>() / spans.len() as f64;
        let (mut centres, mut ends) = (Vec::<(Point, f64, Option<usize>)>::new(), Vec::new());
        let merging = MERGING[0] + MERGING[1] * random.fraction();
        for span in spans {
            let gap = (span.shores[1] - span.shores[0]).length();
            let mut first = usize::MAX;
            ends.push(span.shores.map(|shore| {
                let centre = inland(diagram, shore, span.width, random);
                let part = diagram
                    .domain()
                    .spans(centre.y)
                    .iter()
                    .find(|land| land.left <= centre.x && centre.x <= land.right)
                    .map(|land| land.part);
                // Two discs on one island would overlap unless they were one.
                let is_near = |&hub: &usize| {
                    let (other, other_gap, other_part) = centres[hub];
                    hub != first && other_part == part && (other - centre).length() < merging * (gap + other_gap)
                };
                first = (0..centres.len()).find(is_near).unwrap_or(centres.len());
                if first == centres.len() {
                    centres.push((centre, gap, part));
                }
                first
            }));
        }
        let hub = |&(centre, ..): &(Point, f64, Option<usize>)| {
            let others = diagram.cells_as_stored().filter(|cell| spans.iter().all(|span| span.cell != cell.id()));
            let cells: Vec<_> = others.map(|cell| ((cell.site() - centre).length(), cell.id())).collect();
            Hub { centre, cells: sorted_by(&cells, |cell| cell.0) }
        };
        Self { spans, hubs: centres.iter().map(hub).collect(), ends, width }
    }

    fn reach(&self, discs: &Discs, hub: usize) -> f64 {
        discs.radii[hub] + BEYOND_RIM * self.width
    }

    fn inside(&self, discs: &Discs, hub: usize) -> &[(f64, CellId)] {
        let cells = &self.hubs[hub].cells;
        &cells[..cells.partition_point(|cell| cell.0 < self.reach(discs, hub))]
    }

    /// Where the span's two rims meet or come nearest, and by how many widths they fail to cross well.
    fn spanning_site(&self, discs: &Discs, span: usize) -> (Point, f64) {
        let [(from, a), (to, b)] = self.ends[span].map(|hub| (self.hubs[hub].centre, discs.radii[hub]));
        let gap = (to - from).length().max(f64::MIN_POSITIVE);
        let along = ((gap * gap + a * a - b * b) / (2.0 * gap)).clamp(-a, a);
        let across = discs.sides[span] * (a * a - along * along).sqrt();
        let miss = (gap - a - b).max((a - b).abs() - gap) / self.width + OVERLAP;
        (from + ((to - from) * along + (to - from).perp() * across) / gap, miss.max(0.0))
    }

    /// How far, in widths, a site is from being well outside the discs of the hubs other than `own`.
    fn intrusion(&self, discs: &Discs, site: Point, own: &[usize]) -> f64 {
        let others = (0..self.hubs.len()).filter(|hub| !own.contains(hub));
        others
            .map(|hub| ((discs.radii[hub] - (site - self.hubs[hub].centre).length()) / self.width + 1.0).max(0.0))
            .sum()
    }

    /// About the energy that the fans add, and far more for each thing that does not fit.
    fn cost(&self, discs: &Discs) -> f64 {
        let fan = |hub: usize| (self.inside(discs, hub).len() + 1) as f64 * (discs.radii[hub] / self.width).powi(2);
        let misfit = |span: usize| {
            let (site, miss) = self.spanning_site(discs, span);
            miss + self.intrusion(discs, site, &self.ends[span])
        };
        let (energy, misfit) =
            ((0..self.hubs.len()).map(fan).sum::<f64>(), (0..self.spans.len()).map(misfit).sum::<f64>());
        libm::log(energy) + MISFIT_WEIGHT * misfit
    }

    fn choose_discs(&self, random: &mut Random) -> Discs {
        let mut radii = vec![0.0f64; self.hubs.len()];
        for [from, to] in self.ends.iter().copied() {
            let gap = (self.hubs[from].centre - self.hubs[to].centre).length();
            [from, to].into_iter().for_each(|hub| radii[hub] = radii[hub].max(0.51 * gap));
        }
        let discs = Discs { radii, sides: self.spans.iter().map(|_| (random.fraction() - 0.5).signum()).collect() };
        let mut best = (self.cost(&discs), discs);
        for _ in 0..SEARCH_STEPS {
            // One hub of a span grows as the other shrinks, which keeps their rims in touch.
            let (span, mut discs) = (random.index(self.spans.len()), best.1.clone());
            let [from, to] = self.ends[span];
            let change = random.offset() * (random.fraction().powi(3) * (discs.radii[from] + discs.radii[to]));
            discs.radii[from] = (discs.radii[from] + change.x + 0.1 * change.y).max(LEAST_RADIUS * self.width);
            discs.radii[to] = (discs.radii[to] - change.x * random.fraction().round()).max(LEAST_RADIUS * self.width);
            discs.sides[span] *= (SAME_SIDE - random.fraction()).signum();
            let cost = self.cost(&discs);
            if cost < best.0 {
                best = (cost, discs);
            }
        }
        best.1
    }
}

/// A point of the land a little way in from the shore, so that every direction from it has some land.
fn inland(diagram: &Diagram, shore: Point, width: f64, random: &mut Random) -> Point {
    let room = |point: &Point| {
        let probes = [[1.0, 0.0], [0.0, 1.0], [-1.0, 0.0], [0.0, -1.0], [0.0, 0.0]]
            .map(|[x, y]| *point + Vector::new(x, y) * (0.2 * width));
        probes.into_iter().filter(|&probe| diagram.domain().contains(probe)).count()
    };
    // The nearer of equally good points comes last, and wins.
    let candidates = (0..40).rev().map(|k| shore + random.offset() * ((0.2 + 0.01 * f64::from(k)) * width));
    candidates.filter(|&point| diagram.domain().contains(point)).max_by_key(room).unwrap_or(shore)
}

/// A direction from the hub for each cell, such that the sectors share the cells' land evenly. The
/// directions keep off those `taken`; `None` if no direction `is_clear`.
fn spread(
    centre: Point,
    cells: &[Cell<'_>],
    taken: &[Vector],
    is_clear: impl Fn(Vector) -> bool,
) -> Option<Vec<(CellId, Vector)>> {
    const BINS: usize = 720;
    let seaward = taken[0] / taken[0].length();
    let bearing = |offset: Vector| libm::atan2(seaward.cross(offset), seaward.dot(offset)).rem_euclid(TAU) / TAU;
    let direction = |bearing: f64| {
        let (sine, cosine) = libm::sincos(TAU * bearing);
        seaward * cosine + seaward.perp() * sine
    };
    // Each cell's land is spread over the angle that it fills. Every bin has a little, in case those are all barred.
    let mut land = [1e-6; BINS];
    for cell in cells {
        let offset = cell.centroid().unwrap_or(cell.site()) - centre;
        let half = (BINS as f64 * (0.7 * cell.area().sqrt() / offset.length()).min(PI / 2.0) / TAU) as usize + 1;
        let middle = BINS + (bearing(offset) * BINS as f64) as usize;
        (middle - half..middle + half).for_each(|bin| land[bin % BINS] += 1.0 / half as f64);
    }
    let margin = libm::cos(PI / (cells.len() + taken.len() + 1) as f64);
    for (bin, land) in land.iter_mut().enumerate() {
        let direction = direction((bin as f64 + 0.5) / BINS as f64);
        if taken.iter().any(|other| direction.dot(*other) > margin * other.length()) || !is_clear(direction) {
            *land = 0.0;
        }
    }
    let total: f64 = land.iter().sum();
    let (mut bin, mut passed, mut directions) = (0, 0.0, Vec::new());
    for (place, cell) in sorted_by(cells, |cell| bearing(cell.site() - centre)).into_iter().enumerate() {
        let wanted = total * (place as f64 + 0.5) / cells.len() as f64;
        while passed + land.get(bin)? <= wanted {
            (passed, bin) = (passed + land[bin], bin + 1);
        }
        directions.push((cell.id(), direction((bin as f64 + (wanted - passed) / land[bin]) / BINS as f64)));
    }
    Some(directions)
}
