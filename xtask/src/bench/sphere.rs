//! `cvtopt sphere`: time and quality, uniform and graded.

use anyhow::Result;

use super::rig::{Rig, Run};
use super::table::Figure::Units;
use super::table::Target::AtMost;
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
        let (quality, obtuse) = (run.number("cell_quality")?, run.number("obtuse_triangles")?);
        let detail = format!("{}, cell quality {quality:.3}, {obtuse} obtuse triangles", duration(seconds));
        let row = table.add(format!("{} {kind}", grouped(count)), Units(units), detail);
        row.target(AtMost(most)).provided(run.converged());
        row.only_if(quality >= least_quality && obtuse == 0.0);
    }
    Ok(table)
}
