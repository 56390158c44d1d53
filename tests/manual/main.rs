//! The README and the pages under `docs` are true: their commands run, and their links lead somewhere.

#[cfg(unix)]
mod commands;
mod links;

use std::fs;
use std::path::{Path, PathBuf};

fn root() -> &'static Path {
    Path::new(env!("CARGO_MANIFEST_DIR")).parent().unwrap()
}

fn files_in(folder: &str) -> impl Iterator<Item = PathBuf> {
    root().join(folder).read_dir().unwrap().map(|entry| entry.unwrap().path())
}

struct Page {
    path: PathBuf,
    text: String,
}

impl Page {
    fn read(path: impl AsRef<Path>) -> Self {
        let path = root().join(path);
        Self { text: fs::read_to_string(&path).unwrap().replace("\r\n", "\n"), path }
    }

    fn all() -> Vec<Self> {
        let pages = files_in("docs").chain(files_in("examples")).chain(files_in(""));
        pages.filter(|path| path.extension().is_some_and(|extension| extension == "md")).map(Self::read).collect()
    }

    /// The fenced blocks in one language.
    fn blocks(&self, language: &str) -> impl Iterator<Item = &str> {
        self.text
            .split("```")
            .skip(1)
            .step_by(2)
            .filter_map(move |block| block.strip_prefix(language)?.strip_prefix('\n'))
    }

    /// The lines outside fenced blocks.
    fn prose(&self) -> impl Iterator<Item = &str> {
        self.text.split("```").step_by(2).flat_map(str::lines)
    }
}

#[test]
fn the_programs_in_the_manual_are_the_examples() {
    for (page, example) in [
        ("README.md", "crates/solve/examples/paper.rs"),
        ("docs/write-a-criterion.md", "crates/solve/examples/criterion.rs"),
        ("docs/rust.md", "crates/job/examples/districts.rs"),
    ] {
        let example = Page::read(example).text;
        let (_header, code) = example.split_once("\n\n").unwrap();
        assert_eq!(Page::read(page).blocks("rust").collect::<Vec<_>>(), [code]);
    }
}
