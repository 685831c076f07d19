//! Choosing among arms: the bound beside NumPy, many different arms, and the steps of a study.

use cics::{Method, Options, Problem, Study};
use cics_core::Random;
use cics_matroid::Sampling;
use serde_json::{Value, json};

use super::Target::{AtMost, Unset};
use super::arm_cases::{CASES, Case};
use super::rig::{Peer, peak_memory, run};
use super::{Rig, medians, show, timed};
use crate::Result;

impl Case {
    fn problem(&self) -> Result<Problem> {
        Ok(serde_json::from_value(self.instance())?)
    }

    /// From the problem on, with no policy.
    fn found_bound(&self) -> Result<f64> {
        let instance = self.problem()?.instance()?;
        let surrogates = instance
            .models()
            .iter()
            .map(|model| model.surrogate(instance.objective()));
        let surrogates = surrogates.collect::<std::result::Result<Vec<_>, _>>()?;
        let bound = instance
            .constraint()
            .expected_best(&Vec::from_iter(&surrogates), Sampling::default())?;
        Ok(bound.estimate.value)
    }
}

pub(super) fn run_all(rig: &Rig) -> Result<()> {
    CASES.iter().try_for_each(|case| accuracy(rig, case))?;
    CASES[2..]
        .iter()
        .try_for_each(|case| beside_numpy(rig, case))?;
    different(rig)?;
    [Method::Tuned, Method::Lookahead]
        .into_iter()
        .try_for_each(|policy| study(&CASES[3], policy))
}

fn accuracy(rig: &Rig, case: &Case) -> Result<()> {
    let (file, name) = (rig.save("arms.json", &case.instance())?, case.name());
    let bound = case.found_bound()?;
    show(
        &format!("{name}: bound's error, millionths"),
        1e6 * (bound / case.bound - 1.0).abs(),
        AtMost(100.0),
        format!("{bound:.6}"),
    );
    for (policy, target) in [("tuned", Unset), ("lookahead", AtMost(case.gap))] {
        let answer = run(&mut rig.command(&format!("solve --policy {policy}"), &file))?.1;
        let [value, stderr] =
            ["value", "stderr"].map(|key| answer["policy"][key].as_f64().unwrap_or(f64::NAN));
        show(
            &format!("{name}: {policy}, % from the bound"),
            100.0 * (1.0 - value / case.bound),
            target,
            format!("{value:.5} ± {stderr:.5}"),
        );
    }
    Ok(())
}

fn beside_numpy(rig: &Rig, case: &Case) -> Result<()> {
    let file = rig.save("arms.json", &case.instance())?;
    let Some(mut peer) = Peer::new("numpy", "numpy_arms.py", &file, &[]) else {
        return Ok(());
    };
    let [numpy, bound, tuned, lookahead] = medians(5, |side| match side {
        0 => peer.seconds(&json!(case.bound), 1e-4),
        1 => Ok(timed(|| case.found_bound())?.0),
        2 => Ok(run(&mut rig.command("solve", &file))?.0),
        _ => Ok(run(&mut rig.command("solve --policy lookahead", &file))?.0),
    })?;
    for (what, ours, most) in [
        ("the bound", bound, 0.2),
        ("solve", tuned, 1.0),
        ("lookahead", lookahead, 1.0),
    ] {
        show(
            &format!("{}: {what} over NumPy's bound", case.name()),
            ours / numpy,
            AtMost(most),
            format!("{ours:.3} s against {numpy:.3} s"),
        );
    }
    Ok(())
}

fn different(rig: &Rig) -> Result<()> {
    let file = |count: usize| {
        let mut random = Random::new(1, 0);
        let arms = (0..count).map(|number| {
            let prior = json!({"type": "beta", "alpha": 1.0 + random.uniform(), "beta": 1.0 + random.uniform()});
            json!({"name": number.to_string(), "type": "bernoulli_arm", "prior": prior, "cost": 2e-4, "max_trials": 200})
        });
        rig.save(
            &format!("{count}.json"),
            &json!({"objective": "maximize", "alternatives": Value::from_iter(arms)}),
        )
    };
    let files = [file(100)?, file(1000)?];
    let [small, large] = medians(
        3,
        |side| Ok(run(&mut rig.command("solve", &files[side]))?.0),
    )?;
    show(
        "1,000 different arms against 100: time",
        large / small,
        AtMost(12.0),
        format!("{large:.1} s against {small:.2} s"),
    );
    if let Some(bytes) = peak_memory(&mut rig.command("solve", &files[1]))? {
        show(
            "1,000 different arms: GiB",
            bytes / f64::from(1 << 30),
            AtMost(1.0),
            String::new(),
        );
    }
    Ok(())
}

/// Follows a study to its end, on arms whose rates are spread as their prior says.
fn study(case: &Case, policy: Method) -> Result<()> {
    let start = || {
        Ok(Study::new(
            case.problem()?,
            Options::default().with_policy(policy),
        )?)
    };
    let [first] = medians(5, |_| {
        Ok(timed(|| start().and_then(|mut own: Study| Ok(own.ask()?)))?.0)
    })?;
    let (mut study, mut random, mut times): (Study, _, _) =
        (start()?, Random::new(1, 0), Vec::new());
    let rates: Vec<_> = (0..case.arms)
        .map(|_| random.uniform().powf(1.0 / case.alpha))
        .collect();
    let mut next = study.ask()?;
    while let Some(step) = next {
        let successes = step.trials.map(|trials| {
            (0..trials)
                .filter(|_| random.uniform() < rates[step.position])
                .count()
        });
        let (seconds, asked) = timed(|| Ok(study.tell(successes).and_then(|()| study.ask())?))?;
        times.push(seconds);
        next = asked;
    }
    times.sort_by(f64::total_cmp);
    let (median, slowest) = (times[times.len() / 2], times[times.len() - 1]);
    show(
        &format!("{}, {}: a step over the first", case.name(), policy.name()),
        median / first,
        AtMost(1.0),
        format!(
            "{median:.3} s against {first:.3} s; the slowest of {} took {slowest:.3} s",
            times.len()
        ),
    );
    Ok(())
}
