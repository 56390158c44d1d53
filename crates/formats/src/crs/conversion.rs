//! A map projection, in one form whichever program spelt it.

use std::collections::BTreeMap;

use super::node::{Node, plain};

pub(super) const DEGREE: f64 = std::f64::consts::PI / 180.0;
/// Mercator's formulas for a sphere, on the coordinates of an ellipsoid.
pub(super) const WEB_MERCATOR: &str = "webmerc";
/// Programs differ on whether this takes the formulas for a sphere, as here, or for the ellipsoid. That changes areas by
/// under 1%, but places by up to 25 km.
pub(super) const PLATE_CARREE: &str = "eqc";
// Parameters that differ by no more than these move a map by about a centimetre, and are taken for the same.
pub(super) const SAME_ANGLE: f64 = 1e-7;
const SAME_LENGTH: f64 = 0.01;
const SAME_SCALE: f64 = 1e-9;
/// Texts round the degree itself by less than this share.
const ROUNDED_DEGREE: f64 = 1e-6;
/// The latitude at which Behrmann's projection is true to scale.
const BEHRMANN_PARALLEL: f64 = 30.0;

/// PROJ's name for each method that is understood, and its names in ESRI's, GDAL's and ISO's texts.
const METHODS: [(&str, &str); 20] = [
    ("tmerc", "transversemercator gausskruger transversemercatorcomplex transversemercatorsouthorientated"),
    (
        "lcc",
        "lambertconformalconic lambertconformalconic1sp lambertconformalconic2sp lambertconicconformal1sp \
         lambertconicconformal2sp",
    ),
    ("aea", "albers albersconicequalarea albersequalarea"),
    ("eqdc", "equidistantconic"),
    ("merc", "mercator mercator1sp mercator2sp mercatorvarianta mercatorvariantb"),
    (WEB_MERCATOR, "mercatorauxiliarysphere popularvisualisationpseudomercator"),
    (
        "stere",
        "stereographic polarstereographic polarstereographicvarianta polarstereographicvariantb \
         stereographicnorthpole stereographicsouthpole",
    ),
    ("sterea", "doublestereographic obliquestereographic"),
    ("laea", "lambertazimuthalequalarea"),
    ("aeqd", "azimuthalequidistant"),
    ("cass", "cassini cassinisoldner"),
    ("poly", "polyconic americanpolyconic"),
    (
        "omerc +no_uoff",
        "hotineobliquemercator hotineobliquemercatorvarianta hotineobliquemercatorazimuthnaturalorigin \
         rectifiedskeworthomorphicnaturalorigin",
    ),
    ("omerc", "hotineobliquemercatorazimuthcenter hotineobliquemercatorvariantb rectifiedskeworthomorphiccenter"),
    ("krovak", "krovak krovaknorthorientated"),
    ("cea", "cylindricalequalarea lambertcylindricalequalarea behrmann"),
    (PLATE_CARREE, "equirectangular equidistantcylindrical equidistantcylindricalspherical platecarree"),
    ("moll", "mollweide"),
    ("sinu", "sinusoidal"),
    ("eqearth", "equalearth"),
];

/// The same for parameters.
const PARAMETERS: [(&str, &str); 9] = [
    ("x_0", "falseeasting eastingatfalseorigin eastingatprojectioncentre"),
    ("y_0", "falsenorthing northingatfalseorigin northingatprojectioncentre"),
    (
        "lon_0",
        "centralmeridian longitudeofcenter longitudeoforigin longitudeofnaturalorigin longitudeoffalseorigin \
         longitudeofprojectioncentre",
    ),
    (
        "lat_0",
        "latitudeoforigin latitudeofcenter latitudeofnaturalorigin latitudeoffalseorigin latitudeofprojectioncentre",
    ),
    (
        "lat_1",
        "standardparallel1 latitudeof1ststandardparallel latitudeofstandardparallel pseudostandardparallel1 \
         latitudeofpseudostandardparallel",
    ),
    ("lat_2", "standardparallel2 latitudeof2ndstandardparallel"),
    (
        "k_0",
        "scalefactor scalefactoratnaturalorigin scalefactoroninitialline scalefactoratprojectioncentre \
         scalefactoronpseudostandardparallel",
    ),
    ("alpha", "azimuth azimuthofinitialline azimuthatprojectioncentre colatitudeofconeaxis"),
    ("gamma", "rectifiedgridangle xyplanerotation anglefromrectifiedtoskewgrid"),
];

