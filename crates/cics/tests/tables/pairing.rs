//! The fit of a paired table, and the warning for one that is read as independent.

use cics_core::Random;

use crate::*;

/// Roughly normal, with a standard deviation of 1.
pub(crate) fn noise(random: &mut Random) -> f64 {
    (0..12).map(|_| random.uniform()).sum::<f64>() - 6.0
}

/// A table of `site,price` and the further columns that `row` gives.
fn table(
    headings: &str,
    size: [usize; 2],
    mut row: impl FnMut(usize, usize) -> Option<(f64, String)>,
) -> String {
    let mut text = format!("site,price,{headings}\n");
    for (site, case) in (0..size[0]).flat_map(|site| (0..size[1]).map(move |case| (site, case))) {
        text.extend(row(site, case).map(|(price, labels)| format!("s{site},{price},{labels}\n")));
    }
    text
}

fn levels(imported: &Imported) -> Vec<f64> {
    numbers(&file(imported)["shared_level"])
}

fn mean(numbers: &[f64]) -> f64 {
    numbers.iter().sum::<f64>() / numbers.len() as f64
}

#[track_caller]
fn assert_close(found: &[f64], expected: &[f64], within: f64) {
    let is_close = found
        .iter()
        .zip(expected)
        .all(|(a, b)| (a - b).abs() <= within);
    assert!(
        is_close && found.len() == expected.len(),
        "{found:?} against {expected:?}"
    );
}

#[test]
fn long_and_wide_tables_give_the_same_fit_by_hand() {
    // The rows' means are 12, 22 and 32, and the repeats 19 and 23 count as one 21.
    let long_text = "site,price,job,year\na,10,x,1\nb,14,x,1\na,19,x,2\nb,23,x,2\na,23,x,2\na,29,y,1\nb,35,y,1\n";
    let wide_text = "job,a,b\nx,10,14\ny,21,23\nz,29,35\n";
    for imported in [
        import(long_text, &long().with_paired_by(["job", "year"])).unwrap(),
        import(wide_text, &wide(["a", "b"]).with_paired_by(["job"])).unwrap(),
    ] {
        assert_close(&levels(&imported), &[-10.0, 0.0, 10.0], 1e-12);
        assert_close(
            &samples(&imported).concat(),
            &[20.0, 21.0, 19.0, 24.0, 23.0, 25.0],
            1e-12,
        );
        // The mean squares are 404 / 4 about the columns' means, and 4 / 2 about the fit.
        assert_close(
            &[imported.summary.explained.unwrap()],
            &[1.0 - 2.0 / 101.0],
            1e-12,
        );
        assert_eq!(
            (imported.summary.cases, imported.warnings.len()),
            (Some(3), 0)
        );
    }
}

/// Least squares is the one fit whose residuals sum to 0 in every alternative and every case.
#[test]
fn an_unbalanced_fit_meets_the_normal_equations_at_any_offset_and_scale() {
    for (seed, (offset, scale)) in
        (0..30).zip([(0.0, 1.0), (1e9, 1.0), (0.0, 1e-200)].into_iter().cycle())
    {
        let (mut random, mut seen) = (Random::new(seed, 0), Vec::new());
        let text = table("job", [8, 12], |site, case| {
            let price = offset + scale * (3.0 * case as f64 + site as f64 + noise(&mut random));
            (site == 0 || case == site || random.uniform() < 0.3).then(|| {
                seen.push((site, case, price));
                (price, format!("j{case}"))
            })
        });
        let imported = import(text, &long().with_paired_by(["job"])).unwrap();
        let (levels, samples, within) = (levels(&imported), samples(&imported), 1e-5 * scale);
        let mut sums = [0.0; 12];
        for (&(site, case, price), value) in seen.iter().zip(samples.concat()) {
            assert_close(&[value + levels[case]], &[price], within);
            sums[case] += value - mean(&samples[site]);
        }
        assert_close(&sums, &[0.0; 12], within);
        assert_close(&[mean(&levels)], &[0.0], within);
    }
}

