//! Text files in the encodings that people save them in, and writing that is never half done.

use std::fs::File;
use std::io::{self, Read, Write};
use std::path::Path;

use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};

use crate::output::{Failure, warn};

const MOST_MEBIBYTES: u64 = 512;

/// A file's text, and how to turn text back into bytes like the file's.
pub(crate) struct TextFile {
    /// What messages call it.
    pub(crate) name: String,
    pub(crate) text: String,
    encoding: &'static Encoding,
    has_mark: bool,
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

/// Without a byte-order mark, UTF-16 shows in the zero halves of its ASCII characters.
fn unmarked_encoding(bytes: &[u8]) -> &'static Encoding {
    let zeros = |parity: usize| {
        bytes
            .iter()
            .take(400)
            .skip(parity)
            .step_by(2)
            .filter(|&&byte| byte == 0)
            .count()
    };
    match (zeros(0), zeros(1)) {
        (even, odd) if odd > 4 * even + 1 => UTF_16LE,
        (even, odd) if even > 4 * odd + 1 => UTF_16BE,
        _ => UTF_8,
    }
}

impl TextFile {
    pub(crate) fn read(path: &Path) -> Result<Self, Failure> {
        let name = if is_stdin(path) {
            "standard input".into()
        } else {
            path.display().to_string()
        };
        let bytes = read_bytes(path)
            .map_err(|error| Failure::at(&name, format_args!("cannot be read: {error}")))?;
        Self::decode(name, bytes)
    }

    pub(crate) fn decode(name: String, mut bytes: Vec<u8>) -> Result<Self, Failure> {
        if bytes.starts_with(b"PK\x03\x04") || bytes.starts_with(b"\xd0\xcf\x11\xe0") {
            return Err(Failure::at(
                &name,
                "this is a workbook or an archive, not text; save a sheet as CSV",
            ));
        }
        let (mut encoding, mark) =
            Encoding::for_bom(&bytes).unwrap_or_else(|| (unmarked_encoding(&bytes), 0));
        bytes.drain(..mark);
        let text = if encoding == UTF_8 {
            String::from_utf8(bytes).or_else(|invalid| {
                let bytes = invalid.as_bytes();
                // Valid sequences of several bytes show a damaged UTF-8 file, whose names would be
                // garbled.
                let valid = bytes
                    .utf8_chunks()
                    .filter(|chunk| !chunk.valid().is_ascii())
                    .count();
                if mark > 0 || 2 * valid >= bytes.utf8_chunks().count() {
                    let before = &bytes[..invalid.utf8_error().valid_up_to()];
                    return Err(format!(
                        "line {} is not valid UTF-8",
                        1 + before.iter().filter(|&&byte| byte == b'\n').count()
                    ));
                }
                encoding = WINDOWS_1252;
                Ok(encoding.decode_without_bom_handling(bytes).0.into_owned())
            })
        } else {
            let text = encoding.decode_without_bom_handling_and_without_replacement(&bytes);
            text.map(String::from)
                .ok_or_else(|| format!("it is not valid {} throughout", encoding.name()))
        };
        let text = text
            .map_err(|cause| Failure::at(&name, format_args!("{cause}; save it again as UTF-8")))?;
        if text.contains('\0') {
            return Err(Failure::at(
                &name,
                "it holds zero bytes, so it is not text in UTF-8, UTF-16 or Windows-1252; save it as UTF-8",
            ));
        } else if encoding == WINDOWS_1252 {
            warn(
                &name,
                &["it is not UTF-8, and was read as Windows-1252".into()],
            );
        }
        Ok(Self {
            name,
            text,
            encoding,
            has_mark: mark > 0,
        })
    }

    /// The text with each lone carriage return as a line feed, so that lines are counted right. No
    /// offset changes.
    pub(crate) fn with_line_feeds(&self) -> std::borrow::Cow<'_, str> {
        if !self.text.contains('\r')
            || self
                .text
                .split('\r')
                .skip(1)
                .all(|rest| rest.starts_with('\n'))
        {
            return self.text.as_str().into();
        }
        self.text
            .split("\r\n")
            .map(|part| part.replace('\r', "\n"))
            .collect::<Vec<_>>()
            .join("\r\n")
            .into()
    }

    /// Whether the file's encoding can hold every character.
    pub(crate) fn is_unicode(&self) -> bool {
        self.encoding != WINDOWS_1252
    }

    pub(crate) fn encode(&self, text: &str) -> Vec<u8> {
        let marked = if self.has_mark {
            format!("\u{feff}{text}")
        } else {
            text.into()
        };
        match self.encoding {
            encoding if encoding == UTF_16LE => {
                marked.encode_utf16().flat_map(u16::to_le_bytes).collect()
            }
            encoding if encoding == UTF_16BE => {
                marked.encode_utf16().flat_map(u16::to_be_bytes).collect()
            }
            encoding => encoding.encode(&marked).0.into_owned(),
        }
    }
}

/// Writes a sibling and renames it, so that an interrupt or a full disk leaves the old file whole.
pub(crate) fn write_atomically(path: &Path, bytes: &[u8]) -> Result<(), Failure> {
    let write = || -> io::Result<()> {
        // A link stays a link, and what it points to is replaced.
        let target = path.canonicalize().unwrap_or_else(|_| path.into());
        let existing = std::fs::metadata(&target).ok();
        if existing
            .as_ref()
            .is_some_and(|existing| !existing.is_file())
        {
            return std::fs::write(&target, bytes);
        } else if existing
            .as_ref()
            .is_some_and(|existing| existing.permissions().readonly())
        {
            return Err(io::Error::other("it is read-only"));
        }
        let folder = target
            .parent()
            .filter(|parent| !parent.as_os_str().is_empty())
            .unwrap_or(Path::new("."));
        // Made as any new file is, since a temporary file's own permissions are private.
        let mut sibling = tempfile::Builder::new()
            .prefix(".cics-")
            .make_in(folder, |path| File::create_new(path))?;
        if let Some(existing) = existing {
            sibling.as_file().set_permissions(existing.permissions())?;
        }
        sibling.as_file_mut().write_all(bytes)?;
        sibling.as_file().sync_all()?;
        sibling
            .persist(&target)
            .map(drop)
            .map_err(|failed| failed.error)
    };
    write().map_err(|error| {
        Failure::at(
            &path.display().to_string(),
            format_args!("cannot be written, and is unchanged: {error}"),
        )
    })
}
