//! The coordinate system that a job works in, and loading layers into it.

use std::sync::Arc;

use cvtopt_formats::geo_types::{Coord, MultiPolygon, Polygon};
use cvtopt_formats::{self as formats, Crs, GeoTiff, Projection, Region};
use cvtopt_solve::geometry::{Domain, Point, Rect};

use crate::error::refuse;
use crate::frame::Frame;
use crate::{Error, Layer, Notice, Observer, Request, Result, memory};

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

    /// Longitude and latitude, into which every other layer is brought.
    pub(crate) fn of_sphere() -> Self {
        Self {
            crs: Crs::from_epsg(4326),
            source: "the sphere".to_owned(),
            is_planar: false,
            extent: None,
            doubtful: None,
        }
    }

    /// Whether the work is done in an equal-area plane, and not in the system itself.
    pub(crate) fn is_projected(&self) -> bool {
        self.crs.is_lon_lat() && !self.is_planar && self.extent.is_some()
    }

    pub(crate) fn crs(&self) -> &Crs {
        &self.crs
    }

    /// Reads the layer that holds the domain: that of `--domain`, or the rectangle of `--box` or else of a raster.
    pub(crate) fn load_outline(
        &mut self,
        request: &Request,
        raster: Option<&GeoTiff>,
        observer: &mut dyn Observer,
    ) -> Result<Option<formats::Layer>> {
        let mut layer = match (&request.domain, request.bounds, raster) {
            (Some(layer), ..) => read(layer, "--domain")?,
            (_, Some([x0, y0, x1, y1]), _) => {
                read(&Layer::Points(vec![[x0, y0], [x1, y0], [x1, y1], [x0, y1]]), "--box")?
            }
            (.., Some(raster)) => raster.outline()?,
            _ => return Ok(None),
        };
        if self.crs.is_known() {
            layer = self.admit(layer, observer)?;
        } else {
            (self.crs, self.source) = (self.stated(&layer.crs), layer.name.clone());
        }
        self.extent = extent(&layer);
        Ok(Some(layer))
    }

    /// Lets a raster settle the system if nothing else has. It is reprojected as it is read.
    pub(crate) fn meet(&mut self, raster: &GeoTiff) {
        if !self.crs.is_known() && raster.crs.is_known() {
            (self.crs, self.source) = (raster.crs.clone(), raster.name.clone());
        }
    }

    /// Reads any other layer. The observer hears of rows that have no geometry.
    pub(crate) fn load(&mut self, layer: &Layer, option: &str, observer: &mut dyn Observer) -> Result<formats::Layer> {
        let mut layer = self.admit(read(layer, option)?, observer)?;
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
        self.check_units(&region)?;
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
        if self.is_projected() {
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
        let vertices = vertex_count(&polygons);
        memory::require(&format!("the {vertices} vertices of {name}"), vertices as u64 * memory::VERTEX)?;
        let domain = Domain::try_from(&polygons).map_err(|error| Error::at(name, error))?;
        Ok(PlaneDomain { frame: Frame { crs: self.crs.clone(), projection }, domain, input_bounds })
    }

    fn stated(&self, crs: &Crs) -> Crs {
        if self.is_planar { crs.declared() } else { crs.clone() }
    }

    /// Refuses numbers that are neither lengths nor the Earth's degrees, or that may well be degrees of an unknown kind.
    fn check_units(&self, region: &Region) -> Result<()> {
        let (source, crs) = (&self.source, &self.crs);
        let fits = || region.polygons.iter().flat_map(Polygon::exterior).all(|&point| could_be_degrees(point));
        let way_on = "give --crs with a system to work in, or --planar to take the numbers as they are";
        match crs.obstacle() {
            _ if self.is_planar => Ok(()),
            Some(cause) => refuse!("{source}: {cause}; {way_on}"),
            None if crs.is_known() && !crs.is_defined() && fits() => refuse!(
                "{source}: its system, {crs}, is not known, and its numbers could be degrees; state a known one, or give \
                 --planar if they are lengths"
            ),
            None => Ok(()),
        }
    }

    /// Brings a layer into the system, or settles the system if nothing has yet.
    fn admit(&mut self, mut layer: formats::Layer, observer: &mut dyn Observer) -> Result<formats::Layer> {
        let (crs, both) = (self.stated(&layer.crs), format!("{} and {}", self.source, layer.name));
        let unified = match self.crs.unify(&crs) {
            Ok(unified) => unified,
            Err(mismatch) => return self.reproject(layer, &Error::at(&both, mismatch), observer),
        };
        if self.crs.is_unsure_of(&crs) {
            observer.notice(Notice::Warning(format!(
                "{both}: too little is known to tell {} from {crs}, so they are taken for one system",
                self.crs
            )));
        }
        // A table states no system, so only its numbers can show that it is in another.
        let is_far = |extent: Rect| (extent.clamp(Point::default()) - Point::default()).length() > FAR_FROM_DEGREES;
        let may_differ = !self.is_planar && (self.crs.is_known() || crs.is_implied()) && !unified.is_lon_lat();
        if may_differ && self.extent.is_some_and(is_far) && fits_degrees(&layer) {
            refuse!(
                "{both}: the layers are in different coordinate systems: the second looks like longitude and \
                 latitude, and lies far outside the first; state each one's system, as a .prj beside a .csv does, or \
                 if it is planar, give --planar"
            );
        }
        if crs.is_implied() && !layer.is_of_cells() {
            self.doubtful.get_or_insert_with(|| layer.name.clone());
        }
        if !self.crs.is_known() && unified.is_known() {
            self.source = layer.name.clone();
        }
        (layer.crs, self.crs) = (unified.clone(), unified);
        Ok(layer)
    }

    fn reproject(
        &self,
        layer: formats::Layer,
        mismatch: &Error,
        observer: &mut dyn Observer,
    ) -> Result<formats::Layer> {
        let (name, from) = (layer.name.clone(), layer.crs.clone());
        let hint = if self.crs.is_implied() || from.is_implied() { "; if both are planar, give --planar" } else { "" };
        let (layer, accuracy) = layer.reproject(&self.crs).map_err(|error| {
            Error::Input(format!("{mismatch}; the second cannot be reprojected to 2 m: {error}{hint}"))
        })?;
        let shift =
            if accuracy > 0.0 { format!(", by a change of datum that is good to {accuracy} m") } else { String::new() };
        observer.notice(Notice::Note(format!("{name} is reprojected from {from} to {}{shift}", self.crs)));
        Ok(layer)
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
    layer.vertices().next().is_some() && layer.vertices().all(|point| point.x.abs() <= 180.0 && could_be_degrees(point))
}

fn could_be_degrees(point: Coord) -> bool {
    point.x.abs() <= 360.0 && point.y.abs() <= 90.0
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
