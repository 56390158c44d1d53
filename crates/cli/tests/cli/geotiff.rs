//! GeoTIFFs and datums, placed and counted as GDAL and PROJ do.

use std::fs;

use crate::gis_files::cases;

/// About ten centimetres. The centre of a raster's area is not quite that of its map.
const DEGREES: f64 = 1e-6;

#[test]
fn a_geotiff_lies_where_its_own_keys_say() {
    let folder = cases();
    let centres = [
        ("feet", [-92.998_890_627, 9.045_459_685], "its other keys define another system"),
        ("yards", [-90.495_289_501, 39.996_417_409], "is reprojected"),
        ("polyconic", [-49.996_307_703, -10.003_563_763], "is reprojected"),
        ("towgs84", [12.005_426_221, 49.996_306_816], "is reprojected"),
        ("modis", [10.004_459_221, 44.996_402_718], "taken for those of WGS 84"),
    ];
    for (name, [longitude, latitude], words) in centres {
        folder.expect(0, &format!("split --by {name}.tif -n 1 --crs EPSG:4326 -o out.csv")).says(&[words]);
        let row = &folder.rows("out.csv")[0];
        assert!((row[1] - longitude).hypot(row[2] - latitude) < DEGREES, "{name}: {row:?}");
    }
}

#[test]
fn an_output_states_a_geotiffs_own_system() {
    let folder = cases();
    for name in ["feet", "yards", "polyconic", "towgs84", "modis"] {
        folder.expect(0, &format!("split --by {name}.tif -n 1 -o out.shp"));
        let run = folder.expect(0, &format!("split --domain out.shp --by {name}.tif -n 1"));
        assert!(!run.stderr.contains("reprojected") && !run.stderr.contains("does not cover"), "{}", run.stderr);
    }
}

#[test]
fn wells_in_degrees_go_into_the_swiss_grid() {
    let folder = cases();
    let land = r#"{"type":"Polygon","crs":{"type":"name","properties":{"name":"EPSG:2056"}},"coordinates":
        [[[2600000,1200000],[2601000,1200000],[2601000,1201000],[2600000,1201000]]]}"#;
    fs::write(folder.path("lv95.geojson"), land).unwrap();
    folder.expect(0, "eval --domain lv95.geojson --sites wells84.geojson -o out.csv").says(&["good to 1 m"]);
    let rows = folder.rows("out.csv");
    for (index, offset) in [300.0, 700.0].into_iter().enumerate() {
        assert!((rows[index][0] - 2_600_000.0 - offset).hypot(rows[index][1] - 1_200_000.0 - offset) < 0.01);
    }
}
