//! What a pixel's value is, and whether it counts.

use std::{
    fs::{self, File},
    io::{Seek, SeekFrom, Write},
};

use cvtopt_formats::GeoTiff;

use super::{
    COMPRESSED, EXTRA_SAMPLES, JPEG, METADATA, NO_DATA, SUBFILE_TYPE, open, open_among, values, values_in,
    writer::{FLOAT, SIGNED, Tiff, UNSIGNED},
};
use crate::{assert_refused, file};

const COMPRESSION: u16 = 259;
const COLOUR_MODEL: u16 = 262;
const STRIP_OFFSETS: u16 = 273;
const STRIP_SIZES: u16 = 279;
const PLANES: u16 = 284;
const PREDICTOR: u16 = 317;
const SCALED: &str = r#"<GDALMetadata><Item name="OFFSET" sample="0" role="offset">10</Item>
    <Item role="scale" name="SCALE" sample="0">0.5</Item></GDALMetadata>"#;

fn read(tiff: &Tiff) -> Vec<f64> {
    values(open(&tiff.bytes())).unwrap()
}

fn read_beside(name: &str, tiff: &Tiff, other: (&str, &[u8])) -> cvtopt_formats::Result<Vec<f64>> {
    values(open_among(name, &[("a.tif", &tiff.bytes()), other]))
}

