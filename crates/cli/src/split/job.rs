//! Reading the inputs of `split`, and splitting the domain or each of its features.

use std::collections::HashSet;
use std::sync::{Arc, Mutex, PoisonError};
use std::time::{Duration, Instant};

use cvtopt_formats::{self as formats, Attributes, GeoTiff, Pixels, Region};
use cvtopt_solve::SolveError;
use cvtopt_split::geometry::{Point, SiteError};
use cvtopt_split::{Balance, Options, Problem, SplitError, split_observed};
use rayon::prelude::*;

use super::counts::Counts;
use super::outcome::{Failure, Parcel};
use super::shares::Shares;
use super::{SplitOutcome, SplitRequest};
use crate::density::{self, Source};
use crate::inputs::{rectangle, region_of};
use crate::product::{Kind, Origin};
use crate::sites::SiteList;
use crate::system::{PlaneDomain, System, warn};
use crate::{Error, Notice, Observer, Result, memory};

/// Peak bytes for each part, as measured on whole runs; and more for polygons in degrees.
const PART_BYTES: u64 = 1200;
const RESTORED_BYTES: u64 = 600;

/// The inputs, read and in one system.
struct Job<'a> {
    request: &'a SplitRequest,
    system: System,
    shares: Shares<'a>,
    centres: SiteList,
    /// `--by`, as one or the other.
    counts: Option<Counts>,
    raster: Option<GeoTiff>,
    source: Source<'a>,
    began: Instant,
}

/// A region in its own plane, ready to be split.
struct Prepared {
    row: Option<usize>,
    plane: PlaneDomain,
    /// Each fixed centre's row, and its place in the plane.
    centres: Vec<(usize, Point)>,
    count: usize,
}

type Shared<'a> = Mutex<&'a mut dyn Observer>;

pub(super) fn run(request: &SplitRequest, observer: &mut dyn Observer) -> Result<SplitOutcome> {
    let (common, began) = (&request.common, Instant::now());
    let source = Source::read(common.density.as_ref())?;
    let mut system = System::new(common.crs.as_deref(), common.planar)?;
    let raster = request.by_raster().map(GeoTiff::open).transpose()?;
    let layer = system.load_outline(common, raster.as_ref().or(source.geotiff()), observer)?;
    let centres = SiteList::read(&common.fixed, "--fixed", &mut system, observer)?;
    let read_counts =
        |(layer, column): &(_, Option<String>)| Counts::read(layer, column.as_deref(), &mut system, observer);
    let counts = request.by.as_ref().filter(|_| raster.is_none()).map(read_counts).transpose()?;
    raster.iter().chain(source.geotiff()).for_each(|raster| system.meet(raster));
    let (whole, features) = if request.each { (None, layer) } else { (layer, None) };
    let shares = Shares::read(request, features.as_ref(), system.crs(), observer)?;
    let job = Job { request, system, shares, centres, counts, raster, source, began };

    let (parcels, failures) = match &features {
        Some(layer) => job.split_each(layer, observer)?,
        None => (vec![job.split_whole(whole, observer)?], Vec::new()),
    };
    let rows = || parcels.iter().flat_map(|parcel| (0..parcel.partition.parts.len()).map(move |part| (parcel, part)));
    let of_features = features.as_ref().map(|layer| layer.attributes.select(rows().map(|(parcel, _)| parcel.row)));
    let of_centres =
        job.centres.attributes.select(rows().map(|(parcel, part)| parcel.centres.get(part).map(|centre| centre.0)));
    let attributes: Attributes =
        of_features.iter().chain([&of_centres]).flat_map(Attributes::columns).cloned().collect();
    Ok(SplitOutcome {
        has_masses: request.by.is_some() || common.density.is_some(),
        counted: job.counts.map(|counts| (counts.name, counts.total)),
        islands: request.islands()?,
        time_limit: common.time_limit,
        origin: Origin::new(Kind::Parts, &request.input_paths(), common),
        elapsed: began.elapsed(),
        parcels,
        failures,
        attributes,
    })
}

