//! The nine figures, each with checks of what the paper says that it shows.

use anyhow::Result;

use super::draw::{self, Chart, Colour, Sheet, WHITE};
use super::exhibit::{Exhibit, Id, Row};
use super::lab::{EPSILON, Experiment, Lab, Outcome};
use super::published;
use super::rule::{Entry, Rule};
use super::sizes::Size;
use super::tables::{EDGE_SLACK, energy_rule};

const WEIGHTS: [f64; 4] = [1.0, 0.1, 0.01, 0.001];

/// A cell is green if its area misses the mean by more than this.
const AREA_SLACK: f64 = 1e-3;

/// A ratio this little under a threshold is coloured as if it met it, as the paper's 49.3% meets 50%.
const COLOUR_SLACK: f64 = 0.01;

const GREEN: Colour = [0x8f, 0xd1, 0x9e];

/// For least edge ratios under 0.2, under 0.3, and so on up to 0.8.
const BLUES: [Colour; 7] = [
    [0x0b, 0x2f, 0x6b],
    [0x12, 0x50, 0x9b],
    [0x26, 0x72, 0xb8],
    [0x48, 0x94, 0xca],
    [0x74, 0xb2, 0xda],
    [0xa4, 0xcc, 0xe6],
    [0xd3, 0xe5, 0xf4],
];

/// A figure's SVG and its checks.
type Drawn = (String, Vec<Row>);

pub(super) fn make(number: u8, lab: &mut Lab) -> Result<Exhibit> {
    const SHADES_NOTE: &str = "The darker a cell, the shorter its shortest edge beside its mean; a ratio within 0.01 \
        of the next shade takes it. No cell may be more than 0.02 short of c₂.";
    let (title, note, (svg, rows)) = match number {
        1 => ("CVTs of 500 and 1000 sites", "The solutions of Table 1.", plain(lab)?),
        2 => (
            "Equal areas for ten sites",
            "The runs of Table 3, which gives the count of green cells. The last two are the published saddle points.",
            ten_areas(lab)?,
        ),
        3 => (
            "The distribution of 1000 areas",
            "The share of cells in each of 100 equal intervals. The areas must gather more closely as ω falls.",
            area_distribution(lab)?,
        ),
        4 => (
            "Equal areas for 1000 sites",
            "The paper finds almost every cell off target under G (we ask for 90%), and none under f₁.",
            many_areas(lab)?,
        ),
        5 => (
            "Short edges for ten sites",
            "The runs of Table 6. The paper counts its ratios of 49.3% and 49.9% as meeting c₂ = 0.5, so a cell is \
             coloured if it is more than 0.01 short.",
            ten_edges(lab)?,
        ),
        6 => ("Short edges for 500 sites", SHADES_NOTE, shades(lab, 500, 2)?),
        7 => ("Short edges for 1000 sites", SHADES_NOTE, shades(lab, 1000, 3)?),
        8 => (
            "The share of 1000 cells whose edges are all at least c times their mean",
            "The paper finds that all cells come up to c₂ for c₂ ≤ 0.8 but not for 0.9, which we test at c₂ − 0.02, \
             and that under G about 95% reach 0.5. Curves coincide where the penalty found nothing to mend.",
            edge_shares(lab)?,
        ),
        _ => (
            "Cells of prescribed sizes",
            "The solutions of Table 9. Under ψ₃ with ω ≥ 0.1 many cells shrink to almost nothing at the centre.",
            sized(lab)?,
        ),
    };
    Ok(Exhibit { id: Id::Figure(number), title: title.to_owned(), note, rows, svg: Some(svg) })
}

fn count(values: &[f64], test: impl Fn(f64) -> bool) -> f64 {
    values.iter().filter(|&&value| test(value)).count() as f64
}

fn is_off_target(area: f64) -> bool {
    (area - 1.0).abs() > AREA_SLACK
}

fn area_sheet(columns: usize) -> Sheet {
    Sheet::new(columns, vec![(GREEN, "area off the mean by over 0.1%".to_owned())])
}

/// Adds a panel with the cells off target in green, and counts them.
fn add_areas(sheet: &mut Sheet, experiment: Experiment, outcome: &Outcome) -> Result<f64> {
    let areas = outcome.areas();
    let colours: Vec<_> = areas.iter().map(|&area| if is_off_target(area) { GREEN } else { WHITE }).collect();
    sheet.add(&experiment.to_string(), outcome.solution.diagram(), &colours)?;
    Ok(count(&areas, is_off_target))
}

