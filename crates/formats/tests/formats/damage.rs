//! Damaged input is read or refused; it never panics, and what is read is sound.

use std::fs;

use cvtopt_formats::{Crs, Features, Formula, Layer, Projection, Region, Sites, read_proportions};
use proptest::prelude::*;

use crate::{assert_sound, assert_valid, file, mutation::mutants, outputs::write_sample, seeded};

const SAMPLES: [&str; 7] = [
    r#"{"type":"Feature","crs":"EPSG:4326","geometry":{"type":"Polygon","coordinates":[[[0,0],[180,0],[170,90],[0,1]]]}}"#,
    "SRID=4326;MULTIPOLYGON Z (((0 0 1, 4 0 1, 4 4 1, 0 4 1), (1 1 1, 2 1 1, 1 2 1)))\nMULTIPOINT ((1 2), 3 4)",
    "MULTIPOLYGON (((170 5, 180 5, 180 9, 170 9)), ((-180 6, -172 1, -172 8, -180 8)))",
    "Title;;\r\nname;Easting (m);Northing;area\r\n\"a;b\";1.234,5;2;1\r\nñ;3;-4e1;2\r\n# c\r\nd;7;8;3",
    "1.5 2\n3 4\n0 7\n",
    "-x^2 + min(1e-3, y**2, sin(pi*x))/hypot(x, y)",
    r#"PROJCS["a",GEOGCS["b",DATUM["D_WGS_1984"],UNIT["Degree",0.0174532925199433]],PARAMETER["c",-75],AUTHORITY["EPSG","1"]]"#,
];

proptest! {
    #![proptest_config(seeded(2000))]

    #[test]
    fn damaged_text(bytes in mutants(SAMPLES)) {
        let text = String::from_utf8_lossy(&bytes);
        prop_assert!(Crs::parse(&text).err().is_none_or(|error| error.is_bad_input()));
        prop_assert!(Features::parse(&text).iter().flat_map(|features| &features.lines).all(|line| line.0.len() > 1));
        let _ = Formula::parse(&text).map(|formula| formula.value_and_gradient(0.5, 0.25));
        let (_folder, path) = file("damaged.txt", &bytes);
        prop_assert!(read_proportions(&path).iter().flatten().all(|&value| value > 0.0));
        prop_assert!(Sites::read(&path).iter().flat_map(|sites| &sites.points).all(|p| (p.x + p.y).is_finite()));
        if let Ok(region) = Region::read(&path) {
            assert_valid(&region.polygons);
            if text.len().is_multiple_of(16) && let Ok((projection, plane)) = Projection::fit(&region.polygons) {
                assert_valid(&projection.restore_cells(&[plane])[0]);
            }
        }
    }
}

const GEOJSON: [&str; 2] = [
    r#"{"type":"FeatureCollection","features":[{"type":"Feature","id":7,"properties":{"id":"a\u00e9","n":NaN,"b":[1]},
        "geometry":{"type":"MultiPolygon","coordinates":[[[[0,0,1],[4,0,1],[0,3,1]]]]}},{"type":"Feature","geometry":null}]}"#,
    "\u{1e}{\"type\":\"Point\",\"coordinates\":[1,2]}\n\u{1e}{\"type\":\"GeometryCollection\",\"geometries\":[]}",
];
const WKT: [&str; 2] = [
    "CURVEPOLYGON (COMPOUNDCURVE (CIRCULARSTRING (1 0, 0 9, -1 0), (-1 0, 1 0)))",
    "GEOMETRYCOLLECTION M (POINT EMPTY, TIN (((0 0 1, 4 0 1, 0 3 1))), MULTICURVE ((0 0, 1 1)))",
];
const TABLES: [&str; 3] = [
    "sep=|\nname|WKT|site_x|site_y\n# 2|POLYGON ((0 0, 4 0, 0 3))|1|1\n'=b||2|2\n",
    "id,site_x,site_y,area,day,dry\n0,1.5,2,3.0,2024-02-29,TRUE\n1,\"1,234.5\",4,1e3,NA,false\n",
    "# x y\n1,5 2\n3 4\n",
];

proptest! {
    #![proptest_config(seeded(1000))]

    #[test]
    fn damaged_geojson(bytes in mutants(GEOJSON)) {
        assert_sound(Layer::decode(&bytes));
        if let Ok(document) = serde_json::from_slice(&bytes) {
            assert_sound(Layer::from_geojson(&document));
        }
    }

    #[test]
    fn damaged_wkt(bytes in mutants(WKT)) {
        assert_sound(Layer::decode(&bytes));
    }

    #[test]
    fn damaged_table(bytes in mutants(TABLES)) {
        assert_sound(Layer::decode(&bytes));
    }
}

#[test]
fn damaged_shapefile() {
    let (_folder, path) = file("a.shp", "");
    write_sample(&path, &Crs::default());
    let whole = fs::read(&path).unwrap();
    for index in 0..whole.len() {
        fs::write(&path, &whole[..index]).unwrap();
        assert!(Region::read(&path).unwrap_err().is_bad_input());
        for byte in [0, 1, 0x50, 0x7f, 0xff] {
            fs::write(&path, [&whole[..index], &[byte], &whole[index + 1..]].concat()).unwrap();
            Region::read(&path).iter().for_each(|region| assert_valid(&region.polygons));
        }
    }
}
