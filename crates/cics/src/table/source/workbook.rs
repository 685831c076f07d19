//! One sheet of an xlsx, xls or ods file.

use std::cell::Cell;
use std::collections::HashMap;
use std::io::Cursor;
use std::panic;
use std::sync::Once;

use calamine::{
    Data, Dimensions, ExcelDateTime, Ods, Range, Reader, Sheet, SheetType, SheetVisible, Xls,
    XlsError, XlsOptions, Xlsx,
};
use cics_problems::memory;

use super::grid::{Grid, Merge};
use super::refusals::{damaged, too_many_cells};
use super::{Kind, archive, ods};
use crate::Error;
use crate::limits::table::{BYTES_PER_HELD_CELL, MOST_HELD_CELLS};
use crate::table::labels::{folded, listed};
use crate::text::short;

const ZIP: &[u8] = b"PK\x03\x04";
const COMPOUND_FILE: &[u8] = b"\xd0\xcf\x11\xe0";
const SECONDS_PER_DAY: f64 = 86_400.0;

pub(super) fn is_workbook(bytes: &[u8]) -> bool {
    bytes.starts_with(ZIP) || bytes.starts_with(COMPOUND_FILE)
}

/// The name and the cells of the sheet `wanted`, or else of the only filled one.
pub(super) fn read(bytes: &[u8], wanted: Option<&str>) -> Result<(String, Grid), Error> {
    without_panics(|| {
        let mut book = Book::open(bytes)?;
        let name = book.choose(wanted)?;
        let grid = book.cells(&name)?.finish(&book.merges(&name)?)?;
        Ok((name, grid))
    })
}

/// Calamine panics on some damaged files. That becomes an error, and the panic hook stays quiet for
/// this thread meanwhile.
fn without_panics<T>(
    work: impl FnOnce() -> Result<T, Error> + panic::UnwindSafe,
) -> Result<T, Error> {
    thread_local!(static IS_QUIET: Cell<bool> = const { Cell::new(false) });
    static WRAP_HOOK: Once = Once::new();
    WRAP_HOOK.call_once(|| {
        let usual = panic::take_hook();
        panic::set_hook(Box::new(move |panic| {
            if !IS_QUIET.get() {
                usual(panic);
            }
        }));
    });
    IS_QUIET.set(true);
    let result = panic::catch_unwind(work);
    IS_QUIET.set(false);
    result.unwrap_or_else(|_| Err(damaged("a record is malformed")))
}

