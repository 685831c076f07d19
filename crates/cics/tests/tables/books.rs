//! Small workbooks, written from the formats' specifications.

use std::io::{Cursor, Write};

use zip::ZipWriter;
use zip::write::SimpleFileOptions;

#[derive(Clone, Copy)]
pub(crate) enum Stored {
    Empty,
    Text(&'static str),
    /// It is merged with the cell below.
    Merged(&'static str),
    Number(f64),
    /// With its stored result.
    Formula(f64),
    DivisionByZero,
    /// 1 March 2024.
    Date,
    Seconds(u32),
}

pub(crate) type Sheet<'a> = (&'a str, &'a [Vec<Stored>]);
pub(crate) type Parts = Vec<(String, Vec<u8>)>;

type Save = fn(&[Sheet<'_>]) -> Vec<u8>;

pub(crate) const FORMATS: [Save; 3] = [
    |sheets| zipped(&xlsx(sheets)),
    |sheets| zipped(&ods(sheets)),
    |sheets| compound(&xls(sheets)),
];
const DATE: f64 = 45_352.0;

fn cells(rows: &[Vec<Stored>]) -> impl Iterator<Item = (u16, u16, Stored)> {
    (0..).zip(rows).flat_map(|(row, cells)| {
        (0..)
            .zip(cells)
            .map(move |(column, &cell)| (row, column, cell))
    })
}

fn merges(rows: &[Vec<Stored>]) -> impl Iterator<Item = (u16, u16)> {
    cells(rows)
        .filter(|own| matches!(own.2, Stored::Merged(_)))
        .map(|own| (own.0, own.1))
}

pub(crate) fn zipped(parts: &Parts) -> Vec<u8> {
    let mut archive = ZipWriter::new(Cursor::new(Vec::new()));
    for (name, bytes) in parts {
        archive
            .start_file(name, SimpleFileOptions::default())
            .unwrap();
        archive.write_all(bytes).unwrap();
    }
    archive.finish().unwrap().into_inner()
}

/// The last part holds the cells.
pub(crate) fn xlsx(sheets: &[Sheet<'_>]) -> Parts {
    const RELATIONS: &str = "http://schemas.openxmlformats.org/officeDocument/2006/relationships";
    let link = |id: usize, role: &str, to: &str| {
        format!(r#"<Relationship Id="r{id}" Type="{RELATIONS}/{role}" Target="{to}"/>"#)
    };
    let at = |row: u16, column: u16| format!("{}{}", char::from(b'A' + column as u8), row + 1);
    let (mut listed, mut links, mut parts) = (String::new(), String::new(), Vec::new());
    for (id, (name, rows)) in (1..).zip(sheets) {
        listed += &format!(r#"<sheet name="{name}" sheetId="{id}" r:id="r{id}"/>"#);
        links += &link(id, "worksheet", &format!("worksheets/sheet{id}.xml"));
        let mut body = String::new();
        for (row, column, cell) in cells(rows) {
            let cell = match cell {
                Stored::Empty => ">".into(),
                Stored::Text(text) | Stored::Merged(text) => {
                    format!(r#" t="inlineStr"><is><t>{text}</t></is>"#)
                }
                Stored::Number(number) => format!("><v>{number}</v>"),
                Stored::Formula(number) => format!("><f>Z9</f><v>{number}</v>"),
                Stored::DivisionByZero => r#" t="e"><f>1/0</f><v>#DIV/0!</v>"#.into(),
                Stored::Date => format!(r#" s="1"><v>{DATE}</v>"#),
                Stored::Seconds(seconds) => {
                    format!(r#" s="2"><v>{}</v>"#, f64::from(seconds) / 86_400.0)
                }
            };
            let opening = if column == 0 {
                format!(r#"</row><row r="{}">"#, row + 1)
            } else {
                String::new()
            };
            body += &format!(r#"{opening}<c r="{}"{cell}</c>"#, at(row, column));
        }
        let merged: String = merges(rows)
            .map(|(row, column)| {
                format!(
                    r#"<mergeCell ref="{}:{}"/>"#,
                    at(row, column),
                    at(row + 1, column)
                )
            })
            .collect();
        let body = body.strip_prefix("</row>").unwrap_or("<row>");
        let sheet = format!(
            r#"<worksheet><dimension ref="A1:XFD1048576"/><sheetData>{body}</row></sheetData><mergeCells>{merged}</mergeCells></worksheet>"#
        );
        parts.push((format!("xl/worksheets/sheet{id}.xml"), sheet));
    }
    let currencies = r#"<numFmts><numFmt numFmtId="164" formatCode="[$€-407]0"/><numFmt numFmtId="165" formatCode="&quot;$&quot;0"/></numFmts>"#;
    let styles = [0, 14, 46, 164, 165]
        .map(|id| format!(r#"<xf numFmtId="{id}"/>"#))
        .concat();
    let fixed = [
        ("[Content_Types].xml", "<Types/>".into()),
        (
            "_rels/.rels",
            format!(
                "<Relationships>{}</Relationships>",
                link(1, "officeDocument", "xl/workbook.xml")
            ),
        ),
        (
            "xl/_rels/workbook.xml.rels",
            format!("<Relationships>{links}</Relationships>"),
        ),
        (
            "xl/styles.xml",
            format!("<styleSheet>{currencies}<cellXfs>{styles}</cellXfs></styleSheet>"),
        ),
        (
            "xl/workbook.xml",
            format!(r#"<workbook xmlns:r="{RELATIONS}"><sheets>{listed}</sheets></workbook>"#),
        ),
    ];
    let all = fixed
        .map(|(name, text)| (name.to_owned(), text))
        .into_iter()
        .chain(parts);
    all.map(|(name, text)| (name, text.into())).collect()
}

/// The last part holds the cells.
pub(crate) fn ods(sheets: &[Sheet<'_>]) -> Parts {
    let cell = |cell: &Stored| {
        let text = |text: &str| format!(r#"office:value-type="string"><text:p>{text}</text:p>"#);
        let inner = match *cell {
            Stored::Empty => ">".into(),
            Stored::Text(own) => text(own),
            Stored::Merged(own) => format!(r#"table:number-rows-spanned="2" {}"#, text(own)),
            Stored::Number(number) => {
                format!(r#"office:value-type="float" office:value="{number}">"#)
            }
            Stored::Formula(number) => format!(
                r#"table:formula="of:=[.Z9]" office:value-type="float" office:value="{number}">"#
            ),
            Stored::DivisionByZero => format!(r#"calcext:value-type="error" {}"#, text("#DIV/0!")),
            Stored::Date => r#"office:value-type="date" office:date-value="2024-03-01">"#.into(),
            Stored::Seconds(seconds) => {
                format!(r#"office:value-type="time" office:time-value="PT{seconds}S">"#)
            }
        };
        format!("<table:table-cell {inner}</table:table-cell>")
    };
    let row = |row: &Vec<Stored>| {
        format!(
            "<table:table-row>{}</table:table-row>",
            row.iter().map(cell).collect::<String>()
        )
    };
    // A spreadsheet program fills each sheet up like this.
    let rest = r#"<table:table-row table:number-rows-repeated="1048000"><table:table-cell table:number-columns-repeated="16384"/></table:table-row>"#;
    let table = |(name, rows): &Sheet<'_>| {
        format!(
            r#"<table:table table:name="{name}">{}{rest}</table:table>"#,
            rows.iter().map(row).collect::<String>()
        )
    };
    let content = format!(
        "<office:spreadsheet>{}</office:spreadsheet>",
        sheets.iter().map(table).collect::<String>()
    );
    let parts = [
        ("mimetype", "application/vnd.oasis.opendocument.spreadsheet"),
        ("META-INF/manifest.xml", "<manifest:manifest/>"),
        ("content.xml", &content),
    ];
    parts.map(|(name, text)| (name.into(), text.into())).into()
}

pub(crate) fn compound(stream: &[u8]) -> Vec<u8> {
    let mut file =
        cfb::CompoundFile::create_with_version(cfb::Version::V3, Cursor::new(Vec::new())).unwrap();
    file.create_stream("Workbook")
        .unwrap()
        .write_all(stream)
        .unwrap();
    file.into_inner().into_inner()
}

fn words(words: &[u16]) -> Vec<u8> {
    words.iter().flat_map(|word| word.to_le_bytes()).collect()
}

fn record(kind: u16, parts: &[&[u8]]) -> Vec<u8> {
    let data = parts.concat();
    [words(&[kind, data.len() as u16]), data].concat()
}

/// The records of BIFF8.
pub(crate) fn xls(sheets: &[Sheet<'_>]) -> Vec<u8> {
    let (begin, end) = (
        |kind| record(0x809, &[&words(&[0x600, kind])]),
        record(0x0a, &[]),
    );
    let body = |rows: &[Vec<Stored>]| {
        let mut body = begin(0x10);
        for (row, column, cell) in cells(rows) {
            let at = |style| words(&[row, column, style]);
            let number = |style, number: f64| record(0x203, &[&at(style), &number.to_le_bytes()]);
            body.extend(match cell {
                Stored::Empty => Vec::new(),
                Stored::Text(text) | Stored::Merged(text) => record(
                    0x204,
                    &[&at(0), &words(&[text.len() as u16]), &[0], text.as_bytes()],
                ),
                Stored::Number(own) => number(0, own),
                Stored::Formula(own) => record(
                    0x06,
                    &[&at(0), &own.to_le_bytes(), &[0; 6], &[3, 0, 0x1e, 1, 0]],
                ),
                Stored::DivisionByZero => record(0x205, &[&at(0), &[0x07, 1]]),
                Stored::Date => number(1, DATE),
                Stored::Seconds(seconds) => number(2, f64::from(seconds) / 86_400.0),
            });
        }
        body.extend(
            merges(rows).flat_map(|(row, column)| {
                record(0xe5, &[&words(&[1, row, row + 1, column, column])])
            }),
        );
        [body, end.clone()].concat()
    };
    let mut globals = begin(0x05);
    globals.extend(
        [0, 14, 46]
            .into_iter()
            .flat_map(|format| record(0xe0, &[&words(&[0, format])])),
    );
    let start =
        globals.len() + sheets.iter().map(|sheet| 12 + sheet.0.len()).sum::<usize>() + end.len();
    let mut bodies = Vec::new();
    for (name, rows) in sheets {
        let offset = (start + bodies.len()) as u32;
        globals.extend(record(
            0x85,
            &[
                &offset.to_le_bytes(),
                &[0, 0, name.len() as u8, 0],
                name.as_bytes(),
            ],
        ));
        bodies.extend(body(rows));
    }
    [globals, end.clone(), bodies].concat()
}
