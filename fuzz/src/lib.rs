//! What the targets share. Any input must be refused as bad, or else be read into something sound.

use std::io::{Cursor, Write};

use cvtopt_formats::{Files, Layer, Memory, Region, Result};
use zip::{CompressionMethod, ZipWriter, write::SimpleFileOptions};

/// Stands between the files of an input that holds several.
const SEPARATOR: &[u8] = b"\n--\n";
/// Larger layers, which a few arcs can make, take too long to repair.
const MOST_REPAIRED_VERTICES: usize = 500;

/// The files of an input, each with one of the names.
pub fn parts<'a>(mut input: &'a [u8], names: &[&'a str]) -> Vec<(&'a str, &'a [u8])> {
    let mut parts = Vec::new();
    for &name in names {
        let Some(end) = input.windows(SEPARATOR.len()).position(|bytes| bytes == SEPARATOR) else {
            parts.push((name, input));
            break;
        };
        parts.push((name, &input[..end]));
        input = &input[end + SEPARATOR.len()..];
    }
    parts
}

/// An archive with the right checksums, so that the damage reaches the readers of its members.
pub fn zipped(parts: &[(&str, &[u8])]) -> Vec<u8> {
    let mut writer = ZipWriter::new(Cursor::new(Vec::new()));
    for (name, bytes) in parts {
        writer.start_file(*name, SimpleFileOptions::default().compression_method(CompressionMethod::Stored)).unwrap();
        writer.write_all(bytes).unwrap();
    }
    writer.finish().unwrap().into_inner()
}

pub fn in_memory(parts: &[(&str, &[u8])]) -> Memory {
    let files = Memory::default();
    parts.iter().for_each(|(name, bytes)| files.insert(name, *bytes));
    files
}

/// The value, unless the input was refused.
pub fn accepted<T>(result: Result<T>) -> Option<T> {
    result.inspect_err(|error| assert!(error.is_bad_input(), "{error}")).ok()
}

/// Reads a layer, and puts it to every use.
pub fn check_layer(files: &Memory, path: &str) {
    let Some(layer) = accepted(Layer::read_in(Files::Store(files), path.as_ref())) else { return };
    assert!(layer.vertices().all(|point| point.x.is_finite() && point.y.is_finite()));
    for column in layer.attributes.columns() {
        assert!(column.values().count() <= layer.features().len());
        accepted(layer.numbers(column.name()));
    }
    if let Some(sites) = accepted(layer.clone().into_sites()) {
        assert_eq!(sites.points.len(), sites.places.len());
    }
    if layer.vertices().count() <= MOST_REPAIRED_VERTICES
        && let Some(region) = accepted(layer.into_region())
    {
        // Valid polygons are exactly those that are left alone.
        let again = Region::from_polygons(region.polygons.clone(), Default::default()).unwrap();
        assert_eq!(again.polygons, region.polygons);
    }
}

pub fn check_proportions(files: &Memory, path: &str) {
    let proportions = accepted(cvtopt_formats::read_proportions_in(Files::Store(files), path.as_ref()));
    assert!(proportions.iter().flatten().all(|&value| value > 0.0 && value.is_finite()));
}
