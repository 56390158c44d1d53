//! The meridian at which a domain's longitudes wrap: joining across it, and cutting along it.

use geo_types::{Coord, LineString, MultiPolygon, Polygon};

use crate::{
    crs::DEGREE_SLACK,
    polygons::{bounds, from_rings, nest, vertices},
};

#[derive(Clone, Debug)]
pub(crate) struct Seam {
    /// Longitudes run from here to 360° more.
    west: f64,
    /// Whether the domain reaches the seam from both sides.
    is_cut: bool,
    /// If so, the latitudes of its vertices on the seam, ascending.
    latitudes: Vec<f64>,
}

impl Seam {
    pub(crate) fn of(domain: &MultiPolygon) -> Self {
        let [low, high] = bounds(vertices(&domain.0));
        if high.x - low.x < 360.0 - 2.0 * DEGREE_SLACK {
            return Self { west: (low.x + high.x) / 2.0 - 180.0, is_cut: false, latitudes: Vec::new() };
        }
        let west = if (low.x - low.x.round()).abs() <= DEGREE_SLACK { low.x.round() } else { low.x };
        let mut seam = Self { west, is_cut: true, latitudes: Vec::new() };
        seam.latitudes = vertices(&domain.0).filter(|&p| seam.holds(p)).map(|p| p.y).collect();
        seam.latitudes.sort_by(f64::total_cmp);
        seam.latitudes.dedup();
        seam
    }

    pub(crate) fn antimeridian() -> Self {
        Self { west: -180.0, is_cut: true, latitudes: Vec::new() }
    }

    /// For a map whose edge is no meridian: it joins and cuts nothing.
    pub(crate) fn unused() -> Self {
        Self { west: -180.0, is_cut: false, latitudes: Vec::new() }
    }

    fn east(&self) -> f64 {
        self.west + 360.0
    }

    pub(crate) fn holds(&self, p: Coord) -> bool {
        (p.x - self.west).abs() <= DEGREE_SLACK || (p.x - self.east()).abs() <= DEGREE_SLACK
    }

    pub(crate) fn is_along(&self, a: Coord, b: Coord) -> bool {
        self.is_cut && self.holds(a) && self.holds(b)
    }

    /// The same point, or the point of the seam or the pole that it misses only by rounding.
    pub(crate) fn snap(&self, p: Coord) -> Coord {
        let x = if self.holds(p) { self.side_near(p.x) } else { p.x };
        Coord { x, y: if is_pole(p) { 90f64.copysign(p.y) } else { p.y } }
    }

    fn side_near(&self, longitude: f64) -> f64 {
        if longitude < self.west + 180.0 { self.west } else { self.east() }
    }

    pub(crate) fn wrap(&self, p: Coord) -> Coord {
        Coord { x: p.x - 360.0 * ((p.x - self.west) / 360.0).floor(), y: p.y }
    }

    /// Gives the edges along both sides of the seam the same vertices, so that they cancel.
    pub(crate) fn node(&self, ring: &[Coord]) -> Vec<Coord> {
        let mut noded = Vec::with_capacity(ring.len());
        for &[a, b] in ring.array_windows() {
            noded.push(a);
            if self.holds(a) && (a.x - b.x).abs() <= 2.0 * DEGREE_SLACK {
                let start = noded.len();
                let after = &self.latitudes[self.latitudes.partition_point(|&y| y <= a.y.min(b.y))..];
                noded.extend(after.iter().take_while(|&&y| y < a.y.max(b.y)).map(|&y| Coord { x: a.x, y }));
                if a.y > b.y {
                    noded[start..].reverse();
                }
            }
        }
        noded.extend(ring.last());
        noded
    }

    /// The pieces that the seam leaves of a shell and its holes, each with the interior on its left.
    pub(crate) fn polygons(&self, rings: impl Iterator<Item = Vec<Coord>>) -> Vec<Polygon> {
        let chains = rings.flat_map(|ring| self.cut(&ring));
        let (closed, open): (Vec<_>, Vec<_>) = chains.partition(|chain| chain.first() == chain.last());
        if open.is_empty() {
            return vec![from_rings(closed)];
        }
        nest(self.close(open).into_iter().chain(closed.into_iter().map(LineString)).collect())
    }

