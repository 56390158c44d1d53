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
    assert!(folder.read("parts.csv").starts_with("id,site_x,site_y,area,compactness\n"));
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
        ("-n 2 --tolerance 2", &["--tolerance", "2%"]),
        ("-n 2 --max-crossing far", &["--max-crossing", "km"]),
        ("-n 2 --remainder spread", &["--remainder needs --part-area"]),
        ("--shares tracts.csv:PEOPLE", &["no column \"PEOPLE\"", "POP"]),
        ("--shares tracts.csv:DEBT", &["row 3", "-5 is negative"]),
        ("--shares tracts.csv:NONE", &["every share is 0"]),
        ("--shares basin.geojson", &["FILE:COLUMN"]),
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

const HEIRS: &str = "heir;Anteil;born\nÅsa <b>;1,5;1961\nBo;0;1964\nCarl & Co;4,5;1970\n";

/// A mainland of 16 km², an island of 4.1 km² that is 1 km off it, and one of 4 km² that is 96 km off it.
const ISLANDS: &str = "MULTIPOLYGON(((0 0,4000 0,4000 4000,0 4000,0 0)),((5000 0,7050 0,7050 2000,5000 2000,5000 0)),\
    ((0 100000,2000 100000,2000 102000,0 102000,0 100000)))";

#[test]
fn shares_bring_their_rows_and_one_of_zero_gets_an_empty_part() {
    let folder = Folder::with(&[("heirs.csv", HEIRS)]);
    let outputs = "-o p.geojson -o p.svg -o p.png -o p.shp -o p.gpkg -o p.csv --colour area-error";
    folder
        .expect(0, &format!("split --box 0,0,4,3 --shares heirs.csv:anteil {outputs}"))
        .says(&["share of 0", "empty: 1"]);
    let layer = folder.json("p.geojson");
    let [first, empty, last] = [0, 1, 2].map(|row| &layer["features"][row]["properties"]);
    assert_eq!([first, empty, last].map(|row| row["heir"].as_str().unwrap()), ["Åsa <b>", "Bo", "Carl & Co"]);
    assert_eq!(last["born"], 1970);
    assert_close(first["area"].as_f64().unwrap(), 3.0, 1e-9);
    assert!(layer["features"][1]["geometry"].is_null() && empty["area"] == 0.0 && empty["compactness"].is_null());
    let picture = folder.read("p.svg");
    assert!(picture.contains(">Åsa &lt;b&gt;</text>") && picture.contains(">Carl &amp; Co</text>"), "{picture}");
}

#[test]
fn shares_come_from_a_layer_too_and_a_colon_may_be_a_files_own() {
    let folder = folder();
    folder.expect(0, "split --domain tracts.csv --each -n 1 -o tracts.gpkg");
    folder.expect(0, "split --box 0,0,4,3 --shares tracts.gpkg:POP -o p.geojson");
    let part = &folder.json("p.geojson")["features"][1]["properties"];
    assert_close(part["area"].as_f64().unwrap(), 3.0, 1e-9);
    assert_eq!(part["DEBT"], -5);
    if cfg!(unix) {
        std::fs::write(folder.path("at:noon"), "1\n2\n").unwrap();
        assert_eq!(folder.expect(0, "split --shares at:noon --json").figure("cells"), 2.0);
    }
}

#[test]
fn a_remainder_is_a_part_or_is_spread() {
    let folder = folder();
    for (choice, areas) in [("part", &[1e4, 1e4, 1.0][..]), ("spread", &[10_000.5, 10_000.5])] {
        let line = format!("split --box 0,0,200.01,100 --crs EPSG:32718 --part-area 1ha --remainder {choice} -o p.csv");
        folder.expect(0, &line).says(&[" ha\n", "deviation", "compactness"]);
        let rows = folder.rows("p.csv");
        assert_eq!(rows.len(), areas.len());
        rows.iter().zip(areas).for_each(|(row, &area)| assert_close(row[3], area, 1e-9));
    }
}

#[test]
fn far_land_is_named_kept_apart_on_request_and_drawn_in_an_inset() {
    let folder = Folder::with(&[("land.wkt", ISLANDS)]);
    let split =
        |status, options: &str| folder.expect(status, &format!("split --domain land.wkt --crs EPSG:32718 {options}"));
    split(0, "-n 5 -o p.svg").says(&["far overseas", "the longest crossing is 9", " km²"]);
    // Where it lies, the far island would leave the mainland too small for its labels.
    assert!(folder.read("p.svg").matches(r#"font-size="18""#).count() >= 4);

    let run = split(0, "-n 5 --max-crossing 50km --json");
    assert!((1000.0..2000.0).contains(&run.figure("longest_crossing")));
    assert_close(run.figure("area_error"), 1.0 - 4.0 / (24.1 / 5.0), 1e-9);
    split(2, "-n 2 --max-crossing 500").says(&["3 groups of islands", "a crossing of 1.0001 km"]);
    assert_eq!(split(0, "-n 6 --tolerance 3% --json").figure("parts_across_water"), 0.0);
    assert_eq!(split(0, "-n 6 --json").figure("parts_across_water"), 2.0);
}

#[test]
fn a_stack_of_points_is_named() {
    let points = format!("x,y\n{}5,5\n8,2\n2,8\n9,9\n", "1,1\n".repeat(20));
    let folder = Folder::with(&[("stack.csv", &points)]);
    folder.expect(0, "split --box 0,0,10,10 --by stack.csv -n 4 -o p.csv").says(&["warning", "20 points", "(1, 1)"]);
    let mut counts = Vec::from_iter(folder.rows("p.csv").iter().map(|row| row[4]));
    counts.sort_by(f64::total_cmp);
    assert_eq!(counts, [1.0, 1.0, 2.0, 20.0]);
}

#[test]
fn each_tells_of_simplifying_draws_borders_and_finds_the_centres_of_a_feature_that_fails() {
    let fields = "name,wkt\nEast,\"POLYGON((0 0,2 0.01,4 0,4 4,0 4,0 0))\"\nWest,\"POLYGON((4 0,8 0,8 4,4 4,4 0))\"\n";
    let folder = Folder::with(&[("fields.csv", fields), ("depots.csv", "x,y\n1,1\n2,2\n3,3\n")]);
    folder.expect(0, "split --domain fields.csv --each -n 2 --simplify 0.1 -o p.svg").says(&["kept 8 of 9 vertices"]);
    let picture = folder.read("p.svg");
    assert_eq!(picture.matches(r#"fill="none""#).count(), 2);
    assert!(picture.contains(">West 3</text>"));
    let run = folder.expect(3, "split --domain fields.csv --each -n 2 --fixed depots.csv");
    assert!(!run.says(&["2 parts, but 3 centres"]).stderr.contains("no feature"));
}

#[test]
fn a_users_own_compactness_is_kept() {
    let folder = Folder::with(&[("wells.csv", "x,y,compactness\n1,1,0.1\n3,1,0.2\n")]);
    folder.expect(0, "eval --box 0,0,4,2 --sites wells.csv --planar -o a.geojson");
    folder.expect(0, "split --box 0,0,4,2 --fixed a.geojson --planar -o p.csv");
    assert!(folder.read("p.csv").starts_with("id,site_x,site_y,area,compactness_1,compactness\n"));
    assert_close(folder.rows("p.csv")[1][4], 0.2, 0.0);
    assert_close(folder.rows("p.csv")[1][5], std::f64::consts::FRAC_PI_4, 1e-9);
}
