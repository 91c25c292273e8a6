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
        let text = &ungrouped(cells::unquoted(cell));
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
        parse(&ungrouped(text)).ok_or_else(|| match text {
            "" => EMPTY_CELL.to_owned(),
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

/// Removes thousands separators that can be nothing else, as in `1,234.5`, `1.234.567` and `1 234`.
fn ungrouped(text: &str) -> String {
    let is_mark = |c: char| c.is_whitespace() || ".,'’".contains(c);
    let Some(mark) = text.chars().find(|&c| is_mark(c)) else { return text.to_owned() };
    let whole = text.split(|c: char| c != mark && !c.is_ascii_digit()).next().unwrap_or(text);
    let groups: Vec<&str> = whole.split(mark).collect();
    let is_grouped = (1..=3).contains(&groups[0].len())
        && !whole.starts_with('0')
        && groups[1..].iter().all(|group| group.len() == 3);
    let rest = &text[whole.len()..];
    let may_be_decimal = matches!(mark, '.' | ',') && groups.len() == 2 && !rest.starts_with(['.', ',']);
    if is_grouped && !may_be_decimal { groups.concat() + rest } else { text.to_owned() }
}
