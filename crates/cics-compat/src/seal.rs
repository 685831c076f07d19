//! Checksums of what each release left, so that no edit goes unnoticed.

use std::fs;
use std::path::Path;

const SEALS: &[(&str, u64)] = &[
    ("releases/0.1.0", 0x72e6_a405_ae81_ca62),
    ("tests/api", 0xb946_3366_f730_ff9d),
];

/// FNV-1a over the names and contents under `path`.
fn checksum(path: &Path, start: u64) -> u64 {
    let mix = |sum: u64, bytes: &[u8]| {
        bytes.iter().fold(sum, |sum, &byte| {
            (sum ^ u64::from(byte)).wrapping_mul(0x100_0000_01b3)
        })
    };
    let sum = mix(start, path.file_name().unwrap().as_encoded_bytes());
    if path.is_dir() {
        let mut entries: Vec<_> = fs::read_dir(path)
            .unwrap()
            .map(|entry| entry.unwrap().path())
            .collect();
        entries.sort();
        return entries.iter().fold(sum, |sum, entry| checksum(entry, sum));
    }
    let mut bytes = fs::read(path).unwrap();
    if path.extension().is_some_and(|extension| extension == "rs") {
        // A new rustfmt may move these.
        bytes.retain(|byte| !byte.is_ascii_whitespace() && *byte != b',');
    }
    mix(sum, &bytes)
}

#[test]
fn nothing_recorded_was_edited() {
    let root = Path::new(env!("CARGO_MANIFEST_DIR"));
    let found: Vec<_> = SEALS
        .iter()
        .map(|&(path, _)| (path, checksum(&root.join(path), 0xcbf2_9ce4_8422_2325)))
        .collect();
    assert!(
        found == SEALS,
        "restore the records and mend the product instead; found {found:x?}"
    );
    for release in fs::read_dir(root.join("releases")).unwrap() {
        let release = release.unwrap().path();
        assert!(
            SEALS.iter().any(|(path, _)| release.ends_with(path)),
            "{release:?} has no seal"
        );
    }
}
