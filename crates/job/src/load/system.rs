//! The coordinate system that a job works in, and loading layers into it.

use std::sync::Arc;

use cvtopt_formats::geo_types::{Coord, MultiPolygon, Polygon};
use cvtopt_formats::{self as formats, Crs, Fidelity, Projection};
use cvtopt_solve::geometry::{Domain, Point, Rect};

use super::distortion::Distortion;
use super::frame::{Frame, PlaneDomain};
use super::layer::Layer;
use super::outline::Outline;
use super::raster::Raster;
use crate::context::Context;
use crate::key::{BOX, CRS, DOMAIN, PLANAR, SIMPLIFY};
use crate::message::Key;
use crate::subject::Subject;
use crate::{Error, Input, Region, Result};

/// Map coordinates this far from the origin cannot be mistaken for degrees.
const FAR_FROM_DEGREES: f64 = 1e4;

/// Peak bytes for a vertex of the outline: in the domain, its index and the cells that it bounds.
pub(crate) const VERTEX_BYTES: u64 = 400;

/// The EPSG code of longitude and latitude.
pub(crate) const WGS_84: u32 = 4326;

/// That of the option `crs`, or else of the domain, or else of the first layer that states one.
///
/// Load the domain, then every other layer, and only then ask for the [plane](Self::plane).
pub(crate) struct System {
    crs: Crs,
    /// The option or the layer that settled the system.
    source: Subject,
    is_planar: bool,
    /// The box around the domain, in this system.
    extent: Option<Rect>,
    /// A layer that looks like longitude and latitude, but does not say so.
    doubtful: Option<Subject>,
    /// Whether the domain is a table of longitudes and latitudes that states no system.
    is_headed_lon_lat: bool,
    /// Whether the system is a map whose areas are too far from the ground's to be used.
    leaves_map: bool,
    /// Of edges that are reprojected, or taken to the ground. Set it before the domain is loaded.
    pub(crate) fidelity: Fidelity,
}

impl System {
    pub(crate) fn new(options: &Region) -> Result<Self> {
        let stated = options.crs.as_deref().map(Crs::parse).transpose();
        let crs = stated.map_err(|error| Subject::of(CRS).blame(error))?.unwrap_or_default();
        let source = if crs.is_known() { Subject::of(CRS) } else { Subject::of(DOMAIN).called("the domain") };
        Ok(Self { is_planar: options.planar, ..Self::settled(crs, source) })
    }

    /// Longitude and latitude, into which every other layer is brought.
    pub(crate) fn of_sphere() -> Self {
        Self::settled(Crs::from_epsg(WGS_84), Subject::of(DOMAIN).called("the sphere"))
    }

    fn settled(crs: Crs, source: Subject) -> Self {
        Self {
            crs,
            source,
            is_planar: false,
            extent: None,
            doubtful: None,
            is_headed_lon_lat: false,
            leaves_map: false,
            fidelity: Fidelity::Areas,
        }
    }

    /// Whether the work is done in an equal-area plane, and not in the system itself.
    pub(crate) fn is_on_ground(&self) -> bool {
        self.leaves_map || (self.crs.is_lon_lat() && !self.is_planar && self.extent.is_some())
    }

    /// Goes to the ground, with a note, if the system is a map that distorts the domain's areas.
    pub(crate) fn leave_distorted_map(&mut self, domain: Option<&Layer>, context: &Context<'_>) {
        self.leaves_map = self.distortion(domain, context).inspect(|distortion| distortion.note(context)).is_some();
    }

    /// For a job that stays on such a map.
    pub(crate) fn warn_of_distorted_map(&self, domain: Option<&Layer>, context: &Context<'_>) {
        if let Some(distortion) = self.distortion(domain, context) {
            distortion.warn(context);
        }
    }

