//! Where named inputs are found, and where outputs are put.

use std::{
    collections::BTreeMap,
    fmt,
    fs::File,
    io::{self, Cursor, ErrorKind, Read, Seek},
    path::{Path, PathBuf},
    sync::{Arc, Mutex, MutexGuard, PoisonError},
};

/// What paths refer to.
#[derive(Clone, Copy)]
#[non_exhaustive]
pub enum Files<'a> {
    /// The machine's own file system. A GeoPackage is used in place, and outputs are written all whole or not at all.
    Disk,
    /// Files that the caller keeps, such as a [`Memory`]. A GeoPackage among them is read whole.
    Store(&'a dyn Store),
}

/// Files that are kept somewhere other than on the disk.
pub trait Store: Sync {
    /// Whether there is a file of this name. Readers ask this of the parts of a shapefile, among others.
    fn contains(&self, path: &Path) -> bool;

    /// Opens a file. Of a GeoTIFF, only the header and the blocks that are needed are then read.
    ///
    /// # Errors
    /// [`ErrorKind::NotFound`] if there is none.
    fn open(&self, path: &Path) -> io::Result<Box<dyn Source>>;

    /// Keeps an output, in place of any file of that name. It is called only once all outputs are whole.
    ///
    /// # Errors
    /// If it cannot be kept.
    fn put(&self, path: &Path, bytes: Vec<u8>) -> io::Result<()>;
}

/// An open file.
pub trait Source: Read + Seek + Send {}

impl<T: Read + Seek + Send> Source for T {}

/// Files in memory.
#[derive(Debug, Default)]
pub struct Memory {
    files: Mutex<BTreeMap<PathBuf, Arc<[u8]>>>,
}

impl Memory {
    /// Adds a file, in place of any of that name.
    pub fn insert(&self, path: impl Into<PathBuf>, bytes: impl Into<Arc<[u8]>>) {
        self.files().insert(path.into(), bytes.into());
    }

    /// The bytes of a file.
    pub fn get(&self, path: impl AsRef<Path>) -> Option<Arc<[u8]>> {
        self.files().get(path.as_ref()).cloned()
    }

    /// The names of the files, in order.
    pub fn paths(&self) -> Vec<PathBuf> {
        self.files().keys().cloned().collect()
    }

    fn files(&self) -> MutexGuard<'_, BTreeMap<PathBuf, Arc<[u8]>>> {
        self.files.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

impl Store for Memory {
    fn contains(&self, path: &Path) -> bool {
        self.files().contains_key(path)
    }

    fn open(&self, path: &Path) -> io::Result<Box<dyn Source>> {
        let bytes = self.get(path).ok_or(ErrorKind::NotFound)?;
        Ok(Box::new(Cursor::new(bytes)))
    }

    fn put(&self, path: &Path, bytes: Vec<u8>) -> io::Result<()> {
        self.insert(path, bytes);
        Ok(())
    }
}

impl Files<'_> {
    /// Whether a path names an ordinary file, and not a folder, a pipe or nothing.
    pub fn is_file(self, path: &Path) -> bool {
        match self {
            Self::Disk => path.is_file(),
            Self::Store(store) => store.contains(path),
        }
    }

    pub(crate) fn exists(self, path: &Path) -> bool {
        match self {
            Self::Disk => path.exists(),
            Self::Store(store) => store.contains(path),
        }
    }

    /// A file at its start, and its size in bytes, which is 0 for a pipe.
    pub(crate) fn open(self, path: &Path) -> io::Result<(Box<dyn Source>, u64)> {
        match self {
            Self::Disk => {
                let file = File::open(path)?;
                let size = file.metadata()?.len();
                Ok((Box::new(file), size))
            }
            Self::Store(store) => {
                let mut source = store.open(path)?;
                let size = source.seek(io::SeekFrom::End(0))?;
                source.rewind()?;
                Ok((source, size))
            }
        }
    }
}

impl fmt::Debug for Files<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Disk => "Disk",
            Self::Store(_) => "Store(..)",
        })
    }
}
