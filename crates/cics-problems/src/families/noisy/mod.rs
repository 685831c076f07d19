//! Noisy tests of a hidden truth.

mod bayes;
mod beliefs;

use bayes::{Bayes, Likelihoods};
pub(crate) use beliefs::Beliefs;
use rustc_hash::FxHashMap;

use super::{Draft, Setting};
use crate::ReadError;
use crate::check::At;
use crate::json::{Shape, record};
use crate::limits::{MOST_TEST_STATES, MOST_TEST_WORK};
use crate::names::Names;
use crate::number::{Number, named};
use crate::words::shown;

record! {
    /// A hidden truth, tests that hint at it, and decisions whose worth depends on it.
    ///
    /// Each test is an action, whose outcome is its result. Bayes' rule is applied for you, and
    /// accepting takes the best decision.
    ///
    /// ```
    /// use cics_problems::problem::{Alternative, NoisyTests, Problem, Test};
    ///
    /// let seismic = Test::new(10)
    ///     .with_likelihood("dry", [("no", 0.8), ("yes", 0.2)])
    ///     .with_likelihood("wet", [("no", 0.3), ("yes", 0.7)]);
    /// let site = NoisyTests::new([("dry", 0.6), ("wet", 0.4)])
    ///     .with_decision("drill", [("dry", -70), ("wet", 120)])
    ///     .with_test("seismic", seismic);
    /// assert!(Problem::maximize([Alternative::new("site", site)]).instance().is_ok());
    /// ```
    pub struct NoisyTests {
        /// The chance of each truth.
        pub prior: Vec<(String, Number)> = required(Shape::CHANCES),
        /// For each decision, its value under each truth.
        pub payoffs: Vec<(String, Vec<(String, Number)>)> = required(Shape::Filled(&Shape::Map(&Shape::Map(&Shape::Number)))),
        /// The tests by name.
        pub tests: Vec<(String, Test)> = required(Shape::ActionMap(&Shape::Object(Test::FIELDS))),
    }
}

record! {
    /// One of some [`NoisyTests`].
    pub struct Test {
        /// What one run costs.
        pub cost: Number = required(Shape::Amount),
        /// For each truth, the chance of each result.
        pub likelihood: Vec<(String, Vec<(String, Number)>)> = required(Shape::Map(&Shape::CHANCES)),
        /// How often it can be run; 1 by default.
        pub repeats: Option<Number> = optional(Shape::Whole(1, MOST_TEST_STATES)),
        /// Whether it must be run before accepting.
        pub required: bool = optional(Shape::Flag),
    }
}

impl Test {
    /// A test that takes `cost`, and can be run once.
    pub fn new(cost: impl Into<Number>) -> Self {
        Self {
            cost: cost.into(),
            likelihood: Vec::new(),
            repeats: None,
            required: false,
        }
    }

    /// Gives the chance of each result if `truth` holds.
    #[must_use]
    pub fn with_likelihood(
        mut self,
        truth: impl Into<String>,
        results: impl IntoIterator<Item = (impl Into<String>, impl Into<Number>)>,
    ) -> Self {
        self.likelihood.push((truth.into(), named(results)));
        self
    }

    /// Lets it be run `count` times, with independent results.
    #[must_use]
    pub fn with_repeats(self, count: impl Into<Number>) -> Self {
        Self {
            repeats: Some(count.into()),
            ..self
        }
    }

    /// Says whether it must be run once before accepting.
    #[must_use]
    pub fn with_required(self, required: bool) -> Self {
        Self { required, ..self }
    }

