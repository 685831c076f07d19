//! An MDP that is written out.

use cics_amortize::{Curves, best_lottery, rounded_fill, water_fill};
use cics_core::{
    Action, Chain, Commitment, Error, Lottery, Mdp, Objective, Process, Random, State, Surrogate,
};

use crate::ReadError;
use crate::check::At;
use crate::families::family::{Family, Outcomes, Sequels};
use crate::families::{Label, Model, Outcome};
use crate::limits::{CANDIDATE_STATES, FEWEST_STATES_CACHED, MOST_CANDIDATES};
use crate::problem::Event;
use crate::shared::{Cache, Shared};

/// The curves with no move pinned, and their objective.
type Solved = Shared<(Objective, Result<Curves, Error>)>;

/// An alternative whose MDP is written out, with any choices that its owner has fixed.
///
/// ```
/// use cics_core::Objective::Maximize;
/// use cics_problems::{Explicit, Model};
///
/// let drug = Explicit::stages([("pilot", 10.0, 0.5), ("trial", 20.0, 0.4)], 400.0, 0.0)?;
/// let worth = Model::Explicit(Box::new(drug)).surrogate(Maximize)?.curve(0.0);
/// assert!((worth - 60.0).abs() < 1e-9);
/// # Ok::<(), cics_core::Error>(())
/// ```
#[derive(Debug, Clone, PartialEq)]
pub struct Explicit {
    mdp: Shared<Mdp>,
    /// Where the history has left it.
    state: State,
    kind: &'static str,
    pins: Shared<Lottery<Commitment>>,
    /// What accepting means, for noisy tests: the decisions' names, and the best one by state.
    decisions: Option<Shared<(Vec<String>, Vec<u32>)>>,
    curves: Cache<Solved>,
}

impl From<Explicit> for Model {
    fn from(explicit: Explicit) -> Self {
        Self::Explicit(Box::new(explicit))
    }
}

impl From<Mdp> for Model {
    fn from(mdp: Mdp) -> Self {
        Explicit::new(mdp).into()
    }
}

impl Explicit {
    /// An alternative with every choice left open.
    pub fn new(mdp: Mdp) -> Self {
        Self {
            state: mdp.start(),
            mdp: Shared::new(mdp),
            kind: "mdp",
            pins: Shared::new(Lottery::sure(Commitment::default())),
            decisions: None,
            curves: Cache::default(),
        }
    }

    /// Fixes the move in each state that the drawn commitment lists. Bounds and optima still
    /// consider every move.
    pub fn with_pins(self, pins: Lottery<Commitment>) -> Self {
        Self {
            pins: Shared::new(pins),
            ..self
        }
    }

    /// Names the family that wrote it out.
    pub(crate) fn of_kind(self, kind: &'static str) -> Self {
        Self { kind, ..self }
    }

    pub(crate) fn with_decisions(self, names: Vec<String>, by_state: Vec<u32>) -> Self {
        Self {
            decisions: Some(Shared::new((names, by_state))),
            ..self
        }
    }

    pub(crate) fn best_decision(&self, state: State) -> Option<usize> {
        Some(*self.decisions.as_deref()?.1.get(state.0 as usize)? as usize)
    }

    fn at(&self, state: State) -> Model {
        Self {
            state,
            curves: Cache::default(),
            ..self.clone()
        }
        .into()
    }

    /// The whole MDP, with its names. Its own start is the state before any history.
    pub fn mdp(&self) -> &Mdp {
        &self.mdp
    }

    /// The least value of a state that has no action.
    pub(crate) fn worst_ending(&self) -> f64 {
        let endings = self
            .mdp
            .states()
            .filter(|&state| self.action_count(state) == 0);
        endings
            .filter_map(|state| self.accept_value(state))
            .fold(f64::INFINITY, f64::min)
    }

    /// Applies `choose` to the curves with `pins`.
    fn with_curves<T>(
        &self,
        pins: &Commitment,
        objective: Objective,
        choose: impl Fn(&Curves) -> Result<T, Error>,
    ) -> Result<T, Error> {
        let solve = || Curves::pinned(self, pins, objective);
        let worth_keeping =
            *pins == Commitment::default() && self.mdp.states().len() >= FEWEST_STATES_CACHED;
        match worth_keeping.then(|| {
            &**self
                .curves
                .0
                .get_or_init(|| Shared::new((objective, solve())))
        }) {
            Some((kept_for, curves)) if *kept_for == objective => {
                choose(curves.as_ref().map_err(Error::clone)?)
            }
            _ => choose(&solve()?),
        }
    }

    /// Applies `choose` to the curves under each outcome of the pins' lottery.
    fn per_pinning<T>(
        &self,
        objective: Objective,
        choose: impl Fn(&Curves) -> Result<T, Error>,
    ) -> Result<Vec<(f64, T)>, Error> {
        let chosen = |(chance, pins): &(f64, Commitment)| {
            Ok((*chance, self.with_curves(pins, objective, &choose)?))
        };
        self.pins.members().iter().map(chosen).collect()
    }

    /// If the curves are too large to be exact, so are the chains of their replies.
    fn chain(&self, curves: &Curves, commitment: &Commitment) -> Result<Chain, Error> {
        let fill = if curves.is_exact() {
            water_fill
        } else {
            rounded_fill
        };
        fill(self, commitment, curves.surrogate().objective())
    }

