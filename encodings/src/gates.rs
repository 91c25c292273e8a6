//! Tseitin gates, in one direction (Plaisted and Greenbaum 1986) or both.
//!
//! A gate folds constants and trivial cases, so it may return one of its inputs and add nothing.
//! Otherwise it adds one variable, and one clause per input plus one.

use crate::sink::tidy_disjunction;
use crate::{ClauseSink, Lit};

/// Which implications tie an output literal to its condition.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Direction {
    /// The output implies the condition.
    Forward,
    /// The condition implies the output.
    Backward,
    /// The output is equivalent to the condition.
    Both,
}

impl Direction {
    /// Whether the output implies the condition.
    #[inline]
    pub fn forward(self) -> bool {
        self != Direction::Backward
    }

    /// Whether the condition implies the output.
    #[inline]
    pub fn backward(self) -> bool {
        self != Direction::Forward
    }

    /// The direction that says the same of the negated output and condition.
    #[inline]
    pub fn flipped(self) -> Direction {
        match self {
            Direction::Forward => Direction::Backward,
            Direction::Backward => Direction::Forward,
            Direction::Both => Direction::Both,
        }
    }

    /// The implications of both directions together.
    #[inline]
    pub fn with(self, other: Direction) -> Direction {
        if self == other { self } else { Direction::Both }
    }
}

/// Ties `output` to the disjunction of `inputs`.
pub fn define_or(sink: &mut impl ClauseSink, output: Lit, inputs: &[Lit], direction: Direction) {
    if direction.forward() && output != Lit::FALSE {
        sink.clause(&[&[!output], inputs].concat());
    }
    if direction.backward() {
        for &input in inputs {
            sink.clause(&[output, !input]);
        }
    }
}

/// Ties `output` to the conjunction of `inputs`.
pub fn define_and(sink: &mut impl ClauseSink, output: Lit, inputs: &[Lit], direction: Direction) {
    if direction.forward() {
        for &input in inputs {
            sink.clause(&[!output, input]);
        }
    }
    if direction.backward() && output != Lit::TRUE {
        let clause: Vec<Lit> = inputs.iter().map(|&input| !input).chain([output]).collect();
        sink.clause(&clause);
    }
}

/// A literal for the disjunction of `inputs`.
pub fn or(sink: &mut impl ClauseSink, inputs: &[Lit], direction: Direction) -> Lit {
    let mut inputs = inputs.to_vec();
    if !tidy_disjunction(&mut inputs) {
        return Lit::TRUE;
    }
    match inputs[..] {
        [] => Lit::FALSE,
        [only] => only,
        _ => {
            let output = sink.new_lit();
            define_or(sink, output, &inputs, direction);
            output
        }
    }
}

/// Sorts a conjunction and drops true and repeated literals. Returns the literal it comes to, if trivial.
pub fn tidy_conjunction(inputs: &mut Vec<Lit>) -> Option<Lit> {
    for lit in inputs.iter_mut() {
        *lit = !*lit;
    }
    let satisfiable = tidy_disjunction(inputs);
    for lit in inputs.iter_mut() {
        *lit = !*lit;
    }
    match inputs[..] {
        _ if !satisfiable => Some(Lit::FALSE),
        [] => Some(Lit::TRUE),
        [only] => Some(only),
        _ => None,
    }
}

/// A literal for the conjunction of `inputs`.
pub fn and(sink: &mut impl ClauseSink, inputs: &[Lit], direction: Direction) -> Lit {
    let mut inputs = inputs.to_vec();
    tidy_conjunction(&mut inputs).unwrap_or_else(|| {
        let output = sink.new_lit();
        define_and(sink, output, &inputs, direction);
        output
    })
}

/// Ties `output` to `a or (b and c)`, in four clauses at most.
#[inline]
pub fn define_or_and(sink: &mut impl ClauseSink, output: Lit, [a, b, c]: [Lit; 3], direction: Direction) {
    if direction.forward() {
        sink.clause(&[!output, a, b]);
        sink.clause(&[!output, a, c]);
    }
    if direction.backward() {
        sink.clause(&[output, !a]);
        sink.clause(&[output, !b, !c]);
    }
}

/// The input or constant that `a or (b and c)` comes to, if any.
#[inline]
pub fn fold_or_and([a, b, c]: [Lit; 3]) -> Option<Lit> {
    if a == Lit::TRUE || b == Lit::FALSE || c == Lit::FALSE || b == !c || a == b || a == c {
        return Some(a);
    }
    let product = match (b, c) {
        (Lit::TRUE, other) | (other, Lit::TRUE) => other,
        _ if b == c => b,
        _ => return None,
    };
    if product == Lit::TRUE || product == !a { Some(Lit::TRUE) } else { (a == Lit::FALSE).then_some(product) }
}

/// A literal for `a or (b and c)`.
#[inline]
pub fn or_and(sink: &mut impl ClauseSink, inputs: [Lit; 3], direction: Direction) -> Lit {
    fold_or_and(inputs).unwrap_or_else(|| {
        let output = sink.new_lit();
        define_or_and(sink, output, inputs, direction);
        output
    })
}

/// Ties `output` to "at least two of the three inputs".
#[inline]
pub fn define_majority(sink: &mut impl ClauseSink, output: Lit, [a, b, c]: [Lit; 3], direction: Direction) {
    for (x, y) in [(a, b), (a, c), (b, c)] {
        if direction.forward() {
            sink.clause(&[!output, x, y]);
        }
        if direction.backward() {
            sink.clause(&[output, !x, !y]);
        }
    }
}

/// Makes `output` equivalent to the parity of a few `inputs`, in `2^inputs` clauses.
pub fn define_parity(sink: &mut impl ClauseSink, output: Lit, inputs: &[Lit]) {
    let mut clause = Vec::with_capacity(inputs.len() + 1);
    for pattern in 0u32..1 << inputs.len() {
        clause.clear();
        clause.extend(inputs.iter().enumerate().map(|(i, lit)| lit.negated_if(pattern >> i & 1 == 1)));
        clause.push(output.negated_if(pattern.count_ones() % 2 == 0));
        sink.clause(&clause);
    }
}
