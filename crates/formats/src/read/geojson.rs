//! GeoJSON, read without building a tree of JSON values for its coordinates or properties.

use std::fmt;

use geo_types::{Coord, LineString};
use serde::de::{self, Deserialize, Deserializer, IgnoredAny, MapAccess, SeqAccess, Visitor};
use serde_json::Value;

use super::{Layer, Shape, check_count, count_byte};
use crate::{
    Crs, Place,
    error::{Fault, quoted},
    limits,
    polygons::from_rings,
};

pub(super) fn parse(text: &str) -> Result<Layer, Fault> {
    check_count(count_byte(text, b'['), limits::VERTICES, "vertices")?;
    let (mut features, mut declared) = (Vec::new(), Crs::default());
    // Several objects in a row are a feature sequence.
    for object in serde_json::Deserializer::from_str(text).into_iter::<Object>() {
        let mut object = object.map_err(describe)?;
        object.declare(&mut declared)?;
        match (object.kind.as_str(), object.features.take()) {
            ("featurecollection", Some(members)) => features.extend(members),
            ("featurecollection", None) => return Err(Fault::new("has no \"features\" member")),
            _ => features.push(object),
        }
    }

    let (mut layer, mut sites, count) = (Layer::default(), Vec::new(), features.len());
    for (mut feature, number) in features.into_iter().zip(1..) {
        let place = Place::Feature(number);
        sites.extend(feature.site.map(|site| (place, Shape::Point(site))));
        feature.declare(&mut declared)?;
        feature.shapes(0, &mut |shape| layer.items.push((place, shape))).map_err(|fault| fault.placed(place))?;
    }
    let are_cells = layer.items.iter().all(|(_, shape)| matches!(shape, Shape::Polygon(_)));
    layer.sites_of_cells = (are_cells && sites.len() == count).then_some(sites);
    let items = layer.items.iter().chain(layer.sites_of_cells.iter().flatten());
    let mut vertices = items.flat_map(|(_, shape)| shape.vertices());
    let implied = !declared.is_known() && vertices.all(Crs::fits_lon_lat);
    drop(vertices);
    layer.crs = if implied { Crs::implied_lon_lat() } else { declared };
    Ok(layer)
}

fn describe(error: serde_json::Error) -> Fault {
    Fault::new(if error.is_eof() {
        format!("the GeoJSON is cut short at line {} column {}", error.line(), error.column())
    } else if error.to_string().starts_with("recursion limit") {
        format!("nested deeper than the limit of {} levels", limits::DEPTH)
    } else {
        format!("not valid GeoJSON: {error}")
    })
}

/// A geometry, a feature or a collection.
#[derive(Default)]
struct Object {
    /// The `type` member, in lower case.
    kind: String,
    coordinates: Option<Nested>,
    /// A feature's geometry, or the members of a geometry collection.
    geometries: Option<Vec<Object>>,
    features: Option<Vec<Object>>,
    site: Option<Coord>,
    crs: Option<Box<Value>>,
}

impl Object {
    /// Notes this object's `crs` member, and its geometry's, which must agree with those before.
    fn declare(&mut self, declared: &mut Crs) -> Result<(), Fault> {
        if let Some(member) = self.crs.take() {
            let crs = Crs::from_geojson(*member)?;
            *declared = declared.unify(&crs).map_err(|error| Fault::new(error.to_string()))?;
        }
        self.geometries.iter_mut().flatten().try_for_each(|inner| inner.declare(declared))
    }

    fn shapes(self, depth: usize, emit: &mut dyn FnMut(Shape)) -> Result<(), Fault> {
        check_count(depth, limits::DEPTH, "levels of nesting")?;
        let single = self.kind.strip_prefix("multi");
        let convert: fn(Nested) -> Option<Shape> = match single.unwrap_or(&self.kind) {
            "point" => |nested| nested.position().map(Shape::Point),
            "linestring" => |nested| nested.line().map(Shape::Line),
            "polygon" => |nested| {
                let rings: Option<Vec<_>> = nested.list()?.into_iter().map(Nested::line).collect();
                Some(Shape::Polygon(from_rings(rings?)))
            },
            "feature" | "geometrycollection" => {
                let members = self.geometries.ok_or_else(|| Fault::new("has no geometry member"))?;
                return members.into_iter().try_for_each(|inner| inner.shapes(depth + 1, emit));
            }
            "topology" => return Err(Fault::new("this is TopoJSON: convert it to GeoJSON")),
            "" => return Err(Fault::new("not GeoJSON: there is no \"type\" member")),
            other => {
                return Err(Fault::new(format!("{} is not a type of geometry", quoted(other))));
            }
        };
        let malformed = || Fault::new(format!("the coordinates are not those of a {}", self.kind));
        let coordinates = self.coordinates.ok_or_else(malformed)?;
        let parts = match single {
            Some(_) => coordinates.list().ok_or_else(malformed)?,
            None => vec![coordinates],
        };
        for part in parts {
            if !matches!(&part, Nested::List(list) if list.is_empty()) {
                emit(convert(part).ok_or_else(malformed)?);
            }
        }
        Ok(())
    }
}

