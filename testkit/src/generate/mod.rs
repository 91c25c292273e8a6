//! Random programs and options. The small programs have many loops, through aggregates above all.

mod aspif;
mod built;
mod disjunctive;
mod families;
mod many_valued;
mod shaped;
mod steps;
mod text;
mod weighted;

pub use aspif::aspif;
pub use built::built;
pub use disjunctive::disjunctive;
pub use shaped::shaped;
pub use steps::{Loops, steps};
pub use text::text;
use tocsat::{BoundEncoding, EliminationForm, Options, Program, Ranking, Reader};
pub use weighted::weighted;

use crate::Dice;

/// A program as a list of statements, any of which can be left out.
#[derive(Clone, Debug)]
pub struct Script {
    /// Whether it is aspif rather than text.
    pub is_aspif: bool,
    /// One line each.
    pub statements: Vec<String>,
}

impl Script {
    /// The whole file.
    pub fn source(&self) -> String {
        let lines: String = self.statements.iter().map(|statement| format!("{statement}\n")).collect();
        if self.is_aspif { format!("asp 1 0 0\n{lines}0\n") } else { lines }
    }
}

/// A program from any of the generators, with a description of it. `None` if it would need a grounder.
pub fn program(dice: &mut Dice<'_>) -> Option<(Program, String)> {
    let source = match dice.below(5) {
        0 => text(dice, false).source(),
        1 => {
            let program = built(dice);
            let description = format!("{program:?}");
            return Some((program, description));
        }
        2 => disjunctive(dice).source(),
        _ => aspif(dice).source(),
    };
    match Reader::new().without_grounder().read_bytes("random", source.as_bytes()) {
        Ok(program) => Some((program, source)),
        Err(tocsat::Error::NeedsGrounder { reason, .. }) if reason.contains("negative weight") => None,
        Err(error) => panic!("{error}\n{source}"),
    }
}

/// Every ranking.
pub const RANKINGS: [Ranking; 4] = [Ranking::Auto, Ranking::Unary, Ranking::Binary, Ranking::Elimination];
/// Every encoding of bounds.
pub const BOUND_ENCODINGS: [BoundEncoding; 4] =
    [BoundEncoding::Auto, BoundEncoding::Sequential, BoundEncoding::Totalizer, BoundEncoding::Adder];

/// Any options that go together.
pub fn options(dice: &mut Dice<'_>) -> Options {
    let mut options = Options::default();
    options.ranking = dice.pick(&RANKINGS);
    options.bounds = dice.pick(&BOUND_ENCODINGS);
    options.unique = dice.one_in(2);
    options.simplify = !dice.one_in(3);
    options.project = dice.one_in(8);
    options.levels = options.ranking != Ranking::Elimination && !options.project && dice.one_in(5);
    options.elimination_form =
        dice.pick(&[EliminationForm::Auto, EliminationForm::Circuit, EliminationForm::Acyclic]);
    options.max_fill = dice.pick(&[None, None, Some(0), Some(2), Some(8)]);
    options
}

/// The shape that the generators share.
#[derive(Clone, Copy)]
struct Shape {
    atoms: i64,
    /// The first atoms are chosen freely, which keeps most programs satisfiable.
    free: i64,
    rules: i64,
    /// Whether a body has at most one positive atom that is not free.
    linear: bool,
    /// Large weights are multiples of this, give or take one.
    scale: i64,
}

impl Shape {
    fn new(dice: &mut Dice<'_>) -> Shape {
        let free = dice.within(1..=4);
        let derived = dice.within(1..=6);
        let scale = dice.pick(&[1, 1, 1, 1, 7, 20_000_000]);
        Shape { atoms: free + derived, free, rules: dice.within(1..=12), linear: dice.one_in(3), scale }
    }

    fn any_atom(self, dice: &mut Dice<'_>) -> i64 {
        dice.within(1..=self.atoms)
    }

    fn derived_atom(self, dice: &mut Dice<'_>) -> i64 {
        dice.within(self.free + 1..=self.atoms)
    }

    /// An atom's number, negated for `not`. Most are positive and derived, so that loops are common.
    fn literal(self, dice: &mut Dice<'_>) -> i64 {
        match dice.below(8) {
            0..=3 => self.derived_atom(dice),
            4 | 5 => dice.within(1..=self.free),
            _ => -self.any_atom(dice),
        }
    }

    fn body(self, dice: &mut Dice<'_>) -> Vec<i64> {
        if !self.linear {
            let shortest = i64::from(!dice.one_in(12));
            return dice.list(shortest..=3, |dice| self.literal(dice));
        }
        let mut body = dice.list(0..=2, |dice| dice.within(1..=self.free) * dice.pick(&[1, 1, -1]));
        if !dice.one_in(4) {
            body.push(self.derived_atom(dice));
        }
        body
    }

    /// Heads and bodies that give most programs a way into a ring of derived atoms, and most of the ring.
    fn backbone(self, dice: &mut Dice<'_>) -> Vec<(i64, Vec<i64>)> {
        let guard = |dice: &mut Dice<'_>| {
            dice.list(0..=1, |dice| dice.within(1..=self.free) * dice.pick(&[1, 1, -1]))
        };
        let mut rules = dice.list(1..=2, |dice| (self.derived_atom(dice), vec![dice.within(1..=self.free)]));
        for atom in self.free + 1..=self.atoms {
            let previous = if atom == self.free + 1 { self.atoms } else { atom - 1 };
            if !dice.one_in(5) {
                rules.push((atom, [guard(dice), vec![previous]].concat()));
            }
        }
        if dice.one_in(5) { Vec::new() } else { rules }
    }

    fn weight(self, dice: &mut Dice<'_>) -> i64 {
        dice.pick(&[1, 1, 1, 2, 2, 3, 5, 0]) * self.scale + i64::from(self.scale > 1 && dice.one_in(3))
    }

    /// A bound that is often exactly the sum of some of the weights.
    fn bound(self, dice: &mut Dice<'_>, weights: impl Iterator<Item = i64>) -> i64 {
        weights.filter(|_| dice.one_in(2)).sum::<i64>() + dice.pick(&[0, 0, 0, 1, 1, -1])
    }
}
