//! An ESRI shapefile. Heights and measures are passed over.

use geo_types::{Coord, LineString};

use super::{Layer, Shape, check_count, dbf::Dbf, file::decode};
use crate::{Crs, Place, Result, Warning, error::Fault, limits, memory, polygons::nest};

const HEADER_BYTES: usize = 100;

/// `part` gives the name and the bytes of the file beside the `.shp` that has some extension, if there is one.
pub(super) fn read(
    name: &str,
    shp: &[u8],
    mut part: impl FnMut(&str) -> Result<Option<(String, Vec<u8>)>>,
) -> Result<Layer> {
    // The geometry can do without the index and the attributes.
    let mut doubts = Vec::new();
    let [shx, dbf, cpg] = ["shx", "dbf", "cpg"].map(|extension| match part(extension) {
        Ok(found) => found.map(|(_, bytes)| bytes),
        Err(error) => {
            doubts.push(error.to_string());
            None
        }
    });
    let table = dbf.as_deref().and_then(Dbf::parse);
    let records = records(shp, shx.as_deref()).map_err(|fault| fault.named(name))?;
    // Rings are sorted by a tree of their edges.
    let copies = if shp[32] % 10 == 5 { 10 } else { 2 };
    let (values, text) = (table.as_ref().map_or(0, Dbf::values), dbf.as_ref().map_or(0, Vec::len));
    let needs = [(shp.len(), copies), (records.len(), memory::ROW), (values, memory::VALUE), (text, 1)];
    memory::require(&needs).map_err(|fault| fault.named(name))?;
    let is_kept = |&index: &usize| !table.as_ref().is_some_and(|table| table.is_deleted(index));
    let kept: Vec<usize> = (0..records.len()).filter(is_kept).collect();

    let mut layer = Layer::default();
    for &index in &kept {
        let shapes = Bytes(records[index]).shapes().ok_or_else(|| damaged(index).named(name))?;
        layer.add(Place::Feature(index + 1), shapes);
    }
    match table {
        Some(table) if table.len() >= records.len() => {
            let cpg = cpg.as_deref().map(String::from_utf8_lossy);
            layer.set_attributes(table.attributes(&kept, cpg.as_deref(), &mut doubts));
        }
        _ if dbf.is_some() => {
            doubts.push("the attributes were left out, as the .dbf is damaged or cut short".to_owned())
        }
        _ => {}
    }
    layer.warnings.extend(doubts.into_iter().map(|cause| Warning::Attributes { cause }));
    if let Some((name, prj)) = part("prj")? {
        layer.crs = decode(&prj).and_then(|text| Crs::from_wkt(&text)).map_err(|fault| fault.named(name))?;
    }
    Ok(layer)
}

fn damaged(index: usize) -> Fault {
    Fault::at(Place::Feature(index + 1), "the record is damaged")
}

/// The content of each record, which is four bytes long at least.
fn records<'a>(shp: &'a [u8], shx: Option<&[u8]>) -> Result<Vec<&'a [u8]>, Fault> {
    if shp.len() < HEADER_BYTES || shp[..4] != 9994u32.to_be_bytes() {
        return Err(Fault::new("is not a shapefile, or is cut short"));
    }
    let mut body = Bytes(body(shp).ok_or_else(|| Fault::new("is cut short of the length in its header"))?);
    let mut records = shx.and_then(|shx| indexed_records(shp, shx)).unwrap_or_default();
    if records.is_empty() {
        while !body.0.is_empty() {
            records.push(body.record().ok_or_else(|| damaged(records.len()))?);
            check_count(records.len(), limits::VERTICES, "vertices")?;
        }
    }
    let mut vertices = 0;
    for record in &records {
        if record[0] == 31 {
            return Err(Fault::new("holds multipatches, which are not read: convert them to polygons"));
        }
        // Where a record of several points has its count; one point's record is shorter.
        let count = Bytes(record.get(if record[0] % 10 == 8 { 36 } else { 40 }..).unwrap_or_default()).count();
        vertices += count.unwrap_or(1).min(record.len() / 16).max(1);
        check_count(vertices, limits::VERTICES, "vertices")?;
    }
    Ok(records)
}

/// What follows the header of a `.shp` or a `.shx`, up to the length that it states.
fn body(file: &[u8]) -> Option<&[u8]> {
    file.get(HEADER_BYTES..Bytes(file.get(24..)?).length()?)
}

/// The records that the index lists, if it fits the `.shp`. An edit in place appends the new shape and
/// leaves the old one, which only the index passes over.
fn indexed_records<'a>(shp: &'a [u8], shx: &[u8]) -> Option<Vec<&'a [u8]>> {
    let mut total = 0;
    let record = |entry| {
        let mut entry = Bytes(entry);
        let record = Bytes(shp.get(entry.length().filter(|&offset| offset >= HEADER_BYTES)?..)?).record()?;
        total += record.len();
        (record.len() == entry.length()? && total < shp.len()).then_some(record)
    };
    body(shx)?.chunks(8).map(record).collect()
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
