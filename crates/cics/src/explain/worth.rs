//! What it is worth to take a given step first, and then go on as well as the policy can.

use cics_core::{Action, Estimate, Feasibility, Process, Random, Step, draw_from, tolerance};
use cics_plan::Plan;
use cics_problems::{Instance, Model};

use crate::limits::explain::{
    DOUBTED_ERRORS, EFFORT_SHARE, SEQUELS, SOLVING_WORK, WORK_PER_ALTERNATIVE,
};
use crate::{Error, Options};

#[derive(Debug, Clone, Copy)]
pub(crate) struct Worth {
    pub(crate) estimate: Estimate,
    /// What the cells of continuous values can hide.
    pub(super) cut_error: f64,
    /// The most by which another way to go on can do better.
    pub(super) distance: f64,
}

impl Worth {
    pub(super) fn of(estimate: Estimate) -> Self {
        Self {
            estimate,
            cut_error: 0.0,
            distance: 0.0,
        }
    }

    pub(crate) fn of_plan(plan: &Plan<'_>) -> Self {
        Self {
            estimate: plan.value(),
            cut_error: plan.instance().cut_error(),
            distance: plan.distance(),
        }
    }

    /// The errors add, since plans of one seed share their samples.
    fn plus(self, share: f64, other: Self) -> Self {
        Self {
            estimate: Estimate::new(
                self.estimate.value + share * other.estimate.value,
                self.estimate.stderr + share * other.estimate.stderr,
            ),
            cut_error: self.cut_error + share * other.cut_error,
            distance: self.distance + share * other.distance,
        }
    }
}

/// Whether the value of `plan` is a mean over coins that it tosses before play.
pub(crate) fn tosses_coins(plan: &Plan<'_>) -> bool {
    let lotteries = plan.commitments().unwrap_or_default();
    lotteries.iter().any(|lottery| lottery.members().len() > 1)
}

/// Values the steps that could be taken in place of a plan's first.
pub(crate) struct FirstSteps<'a> {
    pub(super) plan: &'a Plan<'a>,
    pub(super) advised: Step,
    options: Options,
    /// From the least value on offer to the greatest.
    range: f64,
    /// How many instances of this size can be solved without a long wait.
    pub(super) affordable: usize,
}

impl<'a> FirstSteps<'a> {
    pub(crate) fn new(plan: &'a Plan<'a>, options: &Options) -> Result<Self, Error> {
        let models = plan.instance().models();
        let (mut least, mut most, mut size) =
            (f64::MAX, f64::MIN, models.len() * WORK_PER_ALTERNATIVE);
        let mut position = 0;
        for run in models.chunk_by(PartialEq::eq) {
            let (low, high) = run[0].value_range();
            (least, most) = (least.min(low), most.max(high));
            size += match &run[0] {
                Model::Arm(arm) => arm.transitions(),
                Model::Explicit(explicit) => explicit.mdp().states().len(),
                _ => plan.surrogates()[position].losses().atoms().len(),
            };
            position += run.len();
        }
        Ok(Self {
            plan,
            advised: plan.first_step()?,
            options: options.clone().with_effort(options.effort * EFFORT_SHARE),
            range: most - least,
            affordable: SOLVING_WORK / size,
        })
    }

    fn solved(&self, instance: &Instance) -> Result<Worth, Error> {
        self.options
            .plan(instance)
            .map(|plan| Worth::of_plan(&plan))
    }

    /// `None` if the step cannot be taken, or is for an alternative that cannot be selected.
    pub(crate) fn worth(&self, step: Step) -> Result<Option<Worth>, Error> {
        if step == self.advised && !tosses_coins(self.plan) {
            return Ok(Some(Worth::of_plan(self.plan)));
        }
        let instance = self.plan.instance();
        let Some((alternative, made)) = step.parts() else {
            let ending = instance.constraint().set_cost(&[]);
            return Ok(
                ending.map(|cost| Worth::of(Estimate::exact(instance.objective().signed(cost))))
            );
        };
        if instance.accepted().contains(&alternative)
            || !instance.constraint().checker().admit(alternative)
        {
            return Ok(None);
        }
        let model = &instance.models()[alternative];
        match (made.action(), model.accept_value(model.start())) {
            (Some(action), _) => self.acting(alternative, action).map(Some),
            (None, Some(value)) => {
                let rest = self.solved(&instance.supposing(alternative, None)?)?;
                Ok(Some(Worth::of(Estimate::exact(value)).plus(1.0, rest)))
            }
            (None, None) => Ok(None),
        }
    }

    fn acting(&self, alternative: usize, action: Action) -> Result<Worth, Error> {
        if let Some(estimate) = self.plan.value_opening(alternative)? {
            return Ok(Worth {
                estimate,
                ..Worth::of_plan(self.plan)
            });
        }
        let instance = self.plan.instance();
        let (model, objective) = (&instance.models()[alternative], instance.objective());
        let cost = Worth::of(Estimate::exact(
            objective.signed(model.cost(model.start(), action)),
        ));
        let sequels = model.sequels(action, objective).map_err(Error::new)?;
        let after =
            |sequel: &Model| self.solved(&instance.supposing(alternative, Some(sequel.clone()))?);
        let most = match self.plan.is_optimal() {
            true => self.affordable.clamp(SEQUELS[0], SEQUELS[1]),
            false => SEQUELS[0],
        };
        if sequels.len() <= most {
            return sequels.iter().try_fold(cost, |sum, (chance, sequel)| {
                Ok(sum.plus(*chance, after(sequel)?))
            });
        }
        let (mut sum, mut values) = (cost, Vec::with_capacity(most));
        let mut random = Random::new(self.options.seed(), alternative as u64);
        let strata = (0..most).map(|stratum| (stratum as f64 + random.uniform()) / most as f64);
        for sequel in
            strata.filter_map(|draw| draw_from(sequels.iter().map(|own| (&own.1, own.0)), draw))
        {
            let worth = after(sequel)?;
            values.push(worth.estimate.value);
            sum = sum.plus(1.0 / most as f64, worth);
        }
        // With one draw from each stratum, only neighbours can show the spread within them.
        let jumps = values
            .windows(2)
            .map(|pair| pair[1] - pair[0])
            .fold(0.0, f64::hypot);
        let stderr = jumps / ((2 * most * (most - 1)) as f64).sqrt();
        sum.estimate.stderr = sum.estimate.stderr.hypot(stderr.max(f64::MIN_POSITIVE));
        Ok(sum)
    }

    /// How much worse `worth` is than `other`.
    pub(super) fn loss(&self, worth: Worth, other: Worth) -> f64 {
        self.plan
            .instance()
            .objective()
            .signed(worth.estimate.value - other.estimate.value)
    }

    /// Whether `worth` is worse than `other` by more than sampling, cells and rounding explain.
    pub(crate) fn is_worse(&self, worth: Worth, other: Worth) -> bool {
        let sampling = DOUBTED_ERRORS * worth.estimate.stderr.hypot(other.estimate.stderr);
        let rounding = tolerance::slack(tolerance::AGREEMENT, other.estimate.value, self.range)
            + tolerance::ROUNDING * self.range;
        self.loss(worth, other) > sampling + worth.cut_error.max(other.cut_error) + rounding
    }
}
