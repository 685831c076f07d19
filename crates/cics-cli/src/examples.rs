use cics_problems::{EXAMPLES, Example, nearest_name};
use serde_json::{Value, json};

use crate::output::{Failure, Output};
use crate::text::table;

pub(crate) fn run(name: Option<&str>, out: &mut Output) -> Result<(), Failure> {
    let Some(name) = name else {
        if out.json {
            let listed = EXAMPLES
                .iter()
                .map(|example| json!({"name": example.name, "summary": example.summary}));
            return out.object(&json!({"examples": Value::from_iter(listed)}));
        }
        return out.line(table(
            ["Name", "Question"],
            EXAMPLES
                .iter()
                .map(|example| [example.name.into(), example.summary.into()]),
        ));
    };
    let example = Example::find(name).ok_or_else(|| {
        let names = EXAMPLES.iter().map(|example| example.name);
        let hint = nearest_name(name, names.clone())
            .map(|near| format!("Did you mean {near:?}? "))
            .unwrap_or_default();
        Failure::Refusal(format!(
            "there is no example {name:?}. {hint}They are {}",
            names.collect::<Vec<_>>().join(", ")
        ))
    })?;
    out.line(example.json.trim_end())
}
