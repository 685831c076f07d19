//! A sweep in plain words.

use std::fmt;

use cics_core::Estimate;

use super::point::{is_same, words};
use super::{Sweep, Sweeps};
use crate::answer::result_noun;
use crate::step::instruction;
use crate::text::{estimate, precise, short, table};

impl Sweep {
    /// Where the next step changes, or that it does not.
    pub(crate) fn sentences(&self) -> Vec<String> {
        let name = short(&self.parameter);
        let changes = self.switches.iter().map(|own| {
            let (at, from, to) = (precise(own.at), words(&own.from), words(&own.to));
            format!("At {name} = {at} the next step changes. Below it: {from}. From there: {to}.")
        });
        let mut sentences: Vec<_> = changes.collect();
        let changes = self
            .points
            .chunk_by(|a, b| is_same(&a.next, &b.next))
            .count()
            - 1;
        sentences.extend(match (self.switches.len(), changes) {
            (0, 0) => Some(format!("The next step is the same at every value of {name} that was tried.")),
            (0, _) => Some(format!("The advice differs, but one of its steps does as well at every value of {name} that was tried.")),
            (switches, changes) => (changes > switches).then(|| "Where else the advice differs, the new step is not seen to do better.".into()),
        });
        sentences
    }

    /// For each point: the parameter, the result and the step.
    pub(crate) fn rows(&self) -> impl Iterator<Item = [String; 3]> {
        self.points.iter().map(|own| {
            [
                precise(own.at),
                estimate(Estimate::new(own.value, own.stderr)),
                words(&own.next).into(),
            ]
        })
    }
}

impl Sweeps {
    /// The parameters as the problem states them, and the result then.
    pub(crate) fn baseline(&self) -> String {
        let stated = self
            .sweeps
            .iter()
            .map(|own| format!("{} = {}", short(&own.parameter), precise(own.stated)));
        let mut stated: Vec<_> = stated.collect();
        stated.dedup();
        format!(
            "With {}, the expected {} is {}.",
            stated.join(", "),
            result_noun(self.objective),
            estimate(self.base)
        )
    }
}

impl fmt::Display for Sweeps {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(
            out,
            "Next: {}.\n{}{}",
            instruction(self.next.as_ref()),
            self.baseline(),
            self.remarks
        )?;
        let result = format!("Expected {}>", result_noun(self.objective));
        self.sweeps.iter().try_for_each(|sweep| {
            let name = format!("{}>", short(&sweep.parameter));
            write!(
                out,
                "\n\n{}\n\n{}",
                sweep.sentences().join("\n"),
                table([&name, &result, "Next"], sweep.rows())
            )
        })
    }
}
