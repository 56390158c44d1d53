//! The `cvtopt` command.

mod arguments;
mod bar;
mod help;
mod terminal;

use std::fmt::Display;
use std::io::{self, ErrorKind, Write};
use std::process::ExitCode;

use arguments::Settings;
use cvtopt_cli::{Events, PoolError, on_threads};
use cvtopt_job::{Error, Job, Outcome};
use terminal::{Terminal, tell};

const MACHINE_FAILED: u8 = 1;
const BAD_INPUT: u8 = 2;
const FELL_SHORT: u8 = 3;

fn main() -> ExitCode {
    let (job, settings) = match arguments::parse() {
        Ok(parsed) => parsed,
        Err(error) => return fail(error, BAD_INPUT),
    };
    // Measuring has no best result so far to stop with.
    if !matches!(job, Job::Eval(_)) {
        terminal::catch_interrupts();
    }
    let events = Events::new(settings.verbosity, tell);
    let run = || {
        let outcome = cvtopt_job::run(&job, &Terminal::new(&job, &settings))?;
        Ok(conclude(&job, &outcome, &settings))
    };
    match on_threads(settings.threads, events, run) {
        Ok(Ok(status)) => status,
        Ok(Err(error @ Error::Machine(_))) => fail(error, MACHINE_FAILED),
        Ok(Err(error)) => fail(error, BAD_INPUT),
        Err(error @ PoolError::Machine(_)) => fail(error, MACHINE_FAILED),
        Err(error @ PoolError::Count(_)) => fail(error, BAD_INPUT),
    }
}

/// Tells how a job ended.
fn conclude(job: &Job, outcome: &Outcome, settings: &Settings) -> ExitCode {
    if !settings.quiet {
        tell(outcome.report());
        job.outputs().iter().for_each(|path| tell(format_args!("wrote {}", path.display())));
    }
    let shortfall = outcome.shortfall();
    if let Some(message) = &shortfall {
        tell(format_args!("not done: {message}"));
    }
    // A reader that has left wants no more; the result stands.
    if settings.json
        && let Err(error) = writeln!(io::stdout(), "{}", outcome.summary())
        && error.kind() != ErrorKind::BrokenPipe
    {
        return fail(format_args!("cannot write to standard output: {error}"), MACHINE_FAILED);
    }
    if shortfall.is_some() { FELL_SHORT.into() } else { ExitCode::SUCCESS }
}

fn fail(error: impl Display, status: u8) -> ExitCode {
    tell(format_args!("error: {error}"));
    status.into()
}
