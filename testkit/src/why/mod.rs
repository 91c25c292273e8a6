//! Explanations of random programs, against their definitions.

mod statements;

use std::collections::BTreeMap;
use std::panic::AssertUnwindSafe;

use serde_json::Value;
use statements::{Atoms, Condition, Head, Statement};
use tocsat::{Explanation, Input, Monitor, Options, Reader, Solver, Solving};

use crate::Dice;

/// A program with one statement on each line, and a question about it.
struct Case {
    lines: Vec<Statement>,
    has_variables: bool,
    given: Vec<String>,
    literal: Option<String>,
}

/// By the definition. A given literal is a constraint.
fn answer_sets(statements: &[Statement], given: &[&str]) -> Vec<Atoms> {
    let instances = statements.iter().flat_map(Statement::instances).map(|instance| instance.text(true));
    let text =
        Vec::from_iter(instances.chain(given.iter().map(|literal| format!(":- not {literal}.")))).join("\n");
    let program = Reader::new().without_grounder().read_bytes("instances", text.as_bytes()).unwrap();
    let answers = tocsat::reference::answer_sets(&program, false).unwrap();
    answers.into_iter().map(|answer| answer.symbols.into_iter().collect()).collect()
}

fn without_spaces(text: &str) -> String {
    text.replace(' ', "")
}

