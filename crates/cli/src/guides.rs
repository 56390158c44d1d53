//! The layers that grade the cells, and that a mesh follows.

use cvtopt_formats::geo_types::{Coord, LineString, Polygon};
use cvtopt_formats::{self as formats, Feature};
use cvtopt_mesh::{Line, Plan};
use cvtopt_solve::geometry::{Domain, Point, Rect};
use cvtopt_solve::objectives::Refinement;

use crate::error::refuse;
use crate::frame::Frame;
use crate::system::System;
use crate::{Guide, Notice, Observer, Result, Role, Width};

/// A segment is sampled at no more points than this to tell whether it enters the domain.
const MOST_SAMPLES: f64 = 1000.0;

/// A [`Guide`], read.
pub(crate) struct GuideLayer {
    pub(crate) role: Role,
    pub(crate) layer: formats::Layer,
    /// By row.
    widths: Vec<f64>,
}

/// A feature's lines, and the rings of its polygons.
pub(crate) fn lines_of(feature: Feature<'_>) -> impl Iterator<Item = &LineString> {
    feature.lines().chain(feature.polygons().flat_map(rings_of))
}

pub(crate) fn rings_of(polygon: &Polygon) -> impl Iterator<Item = &LineString> {
    [polygon.exterior()].into_iter().chain(polygon.interiors())
}

pub(crate) fn points_of(line: &LineString) -> impl Iterator<Item = Point> {
    line.0.iter().map(|&point| point.into())
}

impl GuideLayer {
    pub(crate) fn read_all(guides: &[Guide], system: &mut System, observer: &mut dyn Observer) -> Result<Vec<Self>> {
        guides.iter().map(|guide| Self::read(guide, system, observer)).collect()
    }

    fn read(
        &Guide { role, ref layer, ref width }: &Guide,
        system: &mut System,
        observer: &mut dyn Observer,
    ) -> Result<Self> {
        let (layer, option) = (system.load(layer, role.option(), observer)?, role.option());
        let kinds = |feature: Feature<'_>| {
            [feature.points().next().is_some(), feature.lines().next().is_some(), feature.polygons().next().is_some()]
        };
        let (taken, wanted) = match role {
            Role::Refine => (0, "points, lines or polygons"),
            Role::EdgesOn | Role::CentresOn => (1, "lines or polygons"),
            Role::RefineWithin => (2, "polygons"),
        };
        let is_used = |feature: Feature<'_>| kinds(feature)[taken..].contains(&true);
        if !layer.features().any(is_used) {
            refuse!("{}: holds no {wanted}, which {option} takes", layer.name);
        }
        let unused = || layer.features().filter(|&feature| kinds(feature)[..taken].contains(&true));
        if let Some(first) = unused().next() {
            let (name, place, count) = (&layer.name, first.place(), unused().count());
            observer.notice(Notice::Warning(format!(
                "{name}, {place}: {option} takes {wanted}, so other shapes are left out (such rows: {count})"
            )));
        }
        let widths = match width {
            Width::Of(width) => vec![*width; layer.features().len()],
            Width::FromColumn(column) => {
                let widths = layer.numbers(column)?;
                let is_bad =
                    |feature: &Feature<'_>| is_used(*feature) && widths[feature.row()].is_none_or(|width| width <= 0.0);
                if let Some(feature) = layer.features().find(is_bad) {
                    let found = widths[feature.row()].map_or("missing".to_owned(), |width| width.to_string());
                    refuse!("{}, {}: its {column} is {found}; a width must be above 0", layer.name, feature.place());
                }
                widths.into_iter().map(Option::unwrap_or_default).collect()
            }
        };
        Ok(Self { role, layer, widths })
    }

    /// The layer in the plane. The observer hears if none of it is in the domain.
    pub(crate) fn project(self, frame: &Frame, domain: &Domain, observer: &mut dyn Observer) -> Result<Self> {
        let guide = Self { layer: frame.project(self.layer, observer)?, ..self };
        if !guide.layer.features().any(|feature| guide.touches(feature, domain)) {
            let name = &guide.layer.name;
            observer.notice(Notice::Warning(format!(
                "{name} lies wholly outside the domain; is it in the same coordinate system?"
            )));
        }
        Ok(guide)
    }

    fn touches(&self, feature: Feature<'_>, domain: &Domain) -> bool {
        let (bounds, width) = (domain.bounds(), self.widths[feature.row()]);
        let enters = |[from, to]: [Point; 2]| {
            let Rect { min, max } = Rect::around([from, to]);
            let is_near =
                min.x <= bounds.max.x && min.y <= bounds.max.y && max.x >= bounds.min.x && max.y >= bounds.min.y;
            let steps = ((to - from).length() / width).ceil().clamp(1.0, MOST_SAMPLES);
            is_near && (0..=steps as usize).any(|step| domain.contains(from + (to - from) * (step as f64 / steps)))
        };
        let holds_domain = || {
            let zone = feature.to_region().ok().and_then(|region| Domain::try_from(&region.polygons).ok());
            zone.is_some_and(|zone| domain.segments().any(|segment| zone.contains(domain.segment(segment)[0])))
        };
        feature.points().any(|point| domain.contains(point.into()))
            || lines_of(feature).flat_map(LineString::lines).any(|line| enters([line.start.into(), line.end.into()]))
            || (self.role == Role::RefineWithin && holds_domain())
    }

    /// Each feature that has a width, with that.
    pub(crate) fn features(&self) -> impl Iterator<Item = (Feature<'_>, f64)> {
        self.layer.features().zip(self.widths.iter().copied()).filter(|feature| feature.1 > 0.0)
    }

    pub(crate) fn refinements(&self) -> Vec<Refinement> {
        let mut refinements = Vec::new();
        for (feature, width) in self.features() {
            if self.role == Role::RefineWithin {
                refinements.extend(
                    feature.polygons().map(|polygon| Refinement::within(rings_of(polygon).map(points_of), width)),
                );
                continue;
            }
            let points = feature.points().filter(|_| self.role == Role::Refine);
            refinements.extend(points.map(|point| Refinement::point(point.into(), width)));
            refinements.extend(
                lines_of(feature)
                    .filter(|line| !line.0.is_empty())
                    .map(|line| Refinement::line(points_of(line), width)),
            );
        }
        refinements
    }
}

/// What the mesh must follow, unless that is nothing.
pub(crate) fn plan(guides: &[GuideLayer], convex: bool) -> Option<Plan> {
    let lines = |role: Role| {
        let features = guides.iter().filter(|guide| guide.role == role).flat_map(GuideLayer::features);
        features
            .flat_map(|(feature, width)| lines_of(feature).map(move |line| Line::new(points_of(line), width)))
            .collect()
    };
    let mut plan = Plan::default();
    (plan.convex, plan.edges_on, plan.centres_on) = (convex, lines(Role::EdgesOn), lines(Role::CentresOn));
    (plan != Plan::default()).then_some(plan)
}

/// The lines and the points that pictures show.
pub(crate) fn overlay(guides: &[GuideLayer]) -> (Vec<LineString>, Vec<Coord>) {
    let features = || guides.iter().flat_map(|guide| guide.layer.features());
    (features().flat_map(lines_of).cloned().collect(), features().flat_map(Feature::points).collect())
}