    fn distortion<'a>(&'a self, domain: Option<&'a Layer>, context: &Context<'_>) -> Option<Distortion<'a>> {
        Distortion::find(domain.filter(|_| !self.is_planar)?, &self.crs, context)
    }

    pub(crate) fn crs(&self) -> &Crs {
        &self.crs
    }

    /// Reads the layer that holds the domain: the one given, or the rectangle of the box or else of a raster.
    pub(crate) fn load_domain(
        &mut self,
        options: &Region,
        raster: Option<&Raster>,
        context: &Context<'_>,
    ) -> Result<Option<Layer>> {
        let mut layer = if let Some(domain) = &options.domain {
            Layer::read(domain, DOMAIN, context)?
        } else if let Some([x0, y0, x1, y1]) = options.bounds {
            Layer::read(&Input::Points(vec![[x0, y0], [x1, y0], [x1, y1], [x0, y1]]), BOX, context)?
        } else if let Some(raster) = raster {
            raster.outline()?
        } else {
            return Ok(None);
        };
        if self.crs.is_known() {
            layer = self.admit(layer, context)?;
        } else {
            self.crs = self.stated(&layer.data.crs);
            self.source = layer.subject.clone();
            self.is_headed_lon_lat = self.is_table_of_degrees(&layer);
        }
        self.extent = extent(&layer.data);
        Ok(Some(layer))
    }

    /// Lets a raster settle the system if nothing else has. It is reprojected as it is read.
    pub(crate) fn meet(&mut self, raster: &Raster, context: &Context<'_>) {
        self.settle_headed_domain(&raster.file.crs, context);
        if !self.crs.is_known() && raster.file.crs.is_known() {
            self.crs = raster.file.crs.clone();
            self.source = raster.subject.clone();
        }
    }

    /// Reads any other layer, and warns of rows that have no geometry.
    pub(crate) fn load(&mut self, input: &Input, option: Key, context: &Context<'_>) -> Result<Layer> {
        let mut layer = self.admit(Layer::read(input, option, context)?, context)?;
        context.warn_of(&layer.subject, &layer.data.all_warnings());
        layer.data.warnings.clear();
        Ok(layer)
    }

    /// Takes an outline to the plane, simplifies it by a distance if one is given, and warns of its repairs.
    pub(crate) fn plane(&self, outline: Outline, simplify: Option<f64>, context: &Context<'_>) -> Result<PlaneDomain> {
        let Outline { subject, mut region } = outline;
        self.check_units(&region)?;
        if !self.is_planar {
            region = region.cut_at_antimeridian().map_err(|error| subject.blame(error))?;
        }
        let formats::Region { mut polygons, warnings, .. } = region;
        context.warn_of(&subject, &warnings);
        let input_bounds = Rect::around(polygons.iter().flat_map(Polygon::exterior).map(|&at| at.into()));
        if let Some(layer) = self.doubtful.as_ref().filter(|_| !self.crs.is_known() && self.extent.is_some()) {
            context.warn(layer.is_in(format!(
                "{layer} looks like longitude and latitude, but {subject} states no system, so both are taken as \
                 planar; give {CRS} EPSG:4326 for areas on the ground, or {PLANAR} if they are planar"
            )));
        }

        // The distance is in metres for degrees, and in the map's unit for a map.
        let mut given_vertices = 0;
        let mut simplified = |polygons| {
            given_vertices = vertex_count(&polygons);
            simplified(polygons, simplify, &subject, context)
        };
        let mut frame = Frame { crs: self.crs.clone(), projection: None };
        if self.leaves_map {
            polygons = self.project(&simplified(polygons)?, &mut frame, &subject)?;
        } else if self.is_on_ground() {
            polygons = self.project(&polygons, &mut frame, &subject)?;
            note_degrees(&frame, &subject, context);
            polygons = simplified(polygons)?;
        } else {
            polygons = simplified(polygons)?;
        }
        let vertices = vertex_count(&polygons);
        context.require_memory(format_args!("the {vertices} vertices of {subject}"), vertices as u64 * VERTEX_BYTES)?;
        let domain = Domain::try_from(&polygons).map_err(|error| subject.error(error))?;
        tracing::debug!(vertices, area = domain.area(), is_on_ground = frame.is_on_ground(), "made the domain");
        Ok(PlaneDomain { frame, domain, input_bounds, given_vertices })
    }

    /// Gives the frame an equal-area projection about the polygons, and returns them in it.
    fn project(&self, polygons: &MultiPolygon, frame: &mut Frame, subject: &Subject) -> Result<MultiPolygon> {
        let hint = if self.leaves_map { "to work in the map's units" } else { "if it is planar" };
        let (projection, projected) = Projection::fit_in(polygons, &self.crs, self.fidelity)
            .map_err(|error| subject.blame(error).reworded(|cause| format!("{cause}; {hint}, give {PLANAR}")))?;
        frame.projection = Some(Arc::new(projection));
        Ok(projected)
    }

    /// Whether a layer states no system, but has columns such as `lon` and `lat` whose numbers fit.
    fn is_table_of_degrees(&self, Layer { data, .. }: &Layer) -> bool {
        !self.is_planar && !data.crs.is_known() && data.is_headed_lon_lat() && data.vertices().all(could_be_degrees)
    }

    /// If the domain is such a table, it cannot be in a projected system that another input states.
    fn settle_headed_domain(&mut self, other: &Crs, context: &Context<'_>) {
        if self.is_headed_lon_lat && !self.crs.is_known() && other.is_projected() {
            self.crs = take_for_wgs_84(&self.source, context);
        }
    }

    fn stated(&self, crs: &Crs) -> Crs {
        if self.is_planar { crs.declared() } else { crs.clone() }
    }

    /// Refuses numbers that are neither lengths nor the Earth's degrees, or that may well be degrees of an unknown kind.
    fn check_units(&self, region: &formats::Region) -> Result<()> {
        let Self { source, crs, .. } = self;
        if self.is_planar {
            return Ok(());
        }
        if let Some(cause) = crs.obstacle() {
            return Err(source.error(format_args!(
                "{cause}; give {CRS} with a system to work in, or {PLANAR} to take the numbers as they are"
            )));
        }
        let mut vertices = region.polygons.iter().flat_map(Polygon::exterior);
        if crs.is_known() && !crs.is_defined() && vertices.all(|&point| could_be_degrees(point)) {
            return Err(source.error(format_args!(
                "its system, {crs}, is not known, and its numbers could be degrees; state a known one, or give \
                 {PLANAR} if they are lengths"
            )));
        }
        Ok(())
    }

    /// Brings a layer into the system, or settles the system if nothing has yet.
    fn admit(&mut self, mut layer: Layer, context: &Context<'_>) -> Result<Layer> {
        if self.crs.is_projected() && self.is_table_of_degrees(&layer) {
            layer.data.crs = take_for_wgs_84(&layer.subject, context);
        }
        let crs = self.stated(&layer.data.crs);
        self.settle_headed_domain(&crs, context);
        let both = layer.subject.clone().called(format!("{} and {}", self.source, layer.subject));
        let unified = match self.crs.unify(&crs) {
            Ok(unified) => unified,
            Err(mismatch) => return self.reproject(layer, both.error(mismatch), context),
        };
        context.warn_if_unsure(&both, &self.crs, &crs);
        // A table states no system, so only its numbers can show that it is in another.
        let is_far = |extent: Rect| (extent.clamp(Point::default()) - Point::default()).length() > FAR_FROM_DEGREES;
        let may_differ = !self.is_planar && (self.crs.is_known() || crs.is_implied()) && !unified.is_lon_lat();
        if may_differ && self.extent.is_some_and(is_far) && fits_degrees(&layer.data) {
            return Err(both.error(format_args!(
                "the layers are in different coordinate systems: the second looks like longitude and latitude, and \
                 lies far outside the first; state each one's system, as a .prj beside a .csv does, or if it is \
                 planar, give {PLANAR}"
            )));
        }
        if crs.is_implied() && !layer.data.is_of_cells() {
            self.doubtful.get_or_insert_with(|| layer.subject.clone());
        }
        if !self.crs.is_known() && unified.is_known() {
            self.source = layer.subject.clone();
        }
        layer.data.crs = unified.clone();
        self.crs = unified;
        Ok(layer)
    }

    fn reproject(&self, Layer { subject, data }: Layer, mismatch: Error, context: &Context<'_>) -> Result<Layer> {
        let from = data.crs.clone();
        let may_be_planar = self.crs.is_implied() || from.is_implied();
        let hint = if may_be_planar { format!("; if both are planar, give {PLANAR}") } else { String::new() };
        let share = (self.fidelity == Fidelity::Counts).then(|| self.fidelity.outline_tolerance());
        let (data, accuracy) = data.reproject_closely(&self.crs, share).map_err(|error| {
            let error = subject.blame(error);
            let cause = error.message().marked();
            mismatch.reworded(|mismatch| format!("{mismatch}; the second cannot be reprojected to 2 m: {cause}{hint}"))
        })?;
        let shift =
            if accuracy > 0.0 { format!(", by a change of datum that is good to {accuracy} m") } else { String::new() };
        context.note(subject.is_in(format!("{subject} is reprojected from {from} to {}{shift}", self.crs)));
        from.assumption(&self.crs).into_iter().for_each(|text| context.warn(subject.says(text)));
        Ok(Layer { subject, data })
    }
}

