//! Building the programs, running them, and taking medians.
//!
//! All work is done in child processes. Linux counts a parent's peak memory towards its children's, so
//! this process must stay small.

use std::io::Read;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::time::Instant;

use anyhow::{Context, Result, ensure};
use serde_json::Value;
use wait4::Wait4;

/// The exit status of `cvtopt` when it stops at a limit, with a summary all the same.
const SHORTFALL: i32 = 3;

pub(super) struct Rig {
    cvtopt: PathBuf,
    probe: PathBuf,
    smoke: bool,
    /// A folder for files that are not kept.
    pub(super) scratch: PathBuf,
}

/// A process that has ended, and the JSON that it printed.
pub(super) struct Run {
    /// From its spawning to its end.
    pub(super) seconds: f64,
    /// Its peak resident memory, where the platform tells.
    pub(super) megabytes: Option<f64>,
    pub(super) json: Value,
}

impl Run {
    pub(super) fn of(command: &mut Command) -> Result<Self> {
        let began = Instant::now();
        let mut child =
            command.stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().context(format!("{command:?}"))?;
        let (output, messages) = (child.stdout.take(), child.stderr.take());
        let messages = std::thread::spawn(|| read(messages));
        let output = read(output)?;
        let end = child.wait4()?;
        let seconds = began.elapsed().as_secs_f64();
        let messages = messages.join().expect("reading does not panic")?;
        ensure!(matches!(end.status.code(), Some(0 | SHORTFALL)), "{command:?}: {}\n{messages}", end.status);
        let json = serde_json::from_str(&output).with_context(|| format!("{command:?} printed no JSON"))?;
        Ok(Self { seconds, megabytes: (end.rusage.maxrss > 0).then_some(end.rusage.maxrss as f64 / 1e6), json })
    }

    pub(super) fn number(&self, key: &str) -> Result<f64> {
        self.json[key].as_f64().with_context(|| format!("there is no number `{key}` in {}", self.json))
    }

    pub(super) fn converged(&self) -> bool {
        self.json["converged"] == true
    }
}

fn read(pipe: Option<impl Read>) -> Result<String> {
    Ok(std::io::read_to_string(pipe.context("no pipe to the child")?)?)
}

impl Rig {
    pub(super) fn build(smoke: bool) -> Result<Self> {
        // Apart, so that the peers' features cannot reach the binary that users get.
        let cvtopt = build(&["--package", "cvtopt-cli", "--bin", "cvtopt"])?;
        let probe = build(&["--package", "cvtopt-benches", "--bin", "probe", "--features", "peers"])?;
        let scratch = crate::root().join("target/bench");
        std::fs::create_dir_all(&scratch)?;
        Ok(Self { cvtopt, probe, smoke, scratch })
    }

    /// The number of sites to use where a target is stated for `count`.
    pub(super) fn sites(&self, count: usize) -> usize {
        if self.smoke { (count / 100).max(10) } else { count }
    }

    /// Repeats `round`, which runs each of the things to be compared once, so that they share any drift.
    pub(super) fn rounds<T>(&self, count: usize, round: impl Fn() -> Result<T>) -> Result<Rounds<T>> {
        self.seeds(count, |_| round())
    }

    /// As [`Self::rounds`], with another seed for each.
    pub(super) fn seeds<T>(&self, count: usize, round: impl Fn(usize) -> Result<T>) -> Result<Rounds<T>> {
        (0..if self.smoke { 1 } else { count }).map(round).collect::<Result<_>>().map(Rounds)
    }

    /// `cvtopt` with these words and `--json`.
    pub(super) fn cvtopt(&self, words: &str) -> Command {
        let mut command = Command::new(&self.cvtopt);
        command.args(words.split_whitespace()).args(["--json", "--quiet"]);
        command
    }

    pub(super) fn solve(&self, count: usize, options: &str) -> Result<Run> {
        Run::of(&mut self.cvtopt(&format!("solve -n {count} {options}")))
    }

    pub(super) fn solve_in(&self, domain: &Path, count: usize, options: &str) -> Result<Run> {
        Run::of(self.cvtopt(&format!("solve -n {count} {options}")).arg("--domain").arg(domain))
    }

