//! A result in words and figures.

use std::time::Duration;

use cvtopt_solve::{Guarantee, Shares, Stop, Summary, Tolerance, Unmet};
use serde_json::{Value, json};

use crate::outcome::{Dots, Followed};
use crate::{Outcome, Task, misshapen};

impl Outcome {
    /// The object that `--json` prints.
    pub fn summary(&self) -> Value {
        let summary = &self.solution.summary;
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
            "sites_outside": misshapen::outside(self.diagram()).count(),
            "domain_area": self.job.problem.domain.area(),
            "unconstrained_energy": summary.unconstrained_energy,
            "guarantee_cost": guarantee_cost(summary.energy, summary.unconstrained_energy),
            "iterations": summary.iterations,
            "evaluations": summary.evaluations,
            "seconds": summary.elapsed.as_secs_f64(),
            "converged": summary.converged(),
            "stop": summary.stop.name(),
            "unmet": unmet_json(&summary.unmet),
            "mesh": self.mesh_summary(),
        });
        if let Some(Dots { in_pixels, ink, darkness, .. }) = self.dots {
            (object["dot_size"], object["ink"], object["darkness"]) = (in_pixels.into(), ink.into(), darkness.into());
        }
        object
    }

    /// What is missing from the result, if anything is: exit status 3.
    pub fn shortfall(&self) -> Option<String> {
        let (summary, options) = (&self.solution.summary, &self.job.options);
        let unmet = unmet_text(&summary.unmet, self.blame_on_rounding().or(self.flawed_cells()));
        let ending = match summary.stop {
            _ if self.job.task == Task::Evaluate => return unmet,
            Stop::Converged => return None,
            Stop::GuaranteeUnmet if unmet.is_some() => return unmet,
            stop => limit_reached(stop, options.max_iterations, options.time_limit.unwrap_or_default().as_secs_f64()),
        };
        Some(format!("{ending}: {}", unmet.unwrap_or_else(|| self.distance_from_converging())))
    }

    fn flawed_cells(&self) -> Option<String> {
        let Followed { convex, flawed_cells: flawed, .. } = self.followed.as_ref()?;
        if !convex.as_ref()?.keeps_area() {
            return Some("the convex cells are too few to cover the domain".to_owned());
        }
        Some(format!(
            "convex cells that have over 12 faces, cover a corner or reach across a gap: {} (the first has the id {}); \
             smaller cells would fit there",
            flawed.len(),
            flawed.first()?
        ))
    }

    /// Small cells far from the origin may miss their areas only because no site can be placed more finely.
    fn blame_on_rounding(&self) -> Option<String> {
        let (summary, domain) = (&self.solution.summary, &self.job.problem.domain);
        let corners = [domain.bounds().min, domain.bounds().max].map(<[f64; 2]>::from);
        let farthest = corners.as_flattened().iter().fold(0.0, |most: f64, value| most.max(value.abs()));
        let step = (farthest.next_up() - farthest) / (domain.area() / summary.cells as f64).sqrt();
        let is_missed = summary.unmet.iter().any(|unmet| unmet.guarantee == Guarantee::Area);
        (is_missed && summary.area_error < 30.0 * step).then(|| {
            format!("coordinates this large are rounded to {step:.0e} of a cell's width, so move the domain nearer to (0, 0)")
        })
    }

    fn distance_from_converging(&self) -> String {
        let (problem, tolerance) = (&self.job.problem, self.job.options.tolerance);
        if self.dots.is_some() {
            return "the dots are not yet even".to_owned();
        } else if self.job.has_guarantees() || self.followed.is_some() {
            return "the guarantees hold, but the objective may still fall".to_owned();
        }
        let (figure, option) = match tolerance {
            Tolerance::ProjectedGradient(_) => ("projected gradient", "--pgtol"),
            _ if problem.terms.is_empty() => ("centroid offset", "--tol"),
            _ => ("scaled gradient", "--tol"),
        };
        let (measured, bound) = (tolerance.measured_in(&self.solution.summary), tolerance.value());
        format!("the {figure} is {measured:.2e}, and {option} is {bound:e}")
    }

    /// A few lines on the quality of the cells.
    pub fn report(&self) -> String {
        let (summary, problem) = (&self.solution.summary, &self.job.problem);
        let Summary { cells, energy, iterations, evaluations, .. } = *summary;
        let mut text = format!("{cells} {}", if cells == 1 { "cell" } else { "cells" });
        if let Some(Dots { in_pixels, ink, darkness, .. }) = self.dots {
            let (ending, seconds) =
                (if summary.converged() { "done" } else { "stopped early" }, summary.elapsed.as_secs_f64());
            return format!(
                "{cells} dots: {ending} ({seconds:.2} s)\n  dot size  {} pixels\n  ink       {ink:.3}, for a darkness of {darkness:.3}",
                rounded(in_pixels)
            );
        }
        if self.job.task == Task::Solve {
            text += &format!(": {}", heading(summary.stop, iterations, evaluations, summary.elapsed));
        }
        let mut line = |name: &str, value: String| text += &format!("\n  {name:<17}{value}");
        let cost = guarantee_cost(energy, summary.unconstrained_energy)
            .map(|cost| format!("; the guarantees cost {:+.2}%", 100.0 * cost));
        line("energy", format!("{energy:.6}{}", cost.unwrap_or_default()));
        if summary.objective != energy {
            line("objective", rounded(summary.objective));
        }
        let areas = self.areas().into_iter();
        let [least, most] = areas.fold([f64::INFINITY, 0.0], |[least, most], area| [area.min(least), area.max(most)]);
        let unit = if self.job.frame.is_lon_lat() { " m²" } else { "" };
        let target = if matches!(problem.shares, Some(Shares::Areas(_))) { "their targets" } else { "the mean" };
        // Under a density, or with a size function, cells are meant to differ, and by far more than a share.
        let spread = match summary.area_error < 1.0 {
            true => format!("within {} of {target}", share(summary.area_error)),
            false => format!("up to {:.1} times {target}", 1.0 + summary.area_error),
        };
        line("areas", format!("{} to {}{unit}, {spread}", rounded(least), rounded(most)));
        if self.job.has_masses && summary.mass_error < 1.0 {
            line("masses", format!("within {} of the mean", share(summary.mass_error)));
        }
        let ratio = summary.min_edge_ratio;
        let ratio = if ratio >= 0.01 { format!("{ratio:.3}") } else { format!("{ratio:.1e}") };
        line("shortest edge", format!("{ratio} of its cell's mean side"));
        let weighted = if problem.density.is_some() { ", from the centroid weighted by ρ" } else { "" };
        line("centroid offset", format!("{:.1e} of a cell's width{weighted}", summary.centroid_offset));
        match self.followed.as_ref().and_then(|followed| followed.convex.as_ref()) {
            Some(convex) => {
                let moved = rounded(convex.outline_moved);
                line(
                    "outline",
                    format!("moved by up to {moved}; the area changed by {:+.2}%", 100.0 * convex.area_change),
                );
                line(
                    "too small",
                    format!("holes filled: {}; islets dropped: {}", convex.holes_filled, convex.islets_dropped),
                );
            }
            None => line("cells in pieces", summary.cells_in_pieces.to_string()),
        }
        if summary.empty_cells > 0 {
            line("empty cells", summary.empty_cells.to_string());
        }
        text
    }
}

