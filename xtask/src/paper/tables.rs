//! The nine tables, and the tolerance of each entry.

use std::f64::consts::SQRT_2;

use anyhow::Result;
use cvtopt_solve::geometry::Cell;
use cvtopt_solve::objectives::sensitivity::Gradient;
use cvtopt_solve::objectives::{CellCriterion, GradientFormula, ShortEdges};

use super::exhibit::{Exhibit, Id, Row};
use super::lab::{EPSILON, Experiment, Lab, Outcome, QUICK_SITES, SEARCHED_SITES};
use super::published::{self, Record};
use super::rule::{Entry, Rule};
use super::sizes::Size;

/// A penalty stops short of its constraint: at ω = 0.01, edge ratios may end this far below c₂.
pub(super) const EDGE_SLACK: f64 = 0.02;

/// Reference minima of f₃, in the order of Table 9. They come from a trial whose code is not kept, so they guard
/// against a change for the worse, and prove nothing more.
const F3_MINIMA: [f64; 9] = [0.3012, 0.2444, 0.1844, 0.3836, 0.2530, 0.1857, 2.068, 1.642, 0.8377];

/// The least G for five sites, to more digits than the paper prints: a reference value like those above.
const FIVE_SITE_MINIMUM: &str = "1.76348498e-01";

/// G's standard deviation over seeds, in percent, times the root of the count: G is a mean over cells that vary.
/// Table 1 measures it.
const SPREAD: f64 = 2.0;

/// The seeds over which the spread is measured.
const SPREAD_SEEDS: u32 = 12;

const ENERGY_NOTE: &str = "The paper's random starts are unknown. For 5 and 10 sites the best of 64 seeded starts \
    must match to the digit. With more sites each start finds its own minimum, and G has a standard deviation \
    of σ = 2%/√κ₀, which Table 1 measures over 12 seeds up to 1000 sites. Two starts differ by √2σ, and seed 0 must \
    come within three times that of the paper's. For five sites the last published digit is one too high: the \
    minimum is 0.176348498, which gives 0.176349 only if rounded twice, so that row must match these nine digits.";
const AREAS_NOTE: &str = "The cells of Table 4's published runs, paired with the paper's in order of |J¹ᵢ|. Areas \
    must match to the digit. The stopping rule leaves the third digit of the smallest misses open, so they get 1%.";
const EQUAL_AREA_NOTE: &str = "f₁ and G must match to the digit; J¹, whose last digits the stopping rule leaves \
    open, gets 0.5%. The published rows for ω = 0.01 and 0.001 are saddle points: a symmetric start keeps its \
    symmetry. Moving each coordinate of the start by up to 0.001 leads to lower minima, which must match \
    reference values from an earlier trial. Both results are shown. The other two published solutions have lost the \
    symmetry, so they are sought from the jittered start.";
const SHORT_EDGES_NOTE: &str = "f₂ and G must match to the digit, and J² within 0.5%. The paper defines J² as a sum \
    over the cells, but its tables hold the mean. We minimise the mean; the last column gives the sum as defined, \
    which is ten times the published value.";
const SIDES_NOTE: &str = "The cells of Table 5's runs, paired with the paper's in order of edge ratio, with their \
    edges from shortest to longest. Lengths and ratios must match to the digit, and J²ᵢ within 1%.";
const MANY_EDGES_NOTE: &str = "The start is our own minimum of G, so f₂ and G have its band, which widens to \
    1% and 3% at c₂ = 0.8 and 0.9, where the penalty reshapes many cells. J² is the mean over the cells. Below \
    c₂ = 0.6 it comes from a few chance edges and is not judged; from there it must be within a factor of 3. Up to \
    c₂ = 0.8 the least edge ratio must come within 0.02 of c₂.";
const TARGET_AREA_NOTE: &str = "All nine of our runs must converge, to at most 2% above a reference value \
    from an earlier trial, which cannot be repeated here. Where the paper's run converged, f₃ must also be within 2% of its value. Five \
    of its runs did not converge, and there ours must be lower. In two of those (ψ₂ and ψ₃ at ω = 0.1) the \
    published f₃ is not G + ωJ³ of its own row. One, ψ₃ at ω = 1, stopped very near one of several minima that \
    lie about 0.5% apart, and seed 0 can end in a higher one: that run is held to the 2% band, and the best of \
    four starts must be lower.";

