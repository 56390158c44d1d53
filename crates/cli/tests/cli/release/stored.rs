//! The files that releases wrote open whole.

use std::fs;

use ciborium::Value as Cbor;
use cvtopt_job::Outcome;
use cvtopt_job::formats::{Feature, Layer, ValueKind};
use serde_json::Value;

use super::{header, written_in};
use crate::{Folder, assert_close};

const KINDS: [&str; 4] = ["csv", "geojson", "gpkg", "shp"];

/// Sites and attributes must have the same text. Areas and masses are measured again, so they may round differently.
#[track_caller]
fn assert_same_table(folder: &Folder, new: &str, old: &str) {
    let columns = header(folder, old);
    assert_eq!(header(folder, new), columns);
    let [new, old] = [new, old].map(|name| folder.read(name));
    assert_eq!(new.lines().count(), old.lines().count());
    let is_measured = |place| matches!(columns.split(',').nth(place), Some("area" | "mass"));
    for (new, old) in new.lines().zip(old.lines()).skip(1) {
        assert_eq!(new.split(',').count(), old.split(',').count());
        for (place, (new, old)) in new.split(',').zip(old.split(',')).enumerate() {
            if is_measured(place) {
                assert_close(new.parse().unwrap(), old.parse().unwrap(), 1e-9);
            } else {
                assert_eq!(new, old);
            }
        }
    }
}

fn features(folder: &Folder, name: &str) -> Vec<Value> {
    folder.json(name)["features"].as_array().unwrap().clone()
}

#[test]
fn version_1_serves_as_sites() {
    let folder = written_in(1);
    for (name, problem) in [
        ("basin", "--domain basin-domain.geojson"),
        ("box", "--box 0,0,3,2 --density 1+x"),
        ("pacific", "--domain pacific-domain.geojson"),
    ] {
        for kind in ["csv", "geojson"] {
            folder.expect(0, &format!("eval {problem} --sites {name}.{kind} -o new.csv"));
            assert_same_table(&folder, "new.csv", &format!("{name}.csv"));
        }
    }
}

#[test]
fn cells_of_version_2_serve_as_sites() {
    let folder = written_in(2);
    for kind in KINDS {
        folder.expect(0, &format!("eval --domain field.geojson --density x/400000 --sites cells.{kind} -o new.csv"));
        assert_same_table(&folder, "new.csv", "cells.csv");
    }
}

#[test]
fn the_sphere_of_version_2_serves_as_sites() {
    let folder = written_in(2);
    folder.expect(0, "sphere --density 2+y/90 --sites globe.csv --max-iterations 0 --tol 1e-2 -o new.csv");
    assert_same_table(&folder, "new.csv", "globe.csv");
}

#[test]
fn attributes_of_version_2_keep_their_types() {
    let folder = written_in(2);
    let of_wells = "site_x site_y name code depth rate active drilled";
    let of_parts = "site_x site_y feature name parts people";
    for (domain, files, layer, columns) in [
        ("field", "cells.csv cells.geojson cells.gpkg cells.shp zoned.csv", "cells.geojson", of_wells),
        ("islands", "parts.csv parts.geojson parts.gpkg parts.shp", "parts.geojson", of_parts),
    ] {
        let values = |name: &str| {
            let row = |feature: Value| Vec::from_iter(columns.split(' ').map(|key| feature["properties"][key].clone()));
            Vec::from_iter(features(&folder, name).into_iter().map(row))
        };
        for file in files.split(' ') {
            folder.expect(0, &format!("eval --domain {domain}.geojson --sites {file} -o new.geojson"));
            assert_eq!(values("new.geojson"), values(layer), "{file}");
        }
    }
}

type Ring = Vec<[f64; 2]>;

/// Formats differ in which way a ring runs.
fn same_either_way(ring: Ring) -> Ring {
    let reversed = Ring::from_iter(ring.iter().rev().copied());
    if reversed < ring { reversed } else { ring }
}

