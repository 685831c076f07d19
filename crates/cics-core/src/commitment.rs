use crate::error::check_chances;
use crate::{Action, Error, Move, Process, State};

/// One move per state, which turns an MDP into a Markov chain.
///
/// A state that is not listed is accepted if it can be, and otherwise takes its first action.
#[derive(Debug, Clone, Default, PartialEq, Eq, Hash)]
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

/// A random choice among members, such as commitments, tossed once before play.
#[derive(Debug, Clone, PartialEq)]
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
        let mut members: Vec<_> = members.into_iter().collect();
        let sum = check_chances(members.iter().map(|member| member.0))?;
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
    pub fn locate(&self, mut draw: f64) -> usize {
        let reached = self.members.iter().position(|member| {
            draw -= member.0;
            draw < 0.0
        });
        reached.unwrap_or(self.members.len() - 1)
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
