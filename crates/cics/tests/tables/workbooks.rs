//! Each test holds for xlsx, ods and xls, unless it names one.

use std::io::{Cursor, Write};

use cics_core::Random;

use crate::books::Stored::{self, *};
use crate::books::{FORMATS, Parts, compound, ods, xls, xlsx, zipped};
use crate::*;

fn clean() -> Vec<Vec<Stored>> {
    let rows = ROWS.map(|(site, price)| vec![Text(site), Number(price)]);
    [vec![Text("site"), Text("price")]]
        .into_iter()
        .chain(rows)
        .collect()
}

fn rich() -> Vec<Vec<Stored>> {
    let mut rows = clean();
    for row in [1, 3, 5] {
        (rows[row][0], rows[row + 1][0]) = (Merged(ROWS[row].0), Empty);
    }
    (rows[1][1], rows[3][1]) = (Formula(1180.0), Text("$1,020.00"));
    rows[0].extend([Text("day"), Text("took")]);
    rows[1..]
        .iter_mut()
        .for_each(|row| row.extend([Date, Seconds(90_090)]));
    rows.splice(..0, [vec![Text("Bids")], vec![Empty]]);
    rows
}

/// The archive with the first `old` of its cells' part as `new`.
fn edited(mut parts: Parts, edits: &[(&str, &str)]) -> Vec<u8> {
    let bytes = &mut parts.last_mut().unwrap().1;
    for (old, new) in edits {
        let text = str::from_utf8(bytes).unwrap();
        assert!(text.contains(old));
        *bytes = text.replacen(old, new, 1).into();
    }
    zipped(&parts)
}

#[test]
fn merged_names_formulas_dates_and_durations_are_read() {
    for save in FORMATS {
        let book = save(&[("Bids", &rich())]);
        let options = long()
            .with_cost_column("took")
            .with_where("day", "2024-03-01");
        reads_quietly(&book, &options);
        let imported = import(&book, &options).unwrap();
        assert_eq!(file(&imported)["alternatives"][2]["cost"], 90_090);
        assert_eq!(
            (
                imported.summary.sheet.as_deref(),
                imported.summary.header_line
            ),
            (Some("Bids"), Some(3))
        );
        refuses(
            &book,
            &wide(["day"]),
            &["row 4, column \"day\"", "is a date"],
        );
    }
}

#[test]
fn a_stored_number_needs_no_decimal_mark() {
    for save in FORMATS {
        let rows = [vec![Number(2021.0)], vec![Number(1.234)], vec![Text("2,5")]];
        assert_eq!(
            samples(&import(save(&[("a", &rows)]), &wide(["2021"])).unwrap()),
            [[1.234, 2.5]]
        );
    }
}

#[test]
fn an_error_cell_is_skipped_with_a_warning() {
    for save in FORMATS {
        let mut rows = clean();
        rows.push(vec![Text("East"), DivisionByZero]);
        let book = save(&[("Bids", &rows)]);
        assert_says(&reads(&book, &long()), &["#DIV/0!", "row 8", "--missing"]);
        reads_quietly(book, &long().with_missing(["#DIV/0!"]));
    }
}

#[test]
fn several_filled_sheets_are_listed() {
    for save in FORMATS {
        reads_quietly(save(&[("Spare", &[]), ("Bids", &clean())]), &long());
        let book = save(&[
            ("Notes", &[vec![Text("hello")]]),
            ("Spare", &[]),
            ("Bids", &clean()),
        ]);
        refuses(&book, &long(), &["--sheet: Notes, Bids"]);
        reads_quietly(&book, &long().with_sheet("bids"));
        refuses(
            &book,
            &long().with_sheet("Asks"),
            &["no sheet \"Asks\"", "Notes, Spare, Bids"],
        );
    }
}

