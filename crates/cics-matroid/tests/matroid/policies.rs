//! The paper's theorems about policies, against dynamic programming and enumeration.

use cics_amortize::{Curves, local_factor, water_fill};
use cics_core::{Chain, Lottery, Mdp, Objective, Policy, Process, Random, State, Step, Surrogate};
use cics_matroid::{
    Constraint, Frugal, FrugalPolicy, Graphic, Laminar, Linear, Sampling, Transversal, run_frugal,
};
use cics_testkit::{Dice, OBJECTIVES, assert_at_most, assert_close, expected_over, optimum};

const SIZE: usize = 4;

/// The policy's expected loss, by following every outcome of every step.
fn play_out(
    mut policy: impl Policy + Clone,
    mdps: &[Mdp],
    constraint: &Constraint,
    states: [State; SIZE],
    mut taken: Vec<usize>,
) -> f64 {
    loop {
        match policy.step(&mut Random::new(0, 0)) {
            Step::Accept(i) => taken.push(i),
            Step::Act(i, action) => {
                let outcomes =
                    mdps[i]
                        .named_outcomes(states[i], action)
                        .map(|(_, next, chance)| {
                            let (mut policy, mut states) = (policy.clone(), states);
                            states[i] = next;
                            policy.observe(next);
                            chance * play_out(policy, mdps, constraint, states, taken.clone())
                        });
                return mdps[i].cost(states[i], action) + outcomes.sum::<f64>();
            }
            _ => {
                let values: f64 = taken
                    .iter()
                    .map(|&i| mdps[i].accept_value(states[i]).unwrap())
                    .sum();
                return constraint.objective().signed(values)
                    + constraint.set_cost(&taken).unwrap();
            }
        }
    }
}

struct Case {
    mdps: Vec<Mdp>,
    chains: Vec<Lottery<Chain>>,
}

impl Case {
    fn new(dice: &mut Dice, objective: Objective, actions: usize) -> Self {
        let mdps: Vec<_> = (0..SIZE).map(|_| dice.mdp(2, actions)).collect();
        let chains = mdps
            .iter()
            .map(|mdp| Lottery::sure(water_fill(mdp, &dice.commitment(mdp), objective).unwrap()))
            .collect();
        Self { mdps, chains }
    }

    fn committed(&self) -> Vec<&Surrogate> {
        self.chains
            .iter()
            .map(|lottery| lottery.members()[0].1.surrogate())
            .collect()
    }

    fn value(&self, frugal: impl Frugal + Clone, constraint: &Constraint) -> f64 {
        let policy = FrugalPolicy::new(frugal, &self.mdps, &self.chains).unwrap();
        let starts = std::array::from_fn(|i| self.mdps[i].start());
        constraint
            .objective()
            .signed(play_out(policy, &self.mdps, constraint, starts, Vec::new()))
    }

    fn value_on_surrogates(&self, frugal: impl Frugal + Clone, constraint: &Constraint) -> f64 {
        let losses: Vec<_> = self
            .committed()
            .into_iter()
            .map(Surrogate::losses)
            .collect();
        constraint
            .objective()
            .signed(expected_over(&losses, |prices| {
                let taken = run_frugal(frugal.clone(), prices);
                constraint.set_cost(&taken).unwrap() + taken.iter().map(|&i| prices[i]).sum::<f64>()
            }))
    }
}

fn matroids(dice: &mut Dice, objective: Objective) -> Vec<Constraint> {
    let pairs: Vec<_> = (0..SIZE).map(|_| dice.distinct(2, 0..3)).collect();
    let vectors: Vec<_> = pairs
        .iter()
        .map(|pair| vec![pair[0] as f64, 0.1 * pair[1] as f64])
        .collect();
    vec![
        Constraint::laminar(objective, Laminar::uniform(SIZE, dice.whole(1..4))),
        Constraint::laminar(
            objective,
            Laminar::new(SIZE, &[(vec![0, 1], 1), (vec![0, 1, 2, 3], 2)]).unwrap(),
        ),
        Constraint::matroid(
            objective,
            Graphic::new(pairs.iter().map(|pair| (pair[0], pair[1]))),
        ),
        Constraint::matroid(objective, Linear::new(&vectors).unwrap()),
        Constraint::matroid(objective, Transversal::new(&pairs)),
    ]
}