fn plain(lab: &mut Lab) -> Result<Drawn> {
    let (mut sheet, mut rows) = (Sheet::new(2, Vec::new()), Vec::new());
    for record in published::table(1).iter().filter(|record| ["500", "1000"].contains(&record.text("n"))) {
        let sites = record.number("n") as usize;
        let (outcome, label) = (lab.run(Experiment::energy(sites))?, format!("κ₀ = {sites}"));
        sheet.add(&label, outcome.solution.diagram(), &vec![WHITE; sites])?;
        let energy = outcome.solution.summary.energy;
        rows.push(Row::new(label, [Entry::beside("G", record.text("f"), energy, energy_rule(sites))]));
    }
    Ok((sheet.finish(), rows))
}

fn ten_areas(lab: &mut Lab) -> Result<Drawn> {
    let (mut sheet, mut rows) = (area_sheet(3), Vec::new());
    for run in published::table(3).chunks(10) {
        let experiment = Experiment::ten_equal_areas(run[0].weight());
        let ours = add_areas(&mut sheet, experiment, &*lab.run(experiment)?)?;
        let theirs = run.iter().filter(|cell| cell.number("miss") > AREA_SLACK).count().to_string();
        rows.push(Row::new(experiment.to_string(), [Entry::beside("green cells", &theirs, ours, Rule::Digits)]));
    }
    Ok((sheet.finish(), rows))
}

fn thousand_equal_areas(weight: f64) -> Experiment {
    Experiment::EqualArea { sites: 1000, weight, jitter: false }
}

fn converged(outcome: &Outcome) -> Entry {
    Entry::alone("‖∇‖∞", "0.0e0", outcome.solution.summary.projected_gradient, Rule::AtMost(EPSILON))
}

fn area_distribution(lab: &mut Lab) -> Result<Drawn> {
    const BINS: usize = 100;
    let outcomes = WEIGHTS.iter().map(|&weight| lab.run(thousand_equal_areas(weight))).collect::<Result<Vec<_>>>()?;
    let all = || outcomes.iter().flat_map(|outcome| outcome.areas());
    let (low, high) = (all().fold(f64::INFINITY, f64::min), all().fold(0.0, f64::max));
    let (width, mut curves, mut rows) = ((high - low) / BINS as f64, Vec::new(), Vec::new());
    let mut spread = lab.run(Experiment::energy(1000))?.solution.summary.area_error;
    for (weight, outcome) in WEIGHTS.iter().zip(&outcomes) {
        let mut curve: Vec<_> = (0..BINS).map(|bin| (low + (bin as f64 + 0.5) * width, 0.0)).collect();
        for area in outcome.areas() {
            curve[(((area - low) / width) as usize).min(BINS - 1)].1 += 1e-3;
        }
        let (label, miss) = (format!("ω = {weight}"), outcome.solution.summary.area_error);
        let narrowing = Entry::alone("over that of the last ω, or of G", "0.000", miss / spread, Rule::AtMost(1.0));
        let largest = Entry::alone("largest miss", "0.00e0", miss, Rule::Shown);
        rows.push(Row::new(&label, [largest, narrowing, converged(outcome)]));
        curves.push((label, curve));
        spread = miss;
    }
    let chart = Chart { x: ("cell area", low..high), y: ("share of cells", 0.0..1.02) };
    Ok((draw::charts(&[chart], &curves)?, rows))
}

fn many_areas(lab: &mut Lab) -> Result<Drawn> {
    let (mut sheet, mut rows) = (area_sheet(2), Vec::new());
    let claims = [(Experiment::energy(1000), Rule::AtLeast(900.0)), (thousand_equal_areas(0.001), Rule::AtMost(0.0))];
    for (experiment, rule) in claims {
        let green = add_areas(&mut sheet, experiment, &*lab.run(experiment)?)?;
        rows.push(Row::new(experiment.to_string(), [Entry::alone("green cells", "0", green, rule)]));
    }
    Ok((sheet.finish(), rows))
}

fn ten_edges(lab: &mut Lab) -> Result<Drawn> {
    let (blue, is_short) = (BLUES[4], |ratio: f64| ratio + COLOUR_SLACK < 0.5);
    let (mut sheet, mut rows) =
        (Sheet::new(2, vec![(blue, "an edge under half the cell's mean".to_owned())]), Vec::new());
    for run in published::table(6).chunks(10) {
        let experiment = Experiment::ten_short_edges(run[0].weight());
        let (outcome, label) = (lab.run(experiment)?, experiment.to_string());
        let ratios = outcome.edge_ratios();
        let colours: Vec<_> = ratios.iter().map(|&ratio| if is_short(ratio) { blue } else { WHITE }).collect();
        sheet.add(&label, outcome.solution.diagram(), &colours)?;
        let theirs = run.iter().filter(|cell| is_short(cell.number("ratio") / 100.0)).count().to_string();
        rows.push(Row::new(label, [Entry::beside("coloured cells", &theirs, count(&ratios, is_short), Rule::Digits)]));
    }
    Ok((sheet.finish(), rows))
}