enum Book<'a> {
    Xlsx(Box<Xlsx<Cursor<&'a [u8]>>>),
    Xls(Xls<Cursor<&'a [u8]>>),
    Ods(Ods<Cursor<&'a [u8]>>, HashMap<String, Vec<Merge>>),
}

impl<'a> Book<'a> {
    fn open(bytes: &'a [u8]) -> Result<Self, Error> {
        let source = Cursor::new(bytes);
        if bytes.starts_with(COMPOUND_FILE) {
            // A few cells can span a large rectangle, so it may take only the memory that there is.
            let fits = |cells: &usize| {
                memory::ensure(cells * BYTES_PER_HELD_CELL + 16 * bytes.len()).is_ok()
            };
            let sizes = (0..8).map(|halvings| MOST_HELD_CELLS >> halvings);
            let mut options = XlsOptions::default();
            options.max_cells = sizes.clone().find(fits).unwrap_or_default();
            memory::ensure(16 * bytes.len())?;
            return match Xls::new_with_options(source, options) {
                Err(XlsError::CellLimitExceeded { max, .. }) => Err(too_many_cells(max)),
                book => book.map(Self::Xls).map_err(damaged),
            };
        }
        let mut archive = archive::open(bytes)?;
        let has = |part: &str| archive.index_for_name(part).is_some();
        if has("content.xml") {
            let merges = ods::survey(&mut archive)?;
            Ok(Self::Ods(Ods::new(source).map_err(damaged)?, merges))
        } else if has("[Content_Types].xml") && !has("xl/workbook.bin") {
            Ok(Self::Xlsx(Box::new(Xlsx::new(source).map_err(damaged)?)))
        } else {
            Err(Error::new(
                "this archive is not an xlsx or ods workbook; unpack it, or save it as one of those or as CSV",
            ))
        }
    }

    fn choose(&mut self, wanted: Option<&str>) -> Result<String, Error> {
        let sheets = match self {
            Self::Xlsx(book) => book.sheets_metadata(),
            Self::Xls(book) => book.sheets_metadata(),
            Self::Ods(book, _) => book.sheets_metadata(),
        };
        let is_table = |sheet: &&Sheet| sheet.typ == SheetType::WorkSheet;
        let sheets: Vec<_> = sheets.iter().filter(is_table).cloned().collect();
        let names = |sheets: &[Sheet]| listed(sheets.iter().map(|sheet| sheet.name.as_str()));
        if let Some(wanted) = wanted {
            let exact = sheets.iter().find(|sheet| sheet.name == wanted);
            let alike = |sheet: &&Sheet| folded(&sheet.name) == folded(wanted);
            let found = exact.or_else(|| sheets.iter().find(alike));
            return found.map(|sheet| sheet.name.clone()).ok_or_else(|| {
                let (wanted, names) = (short(wanted), names(&sheets));
                Error::new(format_args!(
                    "there is no sheet \"{wanted}\"; it has: {names}"
                ))
            });
        }
        let mut filled = Vec::new();
        for sheet in &sheets {
            if sheets.len() == 1 || self.is_filled(&sheet.name)? {
                filled.push(sheet.clone());
            }
        }
        let is_visible = |sheet: &Sheet| sheet.visible == SheetVisible::Visible;
        if filled.iter().any(is_visible) {
            filled.retain(is_visible);
        }
        match &filled[..] {
            [] => Err(Error::new("the table is empty")),
            [only] => Ok(only.name.clone()),
            several => Err(Error::new(format_args!(
                "it has several filled sheets; choose one with --sheet: {}",
                names(several)
            ))),
        }
    }

    fn is_filled(&mut self, sheet: &str) -> Result<bool, Error> {
        let mut is_filled = false;
        self.each_cell(sheet, |_, data, _| {
            is_filled = !matches!(data, Data::String(text) if text.trim().is_empty());
            Ok(!is_filled)
        })?;
        Ok(is_filled)
    }

    fn cells(&mut self, sheet: &str) -> Result<Grid, Error> {
        let mut grid = Grid::default();
        self.each_cell(sheet, |(row, column), data, currency| {
            let line = row + 1;
            match data {
                Data::Int(number) => grid.push_number(line, column, *number as f64, currency),
                Data::Float(number) => grid.push_number(line, column, *number, currency),
                Data::DateTime(time) => grid.push(line, column, written(time), Kind::Text),
                Data::Bool(true) => grid.push(line, column, "TRUE", Kind::Text),
                Data::Bool(false) => grid.push(line, column, "FALSE", Kind::Text),
                other => grid.push(line, column, other, Kind::Text),
            }
            .map(|()| true)
        })?;
        Ok(grid)
    }

    /// Shows `visit` each filled cell's position, value and currency, for as long as it returns
    /// true.
    fn each_cell(
        &mut self,
        sheet: &str,
        mut visit: impl FnMut((usize, usize), &Data, Option<char>) -> Result<bool, Error>,
    ) -> Result<(), Error> {
        let range: Range<Data> = match self {
            Self::Xls(book) => book.worksheet_range(sheet).map_err(damaged)?,
            Self::Ods(book, _) => book.worksheet_range(sheet).map_err(damaged)?,
            Self::Xlsx(book) => {
                // Cell by cell, so that the range which the sheet claims costs nothing.
                let mut cells = book.worksheet_cells_reader(sheet).map_err(damaged)?;
                let formats = cells.styles().iter().map(|style| &style.number_format);
                let currencies: Vec<_> = formats
                    .map(|format| currency(&format.as_ref()?.format_code))
                    .collect();
                while let Some((cell, style)) = cells.next_cell_with_style_id().map_err(damaged)? {
                    let (row, column) = cell.get_position();
                    let data = Data::from(cell.get_value().clone());
                    let currency = currencies.get(style).copied().flatten();
                    if data != Data::Empty
                        && !visit((row as usize, column as usize), &data, currency)?
                    {
                        break;
                    }
                }
                return Ok(());
            }
        };
        let (top, left) = range.start().unwrap_or_default();
        for (row, column, data) in range.used_cells() {
            if !visit((top as usize + row, left as usize + column), data, None)? {
                break;
            }
        }
        Ok(())
    }

    fn merges(&mut self, sheet: &str) -> Result<Vec<Merge>, Error> {
        let ranges = match self {
            Self::Xlsx(book) => book.merge_cells_by_sheet_name(sheet).map_err(damaged)?,
            Self::Xls(book) => book.merge_cells_by_sheet_name(sheet).map_err(damaged)?,
            Self::Ods(_, merges) => return Ok(merges.remove(sheet).unwrap_or_default()),
        };
        let merge = |range: &Dimensions| Merge {
            column: range.start.1 as usize,
            line: range.start.0 as usize + 1,
            last_line: range.end.0 as usize + 1,
        };
        Ok(ranges.iter().map(merge).collect())
    }
}

/// The sign that a number format shows. In `[$€-407]` the dollar is only syntax.
fn currency(format: &str) -> Option<char> {
    let format = format.replace("[$", "");
    format.chars().find(|&sign| "$€£¥₹₩₽₺₪".contains(sign))
}

/// A duration or a time of day as `1:30:00`, and a date as in ISO 8601.
fn written(time: &ExcelDateTime) -> String {
    let days = time.as_f64();
    if time.is_duration() || days < 1.0 {
        let micros = (days.abs() * SECONDS_PER_DAY * 1e6).round() as u64;
        let (minutes, seconds) = (micros / 60_000_000, (micros % 60_000_000) as f64 / 1e6);
        let sign = if days < 0.0 { "-" } else { "" };
        let pad = if seconds < 10.0 { "0" } else { "" };
        return format!("{sign}{}:{:02}:{pad}{seconds}", minutes / 60, minutes % 60);
    }
    let (year, month, day, hour, minute, second, _) = time.to_ymd_hms_milli();
    match (hour, minute, second) {
        (0, 0, 0) => format!("{year:04}-{month:02}-{day:02}"),
        _ => format!("{year:04}-{month:02}-{day:02}T{hour:02}:{minute:02}:{second:02}"),
    }
}
