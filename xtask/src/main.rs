//! The project's chores. `cargo xtask --help` lists them.

#![expect(clippy::print_stdout, clippy::print_stderr, reason = "this is a command-line program")]

mod bench;
mod countries;
mod paper;
mod pictures;

use std::path::Path;
use std::process::ExitCode;

use anyhow::{Result, bail};
use lexopt::prelude::*;

const HELP: &str = "\
Usage: cargo xtask <TASK> [OPTIONS]

Tasks:
  bench            Measure speed, memory and energy against their targets, and beside other libraries
  pictures         Redraw the pictures in docs/pictures
  reproduce-paper  Remake the paper's tables and figures, and judge them against the published values
  split-countries  Split every country, and judge the parts

Each task takes --help.";

/// The top of the checkout.
fn root() -> &'static Path {
    Path::new(env!("CARGO_MANIFEST_DIR")).parent().expect("xtask is inside the workspace")
}

fn dispatch(mut arguments: lexopt::Parser) -> Result<()> {
    match arguments.next()? {
        Some(Value(task)) if task == "bench" => bench::main(arguments),
        Some(Value(task)) if task == "pictures" => pictures::main(arguments),
        Some(Value(task)) if task == "reproduce-paper" => paper::main(arguments),
        Some(Value(task)) if task == "split-countries" => countries::main(arguments),
        Some(Short('h') | Long("help")) => {
            println!("{HELP}");
            Ok(())
        }
        Some(other) => bail!("{}\n\n{HELP}", other.unexpected()),
        None => bail!("name a task\n\n{HELP}"),
    }
}

fn main() -> ExitCode {
    match dispatch(lexopt::Parser::from_env()) {
        Ok(()) => ExitCode::SUCCESS,
        Err(error) => {
            eprintln!("error: {error:#}");
            ExitCode::FAILURE
        }
    }
}
