//! An ESRI shapefile. Heights and measures are passed over.

use geo_types::{Coord, LineString};

use super::{
    dbf::Dbf,
    layer::{Layer, Shape},
    text::decode,
};
use crate::{
    Crs, Place, Result, Warning,
    error::Fault,
    limits::{self, check_coordinates, check_count},
    memory,
    polygons::nest,
};

/// The first four bytes of a `.shp`.
const FILE_CODE: u32 = 9994;
const HEADER_BYTES: usize = 100;
// Where the header has the file's length, and the type of its shapes.
const LENGTH_AT: usize = 24;
const TYPE_AT: usize = 32;
const NUMBER_BYTES: usize = 4;
const POINT_BYTES: usize = 16;
const BOX_BYTES: usize = 32;
/// A record's place and length in the `.shx`.
const INDEX_ENTRY_BYTES: usize = 8;
/// The peak memory, in copies of the file. The rings of polygons are sorted by a tree of their edges.
const COPIES_OF_POLYGONS: u64 = 10;
const COPIES_OF_OTHERS: u64 = 2;

/// A file that goes with another.
pub(super) struct Part {
    pub(super) name: String,
    pub(super) bytes: Vec<u8>,
}

impl Part {
    /// The system that a `.prj` states.
    pub(super) fn to_crs(&self) -> Result<Crs> {
        decode(&self.bytes).and_then(|text| Crs::from_wkt(&text)).map_err(|fault| fault.named(&self.name))
    }
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum ShapeType {
    Null,
    Point,
    Points,
    Lines,
    Polygons,
    Patches,
}

impl ShapeType {
    /// Codes that are 10 and 20 higher add heights and measures after the same fields.
    fn of(code: usize) -> Option<Self> {
        match code {
            0 => Some(Self::Null),
            1 | 11 | 21 => Some(Self::Point),
            3 | 13 | 23 => Some(Self::Lines),
            5 | 15 | 25 => Some(Self::Polygons),
            8 | 18 | 28 => Some(Self::Points),
            31 => Some(Self::Patches),
            _ => None,
        }
    }
}

/// `part` gives the file beside the `.shp` that has some extension, if there is one.
pub(super) fn read(name: &str, shp: &[u8], mut part: impl FnMut(&str) -> Result<Option<Part>>) -> Result<Layer> {
    // The geometry can do without the index and the attributes.
    let mut doubts = Vec::new();
    let mut optional = |extension| match part(extension) {
        Ok(found) => found.map(|found| found.bytes),
        Err(error) => {
            doubts.push(error.to_string());
            None
        }
    };
    let shx = optional("shx");
    let dbf = optional("dbf");
    let cpg = optional("cpg");
    let table = dbf.as_deref().and_then(Dbf::parse);
    let records = records(shp, shx.as_deref()).map_err(|fault| fault.named(name))?;
    let has_polygons = Bytes(&shp[TYPE_AT..]).shape_type() == Some(ShapeType::Polygons);
    let copies = if has_polygons { COPIES_OF_POLYGONS } else { COPIES_OF_OTHERS };
    let values = table.as_ref().map_or(0, Dbf::values);
    let text = dbf.as_ref().map_or(0, Vec::len);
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
    if let Some(prj) = part("prj")? {
        layer.crs = prj.to_crs()?;
    }
    Ok(layer)
}

fn damaged(index: usize) -> Fault {
    Fault::at(Place::Feature(index + 1), "the record is damaged")
}

/// The content of each record, which is four bytes long at least.
fn records<'a>(shp: &'a [u8], shx: Option<&[u8]>) -> Result<Vec<&'a [u8]>, Fault> {
    if shp.len() < HEADER_BYTES || !shp.starts_with(&FILE_CODE.to_be_bytes()) {
        return Err(Fault::new("is not a shapefile, or is cut short"));
    }
    let mut body = Bytes(body(shp).ok_or_else(|| Fault::new("is cut short of the length in its header"))?);
    let mut records = shx.and_then(|shx| indexed_records(shp, shx)).unwrap_or_default();
    if records.is_empty() {
        while !body.is_empty() {
            records.push(body.record().ok_or_else(|| damaged(records.len()))?);
            check_count(records.len(), limits::VERTICES, "vertices")?;
        }
    }
    let mut vertices = 0;
    for record in &records {
        if Bytes(record).shape_type() == Some(ShapeType::Patches) {
            return Err(Fault::new("holds multipatches, which are not read: convert them to polygons"));
        }
        let stated = Bytes(record).vertex_count().unwrap_or(1);
        vertices += stated.min(record.len() / POINT_BYTES).max(1);
        check_count(vertices, limits::VERTICES, "vertices")?;
    }
    Ok(records)
}

