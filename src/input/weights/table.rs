//! The reading as a spreadsheet's table: headings, and then rows of cells.

use std::borrow::Cow;

use num_rational::BigRational;

use super::cells::{self, Line};
use super::numbers::{self, DecimalMarks};
use super::{Contents, Fault, NOT_UTF8, Remark, Row, headings, plain};

/// What the whole table tells about a row that alone would be ambiguous.
struct Style {
    marks: DecimalMarks,
    has_three_columns: bool,
    header_has_percent: bool,
    /// Whether some row has a `%` after a space that cannot start a comment.
    spaces_its_percent_signs: bool,
}

pub(super) fn read(bytes: &[u8]) -> Result<Contents, Fault> {
    let texts: Vec<(usize, Cow<'_, str>)> =
        super::lines(bytes).map(|(number, line)| (number, String::from_utf8_lossy(line))).collect();
    let declared = texts.first().and_then(|(_, text)| declared_separator(text));
    let mut lines: Vec<Line<'_>> = texts[usize::from(declared.is_some())..]
        .iter()
        .map(|(number, text)| Line::split(*number, text, declared))
        .filter(has_content)
        .collect();
    let heading_count = headings::count(&lines);
    let (above, rows) = lines.split_at_mut(heading_count);
    let text_columns = match above.last_mut() {
        Some(last) if rows.is_empty() => return Err(Fault { line: last.number, cause: expected_row(last) }),
        Some(header) => remove_text_columns(header, rows),
        None => Vec::new(),
    };
    let (above, rows) = (&*above, &*rows);

    let style = Style::of(above.last(), rows);
    let mut reading = Contents::default();
    for line in above {
        reading.headings.push(headings::heading(line));
        let text = format!("`{}` is passed over as a title or header", line.text);
        reading.remarks.push(Remark { kind: "note", line: line.number, text });
    }
    for line in rows {
        reading.rows.push(style.row(line).map_err(|cause| Fault { line: line.number, cause })?);
    }
    if let Some(header) = reading.remarks.last_mut() {
        for name in text_columns {
            header.text += &format!("; so is the column `{name}`, which has no numbers");
        }
        // The header may say otherwise, and its words are not understood.
        if rows.iter().any(|line| split_row(line).1.len() == 2) {
            header.text += "; two numbers are the weights when true and when false, in that order";
        }
    }
    Ok(reading)
}

/// Reads Excel's `sep=;`, which may be quoted or padded with empty cells.
fn declared_separator(line: &str) -> Option<char> {
    let (key, value) = cells::unquoted(line).split_once('=')?;
    // A tab was trimmed off with the line's end.
    let separator = value.chars().next().unwrap_or('\t');
    let is_mark = separator.is_whitespace() || ",;|:".contains(separator);
    (key.eq_ignore_ascii_case("sep") && is_mark && value.chars().all(|c| c == separator)).then_some(separator)
}

/// A spreadsheet pads an empty row or a comment with separators, and may quote the comment.
fn has_content(line: &Line<'_>) -> bool {
    match line.cells[..] {
        [] => false,
        [only] => !super::is_comment(cells::unquoted(only).as_bytes()),
        _ => true,
    }
}

/// Removes the last columns while they hold remarks and no number, and returns their names.
fn remove_text_columns<'a>(header: &mut Line<'a>, rows: &mut [Line<'a>]) -> Vec<&'a str> {
    let mut names = Vec::new();
    while let [_, _, .., name] = header.cells[..]
        && !header.separator.is_whitespace()
    {
        let column = header.cells.len() - 1;
        let is_text = |row: &Line<'_>| match row.cells.get(column..) {
            Some([cell]) => row.separator == header.separator && !numbers::looks_numeric(cell),
            Some([_, _, ..]) => false,
            _ => true,
        };
        if !rows.iter().all(is_text) {
            break;
        }
        header.cells.pop();
        for row in rows.iter_mut() {
            row.cells.truncate(column);
        }
        names.insert(0, name);
    }
    names
}

/// The atom's text and the cells after it. Between white space, the atom is all but the last numbers.
fn split_row<'a>(line: &'a Line<'_>) -> (Cow<'a, str>, &'a [&'a str]) {
    let numeric = line.cells[1..].iter().rev().take_while(|cell| numbers::looks_numeric(cell)).count();
    match line.cells.split_at(line.cells.len() - numeric) {
        (words @ [_, _, ..], numbers @ [_, ..]) if line.separator.is_whitespace() => {
            (words.join(" ").into(), numbers)
        }
        _ => (line.cells[0].into(), &line.cells[1..]),
    }
}

