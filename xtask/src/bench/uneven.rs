//! Graded and ragged jobs, over several seeds.

use std::process::Command;

use anyhow::{Result, anyhow};

use super::rig::{NO_DATA, Rig, Run, data, median};
use super::table::Figure::{Times, Units};
use super::table::Target::{AtLeast, AtMost};
use super::table::{Table, duration, grouped};

/// Cells four times as wide outside a disc as in it.
const DISC: &str = "--box -1,-1,1,1 --density (1+1.5*(1+tanh((hypot(x,y)-0.35)/0.15)))^-4";

/// In these options, `@` marks a file of the real data.
const CATCHMENT: &str =
    "--domain @regional_catchment_utm.geojson --cell-size 400 --refine @regional_rivers_utm.geojson:50";
const GRID: &str = "--domain @regional_catchment_utm.geojson --cell-size 200 --convex --min-edge 0.3 \
    --centres-on @regional_rivers_utm.geojson:50 \
    --fixed @regional_piezometers_utm.geojson --refine @regional_piezometers_utm.geojson:20";

/// G may be this share above what commit c416c92 reached.
const ENERGY_MARGIN: f64 = 1e-3;

/// A run that takes this many times the median count of evaluations has been going round in circles.
const MOST_SPREAD: f64 = 5.0;

struct Job {
    name: &'static str,
    /// The count of cells, unless the options give their size.
    cells: Option<usize>,
    options: String,
}

impl Job {
    fn new(name: &'static str, cells: Option<usize>, options: impl Into<String>) -> Self {
        Self { name, cells, options: options.into() }
    }

    /// `None` if a file is missing.
    fn command(&self, rig: &Rig, seed: usize) -> Option<Command> {
        let mut command = rig.cvtopt(&format!("solve --seed {seed}"));
        if let Some(cells) = self.cells {
            command.args(["-n", &rig.sites(cells).to_string()]);
        }
        for word in self.options.split_whitespace() {
            let Some(file) = word.strip_prefix('@') else {
                command.arg(word);
                continue;
            };
            let (name, width) = file.split_at(file.find(':').unwrap_or(file.len()));
            let mut path = data(name)?.into_os_string();
            path.push(width);
            command.arg(path);
        }
        Some(command)
    }

    fn run(&self, rig: &Rig, seed: usize, threads: usize) -> Result<Run> {
        let mut command = self.command(rig, seed).ok_or(anyhow!(NO_DATA))?;
        Run::of(command.args(["--threads", &threads.to_string()]))
    }
}

/// Time and energy, as medians over five seeds.
pub(super) fn speed(rig: &Rig) -> Result<Table> {
    // Each with the most units, and the median G of commit c416c92.
    let jobs = [
        (Job::new("under a formula", Some(40_000), DISC), 90.0, 0.061_818),
        (Job::new("in the regional catchment, graded to its rivers", None, CATCHMENT), 200.0, 0.044_645),
        (Job::new("from a random start", Some(50_000), "--start random --pgtol 1e-8"), 40.0, 0.161_712),
        (Job::new("in Norway", Some(20_000), "--domain @norway_10m.geojson"), 150.0, 0.163_666),
        (Job::new("in the regional catchment, as a convex grid", None, GRID), 700.0, 0.055_979),
    ];
    let mut table = Table::default();
    for (job, most, released_energy) in jobs {
        if job.command(rig, 0).is_none() {
            table.skip(format!("cells {}", job.name), NO_DATA);
            continue;
        }
        let cells = job.run(rig, 0, 1)?.number("cells")? as usize;
        let rounds = rig.seeds(5, |seed| {
            let before = rig.unit(cells)?;
            let run = job.run(rig, seed, 1)?;
            Ok((run, before.midpoint(rig.unit(cells)?)))
        })?;
        let units = rounds.median(|(run, unit)| Ok(run.seconds / unit))?;
        let energy = rounds.median(|(run, _)| run.number("energy"))?;
        let seconds = duration(rounds.median(|(run, _)| Ok(run.seconds))?);
        let detail = format!("{seconds}, G = {energy:.6}");
        let row = table.add(format!("{} cells {}", grouped(cells), job.name), Units(units), detail);
        row.target(AtMost(most)).provided(rounds.iter().all(|(run, _)| run.converged()));
        row.only_if(energy <= (1.0 + ENERGY_MARGIN) * released_energy);
    }
    Ok(table)
}

