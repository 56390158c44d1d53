//! Exit statuses, and what goes to which stream.

use std::process::Stdio;

use crate::{Folder, QUADRANGLE, Run};

#[test]
fn a_limit_writes_the_best_result_and_shows_the_measurement() {
    let folder = Folder::with(&[]);
    let cases = [
        ("--max-iterations 2", "iteration_limit", ["--max-iterations 2", "centroid offset", "--tol is 1e-4"]),
        ("--time-limit 0 --pgtol 1e-9", "time_limit", ["--time-limit 0", "projected gradient", "--pgtol is 1e-9"]),
        ("--tol 0", "stalled", ["stalled", "centroid offset", "--tol is 0"]),
    ];
    for (options, stop, words) in cases {
        let run = folder.expect(3, &format!("solve -n 60 --start random {options} -o {stop}.csv --json -q"));
        assert_eq!((&run.says(&words).summary()["stop"], &run.summary()["converged"]), (&stop.into(), &false.into()));
        assert_eq!(folder.rows(&format!("{stop}.csv")).len(), 60);
    }
}

#[test]
fn an_unmet_guarantee_names_the_worst_cells() {
    let folder = Folder::with(&[("sites.csv", "0.5,0.5\n1.5,0.5\n")]);
    for task in ["eval --sites", "solve --fixed"] {
        let run = folder.expect(3, &format!("{task} sites.csv --box 0,0,4,1 --min-edge 0.6 -o out.csv --json"));
        let unmet = &run.says(&["0.500000", "0.6 asked", "by id: 1"]).summary()["unmet"][0];
        assert_eq!((&unmet["guarantee"], &unmet["worst"][0]), (&"min_edge".into(), &1.into()));
        assert_eq!(folder.rows("out.csv").len(), 2);
    }
}

#[test]
fn rounding_is_named_only_when_it_is_the_cause() {
    let folder = Folder::with(&[("sites.csv", "0.5,0.5\n1.5,0.5\n")]);
    let run = folder.expect(3, "solve -n 7 --equal-area --box 1e9,1e9,1000000001,1000000001");
    run.says(&["an area misses", "nearer to (0, 0)"]);
    assert!(!folder.expect(3, "eval --sites sites.csv --box 0,0,4,1 --equal-area").stderr.contains("rounded"));
}

#[test]
fn the_report_goes_to_standard_error_unless_quiet() {
    let folder = Folder::with(&[("land.geojson", QUADRANGLE)]);
    let run = folder.expect(0, "solve --domain land.geojson -n 3");
    run.says(&["3 cells: converged", "areas", "shortest edge", "centroid offset", "cells in pieces"]);
    assert!(run.stdout.is_empty() && !run.stderr.contains(['\r', '\x1b']));
    assert_eq!(folder.expect(0, "solve --domain land.geojson -n 3 --quiet").stderr, "");
}

#[test]
fn help_leads_with_examples() {
    for line in ["--help", "solve --help", "eval --help"] {
        assert!(Folder::with(&[]).expect(0, line).stdout.starts_with("Examples:\n  cvtopt "));
    }
}

#[test]
fn verbose_shows_the_stages_and_then_the_steps() {
    let folder = Folder::with(&[]);
    for command in ["solve", "split", "sphere"] {
        let run = |flags: &str| folder.expect(0, &format!("{command} -n 30 -q --threads 2 -o {flags}")).stderr;
        assert_eq!(run("plain.csv"), "");
        let stages = run("stages.csv -v");
        assert!(stages.contains(&format!(" s {command}: ")) && !stages.contains("took a step"), "{stages}");
        assert!(run("steps.csv --verbose --verbose").contains("took a step"));
        assert_eq!(folder.read("steps.csv"), folder.read("plain.csv"));
    }
}

#[test]
fn an_option_with_no_effect_is_a_warning_even_when_quiet() {
    let run = Folder::with(&[]).expect(0, "solve -n 3 --colour width -o cells.csv -q");
    assert_eq!(
        run.stderr,
        "warning: --colour has no effect without a picture: add an output that ends in .svg or .png\n"
    );
}

#[test]
fn closed_streams_are_no_failure() {
    let (reader, writer) = std::io::pipe().unwrap();
    drop(reader);
    let folder = Folder::with(&[]);
    let mut command = folder.command("solve -n 2 --json -o out.csv");
    assert_eq!(command.stdout(writer.try_clone().unwrap()).stderr(writer).status().unwrap().code(), Some(0));
    assert_eq!(folder.rows("out.csv").len(), 2);
}

#[test]
#[cfg(target_os = "linux")]
fn a_full_device_is_status_1() {
    let full = std::fs::File::options().write(true).open("/dev/full").unwrap();
    let run = Run::from(Folder::with(&[]).command("solve -n 2 --json").stdout(full).output().unwrap());
    assert_eq!(run.says(&["standard output"]).status, 1);
}

#[test]
#[cfg(unix)]
fn ctrl_c_writes_the_best_result_so_far() {
    use std::io::Read;

    let folder = Folder::with(&[("land.geojson", QUADRANGLE)]);
    let endless = "solve --domain land.geojson -n 3000 --method lloyd --tol 0 --time-limit 60 -o out.csv --json";
    let mut child = folder.command(endless).stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap();
    // The note on the projection comes after the handler is in place.
    child.stderr.as_mut().unwrap().read_exact(&mut [0; 5]).unwrap();
    let signal = format!("kill -INT {}", child.id());
    assert!(std::process::Command::new("sh").args(["-c", &signal]).status().unwrap().success());
    let run = Run::from(child.wait_with_output().unwrap());
    assert_eq!((run.says(&["interrupted"]).status, &run.summary()["stop"]), (3, &"interrupted".into()));
    assert_eq!(folder.rows("out.csv").len(), 3000);
}
