//! What can be refused from the options alone.

use std::ops::RangeInclusive;
use std::time::Duration;

use cvtopt_formats::{Format, Raster, limits};
use cvtopt_solve::geometry::MAX_COORDINATE;
use cvtopt_solve::objectives::GradientFormula;
use cvtopt_solve::{Method, Options, Start, Tolerance};

use crate::error::refuse;
use crate::request::choose;
use crate::{Density, Request, Result, Role, Style, Task, Width};

const MOST_THREADS: usize = 1024;
const PICTURE_SIZES: RangeInclusive<usize> = 16..=10_000;

pub(crate) fn check(request: &Request) -> Result<()> {
    check_numbers(request)?;
    check_style(request.style)?;
    check_conflicts(request)?;
    check_partners(request)?;
    for (option, path) in [("--reaches", &request.reaches), ("--barriers", &request.barriers)] {
        if let Some(path) = path.as_ref().filter(|path| Format::of(path) != Some(Format::Csv)) {
            refuse!("{option} is {}; it must be a .csv", path.display());
        }
    }
    match &request.density {
        Some(Density::Text(path)) if request.task == Task::Stipple && !Raster::is_image_path(path) => {
            refuse!("{path}: an image must be a .png, a .jpg or a .jpeg")
        }
        _ => Ok(()),
    }
}

pub(crate) fn check_sphere(request: &Request) -> Result<()> {
    check_numbers(request)?;
    check_style(request.style)?;
    check_conflicts(request)?;
    let has_count = request.cells.is_some() || request.sites.is_some() || request.cell_size.is_some();
    let count = (("sphere", true), ("a number of cells: give -n, --sites or --cell-size", has_count));
    check_needs(grading_needs(request).chain([count]))
}

/// An option, and whether it is given.
type Given = (&'static str, bool);

/// Refuses the first option that is given without its partner.
pub(crate) fn check_needs(needs: impl IntoIterator<Item = (Given, Given)>) -> Result<()> {
    match needs.into_iter().find(|(option, partner)| option.1 && !partner.1) {
        Some(((option, _), (partner, _))) => refuse!("{option} needs {partner}"),
        None => Ok(()),
    }
}

/// Refuses the first two options that are given together, with the reason.
pub(crate) fn check_apart(conflicts: impl IntoIterator<Item = (Given, Given, &'static str)>) -> Result<()> {
    match conflicts.into_iter().find(|(first, second, _)| first.1 && second.1) {
        Some(((first, _), (second, _), reason)) => refuse!("{first} cannot be used with {second}: {reason}"),
        None => Ok(()),
    }
}

fn grading_needs(request: &Request) -> impl Iterator<Item = (Given, Given)> {
    let far_width = ("--cell-size, the width far from the features", request.cell_size.is_some());
    let options = request.guides.iter().map(|guide| (guide.role.option(), true));
    options.chain([("--growth", request.growth.is_some())]).map(move |option| (option, far_width))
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
        ("--merge-sites", request.merge_sites, NOT_NEGATIVE),
        ("--dot-size", request.dot_size, POSITIVE),
        ("--radius", request.radius, (|value| (1e-30..=1e30).contains(&value), "from 1e-30 to 1e30")),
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
    let widths = request.guides.iter().filter_map(|guide| match guide.width {
        Width::Of(width) => Some((format!("the width of {}", guide.role.option()), Some(width), POSITIVE)),
        Width::FromColumn(_) => None,
    });
    let numbers = numbers.into_iter().map(|(option, value, bound)| (option.to_owned(), value, bound));
    for (option, value, (holds, bound)) in numbers.chain(widths) {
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
    let refine = request.guides.first().map_or(("--refine", false), |guide| (guide.role.option(), true));
    let (convex, moves_outline) = (("--convex", request.convex), "the outline moves, and the shares with it");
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
        (equal_area, convex, moves_outline),
        (areas, convex, moves_outline),
        (equal_mass, convex, moves_outline),
        (vertex, refine, "that formula holds only for a constant density"),
        (lloyd, ("another term's weight", request.has_terms()), "it minimises the energy alone"),
        (lloyd, ("a guarantee", request.has_guarantees()), "it minimises the energy alone"),
    ];
    check_apart(conflicts)
}

fn check_partners(request: &Request) -> Result<()> {
    let has_domain = request.bounds.is_some()
        || request.domain.is_some()
        || request.density.as_ref().is_some_and(Density::is_raster);
    let has_sites = request.sites.is_some() || !request.fixed.is_empty();
    let has_count = has_sites || request.cells.is_some() || request.cell_size.is_some() || request.has_areas();
    let solves = request.task == Task::Solve;
    let needs = [
        (("--shape", request.shape.is_some()), ("--box, the rectangle to trace it in", request.bounds.is_some())),
        (("--reaches", request.reaches.is_some()), request.guide(Role::CentresOn)),
        (("--barriers", request.barriers.is_some()), request.guide(Role::EdgesOn)),
        (("stipple", request.task == Task::Stipple), ("-n, the number of dots", request.cells.is_some())),
        (("--cell-size", request.cell_size.is_some()), ("--domain or --box", has_domain)),
        (("--size", request.size.is_some()), ("--area-weight", request.area_weight.is_some())),
        (("--edge-ratio", request.edge_ratio.is_some()), ("--edge-weight", request.edge_weight.is_some())),
        (("--edge-weight", request.edge_weight.is_some()), ("--edge-ratio", request.edge_ratio.is_some())),
        (("eval", request.task == Task::Evaluate), ("the sites to measure: give --sites", has_sites)),
        (("solve", solves), ("a number of cells: give -n, --sites, --areas or --cell-size", has_count)),
        (
            ("--energy-weight 0", solves && request.energy_weight == Some(0.0)),
            ("something else to minimise: give --area-weight, --edge-weight or --midpoint-weight", request.has_terms()),
        ),
    ];
    check_needs(grading_needs(request).chain(needs))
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
