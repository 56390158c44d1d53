//! The manual's pictures, drawn from the inputs in `examples`.

use std::path::Path;

use anyhow::{Result, bail};
use cvtopt_job::{Colour, Files, Guide, Input, Job, Solve, Sphere, Split};
use lexopt::prelude::*;

const HELP: &str = "Usage: cargo xtask pictures\n\nRedraws the pictures in docs/pictures.";

pub(crate) fn main(mut arguments: lexopt::Parser) -> Result<()> {
    match arguments.next()? {
        Some(Short('h') | Long("help")) => println!("{HELP}"),
        Some(other) => bail!("{}\n\n{HELP}", other.unexpected()),
        None => {
            let inputs = crate::root().join("examples");
            let folder = crate::root().join("docs/pictures");
            region(&inputs, &folder.join("region.svg"))?;
            basin(&inputs, &folder.join("basin.svg"))?;
            globe(&inputs, &folder.join("globe.svg"))?;
            println!("Redrew {}.", folder.display());
        }
    }
    Ok(())
}

fn draw(job: Job) -> Result<()> {
    match cvtopt_job::run(&job, &Files::Disk)?.shortfall() {
        Some(shortfall) => bail!("{shortfall}"),
        None => Ok(()),
    }
}

/// The first command of `docs/split-a-region.md`.
fn region(inputs: &Path, output: &Path) -> Result<()> {
    let mut job = Split::default();
    job.region.domain = Some(Input::file(inputs.join("region.geojson")));
    job.n = Some(24);
    job.output.push(output.to_owned());
    job.style.picture_size = Some(720);
    draw(Job::Split(job))
}

/// The first command of `docs/mesh-a-basin.md`.
fn basin(inputs: &Path, output: &Path) -> Result<()> {
    let file = |name| Input::file(inputs.join(name));
    let mut job = Solve::default();
    job.region.domain = Some(file("basin.geojson"));
    job.grading.cell_size = Some(600.0);
    job.grading.refine.push(Guide::new(file("wells.csv"), 50.0));
    job.centres_on.push(Guide::new(file("rivers.geojson"), 130.0));
    job.edges_on.push(Guide::new(file("faults.geojson"), 200.0));
    job.fixed.push(file("wells.csv"));
    job.convex = true;
    job.min_edge = Some(0.3);
    job.output.push(output.to_owned());
    job.style.colour = Some(Colour::Width);
    job.style.show_sites = Some(false);
    job.style.picture_size = Some(1000);
    draw(Job::Solve(job))
}

/// The second command of `docs/mesh-the-globe.md`.
fn globe(inputs: &Path, output: &Path) -> Result<()> {
    let mut job = Sphere::default();
    job.grading.cell_size = Some(500e3);
    job.grading.growth = Some(1.05);
    job.grading.refine_within.push(Guide::new(Input::file(inputs.join("region.geojson")), 100e3));
    job.min_edge = Some(0.6);
    job.output.push(output.to_owned());
    job.style.picture_size = Some(600);
    draw(Job::Sphere(job))
}
