//! A geometry as a GeoPackage holds it, and the functions of one that views may call.

use geo_types::Coord;
use rusqlite::{
    Connection,
    functions::FunctionFlags,
    types::{Value, ValueRef},
};

use crate::{
    error::Fault,
    limits,
    polygons::{area, bounds},
    read::{layer::Shape, wkb, wkt},
};

/// The magic letters, the version, the flags and the system's number.
const HEADER_BYTES: usize = 8;
/// By the three bits that follow the lowest of the flags.
const ENVELOPE_BYTES: [usize; 5] = [0, 32, 48, 48, 64];
const IS_LITTLE_ENDIAN: u8 = 1;
const IS_EXTENSION: u8 = 1 << 5;

pub(super) struct Blob<'a> {
    system: i32,
    pub(super) wkb: &'a [u8],
}

impl<'a> Blob<'a> {
    pub(super) fn new(bytes: &'a [u8]) -> Result<Self, Fault> {
        let Some(&[b'G', b'P', _version, flags, ref system @ ..]) = bytes.first_chunk::<HEADER_BYTES>() else {
            return Err(wkb::damaged());
        };
        if flags & IS_EXTENSION != 0 {
            return Err(Fault::new("the geometry is of a type that an extension defines, which is not read"));
        }
        let decode = if flags & IS_LITTLE_ENDIAN != 0 { i32::from_le_bytes } else { i32::from_be_bytes };
        let envelope_bytes = ENVELOPE_BYTES.get(usize::from((flags >> 1) & 0b111)).ok_or_else(wkb::damaged)?;
        let wkb = bytes.get(HEADER_BYTES + envelope_bytes..).ok_or_else(wkb::damaged)?;
        Ok(Self { system: decode(*system), wkb })
    }

    fn shapes(&self) -> Option<Vec<Shape>> {
        let mut shapes = Vec::new();
        let mut room = limits::VERTICES;
        wkb::parse(self.wkb, &mut shapes, &mut room).ok()?;
        Some(shapes)
    }

    /// The lowest and the highest corner, unless the geometry is empty.
    fn bounds(&self) -> Option<[Coord; 2]> {
        let shapes = self.shapes().filter(|shapes| !shapes.is_empty())?;
        Some(bounds(shapes.iter().flat_map(Shape::vertices)))
    }

    fn area(&self) -> Option<f64> {
        let area_of = |shape: &Shape| if let Shape::Polygon(polygon) = shape { area(polygon) } else { 0.0 };
        Some(self.shapes()?.iter().map(area_of).sum())
    }

    fn type_name(&self) -> Option<String> {
        let number = wkb::kind(self.wkb).ok()? as usize;
        std::iter::once("GEOMETRY").chain(wkt::NUMBERED_KINDS).nth(number).map(str::to_owned)
    }
}

/// Defines the standard's functions, and the area. As in GDAL, each is null for what is no geometry.
pub(super) fn define_functions(database: &Connection) -> rusqlite::Result<()> {
    let define = |name: &str, function: fn(&Blob<'_>) -> Option<Value>| {
        let flags = FunctionFlags::SQLITE_DETERMINISTIC | FunctionFlags::SQLITE_INNOCUOUS;
        database.create_scalar_function(name, 1, flags, move |call| match call.get_raw(0) {
            ValueRef::Blob(bytes) => Ok(Blob::new(bytes).ok().and_then(|blob| function(&blob))),
            _ => Ok(None),
        })
    };
    define("ST_MinX", |blob| blob.bounds().map(|[low, _]| low.x.into()))?;
    define("ST_MinY", |blob| blob.bounds().map(|[low, _]| low.y.into()))?;
    define("ST_MaxX", |blob| blob.bounds().map(|[_, high]| high.x.into()))?;
    define("ST_MaxY", |blob| blob.bounds().map(|[_, high]| high.y.into()))?;
    define("ST_IsEmpty", |blob| blob.shapes().map(|shapes| shapes.is_empty().into()))?;
    define("ST_GeometryType", |blob| blob.type_name().map(Value::from))?;
    define("ST_SRID", |blob| Some(blob.system.into()))?;
    define("ST_Area", |blob| blob.area().map(Value::from))
}
