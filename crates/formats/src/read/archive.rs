//! Zip archives, which are unpacked in memory, member by member.

use std::{
    io::{Cursor, Read},
    path::Path,
};

use zip::ZipArchive;

use super::{Layer, choice::choose, extension, shapefile, source};
use crate::{
    Result,
    error::{Fault, quoted},
    limits, memory,
};

/// The extensions of layers; and of tables, which count only where there is no layer, since they often describe one.
const LAYERS: [&[&str]; 2] = [&["shp", "gpkg", "geojson", "kml"], &["csv", "tsv", "wkt", "json"]];

pub(super) struct Archive<'a> {
    zip: ZipArchive<Cursor<&'a [u8]>>,
    names: Vec<String>,
    /// The bytes that may still be unpacked.
    room: u64,
}

impl<'a> Archive<'a> {
    pub(super) fn open(bytes: &'a [u8]) -> Result<Self, Fault> {
        let zip = ZipArchive::new(Cursor::new(bytes));
        let zip = zip.map_err(|error| Fault::new(format!("the zip archive is damaged or cut short: {error}")))?;
        let names = zip.file_names().map(|name| name.unwrap_or_default().replace('\\', "/")).collect();
        Ok(Self { zip, names, room: limits::UNPACKED_BYTES })
    }

    /// The position of the member that has this path, in any case.
    pub(super) fn find(&self, path: &str) -> Option<usize> {
        self.names.iter().position(|name| name.eq_ignore_ascii_case(path))
    }

    pub(super) fn unpack(&mut self, index: usize) -> Result<Vec<u8>, Fault> {
        let name = quoted(&self.names[index]);
        let failed = |error: &dyn std::fmt::Display| Fault::new(format!("{name} cannot be unpacked: {error}"));
        let member = self.zip.by_index(index).map_err(|error| failed(&error))?;
        let size = member.size();
        let too_large = || Fault::new(format!("unpacks to more than the limit of {} bytes", limits::UNPACKED_BYTES));
        self.room = self.room.checked_sub(size).ok_or_else(too_large)?;
        memory::require(&[(size as usize, 1)])?;
        let mut bytes = Vec::new();
        bytes.try_reserve_exact(size as usize).map_err(|_| failed(&"it does not fit in this machine's memory"))?;
        member.take(size + 1).read_to_end(&mut bytes).map_err(|error| failed(&error))?;
        if bytes.len() as u64 == size { Ok(bytes) } else { Err(failed(&"its size is not the one stated")) }
    }

    /// The layer that `wanted` names by its path or its stem, or else the only one. `name` is the archive's.
    pub(super) fn layer(&mut self, name: &str, wanted: Option<&str>) -> Result<Layer> {
        let named = |fault: Fault| fault.named(name);
        // macOS adds a hidden file for each.
        let is_visible = |path: &str| !path.split('/').any(|part| part.starts_with("._") || part == "__MACOSX");
        let with = |extensions: &[&str]| {
            let fits = |path: &str| is_visible(path) && extensions.contains(&&*extension(Path::new(path)));
            Vec::from_iter((0..self.names.len()).filter(|&index| fits(&self.names[index])))
        };
        let [mut members, tables] = LAYERS.map(with);
        if members.is_empty() || wanted.is_some() {
            members.extend(tables);
        }
        let paths = Vec::from_iter(members.iter().map(|&index| self.names[index].clone()));
        // The one file of a KMZ or of a zipped GeoPackage has layers of its own.
        let has_layers = matches!(&paths[..], [only] if ["kml", "gpkg"].contains(&&*extension(Path::new(only))));
        let is_called = |path: &&String| {
            let path = Path::new(path);
            [path.file_name(), path.file_stem()].into_iter().any(|part| part.and_then(|part| part.to_str()) == wanted)
        };
        let (wanted, inner) = match Vec::from_iter(paths.iter().filter(is_called))[..] {
            [only] => (Some(only.as_str()), None),
            _ if has_layers => (None, wanted),
            _ => (wanted, None),
        };
        let index = members[choose(&paths, wanted).map_err(named)?];
        let (path, bytes) = (self.names[index].clone(), self.unpack(index).map_err(named)?);
        if extension(Path::new(&path)) != "shp" {
            return source::from_member(&bytes, inner).map_err(|fault| fault.named(format!("{name}#{path}")));
        }
        shapefile::read(&format!("{name}#{path}"), &bytes, |part| {
            let path = format!("{}{part}", &path[..path.len() - "shp".len()]);
            self.find(&path).map(|index| Ok((format!("{name}#{path}"), self.unpack(index).map_err(named)?))).transpose()
        })
    }
}
