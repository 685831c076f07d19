use std::sync::Arc;

use cics_plan::Plan;
use cics_problems::Instance;

use crate::{Answer, Error, Event, Observation, Options, Problem, Step};

/// Advice, one step at a time: ask what to do, do it, and tell what you saw.
///
/// All that a study knows is in its [`problem`](Self::problem), so saving that saves the study.
/// Following its advice is worth what [`solve`](crate::solve) first stated, or more. A call that
/// fails changes nothing.
///
/// ```
/// use cics::{Alternative, Options, Problem, Stage, Stages, Study};
///
/// let drug = Stages::new([Stage::new("pilot", 10, 0.5), Stage::new("trial", 20, 0.4)], 400);
/// let problem = Problem::maximize([Alternative::new("drug", drug)]);
/// let mut study = Study::new(problem, Options::default())?;
///
/// assert_eq!(study.ask()?.map(|step| step.action).as_deref(), Some("pilot"));
/// study.tell("fail")?;
/// assert_eq!(study.ask()?, None);
///
/// study.undo()?;
/// study.ask()?;
/// study.tell("pass")?;
/// let saved = serde_json::to_string(study.problem())?;
/// let mut resumed = Study::new(serde_json::from_str(&saved)?, Options::default())?;
/// assert_eq!(resumed.ask()?.map(|step| step.action).as_deref(), Some("trial"));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Debug, Clone)]
pub struct Study {
    problem: Problem,
    options: Options,
    instance: Instance,
    /// The latest plan, from which the next one goes on.
    plan: Option<Arc<Plan<'static>>>,
    /// The answer for the history so far, once it has been asked for.
    answer: Option<Answer>,
    /// The same for the step alone, which is `None` at the end.
    asked: Option<Option<Step>>,
}

impl Study {
    /// Begins where the problem's history ends.
    ///
    /// # Errors
    /// The first mistake in the problem.
    pub fn new(problem: Problem, options: Options) -> Result<Self, Error> {
        Ok(Self {
            instance: problem.instance()?,
            problem,
            options,
            plan: None,
            answer: None,
            asked: None,
        })
    }

    /// The next step, or `None` if nothing more is worth doing. It is the same until it is told.
    ///
    /// # Errors
    /// If the problem passes a size limit of the policy.
    pub fn ask(&mut self) -> Result<Option<Step>, Error> {
        self.options.check_interrupt()?;
        if self.asked.is_none() && self.instance.shared_level().is_some() {
            let step = cics_plan::next_step(
                &self.instance,
                self.options.method(&self.instance),
                self.options.seed(),
            )?;
            self.asked = Some(Step::first(&self.instance, step));
        }
        match &self.asked {
            Some(step) => Ok(step.clone()),
            None => Ok(self.answer()?.next.clone()),
        }
    }

    /// What [`solve`](crate::solve) says of the problem as it now stands.
    ///
    /// # Errors
    /// As [`ask`](Self::ask).
    pub fn answer(&mut self) -> Result<&Answer, Error> {
        let answer = match self.answer.take() {
            Some(answer) => answer,
            None => {
                let plan = match &self.plan {
                    Some(earlier) => earlier.continued(&self.instance)?,
                    None => self.options.plan(&self.instance)?,
                };
                Answer::new(self.plan.insert(Arc::new(plan)))?
            }
        };
        self.asked = Some(answer.next.clone());
        Ok(self.answer.insert(answer))
    }

    /// Says that the step which was asked for is done, and what it showed: a number, the name of an
    /// outcome, or `()` if there was nothing to learn.
    ///
    /// # Errors
    /// If no step is waiting to be told, or it cannot show `outcome`.
    pub fn tell(&mut self, outcome: impl Into<Observation>) -> Result<(), Error> {
        let asked = self
            .asked
            .as_ref()
            .ok_or_else(|| Error::new("no step is waiting to be told; ask first"))?;
        let step = asked
            .as_ref()
            .ok_or_else(|| Error::new("the study is finished, so no step is waiting to be told"))?;
        self.record(step.event(outcome))
    }

    /// Adds any event to the history, such as a step that was not the one advised.
    ///
    /// # Errors
    /// If it cannot happen at this point.
    pub fn record(&mut self, event: Event) -> Result<(), Error> {
        self.move_to(self.instance.after(&event)?);
        self.problem.history.push(event);
        Ok(())
    }

    /// Takes back the last event and returns it, or `None` if the history is empty.
    ///
    /// # Errors
    /// Only if there is not enough memory.
    pub fn undo(&mut self) -> Result<Option<Event>, Error> {
        let Some(kept) = self.problem.history.len().checked_sub(1) else {
            return Ok(None);
        };
        self.move_to(self.instance.rewound(kept)?);
        Ok(self.problem.history.pop())
    }

    fn move_to(&mut self, instance: Instance) {
        (self.instance, self.answer, self.asked) = (instance, None, None);
    }

    /// The problem, with all that has been told as its history.
    pub fn problem(&self) -> &Problem {
        &self.problem
    }

    /// The names of the alternatives that are accepted, in order.
    pub fn accepted(&self) -> Vec<&str> {
        self.instance
            .accepted()
            .iter()
            .map(|&position| self.instance.names()[position].as_str())
            .collect()
    }

    /// What was odd about the problem or its history but could be read, each with its place.
    pub fn warnings(&self) -> &[String] {
        self.instance.warnings()
    }
}
