//! The names that are made up for the grounder, and the way back to the user's.

use std::borrow::Cow;

use crate::input::annotations::Respelling;
use crate::input::text::annotated::Unwrapping;

/// Before the name of a classically negated atom. The grounder would stop at an atom and its negation.
pub(super) const MINUS: &str = "__tocsat_minus_";
/// The atom that draws a head of an annotated disjunction.
pub(super) const DRAW: &str = "__tocsat_draw";
/// The parameters with which a part of the program is ground.
pub(super) const PART: &str = "__tocsat_part";
/// The argument of a pattern that stands for any term.
pub(super) const ANY: &str = "__tocsat_any";

/// Before a part's parameter, and before a local variable of a head. They become global variables.
pub(super) const PARAMETER: &str = "__Parameter";
pub(super) const LOCAL: &str = "__Local";
/// With a number: a variable that the user does not know. A probabilistic rule has such names for its `_` too.
pub(super) const FRESH: &str = "__Any";

/// What the user calls a variable.
pub(super) fn variable_for_user(name: &str) -> Option<&str> {
    let name = name.strip_prefix(PARAMETER).or(name.strip_prefix(LOCAL)).unwrap_or(name);
    (!name.starts_with(FRESH)).then_some(name)
}

/// Any text for the grounder, or from it, as the user would write it.
pub(super) fn for_user(text: &str) -> Cow<'_, str> {
    if !text.contains("__") {
        return text.into();
    }
    let text = Unwrapping.text(text).unwrap_or(text.into());
    let mut spelt = String::new();
    // Every other piece is a string, which stays as it is.
    let (mut start, mut is_string, mut is_escaped) = (0, false, false);
    for (place, letter) in text.char_indices().chain([(text.len(), '"')]) {
        if letter == '"' && !is_escaped || place == text.len() {
            let piece = &text[start..place];
            if is_string {
                spelt += piece;
            } else {
                let piece =
                    piece.replace(MINUS, "-").replace(ANY, "_").replace(PARAMETER, "").replace(LOCAL, "");
                spelt += &crate::input::source_map::with_anonymous(&piece);
            }
            (start, is_string) = (place, !is_string);
        }
        is_escaped = is_string && letter == '\\' && !is_escaped;
    }
    spelt.into()
}

/// A term that holds some values. `__v` is no constant of the user's.
pub(super) fn tuple(values: &[impl AsRef<str>]) -> String {
    format!("__v({})", Vec::from_iter(values.iter().map(AsRef::as_ref)).join(","))
}
