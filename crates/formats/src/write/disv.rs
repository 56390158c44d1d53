//! MODFLOW 6's discretisation by vertices: rings run clockwise, and numbers count from 1.

use std::io::{self, Write};

use super::Mesh;
use crate::output::text::Exact;

pub(super) fn write(out: &mut impl Write, mesh: &Mesh) -> io::Result<()> {
    let cells = mesh.cells.len();
    let vertices = mesh.vertices.len();
    writeln!(out, "# Written by cvtopt. Replace TOP and BOTM with the model's elevations.")?;
    if let Some(projection) = mesh.projection {
        writeln!(out, "# Coordinates are metres in the projection {projection}")?;
    }
    let units = if mesh.projection.is_some() { "  LENGTH_UNITS METERS\n" } else { "" };
    writeln!(out, "BEGIN OPTIONS\n{units}END OPTIONS\n")?;
    writeln!(out, "BEGIN DIMENSIONS\n  NLAY 1\n  NCPL {cells}\n  NVERT {vertices}\nEND DIMENSIONS\n")?;
    writeln!(out, "BEGIN GRIDDATA\n  TOP\n    CONSTANT 1.0\n  BOTM\n    CONSTANT 0.0\nEND GRIDDATA\n")?;
    writeln!(out, "BEGIN VERTICES")?;
    for (vertex, number) in mesh.vertices.iter().zip(1usize..) {
        writeln!(out, "  {number} {} {}", Exact(vertex.x), Exact(vertex.y))?;
    }
    writeln!(out, "END VERTICES\n\nBEGIN CELL2D")?;
    for (cell, number) in mesh.cells.iter().zip(1usize..) {
        write!(out, "  {number} {} {} {}", Exact(cell.centre.x), Exact(cell.centre.y), cell.ring.len())?;
        cell.ring.iter().rev().try_for_each(|vertex| write!(out, " {}", vertex + 1))?;
        writeln!(out)?;
    }
    writeln!(out, "END CELL2D")
}
