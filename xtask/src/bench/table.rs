//! Measurements beside their targets, as Markdown that also reads well in a terminal.

/// The bound that a figure should keep.
#[derive(Clone, Copy)]
pub(super) enum Target {
    AtMost(f64),
    AtLeast(f64),
    Under(f64),
}

impl Target {
    fn is_met_by(self, value: f64) -> bool {
        match self {
            Self::AtMost(bound) => value <= bound,
            Self::AtLeast(bound) => value >= bound,
            Self::Under(bound) => value < bound,
        }
    }

    fn text(self) -> String {
        match self {
            Self::AtMost(bound) => format!("≤ {bound}"),
            Self::AtLeast(bound) => format!("≥ {bound}"),
            Self::Under(bound) => format!("< {bound}"),
        }
    }
}

/// What a figure counts.
#[derive(Clone, Copy)]
pub(super) enum Figure {
    Units(f64),
    Times(f64),
    Seconds(f64),
    Megabytes(f64),
    /// An energy or a ratio of two, whose late digits matter.
    Fine(f64),
}

impl Figure {
    fn value(self) -> f64 {
        let (Self::Units(value)
        | Self::Times(value)
        | Self::Seconds(value)
        | Self::Megabytes(value)
        | Self::Fine(value)) = self;
        value
    }

    fn text(self) -> String {
        match self {
            Self::Units(value) => format!("{} units", rounded(value)),
            Self::Times(value) => format!("{} times", rounded(value)),
            Self::Seconds(value) => format!("{} s", rounded(value)),
            Self::Megabytes(value) => format!("{} MB", rounded(value)),
            Self::Fine(value) => format!("{value:.6}"),
        }
    }
}

pub(super) struct Row {
    work: String,
    figure: Option<Figure>,
    target: Option<Target>,
    is_met: Option<bool>,
    detail: String,
}

impl Row {
    pub(super) fn target(&mut self, target: Target) -> &mut Self {
        (self.target, self.is_met) = (Some(target), self.figure.map(|figure| target.is_met_by(figure.value())));
        self
    }

    /// A run that ended early meets no target, however quick it was. This follows [`Self::target`].
    pub(super) fn provided(&mut self, converged: bool) -> &mut Self {
        if !converged {
            self.is_met = Some(false);
            self.detail += "; did not converge";
        }
        self
    }

    /// Nor does one whose result is poor.
    pub(super) fn only_if(&mut self, is_good: bool) {
        self.is_met = self.is_met.map(|is_met| is_met && is_good);
    }

    fn cells(&self) -> [String; 5] {
        [
            self.work.clone(),
            self.figure.map_or("skipped".to_owned(), Figure::text),
            self.target.map(Target::text).unwrap_or_default(),
            self.is_met.map_or("", |is_met| if is_met { "yes" } else { "**no**" }).to_owned(),
            self.detail.clone(),
        ]
    }
}

#[derive(Default)]
pub(super) struct Table {
    rows: Vec<Row>,
    /// An SVG to go with the rows.
    pub(super) plot: Option<String>,
}

impl Table {
    pub(super) fn add(&mut self, work: impl Into<String>, figure: Figure, detail: impl Into<String>) -> &mut Row {
        self.push(work.into(), Some(figure), detail.into())
    }

    pub(super) fn skip(&mut self, work: impl Into<String>, reason: &str) {
        self.push(work.into(), None, reason.to_owned());
    }

    fn push(&mut self, work: String, figure: Option<Figure>, detail: String) -> &mut Row {
        self.rows.push_mut(Row { work, figure, target: None, is_met: None, detail })
    }

    pub(super) fn drop_verdicts(&mut self) {
        self.rows.iter_mut().for_each(|row| row.is_met = None);
    }

    pub(super) fn misses(&self) -> impl Iterator<Item = &str> {
        self.rows.iter().filter(|row| row.is_met == Some(false)).map(|row| row.work.as_str())
    }

    /// The table for users, without the targets.
    pub(super) fn figures(&self) -> String {
        self.markdown_without(&["target", "met"])
    }

    pub(super) fn markdown(&self) -> String {
        self.markdown_without(&[])
    }

    /// Columns with nothing in them are left out too.
    fn markdown_without(&self, titles: &[&str]) -> String {
        let rows: Vec<_> = self.rows.iter().map(Row::cells).collect();
        let mut lines = vec!["|".to_owned(); rows.len() + 2];
        for (column, title) in ["work", "measured", "target", "met", "detail"].into_iter().enumerate() {
            let cells = rows.iter().map(|row| row[column].as_str());
            let Some(widest) = cells
                .clone()
                .map(|cell| cell.chars().count())
                .max()
                .filter(|&width| width > 0 && !titles.contains(&title))
            else {
                continue;
            };
            let width = widest.max(title.len());
            let rule = "-".repeat(width);
            for (line, cell) in lines.iter_mut().zip([title, &rule].into_iter().chain(cells)) {
                *line += &format!(" {cell:width$} |");
            }
        }
        lines.join("\n")
    }
}

/// Three significant digits, or all that are before the point.
pub(super) fn rounded(value: f64) -> String {
    let decimals = (2.0 - value.abs().log10().floor()).clamp(0.0, 6.0) as usize;
    format!("{value:.decimals$}")
}

pub(super) fn duration(seconds: f64) -> String {
    if seconds < 1.0 { format!("{} ms", rounded(1e3 * seconds)) } else { format!("{} s", rounded(seconds)) }
}

/// With commas, from five digits on.
pub(super) fn grouped(count: usize) -> String {
    let mut text = count.to_string();
    if count >= 10_000 {
        (1..text.len()).rev().skip(2).step_by(3).for_each(|place| text.insert(place, ','));
    }
    text
}

#[test]
fn a_row_is_met_only_within_its_bound_and_after_converging() {
    let mut table = Table::default();
    table.add("at the bound", Figure::Units(0.2), "").target(Target::AtMost(0.2)).provided(true);
    table.add("equal", Figure::Fine(1.0), "").target(Target::Under(1.0));
    table.add("too little", Figure::Times(1.59), "").target(Target::AtLeast(1.6));
    table.add("no number", Figure::Times(f64::NAN), "").target(Target::AtMost(2.0));
    table.add("gave up", Figure::Seconds(1.0), "").target(Target::Under(10.0)).provided(false);
    table.skip("absent", "no data");
    assert_eq!(table.misses().collect::<Vec<_>>(), ["equal", "too little", "no number", "gave up"]);
}

#[test]
fn numbers_and_tables_read_well() {
    assert_eq!([1000, 50_000, 100_000, 1_000_000].map(grouped), ["1000", "50,000", "100,000", "1,000,000"]);
    let mut table = Table::default();
    table.add("G + J¹", Figure::Units(0.12345), duration(0.0042));
    let expected =
        "| work   | measured    | detail  |\n| ------ | ----------- | ------- |\n| G + J¹ | 0.123 units | 4.20 ms |";
    assert_eq!(table.markdown(), expected);
    table.rows[0].target(Target::Under(1.0));
    assert_eq!(table.figures(), expected);
}
