use std::fmt;

use crate::limits::MOST_SHOWN;
use crate::words::{nearest_name, quoted};

/// A mistake in a problem or in its file: where it is, and what would be right.
///
/// ```
/// let text = r#"{"objective": "maximize", "alternatives": [{"name": "a", "type": "fixed"}]}"#;
/// let error = cics_problems::Instance::from_json(text).unwrap_err();
/// assert_eq!(error.place().as_deref(), Some(r#"alternative "a""#));
/// assert_eq!(error.cause(), r#""value" is missing"#);
/// ```
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct ReadError {
    /// Innermost first.
    place: Vec<String>,
    cause: String,
}

/// One step of the way from a problem to one of its parts.
#[derive(Clone, Copy)]
pub(crate) enum Place<'a> {
    Top,
    Field(&'a str),
    Key(&'a str),
    Item(usize),
    /// An alternative's name, and its position for when that is blank.
    Alternative(&'a str, usize),
}

impl ReadError {
    pub(crate) fn new(cause: impl fmt::Display) -> Self {
        Self {
            place: Vec::new(),
            cause: cause.to_string(),
        }
    }

    pub(crate) fn expected(what: impl fmt::Display, found: impl fmt::Display) -> Self {
        Self::new(format_args!("expected {what}, but found {found}"))
    }

    pub(crate) fn missing(field: &str) -> Self {
        Self::new(format_args!("{field:?} is missing"))
    }

    pub(crate) fn repeated(name: &str) -> Self {
        Self::new(format_args!("{} appears twice", quoted(name)))
    }

    /// `name` is not among `known`, which are each a `what`.
    pub(crate) fn unknown<'a>(
        what: &str,
        name: &str,
        known: impl Iterator<Item = &'a str> + Clone,
    ) -> Self {
        let hint = match nearest_name(name, known.clone()) {
            Some(near) => format!("; did you mean {}?", quoted(near)),
            None if known.clone().next().is_none() => "; there is none here".into(),
            None => {
                let more = if known.clone().nth(MOST_SHOWN).is_some() {
                    ", ..."
                } else {
                    ""
                };
                let listed: Vec<_> = known.take(MOST_SHOWN).map(quoted).collect();
                format!("; expected one of {}{more}", listed.join(", "))
            }
        };
        Self::new(format_args!("unknown {what} {}{hint}", quoted(name)))
    }

    #[cold]
    pub(crate) fn within(mut self, outer: Place<'_>) -> Self {
        self.place.push(match outer {
            Place::Top => return self,
            Place::Field(name) => name.into(),
            Place::Key(key) => quoted(key),
            Place::Item(position) => format!("item {}", position + 1),
            Place::Alternative(name, position) if name.trim().is_empty() => {
                format!("alternative {}", position + 1)
            }
            Place::Alternative(name, _) => format!("alternative {}", quoted(name)),
        });
        self
    }

    /// The place, such as `alternative "acme" > cost`, unless it is the problem as a whole.
    pub fn place(&self) -> Option<String> {
        let parts: Vec<_> = self.place.iter().rev().map(String::as_str).collect();
        (!parts.is_empty()).then(|| parts.join(" > "))
    }

    /// The cause, without the place.
    pub fn cause(&self) -> &str {
        &self.cause
    }
}

impl fmt::Display for ReadError {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.place() {
            Some(place) => write!(out, "{place}: {}", self.cause),
            None => out.write_str(&self.cause),
        }
    }
}

impl std::error::Error for ReadError {}

impl From<cics_core::Error> for ReadError {
    fn from(error: cics_core::Error) -> Self {
        Self::new(error)
    }
}

/// One alternative has a number that is not finite, or passes a size limit.
#[derive(Debug, Clone, PartialEq, thiserror::Error)]
#[error("alternative {name:?}: {cause}")]
#[non_exhaustive]
pub struct AlternativeError {
    /// Its number, from 0.
    pub alternative: usize,
    /// Its name.
    pub name: String,
    /// What is wrong.
    pub cause: cics_core::Error,
}