    /// Turns a closed ring, with its interior on the left, into chains that do not cross the seam.
    /// A ring that stays clear of the seam gives one closed chain.
    fn cut(&self, ring: &[Coord]) -> Vec<Vec<Coord>> {
        let mut chains: Vec<Vec<Coord>> = Vec::new();
        let mut add = |a: Coord, b: Coord| match chains.last_mut() {
            Some(chain) if chain.last() == Some(&a) => chain.push(b),
            _ => chains.push(vec![a, b]),
        };
        for edge in ring.windows(2) {
            // A pole is reached along a meridian.
            let from_meridian_of = |p: Coord, other: Coord| if is_pole(p) { Coord { x: other.x, y: p.y } } else { p };
            let a = from_meridian_of(edge[0], edge[1]);
            let b = from_meridian_of(edge[1], edge[0]);
            let beside = |p: Coord, other: f64| {
                let side = self.side_near(other);
                Coord { x: if self.side_near(p.x) == side { p.x } else { side }, y: p.y }
            };
            match (self.holds(a), self.holds(b)) {
                _ if !self.is_cut => add(a, b),
                (true, true) => {
                    let side = if a.y < b.y { self.east() } else { self.west };
                    add(beside(a, side), beside(b, side));
                }
                (true, false) => add(beside(a, b.x), b),
                (false, true) => add(a, beside(b, a.x)),
                (false, false) if (a.x - b.x).abs() > 180.0 => {
                    let (before, after) = if a.x > b.x { (a, b) } else { (b, a) };
                    let to = self.east() - before.x;
                    let from = after.x - self.west;
                    let y = before.y + (after.y - before.y) * to / (to + from);
                    add(a, Coord { x: self.side_near(a.x), y });
                    add(Coord { x: self.side_near(b.x), y }, b);
                }
                (false, false) => add(a, b),
            }
        }
        if chains.len() > 1 && chains[0].first() == chains[chains.len() - 1].last() {
            let first = chains.swap_remove(0);
            chains[0].extend(&first[1..]);
        }
        chains
    }

    /// Closes open chains into rings, by walking anticlockwise round the edge of the map from the
    /// end of each to the next start.
    fn close(&self, mut chains: Vec<Vec<Coord>>) -> Vec<LineString> {
        /// The length of the map's edge, in degrees.
        const ROUND: f64 = 1080.0;
        let west = self.west;
        let east = self.east();
        let corners = [(east, -90.0), (east, 90.0), (west, 90.0), (west, -90.0)].map(Coord::from);
        let position = |p: Coord| match self.snap(p) {
            p if p.x == east => p.y + 90.0,
            p if p.y == 90.0 => 180.0 + (east - p.x),
            p if p.x == west => 630.0 - p.y,
            p => 720.0 + (p.x - west),
        };
        let mut rings = Vec::new();
        while let Some(mut ring) = chains.pop() {
            while let Some(&end) = ring.last().filter(|&&end| end != ring[0]) {
                let ahead = |p: Coord| (position(p) - position(end)).rem_euclid(ROUND);
                let starts = chains.iter().chain([&ring]).map(|chain| ahead(chain[0]));
                let nearest = starts.zip(0..).min_by(|a, b| a.0.total_cmp(&b.0));
                let (distance, next) = nearest.unwrap_or_default();
                let mut passed: Vec<Coord> = corners.into_iter().filter(|&c| ahead(c) < distance).collect();
                passed.sort_by(|&a, &b| ahead(a).total_cmp(&ahead(b)));
                ring.extend(passed);
                ring.extend(if next < chains.len() { chains.swap_remove(next) } else { vec![ring[0]] });
            }
            ring.dedup();
            rings.push(LineString(ring));
        }
        rings
    }
}

pub(crate) fn is_pole(p: Coord) -> bool {
    p.y.abs() >= 90.0 - DEGREE_SLACK
}
