//! The coordinate system that a job works in, and loading layers into it.

use std::sync::Arc;

use cvtopt_formats::geo_types::{Coord, MultiPolygon, Polygon};
use cvtopt_formats::{self as formats, Crs, Projection, Region};
use cvtopt_solve::geometry::{Domain, Point, Rect};

use crate::error::refuse;
use crate::frame::Frame;
use crate::{Error, Layer, Notice, Observer, Result};

/// Map coordinates this far from the origin cannot be mistaken for degrees.
const FAR_FROM_DEGREES: f64 = 1e4;

/// That of `--crs`, or else of the domain, or else of the first layer that states one.
///
/// Load the domain, then every other layer, and only then ask for the [plane](Self::plane).
pub(crate) struct System {
    crs: Crs,
    /// The option or the layer that settled the system.
    source: String,
    is_planar: bool,
    /// The box around the domain, in this system.
    extent: Option<Rect>,
    /// A layer that looks like longitude and latitude, but does not say so.
    doubtful: Option<String>,
}

/// A domain in the plane where the work is done.
pub(crate) struct PlaneDomain {
    pub(crate) frame: Frame,
    pub(crate) domain: Domain,
    /// The box around the domain as it was given, in the working system.
    pub(crate) input_bounds: Rect,
}

impl System {
    /// From `--crs` and `--planar`.
    pub(crate) fn new(crs: Option<&str>, is_planar: bool) -> Result<Self> {
        let crs = crs.map(Crs::parse).transpose().map_err(|error| Error::renamed(error, "--crs"))?.unwrap_or_default();
        let source = if crs.is_known() { "--crs" } else { "the domain" }.to_owned();
        Ok(Self { crs, source, is_planar, extent: None, doubtful: None })
    }

    pub(crate) fn crs(&self) -> &Crs {
        &self.crs
    }

    /// Reads the layer that holds the domain.
    pub(crate) fn load_domain(
        &mut self,
        layer: &Layer,
        option: &str,
        observer: &mut dyn Observer,
    ) -> Result<formats::Layer> {
        let mut layer = read(layer, option)?;
        if self.crs.is_known() {
            self.admit(&mut layer, observer)?;
        } else {
            (self.crs, self.source) = (self.stated(&layer.crs), layer.name.clone());
        }
        self.extent = extent(&layer);
        Ok(layer)
    }

    /// The rectangle of `--box`, as the layer that holds the domain.
    pub(crate) fn load_box(&mut self, [x0, y0, x1, y1]: [f64; 4]) -> Result<formats::Layer> {
        let layer = read(&Layer::Points(vec![[x0, y0], [x1, y0], [x1, y1], [x0, y1]]), "--box")?;
        if !self.crs.is_known() {
            self.source = layer.name.clone();
        }
        self.extent = extent(&layer);
        Ok(layer)
    }

    /// Reads any other layer. The observer hears of rows that have no geometry.
    pub(crate) fn load(&mut self, layer: &Layer, option: &str, observer: &mut dyn Observer) -> Result<formats::Layer> {
        let mut layer = read(layer, option)?;
        self.admit(&mut layer, observer)?;
        warn(&layer.name, layer.all_warnings(), observer);
        layer.warnings.clear();
        Ok(layer)
    }

