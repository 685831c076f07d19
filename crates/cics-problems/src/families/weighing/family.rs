//! A weighing scale as a problem states it, and as a history changes it.

use cics_amortize::{best_lottery, filled, water_fill};
use cics_core::{
    Action, Chain, Commitment, Distribution, Error, Link, Lottery, Objective, Process, State,
    Surrogate,
};

use super::WeighingScale;
use crate::ReadError;
use crate::check::At;
use crate::families::family::{Family, Outcomes, Sequels};
use crate::families::fixed::accepting;
use crate::families::{Boxed, Contents, Draft, Label, Model, Outcome, Setting};
use crate::json::{Shape, record};
use crate::problem::{Alternative, Event, Number, Value};
use crate::words::shown;

const SIDES: [&str; 2] = ["below", "above"];

record! {
    /// The fields of [`Alternative::weighing_scale`].
    pub struct Scale {
        /// What one weighing costs.
        pub cost: Number = required(Shape::Amount),
        /// What it may be worth.
        pub value: Value = required(Value::SHAPE),
    }
}

impl Alternative {
    /// A value that can be compared with any threshold, for `cost` each time, and accepted at any
    /// time. The action is `weigh`, and its outcome is `below` (or equal) or `above`.
    pub fn weighing_scale(
        name: impl Into<String>,
        cost: impl Into<Number>,
        value: impl Into<Value>,
    ) -> Self {
        Self::new(
            name,
            Scale {
                cost: cost.into(),
                value: value.into(),
            },
        )
    }
}

impl Scale {
    pub(in crate::families) fn check(&self, at: &At<'_>, _: Setting) -> Result<Draft, ReadError> {
        let cost = at.field("cost").amount(&self.cost)?;
        Contents::draft(at, &self.value, [cost], move |contents| {
            WeighingScale::holding(cost, contents).map(Model::WeighingScale)
        })
    }
}

impl WeighingScale {
    fn fill_all(&self, trees: &[Commitment], objective: Objective) -> Result<Vec<Chain>, Error> {
        trees
            .iter()
            .map(|tree| water_fill(self, tree, objective))
            .collect()
    }

    /// When maximizing, the best lottery over not weighing, which has the best mean, and the one
    /// weighing that has the best index. O(values).
    pub(crate) fn quick_lottery(&self, optimal: &Surrogate) -> Result<Lottery<Chain>, Error> {
        let (objective, start) = (optimal.objective(), self.start());
        let unweighed = accepting(objective, self.accept_value(start).unwrap_or_default())?;
        let below = self
            .value()
            .atoms()
            .partition_point(|atom| atom.value < optimal.index());
        if optimal.losses().atoms().len() == 1 || !(1..self.value().atoms().len()).contains(&below)
        {
            return Ok(Lottery::sure(unweighed));
        }
        let (action, mut sides) = (Action(below as u32 - 1), Vec::with_capacity(2));
        self.outcomes(start, action, &mut |next, chance| {
            sides.extend(
                self.accept_value(next)
                    .map(|mean| (objective.signed(mean), chance)),
            )
        });
        let losses = filled(&Distribution::from_weights(sides)?, self.cost)?;
        let weighed = Chain::new(
            vec![Link::new(start, action, losses.min())],
            Surrogate::from_losses(objective, losses),
        );
        best_lottery(vec![unweighed, weighed], optimal)
    }

    /// What may be on one side of `threshold`, if anything.
    fn side(&self, threshold: f64, below: bool) -> Option<Contents> {
        if let Some(cut) = self.contents.free_cut() {
            return Contents::of(cut.truncated(threshold, below)?).ok();
        }
        let kept = self
            .value()
            .pairs()
            .filter(|pair| (pair.0 <= threshold) == below);
        Some(Contents {
            value: Distribution::from_weights(kept).ok()?,
            cut: self.contents.cut.clone(),
        })
    }
}

impl Boxed for WeighingScale {
    fn contents(&self) -> &Contents {
        &self.contents
    }

    fn least_cost(&self) -> f64 {
        self.cost
    }

    fn refilled(&self, contents: Contents) -> Result<Model, Error> {
        Self::holding(self.cost, contents).map(Model::WeighingScale)
    }
}

impl Family for WeighingScale {
    fn kind(&self) -> &'static str {
        "weighing_scale"
    }

    fn has_choices(&self) -> bool {
        true
    }

    fn value_range(&self) -> (f64, f64) {
        self.contents.range()
    }

    fn surrogate(&self, objective: Objective) -> Result<Surrogate, Error> {
        self.surrogate_at(self.start(), objective)
    }

    fn chains(&self, objective: Objective) -> Result<Vec<Chain>, Error> {
        self.fill_all(&self.candidate_trees(), objective)
    }

    fn replies(&self, objective: Objective, offer: f64) -> Result<Vec<Chain>, Error> {
        self.fill_all(&self.reply_trees(offer), objective)
    }

    fn minimizing_rule(&self) -> Result<Option<Lottery<Chain>>, Error> {
        Ok(Some(Lottery::sure(water_fill(
            self,
            &self.halving_rule(),
            Objective::Minimize,
        )?)))
    }

    fn label(&self, state: State, action: Action) -> Label<'_> {
        Label {
            threshold: self.threshold(state, action),
            ..Label::new("weigh", Some("weigh"))
        }
    }

    fn named_outcomes(&self, state: State, action: Action) -> Outcomes<'_> {
        let (mut found, mut sides) = (Vec::new(), SIDES.into_iter().map(Outcome::Named));
        self.outcomes(state, action, &mut |next, chance| {
            found.extend(sides.next().map(|side| (side, next, chance)))
        });
        found
    }

    fn sequels(&self, action: Action, _: Objective) -> Result<Sequels, Error> {
        let threshold = self.threshold(self.start(), action).unwrap_or_default();
        let sides = self
            .named_outcomes(self.start(), action)
            .into_iter()
            .zip([true, false]);
        sides
            .filter_map(|(outcome, below)| Some((outcome.2, self.side(threshold, below)?)))
            .map(|(chance, side)| Ok((chance, self.refilled(side)?)))
            .collect()
    }

    fn after(&self, _: Action, event: &Event, at: &At<'_>) -> Result<Model, ReadError> {
        let below = event.seen_name(at, SIDES.into_iter())? == 0;
        let threshold = event
            .threshold
            .as_ref()
            .ok_or_else(|| at.locate(ReadError::missing("threshold")))?;
        let threshold = at.field("threshold").number(threshold)?;
        let beyond = || {
            at.warn(format_args!(
                "no listed value is on that side of {0}, so the value is taken to be {0}",
                shown(threshold)
            ));
            Distribution::sure(threshold).map(Contents::from)
        };
        let left = self.side(threshold, below).map_or_else(beyond, Ok);
        left.and_then(|left| self.refilled(left))
            .map_err(|error| at.locate(error))
    }

    fn quantities(&self, _: Objective) -> Vec<(&'static str, Option<f64>)> {
        vec![
            ("g", Some(self.lower_level())),
            ("h", Some(self.upper_level())),
            ("median", Some(self.median())),
            ("kappa", self.kappa()),
        ]
    }

    fn weighs(&self) -> bool {
        true
    }

    fn carry(&self, commitment: &Commitment, later: &Model) -> Commitment {
        if let Model::WeighingScale(later) = later {
            self.carry_tree(commitment, later)
        } else {
            Commitment::default()
        }
    }

    fn as_box(&self) -> Option<&dyn Boxed> {
        Some(self)
    }
}
