//! `cvtopt split` on clustered points, unequal shares, a big city and ragged coasts. Every seed must meet each target.

use std::ffi::OsString;
use std::path::PathBuf;

use anyhow::Result;
use cvtopt_formats::Layer;
use cvtopt_solve::geometry::{Point, Rect, Vector};
use geo_types::MultiPolygon;

use super::peers::can_import;
use super::rig::{NO_CASES, NO_DATA, Rig, Rounds, Run, case, data};
use super::split::peer;
use super::split_inputs::{SIDE, STATE, census, clustered_points, islands};
use super::table::Figure::{Times, Units};
use super::table::Target::{AtMost, Under};
use super::table::{Table, duration, grouped};
use crate::countries::shore_length;

const SEEDS: usize = 5;

/// Times are in the units of this many points. The targets are in seconds, for a machine where that unit is this long.
const UNIT_POINTS: usize = 50_000;
const UNIT_SECONDS: f64 = 0.024;

const LEAST_COMPACTNESS: f64 = 0.45;
const MEAN_COMPACTNESS: f64 = 0.70;

/// Sizes are in layers if they are correlated more than this with the place along some direction.
const MOST_LAYERING: f64 = 0.4;

/// The options of a run: some words, and a file for each of some flags.
struct Job {
    words: String,
    files: Vec<(&'static str, OsString)>,
}

/// One seed's run, with its time in units and the figures of its output.
struct Trial {
    run: Run,
    units: f64,
    /// The greatest mass less the least, if there are masses.
    mass_range: f64,
    layering: f64,
    /// The length of the edges that no neighbour shares, over that of the box around the parts.
    unshared: f64,
}

/// What a row says beside the time, and whether that is good enough.
type Verdict = (String, bool);

pub(super) fn jobs(rig: &Rig) -> Result<Table> {
    let mut table = Table::default();
    points(rig, &mut table)?;
    shares(rig, &mut table)?;
    city(rig, &mut table)?;
    coast(rig, &mut table)?;
    archipelago(rig, &mut table)?;
    Ok(table)
}

fn points(rig: &Rig, table: &mut Table) -> Result<()> {
    let counts = |trials: &Rounds<Trial>| {
        let range = greatest(trials, |trial| Ok(trial.mass_range))?;
        Ok((format!("counts differ by {range}"), range <= 1.0))
    };
    for (name, side, parts) in [("town10000.csv", SIDE, 200), ("town2000.csv", SIDE, 40), ("line300.csv", 300.0, 12)] {
        let work = format!("the points of `{name}` in {parts}");
        match case(&format!("split/{name}")) {
            Some(file) => Job::of_points(file, side, parts).add_to(table, rig, work, Some(0.5), counts)?,
            None => table.skip(work, NO_CASES),
        }
    }
    let many = rig.sites(100_000);
    let job = Job::of_points(write(rig, "points.csv", &clustered_points(many))?, SIDE, many / 200);
    job.add_to(table, rig, format!("{} clustered points in {}", grouped(many), many / 200), Some(3.0), counts)?;

    let few = rig.sites(10_000);
    let parts = few / 50;
    let work = format!("{} in {parts} by `k-means-constrained`: time, against ours", grouped(few));
    if !can_import("k_means_constrained") {
        table.skip(work, "set PYTHON to an interpreter that has k-means-constrained");
        return Ok(());
    }
    let file = write(rig, "points.csv", &clustered_points(few))?;
    let ours = Job::of_points(file.clone(), SIDE, parts).run(rig, 0)?.run;
    let theirs = Run::of(peer().args(["balanced", &parts.to_string()]).arg(file))?;
    let seconds = theirs.number("seconds")?;
    let detail = format!(
        "{} against {}; counts differ by {}",
        duration(seconds),
        duration(ours.seconds),
        theirs.number("range")?
    );
    table.add(work, Times(seconds / ours.seconds), detail);
    Ok(())
}

fn shares(rig: &Rig, table: &mut Table) -> Result<()> {
    // Where a few shares are nearly all the area, the others must lie together.
    for (name, corner, can_mix) in
        [("zipf.csv", "16,9", false), ("shares1e6.csv", "1,1", false), ("lognormal.csv", "10,10", true)]
    {
        let work = format!("the shares of `{name}`");
        let Some(file) = case(&format!("split/{name}")) else {
            table.skip(work, NO_CASES);
            continue;
        };
        Job::new(format!("--box 0,0,{corner}")).with("--shares", file).add_to(
            table,
            rig,
            work,
            Some(2.0),
            |trials| {
                let compactness = least(trials, "least_compactness")?;
                let layering = greatest(trials, |trial| Ok(trial.layering))?;
                let shares_vertices = greatest(trials, |trial| Ok(trial.unshared))? < 1.0 + 1e-9;
                let mut detail = format!("least compactness {compactness:.2}");
                detail += if shares_vertices { "; vertices shared" } else { "; vertices not shared" };
                if can_mix {
                    detail += &format!("; size and place correlate by {layering:.2}");
                }
                Ok((
                    detail,
                    compactness >= LEAST_COMPACTNESS && shares_vertices && (!can_mix || layering <= MOST_LAYERING),
                ))
            },
        )?;
    }
    Ok(())
}

fn city(rig: &Rig, table: &mut Table) -> Result<()> {
    let state = write(rig, "state.wkt", STATE)?;
    let mut people = write(rig, "census.csv", &census())?.into_os_string();
    people.push(":people");
    for parts in [21, 42] {
        let job = Job::new(format!("-n {parts} --planar")).with("--domain", &state).with("--by", &people);
        job.add_to(table, rig, format!("a state with one big city in {parts}"), Some(3.0), |trials| {
            let worst = least(trials, "least_compactness")?;
            let mean = least(trials, "mean_compactness")?;
            Ok((
                format!("least compactness {worst:.2}, mean {mean:.2}"),
                worst >= LEAST_COMPACTNESS && mean >= MEAN_COMPACTNESS,
            ))
        })?;
    }
    Ok(())
}

fn coast(rig: &Rig, table: &mut Table) -> Result<()> {
    for (parts, seconds, most_energy) in
        [(50, None, f64::INFINITY), (500, Some(3.0), 0.18), (5000, None, f64::INFINITY)]
    {
        let parts = rig.sites(parts);
        let work = format!("Norway at 1:10m in {parts}");
        let Some(file) = data("norway_10m.geojson") else {
            table.skip(work, NO_DATA);
            continue;
        };
        Job::new(format!("-n {parts}")).with("--domain", file).add_to(table, rig, work, seconds, |trials| {
            let broken = greatest(trials, |trial| trial.run.number("parts_broken"))?;
            let energy = greatest(trials, |trial| trial.run.number("piece_energy"))?;
            Ok((format!("{broken} broken, piece energy {energy:.4}"), broken == 0.0 && energy <= most_energy))
        })?;
    }
    Ok(())
}

fn archipelago(rig: &Rig, table: &mut Table) -> Result<()> {
    const ISLANDS_A_PART: usize = 10;
    let counts = [4000, 40_000].map(|count| rig.sites(count));
    let run = |count: usize, seed: usize| {
        let file = write(rig, "islands.wkt", &islands(count))?;
        let words = format!("split -n {} --planar --threads 1 --seed {seed}", count / ISLANDS_A_PART);
        Run::of(rig.cvtopt(&words).arg("--domain").arg(file))
    };
    let rounds = rig.seeds(SEEDS, |seed| Ok([run(counts[0], seed)?, run(counts[1], seed)?]))?;
    let growth = greatest(&rounds, |[few, many]| Ok(many.seconds / few.seconds))?;
    let [few, many] = rounds.first();
    let work = format!("{} islands, against {}; {ISLANDS_A_PART} to a part", grouped(counts[1]), counts[0]);
    let row = table.add(work, Times(growth), format!("{} against {}", duration(many.seconds), duration(few.seconds)));
    row.target(Under(14.0)).provided(rounds.iter().flatten().all(Run::converged));
    Ok(())
}

impl Job {
    fn new(words: String) -> Self {
        Self { words, files: Vec::new() }
    }

