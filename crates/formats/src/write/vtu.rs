//! VTK's XML unstructured grid, as text.

use std::{
    fmt::{self, Display},
    io::{self, Write},
};

use geo_types::Coord;

use super::Mesh;
use crate::{
    Column, SphereMesh,
    output::text::{Exact, escape_xml, exact_or},
};

const VTK_POLYGON: u8 = 7;

pub(super) fn write(out: &mut impl Write, mesh: &Mesh) -> io::Result<()> {
    let spatial = |p: Coord| fmt::from_fn(move |f| write!(f, "{} {} 0", Exact(p.x), Exact(p.y)));
    let cells = mesh.cells.iter().map(|cell| (cell.ring, cell.site, spatial(cell.centre)));
    write_grid(out, mesh.vertices.iter().copied().map(spatial), cells, mesh.columns)
}

pub(super) fn write_sphere(out: &mut impl Write, mesh: &SphereMesh) -> io::Result<()> {
    let spatial = |place: [f64; 3]| {
        let [x, y, z] = place.map(|coordinate| coordinate * mesh.radius);
        fmt::from_fn(move |f| write!(f, "{} {} {}", Exact(x), Exact(y), Exact(z)))
    };
    let cells = mesh.cells().enumerate().map(|(site, ring)| (ring, site, spatial(mesh.sites[site])));
    write_grid(out, mesh.vertices.iter().copied().map(spatial), cells, mesh.columns)
}

/// Each cell is its ring, its site and its centre.
fn write_grid<'a, Index: Display + 'a>(
    out: &mut impl Write,
    vertices: impl ExactSizeIterator<Item = impl Display>,
    cells: impl ExactSizeIterator<Item = (&'a [Index], usize, impl Display)> + Clone,
    columns: &[Column],
) -> io::Result<()> {
    let cells = || cells.clone();
    writeln!(out, r#"<?xml version="1.0"?>"#)?;
    writeln!(out, r#"<VTKFile type="UnstructuredGrid" version="0.1" byte_order="LittleEndian">"#)?;
    writeln!(out, "<UnstructuredGrid>")?;
    let points = vertices.len();
    let count = cells().len();
    writeln!(out, "<Piece NumberOfPoints=\"{points}\" NumberOfCells=\"{count}\">\n<Points>")?;
    array(out, "Float64", "Points", 3, vertices)?;
    writeln!(out, "</Points>\n<Cells>")?;
    let rings = cells().map(|(ring, ..)| fmt::from_fn(move |f| ring.iter().try_for_each(|v| write!(f, " {v}"))));
    array(out, "Int64", "connectivity", 1, rings)?;
    let ends = cells().scan(0, |end, (ring, ..)| {
        *end += ring.len();
        Some(*end)
    });
    array(out, "Int64", "offsets", 1, ends)?;
    array(out, "UInt8", "types", 1, cells().map(|_| VTK_POLYGON))?;
    writeln!(out, "</Cells>\n<CellData>")?;
    array(out, "Int64", "site", 1, cells().map(|(_, site, _)| site))?;
    array(out, "Float64", "centre", 3, cells().map(|(.., centre)| centre))?;
    for column in columns {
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
