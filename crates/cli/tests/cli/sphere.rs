//! Layers as maps have them, on the globe.

use crate::{Folder, assert_close};

/// The count of cells, which shows how much of the globe a layer refines, and what was said.
fn graded(option: &str, outline: &str) -> (f64, String) {
    let folder = Folder::with(&[("land.wkt", outline)]);
    let run = folder.expect(3, &format!("sphere --cell-size 1e6 {option} land.wkt:2e5 --max-iterations 0 --json"));
    (run.figure("cells"), run.stderr)
}

/// The box from 160° to 200° east and 10° to 30° north, with a vertex every 5°, and longitudes as `wrap` has them.
fn island(wrap: impl Fn(i32) -> i32) -> String {
    let side = |from: [i32; 2], step: [i32; 2], count| (0..count).map(move |k| [0, 1].map(|i| from[i] + k * step[i]));
    let ring = side([160, 10], [5, 0], 8).chain(side([200, 10], [0, 5], 4));
    let ring = ring.chain(side([200, 30], [-5, 0], 8)).chain(side([160, 30], [0, -5], 5));
    format!("POLYGON (({}))", Vec::from_iter(ring.map(|[x, y]| format!("{} {y}", wrap(x)))).join(", "))
}

#[test]
fn an_island_on_the_antimeridian_is_graded_as_it_is_at_greenwich() {
    let cut = "MULTIPOLYGON (((160 10, 180 10, 180 30, 160 30)), ((-180 10, -160 10, -160 30, -180 30)))";
    let stepping = island(|x| if x > 180 { x - 360 } else { x });
    for option in ["--refine", "--refine-within"] {
        let (expected, _) = graded(option, &island(|x| x - 180));
        for outline in [cut, &stepping, &island(|x| x)] {
            assert_close(graded(option, outline).0, expected, 2e-3);
        }
    }
}

#[test]
fn a_coast_on_the_antimeridian_is_a_coast() {
    let [on, off] = ["POLYGON ((160 0, 180 0, 180 30, 160 30))", "POLYGON ((70 0, 90 0, 90 30, 70 30))"];
    assert_close(graded("--refine", on).0, graded("--refine", off).0, 2e-3);
}

#[test]
fn the_cut_of_a_polar_cap_is_no_coast() {
    let (cap, said) = graded("--refine", "POLYGON ((-180 -90, 180 -90, 180 -60, -180 -60))");
    assert_close(cap, graded("--refine", "LINESTRING (-180 -60, 180 -60)").0, 2e-3);
    assert!(!said.contains("the long way"));
}

#[test]
fn a_wide_box_is_read_as_it_lies_on_the_map_with_a_warning() {
    let (sparse, said) = graded("--refine", "POLYGON ((-100 0, 100 0, 100 30, -100 30))");
    assert_close(sparse, graded("--refine", "POLYGON ((-100 0, 0 0, 100 0, 100 30, 0 30, -100 30))").0, 2e-3);
    assert!(said.contains("land.wkt") && said.contains("the long way round"), "{said}");
}

#[test]
fn a_blank_in_the_density_is_warned_of() {
    let run = |formula| Folder::with(&[]).expect(3, &format!("sphere -n 50 --density {formula} --max-iterations 0"));
    run("max(0,30-y)").says(&["--density is 0", "25% of the globe"]);
    assert!(!run("y^2").stderr.contains("--density"));
}

#[test]
fn a_mesh_that_meets_its_guarantee_comes_back_unchanged() {
    let (folder, job) = (Folder::with(&[]), "sphere --density exp(y/40) --min-edge 0.6");
    folder.expect(0, &format!("{job} -n 900 -o first.csv -o globe.svg"));
    folder.expect(0, &format!("{job} --sites first.csv -o second.csv"));
    let sites = |name| Vec::from_iter(folder.rows(name).iter().map(|row| [row[0], row[1]]));
    assert_eq!(sites("first.csv"), sites("second.csv"));
    assert!(folder.read("globe.svg").contains(">width<"));
}
