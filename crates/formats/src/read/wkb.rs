//! Well-known binary, in ISO's and PostGIS's dialects. Heights and measures are passed over.

use geo_types::Coord;

use super::{arc, layer::Shape};
use crate::{
    error::Fault,
    limits::{self, check_count},
    polygons::from_rings,
};

const POINT: u32 = 1;
const LINE_STRING: u32 = 2;
const POLYGON: u32 = 3;
const CIRCULAR_STRING: u32 = 8;
const COMPOUND_CURVE: u32 = 9;
const CURVE_POLYGON: u32 = 10;
const TRIANGLE: u32 = 17;
/// The kinds that only list other geometries.
const COLLECTIONS: [u32; 8] = [4, 5, 6, 7, 11, 12, 15, 16];

/// PostGIS's flags in a type's code. ISO adds 1000 to the code for heights, and 2000 for measures.
const HAS_HEIGHT: u32 = 1 << 31;
const HAS_MEASURE: u32 = 1 << 30;
const HAS_SYSTEM: u32 = 1 << 29;

/// Adds a geometry's shapes. Its vertices are taken from `room`.
pub(super) fn parse(bytes: &[u8], shapes: &mut Vec<Shape>, room: &mut usize) -> Result<(), Fault> {
    let mut parser = Parser::new(bytes, room);
    parser.geometry(0, shapes)?;
    // Anything but padding after the end shows that a count was too small.
    if parser.rest.iter().any(|&byte| byte != 0) {
        return Err(damaged());
    }
    Ok(())
}

/// The number of a geometry's type, whatever its dimension.
pub(super) fn kind(bytes: &[u8]) -> Result<u32, Fault> {
    Parser::new(bytes, &mut 0).header()
}

pub(super) fn damaged() -> Fault {
    Fault::new("the geometry is damaged")
}

struct Parser<'a> {
    rest: &'a [u8],
    is_little_endian: bool,
    /// How many numbers follow x and y in each position.
    extra_ordinates: usize,
    room: &'a mut usize,
}

impl<'a> Parser<'a> {
    fn new(bytes: &'a [u8], room: &'a mut usize) -> Self {
        Self { rest: bytes, is_little_endian: true, extra_ordinates: 0, room }
    }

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
        if !is_empty {
            shapes.push(shape);
        }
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
        self.is_little_endian = match self.bytes()? {
            [0] => false,
            [1] => true,
            _ => return Err(damaged()),
        };
        let flagged = u32::from_le_bytes(self.bytes()?);
        if flagged & HAS_SYSTEM != 0 {
            // The layer states the system too.
            self.bytes::<4>()?;
        }
        let code = flagged & !(HAS_HEIGHT | HAS_MEASURE | HAS_SYSTEM);
        let by_flags = (flagged & (HAS_HEIGHT | HAS_MEASURE)).count_ones() as usize;
        let by_code = match code / 1000 {
            0 => 0,
            1 | 2 => 1,
            3 => 2,
            _ => return Err(damaged()),
        };
        self.extra_ordinates = by_flags.max(by_code);
        Ok(code % 1000)
    }

    fn list<T>(&mut self, mut item: impl FnMut(&mut Self) -> Result<T, Fault>) -> Result<Vec<T>, Fault> {
        (0..u32::from_le_bytes(self.bytes()?)).map(|_| item(self)).collect()
    }

    fn position(&mut self) -> Result<Coord, Fault> {
        let too_many = || Fault::new(format!("holds more than the limit of {} vertices", limits::VERTICES));
        *self.room = self.room.checked_sub(1).ok_or_else(too_many)?;
        let point = Coord { x: f64::from_le_bytes(self.bytes()?), y: f64::from_le_bytes(self.bytes()?) };
        self.rest.split_off(..size_of::<f64>() * self.extra_ordinates).ok_or_else(damaged)?;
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
