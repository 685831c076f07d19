//! The first levels of a policy, by playing it against each outcome.

use cics_core::{Policy, Process, Random, State, Step};
use cics_plan::Player;
use cics_problems::{Instance, Outcome};
use serde_json::{Value, json};

use crate::limits::report::{LEVELS, MOST_BRANCHES, MOST_PLAYED};
use crate::step::instruction;
use crate::text::{figure, percent, short};

#[derive(Clone)]
struct Play<'a> {
    player: Player<'a>,
    random: Random,
    moved: Vec<(usize, State)>,
    step: Step,
}

/// Neighbouring values after which the policy takes the same step, or one named outcome.
struct Branch<'a> {
    outcomes: [Outcome<'a>; 2],
    chance: f64,
    /// The likeliest outcome, its chance, and the play after it.
    example: (Outcome<'a>, f64, Play<'a>),
}

pub(super) fn tree<'a>(
    instance: &'a Instance,
    mut player: Player<'a>,
    mut random: Random,
) -> Value {
    player.restart(&mut random);
    let step = player.step(&mut random);
    node(
        instance,
        Play {
            player,
            random,
            moved: Vec::new(),
            step,
        },
        1,
    )
}

impl Play<'_> {
    fn after(&self, moved: Option<(usize, State)>) -> Self {
        let mut play = self.clone();
        moved.inspect(|moved| play.player.observe(moved.1));
        play.moved.extend(moved);
        play.step = play.player.step(&mut play.random);
        play
    }
}

fn words(outcome: Outcome<'_>) -> String {
    outcome.value_or_name().map_or_else(short, figure)
}

fn node<'a>(instance: &'a Instance, play: Play<'a>, level: usize) -> Value {
    let Some((alternative, made)) = play.step.parts() else {
        return json!({"step": instruction(None), "branches": []});
    };
    let model = &instance.models()[alternative];
    let latest = play.moved.iter().rev().find(|own| own.0 == alternative);
    let from = latest.map_or_else(|| model.start(), |own| own.1);
    let step = crate::Step::new(instance, play.step, from);
    let mut fields = json!({"step": instruction(step.as_ref()), "branches": []});
    if level >= LEVELS {
        return fields;
    }
    let Some(action) = made.action() else {
        let next = play.after(None);
        let branch = (next.step != Step::Stop)
            .then(|| json!({"when": "Then", "node": node(instance, next, level + 1)}));
        fields["branches"] = Value::from_iter(branch);
        return fields;
    };
    let outcomes = model.named_outcomes(from, action);
    let are_values = matches!(outcomes.first(), Some((Outcome::Value(_), ..)));
    let mut branches: Vec<Branch<'a>> = Vec::new();
    let most = MOST_PLAYED[usize::from(are_values && super::is_small(instance))];
    let run = if are_values {
        outcomes.len().div_ceil(most)
    } else {
        1
    };
    for near in outcomes.chunks(run).take(most) {
        let (seen, state, own) = near[near.len() / 2];
        let (chance, last) = (
            near.iter().map(|outcome| outcome.2).sum(),
            near[near.len() - 1].0,
        );
        let example = (seen, own, play.after(Some((alternative, state))));
        match branches
            .last_mut()
            .filter(|branch| are_values && branch.example.2.step == example.2.step)
        {
            Some(branch) => {
                (branch.outcomes[1], branch.chance) = (last, branch.chance + chance);
                if own > branch.example.1 {
                    branch.example = example;
                }
            }
            None => branches.push(Branch {
                outcomes: [near[0].0, last],
                chance,
                example,
            }),
        }
    }
    if branches.len() > MOST_BRANCHES {
        branches.sort_by(|a, b| b.chance.total_cmp(&a.chance));
        branches.truncate(MOST_BRANCHES);
    }
    let rest = 1.0 - branches.iter().map(|branch| branch.chance).sum::<f64>();
    fields["rest"] = json!((rest > cics_core::tolerance::AGREEMENT).then(|| percent(rest)));
    fields["branches"] = Value::from_iter(branches.into_iter().map(
        |Branch {
             outcomes: [first, last],
             chance,
             example,
         }| {
            let when = if first == last {
                words(first)
            } else {
                format!(
                    "{} to {}, say {}",
                    words(first),
                    words(last),
                    words(example.0)
                )
            };
            let (when, chance) = if outcomes.len() == 1 {
                ("Then".into(), None)
            } else {
                (format!("If {when}"), Some(percent(chance)))
            };
            json!({"when": when, "chance": chance, "node": node(instance, example.2, level + 1)})
        },
    ));
    fields
}
