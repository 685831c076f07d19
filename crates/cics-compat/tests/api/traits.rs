//! The traits of each type, automatic ones too. Compiling is the test.

use std::fmt::Debug;
use std::hash::Hash;
use std::panic::{RefUnwindSafe, UnwindSafe};

use cics_amortize::{Amortization, Curves, DominanceMap, PathCost};
use cics_core::{
    Action, Atom, Chain, Commitment, Distribution, Estimate, Feasibility, Link, Lottery, Mdp,
    MdpBuilder, Moments, Move, Objective, Policy, Process, Random, State, Step, Surrogate,
};
use cics_matroid::{
    Bound, Checker, Coins, Constraint, Frugal, FrugalPolicy, Graphic, Greedy, IndependentCoins,
    Laminar, Linear, Oracle, Sampling, Selection, Selector, Sweep, Transversal,
};
use cics_plan::{Claim, Limits, Method, Optimum, Plan, Player, Status};
use cics_problems::{
    Example, Explicit, Instance, Label, Marking, Model, OptionalInspection, Outcome, Pandora,
    PartialInspection, Published, ReadError, Semilocal, WeighingScale,
};
use cics_sim::{Promise, Report, Trials, Verdict};

macro_rules! implements {
($type:ty: $($bounds:tt)*) => { const _: fn() = || { fn check<T: Send + Sync + Unpin + $($bounds)*>() {} check::<$type>(); }; };
}

fn objects(_: &dyn Process, _: &dyn Policy, _: &dyn Feasibility, _: &dyn Frugal, _: &dyn Coins) {}

trait Unwinds: UnwindSafe + RefUnwindSafe {}
impl<T: UnwindSafe + RefUnwindSafe> Unwinds for T {}

implements!(MdpBuilder: Debug + Clone + Default + Unwinds);
implements!(Link: Debug + Copy + PartialEq + Unwinds);
implements!(Chain: Debug + Clone + PartialEq + Unwinds);
implements!(Commitment: Debug + Clone + Default + Eq + Hash + Unwinds);
implements!(Lottery<Chain>: Debug + Clone + PartialEq + Unwinds);
implements!(Atom: Debug + Copy + PartialEq + Unwinds);
implements!(Distribution: Debug + Clone + PartialEq + Unwinds);
implements!(cics_core::Error: Debug + Clone + PartialEq + std::error::Error + Unwinds);
implements!(Estimate: Debug + Copy + PartialEq + Unwinds);
implements!(Moments: Debug + Copy + Default + PartialEq + Unwinds);
implements!(Mdp: Debug + Clone + PartialEq + Process + Unwinds);
implements!(Objective: Debug + Copy + Eq + Hash + Unwinds);
implements!(Step: Debug + Copy + Eq + Hash + Unwinds);
implements!(State: Debug + Copy + Eq + Ord + Hash + Unwinds);
implements!(Action: Debug + Copy + Eq + Ord + Hash + Unwinds);
implements!(Move: Debug + Copy + Eq + Hash + Unwinds);
implements!(Random: Debug + Clone + Unwinds);
implements!(Surrogate: Debug + Clone + PartialEq + Unwinds);
implements!(PathCost: Debug + Clone + PartialEq + Unwinds);
implements!(Amortization<'static, Mdp>: Unwinds);
implements!(Curves: Unwinds);
implements!(DominanceMap: Debug + Clone + Unwinds);
implements!(Report: Debug + Clone + PartialEq + Unwinds);
implements!(Trials<'static>: Copy);
implements!(cics_sim::Error: Debug + Clone + Eq + std::error::Error + Unwinds);
implements!(Verdict: Debug + Copy + Eq + Unwinds);
implements!(Promise: Debug + Copy + PartialEq + Unwinds);
implements!(Claim: Debug + Clone + PartialEq + Unwinds);
implements!(cics_plan::Error: Debug + Clone + PartialEq + std::error::Error + Unwinds);
implements!(Limits: Debug + Copy + PartialEq + Unwinds);
implements!(Status: Debug + Copy + Eq + Unwinds);
implements!(Optimum<'static>: Sized);
implements!(Method: Debug + Copy + Default + Eq + Hash + Unwinds);
implements!(Plan<'static>: Sized);
implements!(Player<'static>: Clone);
implements!(Constraint: Clone);
implements!(Selector: Clone);
implements!(Checker: Clone);
implements!(cics_matroid::Error: Debug + Clone + PartialEq + std::error::Error + Unwinds);
implements!(Sampling: Debug + Copy + Eq + Unwinds);
implements!(Bound: Debug + Copy + PartialEq + Unwinds);
implements!(Greedy<Laminar>: Debug + Clone + Unwinds);
implements!(Graphic: Debug + Clone + Unwinds);
implements!(Oracle<fn(&[usize]) -> bool>: Debug + Clone + Unwinds);
implements!(Laminar: Debug + Clone + Unwinds);
implements!(Sweep: Debug + Copy + PartialEq + Unwinds);
implements!(Linear: Debug + Clone + Unwinds);
implements!(IndependentCoins: Debug + Copy + Default + Unwinds);
implements!(FrugalPolicy<'static, Mdp, Selector>: Clone);
implements!(Selection: Debug + Clone + PartialEq + Unwinds);
implements!(Transversal: Debug + Clone + Unwinds);
implements!(Example: Debug + Copy + Eq + Unwinds);
implements!(Explicit: Debug + Clone + PartialEq + Process + Unwinds);
implements!(ReadError: Debug + Clone + Eq + std::error::Error + Unwinds);
implements!(Instance: Clone);
implements!(Label<'static>: Debug + Copy + PartialEq + Unwinds);
implements!(Outcome<'static>: Debug + Copy + PartialEq + Unwinds);
implements!(Marking: Clone);
implements!(Model: Debug + Clone + PartialEq + Process + Unwinds);
implements!(OptionalInspection: Debug + Clone + PartialEq + Process + Unwinds);
implements!(Semilocal: Debug + Copy + PartialEq + Unwinds);
implements!(Pandora: Debug + Clone + PartialEq + Process + Unwinds);
implements!(PartialInspection: Debug + Clone + PartialEq + Process + Unwinds);
implements!(Published: Sized);
implements!(WeighingScale: Debug + Clone + PartialEq + Process + Unwinds);
