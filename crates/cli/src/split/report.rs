//! A split in words and figures.

use cvtopt_split::{Islands, Part, Stop, Summary};
use serde_json::{Value, json};

use super::SplitOutcome;
use crate::report::{rounded, share};
use crate::{Notice, Observer};

/// A message names at most this many parts, and as many features have a warning each.
const NAMED: usize = 20;

/// A share of `--by`'s counts outside the region that is worth a note; less may come from the outline's rounding.
const LEFT_OUT: f64 = 1e-6;

impl SplitOutcome {
    /// The object that `--json` prints.
    pub fn summary(&self) -> Value {
        let failures = self.failures.iter().map(|failure| json!({ "feature": failure.row, "error": failure.message }));
        json!({
            "cells": self.parts().count(),
            "area_error": self.worst(|summary| summary.area_error),
            "mass_error": self.worst(|summary| summary.mass_error),
            "piece_energy": self.piece_energy(),
            "parts_broken": self.total(|summary| summary.parts_broken),
            "parts_across_water": self.total(|summary| summary.parts_across_water),
            "parts_inexact": self.total(|summary| summary.parts_inexact),
            "domain_area": self.parts().map(|part| part.area).sum::<f64>(),
            "features_failed": failures.collect::<Vec<_>>(),
            "evaluations": self.total(|summary| summary.evaluations),
            "seconds": self.elapsed.as_secs_f64(),
            "converged": self.stop() == Stop::Converged,
            "stop": self.stop().name(),
        })
    }

    /// What is missing from the result, if anything is: exit status 3.
    pub fn shortfall(&self) -> Option<String> {
        let mut causes = Vec::from_iter(match self.stop() {
            Stop::TimeLimit => Some(format!(
                "stopped at --time-limit {}, so the parts may be less compact",
                self.time_limit.unwrap_or(0.0)
            )),
            Stop::Interrupted => Some("interrupted, so the parts may be less compact".to_owned()),
            _ => None,
        });
        let inexact = self.total(|summary| summary.parts_inexact);
        if inexact > 0 {
            causes.push(format!(
                "{inexact} parts miss their shares, by up to {}",
                share(self.worst(|summary| summary.mass_error))
            ));
        }
        if !self.failures.is_empty() {
            let (failed, rows) = (self.failures.len(), list(self.failures.iter().map(|failure| failure.row)));
            causes.push(format!("{failed} of {} features could not be split: {rows}", failed + self.parcels.len()));
        }
        (!causes.is_empty()).then(|| causes.join("; "))
    }

    /// A few lines on the quality of the parts.
    pub fn report(&self) -> String {
        let (count, ending) = (self.parts().count(), self.stop().name().replace('_', " "));
        let features =
            if self.parcels[0].row.is_some() { format!(" of {} features", self.parcels.len()) } else { String::new() };
        let mut text = format!(
            "{count} part{}{features}: {ending} ({:.2} s)",
            if count == 1 { "" } else { "s" },
            self.elapsed.as_secs_f64()
        );
        let mut line = |name: &str, value: String| text += &format!("\n  {name:<14}{value}");
        let range = |figure: fn(&Part) -> f64| {
            let figures = || self.parts().map(figure);
            let [least, most] = [figures().fold(f64::INFINITY, f64::min), figures().fold(0.0, f64::max)].map(rounded);
            if least == most { least } else { format!("{least} to {most}") }
        };
        let areas = range(|part| part.area) + if self.parcels[0].frame.is_lon_lat() { " m²" } else { "" };
        let within = format!("within {} of their shares", share(self.worst(|summary| summary.mass_error)));
        if self.has_masses {
            line("masses", format!("{}, {within}", range(|part| part.mass)));
            line("areas", areas);
        } else {
            line("areas", format!("{areas}, {within}"));
        }
        line("piece energy", format!("{:.6}", self.piece_energy()));
        line("across water", self.total(|summary| summary.parts_across_water).to_string());
        line("broken", self.total(|summary| summary.parts_broken).to_string());
        text
    }

    /// Names the features that failed, the parts that are broken, and what else the user may not expect.
    pub(super) fn warn(&self, observer: &mut dyn Observer) {
        let mut told = Vec::new();
        for notice in self.parcels.iter().flat_map(|parcel| &parcel.notices) {
            if told.len() < NAMED && !told.contains(&notice) {
                told.push(notice);
                observer.notice(notice.clone());
            }
        }
        let mut warn = |text: String| observer.notice(Notice::Warning(text));
        self.failures.iter().take(NAMED).for_each(|failure| warn(failure.message.clone()));
        let ids = |test: &dyn Fn(&Part) -> bool| {
            list(self.parts().enumerate().filter(|part| test(part.1)).map(|part| part.0))
        };
        if self.parts().any(|part| part.is_broken) {
            let ids = ids(&|part| part.is_broken);
            warn(format!(
                "to keep the shares exact, these parts are broken into pieces on one landmass: {ids}; another --seed may avoid it"
            ));
        }
        let is_fixed = self
            .parcels
            .iter()
            .flat_map(|parcel| (0..parcel.partition.parts.len()).map(|part| part < parcel.centres.len()));
        let astray = list(
            self.parts()
                .zip(is_fixed)
                .enumerate()
                .filter(|(_, (part, is_fixed))| *is_fixed && !part.holds_site)
                .map(|part| part.0),
        );
        if !astray.is_empty() {
            warn(format!(
                "these parts do not contain their fixed centres, which crowd together or lie off the land: {astray}"
            ));
        }
        let placed: f64 = self.parts().map(|part| part.mass).sum();
        if let Some((name, total)) = self.counted.as_ref().filter(|counted| placed < (1.0 - LEFT_OUT) * counted.1) {
            let (outside, total) = (rounded(total - placed), rounded(*total));
            observer.notice(Notice::Note(format!(
                "{name}: {outside} of its {total} lies outside the region, and is not counted"
            )));
        }
        let error = self.worst(|summary| summary.mass_error);
        if self.islands == Islands::Apart && error > LEFT_OUT {
            observer.notice(Notice::Note(format!(
                "with --islands apart, parts miss their shares by up to {}",
                share(error)
            )));
        }
    }

    fn stop(&self) -> Stop {
        let has = |stop: &Stop| self.parcels.iter().any(|parcel| parcel.partition.summary.stop == *stop);
        let ending = [Stop::Interrupted, Stop::TimeLimit, Stop::GuaranteeUnmet].into_iter().find(has);
        ending.unwrap_or(if self.failures.is_empty() { Stop::Converged } else { Stop::GuaranteeUnmet })
    }

    fn worst(&self, figure: fn(&Summary) -> f64) -> f64 {
        self.parcels.iter().map(|parcel| figure(&parcel.partition.summary)).fold(0.0, f64::max)
    }

    fn total(&self, figure: fn(&Summary) -> usize) -> usize {
        self.parcels.iter().map(|parcel| figure(&parcel.partition.summary)).sum()
    }

    /// The mean over the parts, each in its own region's units.
    fn piece_energy(&self) -> f64 {
        let sums = self
            .parcels
            .iter()
            .map(|parcel| parcel.partition.summary.piece_energy * parcel.partition.parts.len() as f64);
        sums.sum::<f64>() / self.parts().count() as f64
    }
}

fn list(mut numbers: impl Iterator<Item = usize>) -> String {
    let named: Vec<_> = numbers.by_ref().take(NAMED).map(|number| number.to_string()).collect();
    match numbers.count() {
        0 => named.join(", "),
        more => format!("{} and {more} more", named.join(", ")),
    }
}
