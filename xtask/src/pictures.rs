//! The manual's pictures, drawn from the inputs in `examples`.

use std::path::{Path, PathBuf};

use anyhow::{Result, bail};
use cvtopt_cli::{Guide, Layer, Outcome, Product, Request, Role, SplitRequest, Style, Width};
use cvtopt_formats::{Features, Fill, Picture, Sites};
use geo_types::{Coord, MultiPolygon};
use lexopt::prelude::*;

const HELP: &str = "Usage: cargo xtask pictures\n\nRedraws the pictures in docs/pictures.";

/// From the narrowest cells to the widest.
const PALETTE: [[f64; 3]; 6] = [
    [20.0, 40.0, 110.0],
    [24.0, 104.0, 176.0],
    [58.0, 178.0, 196.0],
    [186.0, 228.0, 186.0],
    [253.0, 224.0, 140.0],
    [240.0, 134.0, 74.0],
];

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

fn solve(request: &Request) -> Result<Outcome> {
    let outcome = cvtopt_cli::run(request, &mut ())?;
    match outcome.shortfall() {
        Some(shortfall) => bail!("{shortfall}"),
        None => Ok(outcome),
    }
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
    let outcome = cvtopt_cli::split(&SplitRequest { common, ..SplitRequest::default() }, &mut ())?;
    outcome.shortfall().map_or(Ok(()), |shortfall| bail!("{shortfall}"))
}

/// The first command of `docs/mesh-a-basin.md`, with cells coloured by their width.
fn basin(inputs: &Path, output: &Path) -> Result<()> {
    let [outline, rivers, faults, wells] =
        ["basin.geojson", "rivers.geojson", "faults.geojson", "wells.csv"].map(|name| inputs.join(name));
    let guide = |role, path: &PathBuf, width| Guide { role, layer: Layer::File(path.clone()), width: Width::Of(width) };
    let folder = crate::root().join("target/pictures");
    std::fs::create_dir_all(&folder)?;
    let outcome = solve(&Request {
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
        outputs: vec![folder.join("basin.geojson")],
        ..Request::default()
    })?;

    let written = cvtopt_formats::Layer::read(folder.join("basin.geojson"))?;
    let cells = Vec::from_iter(written.features().map(|cell| MultiPolygon::from_iter(cell.polygons().cloned())));
    let sites = Vec::from_iter(outcome.sites().into_iter().map(Coord::from));
    let colours: Vec<_> = outcome.areas().iter().map(|area| shade(area.sqrt(), [70.0, 480.0])).collect();
    let lines = [Features::read(rivers)?.lines, Features::read(faults)?.lines].concat();
    let wells = Sites::read(wells)?.points;
    let picture = Picture::new(&sites, &cells).fill(Fill::Colours(&colours)).sites(false).lines(&lines).marks(&wells);
    Ok(std::fs::write(output, picture.size(1000).to_svg()?)?)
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
    let outcome = cvtopt_cli::sphere(&request, &mut ())?;
    outcome.shortfall().map_or(Ok(()), |shortfall| bail!("{shortfall}"))
}

/// The palette's colour for a width, on a logarithmic scale over a range.
fn shade(width: f64, [least, most]: [f64; 2]) -> [u8; 3] {
    let fraction = (libm::log(width / least) / libm::log(most / least)).clamp(0.0, 1.0);
    let position = fraction * (PALETTE.len() - 1) as f64;
    let stop = (position as usize).min(PALETTE.len() - 2);
    let (from, to) = (PALETTE[stop], PALETTE[stop + 1]);
    [0, 1, 2].map(|channel| (from[channel] + (to[channel] - from[channel]) * (position - stop as f64)).round() as u8)
}
