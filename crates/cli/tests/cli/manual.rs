//! `--help` and `docs/options.md` agree with the options that the jobs declare, for every command.

use std::collections::BTreeSet;

use cvtopt_job::{Declaration, Job, Kind, flag};

use crate::Folder;

const MANUAL: &str = include_str!("../../../../docs/options.md");

/// The sections whose tables list the options of `solve` and `eval`.
const OF_SOLVE: [&str; 7] = ["Domain", "Cells", "Mesh", "Guarantees", "Objective", "Solver", "Output"];

fn section(title: &str) -> &'static str {
    let starts_with_title = |section: &&str| section.lines().next().unwrap().eq_ignore_ascii_case(title);
    MANUAL.split("\n## ").find(starts_with_title).unwrap()
}

/// The code spans that start with an option, such as `--seed S`.
fn spans(text: &str) -> impl Iterator<Item = String> {
    text.split('`').skip(1).step_by(2).filter(|span| span.starts_with('-')).map(|span| span.replace("\\|", "|"))
}

fn rows(title: &str) -> impl Iterator<Item = &'static str> {
    section(title).lines().filter(|line| line.starts_with("| `-"))
}

/// The spans in the first column of a section's table.
fn tabled(title: &str) -> impl Iterator<Item = String> {
    rows(title).flat_map(|row| spans(row.split(" | ").next().unwrap()))
}

fn long_names(spans: impl Iterator<Item = String>) -> BTreeSet<String> {
    let long = |span: String| match span.split(' ').next().unwrap() {
        "-o" => "--output".to_owned(),
        "-q" => "--quiet".to_owned(),
        "-v" => "--verbose".to_owned(),
        name => name.to_owned(),
    };
    spans.map(long).collect()
}

/// What a command's own section names, and the tables that it points to.
fn documented(command: &str) -> BTreeSet<String> {
    if command == "solve" {
        return long_names(OF_SOLVE.into_iter().flat_map(tabled));
    }
    let text = section(command);
    let shared = ["domain", "output"].into_iter().filter(|title| text.contains(&format!("](#{title})")));
    long_names(spans(text).chain(shared.flat_map(tabled)))
}

fn in_help(command: &str) -> BTreeSet<String> {
    let help = Folder::with(&[]).expect(0, &format!("{command} --help")).stdout;
    let names = help.lines().map(str::trim).filter(|line| line.starts_with('-')).map(|line| line.replace(',', " "));
    let mut names = long_names(names);
    assert!(names.remove("-h"));
    names
}

#[test]
fn the_help_has_the_declared_options_and_the_terminals_own() {
    for job in Job::kinds() {
        let used = job.options().into_iter().filter(|option| !option.is_ignored);
        let mut expected = BTreeSet::from_iter(used.map(|option| flag(option.key)));
        expected.remove(&flag("image"));
        expected.extend(["--threads", "--json", "--quiet", "--verbose"].map(String::from));
        if expected.contains("--show-sites") {
            expected.insert("--hide-sites".to_owned());
        }
        assert_eq!(in_help(job.name()), expected, "{}", job.name());
    }
}

#[test]
fn the_manual_has_just_the_options_of_each_command() {
    for job in Job::kinds() {
        let mut documented = documented(if job.name() == "eval" { "solve" } else { job.name() });
        if job.name() == "eval" {
            let sentence = section("Solver").lines().find(|line| line.starts_with("`eval`")).unwrap();
            let used = long_names(spans(sentence));
            let of_solver = long_names(tabled("Solver"));
            documented.retain(|name| used.contains(name) || !of_solver.contains(name));
        }
        assert_eq!(documented, in_help(job.name()), "{}", job.name());
    }
}

fn usage(option: &Declaration) -> String {
    match option.kind {
        Kind::Flag => flag(option.key),
        Kind::Word(words) => format!("{} {}", flag(option.key), words.join("|")),
        _ => format!("{} {}", flag(option.key), option.value_name),
    }
}

#[test]
fn the_tables_have_the_declared_values_and_defaults() {
    for (command, titles) in [("solve", &OF_SOLVE[..]), ("split", &["Split", "Domain", "Output", "Solver"])] {
        for option in Job::named(command).unwrap().options() {
            let mut rows = titles.iter().flat_map(|title| rows(title));
            let row = rows.find(|row| spans(row.split(" | ").next().unwrap()).any(|span| span == usage(&option)));
            let row = row.unwrap_or_else(|| panic!("no row for {}", usage(&option)));
            let meaning = row.split_once(" | ").unwrap().1;
            assert_eq!(meaning.contains("repeatable"), option.is_repeatable, "{row}");
            if let Some(default) = option.default.filter(|default| !default.contains(' ')) {
                assert!(meaning.split([' ', '`', ';']).any(|word| word == default), "{row}");
            }
        }
    }
}
