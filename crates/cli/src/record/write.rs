//! Lending a record to the writers.

use std::path::Path;

use cvtopt_formats::geo_types::Coord;
use cvtopt_formats::{Cells, Column, Content, Fill, Format, Mesh, MeshCell, Outputs, Picture, SphereMesh};

use super::plain::to_json;
use super::{Grid, Numbers, Record, Sphere, Table};
use crate::{Colour, Notice, Observer, Result, Style};

impl Record {
    /// Writes all the outputs or none. `tables` has the paths among them of the reaches and of the barriers.
    pub(crate) fn write(
        &self,
        outputs: &Outputs,
        tables: [Option<&Path>; 2],
        style: Style,
        observer: &mut dyn Observer,
    ) -> Result<()> {
        let no_grid = Grid::default();
        let (grid, has_mesh) = (self.grid.as_ref().unwrap_or(&no_grid), outputs.needs_mesh() && self.grid.is_some());
        let zones = Vec::from_iter(grid.zones.iter().map(|&zone| zone as f64));
        let mut mesh_columns = vec![Column::new("area", if self.grid.is_some() { &grid.areas } else { &self.areas })];
        mesh_columns.extend((!zones.is_empty()).then(|| Column::new("zone", &zones)));
        let (in_degrees, centres_in_degrees) = grid.degrees.split_at(grid.degrees.len().min(grid.vertices.len()));
        let [centres_in_degrees, centres] = [centres_in_degrees, &grid.centres].map(|centres| grid.cells(centres));
        let side_columns = [&grid.reaches, &grid.barriers].map(Table::to_columns);
        let side_tables = tables.into_iter().zip([&grid.reaches, &grid.barriers]).zip(&side_columns);
        let side_tables = Vec::from_iter(side_tables.filter_map(|((path, table), columns)| {
            Some((path?, Cells::from_columns(columns, &[]).attributes(&table.attributes)))
        }));

        let mut content = Content::default();
        content.tables = &side_tables;
        content.picture = outputs.needs_picture().then(|| self.picture(style));
        content.sphere = self.sphere.as_ref().as_ref().map(|sphere| sphere.to_mesh()).transpose()?;
        content.sphere = content.sphere.map(|sphere| sphere.columns(&mesh_columns));
        if has_mesh {
            let mesh = Mesh::new(&grid.vertices, &centres).columns(&mesh_columns);
            content.projected_mesh = grid.projection.as_deref().map(|projection| mesh.projection(projection));
            let unprojected = Mesh::new(in_degrees, &centres_in_degrees).columns(&mesh_columns);
            content.mesh = Some(if grid.projection.is_some() { unprojected } else { mesh });
        }
        let warnings = self.with_cells(has_mesh, |cells| {
            let mut content = content;
            content.cells = Some(cells);
            outputs.write(&content)
        })?;
        warnings.iter().for_each(|warning| observer.notice(Notice::Warning(warning.to_string())));
        if has_mesh {
            grid.notices(outputs.formats().any(|format| format == Format::Disv))
                .for_each(|notice| observer.notice(notice));
        }
        Ok(())
    }

    pub(crate) fn with_cells<T>(&self, has_mesh: bool, write: impl FnOnce(Cells<'_>) -> T) -> T {
        let of_mesh = self.grid.as_ref().filter(|grid| has_mesh || grid.is_asked).map(|grid| {
            let mut table = self.table.clone();
            table.append(&grid.of_sites);
            table
        });
        let table = of_mesh.as_ref().unwrap_or(&self.table);
        if !self.is_of_parts {
            let (cells, columns) = (Cells::new(&self.sites, &self.areas, &self.shapes), table.to_columns());
            return write(cells.columns(&columns).attributes(&table.attributes).crs(&self.crs));
        }
        let (xs, ys): (Vec<_>, Vec<_>) = self.sites.iter().map(Coord::x_y).unzip();
        let mut columns = vec![
            Column::row_numbers("id"),
            Column::new("site_x", &xs),
            Column::new("site_y", &ys),
            Column::new("area", &self.areas),
        ];
        columns.extend(table.to_columns());
        write(Cells::from_columns(&columns, &self.shapes).attributes(&table.attributes).crs(&self.crs))
    }

    pub(crate) fn picture(&self, style: Style) -> Picture<'_> {
        let map = &self.map;
        let fill = match style.colour.unwrap_or(if map.is_graded { Colour::Width } else { Colour::Plain }) {
            Colour::AreaError => Fill::AreaError(&map.errors),
            Colour::Width => Fill::Width(&map.widths),
            _ if self.is_of_parts => Fill::Distinct,
            Colour::EdgeRatio => Fill::EdgeRatio(&map.edge_ratios),
            Colour::Plain => Fill::Tints,
        };
        let mut picture =
            Picture::new(&map.sites, &map.shapes).fill(fill).dots(style.dots).lines(&map.lines).marks(&map.marks);
        picture = map.frame.map_or(picture, |[corner, opposite]| picture.frame(corner.into(), opposite.into()));
        picture = map.dot_size.map_or(picture, |diameter| picture.dot_size(diameter));
        picture = style.show_sites.or(self.is_of_parts.then_some(false)).map_or(picture, |show| picture.sites(show));
        style.picture_size.map_or(picture, |pixels| picture.size(pixels))
    }
}

impl Table {
    fn to_columns(&self) -> Vec<Column<'_>> {
        let columns = self.columns.iter().map(|(name, values)| match values {
            Numbers::Reals(values) => Column::new(name, values),
            Numbers::Integers(values) => Column::integers(name, values),
        });
        columns.collect()
    }

    /// A JSON array with each column's name and its values, the product's own first.
    pub fn to_json(&self) -> String {
        let rows = self.columns.first().map_or(0, |(_, values)| match values {
            Numbers::Reals(values) => values.len(),
            Numbers::Integers(values) => values.len(),
        });
        let columns = self.to_columns().into_iter().chain(self.attributes.columns().iter().map(Column::from));
        let entry = |column: Column<'_>| {
            serde_json::json!([column.name(), Vec::from_iter((0..rows).map(|row| to_json(column.get(row))))])
        };
        serde_json::Value::from_iter(columns.map(entry)).to_string()
    }
}

impl Grid {
    fn cells(&self, centres: &[Coord]) -> Vec<MeshCell<'_>> {
        let cells = self.rings.iter().zip(centres).zip(&self.sites);
        cells.map(|((ring, &centre), &site)| MeshCell::new(ring, centre, site)).collect()
    }
}

impl Sphere {
    pub(crate) fn to_mesh(&self) -> Result<SphereMesh<'_>> {
        let mesh = SphereMesh::new(&self.sites, &self.vertices, &self.triangles, &self.rings, &self.offsets)?
            .radius(self.radius);
        Ok(self.densities.as_deref().map_or(mesh, |densities| mesh.densities(densities)))
    }
}
