//! A writer, a store and the disk get the same bytes.

use std::fs;
use std::io::{self, Write};

use cvtopt_job::{Error, Files, Format, Memory, Outcome, Style};

use crate::{files, job, run};

const GRID: &str = "solve domain=fields.csv crs=EPSG:32726 cell_size=400 fixed=wells.csv centres_on=river.wkt:200";

fn names() -> Vec<&'static str> {
    let mut names = vec!["cells.csv", "cells.geojson", "cells.svg", "cells.png", "cells.vtu", "cells.disv"];
    names.extend(["cells.kml", "cells.kmz"]);
    if cfg!(feature = "geopackage") {
        names.push("cells.gpkg");
    }
    names
}

fn written(outcome: &Outcome, name: &str) -> Vec<u8> {
    let mut bytes = Vec::new();
    outcome.write(Format::of(name).unwrap(), &Style::default(), &mut bytes).unwrap();
    bytes
}

/// SQLite counts the changes to a file in its header, but not those to a database in memory.
fn without_counters(name: &str, mut bytes: Vec<u8>) -> Vec<u8> {
    if name.ends_with(".gpkg") {
        bytes[24..28].fill(0);
        bytes[92..100].fill(0);
    }
    bytes
}

#[test]
fn every_destination_gets_the_same_bytes() {
    let outcome = run(GRID);
    let all = [&names()[..], &["cells.shp"]].concat();
    let memory = Memory::default();
    outcome.save(&all, &Style::default(), &memory).unwrap();
    let folder = tempfile::tempdir().unwrap();
    let paths = Vec::from_iter(all.iter().map(|name| folder.path().join(name)));
    outcome.save(&paths, &Style::default(), &Files::Disk).unwrap();

    assert_eq!(memory.paths().len(), fs::read_dir(&folder).unwrap().count());
    for path in memory.paths() {
        let name = path.to_str().unwrap();
        let on_disk = without_counters(name, fs::read(folder.path().join(name)).unwrap());
        assert!(without_counters(name, memory.get(name).unwrap().to_vec()) == on_disk, "{name}");
    }
    for name in names() {
        assert!(written(&outcome, name) == *memory.get(name).unwrap(), "{name}");
    }
}

#[test]
fn a_packed_outcome_writes_the_same() {
    let outcome = run(GRID);
    let copy = Outcome::unpack(&outcome.pack().unwrap()).unwrap();
    assert_eq!(copy.summary(), outcome.summary());
    assert_eq!(copy.polygons(), outcome.polygons());
    assert_eq!(copy.crs().epsg(), Some(32726));
    for name in names() {
        assert!(written(&copy, name) == written(&outcome, name), "{name}");
    }
    assert!(matches!(Outcome::unpack(b"\xa1"), Err(Error::Input(_))));
}

#[test]
fn an_input_is_never_overwritten() {
    let files = files();
    let error =
        cvtopt_job::run(&job("solve domain=fields.csv n=2 output=a.svg output=fields.csv"), &files).unwrap_err();
    assert_eq!(error.to_string(), "cannot write fields.csv: it is the input fields.csv");
    assert_eq!(files.get("a.svg"), None);
    assert!(run("solve domain=fields.csv n=2").save(&["fields.csv"], &Style::default(), &files).is_err());
}

#[test]
fn a_format_must_suit_the_result() {
    for (line, format) in [("split n=2", Format::Vtu), ("solve n=2", Format::NetCdf), ("sphere n=12", Format::Disv)] {
        let error = run(line).write(format, &Style::default(), io::sink()).unwrap_err();
        assert!(matches!(error, Error::Input(_)), "{error}");
    }
}

#[test]
fn a_writer_that_fails_is_the_machine_failing() {
    struct Full;
    impl Write for Full {
        fn write(&mut self, _: &[u8]) -> io::Result<usize> {
            Err(io::ErrorKind::StorageFull.into())
        }

        fn flush(&mut self) -> io::Result<()> {
            Ok(())
        }
    }
    assert!(matches!(run("solve n=2").write(Format::Csv, &Style::default(), Full), Err(Error::Machine(_))));
}
