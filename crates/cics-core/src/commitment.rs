use serde::{Deserialize, Deserializer, Serialize, de};

use crate::chances::{check_chances, draw_from, stored_total};
use crate::{Action, Error, Move, Process, State};

/// One move per state, which turns an MDP into a Markov chain.
///
/// A state that is not listed is accepted if it can be, and otherwise takes its first action.
///
/// ```
/// use cics_core::{Action, Commitment, MdpBuilder, Move, Process};
///
/// let mut site = MdpBuilder::new();
/// site.accept("new", 3.0).action("new", "survey", 1.0, [("known", 1.0)]).accept("known", 3.0);
/// let site = site.build("new")?;
///
/// let survey = Commitment::new([(site.start(), Move::Act(Action(0)))]);
/// assert_eq!(survey.choice(&site, site.start()), Move::Act(Action(0)));
/// assert_eq!(Commitment::default().choice(&site, site.start()), Move::Accept);
/// # Ok::<(), cics_core::Error>(())
/// ```
#[derive(Debug, Clone, Default, PartialEq, Eq, Hash, Serialize)]
#[serde(transparent)]
pub struct Commitment {
    /// Sorted by state.
    moves: Vec<(State, Move)>,
}

impl Commitment {
    /// The commitment that makes these moves. If a state is listed twice, the first counts.
    pub fn new(moves: impl IntoIterator<Item = (State, Move)>) -> Self {
        let mut moves: Vec<_> = moves.into_iter().collect();
        moves.sort_by_key(|listed| listed.0);
        moves.dedup_by_key(|listed| listed.0);
        Self { moves }
    }

    /// The listed moves, in the order of their states.
    pub fn moves(&self) -> &[(State, Move)] {
        &self.moves
    }

    /// The move listed for `state`, if any.
    pub fn listed(&self, state: State) -> Option<Move> {
        self.moves
            .binary_search_by_key(&state, |listed| listed.0)
            .ok()
            .map(|position| self.moves[position].1)
    }

    /// The move made in `state` of `process`.
    pub fn choice(&self, process: &(impl Process + ?Sized), state: State) -> Move {
        let unlisted = || {
            if process.accept_value(state).is_some() {
                Move::Accept
            } else {
                Move::Act(Action(0))
            }
        };
        self.listed(state).unwrap_or_else(unlisted)
    }
}

impl<'de> Deserialize<'de> for Commitment {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        Vec::deserialize(deserializer).map(Self::new)
    }
}

/// A random choice among members, such as commitments, tossed once before play.
///
/// ```
/// let lottery = cics_core::Lottery::new([(0.25, "open"), (0.75, "peek")])?;
/// assert_eq!(lottery.members()[lottery.locate(0.5)].1, "peek");
/// # Ok::<(), cics_core::Error>(())
/// ```
#[derive(Debug, Clone, PartialEq, Serialize)]
#[serde(transparent)]
pub struct Lottery<T> {
    /// Never empty; every chance is positive.
    members: Vec<(f64, T)>,
}

impl<T> Lottery<T> {
    /// From `(probability, member)` pairs. Members of probability 0 are dropped.
    ///
    /// # Errors
    /// If the probabilities are negative or do not sum to 1.
    pub fn new(members: impl IntoIterator<Item = (f64, T)>) -> Result<Self, Error> {
        Self::normalizing(members.into_iter().collect(), |sum| sum)
    }

    /// Divides the probabilities by `divisor` of their sum.
    fn normalizing(
        mut members: Vec<(f64, T)>,
        divisor: impl Fn(f64) -> f64,
    ) -> Result<Self, Error> {
        let sum = divisor(check_chances(members.iter().map(|member| member.0))?);
        members.retain(|member| member.0 > 0.0);
        members.iter_mut().for_each(|member| member.0 /= sum);
        Ok(Self { members })
    }

    /// The lottery that always gives `member`.
    pub fn sure(member: T) -> Self {
        Self {
            members: vec![(1.0, member)],
        }
    }

    /// The `(probability, member)` pairs. There is at least one.
    #[inline]
    pub fn members(&self) -> &[(f64, T)] {
        &self.members
    }

    /// The position of the member that a uniform `draw` from [0, 1) selects.
    pub fn locate(&self, draw: f64) -> usize {
        let chances = self.members.iter().map(|member| member.0);
        draw_from(chances.enumerate(), draw).unwrap_or(0)
    }
}

impl<'de, T: Deserialize<'de>> Deserialize<'de> for Lottery<T> {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        Self::normalizing(Vec::deserialize(deserializer)?, stored_total).map_err(de::Error::custom)
    }
}

impl<T> Lottery<Lottery<T>> {
    /// The single lottery that tosses this one and then its member.
    pub fn flatten(self) -> Lottery<T> {
        let scaled = |(outer, inner): (f64, Lottery<T>)| {
            inner
                .members
                .into_iter()
                .map(move |(chance, member)| (outer * chance, member))
        };
        Lottery {
            members: self
                .members
                .into_iter()
                .flat_map(scaled)
                .filter(|member| member.0 > 0.0)
                .collect(),
        }
    }
}
