//! Each odd spelling gives the clean table's result, or a message with its cause and its flag. What
//! only resembles one reads without a word.

use crate::*;

/// The clean table with `more` after each row, under the further headings `headings`.
fn widened(headings: &str, more: impl Fn(usize) -> &'static str) -> String {
    let rows = (0..)
        .zip(ROWS)
        .map(|(row, (site, price))| format!("{site},{price},{}\n", more(row)));
    format!("site,price,{headings}\n{}", rows.collect::<String>())
}

#[test]
fn a_first_line_may_declare_the_delimiter() {
    for mark in ["|", ";", "\t", ":", "^", ","] {
        let text = CLEAN.replace(',', mark);
        reads_quietly(format!("sep={mark}\n{text}"), &long());
        reads_quietly(format!("\u{feff}\"SEP={mark}\"\r\n{text}"), &long());
    }
    reads_quietly(format!("sep=;\n{CLEAN}"), &long());
    refuses("sep=|\nsite|price\na|x\n", &long(), &["line 3"]);
}

#[test]
fn rows_that_sum_up_others_are_left_out() {
    let subtotals = CLEAN
        .replace("950.5\n", "950.5\nNorth Total,2130.5\n")
        .replace("1310\n", "1310\nSubtotal,2330\n");
    for text in [
        format!("{CLEAN}Total,6455.5\n"),
        format!("{CLEAN}\nTOTAL:,6456\nAverage,1075.92\nMin,950.5\nMax,1310\nCount,6\n"),
        format!("{CLEAN}Итого,6455.5\n"),
        format!("{CLEAN}Average price,1076\n"),
        format!("{subtotals}Grand Total,6455.5\n"),
        CLEAN.replace("price\n", "price\nTotal,6455.5\n"),
    ] {
        assert_says(&reads(text, &long()), &["up others"]);
    }
    let german = format!("{CLEAN}Summe,6.455;5\n")
        .replace(',', "\t")
        .replace("950.5", "950;5");
    reads(german.replace(';', ",").replace("1180", "1.180"), &long());
    let text = "month,a,b,c\nJan,1180,1020,990\nFeb,950.5,1310,1005\nMean,1065.25,1165,997.5\n";
    reads(text, &wide(["a", "b", "c"]));
    let lone = import("site,price\na,1\na,2\na Total,3\nb,9\nb Total,9\n", &long()).unwrap();
    assert_eq!(names(&lone), ["a", "b"]);
}

#[test]
fn a_label_that_its_numbers_do_not_bear_out_is_kept() {
    let text = format!("{CLEAN}Total,1100\n");
    let kept = warns(&text, &long(), &["line 8", "--where 'site!=Total'"]);
    assert_eq!(names(&kept)[3], "Total");
    reads_quietly(text, &long().with_where_not("site", "Total"));
    assert_eq!(
        names(&import("site,price\nShell,5\nTotal,5\n", &long()).unwrap()).len(),
        2
    );
    is_quiet(
        "site,price\nAnn,3\nBob,9\nMax,9\nMax,4\nTotal Energies,7\nZoe,1\n",
        &long(),
    );
    let tied = warns("site,price\nAnn,3\nBob,9\nMax,9\n", &long(), &["site!=Max"]);
    assert_eq!(names(&tied).len(), 3);
    warns("site,price\nEU,3\nNA,9\n", &long(), &["line 3", "site!=NA"]);
    warns(
        "a,b\n1,5\n2,1\n4,2\n7,8\n",
        &wide(["a", "b"]),
        &["line 5", "--rows 1-4"],
    );
}

#[test]
fn an_unquoted_thousand_is_found_wherever_it_spills() {
    refuses(
        "site,price,\nNorth,$1,180\nSouth,$950,\n",
        &long(),
        &["line 2", "$1,180", "quotes"],
    );
    refuses(
        "site,price,\nNorth,950,\nSouth,1,020\n",
        &long(),
        &["line 3", "1,020"],
    );
    for text in [
        "site,price,\nNorth,1,180\nSouth,950,\n",
        "site,price,\nNorth,11,8\nSouth,9,50\n",
        "site,price,note\nNorth,1,180.50\nSouth,950,late\n",
        "site,price,note\nNorth,$1,180\nSouth,$1,250\n",
        "site,price,year,note\nNorth,1,180,2021\nSouth,950,2021,\n",
        "site,volume,price,note\nNorth,2,500,7\nSouth,950,8,\n",
    ] {
        warns(text, &long(), &["line 2", "cuts in two"]);
    }
    is_quiet("site,price,stock\nNorth,5,100\nSouth,6,20\n", &long());
    is_quiet("site,price,stock\nNorth,5,100\nSouth,6,200\n", &long());
}

