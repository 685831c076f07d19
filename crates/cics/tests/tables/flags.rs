//! The options, the summary, and cells in memory.

use cics::Objective::Minimize;
use cics::table::{self, Cell, Family, ImportOptions, Table};
use serde_json::json;

use crate::*;

#[test]
fn an_error_keeps_its_place_apart() {
    let error = import("site,price\na,1\nb,plenty\n", &long()).unwrap_err();
    assert_eq!(error.place(), Some("line 3, column \"price\""));
    assert!(error.cause().starts_with("\"plenty\" is not a number"));
}

#[test]
fn the_summary_accounts_for_every_row() {
    let text = format!("Bids\n\n{CLEAN}West,7\nEast,NA\n,3\nTotal,6455.5\n");
    let imported = import(text, &long().with_where_not("site", "West")).unwrap();
    assert_eq!(
        imported.summary.to_string(),
        "Read 3 alternatives with 6 values from 6 rows, below the header on line 3.\n\
         Skipped 4 rows: 1 with an empty or NA value, 1 without a name or label, 1 by --where, \
         1 for summing up others."
    );
}

#[test]
fn cells_in_memory_read_as_their_file_does() {
    let mut rows: Vec<[Cell; 2]> = ROWS.map(|(site, price)| [site.into(), price.into()]).into();
    rows[0][1] = "$1,180.00".into();
    rows.extend([
        ["East".into(), f64::NAN.into()],
        ["East".into(), Cell::Empty],
    ]);
    let read = |rows: &[[Cell; 2]]| {
        table::import(Table::from_rows(["Site", "Price"], rows.to_vec())?, &long())
    };
    assert_eq!(
        read(&rows).unwrap().problem,
        import(CLEAN, &long()).unwrap().problem
    );

    // As text these would be ambiguous, and the name would keep its point.
    let coded = read(&[[7.0.into(), 1.234.into()], [7.0.into(), 1e-30.into()]]).unwrap();
    assert_eq!(
        (names(&coded), samples(&coded)),
        (vec!["7"], vec![vec![1.234, 1e-30]])
    );

    rows[2][1] = f64::INFINITY.into();
    assert_eq!(
        read(&rows).unwrap_err().place(),
        Some("row 3, column \"Price\"")
    );
    assert_eq!(
        Table::from_rows(["site"], rows).unwrap_err().place(),
        Some("row 1")
    );
}

#[test]
fn filters_keep_any_value_of_a_column_and_need_every_column() {
    let text = "site,price,year,kind\na,1,2020,x\na,2,2021.0,x\na,3,2022,x\na,4,2021,y\n";
    let options = long().with_where("year", "2020").with_where("Year", "2021");
    assert_eq!(samples(&import(text, &options).unwrap()), [[1.0, 2.0, 4.0]]);
    assert_eq!(
        samples(&import(text, &options.with_where("kind", "x")).unwrap()),
        [[1.0, 2.0]]
    );
    refuses(text, &long().with_where("kind", "z"), &["--where", "x, y"]);
    warns(
        text.replace(",y\n", ",X\n"),
        &long().with_where("kind", "x"),
        &["\"X\"", "left out"],
    );
}

#[test]
fn missing_marks_match_as_text_or_as_numbers() {
    let text = format!("{CLEAN}East,-999\nEast,-999.0\nEast,No bid\n");
    reads_quietly(text, &long().with_missing(["-999", "no bid"]));
}

#[test]
fn a_cost_is_the_rate_times_the_mean_of_its_cells() {
    let text = "site,price,took\nA,$1,0:01:00\nA,$2,0 days 00:02:00\nA,$3,\nB,$1,0:00:00.1\nB,$1,0:00:00.1\nB,$1,0:00:00.1\n";
    let costs = |options: ImportOptions| {
        let file = file(&import(text, &options.with_cost_column("took")).unwrap());
        [0, 1].map(|position| file["alternatives"][position]["cost"].as_f64().unwrap())
    };
    assert_eq!(
        (costs(long()), costs(long().with_cost_rate(0.5))),
        ([90.0, 0.1], [45.0, 0.05])
    );

    let timed = long().with_cost_column("took");
    refuses(
        "site,price,took\nA,1,1:30\n",
        &timed,
        &["line 2", "hours and minutes"],
    );
    refuses("site,price,took\nA,1,\n", &timed, &["\"A\" has no cost"]);
    refuses(
        "site,price,took\nA,$1,€2\n",
        &timed,
        &["different units", "--cost-rate"],
    );
    is_quiet(
        "site,price,took\nA,$1,€2\n",
        &timed.clone().with_cost_rate(1.1),
    );
    warns(
        "site,price,took\nA,1,0:01:30\nA,1,5\n",
        &timed,
        &["as seconds", "\"5\""],
    );
}

#[test]
fn estimates_give_one_distribution_a_row() {
    let text = "site,a,b,c\nA,1,2,9\nB,,,\n";
    let normal = ImportOptions::normal(Minimize, "site", "a", "b").with_cost(1.0);
    let pert = ImportOptions::pert(Minimize, "site", "a", "b", "c").with_cost(1.0);
    let value = |options| file(&import(text, options).unwrap())["alternatives"][0]["value"].take();
    assert_eq!(
        value(&normal),
        json!({"type": "normal", "mean": 1, "sd": 2})
    );
    assert_eq!(
        value(&pert),
        json!({"type": "pert", "min": 1, "mode": 2, "max": 9})
    );
    refuses("site,a,b\nA,1,\n", &normal, &["line 2", "lacks"]);
    refuses(
        "site,a,b\nA,1,2\nA,1,2\n",
        &normal,
        &["line 3", "line 2 too"],
    );
    refuses("site,a,b,c\nA,3,2,9\n", &pert, &["\"A\"", "mode"]);
}

#[test]
fn options_that_do_not_go_together_name_their_flag() {
    for (options, flag) in [
        (ImportOptions::long(Minimize, "site", "price"), "--cost"),
        (long().with_cost_rate(2.0), "--cost-rate"),
        (long().with_select(0), "--select"),
        (long().with_rows(5..5), "--rows"),
        (long().with_encoding("klingon"), "--encoding"),
        (
            long().with_paired_by(["x"]).with_family(Family::Fixed),
            "--paired-by",
        ),
        (wide([]), "--columns"),
    ] {
        assert_eq!(import(CLEAN, &options).unwrap_err().place(), Some(flag));
    }
    refuses(CLEAN, &long().with_sheet("Bids"), &["not a workbook"]);
    refuses(CLEAN, &long().with_paired_by(["site"]), &["twice"]);
}
