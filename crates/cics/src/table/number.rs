//! Numbers as spreadsheets write them.

use super::DecimalMark;

const MISSING: [&str; 12] = [
    "", "na", "n/a", "n.a.", "#n/a", "#na", "nan", "null", ".", "-", "–", "—",
];
/// Longer signs come before those that they contain.
pub(super) const CURRENCIES: [&str; 24] = [
    "US$", "R$", "C$", "A$", "$", "€", "£", "¥", "₹", "₩", "₽", "₺", "₪", "USD", "EUR", "GBP",
    "CHF", "JPY", "CAD", "AUD", "INR", "kr.", "kr", "zł",
];
/// What a spreadsheet shows for a formula that failed.
const ERRORS: [&str; 9] = [
    "#DIV/0!", "#VALUE!", "#REF!", "#NAME?", "#NUM!", "#NULL!", "#SPILL!", "#CALC!", "#DATA!",
];
/// The unit of a duration.
pub(super) const SECONDS: &str = "seconds";
/// These group thousands whatever the decimal mark is.
const SPACERS: [char; 6] = [' ', '\u{a0}', '\u{202f}', '\u{2009}', '\'', '’'];

/// What a cell means under either decimal mark.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(super) struct Reading {
    with_point: Option<f64>,
    with_comma: Option<f64>,
    /// A currency sign, `%` or [`SECONDS`].
    pub(super) unit: Option<&'static str>,
}

pub(super) fn is_missing(cell: &str) -> bool {
    let is_usual = cell.as_bytes().last().is_some_and(u8::is_ascii_digit);
    !is_usual && MISSING.iter().any(|word| cell.eq_ignore_ascii_case(word))
}

pub(super) fn is_error(cell: &str) -> bool {
    ERRORS.contains(&cell) || cell.starts_with("Err:")
}

/// A cell without the footnote mark or the spread that follows its number, as in `12.5*`,
/// `12.5 [a]`, `71.2(3.4)` and `71.2 ± 3.4`.
pub(super) fn without_note(cell: &str) -> Option<&str> {
    let is_mark =
        |c: char| "*†‡§¶¹²³".contains(c) || ('⁰'..='⁹').contains(&c) || ('ᵃ'..='ᶻ').contains(&c);
    let first_digit = cell.find(|c: char| c.is_ascii_digit())?;
    let starts = ["(", "[", "±", "+/-", "+-"].map(|start| cell[first_digit..].find(start));
    let end = starts.into_iter().flatten().min();
    let number = cell[..end.map_or(cell.len(), |end| first_digit + end)].trim_end();
    Some(number.trim_matches(is_mark).trim()).filter(|number| number.len() < cell.len())
}

impl Reading {
    /// `None` if the cell is not a number under either mark.
    pub(super) fn new(cell: &str) -> Option<Self> {
        let timed = || Some(Self::certain(seconds(cell)?, Some(SECONDS)));
        let narrowed = || {
            let is_full_width = cell.contains(|c| ('０'..='９').contains(&c));
            Self::decorated(&is_full_width.then(|| cell.chars().map(narrow).collect::<String>())?)
        };
        Self::plain(cell)
            .or_else(|| Self::decorated(cell))
            .or_else(timed)
            .or_else(narrowed)
    }

    /// A number that no decimal mark changes.
    pub(super) fn certain(number: f64, unit: Option<&'static str>) -> Self {
        Self {
            with_point: Some(number),
            with_comma: Some(number),
            unit,
        }
    }

    /// A shortcut for the usual cell: digits, with perhaps a minus and a point.
    fn plain(cell: &str) -> Option<Self> {
        let digits = cell.strip_prefix('-').unwrap_or(cell).as_bytes();
        let mut point = None;
        for (position, byte) in digits.iter().enumerate() {
            match byte {
                b'0'..=b'9' => {}
                b'.' => point = Some(position),
                _ => return None,
            }
        }
        let number = cell.parse::<f64>().ok().filter(|own| own.is_finite())? + 0.0;
        let with_comma = match point {
            None => Some(number),
            Some(whole @ 1..=3) if digits.len() == whole + 4 && digits[0] != b'0' => {
                Some((1000.0 * number).round())
            }
            Some(_) => None,
        };
        Some(Self {
            with_point: Some(number),
            with_comma,
            unit: None,
        })
    }