#[test]
fn a_second_table_is_pointed_out() {
    for (below, words) in [
        ("\nsite,price\nWest,7\n", ["second table", "--rows 1-8"]),
        ("site,price\nWest,7\n", ["second table", "--rows 1-7"]),
        (
            "\nRatings\nvendor,stars\nNorth,4\n",
            ["second table", "--rows 1-8"],
        ),
        (
            "\nvendor,stars,town\nNorth,4,York\n",
            ["second table", "--rows"],
        ),
    ] {
        let text = format!("{CLEAN}{below}");
        refuses(&text, &long(), &words);
        reads_quietly(text, &long().with_rows(..=7));
    }
    warns(
        format!("{CLEAN}\nLast year,\nNorth,7\n"),
        &long(),
        &["line 9", "second table", "--rows"],
    );
    warns(
        "a,b\n5,6\n7,3\n\n2021,2022\n1,2\n",
        &wide(["a", "b"]),
        &["line 5", "second table"],
    );

    let pages = "site,price,in\na,1,EUR\nsite,price,in\na,2,EUR\n";
    let euros = long().with_where("in", "EUR");
    refuses(pages, &euros, &["line 3", "second table"]);
    is_quiet(pages, &euros.with_where_not("site", "site"));

    let fuller = format!("{CLEAN}\nsite,price,note\nWest,7,late\nWest,8,\n");
    warns(&fuller, &long(), &["line 1", "line 9", "--rows"]);
    reads_quietly(&fuller, &long().with_rows(1..=7));
    let below = format!("price,site\n7,West\n\n{CLEAN}");
    reads_quietly(&below, &long().with_rows(3..));
    reads_quietly(&below, &long().with_rows(5..));
    reads_quietly(CLEAN.replace("\nSouth,1020", "\n\nSouth,1020"), &long());
}

#[test]
fn headings_may_be_numbers() {
    let (text, years) = (
        "2021,2022,2023\n1180,1020,990\n950.5,1310,1005\n",
        wide(["2021", "2022", "2023"]),
    );
    reads_quietly(format!("Bids,,\n{text}"), &years);
    warns(format!("{text}{text}"), &years, &["line 4", "second table"]);
    warns(
        "a,b\n5,6\n1,2\n3,9\n",
        &wide(["1", "2"]),
        &["line 3", "not counted"],
    );
}

#[test]
fn a_header_may_have_two_rows() {
    let columns = wide(["a", "b", "c"]);
    let under = |second: &str| format!("a,b,c\n{second}\n1180,1020,990\n950.5,1310,1005\n");
    refuses(
        under("EUR,EUR,EUR"),
        &columns,
        &["line 2", "two rows", "--rows 3-"],
    );
    reads_quietly(under("EUR,EUR,EUR"), &columns.with_rows(3..));
    warns(
        "a,b\n2021,2022\n5,6\n7,3\n",
        &wide(["a", "b"]),
        &["line 2", "years", "--rows 3-"],
    );
    is_quiet("a,b\n2021,2022\n1850,2300\n", &wide(["a", "b"]));

    let spanned = widened("", |_| "7").replace("price,\n", "price,\n,low,high\n");
    assert_says(
        &reads(&spanned, &long()),
        &["second row of the header", "\"low\""],
    );
    reads_quietly(
        spanned,
        &ImportOptions::long(Objective::Minimize, "site", "low").with_cost(5.0),
    );
}

#[test]
fn names_that_differ_in_case_or_spaces_can_be_merged() {
    for other in ["north ", "NORTH", "No rth", "North\u{200b}", "north."] {
        let text = CLEAN.replace("North,950.5", &format!("{other},950.5"));
        assert_eq!(names(&warns(&text, &long(), &["--merge-names"])).len(), 4);
        let merged = import(&text, &long().with_merge_names(true)).unwrap();
        assert_eq!(merged, import(CLEAN, &long()).unwrap());
    }
}

#[test]
fn each_spelling_keeps_its_own_rows_until_merged() {
    let spellings = [
        "Kiel",
        "KIEL",
        "\u{212a}iel",
        "Kiel",
        "KIEL",
        "Ｋiel",
        "Köln",
        "Ko\u{308}ln",
    ];
    let rows = (0..)
        .zip(spellings)
        .map(|(row, name)| format!("{name},{row}\n"));
    let text = format!("site,price\n{}", rows.collect::<String>());
    let apart = [
        vec![0.0, 2.0, 3.0],
        vec![1.0, 4.0],
        vec![5.0],
        vec![6.0, 7.0],
    ];
    assert_eq!(samples(&import(&text, &long()).unwrap()), apart);
    assert_eq!(
        names(&import(text, &long().with_merge_names(true)).unwrap()),
        ["Kiel", "Köln"]
    );
}