#[test]
fn a_chain_of_cases_is_fitted_exactly() {
    let text = table("job", [200, 201], |site, case| {
        (case == site || case == site + 1)
            .then(|| (5.0 * site as f64 + case as f64, format!("j{case}")))
    });
    let expected: Vec<_> = (-100..=100).map(f64::from).collect();
    assert_close(
        &levels(&import(text, &long().with_paired_by(["job"])).unwrap()),
        &expected,
        1e-5,
    );
}

#[test]
fn a_pairing_that_cannot_be_trusted_says_why() {
    let paired = long().with_paired_by(["job"]);
    refuses(
        "site,price,job\na,1,x\nb,2,y\n",
        &paired,
        &["--paired-by", "no case"],
    );
    let apart = "site,price,job\na,1,w\nb,2,w\na,3,x\nb,5,x\nc,51,y\nd,52,y\nc,55,z\nd,57,z\n";
    assert_close(
        &levels(&warns(apart, &paired, &["2 groups"])),
        &[-1.25, 1.25, -2.25, 2.25],
        1e-9,
    );
    warns(
        format!("{apart}a,1,p\na,1,q\na,1,r\n"),
        &paired,
        &["3 of the 7 cases"],
    );
    refuses(
        apart,
        &paired.clone().with_select(5),
        &["--select", "only 4"],
    );
    let gaps = "job,site,price\nw,a,1\n,b,2\nx,a,3\n,b,5\n";
    assert_eq!(
        import(gaps, &paired.clone().with_fill_down(true))
            .unwrap()
            .summary
            .rows,
        4
    );
    warns(
        format!("{gaps}y,a,1\ny,b,1\n"),
        &paired,
        &["no label", "--fill-down"],
    );
}

#[test]
fn the_warning_names_the_columns_that_pair_a_table() {
    for seed in 0..10 {
        let mut random = Random::new(seed, 0);
        let levels: Vec<_> = (0..40).map(|_| 3.0 * noise(&mut random)).collect();
        let mut row = 0;
        let crossed = table("id,farm,year,plot", [8, 36], |site, case| {
            row += 1;
            let labels = format!("{row},f{},{},p{}", case % 4, 2020 + case / 4 % 3, case / 12);
            Some((site as f64 + levels[case % 12] + noise(&mut random), labels))
        });
        warns(crossed, &long(), &["--paired-by farm,year"]);
        let sparse = table("job", [40, 40], |site, case| {
            (random.uniform() < 0.2).then(|| {
                (
                    site as f64 + levels[case] + noise(&mut random),
                    format!("j{case}"),
                )
            })
        });
        warns(sparse, &long(), &["--paired-by job"]);
        let rows = (0..20).map(|row| {
            format!(
                "r{row},{},{}\n",
                levels[row] + noise(&mut random),
                levels[row]
            )
        });
        warns(
            format!("data set,a,b\n{}", rows.collect::<String>()),
            &wide(["a", "b"]),
            &["--paired-by 'data set'"],
        );
    }
}

#[test]
fn chance_and_other_measurements_raise_almost_no_alarm() {
    let mut alarms = 0;
    for (seed, size) in (0..300).zip([[3, 4], [2, 30], [10, 12]].into_iter().cycle()) {
        let mut random = Random::new(seed, 0);
        let text = table("month,batch,invoice,gross", size, |site, case| {
            let price = 100.0 + 5.0 * site as f64 + 20.0 * noise(&mut random);
            let invoice = (site * size[1] + case) * 9 / 10;
            let gross = (1.2 * price).round();
            Some((
                price,
                format!("m{case},b{},{invoice},{gross}", random.bits() % 3),
            ))
        });
        let warnings = import(text, &long()).unwrap().warnings;
        alarms += usize::from(warnings.iter().any(|own| own.contains("paired")));
    }
    assert!(alarms <= 3, "{alarms} of 300");
}
