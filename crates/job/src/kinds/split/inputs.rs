//! Reading the inputs of `split`, and splitting one region with them.

use std::ops::ControlFlow;

use cvtopt_formats::{Fidelity, Pixels, limits};
use cvtopt_solve::SolveError;
use cvtopt_split::geometry::{Point, SiteError};
use cvtopt_split::{Balance, Options, Partition, Problem, Progress, SplitError, split_observed};

use super::counts::CountLayer;
use super::divided::{Centre, Parcel};
use super::quantity::{LENGTH, parse_fraction};
use super::shares::Shares;
use super::stack::Stack;
use super::written;
use crate::context::Context;
use crate::error::refuse;
use crate::key::{BY, DENSITY, FIXED, MAX_CROSSING, TOLERANCE};
use crate::load::density::{self, Source};
use crate::load::frame::PlaneDomain;
use crate::load::layer::Layer;
use crate::load::outline::Outline;
use crate::load::raster::{Exact, Raster};
use crate::load::sites::SiteList;
use crate::load::system::System;
use crate::subject::Subject;
use crate::{Counts, Error, Islands, Result, Split};

/// Peak bytes for each part, as measured on whole runs; and more for polygons that come back from the ground.
const PART_BYTES: u64 = 1200;
const RESTORED_BYTES: u64 = 600;

/// A length that is shown to five digits is still enough, if it is this much longer.
const ROUNDED_UP: f64 = 1.0001;

/// The inputs but the domain, read and in one system.
pub(super) struct Inputs<'a> {
    pub(super) job: &'a Split,
    system: System,
    pub(super) shares: Shares,
    tolerance: f64,
    /// In the plane's units.
    pub(super) max_crossing: Option<f64>,
    pub(super) centres: SiteList,
    load: Load<'a>,
}

/// What is balanced.
enum Load<'a> {
    Counts(CountLayer),
    Raster(Box<Raster>, Pixels),
    /// A uniform one stands for area.
    Density(Source<'a>),
}

/// A region in its own plane.
pub(super) struct Placed {
    /// The feature's row, if each is split by itself.
    pub(super) row: Option<usize>,
    pub(super) plane: PlaneDomain,
    pub(super) centres: Vec<Centre>,
}

/// One that is ready to be split.
pub(super) struct Prepared {
    pub(super) region: Placed,
    count: usize,
}

impl<'a> Inputs<'a> {
    /// Also gives the domain's layer, if there is one.
    pub(super) fn read(job: &'a Split, source: Source<'a>, context: &Context<'_>) -> Result<(Self, Option<Layer>)> {
        let mut system = System::new(&job.region)?;
        let raster_path = job.by.as_ref().and_then(Counts::raster_path);
        let raster_of_counts = raster_path.map(|path| Raster::open(path, BY, context)).transpose()?;
        let raster = raster_of_counts.as_ref().or(source.raster());
        if raster.is_some() {
            system.fidelity = Fidelity::Counts;
        }
        let domain = system.load_domain(&job.region, raster, context)?;
        let centres = SiteList::read(&job.fixed, FIXED, &mut system, context)?;
        if let Some(raster) = raster {
            system.meet(raster, context);
        }
        let load = match (raster_of_counts, &job.by, source) {
            (Some(raster), ..) => Load::Raster(Box::new(raster), Pixels::Counts),
            (None, Some(counts), _) => Load::Counts(CountLayer::read(counts, &mut system, context)?),
            (None, None, Source::GeoTiff(raster)) => Load::Raster(raster, Pixels::Densities),
            (None, None, source) => Load::Density(source),
        };
        context.check_outputs_in(system.crs(), domain.iter().flat_map(|layer| layer.data.vertices()))?;
        system.leave_distorted_map(domain.as_ref(), context);
        let shares = Shares::read(job, domain.as_ref(), &system, context)?;
        let tolerance = job.tolerance.as_deref().map_or(Ok(0.0), |text| parse_fraction(text, TOLERANCE))?;
        let max_crossing = job.max_crossing.as_deref().map(|text| LENGTH.parse(text, MAX_CROSSING, &system, context));
        let max_crossing = max_crossing.transpose()?;
        Ok((Self { job, system, shares, tolerance, max_crossing, centres, load }, domain))
    }

    pub(super) fn counts(&self) -> Option<&CountLayer> {
        if let Load::Counts(counts) = &self.load { Some(counts) } else { None }
    }

    pub(super) fn split_whole(&self, domain: Option<Layer>, context: &Context<'_>) -> Result<Parcel> {
        let outline = match domain {
            Some(layer) => Outline::of_layer(layer, &self.job.region)?,
            None => {
                let source = if let Load::Density(source) = &self.load { source } else { &Source::Uniform };
                Outline::rectangle(source.default_corner(self.shares.stated_count().unwrap_or(1)))?
            }
        };
        let prepared = self.prepare(self.place(None, outline, context)?)?;
        check_size(std::slice::from_ref(&prepared), context)?;
        self.split(prepared, context, |progress| context.step(progress))
    }

    /// The whole domain has all the fixed centres, and the feature in a `row` has those that lie in it.
    pub(super) fn place(&self, row: Option<usize>, outline: Outline, context: &Context<'_>) -> Result<Placed> {
        let mut plane = self.system.plane(outline, self.job.region.simplify, context)?;
        let in_plane: Vec<Point> = match row {
            None => self.centres.project(plane.frame.projection_mut())?,
            Some(_) => self.centres.given.iter().map(|&centre| plane.frame.forward(centre)).collect(),
        };
        let centres = self.centres.given.iter().zip(in_plane).enumerate();
        let centres = centres.map(|(row, (&given, in_plane))| Centre { row, given, in_plane });
        let centres = Vec::from_iter(centres.filter(|centre| row.is_none() || plane.domain.contains(centre.in_plane)));
        Ok(Placed { row, plane, centres })
    }

