//! The `.shp` and `.shx` of a shapefile of polygons.

use std::io::{self, Write};

use geo_types::{Coord, MultiPolygon};

use super::Cells;
use crate::polygons::{bounds, oriented_rings, rings, vertices};

const NULL: usize = 0;
const POLYGON: usize = 5;
const HEADER_BYTES: usize = 100;
const RECORD_HEADER_BYTES: usize = 8;
const FILE_CODE: usize = 9994;
const VERSION: usize = 1000;
/// A polygon's type, its box, and its counts of rings and of points.
const POLYGON_HEADER_BYTES: usize = 44;
const INTEGER_BYTES: usize = 4;
const POINT_BYTES: usize = 16;

fn ring_count(shape: &MultiPolygon) -> usize {
    shape.iter().flat_map(rings).count()
}

fn point_count(shape: &MultiPolygon) -> usize {
    shape.iter().flat_map(rings).map(|ring| ring.0.len()).sum()
}

fn content_bytes(shape: &MultiPolygon) -> usize {
    if shape.0.is_empty() {
        return INTEGER_BYTES;
    }
    POLYGON_HEADER_BYTES + INTEGER_BYTES * ring_count(shape) + POINT_BYTES * point_count(shape)
}

fn integer(value: usize) -> io::Result<i32> {
    i32::try_from(value).map_err(|_| io::Error::new(io::ErrorKind::FileTooLarge, "too large for a shapefile"))
}

fn little(out: &mut impl Write, value: usize) -> io::Result<()> {
    out.write_all(&integer(value)?.to_le_bytes())
}

fn big(out: &mut impl Write, value: usize) -> io::Result<()> {
    out.write_all(&integer(value)?.to_be_bytes())
}

fn points(out: &mut impl Write, points: impl IntoIterator<Item = Coord>) -> io::Result<()> {
    points.into_iter().flat_map(|p| [p.x, p.y]).try_for_each(|value| out.write_all(&value.to_le_bytes()))
}

fn header(out: &mut impl Write, cells: &Cells, body_bytes: usize) -> io::Result<()> {
    // Lengths and offsets count 16-bit words.
    for value in [FILE_CODE, 0, 0, 0, 0, 0, (HEADER_BYTES + body_bytes) / 2] {
        big(out, value)?;
    }
    little(out, VERSION)?;
    little(out, POLYGON)?;
    let extent = bounds(cells.shapes.iter().flat_map(|shape| vertices(&shape.0)));
    points(out, if extent[0].x.is_finite() { extent } else { [Coord::zero(); 2] })?;
    // The ranges of heights and of measures.
    out.write_all(&[0; 32])
}

pub(super) fn write_shapes(out: &mut impl Write, cells: &Cells) -> io::Result<()> {
    let record_bytes = |shape| RECORD_HEADER_BYTES + content_bytes(shape);
    header(out, cells, cells.shapes.iter().map(record_bytes).sum())?;
    for (shape, number) in cells.shapes.iter().zip(1..) {
        big(out, number)?;
        big(out, content_bytes(shape) / 2)?;
        if shape.0.is_empty() {
            little(out, NULL)?;
            continue;
        }
        little(out, POLYGON)?;
        points(out, bounds(vertices(&shape.0)))?;
        little(out, ring_count(shape))?;
        little(out, point_count(shape))?;
        let mut start = 0;
        for ring in shape.iter().flat_map(rings) {
            little(out, start)?;
            start += ring.0.len();
        }
        // Shells run clockwise here.
        points(out, shape.iter().flat_map(oriented_rings).flat_map(Iterator::rev))?;
    }
    Ok(())
}

pub(super) fn write_index(out: &mut impl Write, cells: &Cells) -> io::Result<()> {
    header(out, cells, RECORD_HEADER_BYTES * cells.shapes.len())?;
    let mut offset = HEADER_BYTES;
    for length in cells.shapes.iter().map(content_bytes) {
        big(out, offset / 2)?;
        big(out, length / 2)?;
        offset += RECORD_HEADER_BYTES + length;
    }
    Ok(())
}
