//! The serialized form of an [`Mdp`]: its states by name, read back through the builder.

use std::borrow::Cow;

use serde::{Deserialize, Deserializer, Serialize, Serializer, de};

use crate::{Action, Mdp, MdpBuilder, Process, State};

#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
struct StoredMdp<'a> {
    start: Cow<'a, str>,
    states: Vec<StoredState<'a>>,
}

#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
struct StoredState<'a> {
    name: Cow<'a, str>,
    accept: Option<f64>,
    #[serde(default)]
    penalty: f64,
    #[serde(default)]
    actions: Vec<StoredAction<'a>>,
}

#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
struct StoredAction<'a> {
    name: Cow<'a, str>,
    cost: f64,
    /// Each outcome's name, the next state and the probability.
    outcomes: Vec<(Cow<'a, str>, Cow<'a, str>, f64)>,
}

impl Serialize for Mdp {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let name = |state| Cow::from(self.state_name(state).unwrap_or_default());
        let stored_action = |state, action| StoredAction {
            name: self.action_name(state, action).unwrap_or_default().into(),
            cost: self.own_cost(state, action),
            outcomes: self
                .named_outcomes(state, action)
                .map(|(label, next, chance)| (label.into(), name(next), chance))
                .collect(),
        };
        let stored_state = |state: State| StoredState {
            name: name(state),
            accept: self.accept_value(state),
            penalty: self.penalty(state),
            actions: (0..self.action_count(state) as u32)
                .map(|action| stored_action(state, Action(action)))
                .collect(),
        };
        StoredMdp {
            start: name(self.start()),
            states: self.states().map(stored_state).collect(),
        }
        .serialize(serializer)
    }
}

impl<'de> Deserialize<'de> for Mdp {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let stored = StoredMdp::deserialize(deserializer)?;
        let mut builder = MdpBuilder::for_stored();
        for state in stored.states {
            if let Some(value) = state.accept {
                builder.accept(&state.name, value);
            }
            if state.penalty != 0.0 {
                builder.penalty(&state.name, state.penalty);
            }
            for action in state.actions {
                builder.labelled_action(&state.name, &action.name, action.cost, action.outcomes);
            }
        }
        builder.build(&stored.start).map_err(de::Error::custom)
    }
}
