#![doc = include_str!("../README.md")]

mod builder;
mod chain;
mod commitment;
mod distribution;
mod error;
mod estimate;
mod mdp;
mod objective;
mod policy;
mod process;
mod random;
mod surrogate;
pub mod tolerance;

pub use builder::MdpBuilder;
pub use chain::{Chain, Link};
pub use commitment::{Commitment, Lottery};
pub use distribution::{Atom, Distribution};
pub use error::{Error, check_chances, check_cost};
pub use estimate::{Estimate, Moments};
pub use mdp::Mdp;
pub use objective::Objective;
pub use policy::{Feasibility, Policy, Step};
pub use process::{Action, Move, Process, State};
pub use random::Random;
pub use surrogate::Surrogate;
