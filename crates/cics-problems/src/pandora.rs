use cics_amortize::filled;
use cics_core::{
    Action, Chain, Distribution, Error, Link, Objective, Process, Random, State, Surrogate,
    check_cost,
};

use crate::alias::Alias;
use crate::cache::Cache;

pub(crate) const CLOSED: State = State(0);
pub(crate) const OPEN: Action = Action(0);

/// Weitzman's box: pay to see the value, and only then accept it.
///
/// State 0 is closed, and state 1 + i shows the i-th lowest value.
#[derive(Debug, Clone, PartialEq)]
pub struct Pandora {
    cost: f64,
    value: Distribution,
    /// A simulation opens few of a million boxes.
    alias: Cache<Alias>,
}

impl Pandora {
    /// A box that takes `cost` to open.
    ///
    /// # Errors
    /// If the cost is negative or not finite.
    pub fn new(cost: f64, value: Distribution) -> Result<Self, Error> {
        Ok(Self {
            cost: check_cost(cost)?,
            value,
            alias: Cache::default(),
        })
    }

    /// What opening costs.
    pub fn open_cost(&self) -> f64 {
        self.cost
    }

    /// What the box may hold.
    pub fn value(&self) -> &Distribution {
        &self.value
    }

    /// The chain that opens the box. O(values).
    pub(crate) fn chain(&self, objective: Objective) -> Result<Chain, Error> {
        let losses = filled(&self.value.signed(objective), self.cost)?;
        Ok(Chain::new(
            vec![Link::new(CLOSED, OPEN, losses.min())],
            Surrogate::from_losses(objective, losses),
        ))
    }
}

/// The chain that accepts `value` at once.
pub(crate) fn accepting(objective: Objective, value: f64) -> Result<Chain, Error> {
    Ok(Chain::new(
        Vec::new(),
        Surrogate::from_losses(objective, Distribution::sure(objective.signed(value))?),
    ))
}

impl Process for Pandora {
    #[inline]
    fn start(&self) -> State {
        CLOSED
    }

    #[inline]
    fn accept_value(&self, state: State) -> Option<f64> {
        Some(
            self.value
                .atoms()
                .get((state.0 as usize).wrapping_sub(1))?
                .value,
        )
    }

    #[inline]
    fn action_count(&self, state: State) -> usize {
        usize::from(state == CLOSED)
    }

    #[inline]
    fn cost(&self, _: State, _: Action) -> f64 {
        self.cost
    }

    fn outcomes(&self, _: State, _: Action, visit: &mut dyn FnMut(State, f64)) {
        (1..)
            .zip(self.value.atoms())
            .for_each(|(state, atom)| visit(State(state), atom.chance));
    }

    #[inline]
    fn sample(&self, _: State, _: Action, random: &mut Random) -> State {
        State(
            1 + self
                .alias
                .0
                .get_or_init(|| Alias::new(&self.value))
                .locate(random.bits()) as u64,
        )
    }
}
