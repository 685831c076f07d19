use std::fmt;

/// A mistake in an instance file: where it is, and what would be right.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct ReadError {
    /// Innermost first.
    place: Vec<String>,
    cause: String,
}

impl ReadError {
    pub(super) fn new(cause: impl fmt::Display) -> Self {
        Self {
            place: Vec::new(),
            cause: cause.to_string(),
        }
    }

    pub(super) fn within(mut self, outer: impl fmt::Display) -> Self {
        self.place.push(outer.to_string());
        self
    }

    /// The cause, without the place.
    pub fn cause(&self) -> &str {
        &self.cause
    }

    /// `name` is not among `known`, which are each a `what`.
    pub(super) fn unknown<'a>(
        what: &str,
        name: &str,
        known: impl Iterator<Item = &'a str> + Clone,
    ) -> Self {
        const LISTED: usize = 10;
        let hint = match nearest_name(name, known.clone()) {
            Some(near) => format!("; did you mean {}?", quoted(near)),
            None if known.clone().next().is_none() => "; there is none here".into(),
            None => {
                let more = if known.clone().nth(LISTED).is_some() {
                    ", ..."
                } else {
                    ""
                };
                format!(
                    "; expected one of {}{more}",
                    known
                        .take(LISTED)
                        .map(quoted)
                        .collect::<Vec<_>>()
                        .join(", ")
                )
            }
        };
        Self::new(format_args!("unknown {what} {}{hint}", quoted(name)))
    }
}

impl fmt::Display for ReadError {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        for (depth, part) in self.place.iter().enumerate().rev() {
            write!(out, "{part}{}", if depth == 0 { ": " } else { " > " })?;
        }
        out.write_str(&self.cause)
    }
}

impl std::error::Error for ReadError {}

impl From<cics_core::Error> for ReadError {
    fn from(error: cics_core::Error) -> Self {
        Self::new(error)
    }
}

const LONGEST_SHOWN: usize = 60;

/// The one of `known` that `name` is most likely a slip for, if any is close.
#[doc(hidden)]
pub fn nearest_name<'a>(name: &str, known: impl IntoIterator<Item = &'a str>) -> Option<&'a str> {
    let folded = |text: &str| {
        text.chars()
            .take(LONGEST_SHOWN)
            .flat_map(char::to_lowercase)
            .collect::<String>()
    };
    let name = folded(name);
    let distances = known
        .into_iter()
        .map(|other| (strsim::osa_distance(&name, &folded(other)), other));
    distances
        .min_by_key(|pair| pair.0)
        .filter(|pair| 2 * pair.0 <= name.chars().count())
        .map(|pair| pair.1)
}

/// A user's text in quotes, with control characters escaped and a long tail cut.
pub(super) fn quoted(text: &str) -> String {
    match text.char_indices().nth(LONGEST_SHOWN) {
        Some((cut, _)) => format!("{:?}...", &text[..cut]),
        None => format!("{text:?}"),
    }
}

/// A number to twelve digits, so that 0.1 + 0.2 reads 0.3.
pub(super) fn shown(number: f64) -> String {
    let rounded = format!("{number:.11e}").parse().unwrap_or(number) + 0.0;
    if rounded == 0.0 || (1e-6..1e15).contains(&rounded.abs()) {
        rounded.to_string()
    } else {
        format!("{rounded:e}")
    }
}
