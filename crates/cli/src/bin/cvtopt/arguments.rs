//! The options as they are typed. Their ranges and conflicts are checked in the library.

use std::path::PathBuf;

use clap::{Args, Parser};
use cvtopt_cli::{Density, Layer, Request, Result, Role, Task, Width};

use crate::shared::{
    CELLS, DomainArguments, Drawing, Grading, OUTPUT, Reporting, Running, SOLVER, guides, parse_guide,
};

const EXAMPLES: &str = "\
Examples:
  cvtopt split --domain region.geojson -n 25 -o parts.geojson -o parts.png
  cvtopt solve -n 1000 -o cells.svg
  cvtopt solve --domain basin.shp --cell-size 500 --centres-on rivers.shp:100 --fixed wells.csv --convex -o grid.disv
  cvtopt sphere -n 40962 -o mesh.nc -o globe.png
  cvtopt stipple photo.png -n 20000 -o dots.svg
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

/// Equal parts, solver meshes and stipples, from centroidal Voronoi tessellations.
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
    /// Mesh the whole globe, evenly or graded, for MPAS and other climate models
    #[command(before_help = crate::sphere::EXAMPLES, after_help = STATUSES, allow_negative_numbers = true)]
    Sphere(crate::sphere::SphereArguments),
    /// Turn an image into equal dots that have its tone
    #[command(before_help = crate::stipple::EXAMPLES, after_help = STATUSES, allow_negative_numbers = true)]
    Stipple(crate::stipple::StippleArguments),
}

/// `eval` accepts the options of the search, so that a command can be reused, but has no use for them.
fn hide_search(argument: clap::Arg) -> clap::Arg {
    let unused = ["start", "seed", "restarts", "method", "max_iterations", "time_limit"];
    let is_unused = unused.contains(&argument.get_id().as_str());
    argument.hide(is_unused)
}

const MESH: &str = "Mesh";
const GUARANTEES: &str = "Guarantees";
const OBJECTIVE: &str = "Objective";

#[derive(Args)]
pub(crate) struct Arguments {
    #[command(flatten)]
    domain: DomainArguments,

    /// The number of cells, fixed sites included
    #[arg(short = 'n', value_name = "N", help_heading = CELLS)]
    cells: Option<usize>,
    /// The sites to start from, or to measure; outputs keep their order
    #[arg(long, value_name = "FILE", help_heading = CELLS)]
    sites: Option<PathBuf>,
    /// Sites that never move; they come first in outputs; repeatable
    #[arg(long, value_name = "FILE", help_heading = CELLS)]
    fixed: Vec<PathBuf>,
    /// Sites within D of each other count once, at the first one's place
    #[arg(long, value_name = "D", help_heading = CELLS)]
    merge_sites: Option<f64>,
    /// ρ in x and y, a GeoTIFF, or a PNG or JPEG in which dark is dense
    #[arg(long, value_name = "FORMULA|IMAGE", allow_hyphen_values = true, help_heading = CELLS)]
    density: Option<String>,
    #[command(flatten)]
    grading: Grading,

    /// Let the outline follow the cells, so that each is convex and has its site as its centre
    #[arg(long, help_heading = MESH)]
    convex: bool,
    /// A chain of cells of width H, with their sites on the file's lines; repeatable
    #[arg(long, alias = "centers-on", value_name = "FILE:H", value_parser = parse_guide, help_heading = MESH)]
    centres_on: Vec<(PathBuf, Width)>,
    /// Cells of width H, with faces on the file's lines or outlines; repeatable
    #[arg(long, value_name = "FILE:H", value_parser = parse_guide, help_heading = MESH)]
    edges_on: Vec<(PathBuf, Width)>,
    /// Write the cells along each line of --centres-on to this .csv
    #[arg(long, value_name = "FILE", help_heading = MESH)]
    reaches: Option<PathBuf>,
    /// Write the pairs of cells across each line of --edges-on to this .csv
    #[arg(long, value_name = "FILE", help_heading = MESH)]
    barriers: Option<PathBuf>,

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
    #[command(flatten)]
    running: Running,

    /// .csv, .geojson, .gpkg, .shp, .svg, .png, .vtu or .disv; repeatable
    #[arg(short, long = "output", value_name = "FILE", help_heading = OUTPUT)]
    outputs: Vec<PathBuf>,
    #[command(flatten)]
    drawing: Drawing,
    #[command(flatten)]
    reporting: Reporting,
}

impl Arguments {
    pub(crate) fn into_request(self, task: Task) -> Result<(Request, Reporting)> {
        let mut shared = self.running.add_to(self.grading.add_to(self.domain.into_request()));
        shared.guides.extend(guides(Role::EdgesOn, self.edges_on).chain(guides(Role::CentresOn, self.centres_on)));
        let request = Request {
            task,
            cells: self.cells,
            sites: self.sites.map(Layer::File),
            fixed: self.fixed.into_iter().map(Layer::File).collect(),
            merge_sites: self.merge_sites,
            density: self.density.map(Density::Text),
            convex: self.convex,
            reaches: self.reaches,
            barriers: self.barriers,
            energy_weight: self.energy_weight,
            area_weight: self.area_weight,
            size: self.size,
            edge_weight: self.edge_weight,
            edge_ratio: self.edge_ratio,
            midpoint_weight: self.midpoint_weight,
            equal_area: self.equal_area,
            areas_file: self.areas,
            equal_mass: self.equal_mass,
            min_edge: self.min_edge,
            start: self.start,
            restarts: self.restarts,
            method: self.method,
            gradient: self.gradient,
            tol: self.tol,
            pgtol: self.pgtol,
            max_iterations: self.max_iterations,
            outputs: self.outputs,
            style: self.drawing.into_style(self.reporting)?,
            ..shared
        };
        Ok((request, self.reporting))
    }
}
