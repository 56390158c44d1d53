//! Work inside the libraries: ours on awkward sites, and ours beside others.

use std::process::{Command, Stdio};

use anyhow::{Result, ensure};

use super::rig::{Rig, Run};
use super::table::Figure::{Times, Units};
use super::table::Target::AtMost;
use super::table::{Table, duration, grouped};

/// Ten times the sites would cost a quadratic method a hundred times as much.
const NEAR_LINEAR: f64 = 20.0;

/// As many as the probe takes.
const FIRST_STEPS: usize = 10;

/// How cost grows where naive designs turn quadratic.
pub(super) fn layouts(rig: &Rig) -> Result<Table> {
    let (counts, mut table) = ([10_000, 100_000].map(|count| rig.sites(count)), Table::default());
    let layouts = ["uniform", "clustered", "grid", "collinear", "cocircular"];
    for (work, name, layouts) in
        [("diagram", "a fresh diagram", &layouts[..]), ("first-steps", "an early evaluation", &layouts[..3])]
    {
        for layout in layouts {
            let rounds =
                rig.rounds(3, || Ok([rig.time(work, layout, counts[0])?, rig.time(work, layout, counts[1])?]))?;
            let at = |size: usize| -> Result<_> {
                Ok(format!("{} at {}", duration(rounds.median(|seconds| Ok(seconds[size]))?), grouped(counts[size])))
            };
            let (growth, detail) = (rounds.median(|[few, many]| Ok(many / few))?, format!("{}, {}", at(0)?, at(1)?));
            table.add(format!("{name}, {layout}"), Times(growth), detail).target(AtMost(NEAR_LINEAR));
        }
    }
    Ok(table)
}

/// Each library's nearest piece of work, on uniform random sites.
pub(super) fn side_by_side(rig: &Rig) -> Result<Table> {
    let (count, mut table) = (rig.sites(50_000), Table::default());
    let mut compare = |name: &str, seconds: &dyn Fn() -> Result<f64>| -> Result<()> {
        let rounds = rig.rounds(3, || Ok((seconds()?, rig.unit(count)?)))?;
        let (units, seconds) =
            (rounds.median(|(seconds, unit)| Ok(seconds / unit))?, rounds.median(|round| Ok(round.0))?);
        table.add(name, Units(units), duration(seconds));
        Ok(())
    };
    for (name, work) in [
        ("`delaunator`: a triangulation", "delaunator"),
        ("`spade`: a triangulation, bulk loaded", "spade"),
        ("cvtopt: a fresh diagram, clipped and integrated", "diagram"),
        ("`voronoice`: an early iteration", "voronoice"),
        ("cvtopt: an early evaluation, default method", "first-steps"),
    ] {
        compare(name, &|| rig.time(work, "uniform", count))?;
    }
    let lbfgsb = format!("--method lbfgsb --start random --threads 1 --max-iterations {FIRST_STEPS}");
    compare("cvtopt: an early evaluation, L-BFGS-B", &|| own_time(&rig.solve(count, &lbfgsb)?))?;

    let name = "SciPy: an early evaluation, L-BFGS-B";
    if can_import("scipy") {
        compare(name, &|| scipy(rig, count))?;
    } else {
        table.skip(name, "set PYTHON to an interpreter that has SciPy");
    }
    Ok(table)
}

/// The time an evaluation by the program's own clock, which leaves out its loading.
fn own_time(run: &Run) -> Result<f64> {
    Ok(run.number("seconds")? / run.number("evaluations")?)
}

pub(super) fn can_import(modules: &str) -> bool {
    let status = python().args(["-c", &format!("import {modules}")]).stderr(Stdio::null()).status();
    status.is_ok_and(|status| status.success())
}

pub(super) fn python() -> Command {
    let mut python = Command::new(std::env::var_os("PYTHON").unwrap_or("python3".into()));
    python.env("OMP_NUM_THREADS", "1").env("OPENBLAS_NUM_THREADS", "1");
    python
}

/// The baseline's time an evaluation, once it is seen to minimise the same energy.
fn scipy(rig: &Rig, count: usize) -> Result<f64> {
    let (script, sites) = (crate::root().join("benches/scipy_baseline.py"), rig.scratch.join("scipy.csv"));
    let run = Run::of(python().arg(script).args([count, FIRST_STEPS].map(|number| number.to_string())).arg(&sites))?;
    let check = Run::of(rig.cvtopt("eval").arg("--sites").arg(&sites))?;
    let (theirs, ours) = (run.number("energy")?, check.number("energy")?);
    ensure!((theirs / ours - 1.0).abs() < 1e-8, "the SciPy baseline finds G = {theirs} where cvtopt finds {ours}");
    own_time(&run)
}
