//! Real outlines and images, from `../shared/data` beside the checkout.

use std::fs;
use std::path::Path;

use crate::{Folder, assert_close};

/// A folder with a copy of every file, since the data's own path may hold spaces.
fn data() -> Folder {
    let root = Path::new(env!("CARGO_MANIFEST_DIR")).join("../../../shared/data");
    let folder = Folder::with(&[]);
    let entries =
        ["", "shp/regional", "shp/river_aquifer"].into_iter().flat_map(|sub| root.join(sub).read_dir().unwrap());
    for path in entries.map(|entry| entry.unwrap().path()).filter(|path| path.is_file()) {
        fs::copy(&path, folder.0.path().join(path.file_name().unwrap())).unwrap();
    }
    folder
}

#[test]
#[ignore = "needs ../shared/data"]
fn every_outline_is_tiled() {
    let folder = data();
    let is_outline = |name: &String| name.ends_with(".geojson") && folder.read(name).contains("Polygon");
    let outlines: Vec<_> = folder.names().into_iter().filter(is_outline).collect();
    assert_eq!(outlines.len(), 15);
    for name in outlines {
        let run =
            folder.expect(0, &format!("solve --domain {name} -n 50 --start random -o o.csv -o o.shp -o o.vtu --json"));
        assert_close(folder.rows("o.csv").iter().map(|row| row[2]).sum(), run.figure("domain_area"), 1e-9);
        assert_eq!(run.figure("empty_cells"), 0.0, "{name}");
        assert_eq!(run.stderr.contains("self-intersection"), name.starts_with("norway"));
    }
}

#[test]
#[ignore = "needs ../shared/data"]
fn shapefiles_and_geojson_give_the_same_cells() {
    let folder = data();
    folder.expect(0, "eval --domain catchment.shp --sites regional_piezometers_utm.geojson -o first.csv");
    folder.expect(0, "eval --domain regional_catchment_utm.geojson --sites piezometers.shp -o second.csv");
    assert_eq!(folder.read("first.csv"), folder.read("second.csv"));
}

#[test]
#[ignore = "needs ../shared/data"]
fn a_country_splits_into_equal_parts() {
    let folder = data();
    folder.expect(0, "solve --domain peru_50m.geojson -n 25 --equal-area -o parts.csv");
    // pyproj's geodesic area of the outline, with its edges densified.
    folder.rows("parts.csv").iter().for_each(|row| assert_close(row[2], 1.2910198e12 / 25.0, 1e-5));
}

#[test]
#[ignore = "needs ../shared/data"]
fn a_basin_is_graded_to_its_wells() {
    let folder = data();
    let layers =
        "--domain catchment.shp --fixed piezometers.shp --refine piezometers.shp:100 --refine river_basin.shp:400";
    folder.expect(0, &format!("solve {layers} --cell-size 1000 --tol 0.01 -o grid.disv -o grid.csv"));
    for well in folder.read("grid.csv").lines().skip(1).take(10) {
        assert_close(well.split(',').nth(2).unwrap().parse::<f64>().unwrap().sqrt(), 100.0, 0.3);
    }
}

#[test]
#[ignore = "needs ../shared/data"]
fn images_are_stippled() {
    let folder = data();
    for (name, pixels) in [("camera.png", 512.0 * 512.0), ("cell.png", 550.0 * 660.0)] {
        let run = folder.expect(0, &format!("solve --density {name} -n 500 --tol 0.01 --dots -o dots.png --json"));
        assert_eq!(run.figure("domain_area"), pixels);
    }
}

/// Rivers leave this basin by reflex corners of its staircase, where their cells crowd out the corners' own.
#[test]
#[ignore = "needs ../shared/data"]
fn a_basin_gets_a_convex_grid_along_its_rivers() {
    let lines = "--domain catchment.shp --cell-size 200 --centres-on river_basin.shp:50";
    let wells = "--fixed piezometers.shp --refine piezometers.shp:20";
    let run = data().expect(0, &format!("solve {lines} {wells} --convex --min-edge 0.3 --json"));
    assert!(run.figure("min_edge_ratio") >= 0.3);
}
