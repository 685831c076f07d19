use std::str::FromStr;

use serde::{Deserialize, Serialize};

use crate::Error;

/// How a policy is found. The crate's front page compares them.
///
/// ```
/// use cics_plan::Method;
///
/// assert_eq!("tuned".parse(), Ok(Method::default()));
/// assert!(Method::ALL.iter().all(|method| method.name().parse() == Ok(*method)));
/// ```
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Method {
    /// The published rules, or else the lottery with the best local factor.
    Paper,
    /// Commitments improved by best response. Its work is about linear in the instance.
    #[default]
    Tuned,
    /// One-step lookahead on the bound. It adapts its way of looking to what it has seen.
    Lookahead,
    /// The optimal policy if a bounded search closes, and else the best of several. It is never
    /// worse than [`Tuned`](Self::Tuned), and takes every instance that that takes.
    Best,
}

impl Method {
    /// Every method.
    pub const ALL: &'static [Self] = &[Self::Paper, Self::Tuned, Self::Lookahead, Self::Best];

    /// `paper`, `tuned`, `lookahead` or `best`.
    pub fn name(self) -> &'static str {
        match self {
            Self::Paper => "paper",
            Self::Tuned => "tuned",
            Self::Lookahead => "lookahead",
            Self::Best => "best",
        }
    }
}

impl FromStr for Method {
    type Err = Error;

    fn from_str(name: &str) -> Result<Self, Error> {
        let found = Self::ALL.iter().find(|method| method.name() == name);
        found
            .copied()
            .ok_or_else(|| Error::UnknownMethod(name.into()))
    }
}
