//! The numbers of the paper's tables, digit for digit. An ω of `G` stands for G minimised alone.

use std::collections::BTreeMap;

const TABLES: [&str; 9] = [
    include_str!("published/table-1.csv"),
    include_str!("published/table-2.csv"),
    include_str!("published/table-3.csv"),
    include_str!("published/table-4.csv"),
    include_str!("published/table-5.csv"),
    include_str!("published/table-6.csv"),
    include_str!("published/table-7.csv"),
    include_str!("published/table-8.csv"),
    include_str!("published/table-9.csv"),
];

/// One published row. The files are compiled in, so a fault in them is a panic.
pub(super) struct Record(BTreeMap<String, String>);

impl Record {
    pub(super) fn text(&self, column: &str) -> &str {
        &self.0[column]
    }

    pub(super) fn number(&self, column: &str) -> f64 {
        number(self.text(column))
    }

    /// ω, or `None` for G alone.
    pub(super) fn weight(&self) -> Option<f64> {
        self.text("omega").parse().ok()
    }
}

pub(super) fn number(text: &str) -> f64 {
    text.parse().expect("the column holds numbers")
}

pub(super) fn table(number: u8) -> Vec<Record> {
    let mut reader = csv::Reader::from_reader(TABLES[usize::from(number) - 1].as_bytes());
    reader.deserialize().map(|row| Record(row.expect("the table is valid CSV"))).collect()
}
