//! The systems and datums that EPSG and ESRI have registered.
//!
//! `xtask/registry.py` writes the tables, and the crate's `NOTICE.md` gives their origin and their terms of use.
//! A system is held as the pieces of its ESRI text, which is both what a
//! shapefile needs and what [`Definition::parse`] reads.

use std::sync::LazyLock;

use geo_types::Coord;

use super::{
    definition::{Agreement, Datum, Definition, Kind},
    node::plain,
};

pub(super) const WGS_84_DATUM: u32 = 6326;

/// In place of a rank: the same as another code, a projection that has no ESRI text, and no horizontal system.
const ALIAS: &str = "=";
const OPAQUE: &str = "?";
const NOT_HORIZONTAL: &str = "-";

type Table = LazyLock<Vec<Row>>;
static SYSTEMS: Table = LazyLock::new(|| rows(include_str!("systems.tsv")));
static FRAGMENTS: Table = LazyLock::new(|| rows(include_str!("fragments.tsv")));
static DATUMS: Table = LazyLock::new(|| rows(include_str!("datums.tsv")));

#[derive(Clone, Copy)]
struct Row(&'static str);

fn rows(table: &'static str) -> Vec<Row> {
    table.lines().filter(|line| !line.starts_with('#')).map(Row).collect()
}

impl Row {
    /// The row of a code, in a table that is sorted by them.
    fn of(table: &Table, code: u32) -> Option<Self> {
        table.binary_search_by_key(&Some(code), |row| row.number(0)).ok().map(|index| table[index])
    }

    fn field(self, index: usize) -> &'static str {
        self.0.split('\t').nth(index).unwrap_or_default()
    }

    fn number(self, index: usize) -> Option<u32> {
        self.field(index).parse().ok()
    }

    fn fragment(self, index: usize) -> Option<&'static str> {
        Some(FRAGMENTS.get(self.number(index)? as usize)?.0)
    }
}

/// The code of a system's horizontal part, or EPSG's code for one of ESRI's.
pub(super) fn horizontal(code: u32) -> u32 {
    let alias = Row::of(&SYSTEMS, code).filter(|row| row.field(1) == ALIAS);
    alias.and_then(|row| row.number(2)).map_or(code, horizontal)
}

/// ESRI's text for a code.
pub(super) fn text(code: u32) -> Option<String> {
    let row = Row::of(&SYSTEMS, horizontal(code))?;
    let base = row.fragment(4)?;
    let Some(projection) = row.fragment(5) else { return Some(base.to_owned()) };
    let values = row.field(6).split(' ').chain([""]);
    let projection = String::from_iter(projection.split('%').zip(values).flat_map(<[&str; 2]>::from));
    Some(format!("PROJCS[\"{}\",{base},{projection}]", row.field(2)))
}

/// ESRI's text for a geographic system on the datum that has this code.
#[cfg(feature = "geotiff")]
pub(crate) fn datum_text(datum: u32) -> Option<String> {
    let geographic = SYSTEMS.iter().filter(|row| row.number(3) == Some(datum) && row.field(5).is_empty());
    geographic.min_by_key(|row| row.field(1))?.fragment(4).map(str::to_owned)
}

pub(super) fn definition(code: u32) -> Option<Definition> {
    let row = Row::of(&SYSTEMS, horizontal(code))?;
    match row.field(1) {
        NOT_HORIZONTAL => Some(Definition::default()),
        OPAQUE => Some(Definition::opaque(row.field(2), row.field(2))),
        rank => {
            let (mut definition, _) = Definition::parse(&text(code)?)?;
            set_datum(&mut definition, row.number(3).and_then(|datum| Row::of(&DATUMS, datum)));
            if let Kind::Projected(conversion) = &mut definition.kind {
                conversion.is_westing = rank.ends_with('w');
            }
            Some(definition)
        }
    }
}

fn set_datum(definition: &mut Definition, row: Option<Row>) {
    (definition.datum.code, definition.datum.family) = row.and_then(|row| row.number(0).zip(row.number(1))).unzip();
}

