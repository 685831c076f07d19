//! The search for rare events that move the loss far.
//!
//! A rare low price matters alone. A rare high one matters only if its stand-ins are high too, as
//! the edges of a cut must all fail to split a network. Cuts are found by running the rule: start
//! from low prices, raise a selected alternative to its highest, raise whatever replaces it, and so
//! on. Other orders of raising follow, those with the fewest departures from that one first
//! (limited discrepancy search), for as long as the work lasts.

use std::collections::HashSet;
use std::rc::Rc;

use cics_core::tolerance;

use super::events::{Condition, Event, Events};
use super::tails::Tails;
use super::{RARE, Usual};
use crate::Error;
use crate::expectation::sampling::Rule;
use crate::limits::{FRUITLESS_SEARCH_SHARE, MOST_RARE_EVENTS};

/// Stakes are left out if one for each alternative would add up to this share of the standard
/// error.
const SHARE_OF_ERROR: f64 = 0.1;
/// Or to this share of the stakes that were found.
const SHARE_OF_FOUND: f64 = 1e-4;
/// Cuts of up to this many members are looked for first.
const LAYERS: usize = 4;
/// What looking up one alternative's tail counts as.
const WORK_PER_LOOKUP: usize = 20;

/// Alternatives that are raised together.
#[derive(Default)]
struct Cut {
    /// Each with its level: for the loss to rise by some height, it must pass that level by as
    /// much.
    members: Vec<(usize, f64)>,
    /// How much the loss rises when all are at their highest.
    height: f64,
    /// What is then selected, sorted.
    selected: Vec<usize>,
}

/// A cut with one more member, which is yet to be tried.
struct Extension {
    cut: Rc<Cut>,
    alternative: usize,
    promise: f64,
}

/// A range of heights, and the event that the members of a cut are all high enough to reach it.
struct Rung {
    heights: (f64, f64),
    event: Event,
}

struct Search<'a, R> {
    tails: &'a Tails<'a>,
    usual: Usual,
    rule: &'a mut R,
    /// A low but not rare price of each alternative.
    prices: Vec<f64>,
    base_loss: f64,
    /// How likely each alternative is to be far above that price.
    risks: Vec<f64>,
    tried: HashSet<Vec<usize>>,
    events: Vec<Event>,
    found_stake: f64,
    work_per_run: usize,
    work_left: usize,
}

pub(super) fn rare_events(
    tails: &Tails<'_>,
    usual: Usual,
    rule: &mut impl Rule,
    work_per_run: usize,
    work: usize,
) -> Result<Vec<Event>, Error> {
    let all = || (0..tails.len()).map(|alternative| tails.of(alternative));
    let prices: Vec<_> = all()
        .map(|tail| tail.atoms[tail.locate(RARE)].value)
        .collect();
    let risks = all().zip(&prices).map(|(tail, price)| {
        let first_far = tail
            .atoms
            .partition_point(|atom| atom.value - price <= usual.far);
        tail.at_least.get(first_far).copied().unwrap_or(0.0)
    });
    let least_loss = rule.loss(&|alternative| tails.of(alternative).atoms[0].value)?;
    let mut search = Search {
        tails,
        usual,
        base_loss: rule.loss(&|alternative| prices[alternative])?,
        rule,
        risks: risks.collect(),
        prices,
        tried: HashSet::new(),
        events: Vec::new(),
        found_stake: 0.0,
        work_per_run,
        work_left: work,
    };
    if usual.median - least_loss > usual.far {
        (0..tails.len()).for_each(|alternative| search.add_low_events(alternative));
    }
    search.add_cuts()?;
    Ok(search.events)
}

