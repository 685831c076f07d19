use cics_core::{Feasibility, Objective};

use crate::erased::Erased;
use crate::matching::Matching;
use crate::service::{Cover, Served, Service, Stars, is_metric};
use crate::{Error, Frugal, Greedy, Independence, Laminar};

/// Jain, Mahdian, Markakis, Saberi and Vazirani's factor for their greedy algorithm on metric
/// distances.
const METRIC_FACILITY_FACTOR: f64 = 1.861;

#[derive(Clone)]
pub(crate) enum Kind {
    Laminar(Laminar),
    Matroid(Erased),
    Matching(Matching),
    Cover { service: Service, primal_dual: bool },
    Facilities(Service),
}

/// What may be selected and to what end, with the frugal algorithm that goes with it.
///
/// To minimize on a matroid is to select a basis. To maximize is to select any independent set,
/// even none.
#[derive(Clone)]
pub struct Constraint {
    pub(crate) kind: Kind,
    objective: Objective,
    frugal_factor: f64,
}

fn harmonic(count: usize) -> f64 {
    (1..=count.max(1)).map(|term| 1.0 / term as f64).sum()
}

impl Constraint {
    /// A uniform, partition or laminar matroid. Expectations under it need no sampling.
    pub fn laminar(objective: Objective, mut matroid: Laminar) -> Self {
        matroid.clear();
        Self {
            kind: Kind::Laminar(matroid),
            objective,
            frugal_factor: 1.0,
        }
    }

    /// Any matroid. [`check_axioms`](crate::check_axioms) tests whether one of your own is.
    pub fn matroid(objective: Objective, matroid: impl Independence + 'static) -> Self {
        Self {
            kind: Kind::Matroid(Erased::new(matroid)),
            objective,
            frugal_factor: 1.0,
        }
    }

    /// Maximize over edges of which no two share a node. Greedy gets half of the best. A loop is
    /// never selected.
    pub fn matching(edges: impl IntoIterator<Item = (usize, usize)>) -> Self {
        Self {
            kind: Kind::Matching(Matching::new(edges)),
            objective: Objective::Maximize,
            frugal_factor: 0.5,
        }
    }

    /// Minimize over sets that cover every element that any of them covers.
    ///
    /// It uses the better guarantee: greedy's H(largest set), or primal-dual's most sets on one
    /// element.
    pub fn set_cover(covers: &[Vec<usize>]) -> Self {
        let service = Service::set_cover(covers);
        let (greedy, frequency) = (
            harmonic(service.largest_site()),
            service.most_sites_on_a_client().max(1) as f64,
        );
        let kind = Kind::Cover {
            service,
            primal_dual: frequency < greedy,
        };
        Self {
            kind,
            objective: Objective::Minimize,
            frugal_factor: greedy.min(frequency),
        }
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
        let service = Service::facilities(distances)?;
        let general = harmonic(service.clients());
        let frugal_factor = if is_metric(distances) {
            general.min(METRIC_FACILITY_FACTOR)
        } else {
            general
        };
        Ok(Self {
            kind: Kind::Facilities(service),
            objective: Objective::Minimize,
            frugal_factor,
        })
    }

    /// What is left to choose once `accepted` are selected. They keep their numbers, and add
    /// nothing if taken again.
    ///
    /// # Errors
    /// If one is listed twice, or they cannot be selected together.
    pub fn after_accepting(&self, accepted: &[usize]) -> Result<Self, Error> {
        let (mut checker, mut seen) = (self.checker(), std::collections::HashSet::new());
        if let Some(&refused) = accepted
            .iter()
            .find(|&&alternative| !(seen.insert(alternative) && checker.admit(alternative)))
        {
            return Err(Error::Infeasible(refused));
        }
        let kind = match &self.kind {
            Kind::Laminar(matroid) => Kind::Laminar(matroid.contracted(accepted)),
            Kind::Matroid(matroid) => Kind::Matroid(matroid.clone().contracted(accepted)),
            Kind::Matching(graph) => Kind::Matching(graph.contracted(accepted)),
            Kind::Cover {
                service,
                primal_dual,
            } => Kind::Cover {
                service: service.contracted(accepted),
                primal_dual: *primal_dual,
            },
            Kind::Facilities(service) => Kind::Facilities(service.contracted(accepted)),
        };
        Ok(Self { kind, ..*self })
    }

    /// Whether selected values are paid or earned.
    pub fn objective(&self) -> Objective {
        self.objective
    }

