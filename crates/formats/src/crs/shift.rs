//! A change of datum. It goes through WGS 84, by one of EPSG's shifts for the whole layer.

use geo_types::Coord;
use proj4rs::Proj;

use super::{
    Crs,
    conversion::DEGREE,
    datum::{Datum, NO_SHIFT},
    proj::{self, apply, metres_apart},
    registry::{self, Shift, WGS_84_DATUM},
};
use crate::error::Fault;

/// The largest error allowed, in metres.
pub(super) const ACCURACY: f64 = 2.0;
/// Two shifts differ smoothly, so they are compared at no more points than this.
const COMPARED_POINTS: usize = 1000;
const WGS_84: &str = "+proj=longlat +ellps=WGS84 +towgs84=0,0,0";

/// The best shift to WGS 84 whose area holds all the points. Where a better one holds some, the two must agree.
pub(super) fn choose(crs: &Crs, datum: &Datum, points: &[Coord]) -> Result<Shift, Fault> {
    if datum.family == Some(WGS_84_DATUM) || datum.is_taken_for_wgs_84() {
        return Ok(Shift::exact(NO_SHIFT));
    }
    if let Some(parameters) = datum.own_shift() {
        return Ok(Shift::exact(parameters));
    }
    let own = datum.code.map(registry::shifts).filter(|shifts| !shifts.is_empty());
    let shifts = own.or(datum.family.map(registry::shifts)).unwrap_or_default();
    let covering = shifts.iter().find(|shift| points.iter().all(|&point| shift.covers(point)));
    // A datum that is WGS 84 to 2 m is so past its border too.
    let Some(chosen) = covering.or(shifts.iter().find(|shift| shift.is_null())) else {
        let cause = match datum.code {
            None => "is not known",
            Some(_) if shifts.is_empty() => "has no shift to others that is good to 2 m without a grid",
            Some(_) => "has no shift to others that is good to 2 m over the whole layer",
        };
        return Err(Fault::new(format!("the datum of {crs} {cause}")));
    };
    let is_rival = |shift: &&Shift| shift.accuracy <= chosen.accuracy && shift.parameters != chosen.parameters;
    for rival in shifts.iter().filter(is_rival) {
        if differ(datum, chosen, rival, points)? {
            return Err(Fault::new(format!("the datum of {crs} has shifts to others that differ here by over 2 m")));
        }
    }
    Ok(*chosen)
}

/// Whether two shifts move a point of the rival's area to places that are too far apart.
fn differ(datum: &Datum, chosen: &Shift, rival: &Shift, points: &[Coord]) -> Result<bool, Fault> {
    let wgs_84 = proj::parse(WGS_84)?;
    let ours = geographic(datum, chosen)?;
    let theirs = geographic(datum, rival)?;
    let moved = |system: &Proj, point: Coord| apply(system, &wgs_84, point * DEGREE).unwrap_or_default() / DEGREE;
    let mut compared = points.iter().step_by(1 + points.len() / COMPARED_POINTS).filter(|&&point| rival.covers(point));
    Ok(compared.any(|&point| metres_apart(moved(&ours, point), moved(&theirs, point)) > ACCURACY))
}

/// A datum's geographic system, with its shift.
pub(super) fn geographic(datum: &Datum, shift: &Shift) -> Result<Proj, Fault> {
    if datum.is_taken_for_wgs_84() {
        return proj::parse(WGS_84);
    }
    let ellipsoid = proj::ellipsoid(datum.radius, datum.flattening);
    let parameters = shift.parameters.map(|value| value.to_string()).join(",");
    proj::parse(&format!("+proj=longlat {ellipsoid} +towgs84={parameters}"))
}