    fn decorated(cell: &str) -> Option<Self> {
        let (mut rest, mut unit, mut signs) = (cell.trim(), None, Vec::new());
        loop {
            let bracketed = rest
                .strip_prefix('(')
                .and_then(|inner| inner.strip_suffix(')'));
            let minus = bracketed
                .or_else(|| rest.strip_prefix(['-', '−', '–']))
                .or_else(|| rest.strip_suffix(['-', '−']));
            let strip_unit = |sign: &&'static str| {
                Some((
                    *sign,
                    rest.strip_prefix(sign)
                        .or_else(|| rest.strip_suffix(sign))?,
                ))
            };
            if let Some(inner) = minus
                .or_else(|| rest.strip_prefix('+'))
                .filter(|_| signs.is_empty())
            {
                signs.push(if minus.is_some() { -1.0 } else { 1.0 });
                rest = inner.trim();
            } else if let Some((sign, inner)) = CURRENCIES
                .iter()
                .chain(&["%"])
                .find_map(strip_unit)
                .filter(|_| unit.is_none())
            {
                (unit, rest) = (Some(sign), inner.trim());
            } else {
                break;
            }
        }
        let divisor = signs.first().unwrap_or(&1.0) * if unit == Some("%") { 100.0 } else { 1.0 };
        let [with_point, with_comma] = [('.', ','), (',', '.')]
            .map(|(mark, group)| Some(unsigned(rest, mark, group)? / divisor + 0.0));
        with_point.or(with_comma).map(|_| Self {
            with_point,
            with_comma,
            unit,
        })
    }

    pub(super) fn under(self, mark: DecimalMark) -> Option<f64> {
        if mark == DecimalMark::Point {
            self.with_point
        } else {
            self.with_comma
        }
    }

    /// The one mark under which the cell is a number, if there is only one.
    pub(super) fn evidence(self) -> Option<DecimalMark> {
        match (self.with_point, self.with_comma) {
            (Some(_), None) => Some(DecimalMark::Point),
            (None, Some(_)) => Some(DecimalMark::Comma),
            _ => None,
        }
    }

    /// Whether it is a different number under each mark, as 1,234 is.
    pub(super) fn is_ambiguous(self) -> bool {
        self.evidence().is_none() && self.with_point != self.with_comma
    }
}

/// The ASCII character of a full-width one. Unicode's own folding would make digits of footnotes
/// too.
fn narrow(c: char) -> char {
    match c {
        '！'..='～' => char::from((c as u32 - 0xfee0) as u8),
        _ => c,
    }
}

fn unsigned(text: &str, mark: char, group: char) -> Option<f64> {
    let (mantissa, exponent) = text.split_once(['e', 'E']).unwrap_or((text, "0"));
    let (whole, fraction) = mantissa.split_once(mark).unwrap_or((mantissa, ""));
    let groups: Vec<_> = whole
        .split(|c| c == group || SPACERS.contains(&c))
        .collect();
    let grouped_well = match groups[..] {
        // Groups of two in the middle are how India writes its lakhs.
        [first, ref middle @ .., last] => {
            let even = |size: usize| {
                (1..=size).contains(&first.len()) && middle.iter().all(|group| group.len() == size)
            };
            !first.starts_with('0')
                && last.len() == 3
                && (even(3) || even(2))
                && mantissa.len() == text.len()
        }
        _ => true,
    };
    let digits = groups
        .iter()
        .chain([&fraction])
        .all(|part| part.bytes().all(|byte| byte.is_ascii_digit()));
    let number: f64 = format!("{}.{fraction}e{exponent}", groups.concat())
        .parse()
        .ok()?;
    (grouped_well && digits && number.is_finite()).then_some(number)
}

