//! What may be selected: the built-in constraints, and a user's own.

mod covering;
mod custom;
mod dispatch;
mod erased;
mod knapsack;
mod matching;

use cics_core::{Feasibility, Objective};
pub(crate) use covering::Covering;
use covering::is_metric;
pub use dispatch::{Checker, Selector};
pub(crate) use erased::{OwnFeasibility, OwnFrugal};
pub(crate) use knapsack::Knapsack;
pub(crate) use matching::Matching;

use crate::input::first_repeated;
use crate::matroid::{AnyMatroid, Axioms};
use crate::{Error, Independence, Laminar};

/// Jain, Mahdian, Markakis, Saberi and Vazirani's factor for their greedy algorithm on metric
/// distances.
const METRIC_FACILITY_FACTOR: f64 = 1.861;

#[derive(Debug, Clone)]
pub(crate) enum Kind {
    Laminar(Laminar),
    Matroid(AnyMatroid),
    Matching(Matching),
    Knapsack(Knapsack),
    Cover {
        covering: Covering,
        primal_dual: bool,
    },
    Facilities(Covering),
    Custom {
        feasibility: OwnFeasibility,
        frugal: OwnFrugal,
    },
}

impl Kind {
    pub(crate) fn is_matroid(&self) -> bool {
        match self {
            Self::Laminar(_) | Self::Matroid(_) => true,
            Self::Matching(_)
            | Self::Knapsack(_)
            | Self::Cover { .. }
            | Self::Facilities(_)
            | Self::Custom { .. } => false,
        }
    }

    pub(crate) fn as_laminar(&self) -> Option<&Laminar> {
        if let Self::Laminar(matroid) = self {
            Some(matroid)
        } else {
            None
        }
    }

    /// The algorithm that came with a custom constraint.
    pub(crate) fn custom_frugal(&self) -> Option<&OwnFrugal> {
        if let Self::Custom { frugal, .. } = self {
            Some(frugal)
        } else {
            None
        }
    }
}

/// What may be selected and to what end, with the frugal algorithm that goes with it.
///
/// To minimize on a matroid is to select a basis. To maximize is to select any independent set,
/// even none. [`with_exactly`](Self::with_exactly) changes that.
///
/// ```
/// use cics_core::Objective;
/// use cics_matroid::{Constraint, Laminar};
///
/// let two_of_three = Constraint::laminar(Objective::Minimize, Laminar::uniform(3, 2));
/// let best = two_of_three.best_selection(&[5.0, 1.0, 2.0])?.unwrap();
/// assert_eq!((best.members, best.loss), (vec![1, 2], 3.0));
/// # Ok::<(), cics_matroid::Error>(())
/// ```
#[derive(Debug, Clone)]
pub struct Constraint {
    pub(crate) kind: Kind,
    objective: Objective,
    exactly: bool,
    /// That of the kind's built-in algorithm.
    proven_factor: Option<f64>,
    /// What the policy runs in place of the kind's algorithm. Bounds never use it.
    replacement: Option<OwnFrugal>,
    axioms: Axioms,
}

fn harmonic(count: usize) -> f64 {
    (1..=count.max(1)).map(|term| 1.0 / term as f64).sum()
}

impl Constraint {
    fn new(kind: Kind, objective: Objective, proven_factor: Option<f64>) -> Self {
        Self {
            kind,
            objective,
            exactly: objective == Objective::Minimize,
            proven_factor,
            replacement: None,
            axioms: Axioms::Hold,
        }
    }

    /// A uniform, partition or laminar matroid. Expectations under it need no sampling.
    pub fn laminar(objective: Objective, mut matroid: Laminar) -> Self {
        matroid.clear();
        Self::new(Kind::Laminar(matroid), objective, Some(1.0))
    }

    /// Any matroid.
    ///
    /// The axioms of a type of your own are checked here: in full up to 16 elements, and beyond
    /// that by one pass over the elements and about 20,000 tests of random subsets. If one fails,
    /// [`check`](Self::check) and every method that can fail give [`Error::NotAMatroid`].
    ///
    /// ```
    /// use cics_core::Objective;
    /// use cics_matroid::{Constraint, Oracle};
    ///
    /// let any_two = Oracle::new(4, |set: &[usize]| set.len() <= 2);
    /// assert_eq!(Constraint::matroid(Objective::Maximize, any_two).check(), Ok(()));
    /// ```
    pub fn matroid(objective: Objective, matroid: impl Independence + 'static) -> Self {
        Self {
            axioms: Axioms::of(&matroid),
            ..Self::new(
                Kind::Matroid(AnyMatroid::new(matroid)),
                objective,
                Some(1.0),
            )
        }
    }

