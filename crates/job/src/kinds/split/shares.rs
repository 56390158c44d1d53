//! The shares of a region's parts: equal, listed, of a given area, or as many as a column says.

use cvtopt_formats::{Attribute, Value, limits};

use crate::context::Context;
use crate::error::refuse;
use crate::key::{FIXED, N, PART_AREA, SHARES};
use crate::load::layer::{Layer, read_proportions};
use crate::load::system::System;
use crate::{Result, Split};

/// The endings of an area, each with its size in m². The international acre is exact by definition.
const AREA_UNITS: [(&str, f64); 7] = [
    ("km2", 1e6),
    ("km²", 1e6),
    ("m2", 1.0),
    ("m²", 1.0),
    ("ha", 1e4),
    ("acres", 4046.8564224),
    ("acre", 4046.8564224),
];

/// What is left over after the full parts is no part if it is under this share of one: it is within their tolerance.
const NEGLIGIBLE: f64 = 5e-10;

pub(super) enum Shares {
    Equal(usize),
    Listed(Vec<f64>),
    /// In the plane's units.
    OfArea(f64),
    /// As many as a column says, which the user called by this name.
    FromColumn(String, Attribute),
    /// One for each fixed centre.
    OfCentres,
}

impl Shares {
    pub(super) fn read(job: &Split, domain: Option<&Layer>, system: &System, context: &Context<'_>) -> Result<Self> {
        if let Some(shares) = &job.shares {
            let listed = read_proportions(shares, SHARES, context)?;
            if let Some(count) = job.n.filter(|&count| count != listed.len()) {
                refuse!("{N} is {count}, but {SHARES} holds {} shares; both are the number of parts", listed.len());
            }
            if let Some(index) = listed.iter().position(|share| !share.is_normal() || *share < 0.0) {
                refuse!("{SHARES}: share {index} is {}; it must be finite and positive", listed[index]);
            }
            return Ok(Self::Listed(listed));
        }
        if let Some((layer, name)) = domain.zip(job.count_from.as_ref()) {
            return Ok(Self::FromColumn(name.clone(), layer.column(name)?.clone()));
        }
        match &job.part_area {
            Some(text) => parse_area(text, system, context).map(Self::OfArea),
            None => Ok(job.n.map_or(Self::OfCentres, Self::Equal)),
        }
    }

    /// The number of parts, if it is the same for every region.
    pub(super) fn stated_count(&self) -> Option<usize> {
        match self {
            Self::Equal(count) => Some(*count),
            Self::Listed(shares) => Some(shares.len()),
            _ => None,
        }
    }

    /// The number of parts of the feature in `row`, which has this area and so many fixed centres.
    pub(super) fn count(&self, row: usize, area: f64, centres: usize) -> Result<usize> {
        let count = match *self {
            Self::Equal(count) => count as f64,
            Self::Listed(ref shares) => shares.len() as f64,
            Self::OfArea(each) => (area / each - NEGLIGIBLE).ceil().max(1.0),
            Self::FromColumn(ref name, ref column) => count_in(name, column.get(row))?,
            Self::OfCentres if centres == 0 => {
                refuse!("none of the centres of {FIXED} lies in it, and {N} is not given")
            }
            Self::OfCentres => centres as f64,
        };
        if !(1.0..=limits::SITES as f64).contains(&count) {
            refuse!("that makes {count} parts; their number must be from 1 to the limit of {}", limits::SITES);
        }
        if (count as usize) < centres {
            refuse!("there are {count} parts, but {centres} centres in {FIXED}; each has a part of its own");
        }
        Ok(count as usize)
    }

    /// The shares of that many parts of a region of this area.
    pub(super) fn list(&self, count: usize, area: f64) -> Vec<f64> {
        let mut shares = if let Self::Listed(shares) = self { shares.clone() } else { vec![1.0; count] };
        if let Self::OfArea(each) = *self {
            let last = area / each - (count - 1) as f64;
            shares[count - 1] = if (last - 1.0).abs() <= NEGLIGIBLE { 1.0 } else { last };
        }
        shares
    }
}

fn count_in(column: &str, value: Value<'_>) -> Result<f64> {
    match value.as_f64().or_else(|| value.to_string().trim().parse().ok()) {
        Some(count) if count >= 1.0 && count.fract() == 0.0 => Ok(count),
        _ if value == Value::Null => refuse!("its {column} is missing; it must be the number of parts"),
        _ => refuse!("its {column} is {:?}; it must be a whole number of parts, at least 1", value.to_string()),
    }
}

/// An area in the units of the plane. A bare number is in those of the system, or in m² if that is in degrees.
fn parse_area(text: &str, system: &System, context: &Context<'_>) -> Result<f64> {
    let lower = text.trim().to_lowercase();
    let with_unit = AREA_UNITS.iter().find_map(|&(ending, size)| Some((lower.strip_suffix(ending)?, Some(size))));
    let (number, unit) = with_unit.unwrap_or((&lower, None));
    let Some(number) = number.trim().parse().ok().filter(|&area: &f64| area > 0.0 && area.is_finite()) else {
        refuse!("{PART_AREA} is {text:?}; it must be a number above 0, which may end in m2, ha, km2 or acre");
    };
    let metres = system.crs().metres_per_unit();
    if system.is_on_ground() {
        let square_unit = metres.map_or(1.0, |metres| metres * metres);
        return Ok(number * unit.unwrap_or(square_unit));
    }
    let Some(square_metres) = unit else { return Ok(number) };
    if metres.is_none() {
        context
            .note(format!("the layer's unit of length is not known, so {PART_AREA} {text} takes it to be the metre"));
    }
    Ok(number * square_metres / metres.map_or(1.0, |metres: f64| metres * metres))
}
