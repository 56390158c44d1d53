//! Sites from a layer's points, or from cells that name theirs.

use std::path::Path;

use geo_types::Coord;

use super::layer::{Feature, Layer, Shape};
use crate::{
    Attributes, Crs, Place, Result, ValueKind, Warning,
    error::Fault,
    limits::{self, check_count},
    polygons::{area, length, rings},
};

/// The columns that this crate writes for a cell. They describe the old cell, and do not go with its site.
const COLUMNS_OF_CELLS: [&str; 6] = ["id", "site_x", "site_y", "area", "mass", "mesh_cell"];

/// The last column of a split, as most formats and as a shapefile name it.
const COMPACTNESS: [&str; 2] = ["compactness", "compactnes"];

/// That is measured on the ground, and may differ by this share from what a part's own coordinates give.
const COMPACTNESS_DOUBT: f64 = 0.25;

/// Sites, in the order of their input.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Sites {
    /// The coordinates, all finite. Repeats are not removed.
    pub points: Vec<Coord>,
    /// Where each site stands in the input, for messages.
    pub places: Vec<Place>,
    /// The input's coordinate system.
    pub crs: Crs,
    /// A row for each site.
    pub attributes: Attributes,
    /// What was doubtful or left out.
    pub warnings: Vec<Warning>,
    is_of_cells: bool,
}

impl Layer {
    /// The points, as [`Sites::read`] gives them.
    ///
    /// # Errors
    /// If there are none, or too many, or there are other geometries.
    pub fn into_sites(self) -> Result<Sites> {
        let name = self.name.clone();
        Sites::from_layer(self).map_err(|fault| fault.named(name))
    }
}

impl Sites {
    /// Reads the points of a file in any format. Polygons with the
    /// attributes `site_x` and `site_y`, such as the cells that this crate writes, count as points.
    ///
    /// # Errors
    /// If the file is missing, malformed, ambiguous or past a limit, or holds other geometries.
    pub fn read(path: impl AsRef<Path>) -> Result<Self> {
        Layer::read(path)?.in_degrees_or_lengths()?.into_sites()
    }

    /// Like [`Sites::read`], from the text of a file.
    ///
    /// # Errors
    /// If the text is malformed, ambiguous or past a limit, or holds other geometries.
    pub fn parse(text: &str) -> Result<Self> {
        Layer::parse_as(text, "the sites")?.in_degrees_or_lengths()?.into_sites()
    }

    /// Whether the input held cells that name their sites, as this crate's outputs do.
    pub fn is_of_cells(&self) -> bool {
        self.is_of_cells
    }

    fn from_layer(mut layer: Layer) -> Result<Self, Fault> {
        let count = layer.sites_of_cells.as_ref().map_or(layer.shapes.len(), Vec::len);
        if count == 0 {
            return Err(Fault::new("holds no points"));
        }
        check_count(count, limits::SITES, "sites")?;
        let mut sites = Self {
            points: Vec::new(),
            places: Vec::with_capacity(count),
            crs: layer.crs.clone(),
            attributes: std::mem::take(&mut layer.attributes),
            warnings: layer.warnings.clone(),
            is_of_cells: layer.sites_of_cells.is_some(),
        };
        if let Some(points) = layer.sites_of_cells.take() {
            sites.points = points;
            sites.places.extend(layer.features().map(Feature::place));
        } else {
            sites.take_points(&layer)?;
        }
        // Our areas always have a decimal point, which tells them from most columns of that name.
        let has_real_areas = sites.attributes.column("area").is_some_and(|column| column.kind() == ValueKind::Real);
        let names_sites = sites.is_of_cells && sites.attributes.column("site_x").is_some();
        if names_sites || (layer.is_table_of_cells && has_real_areas) {
            // Users have columns called `zone` too, but ours comes only with `mesh_cell`.
            let is_of_parts = names_sites || layer.is_table_of_parts;
            let has_mesh = sites.attributes.column("mesh_cell").is_some();
            sites
                .attributes
                .retain(|column| !(COLUMNS_OF_CELLS.contains(&column.name()) || has_mesh && column.name() == "zone"));
            if let Some(name) = own_compactness(&sites.attributes, &layer).filter(|_| is_of_parts) {
                sites.attributes.retain(|column| column.name() != name);
            }
        }
        Ok(sites)
    }

    fn take_points(&mut self, layer: &Layer) -> Result<(), Fault> {
        self.points.reserve_exact(layer.shapes.len());
        for feature in layer.features() {
            let place = feature.place();
            for (shape, point) in feature.shapes().iter().zip(1..) {
                let &Shape::Point(site) = shape else {
                    return Err(Fault::at(place, "a site must be a point, not a line or a polygon"));
                };
                let among_others = Place::Point { feature: place.number(), point };
                self.points.push(site);
                self.places.push(if feature.shapes().len() == 1 { place } else { among_others });
            }
        }
        if layer.features().any(|feature| feature.shapes().len() != 1) {
            let rows = layer.features().flat_map(|feature| feature.points().map(move |_| Some(feature.row())));
            self.attributes = self.attributes.select(rows);
            self.warnings = layer.all_warnings();
        }
        Ok(())
    }
}

/// The name of the last column, if that is the compactness of these very cells. A user's column may have the same name.
fn own_compactness(attributes: &Attributes, layer: &Layer) -> Option<&'static str> {
    let column = attributes.columns().last()?;
    let fits = |feature: Feature<'_>| {
        let Some(stated) = column.get(feature.row()).as_f64() else { return feature.polygons().next().is_none() };
        let measured = compactness(feature, layer.crs.is_lon_lat()).unwrap_or(stated);
        (0.0..=1.0).contains(&stated) && (stated - measured).abs() <= COMPACTNESS_DOUBT * measured
    };
    COMPACTNESS.into_iter().find(|&name| name == column.name()).filter(|_| layer.features().all(fits))
}

/// Polsby and Popper's, roughly; `None` if the feature has no polygons.
fn compactness(feature: Feature<'_>, is_lon_lat: bool) -> Option<f64> {
    let first = feature.polygons().next()?.exterior().0.first()?;
    let narrowing = if is_lon_lat { libm::cos(first.y.to_radians()) } else { 1.0 };
    let steps = feature.polygons().flat_map(rings).flat_map(|ring| ring.lines()).map(|line| line.delta());
    let perimeter: f64 = steps.map(|step| length(Coord { x: step.x * narrowing, y: step.y })).sum();
    Some(4.0 * std::f64::consts::PI * narrowing * feature.polygons().map(area).sum::<f64>() / (perimeter * perimeter))
}
