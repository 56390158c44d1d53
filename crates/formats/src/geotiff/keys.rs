//! The tags that tie a TIFF to the Earth.

use geo_types::Coord;
use tiff_reader::Ifd;

use crate::{Crs, crs::datum_text, error::Fault};

const PIXEL_SCALE: u16 = 33550;
const TIE_POINT: u16 = 33922;
const TRANSFORMATION: u16 = 34264;
const KEY_DIRECTORY: u16 = 34735;
const DOUBLE_PARAMETERS: u16 = 34736;
const ASCII_PARAMETERS: u16 = 34737;

const MODEL_TYPE: u16 = 1024;
const RASTER_TYPE: u16 = 1025;
const GEOGRAPHIC_SYSTEM: u16 = 2048;
const DATUM: u16 = 2050;
const ANGULAR_UNIT: u16 = 2054;
const SEMI_MAJOR_AXIS: u16 = 2057;
const SEMI_MINOR_AXIS: u16 = 2058;
const INVERSE_FLATTENING: u16 = 2059;
const PRIME_MERIDIAN: u16 = 2061;
const PROJECTED_SYSTEM: u16 = 3072;
const PROJECTION: u16 = 3074;
const METHOD: u16 = 3075;
const LINEAR_UNIT: u16 = 3076;
const LINEAR_UNIT_SIZE: u16 = 3077;
const USER_DEFINED: u32 = 32767;

/// The methods and the parameters of a system that has no code, by their names in well-known text.
const METHODS: [(u32, &str); 12] = [
    (1, "Transverse_Mercator"),
    (7, "Mercator"),
    (8, "Lambert_Conformal_Conic"),
    (9, "Lambert_Conformal_Conic"),
    (10, "Lambert_Azimuthal_Equal_Area"),
    (11, "Albers"),
    (12, "Azimuthal_Equidistant"),
    (13, "Equidistant_Conic"),
    (15, "Polar_Stereographic"),
    (16, "Oblique_Stereographic"),
    (24, "Sinusoidal"),
    (28, "Cylindrical_Equal_Area"),
];
const PARAMETERS: [(&[u16], &str); 7] = [
    (&[3078], "Standard_Parallel_1"),
    (&[3079], "Standard_Parallel_2"),
    (&[3080, 3084, 3088, 3095], "Central_Meridian"),
    (&[3081, 3085, 3089], "Latitude_Of_Origin"),
    (&[3082, 3086, 3090], "False_Easting"),
    (&[3083, 3087, 3091], "False_Northing"),
    (&[3092, 3093], "Scale_Factor"),
];

/// From a column and a row, counted from the corner of the first pixel, to coordinates.
#[derive(Clone, Copy, Debug)]
pub(super) struct Affine {
    pub(super) origin: Coord,
    pub(super) column: Coord,
    pub(super) row: Coord,
}

impl Affine {
    pub(super) fn at(&self, column: usize, row: usize) -> Coord {
        self.origin + self.column * column as f64 + self.row * row as f64
    }

    /// The column and the row, as x and y.
    pub(super) fn inverse(&self, point: Coord) -> Coord {
        let Coord { x, y } = point - self.origin;
        Coord { x: x * self.row.y - y * self.row.x, y: y * self.column.x - x * self.column.y } / self.determinant()
    }

    pub(super) fn determinant(&self) -> f64 {
        self.column.x * self.row.y - self.column.y * self.row.x
    }
}

pub(super) struct Keys<'a>(pub(super) &'a Ifd);