/// A `.msk` with these flags for each band.
fn mask_file(mask: Tiff, flags: &[u8]) -> Vec<u8> {
    let item = |(flags, band)| format!(r#"<Item name="INTERNAL_MASK_FLAGS_{band}">{flags}</Item>"#);
    let items = String::from_iter(flags.iter().zip(1..).map(item));
    mask.text(METADATA, &format!("<GDALMetadata>{items}</GDALMetadata>")).bytes()
}

#[test]
fn every_compression_gives_the_numbers_that_went_in() {
    let numbers = Vec::from_iter((0..120).map(f64::from));
    for bytes in COMPRESSED {
        assert_eq!(values(open(bytes)).unwrap(), numbers);
        assert_eq!(values_in(&open(bytes).unwrap(), [3.5, 1.5, 4.5, 2.5]).unwrap(), [63.0, 64.0, 83.0, 84.0]);
    }
    let lossy = values(open(JPEG)).unwrap();
    assert!(lossy.len() == numbers.len() && lossy.iter().zip(numbers).all(|(a, b)| (a - b).abs() <= 1.0));
}

#[test]
fn half_floats_and_packed_integers() {
    let halves = [0x3c00_u16, 0x3555, 0x7bff, 0x0001, 0x7e00].map(u16::to_le_bytes).concat();
    let least = 0.5_f64.powi(24);
    assert_eq!(read(&Tiff::new([5, 1], FLOAT, 16, &halves)), [1.0, 1365.0 / 4096.0, 65504.0, least, 0.0]);
    assert_refused(values(open(&Tiff::new([1, 1], FLOAT, 16, &[0, 0xc0]).bytes())), "is -2e0");
    // Each row starts at a whole byte.
    assert_eq!(read(&Tiff::new([1, 2], UNSIGNED, 12, &[0x12, 0x3f, 0x45, 0x6f])), [291.0, 1110.0]);
    assert_eq!(read(&Tiff::new([2, 1], UNSIGNED, 20, &[0x80, 0, 0x10, 0, 2])), [524_289.0, 2.0]);
}

#[test]
fn a_predictor_means_nothing_without_compression() {
    assert_eq!(read(&Tiff::of_bytes(3, &[1, 2, 3]).shorts(PREDICTOR, &[2])), [1.0, 2.0, 3.0]);
}

#[test]
fn bands_are_interleaved_or_in_planes() {
    let interleaved = Tiff::of_bytes(4, &[1, 2, 3, 4]).with_bands(2);
    let planar = interleaved.clone().shorts(PLANES, &[2]).in_strips(1, &[&[1, 3], &[2, 4]]);
    for bytes in [interleaved.bytes(), planar.bytes()] {
        assert_eq!(values(open_among("a.tif#2", &[("a.tif", &bytes)])).unwrap(), [2.0, 4.0]);
        for name in ["a.tif", "a.tif#0", "a.tif#3"] {
            assert_refused(open_among(name, &[("a.tif", &bytes)]), "has 2 bands");
        }
    }
}

#[test]
fn an_absent_block_has_no_data_or_else_zeros() {
    let blank = Tiff::new([3, 2], UNSIGNED, 8, &[]).text(METADATA, SCALED);
    let tiled = blank.clone().in_tiles(2, &[&[], &[2, 99, 4, 99]]);
    assert_eq!(read(&tiled), [10.0, 10.0, 11.0, 10.0, 10.0, 12.0]);
    assert_eq!(read(&tiled.text(NO_DATA, "7")), [0.0, 0.0, 11.0, 0.0, 0.0, 12.0]);
    let striped = Tiff::new([1, 2], SIGNED, 16, &[]).text(METADATA, SCALED).in_strips(1, &[&[], &[6, 0]]);
    assert_eq!(read(&striped.text(NO_DATA, "-1")), [0.0, 13.0]);
    // A byte cannot be -1.
    assert_eq!(read(&blank.text(NO_DATA, "-1")), [10.0; 6]);
}

#[test]
fn the_no_data_of_a_float_may_be_rounded() {
    let tiff = Tiff::of_floats(3, &[f32::MIN, f32::NAN, 2.5]);
    for text in ["-3.4028234663852886e+38", "-3.40282e+038", "-3.4e38"] {
        assert_eq!(read(&tiff.clone().text(NO_DATA, text)), [0.0, 0.0, 2.5]);
    }
    assert_refused(values(open(&tiff.bytes())), "column 0, row 0");
    assert_refused(open(&tiff.text(NO_DATA, "none").bytes()), r#"its no-data value, "none", is not a number"#);
}

#[test]
fn a_mask_inside_wins_over_one_beside_and_over_no_data() {
    let tiff = Tiff::of_bytes(3, &[1, 2, 3]).text(NO_DATA, "3");
    let beside = mask_file(Tiff::of_bytes(3, &[0, 255, 255]), &[2]);
    assert_eq!(read(&tiff), [1.0, 2.0, 0.0]);
    assert_eq!(read_beside("a.tif", &tiff, ("a.tif.msk", &beside)).unwrap(), [0.0, 2.0, 3.0]);
    let of_overview = Tiff::of_bytes(3, &[0; 3]).longs(SUBFILE_TYPE, &[5]);
    for mask in [Tiff::new([3, 1], UNSIGNED, 1, &[0b1010_0000]), Tiff::of_bytes(3, &[9, 0, 255])] {
        let bytes = Tiff::file_of(&[&tiff, &of_overview, &mask.longs(SUBFILE_TYPE, &[4])]);
        let raster = open_among("a.tif", &[("a.tif", &bytes), ("a.tif.msk", &beside)]);
        assert!(raster.as_ref().unwrap().warnings()[0].contains("no-data value is not used"));
        assert_eq!(values(raster).unwrap(), [1.0, 0.0, 3.0]);
    }
}

#[test]
fn a_mask_beside_serves_all_bands_or_each() {
    let tiff = Tiff::of_bytes(4, &[1, 2, 3, 4]).with_bands(2);
    let mask = Tiff::of_bytes(4, &[255, 0, 0, 255]).with_bands(2);
    let second = |mask: &[u8]| read_beside("a.tif#2", &tiff, ("a.tif.MSK", mask));
    assert_eq!(second(&mask_file(mask.clone(), &[2, 2])).unwrap(), [2.0, 0.0]);
    assert_eq!(second(&mask_file(mask.clone(), &[0, 0])).unwrap(), [0.0, 4.0]);
    assert_eq!(second(&mask_file(mask, &[0])).unwrap(), [2.0, 4.0]);
    assert_refused(second(&mask_file(Tiff::of_bytes(1, &[1]), &[2, 2])), "a.tif.MSK: this mask does not have");
    assert_refused(second(b"not a mask"), "a.tif.MSK: the TIFF cannot be read");
}

#[test]
fn a_mask_is_found_on_the_disk() {
    let (folder, path) = file("a.tif", Tiff::of_bytes(2, &[1, 2]).bytes());
    fs::write(folder.path().join("a.tif.msk"), mask_file(Tiff::of_bytes(2, &[0, 255]), &[2])).unwrap();
    assert_eq!(values(GeoTiff::open(path)).unwrap(), [0.0, 2.0]);
}

#[test]
fn alpha_masks_unless_there_is_no_data() {
    let grey = Tiff::of_bytes(6, &[1, 0, 2, 1, 3, 255]).with_bands(2).shorts(EXTRA_SAMPLES, &[2]);
    assert_eq!(read(&grey), [0.0, 2.0, 3.0]);
    assert_eq!(values(open_among("a.tif#2", &[("a.tif", &grey.bytes())])).unwrap(), [0.0, 1.0, 255.0]);
    let shadowed = open(&grey.text(NO_DATA, "2").bytes());
    assert!(shadowed.as_ref().unwrap().warnings()[0].contains("alpha band is not used"));
    assert_eq!(values(shadowed).unwrap(), [1.0, 0.0, 3.0]);
}

#[test]
fn an_aux_xml_overrides_the_tags() {
    let tiff = Tiff::of_bytes(3, &[2, 4, 6]).text(NO_DATA, "2").text(METADATA, SCALED);
    let with = |band: &str| {
        let xml = format!(r#"<PAMDataset><PAMRasterBand band="1">{band}</PAMRasterBand></PAMDataset>"#);
        read_beside("a.tif", &tiff, ("a.tif.aux.xml", xml.as_bytes()))
    };
    assert_eq!(with(r#"<Metadata><MDI key="STATISTICS_MEAN">4</MDI></Metadata>"#).unwrap(), [0.0, 12.0, 13.0]);
    assert_eq!(with("<NoDataValue>4.0E+00</NoDataValue>").unwrap(), [11.0, 0.0, 13.0]);
    assert_eq!(with("<Scale>3</Scale>").unwrap(), [0.0, 12.0, 18.0]);
    assert_refused(with("<Scale>nan</Scale>"), "a.tif.aux.xml: its scale");
    assert_refused(with("<Scale>"), "not valid XML");
}

#[test]
fn a_strip_of_two_gigabytes_is_read_in_part() {
    const SIDE: u32 = 46_000;
    const START: u32 = 1000;
    let tiff = Tiff::new([SIDE; 2], UNSIGNED, 8, &[]).longs(STRIP_OFFSETS, &[START]).longs(STRIP_SIZES, &[SIDE * SIDE]);
    let (_folder, path) = file("a.tif", tiff.bytes());
    // The gap takes no room on the disk.
    let mut file = File::options().write(true).open(&path).unwrap();
    file.seek(SeekFrom::Start(u64::from(START + SIDE * SIDE - 2))).unwrap();
    file.write_all(&[7, 8]).unwrap();
    let corner = [f64::from(SIDE - 2), 0.0, f64::from(SIDE), 2.0];
    assert_eq!(values_in(&GeoTiff::open(path).unwrap(), corner).unwrap(), [0.0, 0.0, 7.0, 8.0]);
}

#[test]
fn what_is_not_read_is_refused() {
    let tiff = || Tiff::of_bytes(2, &[1, 2, 3, 4]);
    let joint = r#"<GDALMetadata><Item name="NODATA_VALUES">0</Item></GDALMetadata>"#;
    let cases = [
        (tiff().shorts(COMPRESSION, &[34925]), "its compression"),
        (tiff().text(COMPRESSION, "5"), "its tag 259"),
        (tiff().shorts(COLOUR_MODEL, &[5]), "neither grey nor RGB"),
        (tiff().text(METADATA, joint), "NODATA_VALUES"),
        (tiff().in_strips(1, &[&[1, 2]]), "does not list the 2 strips"),
        (tiff().in_strips(2, &[&[1, 2, 3]]), "cut short"),
        (Tiff::new([1, 1], FLOAT, 24, &[0; 3]), "of a type that is not read"),
        (
            Tiff::new([100_000; 2], UNSIGNED, 8, &[0]).shorts(COMPRESSION, &[8]).placed([0.0, 9.0], 1.0),
            "past the limit",
        ),
    ];
    for (tiff, cause) in cases {
        assert_refused(values(open(&tiff.bytes())), cause);
    }
}
