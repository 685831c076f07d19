//! Tables of counts and of repeated measurements.

use cics::Objective::Maximize;
use cics::table::{self, Family, ImportOptions, Sampling, Table};
use cics_testkit::assert_close;
use serde_json::Value;

fn arms(text: &str, options: ImportOptions) -> Result<Value, String> {
    let imported = table::import(Table::from_bytes(text), &options.with_cost(0.1))
        .map_err(|error| error.to_string())?;
    Ok(serde_json::to_value(imported.problem.alternatives).unwrap())
}

#[test]
fn what_is_not_a_count_is_refused_at_its_line() {
    let counts = |row: &str| {
        arms(
            &format!("page,won,seen\nold,0,0\n{row}\n"),
            ImportOptions::counts(Maximize, "page", "won", "seen", Sampling::new(5)),
        )
    };
    assert_eq!(
        counts("new,3,10\nTotal,3,10").unwrap()[0]["prior"]["beta"],
        1
    );
    for (row, cause) in [
        ("new,5%,100", "not a rate"),
        ("new,-1,3", "whole number"),
        ("new,100,7", "swapped"),
        ("new,,7", "fill in both"),
    ] {
        let error = counts(row).unwrap_err();
        assert!(
            error.starts_with("line 3: \"new\"") && error.contains(cause),
            "{error}"
        );
    }
}

#[test]
fn measurements_give_a_mean_its_standard_error_and_a_lone_one_the_noise_of_all() {
    let options = || {
        ImportOptions::long(Maximize, "build", "speed")
            .with_family(Family::NormalArm(Sampling::new(3)))
    };
    let found = arms("build,speed\na,8\na,10\na,12\nb,7\n", options()).unwrap();
    for (arm, mean, sd) in [(&found[0], 10.0, 2.0 / 3_f64.sqrt()), (&found[1], 7.0, 2.0)] {
        assert_close(arm["noise_sd"].as_f64().unwrap(), 2.0);
        assert_close(arm["prior"]["mean"].as_f64().unwrap(), mean);
        assert_close(arm["prior"]["sd"].as_f64().unwrap(), sd);
    }
    assert!(
        arms("build,speed\na,8\nb,7\n", options())
            .unwrap_err()
            .contains("noise of a trial is unknown")
    );
}
