//! Numbers as a problem states them.

use std::fmt;

use serde::Serializer;

use crate::json::{Form, Raw, serde_by_form};
use crate::words::{quoted, shown};
use crate::{ReadError, memory};

pub(crate) const A_NUMBER: &str = "a number such as 1.5, \"2/3\" or \"25%\"";

/// A number in a problem: a float, or text such as `"2/3"`, `"25%"`, `"rest"` or the formula
/// `"=2 * price"`.
///
/// Text is kept as it was written. Builders take anything that converts, so this type is seldom
/// named.
///
/// ```
/// use cics_problems::problem::Number;
///
/// assert_eq!(Number::from("25%").value(), Number::from(0.25).value());
/// assert_eq!(Number::from("rest").value(), None);
/// ```
#[derive(Debug, Clone, PartialEq)]
pub struct Number(Spelling);

#[derive(Debug, Clone, PartialEq)]
enum Spelling {
    Float(f64),
    Text(Box<str>),
}

impl Number {
    /// The number, if it is finite and does not depend on the rest of the problem.
    #[inline]
    pub fn value(&self) -> Option<f64> {
        let number = match &self.0 {
            Spelling::Float(number) => Some(*number),
            Spelling::Text(text) => written_number(text),
        };
        number.filter(|number| number.is_finite())
    }

    pub(crate) fn text(&self) -> Option<&str> {
        match &self.0 {
            Spelling::Float(_) => None,
            Spelling::Text(text) => Some(text),
        }
    }

    /// What follows the `=`, if it is a formula.
    pub(crate) fn formula(&self) -> Option<&str> {
        self.text()?.trim_start().strip_prefix('=')
    }

    #[inline]
    pub(crate) fn is_rest(&self) -> bool {
        matches!(&self.0, Spelling::Text(text) if &**text == "rest")
    }
}

fn written_number(text: &str) -> Option<f64> {
    let plain = |part: &str| {
        part.trim()
            .parse::<f64>()
            .ok()
            .filter(|number| number.is_finite())
    };
    match (text.trim().strip_suffix('%'), text.split_once('/')) {
        (Some(percent), _) => Some(plain(percent)? / 100.0),
        (None, Some((above, below))) => Some(plain(above)? / plain(below)?),
        (None, None) => plain(text),
    }
}

/// As messages show it: a float to twelve digits, and text in quotes.
impl fmt::Display for Number {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match &self.0 {
            Spelling::Float(number) => out.write_str(&shown(*number)),
            Spelling::Text(text) => out.write_str(&quoted(text)),
        }
    }
}

/// Gives `$name` a conversion from each of Rust's usual number types, by way of a float.
macro_rules! from_numbers {
    ($name:ty, $make:expr) => {
        $crate::number::from_numbers!($name, $make, f64, f32, i32, i64, u32, u64, usize);
    };
    ($name:ty, $make:expr, $($kind:ty),+) => {$(
        impl From<$kind> for $name {
            #[inline]
            fn from(number: $kind) -> Self {
                $make(number as f64)
            }
        }
    )+};
}
pub(crate) use from_numbers;

from_numbers!(Number, |number| Self(Spelling::Float(number)));

impl From<&str> for Number {
    fn from(text: &str) -> Self {
        Self(Spelling::Text(text.into()))
    }
}

impl From<String> for Number {
    fn from(text: String) -> Self {
        Self(Spelling::Text(text.into()))
    }
}

/// Writes a whole number without a point. JSON has no NaN or infinity, so those become text.
pub(crate) fn write_float<S: Serializer>(number: f64, out: S) -> Result<S::Ok, S::Error> {
    if !number.is_finite() {
        out.collect_str(&number)
    } else if number.fract() == 0.0 && number.abs() < 1e15 {
        out.serialize_i64(number as i64)
    } else {
        out.serialize_f64(number)
    }
}

impl Form for Number {
    #[inline]
    fn read(raw: Raw<'_>) -> Result<Self, ReadError> {
        if raw.is_text() {
            return raw.string().map(|text| Self::from(&*text));
        }
        raw.number()
            .map(Self::from)
            .ok_or_else(|| raw.expected(A_NUMBER))
    }

    fn write<S: Serializer>(&self, out: S) -> Result<S::Ok, S::Error> {
        match &self.0 {
            Spelling::Float(number) => write_float(*number, out),
            Spelling::Text(text) => out.serialize_str(text),
        }
    }
}

/// A list of [`Number`]s that takes eight bytes for each float. Make one with `collect`.
///
/// ```
/// let list: cics_problems::problem::Numbers = ["1/4", "rest"].into_iter().collect();
/// assert_eq!(list.iter().map(|number| number.value()).collect::<Vec<_>>(), [Some(0.25), None]);
/// ```
#[derive(Debug, Clone, Default, PartialEq)]
pub struct Numbers {
    floats: Vec<f64>,
    /// The texts by rising position. Each has a 0 among the floats.
    #[allow(
        clippy::box_collection,
        reason = "most lists have none, and there may be millions"
    )]
    texts: Option<Box<Vec<(usize, Number)>>>,
}

impl Numbers {
    /// The numbers, in order.
    pub fn iter(&self) -> impl ExactSizeIterator<Item = Number> + '_ {
        let mut texts = self
            .texts
            .as_deref()
            .map_or(&[][..], Vec::as_slice)
            .iter()
            .peekable();
        self.floats
            .iter()
            .enumerate()
            .map(move |(position, &float)| {
                let text = texts.next_if(|text| text.0 == position);
                text.map_or_else(|| float.into(), |text| text.1.clone())
            })
    }
}

impl<N: Into<Number>> FromIterator<N> for Numbers {
    fn from_iter<I: IntoIterator<Item = N>>(numbers: I) -> Self {
        let mut texts = None::<Box<Vec<_>>>;
        let floats = numbers
            .into_iter()
            .map(Into::into)
            .enumerate()
            .map(|(position, number)| {
                let Spelling::Float(float) = number.0 else {
                    texts.get_or_insert_default().push((position, number));
                    return 0.0;
                };
                float
            });
        Self {
            floats: floats.collect(),
            texts,
        }
    }
}

impl Form for Numbers {
    fn read(raw: Raw<'_>) -> Result<Self, ReadError> {
        let most = 1 + memchr::memchr_iter(b',', raw.0.as_bytes()).count();
        memory::ensure(most * size_of::<f64>())?;
        let mut list = Self {
            floats: Vec::with_capacity(most),
            texts: None,
        };
        raw.items(|item| {
            let (position, number) = (list.floats.len(), Number::read(item)?);
            let Spelling::Float(float) = number.0 else {
                list.floats.push(0.0);
                return memory::push(list.texts.get_or_insert_default(), (position, number), 32);
            };
            list.floats.push(float);
            Ok(())
        })?;
        Ok(list)
    }

    fn write<S: Serializer>(&self, out: S) -> Result<S::Ok, S::Error> {
        out.collect_seq(self.iter())
    }
}

serde_by_form!(Number, Numbers);

/// Pairs of a user's name and anything that converts, as builders store them.
pub(crate) fn named<T>(
    pairs: impl IntoIterator<Item = (impl Into<String>, impl Into<T>)>,
) -> Vec<(String, T)> {
    pairs
        .into_iter()
        .map(|(name, value)| (name.into(), value.into()))
        .collect()
}
