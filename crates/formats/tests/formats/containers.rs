//! Archives, KML and workbooks.

mod archives;
mod kml;
mod workbooks;

use std::io::{Cursor, Write};

use cvtopt_formats::{Files, Layer, Memory, Result};
use zip::{ZipWriter, write::SimpleFileOptions};

fn zipped<B: AsRef<[u8]>>(members: &[(&str, B)]) -> Vec<u8> {
    let mut writer = ZipWriter::new(Cursor::new(Vec::new()));
    for (path, bytes) in members {
        writer.start_file(*path, SimpleFileOptions::default()).unwrap();
        writer.write_all(bytes.as_ref()).unwrap();
    }
    writer.finish().unwrap().into_inner()
}

/// One layer of a file, as `FILE#LAYER` names it.
fn read_named(bytes: &[u8], name: &str) -> Result<Layer> {
    let files = Memory::default();
    files.insert("file", bytes);
    Layer::read_in(Files::Store(&files), format!("file#{name}").as_ref())
}
