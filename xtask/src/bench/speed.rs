//! The targets for time and memory, measured on whole runs of the command.

use anyhow::{Context, Result};

use super::rig::{NO_DATA, Rig, Run, data};
use super::table::Figure::{Megabytes, Seconds, Times, Units};
use super::table::Target::{AtLeast, AtMost, Under};
use super::table::{Table, duration, grouped, rounded};

const RANDOM: &str = "--start random --pgtol 1e-8 --threads 1";

fn effort(seconds: f64, run: &Run) -> Result<String> {
    Ok(format!("{}, {} evaluations", duration(seconds), run.number("evaluations")?))
}

fn against(seconds: f64, reference: f64) -> String {
    format!("{} against {}", duration(seconds), duration(reference))
}

/// Converging in the square, in units.
pub(super) fn square(rig: &Rig) -> Result<Table> {
    let (count, mut table) = (rig.sites(50_000), Table::default());
    let sites = grouped(count);
    let (units, seconds, run) = rig.in_units(count, || rig.solve(count, "--pgtol 1e-8 --threads 1"))?;
    let row = table.add(format!("{sites} sites, default start"), Units(units), effort(seconds, &run)?);
    row.target(AtMost(9.0)).provided(run.converged());
    let alone = rig.rounds(3, || Ok((rig.time("evaluation", "uniform", count)?, rig.unit(count)?)))?;
    let (units, seconds) = (alone.median(|(seconds, unit)| Ok(seconds / unit))?, alone.median(|round| Ok(round.0))?);
    let work = format!("{sites} sites: one evaluation without the solver");
    table.add(work, Units(units), duration(seconds)).target(Under(0.5));
    Ok(table)
}

/// How the time grows with the count of sites.
pub(super) fn sizes(rig: &Rig) -> Result<Table> {
    let mut table = Table::default();
    for count in [1000, 10_000, 100_000].map(|count| rig.sites(count)) {
        let (units, seconds, run) = rig.in_units(count, || rig.solve(count, "--threads 1"))?;
        table.add(format!("{} sites", grouped(count)), Units(units), effort(seconds, &run)?).provided(run.converged());
    }
    Ok(table)
}

/// A million sites: memory, threads, and the growth from a tenth as many.
pub(super) fn scale(rig: &Rig) -> Result<Table> {
    let (few, many, mut table) = (rig.sites(100_000), rig.sites(1_000_000), Table::default());
    let rounds = rig.rounds(3, || {
        Ok([rig.solve(few, "--threads 1")?, rig.solve(many, "--threads 1")?, rig.solve(many, "--threads 2")?])
    })?;
    let [_, one, two] = rounds.first();
    let (sites, growth) = (format!("{} sites", grouped(many)), format!("{} to {} sites", grouped(few), grouped(many)));

    let seconds = |index: usize| rounds.median(|runs| Ok(runs[index].seconds));
    let detail = format!("{} evaluations, G = {:.6}", one.number("evaluations")?, one.number("energy")?);
    table.add(format!("{sites}: one thread"), Seconds(seconds(1)?), detail).provided(one.converged());
    let work = format!("{sites}: speed on two threads, against one");
    if std::thread::available_parallelism()?.get() > 1 {
        let gain = rounds.median(|[_, one, two]| Ok(one.seconds / two.seconds))?;
        table.add(work, Times(gain), duration(seconds(2)?)).provided(two.converged());
    } else {
        table.skip(work, "needs two cores");
    }
    let slower = rounds.median(|[small, large, _]| Ok(large.seconds / small.seconds))?;
    table.add(format!("{growth}: time"), Times(slower), against(seconds(1)?, seconds(0)?)).target(AtMost(13.0));

    let (peak, grown) = (format!("{sites}: peak memory"), format!("{growth}: peak memory"));
    let megabytes = |index: usize| rounds.median(|runs| runs[index].megabytes.context("no figure"));
    if let (Ok(small), Ok(one_thread), Ok(two_threads)) = (megabytes(0), megabytes(1), megabytes(2)) {
        let row = table.add(peak, Megabytes(one_thread.max(two_threads)), "the larger of one and two threads");
        row.target(AtMost(400.0)).provided(one.converged());
        table.add(grown, Times(one_thread / small), format!("from {} MB", rounded(small))).target(AtMost(13.0));
    } else {
        [peak, grown].into_iter().for_each(|work| table.skip(work, "this platform does not tell"));
    }
    Ok(table)
}

