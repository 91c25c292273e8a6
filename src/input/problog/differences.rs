//! Where a text that parses as ProbLog could mean something else in clingo's language.
//!
//! A clause means the same if it is Datalog with compound terms, whose comparisons have only `+`, `-` and `*`, and
//! whose variables are bound from left to right. All else is a difference, or is no clause of clingo's at all.

use rustc_hash::{FxHashMap, FxHashSet};

use super::arithmetic::is_function;
use super::builtins::{self, Builtin};
use super::clauses::{annotated_heads, is_question};
use super::operators;
use super::parser::{Parsed, Sentence};
use super::term::{DEEPEST, Term};
use crate::error::Location;
use crate::support::graph::reachable;

/// What a difference says about the language that the author meant.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(in crate::input) enum Sign {
    /// Nothing.
    None,
    /// A slip that those who know Prolog make in clingo's language too.
    Slip,
    /// An argument such as `X+1`. It may be meant as arithmetic.
    Doubt,
    /// `=` is used where ProbLog needs `is`.
    Assignment,
    /// A form that is clingo's, such as a constraint.
    Clingo,
}

pub(in crate::input) struct Difference {
    pub location: Location,
    /// What clingo's language makes of it.
    pub what: String,
    pub sign: Sign,
}

const POWER: &str = "`^` is exclusive or in `{}`";
const WORKED_OUT: &str = "`{}` is worked out, not kept as a term";
const NOT_WORKED_OUT: &str = "`{}` is compared as a term, and is not worked out";
const POOL: &str = "`{}` is a pool, which stands for each of its terms";

type Signature<'a> = (&'a str, usize);

/// The first difference of each kind in each file.
pub(in crate::input) fn differences(files: &[Parsed]) -> Vec<Difference> {
    let sentences = || files.iter().flat_map(|file| &file.sentences);
    let mut search =
        Search { survey: Survey::of(sentences), found: Vec::new(), kinds: FxHashSet::default(), tuple: None };
    for (place, goes_on) in files.iter().flat_map(|file| &file.block_comments) {
        let sign = if *goes_on { Sign::Clingo } else { Sign::None };
        search.add(
            || place.location(),
            "`%*` starts a comment that ends at `*%`, not with the line",
            "",
            sign,
        );
    }
    for file in files {
        search.kinds.clear();
        for sentence in &file.sentences {
            search.sentence(sentence);
        }
    }
    search.found
}

/// The literals of a body, without the connectives, each with whether it is under a negation.
fn literals(body: Option<&Term>) -> Vec<(&Term, bool)> {
    let (mut literals, mut open) = (Vec::new(), Vec::from_iter(body.map(|body| (body, false))));
    while let Some((goal, is_negated)) = open.pop() {
        match goal.parts() {
            ("," | ";", [left, right]) => open.extend([(right, is_negated), (left, is_negated)]),
            ("\\+" | "not", [inner]) => open.push((inner, true)),
            _ => literals.push((goal, is_negated)),
        }
    }
    literals
}

/// What must be known of the whole program.
#[derive(Default)]
struct Survey<'a> {
    /// The predicates that depend on a probability, if any evidence has a body.
    uncertain: FxHashSet<Signature<'a>>,
    /// The arguments, by predicate and place, in which no head has an integer or a variable.
    symbolic: FxHashMap<(Signature<'a>, usize), bool>,
    has_comparison: bool,
    /// Whether a head has an integer whose square passes 32 bits.
    has_large_integer: bool,
}

impl<'a> Survey<'a> {
    fn of<I: Iterator<Item = &'a Sentence>>(sentences: impl Fn() -> I) -> Survey<'a> {
        let (mut survey, mut has_equation, mut has_derived_evidence) = (Survey::default(), false, false);
        for (head, body) in sentences().map(Sentence::head_and_body).filter(|parts| parts.1.is_some()) {
            has_derived_evidence |= head.is_some_and(|head| head.parts().0 == "evidence");
            for (literal, _) in literals(body) {
                survey.has_comparison |= builtins::relation(literal.parts().0).is_some();
                has_equation |= literal.parts().0 == "=";
            }
        }
        let heads =
            sentences().filter(|_| survey.has_comparison).filter_map(|sentence| sentence.head_and_body().0);
        survey.has_large_integer = heads.flat_map(Term::subterms).any(
            |term| matches!(term, Term::Integer(number) if number.unsigned_abs() > i32::MAX.isqrt() as u64),
        );
        let mut numbers = indexmap::IndexSet::<Signature<'_>>::new();
        let (mut users, mut chances) = (Vec::new(), Vec::new());
        for (head, body) in
            sentences().filter(|_| has_equation || has_derived_evidence).map(Sentence::head_and_body)
        {
            for (probability, atom) in head.into_iter().flat_map(annotated_heads) {
                for (place, argument) in atom.arguments().iter().enumerate() {
                    *survey.symbolic.entry((atom.signature(), place)).or_insert(true) &=
                        matches!(argument, Term::Compound(_) | Term::Text(_)) && !is_function(argument);
                }
                let user = numbers.insert_full(atom.signature()).0;
                chances.extend(probability.map(|_| user));
                users.extend(
                    literals(body)
                        .into_iter()
                        .map(|(used, _)| (numbers.insert_full(used.signature()).0, user)),
                );
            }
        }
        let is_uncertain = reachable(numbers.len(), users.into_iter(), chances.into_iter());
        survey
            .uncertain
            .extend(numbers.into_iter().zip(is_uncertain).filter(|pair| pair.1).map(|pair| pair.0));
        survey
    }
}

