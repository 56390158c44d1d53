//! KML: a feature for each placemark, in longitude and latitude.

use std::collections::HashMap;

use geo_types::{Coord, LineString, Polygon};

use super::{
    Layer, Shape, check_count,
    choice::choose,
    xml::{self, Step},
};
use crate::{
    Crs, Place, Value, ValueKind,
    attributes::Properties,
    crs::WGS_84,
    error::{Fault, quoted},
    limits,
};

/// The placemarks of the folder or document called `wanted`, or else all of them.
pub(super) fn parse(text: &str, wanted: Option<&str>) -> Result<Layer, Fault> {
    let folder = wanted.map(|wanted| -> Result<String, Fault> {
        let mut all = Reader::default();
        xml::walk(text, |step| all.step(step))?;
        Ok(all.folders.swap_remove(choose(&all.folders, Some(wanted))?))
    });
    let mut reader = Reader { wanted: folder.transpose()?, ..Reader::default() };
    xml::walk(text, |step| reader.step(step))?;
    let Reader { mut layer, properties, has_links, .. } = reader;
    if has_links && layer.rows.is_empty() {
        return Err(Fault::new("holds only links to other files, which are not followed"));
    }
    layer.crs = Crs::from_epsg(WGS_84);
    layer.set_attributes(properties.finish());
    Ok(layer)
}

#[derive(Default)]
struct Reader {
    wanted: Option<String>,
    layer: Layer,
    properties: Properties,
    /// The elements that are open.
    path: Vec<String>,
    folders: Vec<String>,
    /// How deep the wanted folder is, while it is open.
    folder_depth: Option<usize>,
    placemarks: usize,
    is_in_placemark: bool,
    vertices: usize,
    /// The types that schemas declare, and the field that is being read.
    kinds: HashMap<String, ValueKind>,
    field: String,
    shells: Vec<LineString>,
    holes: Vec<LineString>,
    has_links: bool,
}

impl Reader {
    fn step(&mut self, step: Step) -> Result<(), Fault> {
        match step {
            Step::Open(name, _)
                if self.path.is_empty() && !["kml", "Document", "Folder", "Placemark"].contains(&name) =>
            {
                return Err(Fault::new("is XML but not KML, and is not read: convert it to GeoPackage or GeoJSON"));
            }
            Step::Open(name, tag) => {
                self.path.push(name.to_owned());
                match name {
                    "Placemark" => self.start_placemark()?,
                    "NetworkLink" => self.has_links = true,
                    "Data" | "SimpleData" => self.field = tag.get("name").unwrap_or_default(),
                    "SimpleField" => {
                        self.kinds.extend(tag.get("name").zip(tag.get("type").as_deref().map(kind_of)));
                    }
                    _ => {}
                }
            }
            Step::Close(name, text) => {
                self.path.pop();
                self.close(name, text.trim()).map_err(|fault| fault.placed(Place::Feature(self.placemarks)))?;
                self.folder_depth.take_if(|depth| self.path.len() < *depth);
            }
        }
        Ok(())
    }

    fn start_placemark(&mut self) -> Result<(), Fault> {
        self.placemarks += 1;
        self.is_in_placemark = self.wanted.is_none() || self.folder_depth.is_some();
        if self.is_in_placemark {
            self.layer.add(Place::Feature(self.placemarks), []);
        }
        check_count(self.placemarks, limits::SITES, "placemarks")
    }

    fn close(&mut self, name: &str, text: &str) -> Result<(), Fault> {
        let above = |levels| self.path.iter().nth_back(levels).map_or("", String::as_str);
        let row = self.layer.rows.len().saturating_sub(1);
        match (name, above(0)) {
            ("name", "Folder" | "Document") => {
                if self.wanted.as_deref() == Some(text) {
                    self.folder_depth.get_or_insert(self.path.len());
                }
                // A document and its only folder often share a name.
                if self.folders.len() < limits::COLUMNS && !self.folders.iter().any(|known| known == text) {
                    self.folders.push(text.to_owned());
                }
            }
            _ if !self.is_in_placemark => {}
            ("Placemark", _) => self.is_in_placemark = false,
            ("name" | "description", "Placemark") if !text.is_empty() => {
                self.properties.set(row, name, Value::Text(text))
            }
            ("value", "Data") | ("SimpleData", _) => {
                self.properties.set(row, &self.field, typed(text, self.kinds.get(&self.field).copied()));
            }
            ("coordinates", parent) => {
                let points = coordinates(text)?;
                self.vertices += points.len();
                check_count(self.vertices, limits::VERTICES, "vertices")?;
                match (parent, above(1)) {
                    ("Point", _) => self.layer.shapes.extend(points.into_iter().map(Shape::Point)),
                    (_, "outerBoundaryIs") => self.shells.push(points.into()),
                    (_, "innerBoundaryIs") => self.holes.push(points.into()),
                    _ => self.layer.shapes.push(Shape::Line(points.into())),
                }
            }
            ("Polygon", _) => {
                let mut holes = std::mem::take(&mut self.holes);
                let polygons = self.shells.drain(..).map(|shell| Polygon::new(shell, std::mem::take(&mut holes)));
                self.layer.shapes.extend(polygons.map(Shape::Polygon));
            }
            _ => {}
        }
        Ok(())
    }
}

fn kind_of(declared: &str) -> ValueKind {
    match declared.trim_start_matches("xsd:") {
        "int" | "uint" | "short" | "ushort" => ValueKind::Integer,
        "float" | "double" => ValueKind::Real,
        "bool" | "boolean" => ValueKind::Boolean,
        _ => ValueKind::Text,
    }
}

fn typed(text: &str, kind: Option<ValueKind>) -> Value<'_> {
    let value = match (kind, text) {
        (_, "") => Some(Value::Null),
        (Some(ValueKind::Integer), _) => text.parse().ok().map(Value::Integer),
        (Some(ValueKind::Real), _) => text.parse().ok().map(Value::real),
        (Some(ValueKind::Boolean), "1" | "true" | "0" | "false") => Some(Value::Boolean(matches!(text, "1" | "true"))),
        _ => None,
    };
    value.unwrap_or(Value::Text(text))
}

/// Tuples of `longitude,latitude[,height]`, with white space between them and sometimes beside their commas.
fn coordinates(text: &str) -> Result<Vec<Coord>, Fault> {
    let tight = Vec::from_iter(text.split(',').map(str::trim)).join(",");
    let point = |tuple: &str| {
        let numbers: Option<Vec<f64>> = tuple.trim_end_matches(',').split(',').map(|word| word.parse().ok()).collect();
        match numbers.as_deref() {
            Some(&[x, y] | &[x, y, _]) => Ok(Coord { x, y }),
            _ => Err(Fault::new(format!("{} is not a longitude and a latitude", quoted(tuple)))),
        }
    };
    tight.split_whitespace().map(point).collect()
}
