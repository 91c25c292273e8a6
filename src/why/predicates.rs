//! What can be said about an atom that no rule has in its head.

use crate::input::Signature;
use crate::input::trace::{Predicate, Predicates};

/// `is_true` tells whether the atom holds all the same.
pub(super) fn remark_on(atom: &str, is_true: bool, predicates: &Predicates) -> String {
    let signature = Signature::of(atom);
    let Some((signature, predicate)) =
        signature.as_ref().map(|signature| (signature, predicates.get(signature)))
    else {
        return String::new();
    };
    match predicate {
        Some(Predicate { external: Some(at), .. }) => {
            let value = if is_true { "true as an external" } else { "no rule derives it" };
            format!("{value}; atoms of {signature} are external at {}:{}", at.file, at.line)
        }
        _ if is_true => "its derivation was not found".into(),
        Some(Predicate { first_fact: Some(at), .. }) => {
            format!("no such fact; the first of {signature} is at {}:{}", at.file, at.line)
        }
        Some(_) => "no rule has a head that matches it".into(),
        None => match nearest(signature, predicates) {
            Some(nearest) => format!("no rule defines {signature}; the nearest that one does is {nearest}"),
            None => format!("no rule defines {signature}"),
        },
    }
}

/// By the edit distance of the names, and then by the difference of the arities.
fn nearest<'a>(signature: &Signature, predicates: &'a Predicates) -> Option<&'a Signature> {
    predicates.keys().min_by_key(|other| {
        (strsim::damerau_levenshtein(&other.name, &signature.name), other.arity.abs_diff(signature.arity))
    })
}
