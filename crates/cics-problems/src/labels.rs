//! What a model's moves, outcomes and own quantities are called.

use cics_core::{Action, Move, Objective, Process, State};

use crate::Model;
use crate::partial::PEEK;

/// A move in the words of the instance file.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct Label<'a> {
    /// The action's name, or `accept`.
    pub action: &'a str,
    /// What a weighing compares with.
    pub threshold: Option<f64>,
    /// The best decision, when noisy tests are accepted.
    pub decision: Option<&'a str>,
}

/// What is seen after an action.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub enum Outcome<'a> {
    /// The value in a box.
    Value(f64),
    /// A state, a test's result, `pass` or `fail`, `below` or `above`.
    Named(&'a str),
}

impl Model {
    /// The `type` of the instance file. Stages and noisy tests are `mdp`s once read.
    pub fn kind(&self) -> &'static str {
        match self {
            Self::Fixed(_) => "fixed",
            Self::Pandora(_) => "pandora",
            Self::OptionalInspection(_) => "optional_inspection",
            Self::PartialInspection(_) => "partial_inspection",
            Self::WeighingScale(_) => "weighing_scale",
            Self::Explicit(_) => "mdp",
        }
    }

    /// What `made` is called in `state`.
    pub fn label(&self, state: State, made: Move) -> Label<'_> {
        let named = |action| Label {
            action,
            threshold: None,
            decision: None,
        };
        match (self, made) {
            (Self::Explicit(explicit), Move::Act(action)) => named(
                explicit
                    .mdp()
                    .action_name(state, action)
                    .unwrap_or_default(),
            ),
            (Self::WeighingScale(scale), Move::Act(action)) => Label {
                threshold: scale.threshold(state, action),
                ..named("weigh")
            },
            (_, Move::Act(action)) => named(if action == PEEK { "peek" } else { "open" }),
            (Self::Explicit(explicit), _) => {
                let best = explicit
                    .decisions
                    .as_ref()
                    .and_then(|(names, best)| names.get(*best.get(state.0 as usize)? as usize));
                Label {
                    decision: best.map(String::as_str),
                    ..named("accept")
                }
            }
            _ => named("accept"),
        }
    }

    /// What can be seen after `action`, with the state that it leads to and its probability.
    pub fn named_outcomes(&self, state: State, action: Action) -> Vec<(Outcome<'_>, State, f64)> {
        if let Self::Explicit(explicit) = self {
            let outcomes = explicit.mdp().named_outcomes(state, action);
            return outcomes
                .map(|(name, next, chance)| (Outcome::Named(name), next, chance))
                .collect();
        }
        let mut found = Vec::new();
        self.outcomes(state, action, &mut |next, chance| {
            let seen = match self {
                Self::WeighingScale(_) => Some(Outcome::Named(if found.is_empty() {
                    "below"
                } else {
                    "above"
                })),
                Self::PartialInspection(inner) => {
                    inner.accept_value(inner.opened(next)).map(Outcome::Value)
                }
                _ => self.accept_value(next).map(Outcome::Value),
            };
            found.extend(seen.map(|seen| (seen, next, chance)));
        });
        found
    }

    /// The quantities that the paper defines for this kind of alternative, by name. Undefined ones
    /// are left out.
    pub fn quantities(&self, objective: Objective) -> Vec<(&'static str, f64)> {
        let named = match self {
            Self::OptionalInspection(inner) => vec![
                ("mean", Some(inner.as_pandora().value().mean())),
                ("gittins_index", Some(inner.gittins_index(objective))),
                ("backup_index", Some(inner.backup_index(objective))),
            ],
            Self::PartialInspection(inner) => vec![
                ("opening_index", Some(inner.opening_index(objective))),
                ("peeking_index", Some(inner.peeking_index(objective))),
                ("crossing_point", inner.crossing_point(objective)),
            ],
            Self::WeighingScale(scale) => vec![
                ("g", Some(scale.lower_level())),
                ("h", Some(scale.upper_level())),
                ("median", Some(scale.median())),
                ("kappa", scale.kappa()),
            ],
            _ => Vec::new(),
        };
        named
            .into_iter()
            .filter_map(|(name, value)| Some((name, value.filter(|value| value.is_finite())?)))
            .collect()
    }
}