fn beyond_matroids(dice: &mut Dice) -> Vec<Constraint> {
    let distances: Vec<Vec<_>> = (0..SIZE)
        .map(|_| (0..4).map(|_| dice.whole(0..90) as f64).collect())
        .collect();
    vec![
        Constraint::matching((0..SIZE).map(|_| (dice.whole(0..5), dice.whole(0..5)))),
        Constraint::set_cover(
            &(0..SIZE)
                .map(|_| dice.distinct(2, 0..4))
                .collect::<Vec<_>>(),
        ),
        // Each element is in two sets and the sets are large, so this one uses primal-dual.
        Constraint::set_cover(&[
            vec![0, 1, 2, 6],
            vec![0, 3, 4, 6],
            vec![1, 3, 5],
            vec![2, 4, 5],
        ]),
        Constraint::facility_location(&distances).unwrap(),
    ]
}

#[test]
fn theorems_3_2_and_e_2_the_index_policy_is_optimal_on_chains() {
    for (seed, objective) in (0..40).zip(OBJECTIVES.into_iter().cycle()) {
        let mut dice = Dice::new(seed);
        let case = Case::new(&mut dice, objective, 1);
        for constraint in matroids(&mut dice, objective) {
            let best = optimum(&case.mdps, objective, |set| constraint.set_cost(set));
            assert_close(case.value(constraint.selector(), &constraint), best);
            assert_close(
                constraint
                    .expected_best(&case.committed(), Sampling::default())
                    .unwrap()
                    .estimate
                    .value,
                best,
            );
        }
    }
}

#[test]
fn the_index_policy_stays_optimal_when_exactly_is_turned_round() {
    for (seed, objective) in (0..40).zip(OBJECTIVES.into_iter().cycle()) {
        let mut dice = Dice::new(seed);
        let case = Case::new(&mut dice, objective, 1);
        let bases = matroids(&mut Dice::new(seed), Objective::Minimize);
        let any_sets = matroids(&mut Dice::new(seed), Objective::Maximize);
        let allowed = if objective == Objective::Maximize {
            bases
        } else {
            any_sets
        };
        for (usual, allowed) in matroids(&mut Dice::new(seed), objective)
            .into_iter()
            .zip(allowed)
        {
            let turned = usual.clone().with_exactly(!usual.exactly()).unwrap();
            let best = optimum(&case.mdps, objective, |set| allowed.set_cost(set));
            assert_close(case.value(turned.selector(), &turned), best);
            let bound = turned.expected_best(&case.committed(), Sampling::default());
            assert_close(bound.unwrap().estimate.value, best);
        }
    }
}

#[test]
fn theorems_3_4_4_1_and_their_twins_bound_the_optimum_and_compose() {
    for (seed, objective) in (0..30).zip(OBJECTIVES.into_iter().cycle()) {
        let mut dice = Dice::new(seed);
        let case = Case::new(&mut dice, objective, 2);
        let curves: Vec<_> = case
            .mdps
            .iter()
            .map(|mdp| Curves::new(mdp, objective).unwrap())
            .collect();
        let optimal: Vec<_> = curves.iter().map(Curves::surrogate).collect();
        let factors = case
            .committed()
            .into_iter()
            .zip(&optimal)
            .map(|(own, best)| local_factor(own, best).unwrap());
        let factor = factors.fold(1.0, |a, b| objective.worse(a, b));
        let constraints = matroids(&mut dice, objective)
            .into_iter()
            .chain(beyond_matroids(&mut dice));
        for constraint in constraints.filter(|constraint| constraint.objective() == objective) {
            let bound = constraint
                .expected_best(&optimal, Sampling::default())
                .unwrap()
                .estimate
                .value;
            let best = optimum(&case.mdps, objective, |set| constraint.set_cost(set));
            let chain = [
                bound,
                best,
                case.value(constraint.selector(), &constraint),
                factor * constraint.frugal_factor() * bound,
            ];
            chain.windows(2).for_each(|pair| {
                assert_at_most(objective.signed(pair[0]), objective.signed(pair[1]))
            });
        }
    }
}

#[test]
fn theorem_f_2_a_frugal_policy_equals_its_algorithm_on_surrogates() {
    for seed in 0..100 {
        let mut dice = Dice::new(seed);
        for constraint in beyond_matroids(&mut dice) {
            let case = Case::new(&mut dice, constraint.objective(), 2);
            let value = case.value(constraint.selector(), &constraint);
            assert_close(
                value,
                case.value_on_surrogates(constraint.selector(), &constraint),
            );
            assert_close(
                value,
                constraint
                    .expected_frugal(&case.committed(), Sampling::default())
                    .unwrap()
                    .value,
            );
        }
    }
}

