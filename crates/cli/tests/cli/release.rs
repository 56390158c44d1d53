//! What worked with release 5209fc8 still does. The files in `tests/release/stored` are its own outputs.

use std::fs;
use std::path::Path;

use serde_json::Value;

use crate::{Folder, assert_close};

fn stored() -> Folder {
    let (root, folder) = (Path::new(env!("CARGO_MANIFEST_DIR")).join("../.."), Folder::with(&[]));
    for entry in root.join("tests/release/stored").read_dir().unwrap().map(Result::unwrap) {
        fs::copy(entry.path(), folder.path("").join(entry.file_name())).unwrap();
    }
    fs::copy(root.join("examples/basin.geojson"), folder.path("basin-domain.geojson")).unwrap();
    folder
}

#[test]
fn its_outputs_load_whole() {
    let folder = stored();
    for (name, problem) in [
        ("basin", "--domain basin-domain.geojson"),
        ("box", "--box 0,0,3,2 --density 1+x"),
        ("pacific", "--domain pacific-domain.geojson"),
    ] {
        let (old, header) = (format!("{name}.csv"), |name: &str| folder.read(name).lines().next().map(str::to_owned));
        for kind in ["csv", "geojson"] {
            folder.expect(0, &format!("eval {problem} --sites {name}.{kind} -o new.csv"));
            assert_eq!((header("new.csv"), folder.rows("new.csv").len()), (header(&old), folder.rows(&old).len()));
            for (new, old) in folder.rows("new.csv").iter().zip(folder.rows(&old)) {
                assert_eq!(new[..2], old[..2]);
                new.iter().zip(old).for_each(|(&new, old)| assert_close(new, old, 1e-9));
            }
        }
    }
}

#[test]
fn its_options_work() {
    let folder = stored();
    fs::write(folder.path("areas.txt"), "1\n2\n3\n").unwrap();
    for line in [
        "--box 0,0,3,2 --sites box.csv --density 1+x --equal-mass --time-limit 60 --threads 1 -q",
        "--domain basin-domain.geojson --planar --simplify 9 --cell-size 3e3 --refine basin.csv:2e3 --growth 1.3",
        "--box 0,0,3,2 --fixed box.csv -n 30 --min-edge 0.2 --tol 1e-3 --max-iterations 9999 --quiet",
        "--areas areas.txt --start auto --restarts 1 --method auto --dots --output a.png --picture-size 99",
        "-n 5 --equal-area --colour area-error --show-sites -o a.svg -o a.shp -o a.disv",
        "-n 5 --energy-weight 2 --area-weight 1 --size 1+x/9 --midpoint-weight 0.1 --colour plain --gradient centroid",
        "-n 5 --edge-weight 1 --edge-ratio 0.3 --start random --seed 1 --method lbfgsb --gradient vertex --pgtol 1e-7",
        "-n 5 --method lloyd --colour edge-ratio --hide-sites -o a.svg",
    ] {
        folder.expect(0, &format!("solve {line}"));
    }
}

#[test]
fn its_summary_keeps_every_key() {
    fn assert_covers(new: &Value, old: &Value) {
        assert_eq!(std::mem::discriminant(new), std::mem::discriminant(old), "{new} was {old}");
        for (key, old) in old.as_object().into_iter().flatten() {
            assert_covers(new.get(key).expect(key), old);
        }
    }
    let folder = stored();
    assert_covers(&folder.expect(0, "solve -n 5 -o a.vtu --json").summary(), &folder.json("summary.json"));
}
