//! At most one of some literals: all pairs for a few, and a ladder of small groups for many.
//!
//! Each group is excluded pairwise, and one literal for its disjunction joins the next group.
//! Size: about 4 clauses and a third of a variable per literal. With [`Direction::Both`] the new variables
//! are functions of the inputs.

use crate::threshold::Threshold;
use crate::{ClauseSink, Direction, Lit, gates};

const MOST_FOR_PAIRS: Threshold<usize> = Threshold { normal: 8, lowered: 2 };
const GROUP: Threshold<usize> = Threshold { normal: 3, lowered: 2 };

pub(super) fn assert(sink: &mut impl ClauseSink, mut lits: &[Lit], direction: Direction) {
    let mut earlier = Lit::FALSE;
    while lits.len() > MOST_FOR_PAIRS.get() {
        let (group, rest) = lits.split_at(GROUP.get());
        let group = [&[earlier], group].concat();
        exclude_pairs(sink, &group);
        earlier = gates::or(sink, &group, direction);
        lits = rest;
    }
    exclude_pairs(sink, &[&[earlier], lits].concat());
}

fn exclude_pairs(sink: &mut impl ClauseSink, lits: &[Lit]) {
    for (index, &a) in lits.iter().enumerate() {
        for &b in &lits[..index] {
            sink.clause(&[!b, !a]);
        }
    }
}
