//! Numbers as spreadsheets write them.

use crate::args::DecimalMark;

const MISSING: [&str; 12] = [
    "", "na", "n/a", "n.a.", "#n/a", "#na", "nan", "null", ".", "-", "–", "—",
];
/// Longer signs come before those that they contain.
const CURRENCIES: [&str; 24] = [
    "US$", "R$", "C$", "A$", "$", "€", "£", "¥", "₹", "₩", "₽", "₺", "₪", "USD", "EUR", "GBP",
    "CHF", "JPY", "CAD", "AUD", "INR", "kr.", "kr", "zł",
];
/// These group thousands whatever the decimal mark is.
const SPACERS: [char; 6] = [' ', '\u{a0}', '\u{202f}', '\u{2009}', '\'', '’'];

/// What a cell means under either decimal mark.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(super) struct Reading {
    with_point: Option<f64>,
    with_comma: Option<f64>,
    /// A currency sign or `%`.
    pub(super) unit: Option<&'static str>,
}

pub(super) fn is_missing(cell: &str) -> bool {
    MISSING.iter().any(|word| cell.eq_ignore_ascii_case(word))
}

impl Reading {
    /// `None` if the cell is not a number under either mark.
    pub(super) fn new(cell: &str) -> Option<Self> {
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
        ] {
            assert_eq!(both(cell), None, "{cell}");
        }
    }
}
