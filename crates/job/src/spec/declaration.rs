//! What is known of an option before it has a value.

use std::ops::RangeInclusive;

/// An option of a job, for a host to build its command line, its form or its manual from.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Declaration {
    /// Its name in [`Job::set`](crate::Job::set), in serde and in Python.
    pub key: &'static str,
    /// What it takes.
    pub kind: Kind,
    /// Whether it may be given several times.
    pub is_repeatable: bool,
    /// Whether this kind of job only accepts it, and warns that it has no effect. `eval` so takes those of the search
    /// from `solve`, so that one description serves both. A form need not show it.
    pub is_ignored: bool,
    /// The group of options that it is shown with.
    pub heading: &'static str,
    /// What [`Self::help`] calls its value, such as `H`; empty for a flag, and where its words say enough.
    pub value_name: &'static str,
    /// A line on what it does. The keys of other options stand between backticks.
    pub help: String,
    /// What holds if it is not given, as a value or in words, where that is worth saying.
    pub default: Option<&'static str>,
    pub(super) bounds: Bounds,
}

/// What an option takes. Each also takes [text](crate::Value::Text), as it is typed on the command line.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Kind {
    /// Yes or no.
    Flag,
    /// A whole number that is not negative.
    Integer,
    /// Any number.
    Number,
    /// A formula, a name, or a quantity with its unit.
    Text,
    /// One of these words.
    Word(&'static [&'static str]),
    /// The corners of a rectangle, `X0,Y0,X1,Y1`.
    Box,
    /// An [`Input`](crate::Input).
    Input,
    /// A [`Density`](crate::Density).
    Density,
    /// A [`Guide`](crate::Guide), `FILE:H`.
    Guide,
    /// [`Counts`](crate::Counts), `FILE[:COLUMN]`.
    Counts,
    /// [`Proportions`](crate::Proportions).
    Proportions,
    /// The path of a file to write.
    Output,
}

/// The values that a number may have. It must be finite too.
#[derive(Clone, Debug)]
pub(super) enum Bounds {
    Any,
    NotNegative,
    Above(f64),
    /// Above 0, and at most 1.
    Ratio,
    Between(RangeInclusive<f64>),
    /// For a whole number, whose end is a limit of ours.
    Count(RangeInclusive<usize>),
}

/// The headings, in the order in which they are shown.
#[derive(Clone, Copy)]
pub(super) enum Heading {
    Dots,
    Domain,
    Cells,
    Parts,
    Mesh,
    Guarantees,
    Objective,
    Solver,
    Output,
}

impl Heading {
    pub(super) const NAMES: [&str; 9] =
        ["Dots", "Domain", "Cells", "Parts", "Mesh", "Guarantees", "Objective", "Solver", "Output"];

    /// An option under this heading, whose value the help calls `value_name`.
    pub(super) fn takes(self, value_name: &'static str) -> Declaration {
        Declaration {
            key: "",
            kind: Kind::Flag,
            is_repeatable: false,
            is_ignored: false,
            heading: Self::NAMES[self as usize],
            value_name,
            help: String::new(),
            default: None,
            bounds: Bounds::Any,
        }
    }

    /// A flag or a word under this heading.
    pub(super) fn choice(self) -> Declaration {
        self.takes("")
    }
}

impl Declaration {
    pub(super) fn within(self, bounds: Bounds) -> Self {
        Self { bounds, ..self }
    }

    pub(super) fn or(self, default: &'static str) -> Self {
        Self { default: Some(default), ..self }
    }
}

impl Bounds {
    /// What a number must be, unless it is.
    pub(super) fn unmet_by(&self, number: f64) -> Option<String> {
        let (holds, words) = match self {
            Self::Any => return None,
            Self::NotNegative => (number >= 0.0, "finite and at least 0".to_owned()),
            Self::Above(least) => (number > *least, format!("finite and above {least}")),
            Self::Ratio => (number > 0.0 && number <= 1.0, "above 0 and at most 1".to_owned()),
            Self::Between(range) => (range.contains(&number), format!("from {:e} to {:e}", range.start(), range.end())),
            Self::Count(range) => {
                let words = format!("from {} to the limit of {}", range.start(), range.end());
                (range.contains(&(number as usize)), words)
            }
        };
        (!holds || !number.is_finite()).then_some(words)
    }
}
