//! The sentences of all files as one program: with its directives, its constants, and what it needs of the library.

use std::sync::Arc;

use indexmap::IndexMap;
use rustc_hash::{FxBuildHasher, FxHashMap, FxHashSet};

use super::clauses::{Clauses, annotated_heads, is_question};
use super::parser::{Parsed, Place, Sentence, parse_term};
use super::term::{DEEPEST, Term};
use super::{Fault, arithmetic, builtins, goals};
use crate::error::{Error, Result};
use crate::input::{Reader, Source};

const LIBRARY: &str = include_str!("library.pl");

/// `later` are further queries and evidence. The notes are about predicates that have no clause.
pub(super) fn assemble(
    files: &[Parsed],
    later: &[Sentence],
    reader: &Reader,
) -> Result<(Clauses, Vec<(usize, String)>)> {
    refuse_two_spellings(files)?;
    let sentences = || files.iter().flat_map(|file| &file.sentences);
    let constants = constants(&reader.constants)?;
    let mut negated: IndexMap<(&str, usize), (&Term, &Place), FxBuildHasher> = IndexMap::default();
    for sentence in sentences() {
        let heads = sentence.head_and_body().0.into_iter().flat_map(annotated_heads);
        for atom in heads.filter_map(|(_, literal)| literal.negated()) {
            negated.entry(atom.signature()).or_insert((atom, &sentence.place));
        }
    }
    let (mut clauses, mut questions, mut is_silent) = (Clauses::default(), Vec::new(), false);
    for sentence in sentences().chain(later) {
        reader.monitor.stop.check()?;
        let replaced = (!constants.is_empty()).then(|| with_constants(sentence, &constants));
        let sentence = replaced.as_ref().unwrap_or(sentence);
        let added = match sentence.head_and_body() {
            (Some(head), _) if is_question(head) => {
                questions.push(sentence.clone());
                clauses.add_question(sentence, head)
            }
            (Some(head), _)
                if annotated_heads(head).any(|(_, atom)| is_question(atom.negated().unwrap_or(atom))) =>
            {
                Err(Fault::Unsupported("a query or evidence that is negated or has a probability".into()))
            }
            (Some(_), _) => clauses.add_rule(sentence, |atom| negated.get(&atom.signature()).is_some()),
            (None, goal) => goal.map_or(Ok(()), |goal| directive(goal, &mut is_silent)),
        };
        added.map_err(|fault| fault.at(&sentence.place))?;
    }
    for (atom, place) in negated.values() {
        clauses.add_verdict(atom, place);
    }
    for ((name, _), predicate) in &mut clauses.predicates {
        predicate.is_users = !name.starts_with('$') && !predicate.definition.is_empty();
    }
    let unknown = define_called(&mut clauses, &questions, reader)?;
    for (atom, _) in reader.conditions.symbols().iter().filter_map(|text| parse_term(text)) {
        clauses.add_name(&atom);
    }
    Ok((clauses, if is_silent { Vec::new() } else { unknown }))
}

/// Gives the predicates that are called, and have no clause, those of the library or of the `questions`. Returns a
/// note for each other one.
fn define_called(
    clauses: &mut Clauses,
    questions: &[Sentence],
    reader: &Reader,
) -> Result<Vec<(usize, String)>> {
    let library = Parsed::of(&Source::from_bytes("library", LIBRARY.into())?, &reader.monitor.stop)?;
    let (mut notes, mut next) = (Vec::new(), 0);
    // The added clauses may call further predicates.
    while let Some(((name, arity), predicate)) = clauses.predicates.get_index(next) {
        next += 1;
        let Some(place) = predicate.first_call.clone() else { continue };
        if !predicate.definition.is_empty() || name.starts_with('$') {
            continue;
        }
        let (name, arity) = (Arc::clone(name), *arity);
        let defines =
            |sentence: &&Sentence| sentence.head_and_body().0.map(Term::signature) == Some((&name, arity));
        let candidates = if matches!(&*name, "query" | "evidence") { questions } else { &library.sentences };
        for sentence in candidates.iter().filter(defines) {
            let variables =
                vec![format!("{}/{arity}", name.trim_matches(['\'', '$'])).into(); sentence.variables.len()];
            let sentence = Sentence { term: sentence.term.clone(), variables, place: place.clone() };
            clauses.add_rule(&sentence, |_| false).map_err(|fault| fault.at(&place))?;
        }
        clauses.predicates[next - 1].is_of_library = true;
        if builtins::is_of_lists(&name, arity) && clauses.predicates[next - 1].definition.is_empty() {
            return Err(place
                .location()
                .unsupported(format!("`{name}/{arity}` of Prolog's library; define it")));
        } else if clauses.predicates[next - 1].definition.is_empty() {
            let note = format!(
                "note: {}: no rule has `{name}/{arity}` in its head, so it is false",
                place.location()
            );
            notes.push((next - 1, note));
        }
    }
    Ok(notes)
}

