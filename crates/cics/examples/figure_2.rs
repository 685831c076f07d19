//! Figure 2 of the paper: one alternative that can be explored in two ways, neither always best.

use cics::{Alternative, Mdp, MdpState, Options, Problem};

/// The least expected cost when `offer` can be taken instead. `way` commits to one action.
fn cost_against(offer: f64, way: Option<&str>) -> Result<f64, cics::Error> {
    let start = MdpState::default()
        .with_action("thorough", 1, [("a", "3/4"), ("b", "1/4")])
        .with_action("quick", "1/8", [("c", "1/4"), ("d", "3/4")]);
    let mut mdp = Mdp::new("start").with_state("start", start);
    for (state, value) in [("a", "2/3"), ("b", "4"), ("c", "1/2"), ("d", "3")] {
        mdp = mdp.with_state(state, MdpState::accepting(value));
    }
    if let Some(way) = way {
        mdp = mdp.with_commitment("start", way);
    }
    let problem = Problem::minimize([
        Alternative::new("explored", mdp),
        Alternative::fixed("offer", offer),
    ]);
    Ok(cics::solve(&problem, &Options::default())?.policy.value)
}

fn main() -> Result<(), cics::Error> {
    println!("offer  thorough   quick    best");
    for offer in (1..=9).map(|half| f64::from(half) / 2.0) {
        let (thorough, quick) = (
            cost_against(offer, Some("thorough"))?,
            cost_against(offer, Some("quick"))?,
        );
        let best = cost_against(offer, None)?;
        println!("{offer:5.1}{thorough:10.4}{quick:8.4}{best:8.4}");
        assert!((best - thorough.min(quick)).abs() < 1e-12);
    }
    Ok(())
}
