//! The geometry of an ESRI shapefile. Heights, measures and attributes are passed over.

use std::{
    fs::File,
    io::{BufReader, Read},
    path::Path,
};

use geo_types::{Coord, LineString};

use super::{Layer, Shape, check_count, file::decode, read_bytes, sidecar};
use crate::{Crs, Place, Result, error::Fault, limits, polygons::nest};

const HEADER_BYTES: usize = 100;

pub(super) fn read(path: &Path, bytes: &[u8]) -> Result<Layer> {
    let deleted = sidecar(path, "dbf").and_then(|dbf| deleted_records(&dbf)).unwrap_or_default();
    let items = parse(bytes, &deleted).map_err(|fault| fault.named(path.display()))?;
    let crs = match sidecar(path, "prj") {
        Some(prj) => decode(&read_bytes(&prj)?)
            .and_then(|text| Crs::from_wkt(&text))
            .map_err(|fault| fault.named(prj.display()))?,
        None => Crs::default(),
    };
    Ok(Layer { items, crs, ..Layer::default() })
}

/// Editors delete a feature by marking its row in the `.dbf`, and leave its shape in place.
fn deleted_records(path: &Path) -> Option<Vec<bool>> {
    let mut file = BufReader::new(File::open(path).ok()?);
    let mut header = [0; 12];
    file.read_exact(&mut header).ok()?;
    let [start, width] = [8, 10].map(|i| i64::from(u16::from_le_bytes([header[i], header[i + 1]])));
    file.seek_relative(start - 12).ok()?;
    let next = || {
        let mut mark = [0];
        file.read_exact(&mut mark).ok()?;
        file.seek_relative(width - 1).ok()?;
        Some(mark == *b"*")
    };
    (width > 0).then(|| std::iter::from_fn(next).take(limits::VERTICES).collect())
}

fn parse(bytes: &[u8], deleted: &[bool]) -> Result<Vec<(Place, Shape)>, Fault> {
    if bytes.len() < HEADER_BYTES || bytes[..4] != 9994u32.to_be_bytes() {
        return Err(Fault::new("is not a shapefile, or is cut short"));
    }
    let body = Bytes(&bytes[24..]).length().and_then(|length| bytes.get(HEADER_BYTES..length));
    let mut body = Bytes(body.ok_or_else(|| Fault::new("is cut short of the length in its header"))?);
    let damaged = |index: usize| Fault::at(Place::Feature(index + 1), "the record is damaged");
    let (mut records, mut vertices) = (Vec::new(), 0);
    while !body.0.is_empty() {
        let record = body.record().ok_or_else(|| damaged(records.len()))?;
        // Where a record of several points has its count; one point's record is shorter.
        let count = Bytes(record.get(if record[0] % 10 == 8 { 36 } else { 40 }..).unwrap_or_default()).count();
        vertices += count.unwrap_or(1).min(record.len() / 16).max(1);
        check_count(vertices, limits::VERTICES, "vertices")?;
        records.push(record);
    }
    let mut items = Vec::new();
    for (index, record) in records.into_iter().enumerate() {
        if record[0] == 31 {
            return Err(Fault::new("holds multipatches, which are not read: convert them to polygons"));
        }
        if deleted.get(index) != Some(&true) {
            let shapes = Bytes(record).shapes().ok_or_else(|| damaged(index))?;
            items.extend(shapes.into_iter().map(|shape| (Place::Feature(index + 1), shape)));
        }
    }
    Ok(items)
}

/// What is left to read. Every method gives `None` rather than read past the end.
struct Bytes<'a>(&'a [u8]);

impl<'a> Bytes<'a> {
    fn take(&mut self, count: usize) -> Option<&'a [u8]> {
        self.0.split_off(..count)
    }

    /// A length in bytes, which is stored big-endian and in 16-bit words.
    fn length(&mut self) -> Option<usize> {
        (u32::from_be_bytes(self.take(4)?.try_into().ok()?) as usize).checked_mul(2)
    }

    fn count(&mut self) -> Option<usize> {
        Some(u32::from_le_bytes(self.take(4)?.try_into().ok()?) as usize)
    }

    fn record(&mut self) -> Option<&'a [u8]> {
        self.take(4)?;
        let length = self.length().filter(|&length| length >= 4)?;
        self.take(length)
    }

    fn points(&mut self, count: usize) -> Option<Vec<Coord>> {
        let (numbers, _) = self.take(count.checked_mul(16)?)?.as_chunks();
        let point = |xy: &[[u8; 8]]| (f64::from_le_bytes(xy[0]), f64::from_le_bytes(xy[1])).into();
        Some(numbers.chunks(2).map(point).collect())
    }

    fn parts(&mut self) -> Option<Vec<LineString>> {
        self.take(32)?;
        let (parts, count) = (self.count()?, self.count()?);
        let mut starts = (0..parts).map(|_| self.count()).collect::<Option<Vec<_>>>()?;
        starts.push(count);
        let points = self.points(count).filter(|_| starts[0] == 0)?;
        starts.windows(2).map(|part| Some(points.get(part[0]..part[1])?.to_vec().into())).collect()
    }

    fn shapes(mut self) -> Option<Vec<Shape>> {
        // Types 10 and 20 higher add heights and measures after the same fields.
        Some(match self.count()? {
            0 => Vec::new(),
            1 | 11 | 21 => self.points(1)?.into_iter().map(Shape::Point).collect(),
            8 | 18 | 28 => {
                self.take(32)?;
                let count = self.count()?;
                self.points(count)?.into_iter().map(Shape::Point).collect()
            }
            3 | 13 | 23 => self.parts()?.into_iter().map(Shape::Line).collect(),
            5 | 15 | 25 => {
                let rings = self.parts()?;
                super::check_coordinates(rings.iter().flatten().copied()).ok()?;
                nest(rings).into_iter().map(Shape::Polygon).collect()
            }
            _ => return None,
        })
    }
}
