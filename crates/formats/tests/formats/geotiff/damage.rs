//! A damaged GeoTIFF is read or refused; it never panics, and what is read is sound.

use cvtopt_formats::{Crs, GeoTiff, Result};
use proptest::prelude::*;

use super::{
    COMPRESSED, EXTRA_SAMPLES, JPEG, METADATA, NO_DATA, SUBFILE_TYPE, open, open_among, values_in,
    writer::{
        Key::{Code, Number, Numbers, Text},
        PIXEL_SCALE, Tiff, UNSIGNED,
    },
};
use crate::{mutation::mutants, seeded};

const AUXILIARY: &str = r#"<PAMDataset><SRS>EPSG:3035</SRS><GeoTransform>0,1,0,2,0,-1</GeoTransform>
    <PAMRasterBand band="1"><NoDataValue>1</NoDataValue><Scale>2</Scale></PAMRasterBand></PAMDataset>"#;

fn layouts() -> [Vec<u8>; 3] {
    let scale = r#"<GDALMetadata><Item sample="0" role="scale">2</Item></GDALMetadata>"#;
    let tiled = Tiff::new([3, 2], UNSIGNED, 8, &[]).in_tiles(2, &[&[], &[1, 2, 3, 4]]);
    let mask = Tiff::new([3, 2], UNSIGNED, 1, &[0xa0, 0x60]).longs(SUBFILE_TYPE, &[4]);
    let with_alpha = Tiff::of_bytes(4, &[1, 0, 2, 9, 3, 9, 4, 0]).with_bands(2).shorts(EXTRA_SAMPLES, &[2]);
    [Tiff::file_of(&[&tiled, &mask]), tiled.text(NO_DATA, "1").text(METADATA, scale).bytes(), with_alpha.bytes()]
}

fn systems() -> [Vec<u8>; 3] {
    let ellipsoid = [(2057, Number(6_378_388.0)), (2059, Number(297.0)), (2062, Numbers(&[1.0, 2.0, 3.0]))];
    let conic = [(3075, Code(8)), (3076, Code(9002)), (3078, Number(30.0)), (3079, Number(40.0))];
    let names = [(1024, Code(1)), (1026, Text("a")), (2049, Text("GCS Name = b|Datum = c"))];
    let by_value = [&names[..], &ellipsoid, &conic].concat();
    let by_code = vec![(1024, Code(1)), (2050, Code(6150)), (3074, Code(19950)), (3076, Code(9001))];
    let geographic = vec![(1024, Code(2)), (2048, Code(4807)), (2051, Code(8903)), (2054, Code(9105))];
    [by_value, by_code, geographic].map(|keys| Tiff::of_bytes(1, &[1]).keys(&keys).bytes())
}

fn check(raster: Result<GeoTiff>) {
    let read = raster.and_then(|raster| {
        if let Some(text) = raster.crs.to_wkt().filter(|_| raster.crs.epsg().is_none()) {
            assert!(Crs::parse(&text).map_or_else(|error| error.to_string().contains("degrees"), |it| it.is_defined()));
        }
        raster.outline()?.reproject(&Crs::from_epsg(4326)).err().inspect(|error| assert!(error.is_bad_input()));
        values_in(&raster, [0.0, 0.0, 20.0, 6.0])
    });
    match read {
        Ok(values) => assert!(values.iter().all(|value| (0.0..f64::INFINITY).contains(value))),
        Err(error) => assert!(error.is_bad_input(), "{error}"),
    }
}

proptest! {
    #![proptest_config(seeded(1000))]

    #[test]
    fn damaged_tags(bytes in mutants(layouts())) {
        check(open(&bytes));
    }

    #[test]
    fn damaged_blocks(bytes in mutants(COMPRESSED.into_iter().chain([JPEG]))) {
        check(open(&bytes));
    }

    #[test]
    fn damaged_files_beside(xml in mutants([AUXILIARY]), world in mutants(["1\n0\n0\n-1\n0.5\n1.5\n"])) {
        let tiff = Tiff::of_bytes(2, &[1, 2]).without(PIXEL_SCALE).bytes();
        check(open_among("a.tif", &[("a.tif", &tiff), ("a.tif.aux.xml", &xml)]));
        check(open_among("a.tif", &[("a.tif", &tiff), ("a.tfw", &world)]));
    }
}

proptest! {
    // Each looks its system up in the registry.
    #![proptest_config(seeded(300))]

    #[test]
    fn damaged_keys(bytes in mutants(systems())) {
        check(open(&bytes));
    }
}
