//! Text in the encodings that people save it in.

use std::borrow::Cow;

use chardetng::{EncodingDetector, Iso2022JpDetection, Utf8Detection};
use cics_problems::memory;
use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};

use super::workbook::is_workbook;
use crate::Error;
use crate::limits::table::MOST_GUESSED_BYTES;
use crate::text::short;

/// A file's text, and how to turn text back into bytes like the file's.
///
/// ```
/// let file = cics::table::Text::decode(b"caf\xe9".to_vec())?;
/// assert_eq!((file.text.as_str(), file.encode("thé")), ("café", b"th\xe9".to_vec()));
/// # Ok::<(), cics::Error>(())
/// ```
#[derive(Debug, Clone)]
pub struct Text {
    /// Without any byte-order mark.
    pub text: String,
    /// What was assumed, unless the encoding is certain.
    pub warning: Option<String>,
    encoding: &'static Encoding,
    has_mark: bool,
}

/// How to read bytes that are not Unicode.
#[derive(Clone, Copy, PartialEq)]
enum Legacy {
    Western,
    Guessed,
    Given(&'static Encoding),
}

impl Text {
    /// Reads an instance file. Unless it is Unicode it is Windows-1252: a guess could change as the
    /// history grows, and the names with it.
    ///
    /// # Errors
    /// If it is not text, or is damaged.
    pub fn decode(bytes: Vec<u8>) -> Result<Self, Error> {
        if is_workbook(&bytes) {
            return Err(Error::new(
                "this is a workbook or an archive, not text; cics import makes an instance from a workbook",
            ));
        }
        Self::decode_as(bytes, Legacy::Western)
    }

    /// `label` is a WHATWG name of an encoding. A byte-order mark overrules it.
    pub(super) fn decode_table(bytes: Vec<u8>, label: Option<&str>) -> Result<Self, Error> {
        let Some(label) = label else {
            return Self::decode_as(bytes, Legacy::Guessed);
        };
        let encoding = Encoding::for_label_no_replacement(label.as_bytes()).ok_or_else(|| {
            let known = "utf-8, windows-1250, windows-1251, gbk or shift_jis";
            let cause = format!("\"{}\" is unknown; try one such as {known}", short(label));
            Error::at("--encoding", cause)
        })?;
        Self::decode_as(bytes, Legacy::Given(encoding))
    }

    fn decode_as(mut bytes: Vec<u8>, legacy: Legacy) -> Result<Self, Error> {
        let (mut encoding, mark) = Encoding::for_bom(&bytes).unwrap_or_else(|| match legacy {
            Legacy::Given(given) => (given, 0),
            _ => (unmarked_encoding(&bytes), 0),
        });
        bytes.drain(..mark);
        let mut warning = None;
        let text = match encoding == UTF_8 {
            false => strictly(encoding, &bytes)?,
            true => match String::from_utf8(bytes) {
                Ok(text) => text,
                Err(invalid) => {
                    let bytes = invalid.as_bytes();
                    let damage = || damage(bytes, invalid.utf8_error().valid_up_to(), legacy);
                    let may_be_other = mark == 0 && !matches!(legacy, Legacy::Given(_));
                    let found = may_be_other.then(|| legacy_encoding(bytes, legacy));
                    let (found, assumption) = found.flatten().ok_or_else(damage)?;
                    (encoding, warning) = (found, Some(assumption));
                    strictly(encoding, bytes)?
                }
            },
        };
        if text.contains('\0') {
            return Err(Error::new(
                "it holds zero bytes, so it is not text in UTF-8, UTF-16 or Windows-1252; save it as UTF-8",
            ));
        }
        Ok(Self {
            text,
            warning,
            encoding,
            has_mark: mark > 0,
        })
    }

    /// The text with each lone carriage return as a line feed, so that lines are counted right. No
    /// offset changes.
    pub fn with_line_feeds(&self) -> Cow<'_, str> {
        let mut parts = self.text.split('\r');
        let first = parts.next().unwrap_or_default();
        if parts.clone().all(|part| part.starts_with('\n')) {
            return self.text.as_str().into();
        }
        let mut fed = String::with_capacity(self.text.len());
        fed.push_str(first);
        for part in parts {
            fed.push(if part.starts_with('\n') { '\r' } else { '\n' });
            fed.push_str(part);
        }
        fed.into()
    }

    pub(super) fn into_line_feeds(self) -> String {
        match self.with_line_feeds() {
            Cow::Owned(text) => text,
            Cow::Borrowed(_) => self.text,
        }
    }

    /// Whether the file's encoding can hold every character.
    pub fn is_unicode(&self) -> bool {
        self.encoding.output_encoding() == UTF_8
    }

