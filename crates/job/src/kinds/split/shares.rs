//! The shares of a region's parts: equal, listed, of a given area, or as many as a column says.

use cvtopt_formats::{Attribute, Attributes, Value, limits};

use super::quantity::AREA;
use crate::context::Context;
use crate::error::refuse;
use crate::key::{FIXED, N, PART_AREA, SHARES};
use crate::load::layer::Layer;
use crate::load::proportions::{self, Rows};
use crate::load::system::System;
use crate::wording::list;
use crate::{Remainder, Result, Split};

/// What is left over after the full parts is no part if it is under this share of one: it is within their tolerance.
const NEGLIGIBLE: f64 = 5e-10;

pub(super) enum Shares {
    Equal(usize),
    Listed(Rows),
    /// In the plane's units.
    OfArea(f64, Remainder),
    /// As many as a column says, which the user called by this name.
    FromColumn(String, Attribute),
    /// One for each fixed centre.
    OfCentres,
}

impl Shares {
    pub(super) fn read(job: &Split, domain: Option<&Layer>, system: &System, context: &Context<'_>) -> Result<Self> {
        if let Some(shares) = &job.shares {
            return Self::listed(proportions::with_rows(shares, SHARES, context)?, job.n, context);
        }
        if let Some((layer, name)) = domain.zip(job.count_from.as_ref()) {
            return Ok(Self::FromColumn(name.clone(), layer.column(name)?.clone()));
        }
        match &job.part_area {
            Some(text) => {
                let area = AREA.parse(text, PART_AREA, system, context)?;
                Ok(Self::OfArea(area, job.remainder.unwrap_or(Remainder::Part)))
            }
            None => Ok(job.n.map_or(Self::OfCentres, Self::Equal)),
        }
    }

    fn listed(rows: Rows, stated_count: Option<usize>, context: &Context<'_>) -> Result<Self> {
        let shares = &rows.numbers;
        if let Some(count) = stated_count.filter(|&count| count != shares.len()) {
            refuse!("{N} is {count}, but {SHARES} holds {} shares; both are the number of parts", shares.len());
        }
        if let Some(index) = shares.iter().position(|&share| share != 0.0 && (!share.is_normal() || share < 0.0)) {
            refuse!("{SHARES}: share {index} is {}; it must be finite, and positive or 0", shares[index]);
        }
        let zeros = Vec::from_iter((0..shares.len()).filter(|&index| shares[index] == 0.0));
        if !zeros.is_empty() && zeros.len() == shares.len() {
            refuse!("{SHARES}: every share is 0");
        } else if !zeros.is_empty() {
            context
                .note(format!("these parts have a share of 0, so their rows are empty: {}", list(zeros.into_iter())));
        }
        Ok(Self::Listed(rows))
    }

    /// The other columns of a table of shares.
    pub(super) fn attributes(&self) -> Option<&Attributes> {
        if let Self::Listed(rows) = self { Some(&rows.attributes) } else { None }
    }

    /// The number of parts, if it is the same for every region.
    pub(super) fn stated_count(&self) -> Option<usize> {
        match self {
            Self::Equal(count) => Some(*count),
            Self::Listed(rows) => Some(rows.numbers.len()),
            _ => None,
        }
    }

    /// The number of parts of the feature in `row`, which has this area and so many fixed centres.
    pub(super) fn count(&self, row: usize, area: f64, centres: usize) -> Result<usize> {
        let count = match *self {
            Self::Equal(count) => count as f64,
            Self::Listed(ref rows) => rows.numbers.len() as f64,
            Self::OfArea(each, Remainder::Part) => (area / each - NEGLIGIBLE).ceil().max(1.0),
            Self::OfArea(each, Remainder::Spread) => (area / each + NEGLIGIBLE).floor().max(1.0),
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
        let mut shares = if let Self::Listed(rows) = self { rows.numbers.clone() } else { vec![1.0; count] };
        if let Self::OfArea(each, Remainder::Part) = *self {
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