struct Search<'a> {
    survey: Survey<'a>,
    found: Vec<Difference>,
    kinds: FxHashSet<(&'static str, Sign)>,
    /// The length of the first tuple.
    tuple: Option<usize>,
}

impl Search<'_> {
    /// `{}` in the `kind` stands for the `detail`.
    fn add(&mut self, location: impl Fn() -> Location, kind: &'static str, detail: &str, sign: Sign) {
        if self.kinds.insert((kind, sign)) {
            self.found.push(Difference { location: location(), what: kind.replace("{}", detail), sign });
        }
    }

    fn report(&mut self, sentence: &Sentence, kind: &'static str, term: &Term, sign: Sign) {
        if !self.kinds.contains(&(kind, sign)) {
            let detail =
                if term.depth() > DEEPEST { "...".into() } else { term.written(&sentence.variables) };
            self.add(|| sentence.place.location(), kind, &detail, sign);
        }
    }

    fn sentence(&mut self, sentence: &Sentence) {
        let (head, body) = sentence.head_and_body();
        let whole = &sentence.term;
        let heads: Vec<_> = head.into_iter().flat_map(annotated_heads).collect();
        if head.is_none() && body.and_then(builtins::of).is_none_or(|builtin| builtin != Builtin::Refused) {
            self.report(
                sentence,
                "a rule with no head is a constraint, not a directive",
                whole,
                Sign::Clingo,
            );
        } else if heads.len() > 1 && heads.iter().all(|head| head.0.is_none())
            || head.is_some_and(|head| matches!(head.parts().0, "|" | "," | ":"))
        {
            self.report(sentence, "a head with several atoms is a disjunction", whole, Sign::Clingo);
        }
        if whole.parts().0 == "<-" {
            self.report(sentence, "`<-` is a comparison with a negative term", whole, Sign::None);
        }
        if let Some(name) = sentence
            .variables
            .iter()
            .find(|name| name.trim_start_matches('_').starts_with(char::is_lowercase))
        {
            self.report(
                sentence,
                "`{}` is a constant, not a variable",
                &Term::atom(name.clone()),
                Sign::Slip,
            );
        }
        for &(_, atom) in &heads {
            if builtins::of(atom).is_some() || matches!(atom.parts(), ("true" | "fail" | "false", [])) {
                self.report(sentence, "`{}` is an atom like any other, not a built-in", atom, Sign::Clingo);
            } else if atom.negated().is_some() {
                let sign = if atom.parts().0 == "not" { Sign::Clingo } else { Sign::None };
                self.report(sentence, "a negated head is a constraint", atom, sign);
            }
            let asked = atom.arguments().first().filter(|_| is_question(atom));
            self.atom(sentence, asked.map_or(atom, |goal| goal.negated().unwrap_or(goal)));
        }
        if body.is_some_and(|body| {
            body.operands(",").iter().any(|goal| goal.negated().unwrap_or(goal).parts().0 == ";")
        }) {
            self.report(sentence, "`;` in a body means \"and\", not \"or\"", whole, Sign::Slip);
        }
        let literals = literals(body);
        if head.is_some_and(|head| head.parts().0 == "evidence")
            && literals.iter().any(|(literal, _)| self.survey.uncertain.contains(&literal.signature()))
        {
            self.report(sentence, "evidence with a body counts only where that holds", whole, Sign::None);
        }
        self.body(sentence, &literals);
    }

    fn body(&mut self, sentence: &Sentence, literals: &[(&Term, bool)]) {
        let mut is_bound = vec![false; sentence.variables.len()];
        let mut is_symbolic = is_bound.clone();
        for &(literal, is_negated) in literals {
            let (name, arguments) = literal.parts();
            let is_free = |term: &Term| {
                term.variables().any(|other| !is_bound[other] && &*sentence.variables[other] != "_")
            };
            let is_comparison = arguments.len() == 2 && builtins::relation(name).is_some();
            let is_equation = matches!((name, arguments), ("=" | "==", [_, _]));
            let is_test = is_comparison || name == "==" || is_equation && arguments.iter().all(is_free);
            let binds = !is_negated && !is_test;
            if !binds && is_free(literal) {
                self.report(
                    sentence,
                    "the variables of `{}` get their values from later goals too",
                    literal,
                    Sign::None,
                );
            }
            if is_comparison {
                for operand in arguments.iter().flat_map(Term::subterms) {
                    self.compared(sentence, operand);
                }
            } else if is_equation
                && let Some(sum) = arguments.iter().find(|side| is_arithmetic(side, &is_symbolic))
            {
                self.report(
                    sentence,
                    "`=` works out `{}`, for which ProbLog has `is`",
                    sum,
                    Sign::Assignment,
                );
            } else if matches!(name, "|" | ":") {
                self.report(sentence, "`{}` is a conditional literal", literal, Sign::Clingo);
            } else if builtins::of(literal).is_some() && !is_equation
                || matches!(name, "true" | "fail" | "false" | "\\=" | "\\==")
            {
                self.report(sentence, "`{}` is no built-in", literal, Sign::None);
            } else {
                self.atom(sentence, literal);
            }
            for (place, argument) in arguments.iter().enumerate().filter(|_| binds) {
                for variable in argument.variables() {
                    is_bound[variable] = true;
                }
                if let Term::Variable(variable) = *argument {
                    is_symbolic[variable] |=
                        self.survey.symbolic.get(&(literal.signature(), place)) == Some(&true);
                }
            }
        }
    }

    /// Looks at one term within a comparison.
    fn compared(&mut self, sentence: &Sentence, term: &Term) {
        let (kind, sign) = match term.parts() {
            ("/", _) => ("`/` drops the remainder in `{}`", Sign::Slip),
            ("^", _) => (POWER, Sign::Slip),
            ("**", _) => ("`{}` is 0 for a negative exponent", Sign::None),
            ("*", _) if self.survey.has_large_integer => ("`{}` wraps around at 32 bits", Sign::None),
            ("+" | "-" | "*", _) => return,
            ("pi" | "e" | "inf" | "epsilon", _) => (NOT_WORKED_OUT, Sign::None),
            (_, []) => return,
            _ => (NOT_WORKED_OUT, if is_function(term) { Sign::Slip } else { Sign::None }),
        };
        self.report(sentence, kind, term, sign);
    }

    fn atom(&mut self, sentence: &Sentence, atom: &Term) {
        match atom.parts() {
            ("-", [_]) => return self.report(sentence, "`{}` is a classical negation", atom, Sign::Clingo),
            (";", [_, _]) => return self.report(sentence, POOL, atom, Sign::Clingo),
            _ => {}
        }
        let mut open =
            Vec::from_iter(atom.arguments().iter().filter(|term| term.depth() > 0 || term.parts().0 == "pi"));
        while let Some(term) = open.pop() {
            let (name, arguments) = term.parts();
            let is_operation = !name.starts_with(char::is_alphabetic)
                && (operators::infix(name).is_some() || operators::prefix(name).is_some());
            match (name, arguments) {
                ("pi", []) if self.survey.has_comparison => {
                    self.report(sentence, NOT_WORKED_OUT, term, Sign::None)
                }
                (_, []) => continue,
                (";", _) => self.report(sentence, POOL, term, Sign::Clingo),
                (",", _) => {
                    let parts = term.operands(",");
                    if *self.tuple.get_or_insert(parts.len()) != parts.len() {
                        self.report(
                            sentence,
                            "the tuple `{}` matches no tuple of another length",
                            term,
                            Sign::None,
                        );
                    }
                    open.extend(parts);
                    continue;
                }
                ("^", _) => self.report(sentence, POWER, term, Sign::Slip),
                ("-", [Term::Integer(_), Term::Integer(_)]) => {
                    self.report(sentence, WORKED_OUT, term, Sign::Slip)
                }
                // In Prolog, that is the usual way to write a pair.
                ("-" | "/", [Term::Variable(_), Term::Variable(_)]) => {
                    self.report(sentence, WORKED_OUT, term, Sign::None)
                }
                _ if !term.is_ground() && is_arithmetic(term, &[]) => {
                    self.report(sentence, WORKED_OUT, term, Sign::Doubt)
                }
                _ if is_operation => self.report(sentence, WORKED_OUT, term, Sign::None),
                _ if self.survey.has_comparison && is_function(term) => {
                    self.report(sentence, NOT_WORKED_OUT, term, Sign::None)
                }
                _ => {}
            }
            open.extend(arguments);
        }
    }
}

/// Whether it is an operation of clingo's whose operands can all be integers.
fn is_arithmetic(term: &Term, is_symbolic: &[bool]) -> bool {
    let fits = |term: &Term| match term {
        Term::Variable(variable) => is_symbolic.get(*variable) != Some(&true),
        Term::Integer(_) => true,
        _ => matches!(term.parts(), ("+" | "-" | "*" | "/" | "**" | "^", [_, ..])),
    };
    !term.arguments().is_empty() && term.subterms().all(fits)
}
