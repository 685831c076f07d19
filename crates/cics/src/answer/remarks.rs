use std::fmt;

use cics_problems::Instance;
use serde::Serialize;

use crate::text::significant;

/// What a reader should know beside the figures. Each list is left out of the JSON if it is empty.
#[derive(Debug, Clone, Default, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Remarks {
    /// Each approximation or unverified claim that the figures rest on, as a sentence.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub assumptions: Vec<String>,
    /// What was odd about the problem but could be read, each with its place.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub warnings: Vec<String>,
}

impl Remarks {
    /// Adds what a search assumes, if one `has_run`.
    pub(crate) fn after_search(mut self, instance: &Instance, has_run: bool) -> Self {
        if has_run && instance.cut_error() > 0.0 {
            self.assumptions.push("The search is over the cells, and assumes that they hide no more from it than from the bound.".into());
        }
        self
    }

    pub(crate) fn new(instance: &Instance) -> Self {
        let error = instance.cut_error();
        let is_rounded = instance
            .models()
            .chunk_by(PartialEq::eq)
            .any(|copies| copies[0].is_rounded(instance.objective()));
        let of_arms = instance.arm_assumptions().into_iter().map(String::from);
        let assumptions = [
            instance.has_stated_cut().then(|| {
                "A continuous value is cut into the \"points\" that were given, so this answer is that of the cut problem.".into()
            }),
            (error > 0.0).then(|| {
                format!(
                    "Continuous values are cut into cells. That can hide a gain of at most {}, which is allowed for.",
                    significant(error, 2)
                )
            }),
            instance.shared_level().map(|level| match instance.history() {
                [] => "The bound is what could be had if the shared level were known.".into(),
                _ => format!(
                    "The shared level is estimated at {} by least squares. The figures assume that it varies around \
                     that as it did before, but less.",
                    significant(level.evidence().estimate(), 4)
                ),
            }),
            is_rounded.then(|| {
                "Large curves are rounded to the safe side, which loosens the bound a little and leaves it valid.".into()
            }),
            instance.constraint().assumption().map(String::from),
        ];
        Self {
            assumptions: assumptions.into_iter().flatten().chain(of_arms).collect(),
            warnings: instance.warnings().to_vec(),
        }
    }
}

/// The assumptions, each on a new line. The command prints the warnings apart.
impl fmt::Display for Remarks {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.assumptions
            .iter()
            .try_for_each(|assumption| write!(out, "\n{assumption}"))
    }
}