impl<R: Rule> Search<'_, R> {
    fn negligible(&self) -> f64 {
        (SHARE_OF_ERROR * self.usual.stderr).max(SHARE_OF_FOUND * self.found_stake)
            / self.tails.len() as f64
    }

    fn add(&mut self, event: Event) {
        if event.chance < RARE && event.chance.is_normal() && event.stake > self.negligible() {
            self.events.push(event);
            Events::keep_largest(
                &mut self.events,
                self.tails.len(),
                MOST_RARE_EVENTS + self.tails.len(),
            );
        }
    }

    /// The events that `alternative` is far below its median, one for each halving of the chance.
    fn add_low_events(&mut self, alternative: usize) {
        let tail = self.tails.of(alternative);
        let median = tail.atoms[tail.locate(0.5)].value;
        let mut edge = median - self.usual.far;
        let mut end = tail.atoms.partition_point(|atom| atom.value < edge);
        while end > 0 {
            let chance = tail.atoms[end - 1].cumulative;
            let next = tail.atoms[..end - 1].partition_point(|atom| atom.cumulative < chance / 2.0);
            let stake = chance * (edge - tail.atoms[next].value);
            self.add(Event {
                conditions: vec![Condition {
                    alternative,
                    atoms: 0..end,
                }],
                chance,
                change: median - tail.atoms[next].value,
                stake,
            });
            (edge, end) = (tail.atoms[next].value, next);
        }
    }

    fn add_cuts(&mut self) -> Result<(), Error> {
        let root = Rc::new(Cut {
            selected: self.selected(),
            ..Cut::default()
        });
        let exposures = self.exposures(&root.selected)?;
        let alone = |(&alternative, exposure): (&usize, f64)| {
            let reach = self.tails.of(alternative).highest() - self.prices[alternative];
            Extension {
                cut: root.clone(),
                alternative,
                promise: self.risks[alternative] * reach * exposure,
            }
        };
        let mut round: Vec<_> = root.selected.iter().zip(exposures).map(alone).collect();
        let mut departures = 0;
        while !round.is_empty() {
            if departures == 1 && !self.usual.needs(&self.events) {
                self.work_left /= FRUITLESS_SEARCH_SHARE;
            }
            departures += 1;
            round.retain(|extension| extension.promise > 0.0);
            round.sort_by(|a, b| b.promise.total_cmp(&a.promise));
            for first in std::mem::take(&mut round) {
                let mut next = Some(first);
                while let Some(extension) = next {
                    if self.work_left == 0 {
                        return Ok(());
                    }
                    next = self.extend(&extension, &mut round)?;
                }
            }
        }
        Ok(())
    }

    /// For each of the `first` selection, roughly how likely it is to have no stand-in.
    ///
    /// All are raised at once, then all that replace them, and so on. One that is selected again
    /// lies in a small cut. So a few runs tell where to look, when there are too many to try each.
    fn exposures(&mut self, first: &[usize]) -> Result<Vec<f64>, Error> {
        let mut prices = self.prices.clone();
        for &alternative in first.iter().filter(|&&i| self.risks[i] > 0.0) {
            // Less than the others are raised, so that these are the ones to come back.
            prices[alternative] = self
                .tails
                .of(alternative)
                .highest()
                .min(prices[alternative] + 2.0 * self.usual.far);
        }
        let (mut exposures, mut chance) = (vec![None; first.len()], 1.0);
        for _ in 0..LAYERS {
            self.rule.loss(&|alternative| prices[alternative])?;
            let mut riskiest = 0.0;
            for &alternative in self.rule.members() {
                let highest = self.tails.of(alternative).highest();
                if let Ok(position) = first.binary_search(&alternative) {
                    exposures[position].get_or_insert(chance);
                } else if self.risks[alternative] > 0.0 && prices[alternative] < highest {
                    prices[alternative] = highest;
                    riskiest = self.risks[alternative].max(riskiest);
                }
            }
            chance *= riskiest;
        }
        // It only orders the search, so it must rule nothing out.
        Ok(exposures
            .into_iter()
            .map(|own| own.unwrap_or(chance).max(tolerance::NEGLIGIBLE))
            .collect())
    }

    fn selected(&self) -> Vec<usize> {
        let mut selected = self.rule.members().to_vec();
        selected.sort_unstable();
        selected
    }

    fn spend(&mut self, work: usize) {
        self.work_left = self.work_left.saturating_sub(work);
    }

    /// Tries one extension. Returns the one by its likeliest stand-in, and leaves others for
    /// `later`.
    fn extend(
        &mut self,
        extension: &Extension,
        later: &mut Vec<Extension>,
    ) -> Result<Option<Extension>, Error> {
        let Extension {
            cut: parent,
            alternative,
            ..
        } = extension;
        let mut members = parent.members.clone();
        members.push((*alternative, self.prices[*alternative] - parent.height));
        members.sort_unstable_by_key(|member| member.0);
        let raised: Vec<_> = members.iter().map(|member| member.0).collect();
        self.spend(WORK_PER_LOOKUP * (4 + raised.len()));
        if !self.tried.insert(raised.clone()) {
            return Ok(None);
        }
        let ladder = self.ladder(&members, parent.height.max(self.usual.far));
        if ladder.iter().map(|rung| rung.event.stake).sum::<f64>() <= self.negligible() {
            return Ok(None);
        }

        self.spend(self.work_per_run);
        let (tails, prices) = (self.tails, &self.prices);
        let price = |i: usize| {
            if raised.binary_search(&i).is_ok() {
                tails.of(i).highest()
            } else {
                prices[i]
            }
        };
        let height = self.rule.loss(&price)? - self.base_loss;
        let mut promise = 0.0;
        for Rung {
            heights: (from, to),
            event,
        } in ladder
        {
            let stake = event.chance * (height.clamp(from, to) - from);
            promise += event.stake - stake;
            self.found_stake += stake;
            self.add(Event {
                change: height.min(to),
                stake,
                ..event
            });
        }
        let selected = self.selected();
        // A raised member that is still selected has no stand-in left.
        if promise <= self.negligible()
            || raised
                .iter()
                .any(|member| selected.binary_search(member).is_ok())
        {
            return Ok(None);
        }
        let cut = Rc::new(Cut {
            members,
            height,
            selected,
        });
        Ok(self.branch(&cut, parent, promise, later))
    }

    fn branch(
        &self,
        cut: &Rc<Cut>,
        parent: &Cut,
        promise: f64,
        later: &mut Vec<Extension>,
    ) -> Option<Extension> {
        let at_risk = cut
            .selected
            .iter()
            .copied()
            .filter(|&i| self.risks[i] > 0.0);
        let is_stand_in = |i: &usize| parent.selected.binary_search(i).is_err();
        let extension = |alternative: usize| {
            let doubt = if is_stand_in(&alternative) {
                1
            } else {
                cut.selected.len()
            };
            Extension {
                cut: cut.clone(),
                alternative,
                promise: promise * self.risks[alternative] / doubt as f64,
            }
        };
        let likeliest = at_risk
            .clone()
            .filter(is_stand_in)
            .max_by(|&a, &b| self.risks[a].total_cmp(&self.risks[b]));
        // More than the work allows would only fill memory.
        let has_room = later.len() / 16 < self.work_left / self.work_per_run;
        later.extend(
            at_risk
                .filter(|&i| has_room && Some(i) != likeliest)
                .map(extension),
        );
        likeliest.map(extension)
    }

    /// The events that `members` reach each height from `from` on. The chance falls by at most
    /// about half within a rung, and its stake assumes that nothing stands in.
    fn ladder(&mut self, members: &[(usize, f64)], mut from: f64) -> Vec<Rung> {
        let (tails, mut rungs) = (self.tails, Vec::new());
        let kept = 1.0 - 0.5 / members.len() as f64;
        loop {
            self.spend(WORK_PER_LOOKUP * members.len());
            let (mut conditions, mut chance) = (Vec::with_capacity(members.len()), 1.0);
            let (mut to, mut top) = (f64::INFINITY, f64::INFINITY);
            for &(alternative, level) in members {
                let tail = tails.of(alternative);
                let first = tail
                    .atoms
                    .partition_point(|atom| atom.value - level <= from);
                let Some(&own_chance) = tail.at_least.get(first) else {
                    return rungs;
                };
                let last = tail
                    .at_least
                    .partition_point(|&later| later >= kept * own_chance)
                    - 1;
                to = to.min(tail.atoms[last].value - level);
                top = top.min(tail.highest() - level);
                chance *= own_chance;
                conditions.push(Condition {
                    alternative,
                    atoms: first..tail.atoms.len(),
                });
            }
            if chance * (top - from) <= self.negligible() || self.work_left == 0 {
                return rungs;
            }
            let own_chance = |own: &Condition| tails.of(own.alternative).at_least[own.atoms.start];
            conditions.sort_by(|a, b| own_chance(a).total_cmp(&own_chance(b)));
            let event = Event {
                conditions,
                chance,
                change: to,
                stake: chance * (to - from),
            };
            rungs.push(Rung {
                heights: (from, to),
                event,
            });
            from = to;
        }
    }
}
