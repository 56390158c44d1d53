//! KML, for field devices: a placemark for each cell, always in WGS 84.

use std::{
    io::{self, Write},
    path::Path,
};

use geo_types::{Coord, MultiPolygon, Polygon};

use super::Cells;
use crate::{
    Column, Crs, Error, Value, ValueKind,
    antimeridian::Seam,
    crs::{DEGREE_SLACK, Reprojection, WGS_84},
    error::Fault,
    output::text::{Exact, escape_xml},
    polygons::{from_rings, oriented_rings, vertices},
};

/// Yellow outlines, which show on imagery. The fill is faint, since a polygon with none cannot be tapped.
/// Colours are alpha, blue, green and red.
const STYLE: &str = "<Style id=\"cell\"><LineStyle><color>ff00d7ff</color><width>2</width></LineStyle>\
                     <PolyStyle><color>1a00d7ff</color></PolyStyle></Style>";

/// Cells, with their shapes and sites in WGS 84.
pub(super) struct Placemarks<'a> {
    columns: Vec<(String, Column<'a>)>,
    shapes: Vec<MultiPolygon>,
    /// In place of the columns `site_x` and `site_y`; empty if there are none.
    sites: Vec<Coord>,
}

/// Refuses points that cannot be brought to WGS 84.
pub(super) fn check(crs: &Crs, points: &[Coord]) -> Result<(), Fault> {
    let way = reprojection(crs, points.iter().copied())?;
    points.iter().try_for_each(|&point| way.forward(point).map(drop))
}

/// The way to WGS 84 from the system that the points are in.
fn reprojection(crs: &Crs, points: impl Iterator<Item = Coord>) -> Result<Reprojection, Fault> {
    if !crs.is_known() {
        return Err(Fault::new("their coordinate system is not known"));
    }
    Reprojection::new(crs, &Crs::from_epsg(WGS_84), points)
}

/// The error for cells that cannot be brought to WGS 84.
pub(super) fn refusal(fault: Fault, output: &Path) -> Error {
    fault.within("KML is in WGS 84, to which the cells cannot be reprojected").named(output.display())
}

impl<'a> Placemarks<'a> {
    pub(super) fn new(cells: &Cells<'a>) -> Result<Self, Fault> {
        let unknown = Crs::default();
        let corners = cells.shapes.iter().flat_map(|shape| vertices(&shape.0));
        let way = reprojection(cells.crs.unwrap_or(&unknown), corners)?;
        let columns = cells.layer_columns();
        let sites = sites(&columns, cells.len()).unwrap_or_default();
        let sites = sites.into_iter().map(|site| way.forward(site).map(wrapped)).collect::<Result<_, _>>()?;
        let mut shapes = Vec::with_capacity(cells.len());
        for shape in cells.shapes {
            let pieces = shape.iter().map(|polygon| in_degrees(polygon, &way)).collect::<Result<Vec<_>, _>>()?;
            shapes.push(MultiPolygon(pieces.concat()));
        }
        Ok(Self { columns, shapes, sites })
    }

