//! The fields of the file. The reader checks objects against these tables, and the schema is made
//! from them.

#[derive(Clone, Copy)]
pub(super) enum Shape {
    Number,
    /// A number that is not negative.
    Amount,
    Whole,
    Text,
    /// Text, or a number that stands for its digits.
    Name,
    Flag,
    OneOf(&'static [&'static str]),
    List(&'static Shape),
    Map(&'static Shape),
    Either(&'static Shape, &'static Shape),
    Object(&'static [Field]),
    /// One of the tables in [`TAGGED`], by name.
    Tagged(&'static str),
}

pub(super) struct Field {
    pub(super) name: &'static str,
    pub(super) required: bool,
    pub(super) shape: Shape,
    pub(super) about: &'static str,
}

/// A value of `type`, and the other fields that go with it.
pub(super) type Variant = (&'static str, &'static [Field]);

use Shape::{Amount, Either, Flag, List, Map, Name, Number, Object, OneOf, Tagged, Text, Whole};

const fn required(name: &'static str, shape: Shape, about: &'static str) -> Field {
    Field {
        name,
        required: true,
        shape,
        about,
    }
}

const fn optional(name: &'static str, shape: Shape, about: &'static str) -> Field {
    Field {
        name,
        required: false,
        shape,
        about,
    }
}

pub(super) const TAGGED: [(&str, &[Variant]); 3] = [
    ("alternative", ALTERNATIVES),
    ("constraint", CONSTRAINTS),
    ("distribution", DISTRIBUTIONS),
];

pub(super) const INSTANCE: &[Field] = &[
    optional("$schema", Text, "For editors; ignored"),
    optional("version", Whole, "The format's version, which is 1"),
    optional("description", Text, "Anything that a reader should know"),
    required(
        "objective",
        OneOf(&["minimize", "maximize"]),
        "Whether selected values are paid or earned",
    ),
    optional(
        "constraint",
        Tagged("constraint"),
        "What may be selected; by default, one alternative",
    ),
    required(
        "alternatives",
        List(&Tagged("alternative")),
        "What there is to choose from",
    ),
    optional(
        "history",
        List(&Object(EVENT)),
        "What has happened so far, in order",
    ),
];

pub(super) const EVENT: &[Field] = &[
    required("alternative", Text, "Its name"),
    required("action", Text, "The action's name, or accept"),
    optional("threshold", Number, "What a weighing compared with"),
    optional(
        "outcome",
        Name,
        "The value or the named outcome that was seen",
    ),
];

const POINTS: Field = optional(
    "points",
    Whole,
    "How many values stand for it; by default, enough for accurate indices",
);
const MEAN: Field = required("mean", Number, "The mean of the value itself");
const SD: Field = required("sd", Amount, "The standard deviation of the value itself");
const MIN: Field = required("min", Number, "The least value");
const MAX: Field = required("max", Number, "The greatest value");
const VALUES: Field = required("values", List(&Number), "The values, in any order");

pub(super) const DISTRIBUTIONS: &[Variant] = &[
    (
        "discrete",
        &[
            VALUES,
            required(
                "probabilities",
                List(&Amount),
                "One for each value, with a sum of 1",
            ),
        ],
    ),
    ("samples", &[VALUES]),
    ("normal", &[MEAN, SD, POINTS]),
    ("lognormal", &[MEAN, SD, POINTS]),
    ("uniform", &[MIN, MAX, POINTS]),
    (
        "triangular",
        &[
            MIN,
            required("mode", Number, "The likeliest value"),
            MAX,
            POINTS,
        ],
    ),
    ("exponential", &[MEAN, POINTS]),
];

const NAME: Field = required("name", Text, "A name that no other has");
const COST: Field = required("cost", Amount, "What the action costs");
const VALUE: Field = required(
    "value",
    Either(&Number, &Tagged("distribution")),
    "A sure value or a distribution",
);
const CHANCES: Shape = Map(&Amount);

pub(super) const ALTERNATIVES: &[Variant] = &[
    ("fixed", &[NAME, VALUE]),
    ("pandora", &[NAME, COST, VALUE]),
    ("optional_inspection", &[NAME, COST, VALUE]),
    (
        "partial_inspection",
        &[
            NAME,
            required("open_cost", Amount, "What opening costs"),
            required("peek_cost", Amount, "What a peek costs"),
            VALUE,
        ],
    ),
    ("weighing_scale", &[NAME, COST, VALUE]),
    (
        "mdp",
        &[
            NAME,
            required("start", Text, "The first state"),
            required(
                "states",
                Map(&Object(STATE)),
                "The states by name; they may be shared but not form a cycle",
            ),
            optional(
                "commitment",
                Map(&Either(&Text, &CHANCES)),
                "For some states, the action to take or each action's chance",
            ),
        ],
    ),
    (
        "stages",
        &[
            NAME,
            required("stages", List(&Object(STAGE)), "The stages, in order"),
            VALUE,
            optional(
                "failure_value",
                Number,
                "The value after a failure; 0 by default when maximizing",
            ),
        ],
    ),
    (
        "noisy_tests",
        &[
            NAME,
            required("prior", CHANCES, "The chance of each truth"),
            required(
                "payoffs",
                Map(&Map(&Number)),
                "For each decision, its value under each truth",
            ),
            required("tests", Map(&Object(TEST)), "The tests by name"),
        ],
    ),
];

pub(super) const STATE: &[Field] = &[
    optional(
        "accept",
        Number,
        "The value of selecting the alternative here",
    ),
    optional("actions", Map(&Object(ACTION)), "The actions by name"),
];

pub(super) const ACTION: &[Field] = &[
    COST,
    required("next", CHANCES, "The chance of each next state"),
];

pub(super) const STAGE: &[Field] = &[
    NAME,
    COST,
    required("success", Amount, "The chance to pass"),
];

pub(super) const TEST: &[Field] = &[
    COST,
    required(
        "likelihood",
        Map(&CHANCES),
        "For each truth, the chance of each result",
    ),
    optional("repeats", Whole, "How often it can be run; 1 by default"),
    optional("required", Flag, "Whether it must be run before accepting"),
];

const K: Field = required("k", Whole, "How many to select; when maximizing, the most");
pub(super) const GROUP: &[Field] = &[
    required("members", List(&Text), "The names of its alternatives"),
    K,
];
const GROUPS: Field = required(
    "groups",
    List(&Object(GROUP)),
    "Every alternative is in a group",
);
const EDGES: Field = required("edges", Map(&List(&Name)), "Each alternative's two nodes");

pub(super) const CONSTRAINTS: &[Variant] = &[
    ("uniform", &[K]),
    ("partition", &[GROUPS]),
    ("laminar", &[GROUPS]),
    ("graphic", &[EDGES]),
    (
        "linear",
        &[required(
            "vectors",
            Map(&List(&Number)),
            "Each alternative's vector",
        )],
    ),
    (
        "transversal",
        &[required(
            "slots",
            Map(&List(&Name)),
            "The slots that each alternative can fill",
        )],
    ),
    ("matching", &[EDGES]),
    (
        "set_cover",
        &[required(
            "covers",
            Map(&List(&Name)),
            "The elements that each alternative covers",
        )],
    ),
    (
        "facility_location",
        &[required(
            "distances",
            Map(&List(&Amount)),
            "Each alternative's distance to every client",
        )],
    ),
];
