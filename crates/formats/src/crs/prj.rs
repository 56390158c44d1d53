//! The well-known text of a `.prj`: enough of it to compare systems and to name the common ones.

use std::{f64::consts::PI, ops::RangeInclusive};

use crate::{error::Fault, limits};

const WEB_MERCATOR: u32 = 3857;

/// A datum whose geographic system and UTM zones we can both recognise and write.
struct Datum {
    /// ESRI's name, then the other spellings in use.
    names: &'static [&'static str],
    spheroid: &'static str,
    geographic: u32,
    /// For the north and the south: the code of zone 0, and the zones whose codes count from it.
    utm: [Option<(u32, RangeInclusive<u32>)>; 2],
}

const GRS_80: &str = "\"GRS_1980\",6378137.0,298.257222101";
const DATUMS: [Datum; 3] = [
    Datum {
        names: &["WGS_1984", "WGS 84", "World Geodetic System 1984"],
        spheroid: "\"WGS_1984\",6378137.0,298.257223563",
        geographic: 4326,
        utm: [Some((32600, 1..=60)), Some((32700, 1..=60))],
    },
    Datum {
        names: &["North_American_1983", "North American Datum 1983", "NAD83"],
        spheroid: GRS_80,
        geographic: 4269,
        utm: [Some((26900, 1..=23)), None],
    },
    Datum {
        names: &["ETRS_1989", "European Terrestrial Reference System 1989", "ETRS89"],
        spheroid: GRS_80,
        geographic: 4258,
        utm: [Some((25800, 28..=37)), None],
    },
];

/// ESRI's text for a code, if it is one of those that we know.
pub(super) fn text_of(code: u32) -> Option<String> {
    DATUMS.iter().find_map(|datum| {
        let (name, spheroid) = (datum.names[0], datum.spheroid);
        let base = format!(
            "GEOGCS[\"GCS_{name}\",DATUM[\"D_{name}\",SPHEROID[{spheroid}]],\
             PRIMEM[\"Greenwich\",0.0],UNIT[\"Degree\",0.0174532925199433]]"
        );
        let projected = |title: &str, method: &str, parameters: &[(&str, f64)]| {
            let parameters = parameters.iter().map(|(key, value)| format!("PARAMETER[\"{key}\",{value:?}],"));
            let parameters = String::from_iter(parameters);
            format!("PROJCS[\"{title}\",{base},PROJECTION[\"{method}\"],{parameters}UNIT[\"Meter\",1.0]]")
        };
        if code == datum.geographic {
            return Some(base);
        }
        if code == WEB_MERCATOR {
            let zero =
                ["False_Easting", "False_Northing", "Central_Meridian", "Standard_Parallel_1", "Auxiliary_Sphere_Type"];
            let title = "WGS_1984_Web_Mercator_Auxiliary_Sphere";
            return Some(projected(title, "Mercator_Auxiliary_Sphere", &zero.map(|key| (key, 0.0))));
        }
        let (zone, (letter, northing)) = datum.utm.iter().zip([('N', 0.0), ('S', 1e7)]).find_map(|(utm, half)| {
            let (first, zones) = utm.as_ref()?;
            Some((code.checked_sub(*first).filter(|zone| zones.contains(zone))?, half))
        })?;
        let parameters = [
            ("False_Easting", 500_000.0),
            ("False_Northing", northing),
            ("Central_Meridian", f64::from(zone) * 6.0 - 183.0),
            ("Scale_Factor", 0.9996),
            ("Latitude_Of_Origin", 0.0),
        ];
        let title = format!("{}_UTM_Zone_{zone}{letter}", name.replace("North_American", "NAD"));
        Some(projected(&title, "Transverse_Mercator", &parameters))
    })
}

#[derive(Clone, Debug)]
pub(super) struct Definition {
    pub(super) text: String,
    pub(super) name: String,
    pub(super) is_geographic: bool,
    pub(super) epsg: Option<u32>,
    datum: String,
    /// The start of the projection's name, which is all that ESRI and GDAL spell alike.
    method: String,
    /// The unit and the parameters that are not zero, sorted, since their names vary too.
    numbers: Vec<f64>,
}

impl Definition {
    pub(super) fn parse(text: &str) -> Result<Self, Fault> {
        let mut definition = Self::describe(text)?;
        if definition.epsg.is_none() {
            let zones = DATUMS.iter().flat_map(|datum| datum.utm.iter().flatten());
            let utm = zones.flat_map(|(first, zones)| zones.clone().map(move |zone| first + zone));
            let mut codes = DATUMS.iter().map(|datum| datum.geographic).chain([WEB_MERCATOR]).chain(utm);
            definition.epsg = codes.find(|&code| {
                let known = text_of(code).and_then(|text| Self::describe(&text).ok());
                known.is_some_and(|known| known.agrees_with(&definition))
            });
        }
        Ok(definition)
    }

