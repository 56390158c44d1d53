//! A job that does not fit its limit is refused, and leaves nothing behind.
#![cfg(target_os = "linux")]

use std::fmt::Write;
use std::process::Command;

use crate::{Folder, Run};

fn refused_within(kilobytes: u32, folder: &Folder, line: &str) {
    let (before, script) = (folder.names(), format!("ulimit -v {kilobytes}; exec \"$0\" {line}"));
    let mut command = Command::new("sh");
    command.current_dir(folder.path("")).args(["-c", &script, env!("CARGO_BIN_EXE_cvtopt")]);
    let run = Run::from(command.output().unwrap());
    assert_eq!((run.says(&["memory"]).status, folder.names()), (2, before), "{line}");
}

#[test]
fn many_cells_or_a_large_picture() {
    let folder = Folder::with(&[]);
    refused_within(240_000, &folder, "solve -n 500000");
    refused_within(240_000, &folder, "split -n 500000");
    refused_within(240_000, &folder, "sphere -n 1000000");
    refused_within(300_000, &folder, "solve -n 3 --picture-size 10000 -o a.png");
}

#[test]
fn many_sites_or_a_long_outline() {
    let (mut sites, mut outline) = (String::new(), String::from("POLYGON((0 0"));
    (0..2_000_000).for_each(|k| writeln!(sites, "{},{}", k % 1414, k / 1414).unwrap());
    (1..1_000_000).rev().for_each(|k| write!(outline, ",{k} {}", 1000 + k % 2).unwrap());
    let folder = Folder::with(&[("sites.csv", &sites), ("outline.wkt", &(outline + ",0 0))"))]);
    refused_within(300_000, &folder, "eval --sites sites.csv");
    refused_within(200_000, &folder, "solve --domain outline.wkt -n 10");
}
