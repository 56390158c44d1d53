//! What can be refused from the options alone.

use std::ops::RangeInclusive;
use std::time::Duration;

use cvtopt_formats::limits;
use cvtopt_solve::geometry::MAX_COORDINATE;
use cvtopt_solve::objectives::GradientFormula;
use cvtopt_solve::{Method, Options, Start, Tolerance};

use crate::error::refuse;
use crate::request::choose;
use crate::{Density, Request, Result, Style, Task};

const MOST_THREADS: usize = 1024;
const PICTURE_SIZES: RangeInclusive<usize> = 16..=10_000;

pub(crate) fn check(request: &Request) -> Result<()> {
    check_numbers(request)?;
    check_style(request.style)?;
    check_conflicts(request)?;
    check_partners(request)
}

pub(crate) fn check_style(style: Style) -> Result<()> {
    check_count("--picture-size", style.picture_size.map(|size| size as usize), PICTURE_SIZES)
}

fn check_count(option: &str, count: Option<usize>, range: RangeInclusive<usize>) -> Result<()> {
    match count {
        Some(count) if !range.contains(&count) => {
            refuse!("{option} is {count}; it must be from {} to the limit of {}", range.start(), range.end())
        }
        _ => Ok(()),
    }
}

pub(crate) fn check_numbers(request: &Request) -> Result<()> {
    type Bound = (fn(f64) -> bool, &'static str);
    const NOT_NEGATIVE: Bound = (|value| value >= 0.0, "finite and at least 0");
    const POSITIVE: Bound = (|value| value > 0.0, "finite and above 0");
    const RATIO: Bound = (|value| value > 0.0 && value <= 1.0, "above 0 and at most 1");
    const OVER_ONE: Bound = (|value| value > 1.0, "finite and above 1");

    check_count("-n", request.cells, 1..=limits::SITES)?;
    check_count("--threads", request.threads, 1..=MOST_THREADS)?;
    let numbers = [
        ("--simplify", request.simplify, NOT_NEGATIVE),
        ("--cell-size", request.cell_size, POSITIVE),
        ("--growth", request.growth, OVER_ONE),
        ("--energy-weight", request.energy_weight, NOT_NEGATIVE),
        ("--area-weight", request.area_weight, NOT_NEGATIVE),
        ("--edge-weight", request.edge_weight, NOT_NEGATIVE),
        ("--edge-ratio", request.edge_ratio, RATIO),
        ("--midpoint-weight", request.midpoint_weight, NOT_NEGATIVE),
        ("--min-edge", request.min_edge, RATIO),
        ("--tol", request.tol, NOT_NEGATIVE),
        ("--pgtol", request.pgtol, NOT_NEGATIVE),
        ("--time-limit", request.time_limit, NOT_NEGATIVE),
    ];
    let widths = request.refine.iter().map(|&(_, width)| ("the width of --refine", Some(width), POSITIVE));
    for (option, value, (holds, bound)) in numbers.into_iter().chain(widths) {
        if let Some(value) = value.filter(|&value| !(value.is_finite() && holds(value))) {
            refuse!("{option} is {value:?}; it must be {bound}");
        }
    }
    if let Some(corners @ [x0, y0, x1, y1]) = request.bounds
        && !(x0 < x1 && y0 < y1 && corners.iter().all(|value| value.abs() <= MAX_COORDINATE))
    {
        refuse!(
            "--box is {x0:?},{y0:?},{x1:?},{y1:?}; it must have X0 < X1 and Y0 < Y1, all within ±{MAX_COORDINATE:e}"
        );
    }
    Ok(())
}

fn check_conflicts(request: &Request) -> Result<()> {
    let options = solver_options(request)?;
    let solves = request.task == Task::Solve;
    let cell_size = ("--cell-size", request.cell_size.is_some());
    let refine = ("--refine", !request.refine.is_empty());
    let areas = ("--areas", request.has_areas());
    let equal_area = ("--equal-area", request.equal_area);
    let equal_mass = ("--equal-mass", request.equal_mass);
    let vertex = ("--gradient vertex", gradient_formula(request)? == GradientFormula::Vertex);
    let lloyd = ("--method lloyd", solves && options.method == Method::Lloyd);
    let random = ("--start random", solves && options.start == Start::Random);
    let (counts, sizes) = ("both set the number of cells", "both set the sizes of the cells");
    let conflicts = [
        (("--box", request.bounds.is_some()), ("--domain", request.domain.is_some()), "both give the domain"),
        (("--tol", request.tol.is_some()), ("--pgtol", request.pgtol.is_some()), "a run stops by one rule"),
        (random, ("--sites", request.sites.is_some()), "both give the start"),
        (("-n", request.cells.is_some()), cell_size, counts),
        (areas, cell_size, counts),
        (("--density", request.density.is_some()), cell_size, sizes),
        (equal_area, areas, sizes),
        (equal_area, equal_mass, sizes),
        (equal_mass, areas, sizes),
        (equal_area, refine, sizes),
        (equal_mass, refine, sizes),
        (vertex, refine, "that formula holds only for a constant density"),
        (lloyd, ("another term's weight", request.has_terms()), "it minimises the energy alone"),
        (lloyd, ("a guarantee", request.has_guarantees()), "it minimises the energy alone"),
    ];
    match conflicts.into_iter().find(|(first, second, _)| first.1 && second.1) {
        Some(((first, _), (second, _), reason)) => refuse!("{first} cannot be used with {second}: {reason}"),
        None => Ok(()),
    }
}

fn check_partners(request: &Request) -> Result<()> {
    let has_domain = request.bounds.is_some()
        || request.domain.is_some()
        || request.density.as_ref().is_some_and(Density::is_raster);
    let has_sites = request.sites.is_some() || request.fixed.is_some();
    let has_count = has_sites || request.cells.is_some() || request.cell_size.is_some() || request.has_areas();
    let solves = request.task == Task::Solve;
    let far_width = ("--cell-size, the width far from the features", request.cell_size.is_some());
    let needs = [
        (("--refine", !request.refine.is_empty()), far_width),
        (("--growth", request.growth.is_some()), far_width),
        (("--cell-size", request.cell_size.is_some()), ("--domain or --box", has_domain)),
        (("--size", request.size.is_some()), ("--area-weight", request.area_weight.is_some())),
        (("--edge-ratio", request.edge_ratio.is_some()), ("--edge-weight", request.edge_weight.is_some())),
        (("--edge-weight", request.edge_weight.is_some()), ("--edge-ratio", request.edge_ratio.is_some())),
        (("eval", !solves), ("the sites to measure: give --sites", has_sites)),
        (("solve", solves), ("a number of cells: give -n, --sites, --areas or --cell-size", has_count)),
        (
            ("--energy-weight 0", solves && request.energy_weight == Some(0.0)),
            ("something else to minimise: give --area-weight, --edge-weight or --midpoint-weight", request.has_terms()),
        ),
    ];
    match needs.into_iter().find(|(option, partner)| option.1 && !partner.1) {
        Some(((option, _), (partner, _))) => refuse!("{option} needs {partner}"),
        None => Ok(()),
    }
}

pub(crate) fn gradient_formula(request: &Request) -> Result<GradientFormula> {
    let formulas = [("centroid", GradientFormula::Centroid), ("vertex", GradientFormula::Vertex)];
    choose("--gradient", request.gradient.as_deref(), &formulas)
}

/// The solver's options, but for starting sites.
pub(crate) fn solver_options(request: &Request) -> Result<Options> {
    let methods = [("auto", Method::Auto), ("lbfgsb", Method::Lbfgsb), ("lloyd", Method::Lloyd)];
    let mut options = Options::default();
    options.method = choose("--method", request.method.as_deref(), &methods)?;
    options.start = choose("--start", request.start.as_deref(), &[("auto", Start::Auto), ("random", Start::Random)])?;
    options.seed = request.seed.unwrap_or(options.seed);
    options.restarts = request.restarts.unwrap_or(options.restarts);
    let tolerance = request.pgtol.map(Tolerance::ProjectedGradient).or(request.tol.map(Tolerance::Scaled));
    options.tolerance = tolerance.unwrap_or(options.tolerance);
    options.max_iterations = request.max_iterations.unwrap_or(options.max_iterations);
    // A time too long to represent is no limit.
    options.time_limit = request.time_limit.and_then(|seconds| Duration::try_from_secs_f64(seconds).ok());
    Ok(options)
}