/// A duration as a clock, pandas, Python or ISO 8601 writes it: `1:30:00`, `0 days 00:01:30`,
/// `1 day, 2:03:04.5` or `PT1H30M`. `1:30` is none, since it may be hours or minutes.
fn seconds(cell: &str) -> Option<f64> {
    let amount = |text: &str| {
        let is_plain = text
            .bytes()
            .all(|byte| byte.is_ascii_digit() || b".,".contains(&byte));
        text.replace(',', ".")
            .parse::<f64>()
            .ok()
            .filter(|_| is_plain)
    };
    let mut total = 0.0;
    if let Some(iso) = cell.strip_prefix('P').filter(|iso| iso.len() > 1) {
        let (days, mut time) = iso.split_once('T').unwrap_or((iso, ""));
        if !days.is_empty() {
            total = 86_400.0 * amount(days.strip_suffix('D')?)?;
        }
        for (letter, length) in [('H', 3600.0), ('M', 60.0), ('S', 1.0)] {
            if let Some((count, rest)) = time.split_once(letter) {
                (total, time) = (total + length * amount(count)?, rest);
            }
        }
        return (time.is_empty() && total.is_finite()).then_some(total);
    }
    let mut clock = cell;
    if let Some((days, rest)) = cell.split_once(" day") {
        total = 86_400.0 * amount(days)?;
        clock = rest.trim_start_matches(['s', ',', ' ']);
    }
    match clock.split(':').take(4).collect::<Vec<_>>()[..] {
        [""] if !cell.is_empty() => {}
        [hours, minutes, seconds] => {
            let sixtieths = |text| amount(text).filter(|&count| count < 60.0);
            total += 3600.0 * amount(hours)? + 60.0 * sixtieths(minutes)? + sixtieths(seconds)?;
        }
        _ => return None,
    }
    total.is_finite().then_some(total)
}

/// The mean of equal numbers is exactly that number.
pub(super) fn mean(numbers: impl IntoIterator<Item = f64>) -> Option<f64> {
    let mut numbers = numbers.into_iter();
    let first = numbers.next()?;
    let (sum, count) = numbers.fold((0.0, 1.0), |(sum, count), own| {
        (sum + (own - first), count + 1.0)
    });
    Some(first + sum / count)
}

#[cfg(test)]
mod tests {
    use super::*;

    fn both(cell: &str) -> Option<(Option<f64>, Option<f64>)> {
        Reading::new(cell).map(|reading| (reading.with_point, reading.with_comma))
    }

    #[test]
    fn each_way_of_writing_gives_its_number() {
        for (cell, number) in [
            ("$1,234.50", 1234.5),
            ("(12.5)", -12.5),
            ("-$0.125", -0.125),
            ("1,23,456", 123_456.0),
            ("1.250E+3", 1250.0),
            ("１１８０．５", 1180.5),
        ] {
            assert_eq!(both(cell), Some((Some(number), None)), "{cell}");
        }
        for (cell, number) in [
            ("1.234,5 €", 1234.5),
            ("1\u{a0}234,56", 1234.56),
            ("−0,5", -0.5),
            ("12,5%", 0.125),
            ("1.234.567", 1_234_567.0),
        ] {
            assert_eq!(both(cell), Some((None, Some(number))), "{cell}");
        }
        assert_eq!(both("1,234"), Some((Some(1234.0), Some(1.234))));
        assert_eq!(both("CHF 1'200"), Some((Some(1200.0), Some(1200.0))));
    }

    #[test]
    fn the_shortcut_agrees_with_the_general_reader() {
        let wholes = ["", "0", "7", "07", "12", "999", "1000", "-0", "-8", "-123"];
        for whole in wholes {
            for fraction in ["", ".", ".5", ".25", ".001", ".573", ".999", ".1234"] {
                let cell = format!("{whole}{fraction}");
                assert_eq!(Reading::plain(&cell), Reading::decorated(&cell), "{cell}");
            }
        }
    }

    #[test]
    fn durations_count_as_seconds() {
        for (cell, seconds) in [
            ("1:30:00", 5400.0),
            ("100:00:01.5", 360_001.5),
            ("0 days 00:01:30", 90.0),
            ("1 day, 0:00:02", 86_402.0),
            ("2 days", 172_800.0),
            ("PT01H30M00S", 5400.0),
            ("P1DT0.5S", 86_400.5),
        ] {
            assert_eq!(both(cell), Some((Some(seconds), Some(seconds))), "{cell}");
        }
    }

    #[test]
    fn what_only_looks_like_a_number_is_refused() {
        for cell in [
            "1,2,3",
            "12.03.2024",
            "2024-03-12",
            "1 2",
            "--5",
            "inf",
            "1e999",
            "$",
            "5 kg",
            "<5",
            "10-20",
            "$5€",
            "e5",
            "1:30",
            "1:75:00",
            "P",
            "P1M",
            "",
        ] {
            assert_eq!(both(cell), None, "{cell}");
        }
    }
}
