//! The `cvtopt` command.

mod arguments;
mod split;
mod terminal;

use std::io::{self, ErrorKind, Write};
use std::path::PathBuf;
use std::process::ExitCode;

use clap::Parser;
use cvtopt_cli::{Error, Result, Task};

use arguments::{Arguments, Command};
use split::SplitArguments;
use terminal::{Terminal, tell};

const MACHINE_FAILED: u8 = 1;
const BAD_INPUT: u8 = 2;
const FELL_SHORT: u8 = 3;

fn main() -> ExitCode {
    let ending = match Command::parse() {
        Command::Split(arguments) => split(arguments),
        Command::Solve(arguments) => run(Task::Solve, arguments),
        Command::Eval(arguments) => run(Task::Evaluate, arguments),
    };
    ending.unwrap_or_else(|error| {
        tell(format_args!("error: {error}"));
        ExitCode::from(if matches!(error, Error::Input(_)) { BAD_INPUT } else { MACHINE_FAILED })
    })
}

fn run(task: Task, arguments: Arguments) -> Result<ExitCode> {
    let (json, quiet) = (arguments.json, arguments.quiet);
    let request = arguments.into_request(task)?;
    if task == Task::Solve {
        terminal::catch_interrupts();
    }
    let tolerance = request.pgtol.or(request.tol).unwrap_or(cvtopt_solve::Tolerance::default().value());
    let outcome = cvtopt_cli::run(&request, &mut Terminal::new(quiet, tolerance))?;
    finish((!quiet).then(|| outcome.report()), &request.outputs, outcome.shortfall(), json.then(|| outcome.summary()))
}

fn split(arguments: SplitArguments) -> Result<ExitCode> {
    let (json, quiet) = (arguments.json, arguments.quiet);
    let request = arguments.into_request();
    terminal::catch_interrupts();
    let outcome = cvtopt_cli::split(&request, &mut Terminal::new(quiet, cvtopt_solve::Tolerance::default().value()))?;
    let outputs = &request.common.outputs;
    finish((!quiet).then(|| outcome.report()), outputs, outcome.shortfall(), json.then(|| outcome.summary()))
}

/// Tells how a job ended. There is no `report` with `--quiet`, and no `summary` without `--json`.
fn finish(
    report: Option<String>,
    outputs: &[PathBuf],
    shortfall: Option<String>,
    summary: Option<serde_json::Value>,
) -> Result<ExitCode> {
    if let Some(report) = report {
        tell(report);
        outputs.iter().for_each(|path| tell(format_args!("wrote {}", path.display())));
    }
    if let Some(message) = &shortfall {
        tell(format_args!("not done: {message}"));
    }
    match summary.map(|summary| writeln!(io::stdout(), "{summary}")) {
        // A reader that has left wants no more; the result stands.
        Some(Err(error)) if error.kind() != ErrorKind::BrokenPipe => {
            Err(Error::Machine(format!("cannot write to standard output: {error}")))
        }
        _ => Ok(shortfall.map_or(ExitCode::SUCCESS, |_| FELL_SHORT.into())),
    }
}
