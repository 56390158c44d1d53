//! What is said of wells, layers and cells that a model could trip on.

use crate::{BASIN, Folder, QUADRANGLE, assert_close};

#[test]
fn a_well_outside_is_named_and_the_table_numbers_the_others() {
    let folder = Folder::with(&[("wells.csv", "x,y\n-50,5\n5,5\n")]);
    let run = folder.expect(0, "solve --box 0,0,10,10 -n 20 --fixed wells.csv -o grid.disv -o grid.csv");
    run.says(&["wells.csv", "has no cell", "mesh_cell"]);
    let table = folder.read("grid.csv");
    let cells = Vec::from_iter(table.lines().take(3).map(|row| row.rsplit(',').next().unwrap()));
    assert_eq!(cells, ["mesh_cell", "", "1"]);
}

#[test]
fn repeated_wells_are_counted_and_can_be_merged() {
    let folder = Folder::with(&[("wells.csv", "x,y\n2,2\n2,2\n7,7\n7,7\n7,7.05\n")]);
    let job = "solve --box 0,0,10,10 --fixed wells.csv -o out.csv";
    folder.expect(2, job).says(&["2", "--merge-sites"]);
    for (distance, left) in [(0.0, 3), (0.1, 2)] {
        folder.expect(0, &format!("{job} --merge-sites {distance}"));
        assert_eq!((folder.rows("out.csv").len(), &folder.rows("out.csv")[1][..2]), (left, &[7.0, 7.0][..]));
    }
}

#[test]
fn cells_that_would_trap_a_particle_are_warned_of() {
    let folder = Folder::with(&[("slot.wkt", "POLYGON((0 0,9 0,9 9,5 9,5 2,4 2,4 9,0 9,0 0))"), ("site.csv", "1,1")]);
    folder.expect(0, "eval --planar --domain slot.wkt --sites site.csv -o a.disv").says(&["star-shaped", "--convex"]);
    let run = folder.expect(0, "solve --planar --domain slot.wkt -n 90 --convex -o a.disv --json");
    assert!(run.summary()["mesh"]["not_star_shaped"] == 0 && !run.stderr.contains("warning"), "{}", run.stderr);
}

#[test]
fn sites_and_layers_outside_the_domain_are_warned_of() {
    let ring = "POLYGON((0 0,10 0,10 10,0 10,0 0),(1 1,1 9,9 9,9 1,1 1))";
    let folder = Folder::with(&[("ring.wkt", ring), ("far.wkt", "LINESTRING(50 50,60 60)")]);
    assert_eq!(
        folder.expect(0, "solve --planar --domain ring.wkt -n 4 --json").says(&["outside"]).figure("sites_outside"),
        4.0
    );
    folder.expect(0, "solve --planar --box 0,0,9,9 --cell-size 2 --refine far.wkt:1").says(&["far.wkt", "outside"]);
}

#[test]
fn a_grid_for_degrees_is_in_metres() {
    let folder = Folder::with(&[("land.geojson", QUADRANGLE)]);
    let run = folder.expect(0, "solve --domain land.geojson -n 40 --convex -o grid.disv --json");
    let grid = folder.read("grid.disv");
    assert!(grid.contains(run.summary()["mesh"]["projection"].as_str().unwrap()));
    let vertices = grid.split("VERTICES").nth(1).unwrap().lines().filter_map(|row| row.split_whitespace().nth(2));
    // One degree of latitude is 111 km.
    assert_close(vertices.map(|y| y.parse().unwrap()).fold(0.0, f64::max), 112e3, 0.03);
}

#[test]
fn a_column_gives_each_feature_its_width() {
    let zones = "wkt,h\n\"POLYGON((500040 8000000,500080 8000000,500080 8000030,500040 8000030,500040 8000000))\",1\n";
    let folder = Folder::with(&[("basin.geojson", BASIN), ("zones.csv", zones)]);
    folder.expect(0, "solve --domain basin.geojson --cell-size 5 --refine-within zones.csv:h -o out.csv");
    let table = folder.read("out.csv");
    let eastings = table.lines().skip(1).map(|row| row.split(',').next().unwrap().parse::<f64>().unwrap());
    assert_close(eastings.filter(|&x| x > 500_040.0).count() as f64, 1200.0, 0.05);
}
