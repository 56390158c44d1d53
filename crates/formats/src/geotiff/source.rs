//! Lending an open file to the TIFF decoder.

use std::{
    io::{self, ErrorKind, SeekFrom},
    path::Path,
    sync::{Arc, Mutex, PoisonError},
};

use tiff_reader::{
    TiffError,
    source::{FileSource, SharedSource, TiffSource},
};

use crate::{Files, Source};

pub(super) fn open(files: Files<'_>, path: &Path) -> Result<SharedSource, TiffError> {
    // Several threads can read a file of the disk at once.
    if let Files::Disk = files {
        return Ok(Arc::new(FileSource::open(path)?));
    }
    let name = path.display().to_string();
    let (source, size) = files.open(path).map_err(|error| TiffError::Io(error, name.clone()))?;
    Ok(Arc::new(Stored { source: Mutex::new(source), size, name }))
}

struct Stored {
    source: Mutex<Box<dyn Source>>,
    size: u64,
    name: String,
}

impl Stored {
    fn read(&self, offset: u64, length: usize) -> io::Result<Vec<u8>> {
        // A damaged header may ask for any length, which must not be allocated.
        if length as u64 > self.size.saturating_sub(offset) {
            return Err(ErrorKind::UnexpectedEof.into());
        }
        let mut bytes = vec![0; length];
        let mut source = self.source.lock().unwrap_or_else(PoisonError::into_inner);
        source.seek(SeekFrom::Start(offset))?;
        source.read_exact(&mut bytes)?;
        Ok(bytes)
    }
}

impl TiffSource for Stored {
    fn len(&self) -> u64 {
        self.size
    }

    fn read_exact_at(&self, offset: u64, length: usize) -> Result<Vec<u8>, TiffError> {
        self.read(offset, length).map_err(|error| TiffError::Io(error, self.name.clone()))
    }
}
