//! The names of alternatives and of cases.

use std::collections::HashMap;

use cics_problems::memory;
use cics_problems::problem::Problem;
use unicode_normalization::UnicodeNormalization;

use crate::Error;
use crate::limits::table::{BYTES_PER_NAME, MOST_ALIKE_WARNINGS, MOST_LISTED};
use crate::text::short;

/// Joins the labels of a case.
pub(super) const JOINT: char = '\u{1f}';

/// `text` without the differences that a reader overlooks: case, spacing, the form of letters, a
/// final full stop.
pub(super) fn folded(text: &str) -> String {
    let text = match text.is_ascii() {
        true => text.to_ascii_lowercase(),
        false => text.nfkc().collect::<String>().to_lowercase(),
    };
    let is_invisible = |c: char| matches!(c, '\u{ad}' | '\u{200b}'..='\u{200f}' | '\u{feff}');
    let text = text.replace(is_invisible, "");
    let words: Vec<_> = text.trim_end_matches('.').split_whitespace().collect();
    words.join(" ")
}

/// Whether a cell is `wanted`, as text or as a plain number.
pub(super) fn is_same(cell: &str, wanted: &str) -> bool {
    let is_same_number = || match (wanted.parse::<f64>(), cell.parse::<f64>()) {
        // Without a point they may be codes, such as 007 or one with twenty digits.
        (Ok(a), Ok(b)) => a == b && (cell.contains('.') || wanted.contains('.')),
        _ => false,
    };
    cell == wanted || (!cell.is_ascii() && cell.nfc().eq(wanted.nfc())) || is_same_number()
}

/// The first few of `names`, for a message.
pub(super) fn listed<'a>(names: impl Iterator<Item = &'a str>) -> String {
    let mut names = names.filter(|name| !name.is_empty());
    let mut shown: Vec<_> = names.by_ref().take(MOST_LISTED).map(short).collect();
    shown.extend(names.next().map(|_| "...".into()));
    shown.join(", ")
}

/// Numbers names from 0, as they first appear.
#[derive(Default)]
pub(super) struct Labels {
    pub(super) names: Vec<String>,
    /// The first name with each key, which is the name folded and without spaces.
    alike: HashMap<Box<str>, u32>,
    /// The spellings that their key does not quickly lead to.
    spellings: HashMap<String, u32>,
    key: String,
    merges: bool,
    pub(super) warnings: Vec<String>,
}

impl Labels {
    pub(super) fn new(merges: bool) -> Self {
        Self {
            merges,
            ..Self::default()
        }
    }

    pub(super) fn number(&mut self, spelling: &str) -> Result<u32, Error> {
        if spelling.is_ascii() {
            self.key.clear();
            let letters = spelling
                .trim_end_matches('.')
                .chars()
                .filter(|c| !c.is_whitespace());
            self.key.extend(letters.map(|c| c.to_ascii_lowercase()));
            match self.alike.get(self.key.as_str()) {
                None => return self.add(spelling),
                Some(&first) if self.names[first as usize] == spelling => return Ok(first),
                Some(_) => {}
            }
        }
        if let Some(&number) = self.spellings.get(spelling) {
            return Ok(number);
        }
        // An accent can be saved as part of its letter or after it.
        let name: String = spelling.nfc().collect();
        self.key = folded(&name).replace(' ', "");
        let first = self.alike.get(self.key.as_str());
        let first = first.filter(|&&first| self.names[first as usize] == name);
        let number = match first.or(self.spellings.get(&name)) {
            Some(&number) => number,
            None => self.add(&name)?,
        };
        self.spellings.insert(spelling.into(), number);
        self.spellings.insert(name, number);
        Ok(number)
    }

    /// Numbers a new spelling, whose key is in `self.key`.
    fn add(&mut self, name: &str) -> Result<u32, Error> {
        let next = self.names.len() as u32;
        let first = *self.alike.entry(self.key.as_str().into()).or_insert(next);
        if first != next && self.merges {
            return Ok(first);
        } else if first != next && self.warnings.len() < MOST_ALIKE_WARNINGS {
            let names = [self.names[first as usize].as_str(), name];
            let [first, name] = names.map(|name| short(&name.replace(JOINT, ", ")));
            self.warnings.push(format!(
                "\"{first}\" and \"{name}\" look alike, but were kept apart; --merge-names joins them"
            ));
        } else if self.names.len() >= Problem::MOST_ALTERNATIVES {
            return Err(Error::new(format_args!(
                "it has more than {} names or cases, which is the limit",
                Problem::MOST_ALTERNATIVES
            )));
        }
        memory::push(
            &mut self.names,
            name.into(),
            BYTES_PER_NAME + 4 * name.len(),
        )?;
        Ok(next)
    }
}
