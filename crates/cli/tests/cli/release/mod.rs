//! What worked with the releases 5209fc8 and c416c92 still does.

mod options;
mod stored;

use std::fs;
use std::path::Path;

use crate::Folder;

/// A folder with the inputs, and with what the release of a format version wrote from them.
fn written_in(version: u32) -> Folder {
    let root = Path::new(env!("CARGO_MANIFEST_DIR")).join("../..");
    let folder = Folder::with(&[]);
    for source in ["inputs".to_owned(), format!("stored/version-{version}")] {
        for entry in root.join("tests/release").join(source).read_dir().unwrap().map(Result::unwrap) {
            fs::copy(entry.path(), folder.path("").join(entry.file_name())).unwrap();
        }
    }
    fs::copy(root.join("examples/basin.geojson"), folder.path("basin-domain.geojson")).unwrap();
    folder
}

fn header(folder: &Folder, name: &str) -> String {
    folder.read(name).lines().next().unwrap().to_owned()
}
