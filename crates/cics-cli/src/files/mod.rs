//! Text files in the encodings that people save them in.

mod save;

use std::fs::File;
use std::io::{self, Read};
use std::path::Path;

use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};

pub(crate) use save::{Lock, save};

use crate::limits::MOST_MEBIBYTES;
use crate::output::{Failure, warn};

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

    /// Whether the file at `path` holds exactly this text.
    pub(crate) fn is_saved_at(&self, path: &Path) -> bool {
        // No encoding takes over two bytes for one of UTF-8, or under a third of one.
        let could_be =
            |size: u64| (self.text.len() / 3..=2 * self.text.len() + 3).contains(&(size as usize));
        std::fs::metadata(path).is_ok_and(|file| file.is_file() && could_be(file.len()))
            && std::fs::read(path).is_ok_and(|bytes| bytes == self.encode(&self.text))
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
