//! The shares of a region's parts: equal, listed, of a given area, or as many as a column says.

use cvtopt_formats::{Crs, Layer, Value, limits};

use super::SplitRequest;
use crate::error::refuse;
use crate::{Notice, Observer, Result};

/// The endings of `--part-area`, each with its size in m². The international acre is exact by definition.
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

pub(super) enum Shares<'a> {
    Equal(usize),
    Listed(Vec<f64>),
    /// In the plane's units.
    OfArea(f64),
    FromColumn(&'a Layer, &'a str),
    /// One for each fixed centre.
    OfCentres,
}

impl<'a> Shares<'a> {
    pub(super) fn read(
        request: &'a SplitRequest,
        layer: Option<&'a Layer>,
        crs: &Crs,
        observer: &mut dyn Observer,
    ) -> Result<Self> {
        let from_file = request.shares_file.as_ref().map(cvtopt_formats::read_proportions).transpose()?;
        if let Some(listed) = from_file.or_else(|| request.shares.clone()) {
            if let Some(count) = request.common.cells.filter(|&count| count != listed.len()) {
                refuse!("-n is {count}, but --shares holds {} shares; both are the number of parts", listed.len());
            }
            if let Some(index) = listed.iter().position(|share| !share.is_normal() || *share < 0.0) {
                refuse!("--shares: share {index} is {}; it must be finite and positive", listed[index]);
            }
            return Ok(Self::Listed(listed));
        }
        if let Some((layer, column)) = layer.zip(request.count_from.as_deref()) {
            if layer.attributes.column(column).is_none() {
                layer.numbers(column)?;
            }
            return Ok(Self::FromColumn(layer, column));
        }
        match &request.part_area {
            Some(text) => parse_area(text, crs, request.common.planar, observer).map(Self::OfArea),
            None => Ok(request.common.cells.map_or(Self::OfCentres, Self::Equal)),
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
            Self::FromColumn(layer, column) => count_in(layer, column, row)?,
            Self::OfCentres if centres == 0 => {
                refuse!("none of the centres of --fixed lies in it, and -n is not given")
            }
            Self::OfCentres => centres as f64,
        };
        if !(1.0..=limits::SITES as f64).contains(&count) {
            refuse!("that makes {count} parts; their number must be from 1 to the limit of {}", limits::SITES);
        }
        if (count as usize) < centres {
            refuse!("there are {count} parts, but {centres} centres in --fixed; each has a part of its own");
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

fn count_in(layer: &Layer, column: &str, row: usize) -> Result<f64> {
    let value = layer.attributes.column(column).map_or(Value::Null, |column| column.get(row));
    match value.as_f64().or_else(|| value.to_string().trim().parse().ok()) {
        Some(count) if count >= 1.0 && count.fract() == 0.0 => Ok(count),
        _ if value == Value::Null => refuse!("its {column} is missing; it must be the number of parts"),
        _ => refuse!("its {column} is {:?}; it must be a whole number of parts, at least 1", value.to_string()),
    }
}

/// An area in the units of the plane.
fn parse_area(text: &str, crs: &Crs, is_planar: bool, observer: &mut dyn Observer) -> Result<f64> {
    let lower = text.trim().to_lowercase();
    let unit = AREA_UNITS.iter().find_map(|&(ending, size)| Some((lower.strip_suffix(ending)?, size)));
    let Some(number) =
        unit.map_or(&*lower, |unit| unit.0).trim().parse().ok().filter(|&area: &f64| area > 0.0 && area.is_finite())
    else {
        refuse!("--part-area is {text:?}; it must be a number above 0, which may end in m2, ha, km2 or acre");
    };
    let Some((_, size)) = unit else { return Ok(number) };
    let metres = if crs.is_lon_lat() && !is_planar { Some(1.0) } else { crs.metres_per_unit() };
    if metres.is_none() {
        let note = format!("the layer's unit of length is not known, so --part-area {text} takes it to be the metre");
        observer.notice(Notice::Note(note));
    }
    Ok(number * size / metres.map_or(1.0, |metres: f64| metres * metres))
}
