use cics_amortize::{Curves, best_lottery, water_fill};
use cics_core::{
    Action, Chain, Commitment, Error, Lottery, Objective, Process, Random, State, Surrogate,
    tolerance,
};

use crate::pandora::accepting;
use crate::{Explicit, OptionalInspection, Pandora, PartialInspection, WeighingScale};

/// One alternative of any kind.
///
/// Its methods take O(values) for a box, and one or a few water fillings for an explicit MDP. They
/// fail only if a number is not finite or an MDP passes a size limit.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
// A plain tag is quicker to match on than one hidden in a field.
#[repr(u8)]
pub enum Model {
    /// A known value.
    Fixed(f64),
    /// A box that must be opened.
    Pandora(Pandora),
    /// A box that may be accepted unopened.
    OptionalInspection(OptionalInspection),
    /// A box that may be peeked into.
    PartialInspection(PartialInspection),
    /// A value that can be compared with thresholds.
    WeighingScale(WeighingScale),
    /// Any MDP, including pipelines of stages and noisy tests.
    Explicit(Box<Explicit>),
}

impl From<cics_core::Mdp> for Model {
    fn from(mdp: cics_core::Mdp) -> Self {
        Self::Explicit(Box::new(Explicit::new(mdp)))
    }
}

impl Model {
    /// Whether some state offers more than one move. If none does, the alternative is a Markov
    /// chain.
    pub fn has_choices(&self) -> bool {
        match self {
            Self::Fixed(_) | Self::Pandora(_) => false,
            Self::Explicit(explicit) => explicit.has_choices(),
            _ => true,
        }
    }

    /// The least and the greatest value at which it can be accepted.
    pub fn value_range(&self) -> (f64, f64) {
        let value = match self {
            Self::Fixed(value) => return (*value, *value),
            Self::Pandora(inner) => inner.value(),
            Self::OptionalInspection(inner) => inner.as_pandora().value(),
            Self::PartialInspection(inner) => inner.as_pandora().value(),
            Self::WeighingScale(scale) => scale.value(),
            Self::Explicit(explicit) => {
                let values = explicit
                    .mdp()
                    .states()
                    .filter_map(|state| explicit.accept_value(state));
                return values.fold((f64::MAX, f64::MIN), |(low, high), value| {
                    (low.min(value), high.max(value))
                });
            }
        };
        (value.min(), value.max())
    }

    /// The optimal surrogate, with every move allowed.
    pub fn surrogate(&self, objective: Objective) -> Result<Surrogate, Error> {
        match self {
            Self::Fixed(value) => Ok(accepting(objective, *value)?.surrogate().clone()),
            Self::Pandora(inner) => Ok(inner.chain(objective)?.surrogate().clone()),
            Self::OptionalInspection(inner) => inner.surrogate(objective),
            Self::PartialInspection(inner) => inner.surrogate(objective),
            Self::WeighingScale(scale) => scale.surrogate_at(scale.start(), objective),
            Self::Explicit(explicit) => {
                explicit.with_curves(&Commitment::default(), objective, |curves| {
                    Ok(curves.surrogate().clone())
                })
            }
        }
    }

    /// The commitments worth trying. Each is a single chain, unless an MDP's pins are themselves a
    /// lottery.
    pub fn candidates(&self, objective: Objective) -> Result<Vec<Lottery<Chain>>, Error> {
        let Self::Explicit(explicit) = self else {
            return Ok(self
                .box_chains(objective, WeighingScale::candidates)?
                .into_iter()
                .map(Lottery::sure)
                .collect());
        };
        let lists = explicit.per_pinning(objective, |curves| {
            self.fill_all(curves.candidates(explicit.candidate_limit()), objective)
        })?;
        let count = lists.iter().map(|list| list.1.len()).max().unwrap_or(0);
        let at = |step: usize| {
            lists
                .iter()
                .map(move |(chance, chains)| (*chance, chains[step * chains.len() / count].clone()))
        };
        (0..count).map(|step| Lottery::new(at(step))).collect()
    }

    /// The commitment that is best when `offer` can be taken instead. Ties go to the better index.
    pub fn best_reply(&self, objective: Objective, offer: f64) -> Result<Lottery<Chain>, Error> {
        if let Self::Explicit(explicit) = self {
            return Lottery::new(explicit.per_pinning(objective, |curves| {
                water_fill(self, &curves.best_reply(offer), objective)
            })?);
        }
        let rank = |chain: &Chain| {
            (
                objective.signed(chain.surrogate().curve(offer)),
                chain.surrogate().losses().min(),
            )
        };
        let best = self
            .box_chains(objective, |scale| scale.replies(offer))?
            .into_iter()
            .reduce(|best, other| {
                let (held, new) = (rank(&best), rank(&other));
                if (tolerance::close(new.0, held.0) && new.1 < held.1)
                    || !tolerance::at_most(held.0, new.0)
                {
                    other
                } else {
                    best
                }
            });
        Lottery::new(best.map(|chain| (1.0, chain)))
    }

