//! Finding the delimiter, the header row and the wanted columns, and then reading the rows.

use cics_problems::nearest_name;
use csv::StringRecord;
use unicode_normalization::UnicodeNormalization;

use crate::args::Delimiter;
use crate::text::short;

/// The header is looked for among this many rows.
const MOST_TITLE_ROWS: usize = 1000;
const MOST_COLUMNS: usize = 100_000;
/// A row that is put after the text. If it does not come back alone, a quote was never closed.
const END: &str = "\0";

pub(super) struct Table<'a> {
    text: &'a str,
    pub(super) delimiter: Delimiter,
    header_line: usize,
    width: usize,
    /// The position and the heading of each wanted column.
    pub(super) columns: Vec<(usize, String)>,
}

fn byte(delimiter: Delimiter) -> u8 {
    match delimiter {
        Delimiter::Comma => b',',
        Delimiter::Semicolon => b';',
        Delimiter::Tab => b'\t',
    }
}

/// Each row with the line on which it begins, and then [`END`].
fn rows(text: &str, delimiter: Delimiter) -> impl Iterator<Item = (usize, StringRecord)> {
    let source = std::io::Read::chain(text.as_bytes(), &b"\n\0"[..]);
    let reader = csv::ReaderBuilder::new()
        .delimiter(byte(delimiter))
        .has_headers(false)
        .flexible(true)
        .from_reader(source);
    // The reader counts from the end of the last row, so it misses the blank lines between.
    let (mut counted, mut line) = (0, 1);
    reader.into_records().map_while(Result::ok).map(move |row| {
        let after_last = row
            .position()
            .map_or(0, |position| position.byte() as usize)
            .clamp(counted, text.len());
        let start = after_last
            + text.as_bytes()[after_last..]
                .iter()
                .take_while(|byte| b"\r\n".contains(byte))
                .count();
        line += text.as_bytes()[counted..start]
            .iter()
            .filter(|&&byte| byte == b'\n')
            .count();
        counted = start;
        (line, row)
    })
}

/// A cell without its padding, and without the quotes that padding hides from the reader.
pub(super) fn tidy(cell: &str) -> &str {
    let trimmed = cell.trim();
    let unquoted = trimmed
        .strip_prefix('"')
        .and_then(|rest| rest.strip_suffix('"'));
    unquoted
        .filter(|_| cell.starts_with(' '))
        .map_or(trimmed, str::trim)
}

/// `text` without the differences that a reader overlooks: case, spacing, the form of letters, a
/// final full stop.
pub(super) fn folded(text: &str) -> String {
    let text = text.nfkc().collect::<String>().to_lowercase();
    text.trim_end_matches('.')
        .split_whitespace()
        .collect::<Vec<_>>()
        .join(" ")
}

/// The positions of the cells that are `name`, or failing that `name` in another case or spacing.
fn matches(row: &StringRecord, name: &str) -> Vec<usize> {
    let find = |same: &dyn Fn(&str) -> bool| {
        (0..row.len())
            .filter(|&position| same(tidy(&row[position])))
            .collect::<Vec<_>>()
    };
    let (exact, wanted) = (find(&|cell| cell == name.trim()), folded(name));
    if exact.is_empty() {
        find(&|cell| folded(cell) == wanted)
    } else {
        exact
    }
}

