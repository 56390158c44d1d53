//! Days and times, which a workbook holds as numbers with a format.

/// What a number format shows.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub(super) enum Shown {
    #[default]
    Number,
    /// A day, with or without a time.
    Date,
    /// A time of day, or a duration.
    Time,
}

/// The day that a workbook counts from.
#[derive(Clone, Copy, Default)]
pub(super) enum Calendar {
    #[default]
    From1900,
    From1904,
}

const DAY_SECONDS: i64 = 86_400;
/// The number of 1 January 10000, which no spreadsheet shows.
const END_OF_DAYS: f64 = 2_958_466.0;
/// The number of 29 February 1900, a day that only spreadsheets have.
const FALSE_LEAP_DAY: f64 = 60.0;
/// Days from 1 March of the year 0 to 30 December 1899, and to 1 January 1904.
const EPOCH_1900: i64 = 693_899;
const EPOCH_1904: i64 = 695_361;
/// Days in 400 years, in most centuries, and in most spans of four years.
const ERA_DAYS: i64 = 146_097;
const CENTURY_DAYS: i64 = 36_524;
const LEAP_CYCLE_DAYS: i64 = 1_461;
/// From March, which puts the leap day last.
const MONTH_DAYS: [i64; 12] = [31, 30, 31, 30, 31, 31, 30, 31, 30, 31, 31, 29];

impl Shown {
    /// For the formats that ECMA-376 gives a number, among them those of East Asian locales.
    pub(super) fn by_built_in(format: u32) -> Self {
        match format {
            14..=17 | 22 | 27..=31 | 36 | 50..=58 => Self::Date,
            18..=21 | 32..=35 | 45..=47 => Self::Time,
            _ => Self::Number,
        }
    }

    /// By the letters of a format's first section, outside its quotation marks, brackets and escapes.
    pub(super) fn by_code(format: &str) -> Self {
        let format = format.to_ascii_lowercase();
        let mut letters = String::new();
        let mut characters = format.chars();
        while let Some(character) = characters.next() {
            match character {
                ';' => break,
                '"' => _ = characters.find(|&next| next == '"'),
                '\\' | '_' | '*' => _ = characters.next(),
                '[' => {
                    // Brackets hold a colour, a locale or a condition; or else the largest unit of a duration.
                    let inside = String::from_iter(characters.by_ref().take_while(|&next| next != ']'));
                    if inside.starts_with(['h', 'm', 's']) && inside.chars().all(|letter| inside.starts_with(letter)) {
                        letters.push('h');
                    }
                }
                '0' | '#' | '?' if letters.is_empty() => return Self::Number,
                'd' | 'y' | 'h' | 'm' | 's' => letters.push(character),
                _ => {}
            }
        }
        match letters {
            _ if letters.contains(['d', 'y']) => Self::Date,
            _ if letters.contains(['h', 's']) => Self::Time,
            _ if letters.contains('m') => Self::Date,
            _ => Self::Number,
        }
    }
}

/// In the form of ISO 8601, to the second. `None` for a number that is no date.
pub(super) fn date(days: f64, calendar: Calendar) -> Option<String> {
    let seconds = whole_seconds(days)?;
    let epoch = match calendar {
        Calendar::From1900 if days < FALSE_LEAP_DAY => EPOCH_1900 + 1,
        Calendar::From1900 => EPOCH_1900,
        Calendar::From1904 => EPOCH_1904,
    };
    let day = civil_day(epoch + seconds / DAY_SECONDS);
    Some(match seconds % DAY_SECONDS {
        0 => day,
        time => format!("{day}T{}", clock(time)),
    })
}

/// Hours, minutes and seconds. A duration may have more than 24 hours.
pub(super) fn time(days: f64) -> Option<String> {
    whole_seconds(days).map(clock)
}

fn whole_seconds(days: f64) -> Option<i64> {
    (0.0..END_OF_DAYS).contains(&days).then(|| (days * DAY_SECONDS as f64).round() as i64)
}

fn clock(seconds: i64) -> String {
    format!("{:02}:{:02}:{:02}", seconds / 3600, seconds / 60 % 60, seconds % 60)
}

/// The date that is some days after 1 March of the year 0.
fn civil_day(mut days: i64) -> String {
    let mut year = 0;
    // The last century of an era and the last year of four are a day longer, so at most three short ones pass.
    for (years, length, most) in
        [(400, ERA_DAYS, i64::MAX), (100, CENTURY_DAYS, 3), (4, LEAP_CYCLE_DAYS, i64::MAX), (1, 365, 3)]
    {
        let passed = most.min(days / length);
        year += passed * years;
        days -= passed * length;
    }
    let mut month = 3;
    for length in MONTH_DAYS {
        if days < length {
            break;
        }
        days -= length;
        month += 1;
    }
    if month > 12 {
        month -= 12;
        year += 1;
    }
    format!("{year:04}-{month:02}-{:02}", days + 1)
}
