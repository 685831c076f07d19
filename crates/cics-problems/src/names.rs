//! The user's names, such as those of the alternatives, to which other parts of a problem refer.

use std::ops::Range;

use rustc_hash::FxHashMap;

use crate::ReadError;
use crate::check::At;
use crate::words::quoted;

type Positions<'a> = FxHashMap<&'a str, usize>;

/// Numbers some names from 0. A name with copies stands for `NAME#1`, `NAME#2` and so on.
pub(crate) struct Names<'a> {
    what: &'static str,
    /// Each stated name, with its count of copies if it has one.
    stated: Vec<(&'a str, Option<usize>)>,
    /// The first number of each stated name, and then the count of all.
    firsts: Vec<usize>,
    positions: Positions<'a>,
}

/// Where each name is first stated.
pub(crate) fn positions<'a>(
    names: impl DoubleEndedIterator<Item = &'a str> + ExactSizeIterator,
) -> Positions<'a> {
    names
        .enumerate()
        .rev()
        .map(|(position, name)| (name, position))
        .collect()
}

impl<'a> Names<'a> {
    pub(crate) fn new(what: &'static str, stated: Vec<(&'a str, Option<usize>)>) -> Self {
        let positions = positions(stated.iter().map(|own| own.0));
        Self::with_positions(what, stated, positions)
    }

    /// For a caller that has found the [`positions`] beside other work.
    pub(crate) fn with_positions(
        what: &'static str,
        stated: Vec<(&'a str, Option<usize>)>,
        positions: Positions<'a>,
    ) -> Self {
        let mut firsts = Vec::with_capacity(stated.len() + 1);
        firsts.push(0);
        stated
            .iter()
            .for_each(|own| firsts.push(firsts[firsts.len() - 1] + own.1.unwrap_or(1)));
        Self {
            what,
            stated,
            firsts,
            positions,
        }
    }

    /// From [`all`](Self::all) and [`copies`](Self::copies).
    pub(crate) fn of_all(what: &'static str, all: &'a [String], copies: &[Range<usize>]) -> Self {
        let (mut stated, mut copies, mut number) = (Vec::new(), copies.iter().peekable(), 0);
        while let Some(name) = all.get(number) {
            let count = copies
                .next_if(|own| own.start == number)
                .map(|own| own.len());
            stated.push((
                name.strip_suffix("#1")
                    .filter(|_| count.is_some())
                    .unwrap_or(name),
                count,
            ));
            number += count.unwrap_or(1);
        }
        Self::new(what, stated)
    }

    /// The numbers of each name that has copies.
    pub(crate) fn copies(&self) -> impl Iterator<Item = Range<usize>> {
        (0..self.stated.len())
            .filter(|&position| self.stated[position].1.is_some())
            .map(|position| self.numbers(position))
    }

    pub(crate) fn len(&self) -> usize {
        self.firsts[self.stated.len()]
    }

    /// The numbers of the name that was stated at `position`.
    pub(crate) fn numbers(&self, position: usize) -> Range<usize> {
        self.firsts[position]..self.firsts[position + 1]
    }

    pub(crate) fn name(&self, number: usize) -> String {
        let position = self.firsts.partition_point(|&first| first <= number) - 1;
        self.spell(position, number)
    }

    fn spell(&self, position: usize, number: usize) -> String {
        match self.stated[position] {
            (name, None) => name.into(),
            (name, Some(_)) => format!("{name}#{}", number - self.firsts[position] + 1),
        }
    }

    pub(crate) fn all(&self) -> Vec<String> {
        let mut all = Vec::with_capacity(self.len());
        for position in 0..self.stated.len() {
            all.extend(
                self.numbers(position)
                    .map(|number| self.spell(position, number)),
            );
        }
        all
    }

    /// The first name that two stated items share, with their positions.
    pub(crate) fn repeated(&self) -> Option<(&'a str, usize, usize)> {
        let has_copies = self.stated.iter().any(|own| own.1.is_some());
        if self.positions.len() == self.stated.len() && !has_copies {
            return None;
        }
        self.stated
            .iter()
            .enumerate()
            .find_map(|(position, &(name, _))| {
                let same = Some(self.positions[name]).filter(|&first| first != position);
                let other = same.or_else(|| Some(self.copy(name)?.0))?;
                Some((name, other.min(position), other.max(position)))
            })
    }

    /// The position of the name of which `name` is a copy, and that copy's number.
    fn copy(&self, name: &str) -> Option<(usize, usize)> {
        let (original, digits) = name.rsplit_once('#')?;
        let position = *self.positions.get(original)?;
        let copy = digits
            .parse::<usize>()
            .ok()
            .filter(|_| !digits.starts_with(['0', '+']))?;
        (copy <= self.stated[position].1?).then(|| (position, self.firsts[position] + copy - 1))
    }

    /// The numbers that `name` stands for.
    pub(crate) fn find(&self, at: &At<'_>, name: &str) -> Result<Range<usize>, ReadError> {
        let stated = self
            .positions
            .get(name)
            .map(|&position| self.numbers(position));
        let found = stated.or_else(|| self.copy(name).map(|(_, number)| number..number + 1));
        found.ok_or_else(|| at.unknown(self.what, name, self.stated.iter().map(|own| own.0)))
    }

    /// Checks a map with one entry for each name, and gives the results in the order of the
    /// numbers.
    pub(crate) fn each<'m, S, T: Clone>(
        &self,
        at: &At<'_>,
        map: &'m [(String, S)],
        mut check: impl FnMut(&At<'_>, &'m S) -> Result<T, ReadError>,
    ) -> Result<Vec<T>, ReadError> {
        let mut found = vec![None; self.len()];
        for (name, entry, within) in at.entries(map)? {
            let numbers = self.find(at, name)?;
            let values = std::iter::repeat_n(check(&within, entry)?, numbers.len());
            for (number, value) in numbers.zip(values) {
                if found[number].replace(value).is_some() {
                    return Err(at.locate(ReadError::repeated(&self.name(number))));
                }
            }
        }
        let missing = |number| {
            let name = quoted(&self.name(number));
            at.error(format_args!(
                "{} {name} is not mentioned, but each needs an entry",
                self.what
            ))
        };
        found
            .into_iter()
            .enumerate()
            .map(|(number, entry)| entry.ok_or_else(|| missing(number)))
            .collect()
    }
}
