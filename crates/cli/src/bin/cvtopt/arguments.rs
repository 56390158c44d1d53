//! The options as they are typed. Their ranges and conflicts are checked in the library.

use std::path::PathBuf;

use clap::{Args, Parser};
use cvtopt_cli::{Density, Layer, Request, Result, Style, Task};

const EXAMPLES: &str = "\
Examples:
  cvtopt split --domain region.geojson -n 25 -o parts.geojson -o parts.png
  cvtopt solve -n 1000 -o cells.svg
  cvtopt solve --domain basin.shp --cell-size 500 --refine rivers.shp:100 --fixed wells.csv -o grid.disv
  cvtopt solve --density photo.png -n 20000 --dots -o stipple.png
  cvtopt eval --domain basin.shp --sites wells.csv -o cells.geojson --json";

const EVAL_EXAMPLES: &str = "\
Examples:
  cvtopt eval --domain basin.shp --sites wells.csv -o cells.geojson --json
  cvtopt eval --box -1,-1,1,1 --sites sites.csv --min-edge 0.5 --colour edge-ratio -o edges.png";

const STATUSES: &str = "\
Exit status:
  0  done: converged, and every guarantee holds
  2  bad input or options; no output is touched
  3  a limit was reached or a guarantee is unmet; the best result is written
  1  anything else, such as a full disk";

/// Centroidal Voronoi tessellations of real outlines, with equal areas and no short edges.
#[derive(Parser)]
#[command(name = "cvtopt", version, before_help = EXAMPLES, after_help = STATUSES)]
pub(crate) enum Command {
    /// Split a region into compact, whole parts with exact shares of its area or population
    #[command(before_help = crate::split::EXAMPLES, after_help = STATUSES, allow_negative_numbers = true)]
    Split(crate::split::SplitArguments),
    /// Optimise the sites, and write their cells
    #[command(before_help = EXAMPLES, after_help = STATUSES, allow_negative_numbers = true)]
    Solve(Arguments),
    /// Build and measure the cells of given sites, moving nothing
    #[command(before_help = EVAL_EXAMPLES, after_help = STATUSES, allow_negative_numbers = true)]
    #[command(mut_args = hide_search)]
    Eval(Arguments),
}

/// `eval` accepts the options of the search, so that a command can be reused, but has no use for them.
fn hide_search(argument: clap::Arg) -> clap::Arg {
    let unused = ["start", "seed", "restarts", "method", "max_iterations", "time_limit"];
    let is_unused = unused.contains(&argument.get_id().as_str());
    argument.hide(is_unused)
}

const DOMAIN: &str = "Domain (by default an image's rectangle, or else the square [0, √n]²)";
const CELLS: &str = "Cells";
const GUARANTEES: &str = "Guarantees";
const OBJECTIVE: &str = "Objective";
const SOLVER: &str = "Solver";
const OUTPUT: &str = "Output";

#[derive(Args)]
pub(crate) struct Arguments {
    /// A rectangle
    #[arg(long = "box", value_name = "X0,Y0,X1,Y1", value_parser = parse_box, allow_hyphen_values = true, help_heading = DOMAIN)]
    bounds: Option<[f64; 4]>,
    /// The union of the polygons in a GIS file or a table; FILE#LAYER names one of several layers
    #[arg(long, value_name = "FILE", help_heading = DOMAIN)]
    domain: Option<PathBuf>,
    /// Work and write in this system, such as EPSG:32718 [default: the domain's]
    #[arg(long, value_name = "CODE", help_heading = DOMAIN)]
    crs: Option<String>,
    /// Take coordinates as planar, even if they look like longitude and latitude
    #[arg(long, help_heading = DOMAIN)]
    planar: bool,
    /// First simplify the boundary, moving it by at most D
    #[arg(long, value_name = "D", help_heading = DOMAIN)]
    simplify: Option<f64>,

