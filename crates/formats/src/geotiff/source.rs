//! Lending an open file to the TIFF decoder.

use std::{
    io::{self, ErrorKind, SeekFrom},
    path::Path,
    sync::{Arc, Mutex, PoisonError},
};

use tiff_reader::{
    OpenOptions, ParseBudgets, TiffError, TiffFile,
    source::{FileSource, SharedSource, TiffSource},
};

use crate::{Files, Source};

/// The most that one compressed strip or tile may unpack to.
pub(super) const BLOCK_BYTES: u64 = 4 << 30;
/// The most images in one file, with their overviews and masks.
pub(super) const MOST_IMAGES: usize = 10_000;

pub(super) fn open(files: Files<'_>, path: &Path) -> Result<Arc<TiffFile>, TiffError> {
    let options = OpenOptions {
        // Rows are read in whole blocks, so none is wanted twice.
        block_cache_bytes: 0,
        decode_output_bytes: usize::try_from(BLOCK_BYTES).unwrap_or(usize::MAX),
        parse_budgets: ParseBudgets { max_ifds: MOST_IMAGES, ..ParseBudgets::default() },
        ..OpenOptions::default()
    };
    TiffFile::from_source_with_options(lend(files, path)?, options).map(Arc::new)
}

fn lend(files: Files<'_>, path: &Path) -> Result<SharedSource, TiffError> {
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