impl Case {
    fn new(dice: &mut Dice<'_>, has_variables: bool) -> Case {
        let mut lines = statements::program(dice);
        if !has_variables {
            lines = lines.iter().flat_map(Statement::instances).collect();
        }
        let literal = |dice: &mut Dice<'_>| {
            dice.pick(&["", "", "not "]).to_owned() + &statements::atom(dice, &["1", "2"])
        };
        Case {
            lines,
            has_variables,
            given: dice.list(0..=1, literal),
            literal: dice.list(0..=2, literal).pop(),
        }
    }

    fn text(&self) -> String {
        Vec::from_iter(self.lines.iter().map(|line| line.text(!self.has_variables))).join("\n")
    }

    fn literals(&self) -> Vec<&str> {
        self.given.iter().chain(&self.literal).map(String::as_str).collect()
    }

    fn explain(&self, solver: Solver) -> Explanation {
        let reader = if self.has_variables { Reader::new() } else { Reader::new().without_grounder() };
        let reader = self.given.iter().fold(reader, |reader, literal| reader.given(literal));
        let (text, mut solving) = (self.text(), Solving::default());
        solving.solver = solver;
        let inputs = [Input::Bytes("p.lp", text.as_bytes())];
        tocsat::why(&reader, &inputs, self.literal.as_deref(), &Options::default(), &solving, &Monitor::new())
            .unwrap_or_else(|error| panic!("{error}\n{text}"))
    }

    fn check(&self, explanation: &Explanation) -> Explained {
        assert!(!explanation.to_string().contains("__") && !explanation.to_string().contains("not found"));
        let answers = answer_sets(&self.lines, &self.literals());
        let Some(symbols) = explanation.answer_set() else {
            assert!(answers.is_empty());
            return Explained::Conflict(self.check_conflict(explanation));
        };
        let (model, json) =
            (Atoms::from_iter(symbols.to_vec()), explanation.to_json().parse::<Value>().unwrap());
        assert!(answers.contains(&model));
        let reasons = json["Reasons"].as_array().unwrap();
        let absent = self.literal.as_ref().and_then(|literal| literal.strip_prefix("not "));
        if let Some(atom) = absent {
            self.check_each_rule_fails(atom, reasons);
        }
        Explained::AnswerSet { depth: self.check_reasons(reasons, &model), is_absent: absent.is_some() }
    }

    /// Returns the number of constraints and given literals in it.
    fn check_conflict(&self, explanation: &Explanation) -> usize {
        let (mut members, mut given) = (Vec::new(), Vec::new());
        for citation in explanation.conflict() {
            let Some(line) = citation.location().and_then(|location| location.line) else {
                assert!(self.literals().contains(&citation.instance()));
                given.push(citation.instance());
                continue;
            };
            assert_eq!(citation.statement(), Some(&*self.lines[line - 1].text(!self.has_variables)));
            let instance = self.lines[line - 1].with(citation.values());
            assert_eq!(instance.instances().len(), 1, "a variable has no value");
            members.push(instance);
        }
        let rest = Vec::from_iter(self.lines.iter().filter_map(Statement::relaxed));
        if answer_sets(&rest, &[]).is_empty() {
            assert!(given.is_empty() && !members.is_empty());
            assert!(members.iter().all(|rule| !rule.heads().is_empty()), "a loop has only rules");
            return 0;
        }
        let is_satisfiable = |members: &[Statement], given: &[&str]| {
            !answer_sets(&[&rest, members].concat(), given).is_empty()
        };
        assert!(explanation.is_minimal() && !is_satisfiable(&members, &given));
        for place in 0..members.len() {
            assert!(
                is_satisfiable(&[&members[..place], &members[place + 1..]].concat(), &given),
                "{place} is spare"
            );
        }
        for place in 0..given.len() {
            assert!(
                is_satisfiable(&members, &[&given[..place], &given[place + 1..]].concat()),
                "{place} is spare"
            );
        }
        members.len() + given.len()
    }

    /// The level of each atom, unless the answer set needs a head cycle.
    fn levels(&self, model: &Atoms) -> Option<BTreeMap<String, u64>> {
        let (instances, mut levels) =
            (Vec::from_iter(self.lines.iter().flat_map(Statement::instances)), BTreeMap::new());
        for level in 0..=model.len() as u64 {
            let derived = Atoms::from_iter(levels.keys().cloned());
            for rule in
                instances.iter().filter(|rule| rule.body.iter().all(|part| part.follows(&derived, model)))
            {
                let heads =
                    Atoms::from_iter(rule.heads().iter().filter(|head| model.contains(*head)).cloned());
                if heads.len() == 1 || matches!(rule.head, Head::Choice(..)) {
                    for head in heads {
                        levels.entry(head).or_insert(level);
                    }
                }
            }
        }
        (levels.len() == model.len()).then_some(levels)
    }

    /// One of the greatest level in any answer set. A random atom is mostly false or shallow.
    fn deepest_atom(&self) -> Option<String> {
        let levels = answer_sets(&self.lines, &[]).into_iter().filter_map(|model| self.levels(&model));
        levels.flatten().max_by_key(|&(_, level)| level).map(|(atom, _)| atom)
    }

    /// The instance that a reason cites.
    fn instance(&self, reason: &Value) -> Statement {
        let values = reason["Values"].as_object().unwrap().iter();
        let values =
            Vec::from_iter(values.map(|(name, value)| (name.clone(), value.as_str().unwrap().to_owned())));
        self.lines[reason["Line"].as_u64().unwrap() as usize - 1].with(&values)
    }

    /// Returns the greatest level in it.
    fn check_reasons(&self, reasons: &[Value], model: &Atoms) -> u64 {
        let (levels, mut greatest) = (self.levels(model), 0);
        for reason in reasons {
            let text = reason["Text"].as_str().unwrap();
            match reason["Kind"].as_str().unwrap() {
                "fact" | "derived" | "chosen" => {
                    let (instance, level) = (self.instance(reason), reason["Level"].as_u64().unwrap());
                    assert!(
                        model.contains(text) && instance.heads().iter().any(|head| head == text),
                        "{reason}"
                    );
                    if self.has_variables && matches!(&instance.head, Head::Atoms(heads) if heads.len() == 1)
                    {
                        assert_eq!(
                            without_spaces(reason["Instance"].as_str().unwrap()),
                            without_spaces(&instance.text(false))
                        );
                    }
                    let below = shown_below(reason, reasons);
                    assert!(below.values().all(|&own| own < level), "{reason}");
                    let below = below.into_keys().collect();
                    assert!(instance.body.iter().all(|part| part.follows(&below, model)), "{reason}");
                    assert!(
                        levels.as_ref().is_none_or(|levels| levels[text] == level),
                        "{reason} is not the shallowest"
                    );
                    greatest = greatest.max(level);
                }
                "absent" => assert!(!model.contains(text)),
                "failure" if !text.is_empty() => {
                    let is_it = |part: &&Condition| matches!(part, Condition::Literal(nots, atom) if "not ".repeat(*nots) + atom == text);
                    let instance = reason["Line"].is_u64().then(|| self.instance(reason));
                    let failing = instance.iter().flat_map(|instance| &instance.body).find(is_it);
                    assert!(failing.is_none_or(|part| !part.follows(model, model)), "{reason}");
                }
                _ => {}
            }
        }
        greatest
    }

    fn check_each_rule_fails(&self, atom: &str, reasons: &[Value]) {
        let lines =
            Vec::from_iter(children(&reasons[0], reasons).filter_map(|failure| failure["Line"].as_u64()));
        for (line, statement) in (1..).zip(&self.lines) {
            let could_derive =
                statement.instances().iter().any(|rule| rule.heads().iter().any(|head| head == atom));
            assert!(!could_derive || lines.contains(&line), "line {line} is missing");
        }
    }
}

