//! Each option reaches the solver with its meaning. Expected values are closed forms.

use crate::{BASIN, Folder, assert_close};

const FOUR_SQUARES: &str = "x,y\n0.5,0.5\n1.5,0.5\n0.5,1.5\n1.5,1.5\n";
/// In the box 0,0,4,1 the cells are 1 and 3 long.
const TWO_SITES: &str = "x,y\n0.5,0.5\n1.5,0.5\n";

#[test]
fn the_default_domain_is_the_papers_square() {
    let run = Folder::with(&[("sites.csv", FOUR_SQUARES)]).expect(0, "eval --sites sites.csv --json");
    assert_close(run.figure("energy"), 1.0 / 6.0, 1e-14);
    assert_eq!(run.figure("domain_area"), 4.0);
    assert_eq!(run.summary()["converged"], true);
    for key in ["cells", "objective", "projected_gradient", "centroid_offset", "area_error", "min_edge_ratio"] {
        assert!(run.summary()[key].is_number(), "{key}");
    }
    assert!(["iterations", "evaluations", "seconds"].iter().all(|key| run.summary()[key].is_number()));
}

#[test]
fn a_box_may_be_negative() {
    let folder = Folder::with(&[]);
    for option in ["--box -3,-2.5,-1,-5e-1", "--box=-3,-2.5,-1,-0.5"] {
        folder.expect(0, &format!("solve {option} -n 1 -o out.csv"));
        let row = &folder.rows("out.csv")[0];
        row.iter().zip([-2.0, -1.5, 4.0]).for_each(|(&found, expected)| assert_close(found, expected, 2e-4));
    }
}

#[test]
fn weights_add_the_papers_terms() {
    let folder = Folder::with(&[("sites.csv", TWO_SITES)]);
    let objective = |terms: &str| {
        let line = format!("eval --box 0,0,4,1 --sites sites.csv --json --energy-weight 0 {terms}");
        folder.expect(0, &line).figure("objective")
    };
    assert_close(objective("--area-weight 3"), 3.0 * 0.25, 1e-14);
    // ψ is 0.25 and −1.75 at the sites, whose areas are 0.5 and 1.5 of the mean.
    assert_close(objective("--area-weight 1 --size -x^2+0.5"), (0.25 * 0.25 + 3.25 * 3.25) / 2.0, 1e-14);
    // Two of the long cell's four sides are half of its mean.
    assert_close(objective("--edge-weight 2 --edge-ratio 0.75"), 2.0 * (2.0 * 0.0625 / 4.0) / 2.0, 1e-14);
    // The edge of two sites at a quarter of the height has its midpoint a quarter of their distance away.
    let folder = Folder::with(&[("sites.csv", "0.5,0.25\n1.5,0.25\n")]);
    let run = folder.expect(0, "eval --box 0,0,4,1 --sites sites.csv --json --energy-weight 0 --midpoint-weight 4");
    assert_close(run.figure("objective"), 4.0 * 0.0625 / 2.0, 1e-14);
}

#[test]
fn every_method_reaches_the_papers_rule() {
    let folder = Folder::with(&[]);
    for method in ["auto", "lloyd", "lbfgsb", "lbfgsb --gradient vertex"] {
        let run = folder.expect(0, &format!("solve -n 12 --start random --pgtol 1e-8 --json --method {method}"));
        assert!(run.figure("projected_gradient") <= 1e-8);
    }
}

#[test]
fn seeds_differ_and_threads_do_not() {
    let folder = Folder::with(&[]);
    let sites = |options: &str| {
        folder.expect(3, &format!("solve -n 5000 --start random --max-iterations 5 -o out.csv {options}"));
        folder.read("out.csv")
    };
    assert!(sites("--seed 1 --threads 1") == sites("--seed 1 --threads 3"));
    assert!(sites("--seed 1") != sites("--seed 2"));
}

#[test]
fn restarts_keep_the_best() {
    let folder = Folder::with(&[]);
    let [once, more] = [0, 12].map(|k| folder.expect(0, &format!("solve -n 40 --start random --json --restarts {k}")));
    assert!(more.figure("energy") < once.figure("energy"));
}

#[test]
fn areas_give_the_count_and_the_proportions() {
    let folder = Folder::with(&[("basin.geojson", BASIN), ("areas.txt", "1\n2\n3\n4\n")]);
    let run = folder.expect(0, "solve --domain basin.geojson --areas areas.txt -o out.csv --json");
    let rows = folder.rows("out.csv");
    assert_eq!(rows.len(), 4);
    rows.iter().zip([360.0, 720.0, 1080.0, 1440.0]).for_each(|(row, area)| assert_close(row[2], area, 1e-9));
    assert_close(
        run.figure("unconstrained_energy") * (1.0 + run.figure("guarantee_cost")),
        run.figure("energy"),
        1e-12,
    );
}

