//! `bench`: speed, memory and energy against their targets, and beside other libraries.
//!
//! The [`rig`] runs programs and times them. The other modules each turn some
//! runs into a [`table`], which is printed and put in the [`page`].

mod page;
mod peers;
mod plot;
mod quality;
mod rig;
mod speed;
mod sphere;
mod split;
mod split_inputs;
mod split_uneven;
mod table;
mod uneven;

use std::time::Instant;

use anyhow::{Result, bail, ensure};
use lexopt::prelude::*;

use page::Page;
use rig::Rig;
use table::Table;

const HELP: &str = "\
Measure speed, memory and energy against their targets, and beside other libraries.
It takes about half an hour, needs an idle machine, and fails if a target is missed.

Usage: cargo xtask bench [--only LIST] [--write | --smoke]

Options:
  --only LIST  Run only these groups: uneven, threads, seeds, square, scale, cost, energy, starts,
               guarantees, densities, sizes, restarts, split, uneven-split, sphere, largest,
               layouts, peers, plot
  --write      Put the figures in docs/performance.md, not in its copy under target/bench
  --smoke      Only show that everything runs: a hundredth of the sites, one round, and no verdicts

The peers in Python run on the interpreter named by PYTHON, or else python3.";

type Measure = fn(&Rig) -> Result<Table>;

/// Each name is also that of a pair of markers in the page.
const GROUPS: [(&str, Measure); 19] = [
    ("uneven", uneven::speed),
    ("threads", uneven::threads),
    ("seeds", uneven::seeds),
    ("square", speed::square),
    ("scale", speed::scale),
    ("cost", speed::cost),
    ("energy", quality::energy),
    ("starts", quality::starts),
    ("guarantees", speed::guarantees),
    ("densities", speed::densities),
    ("sizes", speed::sizes),
    ("restarts", quality::restarts),
    ("split", split::square),
    ("uneven-split", split_uneven::jobs),
    ("sphere", sphere::meshes),
    ("largest", sphere::largest),
    ("layouts", peers::layouts),
    ("peers", peers::side_by_side),
    ("plot", plot::time_against_energy),
];

pub(crate) fn main(mut arguments: lexopt::Parser) -> Result<()> {
    let (mut only, mut write, mut smoke) = (Vec::new(), false, false);
    while let Some(argument) = arguments.next()? {
        match argument {
            Long("only") => only.extend(arguments.value()?.string()?.split(',').map(|name| name.trim().to_owned())),
            Long("write") => write = true,
            Long("smoke") => smoke = true,
            Short('h') | Long("help") => {
                println!("{HELP}");
                return Ok(());
            }
            other => return Err(other.unexpected().into()),
        }
    }
    let names = GROUPS.map(|group| group.0);
    if let Some(unknown) = only.iter().find(|name| !names.contains(&name.as_str())) {
        bail!("there is no group `{unknown}`; the groups are {}", names.join(", "));
    }
    ensure!(!(write && smoke), "the figures of --smoke mean nothing, so --write refuses them");

    let rig = Rig::build(smoke)?;
    let mut page = Page::open(if write { crate::root().join("docs") } else { rig.scratch.clone() })?;
    let (hardware, began, mut failures) = (page::hardware()?, Instant::now(), Vec::new());
    println!("{hardware}\nOne unit is one `delaunator` triangulation of as many uniform random points.");
    page.fill("hardware", &hardware)?;
    for (name, measure) in GROUPS.into_iter().filter(|group| only.is_empty() || only.iter().any(|name| name == group.0))
    {
        println!("\n## {name}\n");
        // One broken group should not cost the minutes spent on the others.
        match measure(&rig) {
            Ok(mut table) => {
                if smoke {
                    table.drop_verdicts();
                }
                println!("{}", table.markdown());
                page.show(name, &table)?;
                failures.extend(table.misses().map(|work| format!("missed: {work}")));
            }
            Err(error) => {
                println!("This group failed: {error:#}");
                failures.push(format!("{name} failed: {error:#}"));
            }
        }
    }
    println!("\nWrote {} after {:.0} s.", page.path().display(), began.elapsed().as_secs_f64());
    ensure!(failures.is_empty(), "not everything holds:\n  {}", failures.join("\n  "));
    Ok(())
}