/// An evaluation in the square, in a real outline, and with a second term.
pub(super) fn cost(rig: &Rig) -> Result<Table> {
    let (count, mut table) = (rig.sites(50_000), Table::default());
    for (name, outline, terms, most) in [
        ("in the square", None, "", 0.2),
        ("in the regional catchment", Some("regional_catchment_utm.geojson"), "", 0.3),
        ("in Lake Victoria", Some("lake_victoria_10m.geojson"), "", 0.3),
        ("under G + J¹", None, "--area-weight 1", 0.4),
        ("under G + J² with c₂ = 0.5", None, "--edge-weight 1 --edge-ratio 0.5", 0.4),
    ] {
        let work = format!("{} sites {name}", grouped(count));
        let options = format!("{RANDOM} --max-iterations 400 {terms}");
        let (units, seconds, run) = match outline.map(data) {
            None => rig.in_units(count, || rig.solve(count, &options))?,
            Some(Some(domain)) => rig.in_units(count, || rig.solve_in(&domain, count, &options))?,
            Some(None) => {
                table.skip(work, NO_DATA);
                continue;
            }
        };
        let evaluations = run.number("evaluations")?;
        table.add(work, Units(units / evaluations), duration(seconds / evaluations)).target(AtMost(most));
    }
    Ok(table)
}

/// Equal areas: against the paper's penalty, and as the count grows.
pub(super) fn guarantees(rig: &Rig) -> Result<Table> {
    let mut table = Table::default();
    let equal = |count| rig.solve(count, "--equal-area --threads 1");

    let (count, paper) = (rig.sites(1000), format!("{RANDOM} --method lbfgsb --energy-weight 0.001 --area-weight 1"));
    let rounds = rig.rounds(5, || Ok([equal(count)?, rig.solve(count, &paper)?]))?;
    let [ours, theirs] = rounds.first();
    let times = against(rounds.median(|runs| Ok(runs[0].seconds))?, rounds.median(|runs| Ok(runs[1].seconds))?);
    let errors = (ours.number("area_error")?, theirs.number("area_error")?);
    let detail = format!("{times}; area error {:.0e} against {:.0e}", errors.0, errors.1);
    let gain = rounds.median(|[ours, theirs]| Ok(theirs.seconds / ours.seconds))?;
    let row = table.add(format!("{count} equal cells: speed against the paper's penalty"), Times(gain), detail);
    row.target(AtLeast(5.0)).provided(ours.converged());

    let (few, many) = (rig.sites(10_000), rig.sites(100_000));
    let rounds = rig.rounds(3, || Ok([equal(few)?, equal(many)?]))?;
    let detail = against(rounds.median(|runs| Ok(runs[1].seconds))?, rounds.median(|runs| Ok(runs[0].seconds))?);
    let growth = rounds.median(|[small, large]| Ok(large.seconds / small.seconds))?;
    let row = table.add(format!("{} to {} equal cells: time", grouped(few), grouped(many)), Times(growth), detail);
    row.target(AtMost(20.0)).provided(rounds.first().iter().all(Run::converged));
    Ok(table)
}

/// Stipples, a density over few cells, and the evaluations that a steep grading needs.
pub(super) fn densities(rig: &Rig) -> Result<Table> {
    let mut table = Table::default();
    let dots = rig.sites(20_000);
    let work = format!("{} stipples of camera.png", grouped(dots));
    if let Some(image) = data("camera.png") {
        let job = || Run::of(rig.cvtopt(&format!("stipple -n {dots} --threads 1")).arg(&image));
        let (units, seconds, run) = rig.in_units(dots, job)?;
        table.add(work, Units(units), effort(seconds, &run)?).target(AtMost(100.0)).provided(run.converged());
    } else {
        table.skip(work, NO_DATA);
    }

    let work = "20 cells under a formula in Switzerland";
    if let Some(domain) = data("switzerland_50m.geojson") {
        let rounds = rig.rounds(3, || rig.solve_in(&domain, 20, "--density exp(-(x-8.5)^2-(y-47.3)^2) --threads 1"))?;
        let (seconds, run) = (rounds.median(|run| Ok(run.seconds))?, rounds.first());
        let detail = format!("{} evaluations", run.number("evaluations")?);
        table.add(work, Seconds(seconds), detail).target(Under(0.3)).provided(run.converged());
    } else {
        table.skip(work, NO_DATA);
    }

    // A cell's width goes as ρ^(−1/4).
    let count = rig.sites(5000);
    let graded = rig.solve(count, "--box 0,0,1,1 --density 50^(-4*x)")?;
    let uniform = rig.solve(count, "--box 0,0,1,1 --start random")?;
    let (needed, usual) = (graded.number("evaluations")?, uniform.number("evaluations")?);
    let work = format!("{} sites, widths 1 to 50: evaluations against a uniform density", grouped(count));
    let row = table.add(work, Times(needed / usual), format!("{needed} against {usual}"));
    row.target(AtMost(4.0)).provided(graded.converged() && uniform.converged());
    Ok(table)
}
