use cvtopt_formats::{Crs, Layer, Result, Sites, geo_types::Coord};
use proptest::prelude::*;

use crate::{assert_refused, mutation::mutants, seeded};

const UTM_18_SOUTH: &str = r#"PROJCS["unnamed",GEOGCS["WGS 84",DATUM["WGS_1984",SPHEROID["WGS 84",6378137,298.257223563]],
    PRIMEM["Greenwich",0],UNIT["Degree",0.017453292519943295]],PROJECTION["Transverse_Mercator"],
    PARAMETER["latitude_of_origin",0],PARAMETER["central_meridian",-75],PARAMETER["scale_factor",0.9996],
    PARAMETER["false_easting",500000],PARAMETER["false_northing",10000000],UNIT["Meter",1]]"#;

/// On Hayford's ellipsoid, with the shift -87, -98, -121, 1, 2, 3, 4.
const BOUND: &str = r#"BOUNDCRS[SOURCECRS[GEOGCRS["a",DATUM["b",ELLIPSOID["c",6378388,297,LENGTHUNIT["metre",1]]],
    CS[ellipsoidal,2],AXIS["longitude",east,ANGLEUNIT["degree",0.0174532925199433]]]],
    TARGETCRS[GEOGCRS["WGS 84",DATUM["World Geodetic System 1984",ELLIPSOID["WGS 84",6378137,298.257223563]]]],
    ABRIDGEDTRANSFORMATION["d",METHOD["Coordinate Frame rotation"],PARAMETER["X-axis translation",-87],
    PARAMETER["Y-axis translation",-98],PARAMETER["Z-axis translation",-121],PARAMETER["X-axis rotation",-1],
    PARAMETER["Y-axis rotation",-2],PARAMETER["Z-axis rotation",-3],PARAMETER["Scale difference",1.000004]]]"#;
/// Where pyproj puts (10, 45) of that system.
pub(crate) const SHIFTED: [f64; 2] = [9.999_433_407, 44.998_561_716];

fn crs(text: &str) -> Crs {
    Crs::parse(text).unwrap()
}

