//! The table of systems. Each is held as the pieces of its ESRI text, which is both what a shapefile needs and what
//! the parser of definitions reads.

use std::{collections::BTreeMap, sync::LazyLock};

use super::table::{Row, Table};

static SYSTEMS: LazyLock<Table> = LazyLock::new(|| Table::new(include_str!("systems.tsv")));
static FRAGMENTS: LazyLock<Table> = LazyLock::new(|| Table::new(include_str!("fragments.tsv")));

// The columns after the code.
const RANK: usize = 1;
const NAME: usize = 2;
const DATUM: usize = 3;
const BASE: usize = 4;
const PROJECTION: usize = 5;
const PARAMETERS: usize = 6;

/// In place of a rank: the same as the code in place of the name, a projection that has no ESRI text, and no
/// horizontal system.
const ALIAS: &str = "=";
pub(super) const OPAQUE: &str = "?";
pub(super) const NOT_HORIZONTAL: &str = "-";

#[derive(Clone, Copy)]
pub(super) struct System(Row);

impl System {
    /// The horizontal part of the system that has a code.
    pub(super) fn find(code: u32) -> Option<Self> {
        SYSTEMS.find(horizontal(code)).map(Self)
    }

    fn all() -> impl Iterator<Item = Self> {
        SYSTEMS.rows().iter().copied().map(Self)
    }

    /// The best of those that pass a test.
    pub(super) fn best(is_wanted: impl Fn(&Self) -> bool) -> Option<Self> {
        Self::all().filter(is_wanted).min_by_key(|system| system.rank())
    }

    /// The best geographic system on a datum.
    pub(super) fn geographic_on(datum: u32) -> Option<Self> {
        static BY_DATUM: LazyLock<BTreeMap<u32, System>> = LazyLock::new(|| {
            let mut geographic = Vec::from_iter(System::all().filter(|system| !system.is_projected()));
            geographic.sort_by_key(|system| system.rank());
            // The last for a datum is kept.
            geographic.into_iter().rev().filter_map(|system| Some((system.datum()?, system))).collect()
        });
        BY_DATUM.get(&datum).copied()
    }

    pub(super) fn code(self) -> Option<u32> {
        self.0.code()
    }

    /// The least is the best: EPSG's current systems come before ESRI's, and those before the deprecated.
    pub(super) fn rank(self) -> &'static str {
        self.0.field(RANK)
    }

    /// Whether an axis runs west, which ESRI's text does not always show.
    pub(super) fn is_westing(self) -> bool {
        self.rank().ends_with('w')
    }

    pub(super) fn is_projected(self) -> bool {
        !self.0.field(PROJECTION).is_empty()
    }

    pub(super) fn name(self) -> &'static str {
        self.0.field(NAME)
    }

    pub(super) fn datum(self) -> Option<u32> {
        self.0.number(DATUM).filter(|&code| code != 0)
    }

    /// The text of the geographic system, or of the one under a projected system.
    pub(super) fn base(self) -> Option<&'static str> {
        self.fragment(BASE)
    }

    pub(super) fn text(self) -> Option<String> {
        let base = self.base()?;
        let Some(pattern) = self.fragment(PROJECTION) else { return Some(base.to_owned()) };
        let values = self.0.field(PARAMETERS).split(' ').chain([""]);
        let projection = String::from_iter(pattern.split('%').zip(values).flat_map(|(piece, value)| [piece, value]));
        Some(format!("PROJCS[\"{}\",{base},{projection}]", self.name()))
    }

    fn fragment(self, column: usize) -> Option<&'static str> {
        Some(FRAGMENTS.rows().get(self.0.number::<usize>(column)?)?.text)
    }
}

/// The code of a system's horizontal part, or EPSG's code for one of ESRI's.
pub(crate) fn horizontal(code: u32) -> u32 {
    let alias = SYSTEMS.find(code).filter(|row| row.field(RANK) == ALIAS);
    alias.and_then(|row| row.number(NAME)).map_or(code, horizontal)
}
