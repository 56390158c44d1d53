//! The properties of GeoJSON's features, whether as text or parsed already.

use std::{borrow::Cow, fmt};

use serde::de::{Deserializer, MapAccess, Visitor};
use serde_json::value::RawValue;

use crate::Value;

/// A piece of JSON.
pub(super) trait Json: Sized {
    fn text(&self) -> Cow<'_, str>;

    /// The members of an object, in order. Anything else has none: some writers give `[]` for no properties.
    fn members(self) -> Vec<(String, Self)>;

    /// Lends it as an attribute. An array, an object, or an integer too long for 64 bits is kept as its text.
    fn with_value(&self, take: impl FnOnce(Value<'_>));
}

impl Json for &RawValue {
    fn text(&self) -> Cow<'_, str> {
        self.get().into()
    }

    fn members(self) -> Vec<(String, Self)> {
        serde_json::Deserializer::from_str(self.get()).deserialize_map(MembersVisitor).unwrap_or_default()
    }

    fn with_value(&self, take: impl FnOnce(Value<'_>)) {
        let json = self.get();
        let text: String;
        take(match json {
            "null" => Value::Null,
            "true" | "false" => Value::Boolean(json == "true"),
            _ if json.starts_with('"') => {
                text = serde_json::from_str(json).unwrap_or_else(|_| json.trim_matches('"').to_owned());
                Value::Text(&text)
            }
            _ if json.contains(['.', 'e', 'E']) => json.parse().map_or(Value::Text(json), Value::real),
            _ => json.parse().map_or(Value::Text(json), Value::Integer),
        });
    }
}

impl Json for serde_json::Value {
    fn text(&self) -> Cow<'_, str> {
        self.to_string().into()
    }

    fn members(self) -> Vec<(String, Self)> {
        match self {
            Self::Object(members) => members.into_iter().collect(),
            _ => Vec::new(),
        }
    }

    fn with_value(&self, take: impl FnOnce(Value<'_>)) {
        match self {
            Self::Null => take(Value::Null),
            Self::Bool(truth) => take(Value::Boolean(*truth)),
            Self::String(text) => take(Value::Text(text)),
            Self::Number(number) if let Some(integer) = number.as_i64() => take(Value::Integer(integer)),
            Self::Number(number) if number.is_f64() => take(number.as_f64().map_or(Value::Null, Value::real)),
            _ => take(Value::Text(&self.text())),
        }
    }
}

struct MembersVisitor;

impl<'de> Visitor<'de> for MembersVisitor {
    type Value = Vec<(String, &'de RawValue)>;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("an object of properties")
    }

    fn visit_map<A: MapAccess<'de>>(self, mut members: A) -> Result<Self::Value, A::Error> {
        std::iter::from_fn(|| members.next_entry().transpose()).collect()
    }
}