    /// The number of cells, fixed sites included
    #[arg(short = 'n', value_name = "N", help_heading = CELLS)]
    cells: Option<usize>,
    /// The sites to start from, or to measure; outputs keep their order
    #[arg(long, value_name = "FILE", help_heading = CELLS)]
    sites: Option<PathBuf>,
    /// Sites that never move; they come first in outputs
    #[arg(long, value_name = "FILE", help_heading = CELLS)]
    fixed: Option<PathBuf>,
    /// ρ in x and y, or a PNG or JPEG in which dark is dense
    #[arg(long, value_name = "FORMULA|IMAGE", allow_hyphen_values = true, help_heading = CELLS)]
    density: Option<String>,
    /// The width (√area) of cells far from any feature; replaces -n
    #[arg(long, value_name = "H", help_heading = CELLS)]
    cell_size: Option<f64>,
    /// The width at the file's points or lines; repeatable
    #[arg(long, value_name = "FILE:H", value_parser = parse_refinement, help_heading = CELLS)]
    refine: Vec<(PathBuf, f64)>,
    /// The ratio of widths between neighbours [default: 1.2]
    #[arg(long, value_name = "R", help_heading = CELLS)]
    growth: Option<f64>,

    /// Equal areas, to 1e-9
    #[arg(long, help_heading = GUARANTEES)]
    equal_area: bool,
    /// Areas in the proportions listed, to 1e-9
    #[arg(long, value_name = "FILE", help_heading = GUARANTEES)]
    areas: Option<PathBuf>,
    /// Equal ∫ρ, to 1e-6
    #[arg(long, help_heading = GUARANTEES)]
    equal_mass: bool,
    /// No side shorter than C times its cell's mean
    #[arg(long, value_name = "C", help_heading = GUARANTEES)]
    min_edge: Option<f64>,

    /// The weight of the energy G [default: 1]
    #[arg(long, value_name = "W", help_heading = OBJECTIVE)]
    energy_weight: Option<f64>,
    /// Add W·J¹, a penalty on unequal areas; with --size, W·J³
    #[arg(long, value_name = "W", help_heading = OBJECTIVE)]
    area_weight: Option<f64>,
    /// ψ in x and y: the area wanted at a site, over the mean
    #[arg(long, value_name = "FORMULA", allow_hyphen_values = true, help_heading = OBJECTIVE)]
    size: Option<String>,
    /// Add W·J², a penalty on sides under --edge-ratio
    #[arg(long, value_name = "W", help_heading = OBJECTIVE)]
    edge_weight: Option<f64>,
    /// c₂ of J², as a share of a cell's mean side
    #[arg(long, value_name = "C", help_heading = OBJECTIVE)]
    edge_ratio: Option<f64>,
    /// Pull each shared edge's midpoint onto the segment between its sites
    #[arg(long, value_name = "W", help_heading = OBJECTIVE)]
    midpoint_weight: Option<f64>,

    /// The best start known, or the paper's uniform one [default: auto]
    #[arg(long, value_name = "auto|random", help_heading = SOLVER)]
    start: Option<String>,
    /// Seeds every random choice [default: 0]
    #[arg(long, value_name = "S", help_heading = SOLVER)]
    seed: Option<u64>,
    /// Try K more starts, and keep the best [default: 0]
    #[arg(long, value_name = "K", help_heading = SOLVER)]
    restarts: Option<usize>,
    /// lbfgsb is the paper's method [default: auto]
    #[arg(long, value_name = "auto|lbfgsb|lloyd", help_heading = SOLVER)]
    method: Option<String>,
    /// The paper's first or second formula for ∇G [default: centroid]
    #[arg(long, value_name = "centroid|vertex", help_heading = SOLVER)]
    gradient: Option<String>,
    /// Stop when sites are within T cell widths of their centroids [default: 1e-4]
    #[arg(long, value_name = "T", allow_hyphen_values = true, help_heading = SOLVER)]
    tol: Option<f64>,
    /// Stop by the paper's rule instead, on the projected gradient
    #[arg(long, value_name = "T", allow_hyphen_values = true, help_heading = SOLVER)]
    pgtol: Option<f64>,
    /// The most steps from one start [default: 100000]
    #[arg(long, value_name = "K", help_heading = SOLVER)]
    max_iterations: Option<usize>,
    /// Stop after this long, with the best result so far
    #[arg(long, value_name = "SECONDS", help_heading = SOLVER)]
    time_limit: Option<f64>,
    /// The result is the same on any number [default: every core]
    #[arg(long, value_name = "T", help_heading = SOLVER)]
    threads: Option<usize>,

