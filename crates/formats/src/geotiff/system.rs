//! The coordinate system that a GeoTIFF's keys state.
//!
//! A code names a whole system or one of its parts. Where the keys for the parts contradict the code of the whole,
//! those count that do in GDAL.

use super::{keys::Keys, methods};
use crate::{
    Crs,
    crs::{
        codes, helmert,
        parts::{Ellipsoid, Geographic, Measure, Projected, UNKNOWN, shift_text},
    },
    error::Fault,
};

const MODEL_TYPE: u16 = 1024;
const CITATION: u16 = 1026;
const GEOGRAPHIC_SYSTEM: u16 = 2048;
const GEOGRAPHIC_CITATION: u16 = 2049;
const DATUM: u16 = 2050;
const PRIME_MERIDIAN: u16 = 2051;
const ANGULAR_UNIT: u16 = 2054;
const ANGULAR_UNIT_SIZE: u16 = 2055;
const ELLIPSOID: u16 = 2056;
const SEMI_MAJOR_AXIS: u16 = 2057;
const SEMI_MINOR_AXIS: u16 = 2058;
const INVERSE_FLATTENING: u16 = 2059;
const PRIME_MERIDIAN_LONGITUDE: u16 = 2061;
const TO_WGS_84: u16 = 2062;
const PROJECTED_SYSTEM: u16 = 3072;
const PROJECTED_CITATION: u16 = 3073;
const CONVERSION: u16 = 3074;
const METHOD: u16 = 3075;
const LINEAR_UNIT: u16 = 3076;
const LINEAR_UNIT_SIZE: u16 = 3077;

// The types of model.
const PROJECTED: u32 = 1;
const GEOGRAPHIC: u32 = 2;
const GEOCENTRIC: u32 = 3;

/// The keys have no code for this method, so those that stand beside it say Mercator.
const WEB_MERCATOR: &str = "Mercator_Auxiliary_Sphere";

/// The system that the keys for the parts define.
struct Stated {
    text: String,
    overrides_code: bool,
}

pub(super) fn read(keys: &Keys, warnings: &mut Vec<String>) -> Result<Crs, Fault> {
    let has_any = |codes: &[u16]| codes.iter().any(|&key| keys.code(key).is_some());
    let has_projection = has_any(&[PROJECTED_SYSTEM, CONVERSION, METHOD]);
    let is_geographic = match keys.code(MODEL_TYPE) {
        Some(GEOCENTRIC) => return Err(Fault::new("its system is geocentric, and not that of a map")),
        Some(GEOGRAPHIC) => true,
        Some(PROJECTED) => false,
        _ => !has_projection && has_any(&[GEOGRAPHIC_SYSTEM]) && esri_text(keys).is_none(),
    };
    let code = keys.code(if is_geographic { GEOGRAPHIC_SYSTEM } else { PROJECTED_SYSTEM });
    let named = code.map(Crs::from_epsg).unwrap_or_default();
    if let Some(text) = esri_text(keys).filter(|_| !named.is_defined()) {
        return Crs::from_wkt(&text);
    }
    let stated = if is_geographic {
        geographic_system(keys, code)?
    } else if has_projection {
        projected_system(keys, code)?
    } else {
        return local(keys);
    };
    let Some(Stated { text, overrides_code }) = stated.filter(|stated| !named.is_defined_by(&stated.text)) else {
        return Ok(named);
    };
    if named.is_defined() {
        let winner = if overrides_code { "they count" } else { "the code counts" };
        warnings.push(format!("it names {named}, but its other keys define another system; {winner}, as in GDAL"));
    }
    if overrides_code { Crs::from_wkt(&text) } else { Ok(named) }
}

/// `None` if there is a code whose parts are not known.
fn geographic_system(keys: &Keys, code: Option<u32>) -> Result<Option<Stated>, Fault> {
    let registered = code.and_then(codes::geographic);
    if code.is_some() && registered.is_none() {
        return Ok(None);
    }
    let is_in_degrees = |system: &Geographic| system.unit.in_degrees() == 1.0;
    let is_coded_in_degrees = registered.as_ref().is_some_and(is_in_degrees);
    let system = geographic(keys, registered)?;
    // Some programs write degrees under the code of a system in grads.
    let overrides_code = code.is_none() || (is_in_degrees(&system) && !is_coded_in_degrees);
    Ok(Some(Stated { text: system.to_string(), overrides_code }))
}

/// `None` if there is only a code, whose parts are not known.
fn projected_system(keys: &Keys, code: Option<u32>) -> Result<Option<Stated>, Fault> {
    let registered = code.and_then(codes::projected);
    let registered = registered.as_ref();
    let unit = length_unit(keys)?.or(registered.map(|system| system.unit.clone()));
    let unit = unit.unwrap_or_else(|| Measure::new("metre", 1.0));
    let base = match keys.code(GEOGRAPHIC_SYSTEM) {
        Some(code) => Some(look_up(code, codes::geographic, "geographic system")?),
        None => registered.map(|system| system.base.clone()),
    };
    let base = geographic(keys, base)?;
    let method = match (registered, keys.code(METHOD), keys.code(CONVERSION)) {
        (Some(system), own, _) if own.is_none() || system.method.name == WEB_MERCATOR => system.method.clone(),
        (_, Some(code), _) => methods::read(code, keys, &base, &unit),
        (_, None, Some(code)) => look_up(code, codes::conversion, "projection")?,
        (_, None, None) => return Ok(None),
    };
    let name = match registered {
        Some(system) => format!("{}, redefined", system.name),
        None => projected_name(keys).to_owned(),
    };
    Ok(Some(Stated { text: Projected { name, base, method, unit }.to_string(), overrides_code: true }))
}

