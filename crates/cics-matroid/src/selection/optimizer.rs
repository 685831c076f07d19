//! Best selections at one list of prices after another.

use std::sync::Arc;

use cics_core::Distribution;

use super::Selection;
use super::incumbent::Incumbent;
use super::program::{Program, Reach};
use crate::constraint::Kind;
use crate::input::check_prices;
use crate::limits::{
    BRIEF_WORK, DEFAULT_WORK, FIRST_SEARCH_SHARE, MOST_SEARCHED_BY_TEST, PROBES, SEARCHES,
    WARM_ROUNDS,
};
use crate::{Checker, Constraint, Error, run_frugal};

/// What one search leaves for the next.
#[derive(Debug, Clone, Default)]
struct Start {
    program: Option<Program>,
    multipliers: Vec<f64>,
    members: Option<Vec<usize>>,
}

/// Finds the best selection again and again as prices change, each time from the last.
///
/// [`Constraint::optimizer`] makes one. Each search has a work limit. Past it the selection is the
/// best that was met, and its [`least_loss`](Selection::least_loss) comes from a relaxation.
///
/// | Constraint | Search |
/// |---|---|
/// | Matroid | Greedy |
/// | Matching, set cover, facility location | Branch and cut, by the dual simplex method |
/// | Knapsack | Branch and bound, with Dantzig's bound |
/// | Custom | Branch and bound, with the sum of the gains left |
///
/// ```
/// use cics_core::{Distribution, Objective::Maximize, Surrogate};
/// use cics_matroid::{Constraint, Sampling};
///
/// let ring = Constraint::matching((0..51).map(|node| (node, (node + 1) % 51)));
/// let edge = Surrogate::from_losses(Maximize, Distribution::sure(-1.0)?);
/// let mut optimizer = ring.optimizer(&[&edge; 51], Sampling::default())?;
/// let best = optimizer.best(&[-1.0; 51])?.unwrap();
/// assert_eq!((best.loss, best.least_loss), (-25.0, -25.0));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Debug, Clone)]
pub struct Optimizer {
    constraint: Constraint,
    checker: Checker,
    first: Arc<Start>,
    now: Start,
    /// The limit of one search.
    most_work: usize,
    /// Whether searches can be expected to close. If not, they stop at their first bound.
    branches: bool,
    work: usize,
    work_per_search: usize,
}

impl Optimizer {
    /// For a single search.
    pub(super) fn cold(constraint: &Constraint) -> Self {
        let program = constraint
            .is_relaxed()
            .then(|| Program::new(&constraint.kind, constraint.size()));
        Self {
            constraint: constraint.clone(),
            checker: constraint.checker(),
            first: Arc::default(),
            now: Start {
                program: program.flatten(),
                ..Start::default()
            },
            most_work: DEFAULT_WORK / FIRST_SEARCH_SHARE,
            branches: true,
            work: 0,
            work_per_search: 0,
        }
    }

    /// Starts from `usual` prices, and tries a few outcomes of `losses` to learn what a search takes.
    pub(crate) fn new(
        constraint: &Constraint,
        usual: &[f64],
        losses: &[&Distribution],
        work: usize,
    ) -> Result<Self, Error> {
        let mut optimizer = Self {
            most_work: work.max(DEFAULT_WORK) / FIRST_SEARCH_SHARE,
            branches: false,
            ..Self::cold(constraint)
        };
        if !optimizer.search(usual, true)?.1 {
            optimizer.now.program = None;
        }
        optimizer.keep_as_start();
        optimizer.work_per_search = optimizer.work;
        if constraint.is_relaxed() {
            (optimizer.most_work, optimizer.branches) = (work.max(DEFAULT_WORK) / SEARCHES, true);
            if !optimizer.probe(losses)? {
                optimizer.branches = false;
                optimizer.probe(losses)?;
            }
        }
        Ok(optimizer)
    }

    /// Measures the work of a search, and says whether most close.
    fn probe(&mut self, losses: &[&Distribution]) -> Result<bool, Error> {
        let (mut random, mut closed, before) = (cics_core::Random::new(0, 0), 0, self.work);
        let mut probes = 0;
        while probes < PROBES[0] || (probes < PROBES[1] && self.work - before < 4 * self.most_work)
        {
            probes += 1;
            let prices: Vec<_> = losses
                .iter()
                .map(|own| own.sample(random.uniform()))
                .collect();
            self.restart();
            closed += usize::from(self.best(&prices)?.is_some_and(|own| own.is_best()));
        }
        self.work_per_search = (self.work - before) / probes;
        self.restart();
        Ok(2 * closed > probes)
    }

    /// Makes this the point to which [`restart`](Self::restart) goes back.
    pub fn keep_as_start(&mut self) {
        self.first = Arc::new(self.now.clone());
    }

