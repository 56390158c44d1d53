//! Working on the ground: from degrees or a map to an equal-area plane, and back.

mod azimuthal;
mod chart;
mod fidelity;
mod fit;
mod follow;
mod restore;
mod scale;

use std::collections::{HashMap, HashSet};

use geo_types::{Coord, LineString, MultiPolygon};

use self::{
    azimuthal::{Azimuthal, RADIUS, off_sphere, on_sphere},
    chart::Chart,
    fit::Spread,
    restore::{EdgeKey, edge_keys},
};
pub use self::{fidelity::Fidelity, scale::AreaScale};
use crate::{
    Crs, Features, Layer, Result, Sites, Warning,
    antimeridian::Seam,
    error::Fault,
    memory,
    polygons::{self, key, try_map_rings},
    space::dot,
};

/// The cosine of the largest angle from the centre, 150°, at which anything is projected. It
/// admits a country's remote islands, and keeps clear of the antipode, where the map tears.
const FARTHEST: f64 = -0.866;
/// No edge is halved more often than this.
const MOST_HALVINGS: u32 = 16;
/// No edge is followed more closely than this many metres, below which the rounding of degrees would decide.
const LEAST_TOLERANCE: f64 = 1e-7;
/// Where a point has no place.
const NOWHERE: Coord = Coord { x: f64::NAN, y: f64::NAN };

/// A point in degrees, and in the plane.
#[derive(Clone, Copy)]
struct Vertex {
    degrees: Coord,
    plane: Coord,
}

/// An equal-area map of the WGS 84 ellipsoid, in metres, centred on one domain.
///
/// It is Lambert's azimuthal projection. It remembers the points that it is given, so that the
/// domain's vertices and the given sites come back with exactly the coordinates they came with.
///
/// ```
/// use cvtopt_formats::{Projection, Region};
///
/// let region = Region::parse("POLYGON ((6 46, 10 46, 10 48, 6 48, 6 46))")?;
/// let (projection, plane) = Projection::fit(&region.polygons)?;
/// // Tessellate `plane`. Here the only cell is the whole of it.
/// let cells = projection.restore_cells(&[plane]);
/// assert!(cells[0].0[0].exterior().0.contains(&(10.0, 48.0).into()));
/// # Ok::<(), cvtopt_formats::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Projection {
    chart: Chart,
    map: Azimuthal,
    seam: Seam,
    fidelity: Fidelity,
    /// How far a projected line may stray from the true one, in metres.
    tolerance: f64,
    /// The longitude and latitude of each vertex of the projected domain.
    vertices: HashMap<[u64; 2], Coord>,
    sites: HashMap<[u64; 2], Coord>,
    /// By their degrees, the coordinates that those came with, if they came from a map.
    given: HashMap<[u64; 2], Coord>,
    /// The edges of the projected domain, each of which belongs to one cell only.
    boundary: HashSet<EdgeKey>,
}

impl Projection {
    /// Fits a projection to a valid domain, and returns it with the valid projected domain.
    ///
    /// Edges are straight in longitude and latitude, as GeoJSON defines them, so the projected
    /// ones gain vertices. Parts that were cut at the antimeridian are joined.
    ///
    /// # Errors
    /// If the numbers are not degrees, or the domain is too large for one projection.
    pub fn fit(domain: &MultiPolygon) -> Result<(Self, MultiPolygon)> {
        Self::fit_in(domain, &Crs::default(), Fidelity::Areas)
    }

    /// Like [`Projection::fit`], for a domain in any system. If that is a projected one, its coordinates take the place
    /// of longitude and latitude in every method but [`Projection::centre`]; a point that has no place is NaN.
    #[doc(hidden)]
    pub fn fit_in(domain: &MultiPolygon, crs: &Crs, fidelity: Fidelity) -> Result<(Self, MultiPolygon)> {
        Self::try_fit(domain, crs, fidelity).map_err(|fault| fault.named("the domain"))
    }