    fn describe(text: &str) -> Result<Self, Fault> {
        let unreadable = || Fault::new("is not the well-known text of a coordinate system");
        let root = Node::parse(&mut &*text, 0).ok_or_else(unreadable)?;
        // A compound system lists its horizontal part first.
        let projected = root.find(&["PROJCS", "PROJCRS", "LOCAL_CS", "ENGCRS"]);
        let system = projected.or(root.find(&["GEOGCS", "GEOGCRS", "GEODCRS"])).ok_or_else(unreadable)?;
        let units = ["UNIT", "LENGTHUNIT", "ANGLEUNIT"];
        let unit = system.child(&units).or_else(|| system.child(&["AXIS"])?.child(&units)).and_then(Node::number);
        let is_geographic = projected.is_none();
        if is_geographic && unit.is_some_and(|unit| !close(unit, PI / 180.0)) {
            return Err(Fault::new("gives angles in a unit other than degrees: convert the layer"));
        }
        let name_of = |keywords| plain(system.find(keywords).map_or("", Node::name));
        let datum = name_of(&["DATUM", "ENSEMBLE"]);
        let datum = datum.trim_end_matches("ensemble");
        let known = DATUMS.iter().find(|known| known.names.iter().any(|name| plain(name) == datum));
        let parameters = system.child(&["CONVERSION"]).unwrap_or(system).children.iter();
        let parameters = parameters.filter(|node| node.keyword == "PARAMETER").filter_map(Node::number);
        let unit = (!is_geographic).then_some(unit.unwrap_or(1.0));
        let mut numbers: Vec<f64> = parameters.chain(unit).filter(|&value| value != 0.0).collect();
        numbers.sort_by(f64::total_cmp);
        numbers.dedup();
        let authority = system.child(&["AUTHORITY", "ID"]).filter(|id| id.name().eq_ignore_ascii_case("EPSG"));
        Ok(Self {
            text: text.to_owned(),
            name: system.name().to_owned(),
            is_geographic,
            epsg: authority.and_then(|id| id.values.get(1)?.parse().ok()),
            // Unfamiliar datums have too many spellings to compare; their ellipsoids do not.
            datum: known.map_or_else(
                || format!("{:.0?}", system.find(&["SPHEROID", "ELLIPSOID"]).and_then(Node::number)),
                |known| known.names[0].to_owned(),
            ),
            method: name_of(&["PROJECTION", "METHOD"]).replace("double", "oblique").chars().take(6).collect(),
            numbers,
        })
    }

    pub(super) fn agrees_with(&self, other: &Self) -> bool {
        (self.is_geographic, &self.datum, &self.method, self.numbers.len())
            == (other.is_geographic, &other.datum, &other.method, other.numbers.len())
            && self.numbers.iter().zip(&other.numbers).all(|(&a, &b)| close(a, b))
    }
}

fn close(a: f64, b: f64) -> bool {
    (a - b).abs() <= 1e-7 * a.abs()
}

fn plain(name: &str) -> String {
    let name = name.strip_prefix("D_").unwrap_or(name);
    name.chars().filter(char::is_ascii_alphanumeric).map(|c| c.to_ascii_lowercase()).collect()
}

/// `KEYWORD["name", 1.0, CHILD[…]]`
struct Node<'a> {
    keyword: String,
    values: Vec<&'a str>,
    children: Vec<Node<'a>>,
}

impl<'a> Node<'a> {
    fn parse(rest: &mut &'a str, depth: usize) -> Option<Self> {
        let (keyword, inside) = rest.split_once(['[', '(']).filter(|_| depth < limits::DEPTH)?;
        let mut node = Self { keyword: keyword.trim().to_uppercase(), values: vec![], children: vec![] };
        *rest = inside;
        loop {
            *rest = rest.trim_start_matches(|c: char| c == ',' || c.is_whitespace());
            if let Some(after) = rest.strip_prefix([']', ')']) {
                *rest = after;
                return Some(node);
            }
            let (value, after) = match rest.strip_prefix('"') {
                Some(quoted) => quoted.split_once('"')?,
                None => rest.split_at(rest.find([',', '[', ']', '(', ')'])?),
            };
            if after.starts_with(['[', '(']) {
                node.children.push(Self::parse(rest, depth + 1)?);
            } else {
                node.values.push(value.trim());
                *rest = after;
            }
        }
    }

    fn name(&self) -> &'a str {
        self.values.first().copied().unwrap_or_default()
    }

    fn number(&self) -> Option<f64> {
        self.values.get(1)?.parse().ok()
    }

    fn child(&self, keywords: &[&str]) -> Option<&Self> {
        self.children.iter().find(|child| keywords.contains(&child.keyword.as_str()))
    }

    /// This node or the first one below it that has one of the keywords.
    fn find(&self, keywords: &[&str]) -> Option<&Self> {
        if keywords.contains(&self.keyword.as_str()) {
            return Some(self);
        }
        self.children.iter().find_map(|child| child.find(keywords))
    }
}
