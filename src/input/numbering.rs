//! From the atom numbers of an input, which may have huge gaps, to dense atoms.

use std::ops::RangeInclusive;

use rustc_hash::FxHashMap;

use crate::program::{Atom, Literal, Program};

pub(super) const INT: RangeInclusive<i64> = i32::MIN as i64..=i32::MAX as i64;
pub(super) const NATURAL: RangeInclusive<i64> = 0..=i32::MAX as i64;
pub(super) const ATOM: RangeInclusive<i64> = 1..=i32::MAX as i64;

/// Gives each number its atom when it is first seen.
pub(super) struct Numbering {
    /// The atoms of the low numbers, or 0.
    table: Vec<u32>,
    beyond: FxHashMap<u32, u32>,
}

impl Numbering {
    /// The table has room for all numbers of an input of this size that has no gaps.
    pub fn new(input_size: usize) -> Numbering {
        Numbering { table: vec![0; input_size / 4], beyond: FxHashMap::default() }
    }

    #[inline]
    pub fn atom(&mut self, program: &mut Program, number: u32) -> Atom {
        let slot = match self.table.get_mut(number as usize) {
            Some(slot) => slot,
            None => self.beyond.entry(number).or_default(),
        };
        if *slot == 0 {
            *slot = program.hidden_atom().0;
            program.provenance.numbers[*slot as usize] = number;
        }
        Atom(*slot)
    }

    /// Lets the atom's number stand for a new atom from now on.
    pub fn forget(&mut self, program: &mut Program, atom: Atom) {
        let number = std::mem::take(&mut program.provenance.numbers[atom.index()]);
        match self.table.get_mut(number as usize) {
            Some(slot) => *slot = 0,
            None => drop(self.beyond.remove(&number)),
        }
    }

    #[inline]
    pub fn literal(&mut self, program: &mut Program, number: i32) -> Literal {
        self.atom(program, number.unsigned_abs()).positive().complemented_if(number < 0)
    }
}
