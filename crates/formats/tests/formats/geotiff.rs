//! The tags and the pixels of GeoTIFFs. The right answers are GDAL's.

mod damage;
mod pixels;
mod systems;
pub(crate) mod writer;

use std::path::Path;

use cvtopt_formats::{Crs, Files, GeoTiff, Memory, Pixels, Result};

use crate::shape;

const SUBFILE_TYPE: u16 = 254;
const EXTRA_SAMPLES: u16 = 338;
const METADATA: u16 = 42112;
const NO_DATA: u16 = 42113;

/// Written by GDAL, each with the numbers from 0 in six rows of twenty.
const COMPRESSED: [&[u8]; 6] = [
    include_bytes!("../cases/half.tif"),
    include_bytes!("../cases/lerc_big_endian.tif"),
    include_bytes!("../cases/lerc_float.tif"),
    include_bytes!("../cases/lzw.tif"),
    include_bytes!("../cases/packbits.tif"),
    include_bytes!("../cases/zstd.tif"),
];
const JPEG: &[u8] = include_bytes!("../cases/jpeg.tif");

/// Opens `a.tif`, or a band of it, among a host's files.
fn open_among(name: &str, files: &[(&str, &[u8])]) -> Result<GeoTiff> {
    let memory = Memory::default();
    files.iter().for_each(|&(name, bytes)| memory.insert(name, bytes));
    GeoTiff::open_in(Files::Store(&memory), Path::new(name))
}

fn open(bytes: &[u8]) -> Result<GeoTiff> {
    open_among("a.tif", &[("a.tif", bytes)])
}

/// The values in a box, row by row.
fn values_in(raster: &GeoTiff, [left, bottom, right, top]: [f64; 4]) -> Result<Vec<f64>> {
    let domain = shape(&format!("POLYGON (({left} {bottom}, {right} {bottom}, {right} {top}, {left} {top}))"));
    Ok(raster.window(&domain, &Crs::default(), None)?.read(Pixels::Densities)?.densities)
}

/// All those of a small raster near the origin.
fn values(raster: Result<GeoTiff>) -> Result<Vec<f64>> {
    values_in(&raster?, [0.0, 0.0, 50.0, 50.0])
}
