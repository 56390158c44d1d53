//! The identifiers that GeoJSON and KML give their features beside the properties.

use crate::{Attribute, Attributes, Value, ValueKind, attributes::Properties};

const NAME: &str = "id";
/// What GDAL and QGIS call a feature's own number.
const OTHER_NAME: &str = "fid";

/// They are kept apart until it is known whether a property has their name.
#[derive(Default)]
pub(super) struct Ids(Option<Attribute>);

impl Ids {
    /// The first one reserves a place among the properties.
    pub(super) fn set(&mut self, row: usize, id: Value, properties: &mut Properties) {
        let ids = self.0.get_or_insert_with(|| {
            properties.declare(NAME, None);
            Attribute::empty(NAME, None)
        });
        ids.set(row, id);
    }

    /// The properties, with the identifiers as `id`; or `None` past a limit. As in GDAL, a property of that name hides
    /// identifiers that are text, and whole numbers that differ from it are `fid`.
    pub(super) fn join(self, properties: Properties) -> Option<Attributes> {
        let mut attributes = properties.finish()?;
        let Self(Some(ids)) = self else { return Some(attributes) };
        let named = |name: &str| attributes.columns().iter().find(|column| column.name() == name);
        let property = named(NAME)?;
        let repeats = |(row, id): (usize, Value)| id == Value::Null || id.to_string() == property.get(row).to_string();
        let added = if property.values().next().is_none() {
            ids
        } else if ids.kind() == ValueKind::Integer
            && named(OTHER_NAME).is_none()
            && !ids.values().enumerate().all(repeats)
        {
            Attribute::new(OTHER_NAME, ids.values())
        } else {
            return Some(attributes);
        };
        attributes.insert_rows(0, &Attributes::from_iter([added]));
        Some(attributes)
    }
}
