//! The energy against time, for each way to solve one problem.

use anyhow::{Context, Result};
use plotters::prelude::*;

use super::rig::Rig;
use super::table::{Figure, Table, duration, grouped};

/// The probe's name for each way, its label, and its colour.
const ROUTES: [(&str, &str, RGBColor); 4] = [
    ("lloyd", "Lloyd, random start", RGBColor(0xcc, 0x79, 0xa7)),
    ("lbfgsb", "L-BFGS-B, random start", RGBColor(0xe6, 0x9f, 0x00)),
    ("random", "default method, random start", RGBColor(0x00, 0x9e, 0x73)),
    ("default", "default method, default start", RGBColor(0x00, 0x72, 0xb2)),
];

const TIME_LIMIT: f64 = 10.0;

/// G of the regular hexagon, 5 / (18 √3), which no tessellation of the square can reach.
const HEXAGON: f64 = 0.160_375;

type Curve = Vec<(f64, f64)>;

pub(super) fn time_against_energy(rig: &Rig) -> Result<Table> {
    let (count, mut table, mut curves) = (rig.sites(50_000), Table::default(), Vec::new());
    for (route, label, _) in ROUTES {
        let mut run = rig.probe(&format!("trace {route} {count} {TIME_LIMIT}"))?;
        let curve: Curve = serde_json::from_value(run.json["points"].take())?;
        let &(seconds, energy) = curve.last().context("the solver took no step")?;
        let ending = if run.seconds < TIME_LIMIT { "ended" } else { "stopped" };
        let detail = format!("{ending} after {}, {} steps", duration(seconds), curve.len());
        table.add(format!("G by {label}"), Figure::Fine(energy), detail);
        curves.push(curve);
    }
    table.plot = Some(draw(&curves, count)?);
    Ok(table)
}

fn draw(curves: &[Curve], count: usize) -> Result<String> {
    let highest_end = curves.iter().filter_map(|curve| curve.last()).map(|end| end.1).fold(HEXAGON, f64::max);
    let top = HEXAGON + 4.0 * (highest_end - HEXAGON);
    let curves: Vec<_> = curves.iter().map(|curve| below(curve, top)).collect();
    let times = curves.iter().flatten().map(|point| point.0);
    let (earliest, latest) = (times.clone().fold(f64::INFINITY, f64::min) / 1.5, times.fold(0.0, f64::max) * 1.5);
    let (font, mut svg) = (("sans-serif", 19), String::new());
    {
        let sheet = SVGBackend::with_string(&mut svg, (900, 500)).into_drawing_area();
        sheet.fill(&WHITE)?;
        let mut builder = ChartBuilder::on(&sheet);
        builder.margin(16).x_label_area_size(52).y_label_area_size(84);
        let mut chart = builder.build_cartesian_2d((earliest..latest).log_scale(), 0.16..top)?;
        chart
            .configure_mesh()
            .x_desc("seconds on one thread")
            .y_desc(format!("G at {} sites", grouped(count)))
            .x_label_formatter(&|seconds| format!("{}", *seconds as f32))
            .y_label_formatter(&|energy| format!("{energy:.4}"))
            .label_style(font)
            .max_light_lines(0)
            .bold_line_style(BLACK.mix(0.08))
            .draw()?;
        let bound =
            (vec![(earliest, HEXAGON), (latest, HEXAGON)], "the bound: regular hexagons", BLACK.stroke_width(1));
        let lines =
            curves.into_iter().zip(ROUTES).map(|(curve, (_, label, colour))| (curve, label, colour.stroke_width(2)));
        for (points, label, style) in lines.chain([bound]) {
            let series = chart.draw_series(LineSeries::new(points, style))?;
            series.label(label).legend(move |(x, y)| PathElement::new([(x, y), (x + 22, y)], style));
        }
        chart.configure_series_labels().position(SeriesLabelPosition::UpperRight).label_font(font).draw()?;
        sheet.present()?;
    }
    Ok(svg)
}

/// The part of a falling curve under `top`, from where it crosses, with no more points than can be seen.
fn below(curve: &[(f64, f64)], top: f64) -> Curve {
    let first = curve.partition_point(|point| point.1 > top);
    let mut shown = curve[first..].to_vec();
    if let (Some(above), Some(under)) = (curve[..first].last(), curve.get(first)) {
        let share = (above.1 - top) / (above.1 - under.1);
        shown.insert(0, (above.0 + share * (under.0 - above.0), top));
    }
    shown.dedup_by(|later, kept| later.0 < 1.01 * kept.0);
    shown
}

#[test]
fn a_curve_enters_the_chart_where_it_crosses_the_top() {
    assert_eq!(below(&[(1.0, 9.0), (2.0, 6.0), (4.0, 2.0), (5.0, 1.0)], 4.0), [(3.0, 4.0), (4.0, 2.0), (5.0, 1.0)]);
}
