//! The options of `sphere` as they are typed.

use std::path::PathBuf;

use clap::Args;
use cvtopt_cli::{Density, Layer, Request, Result};

use crate::shared::{CELLS, Drawing, Grading, OUTPUT, Reporting, Running, SOLVER};

pub(crate) const EXAMPLES: &str = "\
Examples:
  cvtopt sphere -n 40962 -o mesh.nc -o globe.png
  cvtopt sphere --cell-size 120000 --refine-within europe.geojson:15000 --min-edge 0.6 -o mesh.nc";

#[derive(Args)]
pub(crate) struct SphereArguments {
    /// The number of cells; 10k² + 2 gives the icosahedral mesh
    #[arg(short = 'n', value_name = "N", help_heading = CELLS)]
    cells: Option<usize>,
    /// The sites to start from, in degrees; outputs keep their order
    #[arg(long, value_name = "FILE", help_heading = CELLS)]
    sites: Option<PathBuf>,
    /// ρ in the longitude x and the latitude y, or a global image or GeoTIFF
    #[arg(long, value_name = "FORMULA|IMAGE", allow_hyphen_values = true, help_heading = CELLS)]
    density: Option<String>,
    #[command(flatten)]
    grading: Grading,
    /// No side shorter than C times its cell's mean; also mends obtuse triangles
    #[arg(long, value_name = "C", help_heading = CELLS)]
    min_edge: Option<f64>,
    /// The sphere's radius, in the unit of the widths [default: 6371229]
    #[arg(long, value_name = "R", help_heading = CELLS)]
    radius: Option<f64>,

    /// Stop when sites are within T cell widths of their centroids [default: 1e-4]
    #[arg(long, value_name = "T", allow_hyphen_values = true, help_heading = SOLVER)]
    tol: Option<f64>,
    /// The most steps; with 0, the start is only measured [default: 100000]
    #[arg(long, value_name = "K", help_heading = SOLVER)]
    max_iterations: Option<usize>,
    #[command(flatten)]
    running: Running,

    /// .nc, .vtu, .csv, .geojson, .gpkg, .shp, .svg or .png; repeatable
    #[arg(short, long = "output", value_name = "FILE", help_heading = OUTPUT)]
    outputs: Vec<PathBuf>,
    #[command(flatten)]
    drawing: Drawing,
    #[command(flatten)]
    reporting: Reporting,
}

impl SphereArguments {
    pub(crate) fn into_request(self) -> Result<(Request, Reporting)> {
        let request = Request {
            cells: self.cells,
            sites: self.sites.map(Layer::File),
            density: self.density.map(Density::Text),
            min_edge: self.min_edge,
            radius: self.radius,
            tol: self.tol,
            max_iterations: self.max_iterations,
            outputs: self.outputs,
            style: self.drawing.into_style(self.reporting)?,
            ..self.running.add_to(self.grading.add_to(Request::default()))
        };
        Ok((request, self.reporting))
    }
}