    /// The lottery over the candidates that has the best local factor against `optimal`, this
    /// model's surrogate.
    pub fn best_lottery(&self, optimal: &Surrogate) -> Result<Lottery<Chain>, Error> {
        let objective = optimal.objective();
        let Self::Explicit(explicit) = self else {
            return best_lottery(
                self.box_chains(objective, WeighingScale::candidates)?,
                optimal,
            );
        };
        let best = |curves: &Curves| {
            best_lottery(
                self.fill_all(curves.candidates(explicit.candidate_limit()), objective)?,
                optimal,
            )
        };
        Ok(Lottery::new(explicit.per_pinning(objective, best)?)?.flatten())
    }

    /// The published rule for minimizing values of 0 or more where there is one, and else the [best
    /// lottery](Self::best_lottery).
    ///
    /// The rules are Lemma 5.3, Lemma 6.3 and local hedging. `optimal` is this model's surrogate.
    pub fn published_rule(&self, optimal: &Surrogate) -> Result<Lottery<Chain>, Error> {
        let objective = optimal.objective();
        let applies = || objective == Objective::Minimize && self.value_range().0 >= 0.0;
        match self {
            Self::PartialInspection(inner) if applies() => inner
                .chain(inner.root_two_rule_opens(), objective)
                .map(Lottery::sure),
            Self::WeighingScale(scale) if applies() => {
                water_fill(scale, &scale.halving_rule(), objective).map(Lottery::sure)
            }
            Self::OptionalInspection(inner) if applies() => {
                let grab = inner.hedging_chance();
                Lottery::new([grab, 1.0 - grab].into_iter().zip(inner.chains(objective)?))
            }
            _ => self.best_lottery(optimal),
        }
    }

    /// All the chains of a box, or those that `trees` lists for a scale.
    fn box_chains(
        &self,
        objective: Objective,
        trees: impl Fn(&WeighingScale) -> Vec<Commitment>,
    ) -> Result<Vec<Chain>, Error> {
        match self {
            Self::Fixed(value) => Ok(vec![accepting(objective, *value)?]),
            Self::Pandora(inner) => Ok(vec![inner.chain(objective)?]),
            Self::OptionalInspection(inner) => inner.chains(objective).map(Vec::from),
            Self::PartialInspection(inner) => Ok(vec![
                inner.chain(true, objective)?,
                inner.chain(false, objective)?,
            ]),
            Self::WeighingScale(scale) => self.fill_all(trees(scale), objective),
            Self::Explicit(_) => Ok(Vec::new()),
        }
    }

    fn fill_all(
        &self,
        commitments: Vec<Commitment>,
        objective: Objective,
    ) -> Result<Vec<Chain>, Error> {
        commitments
            .iter()
            .map(|commitment| water_fill(self, commitment, objective))
            .collect()
    }
}

/// Evaluates `$body` on the process inside `$model`, or `$fixed` for a known `$value`.
macro_rules! dispatch {
    ($model:expr, $inner:ident => $body:expr, $value:pat => $fixed:expr) => {
        match $model {
            Model::Fixed($value) => $fixed,
            Model::Pandora($inner) => $body,
            Model::OptionalInspection($inner) => $body,
            Model::PartialInspection($inner) => $body,
            Model::WeighingScale($inner) => $body,
            Model::Explicit($inner) => $body,
        }
    };
}

impl Process for Model {
    #[inline(always)]
    fn start(&self) -> State {
        dispatch!(self, inner => inner.start(), _ => State(0))
    }

    #[inline(always)]
    fn accept_value(&self, state: State) -> Option<f64> {
        dispatch!(self, inner => inner.accept_value(state), value => Some(*value))
    }

    #[inline(always)]
    fn action_count(&self, state: State) -> usize {
        dispatch!(self, inner => inner.action_count(state), _ => 0)
    }

    #[inline(always)]
    fn cost(&self, state: State, action: Action) -> f64 {
        dispatch!(self, inner => inner.cost(state, action), _ => 0.0)
    }

    fn outcomes(&self, state: State, action: Action, visit: &mut dyn FnMut(State, f64)) {
        dispatch!(self, inner => inner.outcomes(state, action, visit), _ => ());
    }

    #[inline(always)]
    fn sample(&self, state: State, action: Action, random: &mut Random) -> State {
        dispatch!(self, inner => inner.sample(state, action, random), _ => state)
    }
}
