//! Numbers as spreadsheets write them. `1,234` has two readings, so the decimal mark is chosen
//! for the whole file, from the values that have only one.

use crate::{
    Place,
    error::{Fault, quoted},
};

/// One way to read a field.
#[derive(Clone, Copy)]
struct Reading {
    value: f64,
    /// Whether the other mark had to be taken as separating thousands.
    grouped: bool,
}

/// A field's readings with a decimal point and with a decimal comma.
fn readings(field: &str) -> [Option<Reading>; 2] {
    // Formulas and apostrophes are how spreadsheets keep a number as text.
    let field = field.trim_matches(['=', '"', '\'']).replace(['−', '–'], "-");
    [('.', ','), (',', '.')].map(|(decimal, thousands)| {
        let (whole, fraction) = field.split_at(field.find(decimal).unwrap_or(field.len()));
        let separators = [thousands, ' ', '\u{a0}', '\u{202f}', '\u{2009}', '\'', '’'];
        let text = if whole.contains(separators) {
            let mut groups = whole.strip_prefix(['-', '+']).unwrap_or(whole).split(separators);
            let digits = |group: &str| group.bytes().all(|byte| byte.is_ascii_digit());
            groups.next().filter(|g| (1..=3).contains(&g.len()) && digits(g) && !g.starts_with('0'))?;
            groups.all(|group| group.len() == 3 && digits(group)).then_some(())?;
            whole.replace(separators, "") + &fraction.replace(decimal, ".")
        } else {
            field.replace(decimal, ".")
        };
        let value = text.parse().ok().filter(|value: &f64| value.is_finite())?;
        Some(Reading { value, grouped: whole.contains(thousands) })
    })
}

pub(super) fn is_number(field: &str) -> bool {
    readings(field).iter().any(Option::is_some)
}

/// A field kept for a message.
type Example = Option<(Place, String)>;

/// The numbers of one file.
#[derive(Default)]
pub(super) struct Numbers {
    /// The values under each decimal mark: the point, then the comma.
    values: [Vec<f64>; 2],
    /// The first field that can be read only with each mark.
    proof: [Example; 2],
    /// The first field with two readings in which each mark would be the decimal one.
    doubt: [Example; 2],
    /// Whether some field certainly separates thousands.
    groups_thousands: bool,
}

impl Numbers {
    pub(super) fn push(&mut self, field: &str, place: Place) -> Result<(), Fault> {
        // The usual case, a number with a decimal point that cannot be separating thousands.
        let plain = self.proof[0].is_some() && field.find('.').is_none_or(|i| field.len() - i != 4);
        if let Some(value) = field.parse().ok().filter(|v: &f64| plain && v.is_finite()) {
            self.values[0].push(value);
            return Ok(());
        }
        let readings = readings(field);
        let example = match readings {
            [None, None] if field.is_empty() => {
                return Err(Fault::at(place, "a number is missing"));
            }
            [None, None] => {
                return Err(Fault::at(place, format!("{} is not a finite number", quoted(field))));
            }
            [Some(only), None] | [None, Some(only)] => {
                self.groups_thousands |= only.grouped;
                Some(&mut self.proof[usize::from(readings[0].is_none())])
            }
            [Some(point), Some(comma)] => {
                (point.value != comma.value).then(|| &mut self.doubt[usize::from(point.grouped)])
            }
        };
        if let Some(example) = example {
            example.get_or_insert_with(|| (place, quoted(field)));
        }
        for (values, reading) in self.values.iter_mut().zip(readings) {
            values.extend(reading.map(|reading| reading.value));
        }
        Ok(())
    }

    /// `semicolons` between fields are the habit of locales with a decimal comma.
    pub(super) fn finish(mut self, semicolons: bool) -> Result<Vec<f64>, Fault> {
        let usual = usize::from(semicolons);
        let mark = match &self.proof {
            [Some((first, point)), Some((place, comma))] => {
                let cause = format!("{comma} has a decimal comma, but {point} in {first} has a decimal point");
                return Err(Fault::at(*place, cause));
            }
            [Some(_), None] => 0,
            [None, Some(_)] => 1,
            [None, None] => usual,
        };
        match &self.doubt[1 - mark] {
            Some((place, field)) if !self.groups_thousands => {
                let cause = format!(
                    "{field} is ambiguous, as its mark may be decimal or may separate thousands: \
                     save the file with decimal points, commas between columns and no thousands separators"
                );
                Err(Fault::at(*place, cause))
            }
            _ => Ok(std::mem::take(&mut self.values[mark])),
        }
    }
}