impl Keys<'_> {
    pub(super) fn affine(&self) -> Result<Affine, Fault> {
        let [origin, column, row] =
            match (&*self.doubles(TRANSFORMATION), &*self.doubles(PIXEL_SCALE), &*self.doubles(TIE_POINT)) {
                (_, &[width, height, ..], &[column, row, _, x, y, _]) => {
                    [(x - column * width, y + row * height), (width, 0.0), (0.0, -height)]
                }
                (&[a, b, _, x, c, d, _, y, ..], ..) => [(x, y), (a, c), (b, d)],
                _ => return Err(Fault::new("is a TIFF with no place on the map: georeference it, or save it as PNG")),
            }
            .map(Coord::from);
        let is_tied_at_centre = self.code(RASTER_TYPE) == Some(2);
        let affine =
            Affine { origin: if is_tied_at_centre { origin - (column + row) / 2.0 } else { origin }, column, row };
        crate::read::check_coordinates([origin, column, row].into_iter())?;
        if affine.determinant().is_normal() { Ok(affine) } else { Err(Fault::new("its pixels have no size")) }
    }

    pub(super) fn crs(&self) -> Result<Crs, Fault> {
        let is_geographic = self.code(MODEL_TYPE) == Some(2);
        if let Some(code) = self.code(if is_geographic { GEOGRAPHIC_SYSTEM } else { PROJECTED_SYSTEM }) {
            return Ok(Crs::from_epsg(code));
        }
        // GDAL and ArcGIS cite the text of a system that the keys cannot express.
        let citations = self.0.tag(ASCII_PARAMETERS).and_then(|tag| tag.value.as_str()).unwrap_or_default();
        if let Some((_, text)) = citations.split_once("ESRI PE String = ") {
            return Crs::from_wkt(text.split('|').next().unwrap_or(text));
        }
        if is_geographic {
            return Crs::from_wkt(&self.geographic_text());
        }
        if self.code(METHOD).or(self.code(PROJECTION)).is_none() {
            return Ok(Crs::default());
        }
        let unit = match self.code(LINEAR_UNIT) {
            Some(9002) => 0.3048,
            Some(9003) => 1200.0 / 3937.0,
            Some(9036) => 1000.0,
            _ => self.double(LINEAR_UNIT_SIZE).unwrap_or(1.0),
        };
        let (name, base) = (citations.split('|').next().unwrap_or_default().replace('"', ""), self.geographic_text());
        Crs::from_wkt(&format!("PROJCS[\"{name}\",{base},{},UNIT[\"unit\",{unit}]]", self.projection_text(unit)))
    }

    fn projection_text(&self, unit: f64) -> String {
        let parameter = |(name, value): (&str, f64)| format!(",PARAMETER[\"{name}\",{value}]");
        if let Some(code @ (16001..=16060 | 16101..=16160)) = self.code(PROJECTION) {
            let utm = [
                ("Central_Meridian", f64::from(code % 100) * 6.0 - 183.0),
                ("Scale_Factor", 0.9996),
                ("False_Easting", 5e5 / unit),
                ("False_Northing", if code > 16100 { 1e7 / unit } else { 0.0 }),
            ];
            return format!("PROJECTION[\"Transverse_Mercator\"]{}", utm.map(parameter).concat());
        }
        let method =
            METHODS.iter().find(|method| Some(method.0) == self.code(METHOD)).map_or("other", |method| method.1);
        let values =
            PARAMETERS.iter().filter_map(|&(keys, name)| Some((name, keys.iter().find_map(|&key| self.double(key))?)));
        format!("PROJECTION[\"{method}\"]{}", String::from_iter(values.map(parameter)))
    }

    fn geographic_text(&self) -> String {
        let by_code = self.code(GEOGRAPHIC_SYSTEM).and_then(|code| Crs::from_epsg(code).to_wkt());
        by_code.or_else(|| datum_text(self.code(DATUM)?)).unwrap_or_else(|| {
            let radius = self.double(SEMI_MAJOR_AXIS).unwrap_or(0.0);
            let from_axes =
                self.double(SEMI_MINOR_AXIS).filter(|&minor| minor != radius).map(|minor| radius / (radius - minor));
            let inverse_flattening = self.double(INVERSE_FLATTENING).or(from_axes).unwrap_or(0.0);
            let meridian = self.double(PRIME_MERIDIAN).unwrap_or(0.0);
            let unit = std::f64::consts::PI / if self.code(ANGULAR_UNIT) == Some(9105) { 200.0 } else { 180.0 };
            format!(
                "GEOGCS[\"unknown\",DATUM[\"unknown\",SPHEROID[\"unknown\",{radius},{inverse_flattening}]],\
                 PRIMEM[\"unknown\",{meridian}],UNIT[\"unit\",{unit}]]"
            )
        })
    }

    fn doubles(&self, tag: u16) -> Vec<f64> {
        self.0.tag(tag).and_then(|tag| tag.value.as_f64_vec()).unwrap_or_default()
    }

    /// A key's value if it is held in `tag`, or its position there. The directory itself is tag 0.
    fn entry(&self, key: u16, tag: u16) -> Option<u16> {
        let (entries, _) = self.0.tag(KEY_DIRECTORY)?.value.as_u16_slice()?.as_chunks::<4>();
        entries.iter().skip(1).find(|entry| entry[..2] == [key, tag]).map(|entry| entry[3])
    }

    fn code(&self, key: u16) -> Option<u32> {
        self.entry(key, 0).map(u32::from).filter(|&code| code != 0 && code != USER_DEFINED)
    }

    fn double(&self, key: u16) -> Option<f64> {
        self.doubles(DOUBLE_PARAMETERS).get(usize::from(self.entry(key, DOUBLE_PARAMETERS)?)).copied()
    }
}
