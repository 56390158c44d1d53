//! Districts of equal population, as a server or a page would make them: from a job in JSON and files in memory.
#![allow(clippy::print_stdout)]

use cvtopt_job::{Job, Memory};

const CENSUS: &str = r#"ward,people,WKT
Harbour,9000,"POLYGON ((0 0, 1000 0, 1000 1000, 0 1000))"
Hill,2400,"POLYGON ((1000 0, 3000 0, 3000 1000, 1000 1000))"
Heath,,"POLYGON ((0 1000, 3000 1000, 3000 1500, 0 1500))"
"#;

const JOB: &str = r#"{"split": {
    "domain": "census.csv",
    "by": {"layer": "census.csv", "column": "people"},
    "n": 4,
    "output": ["districts.shp", "districts.svg"]
}}"#;

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let files = Memory::default();
    files.insert("census.csv", CENSUS.as_bytes());
    let job: Job = cvtopt_job::serde_json::from_str(JOB)?;

    let outcome = cvtopt_job::run(&job, &files)?;
    println!("{}", outcome.report());
    for notice in outcome.notices() {
        let place = notice.message().place();
        println!("beside the field {:?}: {}", place.option.as_deref().unwrap_or_default(), notice.message());
    }
    println!("files: {:?}", files.paths());
    Ok(())
}
