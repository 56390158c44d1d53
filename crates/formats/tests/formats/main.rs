//! The crate's public API, checked against closed forms, finite differences and known files.

#[cfg(all(feature = "kml", feature = "xlsx"))]
mod containers;
mod crs;
mod damage;
mod formula;
mod geometry_files;
#[cfg(feature = "geopackage")]
mod geopackage;
#[cfg(feature = "geotiff")]
mod geotiff;
#[cfg(feature = "kml")]
mod kml_output;
mod layers;
mod lonlat;
mod maps;
mod modules;
mod mutation;
mod outputs;
mod pictures;
mod polygons;
mod raster;
mod real_data;
mod shapefiles;
mod shapes;
mod sphere;
mod stores;
mod tables;

use std::{fmt::Debug, fs, path::PathBuf};

use cvtopt_formats::{
    Attribute, Attributes, Layer, Region, Result,
    geo_types::{Coord, LineString, MultiPolygon},
};
use proptest::test_runner::{Config, RngSeed};
use tempfile::TempDir;

const NO_INPUTS: &[&str] = &[];

fn seeded(cases: u32) -> Config {
    Config { cases, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Config::default() }
}

/// A file in a folder that is removed when dropped.
fn file(name: &str, content: impl AsRef<[u8]>) -> (TempDir, PathBuf) {
    let folder = TempDir::new().unwrap();
    let path = folder.path().join(name);
    fs::write(&path, content).unwrap();
    (folder, path)
}

fn shape(text: &str) -> MultiPolygon {
    Region::parse(text).unwrap().polygons
}

fn rings(shape: &MultiPolygon) -> impl Iterator<Item = &LineString> {
    shape.iter().flat_map(|part| std::iter::once(part.exterior()).chain(part.interiors()))
}

fn vertices(shape: &MultiPolygon) -> Vec<Coord> {
    rings(shape).flatten().copied().collect()
}

fn signed_area(ring: &LineString) -> f64 {
    let relative = ring.lines().map(|edge| (edge.start - ring.0[0], edge.end - ring.0[0]));
    relative.map(|(a, b)| a.x * b.y - a.y * b.x).sum::<f64>() / 2.0
}

fn area_by(shape: &MultiPolygon, ring_area: fn(&LineString) -> f64) -> f64 {
    let size = |ring| ring_area(ring).abs();
    shape.iter().map(|part| size(part.exterior()) - part.interiors().iter().map(size).sum::<f64>()).sum()
}

fn area(shape: &MultiPolygon) -> f64 {
    area_by(shape, signed_area)
}

/// Valid polygons are exactly those that the reader leaves alone.
#[track_caller]
fn assert_valid(shape: &MultiPolygon) {
    let region = Region::from_polygons(shape.clone(), Default::default()).unwrap();
    assert_eq!(&region.polygons, shape);
    assert_eq!(region.warnings, []);
}

/// The points of all the features.
fn points(layer: &Layer) -> Vec<(f64, f64)> {
    layer.features().flat_map(|feature| feature.points()).map(|point| point.x_y()).collect()
}

/// A column as it displays, with a text for each feature.
#[track_caller]
fn texts(layer: &Layer, column: &str) -> Vec<String> {
    let column = layer.column(column).unwrap();
    layer.features().map(|feature| column.get(feature.row()).to_string()).collect()
}

fn names(attributes: &Attributes) -> Vec<&str> {
    attributes.columns().iter().map(Attribute::name).collect()
}

/// For damaged input, which must be refused as bad, or else be fit for any use.
#[track_caller]
fn assert_sound(read: Result<Layer>) {
    let layer = match read {
        Ok(layer) => layer,
        Err(error) => return assert!(error.is_bad_input(), "{error}"),
    };
    assert!(layer.vertices().all(|point| point.x.is_finite() && point.y.is_finite()));
    assert!(layer.attributes.columns().iter().all(|column| column.values().count() <= layer.features().len()));
    layer.clone().into_sites().iter().for_each(|sites| assert_eq!(sites.points.len(), sites.places.len()));
    layer.into_region().iter().for_each(|region| assert_valid(&region.polygons));
}

#[track_caller]
fn assert_refused<T: Debug>(result: Result<T>, cause: &str) {
    let error = result.expect_err(cause);
    assert!(error.is_bad_input() && error.to_string().contains(cause), "wanted {cause:?} in: {error}");
}
