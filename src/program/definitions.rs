//! All that can derive an atom, in one form and filed by head.

use super::{Atom, External, Program};
use crate::support::flat::{Groups, Span};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Form {
    Rule,
    Choice,
    Disjunction,
    /// With whether it is true, rather than free.
    External(bool),
}

#[derive(Clone, Copy)]
pub(crate) struct Defining {
    pub form: Form,
    pub body: Span,
    /// Among the program's rules, or its disjunctions.
    pub place: usize,
    heads: Span,
}

pub(crate) struct Definitions {
    all: Vec<Defining>,
    heads: Vec<Atom>,
    by_head: Groups,
}

impl Definitions {
    pub fn new(program: &Program) -> Definitions {
        let (mut all, mut heads) = (Vec::new(), Vec::new());
        for (place, rule) in program.rules.iter().enumerate().filter(|(_, rule)| rule.head().is_some()) {
            let form = if rule.is_choice() { Form::Choice } else { Form::Rule };
            all.push(Defining { form, body: rule.body, place, heads: Span::append(&mut heads, rule.head()) });
        }
        for (place, rule) in program.disjunctions.iter().enumerate() {
            let heads = Span::append(&mut heads, program.literals(rule.heads).iter().map(|head| head.atom()));
            all.push(Defining { form: Form::Disjunction, body: rule.body, place, heads });
        }
        for (atom, value) in program.open_externals() {
            if let External::Free | External::True = value {
                let (form, heads) =
                    (Form::External(value == External::True), Span::append(&mut heads, [atom]));
                all.push(Defining { form, body: Span::default(), place: 0, heads });
            }
        }
        let pairs = (0..)
            .zip(&all)
            .flat_map(|(id, rule)| heads[rule.heads.range()].iter().map(move |head| (head.index(), id)));
        Definitions { by_head: Groups::new(program.atom_count(), pairs), all, heads }
    }

    /// Those with a certain head, each with its number.
    pub fn of(&self, head: Atom) -> impl Iterator<Item = (usize, &Defining)> {
        self.by_head.of(head.index()).iter().map(|&id| (id as usize, &self.all[id as usize]))
    }

    pub fn all(&self) -> &[Defining] {
        &self.all
    }

    pub fn heads(&self, number: usize) -> &[Atom] {
        &self.heads[self.all[number].heads.range()]
    }
}
