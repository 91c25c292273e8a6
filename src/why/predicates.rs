//! What can be said about an atom that no rule has in its head.

use crate::input::Signature;
use crate::input::trace::Predicates;

/// `is_true` tells whether the atom holds all the same.
pub(super) fn remark_on(atom: &str, is_true: bool, predicates: &Predicates) -> String {
    let Some(signature) = Signature::of(atom) else { return String::new() };
    let Some(predicate) = predicates.get(&signature) else {
        return match nearest(&signature, predicates) {
            _ if is_true => String::new(),
            Some(nearest) => format!("no rule defines {signature}; the nearest that one does is {nearest}"),
            None => format!("no rule defines {signature}"),
        };
    };
    match (&predicate.external, &predicate.first_fact) {
        (Some(external), _) => {
            format!("no rule derives it; {signature} is external at {}:{}", external.file, external.line)
        }
        _ if is_true => String::new(),
        (None, Some(fact)) => {
            format!("no such fact; those of {signature} start at {}:{}", fact.file, fact.line)
        }
        (None, None) => "no rule has a head that matches it".into(),
    }
}

/// By the edit distance of the names, and then by the difference of the arities.
fn nearest<'a>(signature: &Signature, predicates: &'a Predicates) -> Option<&'a Signature> {
    predicates.keys().min_by_key(|other| {
        (strsim::damerau_levenshtein(&other.name, &signature.name), other.arity.abs_diff(signature.arity))
    })
}
