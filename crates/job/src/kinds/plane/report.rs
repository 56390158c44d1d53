//! Sites and their cells, in words and figures.

use cvtopt_solve::{Guarantee, Shares, Stop, Summary, Tolerance};
use serde_json::{Value, json};

use super::grid;
use super::solved::{Dots, Followed, Solved};
use super::task::Task;
use crate::key::{PGTOL, TOL};
use crate::wording::{Report, ending, extremes, guarantee_cost, rounded, share, unmet_json, unmet_text};

/// An area that misses its target by less than this many steps of a site's coordinate is put down to rounding.
const STEPS_OF_ROUNDING: f64 = 30.0;

pub(super) fn summary(solved: &Solved) -> Value {
    let summary = &solved.solution.summary;
    let mut object = json!({
        "cells": summary.cells,
        "objective": summary.objective,
        "energy": summary.energy,
        "projected_gradient": summary.projected_gradient,
        "centroid_offset": summary.centroid_offset,
        "scaled_gradient": summary.scaled_gradient,
        "area_error": summary.area_error,
        "mass_error": summary.mass_error,
        "min_edge_ratio": summary.min_edge_ratio,
        "cells_in_pieces": summary.cells_in_pieces,
        "empty_cells": summary.empty_cells,
        "sites_outside": solved.cells_of_sites_outside().count(),
        "domain_area": solved.setup.problem.domain.area(),
        "unconstrained_energy": summary.unconstrained_energy,
        "guarantee_cost": guarantee_cost(summary.energy, summary.unconstrained_energy),
        "iterations": summary.iterations,
        "evaluations": summary.evaluations,
        "seconds": summary.elapsed.as_secs_f64(),
        "converged": summary.converged(),
        "stop": summary.stop.name(),
        "unmet": unmet_json(&summary.unmet),
        "mesh": solved.mesh.get().map(|mesh| grid::summary(solved, mesh)),
    });
    if let Some(dots) = solved.dots {
        object["dot_size"] = dots.in_pixels.into();
        object["ink"] = dots.ink.into();
        object["darkness"] = dots.darkness.into();
    }
    object
}

pub(super) fn shortfall(solved: &Solved) -> Option<String> {
    let summary = &solved.solution.summary;
    let unmet = unmet_text(&summary.unmet, blame_on_rounding(solved).or(flawed_cells(solved)));
    let ending = match summary.stop {
        _ if solved.setup.task == Task::Evaluate => return unmet,
        Stop::Converged => return None,
        Stop::GuaranteeUnmet if unmet.is_some() => return unmet,
        stop => solved.setup.limits.reached(stop),
    };
    Some(format!("{ending}: {}", unmet.unwrap_or_else(|| distance_from_converging(solved))))
}

fn flawed_cells(solved: &Solved) -> Option<String> {
    let Followed { convex, flawed_cells, .. } = solved.followed.as_ref()?;
    if !convex.as_ref()?.keeps_area() {
        return Some("the convex cells are too few to cover the domain".to_owned());
    }
    Some(format!(
        "convex cells that have over 12 faces, cover a corner or reach across a gap: {} (the first has the id {}); \
         smaller cells would fit there",
        flawed_cells.len(),
        flawed_cells.first()?
    ))
}

/// Small cells far from the origin may miss their areas only because no site can be placed more finely.
fn blame_on_rounding(solved: &Solved) -> Option<String> {
    let summary = &solved.solution.summary;
    let domain = &solved.setup.problem.domain;
    let corners = [domain.bounds().min, domain.bounds().max].map(<[f64; 2]>::from);
    let farthest = corners.as_flattened().iter().fold(0.0, |most: f64, value| most.max(value.abs()));
    let step = (farthest.next_up() - farthest) / (domain.area() / summary.cells as f64).sqrt();
    let is_missed = summary.unmet.iter().any(|unmet| unmet.guarantee == Guarantee::Area);
    (is_missed && summary.area_error < STEPS_OF_ROUNDING * step).then(|| {
        format!(
            "coordinates this large are rounded to {step:.0e} of a cell's width, so move the domain nearer to (0, 0)"
        )
    })
}

