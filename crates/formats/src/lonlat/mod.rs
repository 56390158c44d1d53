//! Solving longitude and latitude in an equal-area plane, and writing the result back.

mod azimuthal;
mod fit;
mod restore;
mod seam;
pub(crate) mod uncut;

use std::collections::{HashMap, HashSet};

use geo_types::{Coord, LineString, MultiPolygon};

pub(crate) use self::seam::{Seam, is_pole};
use self::{
    azimuthal::{Azimuthal, RADIUS, dot, off_sphere, on_sphere},
    restore::{EdgeKey, edge_keys},
};
use crate::{
    Features, Layer, Result, Sites, Warning,
    crs::DEGREE_SLACK,
    error::Fault,
    memory,
    polygons::{self, by_position, distance_to_segment, from_rings, key, rings},
};

/// How far the projected boundary may stray from the true one, over the square root of the area.
const BOUNDARY_TOLERANCE: f64 = 1e-6;
/// The cosine of the largest angle from the centre, 150°, at which anything is projected. It
/// admits a country's remote islands, and keeps clear of the antipode, where the map tears.
const FARTHEST: f64 = -0.866;
/// No edge is halved more often than this.
const MOST_HALVINGS: u32 = 16;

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
    map: Azimuthal,
    seam: Seam,
    /// How far a projected line may stray from the true one, in metres.
    tolerance: f64,
    /// The longitude and latitude of each vertex of the projected domain.
    vertices: HashMap<[u64; 2], Coord>,
    sites: HashMap<[u64; 2], Coord>,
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
        Self::try_fit(domain).map_err(|fault| fault.named("the domain"))
    }

    fn try_fit(domain: &MultiPolygon) -> Result<(Self, MultiPolygon), Fault> {
        polygons::vertices(&domain.0).try_for_each(check_degrees)?;
        memory::require(&[(polygons::vertices(&domain.0).count(), memory::CHECKED_VERTEX)])?;
        let (centre, area) = fit::centre_and_area(domain)?;
        let mut projection = Self {
            map: Azimuthal::new(centre),
            seam: Seam::of(domain),
            tolerance: BOUNDARY_TOLERANCE * area.sqrt() * RADIUS,
            vertices: HashMap::new(),
            sites: HashMap::new(),
            boundary: HashSet::new(),
        };
        let mut parts = Vec::new();
        for polygon in domain {
            let mut projected = Vec::new();
            for ring in rings(polygon) {
                let points = projection.project_line(&projection.seam.node(ring))?;
                for &(given, point) in &points {
                    projection.vertices.entry(key(point)).or_insert(given);
                }
                let mut ring: Vec<Coord> = points.into_iter().map(|(_, point)| point).collect();
                ring.dedup();
                projected.push(ring);
            }
            parts.push(from_rings(projected));
        }
        let plane = MultiPolygon(polygons::union(parts)?.polygons);
        // A ring around the antipode comes out inside out, which no single vertex shows.
        let planar_area: f64 = plane.iter().map(polygons::area).sum();
        if (planar_area / (area * RADIUS * RADIUS) - 1.0).abs() > 0.01 {
            return Err(fit::too_large());
        }
        projection.boundary = edge_keys(&plane).collect();
        Ok((projection, plane))
    }

    /// The longitude and latitude of the plane's origin, which is the domain's centre of area.
    pub fn centre(&self) -> Coord {
        self.inverse(Coord::zero())
    }

    /// The projection as PROJ's text, which GDAL, QGIS and pyproj read.
    pub fn to_proj(&self) -> String {
        let Coord { x, y } = self.centre();
        format!("+proj=laea +lat_0={y:.12} +lon_0={x:.12} +datum=WGS84 +units=m")
    }

    /// From longitude and latitude to the plane, with no check of range.
    pub fn forward(&self, lon_lat: Coord) -> Coord {
        self.map.forward(self.seam.snap(lon_lat))
    }

    /// From the plane to longitude, in the range that the domain uses, and latitude.
    pub fn inverse(&self, point: Coord) -> Coord {
        self.seam.wrap(self.map.inverse(point))
    }

    /// [`Projection::inverse`], and `[[∂lon/∂x, ∂lon/∂y], [∂lat/∂x, ∂lat/∂y]]` in degrees a metre.
    pub fn inverse_with_jacobian(&self, point: Coord) -> (Coord, [[f64; 2]; 2]) {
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
        let line = |line: &LineString| Ok(self.project_line(&line.0)?.into_iter().map(|(_, p)| p).collect());
        let project = || -> Result<_, Fault> {
            Ok(Features {
                points: features.points.iter().map(|&p| self.project(p)).collect::<Result<_, _>>()?,
                lines: features.lines.iter().map(line).collect::<Result<_, Fault>>()?,
                crs: crate::Crs::default(),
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
        let is_far = |point: Coord| check_degrees(point).is_ok() && self.project(point).is_err();
        let count = layer.retain_shapes(|shape| !shape.vertices().any(is_far));
        layer.warnings.extend((count > 0).then_some(Warning::AcrossTheEarth { count }));
        let projected = layer.map(|line| Ok(self.project_line(line)?.into_iter().map(|(_, point)| point).collect()));
        projected.map_err(|fault| layer.error(fault))?;
        layer.crs = crate::Crs::default();
        Ok(layer)
    }

    /// Like [`Projection::inverse`], but a site or a vertex of the domain that has not moved gets
    /// back exactly the coordinates that it came with.
    pub fn restore(&self, point: Coord) -> Coord {
        let given = self.sites.get(&key(point)).or_else(|| self.vertices.get(&key(point)));
        given.copied().unwrap_or_else(|| self.inverse(point))
    }

    fn project_site(&mut self, site: Coord) -> Result<Coord, Fault> {
        let point = self.project(site)?;
        self.sites.entry(key(point)).or_insert(site);
        Ok(point)
    }

    pub(crate) fn project(&self, lon_lat: Coord) -> Result<Coord, Fault> {
        check_degrees(lon_lat)?;
        let point = on_sphere(self.seam.snap(lon_lat));
        if dot(point, self.map.centre) < FARTHEST {
            let (Coord { x, y }, centre) = (lon_lat, off_sphere(self.map.centre).0);
            return Err(Fault::new(format!(
                "({x}, {y}) is across the Earth from the domain's centre, ({:.1}, {:.1}): \
                 the extent is too large for one projection",
                centre.x, centre.y
            )));
        }
        Ok(self.map.project(point))
    }

    /// Each vertex, given or added, in degrees and in the plane.
    fn project_line(&self, line: &[Coord]) -> Result<Vec<(Coord, Coord)>, Fault> {
        let mut points: Vec<(Coord, Coord)> = Vec::with_capacity(line.len());
        for &vertex in line {
            let end = (vertex, self.project(vertex)?);
            if let Some(&start) = points.last() {
                self.follow(start, end, 0, &mut points)?;
            }
            points.push(end);
        }
        Ok(points)
    }

    /// Adds the vertices between two that a line needs, the same whichever way it is followed.
    fn follow(
        &self,
        start: (Coord, Coord),
        end: (Coord, Coord),
        halvings: u32,
        points: &mut Vec<(Coord, Coord)>,
    ) -> Result<(), Fault> {
        let (a, b) = (self.seam.snap(start.0), self.seam.snap(end.0));
        let middle = ((a + b) / 2.0, self.project((a + b) / 2.0)?);
        let (low, high) = in_order(start.1, end.1);
        // A long line may wind so that its middle happens to be on the chord.
        let is_long = (a.x - b.x).abs().max((a.y - b.y).abs()) > 1.0;
        let strays = distance_to_segment(middle.1, low, high) > self.tolerance;
        if halvings < MOST_HALVINGS && (is_long || strays) {
            self.follow(start, middle, halvings + 1, points)?;
            points.push(middle);
            self.follow(middle, end, halvings + 1, points)?;
        }
        Ok(())
    }
}

/// An edge's ends in an order that does not depend on its direction, so that rounding does not.
fn in_order(a: Coord, b: Coord) -> (Coord, Coord) {
    if by_position(a, b).is_le() { (a, b) } else { (b, a) }
}

fn check_degrees(Coord { x, y }: Coord) -> Result<(), Fault> {
    if x.abs() <= 360.0 + DEGREE_SLACK && y.abs() <= 90.0 + DEGREE_SLACK {
        return Ok(());
    }
    Err(Fault::new(format!("({x}, {y}) is not a longitude and a latitude in degrees")))
}
