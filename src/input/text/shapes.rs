//! The outline of each rule in text of any kind.

use std::collections::BTreeSet;

use super::Signature;
use super::lexer::Token;
use super::words::{Statement, statements};

pub(in crate::input) struct RuleShape {
    pub line: usize,
    /// Those of the head's atoms and of their conditions.
    pub heads: BTreeSet<Signature>,
    pub is_disjunctive: bool,
    /// Whether it has an aggregate or a condition, other than in a choice.
    pub has_elements: bool,
}

/// The rules that are more than facts.
pub(in crate::input) fn rule_shapes(text: &[u8]) -> impl Iterator<Item = RuleShape> {
    statements(text).filter_map(|statement| shape(&statement))
}

fn shape(statement: &Statement<'_>) -> Option<RuleShape> {
    let ((head, body), words) = (statement.head_and_body(), &statement.words);
    let is_directive = matches!(words[0].token, Token::Mark(mark) if mark.starts_with(['#', '[']))
        && !["#count", "#sum", "#sum+", "#min", "#max"].iter().any(|function| words[0].is(function));
    let is_disjunctive = statement.split(head.clone(), &[";", "|", ":", ","]).len() > 1;
    let has_elements = (is_disjunctive && words[head.clone()].iter().any(|word| word.is(":")))
        || words[body.clone()].iter().any(|word| word.is("{") || word.is(":"));
    if is_directive || (body.is_empty() && !is_disjunctive && !words.iter().any(|word| word.is("{"))) {
        return None;
    }
    let in_head = statement.atoms().into_iter().filter(|(place, _)| head.contains(place));
    let heads = in_head.flat_map(|(_, signatures)| signatures).collect();
    Some(RuleShape { line: words[0].line, heads, is_disjunctive, has_elements })
}