/// GDAL and ArcGIS cite the text of a system that the keys cannot express. It has no place for a shift.
fn esri_text(keys: &Keys) -> Option<String> {
    let (_, rest) = keys.text.split_once("ESRI PE String = ")?;
    let text = rest.split('|').next()?;
    Some(match keys.numbers(TO_WGS_84).and_then(helmert) {
        Some(shift) => text.replacen("],PRIMEM[", &format!(",{}],PRIMEM[", shift_text(&shift)), 1),
        None => text.to_owned(),
    })
}

/// A plane with nothing but a unit. Many programs write metres when they know nothing, so that says nothing.
fn local(keys: &Keys) -> Result<Crs, Fault> {
    match length_unit(keys)? {
        Some(unit) if unit.size != 1.0 => Crs::from_wkt(&format!("LOCAL_CS[\"{UNKNOWN}\",UNIT[{unit}]]")),
        _ => Ok(Crs::default()),
    }
}

fn projected_name<'a>(keys: &Keys<'a>) -> &'a str {
    let citations = [CITATION, PROJECTED_CITATION].into_iter().filter_map(|key| keys.citation(key));
    let mut parts = citations.flat_map(|citation| citation.split('|'));
    let is_name = |part: &&str| !part.is_empty() && !part.contains(['=', '\n']);
    parts.find_map(|part| Some(part.trim_start_matches("PCS Name = ")).filter(is_name)).unwrap_or(UNKNOWN)
}

/// The system that has a code, or an unknown one, with the parts that the keys state.
fn geographic(keys: &Keys, registered: Option<Geographic>) -> Result<Geographic, Fault> {
    let cited = |label: &str| {
        let mut parts = keys.citation(GEOGRAPHIC_CITATION)?.split('|');
        parts.find_map(|part| part.strip_prefix(label)?.strip_prefix(" = "))
    };
    let mut system = registered.unwrap_or_else(|| {
        let [name, datum] = ["GCS Name", "Datum"].map(|label| cited(label).unwrap_or(UNKNOWN).to_owned());
        Geographic { name, datum, ..Geographic::default() }
    });
    if let Some(code) = keys.code(DATUM).filter(|&code| Some(code) != system.datum_code) {
        let unlisted = || Geographic { datum: format!("datum {code}"), ..Geographic::default() };
        system = Geographic { unit: system.unit, ..codes::datum(code).unwrap_or_else(unlisted) };
    }
    if let Some(unit) = unit(keys, [ANGULAR_UNIT, ANGULAR_UNIT_SIZE], codes::angle_unit, "unit of angle")? {
        system.unit = unit;
    }
    system.ellipsoid = ellipsoid(keys, system.ellipsoid)?;
    if let Some(code) = keys.code(PRIME_MERIDIAN) {
        system.meridian = look_up(code, codes::meridian, "prime meridian")?;
    } else if let Some(longitude) = keys.number(PRIME_MERIDIAN_LONGITUDE) {
        system.meridian = Measure::new(cited("Primem").unwrap_or(UNKNOWN), longitude * system.unit.in_degrees());
    }
    if let Some(numbers) = keys.numbers(TO_WGS_84) {
        system.shift = Some(helmert(numbers).ok_or_else(|| Fault::new("its shift to WGS 84 is not 3 or 7 numbers"))?);
    }
    Ok(system)
}

fn ellipsoid(keys: &Keys, of_datum: Ellipsoid) -> Result<Ellipsoid, Fault> {
    let stated_radius = keys.number(SEMI_MAJOR_AXIS);
    let named = match keys.code(ELLIPSOID) {
        Some(code) if stated_radius.is_none() => look_up(code, codes::ellipsoid, "ellipsoid")?,
        code => code.and_then(codes::ellipsoid).unwrap_or(of_datum),
    };
    let radius = stated_radius.unwrap_or(named.radius);
    let from_axes = |minor: f64| if minor == radius { 0.0 } else { radius / (radius - minor) };
    let stated = keys.number(INVERSE_FLATTENING).or(keys.number(SEMI_MINOR_AXIS).map(from_axes));
    Ok(Ellipsoid { name: named.name, radius, inverse_flattening: stated.unwrap_or(named.inverse_flattening) })
}

fn length_unit(keys: &Keys) -> Result<Option<Measure>, Fault> {
    unit(keys, [LINEAR_UNIT, LINEAR_UNIT_SIZE], codes::length_unit, "unit of length")
}

/// A unit that is given by one key as a code, or by another as a size.
fn unit(
    keys: &Keys,
    [code_key, size_key]: [u16; 2],
    table: fn(u32) -> Option<Measure>,
    what: &str,
) -> Result<Option<Measure>, Fault> {
    match (keys.code(code_key), keys.number(size_key)) {
        (Some(code), _) => look_up(code, table, what).map(Some),
        (None, Some(size)) if size > 0.0 => Ok(Some(Measure::new(UNKNOWN, size))),
        (None, None) if !keys.is_user_defined(code_key) => Ok(None),
        (None, _) => Err(Fault::new(format!("its {what} has no size"))),
    }
}

fn look_up<T>(code: u32, table: fn(u32) -> Option<T>, what: &str) -> Result<T, Fault> {
    table(code).ok_or_else(|| Fault::new(format!("its {what} has the code {code}, which is not known")))
}
