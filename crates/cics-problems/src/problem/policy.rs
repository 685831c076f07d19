use serde::Serializer;

use crate::ReadError;
use crate::json::{Form, Raw, Shape, serde_by_form};

/// The policy that a problem asks for. One that the caller names comes first.
///
/// ```
/// use cics_problems::problem::{Alternative, PolicyName, Problem};
///
/// let problem = Problem::maximize([Alternative::fixed("cash", 1)]).with_policy(PolicyName::Best);
/// assert!(serde_json::to_string(&problem)?.contains(r#""policy":"best""#));
/// # Ok::<(), serde_json::Error>(())
/// ```
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum PolicyName {
    /// The published rules.
    Paper,
    /// Commitments improved by best response.
    Tuned,
    /// One-step lookahead on the bound.
    Lookahead,
    /// The best policy that a bounded amount of work finds.
    Best,
}

impl PolicyName {
    const ALL: [Self; 4] = [Self::Paper, Self::Tuned, Self::Lookahead, Self::Best];
    const NAMES: [&str; 4] = ["paper", "tuned", "lookahead", "best"];
    pub(super) const SHAPE: Shape = Shape::OneOf(&Self::NAMES);

    /// `paper`, `tuned`, `lookahead` or `best`.
    pub fn name(self) -> &'static str {
        Self::NAMES[self as usize]
    }
}

impl Form for PolicyName {
    fn read(raw: Raw<'_>) -> Result<Self, ReadError> {
        let word = raw.string()?;
        let found = Self::ALL.into_iter().find(|own| own.name() == word);
        found.ok_or_else(|| ReadError::unknown("policy", &word, Self::NAMES.into_iter()))
    }

    fn write<S: Serializer>(&self, out: S) -> Result<S::Ok, S::Error> {
        out.serialize_str(self.name())
    }
}

serde_by_form!(PolicyName);