fn polygons_of_geojson(geometry: &Value) -> Vec<Vec<Ring>> {
    let mut coordinates = geometry["coordinates"].clone();
    if geometry["type"] == "Polygon" {
        coordinates = Value::Array(vec![coordinates]);
    }
    let polygons: Vec<Vec<Ring>> = serde_json::from_value(coordinates).unwrap();
    polygons.into_iter().map(|rings| rings.into_iter().map(same_either_way).collect()).collect()
}

fn polygons_of_feature(feature: Feature<'_>) -> Vec<Vec<Ring>> {
    let mut polygons = Vec::new();
    for polygon in feature.polygons() {
        let rings = [polygon.exterior()].into_iter().chain(polygon.interiors());
        polygons.push(rings.map(|ring| same_either_way(ring.coords().map(|at| [at.x, at.y]).collect())).collect());
    }
    polygons
}

/// The expected values come from the GeoJSON as plain JSON, so they owe nothing to the readers under test.
#[test]
fn layers_of_version_2_keep_their_polygons_and_figures() {
    let folder = written_in(2);
    for (name, epsg) in [("cells", 32726), ("parts", 4326)] {
        let expected = features(&folder, &format!("{name}.geojson"));
        for kind in ["geojson", "gpkg", "shp"] {
            let file = format!("{name}.{kind}");
            let layer = Layer::read(folder.path(&file)).unwrap();
            assert_eq!(layer.crs.epsg(), Some(epsg), "{file}");
            let polygons = expected.iter().map(|feature| polygons_of_geojson(&feature["geometry"]));
            assert_eq!(Vec::from_iter(layer.features().map(polygons_of_feature)), Vec::from_iter(polygons), "{file}");
            for column in ["id", "area", "mass"] {
                let figures = expected.iter().map(|feature| feature["properties"][column].as_f64());
                assert_eq!(layer.numbers(column).unwrap(), Vec::from_iter(figures), "{file}");
            }
        }
    }
}

#[test]
fn dates_of_version_2_stay_dates() {
    let folder = written_in(2);
    for kind in KINDS {
        let layer = Layer::read(folder.path(&format!("cells.{kind}"))).unwrap();
        assert_eq!(layer.attributes.column("drilled").unwrap().kind(), ValueKind::Date, "{kind}");
    }
}

/// `new` must hold all that `old` does, though it may have more fields.
fn assert_holds(new: &Cbor, old: &Cbor, place: &str) {
    match (new, old) {
        (Cbor::Map(new), Cbor::Map(old)) => {
            for (key, old) in old {
                let place = format!("{place}.{}", key.as_text().unwrap());
                let (_, new) = new.iter().find(|field| field.0 == *key).unwrap_or_else(|| panic!("{place} is lost"));
                assert_holds(new, old, &place);
            }
        }
        (Cbor::Array(new), Cbor::Array(old)) => {
            assert_eq!(new.len(), old.len(), "{place}");
            new.iter().zip(old).for_each(|(new, old)| assert_holds(new, old, place));
        }
        _ => assert_eq!(new, old, "{place}"),
    }
}

/// A field that is renamed would take its default in silence, and Python has no member for some, such as a picture's.
#[test]
fn pickles_of_version_2_lose_no_field() {
    /// A CBOR map of six fields, of which the first is `summary`.
    const OPENING: &[u8] = b"\xa6\x67summary";
    let folder = written_in(2);
    for name in ["result", "evaluation", "partition", "sphere", "stipple"] {
        let pickle = fs::read(folder.path(&format!("{name}.pickle"))).unwrap();
        let start = pickle.windows(OPENING.len()).position(|bytes| bytes == OPENING).unwrap();
        let old = &pickle[start..];
        let new = Outcome::unpack(old).unwrap().pack().unwrap();
        let [new, old] = [&new[..], old].map(|bytes| ciborium::from_reader::<Cbor, _>(bytes).unwrap());
        assert_holds(&new, &old, name);
    }
}