/// The value of a `coordinates` member, which may come before the `type` that explains it.
enum Nested {
    Number(f64),
    /// A missing height or measure.
    Null,
    Position(Coord),
    List(Vec<Nested>),
}

impl Nested {
    fn position(self) -> Option<Coord> {
        if let Self::Position(position) = self { Some(position) } else { None }
    }

    fn list(self) -> Option<Vec<Self>> {
        if let Self::List(list) = self { Some(list) } else { None }
    }

    fn line(self) -> Option<LineString> {
        self.list()?.into_iter().map(Self::position).collect()
    }
}

impl<'de> Deserialize<'de> for Nested {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        deserializer.deserialize_any(NestedVisitor)
    }
}

struct NestedVisitor;

impl<'de> Visitor<'de> for NestedVisitor {
    type Value = Nested;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("a number or an array of coordinates")
    }

    fn visit_f64<E>(self, value: f64) -> Result<Nested, E> {
        Ok(Nested::Number(value))
    }

    fn visit_i64<E>(self, value: i64) -> Result<Nested, E> {
        Ok(Nested::Number(value as f64))
    }

    fn visit_u64<E>(self, value: u64) -> Result<Nested, E> {
        Ok(Nested::Number(value as f64))
    }

    fn visit_unit<E>(self) -> Result<Nested, E> {
        Ok(Nested::Null)
    }

    fn visit_seq<A: SeqAccess<'de>>(self, mut items: A) -> Result<Nested, A::Error> {
        let mut list = Vec::new();
        while let Some(item) = items.next_element()? {
            if let (Nested::Number(x), []) = (&item, &list[..]) {
                let Some(Nested::Number(y)) = items.next_element()? else {
                    return Err(de::Error::custom("a position needs two numbers"));
                };
                while items.next_element::<Option<f64>>()?.is_some() {}
                return Ok(Nested::Position(Coord { x: *x, y }));
            }
            list.push(item);
        }
        Ok(Nested::List(list))
    }
}

impl<'de> Deserialize<'de> for Object {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        deserializer.deserialize_map(ObjectVisitor)
    }
}

struct ObjectVisitor;

impl<'de> Visitor<'de> for ObjectVisitor {
    type Value = Object;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("a GeoJSON object")
    }

    fn visit_map<A: MapAccess<'de>>(self, mut members: A) -> Result<Object, A::Error> {
        let mut object = Object::default();
        while let Some(name) = members.next_key::<String>()? {
            let repeated = match name.as_str() {
                "type" => {
                    let kind = members.next_value::<String>()?.to_lowercase();
                    !std::mem::replace(&mut object.kind, kind).is_empty()
                }
                "coordinates" => object.coordinates.replace(members.next_value()?).is_some(),
                "features" => object.features.replace(members.next_value()?).is_some(),
                "geometries" => object.geometries.replace(members.next_value()?).is_some(),
                "geometry" => {
                    let geometry: Option<Object> = members.next_value()?;
                    object.geometries.replace(Vec::from_iter(geometry)).is_some()
                }
                "crs" => std::mem::replace(&mut object.crs, members.next_value()?).is_some(),
                "properties" => {
                    object.site = members.next_value::<NamedSite>()?.0;
                    false
                }
                _ => members.next_value::<IgnoredAny>().map(|_| false)?,
            };
            if repeated {
                return Err(de::Error::custom(format_args!("the member {name:?} is given twice")));
            }
        }
        Ok(object)
    }
}

/// The `site_x` and `site_y` among a feature's properties.
struct NamedSite(Option<Coord>);

impl<'de> Deserialize<'de> for NamedSite {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        deserializer.deserialize_any(Self(None))
    }
}

impl<'de> Visitor<'de> for NamedSite {
    type Value = Self;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("an object of properties")
    }

    fn visit_unit<E>(self) -> Result<Self, E> {
        Ok(self)
    }

    /// Some writers give `[]` for no properties.
    fn visit_seq<A: SeqAccess<'de>>(self, items: A) -> Result<Self, A::Error> {
        IgnoredAny.visit_seq(items).map(|_| self)
    }

    fn visit_map<A: MapAccess<'de>>(self, mut members: A) -> Result<Self, A::Error> {
        let (mut x, mut y) = (None, None);
        while let Some(name) = members.next_key::<String>()? {
            match name.as_str() {
                "site_x" => x = members.next_value::<Value>()?.as_f64(),
                "site_y" => y = members.next_value::<Value>()?.as_f64(),
                _ => _ = members.next_value::<IgnoredAny>()?,
            }
        }
        Ok(Self(x.zip(y).map(Coord::from)))
    }
}
