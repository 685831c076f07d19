use std::borrow::Cow;
use std::sync::Arc;

use serde::{Deserialize, Deserializer, Serialize, Serializer, de};

use crate::{Action, Commitment, Distribution, Error, Lottery, Move, Objective, State, Surrogate};

/// A state in which a [`Chain`] acts.
#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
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

/// Links sorted by state. A box has at most one, which is held in place.
#[derive(Debug, Clone)]
enum Links {
    Zero,
    One(Link),
    Several(Arc<[Link]>),
}

impl Links {
    #[inline]
    fn as_slice(&self) -> &[Link] {
        match self {
            Self::Zero => &[],
            Self::One(only) => std::slice::from_ref(only),
            Self::Several(links) => links,
        }
    }
}

impl PartialEq for Links {
    fn eq(&self, other: &Self) -> bool {
        std::ptr::eq(self.as_slice(), other.as_slice()) || self.as_slice() == other.as_slice()
    }
}

impl Serialize for Links {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        self.as_slice().serialize(serializer)
    }
}

/// A committed alternative with its indices: all that an index policy needs to know about it.
///
/// A reachable state without a [`Link`] is accepted, and its index is its value. Clones share their
/// data, so cloning is O(1).
///
/// ```
/// use cics_core::{Action, Chain, Distribution, Link, Objective, State, Surrogate};
///
/// // A box that costs 1 to open and holds 0 or 10 has the index 2.
/// let losses = Distribution::new([(2.0, 0.5), (10.0, 0.5)])?;
/// let open = Link::new(State(0), Action(0), 2.0);
/// let chain = Chain::new(vec![open], Surrogate::from_losses(Objective::Minimize, losses));
/// assert_eq!((chain.link(State(0)), chain.link(State(1))), (Some(&open), None));
/// # Ok::<(), cics_core::Error>(())
/// ```
#[derive(Debug, Clone, PartialEq, Serialize)]
pub struct Chain {
    links: Links,
    surrogate: Surrogate,
}

impl Chain {
    /// Joins the result of water filling, or of a closed form that stands for it.
    pub fn new(mut links: Vec<Link>, surrogate: Surrogate) -> Self {
        links.sort_unstable_by_key(|link| link.state);
        let links = match links[..] {
            [] => Links::Zero,
            [only] => Links::One(only),
            _ => Links::Several(links.into()),
        };
        Self { links, surrogate }
    }

    /// The states in which the chain acts, in the order of their numbers.
    #[inline]
    pub fn links(&self) -> &[Link] {
        self.links.as_slice()
    }

    /// What the chain does in `state`, unless it accepts.
    #[inline]
    pub fn link(&self, state: State) -> Option<&Link> {
        match &self.links {
            Links::Zero => None,
            Links::One(only) => (only.state == state).then_some(only),
            Links::Several(links) => links
                .binary_search_by_key(&state, |link| link.state)
                .ok()
                .map(|position| &links[position]),
        }
    }

    /// The surrogate of the chain's start.
    #[inline]
    pub fn surrogate(&self) -> &Surrogate {
        &self.surrogate
    }

    /// The commitment that the chain follows.
    pub fn commitment(&self) -> Commitment {
        Commitment::new(
            self.links()
                .iter()
                .map(|link| (link.state, Move::Act(link.action))),
        )
    }
}

impl<'de> Deserialize<'de> for Chain {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        #[derive(Deserialize)]
        #[serde(deny_unknown_fields)]
        struct StoredChain {
            links: Vec<Link>,
            surrogate: Surrogate,
        }
        let StoredChain { links, surrogate } = StoredChain::deserialize(deserializer)?;
        if let Some(link) = links.iter().find(|link| !link.level.is_finite()) {
            return Err(de::Error::custom(Error::Value(link.level)));
        }
        let chain = Self::new(links, surrogate);
        let mut neighbours = chain.links().windows(2);
        match neighbours.find(|pair| pair[0].state == pair[1].state) {
            Some(pair) => Err(de::Error::custom(Error::Repeated {
                state: pair[0].state.0.to_string(),
                name: "link".into(),
            })),
            None => Ok(chain),
        }
    }
}

impl Lottery<Chain> {
    /// The objective that the members were computed for.
    ///
    /// # Errors
    /// If they were computed for different ones.
    pub fn objective(&self) -> Result<Objective, Error> {
        let objective = |member: &(f64, Chain)| member.1.surrogate().objective();
        let first = objective(&self.members()[0]);
        let agree = self.members().iter().all(|own| objective(own) == first);
        agree.then_some(first).ok_or(Error::MixedObjectives)
    }

    /// The mixture of the members' surrogates, which is the lottery's own because its coin is
    /// tossed before play.
    ///
    /// It means nothing unless the members share their [`objective`](Self::objective).
    /// [`try_surrogate`](Self::try_surrogate) checks that.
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

    /// The [`surrogate`](Self::surrogate), checked.
    ///
    /// # Errors
    /// If the members were computed for different objectives.
    pub fn try_surrogate(&self) -> Result<Cow<'_, Surrogate>, Error> {
        self.objective().map(|_| self.surrogate())
    }
}
