//! A domain from a layer's polygons.

use std::path::Path;

use geo_types::{Coord, MultiPolygon, Polygon, Rect};

use super::layer::{Feature, Layer, Shape};
use crate::{
    Crs, Place, Result, Warning,
    antimeridian::uncut,
    error::Fault,
    limits::check_coordinates,
    polygons::{self, Tracer, Union},
};

/// A traced outline is simplified by this many times the precision of its vertices, which is more than their scatter.
const TRACED_SLACK: f64 = 10.0;

/// A domain: the union of an input's polygons.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Region {
    /// Valid polygons, of either winding, possibly with repeated vertices. If the input was valid
    /// as a whole, these are its rings, bit for bit.
    pub polygons: MultiPolygon,
    /// The input's coordinate system.
    pub crs: Crs,
    /// What was repaired or left out.
    pub warnings: Vec<Warning>,
    /// The polygons as they were given, if some may step over the antimeridian.
    uncut: Vec<(Place, Polygon)>,
}

impl Layer {
    /// The union of all the polygons, as [`Region::read`] gives it.
    ///
    /// # Errors
    /// If they enclose no area.
    pub fn into_region(self) -> Result<Region> {
        let name = self.name.clone();
        Region::from_layer(self).map_err(|fault| fault.named(name))
    }
}

impl Feature<'_> {
    /// Its polygons, repaired and united. Errors and warnings name the feature.
    ///
    /// # Errors
    /// If it has no polygon, or they enclose no area or cannot be repaired.
    pub fn to_region(self) -> Result<Region> {
        let mut alone = Layer { crs: self.layer.crs.clone(), ..Layer::default() };
        alone.add(self.place(), self.shapes().iter().cloned());
        Region::from_layer(alone).map_err(|fault| self.layer.error(fault.placed(self.place())))
    }
}

impl Region {
    /// Reads the polygons of a file in any format, or a table whose rows are the vertices of one ring.
    ///
    /// # Errors
    /// If the file is missing, malformed, ambiguous or past a limit, or encloses no area.
    pub fn read(path: impl AsRef<Path>) -> Result<Self> {
        Layer::read(path)?.in_degrees_or_lengths()?.into_region()
    }

    /// Like [`Region::read`], from the text of a file.
    ///
    /// # Errors
    /// If the text is malformed, ambiguous or past a limit, or encloses no area.
    pub fn parse(text: &str) -> Result<Self> {
        Layer::parse_as(text, "the domain")?.in_degrees_or_lengths()?.into_region()
    }

    /// Repairs and unites polygons that came from no file. Warnings number them as features.
    ///
    /// # Errors
    /// If a coordinate is not finite, or the polygons enclose no area.
    pub fn from_polygons(polygons: MultiPolygon, crs: Crs) -> Result<Self> {
        let mut layer = Layer { crs, ..Layer::default() };
        for (polygon, number) in polygons.into_iter().zip(1..) {
            layer.add(Place::Feature(number), [Shape::Polygon(polygon)]);
        }
        layer.finish("the domain".to_owned())?.into_region()
    }

    /// The part of a rectangle where `level` is negative: the paper's A = {φ < 0}. NaN is outside.
    ///
    /// Corners are kept, and the area is right to a relative 10⁻⁶. A part, a hole or a neck that is thinner than
    /// 1/1024 of the rectangle's side can be missed, and so can the tip of an angle under 2°.
    ///
    /// ```
    /// use cvtopt_formats::{Region, geo_types::Rect};
    ///
    /// let diamond = Region::trace(|x, y| x.abs() + y.abs() - 1.0, Rect::new((-2.0, -3.0), (2.0, 1.5)))?;
    /// assert_eq!(diamond.polygons.0[0].exterior().lines().count(), 4);
    /// # Ok::<(), cvtopt_formats::Error>(())
    /// ```
    ///
    /// # Errors
    /// If a corner of the rectangle is not finite, or `level` is negative at no sample, or the outline is past a limit.
    pub fn trace(level: impl Fn(f64, f64) -> f64, within: Rect) -> Result<Self> {
        let named = |fault: Fault| fault.named("the shape");
        check_coordinates([within.min(), within.max()].into_iter()).map_err(named)?;
        let tracer = Tracer::new(|point: Coord| level(point.x, point.y) < 0.0, within);
        let rings = tracer.rings().map_err(named)?;
        if rings.is_empty() {
            return Err(named(Fault::new(
                "it is negative nowhere in the box, or only where it is too thin to be found",
            )));
        }
        let Self { polygons, .. } = Self::from_polygons(MultiPolygon(polygons::nest(rings)), Crs::default())?;
        // This removes the vertices along straight sides, and those that closed in on corners.
        let polygons = polygons::simplify(&polygons, TRACED_SLACK * tracer.resolution)?;
        Ok(Self { polygons, crs: Crs::default(), warnings: Vec::new(), uncut: Vec::new() })
    }

