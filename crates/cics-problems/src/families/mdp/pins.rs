//! The choices that the owner of an MDP has fixed.

use cics_core::{Action, Commitment, Lottery, Mdp, Move, Process, State};
use rustc_hash::FxHashMap;
use serde::Serializer;

use crate::ReadError;
use crate::check::At;
use crate::json::{Form, Raw, serde_by_form};
use crate::limits::{MOST_PINNED_STATES, MOST_PINNINGS};
use crate::number::{Number, named};

/// What to do in one state of an [`Mdp`](super::Mdp). An action's name converts into it.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub enum Choice {
    /// The name of an action, or `accept`.
    Action(String),
    /// The chance of each such name. The coin is tossed before play.
    Chances(Vec<(String, Number)>),
}

impl Choice {
    /// From `(action, probability)` pairs.
    pub fn chances(
        pairs: impl IntoIterator<Item = (impl Into<String>, impl Into<Number>)>,
    ) -> Self {
        Self::Chances(named(pairs))
    }
}

impl From<&str> for Choice {
    fn from(action: &str) -> Self {
        Self::Action(action.into())
    }
}

impl Form for Choice {
    fn read(raw: Raw<'_>) -> Result<Self, ReadError> {
        if raw.is_object() {
            Form::read(raw).map(Self::Chances)
        } else {
            Form::read(raw).map(Self::Action)
        }
    }

    fn write<S: Serializer>(&self, out: S) -> Result<S::Ok, S::Error> {
        match self {
            Self::Action(action) => action.write(out),
            Self::Chances(chances) => chances.write(out),
        }
    }
}

serde_by_form!(Choice);

fn find_move(at: &At<'_>, mdp: &Mdp, state: State, name: &str) -> Result<Move, ReadError> {
    let actions = (0..mdp.action_count(state) as u32).map(Action);
    let actions = actions
        .filter_map(move |action| Some((mdp.action_name(state, action)?, Move::Act(action))));
    let moves = actions.chain(mdp.accept_value(state).map(|_| ("accept", Move::Accept)));
    let found = moves.clone().find(|own| own.0 == name).map(|own| own.1);
    found.ok_or_else(|| at.unknown("action", name, moves.map(|own| own.0)))
}

/// One commitment for each combination of the random choices.
pub(super) fn check(
    at: &At<'_>,
    stated: &[(String, Choice)],
    mdp: &Mdp,
    reached: &FxHashMap<&str, State>,
) -> Result<Lottery<Commitment>, ReadError> {
    let most = MOST_PINNINGS.min(MOST_PINNED_STATES / reached.len()).max(1);
    let mut pinnings = vec![(1.0, Vec::new())];
    for (name, choice, within) in at.entries(stated)? {
        let Some(&state) = reached.get(name) else {
            continue;
        };
        let named = match choice {
            Choice::Action(action) => vec![(action.as_str(), 1.0)],
            Choice::Chances(chances) => within.chances(chances)?,
        };
        let found = named
            .into_iter()
            .map(|(name, chance)| Ok((find_move(&within, mdp, state, name)?, chance)));
        let mut options = found.collect::<Result<Vec<_>, ReadError>>()?;
        options.retain(|option| option.1 > 0.0);
        let count = pinnings.len();
        if count * options.len() > most {
            return Err(at.error(format_args!(
                "its random choices have more than {most} combinations, which is the limit"
            )));
        }
        (1..options.len()).for_each(|_| pinnings.extend_from_within(..count));
        for (copies, (made, chance)) in pinnings.chunks_mut(count).zip(options) {
            for (product, moves) in copies {
                *product *= chance;
                moves.push((state, made));
            }
        }
    }
    Lottery::new(
        pinnings
            .into_iter()
            .map(|(chance, moves)| (chance, Commitment::new(moves))),
    )
    .map_err(|error| at.locate(error))
}
