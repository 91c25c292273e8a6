//! The sets of shared heads for which a check is expanded.
//!
//! With all shared heads fixed, the expansion of a set is little more than its loop formula, and most programs need
//! few. Where the [`Finder`] sees no end to those, fewer heads are fixed: a *cover*, which has all but one of each
//! disjunction. A grounder's atoms for an aggregate are then left to be derived. All subsets of it will do.

use bitvec::vec::BitVec;

use super::finder::{Finder, Work};
use super::reduct::Reduct;
use super::{Checking, HeadCycle};
use crate::analysis::parameters::*;
use crate::error::Result;
use crate::monitor::Stop;
use crate::program::Program;
use crate::shortcut::{Shortcut, Shortcuts};
use crate::support::flat::Groups;

/// All bits are by shared head.
#[derive(Clone)]
pub(super) struct Expansion {
    /// The heads that a set decides on. The others are derived.
    pub fixed: BitVec,
    pub sets: Vec<BitVec>,
}

impl Expansion {
    /// By all subsets, if there are at most so many.
    fn in_full(fixed: BitVec, most: u64) -> Option<Expansion> {
        // If all are fixed, a smaller model lacks one of them.
        let (first, heads) = (u64::from(fixed.all()), Vec::from_iter(fixed.iter_ones()));
        let end = 1u64.checked_shl(heads.len() as u32).filter(|&end| end - first <= most)?;
        let set = |bits: u64| {
            let mut set = BitVec::repeat(false, fixed.len());
            for (place, &head) in heads.iter().enumerate() {
                set.set(head, bits >> place & 1 == 1);
            }
            set
        };
        Some(Expansion { sets: (first..end).map(set).collect(), fixed })
    }
}

/// That of each cycle, or `None` for one whose check is left for later.
pub(super) fn for_each(
    program: &Program,
    cycles: &[HeadCycle],
    checking: Checking,
    stop: &Stop,
    shortcuts: &mut Shortcuts,
) -> Result<Vec<Option<Expansion>>> {
    let (Checking::Expanded(mut clauses) | Checking::ExpandedIfSmall(mut clauses)) = checking else {
        return Ok(vec![None; cycles.len()]);
    };
    let mut chooser =
        Chooser { program, shared_work: clauses / CLAUSES_PER_SHARED_WORK.get(), stop, shortcuts };
    let mut all = Vec::new();
    for cycle in cycles {
        let expansion = chooser.choose(&cycle.reduct, clauses / cycle.reduct.size());
        stop.check()?;
        match &expansion {
            Some(expansion) => clauses -= expansion.sets.len() as u64 * cycle.reduct.size(),
            None if matches!(checking, Checking::Expanded(_)) => return Err(cycle.refusal()),
            None => {}
        }
        all.push(expansion);
    }
    Ok(all)
}

struct Chooser<'a> {
    program: &'a Program,
    shared_work: u64,
    stop: &'a Stop,
    shortcuts: &'a mut Shortcuts,
}

impl Chooser<'_> {
    /// One of at most so many sets.
    fn choose(&mut self, reduct: &Reduct, most: u64) -> Option<Expansion> {
        let (all, cover) = (BitVec::repeat(true, reduct.shared_heads().len()), cover(reduct));
        if all.len() <= FEW_HEADS
            && let Some(expansion) = Expansion::in_full(all.clone(), most)
        {
            return self.take(expansion, Shortcut::AllSets);
        }
        let has_small_cover = cover.count_ones() <= LARGEST_COVER;
        let (most_at_first, kept_back) = if has_small_cover {
            (most.min(2 << cover.count_ones()), self.shared_work / 2)
        } else {
            (most, 0)
        };
        let found = self.search(reduct, WORK_PER_INPUT.get(), kept_back, |work, stop| {
            Finder::for_component(reduct, work).find_all(&all, most_at_first, stop)
        });
        if let Some(sets) = found {
            return self.take(Expansion { fixed: all, sets }, Shortcut::NeededSets);
        }
        let program = self.program;
        if has_small_cover
            && let Some(sets) = self.search(reduct, WORK_PER_INPUT_FOR_COVER.get(), 0, |work, stop| {
                Finder::in_program(reduct, program, work).find_all(&cover, most, stop)
            })
        {
            return self.take(Expansion { fixed: cover, sets }, Shortcut::NeededSetsOfCover);
        }
        self.take(Expansion::in_full(cover, most)?, Shortcut::AllSetsOfCover)
    }

    /// Gives `find` its own work, and the shared work but for what is `kept_back`.
    fn search<T>(
        &mut self,
        reduct: &Reduct,
        per_input: u64,
        kept_back: u64,
        find: impl FnOnce(&Work, &Stop) -> T,
    ) -> T {
        let shared = self.shared_work - kept_back;
        let work = Work::new(shared + per_input * reduct.size().min(1 << 12));
        let found = find(&work, self.stop);
        self.shared_work = kept_back + shared.min(work.left());
        found
    }

    fn take(&mut self, expansion: Expansion, shortcut: Shortcut) -> Option<Expansion> {
        self.shortcuts.add(shortcut, 1);
        Some(expansion)
    }
}

/// Leaves out the heads that are in the fewest disjunctions, as long as no disjunction loses two.
fn cover(reduct: &Reduct) -> BitVec {
    let (count, disjunctions) = (reduct.shared_heads().len(), (0..).zip(reduct.disjunctions()));
    let users = Groups::new(
        count,
        disjunctions.flat_map(|(id, heads)| heads.iter().map(move |&head| (head as usize, id))),
    );
    let (mut heads, mut cover) = (Vec::from_iter(0..count), BitVec::repeat(true, count));
    let mut has_lost = vec![false; reduct.disjunctions().count()];
    heads.sort_by_key(|&head| users.of(head).len());
    for head in heads {
        if !users.of(head).iter().any(|&id| has_lost[id as usize]) {
            cover.set(head, false);
            for &id in users.of(head) {
                has_lost[id as usize] = true;
            }
        }
    }
    cover
}
