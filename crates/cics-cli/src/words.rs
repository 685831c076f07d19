//! Steps and certificates in plain words and in JSON.

use cics_core::{Estimate, Move, Objective, Process, State, Step, tolerance};
use cics_plan::Plan;
use cics_problems::{Instance, Label, Model};
use serde_json::{Value, json};

use crate::text::{figure, percent, plain, precise};

/// A step other than stopping, in the state in which it is taken.
pub(crate) struct Advice<'a> {
    pub(crate) alternative: usize,
    pub(crate) name: &'a str,
    pub(crate) model: &'a Model,
    pub(crate) state: State,
    pub(crate) made: Move,
    pub(crate) label: Label<'a>,
}

impl<'a> Advice<'a> {
    /// `moved` lists the alternatives that have left their start, latest last.
    pub(crate) fn new(
        instance: &'a Instance,
        step: Step,
        moved: &[(usize, State)],
    ) -> Option<Self> {
        let (alternative, made) = match step {
            Step::Act(alternative, action) => (alternative, Move::Act(action)),
            Step::Accept(alternative) => (alternative, Move::Accept),
            _ => return None,
        };
        let (name, model) = (
            &instance.names()[alternative],
            &instance.models()[alternative],
        );
        let state = moved
            .iter()
            .rev()
            .find(|own| own.0 == alternative)
            .map_or_else(|| model.start(), |own| own.1);
        Some(Self {
            alternative,
            name,
            model,
            state,
            made,
            label: model.label(state, made),
        })
    }

    pub(crate) fn sentence(&self) -> String {
        let name = plain(self.name);
        let Move::Act(action) = self.made else {
            let decision = self
                .label
                .decision
                .map(|decision| format!(" and choose \"{}\"", plain(decision)))
                .unwrap_or_default();
            return format!(
                "accept {name}{decision} (value {})",
                figure(self.model.accept_value(self.state).unwrap_or_default())
            );
        };
        let cost = figure(self.model.cost(self.state, action));
        match (self.model, self.label.threshold) {
            (_, Some(threshold)) => {
                format!("weigh {name} against {} (cost {cost})", precise(threshold))
            }
            (Model::Explicit(_), _) => format!(
                "do \"{}\" for {name} (cost {cost})",
                plain(self.label.action)
            ),
            _ if self.label.action == "peek" => format!("peek at {name} (cost {cost})"),
            _ => format!("open {name} (cost {cost})"),
        }
    }

    /// The keys that it shares with an entry of the history.
    pub(crate) fn event(&self) -> Value {
        let mut event = json!({"alternative": self.name, "action": self.label.action});
        self.label
            .threshold
            .into_iter()
            .for_each(|threshold| event["threshold"] = json!(threshold));
        event
    }
}

pub(crate) fn step_sentence(step: Option<&Advice<'_>>) -> String {
    step.map_or_else(
        || "stop; nothing more is worth doing".into(),
        Advice::sentence,
    )
}

pub(crate) fn step_json(step: Option<&Advice<'_>>) -> Value {
    let Some(step) = step else { return Value::Null };
    let mut fields = step.event();
    step.label
        .decision
        .into_iter()
        .for_each(|decision| fields["decision"] = json!(decision));
    fields
}

pub(crate) fn estimate_json(estimate: Estimate) -> Value {
    json!({"value": estimate.value, "stderr": estimate.stderr})
}

/// What the result is called.
pub(crate) fn result_noun(objective: Objective) -> &'static str {
    if objective == Objective::Minimize {
        "total cost"
    } else {
        "net value"
    }
}

/// How far from the best possible the policy can be, in one sentence.
pub(crate) fn certificate(plan: &Plan<'_>) -> String {
    let (value, bound) = (plan.value(), plan.bound().estimate);
    let distance = (value.value - bound.value).abs();
    let sampled = !(value.is_exact() && bound.is_exact());
    if plan.guarantee() == Some(1.0)
        || (!sampled && distance <= tolerance::AGREEMENT * bound.value.abs())
    {
        return "This policy is optimal: no other does better.".into();
    }
    let share = plan
        .certified_ratio()
        .map(|ratio| format!(" ({})", percent((ratio - 1.0).abs())))
        .unwrap_or_default();
    let doubt = if sampled {
        ", up to sampling error"
    } else {
        ""
    };
    format!(
        "This policy is at most {}{share} from the best possible{doubt}.",
        figure(distance)
    )
}
