//! The types of the fields, and of the functions that are not generic. Compiling is the test.

use std::borrow::Cow;
use std::time::Duration;

use cics_amortize::{
    Curves, DominanceMap, PathCost, best_lottery, dominates, filled, least_curve, level,
    local_factor, pointwise_factor, upper_level,
};
use cics_core::tolerance::{at_most, close};
use cics_core::{
    Action, Atom, Chain, Commitment, Distribution, Estimate, Link, Lottery, Mdp, MdpBuilder,
    Moments, Move, Objective, Random, State, Step, Surrogate,
};
use cics_matroid::{
    Bound, Checker, Constraint, EntryPrices, Laminar, Linear, Sampling, Selection, Selector, Sweep,
    Transversal,
};
use cics_plan::{Claim, Limits, Method, Optimum, Plan, Player, Status, claims, exact, solve};
use cics_problems::{
    Example, Explicit, Instance, Label, Marking, Model, OptionalInspection, Outcome, Pandora,
    PartialInspection, Published, ReadError, Semilocal, WeighingScale, schema,
};
use cics_sim::{Promise, Report, Trials, Verdict};

fn functions<'a>() {
    let _: fn() -> MdpBuilder = MdpBuilder::new;
    let _: fn(MdpBuilder, &str) -> Result<Mdp, cics_core::Error> = MdpBuilder::build;
    let _: fn(State, Action, f64) -> Link = Link::new;
    let _: fn(Vec<Link>, Surrogate) -> Chain = Chain::new;
    let _: for<'b> fn(&'b Chain) -> &'b [Link] = Chain::links;
    let _: for<'b> fn(&'b Chain, State) -> Option<&'b Link> = Chain::link;
    let _: for<'b> fn(&'b Chain) -> &'b Surrogate = Chain::surrogate;
    let _: fn(&Chain) -> Commitment = Chain::commitment;
    let _: fn(&Commitment, State) -> Option<Move> = Commitment::listed;
    let _: fn(f64) -> Result<Distribution, cics_core::Error> = Distribution::sure;
    let _: for<'b> fn(&'b Distribution) -> &'b [Atom] = Distribution::atoms;
    let _: fn(&Distribution) -> f64 = Distribution::min;
    let _: fn(&Distribution) -> f64 = Distribution::max;
    let _: fn(&Distribution) -> f64 = Distribution::mean;
    let _: fn(&Distribution, f64) -> usize = Distribution::count_at_most;
    let _: fn(&Distribution, f64) -> f64 = Distribution::chance_at_most;
    let _: fn(&Distribution, f64) -> f64 = Distribution::quantile;
    let _: fn(&Distribution, f64) -> f64 = Distribution::sample;
    let _: for<'b> fn(&'b Distribution, Objective) -> Cow<'b, Distribution> = Distribution::signed;
    let _: fn(f64) -> Estimate = Estimate::exact;
    let _: fn(&Estimate) -> bool = Estimate::is_exact;
    let _: fn(Estimate, f64) -> Estimate = Estimate::scaled;
    let _: fn(&mut Moments, f64) = Moments::push;
    let _: fn(&mut Moments, &Moments) = Moments::merge;
    let _: fn(&Moments) -> Estimate = Moments::estimate;
    let _: fn(&Mdp, &str) -> Option<State> = Mdp::find_state;
    let _: for<'b> fn(&'b Mdp, State) -> Option<&'b str> = Mdp::state_name;
    let _: for<'b> fn(&'b Mdp, State, Action) -> Option<&'b str> = Mdp::action_name;
    let _: fn(Objective, f64) -> f64 = Objective::signed;
    let _: fn(Objective) -> &'static str = Objective::name;
    let _: fn(Objective, f64, f64) -> f64 = Objective::worse;
    let _: fn(u64, u64) -> Random = Random::new;
    let _: fn(&mut Random) -> u64 = Random::bits;
    let _: fn(&mut Random) -> f64 = Random::uniform;
    let _: fn(Objective, Distribution) -> Surrogate = Surrogate::from_losses;
    let _: fn(&Surrogate) -> Objective = Surrogate::objective;
    let _: for<'b> fn(&'b Surrogate) -> &'b Distribution = Surrogate::losses;
    let _: for<'b> fn(&'b Surrogate) -> Cow<'b, Distribution> = Surrogate::values;
    let _: fn(&Surrogate) -> f64 = Surrogate::index;
    let _: fn(&Surrogate, f64) -> f64 = Surrogate::curve;
    let _: fn(f64, f64) -> bool = close;
    let _: fn(f64, f64) -> bool = at_most;
    let _: for<'b> fn(&'b Curves) -> &'b Surrogate = Curves::surrogate;
    let _: fn(&Curves, f64) -> Commitment = Curves::best_reply;
    let _: fn(&Curves, usize) -> Vec<Commitment> = Curves::candidates;
    let _: fn(&Distribution, &Distribution) -> Option<DominanceMap> = DominanceMap::new;
    let _: fn(&DominanceMap, f64) -> Result<Distribution, cics_core::Error> = DominanceMap::image;
    let _: fn(&Distribution, &Distribution) -> bool = dominates;
    let _: fn(&Distribution, &Distribution) -> Result<Distribution, cics_core::Error> = least_curve;
    let _: fn(&Surrogate, &Surrogate) -> Option<f64> = local_factor;
    let _: fn(&Surrogate, &Surrogate) -> Option<f64> = pointwise_factor;
    let _: fn(&Distribution, f64) -> f64 = level;
    let _: fn(&Distribution, f64) -> f64 = upper_level;
    let _: fn(&Distribution, f64) -> Result<Distribution, cics_core::Error> = filled;
    let _: fn(Vec<Chain>, &Surrogate) -> Result<Lottery<Chain>, cics_core::Error> = best_lottery;
    let _: fn(&Report, f64) -> f64 = Report::quantile;
    let _: fn(u64, u64) -> Trials<'a> = Trials::new;
    let _: fn(Trials<'a>, &'a (dyn Fn(u64) + Sync)) -> Trials<'a> = Trials::with_progress;
    let _: fn(Verdict) -> bool = Verdict::passed;
    let _: fn(Verdict) -> &'static str = Verdict::name;
    let _: fn(Objective, Estimate) -> Promise = Promise::new;
    let _: fn(Promise, Option<f64>) -> Promise = Promise::with_guarantee;
    let _: fn(Promise, Estimate) -> Promise = Promise::with_prediction;
    let _: fn(Promise, f64) -> Promise = Promise::with_spread;
    let _: fn(&Promise, &Report) -> Verdict = Promise::judge;
    let _: fn(Trials<'a>) -> Result<Vec<Claim>, cics_plan::Error> = claims;
    let _: fn(Limits, Duration) -> Limits = Limits::with_time;
    let _: fn(Limits, usize) -> Limits = Limits::with_memory;
    let _: fn(Limits, f64) -> Limits = Limits::with_gap;
    let _: fn(&Instance, Limits) -> Result<Optimum<'_>, cics_plan::Error> = exact;
    let _: fn(&Optimum<'a>) -> f64 = Optimum::value;
    let _: fn(&Optimum<'a>) -> (f64, f64) = Optimum::interval;
    let _: fn(&Optimum<'a>) -> Status = Optimum::status;
    let _: fn(&Optimum<'a>) -> bool = Optimum::is_optimal;
    let _: fn(&Optimum<'a>) -> usize = Optimum::states;
    let _: for<'b> fn(&'b Optimum<'a>) -> Result<Player<'b>, cics_plan::Error> = Optimum::player;
    let _: fn(&Optimum<'a>) -> Result<Step, cics_plan::Error> = Optimum::first_step;
    let _: fn(&Optimum<'a>, Trials<'a>) -> Result<Report, cics_plan::Error> = Optimum::simulate;
    let _: fn(Method) -> &'static str = Method::name;
    let _: fn(&Instance, Method, u64) -> Result<Plan<'_>, cics_plan::Error> = solve;
    let _: fn(&Plan<'a>) -> Method = Plan::method;
    let _: fn(&Plan<'a>) -> Bound = Plan::bound;
    let _: fn(&Plan<'a>) -> Estimate = Plan::value;
    let _: fn(&Plan<'a>) -> Option<f64> = Plan::guarantee;
    let _: fn(&Plan<'a>) -> Option<f64> = Plan::certified_ratio;
    let _: for<'b> fn(&'b Plan<'a>) -> &'b [Surrogate] = Plan::surrogates;
    let _: for<'b> fn(&'b Plan<'a>) -> Option<&'b [Lottery<Chain>]> = Plan::commitments;
    let _: fn(&Plan<'a>, usize) -> Option<f64> = Plan::local_factor;
    let _: for<'b> fn(&'b Plan<'a>) -> Result<Player<'b>, cics_plan::Error> = Plan::player;
    let _: fn(&Plan<'a>) -> Result<Step, cics_plan::Error> = Plan::first_step;
    let _: fn(&Plan<'a>) -> u64 = Plan::usual_trials;
    let _: fn(&Plan<'a>, Trials<'a>) -> Result<(Report, Verdict), cics_plan::Error> =
        Plan::simulate;
    let _: fn(Objective, Laminar) -> Constraint = Constraint::laminar;
    let _: fn(&[Vec<usize>]) -> Constraint = Constraint::set_cover;
    let _: fn(&[Vec<f64>]) -> Result<Constraint, cics_matroid::Error> =
        Constraint::facility_location;
    let _: fn(&Constraint, &[usize]) -> Result<Constraint, cics_matroid::Error> =
        Constraint::after_accepting;
    let _: fn(&Constraint) -> Objective = Constraint::objective;
    let _: fn(&Constraint) -> usize = Constraint::size;
    let _: fn(&Constraint) -> bool = Constraint::is_matroid;
    let _: for<'b> fn(&'b Constraint) -> Option<&'b Laminar> = Constraint::as_laminar;
    let _: fn(&Constraint) -> f64 = Constraint::frugal_factor;
    let _: fn(&Constraint) -> Selector = Constraint::selector;
    let _: fn(&Constraint) -> Checker = Constraint::checker;
    let _: fn(u64) -> Sampling = Sampling::seeded;
    let _: fn(Sampling, usize) -> Sampling = Sampling::with_work;
    let _: fn(&Constraint, &[&Surrogate], Sampling) -> Result<Bound, cics_matroid::Error> =
        Constraint::expected_best;
    let _: fn(&Constraint, &[&Surrogate], Sampling) -> Result<Estimate, cics_matroid::Error> =
        Constraint::expected_frugal;
    let _: fn(&Constraint, &[&Surrogate], Sampling) -> Result<Vec<f64>, cics_matroid::Error> =
        Constraint::selection_chances;
    let _: fn(
        &mut EntryPrices,
        &Laminar,
        Objective,
        &[(usize, &Distribution)],
        f64,
        usize,
    ) -> bool = EntryPrices::update;
    let _: fn(&EntryPrices) -> f64 = EntryPrices::best_loss;
    let _: fn(&EntryPrices) -> usize = EntryPrices::work;
    let _: fn(&EntryPrices, usize, &Distribution) -> f64 = EntryPrices::exposure;
    let _: fn(usize, usize) -> Laminar = Laminar::uniform;
    let _: fn(usize, &[(Vec<usize>, usize)]) -> Result<Laminar, cics_matroid::Error> = Laminar::new;
    let _: fn(&Laminar, Objective, &[(usize, &Distribution)]) -> Vec<f64> =
        Laminar::ex_ante_chances;
    let _: fn(&Laminar, Objective, &[(usize, &Distribution)]) -> Option<Sweep> = Laminar::sweep;
    let _: fn(&[Vec<f64>]) -> Result<Linear, cics_matroid::Error> = Linear::new;
    let _: fn(&Constraint) -> bool = Constraint::is_relaxed;
    let _: fn(&Constraint, &[usize]) -> Option<f64> = Constraint::set_cost;
    let _: fn(&Constraint, &[f64]) -> Result<Option<Selection>, cics_matroid::Error> =
        Constraint::best_selection;
    let _: fn(&[Vec<usize>]) -> Transversal = Transversal::new;
    let _: fn(&str) -> Option<&'static Example> = Example::find;
    let _: fn(Mdp) -> Explicit = Explicit::new;
    let _: fn(Explicit, Lottery<Commitment>) -> Explicit = Explicit::with_pins;
    let _: for<'b> fn(&'b Explicit) -> &'b Mdp = Explicit::mdp;
    let _: for<'b> fn(&'b ReadError) -> &'b str = ReadError::cause;
    let _: fn() -> String = schema;
    let _: fn(&str) -> Result<Instance, ReadError> = Instance::from_json;
    let _: for<'b> fn(&'b Instance) -> &'b [String] = Instance::names;
    let _: for<'b> fn(&'b Instance) -> &'b [Model] = Instance::models;
    let _: for<'b> fn(&'b Instance) -> &'b Constraint = Instance::constraint;
    let _: fn(&Instance) -> Objective = Instance::objective;
    let _: for<'b> fn(&'b Instance) -> Option<&'b str> = Instance::description;
    let _: for<'b> fn(&'b Instance) -> &'b [usize] = Instance::accepted;
    let _: for<'b> fn(&'b Instance) -> &'b [String] = Instance::warnings;
    let _: fn(&Model) -> &'static str = Model::kind;
    let _: for<'b> fn(&'b Model, State, Move) -> Label<'b> = Model::label;
    let _: for<'b> fn(&'b Model, State, Action) -> Vec<(Outcome<'b>, State, f64)> =
        Model::named_outcomes;
    let _: fn(&Model, Objective) -> Vec<(&'static str, f64)> = Model::quantities;
    let _: fn(&Model) -> bool = Model::has_choices;
    let _: fn(&Model) -> (f64, f64) = Model::value_range;
    let _: fn(&Model, Objective) -> Result<Surrogate, cics_core::Error> = Model::surrogate;
    let _: fn(&Model, Objective) -> Result<Vec<Lottery<Chain>>, cics_core::Error> =
        Model::candidates;
    let _: fn(&Model, Objective, f64) -> Result<Lottery<Chain>, cics_core::Error> =
        Model::best_reply;
    let _: fn(&Model, &Surrogate) -> Result<Lottery<Chain>, cics_core::Error> = Model::best_lottery;
    let _: fn(&Model, &Surrogate) -> Result<Lottery<Chain>, cics_core::Error> =
        Model::published_rule;
    let _: fn(f64, f64, f64) -> Semilocal = Semilocal::new;
    let _: fn(f64, Distribution) -> Result<OptionalInspection, cics_core::Error> =
        OptionalInspection::new;
    let _: for<'b> fn(&'b OptionalInspection) -> &'b Pandora = OptionalInspection::as_pandora;
    let _: fn(&OptionalInspection, Objective) -> f64 = OptionalInspection::gittins_index;
    let _: fn(&OptionalInspection, Objective) -> f64 = OptionalInspection::backup_index;
    let _: fn(&OptionalInspection, Objective) -> Option<f64> = OptionalInspection::normalized;
    let _: fn(&OptionalInspection) -> f64 = OptionalInspection::hedging_chance;
    let _: fn(&OptionalInspection, f64) -> Option<Semilocal> = OptionalInspection::semilocal_rule;
    let _: fn(&OptionalInspection, Semilocal) -> Result<bool, cics_core::Error> =
        OptionalInspection::is_semilocal;
    let _: fn(f64, Distribution) -> Result<Pandora, cics_core::Error> = Pandora::new;
    let _: fn(&Pandora) -> f64 = Pandora::open_cost;
    let _: for<'b> fn(&'b Pandora) -> &'b Distribution = Pandora::value;
    let _: fn(f64, f64, Distribution) -> Result<PartialInspection, cics_core::Error> =
        PartialInspection::new;
    let _: for<'b> fn(&'b PartialInspection) -> &'b Pandora = PartialInspection::as_pandora;
    let _: fn(&PartialInspection, Objective) -> f64 = PartialInspection::opening_index;
    let _: fn(&PartialInspection, Objective) -> f64 = PartialInspection::peeking_index;
    let _: fn(&PartialInspection, Objective) -> Option<f64> = PartialInspection::crossing_point;
    let _: fn(&PartialInspection) -> bool = PartialInspection::root_two_rule_opens;
    let _: fn(&PartialInspection) -> bool = PartialInspection::golden_rule_opens;
    let _: fn(&PartialInspection, bool, Objective) -> Result<Chain, cics_core::Error> =
        PartialInspection::chain;
    let _: fn(&Instance) -> Result<Published, (usize, cics_core::Error)> = Published::new;
    let _: fn(f64, Distribution) -> Result<WeighingScale, cics_core::Error> = WeighingScale::new;
    let _: for<'b> fn(&'b WeighingScale) -> &'b Distribution = WeighingScale::value;
    let _: fn(&WeighingScale) -> f64 = WeighingScale::lower_level;
    let _: fn(&WeighingScale) -> f64 = WeighingScale::upper_level;
    let _: fn(&WeighingScale) -> f64 = WeighingScale::median;
    let _: fn(&WeighingScale) -> Option<f64> = WeighingScale::kappa;
    let _: fn(&WeighingScale, State, Objective) -> Result<Surrogate, cics_core::Error> =
        WeighingScale::surrogate_at;
    let _: fn(&WeighingScale, State, Action) -> Option<f64> = WeighingScale::threshold;
    let _: fn(&WeighingScale, f64, f64) -> Commitment = WeighingScale::one_sided_halving;
    let _: fn(&WeighingScale) -> Commitment = WeighingScale::halving_rule;
}

fn fields() {
    let _: fn(Link) -> State = |it| it.state;
    let _: fn(Link) -> Action = |it| it.action;
    let _: fn(Link) -> f64 = |it| it.level;
    let _: fn(Atom) -> f64 = |it| it.value;
    let _: fn(Atom) -> f64 = |it| it.chance;
    let _: fn(Atom) -> f64 = |it| it.cumulative;
    let _: fn(Estimate) -> f64 = |it| it.value;
    let _: fn(Estimate) -> f64 = |it| it.stderr;
    let _: fn(PathCost) -> Distribution = |it| it.amortized;
    let _: fn(PathCost) -> Vec<f64> = |it| it.shares;
    let _: fn(Report) -> u64 = |it| it.trials;
    let _: fn(Report) -> Estimate = |it| it.mean;
    let _: fn(Report) -> f64 = |it| it.information_cost;
    let _: fn(Report) -> f64 = |it| it.selected_value;
    let _: fn(Report) -> f64 = |it| it.set_cost;
    let _: fn(Report) -> f64 = |it| it.steps;
    let _: fn(Report) -> Vec<f64> = |it| it.chosen;
    let _: fn(Report) -> Vec<f64> = |it| it.results;
    let _: fn(Claim) -> &'static str = |it| it.name;
    let _: fn(Claim) -> String = |it| it.statement;
    let _: fn(Claim) -> &'static str = |it| it.instance;
    let _: fn(Claim) -> f64 = |it| it.bound;
    let _: fn(Claim) -> Option<f64> = |it| it.factor;
    let _: fn(Claim) -> Estimate = |it| it.ratio;
    let _: fn(Claim) -> bool = |it| it.passed;
    let _: fn(Sampling) -> u64 = |it| it.seed;
    let _: fn(Sampling) -> usize = |it| it.work;
    let _: fn(Bound) -> Estimate = |it| it.estimate;
    let _: fn(Bound) -> bool = |it| it.relaxed;
    let _: fn(Sweep) -> f64 = |it| it.loss;
    let _: fn(Sweep) -> f64 = |it| it.settled;
    let _: fn(Selection) -> Vec<usize> = |it| it.members;
    let _: fn(Selection) -> f64 = |it| it.loss;
    let _: fn(Selection) -> f64 = |it| it.least_loss;
    let _: fn(Example) -> &'static str = |it| it.name;
    let _: fn(Example) -> &'static str = |it| it.summary;
    let _: fn(Example) -> &'static str = |it| it.json;
    let _: fn(Label<'static>) -> &'static str = |it| it.action;
    let _: fn(Label<'static>) -> Option<f64> = |it| it.threshold;
    let _: fn(Label<'static>) -> Option<&'static str> = |it| it.decision;
    let _: fn(Semilocal) -> f64 = |it| it.grab_chance;
    let _: fn(Semilocal) -> f64 = |it| it.alpha;
    let _: fn(Semilocal) -> f64 = |it| it.beta;
    let _: fn(Published) -> Vec<Surrogate> = |it| it.surrogates;
    let _: fn(Published) -> Vec<Lottery<Chain>> = |it| it.lotteries;
    let _: fn(Published) -> Option<Marking> = |it| it.marking;
    let _: fn(Published) -> Option<f64> = |it| it.guarantee;
}
