//! A feature for each site, on a line of its own.

use std::io::{self, Write};

use geo_types::Polygon;

use super::Cells;
use crate::{Crs, Value, polygons::oriented_rings};

pub(super) fn write(out: &mut impl Write, cells: &Cells) -> io::Result<()> {
    out.write_all(br#"{"type":"FeatureCollection","#)?;
    if let Some(member) = cells.crs.and_then(Crs::to_geojson) {
        write!(out, r#""crs":{member},"#)?;
    }
    out.write_all(br#""features":"#)?;
    let mut columns = cells.layer_columns();
    columns.iter_mut().for_each(|(name, _)| *name = format!("{}:", serde_json::Value::from(name.as_str())));
    array(out, 0..cells.len(), |out, id| {
        out.write_all(b"\n{\"type\":\"Feature\",\"properties\":{")?;
        for (index, (key, column)) in columns.iter().enumerate() {
            out.write_all(if index > 0 { b"," } else { b"" })?;
            out.write_all(key.as_bytes())?;
            match column.get(id) {
                Value::Null => out.write_all(b"null")?,
                Value::Text(text) => serde_json::to_writer(&mut *out, text)?,
                value => write!(out, "{value}")?,
            }
        }
        out.write_all(br#"},"geometry":"#)?;
        match &cells.shapes[id].0[..] {
            [] => return out.write_all(b"null}"),
            [only] => {
                out.write_all(br#"{"type":"Polygon","coordinates":"#)?;
                polygon(out, only)?;
            }
            parts => {
                out.write_all(br#"{"type":"MultiPolygon","coordinates":"#)?;
                array(out, parts, polygon)?;
            }
        }
        out.write_all(b"}}")
    })?;
    out.write_all(b"}\n")
}

fn polygon<W: Write>(out: &mut W, polygon: &Polygon) -> io::Result<()> {
    let mut buffer = zmij::Buffer::new();
    array(out, oriented_rings(polygon), |out, ring| {
        array(out, ring, |out, p| {
            array(out, [p.x, p.y], |out, value| out.write_all(buffer.format_finite(value).as_bytes()))
        })
    })
}

fn array<W: Write, T>(
    out: &mut W,
    items: impl IntoIterator<Item = T>,
    mut write: impl FnMut(&mut W, T) -> io::Result<()>,
) -> io::Result<()> {
    out.write_all(b"[")?;
    for (index, item) in items.into_iter().enumerate() {
        if index > 0 {
            out.write_all(b",")?;
        }
        write(out, item)?;
    }
    out.write_all(b"]")
}
