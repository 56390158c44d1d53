//! Files, pictures and the report on the mesh. Other people's readers check them in the Python module's tests.

use crate::{BASIN, Folder, QUADRANGLE};

#[test]
fn every_format_is_written_and_nothing_else() {
    let folder = Folder::with(&[]);
    folder.expect(0, "solve -n 5 -o a.csv -o a.disv -o a.geojson -o a.png -o a.shp -o a.svg -o a.vtu");
    assert_eq!(
        folder.names(),
        ["csv", "dbf", "disv", "geojson", "png", "shp", "shx", "svg", "vtu"].map(|e| format!("a.{e}"))
    );
    let features = &folder.json("a.geojson")["features"];
    for (id, row) in folder.rows("a.csv").into_iter().enumerate() {
        let properties =
            ["id", "site_x", "site_y", "area"].map(|key| features[id]["properties"][key].as_f64().unwrap());
        assert_eq!(properties, [id as f64, row[0], row[1], row[2]]);
    }
}

#[test]
fn picture_options_change_the_picture() {
    let folder = Folder::with(&[("sites.csv", "0.5,0.5\n1.5,0.5\n"), ("areas.txt", "1\n3\n")]);
    let svg = |options: &str| {
        folder.expect(0, &format!("eval --box 0,0,4,1 --sites sites.csv -o out.svg {options}"));
        folder.read("out.svg")
    };
    assert!(svg("--colour area-error").contains("+50%"));
    assert!(svg("--colour area-error --areas areas.txt").contains("+0.01%"));
    assert!(svg("--colour edge-ratio").contains("edge ratio"));
    // The cells' areas are 1 and 3.
    assert!([">width<", ">1<", ">1.32<", ">1.73<"].iter().all(|label| svg("--colour width").contains(label)));
    let marks = |options| ["<circle", "<path"].map(|tag| svg(options).matches(tag).count());
    assert_eq!([marks(""), marks("--hide-sites"), marks("--dots")], [[2, 2], [0, 2], [2, 0]]);
    assert_eq!([marks("--picture-size 16"), marks("--picture-size 16 --show-sites")], [[0, 2], [2, 2]]);
}

#[test]
fn a_mesh_reports_the_guarantee_that_it_breaks() {
    // A U, cut at mid-height into equal areas. The upper cell is the two arms, and one joins the lower.
    let outline = "POLYGON ((0 0, 3 0, 3 4.5, 2 4.5, 2 1, 1 1, 1 4.5, 0 4.5))";
    let folder = Folder::with(&[("u.wkt", outline), ("sites.csv", "0.5,0.5\n0.5,3.5\n")]);
    let eval = "eval --domain u.wkt --sites sites.csv --equal-area --json";
    assert!(folder.expect(0, &format!("{eval} -o out.csv")).summary()["mesh"].is_null());
    let run = folder.expect(0, &format!("{eval} -o out.vtu"));
    run.says(&["joined to a neighbour: 1", "warning: the mesh breaks the guarantee on area", "5.00e-1"]);
    assert_eq!(run.figure("cells_in_pieces"), 1.0);
    assert_eq!(run.summary()["mesh"]["broken_guarantees"][0], "area");
}

#[test]
fn only_disv_warns_of_modflows_limits() {
    let corner = |k: i32| format!("{k} {}", k * k);
    let bowl = format!("POLYGON (({}))", (-20..=20).map(corner).collect::<Vec<_>>().join(","));
    let holed = "POLYGON ((0 0, 9 0, 9 9, 0 9), (4 4, 5 4, 5 5, 4 5))";
    let folder = Folder::with(&[("bowl.wkt", &bowl), ("holed.wkt", holed)]);
    folder.expect(0, "solve --domain bowl.wkt -n 1 -o out.disv").says(&["over 30 faces", "--simplify"]);
    folder
        .expect(0, "solve --domain holed.wkt -n 1 -o out.disv")
        .says(&["more than one segment", "split around holes: 1"]);
    assert!(!folder.expect(0, "solve --domain bowl.wkt -n 1 -o out.vtu").stderr.contains("warning"));
}

#[test]
fn a_repair_is_a_warning_with_its_place() {
    let folder = Folder::with(&[("bow.wkt", "POLYGON ((0 0, 2 2, 2 0, 0 2))")]);
    let run = folder.expect(0, "solve --domain bow.wkt -n 2 --quiet --json");
    assert_eq!(run.says(&["warning: bow.wkt", "(1, 1)"]).figure("domain_area"), 2.0);
}

#[test]
fn no_output_replaces_a_file_that_belongs_to_an_input() {
    let folder =
        Folder::with(&[("basin.geojson", QUADRANGLE), ("wells.csv", "x,y\n7,47\n"), ("wells.prj", "EPSG:4326")]);
    let split = "split --domain basin.geojson --crs EPSG:4326 --fixed wells.csv";
    folder.expect(2, &format!("{split} -o wells.shp")).says(&["a part of it is the input wells.prj"]);
    assert_eq!(folder.names(), ["basin.geojson", "wells.csv", "wells.prj"]);
    assert_eq!(folder.read("wells.prj"), "EPSG:4326");
    // A second run replaces the first one's `.prj`, which is not the domain's.
    for _ in 0..2 {
        folder.expect(0, &format!("{split} -o basin.shp"));
    }
}

#[test]
fn kml_serves_as_sites_and_as_a_domain() {
    let folder = Folder::with(&[("basin.geojson", BASIN)]);
    folder.expect(0, "solve --domain basin.geojson -n 5 -o a.csv -o a.kml -o a.kmz");
    for name in ["a.kml", "a.kmz"] {
        folder.expect(0, &format!("eval --domain {name} --sites {name} --crs EPSG:32718 -o b.csv"));
        assert_eq!(folder.read("b.csv").lines().next(), Some("x,y,area"));
        for (old, new) in folder.rows("a.csv").concat().into_iter().zip(folder.rows("b.csv").concat()) {
            assert!((new - old).abs() < 1e-3, "{new} is not {old}");
        }
    }
}

#[test]
fn kml_is_refused_before_the_work_if_it_cannot_be_in_wgs_84() {
    let folder = Folder::with(&[]);
    for command in ["solve --areas", "split --shares"] {
        // The list of shares is not there, and is read just after the system is known.
        let job = format!("{command} absent.txt -o a.kml");
        folder.expect(2, &job).says(&["a.kml", "not known", "--crs"]);
        let on_nad_27 = "--crs EPSG:26718 --box 500000,4500000,501000,4501000";
        folder.expect(2, &format!("{job} {on_nad_27}")).says(&["a.kml", "the datum of EPSG:26718"]);
    }
}
