//! Reading the layers, and bringing them into one plane.

use std::sync::Arc;

use cvtopt_formats::geo_types::{Coord, MultiPolygon, Polygon};
use cvtopt_formats::{Crs, Features, Projection, Region};
use cvtopt_solve::geometry::{Domain, Point, Rect};

use crate::error::refuse;
use crate::frame::Frame;
use crate::sites::{GivenSites, SiteList};
use crate::{Error, Layer, Notice, Observer, Request, Result};

/// Map coordinates this far from the origin cannot be mistaken for degrees.
const FAR_FROM_DEGREES: f64 = 1e4;

/// The geometry of a job in the input's coordinates.
pub(crate) struct Layers {
    /// `None` for the paper's square or an image's rectangle.
    outline: Option<Outline>,
    pub(crate) sites: GivenSites,
    refinements: Vec<(String, Features, f64)>,
}

struct Outline {
    name: String,
    polygons: MultiPolygon,
    crs: Crs,
}

/// The same in the plane.
pub(crate) struct Plane {
    pub(crate) frame: Frame,
    pub(crate) domain: Domain,
    /// The box around the domain as it was given, in the input's coordinates.
    pub(crate) input_bounds: Rect,
    pub(crate) fixed: Vec<Point>,
    pub(crate) free: Vec<Point>,
    /// Features, each with the width asked there.
    pub(crate) refinements: Vec<(Features, f64)>,
}

impl Layers {
    pub(crate) fn read(request: &Request, observer: &mut dyn Observer) -> Result<Self> {
        let outline = match (&request.domain, request.bounds) {
            (Some(layer), _) => Some(Outline::read(layer, request.planar, observer)?),
            (None, Some([x0, y0, x1, y1])) => Some(Outline::rectangle("--box", [x0, y0], [x1, y1])),
            (None, None) => None,
        };
        let fixed = SiteList::read(request.fixed.as_ref(), "--fixed")?;
        let mut free = SiteList::read(request.sites.as_ref(), "--sites")?;
        // The output of a run with fixed sites starts with them, and must be able to restart that run.
        let counts_both = request.cells == Some(fixed.len() + free.len());
        if fixed.len() > 0 && free.len() > fixed.len() && free.given.starts_with(&fixed.given) && !counts_both {
            free.skip(fixed.len());
            let note = format!("{} starts with the sites of {}; they count once, as fixed", free.name, fixed.name);
            observer.notice(Notice::Note(note));
        }
        let read = |(layer, width): &(Layer, f64)| Ok((layer.name("--refine"), read_features(layer)?, *width));
        let refinements = request.refine.iter().map(read).collect::<Result<_>>()?;
        Ok(Self { outline, sites: GivenSites { fixed, free }, refinements })
    }

    /// `corner` is opposite the origin in the rectangle that is the domain if none was given.
    pub(crate) fn to_plane(&self, request: &Request, corner: [f64; 2], observer: &mut dyn Observer) -> Result<Plane> {
        let default = Outline::rectangle("the domain", [0.0; 2], corner);
        let outline = self.outline.as_ref().unwrap_or(&default);
        let input_bounds = Rect::around(outline.polygons.iter().flat_map(Polygon::exterior).map(|&at| at.into()));
        let crs = self.common_crs(outline, input_bounds, request.planar)?;

        let (mut projection, mut polygons) = (None, outline.polygons.clone());
        if crs.is_lon_lat() && !request.planar && self.outline.is_some() {
            let (fitted, plane) = Projection::fit(&polygons).map_err(|error| {
                Error::Input(format!("{}; if it is planar, give --planar", Error::renamed(error, &outline.name)))
            })?;
            observer.notice(Notice::Note(projection_note(&outline.name, &fitted)));
            (projection, polygons) = (Some(fitted), plane);
        }
        if let Some(distance) = request.simplify {
            let before = vertex_count(&polygons);
            polygons = cvtopt_formats::simplify(&polygons, distance)?;
            observer.notice(Notice::Note(format!("--simplify kept {} of {before} vertices", vertex_count(&polygons))));
        }
        let domain = Domain::try_from(&polygons).map_err(|error| Error::at(&outline.name, error))?;

        let fixed = self.sites.fixed.project(projection.as_mut())?;
        let free = self.sites.free.project(projection.as_mut())?;
        let project = |(name, features, width): &(String, Features, f64)| {
            let projected = projection.as_ref().map(|projection| projection.project_features(features)).transpose();
            Ok((projected.map_err(|error| Error::renamed(error, name))?.unwrap_or_else(|| features.clone()), *width))
        };
        let refinements = self.refinements.iter().map(project).collect::<Result<_>>()?;
        let frame = Frame { crs, projection: projection.map(Arc::new) };
        Ok(Plane { frame, domain, input_bounds, fixed, free, refinements })
    }

