//! The families of alternatives. Each has one file or folder, with its fields, checks, process,
//! labels and rule. This file is the one list of them.

mod alias;
mod arm;
mod contents;
mod family;
mod fixed;
mod mdp;
mod model;
mod noisy;
mod optional;
mod pandora;
mod partial;
mod stages;
mod truth;
mod weighing;

pub use arm::Arm;
pub(crate) use contents::{Boxed, Contents};
pub(crate) use family::{Draft, Setting};
pub use family::{Label, Outcome};
pub use mdp::Explicit;
pub use optional::{OptionalInspection, Semilocal};
pub use pandora::Pandora;
pub use partial::PartialInspection;
pub(crate) use truth::{Secret, Truth};
pub use weighing::WeighingScale;

use crate::ReadError;
use crate::check::At;
use crate::json::tagged;

/// The families as a problem states them.
pub(crate) mod stated {
    pub use super::Kind;
    pub use super::arm::{BernoulliArm, NormalArm};
    pub use super::fixed::FixedValue;
    pub use super::mdp::{Choice, Mdp, MdpAction, MdpState};
    pub use super::noisy::{NoisyTests, Test};
    pub use super::optional::OptionalBox;
    pub use super::pandora::PandoraBox;
    pub use super::partial::PartialBox;
    pub use super::stages::{Stage, Stages};
    pub use super::weighing::Scale;
}

macro_rules! kinds {
    ($($(#[$about:meta])* $tag:literal => $variant:ident($record:ident),)+) => {
        tagged! {
            /// The family of an [`Alternative`](crate::problem::Alternative), with its own fields.
            pub enum Kind {
                $($(#[$about])* $tag => $variant(stated::$record),)+
            }
        }

        impl Kind {
            pub(crate) fn check(&self, at: &At<'_>, setting: Setting) -> Result<Draft, ReadError> {
                match self {
                    $(Self::$variant(stated) => stated.check(at, setting),)+
                }
            }
        }
    };
}

kinds! {
    /// A known value.
    "fixed" => Fixed(FixedValue),
    /// A box that must be opened.
    "pandora" => Pandora(PandoraBox),
    /// A box that may be accepted unopened.
    "optional_inspection" => OptionalInspection(OptionalBox),
    /// A box that may be peeked into.
    "partial_inspection" => PartialInspection(PartialBox),
    /// A value that can be compared with thresholds.
    "weighing_scale" => WeighingScale(Scale),
    /// Any acyclic MDP.
    "mdp" => Mdp(Mdp),
    /// A pipeline of stages that may fail.
    "stages" => Stages(Stages),
    /// Noisy tests of a hidden truth.
    "noisy_tests" => NoisyTests(NoisyTests),
    /// An arm whose trials succeed or fail.
    "bernoulli_arm" => BernoulliArm(BernoulliArm),
    /// An arm whose trials have normal noise.
    "normal_arm" => NormalArm(NormalArm),
}

/// One alternative of any kind, checked and ready to be solved.
///
/// Its methods take O(values) for a box, and one or a few water fillings for an explicit MDP. They
/// fail only if a number is not finite or an MDP passes a size limit.
///
/// ```
/// use cics_core::{Distribution, Objective::Maximize};
/// use cics_problems::{Model, Pandora};
///
/// let coin = Distribution::new([(0.0, 0.5), (10.0, 0.5)])?;
/// let model = Model::Pandora(Pandora::new(1.0, coin)?);
/// assert_eq!(model.surrogate(Maximize)?.index(), 8.0);
/// # Ok::<(), cics_core::Error>(())
/// ```
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
// A plain tag is quicker to match on than one hidden in a field.
#[repr(u8)]
pub enum Model {
    /// A known value.
    Fixed(f64),
    /// A box that must be opened.
    Pandora(Pandora),
    /// A box that may be accepted unopened.
    OptionalInspection(OptionalInspection),
    /// A box that may be peeked into.
    PartialInspection(PartialInspection),
    /// A value that can be compared with thresholds.
    WeighingScale(WeighingScale),
    /// Any MDP, including pipelines of stages and noisy tests.
    Explicit(Box<Explicit>),
    /// An arm that can be sampled again and again.
    Arm(Arm),
}

/// Evaluates `$body` on the family inside `$model`, or `$fixed` for a known `$value`.
macro_rules! dispatch {
    ($model:expr, $inner:ident => $body:expr, $value:pat => $fixed:expr) => {
        match $model {
            Model::Fixed($value) => $fixed,
            Model::Pandora($inner) => $body,
            Model::OptionalInspection($inner) => $body,
            Model::PartialInspection($inner) => $body,
            Model::WeighingScale($inner) => $body,
            Model::Arm($inner) => $body,
            Model::Explicit(boxed) => {
                let $inner = &**boxed;
                $body
            }
        }
    };
}
use dispatch;
