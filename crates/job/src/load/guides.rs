//! The layers that grade the cells, and that a mesh follows.

use cvtopt_formats::Feature;
use cvtopt_formats::geo_types::{LineString, Polygon};
use cvtopt_solve::geometry::{Domain, Point, Rect};

use super::frame::PlaneDomain;
use super::layer::Layer;
use super::system::System;
use crate::context::Context;
use crate::key::{CENTRES_ON, EDGES_ON, REFINE, REFINE_WITHIN};
use crate::message::Key;
use crate::{Guide, Result, Width};

/// A segment is sampled at no more points than this to tell whether it enters the domain.
const MOST_SAMPLES: f64 = 1000.0;

/// The option that gave a guide.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Role {
    Refine,
    RefineWithin,
    EdgesOn,
    CentresOn,
}

impl Role {
    fn option(self) -> Key {
        match self {
            Self::Refine => REFINE,
            Self::RefineWithin => REFINE_WITHIN,
            Self::EdgesOn => EDGES_ON,
            Self::CentresOn => CENTRES_ON,
        }
    }

    fn takes_points(self) -> bool {
        self == Self::Refine
    }

    fn takes_lines(self) -> bool {
        self != Self::RefineWithin
    }

    fn shapes_taken(self) -> &'static str {
        match self {
            Self::Refine => "points, lines or polygons",
            Self::EdgesOn | Self::CentresOn => "lines or polygons",
            Self::RefineWithin => "polygons",
        }
    }

    fn uses(self, feature: Feature<'_>) -> bool {
        has_polygons(feature)
            || (self.takes_lines() && has_lines(feature))
            || (self.takes_points() && has_points(feature))
    }

    fn leaves_some_of(self, feature: Feature<'_>) -> bool {
        (!self.takes_lines() && has_lines(feature)) || (!self.takes_points() && has_points(feature))
    }
}

pub(crate) fn has_points(feature: Feature<'_>) -> bool {
    feature.points().next().is_some()
}

pub(crate) fn has_lines(feature: Feature<'_>) -> bool {
    feature.lines().next().is_some()
}

pub(crate) fn has_polygons(feature: Feature<'_>) -> bool {
    feature.polygons().next().is_some()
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

/// A feature's polygons, if they enclose some area.
pub(crate) fn zone_of(feature: Feature<'_>) -> Option<Domain> {
    Domain::try_from(&feature.to_region().ok()?.polygons).ok()
}

/// A [`Guide`], read.
pub(crate) struct GuideLayer {
    pub(crate) role: Role,
    pub(crate) layer: Layer,
    /// By row.
    widths: Vec<f64>,
}

impl GuideLayer {
    pub(crate) fn read_all(
        guides: &[(Role, &[Guide])],
        system: &mut System,
        context: &Context<'_>,
    ) -> Result<Vec<Self>> {
        let guides = guides.iter().flat_map(|&(role, guides)| guides.iter().map(move |guide| (role, guide)));
        guides.map(|(role, guide)| Self::read(role, guide, system, context)).collect()
    }

    fn read(role: Role, guide: &Guide, system: &mut System, context: &Context<'_>) -> Result<Self> {
        let option = role.option();
        let taken = role.shapes_taken();
        let layer = system.load(&guide.layer, option, context)?;
        if !layer.data.features().any(|feature| role.uses(feature)) {
            return Err(layer.subject.error(format_args!("holds no {taken}, which {option} takes")));
        }
        let unused = || layer.data.features().filter(|&feature| role.leaves_some_of(feature));
        if let Some(first) = unused().next() {
            let count = unused().count();
            let cause = format!("{option} takes {taken}, so other shapes are left out (such rows: {count})");
            context.warn(layer.at(first).says(cause));
        }
        let widths = match &guide.width {
            Width::Of(width) => vec![*width; layer.data.features().len()],
            Width::FromColumn(column) => read_widths(&layer, column, role)?,
        };
        Ok(Self { role, layer, widths })
    }

    /// The layer in the plane, with a warning if none of it is in the domain.
    pub(crate) fn project(self, plane: &PlaneDomain, context: &Context<'_>) -> Result<Self> {
        let guide = Self { layer: plane.frame.project(self.layer, context)?, ..self };
        if !guide.all_features().any(|feature| guide.touches(feature, &plane.domain)) {
            let subject = &guide.layer.subject;
            let text = format!("{subject} lies wholly outside the domain; is it in the same coordinate system?");
            context.warn(subject.is_in(text));
        }
        Ok(guide)
    }

    fn touches(&self, feature: Feature<'_>, domain: &Domain) -> bool {
        let bounds = domain.bounds();
        let width = self.widths[feature.row()];
        let enters = |[from, to]: [Point; 2]| {
            let Rect { min, max } = Rect::around([from, to]);
            let is_near =
                min.x <= bounds.max.x && min.y <= bounds.max.y && max.x >= bounds.min.x && max.y >= bounds.min.y;
            let steps = ((to - from).length() / width).ceil().clamp(1.0, MOST_SAMPLES);
            is_near && (0..=steps as usize).any(|step| domain.contains(from + (to - from) * (step as f64 / steps)))
        };
        let holds_domain = |zone: Domain| domain.segments().any(|segment| zone.contains(domain.segment(segment)[0]));
        feature.points().any(|point| domain.contains(point.into()))
            || lines_of(feature).flat_map(LineString::lines).any(|line| enters([line.start.into(), line.end.into()]))
            || (self.role == Role::RefineWithin && zone_of(feature).is_some_and(holds_domain))
    }

    pub(crate) fn all_features(&self) -> impl ExactSizeIterator<Item = Feature<'_>> {
        self.layer.data.features()
    }

    /// Each feature that has a width, with that.
    pub(crate) fn features(&self) -> impl Iterator<Item = (Feature<'_>, f64)> {
        self.all_features().zip(self.widths.iter().copied()).filter(|&(_, width)| width > 0.0)
    }
}

/// A width for each feature; 0 for one that the role has no use for and that has none.
fn read_widths(layer: &Layer, column: &str, role: Role) -> Result<Vec<f64>> {
    let widths = layer.numbers(column)?;
    let is_bad = |feature: &Feature<'_>| role.uses(*feature) && widths[feature.row()].is_none_or(|width| width <= 0.0);
    if let Some(feature) = layer.data.features().find(is_bad) {
        let found = widths[feature.row()].map_or("missing".to_owned(), |width| width.to_string());
        return Err(layer.at(feature).error(format_args!("its {column} is {found}; a width must be above 0")));
    }
    Ok(widths.into_iter().map(Option::unwrap_or_default).collect())
}
