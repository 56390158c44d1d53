//! The crate's public API, as a host uses it. The command's tests cover what each kind of job computes.

mod hosts;
mod inputs;
mod layers;
mod messages;
mod options;
mod outputs;

use cvtopt_job::{Error, Job, Memory, Outcome};

/// Two squares of 1 km side by side, and between them in the file a row with no area.
const FIELDS: &str = r#"name,people,WKT
West,300,"POLYGON ((0 0, 1000 0, 1000 1000, 0 1000))"
Ditch,0,"POLYGON ((0 0, 5 0, 9 0))"
East,100,"POLYGON ((1000 0, 2000 0, 2000 1000, 1000 1000))"
"#;

/// A job from the name of its kind, and then `key=text` for each option.
fn job(line: &str) -> Job {
    let mut words = line.split_whitespace();
    let mut job = Job::named(words.next().unwrap()).unwrap();
    for word in words {
        let (key, text) = word.split_once('=').unwrap_or((word, "true"));
        job.set(key, text).unwrap();
    }
    job
}

fn files() -> Memory {
    let files = Memory::default();
    files.insert("fields.csv", FIELDS.as_bytes());
    files.insert("wells.csv", &b"x,y\n200,300\n1500,400\n900,900\n"[..]);
    files.insert("river.wkt", &b"LINESTRING (0 500, 2000 600)"[..]);
    files
}

#[track_caller]
fn run(line: &str) -> Outcome {
    cvtopt_job::run(&job(line), &files()).unwrap()
}

#[track_caller]
fn refusal(line: &str) -> Error {
    cvtopt_job::run(&job(line), &files()).unwrap_err()
}
