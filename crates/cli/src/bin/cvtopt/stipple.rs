//! The options of `stipple` as they are typed.

use std::path::PathBuf;

use clap::Args;
use cvtopt_cli::{Density, Request, Style, Task};

use crate::shared::{DomainArguments, OUTPUT, Reporting, Running};

pub(crate) const EXAMPLES: &str = "\
Examples:
  cvtopt stipple photo.png -n 20000 -o dots.svg -o dots.csv
  cvtopt stipple photo.jpg -n 5000 --dot-size 3 -o dots.png";

#[derive(Args)]
pub(crate) struct StippleArguments {
    /// A PNG or a JPEG
    image: String,
    /// The number of dots
    #[arg(short = 'n', value_name = "N")]
    dots: Option<usize>,
    /// Their diameter, in the image's pixels [default: that at which the ink matches the image]
    #[arg(long, value_name = "D")]
    dot_size: Option<f64>,
    #[command(flatten)]
    domain: DomainArguments,
    #[command(flatten)]
    running: Running,
    /// .svg, .png or .csv; or a layer, which holds the dots' cells; repeatable
    #[arg(short, long = "output", value_name = "FILE", help_heading = OUTPUT)]
    outputs: Vec<PathBuf>,
    #[command(flatten)]
    reporting: Reporting,
}

impl StippleArguments {
    pub(crate) fn into_request(self) -> (Request, Reporting) {
        let request = Request {
            task: Task::Stipple,
            density: Some(Density::Text(self.image)),
            cells: self.dots,
            dot_size: self.dot_size,
            outputs: self.outputs,
            style: Style { dots: true, picture_size: self.reporting.picture_size, ..Style::default() },
            ..self.running.add_to(self.domain.into_request())
        };
        (request, self.reporting)
    }
}
