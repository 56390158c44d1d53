//! Times as a GeoPackage holds them: in UTC, as `2024-02-29T12:00:00.000Z`.

use std::ops::Range;

const MINUTES_IN_HOUR: i32 = 60;
const MINUTES_IN_DAY: i32 = 24 * MINUTES_IN_HOUR;

/// A time of ISO 8601 in UTC, if the text is one. One with no zone is taken to be in UTC already.
pub(super) fn convert(text: &str) -> Option<String> {
    let (date, rest) = text.split_at_checked("0000-00-00".len())?;
    let date = Date::parse(date)?;
    let time = if rest.is_empty() { "00:00" } else { rest.strip_prefix(['T', ' '])? };
    let (clock, zone) = time.split_at(time.find(['Z', '+', '-']).unwrap_or(time.len()));
    let (clock, fraction) = clock.trim_end().split_once('.').unwrap_or((clock.trim_end(), ""));
    let (minutes, seconds) = match clock.split_at_checked("00:00".len())? {
        (minutes, "") => (minutes, 0),
        (minutes, seconds) => (minutes, digits(seconds.strip_prefix(':')?)?),
    };
    if !fraction.bytes().all(|byte| byte.is_ascii_digit()) {
        return None;
    }
    let minutes = minutes_of(minutes)? - offset(zone)?;
    let Date { year, month, day } = match minutes {
        ..0 => date.previous(),
        0..MINUTES_IN_DAY => date,
        _ => date.next(),
    };
    let hour = minutes.rem_euclid(MINUTES_IN_DAY) / MINUTES_IN_HOUR;
    let minute = minutes.rem_euclid(MINUTES_IN_HOUR);
    // Digits past the third are kept, so that nothing is lost.
    let fraction = fraction.trim_end_matches('0');
    Some(format!("{year:04}-{month:02}-{day:02}T{hour:02}:{minute:02}:{seconds:02}.{fraction:0<3}Z"))
}

/// How many minutes a zone is ahead of UTC.
fn offset(zone: &str) -> Option<i32> {
    match zone.split_at_checked(1) {
        None | Some(("Z", "")) => Some(0),
        Some(("+", time)) => minutes_of(time),
        Some(("-", time)) => Some(-minutes_of(time)?),
        Some(_) => None,
    }
}

/// The minutes in `HH:MM`, `HHMM` or `HH`, which are fewer than a day's.
fn minutes_of(time: &str) -> Option<i32> {
    let (hours, minutes) = time.split_at_checked(2)?;
    let hours = digits(hours).filter(|&hours| hours < 24)?;
    let minutes = if minutes.is_empty() { 0 } else { digits(minutes.trim_start_matches(':'))? };
    (minutes < MINUTES_IN_HOUR).then_some(hours * MINUTES_IN_HOUR + minutes)
}

fn digits(text: &str) -> Option<i32> {
    if text.bytes().all(|byte| byte.is_ascii_digit()) { text.parse().ok() } else { None }
}

#[derive(Clone, Copy)]
struct Date {
    year: i32,
    month: i32,
    day: i32,
}

impl Date {
    fn parse(text: &str) -> Option<Self> {
        let number = |place: Range<usize>| digits(text.get(place)?);
        let date = Self { year: number(0..4)?, month: number(5..7)?, day: number(8..10)? };
        (1..=date.end_of_month().day).contains(&date.day).then_some(date)
    }

    fn end_of_month(self) -> Self {
        let is_leap_year = self.year % 4 == 0 && (self.year % 100 != 0 || self.year % 400 == 0);
        let day = match self.month {
            2 if is_leap_year => 29,
            2 => 28,
            4 | 6 | 9 | 11 => 30,
            _ => 31,
        };
        Self { day, ..self }
    }

    fn next(self) -> Self {
        match self {
            Self { day, .. } if day < self.end_of_month().day => Self { day: day + 1, ..self },
            Self { year, month: 12, .. } => Self { year: year + 1, month: 1, day: 1 },
            Self { month, .. } => Self { month: month + 1, day: 1, ..self },
        }
    }

    fn previous(self) -> Self {
        match self {
            Self { year, month: 1, day: 1 } => Self { year: year - 1, month: 12, day: 31 },
            Self { month, day: 1, .. } => Self { month: month - 1, ..self }.end_of_month(),
            Self { day, .. } => Self { day: day - 1, ..self },
        }
    }
}