/// `is_silent` is set if unknown predicates are to fail with no remark.
fn directive(goal: &Term, is_silent: &mut bool) -> std::result::Result<(), Fault> {
    let refuse = |what: String| Err(Fault::Unsupported(what));
    match goal.parts() {
        _ if goal.depth() > DEEPEST => refuse("a directive".into()),
        ("use_module", [module]) if module.to_string() == "library(lists)" => Ok(()),
        ("unknown", [mode]) => {
            *is_silent = mode.parts() == ("fail", &[]);
            Ok(())
        }
        ("use_module" | "module", _) => {
            refuse(format!("modules other than `library(lists)`, as in `{goal}`"))
        }
        (_, _) if builtins::of(goal).is_some() => goals::user_atom(goal).map(drop),
        _ => refuse("a directive; ProbLog has no constraints, and `evidence/2` comes closest".into()),
    }
}

/// ProbLog takes `'a'` for `a` in some goals and not in others.
fn refuse_two_spellings(files: &[Parsed]) -> Result<()> {
    let names = || files.iter().flat_map(|file| &file.names);
    let quoted: FxHashSet<&str> =
        names().filter_map(|name| name.strip_prefix('\'')?.strip_suffix('\'')).collect();
    for sentence in files.iter().flat_map(|file| &file.sentences).filter(|_| !quoted.is_empty()) {
        for term in sentence.term.subterms() {
            let number = matches!(term, Term::Integer(_) | Term::Real(_)).then(|| term.to_string());
            let name = number.as_deref().unwrap_or(term.parts().0);
            let is_punctuation = !term.arguments().is_empty() && matches!(name, "," | "." | ":-" | "::");
            if !name.is_empty() && !is_punctuation && quoted.contains(name) {
                let what =
                    format!("both `{name}` and `'{name}'`, which ProbLog takes for the same only at times");
                return Err(sentence.place.location().unsupported(what));
            }
        }
    }
    Ok(())
}

/// The values that `-c` gives.
fn constants(settings: &[(String, String)]) -> Result<FxHashMap<&str, Term>> {
    let mut constants = FxHashMap::default();
    for (name, text) in settings {
        let value = parse_term(text).map(|(value, _)| value).filter(Term::is_ground);
        let value =
            value.ok_or_else(|| Error::Usage(format!("the constant {name}: `{text}` is no ground term")))?;
        constants.insert(name.as_str(), value);
    }
    // As in clingo, one may use another, and is worked out.
    for _ in 0..settings.len() {
        constants = constants.iter().map(|(name, value)| (*name, in_term(value, &constants))).collect();
    }
    for value in constants.values_mut().filter(|value| arithmetic::is_function(value)) {
        if let Ok(number @ Term::Integer(_)) = arithmetic::value(value) {
            *value = number;
        }
    }
    Ok(constants)
}

fn in_term(term: &Term, constants: &FxHashMap<&str, Term>) -> Term {
    match term.parts() {
        (name, []) => constants.get(name).unwrap_or(term).clone(),
        // It will be refused.
        _ if term.depth() > DEEPEST => term.clone(),
        _ => term.map_arguments(|argument| in_term(argument, constants)),
    }
}

fn with_constants(sentence: &Sentence, constants: &FxHashMap<&str, Term>) -> Sentence {
    fn in_goal(goal: &Term, constants: &FxHashMap<&str, Term>) -> Term {
        match goal.parts() {
            (name @ ("," | ";"), [_, _]) => {
                let operands =
                    goal.operands(name).into_iter().rev().map(|operand| in_goal(operand, constants));
                operands
                    .reduce(|rest, first| Term::new(name, vec![first, rest]))
                    .unwrap_or_else(|| goal.clone())
            }
            (":-" | "<-" | "\\+" | "not", _) => goal.map_arguments(|part| in_goal(part, constants)),
            ("::", [probability, head]) => {
                Term::new("::", vec![in_term(probability, constants), in_goal(head, constants)])
            }
            _ => goal.map_arguments(|argument| in_term(argument, constants)),
        }
    }
    Sentence { term: in_goal(&sentence.term, constants), ..sentence.clone() }
}
