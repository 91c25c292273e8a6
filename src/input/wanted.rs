//! Getting the names of hidden atoms from a grounder, which writes only what is shown.
//!
//! Extra statements show a marked term for each wanted atom, and those outputs then become names. To show a
//! term leaves the showing of atoms as it is.

use std::collections::BTreeSet;

use rustc_hash::FxHashSet;

use super::text::Signature;
use crate::program::{Output, Program};
use crate::support::flat::Span;

/// The start of a marked term. The predicate follows as a string, which `#const` cannot replace.
const MARK: &str = "__tocsat_name(\"";

/// The term that names an atom, if it is shown.
pub(super) fn marked(name: &str, arguments: &[String]) -> String {
    format!("{MARK}{name}\"{})", String::from_iter(arguments.iter().map(|argument| format!(",{argument}"))))
}

/// The statements that name all atoms of some predicates.
pub(super) fn request(signatures: &BTreeSet<Signature>) -> String {
    let mut text = String::new();
    for Signature { name, arity } in signatures {
        let variables: Vec<String> = (0..*arity).map(|index| format!("X{index}")).collect();
        let term = marked(name, &variables);
        text += &format!("#defined {name}/{arity}. #show {term} : {name}({}).\n", variables.join(","));
    }
    text
}

/// Turns the outputs that [`request`] asked for into names.
pub(super) fn collect(program: &mut Program) {
    // Each step of an incremental program names the atoms of all before it again.
    let mut seen = FxHashSet::default();
    for output @ Output { symbol, condition } in std::mem::take(&mut program.outputs) {
        let Some(name) = unmarked(program.symbol(symbol)) else {
            program.outputs.push(output);
            continue;
        };
        if !seen.insert(name.clone()) {
            continue;
        }
        // A fact has no atom in its condition, or the negation of one that is never derived.
        let atom =
            condition.positive_atom().filter(|&atom| program.sum(atom).is_none()).unwrap_or_else(|| {
                let atom = program.hidden_atom();
                program.rule(atom, &[condition]);
                atom
            });
        let name = Span::append_text(&mut program.text, &name);
        program.provenance.names.push((atom, name));
    }
}

/// The atom that a marked term stands for.
pub(super) fn unmarked(symbol: &str) -> Option<String> {
    let (name, rest) = symbol.strip_prefix(MARK)?.split_once('"')?;
    Some(match rest.strip_prefix(',') {
        Some(arguments) => format!("{name}({arguments}"),
        None => name.to_owned(),
    })
}
