//! An arm's curves, commitments, words and history.

use cics_amortize::Curves;
use cics_core::{
    Action, Chain, Commitment, Error, Lottery, Move, Objective, Process, State, Surrogate,
};

use super::Arm;
use super::belief::Trial;
use super::lattice::Design;
use crate::ReadError;
use crate::check::At;
use crate::families::family::{Family, Outcomes, Sequels};
use crate::families::{Label, Model, Outcome};
use crate::limits::{ARM_CURVE_ERRORS, MOST_CANDIDATES, MOST_EXACT_ARM, MOST_TRIALS};
use crate::problem::Event;
use crate::words::{quoted, shown};

const SAMPLE: Action = Action(0);

impl Arm {
    fn is_small(&self) -> bool {
        self.lattice.is_counted && self.lattice.transitions <= MOST_EXACT_ARM
    }

    /// Exact if the arm is small, and else rounded to within `error`.
    fn curves(&self, objective: Objective, error: f64) -> Result<Curves, Error> {
        if self.is_rounded(objective) {
            Curves::rounded(self, objective, error)
        } else {
            Curves::new(self, objective)
        }
    }

    fn chain(&self, commitment: &Commitment, objective: Objective) -> Result<Chain, Error> {
        Model::Arm(self.clone()).chain(commitment, objective)
    }

    /// What its figures rest on, beside the rounding of its curves.
    pub(crate) fn assumptions(&self) -> impl Iterator<Item = &'static str> {
        let grid = "An arm's posterior mean is kept on a grid. That leaves the bound valid, and moves a policy's \
                    value or the optimum by well under 0.1% of what the trials can tell.";
        let cut = "An arm's prior has no closed form, so Bayes' rule is applied to the means of narrow cells of it.";
        let sampled = self.action_count(self.state) > 0;
        let applying = [
            (sampled && !self.lattice.is_counted, grid),
            (self.lattice.design.is_cut, cut),
        ];
        applying
            .into_iter()
            .filter_map(|(applies, words)| applies.then_some(words))
    }

    /// The sum of the `trials` that `event` reports, in standard units.
    fn reported(&self, trials: u64, event: &Event, at: &At<'_>) -> Result<f64, ReadError> {
        let (trials, [low, high]) = (trials as f64, self.lattice.first.plausible);
        if self.trial() != Trial::Bernoulli {
            return Ok(trials * self.trial().standard(event.seen_value(at, None)?));
        }
        let is_sure = low == high && (low == 0.0 || low == 1.0);
        let count = event.seen_value(at, is_sure.then_some(low * trials))?;
        if count.fract() == 0.0 && (0.0..=trials).contains(&count) {
            Ok(count)
        } else {
            let wanted = format!("the number of successes, a whole number from 0 to {trials}");
            Err(at.field("outcome").expected(wanted, shown(count)))
        }
    }

    /// The state that is most like a node of `other`.
    fn nearest_to(&self, other: &Self, layer: usize, node: usize) -> State {
        let (lattice, theirs) = (&*self.lattice, &*other.lattice);
        let trials =
            theirs.layers[layer].trials + theirs.design.done as f64 - lattice.design.done as f64;
        let mean = self
            .trial()
            .standard(other.trial().value(other.mean(layer, node)));
        let layer = nearest(lattice.layers.len(), trials, |layer| {
            lattice.layers[layer].trials
        });
        lattice.state(
            layer,
            nearest(lattice.layers[layer].count, mean, |node| {
                self.mean(layer, node)
            }),
        )
    }
}

/// Which of `count` rising numbers is nearest to `target`.
fn nearest(count: usize, target: f64, number: impl Fn(usize) -> f64) -> usize {
    let (mut low, mut high) = (0, count - 1);
    while high - low > 1 {
        let middle = low.midpoint(high);
        if number(middle) <= target {
            low = middle
        } else {
            high = middle
        }
    }
    if target - number(low) <= number(high) - target {
        low
    } else {
        high
    }
}

