//! A GeoTIFF's tags, keys and pixels.

#![no_main]

use cvtopt_formats::{Files, GeoTiff, Pixels};
use cvtopt_fuzz::{accepted, in_memory};

/// A larger raster takes too long to read.
const MOST_PIXELS: usize = 1 << 14;

libfuzzer_sys::fuzz_target!(|input: &[u8]| {
    let files = in_memory(&[("a.tif", input)]);
    let Some(raster) = accepted(GeoTiff::open_in(Files::Store(&files), "a.tif".as_ref())) else { return };
    let Some(region) = accepted(raster.outline().and_then(|outline| outline.into_region())) else { return };
    let Some(window) = accepted(raster.window(&region.polygons, &raster.crs, None)) else { return };
    if window.pixels_read().max(window.grid_pixels()) <= MOST_PIXELS
        && let Some(grid) = accepted(window.read(Pixels::Densities))
    {
        assert_eq!(grid.densities.len(), grid.width * grid.height);
        assert!(grid.densities.iter().all(|&density| density >= 0.0));
    }
});
