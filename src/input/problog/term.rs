//! Prolog's terms, and how ProbLog prints them.

use std::fmt;
use std::sync::Arc;

use super::operators::{self, Associativity};

/// How deeply the terms of an atom may be nested. Each element of a list is one level.
pub(super) const DEEPEST: u32 = 1000;
pub(super) const CONS: &str = ".";
pub(super) const NIL: &str = "[]";

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(in crate::input) enum Term {
    /// Numbered within its clause.
    Variable(usize),
    Integer(i64),
    /// A floating-point number, as it is printed.
    Real(Arc<str>),
    /// With its quotes.
    Text(Arc<str>),
    /// An atom is one with no arguments.
    Compound(Arc<Compound>),
}

#[derive(Debug, PartialEq, Eq, Hash)]
pub(in crate::input) struct Compound {
    /// With its quotes, if it has any.
    pub name: Arc<str>,
    pub arguments: Vec<Term>,
    depth: u32,
    is_ground: bool,
}

/// A body of a million goals is a term as deep as that, along its last arguments.
impl Drop for Compound {
    fn drop(&mut self) {
        let mut last = self.arguments.pop();
        while let Some(Term::Compound(compound)) = last {
            last = Arc::into_inner(compound).and_then(|mut compound| compound.arguments.pop());
        }
    }
}

impl Term {
    pub fn new(name: impl Into<Arc<str>>, arguments: Vec<Term>) -> Term {
        let depth = arguments.iter().map(|argument| argument.depth() + 1).max().unwrap_or(0);
        let is_ground = arguments.iter().all(Term::is_ground);
        Term::Compound(Arc::new(Compound { name: name.into(), arguments, depth, is_ground }))
    }

    pub fn atom(name: impl Into<Arc<str>>) -> Term {
        Term::new(name, Vec::new())
    }

    /// A finite number, written as Python does.
    pub fn real(value: f64) -> Term {
        let text = format!("{value:?}");
        Term::Real(match text.split_once('e') {
            Some((mantissa, exponent)) => {
                format!("{mantissa}e{:+03}", exponent.parse::<i32>().unwrap_or(0)).into()
            }
            None => text.into(),
        })
    }

    pub fn depth(&self) -> u32 {
        if let Term::Compound(compound) = self { compound.depth } else { 0 }
    }

    pub fn is_ground(&self) -> bool {
        match self {
            Term::Variable(_) => false,
            Term::Compound(compound) => compound.is_ground,
            _ => true,
        }
    }

    /// The name and the arguments. Both are empty for what is no atom or compound.
    pub fn parts(&self) -> (&str, &[Term]) {
        if let Term::Compound(compound) = self { (&compound.name, &compound.arguments) } else { ("", &[]) }
    }

    pub fn arguments(&self) -> &[Term] {
        self.parts().1
    }

    /// The name and the arity.
    pub fn signature(&self) -> (&str, usize) {
        (self.parts().0, self.arguments().len())
    }

    /// The same name, with variable `i` as argument `i`.
    pub fn most_general(&self) -> Term {
        Term::new(self.parts().0, (0..self.arguments().len()).map(Term::Variable).collect())
    }

    /// What `\+` or `not` stands before.
    pub fn negated(&self) -> Option<&Term> {
        if let ("\\+" | "not", [inner]) = self.parts() { Some(inner) } else { None }
    }

    /// The operands of a chain such as `a, b, c`, however it is bracketed.
    pub fn operands(&self, operator: &str) -> Vec<&Term> {
        let (mut operands, mut open) = (Vec::new(), vec![self]);
        while let Some(term) = open.pop() {
            match term.parts() {
                (name, [left, right]) if name == operator => open.extend([right, left]),
                _ => operands.push(term),
            }
        }
        operands
    }

    /// It and all terms in it, from left to right.
    pub fn subterms(&self) -> impl Iterator<Item = &Term> {
        let (mut first, mut open) = (Some(self), Vec::new());
        std::iter::from_fn(move || {
            let term = first.take().or_else(|| open.pop())?;
            open.extend(term.arguments().iter().rev());
            Some(term)
        })
    }

