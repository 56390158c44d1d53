//! Bad input is status 2, with a message that names the place and the cause, and no output is touched.

use crate::{BASIN, Folder};

/// Each command, and words that its message must hold.
const CASES: &[(&str, &[&str])] = &[
    ("solve", &["-n"]),
    ("solve -n 0", &["-n is 0", "from 1"]),
    ("solve -n -4", &["-n"]),
    ("solve -n 10000001", &["-n", "10000000"]),
    ("solve -n 4 --threads 0", &["--threads", "from 1"]),
    ("solve -n 4 --box 0,0,1", &["--box", "four numbers"]),
    ("solve -n 4 --box 1,0,0,1", &["--box", "X0 < X1"]),
    ("solve -n 4 --box 0,0,inf,1", &["--box", "1e50"]),
    ("solve -n 4 --box 0,0,1,1 --domain basin.geojson", &["--box", "--domain"]),
    ("solve -n 4 --domain missing.geojson", &["missing.geojson"]),
    ("solve -n 4 --min-edge 1.5", &["--min-edge", "at most 1"]),
    ("solve -n 4 --tol -1e-3", &["--tol", "at least 0"]),
    ("solve -n 4 --time-limit nan", &["--time-limit", "finite"]),
    ("solve -n 4 --area-weight -1", &["--area-weight", "at least 0"]),
    ("solve -n 4 --tol 1 --pgtol 1", &["--tol", "--pgtol"]),
    ("solve -n 4 --method newton", &["--method", "auto, lbfgsb, lloyd"]),
    ("solve -n 4 --method lloyd --equal-area", &["--method lloyd", "guarantee"]),
    ("solve -n 4 --equal-area --equal-mass", &["--equal-area", "--equal-mass"]),
    ("solve -n 4 --energy-weight 0", &["--energy-weight 0 needs"]),
    ("solve -n 4 --size x", &["--size needs --area-weight"]),
    ("solve -n 4 --edge-ratio 0.5", &["--edge-ratio needs --edge-weight"]),
    ("solve -n 4 --edge-weight 1", &["--edge-weight needs --edge-ratio"]),
    ("split -n 4 --colour edge-ratio", &["--colour edge-ratio", "parts have none"]),
    ("solve -n 4 --colour red", &["--colour", "area-error"]),
    ("solve -n 4 --picture-size 3", &["--picture-size", "from 16"]),
    ("solve -n 4 --refine two.csv:1", &["--refine needs --cell-size"]),
    ("solve -n 4 --cell-size 1 --box 0,0,1,1", &["-n", "--cell-size"]),
    ("solve --cell-size 1", &["--cell-size needs --domain"]),
    ("solve --box 0,0,9,9 --cell-size 1e-9", &["--cell-size", "10000000"]),
    ("solve --box 0,0,9,9 --cell-size 1 --refine two.csv", &["--refine", "colon"]),
    ("solve --box 0,0,9,9 --cell-size 1 --refine two.csv:0", &["--refine", "above 0"]),
    ("solve --box 0,0,9,9 --cell-size 1 --refine two.csv:0.5 --growth 1", &["--growth", "above 1"]),
    ("solve --box 0,0,9,9 --cell-size 1 --refine basin.wkt:1e-6", &["--refine", "10000000"]),
    ("solve -n 4 --density 1+*x", &["--density", "column 3", "\n    1+*x\n      ^"]),
    ("solve -n 4 --density -1", &["--density", "-1 at ("]),
    ("solve -n 4 --density 0", &["--density", "integrates to 0"]),
    ("solve -n 4 --density two.csv", &["two.csv", ".png"]),
    ("solve -n 4 --density x --gradient vertex", &["--gradient vertex", "--density"]),
    ("solve -n 3 --sites two.csv", &["-n is 3", "two.csv holds 2"]),
    ("solve -n 1 --fixed two.csv", &["-n is 1", "two.csv holds 2"]),
    ("solve --sites two.csv --areas areas.txt", &["two.csv holds 2", "areas.txt holds 3"]),
    ("solve --sites two.csv --start random", &["--start random", "--sites"]),
    ("eval -n 4", &["--sites"]),
    ("eval --sites twice.csv", &["twice.csv, row 4", "twice.csv, row 2", "(0.25, 1.0)"]),
    ("solve --sites twice.csv", &["twice.csv, row 4", "twice.csv, row 2"]),
    ("solve --fixed twice.csv -n 9", &["twice.csv, row 4", "twice.csv, row 2"]),
    ("solve --fixed two.csv --sites other.csv", &["other.csv, row 2", "two.csv, row 3"]),
    ("eval --sites huge.csv", &["huge.csv, row 1", "1e50"]),
    ("solve -n 4 -o cells.pdf", &["cells.pdf", "extension"]),
    ("solve -n 4 -o nowhere/cells.csv", &["nowhere/cells.csv", "folder"]),
    ("solve --sites two.csv -o ./two.csv", &["is the input two.csv"]),
];

#[test]
fn bad_input_is_named_and_touches_nothing() {
    let folder = Folder::with(&[
        ("basin.geojson", BASIN),
        ("basin.wkt", "POLYGON ((1 1, 8 1, 8 8))"),
        ("two.csv", "x,y\n0.25,1\n1,1\n"),
        ("other.csv", "x,y\n1,1\n0.5,0.5\n"),
        ("twice.csv", "x,y\n0.25,1\n1,1\n0.25,1\n"),
        ("huge.csv", "1e60,0\n"),
        ("areas.txt", "1\n2\n3\n"),
        ("old.csv", "precious"),
    ]);
    let before = folder.names();
    for (line, words) in CASES {
        let run = folder.expect(2, &format!("{line} -o old.csv -o new.svg --json"));
        assert_eq!(run.says(words).stdout, "", "{line}");
        assert_eq!((folder.names(), folder.read("old.csv")), (before.clone(), "precious".to_owned()), "{line}");
    }
}

#[test]
#[cfg(target_os = "linux")]
fn a_job_past_the_memory_is_refused() {
    let script = "ulimit -v 2000000; exec \"$0\" solve -n 9000000 --threads 1";
    let shell = std::process::Command::new("sh").args(["-c", script, env!("CARGO_BIN_EXE_cvtopt")]).output();
    let run = crate::Run::from(shell.unwrap());
    assert_eq!(run.says(&["9000000 cells", "memory", "ulimit -v leaves"]).status, 2);
}
