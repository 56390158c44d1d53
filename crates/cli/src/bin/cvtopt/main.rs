//! The `cvtopt` command.

mod arguments;
mod shared;
mod sphere;
mod split;
mod stipple;
mod terminal;

use std::io::{self, ErrorKind, Write};
use std::process::ExitCode;

use arguments::Command;
use clap::Parser;
use cvtopt_cli::{Error, Product, Request, Result, Task};
use shared::Reporting;
use terminal::{Terminal, tell};

const MACHINE_FAILED: u8 = 1;
const BAD_INPUT: u8 = 2;
const FELL_SHORT: u8 = 3;

fn main() -> ExitCode {
    dispatch(Command::parse()).unwrap_or_else(|error| {
        tell(format_args!("error: {error}"));
        ExitCode::from(if matches!(error, Error::Input(_)) { BAD_INPUT } else { MACHINE_FAILED })
    })
}

fn dispatch(command: Command) -> Result<ExitCode> {
    let in_plane = |(request, reporting): (Request, Reporting)| {
        run(&request, reporting, |terminal| cvtopt_cli::run(&request, terminal))
    };
    match command {
        Command::Solve(arguments) => in_plane(arguments.into_request(Task::Solve)?),
        Command::Eval(arguments) => in_plane(arguments.into_request(Task::Evaluate)?),
        Command::Stipple(arguments) => in_plane(arguments.into_request()),
        Command::Split(arguments) => {
            let (request, reporting) = arguments.into_request()?;
            run(&request.common, reporting, |terminal| cvtopt_cli::split(&request, terminal))
        }
        Command::Sphere(arguments) => {
            let (request, reporting) = arguments.into_request()?;
            run(&request, reporting, |terminal| cvtopt_cli::sphere(&request, terminal))
        }
    }
}

/// Runs a job, and tells how it ended.
fn run<P: Product>(
    request: &Request,
    reporting: Reporting,
    job: impl FnOnce(&mut Terminal) -> Result<P>,
) -> Result<ExitCode> {
    if request.task != Task::Evaluate {
        terminal::catch_interrupts();
    }
    let tolerance = request.pgtol.or(request.tol).unwrap_or(cvtopt_solve::Tolerance::default().value());
    let product = job(&mut Terminal::new(reporting.quiet, tolerance))?;
    if !reporting.quiet {
        tell(product.report());
        request.output_paths().iter().for_each(|path| tell(format_args!("wrote {}", path.display())));
    }
    let shortfall = product.shortfall().inspect(|message| tell(format_args!("not done: {message}")));
    match reporting.json.then(|| writeln!(io::stdout(), "{}", product.summary())) {
        // A reader that has left wants no more; the result stands.
        Some(Err(error)) if error.kind() != ErrorKind::BrokenPipe => {
            Err(Error::Machine(format!("cannot write to standard output: {error}")))
        }
        _ => Ok(shortfall.map_or(ExitCode::SUCCESS, |_| FELL_SHORT.into())),
    }
}
