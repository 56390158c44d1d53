//! A table or figure of the paper, remade.

use std::fmt;

use anyhow::{Result, ensure};

use super::rule::Entry;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Id {
    Table(u8),
    Figure(u8),
}

impl Id {
    pub(super) fn all() -> impl Iterator<Item = Self> {
        (1..=9).map(Self::Table).chain((1..=9).map(Self::Figure))
    }

    /// The name in file names, links and `--only`.
    pub(super) fn slug(self) -> String {
        self.to_string().to_lowercase().replace(' ', "-")
    }

    pub(super) fn parse_list(list: &str) -> Result<Vec<Self>> {
        let mut ids = Vec::new();
        for name in list.split(',') {
            let (before, plain) = (ids.len(), name.to_lowercase().replace(['-', ' '], ""));
            ids.extend(Self::all().filter(|id| match id {
                Self::Table(number) => plain == "tables" || plain == format!("table{number}"),
                Self::Figure(number) => plain == "figures" || plain == format!("figure{number}"),
            }));
            ensure!(ids.len() > before, "--only: {name:?} is none of table-1…9, figure-1…9, tables and figures");
        }
        Ok(ids)
    }
}

impl fmt::Display for Id {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Table(number) => write!(f, "Table {number}"),
            Self::Figure(number) => write!(f, "Figure {number}"),
        }
    }
}

pub(super) struct Exhibit {
    pub(super) id: Id,
    pub(super) title: String,
    /// How it is judged, and why it differs from the paper where it does.
    pub(super) note: &'static str,
    /// A figure's rows are the paper's claims about it.
    pub(super) rows: Vec<Row>,
    pub(super) svg: Option<String>,
}

impl Exhibit {
    pub(super) fn entries(&self) -> impl Iterator<Item = (&Row, &Entry)> {
        self.rows.iter().flat_map(|row| row.entries.iter().map(move |entry| (row, entry)))
    }

    pub(super) fn check_count(&self) -> usize {
        self.entries().filter(|(_, entry)| entry.passes.is_some()).count()
    }

    pub(super) fn failures(&self) -> impl Iterator<Item = String> {
        self.entries().filter(|(_, entry)| entry.passes == Some(false)).map(|(row, entry)| {
            let Entry { quantity, published, ours, rule, .. } = entry;
            let paper = if published.is_empty() { String::new() } else { format!(", published {published}") };
            format!("{}, {}: {quantity} is {ours}{paper}; wanted: {rule}", self.id, row.label)
        })
    }
}

#[derive(Default)]
pub(super) struct Row {
    pub(super) label: String,
    pub(super) entries: Vec<Entry>,
    /// Why it is meant to differ from the published row, if it is.
    pub(super) erratum: Option<&'static str>,
    /// Whether `--quick` leaves it out.
    pub(super) is_large: bool,
}

impl Row {
    pub(super) fn new(label: impl Into<String>, entries: impl Into<Vec<Entry>>) -> Self {
        Self { label: label.into(), entries: entries.into(), ..Self::default() }
    }

    pub(super) fn fails(&self) -> bool {
        self.entries.iter().any(|entry| entry.passes == Some(false))
    }
}

#[test]
fn lists_name_exhibits() {
    assert_eq!(Id::parse_list("table-4, Figure2").unwrap(), [Id::Table(4), Id::Figure(2)]);
    assert_eq!(Id::parse_list("tables,figures").unwrap(), Id::all().collect::<Vec<_>>());
    assert!(["table-10", "", "4", "table-1,"].iter().all(|list| Id::parse_list(list).is_err()));
}