fn geographic(datum: &str, axes: &str, more: &str) -> String {
    format!(r#"GEOGCS["a",DATUM["{datum}",SPHEROID["b",{axes}]{more}],UNIT["Degree",0.0174532925199433]]"#)
}

fn to_wgs_84(crs: &Crs, point: [f64; 2]) -> Result<Coord> {
    let mut layer = Layer::from_points([Coord::from(point)])?;
    layer.crs = crs.clone();
    let (moved, _) = layer.reproject(&Crs::from_epsg(4326))?;
    Ok(moved.into_sites()?.points[0])
}

/// To a centimetre.
#[track_caller]
pub(crate) fn assert_lies_at(crs: &Crs, point: [f64; 2], [longitude, latitude]: [f64; 2]) {
    let found = to_wgs_84(crs, point).unwrap();
    assert!((found.x - longitude).hypot(found.y - latitude) < 1e-7, "{found:?} in {crs}");
}

fn of_point(x: f64, member: &str) -> Crs {
    Sites::parse(&format!(r#"{{"type":"Point","coordinates":[{x},50],"crs":{member}}}"#)).unwrap().crs
}

#[test]
fn geojson_states_or_implies_its_system() {
    let named = |name| format!(r#"{{"type":"name","properties":{{"name":"{name}"}}}}"#);
    assert!(of_point(10.0, "null").is_lon_lat() && of_point(10.0, "null").is_implied());
    assert!(!of_point(10.0, "null").declared().is_known());
    assert!(!of_point(181.0, "null").is_known());
    assert!(of_point(181.0, &named("urn:ogc:def:crs:OGC:1.3:CRS84")).is_lon_lat());
    assert!(of_point(10.0, &named("EPSG:4674")).is_lon_lat());
    assert!(!of_point(10.0, &named("a local grid")).is_lon_lat());
    let utm = of_point(10.0, &named("urn:ogc:def:crs:EPSG::32718"));
    assert_eq!((utm.epsg(), utm.is_lon_lat()), (Some(32718), false));
}

#[test]
fn a_prj_is_recognised_by_its_numbers() {
    assert_eq!(crs(UTM_18_SOUTH).epsg(), Some(32718));
    assert_eq!(crs(&UTM_18_SOUTH.replace("10000000", "0")).epsg(), Some(32618));
    assert_eq!(crs(&UTM_18_SOUTH.replace(r#""Meter",1"#, r#""Foot",0.3048"#)).epsg(), None);
    assert_refused(Crs::parse(r#"GEOGCS["NTF",UNIT["grad",0.015707963]]"#), "other than degrees");
    assert_refused(Crs::parse(&"A[".repeat(100_000)), "not the well-known text");
}

#[test]
fn layers_must_agree() {
    let utm = crs("EPSG:32718");
    let implied = of_point(10.0, "null");
    let custom = |meridian| crs(&UTM_18_SOUTH.replace("-75", meridian));
    assert_eq!(Crs::default().unify(&utm).unwrap().epsg(), Some(32718));
    assert!(!Crs::default().unify(&implied).unwrap().is_known());
    assert!(utm.unify(&crs(UTM_18_SOUTH)).is_ok() && custom("-74").unify(&custom("-74.0")).is_ok());
    assert!(crs("EPSG:4269").unify(&implied).is_ok());
    for other in [crs("EPSG:32717"), crs("EPSG:4326"), implied, custom("-74")] {
        assert_refused(utm.unify(&other), "different coordinate systems, EPSG:32718 and");
    }
    assert_refused(custom("-74").unify(&custom("-73")), "different");
}

#[test]
fn datums_that_share_a_name_are_each_known() {
    // The places are pyproj's.
    let cases = [
        (4150, [8.0, 47.0], [7.998_962_045, 46.998_676_397]),
        (4702, [-10.0, 20.0], [-10.0, 20.0]),
        (4750, [166.6, -20.5], [166.599_974_520, -20.500_008_415]),
        (4640, [-61.0, 15.0], [-61.0, 15.0]),
        (7139, [35.0, 32.0], [35.000_003_287, 32.000_002_665]),
        (3411, [1e6, 1e6], [90.0, 76.999_087_397]),
    ];
    for (code, point, lon_lat) in cases {
        let by_code = Crs::from_epsg(code);
        assert_lies_at(&by_code, point, lon_lat);
        assert_lies_at(&crs(&by_code.to_wkt().unwrap()), point, lon_lat);
    }
    assert_refused(to_wgs_84(&Crs::from_epsg(4234), [13.0, 9.0]), "has no shift to others");
}

#[test]
fn the_longitudes_of_tokyo_1892_are_turned() {
    let found = to_wgs_84(&Crs::from_epsg(5132), [127.0, 37.0]).unwrap();
    assert!((found.x - 127.000_793_25).hypot(found.y - 37.002_861_68) < 1e-6, "{found:?}");
    assert_refused(Crs::from_epsg(5132).unify(&Crs::from_epsg(4162)), "different");
}

#[test]
fn switzerland_has_two_datums() {
    let swiss = |datum, more| crs(&geographic(datum, "6377397.155,299.1528128", more)).epsg();
    assert_eq!(swiss("D_CH1903", ""), Some(4149));
    assert_eq!(swiss("D_CH1903+", ""), Some(4150));
    assert_eq!(swiss("CH1903", r#",AUTHORITY["EPSG","6150"]"#), Some(4150));
    let mut old = Layer::from_points([Coord { x: 600_000.0, y: 200_000.0 }]).unwrap();
    old.crs = Crs::from_epsg(21781);
    let (new, accuracy) = old.reproject(&Crs::from_epsg(2056)).unwrap();
    let point = new.into_sites().unwrap().points[0];
    assert!((point.x - 2_600_000.0).hypot(point.y - 1_200_000.0) < 1e-6 && accuracy == 1.5);
}

#[test]
fn an_unregistered_datum_goes_by_its_own_shift() {
    let listed = crs(&geographic("mine", "6378388,297", ",TOWGS84[-87,-98,-121,1,2,3,4]"));
    assert_lies_at(&listed, [10.0, 45.0], SHIFTED);
    assert_lies_at(&crs(BOUND), [10.0, 45.0], SHIFTED);
    let moved = |shift| crs(&geographic("unknown", "6378137,298.257223563", &format!(",TOWGS84[{shift}]")));
    assert!(moved("0,0,0").unify(&crs("EPSG:4326")).is_ok());
    assert_refused(moved("100,0,0").unify(&crs("EPSG:4326")), "different");
    assert_refused(moved("100,0,0").unify(&moved("200,0,0")), "different");
}

#[test]
fn a_bare_sphere_or_ellipsoid_of_wgs_84_is_taken_for_that() {
    const GRS_80: &str = "6378137,298.257222101";
    for (datum, axes) in [("D_MODIS", "6371007.181,0"), ("WGS_1984", "6370000,0"), ("D_unknown", GRS_80)] {
        let bare = crs(&geographic(datum, axes, ""));
        assert_lies_at(&bare, [10.0, 45.0], [10.0, 45.0]);
        assert!(bare.assumption(&crs("EPSG:32633")).is_some() && bare.assumption(&bare).is_none());
    }
    assert_lies_at(&crs("ESRI:102113"), [1e6, 5e6], [8.983_152_841, 40.916_274_471]);
    let unplaced = [
        ("unknown", "6378388,297"),
        ("WGS_1984", "6378388,297"),
        ("unknown", "3396190,0"),
        ("D_of_my_island", GRS_80),
        ("D_Unknown_based_on_GRS_1980_ellipsoid_using_towgs84_199_74_246", GRS_80),
    ];
    for (datum, axes) in unplaced {
        assert_refused(to_wgs_84(&crs(&geographic(datum, axes, "")), [10.0, 45.0]), "is not known");
    }
}

#[test]
fn a_derived_system_is_not_the_one_inside_it() {
    let base = geographic("WGS_1984", "6378137,298.257223563", "");
    assert!(crs(&format!(r#"COMPD_CS["a",{base},VERT_CS["b"]]"#)).is_lon_lat());
    assert_refused(Crs::parse(&format!(r#"FITTED_CS["a",PARAM_MT["Affine"],{base}]"#)), "not the well-known text");
    let rotated = crs(r#"GEOGCRS["a",BASEGEOGCRS["b",DATUM["World Geodetic System 1984"]],
        DERIVINGCONVERSION["c",METHOD["Pole rotation"]],CS[ellipsoidal,2]]"#);
    assert!(!rotated.is_lon_lat() && rotated.metres_per_unit().is_none());
    assert_refused(to_wgs_84(&rotated, [10.0, 45.0]), "not supported");
}

#[test]
fn an_old_mercator_is_true_to_scale_at_its_origin() {
    let base = geographic("WGS_1984", "6378137,298.257223563", "");
    let mercator = |scale| {
        let parameters = format!(r#"PARAMETER["latitude_of_origin",30],PARAMETER["scale_factor",{scale}]"#);
        crs(&format!(r#"PROJCS["a",{base},PROJECTION["Mercator_1SP"],{parameters},UNIT["m",1]]"#))
    };
    assert_lies_at(&mercator(1.0), [1e6, 1e6], [10.364_167_811, 10.376_070_075]);
    assert_refused(to_wgs_84(&mercator(0.9), [1e6, 1e6]), "not supported");
}

proptest! {
    #![proptest_config(seeded(300))]

    #[test]
    fn damaged_well_known_text(bytes in mutants([UTM_18_SOUTH, BOUND, &Crs::from_epsg(2056).to_wkt().unwrap()])) {
        if let Ok(crs) = Crs::parse(&String::from_utf8_lossy(&bytes)) {
            prop_assert!(crs.metres_per_unit().is_none_or(|metres| metres > 0.0 && metres.is_finite()));
            for point in [[10.0, 45.0], [2_600_000.0, 1_200_000.0]] {
                prop_assert!(to_wgs_84(&crs, point).iter().all(|at| at.x.is_finite() && at.y.abs() <= 90.0));
            }
        }
    }
}
