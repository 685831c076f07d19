//! The built-in problems.

use std::fmt;

use cics_problems::{EXAMPLES, Example, nearest_name};
use serde::ser::{Serialize, SerializeMap, Serializer};

use crate::Error;
use crate::text::table;

/// The built-in problem called `name`.
///
/// ```
/// let problem = cics::Problem::from_json(cics::example("wildcatter")?.json)?;
/// assert!((cics::solve(&problem, &Default::default())?.policy.value - 22.5).abs() < 1e-9);
/// # Ok::<(), cics::Error>(())
/// ```
///
/// # Errors
/// If there is none. The message lists those that there are.
pub fn example(name: &str) -> Result<&'static Example, Error> {
    Example::find(name).ok_or_else(|| {
        let names: Vec<_> = EXAMPLES.iter().map(|example| example.name).collect();
        let hint = nearest_name(name, names.iter().copied())
            .map(|near| format!("Did you mean {near:?}? "));
        Error::new(format_args!(
            "there is no example {name:?}. {}They are {}",
            hint.unwrap_or_default(),
            names.join(", ")
        ))
    })
}

/// All the built-in problems.
///
/// ```
/// assert!(cics::examples().examples.iter().any(|example| example.name == "drugs"));
/// ```
pub fn examples() -> Examples {
    Examples { examples: EXAMPLES }
}

/// The list that `cics example` prints.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct Examples {
    /// The examples. Only their names and summaries are printed or serialized.
    pub examples: &'static [Example],
}

impl Serialize for Examples {
    fn serialize<S: Serializer>(&self, out: S) -> Result<S::Ok, S::Error> {
        let rows = self
            .examples
            .iter()
            .map(|own| serde_json::json!({"name": own.name, "summary": own.summary}));
        let mut map = out.serialize_map(Some(1))?;
        map.serialize_entry("examples", &rows.collect::<Vec<_>>())?;
        map.end()
    }
}

impl fmt::Display for Examples {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let rows = self
            .examples
            .iter()
            .map(|example| [example.name.into(), example.summary.into()]);
        out.write_str(&table(["Name", "Question"], rows))
    }
}
