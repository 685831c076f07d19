//! Numbers, names and tables for people.

use cics_core::Estimate;
use comfy_table::{CellAlignment, Table, presets};

use crate::limits::LONGEST_NAME;

/// A user's text, with everything that could steer a terminal or reorder a line written out as an
/// escape.
///
/// ```
/// assert_eq!(cics::text::plain("a\u{1b}[2J"), r"a\u{1b}[2J");
/// ```
pub fn plain(text: &str) -> String {
    let steers =
        |c: char| c.is_control() || matches!(c, '\u{2028}'..='\u{202e}' | '\u{2066}'..='\u{2069}');
    text.chars()
        .flat_map(|c| {
            if steers(c) {
                c.escape_default().collect()
            } else {
                vec![c]
            }
        })
        .collect()
}

/// A [`plain`] name that fits in a table.
pub(crate) fn short(name: &str) -> String {
    name.char_indices()
        .nth(LONGEST_NAME)
        .map_or_else(|| plain(name), |(cut, _)| plain(&name[..cut]) + "...")
}

pub(crate) fn significant(number: f64, digits: usize) -> String {
    let rounded: f64 = format!("{number:.*e}", digits - 1)
        .parse()
        .unwrap_or(number)
        + 0.0;
    if rounded == 0.0 || (1e-4..1e15).contains(&rounded.abs()) {
        rounded.to_string()
    } else {
        format!("{rounded:e}")
    }
}

/// Six significant digits, or all the whole ones.
pub(crate) fn figure(number: f64) -> String {
    if (1e5..1e15).contains(&number.abs()) {
        format!("{number:.0}")
    } else {
        significant(number, 6)
    }
}

/// Twelve significant digits, for numbers that are compared or typed back in.
pub(crate) fn precise(number: f64) -> String {
    significant(number, 12)
}

pub(crate) fn estimate(estimate: Estimate) -> String {
    if estimate.is_exact() {
        figure(estimate.value)
    } else {
        format!(
            "{} ± {}",
            figure(estimate.value),
            significant(estimate.stderr, 2)
        )
    }
}

pub(crate) fn percent(share: f64) -> String {
    format!("{}%", significant(100.0 * share, 3))
}

/// `count` and `noun`, in the plural unless it is 1.
pub(crate) fn counted(count: usize, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}

/// Columns whose heading ends in `>` are aligned to the right.
pub(crate) fn table<const N: usize>(
    headings: [&str; N],
    rows: impl IntoIterator<Item = [String; N]>,
) -> String {
    let mut table = Table::new();
    table
        .load_style(presets::NOTHING)
        .set_header(headings.map(|heading| heading.trim_end_matches('>')));
    table.add_rows(rows);
    for (column, heading) in table.column_iter_mut().zip(headings) {
        column.set_padding((0, 2));
        column.set_cell_alignment(if heading.ends_with('>') {
            CellAlignment::Right
        } else {
            CellAlignment::Left
        });
    }
    table.trim_fmt()
}

/// Labels and values in two columns.
pub(crate) fn facts<'a>(rows: impl IntoIterator<Item = (&'a str, String)>) -> String {
    rows.into_iter()
        .map(|(label, value)| format!("{label:<18}{value}"))
        .collect::<Vec<_>>()
        .join("\n")
}