    /// Each occurrence of a variable.
    pub fn variables(&self) -> impl Iterator<Item = usize> {
        let terms = (!self.is_ground()).then(|| self.subterms()).into_iter().flatten();
        terms.filter_map(|term| if let Term::Variable(variable) = term { Some(*variable) } else { None })
    }

    /// The same name with other arguments.
    pub fn map_arguments(&self, map: impl FnMut(&Term) -> Term) -> Term {
        match self {
            Term::Compound(compound) if !compound.arguments.is_empty() => {
                Term::new(Arc::clone(&compound.name), compound.arguments.iter().map(map).collect())
            }
            _ => self.clone(),
        }
    }

    /// Puts a term for each variable.
    pub fn substituted(&self, value: &mut impl FnMut(usize) -> Term) -> Term {
        match self {
            Term::Variable(variable) => value(*variable),
            _ if self.is_ground() => self.clone(),
            _ => self.map_arguments(|argument| argument.substituted(value)),
        }
    }

    /// For a message, with the names that the variables have in the source.
    pub fn written(&self, names: &[Arc<str>]) -> String {
        let name = |variable: usize| names.get(variable).map_or_else(|| "_".into(), Arc::clone);
        self.substituted(&mut |variable| Term::atom(name(variable))).to_string()
    }

    /// That of its operator, unless it is printed in brackets of its own.
    fn priority(&self) -> u32 {
        match self.parts() {
            (",", _) => 0,
            (name, [_, _]) => operators::infix(name).map_or(0, |(priority, _)| priority),
            (name, [_]) => operators::prefix(name).unwrap_or(0),
            _ => 0,
        }
    }

    fn write_operand(&self, highest: u32, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if self.priority() > highest { write!(f, "({self})") } else { write!(f, "{self}") }
    }

    /// Writes the operands along the right edge of a chain, and returns the last, which it does not write.
    fn write_chain(
        &self,
        name: &str,
        separator: &str,
        f: &mut fmt::Formatter<'_>,
    ) -> Result<&Term, fmt::Error> {
        let mut rest = self;
        while let (other, [first, tail]) = rest.parts()
            && other == name
        {
            f.write_str(if std::ptr::eq(rest, self) { "" } else { separator })?;
            first.write_operand(999, f)?;
            rest = tail;
        }
        Ok(rest)
    }
}

/// Where ProbLog would print two terms alike, this adds parentheses.
impl fmt::Display for Term {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (name, arguments) = match self {
            Term::Variable(_) => return f.write_str("_"),
            Term::Integer(number) => return write!(f, "{number}"),
            Term::Real(text) | Term::Text(text) => return f.write_str(text),
            Term::Compound(_) => self.parts(),
        };
        let space = if name.starts_with(char::is_alphabetic) { " " } else { "" };
        let (infix, prefix) = (operators::infix(name), operators::prefix(name).filter(|_| space.is_empty()));
        match (name, arguments, infix, prefix) {
            (_, [], ..) => f.write_str(name),
            (CONS, [_, _], ..) => {
                f.write_str("[")?;
                match self.write_chain(CONS, ", ", f)? {
                    tail if tail.parts() == (NIL, &[]) => f.write_str("]"),
                    tail => write!(f, " | {tail}]"),
                }
            }
            (",", [_, _], ..) => {
                f.write_str("(")?;
                let last = self.write_chain(",", ", ", f)?;
                f.write_str(", ")?;
                last.write_operand(999, f)?;
                f.write_str(")")
            }
            (";", [_, _], ..) => {
                let last = self.write_chain(";", "; ", f)?;
                write!(f, "; {last}")
            }
            (_, [left, right], Some((priority, associativity)), _) => {
                left.write_operand(priority - u32::from(associativity != Associativity::Left), f)?;
                write!(f, "{space}{name}{space}")?;
                right.write_operand(priority - u32::from(associativity != Associativity::Right), f)
            }
            (_, [operand], _, Some(priority)) if !matches!(operand, Term::Integer(_) | Term::Real(_)) => {
                f.write_str(name)?;
                operand.write_operand(priority, f)
            }
            (_, [first, others @ ..], ..) => {
                write!(f, "{name}({first}")?;
                for argument in others {
                    write!(f, ",{argument}")?;
                }
                f.write_str(")")
            }
        }
    }
}