    pub(super) fn probe(&self, words: &str) -> Result<Run> {
        Run::of(Command::new(&self.probe).args(words.split_whitespace()))
    }

    /// The seconds that one piece of library work takes, with nothing around it.
    pub(super) fn time(&self, work: &str, layout: &str, count: usize) -> Result<f64> {
        self.probe(&format!("{work} {layout} {count}"))?.number("seconds")
    }

    /// The seconds in one unit, just now.
    pub(super) fn unit(&self, count: usize) -> Result<f64> {
        self.time("delaunator", "uniform", count)
    }

    /// A job's median time in the units of `count` points, and in seconds; and one of its runs.
    pub(super) fn in_units(&self, count: usize, job: impl Fn() -> Result<Run>) -> Result<(f64, f64, Run)> {
        let mut rounds = self.rounds(3, || Ok((self.unit(count)?, job()?, self.unit(count)?)))?;
        let units = rounds.median(|(before, run, after)| Ok(run.seconds / before.midpoint(*after)))?;
        Ok((units, rounds.median(|round| Ok(round.1.seconds))?, rounds.0.swap_remove(0).1))
    }
}

/// Builds one release binary, and returns its path.
fn build(target: &[&str]) -> Result<PathBuf> {
    let mut cargo = Command::new(std::env::var_os("CARGO").unwrap_or("cargo".into()));
    cargo.current_dir(crate::root()).args(["build", "--message-format=json-render-diagnostics"]).args(target);
    // `cargo run` describes this package in the environment, and build scripts that watch it would rerun.
    for (name, _) in std::env::vars_os().filter(|(name, _)| name.to_str().is_some_and(describes_package)) {
        cargo.env_remove(name);
    }
    let output = cargo.arg("--release").stderr(Stdio::inherit()).output()?;
    ensure!(output.status.success(), "{cargo:?} failed");
    let messages = serde_json::Deserializer::from_slice(&output.stdout).into_iter::<Value>().map_while(Result::ok);
    let built = messages.filter_map(|message| message["executable"].as_str().map(PathBuf::from));
    built.last().context("cargo named no executable")
}

fn describes_package(variable: &str) -> bool {
    variable.starts_with("CARGO_PKG_") || variable.starts_with("CARGO_MANIFEST_")
}

/// A file of the real data beside the checkout, if it is there.
pub(super) fn data(name: &str) -> Option<PathBuf> {
    Some(crate::root().join("../shared/data").join(name)).filter(|path| path.exists())
}

/// One of the hard inputs beside the checkout, if it is there.
pub(super) fn case(name: &str) -> Option<PathBuf> {
    Some(crate::root().join("../shared/cases").join(name)).filter(|path| path.exists())
}

pub(super) const NO_CASES: &str = "needs ../shared/cases";
pub(super) const NO_DATA: &str = "needs ../shared/data";

/// What each round gave; there is at least one.
pub(super) struct Rounds<T>(Vec<T>);

impl<T> Rounds<T> {
    /// The median of a figure. Ratios are formed inside `figure`, from runs that were close in time.
    pub(super) fn median(&self, figure: impl Fn(&T) -> Result<f64>) -> Result<f64> {
        self.0.iter().map(figure).collect::<Result<_>>().map(median)
    }

    pub(super) fn iter(&self) -> impl Iterator<Item = &T> {
        self.0.iter()
    }

    /// Any round will do for what does not depend on time, since runs repeat bit for bit.
    pub(super) fn first(&self) -> &T {
        &self.0[0]
    }
}

pub(super) fn median(mut values: Vec<f64>) -> f64 {
    values.sort_by(f64::total_cmp);
    values[values.len() / 2].midpoint(values[(values.len() - 1) / 2])
}

#[test]
fn a_ratio_within_rounds_ignores_drift_and_one_outlier() -> Result<()> {
    let rounds = Rounds(vec![(2.0, 1.0), (9.0, 1.0), (6.0, 3.0)]);
    assert_eq!(rounds.median(|(work, unit)| Ok(work / unit))?, 2.0);
    assert_eq!(median(vec![4.0, 1.0, 9.0, 2.0]), 3.0);
    Ok(())
}