    /// Maximize over edges of which no two share a node. Greedy gets half of the best. A loop is
    /// never selected.
    pub fn matching(edges: impl IntoIterator<Item = (usize, usize)>) -> Self {
        Self::new(
            Kind::Matching(Matching::new(edges)),
            Objective::Maximize,
            Some(0.5),
        )
    }

    /// Maximize over items whose `sizes` add up to at most `capacity`.
    ///
    /// Greedy by value per size gets all but the largest size's share of the capacity.
    /// [`with_best_frugal`](Self::with_best_frugal) raises that to at least half.
    ///
    /// # Errors
    /// If a size or the capacity is negative or not finite.
    pub fn knapsack(sizes: &[f64], capacity: f64) -> Result<Self, Error> {
        let knapsack = Knapsack::new(sizes, capacity)?;
        let factor = knapsack.density_factor();
        Ok(Self::new(
            Kind::Knapsack(knapsack),
            Objective::Maximize,
            Some(factor),
        ))
    }

    /// A knapsack with each of its algorithms, and the factor that the better of them has.
    pub(crate) fn rival_algorithms(&self) -> Option<[Self; 2]> {
        let (Kind::Knapsack(knapsack), None) = (&self.kind, &self.replacement) else {
            return None;
        };
        let factor = Some(knapsack.density_factor().max(0.5));
        let with = |by_value| Kind::Knapsack(knapsack.going_by_value(by_value));
        Some([false, true].map(|by_value| Self::new(with(by_value), self.objective, factor)))
    }

    /// Minimize over sets that cover every element that any of them covers.
    ///
    /// It uses the better guarantee: greedy's H(largest set), or primal-dual's most sets on one
    /// element.
    pub fn set_cover(covers: &[Vec<usize>]) -> Self {
        let covering = Covering::set_cover(covers);
        let greedy = harmonic(covering.largest_site());
        let frequency = covering.most_sites_on_a_client().max(1) as f64;
        let kind = Kind::Cover {
            covering,
            primal_dual: frequency < greedy,
        };
        Self::new(kind, Objective::Minimize, Some(greedy.min(frequency)))
    }

    /// Minimize the prices of the open sites plus each client's distance to the nearest, given a
    /// row per site.
    ///
    /// Greedy is within 1.861 of the best if the distances are metric, and always within
    /// H(clients).
    ///
    /// # Errors
    /// If the rows differ in length or are empty, or a distance is negative or not finite.
    pub fn facility_location(distances: &[Vec<f64>]) -> Result<Self, Error> {
        let covering = Covering::facilities(distances)?;
        let general = harmonic(covering.clients());
        let factor = if is_metric(distances) {
            general.min(METRIC_FACILITY_FACTOR)
        } else {
            general
        };
        Ok(Self::new(
            Kind::Facilities(covering),
            Objective::Minimize,
            Some(factor),
        ))
    }

    /// The same matroid, on which a selection must be a basis whatever it is worth (`true`), or
    /// may be any independent set (`false`).
    ///
    /// ```
    /// use cics_core::Objective;
    /// use cics_matroid::{Constraint, Laminar};
    ///
    /// let two = Constraint::laminar(Objective::Maximize, Laminar::uniform(3, 2)).with_exactly(true)?;
    /// assert_eq!(two.best_selection(&[-5.0, 1.0, 2.0])?.unwrap().members, [0, 1]);
    /// # Ok::<(), cics_matroid::Error>(())
    /// ```
    ///
    /// # Errors
    /// Unless the constraint is a matroid.
    pub fn with_exactly(self, exactly: bool) -> Result<Self, Error> {
        self.check()?;
        if !self.kind.is_matroid() {
            return Err(Error::ExactlyNeedsMatroid);
        }
        Ok(Self { exactly, ..self })
    }

