//! The numbers, names and signs of a formula.

use std::fmt;

use crate::words::{quoted, shown};

#[derive(Debug, Clone, Copy, PartialEq)]
pub(super) enum Token<'a> {
    Number(f64),
    Name(&'a str),
    /// Any other character.
    Sign(char),
    End,
}

impl fmt::Display for Token<'_> {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Number(number) => out.write_str(&shown(*number)),
            Self::Name(name) => out.write_str(&quoted(name)),
            Self::Sign(sign) => out.write_str(&quoted(&sign.to_string())),
            Self::End => out.write_str("its end"),
        }
    }
}

/// What is left of a formula.
#[derive(Clone, Copy)]
pub(super) struct Tokens<'a>(pub(super) &'a str);

impl<'a> Tokens<'a> {
    pub(super) fn take(&mut self) -> Token<'a> {
        let text = self.0.trim_start();
        let Some(first) = text.chars().next() else {
            return Token::End;
        };
        let (token, rest) = if first.is_alphabetic() || first == '_' {
            let rest = text.trim_start_matches(|c: char| c.is_alphanumeric() || c == '_');
            (Token::Name(&text[..text.len() - rest.len()]), rest)
        } else if let Some((number, rest)) = number(text) {
            (Token::Number(number), rest)
        } else {
            (Token::Sign(first), &text[first.len_utf8()..])
        };
        self.0 = rest;
        token
    }

    /// Takes the next token if it is `sign`.
    pub(super) fn take_sign(&mut self, sign: char) -> bool {
        let rest = self.0.trim_start().strip_prefix(sign);
        rest.inspect(|rest| self.0 = rest).is_some()
    }

    /// The next name that is not a function's.
    pub(super) fn next_parameter(&mut self) -> Option<&'a str> {
        loop {
            match self.take() {
                Token::End => return None,
                Token::Name(name) if !self.take_sign('(') => return Some(name),
                _ => {}
            }
        }
    }
}

fn after_digits(text: &str) -> &str {
    text.trim_start_matches(|c: char| c.is_ascii_digit())
}

/// The number that `text` begins with, and what follows it.
fn number(text: &str) -> Option<(f64, &str)> {
    let rest = after_digits(text);
    let rest = rest.strip_prefix('.').map_or(rest, after_digits);
    let exponent = rest
        .strip_prefix(['e', 'E'])
        .map(|rest| rest.strip_prefix(['+', '-']).unwrap_or(rest))
        .filter(|digits| digits.starts_with(|c: char| c.is_ascii_digit()));
    let rest = exponent.map_or(rest, after_digits);
    let number: f64 = text[..text.len() - rest.len()].parse().ok()?;
    Some(match rest.trim_start().strip_prefix('%') {
        Some(rest) => (number / 100.0, rest),
        None => (number, rest),
    })
}