/// The published greedy, star by star: open sites are free, and connected clients leave.
fn sites_opened_by_stars(distances: &[Vec<f64>], prices: &[f64]) -> Vec<usize> {
    let (mut opened, mut waiting) = (Vec::new(), Vec::from_iter(0..distances[0].len()));
    while !waiting.is_empty() {
        let stars = (0..prices.len()).flat_map(|site| {
            let mut nearest = waiting.clone();
            nearest.sort_by(|&a, &b| distances[site][a].total_cmp(&distances[site][b]));
            let price = if opened.contains(&site) {
                0.0
            } else {
                prices[site]
            };
            (1..=nearest.len()).map(move |count| {
                let cost = price
                    + nearest[..count]
                        .iter()
                        .map(|&client| distances[site][client])
                        .sum::<f64>();
                (cost / count as f64, site, nearest[..count].to_vec())
            })
        });
        let (_, site, clients) = stars.min_by(|a, b| a.0.total_cmp(&b.0)).unwrap();
        waiting.retain(|client| !clients.contains(client));
        opened.extend((!opened.contains(&site)).then_some(site));
    }
    opened
}

#[test]
fn the_facility_greedy_opens_the_cheapest_stars() {
    for seed in 0..200 {
        let mut dice = Dice::new(seed);
        let distances: Vec<Vec<_>> = (0..6)
            .map(|_| (0..9).map(|_| dice.skewed(1.0)).collect())
            .collect();
        let prices: Vec<_> = (0..6).map(|_| dice.skewed(1.0)).collect();
        let selector = Constraint::facility_location(&distances)
            .unwrap()
            .selector();
        assert_eq!(
            run_frugal(selector, &prices),
            sites_opened_by_stars(&distances, &prices)
        );
    }
}

/// A frugal algorithm that the crate does not have: fill a knapsack by value per unit of weight.
#[derive(Clone)]
struct Knapsack {
    room: u32,
}

const WEIGHTS: [u32; SIZE] = [3, 5, 2, 4];

impl Frugal for Knapsack {
    fn restart(&mut self) {
        self.room = 8;
    }

    fn score(&mut self, item: usize, price: f64) -> Option<f64> {
        (price < 0.0 && WEIGHTS[item] <= self.room).then(|| price / f64::from(WEIGHTS[item]))
    }

    fn take(&mut self, item: usize, _: f64) {
        self.room -= WEIGHTS[item];
    }
}

#[test]
fn a_users_own_frugal_algorithm_becomes_a_policy() {
    let anything = Constraint::laminar(Objective::Maximize, Laminar::uniform(SIZE, SIZE));
    for seed in 0..50 {
        let case = Case::new(&mut Dice::new(seed), Objective::Maximize, 2);
        assert_close(
            case.value(Knapsack { room: 0 }, &anything),
            case.value_on_surrogates(Knapsack { room: 0 }, &anything),
        );
    }
}

#[test]
fn plays_on_graphic_and_transversal_matroids_allocate_nothing_once_warm() {
    let mut dice = Dice::new(1);
    let mdps: Vec<_> = (0..200).map(|_| dice.mdp(2, 1)).collect();
    let chain =
        |mdp| Lottery::sure(water_fill(mdp, &Default::default(), Objective::Minimize).unwrap());
    let chains: Vec<_> = mdps.iter().map(chain).collect();
    let pairs: Vec<_> = (0..200).map(|_| dice.distinct(2, 0..30)).collect();
    let graphic = Constraint::matroid(
        Objective::Minimize,
        Graphic::new(pairs.iter().map(|pair| (pair[0], pair[1]))),
    );
    for constraint in [
        graphic,
        Constraint::matroid(Objective::Minimize, Transversal::new(&pairs)),
    ] {
        let mut policy = FrugalPolicy::new(constraint.selector(), &mdps, &chains).unwrap();
        let mut play = |seed| {
            let (mut random, mut states) = (
                Random::new(seed, 0),
                std::array::from_fn::<_, 200, _>(|i| mdps[i].start()),
            );
            policy.restart(&mut random);
            loop {
                match policy.step(&mut random) {
                    Step::Act(i, action) => {
                        states[i] = mdps[i].sample(states[i], action, &mut random);
                        policy.observe(states[i]);
                    }
                    Step::Accept(_) => {}
                    _ => break,
                }
            }
        };
        (0..100).for_each(&mut play);
        assert_eq!(
            allocation_counter::measure(|| (100..200).for_each(&mut play)).count_total,
            0
        );
    }
}
