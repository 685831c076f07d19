//! Reading `noisy_tests`.

use cics_core::Objective;
use rustc_hash::FxHashMap;

use super::alternative::{Draft, check_action_name, explicit};
use super::format::TEST;
use super::node::Node;
use super::{Names, ReadError, shown};
use crate::noisy::{NoisyTests, Test};

const MOST_STATES: f64 = 100_000.0;
/// States, times results, times the numbers that each result touches.
const MOST_WORK: f64 = 2e8;

pub(super) fn read(node: &Node<'_, '_>, objective: Objective) -> Result<Draft, ReadError> {
    let (truths, prior): (Vec<_>, Vec<_>) = node.field("prior")?.chances()?.into_iter().unzip();
    let truths = Names::new("truth", truths);
    let decisions = node.field("payoffs")?;
    let payoffs = decisions.entries()?.map(|(name, values)| {
        Ok((
            name.to_owned(),
            truths.each(&values, |value| value.number())?,
        ))
    });
    let payoffs = payoffs.collect::<Result<Vec<_>, ReadError>>()?;
    if payoffs.is_empty() {
        return Err(decisions.error("at least one decision is needed"));
    }
    let listed = node.field("tests")?;
    let tests = listed
        .entries()?
        .map(|(name, own)| test(&own, name, &truths))
        .collect::<Result<_, _>>()?;
    let model = NoisyTests {
        prior,
        payoffs,
        tests,
    };

    let (states, results) = (model.states(), model.results() as f64);
    let work = states
        * (results * results + (results + model.payoffs.len() as f64) * model.prior.len() as f64);
    if states > MOST_STATES || work > MOST_WORK {
        let advice = "use fewer tests, results or repeats";
        let size = if states < 1e100 {
            shown(states)
        } else {
            "over 1e100".into()
        };
        let limit = if states > MOST_STATES {
            MOST_STATES
        } else {
            (states * MOST_WORK / work).floor()
        };
        return Err(listed.error(format_args!(
            "these would expand to {size} states, and the limit is {limit}; {advice}"
        )));
    }
    let size = (states * (4.0 + results)) as usize;
    Ok(Draft::Waiting {
        size,
        expand: Box::new(move || model.build(objective).map(explicit)),
    })
}

fn test(node: &Node<'_, '_>, name: &str, truths: &Names<'_>) -> Result<Test, ReadError> {
    check_action_name(node, name)?;
    node.check_fields(TEST)?;
    let likelihood = node.field("likelihood")?;
    let rows = truths.each(&likelihood, |row| row.chances())?;
    let (mut positions, mut results) = (FxHashMap::default(), Vec::new());
    for (truth, row) in rows.iter().enumerate() {
        for &(result, chance) in row {
            let position = *positions.entry(result).or_insert(results.len());
            if position == results.len() {
                results.push((result.to_owned(), vec![0.0; rows.len()]));
            }
            if (results.len() * rows.len()) as f64 > MOST_WORK / 10.0 {
                return Err(likelihood.error(format_args!(
                    "truths times results pass {}, which is the limit",
                    MOST_WORK / 10.0
                )));
            }
            results[position].1[truth] = chance;
        }
    }
    Ok(Test {
        name: name.to_owned(),
        cost: node.field("cost")?.amount()?,
        results,
        repeats: node
            .optional("repeats")
            .map_or(Ok(1), |repeats| repeats.whole(1, MOST_STATES as usize))?,
        required: node
            .optional("required")
            .map_or(Ok(false), |required| required.flag())?,
    })
}
