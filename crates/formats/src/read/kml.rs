//! KML: a feature for each placemark, in longitude and latitude.

use std::collections::HashMap;

use geo_types::{Coord, LineString, Polygon};

use super::{
    choice::choose,
    ids::Ids,
    layer::{Layer, Shape},
    xml::{self, Step, Tag},
};
use crate::{
    Crs, Place, Value, ValueKind,
    attributes::Properties,
    crs::WGS_84,
    error::{Fault, quoted},
    limits::{self, check_count},
};

/// Only so many folders can be chosen by name, since each is compared with all before it.
const MOST_FOLDERS: usize = 2000;

/// What a document holds.
#[derive(Default)]
pub(super) struct Survey {
    /// The names of its folders and documents.
    pub(super) folders: Vec<String>,
    pub(super) has_placemarks: bool,
}

pub(super) fn survey(text: &str) -> Result<Survey, Fault> {
    let mut survey = Survey::default();
    let mut path = Path::default();
    xml::walk(text, |step| {
        path.step(&step)?;
        match step {
            Step::Open("Placemark", _) => survey.has_placemarks = true,
            Step::Close("name", name) if path.is_in_folder() && survey.folders.len() < MOST_FOLDERS => {
                // A document and its only folder often share a name.
                let name = name.trim().to_owned();
                if !survey.folders.contains(&name) {
                    survey.folders.push(name);
                }
            }
            _ => {}
        }
        Ok(())
    })?;
    Ok(survey)
}

/// The placemarks of the folder or document called `wanted`, or else all of them.
pub(super) fn parse(text: &str, wanted: Option<&str>) -> Result<Layer, Fault> {
    let mut reader = Reader::default();
    if wanted.is_some() {
        let Survey { mut folders, .. } = survey(text)?;
        reader.wanted = Some(folders.swap_remove(choose(&folders, wanted)?));
    }
    xml::walk(text, |step| reader.step(step))?;
    let Reader { mut layer, properties, ids, has_links, .. } = reader;
    if has_links && layer.rows.is_empty() {
        return Err(Fault::new("holds only links to other files, which are not followed"));
    }
    layer.crs = Crs::from_epsg(WGS_84);
    layer.set_attributes(ids.join(properties));
    Ok(layer)
}

/// The elements that are open.
#[derive(Default)]
struct Path(Vec<String>);

impl Path {
    fn step(&mut self, step: &Step) -> Result<(), Fault> {
        match *step {
            Step::Open(name, _) if self.depth() == 0 && !["kml", "Document", "Folder", "Placemark"].contains(&name) => {
                return Err(Fault::new("is XML but not KML, and is not read: convert it to GeoPackage or GeoJSON"));
            }
            Step::Open(name, _) => self.0.push(name.to_owned()),
            Step::Close(..) => _ = self.0.pop(),
        }
        Ok(())
    }

    fn depth(&self) -> usize {
        self.0.len()
    }

    /// The name of the element that is some levels above the innermost.
    fn above(&self, levels: usize) -> &str {
        self.0.iter().nth_back(levels).map_or("", String::as_str)
    }

    fn is_in_folder(&self) -> bool {
        matches!(self.above(0), "Folder" | "Document")
    }
}

#[derive(Default)]
struct Reader {
    wanted: Option<String>,
    layer: Layer,
    properties: Properties,
    ids: Ids,
    path: Path,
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
    track: Vec<Coord>,
    has_links: bool,
    /// Whether a schema has the columns of cells, whose names only repeat their data unless someone has changed them.
    is_of_cells: bool,
    /// A cell's name, until its data is seen to have it.
    label: Option<String>,
}

impl Reader {
    fn step(&mut self, step: Step) -> Result<(), Fault> {
        self.path.step(&step)?;
        match step {
            Step::Open("Placemark", tag) => self.start_placemark(&tag)?,
            Step::Open("NetworkLink", _) => self.has_links = true,
            Step::Open("Data" | "SimpleData", tag) => self.field = tag.get("name").unwrap_or_default(),
            Step::Open("SimpleField", tag) => self.declare(&tag),
            Step::Open(..) => {}
            Step::Close("name", name) if self.path.is_in_folder() => {
                if self.wanted.as_deref() == Some(name.trim()) {
                    self.folder_depth.get_or_insert(self.path.depth());
                }
            }
            Step::Close(name, text) if self.is_in_placemark => {
                self.close(name, text.trim()).map_err(|fault| fault.placed(Place::Feature(self.placemarks)))?;
            }
            Step::Close(..) => _ = self.folder_depth.take_if(|depth| self.path.depth() < *depth),
        }
        Ok(())
    }

