//! Well-known text: any number of geometries, with heights, measures and PostGIS's `SRID=…;`.

use geo_types::{Coord, LineString};

use super::{
    arc,
    layer::{Layer, Shape},
    text::count_byte,
};
use crate::{
    Crs, Place,
    error::{Fault, quoted},
    limits::{self, check_count},
    memory,
    polygons::from_rings,
};

/// The standard's names for the types that well-known binary numbers from 1.
pub(super) const NUMBERED_KINDS: [&str; 12] = [
    "POINT",
    "LINESTRING",
    "POLYGON",
    "MULTIPOINT",
    "MULTILINESTRING",
    "MULTIPOLYGON",
    "GEOMETRYCOLLECTION",
    "CIRCULARSTRING",
    "COMPOUNDCURVE",
    "CURVEPOLYGON",
    "MULTICURVE",
    "MULTISURFACE",
];
const FACETED_KINDS: [&str; 3] = ["TRIANGLE", "TIN", "POLYHEDRALSURFACE"];

/// Whether the text starts like a geometry, and not like a title or a header such as `Point,X,Y`.
pub(super) fn is_wkt(text: &str) -> bool {
    let mut parser = Parser::new(text);
    parser.srid().is_ok()
        && parser.kind().is_ok()
        && (parser.eat("EMPTY") || parser.eat("(") && !parser.rest.trim_start().starts_with(['x', 'X']))
}

pub(super) fn parse(text: &str) -> Result<Layer, Fault> {
    let commas = count_byte(text, b',');
    let lists = count_byte(text, b'(');
    check_count(commas, limits::VERTICES, "vertices")?;
    memory::require(&[(commas, memory::PARSED_VERTEX), (lists, memory::ROW)])?;
    let mut layer = Layer::default();
    let mut parser = Parser::new(text);
    while !parser.at_end() {
        let place = Place::Line(parser.line);
        layer.add(place, []);
        parser.add_to(&mut layer).map_err(|fault| fault.placed(Place::Line(parser.line)))?;
        parser.eat(";");
    }
    Ok(layer)
}

/// Adds the geometry in one field of a table. `room` is how many vertices arcs may still add.
pub(super) fn parse_field(text: &str, place: Place, layer: &mut Layer, room: &mut usize) -> Result<(), Fault> {
    let mut parser = Parser { room: *room, ..Parser::new(text) };
    layer.add(place, []);
    if !text.is_empty() {
        parser.add_to(layer).map_err(|fault| fault.placed(place))?;
    }
    *room = parser.room;
    if parser.at_end() { Ok(()) } else { Err(parser.expected("the end").placed(place)) }
}

struct Parser<'a> {
    rest: &'a str,
    line: usize,
    /// The numbers in each position of this geometry; if they vary, a comma is missing.
    dimension: Option<usize>,
    /// How many vertices arcs may still add.
    room: usize,
}

impl<'a> Parser<'a> {
    fn new(text: &'a str) -> Self {
        Self { rest: text, line: 1, dimension: None, room: limits::VERTICES }
    }

    fn add_to(&mut self, layer: &mut Layer) -> Result<(), Fault> {
        if let Some(crs) = self.srid()? {
            layer.crs = layer.crs.unify(&crs).map_err(|error| Fault::new(error.to_string()))?;
        }
        self.geometry(0, &mut |shape| layer.shapes.push(shape))
    }

    fn srid(&mut self) -> Result<Option<Crs>, Fault> {
        if !self.eat("SRID=") {
            return Ok(None);
        }
        let code = self.word().parse().map_err(|_| Fault::new("the SRID is not a number"))?;
        self.require(";")?;
        Ok((code != 0).then(|| Crs::from_epsg(code)))
    }

