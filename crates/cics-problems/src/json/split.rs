//! Splitting a list or an object whose syntax has been checked.
//!
//! Each level of a file is passed over once for every level above it. A parser would check it anew
//! each time, and take twice as long over a whole file.

use memchr::{memchr2, memchr3};

/// The text of each item of a list, or of each key and then its value.
pub(super) struct Parts<'j>(&'j str);

impl<'j> Parts<'j> {
    /// `whole` begins with its bracket. Text that is not well-formed gives wrong parts, but no
    /// panic.
    pub(super) fn of(whole: &'j str) -> Self {
        Self(
            whole
                .get(1..whole.len().saturating_sub(1))
                .unwrap_or_default(),
        )
    }
}

fn is_between_parts(byte: &u8) -> bool {
    matches!(byte, b',' | b':' | ..=b' ')
}

impl<'j> Iterator for Parts<'j> {
    type Item = &'j str;

    #[inline]
    fn next(&mut self) -> Option<&'j str> {
        let start = self
            .0
            .as_bytes()
            .iter()
            .position(|byte| !is_between_parts(byte))?;
        let rest = &self.0.as_bytes()[start..];
        let length = match rest[0] {
            b'"' => after_text(rest, 0)?,
            b'[' => bracketed_length(rest, b'[', b']')?,
            b'{' => bracketed_length(rest, b'{', b'}')?,
            _ => rest.iter().position(is_between_parts).unwrap_or(rest.len()),
        };
        let part = self.0.get(start..start + length)?;
        self.0 = &self.0[start + length..];
        Some(part)
    }
}

/// The position after the text whose opening quote is at `quote`.
#[inline]
fn after_text(bytes: &[u8], quote: usize) -> Option<usize> {
    let mut at = quote + 1;
    loop {
        at += memchr2(b'"', b'\\', bytes.get(at..)?)?;
        if bytes[at] == b'"' {
            return Some(at + 1);
        }
        at += 2;
    }
}

/// Brackets of the other kind nest properly, and so need not be counted.
fn bracketed_length(bytes: &[u8], open: u8, close: u8) -> Option<usize> {
    let (mut at, mut depth) = (1, 1_usize);
    while depth > 0 {
        at += memchr3(b'"', open, close, bytes.get(at..)?)?;
        match bytes[at] {
            b'"' => at = after_text(bytes, at)?,
            bracket if bracket == open => (at, depth) = (at + 1, depth + 1),
            _ => (at, depth) = (at + 1, depth - 1),
        }
    }
    Some(at)
}

#[test]
fn parts_are_those_that_the_parser_finds() -> Result<(), serde_json::Error> {
    let items = [
        r#""a\"],\\""#,
        "-1.5e+3",
        "null",
        "[]",
        "{}",
        r#""é: {[""#,
        r#"[[1, "]"], {"}": [{}]}]"#,
        r#"{"\\":{"[":2}}"#,
    ];
    for (first, second, gap) in items.iter().flat_map(|a| {
        items
            .iter()
            .flat_map(move |b| ["", " \r\n\t"].map(|gap| (a, b, gap)))
    }) {
        let list = format!("[{gap}{first}{gap},{gap}{second}{gap}]");
        let parsed: Vec<&serde_json::value::RawValue> = serde_json::from_str(&list)?;
        assert!(
            Parts::of(&list).eq(parsed.iter().map(|raw| raw.get())),
            "{list}"
        );
        let object = format!(r#"{{{gap}"k"{gap}:{gap}{first},":":{second}{gap}}}"#);
        assert!(
            Parts::of(&object).eq([r#""k""#, first, r#"":""#, second]),
            "{object}"
        );
    }
    Ok(())
}
