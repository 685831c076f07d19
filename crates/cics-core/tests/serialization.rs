//! Data survives JSON to the last digit, and is validated on the way back.
#![allow(clippy::unwrap_used)]

use std::fmt::Debug;

use cics_core::{
    Action, Chain, Commitment, Distribution, Estimate, Link, Lottery, Mdp, MdpBuilder, Move,
    Objective, Random, State, Step, Surrogate,
};
use serde::Serialize;
use serde::de::DeserializeOwned;
use serde_json::{Value, json};

#[track_caller]
fn round_trip<T: Serialize + DeserializeOwned + PartialEq + Debug>(value: &T) -> Value {
    let text = serde_json::to_string(value).unwrap();
    assert_eq!(serde_json::from_str::<T>(&text).unwrap(), *value);
    serde_json::from_str(&text).unwrap()
}

fn refusal<T: DeserializeOwned + Debug>(stored: Value) -> String {
    serde_json::from_value::<T>(stored).unwrap_err().to_string()
}

#[test]
fn plain_data_has_plain_forms() {
    assert_eq!(round_trip(&Objective::Maximize), json!("maximize"));
    assert_eq!(
        round_trip(&Estimate::new(2.0, 0.5)),
        json!({"value": 2.0, "stderr": 0.5})
    );
    assert_eq!(
        round_trip(&[Step::Act(1, Action(2)), Step::Accept(3), Step::Stop]),
        json!([{"act": [1, 2]}, {"accept": 3}, "stop"])
    );
    let moves = [(State(4), Move::Accept), (State(1), Move::Act(Action(0)))];
    assert_eq!(
        round_trip(&Commitment::new(moves)),
        json!([[1, {"act": 0}], [4, "accept"]])
    );
}

#[test]
fn random_data_loses_nothing() {
    for seed in 0..200 {
        let mut random = Random::new(seed, 0);
        let pairs = (0..1 + seed % 9).map(|_| (random.uniform() - 0.5, random.uniform()));
        let losses = Distribution::from_weights(pairs).unwrap();
        round_trip(&losses);

        let links = (0..seed % 4).map(|state| Link::new(State(state), Action(0), losses.min()));
        let surrogate = Surrogate::from_losses(Objective::Maximize, losses.clone());
        let chain = Chain::new(links.collect(), surrogate);
        round_trip(&Lottery::new(losses.pairs().map(|pair| (pair.1, chain.clone()))).unwrap());

        let mut builder = MdpBuilder::new();
        for (value, chance) in losses.pairs() {
            builder.accept(value.to_string(), value);
            builder.penalty(value.to_string(), chance);
        }
        let ends = || losses.pairs().map(|pair| (pair.0.to_string(), pair.1));
        builder.action("start", "wait", 0.1, [("later", 1.0)]);
        builder.action("later", "look", 0.3, ends());
        builder.action("start", "look", 0.7, ends());
        round_trip(&builder.build("start").unwrap());
    }
}

#[test]
fn invalid_data_is_refused() {
    assert!(refusal::<Distribution>(json!([[1, 0.5]])).contains("sum to 0.5"));
    assert!(refusal::<Distribution>(json!([])).contains("sum to 0"));
    assert!(refusal::<Lottery<u8>>(json!([[-1, 0], [2, 1]])).contains("-1"));
    let link = json!({"state": 0, "action": 0, "level": 1});
    let surrogate = json!({"objective": "minimize", "losses": [[1, 1]]});
    assert!(
        refusal::<Chain>(json!({"links": [link, link], "surrogate": surrogate})).contains("twice")
    );
    let spin = json!({"name": "spin", "cost": 1, "outcomes": [["again", "a", 1]]});
    let states = json!([{"name": "a", "actions": [spin]}]);
    assert!(refusal::<Mdp>(json!({"start": "a", "states": states})).contains("cycle"));
}
