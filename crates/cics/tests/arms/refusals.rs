//! Bad arms and bad events.

use cics::{BernoulliArm, Event, NormalArm, Value};

use crate::against;

#[test]
fn mistakes_and_sizes_are_refused_with_their_place() {
    let coin = || {
        against(
            BernoulliArm::new(Value::samples([0, 1]), 0.01, 9).with_batch(3),
            0.0,
        )
    };
    let sample = |count: f64| Event::new("arm", "sample").with_outcome(count);
    let refusals = [
        (
            against(BernoulliArm::new(Value::normal(0.1, 0.1), 0, 5), 0.0),
            "prior",
            "within 0 to 1",
        ),
        (
            against(BernoulliArm::new(1.5, 0, 5), 0.0),
            "prior",
            "within 0 to 1",
        ),
        (
            against(BernoulliArm::new(0.5, 0, 5).with_batch(0), 0.0),
            "batch",
            "whole number",
        ),
        (
            against(BernoulliArm::new(Value::beta(1, 1), 0, 1e9), 0.0),
            "max_trials",
            "larger \"batch\"",
        ),
        (
            against(NormalArm::new(Value::normal(0, 1e9), 1, 0, 9), 0.0),
            "max_trials",
            "narrower prior",
        ),
        (
            against(NormalArm::new(Value::normal(0, 1e99), 1e-99, 0, 9), 0.0),
            "noise_sd",
            "use a box",
        ),
        (
            against(NormalArm::new(0, 0, 1, 9), 0.0),
            "noise_sd",
            "more than 0",
        ),
        (coin().with_history([sample(4.0)]), "outcome", "from 0 to 3"),
        (
            coin().with_history([sample(0.5)]),
            "outcome",
            "number of successes",
        ),
        (
            coin().with_history([sample(1.0)]),
            "outcome",
            "rules this out",
        ),
        (
            coin().with_history([Event::sample("arm", 0)]),
            "trials",
            "whole number",
        ),
        (
            coin().with_history([Event::sample("offer", 1)]),
            "action",
            "offers",
        ),
    ];
    for (problem, place, cause) in refusals {
        let message = problem.instance().unwrap_err().to_string();
        assert!(
            message.contains(place) && message.contains(cause),
            "{message}"
        );
    }
}
