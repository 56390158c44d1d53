//! A domain is stored as its polygons, and checked again when it is read.

use serde::{Deserialize, Deserializer, Serialize, Serializer};

use crate::{Domain, Point};

impl Serialize for Domain {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        self.to_polygons().serialize(serializer)
    }
}

impl<'de> Deserialize<'de> for Domain {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let polygons = Vec::<Vec<Vec<Point>>>::deserialize(deserializer)?;
        Self::from_polygons(polygons).map_err(serde::de::Error::custom)
    }
}