    fn candidate_chains(&self, curves: &Curves) -> Result<Vec<Chain>, Error> {
        let states = self.mdp.states().len() * self.pins.members().len();
        let candidates = curves.candidates((CANDIDATE_STATES / states).clamp(2, MOST_CANDIDATES));
        candidates
            .iter()
            .map(|commitment| self.chain(curves, commitment))
            .collect()
    }
}

impl Family for Explicit {
    fn kind(&self) -> &'static str {
        self.kind
    }

    fn has_choices(&self) -> bool {
        self.mdp.states().any(|state| {
            self.action_count(state) + usize::from(self.accept_value(state).is_some()) > 1
        })
    }

    fn value_range(&self) -> (f64, f64) {
        let values = self
            .mdp
            .states()
            .filter_map(|state| self.accept_value(state));
        values.fold((f64::MAX, f64::MIN), |(low, high), value| {
            (low.min(value), high.max(value))
        })
    }

    fn surrogate(&self, objective: Objective) -> Result<Surrogate, Error> {
        self.with_curves(&Commitment::default(), objective, |curves| {
            Ok(curves.surrogate().clone())
        })
    }

    fn is_rounded(&self, objective: Objective) -> bool {
        let is_rounded = |curves: &Curves| Ok(!curves.is_exact());
        self.mdp.states().len() >= FEWEST_STATES_CACHED
            && self.has_choices()
            && self.with_curves(&Commitment::default(), objective, is_rounded) == Ok(true)
    }

    /// Only asked of a Markov chain: with choices, the pins decide what is worth trying.
    fn chains(&self, objective: Objective) -> Result<Vec<Chain>, Error> {
        Ok(vec![water_fill(self, &Commitment::default(), objective)?])
    }

    fn candidates(&self, objective: Objective) -> Result<Vec<Lottery<Chain>>, Error> {
        let lists = self.per_pinning(objective, |curves| self.candidate_chains(curves))?;
        let count = lists.iter().map(|list| list.1.len()).max().unwrap_or(0);
        let at = |step: usize| {
            lists
                .iter()
                .map(move |(chance, chains)| (*chance, chains[step * chains.len() / count].clone()))
        };
        (0..count).map(|step| Lottery::new(at(step))).collect()
    }

    fn best_reply(&self, objective: Objective, offer: f64) -> Result<Lottery<Chain>, Error> {
        Lottery::new(self.per_pinning(objective, |curves| {
            self.chain(curves, &curves.best_reply(offer))
        })?)
    }

    fn best_lottery(&self, optimal: &Surrogate) -> Result<Lottery<Chain>, Error> {
        let best = |curves: &Curves| best_lottery(self.candidate_chains(curves)?, optimal);
        Ok(Lottery::new(self.per_pinning(optimal.objective(), best)?)?.flatten())
    }

    fn label(&self, state: State, action: Action) -> Label<'_> {
        let risks = self
            .mdp
            .named_outcomes(state, action)
            .map(|(_, next, chance)| chance * self.mdp.penalty(next));
        Label {
            expected_penalty: risks.sum::<f64>() + 0.0,
            ..Label::new(
                self.mdp.action_name(state, action).unwrap_or_default(),
                None,
            )
        }
    }

    fn decision(&self, state: State) -> Option<&str> {
        Some(&self.decisions.as_deref()?.0[self.best_decision(state)?])
    }

    fn named_outcomes(&self, state: State, action: Action) -> Outcomes<'_> {
        self.mdp
            .named_outcomes(state, action)
            .map(|(name, next, chance)| (Outcome::Named(name), next, chance))
            .collect()
    }

    fn sequels(&self, action: Action, _: Objective) -> Result<Sequels, Error> {
        let outcomes = self.mdp.named_outcomes(self.state, action);
        Ok(outcomes
            .map(|(_, next, chance)| (chance, self.at(next)))
            .collect())
    }

    fn after(&self, action: Action, event: &Event, at: &At<'_>) -> Result<Model, ReadError> {
        let outcomes: Vec<_> = self.mdp.named_outcomes(self.state, action).collect();
        let state = outcomes[event.seen_name(at, outcomes.iter().map(|outcome| outcome.0))?].1;
        Ok(self.at(state))
    }
}

impl Process for Explicit {
    #[inline]
    fn start(&self) -> State {
        self.state
    }

    #[inline]
    fn accept_value(&self, state: State) -> Option<f64> {
        self.mdp.accept_value(state)
    }

    #[inline]
    fn action_count(&self, state: State) -> usize {
        self.mdp.action_count(state)
    }

    #[inline]
    fn cost(&self, state: State, action: Action) -> f64 {
        self.mdp.cost(state, action)
    }

    #[inline]
    fn paid(&self, state: State, action: Action, next: State) -> f64 {
        self.mdp.paid(state, action, next)
    }

    fn outcomes(&self, state: State, action: Action, visit: &mut dyn FnMut(State, f64)) {
        self.mdp.outcomes(state, action, visit);
    }

    #[inline]
    fn sample(&self, state: State, action: Action, random: &mut Random) -> State {
        self.mdp.sample(state, action, random)
    }
}
