//! A problem that is checked and numbered, with its history applied.

mod alternatives;
mod constraint;
mod history;
mod level;
mod refinement;
mod supposed;
mod truths;

use std::cell::RefCell;
use std::collections::BTreeSet;
use std::fmt;
use std::ops::Range;
use std::sync::Arc;

use cics_core::Objective;
use cics_matroid::{Constraint, Error};
pub use history::Transition;
pub use level::{Evidence, SharedLevel};
pub use truths::Truths;

use crate::check::At;
use crate::error::Place;
use crate::formula::Parameters;
use crate::names::Names;
use crate::problem::{self, PolicyName, Problem};
use crate::{Arm, Model, ReadError};

/// Some named alternatives and a constraint: one decision problem, ready to be solved.
///
/// An instance made from a [`Problem`] is what its history has left. Cloning one is O(1).
///
/// ```
/// use cics_core::Objective::Maximize;
/// use cics_matroid::{Constraint, Laminar};
/// use cics_problems::{Instance, Model};
///
/// let offers = [("bond".into(), Model::Fixed(42.0)), ("cash".into(), Model::Fixed(40.0))];
/// let instance = Instance::new(offers, Constraint::laminar(Maximize, Laminar::uniform(2, 1)))?;
/// assert_eq!(instance.names(), ["bond", "cash"]);
/// # Ok::<(), cics_matroid::Error>(())
/// ```
#[derive(Clone)]
pub struct Instance {
    origin: Arc<Origin>,
    history: Arc<[Transition]>,
    models: Arc<Vec<Model>>,
    constraint: Arc<Constraint>,
    level: Option<Arc<SharedLevel>>,
    accepted: Arc<[usize]>,
    warnings: Arc<[String]>,
    cut_error: f64,
}

/// The instance before anything happened, which all the points of a history share.
struct Origin {
    names: Vec<String>,
    /// The numbers of each alternative that has copies.
    copies: Vec<Range<usize>>,
    description: Option<String>,
    policy: Option<PolicyName>,
    /// For the formulas of later events.
    parameters: Parameters,
    warnings: Vec<String>,
    models: Arc<Vec<Model>>,
    constraint: Arc<Constraint>,
    level: Option<SharedLevel>,
}

impl fmt::Debug for Instance {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.debug_struct("Instance")
            .field("names", &self.names())
            .field("models", &self.models)
            .field("constraint", &self.constraint)
            .field("accepted", &self.accepted)
            .finish_non_exhaustive()
    }
}

/// Refuses a constraint that is not what it claims to be, or is not for `size` alternatives.
fn check_fit(size: usize, constraint: &Constraint) -> Result<(), Error> {
    if size != constraint.size() {
        return Err(Error::Size {
            found: size,
            expected: constraint.size(),
        });
    }
    constraint.check()
}

impl Problem {
    /// Checks the problem, and gives what its history leaves to be decided.
    ///
    /// # Errors
    /// The first mistake, with its place. Sizes are checked before anything is expanded.
    pub fn instance(&self) -> Result<Instance, ReadError> {
        build(self, Parameters::new(&self.parameters)?)
    }

    /// What [`instance`](Self::instance) would give after [`set`](Self::set). The problem is
    /// neither changed nor copied.
    ///
    /// # Errors
    /// As those two.
    pub fn instance_at(
        &self,
        name: &str,
        value: impl Into<problem::Number>,
    ) -> Result<Instance, ReadError> {
        let mut stated = self.parameters.clone();
        stated[self.position_of(name)?].1 = value.into();
        build(self, Parameters::new(&stated)?)
    }
}

fn build(problem: &Problem, parameters: Parameters) -> Result<Instance, ReadError> {
    cics_core::ensure_threads();
    let warnings = RefCell::default();
    let top = At::new(Place::Top, &warnings, &parameters);
    let (names, drafts) = alternatives::check(problem, &warnings, &parameters)?;
    let setting = constraint::Setting {
        objective: problem.objective,
        names: &names,
    };
    let choose_one = problem::Constraint::uniform(1);
    let stated = problem.constraint.as_ref().unwrap_or(&choose_one);
    let mut constraint = setting.build(&top.field("constraint"), stated)?;
    if problem.shared_level.is_some() {
        constraint = SharedLevel::check_setting(problem, &top, constraint)?;
    }
    let (models, all_names) = rayon::join(
        || alternatives::expand(problem, &names, drafts),
        || names.all(),
    );
    let models = models?;
    let level = problem
        .shared_level
        .as_ref()
        .map(|level| SharedLevel::check(&top.field("shared_level"), level, &models));
    let origin = Origin {
        names: all_names,
        copies: names.copies().collect(),
        description: problem.description.clone(),
        policy: problem.policy,
        level: level.transpose()?,
        warnings: warnings.take(),
        models: Arc::new(models),
        constraint: Arc::new(constraint),
        parameters,
    };
    let history = origin.extend(Vec::new(), &problem.history, &names)?;
    Instance::at(Arc::new(origin), history)
}

