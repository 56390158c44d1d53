//! Longitude and latitude, from input to output.

use crate::{BASIN, Folder, QUADRANGLE, assert_close};

/// The area on the WGS 84 ellipsoid between two meridians and two parallels.
fn quadrangle_area(degrees_wide: f64, latitudes: [f64; 2]) -> f64 {
    let radius = 6_378_137.0_f64;
    let flattening = 1.0 / 298.257_223_563_f64;
    let e = (flattening * (2.0 - flattening)).sqrt();
    let zone = |sine: f64| sine / (1.0 - e * e * sine * sine) + (e * sine).atanh() / e;
    let [south, north] = latitudes.map(|latitude| zone(latitude.to_radians().sin()));
    degrees_wide.to_radians() * radius * radius * (1.0 - e * e) / 2.0 * (north - south)
}

#[test]
fn areas_are_on_the_ground_unless_planar() {
    let folder = Folder::with(&[("land.geojson", QUADRANGLE)]);
    folder.expect(0, "solve --domain land.geojson -n 4 --equal-area -o out.csv").says(&["note:", "--planar", "m²"]);
    for row in folder.rows("out.csv") {
        assert!((6.0..10.0).contains(&row[0]) && (46.0..48.0).contains(&row[1]));
        assert_close(row[2], quadrangle_area(4.0, [46.0, 48.0]) / 4.0, 1e-5);
    }
    let planar = folder.expect(0, "solve --domain land.geojson -n 4 --planar --json");
    assert_eq!(planar.figure("domain_area"), 8.0);
    assert!(!planar.stderr.contains("note:"));
}

#[test]
fn given_sites_come_back_exactly_and_an_output_restarts_its_run() {
    let folder =
        Folder::with(&[("land.geojson", QUADRANGLE), ("towns.csv", "lon,lat\n7.4474,46.948\n8.5417,47.3769\n")]);
    let problem = "--domain land.geojson --fixed towns.csv";
    folder.expect(0, &format!("solve {problem} -n 7 -o first.csv"));
    assert!(folder.read("first.csv").starts_with("x,y,area\n7.4474,46.948,"));
    for task in ["solve", "eval"] {
        folder.expect(0, &format!("{task} {problem} --sites first.csv -o second.csv"));
        assert_eq!(folder.read("first.csv"), folder.read("second.csv"));
    }
}

#[test]
fn lengths_are_in_metres_and_formulas_in_degrees() {
    let folder = Folder::with(&[("land.geojson", QUADRANGLE), ("site.csv", "7,47\n")]);
    let run = folder.expect(0, "solve --domain land.geojson --cell-size 50000 --start random --json");
    assert_eq!(run.figure("cells"), (quadrangle_area(4.0, [46.0, 48.0]) / 2.5e9).round());

    let eval = "eval --domain land.geojson --sites site.csv";
    folder.expect(0, &format!("{eval} --density x -o out.csv"));
    assert_close(folder.rows("out.csv")[0][3], 8.0 * quadrangle_area(4.0, [46.0, 48.0]), 1e-5);
    let sized = folder.expect(0, &format!("{eval} --energy-weight 0 --area-weight 1 --size y-6*x --json"));
    assert_close(sized.figure("objective"), 16.0, 1e-9);
    folder.expect(2, &format!("{eval} --density 1 --area-weight 1 --size sqrt(x-8)")).says(&["--size", "(7.0, 47.0)"]);
}

#[test]
fn an_image_lies_on_longitude_and_latitude() {
    let folder = Folder::with(&[("land.geojson", QUADRANGLE), ("dot.csv", "10,40\n")]);
    folder.expect(0, "eval --box 0,0,100,50 --sites dot.csv --dots --picture-size 250 -o dot.png");
    folder.expect(0, "solve --domain land.geojson --density dot.png -n 1 --start random -o out.csv");
    // The dot is 0.116 of the picture's width from its left, and 0.777 of its height from its foot.
    let row = &folder.rows("out.csv")[0];
    assert!((row[0] - 6.464).abs() < 0.01 && (row[1] - 47.554).abs() < 0.01, "{row:?}");
}

#[test]
fn a_mesh_runs_on_across_the_antimeridian() {
    let island = r#"{"type":"MultiPolygon","coordinates":[[[[178,-17],[180,-17],[180,-16],[178,-16]]],
        [[[-180,-17],[-179,-17],[-179,-16],[-180,-16]]]]}"#;
    let folder = Folder::with(&[("island.geojson", island)]);
    let run = folder.expect(0, "solve --domain island.geojson -n 2 -o out.vtu --json");
    assert_close(run.figure("domain_area"), quadrangle_area(3.0, [-17.0, -16.0]), 1e-5);
    let text = folder.read("out.vtu");
    let vertices =
        text.lines().skip_while(|line| !line.contains("\"Points\"")).skip(1).take_while(|line| !line.starts_with('<'));
    let longitudes: Vec<f64> = vertices.map(|line| line.split(' ').next().unwrap().parse().unwrap()).collect();
    assert!(longitudes.contains(&181.0) && longitudes.iter().all(|x| (177.99..181.01).contains(x)));
}

#[test]
fn layers_that_cannot_be_reprojected_are_refused() {
    // PSAD56 is some hundreds of metres from WGS 84, and no shift between them is good to 2 m.
    let other_zone =
        r#"{"type":"Point","crs":{"type":"name","properties":{"name":"EPSG:24878"}},"coordinates":[5e5,8e6]}"#;
    let folder = Folder::with(&[
        ("basin.geojson", BASIN),
        ("land.geojson", QUADRANGLE),
        ("zone.geojson", other_zone),
        ("degrees.csv", "x,y\n7,47\n"),
        ("metres.csv", "x,y\n500010,8000010\n"),
    ]);
    for name in ["zone.geojson", "degrees.csv"] {
        for layer in [format!("--fixed {name} -n 3"), format!("--refine {name}:5 --cell-size 20")] {
            let run = folder.expect(2, &format!("solve --domain basin.geojson {layer}"));
            run.says(&["basin.geojson", name, "different coordinate systems"]);
        }
    }
    folder.expect(2, "eval --domain land.geojson --sites metres.csv").says(&["metres.csv, row 2", "degrees"]);
}

#[test]
fn outputs_keep_the_system() {
    let folder = Folder::with(&[("basin.geojson", BASIN)]);
    folder.expect(0, "solve --domain basin.geojson -n 2 -o out.geojson -o out.shp");
    assert_eq!(folder.json("out.geojson")["crs"], folder.json("basin.geojson")["crs"]);
    assert!(folder.read("out.prj").contains("18S"));
    assert_close(folder.expect(0, "solve --domain out.shp -n 1 --json").figure("domain_area"), 3600.0, 1e-9);
}