impl Job<'_> {
    fn split_whole(&self, layer: Option<formats::Layer>, observer: &mut dyn Observer) -> Result<Parcel> {
        let (name, region) = match layer {
            Some(layer) => region_of(layer, &self.request.common)?,
            None => ("the domain".to_owned(), self.default_region()?),
        };
        let prepared = self.prepare(None, &name, region, observer)?;
        check_memory(std::slice::from_ref(&prepared))?;
        self.split(prepared, &Mutex::new(observer))
    }

    /// An image's rectangle, or the square in which the parts have a mean area of 1.
    fn default_region(&self) -> Result<Region> {
        let side = (self.shares.stated_count().unwrap_or(1) as f64).sqrt();
        rectangle(self.source.image().map_or([side; 2], |image| [image.width as f64, image.height as f64]))
    }

    fn split_each(&self, layer: &formats::Layer, observer: &mut dyn Observer) -> Result<(Vec<Parcel>, Vec<Failure>)> {
        warn(&layer.name, layer.warnings.clone(), observer);
        let name_of = |row: usize| {
            layer.feature(row).map_or_else(String::new, |feature| format!("{}, {}", layer.name, feature.place()))
        };
        let prepare = |feature: formats::Feature<'_>| {
            let (row, mut notices) = (feature.row(), Vec::new());
            let prepared = feature
                .to_region()
                .map_err(Error::from)
                .and_then(|region| self.prepare(Some(row), &layer.name, region, &mut notices));
            (prepared, notices)
        };
        let (mut ready, mut failures) = (Vec::new(), Vec::new());
        let mut fail = |row: usize, error: Error| {
            let (name, cause) = (name_of(row), error.to_string());
            let cause =
                [&name, &layer.name].iter().find_map(|name| cause.strip_prefix(&format!("{name}: "))).unwrap_or(&cause);
            failures.push(Failure { row, message: format!("{name} (feature {row} in outputs): {cause}") });
        };
        let prepared: Vec<_> = layer.features().collect::<Vec<_>>().into_par_iter().map(prepare).collect();
        let mut told = HashSet::new();
        for (row, (prepared, notices)) in prepared.into_iter().enumerate() {
            // Every feature would give a note on its own projection.
            let warnings = notices
                .into_iter()
                .filter(|notice| matches!(notice, Notice::Warning(text) if told.insert(text.clone())));
            warnings.for_each(|warning| observer.notice(warning));
            prepared.map_or_else(|error| fail(row, error), |prepared| ready.push(prepared));
        }
        if ready.iter().any(|prepared| prepared.plane.frame.is_lon_lat()) {
            observer.notice(Notice::Note(format!(
                "{} is read as longitude and latitude, and each feature is split in an equal-area projection of its own; \
                 areas are in m². To take the numbers as planar, give --planar",
                layer.name
            )));
        }
        check_memory(&ready)?;
        let placed =
            HashSet::<usize>::from_iter(ready.iter().flat_map(|prepared| &prepared.centres).map(|centre| centre.0));
        if let Some(first) = (0..self.centres.len()).find(|centre| !placed.contains(centre)) {
            let (place, count) = (self.centres.place(first), self.centres.len() - placed.len());
            observer.notice(Notice::Warning(format!(
                "{place}: the centre lies in no feature, and is left out (such centres: {count})"
            )));
        }
        let (shared, mut parcels) = (Mutex::new(observer), Vec::new());
        let results: Vec<_> = ready
            .into_par_iter()
            .with_max_len(1)
            .map(|prepared| (prepared.row, self.split(prepared, &shared)))
            .collect();
        for (row, result) in results {
            result.map_or_else(|error| fail(row.unwrap_or(0), error), |parcel| parcels.push(parcel));
        }
        failures.sort_by_key(|failure| failure.row);
        match (parcels.is_empty(), failures.first()) {
            (true, Some(first)) => {
                Err(Error::Input(format!("no feature can be split; the first is {}", first.message)))
            }
            (true, None) => Err(Error::at(&layer.name, "it has no features")),
            (false, _) => Ok((parcels, failures)),
        }
    }

    fn prepare(&self, row: Option<usize>, name: &str, region: Region, observer: &mut dyn Observer) -> Result<Prepared> {
        let mut plane = self.system.plane(name, region, self.request.common.simplify, observer)?;
        let centres: Vec<_> = match row {
            None => self
                .centres
                .project(plane.frame.projection.as_mut().map(Arc::make_mut))?
                .into_iter()
                .enumerate()
                .collect(),
            Some(_) => {
                let place = |&centre| {
                    plane.frame.projection.as_ref().map_or(centre, |projection| projection.forward(centre)).into()
                };
                self.centres
                    .given
                    .iter()
                    .map(place)
                    .enumerate()
                    .filter(|centre| plane.domain.contains(centre.1))
                    .collect()
            }
        };
        let count = self.shares.count(row.unwrap_or(0), plane.domain.area(), centres.len())?;
        Ok(Prepared { row, plane, centres, count })
    }

    fn split(&self, Prepared { row, plane, centres, count }: Prepared, observer: &Shared<'_>) -> Result<Parcel> {
        let common = &self.request.common;
        let mut problem = Problem::new(plane.domain.clone(), 0);
        problem.shares = self.shares.list(count, plane.domain.area());
        problem.fixed = centres.iter().map(|centre| centre.1).collect();
        problem.islands = self.request.islands()?;
        let mut notices = Vec::new();
        problem.balance = match (&self.counts, &self.raster) {
            (Some(counts), _) => counts.balance(&plane)?,
            (_, Some(raster)) => {
                Balance::Density(Arc::new(density::read_window(raster, Pixels::Counts, &plane, &mut notices)?))
            }
            _ => self.source.build(&plane, count, &mut notices)?.map_or(Balance::Area, Balance::Density),
        };
        let mut options = Options::default();
        options.seed = common.seed.unwrap_or(options.seed);
        let limit = common.time_limit.and_then(|seconds| Duration::try_from_secs_f64(seconds).ok());
        options.time_limit = limit.map(|limit| limit.saturating_sub(self.began.elapsed()));
        let step = |progress: &_| observer.lock().unwrap_or_else(PoisonError::into_inner).step(progress);
        let partition =
            split_observed(&problem, &options, step).map_err(|error| self.explain(error, &plane, &centres))?;
        let centres = centres.iter().map(|&(row, _)| (row, self.centres.given[row])).collect();
        Ok(Parcel { row, frame: plane.frame, centres, shares: problem.shares, partition, notices })
    }

    /// The error in terms of the options, and of the input's coordinates.
    fn explain(&self, error: SplitError, plane: &PlaneDomain, centres: &[(usize, Point)]) -> Error {
        let by = self.counts.as_ref().map(|counts| &*counts.name).or(self.raster.as_ref().map(|raster| &*raster.name));
        let by = by.unwrap_or("--density");
        match error {
            SplitError::NoLoad if self.counts.is_some() => Error::at(
                by,
                "none of its counts lies in the region, so there is nothing to balance; is it in the same coordinate system?",
            ),
            SplitError::NoLoad | SplitError::TooFewPoints { .. } => Error::at(by, error),
            SplitError::Solve(SolveError::Sites(SiteError::Repeated { first, second, .. }))
                if second.max(first) < centres.len() =>
            {
                let [first, second] = [first, second].map(|centre| self.centres.place(centres[centre].0));
                Error::at(second, format_args!("the centre is repeated from {first}"))
            }
            SplitError::Solve(SolveError::Objective(error)) => density::explain(error, by, &plane.frame),
            other => Error::Input(other.to_string()),
        }
    }
}

fn check_memory(regions: &[Prepared]) -> Result<()> {
    let count: usize = regions.iter().map(|region| region.count).sum();
    if count > formats::limits::SITES {
        return Err(Error::Input(format!("that makes {count} parts; the limit is {}", formats::limits::SITES)));
    }
    let is_lon_lat = regions.iter().any(|region| region.plane.frame.is_lon_lat());
    memory::require(
        &format!("{count} parts"),
        count as u64 * (PART_BYTES + if is_lon_lat { RESTORED_BYTES } else { 0 }),
    )
}
