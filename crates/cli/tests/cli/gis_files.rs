//! Files as GIS programs save them, from `tests/cases`. The right answers are GDAL 3.12's and pyproj's.

use std::fs;

use crate::{Folder, Run, assert_close};

pub(crate) fn cases() -> Folder {
    let folder = Folder::with(&[]);
    for entry in fs::read_dir(concat!(env!("CARGO_MANIFEST_DIR"), "/tests/cases")).unwrap().flatten() {
        fs::copy(entry.path(), folder.path(entry.file_name().to_str().unwrap())).unwrap();
    }
    folder
}

#[track_caller]
fn solve(folder: &Folder, domain: &str) -> Run {
    folder.expect(0, &format!("solve -n 4 --json --domain {domain}"))
}

#[test]
fn domains_have_their_true_areas_and_need_no_warning() {
    let folder = cases();
    for (domain, area) in [
        ("compound5498.geojson", 1.805996e12),
        ("compound8716.geojson", 1.0769823e9),
        ("compound_utm.geojson --fixed well32633.geojson", 1.9819206e9),
        ("finland3067.shp --fixed well3067.geojson", 9.2247577e8),
        ("edited.shp", 75.0),
        ("wkt_with_xy.csv --planar", 300.0),
        ("rs.geojsons --planar", 64.0),
        ("nan_property.geojson --planar", 64.0),
        ("multisurface.wkt", 50.0),
    ] {
        let run = solve(&folder, domain);
        assert_close(run.figure("domain_area"), area, 2e-6);
        assert!(!run.stderr.contains("warning") && !run.stderr.contains("reprojected"), "{domain}: {}", run.stderr);
    }
    // This one lies far outside its zone.
    assert_close(solve(&folder, "arcinfo_prj.shp").says(&["shows areas"]).figure("domain_area"), 1.9833870e9, 2e-6);
    assert_close(solve(&folder, "hole_pokes_out.shp").says(&["warning"]).figure("domain_area"), 84.0, 1e-4);
}

#[test]
fn systems_keep_their_names() {
    let folder = cases();
    for (domain, code) in [("mercator3395.shp", 3395), ("finland3067.shp", 3067), ("arcinfo_prj.shp", 26910)] {
        solve(&folder, &format!("{domain} -o out.geojson"));
        assert_eq!(folder.json("out.geojson")["crs"]["properties"]["name"], format!("urn:ogc:def:crs:EPSG::{code}"));
    }
}

#[test]
fn a_well_in_metres_is_reprojected_into_feet() {
    let folder = cases();
    let run = solve(&folder, "nyc_feet.shp --fixed nyc_well_metres.geojson -o out.csv");
    run.says(&["note: nyc_well_metres.geojson", "reprojected from EPSG:32118", "EPSG:2263"]);
    // The two zones differ only in their unit.
    let well = &folder.rows("out.csv")[0];
    assert_close(well[0], 304_225.770_479 * 3937.0 / 1200.0, 1e-9);
    assert_close(well[1], 59_221.316_724 * 3937.0 / 1200.0, 1e-9);
}

#[test]
fn numbers_that_are_not_the_earths_degrees_are_refused_with_the_cause() {
    let folder = cases();
    folder.expect(2, "solve -n 4 --domain grads4807.geojson").says(&["EPSG:4807", "grads", "--crs"]);
    // 1.111 grads each way, at about 48.5° north.
    assert_close(solve(&folder, "grads4807.geojson --crs EPSG:4275").figure("domain_area"), 8.216e9, 1e-3);

    let mars =
        r#"GEOGCS["Mars 2000",DATUM["D_Mars_2000",SPHEROID["Mars",3396190,169.89]],UNIT["Degree",0.0174532925]]"#;
    for (name, cause) in [(mars, "3396 km"), ("EPSG:31999999", "not known"), ("EPSG:5773", "vertical")] {
        let mut layer = folder.json("compound5498.geojson");
        layer["crs"]["properties"]["name"] = name.into();
        fs::write(folder.path("other.geojson"), layer.to_string()).unwrap();
        folder.expect(2, "solve -n 4 --domain other.geojson").says(&[cause, "--planar"]);
        assert_eq!(solve(&folder, "other.geojson --planar").figure("domain_area"), 190.0);
    }
}

#[test]
fn doubtful_sites_get_a_warning() {
    let folder = cases();
    let degrees = "eval --box 9,59,13,62 --sites lonlat_sites.geojson -o out.geojson";
    let areas =
        || [0, 1].map(|cell| folder.json("out.geojson")["features"][cell]["properties"]["area"].as_f64().unwrap());
    folder.expect(0, degrees).says(&["warning", "--crs EPSG:4326"]);
    assert_eq!(areas(), [6.0, 6.0]);
    assert!(!folder.expect(0, "eval --box 9,59,13,62 --sites out.geojson").stderr.contains("warning"));
    folder.expect(0, &format!("{degrees} --crs EPSG:4326"));
    areas().into_iter().zip([3.70081e10, 3.64616e10]).for_each(|(area, right)| assert_close(area, right, 1e-5));

    folder.expect(0, "eval --box 0,0,1000,1000 --sites null_site.geojson -o out.csv").says(&["warning", "feature 2"]);
    assert_eq!(folder.read("out.csv"), "x,y,area,name\n200.0,500.0,400000.0,a\n600.0,500.0,600000.0,c\n");
    folder.expect(0, "eval --box 0,0,5,5 --sites pandas_noheader.csv").says(&["warning", "header"]);
    folder.expect(0, "eval --sites utm_sites.csv").says(&["warning", "--box or --domain"]);
}
