//! Finding the delimiter, the header row and the wanted columns.

use std::collections::{HashMap, HashSet};

use cics_problems::nearest_name;

use super::ImportOptions;
use super::labels::{folded, listed};
use super::number::Reading;
use super::source::{Row, Source};
use crate::Error;
use crate::limits::table::{LONGEST_HEADING, MOST_TITLE_ROWS};
use crate::text::short;

#[derive(Clone)]
pub(super) struct Column {
    pub(super) position: usize,
    pub(super) heading: String,
}

pub(super) struct Header {
    pub(super) delimiter: u8,
    pub(super) row: Row,
    /// Its last line, since it may have a second row.
    pub(super) last_line: usize,
    pub(super) name: Option<Column>,
    pub(super) values: Vec<Column>,
    pub(super) cost: Option<Column>,
    pub(super) cases: Vec<Column>,
    /// One for each filter.
    pub(super) filters: Vec<Column>,
}

/// The headings that are asked for, folded and numbered.
struct Wanted {
    numbers: HashMap<String, usize>,
    /// Their first bytes, each once.
    initials: Vec<u8>,
}

impl Wanted {
    fn new<'a>(names: impl Iterator<Item = &'a String>) -> Self {
        let mut numbers = HashMap::new();
        for name in names {
            let next = numbers.len();
            numbers.entry(folded(name)).or_insert(next);
        }
        let is_initial = |byte: &u8| {
            numbers
                .keys()
                .any(|name| name.as_bytes().first() == Some(byte))
        };
        Self {
            initials: (0..=u8::MAX).filter(is_initial).collect(),
            numbers,
        }
    }

    /// A quick test that spares most cells the folding.
    fn may_include(&self, cell: &str) -> bool {
        let initial = cell
            .bytes()
            .next()
            .filter(|first| first.is_ascii_alphanumeric() && cell.is_ascii());
        cell.len() <= LONGEST_HEADING
            && initial.is_none_or(|first| self.initials.contains(&first.to_ascii_lowercase()))
    }

    /// For each wanted heading that `row` has, the positions that hold it.
    fn positions(&self, row: &Row) -> HashMap<usize, Vec<usize>> {
        let mut found = HashMap::<_, Vec<_>>::new();
        for (position, cell) in row.texts().enumerate() {
            if self.may_include(cell)
                && let Some(&number) = self.numbers.get(&folded(cell))
            {
                found.entry(number).or_default().push(position);
            }
        }
        found
    }
}

/// The best row for a header under one delimiter.
struct Candidate {
    /// The wanted headings that it has, whether it is among `--rows`, and its filled cells.
    score: (usize, bool, usize),
    /// Whether no row below is longer.
    fits: bool,
    delimiter: u8,
    row: Row,
    above: Option<Row>,
    below: Option<Row>,
    /// An earlier line that has the same wanted headings.
    rival: Option<usize>,
}

/// A title can equal the one wanted heading, so a fuller row is preferred.
fn candidate(
    source: &Source,
    delimiter: u8,
    wanted: &Wanted,
    options: &ImportOptions,
) -> Result<Option<Candidate>, Error> {
    let lines = options.rows.clone().unwrap_or(0..=usize::MAX);
    let most = if matches!(source, Source::Cells(_)) {
        1
    } else {
        MOST_TITLE_ROWS
    };
    let (mut rows, mut best, mut seen) = (source.rows(delimiter), None::<Candidate>, 0);
    let mut last = None;
    while seen < most {
        let row = match rows.next() {
            Ok(Some(row)) if row.line <= *lines.end() => row,
            Err(error) if best.is_none() => return Err(error),
            _ => break,
        };
        let is_within = lines.contains(&row.line);
        seen += usize::from(is_within || most == 1);
        let filled = row.texts().filter(|cell| !cell.is_empty()).count();
        let score = (wanted.positions(row).len(), is_within, filled);
        // Above `--rows`, the nearest header is the right one.
        let is_better = |best: &Candidate| {
            score > best.score || (!is_within && score.0 == best.score.0 && score.0 > 0)
        };
        match &mut best {
            Some(best) if !is_better(best) => {
                best.fits &= row.len() <= best.row.len();
                best.below.get_or_insert_with(|| row.clone());
            }
            _ => {
                let rival = best.filter(|best| best.score.0 == score.0 && best.below.is_some());
                best = Some(Candidate {
                    score,
                    fits: true,
                    delimiter,
                    row: row.clone(),
                    above: last.take(),
                    below: None,
                    rival: rival.map(|rival| rival.row.line),
                });
            }
        }
        last = Some(row.clone());
    }
    Ok(best)
}

impl Header {
    /// The header is the row that has the most of the wanted headings. The row above or below it
    /// may have the rest.
    pub(super) fn find(
        source: &Source,
        options: &ImportOptions,
        warnings: &mut Vec<String>,
    ) -> Result<Self, Error> {
        let roles = options.name.iter().chain(&options.values);
        let roles = roles.chain(options.cost_column()).chain(&options.paired_by);
        let filters = options.filters.iter().map(|filter| &filter.column);
        let wanted = Wanted::new(roles.chain(filters.clone()));
        let (mut best, mut failure) = (None::<Candidate>, None);
        for delimiter in source.delimiters(options.delimiter) {
            let rank = |own: &Candidate| (own.score, own.fits);
            match candidate(source, delimiter, &wanted, options) {
                Ok(Some(own)) if best.as_ref().is_none_or(|best| rank(&own) > rank(best)) => {
                    best = Some(own);
                }
                Ok(_) => {}
                Err(error) => failure = failure.or(Some(error)),
            }
        }
        let best = best.ok_or_else(|| failure.unwrap_or(Error::new("the table is empty")))?;
        let mut finder = Finder::new(source, &wanted, &best);
        let header = Self {
            delimiter: best.delimiter,
            row: best.row.clone(),
            name: finder.columns(&options.name)?.pop(),
            values: finder.columns(&options.values)?,
            cost: finder.columns(options.cost_column())?.pop(),
            cases: finder.columns(&options.paired_by)?,
            filters: finder.columns(filters)?,
            last_line: finder.last_line,
        };
        let mut positions = HashSet::new();
        if let Some(column) = header.roles().find(|own| !positions.insert(own.position)) {
            return Err(Error::new(format_args!(
                "the column \"{}\" is asked for twice",
                short(&column.heading)
            )));
        }
        if options.rows.is_none() {
            warnings.extend(header.doubt(source, &best));
        }
        Ok(header)
    }

