//! `cvtopt split` in the square, and beside two other ways to do its job.

use std::process::Command;

use anyhow::Result;

use super::peers::{can_import, python};
use super::rig::{Rig, Run};
use super::table::Figure::{Fine, Megabytes, Times, Units};
use super::table::Target::{AtMost, Under};
use super::table::{Table, duration, grouped};

/// With this many moves to the centroids, pysdot's energy is close to its converged one.
const PYSDOT_STEPS: usize = 20;

pub(super) fn square(rig: &Rig) -> Result<Table> {
    let ([few, many], mut table) = ([10_000, 100_000].map(|count| rig.sites(count)), Table::default());
    let split = |count: usize| Run::of(&mut rig.cvtopt(&format!("split -n {count} --threads 1")));

    let ours = split(few)?;
    let row = table.add(format!("{} parts: G", grouped(few)), Fine(ours.number("piece_energy")?), describe(&ours)?);
    row.target(AtMost(0.16075)).provided(ours.converged());

    let start = rig.scratch.join("split-start.csv");
    Run::of(rig.cvtopt(&format!("solve -n {few}")).arg("-o").arg(&start))?;
    let (mut k_means, mut pysdot) = (peer(), peer());
    k_means.args(["k-means", &few.to_string()]);
    pysdot.args(["pysdot", &PYSDOT_STEPS.to_string()]).arg(&start);
    for (name, modules, mut command) in [
        ("k-means on random points, then Voronoi cells", "scipy, shapely", k_means),
        ("`pysdot`, from our plain CVT", "pysdot, shapely", pysdot),
    ] {
        let work = format!("{} parts by {name}: time, against ours", grouped(few));
        if can_import(modules) {
            let theirs = Run::of(&mut command)?;
            table.add(work, Times(theirs.number("seconds")? / ours.seconds), describe(&theirs)?);
        } else {
            table.skip(work, &format!("set PYTHON to an interpreter that has {modules}"));
        }
    }

    let (units, _, run) = rig.in_units(many, || split(many))?;
    table
        .add(format!("{} parts: in all", grouped(many)), Units(units), describe(&run)?)
        .target(AtMost(50.0))
        .provided(run.converged());
    if let Some(megabytes) = run.megabytes {
        let work = format!("{} parts: peak memory", grouped(many));
        table
            .add(work, Megabytes(megabytes), format!("{:.0} bytes a part", 1e6 * megabytes / many as f64))
            .target(Under(100.0));
    }
    Ok(table)
}

pub(super) fn peer() -> Command {
    let mut command = python();
    command.arg(crate::root().join("benches/split_peers.py"));
    command
}

fn describe(run: &Run) -> Result<String> {
    let (energy, error) = (run.number("piece_energy")?, run.number("area_error")?);
    Ok(format!("{}, G = {energy:.6}, areas to {error:.0e}", duration(run.number("seconds")?)))
}
