//! Sites that serve clients. Set cover is the case in which every distance is 0 or infinite.

use std::sync::Arc;

use cics_core::{Feasibility, tolerance};

use crate::Error;
use crate::input::{Numbering, check_rows};
use crate::limits::MOST_METRIC_STEPS;

/// A site's clients with their distances, nearest first.
type Reach = Box<[(u32, f64)]>;

#[derive(Debug, Clone)]
pub(crate) struct Covering {
    pub(crate) reach: Arc<[Reach]>,
    /// Each client's distance to the sites that are already accepted, or infinity.
    pub(crate) fallback: Arc<[f64]>,
}

impl Covering {
    pub(crate) fn set_cover(covers: &[Vec<usize>]) -> Self {
        let mut elements = Numbering::default();
        let reach = covers.iter().map(|cover| {
            let mut own: Vec<_> = cover.iter().map(|&element| elements.of(element)).collect();
            own.sort_unstable();
            own.dedup();
            own.into_iter().map(|element| (element, 0.0)).collect()
        });
        Self {
            reach: reach.collect(),
            fallback: vec![f64::INFINITY; elements.len()].into(),
        }
    }

    pub(crate) fn facilities(distances: &[Vec<f64>]) -> Result<Self, Error> {
        let clients = Some(check_rows(distances, 0.0)?)
            .filter(|&clients| clients > 0)
            .ok_or(Error::NoClients)?;
        let reach = distances.iter().map(|row| {
            let mut own: Box<[_]> = (0..).zip(row.iter().copied()).collect();
            own.sort_by(|a, b| a.1.total_cmp(&b.1));
            own
        });
        Ok(Self {
            reach: reach.collect(),
            fallback: vec![f64::INFINITY; clients].into(),
        })
    }

    pub(crate) fn sites(&self) -> usize {
        self.reach.len()
    }

    pub(crate) fn clients(&self) -> usize {
        self.fallback.len()
    }

    pub(crate) fn pairs(&self) -> usize {
        self.reach.iter().map(|own| own.len()).sum()
    }

    pub(crate) fn largest_site(&self) -> usize {
        self.reach.iter().map(|own| own.len()).max().unwrap_or(0)
    }

    pub(crate) fn most_sites_on_a_client(&self) -> usize {
        let mut counts = vec![0; self.clients()];
        self.reach
            .iter()
            .flatten()
            .for_each(|pair| counts[pair.0 as usize] += 1);
        counts.into_iter().max().unwrap_or(0)
    }

    pub(crate) fn serve(&self, site: usize, nearest: &mut [f64]) {
        self.reach[site].iter().for_each(|&(client, far)| {
            nearest[client as usize] = nearest[client as usize].min(far)
        });
    }

    /// The same problem once `accepted` are open and paid for.
    pub(crate) fn contracted(&self, accepted: &[usize]) -> Self {
        let (mut fallback, mut reach) = (self.fallback.to_vec(), self.reach.to_vec());
        for &site in accepted {
            self.serve(site, &mut fallback);
            reach[site] = Box::default();
        }
        Self {
            reach: reach.into(),
            fallback: fallback.into(),
        }
    }
}

/// Whether no site is farther from a client than by way of another client and another site.
pub(crate) fn is_metric(distances: &[Vec<f64>]) -> bool {
    let steps = distances
        .len()
        .saturating_pow(2)
        .saturating_mul(distances.first().map_or(0, Vec::len));
    let consistent = |a: &[f64], b: &[f64]| {
        let between = a
            .iter()
            .zip(b)
            .map(|(a, b)| a + b)
            .fold(f64::INFINITY, f64::min);
        a.iter()
            .zip(b)
            .all(|(a, b)| tolerance::at_most(a.max(*b), between + a.min(*b)))
    };
    steps <= MOST_METRIC_STEPS
        && distances
            .iter()
            .enumerate()
            .all(|(i, a)| distances[..i].iter().all(|b| consistent(a, b)))
}

/// A selection of sites, and each client's distance to the nearest.
#[derive(Debug, Clone)]
pub(crate) struct OpenSites {
    covering: Covering,
    nearest: Vec<f64>,
}

impl OpenSites {
    pub(crate) fn new(covering: &Covering) -> Self {
        Self {
            covering: covering.clone(),
            nearest: covering.fallback.to_vec(),
        }
    }
}

impl Feasibility for OpenSites {
    fn alternatives(&self) -> Option<usize> {
        Some(self.covering.sites())
    }

    fn clear(&mut self) {
        self.nearest.copy_from_slice(&self.covering.fallback);
    }

    fn admit(&mut self, alternative: usize) -> bool {
        let known = alternative < self.covering.sites();
        if known {
            self.covering.serve(alternative, &mut self.nearest);
        }
        known
    }

    fn set_cost(&self) -> Option<f64> {
        Some(self.nearest.iter().sum::<f64>()).filter(|total| total.is_finite())
    }
}
