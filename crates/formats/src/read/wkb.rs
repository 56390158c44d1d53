//! Well-known binary, in ISO's and PostGIS's dialects. Heights and measures are passed over.

use geo_types::Coord;

use super::{Shape, arc, check_count};
use crate::{error::Fault, limits, polygons::from_rings};

const POINT: u32 = 1;
const LINE_STRING: u32 = 2;
const POLYGON: u32 = 3;
const CIRCULAR_STRING: u32 = 8;
const COMPOUND_CURVE: u32 = 9;
const CURVE_POLYGON: u32 = 10;
const TRIANGLE: u32 = 17;
/// The kinds that only list other geometries.
const COLLECTIONS: [u32; 8] = [4, 5, 6, 7, 11, 12, 15, 16];

/// Adds a geometry's shapes. Its vertices are taken from `room`.
pub(super) fn parse(bytes: &[u8], shapes: &mut Vec<Shape>, room: &mut usize) -> Result<(), Fault> {
    Parser { rest: bytes, is_little_endian: true, dimension: 2, room }.geometry(0, shapes)
}

pub(super) fn damaged() -> Fault {
    Fault::new("the geometry is damaged")
}

struct Parser<'a> {
    rest: &'a [u8],
    is_little_endian: bool,
    dimension: usize,
    room: &'a mut usize,
}

impl Parser<'_> {
    fn geometry(&mut self, depth: usize, shapes: &mut Vec<Shape>) -> Result<(), Fault> {
        check_count(depth, limits::DEPTH, "levels of nesting")?;
        let shape = match self.header()? {
            kind if COLLECTIONS.contains(&kind) => {
                return self.list(|parser| parser.geometry(depth + 1, shapes)).map(drop);
            }
            POINT => Shape::Point(self.position()?),
            POLYGON | TRIANGLE => Shape::Polygon(from_rings(self.list(|parser| parser.list(Self::position))?)),
            CURVE_POLYGON => {
                Shape::Polygon(from_rings(self.list(|parser| parser.header().and_then(|kind| parser.curve(kind)))?))
            }
            kind => Shape::Line(self.curve(kind)?.into()),
        };
        // An empty point has NaN for its coordinates.
        let is_empty = shape.vertices().all(|point| point.x.is_nan() && point.y.is_nan());
        shapes.extend((!is_empty).then_some(shape));
        Ok(())
    }

    fn curve(&mut self, kind: u32) -> Result<Vec<Coord>, Fault> {
        if kind != COMPOUND_CURVE {
            return self.stretch(kind);
        }
        Ok(self.list(|parser| parser.header().and_then(|kind| parser.stretch(kind)))?.concat())
    }

    fn stretch(&mut self, kind: u32) -> Result<Vec<Coord>, Fault> {
        match kind {
            LINE_STRING => self.list(Self::position),
            CIRCULAR_STRING => arc::flatten(&self.list(Self::position)?, self.room),
            _ => Err(Fault::new(format!("the geometry is of a type that is not read, number {kind}"))),
        }
    }

    /// Reads the byte order and the dimension, and gives the kind.
    fn header(&mut self) -> Result<u32, Fault> {
        self.is_little_endian = self.bytes()? == [1];
        let code = u32::from_le_bytes(self.bytes()?);
        let (flags, code) = (code >> 29, code & 0x1fff_ffff);
        if flags & 1 == 1 {
            // A code for the system, which the layer states too.
            self.bytes::<4>()?;
        }
        self.dimension = 2 + ((flags >> 1).count_ones() + (code / 1000).count_ones()) as usize;
        Ok(code % 1000)
    }

    fn list<T>(&mut self, mut item: impl FnMut(&mut Self) -> Result<T, Fault>) -> Result<Vec<T>, Fault> {
        (0..u32::from_le_bytes(self.bytes()?)).map(|_| item(self)).collect()
    }

    fn position(&mut self) -> Result<Coord, Fault> {
        let too_many = || Fault::new(format!("holds more than the limit of {} vertices", limits::VERTICES));
        *self.room = self.room.checked_sub(1).ok_or_else(too_many)?;
        let point = Coord { x: f64::from_le_bytes(self.bytes()?), y: f64::from_le_bytes(self.bytes()?) };
        self.rest.split_off(..8 * (self.dimension - 2)).ok_or_else(damaged)?;
        Ok(point)
    }

    /// The bytes of the next number, the least significant first.
    fn bytes<const N: usize>(&mut self) -> Result<[u8; N], Fault> {
        let (&(mut bytes), rest) = self.rest.split_first_chunk::<N>().ok_or_else(damaged)?;
        self.rest = rest;
        if !self.is_little_endian {
            bytes.reverse();
        }
        Ok(bytes)
    }
}
