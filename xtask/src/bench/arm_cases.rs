//! The instances on which policies for arms are timed and compared.

use serde_json::{Value, json};

/// Choosing one of some equal Bernoulli arms, whose prior is Beta(alpha, 1).
#[derive(Clone, Copy)]
pub(super) struct Case {
    pub(super) arms: usize,
    pub(super) alpha: f64,
    pub(super) cost: f64,
    pub(super) max_trials: u32,
    pub(super) batch: u32,
    /// By `numpy_arms.py` on 32,768 offers.
    pub(super) bound: f64,
    /// The most that lookahead may be from it, in percent.
    pub(super) gap: f64,
    /// How often a rival is played for its result.
    pub(super) plays: u64,
}

pub(super) const CASES: [Case; 4] = [
    Case {
        arms: 2,
        alpha: 1.0,
        cost: 1e-3,
        max_trials: 30,
        batch: 1,
        bound: 0.646015,
        gap: 0.8,
        plays: 400_000,
    },
    Case {
        arms: 5,
        alpha: 1.0,
        cost: 1e-3,
        max_trials: 100,
        batch: 1,
        bound: 0.790597,
        gap: 0.7,
        plays: 100_000,
    },
    Case {
        arms: 25,
        alpha: 1.0,
        cost: 2e-4,
        max_trials: 200,
        batch: 1,
        bound: 0.929934,
        gap: 0.2,
        plays: 20_000,
    },
    Case {
        arms: 80,
        alpha: 2.0,
        cost: 1e-5,
        max_trials: 1000,
        batch: 20,
        bound: 0.979717,
        gap: 0.1,
        plays: 4_000,
    },
];

impl Case {
    pub(super) fn name(&self) -> String {
        format!("{} arms of {}", self.arms, self.max_trials)
    }

    pub(super) fn instance(&self) -> Value {
        json!({"objective": "maximize", "alternatives": [{
            "name": "arm", "type": "bernoulli_arm", "copies": self.arms, "cost": self.cost,
            "prior": {"type": "beta", "alpha": self.alpha, "beta": 1},
            "max_trials": self.max_trials, "batch": self.batch,
        }]})
    }
}