pub(super) fn make(number: u8, lab: &mut Lab) -> Result<Exhibit> {
    let records = &published::table(number);
    let (title, note, rows) = match number {
        1 => ("G by the centroid formula", ENERGY_NOTE, energy(lab, records, GradientFormula::Centroid)?),
        2 => ("G by the vertex formula", ENERGY_NOTE, energy(lab, records, GradientFormula::Vertex)?),
        3 => ("The areas of ten cells", AREAS_NOTE, areas(lab, records)?),
        4 => ("f₁ = ωG + J¹ for ten sites", EQUAL_AREA_NOTE, equal_area(lab, records)?),
        5 => ("f₂ = ωG + J² for ten sites, c₂ = 0.5", SHORT_EDGES_NOTE, short_edges(lab, records)?),
        6 => ("The edges of ten cells", SIDES_NOTE, sides(lab, records)?),
        7 => ("f₂ for 500 sites, ω = 0.01", MANY_EDGES_NOTE, many_edges(lab, records, 500)?),
        8 => ("f₂ for 1000 sites, ω = 0.01", MANY_EDGES_NOTE, many_edges(lab, records, 1000)?),
        _ => ("f₃ = G + ωJ³ for 1000 sites", TARGET_AREA_NOTE, target_area(lab, records)?),
    };
    Ok(Exhibit { id: Id::Table(number), title: title.to_owned(), note, rows, svg: None })
}

/// How near G must come to the published value.
pub(super) fn energy_rule(sites: usize) -> Rule {
    match sites {
        _ if sites <= SEARCHED_SITES => Rule::Digits,
        _ => Rule::Within((3e3 * SQRT_2 * expected_spread(sites)).round() / 1e3),
    }
}

fn expected_spread(sites: usize) -> f64 {
    SPREAD / (sites as f64).sqrt()
}

/// G's standard deviation over seeds, in percent of its mean.
fn measured_spread(lab: &mut Lab, sites: usize) -> Result<Entry> {
    let run = |seed: u32| {
        let experiment = Experiment::Energy { sites, formula: GradientFormula::Centroid, seed: seed.into() };
        Ok(lab.run(experiment)?.solution.summary.energy)
    };
    let (energies, count) = ((0..SPREAD_SEEDS).map(run).collect::<Result<Vec<_>>>()?, f64::from(SPREAD_SEEDS));
    let mean = energies.iter().sum::<f64>() / count;
    let variance = energies.iter().map(|energy| (energy / mean - 1.0).powi(2)).sum::<f64>() / (count - 1.0);
    Ok(Entry::alone("σ over seeds, %", "0.000", 100.0 * variance.sqrt(), Rule::Spread(expected_spread(sites))))
}

/// The columns that every run has: the objective, and the convergence and its cost. `parts` go between.
fn run_entries(record: &Record, outcome: &Outcome, (name, rule): (&str, Rule), parts: &[Entry]) -> Vec<Entry> {
    let summary = &outcome.solution.summary;
    let head = [
        Entry::beside(name, record.text("f"), summary.objective, rule),
        Entry::beside("‖∇‖∞", record.text("gradient"), summary.projected_gradient, Rule::AtMost(EPSILON)),
    ];
    let cost = [
        Entry::beside("iterations", record.text("it"), summary.iterations as f64, Rule::Shown),
        Entry::beside("evaluations", record.text("fcnt"), summary.evaluations as f64, Rule::Shown),
        Entry::beside("seconds (paper: Apple M1)", record.text("time"), summary.elapsed.as_secs_f64(), Rule::Time),
    ];
    [&head, parts, &cost].concat()
}

/// A run of f₁, f₂ or f₃, by `index`, with the rules for f, G and J.
fn penalised(record: &Record, outcome: &Outcome, index: usize, [f, energy, penalty]: [Rule; 3]) -> Vec<Entry> {
    let parts = [
        Entry::beside("G", record.text("G"), outcome.solution.summary.energy, energy),
        Entry::beside(["J¹", "J²", "J³"][index - 1], record.text("J"), outcome.penalty, penalty),
    ];
    run_entries(record, outcome, (["f₁", "f₂", "f₃"][index - 1], f), &parts)
}

const TEN_SITE_RULES: [Rule; 3] = [Rule::Digits, Rule::Digits, Rule::Within(0.5)];