    fn roles(&self) -> impl Iterator<Item = &Column> {
        let named = self.name.iter().chain(&self.values);
        named.chain(&self.cost).chain(&self.cases)
    }

    /// The columns that have a heading but no role.
    pub(super) fn others(&self) -> Vec<Column> {
        let taken: HashSet<_> = self.roles().map(|column| column.position).collect();
        let headings = self.row.texts().enumerate();
        headings
            .filter(|(position, heading)| !heading.is_empty() && !taken.contains(position))
            .map(|(position, heading)| Column {
                position,
                heading: heading.into(),
            })
            .collect()
    }

    /// Why rows above the header may be data.
    fn doubt(&self, source: &Source, found: &Candidate) -> Option<String> {
        let place = source.place(self.row.line);
        if let Some(rival) = found.rival.filter(|_| self.roles().count() > 1) {
            return Some(format!(
                "{} has the same headings as {place}, but only the table below {place} was read; choose with --rows",
                source.place(rival)
            ));
        }
        let is_numeric = |row: &Row| {
            let mut cells = self.values.iter().map(|column| row.text(column.position));
            cells.all(|cell| Reading::new(cell).is_some())
        };
        let above = found.above.as_ref().filter(|_| !self.row.follows_blank)?;
        (is_numeric(&self.row) && is_numeric(above)).then(|| {
            format!(
                "{place} was taken as the header, but it and the row above hold numbers; columns are named by their headings, not counted, and --rows says where the table is"
            )
        })
    }

    /// Whether `row` has the headings of the values again.
    pub(super) fn is_repeated_in(&self, row: &Row) -> bool {
        let mut columns = self.name.iter().chain(&self.values);
        columns.all(|column| {
            row.text(column.position)
                .eq_ignore_ascii_case(&column.heading)
        })
    }
}

struct Finder<'a> {
    source: &'a Source,
    wanted: &'a Wanted,
    /// The header and then its neighbours, each with where it has the wanted headings.
    rows: Vec<(&'a Row, HashMap<usize, Vec<usize>>)>,
    last_line: usize,
}

impl<'a> Finder<'a> {
    fn new(source: &'a Source, wanted: &'a Wanted, found: &'a Candidate) -> Self {
        // A second row of a header has gaps, under or over the headings that span both.
        let is_partial = |row: &&Row| {
            (0..found.row.len()).any(|at| row.text(at).is_empty() || found.row.text(at).is_empty())
        };
        let below = found.below.iter().filter(|row| !row.follows_blank);
        let above = found.above.iter().filter(|_| !found.row.follows_blank);
        let rows = [&found.row]
            .into_iter()
            .chain(below.chain(above).filter(is_partial));
        Self {
            source,
            wanted,
            rows: rows.map(|row| (row, wanted.positions(row))).collect(),
            last_line: found.row.line,
        }
    }

    fn columns<'n>(
        &mut self,
        names: impl IntoIterator<Item = &'n String>,
    ) -> Result<Vec<Column>, Error> {
        names.into_iter().map(|name| self.column(name)).collect()
    }

    /// The cell that is `name`, or failing that `name` in another case or spacing.
    fn column(&mut self, name: &str) -> Result<Column, Error> {
        let number = self.wanted.numbers.get(&folded(name));
        let mut rows = self.rows.iter();
        let found = rows.find_map(|(row, positions)| Some((*row, positions.get(number?)?)));
        let (row, alike) = found.ok_or_else(|| self.unknown(name))?;
        let is_exact = |&position: &usize| row.text(position) == name.trim();
        let exact: Vec<_> = alike.iter().copied().filter(is_exact).collect();
        let positions = if exact.is_empty() { alike } else { &exact };
        if let [first, second, ..] = positions[..] {
            return Err(Error::at(
                self.source.place(row.line),
                format_args!(
                    "columns {} and {} are both {name:?}; rename one",
                    first + 1,
                    second + 1
                ),
            ));
        }
        self.last_line = self.last_line.max(row.line);
        Ok(Column {
            position: positions[0],
            heading: row.text(positions[0]).into(),
        })
    }

    fn unknown(&self, name: &str) -> Error {
        let row = self.rows[0].0;
        let hint = nearest_name(name, row.texts().filter(|heading| !heading.is_empty()))
            .map(|near| format!(" Did you mean \"{}\"?", short(near)));
        let advice = match self.source {
            Source::Text(_) => ". If those are split wrongly, give --delimiter",
            _ => "",
        };
        Error::new(format_args!(
            "there is no column {name:?}.{} The headings ({}) are: {}{advice}",
            hint.unwrap_or_default(),
            self.source.place(row.line),
            listed(row.texts())
        ))
    }
}