    /// Takes a region of the domain's layer to the plane, and simplifies it. The observer hears of its repairs.
    pub(crate) fn plane(
        &self,
        name: &str,
        mut region: Region,
        simplify: Option<f64>,
        observer: &mut dyn Observer,
    ) -> Result<PlaneDomain> {
        if !self.is_planar {
            region = region.cut_at_antimeridian().map_err(|error| Error::renamed(error, name))?;
        }
        let Region { mut polygons, warnings, .. } = region;
        warn(name, warnings, observer);
        let input_bounds = Rect::around(polygons.iter().flat_map(Polygon::exterior).map(|&at| at.into()));
        if let Some(layer) = self.doubtful.as_ref().filter(|_| !self.crs.is_known() && self.extent.is_some()) {
            observer.notice(Notice::Warning(format!(
                "{layer} looks like longitude and latitude, but {name} states no system, so both are taken as \
                 planar; give --crs EPSG:4326 for areas on the ground, or --planar if they are planar"
            )));
        }

        let mut projection = None;
        if self.crs.is_lon_lat() && !self.is_planar && self.extent.is_some() {
            let (fitted, plane) = Projection::fit(&polygons).map_err(|error| {
                Error::Input(format!("{}; if it is planar, give --planar", Error::renamed(error, name)))
            })?;
            observer.notice(Notice::Note(projection_note(name, &fitted)));
            (projection, polygons) = (Some(Arc::new(fitted)), plane);
        }
        if let Some(distance) = simplify {
            let before = vertex_count(&polygons);
            polygons = formats::simplify(&polygons, distance)?;
            observer.notice(Notice::Note(format!("--simplify kept {} of {before} vertices", vertex_count(&polygons))));
        }
        let domain = Domain::try_from(&polygons).map_err(|error| Error::at(name, error))?;
        Ok(PlaneDomain { frame: Frame { crs: self.crs.clone(), projection }, domain, input_bounds })
    }

    fn stated(&self, crs: &Crs) -> Crs {
        if self.is_planar { crs.declared() } else { crs.clone() }
    }

    /// Brings a layer into the system, or settles the system if nothing has yet.
    fn admit(&mut self, layer: &mut formats::Layer, observer: &mut dyn Observer) -> Result<()> {
        let _ = observer;
        let (crs, both) = (self.stated(&layer.crs), format!("{} and {}", self.source, layer.name));
        let unified = self.crs.unify(&crs).map_err(|error| {
            let hint =
                if self.crs.is_implied() || crs.is_implied() { "; if both are planar, give --planar" } else { "" };
            Error::at(&both, format_args!("{error}{hint}"))
        })?;
        // A table states no system, so only its numbers can show that it is in another.
        let is_far = |extent: Rect| (extent.clamp(Point::default()) - Point::default()).length() > FAR_FROM_DEGREES;
        let may_differ = !self.is_planar && (self.crs.is_known() || crs.is_implied()) && !unified.is_lon_lat();
        if may_differ && self.extent.is_some_and(is_far) && fits_degrees(layer) {
            refuse!(
                "{both}: the layers are in different coordinate systems: the second looks like longitude and \
                 latitude, and lies far outside the first; if it is planar, give --planar"
            );
        }
        if crs.is_implied() && !layer.is_of_cells() {
            self.doubtful.get_or_insert_with(|| layer.name.clone());
        }
        if !self.crs.is_known() && unified.is_known() {
            self.source = layer.name.clone();
        }
        (layer.crs, self.crs) = (unified.clone(), unified);
        Ok(())
    }
}

fn read(layer: &Layer, option: &str) -> Result<formats::Layer> {
    let name = layer.name(option);
    let mut read = match layer {
        // A file's errors already name it, or the part of a shapefile that is at fault.
        Layer::File(path) => Ok(formats::Layer::read(path)?),
        Layer::Text(text) => formats::Layer::parse(text),
        Layer::Points(points) => formats::Layer::from_points(points.iter().map(|&point| point.into())),
    }
    .map_err(|error| Error::renamed(error, &name))?;
    read.name = name;
    Ok(read)
}

pub(crate) fn warn(name: &str, warnings: Vec<formats::Warning>, observer: &mut dyn Observer) {
    warnings.into_iter().for_each(|warning| observer.notice(Notice::Warning(format!("{name}: {warning}"))));
}

fn extent(layer: &formats::Layer) -> Option<Rect> {
    layer.vertices().next().map(|_| Rect::around(layer.vertices().map(Point::from)))
}

/// Whether there are points, and all could be longitudes and latitudes.
fn fits_degrees(layer: &formats::Layer) -> bool {
    layer.vertices().next().is_some() && layer.vertices().all(|point| point.x.abs() <= 180.0 && point.y.abs() <= 90.0)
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
