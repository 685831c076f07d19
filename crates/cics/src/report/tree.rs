//! The first steps of a policy, for nested lists.

use serde_json::{Value, json};

use crate::Node;
use crate::limits::report::MOST_BRANCHES;
use crate::text::percent;

pub(super) fn lists(node: &Node) -> Value {
    let mut drawn = node.drawn();
    let (is_sure, mut rest) = (drawn.len() == 1, None);
    if drawn.len() > MOST_BRANCHES {
        drawn.sort_by(|a, b| b.1.chance.total_cmp(&a.1.chance));
        rest = Some(percent(
            drawn.drain(MOST_BRANCHES..).map(|own| own.1.chance).sum(),
        ));
    }
    let branches = drawn.into_iter().map(|(words, branch)| {
        json!({
            "when": words.map_or("Then".into(), |words| format!("If {words}")),
            "chance": (!is_sure).then(|| percent(branch.chance)),
            "node": lists(&branch.node),
        })
    });
    json!({"step": node.instruction(), "branches": Value::from_iter(branches), "rest": rest})
}
