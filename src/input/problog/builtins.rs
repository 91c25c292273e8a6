//! The built-in predicates: which there are, and what those that are taken say of ground terms.

use std::cmp::Ordering;

use super::Fault;
use super::arithmetic;
use super::term::Term;

/// A test of its own making: that all arguments are integers, as those of `between/3` must be.
pub(super) const INTEGERS: &str = "$integers";

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Builtin {
    /// `=`
    Unify,
    /// `==`
    Identical,
    Is,
    Between,
    /// One that binds nothing, and is decided by [`holds`].
    Test,
    /// One that ProbLog or its library of lists has, and that is not taken.
    Refused,
}

/// `true`, `fail`, `\=`, `\==` and the connectives are gone by the time that this is asked.
pub(super) fn of(goal: &Term) -> Option<Builtin> {
    let (name, arguments) = goal.parts();
    Some(match (name, arguments.len()) {
        ("=", 2) => Builtin::Unify,
        ("==", 2) => Builtin::Identical,
        ("is", 2) => Builtin::Is,
        ("between", 3) => Builtin::Between,
        (_, 2) if relation(name.trim_start_matches('@')).is_some() => Builtin::Test,
        ("atom" | "atomic" | "compound" | "float" | "integer" | "number", 1) | (INTEGERS, _) => Builtin::Test,
        ("!" | "nl", 0)
        | ("var" | "nonvar" | "ground" | "callable" | "simple" | "primitive" | "rational", 1)
        | ("dbreference" | "is_list" | "consult" | "unknown" | "once" | "possible" | "cmd_args", 1)
        | ("assert" | "asserta" | "assertz" | "retract" | "retractall", 1)
        | ("sort" | "succ" | "module" | "atom_number" | "nocache" | "varnumbers" | "forall" | ".", 2)
        | ("subsumes_term" | "subsumes_chk" | "create_scope" | "find_scope", 2)
        | ("findall" | "all" | "all_or_none" | "bagof" | "setof" | "arg" | "functor" | "compare", 3)
        | ("plus" | "sample_uniform1", 3)
        | ("use_module", 1 | 2)
        | ("clause" | "numbervars", 2 | 3)
        | ("not" | "call_in_scope" | "subquery" | "subquery_in_scope", 2..)
        | ("call" | "call_nc" | "try_call", 1..)
        | ("write" | "writenl" | "writeln" | "debugprint" | "error", 1..) => Builtin::Refused,
        _ => return None,
    })
}

/// Whether ProbLog's library of lists has a predicate.
pub(super) fn is_of_lists(name: &str, arity: usize) -> bool {
    matches!(
        (name, arity),
        ("is_set", 1)
            | ("memberchk" | "append" | "prefix" | "proper_length" | "same_length" | "permutation", 2)
            | (
                "flatten" | "max_member" | "min_member" | "max_list" | "min_list" | "list_to_set" | "subset",
                2
            )
            | ("nextto" | "delete" | "numlist" | "intersection" | "union" | "subtract", 3)
            | ("select" | "selectchk" | "nth0" | "nth1" | "enum_groups", 3 | 4)
            | ("select_uniform" | "select_weighted", 4 | 5)
    )
}

/// How clingo spells a comparison, and when it holds.
type Relation = (&'static str, fn(Ordering) -> bool);

/// An arithmetic comparison.
pub(super) fn relation(name: &str) -> Option<Relation> {
    Some(match name {
        "<" => ("<", Ordering::is_lt),
        ">" => (">", Ordering::is_gt),
        "=<" => ("<=", Ordering::is_le),
        ">=" => (">=", Ordering::is_ge),
        "=:=" => ("=", Ordering::is_eq),
        "=\\=" => ("!=", Ordering::is_ne),
        _ => return None,
    })
}

/// Decides a ground [`Builtin::Test`].
pub(super) fn holds(goal: &Term) -> Result<bool, Fault> {
    let is_atom = |term: &Term| matches!(term, Term::Compound(compound) if compound.arguments.is_empty());
    let is_number = |term: &Term| matches!(term, Term::Integer(_) | Term::Real(_));
    Ok(match goal.parts() {
        (INTEGERS, terms) => match terms.iter().find(|term| !matches!(term, Term::Integer(_))) {
            Some(odd) => return Err(Fault::Wrong(format!("`between/3` takes integers, not `{odd}`"))),
            None => true,
        },
        ("atom", [term]) => is_atom(term),
        ("atomic", [term]) => is_atom(term) || is_number(term),
        ("compound", [term]) => !term.arguments().is_empty(),
        ("float", [term]) => matches!(term, Term::Real(_)),
        ("integer", [term]) => matches!(term, Term::Integer(_)),
        ("number", [term]) => is_number(term),
        (name, [left, right]) => {
            let order = match (name.starts_with('@'), left, right) {
                (true, ..) => standard_order(left, right)?,
                (_, Term::Text(a), Term::Text(b)) => a[1..a.len() - 1].cmp(&b[1..b.len() - 1]),
                _ => arithmetic::compare(left, right)?,
            };
            relation(name.trim_start_matches('@')).is_some_and(|(_, holds)| holds(order))
        }
        _ => unreachable!("`{goal}` is no test"),
    })
}

/// Prolog's order of terms, as far as ProbLog follows it: that compares numbers by their text.
fn standard_order(left: &Term, right: &Term) -> Result<Ordering, Fault> {
    let is_plain =
        |term: &Term| term.arguments().is_empty() && term.parts().0.starts_with(char::is_alphabetic);
    let by_text = left.to_string().cmp(&right.to_string());
    match (left, right) {
        _ if left == right || is_plain(left) && is_plain(right) => Ok(by_text),
        (Term::Integer(a), Term::Integer(b)) if a.cmp(b) == by_text => Ok(by_text),
        _ => Err(Fault::Unsupported(format!(
            "`@<` and its like on `{left}` and `{right}`; for numbers, write `<`"
        ))),
    }
}
