//! The numbers in a table's cells, with decimal commas and percent signs.

use num_bigint::BigInt;
use num_rational::BigRational;

use super::cells;
use crate::support::number;

pub(super) const EMPTY_CELL: &str = "a cell between the atom and a number is empty";

/// The decimal marks that a file is known to use.
#[derive(Default)]
pub(super) struct DecimalMarks {
    comma: bool,
    point: bool,
}

impl DecimalMarks {
    /// Takes note of a mark in `cell` that cannot separate thousands.
    pub fn observe(&mut self, cell: &str) {
        let text = cells::unquoted(cell);
        self.comma |= text.contains(',') && !may_be_thousands(text, ',');
        self.point |= text.contains('.') && !may_be_thousands(text, '.');
    }

    pub fn read(&self, cell: &str) -> Result<BigRational, String> {
        let text = cells::unquoted(cell);
        let in_doubt = may_be_thousands(text, ',') && (self.point || !self.comma)
            || may_be_thousands(text, '.') && self.comma;
        if in_doubt {
            let (whole, decimal) = (text.replace([',', '.'], ""), format!("{text}0"));
            return Err(format!(
                "`{text}` is ambiguous: the mark may separate thousands or decimals; write `{whole}` or `{decimal}`"
            ));
        }
        parse(text).ok_or_else(|| match text {
            "" => EMPTY_CELL.to_owned(),
            _ if has_groups(text) => {
                format!("`{text}` is not one number; write it with no thousands separator")
            }
            _ => format!("expected a number such as 0.25, 1/4 or 25%, found `{text}`"),
        })
    }
}

/// Reads a number whose mark, be it a comma or a point, is a decimal one.
pub(super) fn parse(text: &str) -> Option<BigRational> {
    let text = text.replace(',', ".");
    match text.strip_suffix('%') {
        Some(percentage) => Some(number::parse(percentage.trim_end())? / BigInt::from(100)),
        None => number::parse(&text),
    }
}

/// Whether a cell starts as a number does. It may still be malformed.
pub(super) fn looks_numeric(cell: &str) -> bool {
    let digits = cells::unquoted(cell).trim_start_matches(['+', '-', '−', '.', ',', '=', '\'']);
    digits.starts_with(|c: char| c.is_ascii_digit())
}

/// Whether `text` is like `1,234`, and unlike `0,234` and `1,23`.
fn may_be_thousands(text: &str, mark: char) -> bool {
    text.split_once(mark).is_some_and(|(before, after)| {
        (1..=3).contains(&before.len())
            && after.len() == 3
            && !before.starts_with('0')
            && before.bytes().chain(after.bytes()).all(|byte| byte.is_ascii_digit())
    })
}

fn has_groups(text: &str) -> bool {
    let is_mark = |c: char| c.is_whitespace() || ".,'’".contains(c);
    text.contains(is_mark) && text.chars().all(|c| c.is_ascii_digit() || is_mark(c))
}