/// `None` where spaces leave it open.
fn column_count(header: &Line<'_>) -> Option<usize> {
    match header.separator {
        ' ' => None,
        '\t' => Some(header.text.split('\t').filter(|cell| !cell.is_empty()).count()),
        _ => Some(header.cells.len()),
    }
}

fn expected_row(line: &Line<'_>) -> String {
    format!("expected an atom and one or two numbers such as 0.25, found `{}`", line.text)
}

/// Whether a `%` was taken for a percent sign where the plain reading has a comment.
fn has_doubtful_percent(line: &Line<'_>) -> bool {
    line.has_spaced_percent && line.separator.is_whitespace() && plain::row(line.text.as_bytes()).is_ok()
}

impl Style {
    fn of(header: Option<&Line<'_>>, rows: &[Line<'_>]) -> Style {
        let mut marks = DecimalMarks::default();
        for line in rows {
            for cell in split_row(line).1 {
                marks.observe(cell);
            }
        }
        let has_percent = |cell: &&str| cell.contains('%') || cell.to_lowercase().contains("percent");
        Style {
            marks,
            has_three_columns: header.is_some_and(|line| column_count(line) == Some(3)),
            header_has_percent: header.is_some_and(|line| line.cells[1..].iter().any(has_percent)),
            spaces_its_percent_signs: rows
                .iter()
                .any(|line| line.has_spaced_percent && !has_doubtful_percent(line)),
        }
    }

    fn row(&self, line: &Line<'_>) -> Result<Row, String> {
        let (atom, values) = split_row(line);
        let weights = self.weights(line, values);
        // A string may hold the replacement character itself, and is then looked up like any other.
        if weights.is_err() && line.text.contains(char::REPLACEMENT_CHARACTER) {
            return Err(NOT_UTF8.into());
        }
        if weights.is_err() && numbers::parse(cells::unquoted(&atom)).is_some() {
            return Err(format!("expected an atom in the first column, found the number `{atom}`"));
        }
        Ok(Row { line: line.number, names: cells::names(&atom), weights: weights? })
    }

    fn weights(&self, line: &Line<'_>, values: &[&str]) -> Result<[BigRational; 2], String> {
        self.check_percent_signs(line, values)?;
        let numbers = values.iter().map(|cell| self.marks.read(cell)).collect::<Result<Vec<_>, _>>()?;
        match &numbers[..] {
            // Elsewhere, tabs in a row only align the numbers.
            [_] if self.has_three_columns && line.text.contains("\t\t") => Err(numbers::EMPTY_CELL.into()),
            [probability] => super::weights(probability.clone(), None),
            [first, second] => {
                let weights = super::weights(first.clone(), Some(second.clone()))?;
                if line.separator == ',' && !self.has_three_columns {
                    check_for_decimal_comma(line, &weights)?;
                }
                Ok(weights)
            }
            [_, _, _, ..] if line.separator == ',' => {
                Err(expected_row(line) + "; between commas, a number with a decimal comma needs quotes")
            }
            _ => Err(expected_row(line)),
        }
    }

    fn check_percent_signs(&self, line: &Line<'_>, values: &[&str]) -> Result<(), String> {
        if has_doubtful_percent(line) && !(line.separator == '\t' && self.spaces_its_percent_signs) {
            return Err(format!(
                "`{}` is ambiguous: a `%` after a space may start a comment; \
                 leave out the space for a percentage, or else the `%`",
                line.text
            ));
        }
        if self.header_has_percent
            && let Some(bare) = values.iter().find(|cell| !cell.contains('%'))
        {
            return Err(format!(
                "`{bare}` is ambiguous: the header speaks of percentages; add a `%` to it, or change the header"
            ));
        }
        Ok(())
    }
}

/// Refuses `a,0,5`, where the two weights also make a probability with another meaning.
fn check_for_decimal_comma(line: &Line<'_>, weights: &[BigRational; 2]) -> Result<(), String> {
    let &[atom, first, second] = &line.cells[..] else { return Ok(()) };
    let joined = format!("{first},{second}");
    let other = numbers::parse(&joined).and_then(|probability| super::weights(probability, None).ok());
    if line.text.contains(&joined) && other.is_some_and(|other| other != *weights) {
        return Err(format!(
            "`{}` is ambiguous: it may give two weights, or a probability with a decimal comma; \
             write `{atom};{first};{second}` or `{atom};{joined}`, or name all three columns in a header",
            line.text
        ));
    }
    Ok(())
}