    fn kind(&mut self) -> Result<&'static str, Fault> {
        let kind = NUMBERED_KINDS.into_iter().chain(FACETED_KINDS).find(|kind| self.eat(kind));
        let kind = kind.ok_or_else(|| self.expected("a point, a line string or a polygon"))?;
        self.eat("Z");
        self.eat("M");
        Ok(kind)
    }

    fn geometry(&mut self, depth: usize, emit: &mut dyn FnMut(Shape)) -> Result<(), Fault> {
        check_count(depth, limits::DEPTH, "levels of nesting")?;
        self.dimension = None;
        let kind = self.kind()?;
        let member = match kind {
            "GEOMETRYCOLLECTION" => return self.list(|parser| parser.geometry(depth + 1, emit)).map(drop),
            "MULTIPOINT" => "POINT",
            "MULTILINESTRING" | "MULTICURVE" => "LINESTRING",
            "MULTIPOLYGON" | "MULTISURFACE" | "TIN" | "POLYHEDRALSURFACE" => "POLYGON",
            single => return self.single(single, emit),
        };
        let part = |parser: &mut Self| {
            let kind = parser.kind_or(member)?;
            parser.single(kind, emit)
        };
        self.list(part).map(drop)
    }

    /// A part of a geometry states its type only where that is not the usual one.
    fn kind_or(&mut self, usual: &'static str) -> Result<&'static str, Fault> {
        let is_named = !self.at_end() && self.rest.starts_with(['C', 'c', 'L', 'l', 'P', 'p']);
        if is_named { self.kind() } else { Ok(usual) }
    }

    fn single(&mut self, kind: &str, emit: &mut dyn FnMut(Shape)) -> Result<(), Fault> {
        if !self.eat("EMPTY") {
            let ring = |parser: &mut Self| parser.kind_or("LINESTRING").and_then(|kind| parser.curve(kind));
            emit(match kind {
                "POINT" => Shape::Point(self.point()?),
                "POLYGON" | "CURVEPOLYGON" | "TRIANGLE" => Shape::Polygon(from_rings(self.list(ring)?)),
                _ => Shape::Line(LineString(self.curve(kind)?)),
            });
        }
        Ok(())
    }

    fn curve(&mut self, kind: &str) -> Result<Vec<Coord>, Fault> {
        if kind != "COMPOUNDCURVE" {
            return self.stretch(kind);
        }
        Ok(self.list(|parser| parser.kind_or("LINESTRING").and_then(|kind| parser.stretch(kind)))?.concat())
    }

    fn stretch(&mut self, kind: &str) -> Result<Vec<Coord>, Fault> {
        match kind {
            "LINESTRING" => self.list(Self::position),
            "CIRCULARSTRING" => arc::flatten(&self.list(Self::position)?, &mut self.room),
            _ => Err(Fault::new(format!("not valid WKT: expected a line, found a {kind}"))),
        }
    }

    fn list<T>(&mut self, mut item: impl FnMut(&mut Self) -> Result<T, Fault>) -> Result<Vec<T>, Fault> {
        let mut items = Vec::new();
        if !self.eat("EMPTY") {
            self.require("(")?;
            items.push(item(self)?);
            while self.eat(",") {
                items.push(item(self)?);
            }
            self.require(")")?;
        }
        Ok(items)
    }

    /// The points of a multi-point come with and without parentheses.
    fn point(&mut self) -> Result<Coord, Fault> {
        let enclosed = self.eat("(");
        let point = self.position()?;
        if enclosed {
            self.require(")")?;
        }
        Ok(point)
    }

    fn position(&mut self) -> Result<Coord, Fault> {
        // A height and a measure may follow.
        let mut numbers = [0.0; 4];
        let mut count = 0;
        for number in &mut numbers {
            let word = self.word();
            if word.is_empty() {
                break;
            }
            let refuse = |_| Fault::new(format!("{} is not a number", quoted(word)));
            *number = word.parse().map_err(refuse)?;
            count += 1;
        }
        if count < 2 {
            return Err(self.expected("two numbers with a space between them"));
        }
        let first = *self.dimension.get_or_insert(count);
        if count != first {
            return Err(Fault::new(format!("a position has {count} numbers, and the first has {first}")));
        }
        Ok(Coord { x: numbers[0], y: numbers[1] })
    }

    fn skip_spaces(&mut self) {
        let rest = self.rest.trim_start();
        self.line += count_byte(&self.rest[..self.rest.len() - rest.len()], b'\n');
        self.rest = rest;
    }

    fn at_end(&mut self) -> bool {
        self.skip_spaces();
        self.rest.is_empty()
    }

    fn word(&mut self) -> &'a str {
        self.skip_spaces();
        let end = self.rest.find(|c: char| c.is_whitespace() || matches!(c, '(' | ')' | ',' | ';'));
        let (word, rest) = self.rest.split_at(end.unwrap_or(self.rest.len()));
        self.rest = rest;
        word
    }

    fn eat(&mut self, token: &str) -> bool {
        self.skip_spaces();
        let found = self.rest.get(..token.len()).is_some_and(|next| next.eq_ignore_ascii_case(token));
        if found {
            self.rest = &self.rest[token.len()..];
        }
        found
    }

    fn require(&mut self, token: &str) -> Result<(), Fault> {
        if self.eat(token) { Ok(()) } else { Err(self.expected(&quoted(token))) }
    }

    fn expected(&mut self, wanted: &str) -> Fault {
        let found = if self.at_end() { "the end".to_owned() } else { quoted(self.rest) };
        Fault::new(format!("not valid WKT: expected {wanted}, found {found}"))
    }
}
