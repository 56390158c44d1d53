//! The command line, built from the options that the jobs declare. Their ranges and conflicts are checked there too.

use std::ffi::OsString;
use std::path::Path;

use clap::{Arg, ArgAction, ArgMatches, Command, value_parser};
use cvtopt_job::{Declaration, Input, Job, Kind, Result, Value, flag};

use crate::help;

/// The options that are the terminal's own, and no part of a job.
pub(crate) struct Settings {
    pub(crate) threads: Option<usize>,
    pub(crate) json: bool,
    pub(crate) quiet: bool,
    pub(crate) verbosity: u8,
}

/// Reads the process's arguments. It exits if they ask for help, or do not parse.
pub(crate) fn parse() -> Result<(Job, Settings)> {
    let command = Command::new("cvtopt")
        .version(env!("CARGO_PKG_VERSION"))
        .about(help::ABOUT)
        .before_help(help::EXAMPLES)
        .after_help(help::STATUSES)
        .subcommand_required(true)
        .arg_required_else_help(true)
        .subcommands(Job::kinds().iter().map(subcommand));
    let matches = command.get_matches();
    let (name, matches) = matches.subcommand().expect("a subcommand is required");
    let mut job = Job::named(name).expect("each subcommand is a kind of job");
    for option in job.options() {
        for value in values(&option, matches) {
            job.set(option.key, value)?;
        }
    }
    if let Ok(Some(true)) = matches.try_get_one("hide_sites") {
        job.set("show_sites", Value::Flag(false))?;
    }
    let settings = Settings {
        threads: matches.get_one("threads").copied(),
        json: matches.get_flag("json"),
        quiet: matches.get_flag("quiet"),
        verbosity: matches.get_count("verbose"),
    };
    Ok((job, settings))
}

fn subcommand(job: &Job) -> Command {
    let mut command = Command::new(job.name())
        .about(job.about())
        .before_help(help::examples(job))
        .after_help(help::STATUSES)
        .allow_negative_numbers(true);
    for option in job.options() {
        command = command.arg(argument(&option).hide(option.is_ignored));
        if option.key == "show_sites" {
            let hide_sites = switch("hide_sites", "Draw no sites").conflicts_with_all(["show_sites", "dots"]);
            command = command.arg(hide_sites);
        }
    }
    let threads = Arg::new("threads")
        .long("threads")
        .value_name("T")
        .value_parser(value_parser!(usize))
        .help("The result is the same on any number [default: every core]")
        .help_heading("Solver");
    command.args([
        threads,
        switch("json", "Print the summary as JSON on standard output"),
        switch("quiet", "Show only warnings and errors").short('q'),
        switch("verbose", "Show the stages of the work; twice, every step").short('v').action(ArgAction::Count),
    ])
}

fn switch(key: &'static str, help: &'static str) -> Arg {
    Arg::new(key).long(key.replace('_', "-")).action(ArgAction::SetTrue).help(help).help_heading("Output")
}

fn argument(option: &Declaration) -> Arg {
    let argument = Arg::new(option.key).help(help_of(option)).help_heading(help::heading(option.heading));
    let long = option.key.replace('_', "-");
    let argument = match option.key {
        "image" => argument.required(true).help_heading(None),
        "n" => argument.short('n'),
        "output" => argument.long(long).short('o'),
        "colour" => argument.long(long).alias("color"),
        "centres_on" => argument.long(long).alias("centers-on"),
        _ => argument.long(long),
    };
    let value_name = match option.kind {
        Kind::Flag => return argument.action(ArgAction::SetTrue),
        Kind::Word(words) if option.value_name.is_empty() => words.join("|"),
        _ => option.value_name.to_owned(),
    };
    let is_positional = argument.is_positional();
    let may_start_with_minus = matches!(option.kind, Kind::Number | Kind::Box | Kind::Text | Kind::Density);
    argument
        .value_name(value_name)
        .value_parser(value_parser!(OsString))
        .allow_hyphen_values(may_start_with_minus && !is_positional)
        .action(if option.is_repeatable { ArgAction::Append } else { ArgAction::Set })
}

fn help_of(option: &Declaration) -> String {
    let mut help = String::new();
    for (index, piece) in option.help.split('`').enumerate() {
        let is_key = index % 2 == 1;
        help += &if is_key { flag(piece) } else { piece.to_owned() };
    }
    if let Kind::Word(words) = option.kind
        && !option.value_name.is_empty()
    {
        help += &format!(": {}", words.join(", "));
    }
    if option.is_repeatable {
        help += "; repeatable";
    }
    if let Some(default) = option.default {
        help += &format!(" [default: {default}]");
    }
    help
}

fn values(option: &Declaration, matches: &ArgMatches) -> Vec<Value> {
    if option.kind == Kind::Flag {
        return if matches.get_flag(option.key) { vec![Value::Flag(true)] } else { Vec::new() };
    }
    let value = |text: &OsString| match option.kind {
        // A path may hold colons itself, so a file that exists has no column after it.
        Kind::Counts if Path::new(text).exists() => Value::Input(Input::file(text)),
        _ => Value::Text(text.clone()),
    };
    matches.get_many(option.key).into_iter().flatten().map(value).collect()
}
