//! VTK's XML unstructured grid, as text.

use std::{
    fmt::{self, Display},
    io::{self, Write},
};

use geo_types::Coord;

use super::{
    Mesh,
    text::{Exact, escape_xml, exact_or},
};

const VTK_POLYGON: u8 = 7;

pub(super) fn write(out: &mut impl Write, mesh: &Mesh) -> io::Result<()> {
    let cells = || mesh.cells.iter();
    let spatial = |p: Coord| fmt::from_fn(move |f| write!(f, "{} {} 0", Exact(p.x), Exact(p.y)));
    writeln!(out, r#"<?xml version="1.0"?>"#)?;
    writeln!(out, r#"<VTKFile type="UnstructuredGrid" version="0.1" byte_order="LittleEndian">"#)?;
    writeln!(out, "<UnstructuredGrid>")?;
    let (points, count) = (mesh.vertices.len(), mesh.cells.len());
    writeln!(out, "<Piece NumberOfPoints=\"{points}\" NumberOfCells=\"{count}\">\n<Points>")?;
    array(out, "Float64", "Points", 3, mesh.vertices.iter().copied().map(spatial))?;
    writeln!(out, "</Points>\n<Cells>")?;
    let rings = cells().map(|cell| fmt::from_fn(|f| cell.ring.iter().try_for_each(|v| write!(f, " {v}"))));
    array(out, "Int64", "connectivity", 1, rings)?;
    let ends = cells().scan(0, |end, cell| {
        *end += cell.ring.len();
        Some(*end)
    });
    array(out, "Int64", "offsets", 1, ends)?;
    array(out, "UInt8", "types", 1, cells().map(|_| VTK_POLYGON))?;
    writeln!(out, "</Cells>\n<CellData>")?;
    array(out, "Int64", "site", 1, cells().map(|cell| cell.site))?;
    array(out, "Float64", "centre", 3, cells().map(|cell| spatial(cell.centre)))?;
    for column in mesh.columns {
        let values = (0..count).map(|row| exact_or(column.get(row).as_f64().unwrap_or(f64::NAN), "nan"));
        array(out, "Float64", &escape_xml(column.name), 1, values)?;
    }
    writeln!(out, "</CellData>\n</Piece>\n</UnstructuredGrid>\n</VTKFile>")
}

fn array(
    out: &mut impl Write,
    kind: &str,
    name: &str,
    components: usize,
    mut lines: impl Iterator<Item = impl Display>,
) -> io::Result<()> {
    write!(out, r#"<DataArray type="{kind}" Name="{name}" format="ascii""#)?;
    if components > 1 {
        write!(out, r#" NumberOfComponents="{components}""#)?;
    }
    writeln!(out, ">")?;
    lines.try_for_each(|line| writeln!(out, "{line}"))?;
    writeln!(out, "</DataArray>")
}
