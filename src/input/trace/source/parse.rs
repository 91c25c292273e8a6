//! From the words of a statement to a [`Rule`]. Terms are left to the grounder, and so are the errors in them.
//!
//! Each function gives `None` for what it does not know. On the way, classical negations and the parameters of a part
//! are spelt anew.

use std::ops::Range;

use super::names::{MINUS, PARAMETER};
use super::phrase::Phrase;
use super::syntax::{Aggregate, Condition, Element, Head, Literal, Rule};
use crate::input::text::lexer::Token;
use crate::input::text::words::Statement;
use crate::input::trace::{Function, Relation};

const RELATIONS: [(&str, Relation, Relation); 8] = [
    ("<", Relation::Less, Relation::Greater),
    ("<=", Relation::AtMost, Relation::AtLeast),
    ("=", Relation::Equal, Relation::Equal),
    ("==", Relation::Equal, Relation::Equal),
    ("!=", Relation::Unequal, Relation::Unequal),
    ("<>", Relation::Unequal, Relation::Unequal),
    (">=", Relation::AtLeast, Relation::AtMost),
    (">", Relation::Greater, Relation::Less),
];
const FUNCTIONS: [(&str, Function); 5] = [
    ("#count", Function::Count),
    ("#sum", Function::Sum),
    ("#sum+", Function::SumPlus),
    ("#min", Function::Min),
    ("#max", Function::Max),
];

type Places = Range<usize>;

pub(super) struct Parser<'a, 's>(pub &'a mut Statement<'s>);

/// Whether a statement that starts with this mark is a rule.
pub(super) fn starts_rule(mark: &str) -> bool {
    let is_term = ["#true", "#false", "#inf", "#sup", "#infimum", "#supremum"].contains(&mark);
    is_term
        || !mark.starts_with(['#', '[']) && mark != ":~"
        || FUNCTIONS.iter().any(|function| function.0 == mark)
}

impl Parser<'_, '_> {
    pub fn mark_parameters(&mut self, parameters: &[String]) {
        for place in 0..self.0.words.len() {
            if let Token::Name(name) = self.0.words[place].token
                && parameters.iter().any(|parameter| parameter == name)
                && !self.is(place + 1, "(")
            {
                self.0.spell(place, format!("{PARAMETER}{name}"));
            }
        }
    }

    fn is(&self, place: usize, mark: &str) -> bool {
        self.0.words.get(place).is_some_and(|word| word.is(mark))
    }

    pub fn phrase(&self, places: Places) -> Phrase {
        Phrase::of(self.0, places)
    }

    pub fn rule(&mut self) -> Option<Rule> {
        let (head, body) = self.0.head_and_body();
        self.is(self.0.words.len() - 1, ".").then_some(())?;
        let (parsed, body) = (self.head(head.clone())?, self.body(body)?);
        Some(Rule { head: parsed, head_phrase: self.phrase(head), body })
    }

    /// A directive of the form `#name start : body.` It gives the places of the start, and the body.
    pub fn directive(&mut self) -> Option<(Places, Vec<Condition>)> {
        let end = self.0.words.len() - 1;
        self.is(end, ".").then_some(())?;
        let start = self.0.split(1..end, &[":"]).swap_remove(0);
        Some((start.clone(), self.body((start.end + 1).min(end)..end)?))
    }

    pub fn edge(&mut self) -> Option<Rule> {
        let (nodes, body) = self.directive()?;
        (self.is(nodes.start, "(") && self.0.closing(nodes.start)? + 1 == nodes.end).then_some(())?;
        Some(Rule {
            head: Head::Edge(self.phrase(nodes.clone())),
            head_phrase: self.phrase(0..nodes.end),
            body,
        })
    }

    fn head(&mut self, places: Places) -> Option<Head> {
        if places.is_empty() {
            return Some(Head::Disjunction(Vec::new()));
        } else if self.0.words[0].probability.is_some() {
            let atoms = self
                .0
                .split(places, &[";", "|"])
                .into_iter()
                .map(|atom| self.literal(atom.start + 1..atom.end));
            return atoms.map(|atom| Some(atom?.phrase)).collect::<Option<_>>().map(Head::Chance);
        } else if let Some(open) = self.brace(places.clone()) {
            let aggregate = self.aggregate(places, open, true)?;
            let start = open - usize::from(self.function(open).is_some());
            return Some(Head::Choice(aggregate, self.phrase(start..self.0.closing(open)? + 1).to_string()));
        }
        // `|` is also the bracket of an absolute value, which can stand in a comparison.
        let with_bars = self.0.split(places.clone(), &[";", "|"]);
        let elements = match self.elements(with_bars) {
            Some(elements) => elements,
            None => self.elements(self.0.split(places, &[";"]))?,
        };
        Some(Head::Disjunction(elements))
    }

    /// In each part, commas separate literals up to a colon, and from there on are of a condition.
    fn elements(&mut self, parts: Vec<Places>) -> Option<Vec<Element>> {
        let mut elements = Vec::new();
        for part in parts {
            let (literals, condition) = self.literals_and_condition(part)?;
            for literal in literals {
                elements.push(Element {
                    tuple: None,
                    literal: Some(self.literal(literal)?),
                    condition: Vec::new(),
                });
            }
            if let Some(condition) = condition {
                elements.last_mut()?.condition = self.condition(condition)?;
            }
        }
        Some(elements)
    }

    fn literals_and_condition(&self, part: Places) -> Option<(Vec<Places>, Option<Places>)> {
        let sides = self.0.split(part, &[":"]);
        (sides.len() <= 2).then(|| (self.0.split(sides[0].clone(), &[","]), sides.get(1).cloned()))
    }