    /// What is left to choose once `accepted` are selected. They keep their numbers, and add
    /// nothing if taken again.
    ///
    /// A frugal algorithm of your own begins each run by taking them in this order, at a price of
    /// 0. Its stated factor is dropped, because that is not a run for which it was proved. One
    /// from [`with_frugal`](Self::with_frugal) that would refuse them gives way to the built-in one.
    ///
    /// ```
    /// let cover = cics_matroid::Constraint::set_cover(&[vec![0, 1], vec![1, 2], vec![2]]);
    /// assert_eq!((cover.set_cost(&[2]), cover.after_accepting(&[0])?.set_cost(&[2])), (None, Some(0.0)));
    /// # Ok::<(), cics_matroid::Error>(())
    /// ```
    ///
    /// # Errors
    /// If one is unknown or listed twice, or they cannot be selected together.
    pub fn after_accepting(&self, accepted: &[usize]) -> Result<Self, Error> {
        self.check()?;
        let mut checker = self.checker();
        let refused = first_repeated(accepted).or_else(|| {
            accepted
                .iter()
                .copied()
                .find(|&alternative| !checker.admit(alternative))
        });
        if let Some(refused) = refused {
            return Err(Error::Infeasible(refused));
        }
        let mut proven_factor = self.proven_factor;
        let kind = match &self.kind {
            Kind::Knapsack(knapsack) => {
                let rest = knapsack.contracted(accepted);
                proven_factor = rest.factor();
                Kind::Knapsack(rest)
            }
            Kind::Laminar(matroid) => Kind::Laminar(matroid.contracted(accepted)),
            Kind::Matroid(matroid) => Kind::Matroid(matroid.clone().contracted(accepted)),
            Kind::Matching(graph) => Kind::Matching(graph.contracted(accepted)),
            Kind::Cover {
                covering,
                primal_dual,
            } => Kind::Cover {
                covering: covering.contracted(accepted),
                primal_dual: *primal_dual,
            },
            Kind::Facilities(covering) => Kind::Facilities(covering.contracted(accepted)),
            Kind::Custom {
                feasibility,
                frugal,
            } => Kind::Custom {
                feasibility: feasibility.contracted(accepted),
                frugal: frugal.contracted(accepted),
            },
        };
        Ok(Self {
            kind,
            proven_factor,
            replacement: self
                .replacement
                .as_ref()
                .filter(|frugal| frugal.could_take(accepted))
                .map(|frugal| frugal.contracted(accepted)),
            axioms: self.axioms.clone(),
            ..*self
        })
    }

    /// Whether the constraint can be used. O(1).
    ///
    /// # Errors
    /// [`Error::NotAMatroid`] if [`matroid`](Self::matroid) found a counterexample to an axiom.
    pub fn check(&self) -> Result<(), Error> {
        self.axioms.check()
    }

    /// Whether selected values are paid or earned.
    pub fn objective(&self) -> Objective {
        self.objective
    }

    /// Whether a selection must be complete, so that one cannot just stop.
    ///
    /// By default it is `true` to minimize and `false` to maximize. Under a
    /// [`custom`](Self::custom) constraint it is `true` unless selecting nothing is allowed.
    pub fn exactly(&self) -> bool {
        self.exactly
    }

    /// The objective to pass to [`Greedy::new`](crate::Greedy::new), [`Laminar::sweep`],
    /// [`Laminar::ex_ante_chances`] and [`EntryPrices::update`](crate::EntryPrices::update).
    ///
    /// They work on losses, and take an objective only to know where to stop. `Minimize` completes
    /// a basis, and `Maximize` stops at a loss of 0, so this follows [`exactly`](Self::exactly).
    /// Signs still come from [`objective`](Self::objective).
    pub fn greedy_objective(&self) -> Objective {
        if self.exactly {
            Objective::Minimize
        } else {
            Objective::Maximize
        }
    }

    /// How many alternatives there are.
    pub fn size(&self) -> usize {
        match &self.kind {
            Kind::Laminar(matroid) => matroid.size(),
            Kind::Matroid(matroid) => matroid.size(),
            Kind::Matching(graph) => graph.size(),
            Kind::Knapsack(knapsack) => knapsack.sizes.len(),
            Kind::Cover { covering, .. } | Kind::Facilities(covering) => covering.sites(),
            Kind::Custom { feasibility, .. } => feasibility.size(),
        }
    }

    /// Whether it is a matroid with its greedy algorithm, so that the frugal selection is the best
    /// one. It is `false` after [`with_frugal`](Self::with_frugal), or if an axiom fails.
    pub fn is_matroid(&self) -> bool {
        self.kind.is_matroid() && self.replacement.is_none() && self.check().is_ok()
    }

    /// The matroid, if it is uniform, partition or laminar and [`is_matroid`](Self::is_matroid)
    /// holds.
    pub fn as_laminar(&self) -> Option<&Laminar> {
        self.kind.as_laminar().filter(|_| self.is_matroid())
    }

    /// The approximation factor of the [`selector`](Self::selector). When minimizing it needs
    /// prices of 0 or more.
    ///
    /// If none is known, it is the factor that says nothing: infinity to minimize, and 0 to
    /// maximize.
    pub fn frugal_factor(&self) -> f64 {
        let factor = self
            .own_frugal()
            .map_or(self.proven_factor, OwnFrugal::factor);
        factor
            .filter(|_| self.check().is_ok())
            .unwrap_or(erased::vacuous_factor(self.objective))
    }

    /// The selector's algorithm, if it is a user's.
    pub(crate) fn own_frugal(&self) -> Option<&OwnFrugal> {
        self.replacement.as_ref().or(self.kind.custom_frugal())
    }
}