#[test]
fn guarantees_hold_when_read_back() {
    let folder = Folder::with(&[]);
    folder.expect(0, "solve -n 30 --equal-area --min-edge 0.5 --start random -o out.csv");
    let run = folder.expect(0, "eval --sites out.csv --equal-area --min-edge 0.5 --json");
    assert!(run.figure("area_error") <= 1e-9 && run.figure("min_edge_ratio") >= 0.5);
}

#[test]
fn equal_mass_halves_a_ramp() {
    let folder = Folder::with(&[("sites.csv", TWO_SITES)]);
    folder.expect(0, "solve --box 0,0,4,1 --sites sites.csv --density x --equal-mass -o out.csv");
    assert!(folder.read("out.csv").starts_with("x,y,area,mass\n"));
    assert_close(folder.rows("out.csv")[0][2], 8.0_f64.sqrt(), 1e-4);
    assert_close(folder.rows("out.csv")[0][3], 4.0, 1e-6);
}

#[test]
fn an_image_is_the_domain_and_dark_is_dense() {
    // A picture of one dot, high on the left.
    let folder = Folder::with(&[("dot.csv", "10,40\n")]);
    folder.expect(0, "eval --box 0,0,100,50 --sites dot.csv --dots --picture-size 1000 -o dot.png");
    let run = folder.expect(0, "solve --density dot.png -n 1 --start random -o out.csv --json");
    assert_eq!(run.figure("domain_area"), 1000.0 * 520.0);
    let row = &folder.rows("out.csv")[0];
    assert!((row[0] - 116.0).abs() < 0.5 && (row[1] - 404.0).abs() < 0.5, "{row:?}");
    // With a domain, the image is stretched over its box.
    folder.expect(0, "solve --density dot.png --box 0,0,1,1 -n 1 --start random -o out.csv");
    assert_close(folder.rows("out.csv")[0][0], 0.116, 5e-3);
}

#[test]
fn widths_give_the_count() {
    let folder = Folder::with(&[("basin.geojson", BASIN), ("a:b.csv", "x,y\n500015.25,8000015.5\n")]);
    let plain = folder.expect(0, "solve --domain basin.geojson --cell-size 10 --start random --json");
    assert_eq!(plain.figure("cells"), 36.0);
    let graded =
        "solve --domain basin.geojson --cell-size 10 --refine a:b.csv:2 --growth 1.3 --fixed a:b.csv --tol 0.01";
    folder.expect(0, &format!("{graded} -o out.csv"));
    let well = &folder.rows("out.csv")[0];
    assert_eq!(well[..2], [500015.25, 8000015.5]);
    assert_close(well[2].sqrt(), 2.0, 0.3);
}

#[test]
fn an_output_restarts_its_run_unchanged() {
    let folder = Folder::with(&[("basin.geojson", BASIN), ("wells.csv", "500010.1,8000010.2\n500060,8000020\n")]);
    for options in ["", "--fixed wells.csv"] {
        let problem = format!("solve --domain basin.geojson {options}");
        folder.expect(0, &format!("{problem} -n 9 -o first.csv -o first.geojson"));
        for first in ["first.csv", "first.geojson"] {
            folder.expect(0, &format!("{problem} --sites {first} -o second.csv"));
            assert_eq!(folder.read("first.csv"), folder.read("second.csv"));
        }
    }
}

#[test]
fn eval_takes_sites_outside_and_keeps_their_coordinates() {
    let folder = Folder::with(&[("sites.csv", "x,y\n-0.0,1e-300\n9.0,9.0\n")]);
    let run = folder.expect(0, "eval --box 0,0,1,1 --sites sites.csv -o out.csv -o out.geojson --json");
    assert_eq!(folder.read("out.csv"), "x,y,area\n-0.0,1e-300,1.0\n9.0,9.0,0.0\n");
    assert!(folder.json("out.geojson")["features"][1]["geometry"].is_null());
    assert_eq!(run.summary()["converged"], false);
    let solve = folder.expect(0, "solve --box 0,0,1,1 --fixed sites.csv -n 3 --start random");
    solve.says(&["warning: sites.csv, row 3", "outside the domain"]);
}

#[test]
fn simplify_drops_small_detail() {
    let folder = Folder::with(&[("notched.wkt", "POLYGON ((0 0, 4 0, 4 4, 2.1 4, 2 3.9, 1.9 4, 0 4))")]);
    let area = |options: &str| {
        folder.expect(0, &format!("solve --domain notched.wkt -n 1 --json {options}")).figure("domain_area")
    };
    assert_close(area(""), 15.99, 1e-14);
    assert_eq!(area("--simplify 0.2"), 16.0);
}
