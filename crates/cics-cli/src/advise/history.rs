//! Edits to the history that leave every other byte of the file as it is.

use std::collections::HashMap;
use std::ops::Range;

use cics::Event;
use serde_json::json;
use serde_json::value::RawValue;

/// Where the history's list lies in `text`, and where each of its entries does.
fn locate(text: &str) -> Option<(Range<usize>, Vec<Range<usize>>)> {
    let span = |part: &RawValue| {
        let start = part.get().as_ptr().addr() - text.as_ptr().addr();
        start..start + part.get().len()
    };
    let list = *serde_json::from_str::<HashMap<String, &RawValue>>(text)
        .ok()?
        .get("history")?;
    let entries: Vec<&RawValue> = serde_json::from_str(list.get()).ok()?;
    Some((span(list), entries.into_iter().map(span).collect()))
}

/// The instance `text` with `event` at the end of its history. With `ascii`, other characters are
/// escaped.
pub(super) fn append(text: &str, event: &Event, ascii: bool) -> String {
    let mut event = json!(event);
    // A program that reads the history finds a float there, even for a whole number.
    for field in event
        .as_object_mut()
        .into_iter()
        .flat_map(|fields| fields.values_mut())
    {
        field
            .as_f64()
            .into_iter()
            .for_each(|number| *field = json!(number));
    }
    let escaped = |c: char| match c.is_ascii() || !ascii {
        true => c.to_string(),
        false => c
            .encode_utf16(&mut [0; 2])
            .iter()
            .map(|unit| format!("\\u{unit:04x}"))
            .collect(),
    };
    let entry: String = event.to_string().chars().map(escaped).collect();
    let newline = ["\r\n", "\r"]
        .into_iter()
        .find(|end| text.contains(end))
        .unwrap_or("\n");
    let (replaced, new) = match locate(text) {
        Some((list, entries)) => match entries.last() {
            Some(last) => (last.end..last.end, format!(",{newline}    {entry}")),
            None => (list, format!("[{newline}    {entry}{newline}  ]")),
        },
        None => {
            let end = text[..text.rfind('}').unwrap_or(0)].trim_end().len();
            (
                end..end,
                format!(",{newline}  \"history\": [{newline}    {entry}{newline}  ]"),
            )
        }
    };
    [&text[..replaced.start], &new, &text[replaced.end..]].concat()
}

/// The instance `text` with only the first `kept` events of its history.
pub(super) fn truncate(text: &str, kept: usize) -> String {
    let Some((list, entries)) = locate(text) else {
        return text.into();
    };
    match (entries.iter().take(kept).next_back(), entries.last()) {
        (Some(kept), Some(last)) => [&text[..kept.end], &text[last.end..]].concat(),
        _ => [&text[..list.start], "[]", &text[list.end..]].concat(),
    }
}
