//! GeoJSON, read without building a tree of JSON values for its coordinates or properties.

use std::{borrow::Cow, fmt, marker::PhantomData};

use geo_types::{Coord, LineString};
use serde::de::{self, Deserialize, Deserializer, IgnoredAny, MapAccess, SeqAccess, Visitor};
use serde_json::value::RawValue;

use super::{Layer, Shape, check_count, count_byte, properties::Json};
use crate::{
    Crs, Place,
    attributes::Properties,
    error::{Fault, quoted},
    limits, memory,
    polygons::from_rings,
};

/// Starts each text of a sequence, in RFC 8142.
pub(super) const RECORD_SEPARATOR: char = '\u{1e}';
/// A geometry within another is two levels of JSON deeper; its feature and its coordinates add a few.
const JSON_DEPTH: usize = 2 * limits::DEPTH + 10;
/// The peak for each object, with its share of a row.
const OBJECT_BYTES: u64 = 300;

pub(super) fn parse(text: &str) -> Result<Layer, Fault> {
    let [arrays, objects, members] = [b'[', b'{', b':'].map(|mark| count_byte(text, mark));
    check_count(arrays, limits::VERTICES, "vertices")?;
    memory::require(&[(arrays, memory::PARSED_VERTEX), (objects, OBJECT_BYTES), (members, memory::VALUE)])?;
    // Few files need the second attempt, so the others are spared its pass over the text.
    parse_json(text, false).or_else(|fault| match to_strict_json(text)? {
        (Cow::Borrowed(_), false) => Err(fault),
        (text, _) => parse_json(&text, true),
    })
}

/// Reads a document that is parsed already.
pub(super) fn convert(document: &serde_json::Value) -> Result<Layer, Fault> {
    let layer = layer_of([Object::<serde_json::Value>::deserialize(document)])?;
    check_count(layer.vertices().count(), limits::VERTICES, "vertices")?;
    Ok(layer)
}

/// The text without record separators, and with `null` for the `NaN` and `Infinity` that Python writes; and
/// whether it is nested past half of our limit, which is near the JSON parser's own.
fn to_strict_json(text: &str) -> Result<(Cow<'_, str>, bool), Fault> {
    let (mut strict, mut copied) = (String::new(), 0);
    let (mut depth, mut deepest, mut in_string, mut escaped) = (0usize, 0, false, false);
    for (index, byte) in text.bytes().enumerate() {
        match byte {
            _ if escaped => escaped = false,
            b'\\' => escaped = in_string,
            b'"' => in_string = !in_string,
            _ if in_string || index < copied => {}
            b'[' | b'{' => depth += 1,
            b']' | b'}' => depth = depth.saturating_sub(1),
            b'N' | b'I' | b'-' | 0x1e => {
                let spellings = [("NaN", "null"), ("Infinity", "null"), ("-Infinity", "null"), ("\u{1e}", " ")];
                if let Some((loose, proper)) = spellings.into_iter().find(|(loose, _)| text[index..].starts_with(loose))
                {
                    strict.extend([&text[copied..index], proper]);
                    copied = index + loose.len();
                }
            }
            _ => {}
        }
        deepest = deepest.max(depth);
        if depth > JSON_DEPTH {
            return Err(Fault::new(format!("nested deeper than the limit of {} levels", limits::DEPTH)));
        }
    }
    Ok((if copied == 0 { text.into() } else { (strict + &text[copied..]).into() }, deepest > limits::DEPTH))
}

fn parse_json(text: &str, is_depth_checked: bool) -> Result<Layer, Fault> {
    let mut json = serde_json::Deserializer::from_str(text);
    if is_depth_checked {
        json.disable_recursion_limit();
    }
    layer_of(json.into_iter::<Object<&RawValue>>())
}

/// Several objects in a row are a feature sequence.
fn layer_of<J: Json>(objects: impl IntoIterator<Item = serde_json::Result<Object<J>>>) -> Result<Layer, Fault> {
    let mut features = Vec::new();
    let mut declared = Crs::default();
    for object in objects {
        let mut object = object.map_err(describe)?;
        object.declare(&mut declared)?;
        match (object.kind.as_str(), object.features.take()) {
            ("featurecollection", Some(members)) => features.extend(members),
            ("featurecollection", None) => return Err(Fault::new("has no \"features\" member")),
            _ => features.push(object),
        }
    }

    let mut layer = Layer::default();
    let mut properties = Properties::default();
    // Identifiers that only count the features say nothing.
    let is_row = |id: &J, row: usize| id.text().trim_matches('"').parse() == Ok(row);
    let is_named = |(row, feature): (usize, &Object<J>)| feature.id.as_ref().is_some_and(|id| !is_row(id, row));
    let has_ids = features.iter().enumerate().any(is_named);
    for (row, mut feature) in features.into_iter().enumerate() {
        let place = Place::Feature(row + 1);
        let id = feature.id.take().filter(|_| has_ids).map(|id| ("id".to_owned(), id));
        for (name, json) in id.into_iter().chain(feature.properties.take().into_iter().flat_map(J::members)) {
            json.with_value(|value| properties.set(row, &name, value));
        }
        feature.declare(&mut declared)?;
        layer.add(place, []);
        feature.shapes(0, &mut |shape| layer.shapes.push(shape)).map_err(|fault| fault.placed(place))?;
    }
    layer.set_attributes(properties.finish());
    let implied = !declared.is_known() && layer.vertices().all(Crs::fits_lon_lat);
    layer.crs = if implied { Crs::implied_lon_lat() } else { declared };
    Ok(layer)
}

fn describe(error: serde_json::Error) -> Fault {
    Fault::new(if error.is_eof() {
        format!("the GeoJSON is cut short at line {} column {}", error.line(), error.column())
    } else {
        format!("not valid GeoJSON: {error}")
    })
}

/// A geometry, a feature or a collection.
struct Object<J> {
    /// The `type` member, in lower case.
    kind: String,
    coordinates: Option<Nested>,
    /// A feature's geometry, or the members of a geometry collection.
    geometries: Option<Vec<Self>>,
    features: Option<Vec<Self>>,
    id: Option<J>,
    properties: Option<J>,
    crs: Option<Box<serde_json::Value>>,
}

impl<J> Object<J> {
    fn empty() -> Self {
        Self {
            kind: String::new(),
            coordinates: None,
            geometries: None,
            features: None,
            id: None,
            properties: None,
            crs: None,
        }
    }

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

impl<'de, J: Deserialize<'de>> Deserialize<'de> for Object<J> {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        deserializer.deserialize_map(ObjectVisitor(PhantomData))
    }
}

struct ObjectVisitor<J>(PhantomData<J>);

impl<'de, J: Deserialize<'de>> Visitor<'de> for ObjectVisitor<J> {
    type Value = Object<J>;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("a GeoJSON object")
    }

    fn visit_map<A: MapAccess<'de>>(self, mut members: A) -> Result<Object<J>, A::Error> {
        let mut object = Object::empty();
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
                    let geometry: Option<Object<J>> = members.next_value()?;
                    object.geometries.replace(Vec::from_iter(geometry)).is_some()
                }
                "crs" => std::mem::replace(&mut object.crs, members.next_value()?).is_some(),
                "properties" => {
                    object.properties = members.next_value()?;
                    false
                }
                "id" => {
                    object.id = members.next_value()?;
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