    fn body(&mut self, places: Places) -> Option<Vec<Condition>> {
        let mut body = Vec::new();
        for part in self.0.split(places.clone(), &[";"]).into_iter().filter(|_| !places.is_empty()) {
            let (mut literals, condition) = self.literals_and_condition(part.clone())?;
            let conditional = condition.and_then(|condition| Some((literals.pop()?, condition)));
            for literal in literals {
                body.push(match self.brace(literal.clone()) {
                    Some(open) => Condition::Aggregate(self.aggregate(literal, open, false)?),
                    None => Condition::Literal(self.literal(literal)?),
                });
            }
            if let Some((head, condition)) = conditional {
                let (literal, condition) = (Some(self.literal(head.clone())?), self.condition(condition)?);
                let (phrase, elements) =
                    (self.phrase(head.start..part.end), vec![Element { tuple: None, literal, condition }]);
                let (code, function, guards) = (phrase.to_string(), Function::All, Vec::new());
                body.push(Condition::Aggregate(Aggregate {
                    nots: 0,
                    code,
                    phrase,
                    function,
                    guards,
                    elements,
                }));
            }
        }
        Some(body)
    }

    fn condition(&mut self, places: Places) -> Option<Vec<Literal>> {
        let literals = self.0.split(places.clone(), &[","]).into_iter().filter(|_| !places.is_empty());
        literals.map(|literal| self.literal(literal)).collect()
    }

    /// How many `not` there are at the start, and the places after them.
    fn negations(&self, places: Places) -> Option<(usize, Places)> {
        let nots = places.clone().take_while(|&place| self.is(place, "not")).count();
        (nots <= 2 && nots < places.len()).then_some((nots, places.start + nots..places.end))
    }

    pub fn literal(&mut self, places: Places) -> Option<Literal> {
        let (nots, places) = self.negations(places)?;
        let name = places.start + usize::from(self.is(places.start, "-"));
        let is_atom = self.0.atom_at(name).is_some_and(|(_, end)| end == places.end);
        if let (true, Token::Name(text)) = (is_atom, self.0.words[name.min(places.end - 1)].token) {
            self.0.spell(places.start, "");
            self.0.spell(name, format!("{}{text}", if name > places.start { MINUS } else { "" }));
        } else {
            let is_truth =
                places.len() == 1 && (self.is(places.start, "#true") || self.is(places.start, "#false"));
            let sides = self.0.split(places.clone(), &RELATIONS.map(|relation| relation.0));
            (is_truth || sides.len() > 1 && sides.iter().all(|side| !side.is_empty())).then_some(())?;
        }
        Some(Literal { nots, phrase: self.phrase(places), is_atom })
    }

    fn brace(&self, mut places: Places) -> Option<usize> {
        places.find(|&place| self.is(place, "{"))
    }

    fn function(&self, open: usize) -> Option<Function> {
        FUNCTIONS.iter().find(|(mark, _)| self.is(open.wrapping_sub(1), mark)).map(|function| function.1)
    }

    /// Its `code` is for a body, even if it stands in a head.
    fn aggregate(&mut self, places: Places, open: usize, is_head: bool) -> Option<Aggregate> {
        let (nots, places) = self.negations(places).filter(|(nots, _)| *nots == 0 || !is_head)?;
        let (close, function) =
            (self.0.closing(open).filter(|&close| close < places.end)?, self.function(open));
        let (mut elements, mut codes) = (Vec::new(), Vec::new());
        for part in self.0.split(open + 1..close, &[";"]).into_iter().filter(|_| open + 1 < close) {
            let mut sides = self.0.split(part, &[":"]).into_iter();
            let tuple = if function.is_some() { Some(self.phrase(sides.next()?)) } else { None };
            let literal =
                if function.is_none() || is_head { Some(self.literal(sides.next()?)?) } else { None };
            let condition = sides.next().map_or(Some(Vec::new()), |condition| self.condition(condition))?;
            sides.next().is_none().then_some(())?;
            let literals = Vec::from_iter(literal.iter().chain(&condition).map(Literal::text));
            codes.extend(tuple.iter().map(|tuple| format!("{tuple} : {}", literals.join(", "))));
            elements.push(Element { tuple, literal, condition });
        }
        let (left, right) = (places.start..open - usize::from(function.is_some()), close + 1..places.end);
        let mut guards = Vec::new();
        if !left.is_empty() {
            let relation = RELATIONS.iter().find(|relation| self.is(left.end - 1, relation.0));
            let term = self.phrase(left.start..left.end - usize::from(relation.is_some()));
            guards.push((relation.map_or(Relation::AtLeast, |relation| relation.2), term));
        }
        if !right.is_empty() {
            let relation = RELATIONS.iter().find(|relation| self.is(right.start, relation.0));
            let term = self.phrase(right.start + usize::from(relation.is_some())..right.end);
            guards.push((relation.map_or(Relation::AtMost, |relation| relation.1), term));
        }
        // `&name{...}` is a theory atom.
        (!self.is(left.start, "&")).then_some(())?;
        let phrase = self.phrase(places.clone());
        let code = match function {
            Some(_) if is_head => {
                format!(
                    "{} {} {}",
                    self.phrase(places.start..open + 1),
                    codes.join("; "),
                    self.phrase(close..places.end)
                )
            }
            _ => phrase.to_string(),
        };
        Some(Aggregate {
            nots,
            code,
            phrase,
            function: function.unwrap_or(Function::Count),
            guards,
            elements,
        })
    }
}