impl Family for Arm {
    fn kind(&self) -> &'static str {
        if self.trial() == Trial::Bernoulli {
            "bernoulli_arm"
        } else {
            "normal_arm"
        }
    }

    fn has_choices(&self) -> bool {
        self.action_count(self.state) > 0
    }

    fn value_range(&self) -> (f64, f64) {
        let last = self.lattice.layers.len() - 1;
        let [a, b] = [0, self.lattice.layers[last].count - 1]
            .map(|node| self.worth(self.lattice.posterior(last, node).mean));
        (a.min(b), a.max(b))
    }

    fn surrogate(&self, objective: Objective) -> Result<Surrogate, Error> {
        let solve = || {
            Ok(self
                .spread()
                .curves(objective, ARM_CURVE_ERRORS[0])?
                .surrogate()
                .clone())
        };
        self.results()
            .solution(self.state, objective)
            .surrogate
            .get_or_init(solve)
            .clone()
    }

    fn chains(&self, objective: Objective) -> Result<Vec<Chain>, Error> {
        let solve = || {
            let candidates = self
                .curves(objective, ARM_CURVE_ERRORS[1])?
                .candidates(MOST_CANDIDATES);
            candidates
                .iter()
                .map(|own| self.chain(own, objective))
                .collect()
        };
        self.results()
            .solution(self.state, objective)
            .chains
            .get_or_init(solve)
            .clone()
    }

    fn is_rounded(&self, _: Objective) -> bool {
        !self.is_small() && self.has_choices()
    }

    fn best_reply(&self, objective: Objective, offer: f64) -> Result<Lottery<Chain>, Error> {
        let find = || {
            self.chain(
                &self
                    .curves(objective, ARM_CURVE_ERRORS[1])?
                    .best_reply(offer),
                objective,
            )
        };
        self.results()
            .solution(self.state, objective)
            .reply(offer, find)
            .map(Lottery::sure)
    }

    fn label(&self, state: State, _: Action) -> Label<'_> {
        let question = match self.trial() {
            Trial::Bernoulli => "How many of the trials were successes?",
            Trial::Normal { .. } => "What was the mean of the trials?",
        };
        Label {
            trials: self.batch(state),
            question: Some(question),
            ..Label::new("sample", Some("sample"))
        }
    }

    fn named_outcomes(&self, state: State, _: Action) -> Outcomes<'_> {
        let (mut outcomes, Some((layer, node))) = (Vec::new(), self.sampled(state)) else {
            return Vec::new();
        };
        let (from, to) = (&self.lattice.layers[layer], &self.lattice.layers[layer + 1]);
        self.steps(layer, node, |next, chance| {
            let (added, batch) = (to.sum(next) - from.sum(node), to.trials - from.trials);
            let seen = match self.trial() {
                Trial::Bernoulli => added.clamp(0.0, batch),
                trial @ Trial::Normal { .. } => trial.value(added / batch),
            };
            outcomes.push((
                Outcome::Value(seen),
                self.lattice.state(layer + 1, next),
                chance,
            ));
        });
        outcomes
    }

    fn sequels(&self, _: Action, _: Objective) -> Result<Sequels, Error> {
        let prepaid = self
            .prepaid()
            .ok_or(Error::NoSuchMove(self.state, Some(SAMPLE)))?;
        Ok(vec![(1.0, Model::Arm(prepaid))])
    }

    fn after(&self, _: Action, event: &Event, at: &At<'_>) -> Result<Model, ReadError> {
        let (lattice, design) = (&*self.lattice, &self.lattice.design);
        let (layer, node) = self
            .sampled(self.state)
            .ok_or_else(|| at.locate(Error::NoSuchMove(self.state, Some(SAMPLE))))?;
        let (from, to) = (&lattice.layers[layer], &lattice.layers[layer + 1]);
        let batch = (to.trials - from.trials) as u64;
        let trials = match &event.trials {
            Some(trials) => at.field("trials").whole(trials, 1, MOST_TRIALS)? as u64,
            None => batch,
        };
        let (run, sum) = (
            from.trials as u64 + trials,
            from.sum(node) + self.reported(trials, event, at)?,
        );
        let impossible = || {
            at.field("outcome").error(format_args!(
                "the prior of {} rules this out",
                quoted(&event.alternative)
            ))
        };
        let belief = design
            .belief
            .after(run as f64, sum)
            .ok_or_else(impossible)?;
        let left = design.left.saturating_sub(run);
        // Copies that stay on one lattice share its tables.
        if trials == batch && lattice.is_whole() && (left == 0 || layer + 2 < lattice.layers.len())
        {
            return Ok(Model::Arm(
                self.at(lattice.state(layer + 1, to.nearest(sum))),
            ));
        }
        Design {
            belief,
            done: design.done + run,
            left,
            ..*design
        }
        .arm(at)
        .map(Model::Arm)
    }

    fn carry(&self, commitment: &Commitment, later: &Model) -> Commitment {
        let Model::Arm(later) = later else {
            return Commitment::default();
        };
        if later.lattice == self.lattice {
            return commitment.clone();
        }
        let sampling = (0..later.lattice.states as u64)
            .map(State)
            .filter(|&state| {
                later.sampled(state).is_some_and(|(layer, node)| {
                    commitment.listed(self.nearest_to(later, layer, node))
                        == Some(Move::Act(SAMPLE))
                })
            });
        Commitment::new(sampling.map(|state| (state, Move::Act(SAMPLE))))
    }

    fn quantities(&self, _: Objective) -> Vec<(&'static str, Option<f64>)> {
        let (layer, node) = self.lattice.locate(self.state).unwrap_or_default();
        let (posterior, trial) = (self.lattice.posterior(layer, node), self.trial());
        let left = self.lattice.design.left as f64 - self.lattice.layers[layer].trials;
        vec![
            ("posterior_mean", Some(trial.value(posterior.mean))),
            (
                "posterior_sd",
                Some(trial.unit() * posterior.variance.sqrt()),
            ),
            ("trials_left", Some(left)),
        ]
    }

    fn counts_trials(&self) -> bool {
        true
    }
}