fn take_for_wgs_84(table: &Subject, context: &Context<'_>) -> Crs {
    context.note(table.is_in(format!(
        "{table} is headed as longitude and latitude, and is taken for WGS 84; a .prj beside it can state another system"
    )));
    Crs::from_epsg(WGS_84)
}

fn note_degrees(frame: &Frame, subject: &Subject, context: &Context<'_>) {
    let Coord { x, y } = frame.inverse(Point::default());
    context.note(subject.is_in(format!(
        "{subject} is read as longitude and latitude, and solved in an equal-area projection about ({x:.2}, {y:.2}); \
         lengths are in metres and areas in m². To take the numbers as planar, give {PLANAR}"
    )));
}

fn simplified(
    polygons: MultiPolygon,
    distance: Option<f64>,
    subject: &Subject,
    context: &Context<'_>,
) -> Result<MultiPolygon> {
    let Some(distance) = distance else { return Ok(polygons) };
    let kept = formats::simplify(&polygons, distance).map_err(|error| subject.blame(error))?;
    note_simplified(vertex_count(&kept), vertex_count(&polygons), context);
    Ok(kept)
}

pub(crate) fn note_simplified(kept: usize, given: usize, context: &Context<'_>) {
    context.note(format!("{SIMPLIFY} kept {kept} of {given} vertices"));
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
