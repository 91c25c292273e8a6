//! Telling the titles and the header of a table from its first row.
//!
//! In doubt a line is a row, since a title that is refused does less harm than a weight that is lost.

use super::cells::{self, Line};
use super::{Heading, numbers};

/// How many of the first lines are titles or a header.
pub(super) fn count(lines: &[Line<'_>]) -> usize {
    let Some(last) = lines.last() else { return 0 };
    let mut count = 0;
    for (index, line) in lines.iter().enumerate() {
        if starts_as_only_rows_do(line) {
            break;
        }
        if line.cells[1..].iter().all(|cell| !numbers::looks_numeric(cell)) {
            count = index + 1;
        } else if !may_be_title(line, last.separator) {
            break;
        } else if !ends_in_probability(line) {
            count = index + 1;
        }
        // What is left, such as `Table 1`, is a title only if a heading follows.
    }
    count
}

/// A heading with the names that would show it to be a row after all.
pub(super) fn heading(line: &Line<'_>) -> Heading {
    let mut names = cells::names(line.cells[0]);
    if let Some((word, rest)) = names[0].split_once(|c: char| c.is_whitespace() || ",;:=".contains(c))
        && numbers::looks_numeric(rest.trim_start())
    {
        names.push(word.to_owned());
    }
    Heading { line: line.number, names }
}

/// Whether the first cell is a number, or starts as an atom with arguments.
fn starts_as_only_rows_do(line: &Line<'_>) -> bool {
    let first = cells::unquoted(line.cells[0]);
    let after_name = first.trim_start_matches(|c: char| c.is_alphanumeric() || "_'-".contains(c));
    let has_arguments = after_name.starts_with('(') && after_name.len() < first.len();
    // `Link(s)` can head a column, but `Link(1,2)` is an atom that a spreadsheet capitalised.
    let is_label = first.starts_with(char::is_uppercase) && !first.contains(|c: char| c.is_ascii_digit());
    numbers::parse(first).is_some() || has_arguments && !is_label
}

/// Whether a line with numbers has several words before them, or is one cell of a table with this separator.
fn may_be_title(line: &Line<'_>, separator: char) -> bool {
    let words = line.cells.iter().take_while(|cell| !numbers::looks_numeric(cell));
    words.flat_map(|cell| cell.split_whitespace()).count() > 1 || line.separator == ' ' && separator != ' '
}

fn ends_in_probability(line: &Line<'_>) -> bool {
    let last = line.cells.last().and_then(|cell| numbers::parse(cells::unquoted(cell)));
    last.is_some_and(|number| super::weights(number, None).is_ok())
}
