//! Areas and counts that are true on the ground. The right answers are pyproj's and rasterio's.

use std::fs;

use crate::gis_files::cases;
use crate::{BASIN, Folder, assert_close};

/// That of `mercator.geojson`, a square kilometre of the map at 60° north.
const FIELD_AREA: f64 = 252_147.758;

fn column(folder: &Folder, name: &str, index: usize) -> Vec<f64> {
    folder.rows(name).iter().map(|row| row[index]).collect()
}

fn areas(folder: &Folder, name: &str) -> Vec<f64> {
    column(folder, name, 3)
}

fn total_mass(folder: &Folder, name: &str) -> f64 {
    column(folder, name, 4).iter().sum()
}

#[track_caller]
fn assert_all_close(found: &[f64], expected: &[f64], relative: f64) {
    assert_eq!(found.len(), expected.len(), "{found:?}");
    found.iter().zip(expected).for_each(|(&found, &expected)| assert_close(found, expected, relative));
}

#[test]
fn hectares_in_web_mercator_are_hectares() {
    let folder = cases();
    let run = folder.expect(0, "split --domain mercator.geojson --part-area 10ha -o plots.csv -o plots.geojson");
    run.says(&["3.965 to 3.966 times", "on the ground", "--planar", "m²"]);
    assert_all_close(&areas(&folder, "plots.csv"), &[1e5, 1e5, FIELD_AREA - 2e5], 1e-6);
    assert_eq!(folder.json("plots.geojson")["crs"]["properties"]["name"], "urn:ogc:def:crs:EPSG::3857");
    assert!(folder.read("plots.geojson").contains("[1111000.0,8381000.0]"));

    let run = folder.expect(0, "split --domain mercator.geojson --part-area 10ha --planar -o plots.csv");
    assert!(!run.stderr.contains("ground"), "{}", run.stderr);
    assert_all_close(&areas(&folder, "plots.csv"), &[1e5; 10], 1e-9);
}

#[test]
fn a_bare_area_and_a_distance_stay_in_the_maps_unit() {
    // Long Island's grid, in US feet, used 2,000 km to its north.
    let folder = Folder::with(&[("field.wkt", "POLYGON ((0 7e6, 1000 7e6, 1000 7001000, 500 7001002, 0 7001000))")]);
    let run = folder.expect(0, "split --domain field.wkt --crs EPSG:2263 --part-area 435600 --simplify 1.9 -o a.csv");
    run.says(&["on the ground", "kept 5 of 5"]);
    assert_close(areas(&folder, "a.csv")[0], 435_600.0 * (1200.0_f64 / 3937.0).powi(2), 1e-9);
}

#[test]
fn one_percent_is_where_a_map_is_left() {
    let folder = Folder::with(&[]);
    let is_on_ground = |options: &str| folder.expect(0, &format!("split -n 1 {options}")).stderr.contains("the ground");
    // UTM enlarges areas by 1% at 661 km from its meridian.
    assert!(!is_on_ground("--crs EPSG:32633 --box 5e5,0,1.15e6,1e5"));
    assert!(is_on_ground("--crs EPSG:32633 --box 5e5,0,1.17e6,1e5"));
    // This map is all but true at the box's corners, and shrinks areas by 5% at the pole.
    assert!(is_on_ground("--crs EPSG:3031 --box=-1.47e6,-1.47e6,1.47e6,1.47e6"));
    assert!(!is_on_ground("--crs ESRI:54009 --box=-1e6,-8.9e6,1e6,8.9e6"));
}

#[test]
fn each_feature_is_split_on_the_ground_if_any_must_be() {
    let fields = "wkt\n\"POLYGON((0 0,1000 0,1000 1000,0 1000))\"\n\
        \"POLYGON((1110000 8380000,1111000 8380000,1111000 8381000,1110000 8381000))\"\n";
    let folder = Folder::with(&[("fields.csv", fields)]);
    folder.expect(0, "split --domain fields.csv --crs EPSG:3857 --each -n 1 -o parts.csv -o parts.svg");
    // At the equator the map stretches the meridian by 1/(1 − e²).
    assert_all_close(&areas(&folder, "parts.csv"), &[993_305.6, FIELD_AREA], 1e-6);
}

#[test]
fn a_map_of_the_whole_world_is_refused_with_the_way_out() {
    let run = Folder::with(&[]).expect(2, "split -n 3 --crs EPSG:3857 --box=-20037508.34,-1e7,20037508.34,1e7");
    run.says(&["too large for one projection", "--planar"]);
}

