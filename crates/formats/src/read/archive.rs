//! Zip archives, which are unpacked in memory, member by member.

use std::{
    collections::{HashMap, HashSet},
    io::{Cursor, Read},
};

use zip::ZipArchive;

use crate::{
    error::{Fault, quoted},
    limits, memory,
};

pub(super) struct Archive<'a> {
    zip: ZipArchive<Cursor<&'a [u8]>>,
    paths: Vec<String>,
    /// The first member of each path, in lower case.
    by_path: HashMap<String, usize>,
    /// The bytes that may still be unpacked.
    room: u64,
    /// The members that have been taken from the room.
    counted: HashSet<usize>,
}

impl<'a> Archive<'a> {
    pub(super) fn open(bytes: &'a [u8]) -> Result<Self, Fault> {
        let zip = ZipArchive::new(Cursor::new(bytes));
        let zip = zip.map_err(|error| Fault::new(format!("the zip archive is damaged or cut short: {error}")))?;
        let paths = Vec::from_iter(zip.file_names().map(|name| name.unwrap_or_default().replace('\\', "/")));
        let by_path = paths.iter().enumerate().rev().map(|(member, path)| (path.to_lowercase(), member)).collect();
        Ok(Self { zip, paths, by_path, room: limits::UNPACKED_BYTES, counted: HashSet::new() })
    }

    /// Opens an archive that was unpacked from this one. The two share one limit.
    pub(super) fn open_member<'b>(&self, bytes: &'b [u8]) -> Result<Archive<'b>, Fault> {
        Ok(Archive { room: self.room, ..Archive::open(bytes)? })
    }

    /// The path of each member.
    pub(super) fn paths(&self) -> &[String] {
        &self.paths
    }

    /// The member that has this path, in any case.
    pub(super) fn find(&self, path: &str) -> Option<usize> {
        self.by_path.get(&path.to_lowercase()).copied()
    }

    pub(super) fn unpack(&mut self, member: usize) -> Result<Vec<u8>, Fault> {
        let name = quoted(&self.paths[member]);
        let failed = |error: &dyn std::fmt::Display| Fault::new(format!("{name} cannot be unpacked: {error}"));
        let file = self.zip.by_index(member).map_err(|error| failed(&error))?;
        let size = file.size();
        if !self.counted.contains(&member) {
            let too_large =
                || Fault::new(format!("unpacks to more than the limit of {} bytes", limits::UNPACKED_BYTES));
            self.room = self.room.checked_sub(size).ok_or_else(too_large)?;
            self.counted.insert(member);
        }
        memory::require(&[(size as usize, 1)])?;
        let mut bytes = Vec::new();
        bytes.try_reserve_exact(size as usize).map_err(|_| failed(&"it does not fit in this machine's memory"))?;
        file.take(size + 1).read_to_end(&mut bytes).map_err(|error| failed(&error))?;
        if bytes.len() as u64 == size { Ok(bytes) } else { Err(failed(&"its size is not the one stated")) }
    }
}
