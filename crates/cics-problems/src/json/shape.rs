//! What a field may hold, as far as a JSON Schema can say it.

#[derive(Clone, Copy)]
pub(crate) enum Shape {
    Number,
    /// A number that is not negative.
    Amount,
    Positive,
    /// A number from the first to the second.
    Between(f64, f64),
    Whole(usize, usize),
    /// A probability among several, or `"rest"`.
    Chance,
    Text,
    /// Text that is not blank.
    Name,
    /// Any text but `accept`.
    ActionName,
    /// Text, or a number that stands for its digits.
    Label,
    Flag,
    OneOf(&'static [&'static str]),
    List(&'static Shape),
    Pair(&'static Shape),
    Map(&'static Shape),
    /// A map whose keys name actions.
    ActionMap(&'static Shape),
    /// A list or a map with at least one entry.
    Filled(&'static Shape),
    Either(&'static Shape, &'static Shape),
    Object(&'static [Field]),
    /// An object with a `type`: the name of its definition, the fields of every type, and the
    /// types.
    Tagged(&'static str, &'static [Field], &'static [Variant]),
}

impl Shape {
    /// A probability for each of some names.
    pub(crate) const CHANCES: Self = Self::Filled(&Self::Map(&Self::Chance));
}

pub(crate) struct Field {
    pub(crate) name: &'static str,
    pub(crate) required: bool,
    pub(crate) shape: Shape,
    pub(crate) about: &'static str,
}

/// A value of `type`, and the other fields that go with it.
pub(crate) type Variant = (&'static str, &'static [Field]);
