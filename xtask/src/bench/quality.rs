//! The energy that the default start reaches. It does not depend on the machine, so nothing is repeated.

use anyhow::Result;

use super::rig::{NO_DATA, Rig, data, median};
use super::table::Figure::Fine;
use super::table::Target::{AtMost, Under};
use super::table::{Table, duration, grouped};

/// The most G for each count; none is above the paper's best.
const BOUNDS: [(usize, f64); 5] = [(50, 0.165443), (100, 0.163885), (1000, 0.1615), (10_000, 0.1608), (50_000, 0.1606)];

const OUTLINES: [(&str, &str); 13] = [
    ("Angascancha basin", "angascancha_basin_utm"),
    ("Chile", "chile_50m"),
    ("Fiji", "fiji_50m"),
    ("flopy watershed", "flopy_watershed"),
    ("Italy", "italy_50m"),
    ("Japan", "japan_50m"),
    ("Lake Huron", "lake_huron_10m"),
    ("Lake Victoria", "lake_victoria_10m"),
    ("Peru", "peru_50m"),
    ("regional catchment", "regional_catchment_utm"),
    ("river aquifer", "river_aquifer_limit_utm"),
    ("South Africa", "south_africa_50m"),
    ("Switzerland", "switzerland_50m"),
];

pub(super) fn energy(rig: &Rig) -> Result<Table> {
    let mut table = Table::default();
    for (count, bound) in BOUNDS.map(|(count, bound)| (rig.sites(count), bound)) {
        let run = rig.solve(count, "--pgtol 1e-8")?;
        let detail = format!("{} evaluations", run.number("evaluations")?);
        let row = table.add(format!("G at {} sites", grouped(count)), Fine(run.number("energy")?), detail);
        row.target(AtMost(bound)).provided(run.converged());
    }
    Ok(table)
}

/// The best G known for each count, to its last digit, where restarts are meant to find it.
const BEST_KNOWN: [(usize, Option<f64>); 3] = [(500, Some(0.1616765)), (1000, Some(0.1613115)), (2000, None)];

pub(super) fn restarts(rig: &Rig) -> Result<Table> {
    let mut table = Table::default();
    for (count, best) in BEST_KNOWN.map(|(count, best)| (rig.sites(count), best)) {
        let run = rig.solve(count, "--restarts 100 --threads 1")?;
        let row = table.add(format!("G at {count} sites"), Fine(run.number("energy")?), duration(run.seconds));
        if let Some(best) = best {
            row.target(AtMost(best));
        }
        row.provided(run.converged());
    }
    Ok(table)
}

/// The default start's G over the median of five random starts', at the count where that is worst.
pub(super) fn starts(rig: &Rig) -> Result<Table> {
    let mut table = Table::default();
    for (name, file) in OUTLINES {
        let Some(domain) = data(&format!("{file}.geojson")) else {
            table.skip(name, NO_DATA);
            continue;
        };
        let (mut worst, mut converged, mut details) = (0.0f64, true, Vec::new());
        for count in [50, 1000].map(|count| rig.sites(count)) {
            let random =
                |seed| rig.solve_in(&domain, count, &format!("--start random --seed {seed}"))?.number("energy");
            let usual = median((0..5).map(random).collect::<Result<_>>()?);
            let run = rig.solve_in(&domain, count, "")?;
            let energy = run.number("energy")?;
            (worst, converged) = (worst.max(energy / usual), converged && run.converged());
            details.push(format!("{count} sites: {energy:.5} against {usual:.5}"));
        }
        table.add(name, Fine(worst), details.join("; ")).target(Under(1.0)).provided(converged);
    }
    Ok(table)
}
