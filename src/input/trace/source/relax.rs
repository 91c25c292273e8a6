//! Reads the statements of a program, and writes it again with no constraint.
//!
//! Each constraint, bound of a choice, and edge becomes a shown term that tells its instances apart:
//!
//! ```text
//! :- work(N,D), off(N,D).     #show BROKEN(4,__v(N,D)) : work(N,D); off(N,D).
//! ```
//!
//! All atoms are shown, which gives them their names.

use std::collections::BTreeSet;
use std::fmt::Write;
use std::ops::Range;
use std::sync::Arc;

use super::clause::{Clause, Fresh, Normaliser, Role, guards_have_values};
use super::names::{self, DRAW, PARAMETER, PART, tuple};
use super::parse::{Parser, starts_rule};
use super::phrase::Phrase;
use super::syntax::{Condition, Head, Rule, joined};
use crate::error::{Location, Result};
use crate::input::text::lexer::Token;
use crate::input::text::words::{Statement, statements};
use crate::input::trace::{Kind, Predicate, Predicates};
use crate::input::{Signature, Source, Written};
use crate::monitor::Stop;

/// The number of a clause, the values of its variables, and the nodes of an edge.
pub(super) const BROKEN: &str = "__tocsat_broken";
/// A term that the user's program shows.
pub(super) const SHOWN: &str = "__tocsat_shown";
/// How deeply brackets may be nested in a rule.
const DEEPEST: usize = 1000;

/// A fact of `base`. There can be millions, so it is looked at again only if it is needed.
pub(super) struct Fact {
    pub file: usize,
    pub line: usize,
    /// In the file as it is written.
    pub span: Range<usize>,
    /// The atom as the grounder gets it, in the relaxed text.
    pub atom: Range<usize>,
}

/// What is known of a program's statements.
#[derive(Default)]
pub(super) struct Statements {
    pub clauses: Vec<Clause>,
    pub facts: Vec<Fact>,
    /// As the grounder gets them.
    pub predicates: Predicates,
    /// The names of the constants.
    pub constants: BTreeSet<String>,
    /// What any other program needs to give terms the same values.
    pub definitions: String,
    pub scripts: String,
    /// The predicates that are shown, unless all are.
    pub shown: Option<BTreeSet<Signature>>,
    pub has_objective: bool,
    pub has_chances: bool,
    /// The program with no constraint.
    pub relaxed: String,
    /// The statements that play no part. The grounder gets them in a part that is not ground, to find any errors.
    unused: String,
    count: usize,
    pub fresh: Fresh,
}

/// What holds from one statement of a file to the next.
struct Context<'a> {
    file: usize,
    name: Arc<str>,
    is_in_base: bool,
    /// The number of the part's directive among the statements, and its parameters.
    part: (usize, Vec<String>),
    /// Whether the last statement is unused. So are any brackets that follow it.
    is_unused: bool,
    is_definition: bool,
    is_followed: &'a dyn Fn(&Location) -> bool,
}

impl Statements {
    /// Each file is given as it is written, and in clingo's language but for its probabilities.
    pub fn of(
        files: &[(&Source, &Source)],
        is_followed: &dyn Fn(&Location) -> bool,
        stop: &Stop,
    ) -> Result<Statements> {
        let mut all = Statements::default();
        for (file, &(written, translated)) in files.iter().enumerate() {
            let (name, part) = (written.name.as_str().into(), (0, Vec::new()));
            let mut context = Context {
                file,
                name,
                is_in_base: true,
                part,
                is_unused: false,
                is_definition: false,
                is_followed,
            };
            let mut originals = (!std::ptr::eq(written, translated)).then(|| statements(&written.bytes));
            let mut end = 0;
            all.relaxed += "#program base.\n";
            for mut statement in statements(&translated.bytes) {
                stop.check_at_times(all.count)?;
                let start = std::mem::replace(&mut end, span(&statement).end);
                let (original, line) = (originals.as_mut().and_then(Iterator::next), statement.words[0].line);
                let text = String::from_utf8_lossy(&translated.bytes[start..end]);
                all.count += 1;
                if !all.add_fact(&statement, original.as_ref().unwrap_or(&statement), &context) {
                    let cited = original.as_ref().unwrap_or(&statement).written(&context.name);
                    all.add(&mut statement, &cited, &text, &mut context)
                        .map_err(|what| Location::line(&written.name, line).unsupported(what))?;
                }
            }
            // It is a comment, which may have no end.
            all.relaxed.extend([&String::from_utf8_lossy(&translated.bytes[end..]), "\n"]);
        }
        all.relaxed.extend(["#program __tocsat_unused.\n", &all.unused]);
        Ok(all)
    }