    fn try_fit(domain: &MultiPolygon, crs: &Crs, fidelity: Fidelity) -> Result<(Self, MultiPolygon), Fault> {
        memory::require(&[(polygons::vertices(&domain.0).count(), memory::CHECKED_VERTEX)])?;
        let mut chart = Chart::of(crs)?;
        chart.close_around(domain);
        let in_degrees = try_map(domain, |ring| ring.iter().map(|&point| chart.to_degrees(point)).collect())?;
        let spread = Spread::of(domain, &chart)?;
        let mut projection = Self {
            map: Azimuthal::new(spread.centre()),
            seam: if chart.has_seam() { Seam::of(&in_degrees) } else { Seam::unused() },
            chart,
            fidelity,
            tolerance: fidelity.outline_tolerance() * spread.rough_area().sqrt() * RADIUS,
            vertices: HashMap::new(),
            sites: HashMap::new(),
            given: HashMap::new(),
            boundary: HashSet::new(),
        };
        for (given, degrees) in polygons::vertices(&domain.0).zip(polygons::vertices(&in_degrees.0)) {
            projection.remember(given, degrees);
        }
        let parts = try_map(&in_degrees, |ring| projection.add_to_outline(ring))?;
        let plane = MultiPolygon(polygons::union(parts.0)?.polygons);
        spread.check_projected(plane.iter().map(polygons::area).sum::<f64>() / (RADIUS * RADIUS))?;
        projection.boundary = edge_keys(&plane).collect();
        Ok((projection, plane))
    }

    /// Projects one of the domain's rings, which is in degrees.
    fn add_to_outline(&mut self, ring: &[Coord]) -> Result<Vec<Coord>, Fault> {
        let vertices = self.follow(&self.seam.node(ring), self.tolerance)?;
        for vertex in &vertices {
            self.vertices.entry(key(vertex.plane)).or_insert(vertex.degrees);
        }
        let mut ring = Vec::from_iter(vertices.iter().map(|vertex| vertex.plane));
        ring.dedup();
        Ok(ring)
    }

    fn remember(&mut self, given: Coord, degrees: Coord) {
        if !self.chart.is_degrees() {
            self.given.entry(key(degrees)).or_insert(given);
        }
    }

    /// From degrees to the domain's coordinates.
    fn written(&self, degrees: Coord) -> Coord {
        let given = self.given.get(&key(degrees)).copied();
        given.or_else(|| self.chart.to_coordinates(degrees)).unwrap_or(NOWHERE)
    }

    fn degrees_at(&self, point: Coord) -> Coord {
        self.seam.wrap(self.map.inverse(point))
    }

    /// The longitude and latitude of the plane's origin, which is the domain's centre of area.
    pub fn centre(&self) -> Coord {
        self.degrees_at(Coord::zero())
    }

    /// The projection as PROJ's text, which GDAL, QGIS and pyproj read.
    pub fn to_proj(&self) -> String {
        let Coord { x, y } = self.centre();
        format!("+proj=laea +lat_0={y:.12} +lon_0={x:.12} +datum=WGS84 +units=m")
    }

    /// From longitude and latitude to the plane, with no check of range.
    pub fn forward(&self, lon_lat: Coord) -> Coord {
        let degrees = if self.chart.is_degrees() { Ok(lon_lat) } else { self.chart.to_degrees(lon_lat) };
        degrees.map_or(NOWHERE, |degrees| self.map.forward(self.seam.snap(degrees)))
    }

    /// From the plane to longitude, in the range that the domain uses, and latitude.
    pub fn inverse(&self, point: Coord) -> Coord {
        self.chart.to_coordinates(self.degrees_at(point)).unwrap_or(NOWHERE)
    }

    /// [`Projection::inverse`], and `[[∂lon/∂x, ∂lon/∂y], [∂lat/∂x, ∂lat/∂y]]` in degrees a metre.
    pub fn inverse_with_jacobian(&self, point: Coord) -> (Coord, [[f64; 2]; 2]) {
        if !self.chart.is_degrees() {
            // A map bends so little in a metre that differences lose nothing.
            let slope = |x: f64, y: f64| self.inverse(point + Coord { x, y }) - self.inverse(point - Coord { x, y });
            let by_x = slope(0.5, 0.0);
            let by_y = slope(0.0, 0.5);
            return (self.inverse(point), [[by_x.x, by_y.x], [by_x.y, by_y.y]]);
        }
        let (lon_lat, jacobian) = self.map.inverse_with_jacobian(point);
        (self.seam.wrap(lon_lat), jacobian)
    }

    /// Projects sites, and remembers them for [`Projection::restore`].
    ///
    /// # Errors
    /// If a site is not in degrees, or is on the far side of the Earth.
    pub fn project_sites(&mut self, sites: &Sites) -> Result<Vec<Coord>> {
        let project =
            |(&site, &place)| self.project_site(site).map_err(|fault: Fault| fault.placed(place).named("the sites"));
        sites.points.iter().zip(&sites.places).map(project).collect()
    }

