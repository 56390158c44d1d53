//! Each page's shell blocks, run in order in a folder that holds only `examples`.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use crate::{Page, files_in, root};

/// How the manual starts the command.
const COMMAND: [&str; 2] = ["cvtopt ", "cargo run --release -p cvtopt-cli -- "];

/// Commands that build, install or test. They cannot run inside a test; `.ci/run` covers them.
const CHORES: [&str; 5] = ["cargo ", "pip ", "pytest", "bash .ci/", "INSTA_UPDATE="];

fn example_in(line: &str) -> Option<&str> {
    line.strip_prefix("cargo run ")?.split_once(" --example ")?.1.split_whitespace().next()
}

/// Where `cargo test --workspace` has already built a program.
fn built(program: &str) -> PathBuf {
    let path = std::env::current_exe().unwrap().ancestors().nth(2).unwrap().join(program);
    assert!(path.exists(), "{} is not built: run `cargo test --workspace`", path.display());
    path
}

/// Runs a line, unless it is a chore, and says whether it did.
fn run(line: &str, folder: &Path) -> bool {
    let mut shell = Command::new("sh");
    if let Some(arguments) = COMMAND.iter().find_map(|start| line.strip_prefix(start)) {
        shell.args(["-c", &format!("\"$0\" {arguments}")]).arg(built("cvtopt"));
    } else if let Some(example) = example_in(line) {
        shell = Command::new(built(&format!("examples/{example}")));
    } else if line.is_empty() || CHORES.iter().any(|chore| line.starts_with(chore)) {
        return false;
    } else {
        shell.args(["-c", line]);
    }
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

#[test]
fn each_library_has_an_example_that_the_manual_runs() {
    let script = Page::read("docs/rust.md").blocks("sh").collect::<String>();
    for folder in files_in("crates").filter(|folder| !folder.ends_with("cli") && !folder.ends_with("python")) {
        let is_its_own = |example: &str| folder.join(format!("examples/{example}.rs")).exists();
        assert!(script.lines().filter_map(example_in).any(is_its_own), "{}", folder.display());
    }
}

#[test]
fn the_readme_shows_what_its_program_prints() {
    let printed = Command::new(built("examples/paper")).output().unwrap().stdout;
    assert_eq!(Vec::from_iter(Page::read("README.md").blocks("text")), [String::from_utf8(printed).unwrap()]);
}
