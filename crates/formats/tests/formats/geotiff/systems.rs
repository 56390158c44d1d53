//! Where a raster lies.

use cvtopt_formats::{Crs, GeoTiff, Result, geo_types::Coord};

use super::{
    open, open_among,
    writer::{
        Key::{self, Code, Number, Numbers, Text},
        PIXEL_SCALE, Tiff,
    },
};
use crate::{
    assert_refused,
    crs::{SHIFTED, assert_lies_at},
    vertices,
};

const MODEL: u16 = 1024;
const RASTER_TYPE: u16 = 1025;
const GEOGRAPHIC_SYSTEM: u16 = 2048;
const DATUM: u16 = 2050;
const MERIDIAN: u16 = 2051;
const ANGULAR_UNIT: u16 = 2054;
const ELLIPSOID: u16 = 2056;
const TO_WGS_84: u16 = 2062;
const PROJECTED_SYSTEM: u16 = 3072;
const PROJECTED_CITATION: u16 = 3073;
const CONVERSION: u16 = 3074;
const METHOD: u16 = 3075;
const LINEAR_UNIT: u16 = 3076;
const LINEAR_UNIT_SIZE: u16 = 3077;
const PROJECTED: (u16, Key) = (MODEL, Code(1));
const GEOGRAPHIC: (u16, Key) = (MODEL, Code(2));
const USER_DEFINED: Key = Code(32767);

fn with_keys(keys: &[(u16, Key)]) -> Result<GeoTiff> {
    open(&Tiff::of_bytes(1, &[1]).keys(keys).bytes())
}

fn crs(keys: &[(u16, Key)]) -> Crs {
    with_keys(keys).unwrap().crs
}

#[track_caller]
fn assert_has_corners(raster: &GeoTiff, corners: [[f64; 2]; 2]) {
    let found = vertices(&raster.outline().unwrap().into_region().unwrap().polygons);
    assert!(corners.iter().all(|&corner| found.contains(&Coord::from(corner))), "{found:?}");
}

#[test]
fn a_unit_beside_a_code_is_the_unit() {
    let utm = |unit| with_keys(&[PROJECTED, (PROJECTED_SYSTEM, Code(26915)), (LINEAR_UNIT, unit)]);
    assert_eq!(utm(Code(9001)).unwrap().crs.epsg(), Some(26915));
    for (code, metres) in [(9002, 0.3048), (9003, 1200.0 / 3937.0), (9036, 1000.0), (9096, 0.9144), (9098, 0.201_168)] {
        let raster = utm(Code(code)).unwrap();
        assert!(raster.warnings()[0].contains("EPSG:26915"));
        assert_lies_at(&raster.crs, [500_000.0 / metres, 0.0], [-93.0, 0.0]);
    }
    assert_refused(utm(Code(9999)), "its unit of length has the code 9999");
    assert_refused(utm(Code(9102)), "its unit of length has the code 9102");
    assert_refused(utm(USER_DEFINED), "its unit of length has no size");
    assert_eq!(crs(&[(LINEAR_UNIT, USER_DEFINED), (LINEAR_UNIT_SIZE, Number(2.5))]).metres_per_unit(), Some(2.5));
    assert!(!crs(&[(LINEAR_UNIT, Code(9001))]).is_known());
}

#[test]
fn angles_are_in_the_angular_unit() {
    let in_grads = [PROJECTED, (DATUM, Code(6326)), (ANGULAR_UNIT, Code(9105)), (METHOD, Code(1))];
    let origin = [(3080, Number(10.0)), (3081, Number(50.0))];
    assert_lies_at(&crs(&[&in_grads[..], &origin].concat()), [0.0, 0.0], [9.0, 45.0]);
    assert_refused(with_keys(&[GEOGRAPHIC, (ANGULAR_UNIT, Code(9001))]), "its unit of angle has the code 9001");
    assert!(!crs(&[GEOGRAPHIC, (DATUM, Code(6326)), (ANGULAR_UNIT, Code(9104))]).is_lon_lat());
    assert!(crs(&[GEOGRAPHIC, (GEOGRAPHIC_SYSTEM, Code(4807)), (ANGULAR_UNIT, Code(9102))]).is_lon_lat());
    let contradictory = with_keys(&[GEOGRAPHIC, (GEOGRAPHIC_SYSTEM, Code(4326)), (ANGULAR_UNIT, Code(9105))]).unwrap();
    assert!(contradictory.crs.is_lon_lat() && contradictory.warnings()[0].contains("the code counts"));
}

