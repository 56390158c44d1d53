//! The binary, run as users run it.

mod coordinates;
mod endings;
mod geopackage;
mod geotiff;
mod gis_files;
mod ground;
mod manual;
mod memory;
mod meshes;
mod outputs;
mod problems;
mod readers;
mod real_data;
mod refusals;
mod release;
mod sphere;
mod split;

use std::fs;
use std::path::PathBuf;
use std::process::Command;

use serde_json::Value;

/// An L of area 3600 at UTM offsets, with its inner corner at (500030, 8000030).
const BASIN: &str = r#"{"type":"Polygon","crs":{"type":"name","properties":{"name":"EPSG:32718"}},"coordinates":
    [[[500000,8000000],[500080,8000000],[500080,8000030],[500030,8000030],[500030,8000070],[500000,8000070]]]}"#;
/// From 6° to 10° east and 46° to 48° north.
const QUADRANGLE: &str = r#"{"type":"Polygon","coordinates":[[[6,46],[10,46],[10,48],[6,48],[6,46]]]}"#;

/// A folder in which commands run.
struct Folder(tempfile::TempDir);

struct Run {
    status: i32,
    stdout: String,
    stderr: String,
}

impl Folder {
    fn with(files: &[(&str, &str)]) -> Self {
        let folder = Self(tempfile::tempdir().unwrap());
        files.iter().for_each(|(name, text)| fs::write(folder.path(name), text).unwrap());
        folder
    }

    fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    fn read(&self, name: &str) -> String {
        fs::read_to_string(self.path(name)).unwrap()
    }

    fn json(&self, name: &str) -> Value {
        serde_json::from_str(&self.read(name)).unwrap()
    }

    /// The numbers of a CSV output.
    fn rows(&self, name: &str) -> Vec<Vec<f64>> {
        let row = |line: &str| line.split(',').map(|field| field.parse().unwrap()).collect();
        self.read(name).lines().skip(1).map(row).collect()
    }

    fn names(&self) -> Vec<String> {
        let entries = fs::read_dir(self.0.path()).unwrap();
        let mut names: Vec<_> = entries.map(|entry| entry.unwrap().file_name().into_string().unwrap()).collect();
        names.sort();
        names
    }

    fn command(&self, line: &str) -> Command {
        let mut command = Command::new(env!("CARGO_BIN_EXE_cvtopt"));
        command.current_dir(self.0.path()).args(line.split_whitespace());
        command
    }

    fn run(&self, line: &str) -> Run {
        self.command(line).output().unwrap().into()
    }

    /// Runs a command that must end with `status`.
    #[track_caller]
    fn expect(&self, status: i32, line: &str) -> Run {
        let run = self.run(line);
        assert_eq!(run.status, status, "cvtopt {line}\n{}", run.stderr);
        run
    }
}

impl From<std::process::Output> for Run {
    fn from(output: std::process::Output) -> Self {
        let [stdout, stderr] = [output.stdout, output.stderr].map(|bytes| String::from_utf8(bytes).unwrap());
        Self { status: output.status.code().unwrap(), stdout, stderr }
    }
}

impl Run {
    fn summary(&self) -> Value {
        serde_json::from_str(&self.stdout).unwrap()
    }

    fn figure(&self, key: &str) -> f64 {
        self.summary()[key].as_f64().unwrap()
    }

    #[track_caller]
    fn says(&self, words: &[&str]) -> &Self {
        for word in words {
            assert!(self.stderr.contains(word), "{word:?} is not in:\n{}", self.stderr);
        }
        self
    }
}

#[track_caller]
fn assert_close(found: f64, expected: f64, relative: f64) {
    assert!((found - expected).abs() <= relative * expected.abs(), "{found} is not {expected}");
}