#[test]
fn empty_names_can_be_filled_down() {
    let text = "site,price\nNorth,1180\n,950.5\nSouth,1020\n,1310\nEast,990\n,1005\n";
    warns(text, &long(), &["3 rows", "line 3", "--fill-down"]);
    reads_quietly(text, &long().with_fill_down(true));
    let filtered = long().with_fill_down(true).with_where_not("site", "West");
    reads_quietly(format!("{text}West,1\n,2\n"), &filtered);
}

#[test]
fn footnotes_and_spreads_can_be_stripped() {
    for cell in [
        "1180*",
        "1180 **",
        "1180†",
        "1180²",
        "1180ᵃ",
        "1180 [2]",
        "1180(3.4)",
        "$1180 (n=4)",
        "1180 ± 3",
        "1180+/-3",
    ] {
        let text = CLEAN.replace("1180", cell);
        refuses(&text, &long(), &[cell, "--strip-notes"]);
        reads_quietly(text, &long().with_strip_notes(true));
    }
    warns(
        "a,b\n71,64\n(3),(2)\n",
        &wide(["a", "b"]),
        &["standard errors"],
    );
    refuses(
        "site,price\na,5 kg\n",
        &long().with_strip_notes(true),
        &["unit"],
    );
    refuses("site,price\na,2024-03-12\n", &long(), &["date"]);
}

#[test]
fn mixed_currencies_and_units_are_pointed_out() {
    refuses(
        "site,price\na,$1\nb,£1\n",
        &long(),
        &["line 3", "line 2", "different units"],
    );
    warns(
        "site,price\na,12%\nb,15\n",
        &long(),
        &["hundredths", "\"15\""],
    );
    warns(
        "a (EUR),b (USD)\n1,2\n",
        &wide(["a (EUR)", "b (USD)"]),
        &["different units"],
    );
    for (heading, usual, other) in [
        ("currency", "euro", "yen"),
        ("in", "EUR", "JPY"),
        ("per", "kg", "lb"),
    ] {
        let text = widened(heading, |_| usual) + &format!("East,160000,{other}\n");
        warns(
            &text,
            &long(),
            &[other, &format!("--where {heading}={usual}")],
        );
        reads_quietly(text, &long().with_where(heading, usual));
    }
    reads_quietly(widened("units", |row| ["3", "40"][row / 3]), &long());
    reads_quietly(widened("size", |row| ["S", "M"][row / 3]), &long());
    reads_quietly(
        widened("currency", |row| ["EUR", "eur", ""][row / 2]),
        &long(),
    );
}

fn saved(names: [&str; 3], label: &str) -> Vec<u8> {
    let text = CLEAN
        .replace("North", names[0])
        .replace("South", names[1])
        .replace("East", names[2]);
    let (bytes, _, is_lossy) = encoding_rs::Encoding::for_label(label.as_bytes())
        .unwrap()
        .encode(&text);
    assert!(!is_lossy);
    bytes.into()
}

#[test]
fn other_scripts_are_guessed_and_said_to_be() {
    for (label, expected) in [
        (
            "windows-1251",
            ["Северный завод", "Южный склад", "Восточный порт"],
        ),
        ("koi8-r", ["Москва", "Казань", "Новосибирск"]),
        ("gbk", ["北方工厂", "南方仓库", "东方港口"]),
        ("big5", ["北方工廠", "南方倉庫", "東方港口"]),
        ("shift_jis", ["トヨタ", "ホンダ", "日産自動車"]),
        ("euc-kr", ["서울 공장", "부산 창고", "인천 항구"]),
        ("windows-1253", ["Αθήνα", "Θεσσαλονίκη", "Πάτρα"]),
    ] {
        let bytes = saved(expected, label);
        assert_eq!(
            names(&warns(&bytes, &long(), &["guess", "--encoding"])),
            expected
        );
        let given = import(bytes, &long().with_encoding(label)).unwrap();
        assert_eq!((names(&given), given.warnings.len()), (expected.into(), 0));
    }
}

#[test]
fn western_text_is_never_taken_for_another_script() {
    for expected in [
        ["Müller", "Peña", "Conceição"],
        ["Þórður", "Ærø", "Jyväskylää"],
        ["€€€", "«\u{a0}Été\u{a0}»", "Šmid"],
        ["è", "ì", "ø"],
    ] {
        let bytes = saved(expected, "windows-1252");
        assert_eq!(names(&warns(bytes, &long(), &["Windows-1252"])), expected);
    }
    let polish = ["Łódź Fabryczna", "Gdańsk Główny", "Częstochowa"];
    warns(
        saved(polish, "windows-1250"),
        &long(),
        &["--encoding", "windows-1250"],
    );

    let mut cut = saved(["Север", "Юг", "Восток"], "utf-8");
    cut.remove(12);
    refuses(cut, &long(), &["line 2", "UTF-8"]);
}