#[test]
fn solve_warns_of_a_distorted_map() {
    let folder = cases();
    let run = folder.expect(0, "solve -n 4 --domain mercator.geojson --json");
    assert_close(run.says(&["warning", "3.965 to 3.966 times", "--crs"]).figure("domain_area"), 1e6, 1e-12);
    let run = folder.expect(0, "solve -n 4 --domain mercator.geojson --crs EPSG:4326 --json");
    assert_close(run.figure("domain_area"), FIELD_AREA, 1e-5);
    assert_eq!(folder.expect(0, "solve -n 4 --domain mercator.geojson --planar -q").stderr, "");
}

#[test]
fn a_table_of_lon_and_lat_beside_a_projected_layer_is_in_wgs_84() {
    let folder = Folder::with(&[
        ("basin.geojson", BASIN),
        ("wells.csv", "Latitude,Longitude\n-18.0885,-74.9998\n"),
        ("metres.csv", "lon,lat\n500010,8000010\n"),
        ("plain.csv", "x,y\n-74.9998,-18.0885\n"),
        ("well.wkt", "SRID=32718;POINT (500010 8000010)"),
        ("ring.csv", "lon,lat\n-75.1,-18.1\n-74.9,-18.1\n-74.9,-18\n-75.1,-18\n"),
    ]);
    folder.expect(0, "eval --domain basin.geojson --sites wells.csv -o a.csv").says(&["wells.csv", "taken for WGS 84"]);
    assert_all_close(&folder.rows("a.csv")[0][..2], &[500_021.162, 8_000_023.117], 1e-9);
    folder.expect(0, "eval --domain basin.geojson --sites metres.csv -o a.csv");
    assert_eq!(folder.rows("a.csv")[0][..2], [500_010.0, 8_000_010.0]);
    folder.expect(2, "eval --domain basin.geojson --sites plain.csv").says(&["looks like longitude and latitude"]);

    let run = folder.expect(0, "solve --domain ring.csv --fixed well.wkt -n 2 --json");
    assert_close(run.says(&["ring.csv", "taken for WGS 84"]).figure("domain_area"), 234_367_114.6, 1e-5);
}

#[test]
fn no_one_on_an_atoll_is_lost_at_sea() {
    // Each atoll is five pixels square, and a pixel is three seconds of arc.
    let corner =
        |column: u32, row: u32| format!("{} {}", 73.0 + f64::from(column) / 1200.0, 5.0 - f64::from(row) / 1200.0);
    let atoll = |left: u32, top: u32| {
        let ring = [[0, 0], [0, 5], [5, 5], [5, 0]].map(|[across, down]| corner(left + across, top + down));
        format!("POLYGON (({}))\n", ring.join(", "))
    };
    let atolls = String::from_iter((0..192).map(|index| atoll(3 + 89 * (index % 12), 3 + 97 * (index / 12))));
    let folder = cases();
    fs::write(folder.path("atolls.wkt"), format!("SRID=4326;{atolls}")).unwrap();
    for options in ["-n 1", "-n 7", "-n 7 --crs EPSG:32643", "-n 7 --crs EPSG:3857"] {
        folder.expect(0, &format!("split --domain atolls.wkt --by atolls.tif {options} -o parts.csv"));
        assert_close(total_mass(&folder, "parts.csv"), 48_000.0, 1e-6);
    }
}

#[test]
fn a_raster_in_degrees_keeps_its_total() {
    let folder = cases();
    let run = folder.expect(0, "split --by degrees.tif -n 3 -o parts.csv --json");
    assert_close(total_mass(&folder, "parts.csv"), 22_971.504, 1e-6);
    assert!(run.figure("mass_error") < 1e-6);
}

#[test]
fn the_edges_of_a_tiny_domain_gain_no_vertices() {
    let folder = cases();
    let region = "--crs EPSG:3857 --box 1170000,5700000,1170000.05,5700000.05";
    folder.expect(0, &format!("split {region} --by degrees.tif -n 1 -o part.geojson"));
    assert_eq!(folder.json("part.geojson")["features"][0]["geometry"]["coordinates"][0].as_array().unwrap().len(), 5);
}

#[test]
fn a_total_survives_the_domains_reprojection() {
    let folder = cases();
    for (raster, code, total) in [("degrees", 32632, 22_971.504), ("yards", 4326, 64.0), ("towgs84", 3857, 64.0)] {
        folder.expect(0, &format!("split --by {raster}.tif -n 1 --crs EPSG:{code} -o parts.csv"));
        assert_close(total_mass(&folder, "parts.csv"), total, 1e-6);
    }
}
