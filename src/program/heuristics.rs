//! `#heuristic`, which steers a search and changes no answer set.

use super::{Atom, Literal};
use crate::support::flat::Span;

/// What a directive does to its atom.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Modifier {
    Level,
    Sign,
    Factor,
    Init,
    /// A level, and a positive sign.
    True,
    /// A level, and a negative sign.
    False,
}

impl Modifier {
    /// In the order of their numbers in aspif.
    pub const ALL: [(&str, Modifier); 6] = [
        ("level", Modifier::Level),
        ("sign", Modifier::Sign),
        ("factor", Modifier::Factor),
        ("init", Modifier::Init),
        ("true", Modifier::True),
        ("false", Modifier::False),
    ];
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Heuristic {
    pub atom: Atom,
    pub modifier: Modifier,
    pub bias: i16,
    pub priority: u16,
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Heuristics {
    directives: Vec<(Heuristic, Span)>,
    conditions: Vec<Literal>,
}

impl Heuristics {
    /// The condition has no sums. As in clasp, the bias and the priority are cut to 16 bits.
    pub fn add(&mut self, atom: Atom, modifier: Modifier, [bias, priority]: [i32; 2], condition: &[Literal]) {
        let bias = bias.clamp(i16::MIN.into(), i16::MAX.into()) as i16;
        let priority = priority.clamp(0, u16::MAX.into()) as u16;
        let condition = Span::append(&mut self.conditions, condition.iter().copied());
        self.directives.push((Heuristic { atom, modifier, bias, priority }, condition));
    }

    pub fn is_empty(&self) -> bool {
        self.directives.is_empty()
    }

    /// Each with its condition.
    pub fn iter(&self) -> impl Iterator<Item = (Heuristic, &[Literal])> {
        self.directives.iter().map(|&(heuristic, condition)| (heuristic, &self.conditions[condition.range()]))
    }
}
