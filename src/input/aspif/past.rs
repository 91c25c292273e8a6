//! What earlier steps have settled about their atoms. As in clasp, a later step can define only an external one.

use rustc_hash::FxHashSet;

use crate::input::numbering::Numbering;
use crate::program::{Atom, Literal, Program};

#[derive(Clone, Copy, PartialEq, Eq)]
enum Standing {
    /// It has no rule, and is not external.
    False,
    Fact,
    Defined,
    Open,
}

/// By atom of the earlier steps.
#[derive(Default)]
pub(super) struct Past(Vec<Standing>);

impl Past {
    /// Ends a step of the program.
    pub fn close(program: &mut Program) -> Past {
        program.drop_assumptions();
        program.settle_externals();
        let mut standings = vec![Standing::False; program.atom_count()];
        let in_disjunctions = program.disjunctions.iter().flat_map(|rule| program.literals(rule.heads));
        for head in
            in_disjunctions.map(|head| head.atom()).chain(program.rules.iter().filter_map(|rule| rule.head()))
        {
            standings[head.index()] = Standing::Defined;
        }
        let facts = program.rules.iter().filter(|rule| rule.body.len() == 0 && !rule.is_choice());
        for fact in facts.filter_map(|rule| rule.head()) {
            standings[fact.index()] = Standing::Fact;
        }
        standings[Literal::TRUE.atom().index()] = Standing::Fact;
        for atom in program.externals.iter().map(|declaration| declaration.atom) {
            standings[atom.index()] = Standing::Open;
        }
        Past(standings)
    }

    /// Within clingo, the grounder hears which atoms are false, and takes a new one if it meets such a name again.
    /// A grounder alone uses the old number. Here that stands for a new atom, unless its name would be lost.
    pub fn forget_false_atoms(&self, program: &mut Program, numbering: &mut Numbering) {
        let shown: FxHashSet<Literal> = program.outputs.iter().map(|output| output.condition).collect();
        for atom in program.atoms() {
            if self.is_false(atom)
                && program.provenance.numbers[atom.index()] > 0
                && !shown.contains(&atom.into())
            {
                numbering.forget(program, atom);
            }
        }
    }

    pub fn is_false(&self, atom: Atom) -> bool {
        self.standing(atom) == Standing::False
    }

    /// Whether a literal of an atom is plainly false.
    pub fn refutes(&self, literal: Literal) -> bool {
        self.standing(literal.atom()) == if literal.is_negative() { Standing::Fact } else { Standing::False }
    }

    fn standing(&self, atom: Atom) -> Standing {
        self.0.get(atom.index()).copied().unwrap_or(Standing::Open)
    }

    pub fn is_open(&self, atom: Atom) -> bool {
        self.standing(atom) == Standing::Open
    }

    /// Takes the settled atoms out of a head. Returns whether a fact was among them, or else an atom that is
    /// defined again.
    pub fn trim(&self, heads: &mut Vec<Atom>) -> Result<bool, Atom> {
        if let Some(&again) = heads.iter().find(|&&head| self.standing(head) == Standing::Defined) {
            return Err(again);
        }
        let has_fact = heads.iter().any(|&head| self.standing(head) == Standing::Fact);
        heads.retain(|&head| self.is_open(head));
        Ok(has_fact)
    }
}