    /// Returns `false` if it is no fact of `base` with one predicate.
    fn add_fact(
        &mut self,
        statement: &Statement<'_>,
        original: &Statement<'_>,
        context: &Context<'_>,
    ) -> bool {
        let words = &statement.words;
        let Some((mut signatures, end)) = statement.atom_at(0).filter(|_| context.is_in_base) else {
            return false;
        };
        signatures.dedup();
        if end + 1 != words.len() || !words[end].is(".") || signatures.len() > 1 {
            return false;
        }
        let start = self.relaxed.len();
        self.relaxed += &String::from_utf8_lossy(&statement.text[words[0].span.start..words[end].span.start]);
        let (file, line, atom) = (context.file, words[0].line, start..self.relaxed.len());
        self.relaxed += ".\n";
        self.facts.push(Fact { file, line, span: span(original), atom });
        let predicate = self.predicates.entry(signatures.swap_remove(0)).or_default();
        predicate.first_fact.get_or_insert_with(|| original.written(&context.name));
        true
    }

    /// `text` has the statement and the comments before it. The error says what cannot be taken.
    fn add(
        &mut self,
        statement: &mut Statement<'_>,
        written: &Arc<Written>,
        text: &str,
        context: &mut Context<'_>,
    ) -> std::result::Result<(), &'static str> {
        const UNKNOWN: &str = "an explanation of a program with this form of statement";
        let mark = if let Token::Mark(mark) = statement.words[0].token { mark } else { "" };
        if mark != "[" {
            context.is_unused = !starts_rule(mark)
                && !["#program", "#include", "#script", "#const", "#show", "#external", "#edge", "#parts"]
                    .contains(&mark);
            context.is_definition = mark == "#const";
        }
        self.has_objective |= mark == ":~" || mark.starts_with("#minimi") || mark.starts_with("#maximi");
        if context.is_unused {
            self.unused.extend([text, "\n"]);
            return Ok(());
        } else if statement.words.iter().any(|word| word.depth > DEEPEST) {
            return Err("an explanation of a rule whose terms are nested over 1000 deep");
        }
        let mut parser = Parser(statement);
        parser.mark_parameters(&context.part.1);
        let code = match mark {
            "#include" if (context.is_followed)(&Location::line(&written.file, written.line)) => {
                match context.is_in_base {
                    true => String::new(),
                    false => {
                        return Err("an explanation of a program with `#include` outside `#program base`");
                    }
                }
            }
            "#program" => self.enter_part(parser.0, text, context),
            "#show" => self.show(parser).ok_or(UNKNOWN)?,
            "#external" => self.external(parser, written).ok_or(UNKNOWN)?,
            "#edge" => self.rule(&parser.edge().ok_or(UNKNOWN)?, written, context),
            _ if starts_rule(mark) => self.rule(&parser.rule().ok_or(UNKNOWN)?, written, context),
            _ => {
                if context.is_definition {
                    self.definitions.extend([text, "\n"]);
                    if mark == "#const" {
                        self.constants.insert(parser.0.flat(1..parser.0.words.len().min(2)));
                    }
                } else if mark == "#script" {
                    self.scripts.extend([text, "\n"]);
                }
                self.relaxed.extend([text, "\n"]);
                return Ok(());
            }
        };
        // Here the parameters are constants again.
        self.relaxed.extend([&code.replace(PARAMETER, ""), "\n"]);
        Ok(())
    }

    fn enter_part(&mut self, statement: &Statement<'_>, text: &str, context: &mut Context<'_>) -> String {
        let mut names = statement
            .words
            .iter()
            .filter_map(|word| if let Token::Name(name) = word.token { Some(name) } else { None });
        let is_base = names.next() == Some("base");
        context.part = (self.count, names.map(str::to_owned).collect());
        context.is_in_base = is_base && context.part.1.is_empty();
        // This tells whether the part is ground, and with which parameters.
        format!("{text} #show {PART}{}({}).", self.count, context.part.1.join(","))
    }

    fn show(&mut self, mut parser: Parser<'_, '_>) -> Option<String> {
        let tokens = Vec::from_iter(parser.0.words[1..].iter().map(|word| word.token));
        let sign = if tokens.first() == Some(&Token::Mark("-")) { names::MINUS } else { "" };
        match tokens[usize::from(!sign.is_empty())..] {
            [Token::Mark(".")] if sign.is_empty() => {
                self.shown.get_or_insert_default();
            }
            [Token::Name(name), Token::Mark("/"), Token::Number(arity), Token::Mark(".")] => {
                self.shown
                    .get_or_insert_default()
                    .insert(Signature { name: format!("{sign}{name}"), arity: arity as usize });
            }
            _ => {
                let (term, body) = parser.directive()?;
                return Some(format!(
                    "#show {SHOWN}({}) : {}.",
                    parser.phrase(term),
                    joined(body.iter().map(Condition::text))
                ));
            }
        }
        Some(String::new())
    }

    fn external(&mut self, mut parser: Parser<'_, '_>, written: &Arc<Written>) -> Option<String> {
        let (places, _) = parser.directive()?;
        for atom in parser.literal(places).filter(|literal| literal.is_positive_atom())?.phrase.unpooled() {
            self.predicate(&atom).external.get_or_insert_with(|| Arc::clone(written));
        }
        Some(parser.phrase(0..parser.0.words.len()).to_string())
    }

    fn predicate(&mut self, atom: &Phrase) -> &mut Predicate {
        self.predicates.entry(atom.signature()).or_default()
    }

    fn rule(&mut self, rule: &Rule, written: &Arc<Written>, context: &Context<'_>) -> String {
        let part = (!context.is_in_base).then_some((context.part.0, &context.part.1[..]));
        let clauses =
            Normaliser { written, statement: self.count, part, fresh: &mut self.fresh }.clauses(rule);
        let mut body = Vec::from_iter(rule.body.iter().map(Condition::text));
        let mut code = String::new();
        let head = match &rule.head {
            _ if clauses.iter().all(|clause| matches!(clause.kind, Kind::Constraint | Kind::Edge))
                && !matches!(rule.head, Head::Choice(..)) =>
            {
                None
            }
            Head::Choice(choice, without_guards) => {
                body.extend(guards_have_values(choice).map(|test| test.to_string()));
                Some(without_guards.clone())
            }
            Head::Chance(atoms) if atoms.len() > 1 => {
                for heads in clauses.chunks(atoms.len()) {
                    draw(heads, &mut code);
                }
                None
            }
            Head::Chance(atoms) => Some(format!("{{ {} }}", atoms[0])),
            Head::Disjunction(_) | Head::Edge(_) => {
                // Where no head is left, the rule is void, and its bound is broken instead.
                let bound = clauses.iter().find(|clause| clause.kind == Kind::Bound);
                let left = bound.into_iter().flat_map(|clause| &clause.body).rfind(|(condition, role)| {
                    *role == Role::OfHead && matches!(condition, Condition::Aggregate(_))
                });
                body.extend(left.map(|(none_left, _)| format!("not {}", none_left.text())));
                Some(rule.head_phrase.to_string())
            }
        };
        code.extend(head.map(|head| format!("{head} :- {}.", joined(body))));
        self.has_chances |= matches!(rule.head, Head::Chance(_));
        for clause in clauses {
            match (clause.kind, &clause.head) {
                (Kind::Constraint | Kind::Bound | Kind::Edge, nodes) => {
                    let (number, values) = (self.clauses.len(), tuple(&clause.variables));
                    let nodes = String::from_iter(nodes.iter().map(|nodes| format!(",__v{nodes}")));
                    let _ =
                        write!(code, " #show {BROKEN}({number},{values}{nodes}) : {}.", own_body(&clause));
                }
                (_, Some(head)) => {
                    self.predicate(head);
                }
                (_, None) => {}
            }
            self.clauses.push(clause);
        }
        code
    }
}

/// A clause's body within its own part.
fn own_body(clause: &Clause) -> String {
    let conditions = clause.body.iter().filter(|(_, role)| !matches!(role, Role::Part | Role::Draw));
    joined(conditions.map(|(condition, _)| condition.text()))
}

/// Writes the rules for the heads of one annotated disjunction. Each is drawn only if no earlier one is.
fn draw(heads: &[Clause], code: &mut String) {
    let mut earlier: Option<String> = None;
    for clause in heads {
        let (Some(head), Some((draw, _))) = (&clause.head, clause.body.last()) else { continue };
        let (draw, body) = (draw.text(), own_body(clause));
        let taken = draw.replacen(DRAW, "__tocsat_taken", 1);
        let free = String::from_iter(earlier.iter().map(|earlier| format!("; not {earlier}")));
        let _ = write!(code, "{{ {draw} }} :- {body}{free}. {head} :- {draw}. {taken} :- {draw}. ");
        code.extend(earlier.iter().map(|earlier| format!("{taken} :- {earlier}. ")));
        earlier = Some(taken);
    }
}

fn span(statement: &Statement<'_>) -> Range<usize> {
    statement.words[0].span.start..statement.words[statement.words.len() - 1].span.end
}