    pub(super) fn write(&self, out: &mut impl Write, title: &str) -> io::Result<()> {
        let title = escape_xml(title);
        let names = Vec::from_iter(self.columns.iter().map(|(name, _)| escape_xml(name)));
        writeln!(out, r#"<?xml version="1.0" encoding="UTF-8"?>"#)?;
        writeln!(out, r#"<kml xmlns="http://www.opengis.net/kml/2.2">"#)?;
        writeln!(out, "<Document>\n<name>{title}</name>\n{STYLE}")?;
        writeln!(out, r#"<Schema name="cells" id="cells">"#)?;
        for (name, (_, column)) in names.iter().zip(&self.columns) {
            writeln!(out, r#"<SimpleField name="{name}" type="{}"/>"#, type_name(column, self.shapes.len()))?;
        }
        writeln!(out, "</Schema>")?;
        let users_names = self.columns.iter().find(|(name, _)| name.eq_ignore_ascii_case("name"));
        for (row, shape) in self.shapes.iter().enumerate() {
            let label = match users_names.map(|(_, column)| column.get(row)) {
                None | Some(Value::Null) => row.to_string(),
                Some(name) => escape_xml(&name.to_string()),
            };
            write!(out, "<Placemark><name>{label}</name><styleUrl>#cell</styleUrl>")?;
            self.write_data(out, &names, row)?;
            write_shape(out, shape)?;
            writeln!(out, "</Placemark>")?;
        }
        writeln!(out, "</Document>\n</kml>")
    }

    fn write_data(&self, out: &mut impl Write, escaped_names: &[String], row: usize) -> io::Result<()> {
        write!(out, r##"<ExtendedData><SchemaData schemaUrl="#cells">"##)?;
        for (name, (_, column)) in escaped_names.iter().zip(&self.columns) {
            let value = match (name.as_str(), self.sites.get(row)) {
                ("site_x", Some(site)) => Value::Real(site.x),
                ("site_y", Some(site)) => Value::Real(site.y),
                _ => column.get(row),
            };
            match value {
                Value::Null => {}
                Value::Text(text) => write!(out, r#"<SimpleData name="{name}">{}</SimpleData>"#, escape_xml(text))?,
                _ => write!(out, r#"<SimpleData name="{name}">{value}</SimpleData>"#)?,
            }
        }
        write!(out, "</SchemaData></ExtendedData>")
    }
}

/// The columns `site_x` and `site_y`, if every row has both.
fn sites(columns: &[(String, Column<'_>)], rows: usize) -> Option<Vec<Coord>> {
    let named = |wanted| columns.iter().find(|(name, _)| name == wanted).map(|(_, column)| column);
    let xs = named("site_x")?;
    let ys = named("site_y")?;
    (0..rows).map(|row| Some(Coord { x: xs.get(row).as_f64()?, y: ys.get(row).as_f64()? })).collect()
}

/// The pieces of a polygon on each side of the antimeridian.
fn in_degrees(polygon: &Polygon, way: &Reprojection) -> Result<Vec<Polygon>, Fault> {
    let mut outlines = Vec::new();
    for ring in oriented_rings(polygon).map(Vec::from_iter) {
        let moved = way.line(&ring)?;
        // Edges in degrees need no more vertices, but their range is still checked.
        outlines.push(if way.is_identity { ring } else { moved });
    }
    let is_beyond = outlines.iter().flatten().any(|&point| wrapped(point) != point);
    let steps_over = |ring: &Vec<Coord>| ring.windows(2).any(|edge| (edge[1].x - edge[0].x).abs() > 180.0);
    if !is_beyond && (way.is_identity || !outlines.iter().any(steps_over)) {
        return Ok(vec![from_rings(outlines)]);
    }
    let seam = Seam::antimeridian();
    let on_map = |ring: Vec<Coord>| Vec::from_iter(ring.into_iter().map(|point| seam.snap(wrapped(point))));
    Ok(seam.polygons(outlines.into_iter().map(on_map)))
}

/// The same place, with a longitude within ±180°.
fn wrapped(point: Coord) -> Coord {
    let is_beyond = point.x.abs() > 180.0 + DEGREE_SLACK;
    if is_beyond { Coord { x: point.x - 360f64.copysign(point.x), y: point.y } } else { point }
}

/// KML's integers have 32 bits, so longer ones are declared as text, which keeps every digit.
fn type_name(column: &Column<'_>, rows: usize) -> &'static str {
    let is_long = |row| matches!(column.get(row), Value::Integer(value) if i32::try_from(value).is_err());
    match column.kind() {
        ValueKind::Integer if !(0..rows).any(is_long) => "int",
        ValueKind::Real => "double",
        ValueKind::Boolean => "bool",
        _ => "string",
    }
}

fn write_shape(out: &mut impl Write, shape: &MultiPolygon) -> io::Result<()> {
    match &shape.0[..] {
        [] => Ok(()),
        [only] => write_polygon(out, only),
        several => {
            write!(out, "<MultiGeometry>")?;
            several.iter().try_for_each(|polygon| write_polygon(out, polygon))?;
            write!(out, "</MultiGeometry>")
        }
    }
}

fn write_polygon(out: &mut impl Write, polygon: &Polygon) -> io::Result<()> {
    // This lays the edges on the terrain, and not through it.
    write!(out, "<Polygon><tessellate>1</tessellate>")?;
    for (index, ring) in oriented_rings(polygon).enumerate() {
        let boundary = if index == 0 { "outerBoundaryIs" } else { "innerBoundaryIs" };
        write!(out, "<{boundary}><LinearRing><coordinates>")?;
        for (position, point) in ring.enumerate() {
            let space = if position == 0 { "" } else { " " };
            write!(out, "{space}{},{}", Exact(point.x), Exact(point.y))?;
        }
        write!(out, "</coordinates></LinearRing></{boundary}>")?;
    }
    write!(out, "</Polygon>")
}
