//! How the cost of each action is spread over the paths through it.

use std::fmt;

use cics_core::{Action, Chain, Distribution, Error, Objective, Process, State, Surrogate};
use rustc_hash::FxHashMap;
use serde::{Deserialize, Serialize};

use crate::{DominanceMap, level, state_surrogates};

/// What one path from the start to an accept is charged.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct PathCost {
    /// The amortized value of the path: the accepted value, made worse by the shares.
    pub amortized: Distribution,
    /// The share that the path pays at each of its states, in order. The last is for the accept
    /// itself.
    pub shares: Vec<f64>,
}

fn accept_loss(
    process: &(impl Process + ?Sized),
    objective: Objective,
    end: State,
) -> Result<f64, Error> {
    process
        .accept_value(end)
        .map(|value| objective.signed(value))
        .ok_or(Error::NoSuchMove(end, None))
}

/// The cost shares of Algorithm 4 for the path of `chain` that acts in the states `acting` and then
/// accepts `end`.
///
/// Where states are shared, a share belongs to a path and not to its terminal alone. O(path · log
/// chain), and one [`Process::can_reach`] per step.
///
/// ```
/// use cics_amortize::{cost_shares, water_fill};
/// use cics_core::{Commitment, Objective, Process};
///
/// # let mut quote = cics_core::MdpBuilder::new();
/// # quote.action("new", "ask", 1.0, [("low", 0.5), ("high", 0.5)]);
/// # quote.accept("low", 0.0).accept("high", 10.0);
/// # let quote = quote.build("new")?;
/// // `quote` costs 1 to ask for, and is then 0 or 10.
/// let chain = water_fill(&quote, &Commitment::default(), Objective::Minimize)?;
/// let low = quote.find_state("low").ok_or("no such state")?;
///
/// // The low half of the outcomes pays for all the asking.
/// assert_eq!(cost_shares(&quote, &chain, &[quote.start()], low)?.shares, [2.0, 0.0]);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
///
/// # Errors
/// If the chain does not act in one of `acting`, its action there cannot lead to the next state, or
/// it does not accept `end`.
pub fn cost_shares(
    process: &(impl Process + ?Sized),
    chain: &Chain,
    acting: &[State],
    end: State,
) -> Result<PathCost, Error> {
    let objective = chain.surrogate().objective();
    let mut loss = accept_loss(process, objective, end)?;
    if chain.link(end).is_some() {
        return Err(Error::NoSuchMove(end, None));
    }
    let (mut shares, mut reached) = (vec![0.0; acting.len() + 1], end);
    for (&state, share) in acting.iter().zip(&mut shares).rev() {
        let link = chain
            .link(state)
            .ok_or(Error::NoSuchMove(state, Some(Action(0))))?;
        if !process.can_reach(state, link.action, reached) {
            return Err(Error::NoSuchMove(state, Some(link.action)));
        }
        (*share, loss, reached) = ((link.level - loss).max(0.0), loss.max(link.level), state);
    }
    Ok(PathCost {
        amortized: Distribution::sure(objective.signed(loss))?,
        shares,
    })
}

/// The action-independent amortization of an MDP (Lemmas 3.3 and E.3).
///
/// Under any commitment, the amortized value of the path taken is distributed as the MDP's
/// surrogate, and no action is charged more than it costs. Unlike in a chain, a share can be
/// negative.
///
/// ```
/// use cics_amortize::Amortization;
/// use cics_core::{Action, Objective, Process};
///
/// # let mut quote = cics_core::MdpBuilder::new();
/// # quote.action("new", "ask", 1.0, [("low", 0.5), ("high", 0.5)]);
/// # quote.accept("low", 0.0).accept("high", 10.0);
/// # let quote = quote.build("new")?;
/// // `quote` costs 1 to ask for, and is then 0 or 10.
/// let amortization = Amortization::new(&quote, Objective::Minimize)?;
/// let low = quote.find_state("low").ok_or("no such state")?;
/// let path = amortization.path_cost(&[(quote.start(), Action(0))], low)?;
/// assert_eq!(path.amortized.mean(), 2.0);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub struct Amortization<'a, P: ?Sized> {
    process: &'a P,
    objective: Objective,
    surrogates: FxHashMap<State, Surrogate>,
}

impl<P: ?Sized> fmt::Debug for Amortization<'_, P> {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.debug_struct("Amortization")
            .field("objective", &self.objective)
            .field("states", &self.surrogates.len())
            .finish_non_exhaustive()
    }
}

impl<'a, P: Process + ?Sized> Amortization<'a, P> {
    /// Computes every state's surrogate.
    ///
    /// # Errors
    /// As [`state_surrogates`].
    pub fn new(process: &'a P, objective: Objective) -> Result<Self, Error> {
        Ok(Self {
            process,
            objective,
            surrogates: state_surrogates(process, objective)?.into_iter().collect(),
        })
    }

    /// The charge of the path that takes the actions `steps` and then accepts `end`.
    ///
    /// It composes one [`DominanceMap`] per state, so it costs the size of the surrogates along the
    /// path.
    ///
    /// # Errors
    /// If a step is not offered or does not lead to the next, or `end` cannot be accepted.
    pub fn path_cost(&self, steps: &[(State, Action)], end: State) -> Result<PathCost, Error> {
        let losses = |state| {
            self.surrogates
                .get(&state)
                .map(Surrogate::losses)
                .ok_or(Error::NoSuchMove(state, None))
        };
        let accepted = accept_loss(self.process, self.objective, end)?;
        let mut amortized = losses(end)?.clone();
        let mut shares = vec![amortized.mean() - accepted];
        let mut reached = end;
        for &(state, action) in steps.iter().rev() {
            let mut outcomes = Vec::new();
            if (action.0 as usize) < self.process.action_count(state) {
                self.process.outcomes(state, action, &mut |next, chance| {
                    outcomes.extend((chance > 0.0).then_some((next, chance)));
                });
            }
            if outcomes.iter().all(|outcome| outcome.0 != reached) {
                return Err(Error::NoSuchMove(state, Some(action)));
            }
            let parts: Result<Vec<_>, _> = outcomes
                .iter()
                .map(|&(next, chance)| losses(next).map(|w| (chance, w)))
                .collect();
            let after = Distribution::mixture(parts?)?;
            let level = level(&after, self.process.cost(state, action));
            let map = DominanceMap::between(&after.map(|loss| loss.max(level))?, losses(state)?);
            let images: Result<Vec<_>, _> = amortized
                .pairs()
                .map(|(loss, _)| map.image(loss.max(level)))
                .collect();
            let mapped = Distribution::mixture(amortized.pairs().map(|pair| pair.1).zip(&images?))?;
            shares.push(mapped.mean() - amortized.mean());
            (amortized, reached) = (mapped, state);
        }
        shares.reverse();
        Ok(PathCost {
            amortized: amortized.signed(self.objective).into_owned(),
            shares,
        })
    }
}