    /// Like [`Projection::project_sites`], for points that came from no file.
    ///
    /// # Errors
    /// If a point is not in degrees, or is on the far side of the Earth.
    pub fn project_points(&mut self, points: &[Coord]) -> Result<Vec<Coord>> {
        points.iter().map(|&p| self.project_site(p).map_err(|fault| fault.named("the sites"))).collect()
    }

    /// Projects points and lines; the lines gain vertices as the domain's edges do.
    ///
    /// # Errors
    /// If a point is not in degrees, or is on the far side of the Earth.
    pub fn project_features(&self, features: &Features) -> Result<Features> {
        let line = |line: &LineString| self.project_line(&line.0, self.tolerance).map(LineString);
        let project = || -> Result<_, Fault> {
            Ok(Features {
                points: features.points.iter().map(|&p| self.project(p)).collect::<Result<_, _>>()?,
                lines: features.lines.iter().map(line).collect::<Result<_, Fault>>()?,
                crs: Crs::default(),
            })
        };
        project().map_err(|fault| fault.named("the features"))
    }

    /// Projects a layer's features, which keep their rows. Shapes on the far side of the Earth, which a layer of
    /// the whole world has, are left out with a warning.
    ///
    /// # Errors
    /// If a point is not in degrees.
    pub fn project_layer(&self, mut layer: Layer) -> Result<Layer> {
        let is_far = |point: Coord| self.chart.to_degrees(point).is_ok() && self.project(point).is_err();
        let count = layer.retain_shapes(|shape| !shape.vertices().any(is_far));
        layer.warnings.extend((count > 0).then_some(Warning::AcrossTheEarth { count }));
        let projected = layer.map(|line| self.project_line(line, self.tolerance));
        projected.map_err(|fault| layer.error(fault))?;
        layer.crs = Crs::default();
        Ok(layer)
    }

    /// Like [`Projection::inverse`], but a site or a vertex of the domain that has not moved gets
    /// back exactly the coordinates that it came with.
    pub fn restore(&self, point: Coord) -> Coord {
        let given = self.sites.get(&key(point)).or_else(|| self.vertices.get(&key(point)));
        given.map_or_else(|| self.inverse(point), |&degrees| self.written(degrees))
    }

    /// Projects polygons, whose edges are followed to within `tolerance` metres.
    #[doc(hidden)]
    pub fn project_polygons(&self, polygons: &MultiPolygon, tolerance: Option<f64>) -> Result<MultiPolygon> {
        let projected = try_map(polygons, |ring| self.project_line(ring, tolerance.unwrap_or(self.tolerance)));
        projected.map_err(|fault| fault.named("the polygons"))
    }

    fn project_site(&mut self, site: Coord) -> Result<Coord, Fault> {
        let Vertex { degrees, plane } = self.vertex(self.chart.to_degrees(site)?)?;
        self.sites.entry(key(plane)).or_insert(degrees);
        self.remember(site, degrees);
        Ok(plane)
    }

    pub(crate) fn project(&self, point: Coord) -> Result<Coord, Fault> {
        Ok(self.vertex(self.chart.to_degrees(point)?)?.plane)
    }

    /// Whether the domain came in longitude and latitude.
    #[cfg(feature = "geotiff")]
    pub(crate) fn is_of_degrees(&self) -> bool {
        self.chart.is_degrees()
    }

    fn project_line(&self, line: &[Coord], tolerance: f64) -> Result<Vec<Coord>, Fault> {
        let degrees = line.iter().map(|&point| self.chart.to_degrees(point)).collect::<Result<Vec<_>, _>>()?;
        Ok(self.follow(&degrees, tolerance)?.into_iter().map(|vertex| vertex.plane).collect())
    }

    fn vertex(&self, degrees: Coord) -> Result<Vertex, Fault> {
        let point = on_sphere(self.seam.snap(degrees));
        if dot(point, self.map.centre) < FARTHEST {
            let Coord { x, y } = degrees;
            let (centre, _) = off_sphere(self.map.centre);
            return Err(Fault::new(format!(
                "({x}, {y}) is across the Earth from the domain's centre, ({:.1}, {:.1}): \
                 the extent is too large for one projection",
                centre.x, centre.y
            )));
        }
        Ok(Vertex { degrees, plane: self.map.project(point) })
    }
}

/// The polygons with each ring replaced.
fn try_map(
    polygons: &MultiPolygon,
    mut replace: impl FnMut(&[Coord]) -> Result<Vec<Coord>, Fault>,
) -> Result<MultiPolygon, Fault> {
    polygons.iter().map(|polygon| try_map_rings(polygon, &mut replace)).collect()
}
