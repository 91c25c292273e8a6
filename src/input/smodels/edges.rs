//! The names that stand for edges of the acyclic graph, as `clasp --parse-ext` recognises them.
//!
//! As in clasp 3.3, a node is its text, so `02` is not `2`, and what follows a match is ignored.

/// The two nodes of `_edge(FROM,TO)` or `_acyc_COMPONENT_FROM_TO`. All components share one graph.
pub(super) fn ends(name: &str) -> Option<[&str; 2]> {
    if let Some(rest) = name.strip_prefix("_acyc_") {
        let (_component, rest) = split_integer(rest)?;
        let (from, rest) = split_integer(rest.strip_prefix('_')?)?;
        let (to, _) = split_integer(rest.strip_prefix('_')?)?;
        return Some([from, to]);
    }
    let (from, rest) = split_argument(name.strip_prefix("_edge(")?)?;
    let (to, rest) = split_argument(rest.strip_prefix(',')?)?;
    rest.starts_with(')').then_some([from, to])
}

/// Splits after what C's `%d` takes: white space, a sign, and digits.
fn split_integer(text: &str) -> Option<(&str, &str)> {
    let signed = text.trim_ascii_start();
    let digits = signed.strip_prefix(['+', '-']).unwrap_or(signed);
    let rest = digits.trim_start_matches(|c: char| c.is_ascii_digit());
    (rest.len() < digits.len()).then(|| text.split_at(text.len() - rest.len()))
}

/// Splits before the `,` or `)` that ends the first argument, which cannot be empty.
fn split_argument(text: &str) -> Option<(&str, &str)> {
    let (mut depth, mut in_string, mut escaped) = (0usize, false, false);
    for (index, byte) in text.bytes().enumerate() {
        match byte {
            _ if escaped => escaped = false,
            b'\\' if in_string => escaped = true,
            b'"' => in_string = !in_string,
            _ if in_string => {}
            b',' | b')' if depth == 0 => return (index > 0).then(|| text.split_at(index)),
            b'(' => depth += 1,
            b')' => depth -= 1,
            _ => {}
        }
    }
    None
}
