//! `import` on tables as people save them.

use serde_json::json;

use crate::{Desk, Run, every_saving};

const CLEAN: &str = "supplier,price\nMüller,1200.5\nsouth,980\nMüller,1100\nsouth,-15.25\n";
const LONG: &str = "--name supplier --value price --cost 2";

fn import(table: impl AsRef<[u8]>, flags: &str) -> Run {
    Desk::new().run_with(&format!("import - --objective minimize {flags}"), table)
}

#[test]
fn a_long_table_gives_one_box_per_name() {
    let samples = |name, values| json!({"name": name, "type": "pandora", "cost": 2, "value": {"type": "samples", "values": values}});
    assert_eq!(
        import(CLEAN, LONG).json()["alternatives"],
        json!([
            samples("Müller", json!([1200.5, 1100])),
            samples("south", json!([980, -15.25]))
        ])
    );
}

#[test]
fn every_way_of_saving_gives_the_clean_result() {
    let written = [
        "Prices 2024;;\n\n;SUPPLIER;Price\n1;Müller;1.200,50 €\n2;south;980\n;;\n3;Müller;1.100\n4;south;-15,25 €\n5;south;NA",
        "sep=\t\nsupplier\tprice\tnote\nMüller\t1 200.5\t5\" nails\nsouth\t980\nMüller\t1100\t\nsouth\t(15.25)\t\n",
        "\"supplier\", \"price\"\n\"Müller\",\"$1,200.50\",\nsouth , 980,\nMüller,\"$1,100\",\nsouth,-$15.25,\n,7,\n",
    ];
    for table in every_saving(CLEAN)
        .into_iter()
        .chain(written.map(Vec::from))
    {
        assert_eq!(import(table, LONG).ok(), import(CLEAN, LONG).ok());
    }
}

#[test]
fn a_wide_table_counts_what_it_skips() {
    let run = import(
        "book,North,South,West\nx,1,NA,\ny,2,3,\n",
        "--columns north,south,west --cost 1 --select 2 --type weighing_scale",
    );
    assert_eq!(
        run.err,
        "Read 2 alternatives with 3 values from 2 rows, below the header on line 1.\n\
         Skipped no rows; found 3 empty or NA cells.\n\
         warning: standard input: \"West\" has no values, and is left out\n"
    );
    let instance = run.json();
    assert_eq!(
        (
            &instance["constraint"]["k"],
            &instance["alternatives"][1]["name"]
        ),
        (&json!(2), &json!("South"))
    );
}

#[test]
fn flags_settle_what_is_ambiguous() {
    let first = |table: &str, flags: &str| import(table, flags).json()["alternatives"][0].clone();
    for (mark, value) in [("point", json!(1234)), ("comma", json!(1.234))] {
        assert_eq!(
            first(
                "supplier;price\na;1,234\n",
                &format!("{LONG} --decimal {mark}")
            )["value"]["values"],
            json!([value])
        );
    }
    assert_eq!(
        first("price\n1,5\n2\n", "--columns price --cost 1")["value"]["values"],
        json!([1.5, 2])
    );
    let costed = first(
        "n,v,fee\na,1,\na,2,0.5\n",
        "--name n --value v --cost-column fee --type partial_inspection --peek-cost 0.1",
    );
    assert_eq!(
        (&costed["open_cost"], &costed["peek_cost"]),
        (&json!(0.5), &json!(0.1))
    );
}

#[test]
fn what_cannot_be_read_safely_is_refused() {
    let tables = [
        "",
        "supplier,price\n",
        "supplier,prize\na,1\n",
        "supplier,price,price\na,1,2\n",
        "supplier;price\na;1,234\n",
        "supplier;price\na;1,5\nb;2.5\n",
        "supplier,price\r\n\r\na,1\r\n\r\nb,1,5\r\n",
        "supplier,price,note\na,1,\nb,1,234,\n",
        "supplier,price\na,1\nb,about 5\n",
        "supplier,price\na,$1\nb,£1\n",
        "supplier,price,note\na,1,\"oops\nb,2,\n",
    ];
    let costs = import(
        "n,v,fee\na,1,2\nb,1,\n",
        "--name n --value v --cost-column fee",
    )
    .refusal();
    insta::assert_snapshot!(tables.map(|table| import(table, LONG).refusal()).concat() + &costs);
}

#[test]
fn names_that_look_alike_are_joined_or_pointed_out() {
    assert_eq!(
        import(CLEAN.replacen('ü', "u\u{308}", 1), LONG).ok(),
        import(CLEAN, LONG).ok()
    );
    for other in ["South", "south.", "ｓouth"] {
        assert!(
            import(CLEAN.replacen("south", other, 1), LONG)
                .err
                .contains("look alike"),
            "{other}"
        );
    }
}

