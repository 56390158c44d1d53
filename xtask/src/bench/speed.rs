//! The targets for time and memory, measured on whole runs of the command.

use anyhow::{Context, Result};

use super::rig::{NO_DATA, Rig, Run, data};
use super::table::Figure::{Megabytes, Seconds, Times, Units};
use super::table::Target::{AtLeast, AtMost, Under};
use super::table::{Table, duration, grouped, rounded};

/// Cells four times as wide outside a disc as in it.
const DISC: &str = "(1+1.5*(1+tanh((hypot(x,y)-0.35)/0.15)))^-4";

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
    // The unit is timed on both sides of each run.
    let in_units = |options| {
        rig.rounds(5, || {
            let (before, run, after) = (rig.unit(count)?, rig.solve(count, options)?, rig.unit(count)?);
            Ok((run, before.midpoint(after)))
        })
    };
    let (random, default) = (in_units(RANDOM)?, in_units("--pgtol 1e-8 --threads 1")?);
    let each = random.median(|(run, unit)| Ok(run.per_evaluation()? / unit))?;
    let unit = format!("a unit is {}", duration(random.median(|round| Ok(round.1))?));
    table.add(format!("{sites} sites, random start: an evaluation"), Units(each), unit).target(AtMost(0.2));
    for (start, rounds, most) in [("random", random, 55.0), ("default", default, 9.0)] {
        let (units, run) = (rounds.median(|(run, unit)| Ok(run.seconds / unit))?, &rounds.first().0);
        let detail = effort(rounds.median(|round| Ok(round.0.seconds))?, run)?;
        let row = table.add(format!("{sites} sites, {start} start: in all"), Units(units), detail);
        row.target(AtMost(most)).provided(run.converged());
    }
    let alone = rig.rounds(3, || Ok((rig.time("evaluation", "uniform", count)?, rig.unit(count)?)))?;
    let (units, seconds) = (alone.median(|(seconds, unit)| Ok(seconds / unit))?, alone.median(|round| Ok(round.0))?);
    let work = format!("{sites} sites: one evaluation without the solver");
    table.add(work, Units(units), duration(seconds)).target(Under(0.5));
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
        table.add(work, Times(gain), duration(seconds(2)?)).target(AtLeast(1.75)).provided(two.converged());
    } else {
        table.skip(work, "needs two cores");
    }
    let each = |index: usize| rounds.median(|runs| runs[index].per_evaluation());
    let slower = rounds.median(|[small, large, _]| Ok(large.per_evaluation()? / small.per_evaluation()?))?;
    table.add(format!("{growth}: time an evaluation"), Times(slower), against(each(1)?, each(0)?)).target(AtMost(13.0));

    let (peak, grown) = (format!("{sites}: peak memory"), format!("{growth}: peak memory"));
    let megabytes = |index: usize| rounds.median(|runs| runs[index].megabytes.context("no figure"));
    if let (Ok(small), Ok(one_thread), Ok(two_threads)) = (megabytes(0), megabytes(1), megabytes(2)) {
        let row = table.add(peak, Megabytes(one_thread.max(two_threads)), "the larger of one and two threads");
        row.target(AtMost(437.0)).provided(one.converged());
        table.add(grown, Times(one_thread / small), format!("from {} MB", rounded(small))).target(AtMost(13.0));
    } else {
        [peak, grown].into_iter().for_each(|work| table.skip(work, "this platform does not tell"));
    }
    Ok(table)
}

/// An evaluation in a real outline or with a second term, against one of G in the square.
pub(super) fn cost(rig: &Rig) -> Result<Table> {
    let (count, mut table) = (rig.sites(50_000), Table::default());
    let (sites, capped) = (grouped(count), format!("{RANDOM} --max-iterations 400"));
    let mut cases = Vec::new();
    for (name, file) in [("the regional catchment", "regional_catchment_utm"), ("Lake Victoria", "lake_victoria_10m")] {
        let work = format!("{sites} sites in {name}");
        match data(&format!("{file}.geojson")) {
            Some(domain) => cases.push((work, Some(domain), "", 1.5)),
            None => table.skip(work, NO_DATA),
        }
    }
    cases.push((format!("{sites} sites, G + J¹"), None, "--area-weight 1", 2.0));
    cases.push((format!("{sites} sites, G + J² with c₂ = 0.5"), None, "--edge-weight 1 --edge-ratio 0.5", 2.0));

    let rounds = rig.rounds(3, || {
        // Each case stands between two plain runs, which it shares with its neighbours.
        let plain = || rig.solve(count, &capped)?.per_evaluation();
        let (mut before, mut pairs) = (plain()?, Vec::new());
        for (_, domain, terms, _) in &cases {
            let options = format!("{capped} {terms}");
            let run = match domain {
                Some(domain) => rig.solve_in(domain, count, &options)?,
                None => rig.solve(count, &options)?,
            };
            let after = plain()?;
            pairs.push([run.per_evaluation()?, before.midpoint(after)]);
            before = after;
        }
        Ok(pairs)
    })?;
    for (index, (work, _, _, most)) in cases.into_iter().enumerate() {
        let seconds = |side: usize| rounds.median(|pairs| Ok(pairs[index][side]));
        let ratio = rounds.median(|pairs| Ok(pairs[index][0] / pairs[index][1]))?;
        table.add(work, Times(ratio), against(seconds(0)?, seconds(1)?)).target(AtMost(most));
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

/// Each kind of density, and the evaluations that a steep grading needs.
pub(super) fn densities(rig: &Rig) -> Result<Table> {
    let mut table = Table::default();
    let mut time = |work: &str, most: f64, words: Option<Vec<String>>| -> Result<()> {
        let Some(words) = words else {
            table.skip(work, NO_DATA);
            return Ok(());
        };
        let job = || Run::of(rig.cvtopt(&words[0]).args(&words[1..]).args(["--threads", "1"]));
        let cells = job()?.number("cells")? as usize;
        let (units, seconds, run) = rig.in_units(cells, job)?;
        let row = table.add(format!("{} {work}", grouped(cells)), Units(units), effort(seconds, &run)?);
        row.target(AtMost(most)).provided(run.converged());
        Ok(())
    };
    let path = |name: &str| data(name).map(|path| path.display().to_string());
    let formula = format!("solve -n {} --box -1,-1,1,1 --density {DISC}", rig.sites(40_000));
    time("cells under a formula", 200.0, Some(vec![formula]))?;
    let basin = path("regional_catchment_utm.geojson").zip(path("regional_rivers_utm.geojson"));
    let graded = |(basin, rivers)| {
        vec!["solve --cell-size 400".into(), format!("--domain={basin}"), format!("--refine={rivers}:50")]
    };
    time("cells in the regional catchment, graded to its rivers", 250.0, basin.map(graded))?;
    let stipple = |image| vec![format!("stipple -n {}", rig.sites(20_000)), image];
    time("stipples of camera.png", 100.0, path("camera.png").map(stipple))?;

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
