//! `docs/performance.md`, whose figures stand between `<!-- name -->` and `<!-- /name -->`.

use std::fs;
use std::path::PathBuf;
use std::process::Command;

use anyhow::{Context, Result};
use sysinfo::{CpuRefreshKind, MemoryRefreshKind, RefreshKind, System};

use super::table::Table;

const PAGE: &str = "performance.md";
const PLOT: &str = "time-against-energy.svg";

pub(super) struct Page {
    text: String,
    /// Where the page is written, after every change.
    folder: PathBuf,
}

impl Page {
    pub(super) fn open(folder: PathBuf) -> Result<Self> {
        let source = crate::root().join("docs").join(PAGE);
        Ok(Self { text: fs::read_to_string(&source).with_context(|| source.display().to_string())?, folder })
    }

    pub(super) fn path(&self) -> PathBuf {
        self.folder.join(PAGE)
    }

    pub(super) fn show(&mut self, name: &str, table: &Table) -> Result<()> {
        let mut figures = table.figures();
        if let Some(svg) = &table.plot {
            fs::write(self.folder.join(PLOT), svg)?;
            figures = format!("![The energy against time, for four ways to solve]({PLOT})\n\n{figures}");
        }
        self.fill(name, &figures)
    }

    pub(super) fn fill(&mut self, name: &str, figures: &str) -> Result<()> {
        self.text = between_markers(&self.text, name, figures)?;
        Ok(fs::write(self.path(), &self.text)?)
    }
}

fn between_markers(text: &str, name: &str, figures: &str) -> Result<String> {
    let (open, close) = (format!("<!-- {name} -->"), format!("<!-- /{name} -->"));
    let parts = text.split_once(&open).and_then(|(before, rest)| Some((before, rest.split_once(&close)?.1)));
    let (before, after) = parts.with_context(|| format!("docs/{PAGE} lacks {open} followed by {close}"))?;
    Ok(format!("{before}{open}\n\n{figures}\n\n{close}{after}"))
}

/// The machine and the compiler, in a sentence.
pub(super) fn hardware() -> Result<String> {
    let wanted = RefreshKind::nothing().with_cpu(CpuRefreshKind::nothing());
    let system = System::new_with_specifics(wanted.with_memory(MemoryRefreshKind::nothing().with_ram()))?;
    let processor = system.cpus().first().map_or("an unknown processor", |cpu| cpu.brand().trim());
    let (cores, gigabytes) = (std::thread::available_parallelism()?, system.total_memory() as f64 / 1e9);
    let version = String::from_utf8(Command::new("rustc").arg("--version").output().context("rustc")?.stdout)?;
    let version = version.split_whitespace().nth(1).context("rustc gave no version")?;
    let (os, architecture) = (std::env::consts::OS, std::env::consts::ARCH);
    Ok(format!(
        "Measured on {processor} ({architecture}, {os}) with {cores} cores and {gigabytes:.0} GB, by Rust {version}."
    ))
}

#[test]
fn only_the_text_between_the_markers_changes() -> Result<()> {
    let filled = between_markers("a\n<!-- x -->\nold\n<!-- /x -->\nb", "x", "new")?;
    assert_eq!(filled, "a\n<!-- x -->\n\nnew\n\n<!-- /x -->\nb");
    assert_eq!(between_markers(&filled, "x", "new")?, filled);
    assert!(between_markers("<!-- /x --> <!-- x -->", "x", "new").is_err());
    Ok(())
}

#[test]
fn the_page_has_a_place_for_every_group() -> Result<()> {
    let page = Page::open(PathBuf::new())?;
    let mut names = super::GROUPS.iter().map(|group| group.0).chain(["hardware"]);
    names.try_for_each(|name| between_markers(&page.text, name, "").map(drop))
}