/// Looks up a text's datum, and then the code of the system that the text defines, if there is one. A code or a name
/// counts only if the definition bears it out, since people edit one and keep the other.
pub(super) fn identify(given: &mut Definition, claimed: Option<u32>) -> Option<u32> {
    let datum = DATUMS.iter().find(|row| row.field(2).split(' ').any(|name| name == given.datum.name));
    set_datum(given, datum.copied());
    let given = &*given;
    if let Some(code) = claimed {
        let Some(known) = definition(code) else { return claimed };
        // The parameters of a method that is not understood cannot be compared.
        let is_obscure = |system: &Definition| system.conversion().is_some_and(|method| !method.is_understood());
        let may_be =
            is_obscure(&known) && is_obscure(given) && (known.datum.radius == 0.0 || known.has_measures_of(given));
        if may_be || (known.has_grid_of(given) && known.datum.agreement(&given.datum) != Agreement::Different) {
            return claimed;
        }
    }
    let best = |is_candidate: &dyn Fn(Row) -> bool, fits: &dyn Fn(&Definition) -> bool| {
        let rows = SYSTEMS.iter().filter(|&&row| is_candidate(row));
        let fitting = rows.filter(|row| row.number(0).and_then(definition).is_some_and(|known| fits(&known)));
        fitting.min_by_key(|row| row.field(1))?.number(0)
    };
    let name = plain(&given.name);
    let has_name = |row: Row| row.field(2).len() == given.name.len() && plain(row.field(2)) == name;
    best(&has_name, &|known| known.has_grid_of(given) && known.datum.agreement(&given.datum) == Agreement::Same)
        .or_else(|| {
            let datum = given.datum.code?;
            best(&|row| row.number(3) == Some(datum), &|known| known.agreement(given) == Agreement::Same)
        })
}

/// The code of the first system whose ESRI name passes a test.
pub(super) fn find_by_name(is_wanted: impl Fn(&str) -> bool) -> Option<u32> {
    SYSTEMS.iter().filter(|row| is_wanted(row.field(2))).min_by_key(|row| row.field(1))?.number(0)
}

/// A Helmert transformation from a datum to WGS 84.
#[derive(Clone, Copy, Debug)]
pub(super) struct Shift {
    /// In metres.
    pub(super) accuracy: f64,
    /// West, south, east and north, in degrees.
    area: [f64; 4],
    /// Metres, arc seconds and parts per million, in the position vector convention.
    pub(super) parameters: [f64; 7],
}

impl Shift {
    pub(super) const NONE: Self = Self { accuracy: 0.0, area: [-180.0, -90.0, 180.0, 90.0], parameters: [0.0; 7] };

    pub(super) fn covers(&self, lon_lat: Coord) -> bool {
        let [west, south, east, north] = self.area;
        let width = if east < west { east - west + 360.0 } else { east - west };
        (lon_lat.x - west).rem_euclid(360.0) <= width && (south..=north).contains(&lon_lat.y)
    }

    pub(super) fn is_null(&self) -> bool {
        self.parameters == [0.0; 7]
    }
}

/// A datum's shifts that are good to 2 m, the most accurate first.
pub(super) fn shifts(datum: u32) -> Vec<Shift> {
    let shift = |field: &str| {
        let numbers: Vec<f64> = field.split(' ').map(|number| number.parse().ok()).collect::<Option<_>>()?;
        let (&[accuracy, west, south, east, north], parameters) = numbers.split_first_chunk()?;
        Some(Shift { accuracy, area: [west, south, east, north], parameters: parameters.try_into().ok()? })
    };
    Row::of(&DATUMS, datum).into_iter().flat_map(|row| row.0.split('\t').skip(3)).filter_map(shift).collect()
}

/// Whether longitudes and latitudes on a datum are those of WGS 84, to 2 m.
pub(super) fn is_near_wgs_84(datum: &Datum) -> bool {
    let has_null_shift = [datum.code, datum.family].into_iter().flatten().flat_map(shifts).any(|shift| shift.is_null());
    datum.is_wgs_84 || datum.family == Some(WGS_84_DATUM) || has_null_shift
}