    fn declare(&mut self, field: &Tag) {
        let Some((name, kind)) = field.get("name").zip(field.get("type").as_deref().map(kind_of)) else { return };
        self.is_of_cells |= name == "site_x";
        if self.is_of_cells && self.wanted.is_none() {
            // Columns keep their order and their types, whichever values are missing.
            self.properties.declare(&name, Some(kind));
        }
        self.kinds.insert(name, kind);
    }

    fn start_placemark(&mut self, tag: &Tag) -> Result<(), Fault> {
        self.placemarks += 1;
        self.is_in_placemark = self.wanted.is_none() || self.folder_depth.is_some();
        if self.is_in_placemark {
            if let Some(id) = tag.get("id").filter(|id| !id.is_empty()) {
                self.ids.set(self.layer.rows.len(), Value::Text(&id), &mut self.properties);
            }
            self.layer.add(Place::Feature(self.placemarks), []);
        }
        check_count(self.placemarks, limits::SITES, "placemarks")
    }

    /// Takes in an element of a placemark.
    fn close(&mut self, name: &str, text: &str) -> Result<(), Fault> {
        let row = self.layer.rows.len() - 1;
        match (name, self.path.above(0)) {
            ("Placemark", _) => {
                self.is_in_placemark = false;
                if let Some(label) = self.label.take().filter(|label| !label.is_empty()) {
                    self.properties.set(row, "name", Value::Text(&label));
                }
            }
            ("name", "Placemark") if self.is_of_cells => self.label = Some(text.to_owned()),
            ("name" | "description", "Placemark") if !text.is_empty() => {
                self.properties.set(row, name, Value::Text(text));
            }
            ("value", "Data") | ("SimpleData", _) => {
                let may_be_label = self.field == "id" || self.field.eq_ignore_ascii_case("name");
                self.label.take_if(|label| may_be_label && label == text);
                self.properties.set(row, &self.field, typed(text, self.kinds.get(&self.field).copied()));
            }
            ("coordinates", parent) => {
                let points = coordinates(text)?;
                self.vertices += points.len();
                match (parent, self.path.above(1)) {
                    _ if points.is_empty() => {}
                    ("Point", _) => self.layer.shapes.extend(points.into_iter().map(Shape::Point)),
                    (_, "outerBoundaryIs") => self.shells.push(points.into()),
                    (_, "innerBoundaryIs") => self.holes.push(points.into()),
                    _ => self.layer.shapes.push(Shape::Line(points.into())),
                }
            }
            // A track may leave out the position of some moment.
            ("coord", "Track") if !text.is_empty() => {
                self.track.push(position(text, text.split_whitespace())?);
                self.vertices += 1;
            }
            ("Track", _) if !self.track.is_empty() => {
                self.layer.shapes.push(Shape::Line(std::mem::take(&mut self.track).into()));
            }
            ("Polygon", _) => {
                let mut holes = std::mem::take(&mut self.holes);
                let polygons = self.shells.drain(..).map(|shell| Polygon::new(shell, std::mem::take(&mut holes)));
                self.layer.shapes.extend(polygons.map(Shape::Polygon));
            }
            _ => {}
        }
        check_count(self.vertices, limits::VERTICES, "vertices")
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
    tight.split_whitespace().map(|tuple| position(tuple, tuple.trim_end_matches(',').split(','))).collect()
}

/// `words` are those of `text`.
fn position<'a>(text: &str, words: impl Iterator<Item = &'a str>) -> Result<Coord, Fault> {
    let numbers: Option<Vec<f64>> = words.map(|word| word.parse().ok()).collect();
    match numbers.as_deref() {
        Some(&[x, y] | &[x, y, _]) => Ok(Coord { x, y }),
        _ => Err(Fault::new(format!("{} is not a longitude and a latitude", quoted(text)))),
    }
}
