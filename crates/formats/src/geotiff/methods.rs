//! The projections that a GeoTIFF's keys can define, by their names in GDAL's well-known text.

use super::keys::Keys;
use crate::crs::parts::{Geographic, Measure, Method, unit_of};

const MERCATOR: u32 = 7;
const SOUTH_ORIENTATED: u32 = 27;

/// Writers disagree on which of these keys a method takes, so any of them will do.
struct Parameter {
    name: &'static str,
    keys: &'static [u16],
    default: f64,
}

const fn parameter(name: &'static str, keys: &'static [u16]) -> Parameter {
    Parameter { name, keys, default: 0.0 }
}

// Each may be that of the natural origin, of the false origin or of the centre.
const LONGITUDES: &[u16] = &[3080, 3084, 3088];
const LATITUDES: &[u16] = &[3081, 3085, 3089];
const EASTING: Parameter = parameter("false_easting", &[3082, 3086, 3090]);
const NORTHING: Parameter = parameter("false_northing", &[3083, 3087, 3091]);
const SCALE: Parameter = Parameter { name: "scale_factor", keys: &[3092, 3093], default: 1.0 };

const MERIDIAN: Parameter = parameter("central_meridian", LONGITUDES);
const POLE_MERIDIAN: Parameter = parameter("central_meridian", &[3095, 3080, 3084, 3088]);
const ORIGIN: Parameter = parameter("latitude_of_origin", LATITUDES);
const CENTRE_LONGITUDE: Parameter = parameter("longitude_of_center", LONGITUDES);
const CENTRE_LATITUDE: Parameter = parameter("latitude_of_center", LATITUDES);
const FIRST_PARALLEL: Parameter = parameter("standard_parallel_1", &[3078]);
const SECOND_PARALLEL: Parameter = parameter("standard_parallel_2", &[3079]);
const AZIMUTH: Parameter = parameter("azimuth", &[3094]);
const GRID_ANGLE: Parameter = Parameter { name: "rectified_grid_angle", keys: &[3096], default: 90.0 };
const ROTATION: Parameter = Parameter { name: "xy_plane_rotation", ..GRID_ANGLE };

/// The name of a method, and its parameters but for the false easting and northing.
fn describe(code: u32, keys: &Keys) -> Option<(&'static str, &'static [Parameter])> {
    const AT_ORIGIN: &[Parameter] = &[ORIGIN, MERIDIAN];
    const SCALED: &[Parameter] = &[ORIGIN, MERIDIAN, SCALE];
    const AT_CENTRE: &[Parameter] = &[CENTRE_LATITUDE, CENTRE_LONGITUDE];
    const CONIC: &[Parameter] = &[CENTRE_LATITUDE, CENTRE_LONGITUDE, FIRST_PARALLEL, SECOND_PARALLEL];
    Some(match code {
        1 => ("Transverse_Mercator", SCALED),
        3 => ("Hotine_Oblique_Mercator", &[CENTRE_LATITUDE, CENTRE_LONGITUDE, AZIMUTH, GRID_ANGLE, SCALE]),
        4 => ("Laborde_Oblique_Mercator", &[CENTRE_LATITUDE, CENTRE_LONGITUDE, AZIMUTH, SCALE]),
        MERCATOR if FIRST_PARALLEL.find(keys).is_some() => ("Mercator_2SP", &[FIRST_PARALLEL, MERIDIAN]),
        MERCATOR => ("Mercator_1SP", SCALED),
        8 => ("Lambert_Conformal_Conic_2SP", &[ORIGIN, MERIDIAN, FIRST_PARALLEL, SECOND_PARALLEL]),
        9 => ("Lambert_Conformal_Conic_1SP", SCALED),
        10 => ("Lambert_Azimuthal_Equal_Area", AT_CENTRE),
        11 => ("Albers_Conic_Equal_Area", CONIC),
        12 => ("Azimuthal_Equidistant", AT_CENTRE),
        13 => ("Equidistant_Conic", CONIC),
        14 => ("Stereographic", SCALED),
        15 => ("Polar_Stereographic", &[ORIGIN, POLE_MERIDIAN, SCALE]),
        16 => ("Oblique_Stereographic", SCALED),
        17 => ("Equirectangular", &[ORIGIN, MERIDIAN, FIRST_PARALLEL]),
        18 => ("Cassini_Soldner", AT_ORIGIN),
        19 => ("Gnomonic", AT_ORIGIN),
        20 => ("Miller_Cylindrical", AT_CENTRE),
        21 => ("Orthographic", AT_ORIGIN),
        22 => ("Polyconic", AT_ORIGIN),
        23 => ("Robinson", &[CENTRE_LONGITUDE]),
        24 => ("Sinusoidal", &[CENTRE_LONGITUDE]),
        25 => ("VanDerGrinten", &[MERIDIAN]),
        26 => ("New_Zealand_Map_Grid", AT_ORIGIN),
        SOUTH_ORIENTATED => ("Transverse_Mercator_South_Orientated", SCALED),
        28 => ("Cylindrical_Equal_Area", &[FIRST_PARALLEL, MERIDIAN]),
        // GDAL's name for this is ESRI's for one with no grid angle, so here ESRI's names are used.
        9815 => ("Rectified_Skew_Orthomorphic_Center", &[CENTRE_LATITUDE, CENTRE_LONGITUDE, AZIMUTH, ROTATION, SCALE]),
        _ => return None,
    })
}

/// The method that has GeoTIFF's `code`. Its keys are in the units of the system.
pub(super) fn read(code: u32, keys: &Keys, base: &Geographic, length: &Measure) -> Method {
    let Some((name, parameters)) = describe(code, keys) else {
        return Method { name: format!("GeoTIFF method {code}"), parameters: Vec::new(), is_westing: false };
    };
    let measure = |parameter: &Parameter| {
        let stated = parameter.find(keys).map(|value| value * unit_of(parameter.name, base, length));
        Measure::new(parameter.name, stated.unwrap_or(parameter.default))
    };
    let parameters = parameters.iter().chain(&[EASTING, NORTHING]).map(measure).collect();
    Method { name: name.to_owned(), parameters, is_westing: code == SOUTH_ORIENTATED }
}

impl Parameter {
    fn find(&self, keys: &Keys) -> Option<f64> {
        self.keys.iter().find_map(|&key| keys.number(key))
    }
}
