//! `reproduce-paper`: the paper's tables and figures, beside the published values.
//!
//! [`lab`] runs the experiments; [`tables`] and [`figures`] turn them into [`exhibit`]s, whose entries carry
//! their own [`rule`]s; [`report`] writes those out, and [`snapshot`] compares them with the last accepted run.

mod draw;
mod exhibit;
mod figures;
mod lab;
mod published;
mod report;
mod rule;
mod sizes;
mod snapshot;
mod tables;

use std::time::Instant;

use anyhow::{Context, Result, ensure};
use lexopt::prelude::*;

use exhibit::{Exhibit, Id};
use lab::Lab;

const HELP: &str = "\
Remake the paper's nine tables and nine figures, and judge them against the published values.
Writes CSV, SVG and report.html to target/paper, and fails if a verdict fails or a snapshot differs.

Usage: cargo xtask reproduce-paper [--quick] [--only LIST]

Options:
  --quick      Leave out the runs with more than 1000 sites
  --only LIST  Make only these, such as table-4,figure-2; `tables` and `figures` mean all nine

To accept changed snapshots, run it with INSTA_UPDATE=always and read `git diff`.";

pub(crate) fn main(mut arguments: lexopt::Parser) -> Result<()> {
    let (mut quick, mut only) = (false, Vec::new());
    while let Some(argument) = arguments.next()? {
        match argument {
            Long("quick") => quick = true,
            Long("only") => only.extend(Id::parse_list(&arguments.value()?.string()?)?),
            Short('h') | Long("help") => {
                println!("{HELP}");
                return Ok(());
            }
            other => return Err(other.unexpected().into()),
        }
    }
    let began = Instant::now();
    let ids: Vec<_> = Id::all().filter(|id| only.is_empty() || only.contains(id)).collect();
    let mut lab = Lab::new(quick);
    let mut exhibits = Vec::new();
    for (index, &id) in ids.iter().enumerate() {
        eprintln!("[{}/{}] {id}", index + 1, ids.len());
        exhibits.push(make(id, &mut lab)?);
    }
    let report = report::write(&crate::root().join("target/paper"), &exhibits, quick)?;
    let checks: usize = exhibits.iter().map(Exhibit::check_count).sum();
    println!("Wrote {} in {:.1} s.", report.display(), began.elapsed().as_secs_f64());
    verify(&exhibits)?;
    println!("All {checks} checks pass, and the snapshots hold.");
    Ok(())
}

fn make(id: Id, lab: &mut Lab) -> Result<Exhibit> {
    match id {
        Id::Table(number) => tables::make(number, lab),
        Id::Figure(number) => figures::make(number, lab),
    }
    .with_context(|| format!("cannot make {id}"))
}

/// The verdicts come first, so that no snapshot is ever written from a run that contradicts the paper.
fn verify(exhibits: &[Exhibit]) -> Result<()> {
    let failures: Vec<_> = exhibits.iter().flat_map(Exhibit::failures).collect();
    ensure!(failures.is_empty(), "{} checks fail:\n  {}", failures.len(), failures.join("\n  "));
    let changed: Vec<_> = exhibits.iter().flat_map(snapshot::changed).collect();
    ensure!(
        changed.is_empty(),
        "every verdict passes, but these snapshots differ: {}\n\
         If that is meant, run `INSTA_UPDATE=always cargo xtask reproduce-paper` and read `git diff`.",
        changed.join(", ")
    );
    Ok(())
}

/// The quick set is two tests with few runs in common, so that two cores share it.
#[cfg(test)]
mod tests {
    use super::*;

    fn verify_quickly(is_taken: fn(&Id) -> bool) -> Result<()> {
        let mut lab = Lab::new(true);
        verify(&Id::all().filter(is_taken).map(|id| make(id, &mut lab)).collect::<Result<Vec<_>>>()?)
    }

    fn is_of_many_short_edges(id: &Id) -> bool {
        matches!(id, Id::Table(7..=8) | Id::Figure(6..=8))
    }

    #[test]
    fn many_short_edges_match_the_paper_and_the_snapshots() -> Result<()> {
        verify_quickly(is_of_many_short_edges)
    }

    #[test]
    fn the_rest_of_the_quick_set_matches_the_paper_and_the_snapshots() -> Result<()> {
        verify_quickly(|id| !is_of_many_short_edges(id))
    }
}