    /// The system that all the layers are in.
    fn common_crs(&self, outline: &Outline, bounds: Rect, planar: bool) -> Result<Crs> {
        let stated = |crs: &Crs| if planar { crs.declared() } else { crs.clone() };
        let sites = [&self.sites.fixed, &self.sites.free].map(|list| (&list.name, &list.crs, all_degrees(&list.given)));
        let features = self.refinements.iter().map(|(name, features, _)| {
            (name, &features.crs, all_degrees(features.points.iter().chain(features.lines.iter().flatten())))
        });
        let is_far = (bounds.clamp(Point::default()) - Point::default()).length() > FAR_FROM_DEGREES;
        let (mut common, mut source) = (stated(&outline.crs), &outline.name);
        for (name, crs, all_degrees) in sites.into_iter().chain(features) {
            let unified = common.unify(&stated(crs)).map_err(|error| {
                let hint =
                    if common.is_implied() || crs.is_implied() { "; if both are planar, give --planar" } else { "" };
                Error::at(format_args!("{source} and {name}"), format_args!("{error}{hint}"))
            })?;
            // A table states no system, so only its numbers can show that it is in another.
            if all_degrees && is_far && !planar && (common.is_known() || crs.is_implied()) && !unified.is_lon_lat() {
                refuse!(
                    "{source} and {name}: the layers are in different coordinate systems: the second looks like \
                     longitude and latitude, and lies far outside the first; if it is planar, give --planar"
                );
            }
            if !common.is_known() && unified.is_known() {
                source = name;
            }
            common = unified;
        }
        Ok(common)
    }
}

impl Outline {
    fn read(layer: &Layer, planar: bool, observer: &mut dyn Observer) -> Result<Self> {
        let name = layer.name("--domain");
        let region = match layer {
            Layer::File(path) => Region::read(path),
            Layer::Text(text) => Region::parse(text),
            Layer::Points(ring) => {
                Region::from_polygons(Polygon::new(ring.clone().into(), vec![]).into(), Crs::default())
            }
        };
        let mut region = named(region, layer, &name)?;
        if !planar {
            region = region.cut_at_antimeridian().map_err(|error| Error::renamed(error, &name))?;
        }
        let Region { polygons, crs, warnings, .. } = region;
        for warning in warnings {
            observer.notice(Notice::Warning(format!("{name}: {warning}")));
        }
        Ok(Self { name, polygons, crs })
    }

    fn rectangle(name: &str, low: [f64; 2], high: [f64; 2]) -> Self {
        let corners = vec![low, [high[0], low[1]], high, [low[0], high[1]]];
        Self { name: name.to_owned(), polygons: Polygon::new(corners.into(), vec![]).into(), crs: Crs::default() }
    }
}

fn read_features(layer: &Layer) -> Result<Features> {
    let features = match layer {
        Layer::File(path) => Features::read(path),
        Layer::Text(text) => Features::parse(text),
        Layer::Points(points) => {
            Features::parse(&points.iter().map(|[x, y]| format!("POINT ({x:?} {y:?})\n")).collect::<String>())
        }
    };
    named(features, layer, "--refine")
}

/// A file's errors already name it, or the part of a shapefile that is at fault.
fn named<T>(result: cvtopt_formats::Result<T>, layer: &Layer, name: &str) -> Result<T> {
    result.map_err(|error| if matches!(layer, Layer::File(_)) { error.into() } else { Error::renamed(error, name) })
}

/// Whether there are points, and all could be longitudes and latitudes.
fn all_degrees<'a>(points: impl IntoIterator<Item = &'a Coord>) -> bool {
    let mut points = points.into_iter().peekable();
    points.peek().is_some() && points.all(|point| point.x.abs() <= 180.0 && point.y.abs() <= 90.0)
}

fn vertex_count(polygons: &MultiPolygon) -> usize {
    let rings = polygons.iter().flat_map(|polygon| polygon.interiors().iter().chain([polygon.exterior()]));
    rings.map(|ring| ring.lines().len()).sum()
}

fn projection_note(name: &str, projection: &Projection) -> String {
    let Coord { x, y } = projection.centre();
    format!(
        "{name} is read as longitude and latitude, and solved in an equal-area projection about ({x:.2}, {y:.2}); \
         lengths are in metres and areas in m². To take the numbers as planar, give --planar"
    )
}
