//! A feature for each site, on a line of its own.

use std::io::{self, Write};

use geo_types::{MultiPolygon, Polygon};
use serde::ser::{Serialize, SerializeMap, Serializer};
use serde_json::ser::Formatter;

use super::Cells;
use crate::{Column, Crs, polygons::oriented_rings};

pub(super) fn write(out: &mut impl Write, cells: &Cells) -> io::Result<()> {
    let mut serializer = serde_json::Serializer::with_formatter(&mut *out, FeatureOnEachLine::default());
    Collection(cells).serialize(&mut serializer)?;
    out.write_all(b"\n")
}

/// Breaks the line before each member of an array that is a member of the outermost object.
#[derive(Default)]
struct FeatureOnEachLine {
    open_objects: usize,
}

impl Formatter for FeatureOnEachLine {
    fn begin_object<W: Write + ?Sized>(&mut self, out: &mut W) -> io::Result<()> {
        self.open_objects += 1;
        out.write_all(b"{")
    }

    fn end_object<W: Write + ?Sized>(&mut self, out: &mut W) -> io::Result<()> {
        self.open_objects -= 1;
        out.write_all(b"}")
    }

    #[inline]
    fn begin_array_value<W: Write + ?Sized>(&mut self, out: &mut W, is_first: bool) -> io::Result<()> {
        if !is_first {
            out.write_all(b",")?;
        }
        if self.open_objects == 1 {
            out.write_all(b"\n")?;
        }
        Ok(())
    }
}

/// Cells that have been checked.
pub(super) struct Collection<'a>(pub(super) &'a Cells<'a>);

impl Serialize for Collection<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let Self(cells) = self;
        let columns = &cells.layer_columns();
        let feature = |(row, shape)| Feature { properties: Properties { columns, row }, shape };
        let mut object = serializer.serialize_map(None)?;
        object.serialize_entry("type", "FeatureCollection")?;
        if let Some(member) = cells.crs.and_then(Crs::to_geojson) {
            object.serialize_entry("crs", &member)?;
        }
        object.serialize_entry("features", &Array(|| cells.shapes.iter().enumerate().map(feature)))?;
        object.end()
    }
}

struct Feature<'a> {
    properties: Properties<'a>,
    shape: &'a MultiPolygon,
}

impl Serialize for Feature<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let geometry = (!self.shape.0.is_empty()).then_some(Geometry(&self.shape.0));
        let mut object = serializer.serialize_map(None)?;
        object.serialize_entry("type", "Feature")?;
        object.serialize_entry("properties", &self.properties)?;
        object.serialize_entry("geometry", &geometry)?;
        object.end()
    }
}

struct Properties<'a> {
    columns: &'a [(String, Column<'a>)],
    row: usize,
}

impl Serialize for Properties<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_map(self.columns.iter().map(|(name, column)| (name, column.get(self.row))))
    }
}

struct Geometry<'a>(&'a [Polygon]);

impl Serialize for Geometry<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let mut object = serializer.serialize_map(None)?;
        if let [only] = self.0 {
            object.serialize_entry("type", "Polygon")?;
            object.serialize_entry("coordinates", &coordinates(only))?;
        } else {
            object.serialize_entry("type", "MultiPolygon")?;
            object.serialize_entry("coordinates", &Array(|| self.0.iter().map(coordinates)))?;
        }
        object.end()
    }
}

fn coordinates(polygon: &Polygon) -> impl Serialize {
    Array(|| oriented_rings(polygon).map(|ring| Array(move || ring.clone().map(|at| Array(move || [at.x, at.y])))))
}

/// The items that a function yields, with no list made of them.
struct Array<F>(F);

impl<F: Fn() -> I, I: IntoIterator<Item: Serialize>> Serialize for Array<F> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_seq(self.0())
    }
}
