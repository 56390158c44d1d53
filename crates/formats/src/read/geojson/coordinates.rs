//! The arrays of a geometry's coordinates.

use std::fmt;

use geo_types::{Coord, LineString};
use serde::de::{self, Deserialize, Deserializer, SeqAccess, Visitor};

/// The value of a `coordinates` member, which may come before the `type` that explains it.
pub(super) enum Nested {
    Number(f64),
    /// A missing height or measure.
    Null,
    Position(Coord),
    List(Vec<Nested>),
}

impl Nested {
    pub(super) fn position(self) -> Option<Coord> {
        if let Self::Position(position) = self { Some(position) } else { None }
    }

    pub(super) fn list(self) -> Option<Vec<Self>> {
        if let Self::List(list) = self { Some(list) } else { None }
    }

    pub(super) fn line(self) -> Option<LineString> {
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