    /// .csv, .geojson, .gpkg, .shp, .svg, .png, .vtu or .disv; repeatable
    #[arg(short, long = "output", value_name = "FILE", help_heading = OUTPUT)]
    outputs: Vec<PathBuf>,
    /// Print the summary as JSON on standard output
    #[arg(long, help_heading = OUTPUT)]
    pub(crate) json: bool,
    /// Show only warnings and errors
    #[arg(short, long, help_heading = OUTPUT)]
    pub(crate) quiet: bool,
    /// Colour pictures plain, by area-error or by edge-ratio [default: plain]
    #[arg(long, alias = "color", value_name = "BY", help_heading = OUTPUT)]
    colour: Option<String>,
    /// Draw a dot for each site, in place of the cells
    #[arg(long, help_heading = OUTPUT)]
    dots: bool,
    /// Draw the sites even in small cells
    #[arg(long, help_heading = OUTPUT)]
    show_sites: bool,
    /// Draw no sites
    #[arg(long, conflicts_with_all = ["show_sites", "dots"], help_heading = OUTPUT)]
    hide_sites: bool,
    /// The longer side of pictures [default: grows with the count]
    #[arg(long, value_name = "PIXELS", help_heading = OUTPUT)]
    picture_size: Option<u32>,
}

impl Arguments {
    pub(crate) fn into_request(self, task: Task) -> Result<Request> {
        let style = Style {
            colour: self.colour.as_deref().map(str::parse).transpose()?.unwrap_or_default(),
            dots: self.dots,
            show_sites: (self.show_sites || self.hide_sites).then_some(self.show_sites),
            picture_size: self.picture_size,
        };
        Ok(Request {
            task,
            bounds: self.bounds,
            domain: self.domain.map(Layer::File),
            crs: self.crs,
            planar: self.planar,
            simplify: self.simplify,
            cells: self.cells,
            sites: self.sites.map(Layer::File),
            fixed: self.fixed.map(Layer::File),
            density: self.density.map(Density::Text),
            cell_size: self.cell_size,
            refine: self.refine.into_iter().map(|(path, width)| (Layer::File(path), width)).collect(),
            growth: self.growth,
            energy_weight: self.energy_weight,
            area_weight: self.area_weight,
            size: self.size,
            edge_weight: self.edge_weight,
            edge_ratio: self.edge_ratio,
            midpoint_weight: self.midpoint_weight,
            equal_area: self.equal_area,
            areas_file: self.areas,
            areas: None,
            equal_mass: self.equal_mass,
            min_edge: self.min_edge,
            start: self.start,
            seed: self.seed,
            restarts: self.restarts,
            method: self.method,
            gradient: self.gradient,
            tol: self.tol,
            pgtol: self.pgtol,
            max_iterations: self.max_iterations,
            time_limit: self.time_limit,
            threads: self.threads,
            outputs: self.outputs,
            style,
        })
    }
}

pub(crate) fn parse_box(text: &str) -> Result<[f64; 4], &'static str> {
    let numbers: Option<Vec<f64>> = text.split(',').map(|number| number.trim().parse().ok()).collect();
    numbers.and_then(|numbers| numbers.try_into().ok()).ok_or("it must be four numbers with commas between them")
}

/// The width follows the last colon, since a path may hold others.
fn parse_refinement(text: &str) -> Result<(PathBuf, f64), &'static str> {
    let parts = text.rsplit_once(':').filter(|(path, _)| !path.is_empty());
    let refinement = parts.and_then(|(path, width)| Some((path.into(), width.trim().parse().ok()?)));
    refinement.ok_or("it must be a file, a colon and a width, as in rivers.shp:100")
}
