//! The way from places in a translated file to those in its source, for the grounder's messages.

use std::ops::Range;

use rustc_hash::FxHashSet;

/// Some bytes of the source that the translation spells anew.
#[derive(Debug)]
pub(super) struct Patch {
    pub source: Range<usize>,
    pub translation: Range<usize>,
    /// The statement of the source that they are in.
    pub statement: Range<usize>,
}

#[derive(Debug)]
pub(crate) struct SourceMap {
    pub(super) source: Vec<u8>,
    /// In order. All between them is copied.
    pub(super) patches: Vec<Patch>,
}

impl SourceMap {
    /// Rewrites the messages that are about the file `name`, and leaves out those that then repeat another.
    ///
    /// A message is a line such as `name:1:5-9: error: ...`, indented lines that quote the place, and notes of the
    /// same form.
    pub(super) fn rewrite(&self, messages: &str, name: &str, translation: &[u8]) -> String {
        let (mut lines, mut seen, mut is_repeated) = (Vec::new(), FxHashSet::default(), false);
        let mut rest = messages.lines().peekable();
        while let Some(line) = rest.next() {
            let Some((span, text)) = line.strip_prefix(name).and_then(|line| located(line, translation))
            else {
                if !std::mem::take(&mut is_repeated) || !line.is_empty() {
                    lines.push(line.to_owned());
                }
                continue;
            };
            let quoted = Vec::from_iter(std::iter::from_fn(|| rest.next_if(|line| line.starts_with(' '))));
            let (own, is_patched) = self.in_source(span, translation);
            let header = format!("{name}:{}: {}", place(&self.source, &own), with_anonymous(text));
            if !text.starts_with("note") {
                is_repeated =
                    !seen.insert((header.clone(), if is_patched { Vec::new() } else { quoted.clone() }));
            }
            if is_repeated || header.contains("'__") {
                continue;
            }
            lines.push(header);
            if !quoted.is_empty() && (is_patched || quoted.iter().any(|line| line.contains("__"))) {
                let written = String::from_utf8_lossy(&self.source[own]);
                lines.extend(written.lines().map(|line| format!("  {line}")));
            } else {
                lines.extend(quoted.into_iter().map(str::to_owned));
            }
        }
        lines.join("\n")
    }

    /// The bytes of the source for some of the translation, and whether any of them are spelt anew.
    fn in_source(&self, span: Range<usize>, translation: &[u8]) -> (Range<usize>, bool) {
        let before = self.patches.partition_point(|patch| patch.translation.end <= span.start);
        let Some(patch) = self.patches.get(before).filter(|patch| patch.translation.start < span.end) else {
            let last = before.checked_sub(1).map(|last| &self.patches[last]);
            let start = last.map_or(span.start, |last| last.source.end + (span.start - last.translation.end));
            return (start.min(self.source.len())..(start + span.len()).min(self.source.len()), false);
        };
        // Most of a patch is words of its statement, copied or moved.
        let (text, statement) =
            (with_anonymous(&String::from_utf8_lossy(&translation[span])), &patch.statement);
        let is_word_at = |index: usize| {
            self.source.get(index).is_some_and(|byte| byte.is_ascii_alphanumeric() || *byte == b'_')
        };
        let mut copies = memchr::memmem::find_iter(&self.source[statement.clone()], &text)
            .map(|found| statement.start + found);
        let copy =
            copies.find(|&start| !is_word_at(start.wrapping_sub(1)) && !is_word_at(start + text.len()));
        (copy.map_or(statement.clone(), |start| start..start + text.len()), true)
    }
}

/// Puts `_` for each name that the translation has given to one.
pub(super) fn with_anonymous(text: &str) -> String {
    let mut parts = text.split("__Any");
    let first = parts.next().unwrap_or_default().to_owned();
    parts.fold(first, |text, part| text + "_" + part.trim_start_matches(|digit: char| digit.is_ascii_digit()))
}

/// Reads `:1:5: `, `:1:5-9: ` or `:1:5-2:3: ` as bytes of a text. Returns them and the rest of the line.
fn located<'a>(line: &'a str, text: &[u8]) -> Option<(Range<usize>, &'a str)> {
    let (place, rest) = line.strip_prefix(':')?.split_once(": ")?;
    let numbers =
        place.split([':', '-']).map(|number| number.parse().ok()).collect::<Option<Vec<usize>>>()?;
    let offset = |line: usize, column: usize| {
        let start = line.checked_sub(2).map_or(0, |breaks| {
            memchr::memchr_iter(b'\n', text).nth(breaks).map_or(text.len(), |end| end + 1)
        });
        (start + column.saturating_sub(1)).min(text.len())
    };
    let (start, end) = match numbers[..] {
        [line, column] => (offset(line, column), offset(line, column)),
        [line, column, last] => (offset(line, column), offset(line, last)),
        [line, column, last_line, last] => (offset(line, column), offset(last_line, last)),
        _ => return None,
    };
    Some((start..end.max(start), rest))
}

/// The inverse.
fn place(text: &[u8], span: &Range<usize>) -> String {
    let position = |offset: usize| {
        let start = memchr::memrchr(b'\n', &text[..offset]).map_or(0, |end| end + 1);
        (memchr::memchr_iter(b'\n', &text[..offset]).count() + 1, offset - start + 1)
    };
    match (position(span.start), position(span.end)) {
        ((line, column), _) if span.is_empty() => format!("{line}:{column}"),
        ((line, column), (same, last)) if same == line => format!("{line}:{column}-{last}"),
        ((line, column), (last_line, last)) => format!("{line}:{column}-{last_line}:{last}"),
    }
}
