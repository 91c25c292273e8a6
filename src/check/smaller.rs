//! Whether a model of a program has a smaller model of its reduct, by one call of varisat.

use tocsat_encodings::{ClauseSink, Lit};

use super::sum::at_least;
use crate::error::Result;
use crate::monitor::Stop;
use crate::program::{Atom, Literal, Program};
use crate::sat::{Solve, Varisat};

/// An atom that some smaller model lacks. `reduct` has the true heads and the body of each rule that fires.
/// The atoms and sums that are `derived` are in every model of that.
pub(super) fn lost_atom<'a>(
    program: &Program,
    reduct: impl Iterator<Item = (Vec<Atom>, &'a [Literal])>,
    holds: impl Fn(Literal) -> bool,
    derived: &[bool],
    stop: &Stop,
) -> Result<Option<Atom>> {
    let mut solver = Varisat::new();
    let mut kept: Vec<Lit> = Vec::with_capacity(program.atom_count());
    let value = |kept: &[Lit], literal: Literal| match literal.positive_atom() {
        Some(atom) => kept[atom.index()],
        None => Lit::constant(holds(literal)),
    };
    // A sum comes after all that is in it.
    for atom in program.atoms() {
        kept.push(match program.sum(atom) {
            _ if derived[atom.index()] || !holds(atom.into()) => Lit::constant(derived[atom.index()]),
            Some(sum) => {
                let terms = program.terms(sum).iter().map(|term| (value(&kept, term.literal), term.weight));
                at_least(&mut solver, &Vec::from_iter(terms), sum.bound)
            }
            None => solver.new_lit(),
        });
    }
    for (heads, body) in reduct {
        let heads = heads.iter().map(|head| kept[head.index()]);
        solver.clause(&body.iter().map(|&literal| !value(&kept, literal)).chain(heads).collect::<Vec<_>>());
    }
    let mut open =
        program.atoms().filter(|&atom| program.sum(atom).is_none() && !kept[atom.index()].is_constant());
    solver.clause(&open.clone().map(|atom| !kept[atom.index()]).collect::<Vec<_>>());
    let model = solver.solve(&[], stop)?;
    Ok(model.and_then(|model| open.find(|atom| !model.holds(kept[atom.index()]))))
}
