//! The objects of a document, and their shapes.

use std::{fmt, marker::PhantomData};

use serde::de::{self, Deserialize, Deserializer, IgnoredAny, MapAccess, Visitor};

use super::coordinates::Nested;
use crate::{
    Crs,
    error::{Fault, quoted},
    limits::{self, check_count},
    polygons::from_rings,
    read::layer::Shape,
};

/// A geometry, a feature or a collection.
pub(super) struct Object<J> {
    /// The `type` member, in lower case.
    pub(super) kind: String,
    coordinates: Option<Nested>,
    /// A feature's geometry, or the members of a geometry collection.
    geometries: Option<Vec<Self>>,
    pub(super) features: Option<Vec<Self>>,
    pub(super) id: Option<J>,
    pub(super) properties: Option<J>,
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
    pub(super) fn declare(&mut self, declared: &mut Crs) -> Result<(), Fault> {
        if let Some(member) = self.crs.take() {
            let crs = Crs::from_geojson(*member)?;
            *declared = declared.unify(&crs).map_err(|error| Fault::new(error.to_string()))?;
        }
        self.geometries.iter_mut().flatten().try_for_each(|inner| inner.declare(declared))
    }

    pub(super) fn shapes(self, depth: usize, emit: &mut dyn FnMut(Shape)) -> Result<(), Fault> {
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
            let is_repeated = match name.as_str() {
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
            if is_repeated {
                return Err(de::Error::custom(format_args!("the member {name:?} is given twice")));
            }
        }
        Ok(object)
    }
}
