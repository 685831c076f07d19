//! What can be asked of a [`Model`], whatever its family.

use cics_amortize::{rounded_fill, water_fill};
use cics_core::{
    Action, Chain, Commitment, Error, Hidden, Lottery, Move, Objective, Process, Random, State,
    Surrogate,
};

use super::family::Family;
use super::{Boxed, Label, Model, Outcome, dispatch};
use crate::ReadError;
use crate::check::At;
use crate::problem::Event;
use crate::words::quoted;

impl Model {
    #[inline]
    fn family(&self) -> &dyn Family {
        dispatch!(self, inner => inner, value => value)
    }

    /// The `type` of the instance file.
    pub fn kind(&self) -> &'static str {
        self.family().kind()
    }

    /// Whether some state offers more than one move. If none does, the alternative is a Markov
    /// chain.
    pub fn has_choices(&self) -> bool {
        self.family().has_choices()
    }

    /// The least and the greatest value at which it can be accepted.
    pub fn value_range(&self) -> (f64, f64) {
        self.family().value_range()
    }

    /// The optimal surrogate, with every move allowed.
    pub fn surrogate(&self, objective: Objective) -> Result<Surrogate, Error> {
        self.family().surrogate(objective)
    }

    /// The commitments worth trying. Each is a single chain, unless an MDP's pins are themselves a
    /// lottery.
    pub fn candidates(&self, objective: Objective) -> Result<Vec<Lottery<Chain>>, Error> {
        self.family().candidates(objective)
    }

    /// The commitment that is best when `offer` can be taken instead. Ties go to the better index.
    pub fn best_reply(&self, objective: Objective, offer: f64) -> Result<Lottery<Chain>, Error> {
        if offer.is_nan() {
            Err(Error::Value(offer))
        } else {
            self.family().best_reply(objective, offer)
        }
    }

    /// The lottery over the candidates that has the best local factor against `optimal`, this
    /// model's surrogate.
    pub fn best_lottery(&self, optimal: &Surrogate) -> Result<Lottery<Chain>, Error> {
        self.family().best_lottery(optimal)
    }

    /// The published rule for minimizing values of 0 or more where there is one, and else the
    /// [best lottery](Self::best_lottery).
    ///
    /// The rules are Lemma 5.3, Lemma 6.3 and local hedging. `optimal` is this model's surrogate.
    pub fn published_rule(&self, optimal: &Surrogate) -> Result<Lottery<Chain>, Error> {
        let applies = optimal.objective() == Objective::Minimize && self.value_range().0 >= 0.0;
        let rule = if applies {
            self.family().minimizing_rule()?
        } else {
            None
        };
        rule.map_or_else(|| self.best_lottery(optimal), Ok)
    }

    /// Whether its [`surrogate`](Self::surrogate) is rounded, as that of a large arm or MDP is. It
    /// then promises a little more than the true one, so bounds and factors stay valid.
    pub fn is_rounded(&self, objective: Objective) -> bool {
        self.family().is_rounded(objective)
    }

    /// The chain that `commitment` leaves: by [`water_fill`], or by [`rounded_fill`] if the model
    /// [is rounded](Self::is_rounded). Its surrogate is exactly what playing it gives.
    pub fn chain(&self, commitment: &Commitment, objective: Objective) -> Result<Chain, Error> {
        if self.is_rounded(objective) {
            rounded_fill(self, commitment, objective)
        } else {
            water_fill(self, commitment, objective)
        }
    }

    /// The one chain of a model without choices.
    pub(crate) fn only_chain(&self, objective: Objective) -> Result<Option<Chain>, Error> {
        if self.has_choices() {
            Ok(None)
        } else {
            Ok(self.family().chains(objective)?.pop())
        }
    }

    /// The same commitment in the states of `later`, which is what a history has left of this
    /// alternative.
    pub fn carry(&self, commitment: &Commitment, later: &Self) -> Commitment {
        if self.kind() == later.kind() {
            self.family().carry(commitment, later)
        } else {
            Commitment::default()
        }
    }

    /// What `made` is called in `state`.
    pub fn label(&self, state: State, made: Move) -> Label<'_> {
        match made.action() {
            Some(action) => self.family().label(state, action),
            None => Label {
                decision: self.family().decision(state),
                ..Label::new("accept", Some("accept"))
            },
        }
    }

    /// What can be seen after `action`, with the state that it leads to and its probability.
    pub fn named_outcomes(&self, state: State, action: Action) -> Vec<(Outcome<'_>, State, f64)> {
        let is_offered = (action.0 as usize) < self.action_count(state);
        if is_offered {
            self.family().named_outcomes(state, action)
        } else {
            Vec::new()
        }
    }

    /// Models with their chances, which together are as good as this one once `action` is paid
    /// for and taken first. Where the action only informs, one model that offers it for free stands
    /// for all its outcomes.
    ///
    /// # Errors
    /// If its start does not offer `action`.
    pub fn sequels(&self, action: Action, objective: Objective) -> Result<Vec<(f64, Self)>, Error> {
        if (action.0 as usize) < self.action_count(self.start()) {
            self.family().sequels(action, objective)
        } else {
            Err(Error::NoSuchMove(self.start(), Some(action)))
        }
    }

    /// The quantities that the paper defines for this kind of alternative, by name. Undefined ones
    /// are left out.
    pub fn quantities(&self, objective: Objective) -> Vec<(&'static str, f64)> {
        let named = self.family().quantities(objective).into_iter();
        named
            .filter_map(|(name, value)| Some((name, value.filter(|value| value.is_finite())?)))
            .collect()
    }

    /// The edges of the cell that `value` stands for, if it is a box whose value is continuous.
    pub fn cell(&self, value: f64) -> Option<[f64; 2]> {
        Some(self.as_box()?.contents().free_cut()?.edges_around(value))
    }

    pub(crate) fn as_box(&self) -> Option<&dyn Boxed> {
        self.family().as_box()
    }

    pub(crate) fn prepare_copies(&self) {
        self.family().prepare_copies();
    }

    /// What `event` leaves of the alternative, or `None` if it is accepted.
    pub(crate) fn after(&self, event: &Event, at: &At<'_>) -> Result<Option<Self>, ReadError> {
        let (state, weighs) = (self.start(), self.family().weighs());
        let count = if weighs {
            1
        } else {
            self.action_count(state) as u32
        };
        let moves = (0..count)
            .map(|action| Move::Act(Action(action)))
            .chain(self.accept_value(state).map(|_| Move::Accept));
        let label = |made: Move| self.label(state, made).action;
        let Some(made) = moves.clone().find(|&made| label(made) == event.action) else {
            let offered: Vec<_> = moves
                .take(crate::limits::MOST_SHOWN)
                .map(|made| quoted(label(made)))
                .collect();
            let (whose, offered, taken) = (
                quoted(&event.alternative),
                offered.join(" or "),
                quoted(&event.action),
            );
            return Err(at.field("action").error(format_args!(
                "at this point {whose} offers {offered}, but not {taken}"
            )));
        };
        if event.threshold.is_some() && (made == Move::Accept || !weighs) {
            return Err(at
                .field("threshold")
                .error("only a weighing has a threshold"));
        }
        if event.trials.is_some() && (made == Move::Accept || !self.family().counts_trials()) {
            return Err(at
                .field("trials")
                .error("only the sampling of an arm has trials"));
        }
        match made.action() {
            Some(action) => self.family().after(action, event, at).map(Some),
            None if event.outcome == Default::default() => Ok(None),
            None => Err(at.field("outcome").error("accepting has no outcome")),
        }
    }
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

    #[inline(always)]
    fn paid(&self, state: State, action: Action, next: State) -> f64 {
        dispatch!(self, inner => inner.paid(state, action, next), _ => 0.0)
    }

    fn outcomes(&self, state: State, action: Action, visit: &mut dyn FnMut(State, f64)) {
        dispatch!(self, inner => inner.outcomes(state, action, visit), _ => ());
    }

    #[inline(always)]
    fn sample(&self, state: State, action: Action, random: &mut Random) -> State {
        dispatch!(self, inner => inner.sample(state, action, random), _ => state)
    }

    #[inline(always)]
    fn sample_hidden(
        &self,
        state: State,
        action: Action,
        hidden: &mut Hidden,
        random: &mut Random,
    ) -> State {
        dispatch!(self, inner => inner.sample_hidden(state, action, hidden, random), _ => state)
    }

    #[inline(always)]
    fn accept_hidden(&self, state: State, hidden: &mut Hidden, random: &mut Random) -> Option<f64> {
        dispatch!(self, inner => inner.accept_hidden(state, hidden, random), value => Some(*value))
    }
}
