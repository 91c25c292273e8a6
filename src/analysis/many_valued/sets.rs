//! The sets that are known so far. No atom is in two.

use crate::program::{Atom, Literal};

const NONE: u32 = u32::MAX;

/// Atoms of which at most one holds.
pub(super) struct Set {
    pub atoms: Vec<Atom>,
    pub basis: Basis,
    pub is_exhaustive: bool,
}

impl Set {
    /// For a choice among values that is made only under a condition: that. One of them holds wherever it does.
    pub fn condition(&self) -> Option<&[Literal]> {
        let Basis::Bound { demands } = &self.basis else { return None };
        demands.first().filter(|_| !demands.iter().any(Vec::is_empty)).map(Vec::as_slice)
    }
}

pub(super) enum Basis {
    /// The program says so. Under each of these conjunctions, it also says that one holds.
    Bound { demands: Vec<Vec<Literal>> },
    /// Their rules exclude each other, and share choices as the heads of an annotated disjunction do.
    Choices,
    /// Their rules exclude each other by what they read of other sets.
    Bodies,
}

pub(super) struct Sets {
    pub all: Vec<Set>,
    /// By atom.
    places: Vec<u32>,
}

impl Sets {
    pub fn new(atom_count: usize) -> Sets {
        Sets { all: Vec::new(), places: vec![NONE; atom_count] }
    }

    /// The place of the set that has this atom and at least one more.
    #[inline]
    pub fn of(&self, atom: Atom) -> Option<usize> {
        let place = self.places[atom.index()] as usize;
        self.all.get(place).is_some_and(|set| set.atoms.len() > 1).then_some(place)
    }

    /// The same for a set of any size.
    pub fn any_of(&self, atom: Atom) -> Option<usize> {
        Some(self.places[atom.index()]).filter(|&place| place != NONE).map(|place| place as usize)
    }

    /// One atom that stands for an atom's set, or else that atom.
    #[inline]
    pub fn field(&self, atom: Atom) -> Atom {
        self.of(atom).map_or(atom, |place| self.all[place].atoms[0])
    }

    pub fn add(&mut self, atoms: &[Atom], basis: Basis) -> usize {
        self.all.push(Set { atoms: Vec::new(), basis, is_exhaustive: false });
        self.extend(self.all.len() - 1, atoms);
        self.all.len() - 1
    }

    pub fn extend(&mut self, place: usize, atoms: &[Atom]) {
        self.all[place].atoms.extend(atoms);
        for atom in atoms {
            self.places[atom.index()] = place as u32;
        }
    }

    pub fn retain(&mut self, keep: impl Fn(usize, &Set) -> bool) {
        self.places.fill(NONE);
        for (place, set) in std::mem::take(&mut self.all).into_iter().enumerate() {
            if keep(place, &set) {
                self.add(&set.atoms, set.basis);
            }
        }
    }
}
