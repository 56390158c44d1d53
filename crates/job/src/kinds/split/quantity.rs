//! Areas, lengths and fractions, as users write them and read them.

use crate::Result;
use crate::context::Context;
use crate::error::refuse;
use crate::load::frame::Frame;
use crate::load::system::System;
use crate::message::Key;
use crate::wording::extremes;

/// What a quantity measures.
pub(super) struct Dimension {
    /// The power of a length that it is.
    power: i32,
    /// The endings that are read, each with its size in metres to that power. None ends with an earlier one.
    endings: &'static [(&'static str, f64)],
    /// What a quantity must be, in words that follow "it must be".
    form: &'static str,
    may_be_zero: bool,
    /// The units that are written, from the largest.
    shown: &'static [(&'static str, f64)],
}

/// The international acre, mile and foot are exact by definition.
pub(super) const AREA: Dimension = Dimension {
    power: 2,
    endings: &[
        ("km2", 1e6),
        ("km²", 1e6),
        ("m2", 1.0),
        ("m²", 1.0),
        ("ha", 1e4),
        ("acres", 4046.8564224),
        ("acre", 4046.8564224),
    ],
    form: "a number above 0, which may end in m2, ha, km2 or acre",
    may_be_zero: false,
    shown: &[("km²", 1e6), ("ha", 1e4), ("m²", 1.0)],
};

pub(super) const LENGTH: Dimension = Dimension {
    power: 1,
    endings: &[("km", 1e3), ("m", 1.0), ("mi", 1609.344), ("ft", 0.3048)],
    form: "a number that is not negative, which may end in m, km, mi or ft",
    may_be_zero: true,
    shown: &[("km", 1e3), ("m", 1.0)],
};

impl Dimension {
    /// A quantity in the units of the plane. A bare number is in those of the system, or in metres if that is in degrees.
    pub(super) fn parse(&self, text: &str, option: Key, system: &System, context: &Context<'_>) -> Result<f64> {
        let lower = text.trim().to_lowercase();
        let with_unit = self.endings.iter().find_map(|&(ending, size)| Some((lower.strip_suffix(ending)?, Some(size))));
        let (number, unit) = with_unit.unwrap_or((&lower, None));
        let is_valid = |number: &f64| number.is_finite() && (*number > 0.0 || (self.may_be_zero && *number == 0.0));
        let Some(number) = number.trim().parse().ok().filter(is_valid) else {
            refuse!("{option} is {text:?}; it must be {}", self.form);
        };
        let system_unit = system.crs().metres_per_unit().map(|metres| metres.powi(self.power));
        if system.is_on_ground() {
            return Ok(number * unit.or(system_unit).unwrap_or(1.0));
        }
        let Some(unit) = unit else { return Ok(number) };
        if system_unit.is_none() {
            context
                .note(format!("the layer's unit of length is not known, so {option} {text} takes it to be the metre"));
        }
        Ok(number * unit / system_unit.unwrap_or(1.0))
    }

    /// The range of some quantities of a plane, in the largest unit that the greatest of them fills. If the plane's own
    /// unit is not known, they are bare numbers.
    pub(super) fn show(&self, quantities: impl Iterator<Item = f64> + Clone, frame: &Frame) -> String {
        let metres = if frame.is_on_ground() { Some(1.0) } else { frame.crs.metres_per_unit() };
        let Some(plane_unit) = metres.map(|metres| metres.powi(self.power)) else { return range(quantities) };
        let greatest = plane_unit * quantities.clone().fold(0.0, f64::max);
        let fills = |&&(_, size): &&(&str, f64)| greatest >= FILLED * size || size == 1.0;
        let &(name, size) = self.shown.iter().find(fills).unwrap_or(&("", 1.0));
        format!("{} {name}", range(quantities.map(|quantity| quantity * plane_unit / size)))
    }
}

/// A hectare that rounding has left a little short is still one.
const FILLED: f64 = 1.0 - 1e-6;

/// The least and the greatest, or one figure if they look the same.
pub(super) fn range(figures: impl Iterator<Item = f64>) -> String {
    let [least, most] = extremes(figures);
    if least == most { least } else { format!("{least} to {most}") }
}

/// A fraction under 1, which may be written as a percentage.
pub(super) fn parse_fraction(text: &str, option: Key) -> Result<f64> {
    let (number, whole) = text.trim().strip_suffix('%').map_or((text, 1.0), |percent| (percent, 100.0));
    match number.trim().parse::<f64>().map(|number| number / whole) {
        Ok(fraction) if (0.0..1.0).contains(&fraction) => Ok(fraction),
        _ => refuse!(
            "{option} is {text:?}; it must be a fraction from 0 to under 1, such as 0.02, or a percentage, such as 2%"
        ),
    }
}