/// G alone, and then c₂ over the given tenths.
fn ratios(tenths: std::ops::RangeInclusive<u8>) -> impl Iterator<Item = Option<f64>> {
    std::iter::once(None).chain(tenths.map(|tenths| Some(f64::from(tenths) / 10.0)))
}

fn ratio_label(ratio: Option<f64>) -> String {
    ratio.map_or("G".to_owned(), |ratio| format!("c₂ = {ratio}"))
}

fn shades(lab: &mut Lab, sites: usize, first_tenth: u8) -> Result<Drawn> {
    let legend = BLUES.into_iter().zip(2..).map(|(blue, tenth)| (blue, format!("an edge &lt; {tenth}0%")));
    let (mut sheet, mut rows) = (Sheet::new(3, legend.collect()), Vec::new());
    let shade = |ratio: f64| *BLUES.get((10.0 * (ratio + COLOUR_SLACK) - 1.0) as usize).unwrap_or(&WHITE);
    for ratio in ratios(first_tenth..=8) {
        let outcome = lab.run(Experiment::many_short_edges(sites, ratio))?;
        let found = outcome.edge_ratios();
        let colours: Vec<_> = found.iter().map(|&ratio| shade(ratio)).collect();
        sheet.add(&ratio_label(ratio), outcome.solution.diagram(), &colours)?;
        let shaded = count(&found, |ratio| shade(ratio) != WHITE);
        let mut entries = vec![Entry::alone("shaded cells", "0", shaded, Rule::Shown)];
        entries.extend(ratio.map(|asked| {
            Entry::alone("cells short of c₂", "0", count(&found, |ratio| ratio < asked - EDGE_SLACK), Rule::AtMost(0.0))
        }));
        entries.push(converged(&outcome));
        rows.push(Row::new(ratio_label(ratio), entries));
    }
    Ok((sheet.finish(), rows))
}

fn edge_shares(lab: &mut Lab) -> Result<Drawn> {
    let (mut curves, mut rows) = (Vec::new(), Vec::new());
    for ratio in ratios(1..=9) {
        let found = lab.run(Experiment::many_short_edges(1000, ratio))?.edge_ratios();
        let share = |least: f64| count(&found, |ratio| ratio >= least) / found.len() as f64;
        let curve = (0..=500).map(|step| f64::from(step) / 500.0).map(|least| (least, share(least)));
        curves.push((ratio_label(ratio), curve.collect()));
        let entry = match ratio {
            None => Entry::beside("share at 0.5", "0.95", share(0.5), Rule::Within(5.0)),
            Some(asked) => {
                let rule = if asked <= 0.8 { Rule::AtLeast(1.0) } else { Rule::AtMost(0.999) };
                Entry::alone("share at c₂ − 0.02", "0.000", share(asked - EDGE_SLACK), rule)
            }
        };
        rows.push(Row::new(ratio_label(ratio), [entry]));
    }
    let charts = [("share of cells", 0.0..1.02), ("share of cells, magnified", 0.9..1.002)];
    Ok((draw::charts(&charts.map(|y| Chart { x: ("c", 0.0..1.0), y }), &curves)?, rows))
}

fn sized(lab: &mut Lab) -> Result<Drawn> {
    let (mut sheet, mut rows) = (Sheet::new(3, Vec::new()), Vec::new());
    for size in Size::ALL {
        for &weight in &WEIGHTS[..3] {
            let experiment = Experiment::TargetArea { size, weight, seed: 0 };
            let outcome = lab.run(experiment)?;
            let areas = outcome.areas();
            sheet.add(&experiment.to_string(), outcome.solution.diagram(), &vec![WHITE; areas.len()])?;
            let extreme = |name, pick: fn(f64, f64) -> f64| {
                Entry::alone(name, "0.00e0", areas.iter().copied().fold(f64::NAN, pick), Rule::Shown)
            };
            let entries = [extreme("least area", f64::min), extreme("largest area", f64::max), converged(&outcome)];
            rows.push(Row::new(experiment.to_string(), entries));
        }
    }
    Ok((sheet.finish(), rows))
}
