use std::fmt;

use cics_problems::ReadError;

/// Why there is no answer: where the trouble is, and what it is.
///
/// ```
/// use cics::{Alternative, Options, Problem};
///
/// let problem = Problem::minimize([Alternative::pandora("acme", -1, 30)]);
/// let error = cics::solve(&problem, &Options::default()).unwrap_err();
/// assert_eq!(error.place(), Some(r#"alternative "acme" > cost"#));
/// assert_eq!(error.cause(), "expected 0 or more, but found -1");
/// ```
#[derive(Debug, Clone, PartialEq, Eq, serde::Serialize)]
pub struct Error {
    place: Option<String>,
    cause: String,
}

impl Error {
    pub(crate) fn new(cause: impl fmt::Display) -> Self {
        Self {
            place: None,
            cause: cause.to_string(),
        }
    }

    pub(crate) fn at(place: impl fmt::Display, cause: impl fmt::Display) -> Self {
        Self {
            place: Some(place.to_string()),
            ..Self::new(cause)
        }
    }

    /// The part of the input that is at fault, unless it is the whole.
    pub fn place(&self) -> Option<&str> {
        self.place.as_deref()
    }

    /// What is wrong, without the place.
    pub fn cause(&self) -> &str {
        &self.cause
    }
}

impl fmt::Display for Error {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.place
            .iter()
            .try_for_each(|place| write!(out, "{place}: "))?;
        out.write_str(&self.cause)
    }
}

impl std::error::Error for Error {}

impl From<ReadError> for Error {
    fn from(error: ReadError) -> Self {
        Self {
            place: error.place(),
            cause: error.cause().into(),
        }
    }
}

impl From<cics_plan::Error> for Error {
    fn from(error: cics_plan::Error) -> Self {
        if let cics_plan::Error::Alternative { name, cause } = error {
            Self::at(format_args!("alternative {name:?}"), cause)
        } else {
            Self::new(error)
        }
    }
}