    /// Forgets all searches, so that what follows does not depend on them.
    pub fn restart(&mut self) {
        if let Some((now, first)) = self.now.program.as_mut().zip(self.first.program.as_ref()) {
            now.reset_to(first);
        }
        self.now.multipliers.clone_from(&self.first.multipliers);
        self.now.members.clone_from(&self.first.members);
    }

    /// Roughly how many basic steps it has taken so far.
    pub fn work(&self) -> usize {
        self.work
    }

    pub(crate) fn work_per_search(&self) -> usize {
        self.work_per_search
    }

    /// The best selection at `prices`, as [`Constraint::best_selection`] gives it. Of equally good
    /// ones, it keeps the last.
    ///
    /// # Errors
    /// As [`Constraint::best_selection`].
    pub fn best(&mut self, prices: &[f64]) -> Result<Option<Selection>, Error> {
        check_prices(prices, self.constraint.size())?;
        Ok(self.search(prices, true)?.0)
    }

    /// Like [`best`](Self::best), but among more than 20 alternatives it settles for a good
    /// selection after about the work of a usual search.
    ///
    /// # Errors
    /// As [`Constraint::best_selection`].
    pub fn members(&mut self, prices: &[f64]) -> Result<Option<Vec<usize>>, Error> {
        check_prices(prices, self.constraint.size())?;
        Ok(self.search(prices, false)?.0.map(|own| own.members))
    }

    /// Also says whether the linear program, if there is one, was solved.
    fn search(&mut self, prices: &[f64], bounds: bool) -> Result<(Option<Selection>, bool), Error> {
        let (constraint, mut is_solved) = (&self.constraint, true);
        let is_small = !constraint.is_relaxed();
        let most_work = match (is_small, self.branches, bounds) {
            (true, ..) => usize::MAX,
            (false, true, true) => self.most_work,
            (false, true, false) => self.work_per_search.max(BRIEF_WORK),
            (false, false, _) => 10 * constraint.work_per_run(),
        };
        let reach = match (bounds, self.branches) {
            (true, true) => Reach::Everywhere,
            (true, false) => Reach::Nowhere,
            (false, _) => Reach::Briefly(self.work_per_search.max(BRIEF_WORK)),
        };
        let greedy = || run_frugal(constraint.original_selector(), prices);
        let mut best = Incumbent::new(&mut self.checker, prices);
        if let Some(last) = self.now.members.take() {
            best.offer(last);
        }
        let (mut bound, mut work) = (f64::INFINITY, 100 + 4 * prices.len());
        match (&constraint.kind, &mut self.now.program) {
            (_, Some(program)) => {
                (bound, is_solved) = program.search(prices, &mut best, self.most_work, reach);
                work += program.take_work();
            }
            (Kind::Laminar(_) | Kind::Matroid(_), None) => {
                best.require(greedy())?;
                work = constraint.work_per_run();
            }
            (Kind::Knapsack(knapsack), None) => {
                (bound, work) = knapsack.search(prices, &mut best, most_work);
            }
            (Kind::Matching(graph), None) if is_small => {
                let members;
                (members, work) = graph.best(prices);
                best.require(members)?;
            }
            (Kind::Cover { covering, .. } | Kind::Facilities(covering), None) if is_small => {
                let members;
                (members, work) = covering.best(prices);
                members.map(|members| best.require(members)).transpose()?;
            }
            (Kind::Custom { feasibility, .. }, None) if prices.len() <= MOST_SEARCHED_BY_TEST => {
                if !is_small {
                    best.require(greedy())?;
                }
                (bound, work) = feasibility.search(prices, &mut best, most_work)?;
            }
            (
                Kind::Matching(_) | Kind::Cover { .. } | Kind::Facilities(_) | Kind::Custom { .. },
                None,
            ) => bound = f64::NEG_INFINITY,
        }
        let is_missing = best.loss() == f64::INFINITY;
        // A linear program's leaf is better than the greedy selection, as a rule.
        let is_tight = self.now.program.is_some() && is_solved;
        if !is_small && (is_missing || (best.can_be_beaten(bound) && (bounds || !is_tight))) {
            best.require(greedy())?;
            work += 3 * constraint.work_per_run();
            if !is_tight && best.loss().is_finite() {
                let rounds = (&mut self.now.multipliers, WARM_ROUNDS[usize::from(bounds)]);
                bound = constraint
                    .relax(prices, best.loss(), rounds, &mut work)
                    .max(bound);
                let guided =
                    (!bounds).then(|| constraint.guided_selection(prices, &self.now.multipliers));
                if let Some(members) = guided.flatten() {
                    best.offer(members);
                    work += 3 * constraint.work_per_run();
                }
            }
        }
        self.work = self.work.saturating_add(work);
        let selection = best.into_selection(bound);
        if selection.is_none() && !prices.contains(&f64::INFINITY) {
            return Err(constraint.why_none());
        }
        self.now.members = selection.as_ref().map(|own| own.members.clone());
        Ok((selection, is_solved))
    }
}
