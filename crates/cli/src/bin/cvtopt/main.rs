//! The `cvtopt` command.

mod arguments;
mod terminal;

use std::io::{self, ErrorKind, Write};
use std::process::ExitCode;

use clap::Parser;
use cvtopt_cli::{Error, Result, Task};

use arguments::{Arguments, Command};
use terminal::{Terminal, tell};

const MACHINE_FAILED: u8 = 1;
const BAD_INPUT: u8 = 2;
const FELL_SHORT: u8 = 3;

fn main() -> ExitCode {
    let (task, arguments) = match Command::parse() {
        Command::Solve(arguments) => (Task::Solve, arguments),
        Command::Eval(arguments) => (Task::Evaluate, arguments),
    };
    run(task, arguments).unwrap_or_else(|error| {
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
    if !quiet {
        tell(outcome.report());
        request.outputs.iter().for_each(|path| tell(format_args!("wrote {}", path.display())));
    }
    let shortfall = outcome.shortfall();
    if let Some(message) = &shortfall {
        tell(format_args!("not done: {message}"));
    }
    if json {
        match writeln!(io::stdout(), "{}", outcome.summary()) {
            // A reader that has left wants no more; the result stands.
            Err(error) if error.kind() != ErrorKind::BrokenPipe => {
                return Err(Error::Machine(format!("cannot write to standard output: {error}")));
            }
            _ => {}
        }
    }
    Ok(shortfall.map_or(ExitCode::SUCCESS, |_| FELL_SHORT.into()))
}