#[test]
fn each_reading_flag_reaches_the_table() {
    let messy =
        b"supplier|price|in\n|EUR|\nM\x9fller|1200.5*|EUR\nsouth|980|EUR\nm\x9fller|1100|EUR\n\
        |-999|EUR\n|7|JPY\nwest|1|EUR\nsouth|-15.25|EUR\n\nsupplier|price\n";
    let flags = "--delimiter pipe --encoding macintosh --rows 3-9 --where in=EUR --where supplier!=west \
        --missing -999 --fill-down --merge-names --strip-notes";
    let run = import(messy, &format!("{LONG} {flags}"));
    assert!(
        run.err
            .contains("Skipped 3 rows: 1 with an empty or NA value, 2 by --where"),
        "{run:?}"
    );
    assert_eq!(run.ok(), import(CLEAN, LONG).ok());
    assert!(
        import(CLEAN, &format!("{LONG} --sheet a"))
            .refusal()
            .contains("not a workbook")
    );
}

#[test]
fn estimates_need_all_their_columns_and_no_others() {
    let with = |flags| {
        import(
            "n,a,b,c\nx,1,2,9\n",
            &format!("--cost-column c --cost-rate 2 {flags}"),
        )
    };
    let normal = with("--name n --mean a --sd b").json()["alternatives"][0].take();
    assert_eq!(
        (&normal["value"]["sd"], &normal["cost"]),
        (&json!(2), &json!(18))
    );
    let pert = import(
        "n,a,b,c\nx,1,2,9\n",
        "--name n --low a --mode b --high c --cost 1",
    )
    .json();
    assert_eq!(
        pert["alternatives"][0]["value"],
        json!({"type": "pert", "min": 1, "mode": 2, "max": 9})
    );
    for flags in [
        "--name n",
        "--name n --mean a",
        "--name n --value a --sd b",
        "--name n --value a --mean a --sd b",
        "--name n --mode a --high b",
        "--columns a --value b",
        "--mean a --sd b",
    ] {
        assert!(with(flags).refusal().contains("Usage:"), "{flags}");
    }
}

#[test]
fn a_backtest_has_the_documented_keys() {
    let backtest = |flags| {
        let command = format!("backtest - --objective maximize --columns a,b --cost 1 {flags}");
        Desk::new().run_with(
            &command,
            "site,a,b\nhill,31,35\nvale,52,50\nmoor,20,27\nfen,44,45\n",
        )
    };
    let result = backtest("--paired-by site --json").json();
    let number = |key: &str| result[key].as_f64().unwrap();
    assert_eq!(
        ["cases", "best_mean", "hindsight"].map(number),
        [4.0, 38.25, 38.75]
    );
    assert!(number("policy").max(number("independent")) <= 38.75 && number("claimed") > 0.0);
    assert!(backtest("").refusal().contains("--paired-by"));
}

#[test]
fn counts_and_repeated_measurements_become_arms() {
    let desk = Desk::new();
    desk.write(
        "t.csv",
        "page,orders,visits\nold,48,1000\nnew,7,100\nnew,2,50\n",
    );
    let import = |flags: &str| {
        desk.run(&format!(
            "import t.csv --objective maximize --name page --cost 1 {flags}"
        ))
    };
    let counts = "--successes orders --trials visits --max-trials 40 --batch 10 --payoff 900";
    let arm = &import(&format!("--type bernoulli_arm {counts}")).json()["alternatives"][1];
    let expected = r#"{"name":"new","type":"bernoulli_arm","prior":{"type":"beta","alpha":10,"beta":142},"cost":1,"max_trials":40,"batch":10,"payoff":900}"#;
    assert_eq!(
        *arm,
        serde_json::from_str::<serde_json::Value>(expected).unwrap()
    );
    assert_eq!(
        import("--type normal_arm --value orders --max-trials 4").json()["alternatives"][1]["prior"]
            ["mean"],
        4.5
    );
    assert!(import(counts).refusal().contains("--type bernoulli_arm"));
    assert!(
        import("--value orders --max-trials 4")
            .refusal()
            .contains("--max-trials goes with")
    );
    assert!(
        import("--type normal_arm --value orders")
            .refusal()
            .contains("--max-trials")
    );
}

#[test]
fn a_cost_can_be_kept_as_a_parameter() {
    let import = |flags: &str| {
        Desk::new().run_with(
            &format!("import - --objective maximize --columns a,b {flags}"),
            "a,b\n1,2\n4,3\n",
        )
    };
    let file = import("--cost 2 --cost-parameter fee --set fee=3").json();
    assert_eq!(
        (&file["parameters"]["fee"], &file["alternatives"][1]["cost"]),
        (&3.into(), &"=fee".into())
    );
    assert!(
        import("--cost 2 --cost-parameter 1st")
            .refusal()
            .contains("does not begin with a digit")
    );
}