/// What follows the header of a `.shp` or a `.shx`, up to the length that it states.
fn body(file: &[u8]) -> Option<&[u8]> {
    file.get(HEADER_BYTES..Bytes(file.get(LENGTH_AT..)?).length()?)
}

/// The records that the index lists, if it fits the `.shp`. An edit in place appends the new shape and
/// leaves the old one, which only the index passes over.
fn indexed_records<'a>(shp: &'a [u8], shx: &[u8]) -> Option<Vec<&'a [u8]>> {
    let mut total = 0;
    let record = |entry| {
        let mut entry = Bytes(entry);
        let offset = entry.length().filter(|&offset| offset >= HEADER_BYTES)?;
        let record = Bytes(shp.get(offset..)?).record()?;
        total += record.len();
        (record.len() == entry.length()? && total < shp.len()).then_some(record)
    };
    body(shx)?.chunks(INDEX_ENTRY_BYTES).map(record).collect()
}

/// What is left to read. Every method gives `None` rather than read past the end.
struct Bytes<'a>(&'a [u8]);

impl<'a> Bytes<'a> {
    fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    fn take(&mut self, count: usize) -> Option<&'a [u8]> {
        self.0.split_off(..count)
    }

    /// A length in bytes, which is stored big-endian and in 16-bit words.
    fn length(&mut self) -> Option<usize> {
        (u32::from_be_bytes(self.take(NUMBER_BYTES)?.try_into().ok()?) as usize).checked_mul(2)
    }

    fn count(&mut self) -> Option<usize> {
        Some(u32::from_le_bytes(self.take(NUMBER_BYTES)?.try_into().ok()?) as usize)
    }

    fn shape_type(&mut self) -> Option<ShapeType> {
        ShapeType::of(self.count()?)
    }

    /// The count that a record of several points states.
    fn vertex_count(mut self) -> Option<usize> {
        let shape_type = self.shape_type()?;
        self.take(BOX_BYTES)?;
        if shape_type != ShapeType::Points {
            // The number of parts.
            self.count()?;
        }
        self.count()
    }

    /// The content that follows a record's number and length.
    fn record(&mut self) -> Option<&'a [u8]> {
        self.take(NUMBER_BYTES)?;
        let length = self.length().filter(|&length| length >= NUMBER_BYTES)?;
        self.take(length)
    }

    fn points(&mut self, count: usize) -> Option<Vec<Coord>> {
        let (numbers, _) = self.take(count.checked_mul(POINT_BYTES)?)?.as_chunks();
        let point = |xy: &[[u8; 8]]| (f64::from_le_bytes(xy[0]), f64::from_le_bytes(xy[1])).into();
        Some(numbers.chunks(2).map(point).collect())
    }

    fn parts(&mut self) -> Option<Vec<LineString>> {
        self.take(BOX_BYTES)?;
        let parts = self.count()?;
        let count = self.count()?;
        let mut starts = (0..parts).map(|_| self.count()).collect::<Option<Vec<_>>>()?;
        starts.push(count);
        let points = self.points(count).filter(|_| starts[0] == 0)?;
        starts.windows(2).map(|part| Some(points.get(part[0]..part[1])?.to_vec().into())).collect()
    }

    fn shapes(mut self) -> Option<Vec<Shape>> {
        Some(match self.shape_type()? {
            ShapeType::Null => Vec::new(),
            ShapeType::Point => self.points(1)?.into_iter().map(Shape::Point).collect(),
            ShapeType::Points => {
                self.take(BOX_BYTES)?;
                let count = self.count()?;
                self.points(count)?.into_iter().map(Shape::Point).collect()
            }
            ShapeType::Lines => self.parts()?.into_iter().map(Shape::Line).collect(),
            ShapeType::Polygons => {
                let rings = self.parts()?;
                check_coordinates(rings.iter().flatten().copied()).ok()?;
                nest(rings).into_iter().map(Shape::Polygon).collect()
            }
            ShapeType::Patches => return None,
        })
    }
}
