//! The manual's pictures, drawn from the inputs in `examples`.

use std::path::{Path, PathBuf};

use anyhow::{Result, bail};
use cvtopt_cli::{Colour, Guide, Layer, Product, Request, Role, SplitRequest, Style, Width};
use lexopt::prelude::*;

const HELP: &str = "Usage: cargo xtask pictures\n\nRedraws the pictures in docs/pictures.";

pub(crate) fn main(mut arguments: lexopt::Parser) -> Result<()> {
    match arguments.next()? {
        Some(Short('h') | Long("help")) => println!("{HELP}"),
        Some(other) => bail!("{}\n\n{HELP}", other.unexpected()),
        None => {
            let (inputs, folder) = (crate::root().join("examples"), crate::root().join("docs/pictures"));
            region(&inputs, &folder.join("region.svg"))?;
            basin(&inputs, &folder.join("basin.svg"))?;
            globe(&inputs, &folder.join("globe.svg"))?;
            println!("Redrew {}.", folder.display());
        }
    }
    Ok(())
}

fn finished(outcome: &impl Product) -> Result<()> {
    outcome.shortfall().map_or(Ok(()), |shortfall| bail!("{shortfall}"))
}

/// The first command of `docs/split-a-region.md`.
fn region(inputs: &Path, output: &Path) -> Result<()> {
    let common = Request {
        domain: Some(Layer::File(inputs.join("region.geojson"))),
        cells: Some(24),
        outputs: vec![output.to_owned()],
        style: Style { picture_size: Some(720), ..Style::default() },
        ..Request::default()
    };
    finished(&cvtopt_cli::split(&SplitRequest { common, ..SplitRequest::default() }, &mut ())?)
}

/// The first command of `docs/mesh-a-basin.md`.
fn basin(inputs: &Path, output: &Path) -> Result<()> {
    let [outline, rivers, faults, wells] =
        ["basin.geojson", "rivers.geojson", "faults.geojson", "wells.csv"].map(|name| inputs.join(name));
    let guide = |role, path: &PathBuf, width| Guide { role, layer: Layer::File(path.clone()), width: Width::Of(width) };
    let request = Request {
        domain: Some(Layer::File(outline)),
        cell_size: Some(600.0),
        guides: vec![
            guide(Role::CentresOn, &rivers, 130.0),
            guide(Role::EdgesOn, &faults, 200.0),
            guide(Role::Refine, &wells, 50.0),
        ],
        fixed: vec![Layer::File(wells.clone())],
        convex: true,
        min_edge: Some(0.3),
        outputs: vec![output.to_owned()],
        style: Style { colour: Some(Colour::Width), show_sites: Some(false), picture_size: Some(1000), dots: false },
        ..Request::default()
    };
    finished(&cvtopt_cli::run(&request, &mut ())?)
}

/// The second command of `docs/mesh-the-globe.md`.
fn globe(inputs: &Path, output: &Path) -> Result<()> {
    let island =
        Guide { role: Role::RefineWithin, layer: Layer::File(inputs.join("region.geojson")), width: Width::Of(100e3) };
    let request = Request {
        cell_size: Some(500e3),
        growth: Some(1.05),
        guides: vec![island],
        min_edge: Some(0.6),
        outputs: vec![output.to_owned()],
        style: Style { picture_size: Some(600), ..Style::default() },
        ..Request::default()
    };
    finished(&cvtopt_cli::sphere(&request, &mut ())?)
}
