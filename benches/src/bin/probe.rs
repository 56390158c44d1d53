//! Times one piece of library work on one thread for `cargo xtask bench`, and prints JSON.
//!
//! `probe WORK LAYOUT COUNT` gives `seconds`. `probe trace ROUTE COUNT SECONDS` gives `points`, the time
//! and the energy after each step of a solve.

#![expect(clippy::print_stdout, reason = "this is a command-line program")]

use std::hint::black_box;
use std::ops::ControlFlow;
use std::time::{Duration, Instant};

use anyhow::{Context, Result, bail};
use cvtopt_benches::{Layout, Step, descend, for_delaunator, use_one_thread};
use cvtopt_solve::geometry::{Diagram, Domain, Point};
use cvtopt_solve::objectives::Energy;
use cvtopt_solve::{Method, Options, Problem, Start, Tolerance, solve_observed};
use serde_json::json;
use spade::{DelaunayTriangulation, Point2, Triangulation};
use voronoice::{BoundingBox, VoronoiBuilder};

/// Quick work is repeated for this long.
const SPAN: Duration = Duration::from_millis(200);

/// The steps of a relaxation or a descent that are timed.
const FIRST_STEPS: usize = 10;

fn main() -> Result<()> {
    use_one_thread()?;
    let arguments: Vec<_> = std::env::args().skip(1).collect();
    let answer = match arguments.iter().map(String::as_str).collect::<Vec<_>>()[..] {
        ["trace", route, count, limit] => {
            json!({ "points": trace(route, count.parse()?, Duration::try_from_secs_f64(limit.parse()?)?)? })
        }
        [work, layout, count] => {
            let layout = Layout::ALL.into_iter().find(|known| known.name() == layout).context("unknown layout")?;
            json!({ "seconds": seconds(work, &layout.sites(count.parse()?))? })
        }
        _ => bail!("usage: probe WORK LAYOUT COUNT, or probe trace ROUTE COUNT SECONDS"),
    };
    println!("{answer}");
    Ok(())
}

fn seconds(work: &str, sites: &[Point]) -> Result<f64> {
    let (count, square) = (sites.len(), Domain::paper_square(sites.len())?);
    match work {
        "delaunator" => {
            let points = for_delaunator(sites);
            median_seconds(|| Ok(delaunator::triangulate(&points)))
        }
        "spade" => {
            let points: Vec<_> = sites.iter().map(|site| Point2::new(site.x, site.y)).collect();
            median_seconds(|| Ok(DelaunayTriangulation::<_>::bulk_load(points.clone())?))
        }
        "voronoice" => {
            let (points, side) = (for_delaunator(sites), square.bounds().size().x);
            let relax = || {
                let bounds = BoundingBox::new(delaunator::Point { x: side / 2.0, y: side / 2.0 }, side, side);
                let builder = VoronoiBuilder::default().set_sites(points.clone()).set_bounding_box(bounds);
                builder.set_lloyd_relaxation_iterations(FIRST_STEPS).build().context("voronoice made no diagram")
            };
            // It builds one diagram before the first iteration.
            Ok(median_seconds(relax)? / (FIRST_STEPS + 1) as f64)
        }
        "diagram" => median_seconds(|| Ok(Diagram::new(&square, sites)?)),
        "evaluation" => {
            let mut step = Step::new(&square, count, Start::Sites(sites.to_vec()))?;
            median_seconds(|| step.evaluate(&Energy::default()))
        }
        "first-steps" => {
            let summary = descend(&square, count, Start::Sites(sites.to_vec()), FIRST_STEPS)?.summary;
            Ok(summary.elapsed.as_secs_f64() / summary.evaluations as f64)
        }
        _ => bail!("unknown work `{work}`"),
    }
}

fn median_seconds<T>(mut work: impl FnMut() -> Result<T>) -> Result<f64> {
    let (mut times, began) = (Vec::new(), Instant::now());
    while times.is_empty() || began.elapsed() < SPAN {
        let began = Instant::now();
        black_box(work()?);
        times.push(began.elapsed());
    }
    times.sort_unstable();
    Ok(times[(times.len() - 1) / 2].as_secs_f64())
}

fn trace(route: &str, count: usize, limit: Duration) -> Result<Vec<[f64; 2]>> {
    let mut options = Options::default();
    (options.tolerance, options.time_limit) = (Tolerance::ProjectedGradient(1e-8), Some(limit));
    (options.method, options.start) = match route {
        "default" => (Method::Auto, Start::Auto),
        "random" => (Method::Auto, Start::Random),
        "lbfgsb" => (Method::Lbfgsb, Start::Random),
        "lloyd" => (Method::Lloyd, Start::Random),
        _ => bail!("unknown route `{route}`"),
    };
    let (mut points, mut least) = (Vec::new(), f64::INFINITY);
    solve_observed(&Problem::new(Domain::paper_square(count)?, count), &options, |progress| {
        // The solver keeps the best of its starts.
        least = least.min(progress.value);
        points.push([progress.elapsed.as_secs_f64(), least]);
        ControlFlow::Continue(())
    })?;
    Ok(points)
}