impl Instance {
    /// From `(name, model)` pairs, in the order in which `constraint` numbers them.
    ///
    /// # Errors
    /// If there is no alternative or two share a name, or the constraint is for a different number
    /// of them or fails its [check](Constraint::check).
    pub fn new(
        alternatives: impl IntoIterator<Item = (String, Model)>,
        constraint: Constraint,
    ) -> Result<Self, Error> {
        let (names, models): (Vec<_>, Vec<_>) = alternatives.into_iter().unzip();
        check_fit(models.len(), &constraint)?;
        if models.is_empty() {
            return Err(Error::NoAlternatives);
        }
        let stated = Names::new(
            "alternative",
            names.iter().map(|name| (name.as_str(), None)).collect(),
        );
        if let Some((name, first, second)) = stated.repeated() {
            return Err(Error::RepeatedName {
                name: name.into(),
                first,
                second,
            });
        }
        // A model may come from another instance, whose cut suited other rivals.
        let cut_error = refinement::error_under_any_constraint(&models, &constraint);
        let (models, constraint) = (Arc::new(models), Arc::new(constraint));
        let origin = Origin {
            names,
            copies: Vec::new(),
            description: None,
            policy: None,
            parameters: Parameters::default(),
            warnings: Vec::new(),
            models: Arc::clone(&models),
            constraint: Arc::clone(&constraint),
            level: None,
        };
        Ok(Self {
            origin: Arc::new(origin),
            history: Arc::default(),
            models,
            constraint,
            level: None,
            accepted: Arc::default(),
            warnings: Arc::default(),
            cut_error,
        })
    }

    /// Reads an instance file, and applies its history. [`schema`](crate::schema) describes the
    /// format.
    ///
    /// # Errors
    /// As [`Problem::from_json`] and [`Problem::instance`].
    pub fn from_json(text: &str) -> Result<Self, ReadError> {
        Problem::from_json(text)?.instance()
    }

    /// The alternatives' names.
    pub fn names(&self) -> &[String] {
        &self.origin.names
    }

    /// The alternatives.
    #[inline]
    pub fn models(&self) -> &[Model] {
        &self.models
    }

    /// What may be selected.
    #[inline]
    pub fn constraint(&self) -> &Constraint {
        &self.constraint
    }

    /// The same instance under a constraint that allows the same selections, such as this one with
    /// another frugal algorithm. That holds at this point of the history only.
    ///
    /// # Errors
    /// If the constraint is for a different number of alternatives, or fails its check.
    pub fn with_constraint(&self, constraint: Constraint) -> Result<Self, Error> {
        check_fit(self.models.len(), &constraint)?;
        Ok(Self {
            constraint: Arc::new(constraint),
            ..self.clone()
        })
    }

    /// Whether selected values are paid or earned.
    pub fn objective(&self) -> Objective {
        self.constraint.objective()
    }

    /// The problem's own words about itself.
    pub fn description(&self) -> Option<&str> {
        self.origin.description.as_deref()
    }

    /// The policy that the problem asks for, if any.
    pub fn policy(&self) -> Option<PolicyName> {
        self.origin.policy
    }

    /// The alternatives that the history has accepted. Each is left as a fixed 0 that no policy
    /// takes.
    pub fn accepted(&self) -> &[usize] {
        &self.accepted
    }

    /// What was odd about the problem but could be read, each with its place.
    pub fn warnings(&self) -> &[String] {
        &self.warnings
    }

    /// The unseen amount that is added to every box, if there is one. The [`models`](Self::models)
    /// of closed boxes leave it out, and those of opened ones include it.
    pub fn shared_level(&self) -> Option<&SharedLevel> {
        self.level.as_deref()
    }

    /// The most by which the bound of the true, continuous values is better than that of the cells
    /// that stand for them. It leaves out values whose `points` are stated.
    pub fn cut_error(&self) -> f64 {
        self.cut_error
    }

    /// What is approximated in its arms, each as a sentence.
    pub fn arm_assumptions(&self) -> Vec<&'static str> {
        let arms = self.models.iter().filter_map(|model| match model {
            Model::Arm(arm) => Some(arm),
            _ => None,
        });
        let found: BTreeSet<_> = arms.flat_map(Arm::assumptions).collect();
        found.into_iter().collect()
    }

    /// Whether a continuous value has its `points` stated, so that every answer is that of the cut
    /// problem.
    pub fn has_stated_cut(&self) -> bool {
        let mut cuts = self
            .models
            .iter()
            .filter_map(|model| model.as_box()?.contents().cut.as_ref());
        cuts.any(|cut| cut.is_stated)
    }
}
