//! Tables as people save them, through the library.
#![allow(clippy::unwrap_used)]

mod arms;
mod backtest;
mod books;
mod flags;
mod misreads;
mod pairing;
mod workbooks;

use cics::table::{self, ImportOptions, Imported, Table};
use cics::{Error, Objective};
use serde_json::{Value, json};

const ROWS: [(&str, f64); 6] = [
    ("North", 1180.0),
    ("North", 950.5),
    ("South", 1020.0),
    ("South", 1310.0),
    ("East", 990.0),
    ("East", 1005.0),
];
const CLEAN: &str =
    "site,price\nNorth,1180\nNorth,950.5\nSouth,1020\nSouth,1310\nEast,990\nEast,1005\n";

fn long() -> ImportOptions {
    ImportOptions::long(Objective::Minimize, "site", "price").with_cost(5.0)
}

fn wide<const N: usize>(columns: [&str; N]) -> ImportOptions {
    ImportOptions::wide(Objective::Minimize, columns).with_cost(5.0)
}

fn import(bytes: impl AsRef<[u8]>, options: &ImportOptions) -> Result<Imported, Error> {
    table::import(Table::from_bytes(bytes.as_ref()), options)
}

fn file(imported: &Imported) -> Value {
    json!(imported.problem)
}

fn numbers(value: &Value) -> Vec<f64> {
    serde_json::from_value(value["values"].clone()).unwrap()
}

/// Each alternative's samples.
fn samples(imported: &Imported) -> Vec<Vec<f64>> {
    let file = file(imported);
    let alternatives = file["alternatives"].as_array().unwrap().iter();
    alternatives.map(|own| numbers(&own["value"])).collect()
}

fn names(imported: &Imported) -> Vec<&str> {
    let alternatives = imported.problem.alternatives.iter();
    alternatives.map(|own| own.name.as_str()).collect()
}

/// Asserts the clean table's problem, and returns the warnings.
#[track_caller]
fn reads(bytes: impl AsRef<[u8]>, options: &ImportOptions) -> Vec<String> {
    let imported = import(bytes, options).unwrap();
    let expected = [[1180.0, 950.5], [1020.0, 1310.0], [990.0, 1005.0]];
    assert_eq!(samples(&imported), expected, "{:?}", imported.warnings);
    imported.warnings
}

#[track_caller]
fn reads_quietly(bytes: impl AsRef<[u8]>, options: &ImportOptions) {
    assert_eq!(reads(bytes, options), [""; 0]);
}

#[track_caller]
fn assert_says(messages: &[String], words: &[&str]) {
    let has_all = |message: &String| words.iter().all(|word| message.contains(word));
    assert!(messages.iter().any(has_all), "{words:?} in {messages:#?}");
}

#[track_caller]
fn warns(bytes: impl AsRef<[u8]>, options: &ImportOptions, words: &[&str]) -> Imported {
    let imported = import(bytes, options).unwrap();
    assert_says(&imported.warnings, words);
    imported
}

#[track_caller]
fn is_quiet(bytes: impl AsRef<[u8]>, options: &ImportOptions) {
    assert_eq!(import(bytes, options).unwrap().warnings, [""; 0]);
}

#[track_caller]
fn refuses(bytes: impl AsRef<[u8]>, options: &ImportOptions, words: &[&str]) {
    assert_says(&[import(bytes, options).unwrap_err().to_string()], words);
}