#[derive(Clone, Debug, Default)]
pub(super) struct Conversion {
    /// PROJ's name if the method is understood, and otherwise the text's.
    pub(super) method: String,
    /// In degrees and metres, without those that have their default value.
    parameters: BTreeMap<String, f64>,
    /// Whether an axis runs west.
    pub(super) is_westing: bool,
    /// Whether both axes are reversed, as in South Africa.
    is_south_orientated: bool,
}

/// What the parameters of a text depend on.
pub(super) struct Context {
    /// In radians and in metres, for parameters that state no unit.
    pub(super) angle_unit: f64,
    pub(super) length_unit: f64,
    pub(super) eccentricity_squared: f64,
}

/// What a parameter measures.
pub(super) enum Quantity {
    Length,
    Angle,
    Number,
}

impl Quantity {
    /// By the parameter's name in a text.
    pub(super) fn of(name: &str) -> Self {
        match translate(&PARAMETERS, &plain(name)).as_str() {
            "x_0" | "y_0" => Self::Length,
            "lon_0" | "lat_0" | "lat_1" | "lat_2" | "alpha" | "gamma" => Self::Angle,
            _ => Self::Number,
        }
    }
}

impl Conversion {
    pub(super) fn from_node(system: &Node, context: &Context) -> Self {
        let spelling = plain(system.find(&["PROJECTION", "METHOD"]).map_or("", Node::name));
        let mut conversion = Self { method: translate(&METHODS, &spelling), ..Self::default() };
        let runs_west = |axis: &Node| axis.values.get(1).is_some_and(|to| to.eq_ignore_ascii_case("west"));
        conversion.is_westing = spelling.ends_with("westorientated") || system.children("AXIS").any(runs_west);
        for parameter in system.child(&["CONVERSION"]).unwrap_or(system).children("PARAMETER") {
            let key = translate(&PARAMETERS, &plain(parameter.name()));
            let unit = match Quantity::of(parameter.name()) {
                Quantity::Length => parameter.unit().unwrap_or(context.length_unit),
                Quantity::Angle => in_degrees(parameter.unit().unwrap_or(context.angle_unit)),
                Quantity::Number => 1.0,
            };
            conversion.parameters.insert(key, parameter.number().unwrap_or(f64::NAN) * unit);
        }
        // GDAL's text of Web Mercator is that of Mercator, with a PROJ string to correct it.
        let extension = system.child(&["EXTENSION"]).and_then(|extension| extension.values.get(1));
        if conversion.method == "merc" && extension.is_some_and(|text| text.contains("+a=6378137 +b=6378137")) {
            conversion.method = WEB_MERCATOR.to_owned();
        }
        conversion.normalise(&spelling, context.eccentricity_squared);
        conversion.parameters.retain(|key, value| *value != if key == "k_0" { 1.0 } else { 0.0 });
        conversion
    }

    /// One whose method is not understood.
    pub(super) fn opaque(method: &str) -> Self {
        Self { method: method.to_owned(), ..Self::default() }
    }

    /// Chooses one of the sets of parameters that describe the same map.
    fn normalise(&mut self, spelling: &str, eccentricity_squared: f64) {
        let [origin, first, second, scale, azimuth, rotation] =
            ["lat_0", "lat_1", "lat_2", "k_0", "alpha", "gamma"].map(|key| self.parameters.get(key).copied());
        let changes = match self.method.as_str() {
            "tmerc" => {
                self.is_south_orientated = spelling.ends_with("southorientated") || scale.is_some_and(|k| k < 0.0);
                self.is_westing |= self.is_south_orientated;
                vec![("k_0", scale.unwrap_or(1.0).abs())]
            }
            "lcc" | "aea" | "eqdc" => {
                let first = first.or(origin).unwrap_or(0.0);
                let second = second.unwrap_or(first);
                vec![("lat_1", first.min(second)), ("lat_2", first.max(second))]
            }
            "merc" => {
                // Old texts give the parallel of true scale as the origin.
                let is_origin_true = first.is_none() && scale.is_none_or(|scale| scale == 1.0);
                let first = if is_origin_true { self.parameters.remove("lat_0") } else { first };
                let (sin, cos) = libm::sincos(first.unwrap_or(0.0) * DEGREE);
                let on_equator = cos / (1.0 - eccentricity_squared * sin * sin).sqrt();
                vec![("k_0", scale.unwrap_or(1.0) * on_equator), ("lat_1", 0.0)]
            }
            "stere" if spelling != "stereographic" => {
                let true_scale = first.or(origin).unwrap_or(0.0);
                let parallel = if true_scale.abs() == 90.0 { 0.0 } else { true_scale };
                vec![("lat_0", 90f64.copysign(true_scale)), ("lat_ts", parallel), ("lat_1", 0.0)]
            }
            "cea" if spelling == "behrmann" => vec![("lat_ts", BEHRMANN_PARALLEL), ("lat_1", 0.0)],
            "cea" | PLATE_CARREE => vec![("lat_ts", first.unwrap_or(0.0)), ("lat_1", 0.0)],
            "omerc" | "omerc +no_uoff" => {
                let azimuth = azimuth.unwrap_or(0.0);
                vec![("alpha", azimuth.rem_euclid(360.0)), ("gamma", rotation.unwrap_or(azimuth).rem_euclid(360.0))]
            }
            "krovak" => {
                // ESRI turns the native southing and westing into east and north with three more parameters.
                let mirror = self.parameters.get("xscale").copied();
                let is_turned = mirror == Some(-1.0) && rotation == Some(90.0);
                self.is_westing |= mirror.is_some() && !is_turned;
                vec![("xscale", 0.0), ("yscale", 0.0), ("gamma", 0.0)]
            }
            _ => Vec::new(),
        };
        self.parameters.extend(changes.into_iter().map(|(key, value)| (key.to_owned(), value)));
    }

