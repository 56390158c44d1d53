//! Numbers as spreadsheets write them. `1,234` has two readings, so the decimal mark is chosen
//! for the whole file, from the values that have only one.

use crate::{
    Place,
    error::{Fault, quoted},
};

/// The digits between two separators of thousands.
const GROUP_DIGITS: usize = 3;

/// A decimal mark.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Mark {
    Point,
    Comma,
}

/// How numbers are written in the rest of a file.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) enum Habit {
    /// Nothing speaks against a decimal point.
    #[default]
    Unknown,
    /// The file has signs of both marks.
    Mixed,
    Known {
        mark: Mark,
        /// Whether the other mark separates thousands.
        groups_thousands: bool,
    },
}

impl Mark {
    pub(super) fn character(self) -> char {
        match self {
            Self::Point => '.',
            Self::Comma => ',',
        }
    }

    fn other(self) -> Self {
        match self {
            Self::Point => Self::Comma,
            Self::Comma => Self::Point,
        }
    }
}

/// One way to read a field.
#[derive(Clone, Copy)]
struct Reading {
    value: f64,
    /// Whether the other mark had to be taken as separating thousands.
    is_grouped: bool,
}

/// A field without the formula or the apostrophe by which a spreadsheet keeps a number as text.
fn bare(field: &str) -> String {
    field.trim_matches(['=', '"', '\'']).replace(['−', '–'], "-")
}

fn reading(field: &str, mark: Mark) -> Option<Reading> {
    let decimal = mark.character();
    let thousands = mark.other().character();
    let (whole, fraction) = field.split_at(field.find(decimal).unwrap_or(field.len()));
    let separators = [thousands, ' ', '\u{a0}', '\u{202f}', '\u{2009}', '\'', '’'];
    let text = if whole.contains(separators) {
        if !are_thousands(whole.strip_prefix(['-', '+']).unwrap_or(whole).split(separators)) {
            return None;
        }
        whole.replace(separators, "") + &fraction.replace(decimal, ".")
    } else {
        field.replace(decimal, ".")
    };
    let value = text.parse().ok().filter(|value: &f64| value.is_finite())?;
    Some(Reading { value, is_grouped: whole.contains(thousands) })
}

fn are_thousands<'a>(mut groups: impl Iterator<Item = &'a str>) -> bool {
    let is_digits = |group: &str| group.bytes().all(|byte| byte.is_ascii_digit());
    let may_lead = |group: &str| (1..=GROUP_DIGITS).contains(&group.len()) && !group.starts_with('0');
    groups.next().is_some_and(|first| may_lead(first) && is_digits(first))
        && groups.all(|group| group.len() == GROUP_DIGITS && is_digits(group))
}

pub(super) fn is_number(field: &str) -> bool {
    let field = bare(field);
    reading(&field, Mark::Point).is_some() || reading(&field, Mark::Comma).is_some()
}

/// A field that is kept for a message.
struct Example {
    place: Place,
    text: String,
}

/// What the fields say for one decimal mark.
#[derive(Default)]
struct Evidence {
    /// The values, if this is the mark.
    values: Vec<f64>,
    /// The first field that can be read only with this mark.
    proof: Option<Example>,
    /// The first field with two readings that has this mark in it.
    doubt: Option<Example>,
}

pub(super) struct Settled {
    pub(super) values: Vec<f64>,
    /// The mark that they were read with.
    pub(super) mark: Mark,
    /// What is known of the file, now that they are.
    pub(super) habit: Habit,
}

/// The numbers of some columns.
#[derive(Default)]
pub(super) struct Numbers {
    point: Evidence,
    comma: Evidence,
    /// Whether some field certainly separates thousands.
    groups_thousands: bool,
}

impl Numbers {
    pub(super) fn push(&mut self, field: &str, place: Place) -> Result<(), Fault> {
        // The usual case, a number with a decimal point that cannot be separating thousands.
        let may_be_grouped = field.find('.').is_some_and(|mark| field.len() - mark == 1 + GROUP_DIGITS);
        if self.point.proof.is_some()
            && !may_be_grouped
            && let Ok(value) = field.parse::<f64>()
            && value.is_finite()
        {
            self.point.values.push(value);
            return Ok(());
        }
        let text = bare(field);
        let with_point = reading(&text, Mark::Point);
        let with_comma = reading(&text, Mark::Comma);
        let keep_in = |example: &mut Option<Example>| {
            example.get_or_insert_with(|| Example { place, text: quoted(field) });
        };
        match (with_point, with_comma) {
            (None, None) if field.is_empty() => return Err(Fault::at(place, "a number is missing")),
            (None, None) => return Err(Fault::at(place, format!("{} is not a finite number", quoted(field)))),
            (Some(only), None) => {
                self.groups_thousands |= only.is_grouped;
                keep_in(&mut self.point.proof);
            }
            (None, Some(only)) => {
                self.groups_thousands |= only.is_grouped;
                keep_in(&mut self.comma.proof);
            }
            (Some(point), Some(comma)) if point.value == comma.value => {}
            (Some(point), Some(_)) if point.is_grouped => keep_in(&mut self.comma.doubt),
            (Some(_), Some(_)) => keep_in(&mut self.point.doubt),
        }
        self.point.values.extend(with_point.map(|reading| reading.value));
        self.comma.values.extend(with_comma.map(|reading| reading.value));
        Ok(())
    }

    /// Adds a number that its file holds as one, so that no mark bears on it.
    pub(super) fn push_value(&mut self, value: f64) {
        self.point.values.push(value);
        self.comma.values.push(value);
    }

    /// The file's `habit` decides where no field does.
    pub(super) fn finish(self, habit: Habit) -> Result<Settled, Fault> {
        let proven = self.proven_mark()?;
        let mark = match (proven, habit) {
            (Some(mark), _) | (None, Habit::Known { mark, .. }) => mark,
            (None, _) => Mark::Point,
        };
        let habit = match habit {
            _ if self.groups_thousands => Habit::Known { mark, groups_thousands: true },
            Habit::Known { mark: usual, .. } if usual != mark => Habit::Mixed,
            Habit::Unknown if proven.is_some() => Habit::Known { mark, groups_thousands: false },
            unchanged => unchanged,
        };
        let (chosen, other) = match mark {
            Mark::Point => (self.point, self.comma),
            Mark::Comma => (self.comma, self.point),
        };
        let doubt = match habit {
            Habit::Known { groups_thousands: true, .. } => None,
            Habit::Mixed if proven.is_none() => other.doubt.or(chosen.doubt),
            _ => other.doubt,
        };
        if let Some(Example { place, text }) = doubt {
            let cause = format!(
                "{text} is ambiguous, as its mark may be decimal or may separate thousands: \
                 save the file with decimal points, commas between columns and no thousands separators"
            );
            return Err(Fault::at(place, cause));
        }
        Ok(Settled { values: chosen.values, mark, habit })
    }

    fn proven_mark(&self) -> Result<Option<Mark>, Fault> {
        match (&self.point.proof, &self.comma.proof) {
            (Some(point), Some(comma)) => {
                let cause = format!(
                    "{} has a decimal comma, but {} in {} has a decimal point",
                    comma.text, point.text, point.place
                );
                Err(Fault::at(comma.place, cause))
            }
            (Some(_), None) => Ok(Some(Mark::Point)),
            (None, Some(_)) => Ok(Some(Mark::Comma)),
            (None, None) => Ok(None),
        }
    }
}