    fn of_points(file: PathBuf, side: f64, parts: usize) -> Self {
        Self::new(format!("--box 0,0,{side},{side} -n {parts}")).with("--by", file)
    }

    fn with(mut self, flag: &'static str, file: impl Into<OsString>) -> Self {
        self.files.push((flag, file.into()));
        self
    }

    fn run(&self, rig: &Rig, seed: usize) -> Result<Trial> {
        let output = rig.scratch.join("parts.geojson");
        let mut command = rig.cvtopt(&format!("split {} --threads 1 --seed {seed}", self.words));
        for (flag, file) in &self.files {
            command.arg(flag).arg(file);
        }
        let unit_points = rig.sites(UNIT_POINTS);
        let before = rig.unit(unit_points)?;
        let run = Run::of(command.arg("-o").arg(&output))?;
        let units = run.seconds / before.midpoint(rig.unit(unit_points)?);

        let layer = Layer::read(output)?;
        let masses = Vec::from_iter(layer.numbers("mass").unwrap_or_default().into_iter().flatten());
        let mass_range =
            masses.iter().copied().fold(0.0, f64::max) - masses.iter().copied().fold(f64::INFINITY, f64::min);
        let parts = Vec::from_iter(layer.features().map(|part| MultiPolygon::from_iter(part.polygons().cloned())));
        let size = Rect::around(layer.vertices().map(Point::from)).size();
        let unshared = shore_length(&parts) / (2.0 * (size.x + size.y));
        Ok(Trial { run, units, mass_range, layering: layering(&layer)?, unshared })
    }