/// How a run ended, and what it took.
pub(crate) fn heading(stop: Stop, iterations: usize, evaluations: usize, elapsed: Duration) -> String {
    let (ending, seconds) = (stop.name().replace('_', " "), elapsed.as_secs_f64());
    format!("{ending} (iterations {iterations}, evaluations {evaluations}, {seconds:.2} s)")
}

pub(crate) fn guarantee_name(guarantee: Guarantee) -> &'static str {
    match guarantee {
        Guarantee::Area => "area",
        Guarantee::Mass => "mass",
        Guarantee::MinEdge => "min_edge",
        _ => "other",
    }
}

/// The share by which the guarantees raised the energy.
pub(crate) fn guarantee_cost(energy: f64, unconstrained_energy: Option<f64>) -> Option<f64> {
    unconstrained_energy.map(|before| energy / before - 1.0)
}

pub(crate) fn unmet_json(unmet: &[Unmet]) -> Value {
    let entry = |unmet: &Unmet| {
        json!({
            "guarantee": guarantee_name(unmet.guarantee),
            "required": unmet.required,
            "reached": unmet.reached,
            "cells": unmet.cells,
            "worst": unmet.worst,
        })
    };
    unmet.iter().map(entry).collect()
}

/// The guarantees that fail and any `other` failing, unless there is none.
pub(crate) fn unmet_text(unmet: &[Unmet], other: Option<String>) -> Option<String> {
    let causes = Vec::from_iter(unmet.iter().map(Unmet::to_string).chain(other));
    (!causes.is_empty()).then(|| format!("a guarantee is not met: {}", causes.join("; ")))
}

/// Why a run ended before it had converged.
pub(crate) fn limit_reached(stop: Stop, max_iterations: usize, time_limit: f64) -> String {
    match stop {
        Stop::IterationLimit => format!("stopped at --max-iterations {max_iterations}"),
        Stop::TimeLimit => format!("stopped at --time-limit {time_limit}"),
        Stop::Interrupted => "interrupted".to_owned(),
        _ => "stalled, as no step lowers the objective".to_owned(),
    }
}

/// About five significant digits.
pub(crate) fn rounded(value: f64) -> String {
    if (1e-3..1e7).contains(&value.abs()) {
        // The factor keeps 0.999999 from gaining a digit as it rounds up.
        let decimals = (4.0 - (value.abs() * 1.000005).log10().floor()).max(0.0) as usize;
        format!("{value:.decimals$}")
    } else if value == 0.0 {
        "0".to_owned()
    } else {
        format!("{value:.4e}")
    }
}

pub(crate) fn share(value: f64) -> String {
    if value >= 1e-3 { format!("{:.1}%", 100.0 * value) } else { format!("{value:.1e}") }
}
