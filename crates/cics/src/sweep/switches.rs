//! Where the next step changes.
//!
//! The advice also changes between steps that tie, or that sampling cannot tell apart. So a change
//! counts only if each of the two steps is seen to lose somewhere on the other's side.

use cics_core::Step;
use cics_plan::Plan;

use super::point::{is_same, plan_at};
use super::vary::roundest;
use super::{Advice, Point, Switch};
use crate::explain::{FirstSteps, Worth};
use crate::limits::sweep::{MOST_SWITCHES_BETWEEN, PRECISION};
use crate::{Error, Options, Problem};

/// The step changes between these two points.
#[derive(Clone)]
pub(super) struct Bracket {
    ends: [Point; 2],
    steps: [Option<Advice>; 2],
}

/// One parameter of a problem.
#[derive(Clone, Copy)]
pub(super) struct Line<'a> {
    pub(super) problem: &'a Problem,
    pub(super) options: &'a Options,
    pub(super) parameter: &'a str,
    pub(super) points: &'a [Point],
}

impl Line<'_> {
    fn plan(&self, at: f64) -> Result<Plan<'static>, Error> {
        plan_at(self.problem, self.parameter, at, self.options)
    }

    /// Whether taking `advice` first is plainly worse than `plan`, or is not possible.
    fn loses(&self, plan: &Plan<'_>, advice: &Option<Advice>) -> Result<bool, Error> {
        let first = FirstSteps::new(plan, self.options)?;
        let steps = advice.as_ref().map_or(vec![Step::Stop], |own| {
            first.named(&own.alternative, &own.action, own.decision.as_deref())
        });
        for step in steps {
            if first
                .worth(step)?
                .is_some_and(|worth| !first.is_worse(worth, Worth::of_plan(plan)))
            {
                return Ok(false);
            }
        }
        Ok(true)
    }

    fn loses_at(&self, point: &Point, advice: &Option<Advice>) -> Result<bool, Error> {
        Ok(!is_same(&point.next, advice) && self.loses(&self.plan(point.at)?, advice)?)
    }

    /// Holds on to one step until it loses.
    pub(super) fn brackets(&self) -> Result<Vec<Bracket>, Error> {
        let (points, mut found) = (self.points, Vec::<Bracket>::new());
        let (mut since, mut held) = (0, &points[0].next);
        for (position, point) in points.iter().enumerate() {
            if !self.loses_at(point, held)? {
                continue;
            }
            let before = &points[since..position];
            let mut losses = before.iter().map(|own| self.loses_at(own, &point.next));
            if losses
                .find(|loses| loses != &Ok(false))
                .transpose()?
                .is_some()
            {
                let last_held = before.iter().rfind(|own| is_same(&own.next, held));
                found.push(Bracket {
                    ends: [
                        last_held.unwrap_or(&points[position - 1]).clone(),
                        point.clone(),
                    ],
                    steps: [held.clone(), point.next.clone()],
                });
                since = position;
            } else if let Some(latest) = found.last_mut() {
                // The new step has been as good all along.
                latest.steps[1].clone_from(&point.next);
            }
            held = &point.next;
        }
        Ok(found)
    }

    /// The plan in the middle, or at a whole number near it if the parameter is a count. `None` if
    /// there is nothing between.
    fn between(&self, low: f64, high: f64) -> Result<Option<(f64, Plan<'static>)>, Error> {
        let middle = low.midpoint(high);
        for at in [middle, middle.round()]
            .into_iter()
            .filter(|&at| low < at && at < high)
        {
            match self.plan(at) {
                Ok(plan) => return Ok(Some((at, plan))),
                Err(_) => self.options.check_interrupt()?,
            }
        }
        Ok(None)
    }

    /// Halves `bracket` until it is narrow. A third step that turns up splits it in two.
    pub(super) fn narrow(&self, bracket: &Bracket) -> Result<Vec<Switch>, Error> {
        let width = PRECISION * (self.points[self.points.len() - 1].at - self.points[0].at);
        let (mut open, mut found) = (vec![bracket.clone()], Vec::new());
        while let Some(mut bracket) = open.pop() {
            let [low, high] = [0, 1].map(|end| bracket.ends[end].at);
            let is_narrow = high - low <= width;
            let middle = if is_narrow {
                None
            } else {
                self.between(low, high)?
            };
            let Some((at, plan)) = middle else {
                found.push(bracket.switch(is_narrow));
                continue;
            };
            let (point, [from, to]) = (Point::of(at, &plan)?, &bracket.steps);
            let has_room = found.len() + open.len() < MOST_SWITCHES_BETWEEN;
            if is_same(&point.next, from)
                || !(is_same(&point.next, to) || self.loses(&plan, from)?)
            {
                bracket.ends[0] = point;
            } else if is_same(&point.next, to) || !has_room || !self.loses(&plan, to)? {
                bracket.ends[1] = point;
            } else {
                let mut later = bracket.clone();
                (later.steps[0], later.ends[0]) = (point.next.clone(), point.clone());
                (bracket.steps[1], bracket.ends[1]) = (point.next.clone(), point);
                open.push(later);
            }
            open.push(bracket);
        }
        Ok(found)
    }
}

impl Bracket {
    fn switch(self, is_narrow: bool) -> Switch {
        let ([low, high], [from, to]) = (self.ends, self.steps);
        let reach = (high.at - low.at) / 2.0 + f64::EPSILON * high.at.abs();
        let at = if is_narrow {
            roundest(low.at.midpoint(high.at), reach)
        } else {
            high.at
        };
        // A threshold is that of the nearest point.
        let near = |end: Option<Advice>, step| if is_same(&end, &step) { end } else { step };
        Switch {
            at,
            between: [low.at, high.at],
            value: high.value,
            from: near(low.next, from),
            to: near(high.next, to),
        }
    }
}
