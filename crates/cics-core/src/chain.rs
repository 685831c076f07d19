use std::borrow::Cow;

use crate::{Action, Commitment, Distribution, Lottery, Move, State, Surrogate};

/// A state in which a [`Chain`] acts.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct Link {
    /// The state.
    pub state: State,
    /// The action taken there.
    pub action: Action,
    /// The state's index, as a loss.
    pub level: f64,
}

impl Link {
    /// The link that takes `action` in `state`, whose index as a loss is `level`.
    pub fn new(state: State, action: Action, level: f64) -> Self {
        Self {
            state,
            action,
            level,
        }
    }
}

/// A committed alternative with its indices: all that an index policy needs to know about it.
///
/// A reachable state without a [`Link`] is accepted, and its index is its value.
#[derive(Debug, Clone, PartialEq)]
pub struct Chain {
    /// Sorted by state.
    links: Box<[Link]>,
    surrogate: Surrogate,
}

impl Chain {
    /// Joins the result of water filling, or of a closed form that stands for it.
    pub fn new(mut links: Vec<Link>, surrogate: Surrogate) -> Self {
        links.sort_unstable_by_key(|link| link.state);
        Self {
            links: links.into(),
            surrogate,
        }
    }

    /// The states in which the chain acts, in the order of their numbers.
    #[inline]
    pub fn links(&self) -> &[Link] {
        &self.links
    }

    /// What the chain does in `state`, unless it accepts.
    #[inline]
    pub fn link(&self, state: State) -> Option<&Link> {
        if let [only] = &*self.links {
            return (only.state == state).then_some(only);
        }
        self.links
            .binary_search_by_key(&state, |link| link.state)
            .ok()
            .map(|position| &self.links[position])
    }

    /// The surrogate of the chain's start.
    #[inline]
    pub fn surrogate(&self) -> &Surrogate {
        &self.surrogate
    }

    /// The commitment that the chain follows.
    pub fn commitment(&self) -> Commitment {
        Commitment::new(
            self.links
                .iter()
                .map(|link| (link.state, Move::Act(link.action))),
        )
    }
}

impl Lottery<Chain> {
    /// The mixture of the members' surrogates, which is the lottery's own because its coin is
    /// tossed before play.
    pub fn surrogate(&self) -> Cow<'_, Surrogate> {
        let first = self.members()[0].1.surrogate();
        let parts = self
            .members()
            .iter()
            .map(|(chance, chain)| (*chance, chain.surrogate().losses()));
        match (self.members().len() > 1).then(|| Distribution::mixture(parts)) {
            Some(Ok(losses)) => Cow::Owned(Surrogate::from_losses(first.objective(), losses)),
            // A lottery's chances are valid weights, so only a sure lottery gets here.
            _ => Cow::Borrowed(first),
        }
    }
}
