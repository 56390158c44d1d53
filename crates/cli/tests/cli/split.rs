//! `cvtopt split`.

use crate::{BASIN, Folder, assert_close};

const TRACTS: &str = "wkt,POP,NONE,DEBT\n\
    \"POLYGON((0 0,4 0,4 4,0 4,0 0))\",900,0,5\n\"POLYGON((4 0,8 0,8 4,4 4,4 0))\",300,0,-5\n";

fn folder() -> Folder {
    let homes = "x,y\n1,1\n2,3\n6,2\n";
    Folder::with(&[("basin.geojson", BASIN), ("tracts.csv", TRACTS), ("homes.csv", homes), ("shares.txt", "1\n3\n2\n")])
}

#[test]
fn parts_have_their_listed_areas() {
    let folder = folder();
    let run = folder.expect(0, "split --domain basin.geojson --shares shares.txt -o parts.csv -o parts.png --json");
    assert!(folder.read("parts.csv").starts_with("id,site_x,site_y,area\n"));
    let areas: Vec<_> = folder.rows("parts.csv").iter().map(|row| row[3]).collect();
    assert_eq!(areas.len(), 3);
    areas.into_iter().zip([600.0, 1800.0, 1200.0]).for_each(|(area, share)| assert_close(area, share, 1e-9));
    assert_eq!((run.figure("cells"), run.figure("parts_broken"), run.figure("parts_across_water")), (3.0, 0.0, 0.0));
}

#[test]
fn a_column_counts_each_features_parts_and_a_bad_one_costs_only_its_own() {
    let folder = folder();
    let run = folder.expect(3, "split --domain tracts.csv --each --count-from DEBT -o parts.geojson");
    run.says(&["tracts.csv, row 3", "its DEBT is \"-5\"", "1 of 2 features"]);
    let parts = folder.json("parts.geojson");
    assert_eq!(parts["features"].as_array().unwrap().len(), 5);
    assert_eq!(parts["features"][4]["properties"]["POP"], 900);
}

#[test]
fn counts_outside_the_region_are_noted() {
    let run = folder().expect(0, "split --box 0,0,6,4 -n 3 --by tracts.csv:POP --json");
    assert!(run.says(&["150.00 of its 1200.0 lies outside"]).figure("mass_error") <= 1e-6);
}

#[test]
fn bad_input_is_refused_with_its_cause() {
    let folder = folder();
    for (options, words) in [
        ("", &["a number of parts"][..]),
        ("-n 2 --by tracts.csv:PEOPLE", &["PEOPLE", "POP"]),
        ("-n 2 --by tracts.csv", &["need a column", "POP"]),
        ("-n 2 --by tracts.csv:DEBT", &["row 3", "negative"]),
        ("-n 2 --by tracts.csv:NONE", &["every NONE is zero"]),
        ("-n 4 --by homes.csv", &["4 parts", "only 3"]),
        ("-n 2 --fixed homes.csv", &["2 parts", "3 centres"]),
        ("-n 2 --shares shares.txt", &["-n is 2", "3 shares"]),
        ("--part-area 2furlongs", &["--part-area", "ha"]),
        ("--part-area 1e-9", &["limit"]),
        ("-n 2 --islands drown", &["--islands", "apart"]),
        ("-n 2 -o mesh.disv", &["no mesh"]),
    ] {
        folder.expect(2, &format!("split --box 0,0,8,4 {options} -o parts.csv")).says(words);
    }
    folder
        .expect(2, "split --box 20,20,30,30 -n 2 --by tracts.csv:POP")
        .says(&["none of its counts lies in the region"]);
    assert!(!folder.path("parts.csv").exists());
}

#[test]
fn solve_names_split_only_when_equal_areas_spoil_its_cells() {
    let islands = "MULTIPOLYGON(((0 0,4 0,4 4,0 4,0 0)),((5 0,7 0,7 2,5 2,5 0)))";
    let folder = Folder::with(&[("islands.wkt", islands)]);
    folder.expect(0, "solve --domain islands.wkt --planar -n 8 --equal-area").says(&["cvtopt split"]);
    assert!(!folder.expect(0, "solve -n 30 --equal-area").stderr.contains("split"));
}
