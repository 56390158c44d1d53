//! A fresh diagram and one evaluation at 50,000 sites, on one thread, beside `delaunator`.

use std::cell::LazyCell;
use std::hint::black_box;
use std::time::Duration;

use anyhow::Result;
use criterion::{Criterion, SamplingMode, Throughput};
use cvtopt_benches::{Layout, Step, for_delaunator, lake, use_one_thread};
use cvtopt_solve::Start;
use cvtopt_solve::geometry::{Diagram, Domain, Vector};
use cvtopt_solve::objectives::{
    Energy, EqualArea, GradientFormula, MidpointOffset, ShortEdges, TargetArea, WeightedSum,
};

const SITES: usize = 50_000;

/// Times `work` as `group/name`, with a rate in sites a second.
fn time<T>(criterion: &mut Criterion, group: &str, name: &str, mut work: impl FnMut() -> T) {
    let mut group = criterion.benchmark_group(group);
    group.sampling_mode(SamplingMode::Flat).throughput(Throughput::Elements(SITES as u64));
    group.bench_function(name, |bencher| {
        // Inputs are made on first use, so that a filter skips their cost. That use is not timed.
        work();
        bencher.iter(&mut work);
    });
}

fn unit(criterion: &mut Criterion) {
    let points = for_delaunator(&Layout::Uniform.sites(SITES));
    time(criterion, "unit", "delaunator", || delaunator::triangulate(black_box(&points)));
}

fn fresh_diagrams(criterion: &mut Criterion, square: &Domain) {
    for layout in Layout::ALL {
        let sites = layout.sites(SITES);
        time(criterion, "diagram", layout.name(), || Diagram::new(square, black_box(&sites)).expect("distinct sites"));
    }
}

fn evaluations(criterion: &mut Criterion, square: &Domain) -> Result<()> {
    let from = |layout: Layout| (layout.name(), square, Start::Sites(layout.sites(SITES)));
    let lake = ("lake", &lake()?, Start::Random);
    for (name, domain, start) in [from(Layout::Uniform), from(Layout::Clustered), from(Layout::Grid), lake] {
        let mut step = LazyCell::new(|| Step::new(domain, SITES, start).expect("a step"));
        time(criterion, "evaluation", name, || step.evaluate(&Energy::default()).expect("a value"));
    }
    Ok(())
}

fn objectives(criterion: &mut Criterion, square: &Domain) -> Result<()> {
    let energy = || WeightedSum::new().with(1.0, Energy::default());
    let slope = Vector::new(1.0 / (SITES as f64).sqrt(), 0.0);
    let objectives = [
        ("G", energy()),
        ("G by vertices", WeightedSum::new().with(1.0, Energy::new(GradientFormula::Vertex))),
        ("G + J1", energy().with(1.0, EqualArea)),
        ("G + J2", energy().with(1.0, ShortEdges::new(0.5)?)),
        ("G + J3", energy().with(1.0, TargetArea::new(move |site| (0.5 + slope.x * site.x, slope)))),
        ("G + midpoint", energy().with(1.0, MidpointOffset)),
    ];
    let mut step = LazyCell::new(|| Step::new(square, SITES, Start::Random).expect("a step"));
    for (name, objective) in objectives {
        time(criterion, "objective", name, || step.evaluate(&objective).expect("a value"));
    }
    Ok(())
}

fn main() -> Result<()> {
    use_one_thread()?;
    let quick = Criterion::default().sample_size(20).warm_up_time(Duration::from_secs(1));
    let mut criterion = quick.measurement_time(Duration::from_secs(3)).configure_from_args();
    let square = Domain::paper_square(SITES)?;
    unit(&mut criterion);
    fresh_diagrams(&mut criterion, &square);
    evaluations(&mut criterion, &square)?;
    objectives(&mut criterion, &square)?;
    criterion.final_summary();
    Ok(())
}
