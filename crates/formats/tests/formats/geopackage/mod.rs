//! GeoPackages: what is read from them, and what writing does to one that is there.

mod geometry;
mod reading;
mod writing;

use std::path::PathBuf;

use cvtopt_formats::{
    Attributes, Cells, Content, Crs, Layer, Outputs, Result,
    geo_types::{Polygon, Rect},
};
use rusqlite::{Connection, types::FromSql};
use tempfile::TempDir;

use crate::NO_INPUTS;

/// A GeoPackage called `a.gpkg`, in a folder of its own.
struct Package {
    folder: TempDir,
}

impl Package {
    /// One that has the layer `land`, of three squares, and has then been changed by some SQL.
    fn with(sql: &str) -> Self {
        let package = Self::absent();
        package.write(&["a.gpkg#land"], 3).unwrap();
        package.connect().execute_batch(sql).unwrap();
        package
    }

    fn absent() -> Self {
        Self { folder: TempDir::new().unwrap() }
    }

    fn at(&self, name: &str) -> PathBuf {
        self.folder.path().join(name)
    }

    fn bytes(&self) -> Vec<u8> {
        std::fs::read(self.at("a.gpkg")).unwrap()
    }

    fn connect(&self) -> Connection {
        let database = Connection::open(self.at("a.gpkg")).unwrap();
        database.pragma_update(None, "foreign_keys", false).unwrap();
        database
    }

    /// The first column of a query.
    fn query<T: FromSql>(&self, sql: &str) -> Vec<T> {
        let database = self.connect();
        let mut statement = database.prepare(sql).unwrap();
        statement.query_map([], |row| row.get(0)).unwrap().map(Result::unwrap).collect()
    }

    fn read(&self, layer: &str) -> Result<Layer> {
        Layer::read(self.at(&format!("a.gpkg#{layer}")))
    }

    fn count(&self, layer: &str) -> usize {
        self.read(layer).unwrap().features().len()
    }

    fn check(&self, names: &[&str]) -> Result<Outputs> {
        Outputs::check(&Vec::from_iter(names.iter().map(|name| self.at(name))), NO_INPUTS)
    }

    fn write(&self, names: &[&str], count: usize) -> Result<()> {
        write_squares(&self.check(names)?, count, &Attributes::default())
    }

    fn names(&self) -> Vec<String> {
        let entries = self.folder.path().read_dir().unwrap();
        let mut names = Vec::from_iter(entries.map(|entry| entry.unwrap().file_name().into_string().unwrap()));
        names.sort();
        names
    }
}

/// Unit squares in rows of a hundred, from (0.1, 0.1), which 32 bits cannot hold.
fn write_squares(outputs: &Outputs, count: usize, attributes: &Attributes) -> Result<()> {
    let corners = Vec::from_iter((0..count).map(|k| [(k % 100) as f64 + 0.1, (k / 100) as f64 + 0.1].into()));
    let square = |corner| Polygon::from(Rect::new(corner, corner + [1.0, 1.0].into()));
    let shapes = Vec::from_iter(corners.iter().map(|&corner| square(corner).into()));
    let areas = vec![1.0; count];
    let crs = Crs::from_epsg(32633);
    let mut content = Content::default();
    content.cells = Some(Cells::new(&corners, &areas, &shapes).attributes(attributes).crs(&crs));
    outputs.write(&content).map(drop)
}

/// The SQL that lists a table or a view as a layer, with its geometry in `geom`.
fn register(name: &str) -> String {
    format!(
        "INSERT INTO gpkg_contents (table_name, data_type, srs_id) VALUES ('{name}', 'features', 32633);
        INSERT INTO gpkg_geometry_columns VALUES ('{name}', 'geom', 'GEOMETRY', 32633, 0, 0);"
    )
}
