//! Reading and saving files.

mod save;

use std::fs::File;
use std::io::{self, Read};
use std::ops::{Deref, DerefMut};
use std::path::Path;

use cics::table::Text;
pub(crate) use save::{Lock, save};

use crate::limits::MOST_MEBIBYTES;
use crate::output::{Failure, warn};

/// A file's decoded text.
pub(crate) struct TextFile {
    /// What messages call it.
    pub(crate) name: String,
    decoded: Text,
}

impl Deref for TextFile {
    type Target = Text;

    fn deref(&self) -> &Text {
        &self.decoded
    }
}

impl DerefMut for TextFile {
    fn deref_mut(&mut self) -> &mut Text {
        &mut self.decoded
    }
}

pub(crate) fn is_stdin(path: &Path) -> bool {
    path == Path::new("-")
}

fn read_bytes(path: &Path) -> io::Result<Vec<u8>> {
    let (most, mut bytes) = (MOST_MEBIBYTES << 20, Vec::new());
    let too_large = || {
        io::Error::other(format!(
            "it is larger than {MOST_MEBIBYTES} MiB, which is the limit"
        ))
    };
    let mut source: Box<dyn Read> = Box::new(io::stdin());
    if !is_stdin(path) {
        let file = File::open(path)?;
        let size = Some(file.metadata()?.len())
            .filter(|&size| size <= most)
            .ok_or_else(too_large)?;
        bytes.try_reserve_exact(size as usize)?;
        source = Box::new(file);
    }
    source.by_ref().take(most).read_to_end(&mut bytes)?;
    if bytes.len() as u64 == most && source.read(&mut [0])? > 0 {
        Err(too_large())
    } else {
        Ok(bytes)
    }
}

/// What messages call the file at `path`, and its contents.
pub(crate) fn read(path: &Path) -> Result<(String, Vec<u8>), Failure> {
    let name = if is_stdin(path) {
        "standard input".into()
    } else {
        path.display().to_string()
    };
    let bytes = read_bytes(path)
        .map_err(|error| Failure::at(&name, format_args!("cannot be read: {error}")))?;
    Ok((name, bytes))
}

impl TextFile {
    pub(crate) fn read(path: &Path) -> Result<Self, Failure> {
        let (name, bytes) = read(path)?;
        let decoded = Text::decode(bytes).map_err(|error| Failure::at(&name, error))?;
        warn(&name, decoded.warning.as_slice());
        Ok(Self { name, decoded })
    }

    /// Whether the file at `path` holds exactly this text.
    pub(crate) fn is_saved_at(&self, path: &Path) -> bool {
        // No encoding takes over two bytes for one of UTF-8, or under a third of one.
        let could_be =
            |size: u64| (self.text.len() / 3..=2 * self.text.len() + 3).contains(&(size as usize));
        std::fs::metadata(path).is_ok_and(|file| file.is_file() && could_be(file.len()))
            && std::fs::read(path).is_ok_and(|bytes| bytes == self.encode(&self.text))
    }
}