#[test]
fn xlsx_formats_in_two_currencies_are_pointed_out() {
    let edits = [
        (r#"r="B2""#, r#"r="B2" s="3""#),
        (r#"r="B3""#, r#"r="B3" s="4""#),
    ];
    let book = |edits| edited(xlsx(&[("Bids", &clean())]), edits);
    reads_quietly(book(&edits[..1]), &long());
    assert_says(&reads(book(&edits), &long()), &["in €", "in $"]);
}

#[test]
fn a_huge_range_costs_nothing_or_is_refused() {
    let far = r#"<row><c r="XFD1048576"><v>1</v></c></row></sheetData>"#;
    let merged = r#"<mergeCells><mergeCell ref="A7:A1048575"/>"#;
    reads(
        edited(
            xlsx(&[("Bids", &clean())]),
            &[("</sheetData>", far), ("<mergeCells>", merged)],
        ),
        &long(),
    );

    let repeated = |rows: &str, columns: &str| {
        let row = format!(
            r#"<table:table-row table:number-rows-repeated="{rows}"><table:table-cell table:number-columns-repeated="{columns}" "#
        );
        edited(
            ods(&[("Bids", &clean())]),
            &[("<table:table-row><table:table-cell ", &row)],
        )
    };
    for (rows, columns) in [("1000000000", "1"), ("1", "1000000000"), ("1000000", "90")] {
        refuses(repeated(rows, columns), &long(), &["the limit"]);
    }

    let mut rows = clean();
    rows.resize(65_000, Vec::new());
    rows.push([vec![Empty; 255], vec![Number(1.0)]].concat());
    refuses(compound(&xls(&[("Bids", &rows)])), &long(), &["the limit"]);
}

#[test]
fn a_small_archive_that_unpacks_past_the_limit_is_refused() {
    let mut part = zip::ZipWriter::new(Cursor::new(Vec::new()));
    part.start_file("part", zip::write::SimpleFileOptions::default())
        .unwrap();
    part.write_all(&vec![b' '; 8 << 20]).unwrap();
    let mut part = part.finish_into_readable().unwrap();
    let mut archive = zip::ZipWriter::new(Cursor::new(Vec::new()));
    for copy in 0..65 {
        archive
            .raw_copy_file_rename(part.by_index(0).unwrap(), format!("part{copy}"))
            .unwrap();
    }
    let mut bytes = archive.finish().unwrap().into_inner();
    refuses(&bytes, &long(), &["unpacks to more than 512 MiB"]);

    let (declared, mut lies) = ((8_u32 << 20).to_le_bytes(), 0);
    for (signature, offset) in [(b"PK\x03\x04", 22), (b"PK\x01\x02", 24)] {
        for start in 0..bytes.len() - 28 {
            if bytes[start..].starts_with(signature)
                && bytes[start + offset..].starts_with(&declared)
            {
                bytes[start + offset..][..4].copy_from_slice(&[9, 0, 0, 0]);
                lies += 1;
            }
        }
    }
    let cause = import(bytes, &long()).unwrap_err().to_string();
    assert!(
        lies == 130 && (cause.contains("unpacks") || cause.contains("damaged")),
        "{cause}"
    );
}

fn mangled(mut bytes: Vec<u8>, random: &mut Random) -> Vec<u8> {
    let mut below = |end: usize| random.bits() as usize % end.max(1);
    let pieces: [&[u8]; 8] = [
        b"\0",
        b"\xff\xff",
        b"\xff\xff\xff\x7f",
        b"4294967295",
        b"<",
        b"\"",
        b"-",
        b"e999",
    ];
    for _ in 0..=below(3) {
        let (at, piece) = (below(bytes.len()), pieces[below(pieces.len())]);
        let end = |length: usize| (at + length).min(bytes.len());
        let (range, new) = match below(8) {
            0 => (at..bytes.len(), &[][..]),
            1 => (at..end(below(40)), &[][..]),
            2 | 3 => (at..at, piece),
            _ => (at..end(piece.len()), piece),
        };
        bytes.splice(range, new.iter().copied());
    }
    bytes
}

/// Damage inside a sound container reaches the parsers, and damage to the container does not.
#[test]
fn mangled_workbooks_are_read_or_refused() {
    let rows = rich();
    let sheets = [("Spare", &[][..]), ("Bids", &rows)];
    let (mut read, mut refused) = (0, 0);
    for seed in 0..3000 {
        let mut random = Random::new(seed, 0);
        let bytes = match seed % 6 {
            format @ 0..3 => mangled(FORMATS[format as usize](&sheets), &mut random),
            3 => compound(&mangled(xls(&sheets), &mut random)),
            format => {
                let mut parts = [xlsx, ods][format as usize - 4](&sheets);
                let part = (random.bits() as usize % (2 * parts.len())).min(parts.len() - 1);
                parts[part].1 = mangled(parts[part].1.clone(), &mut random);
                zipped(&parts)
            }
        };
        match import(bytes, &long()) {
            Ok(imported) => read += usize::from(imported.problem.instance().is_ok()),
            Err(error) => refused += usize::from(!error.cause().is_empty()),
        }
    }
    assert!(
        read + refused == 3000 && read > 100 && refused > 100,
        "{read} and {refused}"
    );
}
