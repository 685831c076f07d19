//! How the result and the next step change with a parameter.

mod point;
mod switches;
mod vary;
mod words;

use std::collections::HashSet;

use cics_core::{Estimate, Objective};
use cics_plan::Method;
pub use point::{Advice, Point};
use serde::Serialize;
use switches::Line;
pub use vary::Vary;

use crate::answer::with_plan;
use crate::text::{precise, short};
use crate::{Error, Options, Problem, Remarks, Step, parallel};

/// Solves the problem at each point of each range, and finds where the next step changes.
///
/// One parameter moves at a time, and those that are formulas of it follow. The points run in
/// parallel and share their samples. A tie, or a difference within sampling error, is no switch. A
/// step that is best only between two points with the same advice is not found.
///
/// ```
/// let problem = cics::Problem::from_json(cics::example("wildcatter")?.json)?;
/// let swept = cics::sweep(&problem, &Default::default(), &[cics::Vary::new("fee", 0.0, 20.0)])?;
/// assert_eq!(swept.sweeps[0].switches[0].at, 12.5);
/// # Ok::<(), cics::Error>(())
/// ```
///
/// # Errors
/// As [`solve`](crate::solve) at any point, or if a range is not valid or names no parameter.
pub fn sweep(problem: &Problem, options: &Options, varied: &[Vary]) -> Result<Sweeps, Error> {
    let settings = Sweeps::settings(problem, varied)?;
    let alternatives = problem.instance()?.models().len();
    let points = parallel::each(&settings, alternatives, options, |&(parameter, at)| {
        Point::new(problem, parameter, at, options)
    })?;
    Sweeps::assemble(problem, options, varied, points)
}

/// The answer of [`sweep`].
#[derive(Debug, Clone, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Sweeps {
    /// Whether selected values are paid or earned.
    pub objective: Objective,
    /// How the policies were found.
    pub policy: Method,
    /// The expected result with every parameter as the problem states it.
    pub base: Estimate,
    /// What to do then, unless it is to stop.
    pub next: Option<Step>,
    /// One for each [`Vary`], in their order.
    pub sweeps: Vec<Sweep>,
    /// Assumptions and warnings.
    #[serde(flatten)]
    pub remarks: Remarks,
}

/// What happens over the range of one parameter.
#[derive(Debug, Clone, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Sweep {
    /// Its name.
    pub parameter: String,
    /// Its value in the problem.
    pub stated: f64,
    /// Rising.
    pub points: Vec<Point>,
    /// Rising.
    pub switches: Vec<Switch>,
}

/// A value of a parameter at which the next step changes.
#[derive(Debug, Clone, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Switch {
    /// To a millionth of the range. For a count, it is the first at which the new step holds.
    pub at: f64,
    /// The nearest values that were tried on its two sides.
    pub between: [f64; 2],
    /// The expected result there.
    pub value: f64,
    /// The step below it, unless that is to stop.
    pub from: Option<Advice>,
    /// The step above it, unless that is to stop.
    pub to: Option<Advice>,
}

impl Sweeps {
    /// The parameter and its value at every point of `varied`, in the order that
    /// [`assemble`](Self::assemble) takes.
    ///
    /// # Errors
    /// If there is no range, or one is not valid or names no parameter.
    pub fn settings<'a>(
        problem: &Problem,
        varied: &'a [Vary],
    ) -> Result<Vec<(&'a str, f64)>, Error> {
        let mut settings = Vec::new();
        for vary in varied {
            problem.parameter(vary.parameter())?;
            settings.extend(vary.points()?.into_iter().map(|at| (vary.parameter(), at)));
        }
        Some(settings)
            .filter(|own| !own.is_empty())
            .ok_or_else(|| Error::new("at least one parameter to vary is needed"))
    }

    /// What [`sweep`] gives, from points that were worked out elsewhere with the same problem and
    /// options. It solves some more to find the switches.
    ///
    /// ```
    /// use cics::{Point, Sweeps, Vary};
    ///
    /// let problem = cics::Problem::from_json(cics::example("wildcatter")?.json)?;
    /// let (options, varied) = (Default::default(), [Vary::new("fee", 0.0, 20.0)]);
    /// let mut points = Vec::new();
    /// for (parameter, at) in Sweeps::settings(&problem, &varied)? {
    ///     let sent = serde_json::to_string(&Point::new(&problem, parameter, at, &options)?)?;
    ///     points.push(serde_json::from_str(&sent)?);
    /// }
    /// assert_eq!(Sweeps::assemble(&problem, &options, &varied, points)?, cics::sweep(&problem, &options, &varied)?);
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    ///
    /// # Errors
    /// As [`sweep`], or unless `points` are those of the [`settings`](Self::settings).
    pub fn assemble(
        problem: &Problem,
        options: &Options,
        varied: &[Vary],
        points: Vec<Point>,
    ) -> Result<Self, Error> {
        let settings = Self::settings(problem, varied)?;
        if !settings
            .iter()
            .map(|own| own.1)
            .eq(points.iter().map(|own| own.at))
        {
            return Err(Error::new(
                "the points are not those of the ranges, in their order",
            ));
        }
        let (mut swept, alternatives) = with_plan(problem, options, |plan| {
            let instance = plan.instance();
            let swept = Self {
                objective: instance.objective(),
                policy: plan.method(),
                base: plan.value(),
                next: Step::first(instance, plan.first_step()?),
                sweeps: Vec::new(),
                remarks: Remarks::new(instance),
            };
            Ok((swept, instance.models().len()))
        })?;
        let mut points = points.into_iter();
        for vary in varied {
            let (parameter, points) = (
                vary.parameter(),
                Vec::from_iter(points.by_ref().take(vary.points()?.len())),
            );
            let line = Line {
                problem,
                options,
                parameter,
                points: &points,
            };
            let switches = parallel::each(&line.brackets()?, alternatives, options, |own| {
                line.narrow(own)
            })?;
            swept.sweeps.push(Sweep {
                parameter: parameter.into(),
                stated: problem.parameter(parameter)?,
                switches: switches.concat(),
                points,
            });
        }
        swept.add_warnings();
        Ok(swept)
    }

    /// Those that only some points have, each with the first such point.
    fn add_warnings(&mut self) {
        let mut known: HashSet<_> = self.remarks.warnings.iter().cloned().collect();
        for sweep in &self.sweeps {
            for point in &sweep.points {
                let fresh = point
                    .warnings
                    .iter()
                    .filter(|&own| known.insert(own.clone()));
                let placed = fresh.map(|own| {
                    format!(
                        "at {} = {} > {own}",
                        short(&sweep.parameter),
                        precise(point.at)
                    )
                });
                self.remarks.warnings.extend(placed);
            }
        }
    }
}
