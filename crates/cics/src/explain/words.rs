//! An explanation in plain words.

use std::fmt;

use cics_core::{Estimate, tolerance};

use super::{Explanation, FirstStep};
use crate::answer::result_noun;
use crate::step::instruction;
use crate::text::{estimate, figure, table};

impl FirstStep {
    fn words(&self) -> String {
        self.step
            .as_ref()
            .map_or("stop".into(), |step| step.words())
    }
}

impl Explanation {
    /// What information is worth, and how close the runner-up comes.
    pub(crate) fn sentences(&self) -> Vec<String> {
        let mut sentences = self.information();
        let [best, others @ ..] = &self.steps[..] else {
            return sentences;
        };
        if let Some(advised) = others.iter().find(|own| own.step == self.answer.next) {
            sentences.push(format!(
                "To {} first would gain {} over the policy's own step.",
                best.words(),
                figure(advised.loss)
            ));
        } else if let Some(second) = others.first() {
            let margin = match (second.tied, best.stderr + second.stderr > 0.0) {
                (true, true) => "is too close to tell apart".into(),
                (true, false) => "does as well".into(),
                (false, _) => format!("would lose {}", figure(second.loss)),
            };
            sentences.push(format!(
                "The runner-up is to {}, which {margin}.",
                second.words()
            ));
        }
        let limit = self.break_even_cost.map(figure);
        sentences.extend(limit.map(|cost| {
            format!(
                "The best step, to {}, stops paying at a cost of {cost}.",
                best.words()
            )
        }));
        sentences
    }

    fn information(&self) -> Vec<String> {
        let (policy, objective) = (&self.answer.policy, self.answer.objective);
        let (noun, followed) = (
            result_noun(objective),
            Estimate::new(policy.value, policy.stderr),
        );
        let Some((blind, perfect)) = self.without_information.zip(self.perfect_information) else {
            return vec![
                format!("With the policy, the expected {noun} is {}.", estimate(followed)),
                "An mdp does not say which of its actions only inform, so the worth of information is not defined.".into(),
            ];
        };
        let gain = |own: Estimate| match tolerance::close(blind.value, own.value) {
            true => 0.0,
            false => objective.signed(blind.value - own.value),
        };
        let verdict = match gain(followed) {
            0.0 => "which is the same".into(),
            gain if gain > 0.0 => format!(
                "so the information that it buys gains {} after its cost",
                figure(gain)
            ),
            gain => format!("which is {} worse", figure(-gain)),
        };
        vec![
            format!(
                "Without information, selecting now and running only what is required, the expected {noun} is {}.",
                estimate(blind)
            ),
            format!("With the policy it is {}, {verdict}.", estimate(followed)),
            format!(
                "With perfect information it would be {}, so no information is worth more than {}.",
                estimate(perfect),
                figure(gain(perfect).max(0.0))
            ),
        ]
    }

    pub(crate) fn heading(&self) -> &'static str {
        if self.all_steps {
            "First step"
        } else {
            "Leading first step"
        }
    }

    /// For each step: its words, its result and its loss.
    pub(crate) fn rows(&self) -> impl Iterator<Item = [String; 3]> {
        self.steps.iter().enumerate().map(|(rank, own)| {
            let loss = match (rank, own.tied) {
                (0, _) => "-".into(),
                (_, true) => "tie".into(),
                (_, false) => figure(own.loss),
            };
            let step = own.step.as_ref().map_or("stop".into(), ToString::to_string);
            [step, estimate(Estimate::new(own.value, own.stderr)), loss]
        })
    }
}

impl fmt::Display for Explanation {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let answer = &self.answer;
        let result = format!("Expected {}>", result_noun(answer.objective));
        write!(
            out,
            "Next: {}.\n{}{}\n\n{}\n\n{}",
            instruction(answer.next.as_ref()),
            answer.certificate(),
            answer.remarks,
            self.sentences().join("\n"),
            table([self.heading(), &result, "Loses>"], self.rows())
        )
    }
}
