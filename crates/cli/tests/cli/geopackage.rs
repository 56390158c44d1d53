//! A GeoPackage is a database that other programs have open.

use std::fs;
use std::process::{Child, Stdio};

use cvtopt_job::formats::Layer;
use rusqlite::Connection;

use crate::{BASIN, Folder, Run};

const QUICK: &str = "--tol 1 --quiet";

/// A folder with `a.gpkg`, whose layer `land` has three cells.
fn project(journal_mode: &str) -> Folder {
    let folder = Folder::with(&[("basin.geojson", BASIN)]);
    folder.expect(0, "solve --domain basin.geojson -n 3 -o a.gpkg#land");
    connect(&folder).execute_batch(&format!("PRAGMA journal_mode = {journal_mode}")).unwrap();
    folder
}

fn connect(folder: &Folder) -> Connection {
    Connection::open(folder.path("a.gpkg")).unwrap()
}

fn count(database: &Connection, table: &str) -> i64 {
    database.query_row(&format!("SELECT count(*) FROM {table}"), [], |row| row.get(0)).unwrap()
}

#[track_caller]
fn assert_sound(database: &Connection) {
    assert_eq!(database.query_row("PRAGMA integrity_check", [], |row| row.get(0)), Ok("ok".to_owned()));
}

fn start(folder: &Folder, line: &str) -> Child {
    folder.command(line).stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap()
}

fn finish(child: Child) -> Run {
    child.wait_with_output().unwrap().into()
}

#[test]
fn runs_at_the_same_time_keep_every_layer() {
    const LAYERS: [&str; 4] = ["a", "b", "c", "d"];
    for folder in [Folder::with(&[]), project("DELETE"), project("WAL")] {
        let runs = LAYERS.map(|layer| start(&folder, &format!("solve -n 400 {QUICK} -o a.gpkg#{layer}")));
        for run in runs.map(finish) {
            assert_eq!(run.status, 0, "{}", run.stderr);
        }
        let database = connect(&folder);
        assert_eq!(LAYERS.map(|layer| count(&database, layer)), [400; 4]);
        assert_sound(&database);
    }
}

#[test]
fn a_long_edit_is_waited_for_and_then_refused() {
    let folders = [project("DELETE"), project("WAL")];
    let editors = folders.each_ref().map(connect);
    for (editor, folder) in editors.iter().zip(&folders) {
        editor.execute_batch("BEGIN IMMEDIATE; DELETE FROM land WHERE fid = 1").unwrap();
        // Reading in the editor's own process must not drop its lock.
        assert_eq!(Layer::read(folder.path("a.gpkg")).unwrap().features().len(), 3);
    }
    let runs = folders.each_ref().map(|folder| start(folder, "solve -n 3 -o a.csv -o a.gpkg#new"));
    for ((run, editor), folder) in runs.map(finish).iter().zip(&editors).zip(&folders) {
        assert_eq!(run.says(&["a.gpkg#new: it is locked by another program"]).status, 2);
        assert!(!folder.path("a.csv").exists());
        editor.execute_batch("COMMIT").unwrap();
        // The connection is idle now, as that of an open map is.
        folder.expect(0, "solve --domain a.gpkg#land -n 4 -o a.gpkg#new");
        assert_eq!([count(editor, "land"), count(editor, "new")], [2, 4]);
    }
}

/// Runs a job whose layer passes a limit on the size of files. The signal for that kills it, unless `before` traps it.
#[cfg(unix)]
fn run_out_of_room(folder: &Folder, before: &str, outputs: &str) -> std::process::Output {
    let script = format!("{before} ulimit -c 0; ulimit -f 400; exec \"$0\" solve -n 2000 {QUICK} {outputs}");
    let mut shell = std::process::Command::new("sh");
    shell.args(["-c", &script, env!("CARGO_BIN_EXE_cvtopt")]).current_dir(folder.path("")).output().unwrap()
}

