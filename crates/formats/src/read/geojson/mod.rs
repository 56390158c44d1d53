//! GeoJSON, read without building a tree of JSON values for its coordinates or properties.

mod coordinates;
mod object;
mod properties;
mod strict;

use std::borrow::Cow;

use serde::Deserialize;
use serde_json::value::RawValue;

pub(super) use self::strict::RECORD_SEPARATOR;
use self::{object::Object, properties::Json, strict::Strict};
use super::{ids::Ids, layer::Layer, text::count_byte};
use crate::{
    Crs, Place,
    attributes::Properties,
    error::Fault,
    limits::{self, check_count},
    memory,
};

/// The peak for each object, with its share of a row.
const OBJECT_BYTES: u64 = 300;

pub(super) fn parse(text: &str) -> Result<Layer, Fault> {
    let arrays = count_byte(text, b'[');
    let objects = count_byte(text, b'{');
    let members = count_byte(text, b':');
    check_count(arrays, limits::VERTICES, "vertices")?;
    memory::require(&[(arrays, memory::PARSED_VERTEX), (objects, OBJECT_BYTES), (members, memory::VALUE)])?;
    // Few files need the second attempt, so the others are spared its pass over the text.
    parse_json(text, false).or_else(|fault| match strict::mend(text)? {
        Strict { text: Cow::Borrowed(_), is_deep: false } => Err(fault),
        Strict { text, .. } => parse_json(&text, true),
    })
}

/// Reads a document that is parsed already.
pub(super) fn convert(document: &serde_json::Value) -> Result<Layer, Fault> {
    let layer = layer_of([Object::<serde_json::Value>::deserialize(document)])?;
    check_count(layer.vertices().count(), limits::VERTICES, "vertices")?;
    Ok(layer)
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
    let mut ids = Ids::default();
    // Identifiers that only count the features from 0, as the cells are counted, say nothing.
    let is_row = |id: &J, row: usize| id.text().trim_matches('"').parse() == Ok(row);
    let is_named = |(row, feature): (usize, &Object<J>)| feature.id.as_ref().is_some_and(|id| !is_row(id, row));
    let has_ids = features.iter().enumerate().any(is_named);
    for (row, mut feature) in features.into_iter().enumerate() {
        let place = Place::Feature(row + 1);
        if has_ids && let Some(id) = feature.id.take() {
            id.with_value(|value| ids.set(row, value, &mut properties));
        }
        for (name, json) in feature.properties.take().into_iter().flat_map(J::members) {
            json.with_value(|value| properties.set(row, &name, value));
        }
        feature.declare(&mut declared)?;
        layer.add(place, []);
        feature.shapes(0, &mut |shape| layer.shapes.push(shape)).map_err(|fault| fault.placed(place))?;
    }
    layer.set_attributes(ids.join(properties));
    let is_implied = !declared.is_known() && layer.vertices().all(Crs::fits_lon_lat);
    layer.crs = if is_implied { Crs::implied_lon_lat() } else { declared };
    Ok(layer)
}

fn describe(error: serde_json::Error) -> Fault {
    Fault::new(if error.is_eof() {
        format!("the GeoJSON is cut short at line {} column {}", error.line(), error.column())
    } else {
        format!("not valid GeoJSON: {error}")
    })
}
