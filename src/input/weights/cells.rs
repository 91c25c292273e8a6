//! Splitting a line of a table into cells.
//!
//! A CSV parser would not do: an unquoted atom has commas in its parentheses, and its strings have quotes
//! and escapes of their own.

use crate::input::text::string_length;

/// A line that is split into cells.
pub(super) struct Line<'a> {
    pub number: usize,
    /// Without its comment.
    pub text: &'a str,
    /// A tab or a space stands for any white space.
    pub separator: char,
    /// Trimmed, with their quotes. Empty ones at either end are left out.
    pub cells: Vec<&'a str>,
    /// Whether a `%` after a space was taken for a percent sign.
    pub has_spaced_percent: bool,
}

impl<'a> Line<'a> {
    /// Splits at the `declared` separator, or else at the one that the line has.
    pub fn split(number: usize, text: &'a str, declared: Option<char>) -> Line<'a> {
        let mut marks = outside_brackets(text);
        let (mut end, mut has_spaced_percent) = (text.len(), false);
        for &(index, mark) in &marks {
            let (before, rest) = text.split_at(index);
            if mark != '%' || !before.ends_with(|c: char| c.is_ascii_whitespace()) {
                continue;
            }
            if !before.trim_end().ends_with(|c: char| c.is_ascii_digit())
                || !may_be_percent_sign(rest, declared)
            {
                end = index;
                break;
            }
            has_spaced_percent = true;
        }
        let text = text[..end].trim_end();
        marks.retain(|&(index, _)| index < text.len());

        let separator = declared.unwrap_or_else(|| separator(text, &marks));
        let mut cells = if separator.is_whitespace() {
            marks.retain(|&(index, mark)| {
                mark.is_whitespace() && !text[index..].trim_start().starts_with('%')
            });
            cut(text, &marks).filter(|cell| !cell.is_empty()).collect()
        } else {
            marks.retain(|&(_, mark)| mark == separator);
            cut(text, &marks).skip_while(|cell| unquoted(cell).is_empty()).collect::<Vec<_>>()
        };
        while cells.last().is_some_and(|cell| unquoted(cell).is_empty()) {
            cells.pop();
        }
        Line { number, text, separator, cells, has_spaced_percent }
    }
}

/// Whether `text` starts with a `%` that no prose follows in its cell.
pub(super) fn may_be_percent_sign(text: &str, declared: Option<char>) -> bool {
    let ends_cell = |c: char| "%;,".contains(c) || declared.is_some_and(|mark| mark == c && c != ' ');
    let is_numeric = |c: char| c.is_ascii_digit() || c.is_whitespace() || ".+-/eE".contains(c);
    text.strip_prefix('%').is_some_and(|rest| rest.chars().take_while(|&c| !ends_cell(c)).all(is_numeric))
}

/// A cell without the quotes around it.
pub(super) fn unquoted(cell: &str) -> &str {
    cell.strip_prefix('"').and_then(|rest| rest.strip_suffix('"')).map_or(cell, str::trim)
}

/// What a cell can name: the text in its quotes, and also itself if it is a string of clingo's.
pub(super) fn names(cell: &str) -> Vec<String> {
    if string_length(cell.as_bytes()) == Some(cell.len()) && cell.starts_with('"') {
        vec![unquoted(cell).replace("\\\"", "\""), cell.to_owned()]
    } else if quoted_length(cell) == Some(cell.len()) {
        vec![unquoted(cell).replace("\"\"", "\"")]
    } else {
        vec![cell.to_owned()]
    }
}

/// The characters outside parentheses and quotes, with their places.
fn outside_brackets(text: &str) -> Vec<(usize, char)> {
    let (mut marks, mut depth, mut quote_end) = (Vec::new(), 0usize, 0);
    for (index, character) in text.char_indices() {
        match character {
            _ if index < quote_end => {}
            '"' => {
                let as_cell = if depth == 0 { quoted_length(&text[index..]) } else { None };
                quote_end = index + as_cell.or_else(|| string_length(&text.as_bytes()[index..])).unwrap_or(1);
            }
            '(' => depth += 1,
            ')' => depth = depth.saturating_sub(1),
            _ if depth == 0 => marks.push((index, character)),
            _ => {}
        }
    }
    marks
}

/// The length of the quoted cell at the start of `text`. Quotes in it are doubled, as in RFC 4180.
fn quoted_length(text: &str) -> Option<usize> {
    let mut rest = text.strip_prefix('"')?;
    loop {
        let (inside, after) = rest.split_once('"')?;
        match after.strip_prefix('"') {
            Some(more) => rest = more,
            // That is the escaped quote of a string.
            None if inside.ends_with('\\') => return None,
            None => return Some(text.len() - after.len()),
        }
    }
}

/// A semicolon if there is one. Else a comma, unless the first is in a number that follows white space.
fn separator(text: &str, marks: &[(usize, char)]) -> char {
    let first = |wanted: char| marks.iter().find(|&&(_, mark)| mark == wanted).map(|&(index, _)| index);
    let is_in_number = |comma: usize| {
        let before = text[..comma].trim_end_matches(|c: char| c.is_ascii_digit() || ".+-".contains(c));
        before.len() < comma
            && before.ends_with(char::is_whitespace)
            && text[comma + 1..].starts_with(|c: char| c.is_ascii_digit())
    };
    if first(';').is_some() {
        ';'
    } else if first(',').is_some_and(|comma| !is_in_number(comma)) {
        ','
    } else if first('\t').is_some() {
        '\t'
    } else {
        ' '
    }
}

/// The trimmed pieces between the separators.
fn cut<'a>(text: &'a str, separators: &[(usize, char)]) -> impl Iterator<Item = &'a str> {
    let starts = [0].into_iter().chain(separators.iter().map(|&(index, mark)| index + mark.len_utf8()));
    let ends = separators.iter().map(|&(index, _)| index).chain([text.len()]);
    starts.zip(ends).map(|(start, end)| text[start..end].trim())
}
