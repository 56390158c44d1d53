//! `cvtopt sphere`: time and quality, uniform and graded.

use anyhow::Result;

use super::rig::{Rig, Run};
use super::table::Figure::{Megabytes, Units};
use super::table::Target::{AtMost, Under};
use super::table::{Table, duration, grouped};

/// Cells are four times as wide far from the North Pole as within 30° of it.
const GRADED: &str = "--min-edge 0.6 --density (2.5+1.5*tanh((60-y)/9))^-4";

pub(super) fn meshes(rig: &Rig) -> Result<Table> {
    let mut table = Table::default();
    for (count, kind, options, least_quality, most) in [
        (163_842, "uniform", "", 0.58, 50.0),
        (100_000, "uniform, `--min-edge 0.6`", "--min-edge 0.6", 0.35, 100.0),
        (163_842, "graded 4 to 1, `--min-edge 0.6`", GRADED, 0.35, 250.0),
    ] {
        let count = rig.sites(count);
        let job = || Run::of(&mut rig.cvtopt(&format!("sphere -n {count} --threads 1 {options}")));
        let (units, seconds, run) = rig.in_units(count, job)?;
        let row = table.add(format!("{} {kind}", grouped(count)), Units(units), quality(&run, seconds)?);
        row.target(AtMost(most)).provided(run.converged());
        row.only_if(run.number("cell_quality")? >= least_quality && run.number("obtuse_triangles")? == 0.0);
    }
    Ok(table)
}

/// The size that is reported to take months by Lloyd's method. It runs once.
pub(super) fn largest(rig: &Rig) -> Result<Table> {
    let (mut table, count) = (Table::default(), rig.sites(6_500_000));
    let output = rig.scratch.join("largest.nc");
    let run = Run::of(rig.cvtopt(&format!("sphere -n {count} --threads 1 {GRADED}")).arg("-o").arg(&output))?;
    std::fs::remove_file(output)?;
    let work = format!("{} graded 4 to 1, `--min-edge 0.6`", grouped(count));
    table.add(&work, Units(run.seconds / rig.unit(count)?), quality(&run, run.seconds)?).provided(run.converged());
    if let Some(megabytes) = run.megabytes {
        let detail = format!("{:.0} bytes a cell", 1e6 * megabytes / count as f64);
        table.add("its peak memory", Megabytes(megabytes), detail).target(Under(count as f64 / 1000.0));
    }
    Ok(table)
}

fn quality(run: &Run, seconds: f64) -> Result<String> {
    let (quality, obtuse) = (run.number("cell_quality")?, run.number("obtuse_triangles")?);
    Ok(format!("{}, cell quality {quality:.3}, {obtuse} obtuse triangles", duration(seconds)))
}
