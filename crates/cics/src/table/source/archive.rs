//! Measuring a zip archive before anything in it is kept.

use std::io::{self, Cursor, Read};

use cics_problems::memory;
use zip::ZipArchive;

use super::refusals::{damaged, too_large};
use crate::Error;
use crate::limits::table::MOST_MEBIBYTES;

pub(super) type Archive<'a> = ZipArchive<Cursor<&'a [u8]>>;

/// Opens the archive if it is sound, and unpacks to no more than the limit. A declared size may be
/// false, so each part is unpacked and counted.
pub(super) fn open(bytes: &[u8]) -> Result<Archive<'_>, Error> {
    let mut archive = ZipArchive::new(Cursor::new(bytes)).map_err(damaged)?;
    let (mut left, mut memory) = ((MOST_MEBIBYTES as u64) << 20, 0);
    for position in 0..archive.len() {
        let mut part = archive.by_index(position).map_err(damaged)?;
        if part.size() > left {
            return Err(too_large());
        }
        let size = io::copy(&mut part.by_ref().take(left + 1), &mut io::sink());
        let size = size.map_err(damaged)?;
        left = left.checked_sub(size).ok_or_else(too_large)?;
        // Any part may be one long text, in a buffer that doubles. These two are also kept whole.
        let name = String::from_utf8_lossy(part.name_raw()).to_lowercase();
        let is_kept = name.contains("sharedstrings") || name.contains("styles");
        memory += size as usize * if is_kept { 8 } else { 3 };
    }
    memory::ensure(memory)?;
    Ok(archive)
}
