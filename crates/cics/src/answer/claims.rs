use std::fmt;

pub use cics_plan::Claim;
use cics_sim::Trials;
use serde::ser::{Error as _, Serialize, Serializer};
use serde_json::{Value, json};

use crate::limits::CLAIM_TRIALS;
use crate::text::{figure, table};
use crate::{Error, Options, Problem, Simulation, example, simulate};

/// Puts each claim of the paper to a simulation, and then plays the built-in drug portfolio.
///
/// ```
/// let tested = cics::claims(&cics::Options::default().with_trials(500))?;
/// assert!(tested.passed() && tested.claims.len() > 10);
/// # Ok::<(), cics::Error>(())
/// ```
///
/// # Errors
/// If there are fewer than two trials.
pub fn claims(options: &Options) -> Result<Claims, Error> {
    let (trials, drugs) = (options.trials.unwrap_or(CLAIM_TRIALS), example("drugs")?);
    let each = Trials::new(trials, options.seed()).with_interrupt(&options.interrupt);
    Ok(Claims {
        claims: cics_plan::claims(each)?,
        portfolio: simulate(&Problem::from_json(drugs.json)?, options)?,
        trials,
        question: drugs.summary,
    })
}

/// The answer of [`claims`].
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Claims {
    /// The paper's claims.
    pub claims: Vec<Claim>,
    /// The drug portfolio.
    pub portfolio: Simulation,
    trials: u64,
    question: &'static str,
}

impl Claims {
    /// Whether every simulation agrees with the theory.
    pub fn passed(&self) -> bool {
        self.portfolio.verdict.passed() && self.claims.iter().all(|claim| claim.passed)
    }
}

fn verdict(passed: bool) -> &'static str {
    if passed { "pass" } else { "fail" }
}

/// The portfolio's object with the claims added, and one verdict for all.
impl Serialize for Claims {
    fn serialize<S: Serializer>(&self, out: S) -> Result<S::Ok, S::Error> {
        let mut fields = serde_json::to_value(&self.portfolio).map_err(S::Error::custom)?;
        fields["verdict"] = json!(verdict(self.passed()));
        fields["claims"] = Value::from_iter(self.claims.iter().map(|claim| {
            json!({
                "name": claim.name, "statement": claim.statement, "instance": claim.instance, "bound": claim.bound,
                "factor": claim.factor, "ratio": claim.ratio, "verdict": verdict(claim.passed),
            })
        }));
        fields.serialize(out)
    }
}

impl fmt::Display for Claims {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let rows = self.claims.iter().map(|claim| {
            [
                claim.name.into(),
                claim.statement.clone(),
                claim.instance.into(),
                figure(claim.bound),
                claim
                    .factor
                    .map_or("-".into(), |factor| format!("{factor:.4}")),
                format!("{:.4} ± {:.4}", claim.ratio.value, claim.ratio.stderr),
                verdict(claim.passed).into(),
            ]
        });
        let table = table(
            [
                "Claim",
                "Says",
                "Instance",
                "Bound>",
                "Factor>",
                "Mean / bound>",
                "Verdict",
            ],
            rows,
        );
        writeln!(
            out,
            "The paper's claims, each played {} times\n\n{table}\n\n{}",
            self.trials, self.question
        )?;
        write!(
            out,
            "In $M, from published costs and success rates and an assumed payoff of 400.\n\n{}",
            self.portfolio
        )
    }
}