#[cfg(unix)]
#[test]
fn a_kill_during_the_write_loses_nothing() {
    for (journal_mode, log, next) in
        [("DELETE", "a.gpkg-journal", ""), ("DELETE", "a.gpkg-journal", "-o a.gpkg#new"), ("WAL", "a.gpkg-wal", "")]
    {
        let folder = project(journal_mode);
        let before = fs::read(folder.path("a.gpkg")).unwrap();
        assert_eq!(run_out_of_room(&folder, "", "-o a.gpkg#land").status.code(), None);
        assert!(folder.path(log).metadata().unwrap().len() > 0);
        let run = folder.expect(0, &format!("eval --domain basin.geojson --sites a.gpkg#land --json {next}"));
        assert_eq!(run.figure("cells"), 3.0);
        assert!(!folder.path("a.gpkg-journal").exists());
        assert!(!next.is_empty() || fs::read(folder.path("a.gpkg")).unwrap() == before);
        assert_sound(&connect(&folder));
    }
    let folder = Folder::with(&[]);
    assert_eq!(run_out_of_room(&folder, "", "-o a.gpkg").status.code(), None);
    folder.expect(0, "solve -n 3 -o a.gpkg");
    assert_eq!(folder.names(), ["a.gpkg"]);
    assert_sound(&connect(&folder));
}

#[cfg(unix)]
#[test]
fn a_disk_that_fills_leaves_every_output_as_it_was() {
    let folder = project("DELETE");
    let before = fs::read(folder.path("a.gpkg")).unwrap();
    for output in ["a.gpkg#land", "new.gpkg"] {
        let run = Run::from(run_out_of_room(&folder, "trap '' XFSZ;", &format!("-o a.csv -o {output}")));
        assert_eq!(run.says(&[".gpkg: the disk failed"]).status, 1);
        assert_eq!(folder.names(), ["a.gpkg", "basin.geojson"]);
        assert!(fs::read(folder.path("a.gpkg")).unwrap() == before);
    }
}

#[test]
fn a_damaged_file_or_a_clash_is_refused_before_the_work() {
    let folder = project("DELETE");
    connect(&folder).execute_batch("CREATE VIEW v AS SELECT * FROM land; CREATE TABLE cells (a)").unwrap();
    let whole = fs::read(folder.path("a.gpkg")).unwrap();
    let cut = &whole[..whole.len() - 3000];
    fs::write(folder.path("cut.gpkg"), cut).unwrap();
    // The domain is not there, so the output was refused before it was looked for.
    for (output, cause) in [("a.gpkg#v", "a view"), ("a.gpkg#cells", "no layer"), ("cut.gpkg#a", "cut short")] {
        folder.expect(2, &format!("split --domain absent.shp -n 3 -o {output}")).says(&[output, cause]);
    }
    assert!(fs::read(folder.path("a.gpkg")).unwrap() == whole);
    assert!(fs::read(folder.path("cut.gpkg")).unwrap() == cut);
}

#[test]
fn the_ids_of_features_reach_their_parts_and_do_not_pile_up() {
    let folder = project("DELETE");
    let fields = "CREATE TABLE fields (fid INTEGER PRIMARY KEY, geom POLYGON);
        INSERT INTO fields SELECT 101 + 104 * id, geom FROM land;
        INSERT INTO gpkg_geometry_columns SELECT 'fields', 'geom', 'POLYGON', srs_id, 0, 0 FROM gpkg_contents";
    connect(&folder).execute_batch(&format!("PRAGMA foreign_keys = OFF; {fields}")).unwrap();
    let parts = ["p.csv", "p.geojson", "p.shp", "p.kml", "p.gpkg"];
    folder.expect(0, &format!("split --domain a.gpkg#fields --each -n 2 -o {}", parts.join(" -o ")));
    for name in parts {
        folder.expect(0, &format!("eval --domain basin.geojson --sites {name} -o again.gpkg"));
        folder.expect(0, "eval --domain basin.geojson --sites again.gpkg -o again.csv");
        assert_eq!(folder.read("again.csv").lines().next(), Some("x,y,area,feature,fid_1"), "{name}");
        let ids = Vec::from_iter(folder.rows("again.csv").iter().map(|row| row[4]));
        assert_eq!(ids, [101.0, 101.0, 205.0, 205.0, 309.0, 309.0], "{name}");
    }
}
