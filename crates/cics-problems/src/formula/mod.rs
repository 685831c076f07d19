//! Formulas such as `=1 - 2 * price`, and the parameters that they name.

mod evaluate;
mod parameters;
mod tokens;

pub(crate) use parameters::Parameters;