    /// `text` in the file's encoding.
    pub fn encode(&self, text: &str) -> Vec<u8> {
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

fn strictly(encoding: &'static Encoding, bytes: &[u8]) -> Result<String, Error> {
    // The decoder makes room for the longest text that the bytes could be.
    memory::ensure(3 * bytes.len())?;
    let text = encoding.decode_without_bom_handling_and_without_replacement(bytes);
    let mut text = text.map(String::from).ok_or_else(|| {
        Error::new(format_args!(
            "it is not valid {} throughout; save it again as UTF-8",
            encoding.name()
        ))
    })?;
    text.shrink_to_fit();
    Ok(text)
}

fn damage(bytes: &[u8], valid: usize, legacy: Legacy) -> Error {
    let breaks = bytes[..valid].iter().filter(|&&byte| byte == b'\n');
    let flag = match legacy {
        Legacy::Western => "",
        _ => ", or name its encoding with --encoding",
    };
    Error::at(
        format_args!("line {}", 1 + breaks.count()),
        format_args!("it is not valid UTF-8; save the file again as UTF-8{flag}"),
    )
}

/// Without a byte-order mark, UTF-16 shows in the zero halves of its ASCII characters.
fn unmarked_encoding(bytes: &[u8]) -> &'static Encoding {
    let zeros = |parity: usize| {
        let halves = bytes.iter().take(400).skip(parity).step_by(2);
        halves.filter(|&&byte| byte == 0).count()
    };
    match (zeros(0), zeros(1)) {
        (even, odd) if odd > 4 * even + 1 => UTF_16LE,
        (even, odd) if even > 4 * odd + 1 => UTF_16BE,
        _ => UTF_8,
    }
}

/// The encoding of bytes that are not UTF-8, and a warning. `None` if they are damaged UTF-8, whose
/// names any other encoding would garble.
fn legacy_encoding(bytes: &[u8], legacy: Legacy) -> Option<(&'static Encoding, String)> {
    let (mut chunks, mut accented_chunks, mut valid, mut invalid) = (0, 0, 0, 0);
    for chunk in bytes.utf8_chunks() {
        let high = chunk.valid().bytes().filter(|byte| !byte.is_ascii());
        let high = high.count();
        (chunks, accented_chunks) = (chunks + 1, accented_chunks + usize::from(high > 0));
        (valid, invalid) = (valid + high, invalid + chunk.invalid().len());
    }
    let mut warning = "it is not UTF-8, and was read as Windows-1252".to_owned();
    if legacy == Legacy::Guessed {
        let sample = sample(bytes);
        let mut detector = EncodingDetector::new(Iso2022JpDetection::Deny);
        detector.feed(&sample, true);
        let guess = detector.guess(None, Utf8Detection::Deny);
        let read = |encoding: &'static Encoding| encoding.decode_without_bom_handling(&sample).0;
        let name = guess.name().to_lowercase();
        warning += "; if names look wrong, give --encoding";
        if read(guess) != read(WINDOWS_1252) {
            // Chinese or Korean bytes are often valid UTF-8 by chance, but not this often.
            if is_other_script(&sample) && valid < 3 * invalid {
                let guessed = format!("it is not UTF-8, and was read as {name}, which is a guess");
                return Some((guess, guessed + "; if names look wrong, give --encoding"));
            }
            warning += &format!(", perhaps as {name}");
        }
    }
    (2 * accented_chunks < chunks).then_some((WINDOWS_1252, warning))
}

/// The first cells that are not ASCII, which alone tell of the encoding.
fn sample(bytes: &[u8]) -> Vec<u8> {
    let cells = bytes.split_inclusive(|byte| b",;\t\r\n".contains(byte));
    let mut sample = Vec::new();
    for cell in cells.filter(|cell| !cell.is_ascii()) {
        if sample.len() + cell.len() > MOST_GUESSED_BYTES {
            break;
        }
        sample.extend_from_slice(cell);
    }
    sample
}

/// Western text has its accents among plain letters, and a few of them are no safe ground for a
/// guess. Other scripts have whole words of high bytes, or bytes that Windows-1252 lacks.
fn is_other_script(sample: &[u8]) -> bool {
    let runs = || sample.split(u8::is_ascii);
    let is_foreign = |run: &&[u8]| {
        let letters = run.iter().filter(|byte| !b"\xa0\xab\xbb".contains(byte));
        (letters.count() >= 3 && run.iter().any(|&byte| byte != run[0]))
            || run
                .iter()
                .any(|byte| b"\x81\x8d\x8f\x90\x9d".contains(byte))
    };
    let foreign: usize = runs().filter(is_foreign).map(<[u8]>::len).sum();
    3 * foreign >= runs().map(<[u8]>::len).sum()
}
