//! The options of `split` as they are typed.

use std::path::PathBuf;

use clap::Args;
use cvtopt_cli::{Density, Layer, Request, Result, SplitRequest};

use crate::shared::{DomainArguments, Drawing, OUTPUT, Reporting, Running};

pub(crate) const EXAMPLES: &str = "\
Examples:
  cvtopt split --domain italy.geojson -n 500 -o parts.geojson -o parts.png
  cvtopt split --domain fields.shp --each --part-area 2ha -o plots.shp
  cvtopt split --domain counties.shp -n 14 --by counties.shp:POP -o districts.geojson
  cvtopt split --domain city.gpkg --fixed depots.csv --by customers.csv -o rounds.gpkg";

const PARTS: &str = "Parts";

#[derive(Args)]
pub(crate) struct SplitArguments {
    #[command(flatten)]
    domain: DomainArguments,

    /// Split every feature by itself; its parts carry its attributes
    #[arg(long, help_heading = PARTS)]
    each: bool,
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
    /// Centres that never move, such as depots; their parts come first; repeatable
    #[arg(long, value_name = "FILE", help_heading = PARTS)]
    fixed: Vec<PathBuf>,
    /// Cross water for exact shares, or keep islands apart [default: join]
    #[arg(long, value_name = "join|apart", help_heading = PARTS)]
    islands: Option<String>,

    #[command(flatten)]
    running: Running,

    /// .geojson, .gpkg, .shp, .csv, .svg or .png; repeatable
    #[arg(short, long = "output", value_name = "FILE", help_heading = OUTPUT)]
    outputs: Vec<PathBuf>,
    #[command(flatten)]
    drawing: Drawing,
    #[command(flatten)]
    reporting: Reporting,
}

impl SplitArguments {
    pub(crate) fn into_request(self) -> Result<(SplitRequest, Reporting)> {
        let common = Request {
            cells: self.cells,
            fixed: self.fixed.into_iter().map(Layer::File).collect(),
            density: self.density.map(Density::Text),
            outputs: self.outputs,
            style: self.drawing.into_style(self.reporting)?,
            ..self.running.add_to(self.domain.into_request())
        };
        let request = SplitRequest {
            common,
            shares_file: self.shares,
            shares: None,
            part_area: self.part_area,
            by: self.by.as_deref().map(SplitRequest::parse_by),
            each: self.each,
            count_from: self.count_from,
            islands: self.islands,
        };
        Ok((request, self.reporting))
    }
}
