//! The filled cells of a sheet, however far apart they lie.

use std::fmt::{Display, Write};

use cics_problems::memory;

use super::refusals::{too_large, too_many_cells};
use super::{Kind, Row};
use crate::Error;
use crate::limits::table::{MOST_COLUMNS, MOST_MEBIBYTES, MOST_SHEET_CELLS};

#[derive(Debug, Clone, Copy)]
struct Entry {
    line: u32,
    column: u32,
    /// Where its text is.
    start: u32,
    end: u32,
    kind: Kind,
}

impl Entry {
    fn position(&self) -> (usize, usize) {
        (self.line as usize, self.column as usize)
    }
}

/// A cell that is merged with those below it.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Merge {
    pub(super) column: usize,
    pub(super) line: usize,
    pub(super) last_line: usize,
}

#[derive(Debug, Clone, Default)]
pub(in crate::table) struct Grid {
    texts: String,
    entries: Vec<Entry>,
}

impl Grid {
    pub(super) fn push(
        &mut self,
        line: usize,
        column: usize,
        text: impl Display,
        kind: Kind,
    ) -> Result<(), Error> {
        let (start, room) = (self.texts.len(), self.texts.capacity());
        write!(self.texts, "{text}").map_err(Error::new)?;
        if self.texts.len() > MOST_MEBIBYTES << 20 {
            return Err(too_large());
        } else if self.texts.capacity() > room {
            // There must be room for it to double once more.
            memory::ensure(2 * self.texts.capacity())?;
        }
        if self.texts[start..].trim().is_empty() {
            self.texts.truncate(start);
            return Ok(());
        }
        let is_within = column < MOST_COLUMNS && self.entries.len() < MOST_SHEET_CELLS;
        let line = u32::try_from(line).ok().filter(|_| is_within);
        let entry = Entry {
            line: line.ok_or_else(|| too_many_cells(MOST_SHEET_CELLS))?,
            column: column as u32,
            start: start as u32,
            end: self.texts.len() as u32,
            kind,
        };
        Ok(memory::push(&mut self.entries, entry, 0)?)
    }

    pub(super) fn push_number(
        &mut self,
        line: usize,
        column: usize,
        number: f64,
        currency: Option<char>,
    ) -> Result<(), Error> {
        let kind = Kind::Number(currency);
        if number == 0.0 || (1e-6..1e21).contains(&number.abs()) {
            self.push(line, column, number + 0.0, kind)
        } else {
            self.push(line, column, format_args!("{number:e}"), kind)
        }
    }

    /// Puts the cells in order, and repeats each merged one in the filled rows that it covers.
    pub(super) fn finish(mut self, merges: &[Merge]) -> Result<Self, Error> {
        self.entries.sort_unstable_by_key(Entry::position);
        let rows = || self.entries.chunk_by(|a, b| a.line == b.line);
        let widths = rows().filter_map(|row| Some(row.last()?.column as usize + 1));
        if widths.sum::<usize>() > MOST_SHEET_CELLS {
            return Err(too_many_cells(MOST_SHEET_CELLS));
        }
        let lines: Vec<_> = rows().map(|row| row[0].line).collect();
        let (filled, mut merges) = (self.entries.len(), merges.to_vec());
        merges.sort_unstable();
        // Only a damaged file has merges that overlap.
        merges.dedup_by(|next, kept| next.column == kept.column && next.line <= kept.last_line);
        for merge in merges {
            let own = &self.entries[..filled];
            let Ok(top) = own.binary_search_by_key(&(merge.line, merge.column), Entry::position)
            else {
                continue;
            };
            let (top, kind) = (own[top], Kind::Covered);
            let below = lines[lines.partition_point(|&line| line <= top.line)..].iter();
            for &line in below.take_while(|&&line| line as usize <= merge.last_line) {
                if self.entries.len() >= MOST_SHEET_CELLS {
                    return Err(too_many_cells(MOST_SHEET_CELLS));
                }
                memory::push(&mut self.entries, Entry { line, kind, ..top }, 0)?;
            }
        }
        // What a merge hides is not what its owner sees.
        let order = |entry: &Entry| (entry.position(), entry.kind != Kind::Covered, entry.start);
        self.entries.sort_unstable_by_key(order);
        self.entries.dedup_by_key(|entry| entry.position());
        Ok(self)
    }

    pub(super) fn cursor(&self) -> Cursor<'_> {
        Cursor {
            texts: &self.texts,
            entries: &self.entries,
        }
    }
}

pub(super) struct Cursor<'a> {
    texts: &'a str,
    entries: &'a [Entry],
}

impl Cursor<'_> {
    pub(super) fn read(&mut self, row: &mut Row) -> bool {
        let Some(entries) = self.entries.chunk_by(|a, b| a.line == b.line).next() else {
            return false;
        };
        self.entries = &self.entries[entries.len()..];
        row.line = entries[0].line as usize;
        row.cells.clear();
        row.kinds.clear();
        for entry in entries {
            while row.len() < entry.column as usize {
                row.cells.push_field("");
                row.kinds.push(Kind::Text);
            }
            let text = &self.texts[entry.start as usize..entry.end as usize];
            row.cells.push_field(text.trim());
            row.kinds.push(entry.kind);
        }
        true
    }
}
