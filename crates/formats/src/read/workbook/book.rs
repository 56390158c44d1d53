//! What the sheets of a workbook share: their list, the strings, the styles and the calendar.

use std::{collections::HashMap, rc::Rc};

use super::{
    dates::{Calendar, Shown},
    strings::Runs,
};
use crate::{
    error::{Fault, quoted},
    limits::{self, check_count},
    read::{
        archive::Archive,
        text::decode,
        xml::{self, Step},
    },
};

pub(super) const WORKBOOK: &str = "xl/workbook.xml";

#[derive(Default)]
pub(super) struct Book {
    pub(super) tabs: Vec<Tab>,
    pub(super) strings: Vec<Rc<str>>,
    /// What each style shows a number as.
    pub(super) styles: Vec<Shown>,
    pub(super) calendar: Calendar,
}

/// A sheet, before it is read.
pub(super) struct Tab {
    pub(super) name: String,
    pub(super) path: String,
    pub(super) is_visible: bool,
}

/// The paths of a workbook's parts.
#[derive(Default)]
struct Paths {
    by_id: HashMap<String, String>,
    /// By the last word of their type, such as `styles`.
    by_kind: HashMap<String, String>,
}

impl Book {
    pub(super) fn read(archive: &mut Archive) -> Result<Self, Fault> {
        let mut paths = Paths::read(archive)?;
        let mut book = Self::default();
        book.read_tabs(archive, &mut paths)?;
        if let Some(path) = paths.find("sharedStrings", archive) {
            book.read_strings(archive, &path)?;
        }
        if let Some(path) = paths.find("styles", archive) {
            book.read_styles(archive, &path)?;
        }
        Ok(book)
    }

    fn read_tabs(&mut self, archive: &mut Archive, paths: &mut Paths) -> Result<(), Fault> {
        walk(archive, WORKBOOK, |step| {
            match step {
                Step::Open("workbookPr", tag) if matches!(tag.get("date1904").as_deref(), Some("1" | "true")) => {
                    self.calendar = Calendar::From1904;
                }
                Step::Open("sheet", tag) => {
                    // A sheet of macros has no part.
                    if let Some(path) = tag.get("id").and_then(|id| paths.by_id.remove(&id)) {
                        let name = tag.get("name").unwrap_or_default();
                        let is_visible = tag.get("state").is_none_or(|state| state == "visible");
                        self.tabs.push(Tab { name, path, is_visible });
                    }
                }
                _ => {}
            }
            Ok(())
        })
    }

    fn read_strings(&mut self, archive: &mut Archive, path: &str) -> Result<(), Fault> {
        let mut runs = Runs::default();
        walk(archive, path, |step| {
            match step {
                Step::Close("si", _) => self.strings.push(runs.take().into()),
                _ => runs.step(&step),
            }
            check_count(self.strings.len(), limits::VALUES, "values")
        })
    }

    fn read_styles(&mut self, archive: &mut Archive, path: &str) -> Result<(), Fault> {
        let mut custom: HashMap<u32, Shown> = HashMap::new();
        let mut is_in_cell_styles = false;
        walk(archive, path, |step| {
            match step {
                Step::Open("numFmt", tag) => {
                    custom.extend(tag.number("numFmtId").zip(tag.get("formatCode").as_deref().map(Shown::by_code)));
                }
                Step::Open("cellXfs", _) => is_in_cell_styles = true,
                Step::Close("cellXfs", _) => is_in_cell_styles = false,
                Step::Open("xf", tag) if is_in_cell_styles => {
                    let format = tag.number("numFmtId").unwrap_or_default();
                    self.styles.push(custom.get(&format).copied().unwrap_or(Shown::by_built_in(format)));
                }
                _ => {}
            }
            Ok(())
        })
    }
}

impl Paths {
    fn read(archive: &mut Archive) -> Result<Self, Fault> {
        let mut paths = Self::default();
        walk(archive, "xl/_rels/workbook.xml.rels", |step| {
            if let Step::Open("Relationship", tag) = step
                && let Some(target) = tag.get("Target")
            {
                let from_root = target.strip_prefix('/').or(target.strip_prefix("../"));
                let path = from_root.map_or(format!("xl/{}", target.trim_start_matches("./")), str::to_owned);
                if let Some((_, kind)) = tag.get("Type").unwrap_or_default().rsplit_once('/') {
                    paths.by_kind.insert(kind.to_owned(), path.clone());
                }
                paths.by_id.extend(tag.get("Id").map(|id| (id, path)));
            }
            Ok(())
        })?;
        Ok(paths)
    }

    /// The part of a kind, where it is said to be or else where it usually is.
    fn find(&self, kind: &str, archive: &Archive) -> Option<String> {
        let stated = self.by_kind.get(kind).cloned();
        stated.into_iter().chain([format!("xl/{kind}.xml")]).find(|path| archive.find(path).is_some())
    }
}

pub(super) fn walk(
    archive: &mut Archive,
    path: &str,
    visit: impl FnMut(Step) -> Result<(), Fault>,
) -> Result<(), Fault> {
    let member =
        archive.find(path).ok_or_else(|| Fault::new(format!("the workbook is damaged: it lacks {}", quoted(path))))?;
    xml::walk(&decode(&archive.unpack(member)?)?, visit)
}