    /// A row with the time of the slowest seed, which should be at most `seconds` on the targets' machine.
    fn add_to(
        &self,
        table: &mut Table,
        rig: &Rig,
        work: String,
        seconds: Option<f64>,
        judge: impl Fn(&Rounds<Trial>) -> Result<Verdict>,
    ) -> Result<()> {
        let trials = rig.seeds(SEEDS, |seed| self.run(rig, seed))?;
        let (figures, is_good) = judge(&trials)?;
        let slowest = duration(greatest(&trials, |trial| Ok(trial.run.seconds))?);
        let row = table.add(work, Units(greatest(&trials, |trial| Ok(trial.units))?), format!("{slowest}; {figures}"));
        row.target(AtMost(seconds.map_or(f64::INFINITY, |seconds| (seconds / UNIT_SECONDS).round())));
        row.provided(trials.iter().all(|trial| trial.run.converged())).only_if(is_good);
        Ok(())
    }
}

/// The correlation of the logarithms of the parts' areas with their places along the direction where it is greatest,
/// in a square.
fn layering(layer: &Layer) -> Result<f64> {
    let standardised = |column: &str, map: fn(f64) -> f64| -> Result<Vec<f64>> {
        let values = Vec::from_iter(layer.numbers(column)?.into_iter().flatten().map(map));
        let mean = values.iter().sum::<f64>() / values.len() as f64;
        let norm = values.iter().map(|value| (value - mean).powi(2)).sum::<f64>().sqrt();
        Ok(values.into_iter().map(|value| (value - mean) / norm).collect())
    };
    let sizes = standardised("area", f64::ln)?;
    let correlation = |axis: &str| -> Result<f64> {
        Ok(standardised(axis, std::convert::identity)?.iter().zip(&sizes).map(|(place, size)| place * size).sum())
    };
    Ok(Vector::new(correlation("site_x")?, correlation("site_y")?).length())
}

fn greatest<T>(rounds: &Rounds<T>, figure: impl Fn(&T) -> Result<f64>) -> Result<f64> {
    rounds.iter().try_fold(f64::NEG_INFINITY, |most, round| Ok(most.max(figure(round)?)))
}

/// The least of a key of the summaries.
fn least(trials: &Rounds<Trial>, key: &str) -> Result<f64> {
    Ok(-greatest(trials, |trial| Ok(-trial.run.number(key)?))?)
}

fn write(rig: &Rig, name: &str, text: &str) -> Result<PathBuf> {
    let path = rig.scratch.join(name);
    std::fs::write(&path, text)?;
    Ok(path)
}
