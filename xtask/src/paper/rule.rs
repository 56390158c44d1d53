//! One of our values beside the published one, and the rule that judges it.

use std::fmt;

/// A dozen samples give a standard deviation to this factor, about 19 times in 20.
const SPREAD_FACTOR: f64 = 1.5;

/// What our value must satisfy.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Rule {
    /// It rounds to the published digits.
    Digits,
    /// It is within this percentage of the published value.
    Within(f64),
    /// It is within this factor of the published value.
    Factor(f64),
    /// It is below the published value.
    Lower,
    /// It rounds to these digits, which are not the paper's.
    Equals(&'static str),
    AtMost(f64),
    AtLeast(f64),
    /// A spread over seeds: within [`SPREAD_FACTOR`] of this, and in no snapshot.
    Spread(f64),
    /// Not judged.
    Shown,
    /// A time: not judged, and in no snapshot.
    Time,
}

impl fmt::Display for Rule {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let bound = |value: f64| match value.abs() {
            0.0 | 1e-3.. => ((value * 1e6).round() / 1e6).to_string(),
            _ => format!("{value:e}"),
        };
        match *self {
            Self::Digits => write!(f, "same digits"),
            Self::Within(percent) => write!(f, "within {percent}%"),
            Self::Factor(factor) => write!(f, "within ×{factor}"),
            Self::Lower => write!(f, "lower"),
            Self::Equals(digits) => write!(f, "= {digits}"),
            Self::AtMost(most) => write!(f, "≤ {}", bound(most)),
            Self::AtLeast(least) => write!(f, "≥ {}", bound(least)),
            Self::Spread(expected) => write!(f, "within ×{SPREAD_FACTOR} of {expected:.3}"),
            Self::Shown | Self::Time => Ok(()),
        }
    }
}

#[derive(Clone, Debug)]
pub(super) struct Entry {
    pub(super) quantity: String,
    /// As printed; empty if the paper has none.
    pub(super) published: String,
    /// With as many digits as the published value.
    pub(super) ours: String,
    pub(super) rule: Rule,
    /// `None` if the rule judges nothing.
    pub(super) passes: Option<bool>,
}

impl Entry {
    pub(super) fn beside(quantity: &str, published: &str, ours: f64, rule: Rule) -> Self {
        Self::judge(quantity, published, ours, written_like(published, ours), rule)
    }

    /// A value that the paper does not give, written with the digits of `pattern`.
    pub(super) fn alone(quantity: &str, pattern: &str, ours: f64, rule: Rule) -> Self {
        Self::judge(quantity, "", ours, written_like(pattern, ours), rule)
    }

    fn judge(quantity: &str, published: &str, value: f64, ours: String, rule: Rule) -> Self {
        // A missing published value is NaN, which fails every comparison.
        let theirs = published.parse().unwrap_or(f64::NAN);
        let passes = match rule {
            Rule::Digits => Some(ours == published),
            Rule::Within(percent) => Some((value - theirs).abs() <= percent / 100.0 * theirs.abs()),
            Rule::Factor(factor) => Some(theirs / factor <= value && value <= theirs * factor),
            Rule::Lower => Some(value < theirs),
            Rule::Equals(digits) => Some(written_like(digits, value) == digits),
            Rule::AtMost(most) => Some(value <= most),
            Rule::AtLeast(least) => Some(value >= least),
            Rule::Spread(expected) => Some((1.0 / SPREAD_FACTOR..=SPREAD_FACTOR).contains(&(value / expected))),
            Rule::Shown | Rule::Time => None,
        };
        Self { quantity: quantity.to_owned(), published: published.to_owned(), ours, rule, passes }
    }
}

/// `value` with the notation and decimals of `pattern`, such as `1.70e-01` or `83.4`.
fn written_like(pattern: &str, value: f64) -> String {
    let mantissa = pattern.split('e').next().unwrap_or(pattern);
    let decimals = mantissa.split_once('.').map_or(0, |parts| parts.1.len());
    let scientific = format!("{value:.decimals$e}");
    match scientific.split_once('e') {
        Some((digits, exponent)) if pattern.contains('e') => {
            format!("{digits}e{:+03}", exponent.parse::<i32>().expect("Rust writes whole exponents"))
        }
        _ => format!("{value:.decimals$}"),
    }
}

#[test]
fn each_rule_passes_on_one_side_of_its_bound_only() {
    for (rule, published, good, bad) in [
        (Rule::Digits, "1.69930e-01", 0.169_929_6, 0.169_929_4),
        (Rule::Digits, "83.4", 83.44, 83.46),
        (Rule::Within(1.0), "2.00e+00", 1.981, 1.979),
        (Rule::Within(1.0), "0.00e+00", 0.0, 1e-30),
        (Rule::Factor(3.0), "6", 2.1, 18.1),
        (Rule::Lower, "6", 5.9, 6.0),
        (Rule::Equals("1.7e-03"), "1.8e-03", 1.74e-3, 1.8e-3),
        (Rule::AtMost(1e-8), "8.6e-09", 1e-8, 1.01e-8),
        (Rule::AtLeast(0.5), "0", 0.5, 0.49),
        (Rule::Spread(0.2), "", 0.29, 0.13),
    ] {
        let verdicts = [good, bad, f64::NAN].map(|ours| Entry::beside("x", published, ours, rule).passes);
        assert_eq!(verdicts, [Some(true), Some(false), Some(false)], "{rule:?}");
    }
}