/// One run on two threads, against two runs side by side, which show what the machine's second core is worth.
pub(super) fn threads(rig: &Rig) -> Result<Table> {
    let job = Job::new("under a formula", Some(200_000), DISC);
    let work = format!("{} cells {}: throughput on two threads", grouped(rig.sites(200_000)), job.name);
    let mut table = Table::default();
    if std::thread::available_parallelism()?.get() < 2 {
        table.skip(work, "needs two cores");
        return Ok(table);
    }
    let side_by_side = || -> Result<f64> {
        std::thread::scope(|scope| {
            let other = scope.spawn(|| job.run(rig, 0, 1));
            let own = job.run(rig, 0, 1)?;
            Ok(own.seconds.midpoint(other.join().expect("a run does not panic")?.seconds))
        })
    };
    let rounds = rig.rounds(5, || Ok([job.run(rig, 0, 1)?.seconds, job.run(rig, 0, 2)?.seconds, side_by_side()?]))?;
    let throughput = rounds.median(|[_, two, pair]| Ok(0.5 * pair / two))?;
    // Amdahl's law, in which the parallel part is as quick as the pair of runs.
    let serial = rounds.median(|[one, two, pair]| Ok((two - 0.5 * pair) / (one - 0.5 * pair)))?;
    let seconds = |index: usize| rounds.median(|times| Ok(times[index])).map(duration);
    let detail = format!(
        "{}; {} on one thread, {} for two such at once; serial share {:.0}%",
        seconds(1)?,
        seconds(0)?,
        seconds(2)?,
        100.0 * serial
    );
    table.add(work, Times(throughput), detail).target(AtLeast(0.85));
    Ok(table)
}

/// That no seed cycles or stalls: the most evaluations over the median, among ten seeds.
pub(super) fn seeds(rig: &Rig) -> Result<Table> {
    let aquifer = "--domain @river_aquifer_limit_utm.geojson --cell-size 50 \
        --refine @river_aquifer_river_utm.geojson:10 \
        --fixed @river_aquifer_wells_utm.geojson --refine @river_aquifer_wells_utm.geojson:2";
    let basin = "--domain @angascancha_basin_utm.geojson --cell-size 500 --refine @regional_rivers_utm.geojson:100 \
        --fixed @regional_piezometers_utm.geojson --refine @regional_piezometers_utm.geojson:20";
    let watershed = "--domain @flopy_watershed.geojson --cell-size 2000 --refine @flopy_watershed_streams.geojson:300";
    let hill = "--domain @switzerland_50m.geojson --density exp(-(x-8.5)^2-(y-47.3)^2)";
    let north = "--domain @norway_10m.geojson --density exp(-abs(y-60)/2)";
    let jobs = [
        Job::new("the formula", Some(10_000), DISC),
        Job::new("widths from 1 to 50", Some(5000), "--box 0,0,1,1 --density 50^(-4*x)"),
        Job::new("a jump of 16 to 1", Some(5000), "--box -1,-1,1,1 --density 8.5+7.5*sign(0.5-hypot(x,y))"),
        Job::new("camera.png", Some(20_000), "--density @camera.png"),
        Job::new("cell.png", Some(5000), "--density @cell.png"),
        Job::new("a hill in Switzerland", Some(2000), hill),
        Job::new("Norway, densest in the south", Some(5000), north),
        Job::new("the regional catchment", None, CATCHMENT),
        Job::new("that with `--growth 1.08`", None, format!("{CATCHMENT} --growth 1.08")),
        Job::new("that with `--growth 1.5`", None, format!("{CATCHMENT} --growth 1.5")),
        Job::new("that as a convex grid", None, GRID),
        Job::new("the Angascancha basin, with rivers and wells", None, basin),
        Job::new("the river aquifer, with its river and wells", None, aquifer),
        Job::new("the flopy watershed, with its streams", None, watershed),
    ];
    let mut table = Table::default();
    for job in jobs {
        if job.command(rig, 0).is_none() {
            table.skip(job.name, NO_DATA);
            continue;
        }
        let runs = rig.seeds(10, |seed| job.run(rig, seed, 2))?;
        let figures = |key: &str| runs.iter().map(|run| run.number(key)).collect::<Result<Vec<_>>>();
        let spread = |values: Vec<f64>| values.iter().copied().fold(0.0, f64::max) / median(values);
        let cells = grouped(runs.first().number("cells")? as usize);
        let excess = 100.0 * (spread(figures("energy")?) - 1.0);
        let detail = format!("{cells} cells; the worst G is {excess:.3}% over the median");
        let row = table.add(job.name, Times(spread(figures("evaluations")?)), detail);
        row.target(AtMost(MOST_SPREAD)).provided(runs.iter().all(Run::converged));
    }
    Ok(table)
}