    /// Takes the numbers as longitude and latitude, where a detailed outline may step from near 180° to
    /// near −180°. Such an outline is cut there, with a warning, and any other is returned as it is.
    ///
    /// # Errors
    /// If what is cut cannot be repaired, or encloses no area.
    pub fn cut_at_antimeridian(self) -> Result<Self> {
        if self.uncut.is_empty() {
            return Ok(self);
        }
        let mut region = Self::cut(self.uncut, self.crs).map_err(|fault| fault.named("the domain"))?;
        region
            .warnings
            .extend(self.warnings.into_iter().filter(|warning| !matches!(warning, Warning::Repaired { .. })));
        Ok(region)
    }

    fn from_layer(layer: Layer) -> Result<Self, Fault> {
        let crs = layer.crs.clone();
        let is_point_table = layer.is_point_table;
        let mut warnings = layer.all_warnings();
        warnings.retain(|warning| !matches!(warning, Warning::Attributes { .. }));
        let mut parts = Vec::new();
        let mut points = Vec::new();
        let mut others = 0;
        for (place, shape) in layer.into_shapes() {
            match shape {
                Shape::Polygon(polygon) => parts.push((place, polygon)),
                Shape::Point(point) if is_point_table => points.push((place, point)),
                Shape::Point(_) | Shape::Line(_) => others += 1,
            }
        }
        if let Some(&(first, _)) = points.first() {
            parts.push((first, Polygon::new(points.into_iter().map(|(_, point)| point).collect(), vec![])));
        }
        if parts.is_empty() {
            let found = if others > 0 { ", only points or lines" } else { "" };
            return Err(Fault::new(format!("holds no polygon{found}")));
        }
        let is_uncut = crs.is_lon_lat() && parts.iter().any(|(_, polygon)| uncut::first_step(polygon).is_some());
        let uncut = if is_uncut { parts.clone() } else { Vec::new() };
        let mut region = match Self::unite(parts, crs.clone()) {
            // A parallel round a pole encloses nothing until it is cut.
            Err(_) if is_uncut => Self::cut(uncut, crs)?,
            as_given => Self { uncut, ..as_given? },
        };
        region.warnings.extend(warnings);
        if others > 0 {
            region.warnings.push(Warning::NotPolygons { count: others });
        }
        Ok(region)
    }

    fn cut(uncut: Vec<(Place, Polygon)>, crs: Crs) -> Result<Self, Fault> {
        let mut parts = Vec::new();
        let mut cuts = Vec::new();
        for (place, polygon) in uncut {
            let step = uncut::first_step(&polygon);
            cuts.extend(step.map(|at| Warning::CutAtAntimeridian { place, at }));
            let pieces = if step.is_some() { uncut::cut(&polygon) } else { vec![polygon] };
            parts.extend(pieces.into_iter().map(|piece| (place, piece)));
        }
        let mut region = Self::unite(parts, crs)?;
        region.warnings.splice(..0, cuts);
        Ok(region)
    }

    fn unite(parts: Vec<(Place, Polygon)>, crs: Crs) -> Result<Self, Fault> {
        let (places, parts): (Vec<_>, Vec<_>) = parts.into_iter().unzip();
        let Union { polygons, repairs } = polygons::union(parts)?;
        if polygons.is_empty() {
            return Err(Fault::new("the polygons enclose no area"));
        }
        let warnings =
            repairs.iter().map(|repair| Warning::Repaired { place: places[repair.polygon], at: repair.at }).collect();
        Ok(Self { polygons: MultiPolygon(polygons), crs, warnings, uncut: Vec::new() })
    }
}
