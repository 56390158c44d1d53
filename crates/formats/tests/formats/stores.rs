//! Files in memory, bytes and parsed GeoJSON are read as files on the disk are.

use std::{fs, path::Path};

use cvtopt_formats::{
    Cells, Content, Files, Layer, Memory, Outputs,
    geo_types::{Geometry, GeometryCollection, LineString, point},
};
use serde_json::json;

use crate::{NO_INPUTS, assert_refused, shape};

/// Writes a layer of one triangle, whose site tells it from others.
fn write(files: Files<'_>, path: &Path, x: f64) -> cvtopt_formats::Result<()> {
    let sites = [[x, 1.0].into()];
    let shapes = [shape("POLYGON ((0 0, 400 0, 0 300))")];
    let mut content = Content::default();
    content.cells = Some(Cells::new(&sites, &[6e4], &shapes));
    Outputs::check_in(files, &[path], NO_INPUTS)?.write_in(files, &content).map(drop)
}

fn site(files: Files<'_>, name: &str) -> f64 {
    Layer::read_in(files, name.as_ref()).unwrap().into_sites().unwrap().points[0].x
}

#[test]
fn a_shapefile_in_a_store_finds_its_parts() {
    let memory = Memory::default();
    let files = Files::Store(&memory);
    write(files, "A.SHP".as_ref(), 7.0).unwrap();
    assert_eq!(memory.paths(), ["A.DBF", "A.SHP", "A.SHX"].map(Path::new));
    assert_eq!(site(files, "A.SHP"), 7.0);
    assert_refused(write(files, "A.SHP".as_ref(), 8.0), "is there already");
    assert_refused(Layer::read_in(files, "b.shp".as_ref()), "no such file");
}

#[cfg(feature = "geopackage")]
#[test]
fn a_geopackage_in_a_store_keeps_its_other_layers() {
    let folder = tempfile::tempdir().unwrap();
    write(Files::Disk, &folder.path().join("a.gpkg#old"), 1.0).unwrap();
    let mut bytes = fs::read(folder.path().join("a.gpkg")).unwrap();
    // As QGIS leaves a file that it has edited: with a log, in name.
    bytes[18..20].fill(2);
    assert_eq!(Layer::decode(&bytes).unwrap().features().len(), 1);
    assert_refused(Layer::decode(&bytes[..17]), "cannot be read");

    let memory = Memory::default();
    let files = Files::Store(&memory);
    memory.insert("a.gpkg", bytes);
    write(files, "a.gpkg#new".as_ref(), 2.0).unwrap();
    assert_eq!([site(files, "a.gpkg#old"), site(files, "a.gpkg#new")], [1.0, 2.0]);
    assert_refused(write(files, "a.gpkg#gpkg_contents".as_ref(), 3.0), "cannot be called");
}

#[test]
fn parsed_geojson_is_read_as_its_text() {
    let properties = json!({"name": "é", "whole": -3, "real": 2.0, "yes": true, "list": [1, "a"], "huge": u64::MAX});
    let point = json!({"type": "Point", "coordinates": [1, 2.5, null]});
    let crs = json!({"type": "name", "properties": {"name": "EPSG:2056"}});
    let documents = [
        json!({"type": "FeatureCollection", "crs": crs, "features": [
            {"type": "Feature", "id": "x", "properties": properties, "geometry": point},
            {"type": "Feature", "id": 1, "properties": [], "geometry": null},
        ]}),
        json!({"type": "GeometryCollection", "geometries": [point]}),
        json!({"type": "Polygon", "coordinates": [[1, 2]]}),
    ];
    for document in documents {
        assert_eq!(
            format!("{:?}", Layer::from_geojson(&document)),
            format!("{:?}", Layer::parse(&document.to_string()))
        );
    }
}

#[test]
fn geometries_are_checked_as_files_are() {
    let layer = Layer::from_geometries(&[LineString::empty().into(), point!(x: 1.0, y: 2.0).into()]).unwrap();
    assert!(!layer.crs.is_known());
    assert_eq!(layer.all_warnings()[0].to_string(), "feature 1: left out, having no geometry");
    assert_refused(Layer::from_geometries(&[point!(x: f64::NAN, y: 0.0).into()]), "feature 1: the point (NaN, 0.0)");

    let wrap = |inner, _| Geometry::GeometryCollection(GeometryCollection(vec![inner]));
    assert_refused(Layer::from_geometries(&[(0..200).fold(point!(x: 0.0, y: 0.0).into(), wrap)]), "levels of nesting");
}