fn energy(lab: &mut Lab, records: &[Record], formula: GradientFormula) -> Result<Vec<Row>> {
    let mut rows = Vec::new();
    for record in records {
        let sites = record.number("n") as usize;
        let is_large = sites > QUICK_SITES;
        if !(is_large && lab.quick) {
            let outcome = lab.run(Experiment::Energy { sites, formula, seed: 0 })?;
            let (rule, erratum) = match sites {
                5 => (Rule::Equals(FIVE_SITE_MINIMUM), Some("the paper's is rounded up")),
                _ => (energy_rule(sites), None),
            };
            let mut entries = run_entries(record, &outcome, ("G", rule), &[]);
            let per_step = outcome.solution.summary.evaluations as f64 / outcome.solution.summary.iterations as f64;
            entries.push(Entry::beside("per iteration", record.text("fcnt/it"), per_step, Rule::Shown));
            if formula == GradientFormula::Centroid && sites > SEARCHED_SITES && !is_large {
                entries.push(measured_spread(lab, sites)?);
            }
            rows.push(Row { is_large, erratum, ..Row::new(format!("κ₀ = {sites}"), entries) });
        }
    }
    Ok(rows)
}

/// A row for each cell of each ten-site run. The paper's numbering of the cells came from its random start, so
/// its cells and ours are paired by rank: theirs in `column`, and ours by `key`.
fn by_cell(
    lab: &mut Lab,
    records: &[Record],
    experiment: fn(Option<f64>) -> Experiment,
    (column, key): (&str, fn(Cell<'_>) -> f64),
    entries: impl Fn(&Record, Cell<'_>) -> Vec<Entry>,
) -> Result<Vec<Row>> {
    let mut rows = Vec::new();
    for run in records.chunks(10) {
        let outcome = lab.run(experiment(run[0].weight()))?;
        let mut cells: Vec<_> = outcome.solution.diagram().cells().collect();
        cells.sort_by(|&a, &b| key(a).total_cmp(&key(b)));
        let name = run[0].weight().map_or("G".to_owned(), |weight| format!("ω = {weight}"));
        for (index, record) in run.iter().enumerate() {
            let place = |index: usize| (run[index].number(column), index);
            let rank = (0..run.len()).filter(|&other| place(other) < place(index)).count();
            rows.push(Row::new(format!("{name}, cell {}", record.text("cell")), entries(record, cells[rank])));
        }
    }
    Ok(rows)
}

fn areas(lab: &mut Lab, records: &[Record]) -> Result<Vec<Row>> {
    let miss: fn(Cell<'_>) -> f64 = |cell| (cell.area() - 1.0).abs();
    by_cell(lab, records, Experiment::ten_equal_areas, ("miss", miss), |record, cell| {
        vec![
            Entry::beside("area", record.text("area"), cell.area(), Rule::Digits),
            Entry::beside("|J¹ᵢ|", record.text("miss"), miss(cell), Rule::Within(1.0)),
        ]
    })
}

fn equal_area(lab: &mut Lab, records: &[Record]) -> Result<Vec<Row>> {
    let mut rows = Vec::new();
    for (record, minimum) in records.iter().zip([None, None, Some("1.74292e-03"), Some("1.74309e-04")]) {
        let weight = record.number("omega");
        let as_published = Experiment::ten_equal_areas(Some(weight));
        let entries = penalised(record, &*lab.run(as_published)?, 1, TEN_SITE_RULES);
        rows.push(Row::new(as_published.to_string(), entries));
        if let Some(minimum) = minimum {
            let jittered = Experiment::EqualArea { sites: 10, weight, jitter: true };
            let entries = penalised(record, &*lab.run(jittered)?, 1, [Rule::Equals(minimum), Rule::Lower, Rule::Shown]);
            rows.push(Row { erratum: Some("the paper's is a saddle"), ..Row::new(jittered.to_string(), entries) });
        }
    }
    Ok(rows)
}

fn short_edges(lab: &mut Lab, records: &[Record]) -> Result<Vec<Row>> {
    let row = |record: &Record| {
        let outcome = lab.run(Experiment::ten_short_edges(record.weight()))?;
        let mut entries = penalised(record, &outcome, 2, TEN_SITE_RULES);
        entries.push(Entry::alone("J² as a sum", record.text("J"), 10.0 * outcome.penalty, Rule::Shown));
        Ok(Row::new(format!("ω = {}", record.text("omega")), entries))
    };
    records.iter().map(row).collect()
}

fn sides(lab: &mut Lab, records: &[Record]) -> Result<Vec<Row>> {
    let (criterion, percent): (_, fn(Cell<'_>) -> f64) =
        (ShortEdges::new(0.5)?, |cell| 100.0 * cell.edge_ratio().unwrap_or(0.0));
    by_cell(lab, records, Experiment::ten_short_edges, ("ratio", percent), |record, cell| {
        let mut ours: Vec<_> = cell.sides().map(|side| side.length()).collect();
        ours.sort_by(f64::total_cmp);
        let mut theirs: Vec<_> = record.text("edges").split(' ').collect();
        theirs.sort_by(|a, b| published::number(a).total_cmp(&published::number(b)));
        let (count, cost) = (ours.len() as f64, criterion.cost(cell, &mut Gradient::zero(cell.diagram())));
        let mut entries = vec![
            Entry::beside("edges", &theirs.len().to_string(), count, Rule::Digits),
            Entry::beside("mean", record.text("mean"), ours.iter().sum::<f64>() / count, Rule::Digits),
            Entry::beside("least, %", record.text("ratio"), percent(cell), Rule::Digits),
            Entry::beside("J²ᵢ", record.text("J"), cost, Rule::Within(1.0)),
        ];
        for (number, (theirs, ours)) in (1..).zip(theirs.into_iter().zip(ours)) {
            entries.push(Entry::beside(&format!("edge {number}"), theirs, ours, Rule::Digits));
        }
        entries
    })
}

fn many_edges(lab: &mut Lab, records: &[Record], sites: usize) -> Result<Vec<Row>> {
    let row = |record: &Record| {
        let ratio = record.number("c2");
        let outcome = lab.run(Experiment::many_short_edges(sites, Some(ratio)))?;
        let (band, least) = match ratio {
            ..=0.7 => (energy_rule(sites), Rule::AtLeast(ratio - EDGE_SLACK)),
            ..=0.8 => (Rule::Within(1.0), Rule::AtLeast(ratio - EDGE_SLACK)),
            _ => (Rule::Within(3.0), Rule::Shown),
        };
        let penalty = if ratio < 0.6 { Rule::Shown } else { Rule::Factor(3.0) };
        let mut entries = penalised(record, &outcome, 2, [band, band, penalty]);
        entries.push(Entry::alone("least edge ratio", "0.0000", outcome.solution.summary.min_edge_ratio, least));
        Ok(Row::new(format!("c₂ = {ratio}"), entries))
    };
    records.iter().map(row).collect()
}

fn target_area(lab: &mut Lab, records: &[Record]) -> Result<Vec<Row>> {
    let mut rows = Vec::new();
    for (record, minimum) in records.iter().zip(F3_MINIMA) {
        let (size, weight) = (Size::ALL[record.number("psi") as usize - 1], record.number("omega"));
        let mut add = |start: &str, outcome: &Outcome, rule, erratum| {
            let mut entries = penalised(record, outcome, 3, [rule, Rule::Shown, Rule::Shown]);
            let excess = outcome.solution.summary.objective / minimum;
            entries.push(Entry::alone("f₃ over the reference", "0.0000", excess, Rule::AtMost(1.02)));
            rows.push(Row { erratum, ..Row::new(format!("{}, ω = {weight}{start}", size.symbol()), entries) });
        };
        let mut run = |seed| lab.run(Experiment::TargetArea { size, weight, seed });
        let (mut best, unconverged) = (run(0)?, Some("the paper's did not converge"));
        if record.number("gradient") <= EPSILON {
            add("", &best, Rule::Within(2.0), None);
        } else if (size, weight) == (Size::Bowl, 1.0) {
            add("", &best, Rule::Within(2.0), Some("the start picks the minimum"));
            for seed in 1..4 {
                best = std::cmp::min_by(best, run(seed)?, |a, b| {
                    a.solution.summary.objective.total_cmp(&b.solution.summary.objective)
                });
            }
            add(", best of 4", &best, Rule::Lower, unconverged);
        } else {
            add("", &best, Rule::Lower, unconverged);
        }
    }
    Ok(rows)
}
