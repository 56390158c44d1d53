//! The layers that grade the cells, as they lie on the globe and not on a map of it.

use cvtopt_formats::geo_types::{Coord, Line, LineString, Polygon};
use cvtopt_formats::{Feature, Warning};
use cvtopt_sphere::Refinement;
use cvtopt_sphere::geometry::Vector;
use cvtopt_sphere::shared::ShortWay;

use crate::context::Context;
use crate::load::guides::{GuideLayer, Role, points_of, rings_of};

/// Published outlines stop this short of the antimeridian or a pole, in degrees, where they are cut to fit a map.
const CUT_SLACK: f64 = 0.002;

/// Where cells are narrow, and the lines and points that show it in a picture.
#[derive(Default)]
pub(super) struct Guides {
    pub(super) refinements: Vec<Refinement>,
    /// No edge of these is over 180° long, so the map and the globe agree on which way it goes.
    pub(super) lines: Vec<LineString>,
    pub(super) marks: Vec<Coord>,
}

impl Guides {
    pub(super) fn new(layers: &[GuideLayer], context: &Context<'_>) -> Self {
        let mut guides = Self::default();
        layers.iter().for_each(|layer| guides.add(layer, context));
        guides
    }

    fn add(&mut self, guide: &GuideLayer, context: &Context<'_>) {
        let polygons = Vec::from_iter(guide.features().map(|(feature, _)| polygons_on_map(feature)));
        let cuts = Cuts::of(polygons.iter().flatten());
        let mut is_warned = false;
        for ((feature, width), polygons) in guide.features().zip(&polygons) {
            let first = self.lines.len();
            let rings = || polygons.iter().flat_map(rings_of);
            if !is_warned && rings().flat_map(LineString::lines).any(is_ambiguous) {
                is_warned = true;
                context.warn(guide.layer.at(feature).says(
                    "an edge spans over 180° of longitude, and is taken the long way round; a polygon that crosses \
                     the antimeridian must be cut there, or run on past 180°",
                ));
            }
            rings().for_each(|ring| self.add_edges(ring.lines().filter(|&edge| !cuts.hold(edge))));
            if guide.role == Role::RefineWithin {
                let within = |polygon| Refinement::within(rings_of(polygon).map(points_of), width);
                self.refinements.extend(polygons.iter().map(within));
                continue;
            }
            feature.lines().for_each(|line| self.add_edges(line.lines().map(short_way)));
            self.refinements.extend(self.lines[first..].iter().map(|line| Refinement::line(points_of(line), width)));
            self.refinements.extend(feature.points().map(|point| Refinement::point(point.into(), width)));
            self.marks.extend(feature.points());
        }
    }

    /// Joins edges into lines where one ends at the start of the next.
    fn add_edges(&mut self, edges: impl Iterator<Item = Line>) {
        let mut end = None;
        for edge in edges {
            if end.replace(edge.end) != Some(edge.start) {
                self.lines.push(LineString(vec![edge.start]));
            }
            let line = &mut self.lines.last_mut().expect("a line was begun").0;
            if edge.dx().abs() >= 180.0 {
                line.extend([1.0, 2.0].map(|thirds| edge.start + edge.delta() * (thirds / 3.0)));
            }
            line.push(edge.end);
        }
    }
}

/// A feature's polygons; a detailed outline that steps over the antimeridian is cut there.
fn polygons_on_map(feature: Feature<'_>) -> Vec<Polygon> {
    let may_step =
        feature.polygons().flat_map(rings_of).flat_map(LineString::lines).any(|edge| edge.dx().abs() > 180.0);
    if may_step && let Ok(region) = feature.to_region().and_then(|region| region.cut_at_antimeridian()) {
        let is_cut = region.warnings.iter().any(|warning| matches!(warning, Warning::CutAtAntimeridian { .. }));
        if is_cut {
            return region.polygons.0;
        }
    }
    feature.polygons().cloned().collect()
}

/// Whether an edge could be meant to cross the antimeridian, as one with an end on the map's rim is not.
fn is_ambiguous(edge: Line) -> bool {
    edge.dx().abs() > 180.0 && [edge.start, edge.end].iter().all(|end| end.x.abs() < 180.0 - CUT_SLACK)
}

/// An edge of a line goes the short way round, unless it goes just once round a parallel.
fn short_way(edge: Line) -> Line {
    let rule = ShortWay { keeps_half_turn: true, whole_turn_slack: 0.0 };
    let excess = rule.excess(Vector::new(edge.dx(), edge.dy()));
    Line::new(edge.start, edge.end - Coord { x: excess, y: 0.0 })
}

/// The stretches of latitude over which polygons reach the map's western rim, and its eastern.
struct Cuts([Vec<[f64; 2]>; 2]);

impl Cuts {
    fn of<'a>(polygons: impl Iterator<Item = &'a Polygon>) -> Self {
        let mut rims = [Vec::new(), Vec::new()];
        for edge in polygons.flat_map(rings_of).flat_map(LineString::lines) {
            if let Some(rim) = Self::rim_of(edge) {
                rims[rim].push([edge.start.y.min(edge.end.y), edge.start.y.max(edge.end.y)]);
            }
        }
        for rim in &mut rims {
            rim.sort_by(|a, b| a[0].total_cmp(&b[0]));
            rim.dedup_by(|next, kept| {
                let is_joined = next[0] <= kept[1];
                if is_joined {
                    kept[1] = kept[1].max(next[1]);
                }
                is_joined
            });
        }
        Self(rims)
    }

    fn rim_of(edge: Line) -> Option<usize> {
        [-180.0, 180.0].iter().position(|rim| [edge.start, edge.end].iter().all(|end| (end.x - rim).abs() <= CUT_SLACK))
    }

    /// Whether an edge is no coast: it lies at a pole, or on the antimeridian with land on both sides.
    fn hold(&self, edge: Line) -> bool {
        let middle = 0.5 * (edge.start.y + edge.end.y);
        let has_land = |other: &[[f64; 2]]| {
            other[..other.partition_point(|span| span[0] <= middle)].last().is_some_and(|span| middle <= span[1])
        };
        middle.abs() >= 90.0 - CUT_SLACK || Self::rim_of(edge).is_some_and(|rim| has_land(&self.0[1 - rim]))
    }
}
