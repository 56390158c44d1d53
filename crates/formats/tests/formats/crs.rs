use cvtopt_formats::{Crs, Sites};

use crate::assert_refused;

const UTM_18_SOUTH: &str = r#"PROJCS["unnamed",GEOGCS["WGS 84",DATUM["WGS_1984",SPHEROID["WGS 84",6378137,298.257223563]],
    PRIMEM["Greenwich",0],UNIT["Degree",0.017453292519943295]],PROJECTION["Transverse_Mercator"],
    PARAMETER["latitude_of_origin",0],PARAMETER["central_meridian",-75],PARAMETER["scale_factor",0.9996],
    PARAMETER["false_easting",500000],PARAMETER["false_northing",10000000],UNIT["Meter",1]]"#;

fn crs(text: &str) -> Crs {
    Crs::parse(text).unwrap()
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
    let (utm, implied) = (crs("EPSG:32718"), of_point(10.0, "null"));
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
