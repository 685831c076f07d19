//! Working out a formula as it is read, by recursive descent.

use super::Parameters;
use super::tokens::{Token, Tokens};
use crate::ReadError;
use crate::limits::MOST_NESTING;
use crate::words::{quoted, shown};

const FUNCTIONS: [&str; 5] = ["min", "max", "sqrt", "exp", "ln"];

type Worked = Result<f64, ReadError>;

struct Reader<'a> {
    tokens: Tokens<'a>,
    parameters: &'a Parameters,
    depth: usize,
}

impl Parameters {
    /// The value of `formula`, which is given without its `=`. It is finite.
    pub(crate) fn evaluate(&self, formula: &str) -> Worked {
        let mut reader = Reader {
            tokens: Tokens(formula),
            parameters: self,
            depth: 0,
        };
        let value = reader.sum().and_then(|value| match reader.tokens.take() {
            Token::End => Ok(value),
            other => Err(ReadError::expected("one of + - * / ^", other)),
        });
        value.map_err(|error| {
            let whole = quoted(&format!("={formula}"));
            ReadError::new(format_args!("in the formula {whole}: {error}"))
        })
    }
}

/// Each step is checked, because a later one can make an infinite number finite again.
fn finite(number: f64) -> Worked {
    Some(number)
        .filter(|number| number.is_finite())
        .ok_or_else(|| ReadError::new("a number grows too large"))
}

fn division_by_zero() -> ReadError {
    ReadError::new("division by zero")
}

impl Reader<'_> {
    fn sum(&mut self) -> Worked {
        let mut sum = self.product()?;
        loop {
            sum = finite(if self.tokens.take_sign('+') {
                sum + self.product()?
            } else if self.tokens.take_sign('-') {
                sum - self.product()?
            } else {
                return Ok(sum);
            })?;
        }
    }

    fn product(&mut self) -> Worked {
        let mut product = self.signed()?;
        loop {
            product = finite(if self.tokens.take_sign('*') {
                product * self.signed()?
            } else if self.tokens.take_sign('/') {
                let divisor = Some(self.signed()?).filter(|&divisor| divisor != 0.0);
                product / divisor.ok_or_else(division_by_zero)?
            } else {
                return Ok(product);
            })?;
        }
    }

    /// Every recursion passes through here.
    fn signed(&mut self) -> Worked {
        if self.depth > MOST_NESTING {
            return Err(ReadError::new(format_args!(
                "brackets, signs and powers are nested over {MOST_NESTING} deep, which is the limit"
            )));
        }
        self.depth += 1;
        let value = if self.tokens.take_sign('-') {
            -self.signed()?
        } else if self.tokens.take_sign('+') {
            self.signed()?
        } else {
            self.power()?
        };
        self.depth -= 1;
        Ok(value)
    }

    fn power(&mut self) -> Worked {
        let base = self.operand()?;
        if !self.tokens.take_sign('^') {
            return Ok(base);
        }
        let exponent = self.signed()?;
        if base == 0.0 && exponent < 0.0 {
            Err(division_by_zero())
        } else if base < 0.0 && exponent.fract() != 0.0 {
            let wanted = format!("a whole power of {}", shown(base));
            Err(ReadError::expected(wanted, shown(exponent)))
        } else {
            finite(libm::pow(base, exponent))
        }
    }

    fn operand(&mut self) -> Worked {
        match self.tokens.take() {
            Token::Number(number) => finite(number),
            Token::Name(name) if self.tokens.take_sign('(') => self.call(name),
            Token::Name(name) => self.parameters.value(name),
            Token::Sign('(') => self.sum().and_then(|value| self.close(value)),
            other => Err(ReadError::expected("a number, a name or \"(\"", other)),
        }
    }

    fn close(&mut self, value: f64) -> Worked {
        match self.tokens.take() {
            Token::Sign(')') => Ok(value),
            other => Err(ReadError::expected("\")\"", other)),
        }
    }

    /// Spreadsheets write functions in capitals, so case does not matter.
    fn call(&mut self, name: &str) -> Worked {
        let function = FUNCTIONS
            .into_iter()
            .find(|known| known.eq_ignore_ascii_case(name))
            .ok_or_else(|| ReadError::unknown("function", name, FUNCTIONS.into_iter()))?;
        let first = self.sum()?;
        let outside = |wanted: &str| {
            let wanted = format!("{wanted} in {function}");
            Err(ReadError::expected(wanted, shown(first)))
        };
        let value = match function {
            "min" => self.fold(first, f64::min)?,
            "max" => self.fold(first, f64::max)?,
            "sqrt" if first < 0.0 => return outside("0 or more"),
            "sqrt" => first.sqrt(),
            "ln" if first <= 0.0 => return outside("more than 0"),
            "ln" => libm::log(first),
            _ => finite(libm::exp(first))?,
        };
        self.close(value)
    }

    fn fold(&mut self, mut value: f64, pick: fn(f64, f64) -> f64) -> Worked {
        while self.tokens.take_sign(',') {
            value = pick(value, self.sum()?);
        }
        Ok(value)
    }
}