    fn check(&self, at: &At<'_>, name: &str, truths: &Names<'_>) -> Result<Likelihoods, ReadError> {
        const MOST_CHANCES: f64 = MOST_TEST_WORK / 10.0;
        at.action_name(name)?;
        let likelihood = at.field("likelihood");
        let rows = truths.each(&likelihood, &self.likelihood, |at, row| at.chances(row))?;
        let (mut positions, mut results) = (FxHashMap::default(), Vec::new());
        for (truth, row) in rows.iter().enumerate() {
            for &(result, chance) in row {
                let position = *positions.entry(result).or_insert(results.len());
                if position == results.len() {
                    results.push((result.to_owned(), vec![0.0; rows.len()]));
                }
                if (results.len() * rows.len()) as f64 > MOST_CHANCES {
                    return Err(likelihood.error(format_args!(
                        "truths times results pass {MOST_CHANCES}, which is the limit"
                    )));
                }
                results[position].1[truth] = chance;
            }
        }
        Ok(Likelihoods {
            name: name.into(),
            cost: at.field("cost").amount(&self.cost)?,
            results,
            repeats: self.repeats.as_ref().map_or(Ok(1), |repeats| {
                at.field("repeats").whole(repeats, 1, MOST_TEST_STATES)
            })?,
            required: self.required,
        })
    }
}

impl NoisyTests {
    /// From the chance of each truth. It needs at least one decision.
    pub fn new(prior: impl IntoIterator<Item = (impl Into<String>, impl Into<Number>)>) -> Self {
        Self {
            prior: named(prior),
            payoffs: Vec::new(),
            tests: Vec::new(),
        }
    }

    /// Adds a decision, with its value under each truth.
    #[must_use]
    pub fn with_decision(
        mut self,
        name: impl Into<String>,
        values: impl IntoIterator<Item = (impl Into<String>, impl Into<Number>)>,
    ) -> Self {
        self.payoffs.push((name.into(), named(values)));
        self
    }

    /// Adds a test.
    #[must_use]
    pub fn with_test(mut self, name: impl Into<String>, test: Test) -> Self {
        self.tests.push((name.into(), test));
        self
    }

    pub(super) fn bayes(&self, at: &At<'_>) -> Result<Bayes, ReadError> {
        let prior = at.field("prior").chances(&self.prior)?;
        let truths = Names::new("truth", prior.iter().map(|truth| (truth.0, None)).collect());
        let (decisions, listed) = (at.field("payoffs"), at.field("tests"));
        let payoffs = decisions.entries(&self.payoffs)?.map(|(name, values, at)| {
            Ok((
                name.to_owned(),
                truths.each(&at, values, |at, value| at.number(value))?,
            ))
        });
        let payoffs = payoffs.collect::<Result<Vec<_>, ReadError>>()?;
        if payoffs.is_empty() {
            return Err(decisions.error("at least one decision is needed"));
        }
        let tests = listed
            .entries(&self.tests)?
            .map(|(name, test, at)| test.check(&at, name, &truths));
        Ok(Bayes {
            prior: prior.iter().map(|truth| truth.1).collect(),
            payoffs,
            tests: tests.collect::<Result<_, _>>()?,
        })
    }

    pub(super) fn check(&self, at: &At<'_>, setting: Setting) -> Result<Draft, ReadError> {
        let (model, listed) = (self.bayes(at)?, at.field("tests"));
        let (states, results, most) = (
            model.states(),
            model.results() as f64,
            MOST_TEST_STATES as f64,
        );
        let work = states
            * (results * results
                + (results + model.payoffs.len() as f64) * model.prior.len() as f64);
        if states > most || work > MOST_TEST_WORK {
            let size = if states < 1e100 {
                shown(states)
            } else {
                "over 1e100".into()
            };
            let limit = if states > most {
                most
            } else {
                (states * MOST_TEST_WORK / work).floor()
            };
            return Err(listed.error(format_args!(
                "these would expand to {size} states, and the limit is {limit}; use fewer tests, results or repeats"
            )));
        }
        Ok(Draft::Waiting {
            size: (states * (4.0 + results)) as usize,
            can_shrink: false,
            expand: Box::new(move |_| model.build(setting.objective).map(Into::into)),
        })
    }
}
