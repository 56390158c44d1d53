//! A table of text, with tabs between its fields and a code in the first.

/// The rows, less the comments.
pub(super) struct Table(Vec<Row>);

#[derive(Clone, Copy)]
pub(super) struct Row {
    pub(super) text: &'static str,
}

impl Table {
    pub(super) fn new(text: &'static str) -> Self {
        Self(text.lines().filter(|line| !line.starts_with('#')).map(|text| Row { text }).collect())
    }

    pub(super) fn rows(&self) -> &[Row] {
        &self.0
    }

    /// The row of a code, in a table that is sorted by them.
    pub(super) fn find(&self, code: u32) -> Option<Row> {
        let index = self.rows().binary_search_by_key(&Some(code), |row| row.code()).ok()?;
        Some(self.rows()[index])
    }
}

impl Row {
    pub(super) fn code(self) -> Option<u32> {
        self.number(0)
    }

    pub(super) fn field(self, index: usize) -> &'static str {
        self.text.split('\t').nth(index).unwrap_or_default()
    }

    pub(super) fn number<T: std::str::FromStr>(self, index: usize) -> Option<T> {
        self.field(index).parse().ok()
    }
}
