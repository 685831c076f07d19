//! The values of a problem's parameters, each worked out after those that it names.

use std::cell::RefCell;

use rustc_hash::FxHashMap;

use super::tokens::{Token, Tokens};
use crate::ReadError;
use crate::check::At;
use crate::error::Place;
use crate::limits::MOST_SHOWN;
use crate::number::Number;
use crate::words::quoted;

const PLACE: Place<'_> = Place::Field("parameters");

#[derive(Debug, Clone, Default)]
pub(crate) struct Parameters {
    positions: FxHashMap<String, usize>,
    /// In the problem's order.
    values: Vec<(String, f64)>,
}

#[derive(Clone, Copy, PartialEq)]
enum Progress {
    Untouched,
    Waiting,
    Known,
}

impl Parameters {
    pub(crate) fn new(stated: &[(String, Number)]) -> Result<Self, ReadError> {
        let (mut parameters, warnings) = (Self::named(stated)?, RefCell::default());
        let mut progress = vec![Progress::Untouched; stated.len()];
        let begin = |own: usize| (own, Tokens(stated[own].1.formula().unwrap_or_default()));
        // Each waits for the next, with what is still to be read of its formula.
        let mut waiting = Vec::new();
        for first in 0..stated.len() {
            waiting.extend((progress[first] == Progress::Untouched).then(|| begin(first)));
            while let Some((own, unread)) = waiting.last_mut() {
                let own = *own;
                progress[own] = Progress::Waiting;
                let Some(name) = unread.next_parameter() else {
                    let (name, number) = &stated[own];
                    let listed = At::new(PLACE, &warnings, &parameters);
                    parameters.values[own].1 = listed.key(name).number(number)?;
                    progress[own] = Progress::Known;
                    waiting.pop();
                    continue;
                };
                // An unknown name is refused when the formula is worked out.
                match parameters.positions.get(name).map(|&at| (at, progress[at])) {
                    Some((other, Progress::Untouched)) => waiting.push(begin(other)),
                    Some((other, Progress::Waiting)) => {
                        let members = waiting.iter().map(|entry| entry.0);
                        let members = members.skip_while(|&member| member != other);
                        return Err(circle(name, members.map(|member| &*stated[member].0)));
                    }
                    Some((_, Progress::Known)) | None => {}
                }
            }
        }
        Ok(parameters)
    }

    /// With the names checked, and every value still 0.
    fn named(stated: &[(String, Number)]) -> Result<Self, ReadError> {
        let mut parameters = Self::default();
        for (position, (name, _)) in stated.iter().enumerate() {
            if Tokens(name).take() != Token::Name(name) {
                let wanted = "a name of letters, digits and _ that does not begin with a digit";
                return Err(ReadError::expected(wanted, quoted(name)).within(PLACE));
            } else if parameters
                .positions
                .insert(name.clone(), position)
                .is_some()
            {
                return Err(ReadError::repeated(name).within(PLACE));
            }
            parameters.values.push((name.clone(), 0.0));
        }
        Ok(parameters)
    }

    pub(crate) fn value(&self, name: &str) -> Result<f64, ReadError> {
        let known = self.values.iter().map(|own| own.0.as_str());
        let position = self.positions.get(name);
        let value = position.map(|&position| self.values[position].1);
        value.ok_or_else(|| ReadError::unknown("parameter", name, known))
    }
}

/// `members` begin with `first`, which the last of them names.
fn circle<'a>(first: &str, members: impl Iterator<Item = &'a str>) -> ReadError {
    let mut shown: Vec<_> = members.take(MOST_SHOWN + 1).map(quoted).collect();
    if let Some(more) = shown.get_mut(MOST_SHOWN) {
        *more = "...".into();
    }
    let (way, end) = (shown.join(" needs "), quoted(first));
    ReadError::new(format_args!("it depends on itself: {way} needs {end}"))
        .within(Place::Key(first))
        .within(PLACE)
}
