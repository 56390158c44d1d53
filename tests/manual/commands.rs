//! Each page's shell blocks, run in order in a folder that holds only `examples`.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use crate::{Page, files_in, root};

/// How the manual starts a program, and where `cargo test --workspace` has already built it.
const PROGRAMS: [(&str, &str); 3] = [
    ("cvtopt ", "cvtopt"),
    ("cargo run --release -p cvtopt-cli -- ", "cvtopt"),
    ("cargo run --release -p cvtopt-solve --example criterion", "examples/criterion"),
];

/// Commands that build, install or test. They cannot run inside a test; `.ci/run` covers them.
const CHORES: [&str; 5] = ["cargo ", "pip ", "pytest", "bash .ci/", "INSTA_UPDATE="];

fn built(program: &str) -> PathBuf {
    let path = std::env::current_exe().unwrap().ancestors().nth(2).unwrap().join(program);
    assert!(path.exists(), "{} is not built: run `cargo test --workspace`", path.display());
    path
}

/// Runs a line, unless it is a chore, and says whether it did.
fn run(line: &str, folder: &Path) -> bool {
    let mut shell = Command::new("sh");
    match PROGRAMS.iter().find_map(|(start, program)| Some((program, line.strip_prefix(start)?))) {
        Some((program, arguments)) => shell.args(["-c", &format!("\"$0\" {arguments}")]).arg(built(program)),
        None if line.is_empty() || CHORES.iter().any(|chore| line.starts_with(chore)) => return false,
        None => shell.args(["-c", line]),
    };
    let output = shell.current_dir(folder).output().unwrap();
    assert!(output.status.success(), "{line}\n{}", String::from_utf8_lossy(&output.stderr));
    true
}

/// Returns how many commands ran.
fn follow(page: &Page) -> usize {
    let folder = tempfile::tempdir().unwrap();
    let examples = folder.path().join("examples");
    fs::create_dir(&examples).unwrap();
    for path in files_in("examples") {
        fs::copy(&path, examples.join(path.file_name().unwrap())).unwrap();
    }
    let script = page.blocks("sh").collect::<String>().replace("\\\n", "");
    script.lines().filter(|line| run(line, folder.path())).count()
}

#[test]
fn the_commands_succeed() {
    // The benchmarks' commands take minutes.
    let pages = Page::all().into_iter().filter(|page| !page.path.ends_with("performance.md"));
    let followed: Vec<_> = pages.filter(|page| follow(page) > 0).map(|page| page.path).collect();
    for page in ["README.md", "docs/split-a-region.md", "docs/mesh-a-basin.md", "docs/write-a-criterion.md"] {
        assert!(followed.contains(&root().join(page)), "no command of {page} ran");
    }
}
