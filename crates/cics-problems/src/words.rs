//! Users' names and numbers, as messages show them.

use crate::limits::LONGEST_SHOWN;

/// The one of `known` that `name` is most likely a slip for, if any is close.
///
/// ```
/// assert_eq!(cics_problems::nearest_name("cots", ["cost", "value"]), Some("cost"));
/// assert_eq!(cics_problems::nearest_name("price", ["cost", "value"]), None);
/// ```
pub fn nearest_name<'a>(name: &str, known: impl IntoIterator<Item = &'a str>) -> Option<&'a str> {
    let folded = |text: &str| {
        text.chars()
            .take(LONGEST_SHOWN)
            .flat_map(char::to_lowercase)
            .collect::<String>()
    };
    let name = folded(name);
    let distances = known
        .into_iter()
        .map(|other| (strsim::osa_distance(&name, &folded(other)), other));
    distances
        .min_by_key(|pair| pair.0)
        .filter(|pair| 2 * pair.0 <= name.chars().count())
        .map(|pair| pair.1)
}

/// A user's text in quotes, with control characters escaped and a long tail cut.
pub(crate) fn quoted(text: &str) -> String {
    match text.char_indices().nth(LONGEST_SHOWN) {
        Some((cut, _)) => format!("{:?}...", &text[..cut]),
        None => format!("{text:?}"),
    }
}

/// A number to twelve digits, so that 0.1 + 0.2 reads 0.3.
pub(crate) fn shown(number: f64) -> String {
    let rounded = format!("{number:.11e}").parse().unwrap_or(number) + 0.0;
    if rounded == 0.0 || (1e-6..1e15).contains(&rounded.abs()) {
        rounded.to_string()
    } else {
        format!("{rounded:e}")
    }
}