#[test]
fn parts_by_their_codes_make_the_registered_system() {
    let of_parts = |datum, conversion, unit| {
        crs(&[PROJECTED, (DATUM, Code(datum)), (CONVERSION, Code(conversion)), (LINEAR_UNIT, Code(unit))]).epsg()
    };
    assert_eq!(of_parts(6326, 16133, 9001), Some(32733));
    assert_eq!(of_parts(6277, 19916, 9001), Some(27700));
    assert_eq!(of_parts(6269, 15345, 9003), Some(2263));
    assert_eq!(of_parts(6150, 19950, 9001), Some(2056));
    assert_refused(with_keys(&[PROJECTED, (CONVERSION, Code(1))]), "its projection has the code 1");
}

#[test]
fn a_datum_is_placed_by_its_shift() {
    let shift = (TO_WGS_84, Numbers(&[-87.0, -98.0, -121.0, 1.0, 2.0, 3.0, 4.0]));
    let at_lisbon = crs(&[GEOGRAPHIC, (MERIDIAN, Code(8902)), (ELLIPSOID, Code(7022)), shift]);
    assert_lies_at(&at_lisbon, [19.131_906_111, 45.0], SHIFTED);
    assert_refused(with_keys(&[GEOGRAPHIC, (TO_WGS_84, Numbers(&[1.0, 2.0]))]), "not 3 or 7 numbers");

    let cited = r#"ESRI PE String = PROJCS["a",GEOGCS["b",DATUM["D_c",SPHEROID["d",6378388,297]],PRIMEM["Greenwich",0],
        UNIT["Degree",0.0174532925199433]],PROJECTION["Cassini"],PARAMETER["Central_Meridian",10],
        PARAMETER["Latitude_Of_Origin",45],UNIT["Meter",1]]"#;
    assert_lies_at(&crs(&[(MODEL, USER_DEFINED), shift, (PROJECTED_CITATION, Text(cited))]), [0.0, 0.0], SHIFTED);
}

#[test]
fn the_place_is_in_the_aux_xml_or_the_tags_or_a_world_file() {
    let tiff = Tiff::of_bytes(2, &[1, 2]).placed([100.0, 200.0], 10.0);
    let world = ("a.tfw", &b"2\r\n0\r\n0\r\n-4\r\n11,5\r\n22\r\n"[..]);
    let beside = |tiff: &Tiff, other| open_among("a.tif", &[("a.tif", &tiff.bytes()), other]);
    assert_has_corners(&beside(&tiff, world).unwrap(), [[100.0, 200.0], [120.0, 190.0]]);
    let at_centres = tiff.clone().keys(&[(RASTER_TYPE, Code(2))]);
    assert_has_corners(&beside(&at_centres, world).unwrap(), [[95.0, 205.0], [115.0, 195.0]]);
    let negative = open(&tiff.clone().doubles(PIXEL_SCALE, &[10.0, -10.0, 0.0]).bytes()).unwrap();
    assert_has_corners(&negative, [[100.0, 200.0], [120.0, 190.0]]);
    assert!(negative.warnings()[0].contains("negative height"));

    let plain = tiff.clone().without(PIXEL_SCALE);
    assert_has_corners(&beside(&plain, world).unwrap(), [[10.5, 24.0], [14.5, 20.0]]);
    assert_refused(open(&plain.bytes()), "no place on the map");
    assert_refused(beside(&plain, ("a.wld", b"1 0 0")), "a.wld: a world file must have six numbers");

    let moved = b"<PAMDataset><SRS>EPSG:3035</SRS><GeoTransform> 5, 1, 0, 7, 0, -2</GeoTransform></PAMDataset>";
    let raster = beside(&tiff, ("a.tif.aux.xml", moved)).unwrap();
    assert_has_corners(&raster, [[5.0, 7.0], [7.0, 5.0]]);
    assert_eq!(raster.crs.epsg(), Some(3035));
    let warped = br#"<PAMDataset><GCPList><GCP Pixel="0" Line="0" X="1" Y="1"/></GCPList></PAMDataset>"#;
    assert_refused(beside(&tiff, ("a.tif.aux.xml", warped)), "control points");
}