    pub(super) fn prepare(&self, region: Placed) -> Result<Prepared> {
        let count = self.shares.count(region.row.unwrap_or(0), region.plane.domain.area(), region.centres.len())?;
        Ok(Prepared { region, count })
    }

    pub(super) fn split(
        &self,
        prepared: Prepared,
        context: &Context<'_>,
        observer: impl FnMut(&Progress) -> ControlFlow<()> + Send,
    ) -> Result<Parcel> {
        let Prepared { region: Placed { row, plane, centres }, count } = prepared;
        let aside = context.aside();
        let shares = self.shares.list(count, plane.domain.area());
        let served = Vec::from_iter(centres.iter().zip(&shares).filter(|(_, share)| **share > 0.0).map(|(it, _)| it));
        let mut problem = Problem::new(plane.domain.clone(), 0);
        problem.shares = shares.iter().copied().filter(|&share| share > 0.0).collect();
        problem.fixed = served.iter().map(|centre| centre.in_plane).collect();
        problem.tolerance = self.tolerance;
        problem.max_crossing = self.max_crossing;
        problem.islands = match self.job.islands {
            None | Some(Islands::Join) => cvtopt_split::Islands::Join,
            Some(Islands::Apart) => cvtopt_split::Islands::Apart,
        };
        problem.balance = match &self.load {
            Load::Counts(counts) => counts.balance(&plane)?,
            Load::Raster(raster, pixels) => {
                let Exact { density, sketch } = raster.read_exactly(*pixels, &plane, &aside)?;
                problem.sketch = sketch;
                Balance::Density(density)
            }
            Load::Density(source) => source.build(&plane, count, &aside)?.map_or(Balance::Area, Balance::Density),
        };
        let mut options = Options::default();
        options.seed = self.job.search.seed.unwrap_or(options.seed);
        options.time_limit = context.time_left(self.job.search.time_limit);
        let partition = split_observed(&problem, &options, observer);
        let mut partition = partition.map_err(|error| self.explain(error, &plane, &served))?;
        if let Load::Raster(..) = self.load
            && let Balance::Density(density) = &problem.balance
            && let Some(projection) = &plane.frame.projection
        {
            written::measure(&mut partition, &problem, density.as_ref(), projection)?;
        }
        if let Some((stack, counts)) = Stack::find(&problem, &partition).zip(self.counts()) {
            aside.warn(stack.message(&counts.subject, &plane.frame));
        }
        insert_empty_parts(&mut partition, &shares);
        Ok(Parcel { row, frame: plane.frame, centres, shares, partition, notices: aside.into_notices() })
    }

    /// The error in terms of the options, and of the input's coordinates.
    fn explain(&self, error: SplitError, plane: &PlaneDomain, centres: &[&Centre]) -> Error {
        let load = match &self.load {
            Load::Counts(counts) => &counts.subject,
            Load::Raster(raster, _) => &raster.subject,
            Load::Density(_) => &Subject::of(DENSITY),
        };
        match error {
            SplitError::NoLoad if self.counts().is_some() => load.error(
                "none of its counts lies in the region, so there is nothing to balance; is it in the same coordinate system?",
            ),
            SplitError::NoLoad | SplitError::TooFewPoints { .. } => load.error(error),
            SplitError::Solve(SolveError::Sites(SiteError::Repeated { first, second, .. }))
                if second.max(first) < centres.len() =>
            {
                let [first, second] = [first, second].map(|centre| self.centres.site(centres[centre].row));
                second.error(format_args!("the centre is repeated from {first}"))
            }
            SplitError::Solve(SolveError::Objective(error)) => density::explain(error, load, &plane.frame),
            SplitError::TooFewParts { groups, parts, crossing, .. } => {
                let enough = LENGTH.show(std::iter::once(crossing * ROUNDED_UP), &plane.frame);
                let which = if centres.is_empty() { "" } else { " without fixed centres" };
                Error::input(format!(
                    "with that {MAX_CROSSING}, {groups} groups of islands{which} need a part each, but there are only \
                     {parts} parts{which}; ask for more parts, or allow a crossing of {enough}"
                ))
            }
            other => Error::input(other),
        }
    }
}

/// Gives each share of 0 a part with no land, in its place among the others.
fn insert_empty_parts(partition: &mut Partition, shares: &[f64]) {
    let Some(mut empty) = partition.parts.first().filter(|_| shares.contains(&0.0)).cloned() else { return };
    empty.polygons.0.clear();
    empty.area = 0.0;
    empty.mass = 0.0;
    empty.is_broken = false;
    let mut parts = std::mem::take(&mut partition.parts).into_iter();
    let part = |&share: &f64| if share > 0.0 { parts.next() } else { Some(empty.clone()) };
    partition.parts = shares.iter().filter_map(part).collect();
}

/// Refuses more parts than the limit, or than the host can hold.
pub(super) fn check_size(regions: &[Prepared], context: &Context<'_>) -> Result<()> {
    let count: u64 = regions.iter().map(|region| region.count as u64).sum();
    if count > limits::SITES as u64 {
        refuse!("that makes {count} parts; the limit is {}", limits::SITES);
    }
    let is_on_ground = regions.iter().any(|region| region.region.plane.frame.is_on_ground());
    let part_bytes = if is_on_ground { PART_BYTES + RESTORED_BYTES } else { PART_BYTES };
    context.require_memory(format_args!("{count} parts"), count * part_bytes)
}
