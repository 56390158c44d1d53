//! Lending a record to the writers.

use std::path::Path;

use cvtopt_formats::geo_types::Coord;
use cvtopt_formats::{Cells, Column, Content, Fill, Mesh, MeshCell, Picture, Result};

use super::data::{Grid, Record, Wants, lend};
use crate::{Colour, Style};

/// The outputs that hold a mesh's tables in place of the cells.
#[derive(Clone, Copy, Default)]
pub(crate) struct SideTables<'a> {
    pub(crate) reaches: Option<&'a Path>,
    pub(crate) barriers: Option<&'a Path>,
}

impl Record {
    /// Lends `write` the parts that are wanted.
    pub(crate) fn with_content<T>(
        &self,
        wants: Wants,
        style: &Style,
        side_tables: SideTables<'_>,
        write: impl FnOnce(&Content<'_>) -> Result<T>,
    ) -> Result<T> {
        let no_grid = Grid::default();
        let grid = self.grid.as_ref().unwrap_or(&no_grid);
        let has_mesh = wants.grid && self.grid.is_some();

        let zones = Vec::from_iter(grid.zones.iter().map(|&zone| zone as f64));
        let mut mesh_columns = vec![Column::new("area", if self.grid.is_some() { &grid.areas } else { &self.areas })];
        if !zones.is_empty() {
            mesh_columns.push(Column::new("zone", &zones));
        }
        let (vertices_in_degrees, centres_in_degrees) =
            grid.degrees.split_at(grid.degrees.len().min(grid.vertices.len()));
        let cells_in_degrees = grid.cells(centres_in_degrees);
        let cells_in_plane = grid.cells(&grid.centres);

        let reach_columns = grid.reaches.own_columns();
        let barrier_columns = grid.barriers.own_columns();
        let reaches = Cells::from_columns(&reach_columns, &[]).attributes(&grid.reaches.attributes);
        let barriers = Cells::from_columns(&barrier_columns, &[]).attributes(&grid.barriers.attributes);
        let mut tables = Vec::new();
        tables.extend(side_tables.reaches.map(|path| (path, reaches)));
        tables.extend(side_tables.barriers.map(|path| (path, barriers)));

        let mut content = Content::default();
        content.tables = &tables;
        content.picture = wants.map.then(|| self.picture(style));
        if let Some(sphere) = &self.sphere {
            content.sphere = Some(sphere.to_mesh()?.columns(&mesh_columns));
        }
        if has_mesh {
            let in_plane = Mesh::new(&grid.vertices, &cells_in_plane).columns(&mesh_columns);
            content.mesh = Some(in_plane);
            if let Some(projection) = &grid.projection {
                content.mesh = Some(Mesh::new(vertices_in_degrees, &cells_in_degrees).columns(&mesh_columns));
                content.projected_mesh = Some(in_plane.projection(projection));
            }
        }
        self.with_cells(has_mesh, |cells| {
            let mut content = content;
            content.cells = Some(cells);
            write(&content)
        })
    }

    /// Lends `write` the rows of a table or a layer. Those that go with a mesh have its columns too.
    pub fn with_cells<T>(&self, has_mesh: bool, write: impl FnOnce(Cells<'_>) -> T) -> T {
        let with_mesh = self.grid.as_ref().filter(|grid| has_mesh || grid.is_asked).map(|grid| {
            let mut table = self.table.clone();
            table.append(&grid.of_sites);
            table
        });
        let table = with_mesh.as_ref().unwrap_or(&self.table);
        if !self.is_of_parts {
            let columns = table.own_columns();
            let cells = Cells::new(&self.sites, &self.areas, &self.shapes).columns(&columns);
            return write(cells.attributes(&table.attributes).crs(&self.crs));
        }
        let (xs, ys): (Vec<_>, Vec<_>) = self.sites.iter().map(Coord::x_y).unzip();
        let mut columns = vec![
            Column::row_numbers("id"),
            Column::new("site_x", &xs),
            Column::new("site_y", &ys),
            Column::new("area", &self.areas),
        ];
        columns.extend(table.own_columns());
        let last_columns = lend(&table.last_columns);
        let cells = Cells::from_columns(&columns, &self.shapes).attributes(&table.attributes);
        write(cells.last_columns(&last_columns).crs(&self.crs))
    }

    fn picture(&self, style: &Style) -> Picture<'_> {
        let map = &self.map;
        let usual_colour = if map.is_graded { Colour::Width } else { Colour::Plain };
        let fill = match style.colour.unwrap_or(usual_colour) {
            Colour::AreaError => Fill::AreaError(&map.errors),
            Colour::Width => Fill::Width(&map.widths),
            _ if self.is_of_parts => Fill::Distinct,
            Colour::EdgeRatio => Fill::EdgeRatio(&map.edge_ratios),
            Colour::Plain => Fill::Tints,
        };
        let mut picture =
            Picture::new(&map.sites, &map.shapes).fill(fill).dots(style.dots).lines(&map.lines).marks(&map.marks);
        if self.is_of_parts {
            picture = picture.of_parts(&map.labels, &map.borders);
        }
        if let Some([corner, opposite]) = map.frame {
            picture = picture.frame(corner.into(), opposite.into());
        }
        if let Some(diameter) = map.dot_size {
            picture = picture.dot_size(diameter);
        }
        let usual_sites = if self.is_of_parts { Some(false) } else { None };
        if let Some(show) = style.show_sites.or(usual_sites) {
            picture = picture.sites(show);
        }
        if let Some(pixels) = style.picture_size {
            picture = picture.size(pixels as u32);
        }
        picture
    }
}

impl Grid {
    fn cells(&self, centres: &[Coord]) -> Vec<MeshCell<'_>> {
        let cells = self.rings.iter().zip(centres).zip(&self.sites);
        cells.map(|((ring, &centre), &site)| MeshCell::new(ring, centre, site)).collect()
    }
}
