use cics_amortize::Curves;
use cics_core::{
    Action, Commitment, Error, Lottery, Mdp, MdpBuilder, Objective, Process, Random, State,
};

use crate::cache::Cache;

/// Smaller MDPs are solved afresh each time, so that a million of them take no more memory.
const FEWEST_STATES_CACHED: usize = 200;

/// An alternative whose MDP is written out, with any choices that its owner has fixed.
#[derive(Debug, Clone, PartialEq)]
pub struct Explicit {
    mdp: Mdp,
    /// Where the history has left it.
    pub(crate) state: State,
    pins: Lottery<Commitment>,
    /// What accepting means, for noisy tests: the decisions' names, and the best one by state.
    pub(crate) decisions: Option<(Vec<String>, Vec<u32>)>,
    /// The curves with no move pinned, and their objective.
    curves: Cache<Box<(Objective, Result<Curves, Error>)>>,
}

impl Explicit {
    /// An alternative with every choice left open.
    pub fn new(mdp: Mdp) -> Self {
        Self {
            state: mdp.start(),
            mdp,
            pins: Lottery::sure(Commitment::default()),
            decisions: None,
            curves: Cache::default(),
        }
    }

    /// Fixes the move in each state that the drawn commitment lists. Bounds and optima still
    /// consider every move.
    pub fn with_pins(self, pins: Lottery<Commitment>) -> Self {
        Self { pins, ..self }
    }

    /// A pipeline of `(name, cost, chance to pass)` that is worth `value` if all pass and
    /// `failure_value` if one fails.
    ///
    /// # Errors
    /// If a cost, chance or value is not valid.
    pub fn stages<'a>(
        stages: impl IntoIterator<Item = (&'a str, f64, f64)>,
        value: f64,
        failure_value: f64,
    ) -> Result<Self, Error> {
        let (mut mdp, mut passed) = (MdpBuilder::new(), 0);
        let after = |passed: usize| format!("{passed} passed");
        for (name, cost, success) in stages {
            let outcomes = [
                ("pass", after(passed + 1), success),
                ("fail", "failed".into(), 1.0 - success),
            ];
            mdp.labelled_action(after(passed), name, cost, outcomes);
            passed += 1;
        }
        mdp.accept(after(passed), value)
            .accept("failed", failure_value);
        mdp.build(&after(0)).map(Self::new)
    }

    /// The whole MDP, with its names. Its own start is the state before any history.
    pub fn mdp(&self) -> &Mdp {
        &self.mdp
    }

    pub(crate) fn has_choices(&self) -> bool {
        self.mdp.states().any(|state| {
            self.action_count(state) + usize::from(self.accept_value(state).is_some()) > 1
        })
    }

    /// Applies `choose` to the curves with `pins`.
    pub(crate) fn with_curves<T>(
        &self,
        pins: &Commitment,
        objective: Objective,
        choose: impl Fn(&Curves) -> Result<T, Error>,
    ) -> Result<T, Error> {
        let solve = || Curves::pinned(self, pins, objective);
        let worth_keeping =
            *pins == Commitment::default() && self.mdp.states().len() >= FEWEST_STATES_CACHED;
        match worth_keeping.then(|| &**self.curves.0.get_or_init(|| Box::new((objective, solve()))))
        {
            Some((kept_for, curves)) if *kept_for == objective => {
                choose(curves.as_ref().map_err(Error::clone)?)
            }
            _ => choose(&solve()?),
        }
    }

    /// Applies `choose` to the curves under each outcome of the pins' lottery.
    pub(crate) fn per_pinning<T>(
        &self,
        objective: Objective,
        choose: impl Fn(&Curves) -> Result<T, Error>,
    ) -> Result<Vec<(f64, T)>, Error> {
        let chosen = |(chance, pins): &(f64, Commitment)| {
            Ok((*chance, self.with_curves(pins, objective, &choose)?))
        };
        self.pins.members().iter().map(chosen).collect()
    }

    /// How many candidates are worth their time: each costs one water filling.
    pub(crate) fn candidate_limit(&self) -> usize {
        (2_000_000 / (self.mdp.states().len() * self.pins.members().len())).clamp(2, 32)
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

    fn outcomes(&self, state: State, action: Action, visit: &mut dyn FnMut(State, f64)) {
        self.mdp.outcomes(state, action, visit);
    }

    #[inline]
    fn sample(&self, state: State, action: Action, random: &mut Random) -> State {
        self.mdp.sample(state, action, random)
    }
}
