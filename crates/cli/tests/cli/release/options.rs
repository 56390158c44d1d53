//! The options, the summary's keys and the tables' columns.

use std::fs;

use serde_json::Value;

use super::{header, written_in};
use crate::Folder;

/// The ways to state a domain, which `solve`, `eval`, `split` and `stipple` share.
const DOMAINS: [&str; 4] = [
    "--box -1,-1,1,1",
    "--box -1,-1,1,1 --shape -0.8+x^2+y^2",
    "--domain field.geojson --planar --simplify 1",
    "--domain cells.gpkg#cells --crs EPSG:32726",
];
/// What every command takes.
const RUNNING: [&str; 2] = [
    "--seed 1 --time-limit 600 --threads 1 -q --json",
    "--quiet --picture-size 32 -o a.png --output a.svg -o a.csv -o a.geojson -o a.json -o a.shp -o a.gpkg -o b.gpkg#b",
];
/// What every command but `stipple` takes.
const DRAWING: [&str; 4] = [
    "--colour plain --dots -o a.svg",
    "--colour width --show-sites -o a.svg",
    "--colour area-error --hide-sites -o a.svg",
    "--color area_error -o a.svg",
];
/// What `solve` and `eval` take besides, given `--domain field.geojson --sites wells.csv`.
const PROBLEMS: [&str; 9] = [
    "-n 3 --merge-sites 0 --colour edge-ratio -o a.svg -o a.vtu -o a.disv",
    "--fixed wells.csv --fixed wells.csv --merge-sites 1 --min-edge 0.01",
    "--density ramp.png --tol 1e-2 --max-iterations 99999",
    "--density -1+x --start auto --restarts 1 --method auto",
    "--energy-weight 2 --area-weight 1 --size y/6e6 --midpoint-weight 0.1 --gradient centroid --tol 1e-2",
    "--edge-weight 1 --edge-ratio 0.1 --method lbfgsb --gradient vertex --pgtol 1e-3",
    "--method lloyd --tol 1e-2",
    "--cell-size 400 --refine river.geojson:300 --refine-within clay.geojson:300 --growth 1.3 --tol 1e-2",
    "--convex --tol 1e-2 -o a.disv",
];

/// Each line must succeed after the `job`, and write the files that it names.
#[track_caller]
fn assert_work(folder: &Folder, job: &str, lines: &[&str]) {
    for line in lines {
        folder.expect(0, &format!("{job} {line}"));
        let words = Vec::from_iter(line.split_whitespace());
        for pair in words.windows(2).filter(|pair| ["-o", "--output", "--reaches", "--barriers"].contains(&pair[0])) {
            let name = pair[1].split('#').next().unwrap();
            // Removing it keeps a later line from passing on this one's output.
            assert!(fs::remove_file(folder.path(name)).is_ok(), "{job} {line} did not write {name}");
        }
    }
}

#[test]
fn the_options_of_5209fc8_work() {
    let lines = [
        "--box 0,0,3,2 --sites box.csv --density 1+x --equal-mass --time-limit 60 --threads 1 -q",
        "--domain basin-domain.geojson --planar --simplify 9 --cell-size 3e3 --refine basin.csv:2e3 --growth 1.3",
        "--box 0,0,3,2 --fixed box.csv -n 30 --min-edge 0.2 --tol 1e-3 --max-iterations 9999 --quiet",
        "--areas shares.txt --start auto --restarts 1 --method auto --dots --output a.png --picture-size 99",
        "-n 5 --equal-area --colour area-error --show-sites -o a.svg -o a.shp -o a.disv",
        "-n 5 --energy-weight 2 --area-weight 1 --size 1+x/9 --midpoint-weight 0.1 --colour plain --gradient centroid",
        "-n 5 --edge-weight 1 --edge-ratio 0.3 --start random --seed 1 --method lbfgsb --gradient vertex --pgtol 1e-7",
        "-n 5 --method lloyd --colour edge-ratio --hide-sites -o a.svg",
    ];
    assert_work(&written_in(1), "solve", &lines);
}

#[test]
fn solve_keeps_its_options() {
    let folder = written_in(2);
    assert_work(&folder, "solve -n 3", &[&DOMAINS[..], &RUNNING, &DRAWING].concat());
    assert_work(&folder, "solve --domain field.geojson --sites wells.csv", &PROBLEMS);
    let guides = [
        "--refine river.geojson:width --refine wells.csv:100 --refine-within clay.geojson:width",
        "--centres-on river.geojson:width --reaches a.csv",
        "--centers-on river.geojson:60",
        "--edges-on river.geojson:width --barriers a.csv",
    ];
    assert_work(&folder, "solve --domain field.geojson --cell-size 120 --tol 1e-2", &guides);
}

#[test]
fn eval_keeps_its_options() {
    let folder = written_in(2);
    assert_work(&folder, "eval --sites wells.csv", &DOMAINS);
    let job = "eval --domain field.geojson --sites wells.csv";
    assert_work(&folder, job, &[&PROBLEMS[..], &RUNNING, &DRAWING].concat());
    let guides =
        "--cell-size 200 --centres-on river.geojson:60 --reaches a.csv --edges-on clay.geojson:80 --barriers b.csv";
    assert_work(&folder, job, &[guides]);
    for guarantee in ["--equal-area", "--equal-mass", "--areas shares.txt", "--min-edge 0.99"] {
        let summary = folder.expect(3, &format!("{job} {guarantee} --json")).summary();
        assert_eq!(summary["stop"], "guarantee_unmet");
    }
}

