//! The `.prj` of ArcInfo Workstation, which has a keyword and a value on each line.

use super::registry;

/// The false northing of UTM's southern zones.
const SOUTHERN_NORTHING: f64 = 1e7;

pub(super) fn is_arcinfo(text: &str) -> bool {
    value(text, "PROJECTION").is_some() && !text.contains('[')
}

/// The code of a geographic, UTM or State Plane system on a common datum.
pub(super) fn code(text: &str) -> Option<u32> {
    let value = |keyword| value(text, keyword).unwrap_or_default();
    let number = |keyword| value(keyword).parse::<f64>().unwrap_or(0.0);
    let (datum, geographic) = match value("DATUM").as_str() {
        "NAD27" => ("NAD_1927", 4267),
        "NAD83" => ("NAD_1983", 4269),
        "WGS84" => ("WGS_1984", 4326),
        _ => return None,
    };
    let zone = number("ZONE");
    let units = value("UNITS");
    let is_shifted = number("XSHIFT") != 0.0 || number("YSHIFT") != 0.0;
    match value("PROJECTION").as_str() {
        "GEOGRAPHIC" if units == "DD" => Some(geographic),
        "UTM" if units == "METERS" && number("XSHIFT") == 0.0 => {
            let is_south = zone < 0.0 || number("YSHIFT") == SOUTHERN_NORTHING;
            let name = format!("{datum}_UTM_Zone_{}{}", zone.abs(), if is_south { 'S' } else { 'N' });
            registry::find_by_name(|known| known == name).filter(|_| is_south || !is_shifted)
        }
        "STATEPLANE" if !is_shifted && ["FEET", "METERS"].contains(&units.as_str()) => {
            // The zones of 1927 are in feet without saying so.
            let unit = match (datum, units.as_str()) {
                ("NAD_1927", "METERS") => return None,
                ("NAD_1983", "FEET") => "_Feet",
                _ => "",
            };
            let start = format!("{datum}_StatePlane_");
            let end = format!("_FIPS_{:04}{unit}", number("FIPSZONE"));
            registry::find_by_name(|known| known.starts_with(&start) && known.ends_with(&end))
        }
        _ => None,
    }
}

/// In upper case.
pub(super) fn value(text: &str, keyword: &str) -> Option<String> {
    let mut lines = text.lines().filter_map(|line| line.trim().split_once(char::is_whitespace));
    let (_, value) = lines.find(|(first, _)| first.eq_ignore_ascii_case(keyword))?;
    Some(value.trim().to_uppercase())
}