    pub(super) fn is_same(&self, other: &Self) -> bool {
        let is_close = |((key, a), (other_key, b)): ((&String, &f64), (&String, &f64))| {
            let tolerance = match key.as_str() {
                "x_0" | "y_0" => SAME_LENGTH,
                "k_0" => SAME_SCALE,
                _ => SAME_ANGLE,
            };
            key == other_key && (a - b).abs() <= tolerance
        };
        self.method == other.method
            && self.is_south_orientated == other.is_south_orientated
            && self.parameters.len() == other.parameters.len()
            && self.parameters.iter().zip(&other.parameters).all(is_close)
    }

    pub(super) fn is_understood(&self) -> bool {
        METHODS.iter().any(|(name, _)| *name == self.method)
    }

    /// Whether it has a parameter that its method would ignore, so that what was meant is not known.
    fn is_contradictory(&self) -> bool {
        let has = |key| self.parameters.contains_key(key);
        match self.method.as_str() {
            "merc" => has("lat_0"),
            "stere" => has("lat_ts") && has("k_0"),
            _ => false,
        }
    }

    /// The projection as a PROJ string, less its ellipsoid and unit; `None` unless all of it is understood.
    pub(super) fn to_proj(&self) -> Option<String> {
        let is_known = |key: &String| key == "lat_ts" || PARAMETERS.iter().any(|(name, _)| name == key);
        let is_known = self.is_understood() && self.parameters.keys().all(is_known);
        if !is_known || self.is_westing != self.is_south_orientated || self.is_contradictory() {
            return None;
        }
        let is_swiss =
            self.method == "omerc" && ["alpha", "gamma"].map(|key| self.parameters.get(key)) == [Some(&90.0); 2];
        let method = match self.method.as_str() {
            _ if is_swiss => "somerc",
            WEB_MERCATOR => "merc",
            method => method,
        };
        let mut text = format!("+proj={method}{}", if self.is_south_orientated { " +axis=wsu" } else { "" });
        let mut parameters = self.parameters.clone();
        if method.starts_with("omerc") {
            let centre = parameters.remove("lon_0").unwrap_or(0.0);
            parameters.insert("lonc".to_owned(), centre);
        }
        // PROJ gives some of these a default that is not zero.
        let stated = if matches!(method, "lcc" | "aea" | "eqdc") { &["lat_0", "lat_1", "lat_2"][..] } else { &[] };
        for key in stated {
            parameters.entry((*key).to_owned()).or_insert(0.0);
        }
        text.extend(parameters.iter().map(|(key, value)| format!(" +{key}={value}")));
        Some(text)
    }
}

/// A unit of angle in degrees.
pub(super) fn in_degrees(radians: f64) -> f64 {
    if (radians / DEGREE - 1.0).abs() < ROUNDED_DEGREE { 1.0 } else { radians / DEGREE }
}

fn translate(table: &[(&str, &str)], spelling: &str) -> String {
    let found = table.iter().find(|(_, spellings)| spellings.split(' ').any(|known| known == spelling));
    found.map_or(spelling, |(name, _)| name).to_owned()
}
