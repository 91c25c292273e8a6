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

/// Those of the atoms that a text can define: in heads, as facts, or as externals.
pub(in crate::input) fn defined_signatures(text: &[u8]) -> BTreeSet<Signature> {
    let mut signatures = BTreeSet::new();
    for statement in statements(text) {
        if statement.words[0].is("#external") {
            let name = 1 + usize::from(statement.words.get(1).is_some_and(|word| word.is("-")));
            signatures.extend(statement.atom_at(name).into_iter().flat_map(|(found, _)| found));
        } else if !is_directive(&statement) {
            signatures.extend(in_head(&statement));
        }
    }
    signatures
}

fn is_directive(Statement { words, .. }: &Statement<'_>) -> bool {
    matches!(words[0].token, Token::Mark(mark) if mark.starts_with(['#', '[']))
        && !["#count", "#sum", "#sum+", "#min", "#max"].iter().any(|function| words[0].is(function))
}

fn in_head(statement: &Statement<'_>) -> BTreeSet<Signature> {
    let (head, _) = statement.head_and_body();
    let atoms = statement.atoms().into_iter().filter(|(place, _)| head.contains(place));
    atoms.flat_map(|(_, signatures)| signatures).collect()
}

fn shape(statement: &Statement<'_>) -> Option<RuleShape> {
    let ((head, body), words) = (statement.head_and_body(), &statement.words);
    let is_disjunctive = statement.split(head.clone(), &[";", "|", ":", ","]).len() > 1;
    let has_elements = (is_disjunctive && words[head.clone()].iter().any(|word| word.is(":")))
        || words[body.clone()].iter().any(|word| word.is("{") || word.is(":"));
    if is_directive(statement)
        || (body.is_empty() && !is_disjunctive && !words.iter().any(|word| word.is("{")))
    {
        return None;
    }
    Some(RuleShape { line: words[0].line, heads: in_head(statement), is_disjunctive, has_elements })
}
