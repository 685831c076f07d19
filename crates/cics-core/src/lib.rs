#![doc = include_str!("../README.md")]

mod chain;
mod chances;
mod commitment;
mod distribution;
mod error;
mod estimate;
mod interrupt;
mod mdp;
mod objective;
mod policy;
mod process;
mod random;
mod spacing;
mod surrogate;
#[cfg(feature = "threads")]
mod threads;
pub mod tolerance;

pub use chain::{Chain, Link};
pub use chances::{check_chances, draw_from};
pub use commitment::{Commitment, Lottery};
pub use distribution::{Atom, Distribution, joint_outcomes};
pub use error::{Error, check_cost};
pub use estimate::{Estimate, Moments};
pub use interrupt::Interrupt;
pub use mdp::{Mdp, MdpBuilder};
pub use objective::Objective;
pub use policy::{Feasibility, Policy, Step};
pub use process::{Action, Hidden, Move, Process, State};
pub use random::Random;
pub use spacing::spaced;
pub use surrogate::Surrogate;
#[cfg(feature = "threads")]
pub use threads::ensure_threads;
