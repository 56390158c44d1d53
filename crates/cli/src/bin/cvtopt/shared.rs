//! The options that several commands have.

use std::path::PathBuf;

use clap::Args;
use cvtopt_cli::{Guide, Layer, Request, Role, Style, Width};

pub(crate) const DOMAIN: &str = "Domain (by default an image's rectangle, or else the square [0, √n]²)";
pub(crate) const CELLS: &str = "Cells";
pub(crate) const SOLVER: &str = "Solver";
pub(crate) const OUTPUT: &str = "Output";

#[derive(Args)]
#[command(next_help_heading = DOMAIN)]
pub(crate) struct DomainArguments {
    /// The union of the polygons in a GIS file or a table; FILE#LAYER names one of several layers
    #[arg(long, value_name = "FILE")]
    domain: Option<PathBuf>,
    /// A rectangle
    #[arg(long = "box", value_name = "X0,Y0,X1,Y1", value_parser = parse_box, allow_hyphen_values = true)]
    bounds: Option<[f64; 4]>,
    /// The part of --box where this formula in x and y is negative
    #[arg(long, value_name = "FORMULA", allow_hyphen_values = true)]
    shape: Option<String>,
    /// Work and write in this system, such as EPSG:32718 [default: the domain's]
    #[arg(long, value_name = "CODE")]
    crs: Option<String>,
    /// Take coordinates as planar, even if they look like longitude and latitude
    #[arg(long)]
    planar: bool,
    /// First simplify the boundary, moving it by at most D
    #[arg(long, value_name = "D")]
    simplify: Option<f64>,
}

impl DomainArguments {
    /// A request that has just these options.
    pub(crate) fn into_request(self) -> Request {
        let Self { domain, bounds, shape, crs, planar, simplify } = self;
        Request { domain: domain.map(Layer::File), bounds, shape, crs, planar, simplify, ..Request::default() }
    }
}

#[derive(Args)]
#[command(next_help_heading = CELLS)]
pub(crate) struct Grading {
    /// The width (√area) of cells far from any feature; replaces -n
    #[arg(long, value_name = "H")]
    cell_size: Option<f64>,
    /// The width at the file's points, lines or outlines; H may name a column; repeatable
    #[arg(long, value_name = "FILE:H", value_parser = parse_guide)]
    refine: Vec<(PathBuf, Width)>,
    /// The width throughout the file's polygons; repeatable
    #[arg(long, value_name = "FILE:H", value_parser = parse_guide)]
    refine_within: Vec<(PathBuf, Width)>,
    /// The ratio of widths between neighbours [default: 1.2]
    #[arg(long, value_name = "R")]
    growth: Option<f64>,
}

impl Grading {
    pub(crate) fn add_to(self, mut request: Request) -> Request {
        request.guides.extend(guides(Role::Refine, self.refine).chain(guides(Role::RefineWithin, self.refine_within)));
        Request { cell_size: self.cell_size, growth: self.growth, ..request }
    }
}

#[derive(Args)]
#[command(next_help_heading = SOLVER)]
pub(crate) struct Running {
    /// Seeds every random choice [default: 0]
    #[arg(long, value_name = "S")]
    seed: Option<u64>,
    /// Stop after this long, with the best result so far
    #[arg(long, value_name = "SECONDS")]
    time_limit: Option<f64>,
    /// The result is the same on any number [default: every core]
    #[arg(long, value_name = "T")]
    threads: Option<usize>,
}

impl Running {
    pub(crate) fn add_to(self, request: Request) -> Request {
        Request { seed: self.seed, time_limit: self.time_limit, threads: self.threads, ..request }
    }
}

#[derive(Args)]
#[command(next_help_heading = OUTPUT)]
pub(crate) struct Drawing {
    /// Colour pictures plain, or by width, area-error or edge-ratio [default: plain; width for a graded globe]
    #[arg(long, alias = "color", value_name = "BY")]
    colour: Option<String>,
    /// Draw a dot for each site, in place of the cells
    #[arg(long)]
    dots: bool,
    /// Draw the sites even in small cells, or in parts
    #[arg(long)]
    show_sites: bool,
    /// Draw no sites
    #[arg(long, conflicts_with_all = ["show_sites", "dots"])]
    hide_sites: bool,
}

impl Drawing {
    pub(crate) fn into_style(self, reporting: Reporting) -> cvtopt_cli::Result<Style> {
        Ok(Style {
            colour: self.colour.as_deref().map(str::parse).transpose()?,
            dots: self.dots,
            show_sites: (self.show_sites || self.hide_sites).then_some(self.show_sites),
            picture_size: reporting.picture_size,
        })
    }
}

#[derive(Args, Clone, Copy)]
#[command(next_help_heading = OUTPUT)]
pub(crate) struct Reporting {
    /// Print the summary as JSON on standard output
    #[arg(long)]
    pub(crate) json: bool,
    /// Show only warnings and errors
    #[arg(short, long)]
    pub(crate) quiet: bool,
    /// The longer side of pictures [default: grows with the count]
    #[arg(long, value_name = "PIXELS")]
    pub(crate) picture_size: Option<u32>,
}

pub(crate) fn guides(role: Role, given: Vec<(PathBuf, Width)>) -> impl Iterator<Item = Guide> {
    given.into_iter().map(move |(path, width)| Guide { role, layer: Layer::File(path), width })
}

fn parse_box(text: &str) -> Result<[f64; 4], &'static str> {
    let numbers: Option<Vec<f64>> = text.split(',').map(|number| number.trim().parse().ok()).collect();
    numbers.and_then(|numbers| numbers.try_into().ok()).ok_or("it must be four numbers with commas between them")
}

/// The width follows the last colon, since a path may hold others.
pub(crate) fn parse_guide(text: &str) -> Result<(PathBuf, Width), &'static str> {
    let parts = text
        .rsplit_once(':')
        .filter(|(path, width)| !(path.is_empty() || width.is_empty() || width.contains(['/', '\\'])));
    parts
        .map(|(path, width)| (path.into(), width.into()))
        .ok_or("it must be a file, a colon and a width or a column, as in rivers.shp:100")
}