fn children<'a>(reason: &'a Value, reasons: &'a [Value]) -> impl Iterator<Item = &'a Value> {
    reason["Because"].as_array().unwrap().iter().map(|place| &reasons[place.as_u64().unwrap() as usize])
}

/// The true atoms right below a reason, or below its aggregates, with their levels.
fn shown_below(reason: &Value, reasons: &[Value]) -> BTreeMap<String, u64> {
    let mut below = BTreeMap::new();
    for child in children(reason, reasons) {
        if child["Kind"] == "condition" {
            below.extend(shown_below(child, reasons));
        } else if let Some(level) = child["Level"].as_u64() {
            below.insert(child["Text"].as_str().unwrap().to_owned(), level);
        }
    }
    below
}

/// What an explanation was about.
pub enum Explained {
    /// A conflict of so many constraints and given literals, or with none a loop through `not`.
    Conflict(usize),
    /// An answer set.
    AnswerSet {
        /// The greatest level in its derivations.
        depth: u64,
        /// Whether the question was about an absent atom.
        is_absent: bool,
    },
}

/// Checks the explanation of a random program. One with variables needs a grounder.
///
/// # Panics
/// If it does not meet its definition.
pub fn check(dice: &mut Dice<'_>, has_variables: bool) -> Explained {
    let (asks_deepest, solver) =
        (dice.one_in(3), if dice.one_in(4) { Solver::Varisat } else { Solver::Auto });
    let mut case = Case::new(dice, has_variables);
    if asks_deepest {
        case.literal = case.deepest_atom().or(case.literal);
    }
    let explanation = case.explain(solver);
    std::panic::catch_unwind(AssertUnwindSafe(|| case.check(&explanation)))
        .unwrap_or_else(|_| panic!("{:?} {:?}\n{}\n{explanation}", case.given, case.literal, case.text()))
}

/// The shown symbols of the answer set that `why` gives for any text, or `None` if it gives a conflict.
///
/// # Panics
/// If a conflict is not said to be minimal, or the JSON does not parse.
pub fn verdict(
    reader: &Reader,
    name: &str,
    text: &[u8],
    literal: Option<&str>,
) -> tocsat::Result<Option<Vec<String>>> {
    let (inputs, options) = ([Input::Bytes(name, text)], Options::default());
    let explanation = tocsat::why(reader, &inputs, literal, &options, &Solving::default(), &Monitor::new())?;
    assert!(explanation.to_json().parse::<Value>().is_ok() && !explanation.to_string().is_empty());
    assert!(explanation.answer_set().is_some() || explanation.is_minimal(), "{explanation}");
    Ok(explanation.answer_set().map(|symbols| Vec::from_iter(Atoms::from_iter(symbols.to_vec()))))
}