    /// How many alternatives there are.
    pub fn size(&self) -> usize {
        match &self.kind {
            Kind::Laminar(matroid) => matroid.size(),
            Kind::Matroid(matroid) => matroid.size(),
            Kind::Matching(graph) => graph.size(),
            Kind::Cover { service, .. } | Kind::Facilities(service) => service.sites(),
        }
    }

    /// Whether it is a matroid, so that the greedy selection is the best one.
    pub fn is_matroid(&self) -> bool {
        matches!(self.kind, Kind::Laminar(_) | Kind::Matroid(_))
    }

    /// The matroid, if it is uniform, partition or laminar.
    pub fn as_laminar(&self) -> Option<&Laminar> {
        if let Kind::Laminar(matroid) = &self.kind {
            Some(matroid)
        } else {
            None
        }
    }

    /// The approximation factor of the [`selector`](Self::selector). When minimizing it needs
    /// prices of 0 or more.
    pub fn frugal_factor(&self) -> f64 {
        self.frugal_factor
    }

    /// The constraint's frugal algorithm.
    pub fn selector(&self) -> Selector {
        Selector(match &self.kind {
            Kind::Laminar(matroid) => {
                Algorithm::Laminar(Greedy::new(self.objective, matroid.clone()))
            }
            Kind::Matroid(matroid) => {
                Algorithm::Matroid(Greedy::new(self.objective, matroid.clone()))
            }
            Kind::Matching(graph) => {
                Algorithm::Matching(Greedy::new(self.objective, graph.clone()))
            }
            Kind::Cover {
                service,
                primal_dual,
            } => Algorithm::Cover(Cover::new(service, *primal_dual)),
            Kind::Facilities(service) => Algorithm::Stars(Stars::new(service)),
        })
    }

    /// A judge of selections.
    pub fn checker(&self) -> Checker {
        Checker(match &self.kind {
            Kind::Laminar(matroid) => Judge::Laminar(Greedy::new(self.objective, matroid.clone())),
            Kind::Matroid(matroid) => Judge::Matroid(Greedy::new(self.objective, matroid.clone())),
            Kind::Matching(graph) => Judge::Matching(Greedy::new(self.objective, graph.clone())),
            Kind::Cover { service, .. } | Kind::Facilities(service) => {
                Judge::Served(Served::new(service))
            }
        })
    }
}

/// Evaluates `$body` with `$inner` bound to whichever variant `$value` holds.
macro_rules! dispatch {
    ($value:expr, $name:ident [$($variant:ident),+], $inner:ident => $body:expr) => {
        match $value { $($name::$variant($inner) => $body,)+ }
    };
}

#[derive(Clone)]
enum Algorithm {
    Laminar(Greedy<Laminar>),
    Matroid(Greedy<Erased>),
    Matching(Greedy<Matching>),
    Cover(Cover),
    Stars(Stars),
}

/// The [`Frugal`] algorithm of a [`Constraint`].
#[derive(Clone)]
pub struct Selector(Algorithm);

impl Frugal for Selector {
    fn restart(&mut self) {
        dispatch!(&mut self.0, Algorithm[Laminar, Matroid, Matching, Cover, Stars], inner => inner.restart());
    }

    #[inline(always)]
    fn score(&mut self, alternative: usize, price: f64) -> Option<f64> {
        dispatch!(&mut self.0, Algorithm[Laminar, Matroid, Matching, Cover, Stars], inner => inner.score(alternative, price))
    }

    #[inline(always)]
    fn take(&mut self, alternative: usize, price: f64) {
        dispatch!(&mut self.0, Algorithm[Laminar, Matroid, Matching, Cover, Stars], inner => inner.take(alternative, price));
    }

    #[inline(always)]
    fn is_done(&self) -> bool {
        dispatch!(&self.0, Algorithm[Laminar, Matroid, Matching, Cover, Stars], inner => inner.is_done())
    }
}

#[derive(Clone)]
enum Judge {
    Laminar(Greedy<Laminar>),
    Matroid(Greedy<Erased>),
    Matching(Greedy<Matching>),
    Served(Served),
}

/// The [`Feasibility`] test of a [`Constraint`].
#[derive(Clone)]
pub struct Checker(Judge);

impl Feasibility for Checker {
    fn clear(&mut self) {
        dispatch!(&mut self.0, Judge[Laminar, Matroid, Matching, Served], inner => inner.clear());
    }

    #[inline(always)]
    fn admit(&mut self, alternative: usize) -> bool {
        dispatch!(&mut self.0, Judge[Laminar, Matroid, Matching, Served], inner => inner.admit(alternative))
    }

    fn set_cost(&self) -> Option<f64> {
        dispatch!(&self.0, Judge[Laminar, Matroid, Matching, Served], inner => inner.set_cost())
    }
}