fn distance_from_converging(solved: &Solved) -> String {
    if solved.dots.is_some() {
        return "the dots are not yet even".to_owned();
    }
    if solved.setup.has_guarantees() || solved.followed.is_some() {
        return "the guarantees hold, but the objective may still fall".to_owned();
    }
    let tolerance = solved.setup.options.tolerance;
    let (figure, option) = match tolerance {
        Tolerance::ProjectedGradient(_) => ("projected gradient", PGTOL),
        _ if solved.setup.problem.terms.is_empty() => ("centroid offset", TOL),
        _ => ("scaled gradient", TOL),
    };
    let measured = tolerance.measured_in(&solved.solution.summary);
    format!("the {figure} is {measured:.2e}, and {option} is {:e}", tolerance.value())
}

pub(super) fn report(solved: &Solved) -> String {
    let summary = &solved.solution.summary;
    if let Some(dots) = solved.dots {
        return report_of_dots(dots, summary);
    }
    let Summary { cells, energy, iterations, evaluations, .. } = *summary;
    let mut heading = format!("{cells} {}", if cells == 1 { "cell" } else { "cells" });
    if solved.setup.task == Task::Solve {
        heading += &format!(": {}", ending(summary.stop, iterations, evaluations, summary.elapsed));
    }
    let mut report = Report::new(heading, "centroid offset  ".len());

    let cost = guarantee_cost(energy, summary.unconstrained_energy);
    let cost = cost.map(|cost| format!("; the guarantees cost {:+.2}%", 100.0 * cost));
    report.line("energy", format_args!("{energy:.6}{}", cost.unwrap_or_default()));
    if summary.objective != energy {
        report.line("objective", rounded(summary.objective));
    }
    report.line("areas", spread_of_areas(solved));
    if solved.setup.has_masses && summary.mass_error < 1.0 {
        report.line("masses", format_args!("within {} of the mean", share(summary.mass_error)));
    }
    let ratio = summary.min_edge_ratio;
    let ratio = if ratio >= 0.01 { format!("{ratio:.3}") } else { format!("{ratio:.1e}") };
    report.line("shortest edge", format_args!("{ratio} of its cell's mean side"));
    let weighted = if solved.setup.problem.density.is_some() { ", from the centroid weighted by ρ" } else { "" };
    report.line("centroid offset", format_args!("{:.1e} of a cell's width{weighted}", summary.centroid_offset));
    if let Some(convex) = solved.convex_report() {
        let moved = rounded(convex.outline_moved);
        let change = 100.0 * convex.area_change;
        report.line("outline", format_args!("moved by up to {moved}; the area changed by {change:+.2}%"));
        let lost = format!("holes filled: {}; islets dropped: {}", convex.holes_filled, convex.islets_dropped);
        report.line("too small", lost);
    } else {
        report.line("cells in pieces", summary.cells_in_pieces);
    }
    if summary.empty_cells > 0 {
        report.line("empty cells", summary.empty_cells);
    }
    report.finish()
}

fn spread_of_areas(solved: &Solved) -> String {
    let [least, most] = extremes(solved.areas());
    let unit = if solved.setup.frame.is_lon_lat() { " m²" } else { "" };
    let has_targets = matches!(solved.setup.problem.shares, Some(Shares::Areas(_)));
    let target = if has_targets { "their targets" } else { "the mean" };
    let error = solved.solution.summary.area_error;
    // Under a density, or with a size function, cells are meant to differ, and by far more than a share.
    if error < 1.0 {
        format!("{least} to {most}{unit}, within {} of {target}", share(error))
    } else {
        format!("{least} to {most}{unit}, up to {:.1} times {target}", 1.0 + error)
    }
}

fn report_of_dots(Dots { in_pixels, ink, darkness, .. }: Dots, summary: &Summary) -> String {
    let ending = if summary.converged() { "done" } else { "stopped early" };
    let heading = format!("{} dots: {ending} ({:.2} s)", summary.cells, summary.elapsed.as_secs_f64());
    let mut report = Report::new(heading, "dot size  ".len());
    report.line("dot size", format_args!("{} pixels", rounded(in_pixels)));
    report.line("ink", format_args!("{ink:.3}, for a darkness of {darkness:.3}"));
    report.finish()
}
