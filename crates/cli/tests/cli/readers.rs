//! Files as other programs save them. The right answers are GDAL's and openpyxl's.

use std::fs;

use crate::gis_files::cases;
use crate::{Folder, assert_close};

/// The columns that follow `x`, `y` and `area` when some sites are measured, row by row.
fn attributes(folder: &Folder, sites: &str) -> Vec<String> {
    let run = folder.expect(0, &format!("eval --box 0,0,100,100 --sites {sites} -o out.csv"));
    assert!(!run.stderr.contains("warning"), "{}", run.stderr);
    folder.read("out.csv").lines().map(|line| line.splitn(4, ',').nth(3).unwrap_or_default().to_owned()).collect()
}

#[test]
fn attributes_are_those_that_the_file_shows() {
    let folder = cases();
    assert_eq!(attributes(&folder, "hash.xlsx"), ["name", "#1", "# 2", "#-3", "ok"]);
    assert_eq!(attributes(&folder, "inline.xlsx"), ["n", "12", "r"]);
    assert_eq!(attributes(&folder, "baltic.shp"), ["n", "Šiaulių", "b"]);
}

#[test]
fn a_kmz_that_links_to_its_only_layer_is_that_layer() {
    let folder = cases();
    let run = folder.expect(0, "split -n 1 --each --domain gdal.kmz --json -o out.csv");
    // One degree each way, from 45° north.
    assert_close(run.figure("domain_area"), 8.686_494e9, 1e-5);
    assert!(folder.read("out.csv").contains(",lib.1,a,5,0.7"));
}

#[test]
fn no_column_piles_up_when_outputs_are_read_again() {
    let feature = |id, x| {
        let geometry = format!(r#"{{"type":"Point","coordinates":[{x},47]}}"#);
        format!(r#"{{"type":"Feature","id":{id},"properties":{{"Name":null}},"geometry":{geometry}}}"#)
    };
    let folder =
        Folder::with(&[("land.geojson", crate::QUADRANGLE), ("wells.geojson", &(feature(107, 7) + &feature(205, 9)))]);
    fs::write(folder.path("people.csv"), "x,y\n6.5,47\n9.5,47\n").unwrap();
    for kind in ["csv", "geojson", "gpkg", "shp", "kml"] {
        folder.expect(0, &format!("split --domain land.geojson --fixed wells.geojson --by people.csv -o a.{kind}"));
        folder.expect(0, &format!("eval --domain land.geojson --sites a.{kind} -o b.{kind}"));
        folder.expect(0, &format!("eval --domain land.geojson --sites b.{kind} -o c.csv"));
        let table = folder.read("c.csv");
        assert!(table.starts_with("x,y,area,id_1,Name\n") && table.ends_with(",205,\n"), "{kind}: {table}");
    }
}

#[test]
fn quiet_gives_one_line_for_many_repaired_polygons() {
    let bow_tie = |step: u32| format!("\"POLYGON (({0} 0, {1} 2, {1} 0, {0} 2))\",1\n", 3 * step, 3 * step + 2);
    let folder = Folder::with(&[("bows.csv", &format!("WKT,people\n{}", String::from_iter((0..40).map(bow_tie))))]);
    let by_people = "split -n 1 --box 0,0,120,2 --by bows.csv:people";
    for line in ["solve -n 1 --domain bows.csv", "split -n 1 --each --domain bows.csv", by_people] {
        let run = folder.expect(0, &format!("{line} -q"));
        assert_eq!(run.says(&["40 features were repaired"]).stderr.lines().count(), 1, "{}", run.stderr);
    }
}