#[test]
fn split_keeps_its_options() {
    let folder = written_in(2);
    assert_work(&folder, "split -n 2", &[&DOMAINS[..], &RUNNING, &DRAWING].concat());
    for (line, parts) in [
        ("field.geojson --shares shares.txt", 3),
        ("field.geojson --fixed wells.csv", 3),
        ("field.geojson -n 2 --density -1+x", 2),
        ("field.geojson -n 2 --density ramp.png", 2),
        ("field.geojson -n 3 --by wells.csv", 3),
        ("islands.geojson -n 2 --by islands.geojson:people --islands join", 2),
        ("islands.geojson -n 6 --islands apart", 6),
        ("islands.geojson --each --count-from parts", 3),
    ] {
        let summary = folder.expect(0, &format!("split --domain {line} --json")).summary();
        assert_eq!(summary["cells"], parts, "{line}");
    }
    for area in ["300000", "300000m2", "300000m²", "30ha", "0.3km2", "0.3km²", "74acre", "74acres"] {
        let summary = folder.expect(0, &format!("split --domain field.geojson --part-area {area} --json")).summary();
        assert_eq!(summary["cells"], 2, "{area}");
    }
}

#[test]
fn sphere_keeps_its_options() {
    let folder = written_in(2);
    assert_work(&folder, "sphere -n 12", &[&RUNNING[..], &DRAWING].concat());
    let lines = [
        "-n 12 --radius 1 --min-edge 0.5 --colour edge-ratio -o a.svg -o a.nc -o a.vtu",
        "--sites stations.csv --density 2+y/90 --max-iterations 99999",
        "-n 12 --density ramp.png",
        "--cell-size 6e6 --refine depot.csv:5e6 --refine-within islands.geojson:5e6 --growth 1.3",
    ];
    assert_work(&folder, "sphere --tol 1e-2", &lines);
}

#[test]
fn stipple_keeps_its_options() {
    let lines = [&DOMAINS[..], &RUNNING, &["--dot-size 2 -o a.svg"]].concat();
    assert_work(&written_in(2), "stipple ramp.png -n 12", &lines);
}

#[test]
fn help_and_version_are_printed() {
    let folder = Folder::with(&[]);
    for flag in ["-V", "--version"] {
        assert_eq!(folder.expect(0, flag).stdout.trim(), concat!("cvtopt ", env!("CARGO_PKG_VERSION")));
    }
    for command in ["solve", "eval", "split", "sphere", "stipple"] {
        for line in ["-h", "--help", &format!("help {command}"), &format!("{command} -h"), &format!("{command} --help")]
        {
            assert!(folder.expect(0, line).stdout.contains(command), "{line}");
        }
    }
}

/// Every key of `old` must be in `new`, with a value of the same type.
fn assert_same_keys(new: &Value, old: &Value, line: &str) {
    assert_eq!(std::mem::discriminant(new), std::mem::discriminant(old), "{line}: {new} was {old}");
    for (key, old) in old.as_object().into_iter().flatten() {
        let new = new.get(key).unwrap_or_else(|| panic!("{line}: {key} is gone"));
        assert_same_keys(new, old, line);
    }
    if let Some(first) = old.get(0) {
        assert_same_keys(&new[0], first, line);
    }
}

#[test]
fn summaries_keep_every_key() {
    for version in [1, 2] {
        let folder = written_in(version);
        for (line, old) in folder.json("summaries.json").as_object().unwrap() {
            assert_same_keys(&folder.run(&format!("{line} --json")).summary(), old, line);
        }
    }
}

/// Those of `solve`, `eval` and `sphere` are compared as the stored tables are read.
#[test]
fn other_tables_keep_their_columns() {
    let folder = written_in(2);
    let mesh = "eval --domain field.geojson --sites wells.csv --cell-size 200";
    for (line, columns) in [
        ("split -n 2 -o", "id,site_x,site_y,area"),
        (
            "split --domain islands.geojson --each --count-from parts --by islands.geojson:people -o",
            &header(&folder, "parts.csv"),
        ),
        ("sphere -n 12 -o", "x,y,area"),
        ("stipple ramp.png -n 12 -o", "x,y,area,mass"),
        (&format!("{mesh} --edges-on clay.geojson:80 -o a.vtu -o"), &header(&folder, "zoned.csv")),
        (&format!("{mesh} --centres-on river.geojson:60 --reaches"), "layer,feature,mesh_cell,length,name,width"),
        (
            &format!("{mesh} --edges-on clay.geojson:80 --barriers"),
            "layer,feature,left_cell,right_cell,length,soil,width",
        ),
    ] {
        folder.expect(0, &format!("{line} new.csv"));
        // A new column comes last, so that it moves none.
        let added = if line.starts_with("split") { ",compactness" } else { "" };
        assert_eq!(header(&folder, "new.csv"), format!("{columns}{added}"), "{line}");
    }
}
