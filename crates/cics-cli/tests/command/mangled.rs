//! Mangled files and tables are answered or refused: no panic, no hang, no NaN.

use proptest::prelude::*;
use proptest::sample::{Index, select};
use proptest::test_runner::RngSeed;
use serde_json::{Value, json};

use crate::{Desk, Run};

fn config(cases: u32) -> ProptestConfig {
    ProptestConfig {
        cases,
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        max_shrink_iters: 50,
        ..ProptestConfig::default()
    }
}

#[track_caller]
fn assert_sane(run: &Run) {
    let has_bad_number = run
        .out
        .split(|c: char| !c.is_alphabetic())
        .any(|word| word == "NaN" || word == "inf");
    assert!(
        (run.status == 0 && !has_bad_number) || (run.status == 2 && run.err.contains("error: ")),
        "{run:?}"
    );
}

fn examples() -> impl Strategy<Value = &'static str> {
    select(
        cics_problems::EXAMPLES
            .iter()
            .map(|example| example.json)
            .collect::<Vec<_>>(),
    )
}

/// Each edit replaces up to a few bytes with some others.
fn spliced(text: &str, edits: &[(Index, usize, &[u8])]) -> Vec<u8> {
    edits
        .iter()
        .fold(Vec::from(text), |bytes, (at, removed, inserted)| {
            let at = at.index(bytes.len() + 1);
            [
                &bytes[..at],
                inserted,
                &bytes[(at + removed).min(bytes.len())..],
            ]
            .concat()
        })
}

fn edits() -> impl Strategy<Value = Vec<(Index, usize, &'static [u8])>> {
    let pieces: [&[u8]; 14] = [
        b"", b"\"", b",", b";", b"\n", b"\r", b"-", b".", b"0", b"e99", b"\xff", b"\0", b"{", b"\t",
    ];
    prop::collection::vec((any::<Index>(), 0..4_usize, select(pieces.to_vec())), 1..4)
}

fn numbers(value: &mut Value) -> Vec<&mut Value> {
    match value {
        Value::Array(items) => items.iter_mut().flat_map(numbers).collect(),
        Value::Object(fields) => fields.values_mut().flat_map(numbers).collect(),
        Value::Number(_) => vec![value],
        _ => Vec::new(),
    }
}

proptest! {
    #![proptest_config(config(300))]

    #[test]
    fn instance_files_with_damaged_bytes(file in examples(), edits in edits()) {
        assert_sane(&Desk::new().run_with("solve -", spliced(file, &edits)));
    }

    #[test]
    fn instance_files_with_extreme_numbers(
        file in examples(),
        changes in prop::collection::vec((any::<Index>(), select(vec![0.0, 1.0, -1.0, 5e-324, 1e-300, 1e-17, 1e17, 1e100, -1e100])), 1..4),
        command in select(vec!["solve -", "inspect -", "exact - --time-limit 1", "simulate - --trials 200 --policy paper", "report - -o - --trials 200", "explain - --effort 0.01", "tree - --policy tuned"]),
    ) {
        let mut file: Value = serde_json::from_str(file).unwrap();
        for (at, number) in changes {
            let mut found = numbers(&mut file);
            **at.get_mut(&mut found) = json!(number);
        }
        assert_sane(&Desk::new().run_with(command, file.to_string()));
    }

    #[test]
    fn tables_with_damaged_bytes(edits in edits(), flags in select(vec!["--name n --value v --cost-column c", "--columns v,c --cost 1"])) {
        let table = spliced("Title\nn,v,c\n\"a, b\",\"1,200.5\",1\nc,NA,2\nc,-3e2,2\n", &edits);
        assert_sane(&Desk::new().run_with(&format!("import - --objective maximize {flags}"), table));
    }
}