impl<'a> Table<'a> {
    /// The header is the first row that has every one of `wanted`.
    pub(super) fn find(
        text: &'a str,
        wanted: &[&str],
        delimiter: Option<Delimiter>,
    ) -> Result<Self, String> {
        let delimiters = delimiter.map_or(
            vec![Delimiter::Comma, Delimiter::Semicolon, Delimiter::Tab],
            |given| vec![given],
        );
        let is_too_wide = |line: &str| {
            line.len() > MOST_COLUMNS
                && line.bytes().filter(|own| b",;\t".contains(own)).count() > MOST_COLUMNS
        };
        if let Some(line) = text.lines().position(is_too_wide) {
            return Err(format!(
                "line {}: more than {MOST_COLUMNS} columns, which is the limit",
                line + 1
            ));
        }
        let candidates = delimiters.into_iter().filter_map(|delimiter| {
            let found = |row: &StringRecord| {
                wanted
                    .iter()
                    .filter(|name| !matches(row, name).is_empty())
                    .count()
            };
            let filled = |row: &StringRecord| {
                row.iter()
                    .filter(|cell| !tidy(cell).is_empty() && *cell != END)
                    .count()
            };
            // A title can equal the one wanted heading, so a fuller row is preferred.
            let scored = rows(text, delimiter)
                .take(MOST_TITLE_ROWS)
                .map(|(line, row)| ((found(&row), filled(&row)), line, row));
            let (score, line, row) =
                scored.reduce(|best, other| if other.0 > best.0 { other } else { best })?;
            let fits = rows(text, delimiter)
                .take(MOST_TITLE_ROWS)
                .all(|other| other.0 < line || other.1.len() <= row.len());
            Some(((score, fits), delimiter, line, row))
        });
        let best = candidates.reduce(|best, other| if other.0 > best.0 { other } else { best });
        let (_, delimiter, header_line, header) = best
            .filter(|best| best.0.0.1 > 0)
            .ok_or("the table is empty")?;
        let column = |name: &&str| match matches(&header, name)[..] {
            [position] => Ok((position, tidy(&header[position]).to_owned())),
            [first, second, ..] => Err(format!(
                "line {header_line}: columns {} and {} are both {name:?}; rename one",
                first + 1,
                second + 1
            )),
            [] => {
                let headings = || {
                    header
                        .iter()
                        .map(tidy)
                        .filter(|heading| !heading.is_empty())
                };
                let hint = nearest_name(name, headings())
                    .map(|near| format!(" Did you mean {near:?}?"))
                    .unwrap_or_default();
                let listed = headings()
                    .take(30)
                    .map(short)
                    .collect::<Vec<_>>()
                    .join(", ");
                Err(format!(
                    "there is no column {name:?}.{hint} Line {header_line} has: {listed}. If those are split wrongly, give --delimiter"
                ))
            }
        };
        Ok(Self {
            text,
            delimiter,
            header_line,
            width: header.len(),
            columns: wanted.iter().map(column).collect::<Result<_, _>>()?,
        })
    }

    /// Shows `visit` each row below the header that is not blank, with its line. Returns warnings.
    pub(super) fn each_row(
        &self,
        mut visit: impl FnMut(usize, &StringRecord) -> Result<(), String>,
    ) -> Result<Vec<String>, String> {
        let (mut first_width, mut short_rows, mut tall_rows, mut last_line) =
            (None, Vec::new(), Vec::new(), self.header_line);
        for (line, row) in rows(self.text, self.delimiter)
            .skip_while(|row| row.0 <= self.header_line && &row.1[0] != END)
        {
            if &row[0] == END {
                let warning = |lines: &[usize], what: &str| {
                    Some(format!(
                        "{} of the rows {what}, first on line {}",
                        lines.len(),
                        lines.first()?
                    ))
                };
                let warnings = [
                    warning(&short_rows, "have fewer cells than the header"),
                    warning(&tall_rows, "have a quoted cell that spans lines"),
                ];
                return Ok(warnings.into_iter().flatten().collect());
            }
            last_line = line;
            if row.iter().all(|cell| tidy(cell).is_empty()) || row.as_slice().ends_with(END) {
                continue;
            }
            // A delimiter at the end of every row is harmless. One more in some rows has shifted
            // their cells.
            let usual = *first_width.get_or_insert(row.len()) == row.len()
                && row
                    .iter()
                    .skip(self.width)
                    .all(|cell| tidy(cell).is_empty());
            if row.len() > self.width && !usual {
                let advice = "put quotes around any cell that holds the delimiter, such as 1,5, or give --delimiter";
                return Err(format!(
                    "line {line} has {} cells, but the header has {}; {advice}",
                    row.len(),
                    self.width
                ));
            }
            short_rows.extend((row.len() < self.width).then_some(line));
            tall_rows.extend(row.as_slice().contains('\n').then_some(line));
            visit(line, &row)?;
        }
        Err(format!(
            "line {last_line}: a quote is opened and never closed"
        ))
    }
}
