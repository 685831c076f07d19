//! What has been worked out for a lattice. Equal arms share it, wherever they are listed.

use std::collections::BTreeMap;
use std::sync::{Arc, Mutex, OnceLock, PoisonError, Weak};

use cics_core::{Chain, Error, Objective, State, Surrogate};
use rustc_hash::FxHashMap;

use super::kernel::Kernel;
use super::lattice::Lattice;
use crate::limits::MOST_KEPT_REPLIES;
use crate::shared::Shared;

/// The results that some arm holds, by a digest of their lattice. A study checks its problem anew
/// after each step, and finds here the arms that the step has left alone.
static HELD: Mutex<BTreeMap<Digest, Weak<Results>>> = Mutex::new(BTreeMap::new());

type Digest = [u64; 8];

/// For one start and one objective.
#[derive(Default)]
pub(super) struct Solution {
    pub(super) surrogate: OnceLock<Result<Surrogate, Error>>,
    pub(super) chains: OnceLock<Result<Vec<Chain>, Error>>,
    /// The first few offers that were asked about, each with the best reply.
    replies: Mutex<Vec<(f64, Chain)>>,
}

impl Solution {
    /// The best reply to `offer`, by `find` unless it is known.
    pub(super) fn reply(
        &self,
        offer: f64,
        find: impl FnOnce() -> Result<Chain, Error>,
    ) -> Result<Chain, Error> {
        let mut replies = self.replies.lock().unwrap_or_else(PoisonError::into_inner);
        if let Some(known) = replies.iter().find(|known| known.0 == offer) {
            return Ok(known.1.clone());
        }
        let reply = find()?;
        if replies.len() < MOST_KEPT_REPLIES {
            replies.push((offer, reply.clone()));
        }
        Ok(reply)
    }
}

pub(super) struct Results {
    lattice: Shared<Lattice>,
    kernel: OnceLock<Kernel>,
    solutions: Mutex<FxHashMap<(State, Objective), Arc<Solution>>>,
}

fn digest(lattice: &Lattice) -> Digest {
    let (design, first) = (&lattice.design, &lattice.first);
    let mean = design.belief.trial.value(first.mean);
    let [a, b, c, d] = [mean, first.variance, design.cost, design.payoff].map(f64::to_bits);
    [
        a,
        b,
        c,
        d,
        design.batch,
        design.done,
        design.left,
        lattice.states as u64,
    ]
}

impl Results {
    pub(super) fn of(lattice: &Shared<Lattice>) -> Arc<Self> {
        let (mut held, digest) = (
            HELD.lock().unwrap_or_else(PoisonError::into_inner),
            digest(lattice),
        );
        let known = held.get(&digest).and_then(Weak::upgrade);
        if let Some(known) = known.as_ref().filter(|known| known.lattice == *lattice) {
            return Arc::clone(known);
        }
        let fresh = Arc::new(Self {
            lattice: lattice.clone(),
            kernel: OnceLock::new(),
            solutions: Mutex::default(),
        });
        held.insert(digest, Arc::downgrade(&fresh));
        // If `known` is the last of its kind, dropping it takes the lock.
        drop(held);
        fresh
    }

    #[inline]
    pub(super) fn kernel(&self) -> &Kernel {
        self.kernel.get_or_init(|| Kernel::new(&self.lattice))
    }

    pub(super) fn solution(&self, start: State, objective: Objective) -> Arc<Solution> {
        let mut solutions = self
            .solutions
            .lock()
            .unwrap_or_else(PoisonError::into_inner);
        Arc::clone(solutions.entry((start, objective)).or_default())
    }
}

impl Drop for Results {
    fn drop(&mut self) {
        let (mut held, digest) = (
            HELD.lock().unwrap_or_else(PoisonError::into_inner),
            digest(&self.lattice),
        );
        if held.get(&digest).is_some_and(|own| own.strong_count() == 0) {
            held.remove(&digest);
        }
    }
}
