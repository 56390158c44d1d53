//! The options of `split` as they are typed.

use std::path::PathBuf;

use clap::Args;
use cvtopt_cli::{Density, Layer, Request, SplitRequest, Style};

use crate::arguments::parse_box;

pub(crate) const EXAMPLES: &str = "\
Examples:
  cvtopt split --domain italy.geojson -n 500 -o parts.geojson -o parts.png
  cvtopt split --domain fields.shp --each --part-area 2ha -o plots.shp
  cvtopt split --domain counties.shp -n 14 --by counties.shp:POP -o districts.geojson
  cvtopt split --domain city.gpkg --fixed depots.csv --by customers.csv -o rounds.gpkg";

const DOMAIN: &str = "Domain (by default an image's rectangle, or else the square [0, √n]²)";
const PARTS: &str = "Parts";
const SOLVER: &str = "Solver";
const OUTPUT: &str = "Output";

#[derive(Args)]
pub(crate) struct SplitArguments {
    /// The union of the polygons in a GIS file or a table; FILE#LAYER names one of several layers
    #[arg(long, value_name = "FILE", help_heading = DOMAIN)]
    domain: Option<PathBuf>,
    /// A rectangle
    #[arg(long = "box", value_name = "X0,Y0,X1,Y1", value_parser = parse_box, allow_hyphen_values = true, help_heading = DOMAIN)]
    bounds: Option<[f64; 4]>,
    /// Split every feature by itself; its parts carry its attributes
    #[arg(long, help_heading = DOMAIN)]
    each: bool,
    /// Work and write in this system, such as EPSG:32718 [default: the domain's]
    #[arg(long, value_name = "CODE", help_heading = DOMAIN)]
    crs: Option<String>,
    /// Take coordinates as planar, even if they look like longitude and latitude
    #[arg(long, help_heading = DOMAIN)]
    planar: bool,
    /// First simplify the boundary, moving it by at most D
    #[arg(long, value_name = "D", help_heading = DOMAIN)]
    simplify: Option<f64>,

    /// N equal parts
    #[arg(short = 'n', value_name = "N", help_heading = PARTS)]
    cells: Option<usize>,
    /// Parts in the proportions listed, in that order
    #[arg(long, value_name = "FILE", help_heading = PARTS)]
    shares: Option<PathBuf>,
    /// Parts of this area, and one for what is left; it may end in m2, ha, km2 or acre
    #[arg(long, value_name = "A", allow_hyphen_values = true, help_heading = PARTS)]
    part_area: Option<String>,
    /// With --each, the column that gives each feature's N
    #[arg(long, value_name = "COLUMN", help_heading = PARTS)]
    count_from: Option<String>,
    /// Balance the counts of polygons, points or a GeoTIFF, in place of area
    #[arg(long, value_name = "FILE[:COLUMN]", help_heading = PARTS)]
    by: Option<String>,
    /// Balance ρ in x and y, or an image in which dark is dense
    #[arg(long, value_name = "FORMULA|IMAGE", allow_hyphen_values = true, help_heading = PARTS)]
    density: Option<String>,
    /// Centres that never move, such as depots; their parts come first
    #[arg(long, value_name = "FILE", help_heading = PARTS)]
    fixed: Option<PathBuf>,
    /// Cross water for exact shares, or keep islands apart [default: join]
    #[arg(long, value_name = "join|apart", help_heading = PARTS)]
    islands: Option<String>,

    /// Seeds every random choice [default: 0]
    #[arg(long, value_name = "S", help_heading = SOLVER)]
    seed: Option<u64>,
    /// Make the parts no more compact after this long
    #[arg(long, value_name = "SECONDS", help_heading = SOLVER)]
    time_limit: Option<f64>,
    /// The result is the same on any number [default: every core]
    #[arg(long, value_name = "T", help_heading = SOLVER)]
    threads: Option<usize>,

    /// .geojson, .gpkg, .shp, .csv, .svg or .png; repeatable
    #[arg(short, long = "output", value_name = "FILE", help_heading = OUTPUT)]
    outputs: Vec<PathBuf>,
    /// Print the summary as JSON on standard output
    #[arg(long, help_heading = OUTPUT)]
    pub(crate) json: bool,
    /// Show only warnings and errors
    #[arg(short, long, help_heading = OUTPUT)]
    pub(crate) quiet: bool,
    /// Draw a dot at each part's site
    #[arg(long, help_heading = OUTPUT)]
    show_sites: bool,
    /// The longer side of pictures [default: grows with the count]
    #[arg(long, value_name = "PIXELS", help_heading = OUTPUT)]
    picture_size: Option<u32>,
}

impl SplitArguments {
    pub(crate) fn into_request(self) -> SplitRequest {
        let common = Request {
            bounds: self.bounds,
            domain: self.domain.map(Layer::File),
            crs: self.crs,
            planar: self.planar,
            simplify: self.simplify,
            cells: self.cells,
            fixed: self.fixed.map(Layer::File),
            density: self.density.map(Density::Text),
            seed: self.seed,
            time_limit: self.time_limit,
            threads: self.threads,
            outputs: self.outputs,
            style: Style { show_sites: Some(self.show_sites), picture_size: self.picture_size, ..Style::default() },
            ..Request::default()
        };
        SplitRequest {
            common,
            shares_file: self.shares,
            shares: None,
            part_area: self.part_area,
            by: self.by.as_deref().map(SplitRequest::parse_by),
            each: self.each,
            count_from: self.count_from,
            islands: self.islands,
        }
    }
}
