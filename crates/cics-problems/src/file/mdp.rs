//! Reading an `mdp`.

use cics_core::{Action, Commitment, Lottery, Mdp, MdpBuilder, Move, Process, State};
use rustc_hash::{FxHashMap, FxHashSet};

use super::alternative::check_action_name;
use super::format::{ACTION, STATE};
use super::json::Json;
use super::node::Node;
use super::{ReadError, quoted};
use crate::Explicit;

/// Coins are tossed before play, so each combination of a commitment's random choices is a chain of
/// its own.
const MOST_PINNINGS: usize = 1024;
const MOST_PINNED_STATES: usize = 10_000_000;

pub(super) fn read(node: &Node<'_, '_>) -> Result<Explicit, ReadError> {
    let listed = node.field("states")?;
    let states = listed.entries()?;
    let names = states.clone().map(|entry| entry.0);
    let defined: FxHashSet<_> = names.clone().collect();
    let check = |at: &Node<'_, '_>, name: &str| {
        if defined.contains(name) {
            Ok(())
        } else {
            Err(at.unknown("state", name, names.clone()))
        }
    };

    let mut builder = MdpBuilder::new();
    for (name, state) in states.clone() {
        state.check_fields(STATE)?;
        if let Some(value) = state.optional("accept") {
            builder.accept(name, value.number()?);
        }
        let Some(actions) = state.optional("actions") else {
            continue;
        };
        for (action_name, action) in actions.entries()? {
            check_action_name(&action, action_name)?;
            action.check_fields(ACTION)?;
            let next = action.field("next")?;
            let outcomes = next.chances()?;
            outcomes
                .iter()
                .try_for_each(|outcome| check(&next, outcome.0))?;
            builder.action(name, action_name, action.field("cost")?.amount()?, outcomes);
        }
    }
    let start = node.field("start")?;
    check(&start, start.text()?)?;
    let mdp = builder
        .build(start.text()?)
        .map_err(|error| listed.locate(error))?;

    let pinned = node.optional("commitment");
    if mdp.states().len() == defined.len() && pinned.is_none() {
        return Ok(Explicit::new(mdp));
    }
    let reached: FxHashMap<_, _> = mdp
        .states()
        .filter_map(|state| Some((mdp.state_name(state)?, state)))
        .collect();
    if let Some(first) = names.clone().find(|name| !reached.contains_key(name)) {
        let others = defined.len() - reached.len() - 1;
        let others = if others > 0 {
            format!(" and {others} more")
        } else {
            String::new()
        };
        listed.warn(format_args!(
            "the start never leads to {}{others}; ignored",
            quoted(first)
        ));
    }
    let Some(pinned) = pinned else {
        return Ok(Explicit::new(mdp));
    };
    pinned
        .entries()?
        .try_for_each(|(name, _)| check(&pinned, name))?;
    let pins = pins(&pinned, &mdp, &reached)?;
    Ok(Explicit::new(mdp).with_pins(pins))
}

/// Each move of `state` with its name.
fn moves(mdp: &Mdp, state: State) -> impl Iterator<Item = (&str, Move)> + Clone {
    let actions = (0..mdp.action_count(state) as u32).map(Action);
    let actions = actions
        .filter_map(move |action| Some((mdp.action_name(state, action)?, Move::Act(action))));
    actions.chain(mdp.accept_value(state).map(|_| ("accept", Move::Accept)))
}

fn find_move(node: &Node<'_, '_>, mdp: &Mdp, state: State, name: &str) -> Result<Move, ReadError> {
    let found = moves(mdp, state).find(|own| own.0 == name).map(|own| own.1);
    found.ok_or_else(|| node.unknown("action", name, moves(mdp, state).map(|own| own.0)))
}

fn pins(
    node: &Node<'_, '_>,
    mdp: &Mdp,
    reached: &FxHashMap<&str, State>,
) -> Result<Lottery<Commitment>, ReadError> {
    let most = MOST_PINNINGS.min(MOST_PINNED_STATES / reached.len()).max(1);
    let mut pinnings = vec![(1.0, Vec::new())];
    for (name, choice) in node.entries()? {
        let Some(&state) = reached.get(name) else {
            continue;
        };
        let named = if let Json::Object(_) = choice.json {
            choice.chances()?
        } else {
            vec![(choice.text()?, 1.0)]
        };
        let found = named
            .into_iter()
            .map(|(name, chance)| Ok((find_move(&choice, mdp, state, name)?, chance)));
        let mut options = found.collect::<Result<Vec<_>, ReadError>>()?;
        options.retain(|option| option.1 > 0.0);
        let count = pinnings.len();
        if count * options.len() > most {
            return Err(node.error(format_args!(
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
    .map_err(|error| node.locate(error))
}
