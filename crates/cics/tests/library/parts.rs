//! Simulations that are played in parts, or cut short.

use cics::{Interrupt, Method, Options, Problem, Simulator};

fn example(name: &str) -> Problem {
    Problem::from_json(cics::example(name).unwrap().json).unwrap()
}

#[test]
fn parts_from_two_simulators_give_the_answer_of_one_run() {
    for name in ["drugs", "suppliers", "matching"] {
        for &policy in Method::ALL {
            let problem = example(name);
            let options = Options::default().with_policy(policy).with_trials(700);
            let Ok(whole) = cics::simulate(&problem, &options) else {
                assert!(Simulator::new(&problem, &options).is_err());
                continue;
            };
            let [here, there] = [(); 2].map(|()| Simulator::new(&problem, &options).unwrap());
            let last = there.play(300..700).unwrap();
            let mut sum = here.play(0..300).unwrap();
            sum.append(last).unwrap();
            assert_eq!(here.finish(sum).unwrap(), whole, "{name}, {policy:?}");
        }
    }
}

#[test]
fn an_answer_needs_all_the_parts_of_its_own_run() {
    let simulator = |name, trials| {
        Simulator::new(&example(name), &Options::default().with_trials(trials)).unwrap()
    };
    let own = simulator("drugs", 500);
    let refusal = |part| own.finish(part).unwrap_err().to_string();
    assert_eq!(
        refusal(own.play(0..256).unwrap()),
        "the part that begins with trial 256 is missing"
    );
    for other in [simulator("drugs", 400), simulator("wildcatter", 500)] {
        assert_eq!(
            refusal(other.play(0..500).unwrap()),
            "the parts are of different runs"
        );
    }
}

#[test]
fn an_interrupt_ends_a_simulation_that_has_begun() {
    let interrupt = Interrupt::default();
    let options = Options::default()
        .with_trials(u64::MAX)
        .with_interrupt(interrupt.clone())
        .with_progress(move |_, _| interrupt.raise());
    let error = cics::simulate(&example("drugs"), &options).unwrap_err();
    assert_eq!(error.to_string(), "interrupted");
}
