//! The sets of shared heads for which a check must be expanded.
//!
//! All subsets will do, but most programs need few. varisat looks for a model of the component that passes the
//! sets so far and still has a smaller model, until there is none. It sees the component alone, so this does not
//! solve the program.

use std::cell::Cell;
use std::io;
use std::rc::Rc;

use bitvec::vec::BitVec;
use tocsat_encodings::bounds::BoundEncoding;
use tocsat_encodings::threshold::Threshold;
use tocsat_encodings::{ClauseSink, Direction, Lit};

use super::logic::Memo;
use super::reduct::Reduct;
use super::{Checking, HeadCycle};
use crate::error::Result;
use crate::monitor::Stop;
use crate::shortcut::{Shortcut, Shortcuts};
use crate::support::varisat::Varisat;

/// By shared head, whether it is in the set.
pub(super) type Set = BitVec;

/// With so few shared heads, all subsets are taken without a search.
const FEW_HEADS: Threshold<usize> = Threshold { normal: 2, lowered: 0 };
/// Work is counted in bytes of varisat's proof, and in variables for each call: about 10^7 a second. Each search
/// may take so much for each input of its circuit, and beyond that all share one unit for each two clauses allowed.
const WORK_PER_INPUT: Threshold<u64> = Threshold { normal: 2000, lowered: 20 };
const CLAUSES_PER_SHARED_WORK: Threshold<u64> = Threshold { normal: 2, lowered: 1 << 20 };

/// The sets of each cycle, or `None` for one whose check is left for later.
pub(super) fn for_each(
    cycles: &[HeadCycle],
    checking: Checking,
    stop: &Stop,
    shortcuts: &mut Shortcuts,
) -> Result<Vec<Option<Vec<Set>>>> {
    let (Checking::Expanded(mut clauses) | Checking::ExpandedIfSmall(mut clauses)) = checking else {
        return Ok(vec![None; cycles.len()]);
    };
    let (mut shared_work, mut all) = (clauses / CLAUSES_PER_SHARED_WORK.get(), Vec::new());
    for cycle in cycles {
        let (heads, size) = (cycle.reduct.shared_heads().len(), cycle.reduct.size());
        let (most, mut sets) = (clauses / size, None);
        if heads > FEW_HEADS.get() || most < 1 << heads {
            let work = Work(Rc::new(Cell::new(shared_work + WORK_PER_INPUT.get() * size.min(1 << 12))));
            sets = Finder::new(&cycle.reduct, &work, stop).find_all(most);
            shared_work = shared_work.min(work.0.get());
            shortcuts.add(Shortcut::NeededSets, usize::from(sets.is_some()));
            stop.check()?;
        }
        if sets.is_none() && heads < 63 && 1 << heads <= most + 1 {
            shortcuts.add(Shortcut::AllSets, 1);
            sets = Some(
                (1..1u64 << heads)
                    .map(|bits| (0..heads).map(|head| bits >> head & 1 == 1).collect())
                    .collect(),
            );
        }
        match &sets {
            Some(sets) => clauses -= sets.len() as u64 * size,
            None if matches!(checking, Checking::Expanded(_)) => return Err(cycle.refusal()),
            None => {}
        }
        all.push(sets);
    }
    Ok(all)
}

/// The work that is left.
#[derive(Clone)]
struct Work(Rc<Cell<u64>>);

impl Work {
    fn spend(&self, units: u64) -> Option<()> {
        let left = self.0.get().checked_sub(units);
        self.0.set(left.unwrap_or(0));
        left.map(drop)
    }
}

impl io::Write for Work {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.spend(bytes.len() as u64).map(|()| bytes.len()).ok_or(io::ErrorKind::StorageFull.into())
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

struct Finder<'a> {
    reduct: &'a Reduct,
    solver: Varisat,
    work: &'a Work,
    reads: Vec<[Lit; 2]>,
    removed: Vec<Lit>,
}

impl<'a> Finder<'a> {
    /// Asks for a model of the pivots' rules, and a removal with no objection.
    fn new(reduct: &'a Reduct, work: &'a Work, stop: &Stop) -> Finder<'a> {
        let mut solver = Varisat::metered(work.clone(), stop);
        let reads: Vec<[Lit; 2]> =
            reduct.reads().iter().map(|_| solver.new_lit()).map(|lit| [lit, !lit]).collect();
        let removed: Vec<Lit> = (0..reduct.pivot_count()).map(|_| solver.new_lit()).collect();
        let mut memo = Memo::new(Direction::Backward, BoundEncoding::Auto);
        let mut logic = memo.on(&mut solver);
        let mut forbidden = reduct.objections(&mut logic, &reads, &removed);
        let truths: Vec<Lit> = reads[..removed.len()].iter().map(|read| read[0]).collect();
        for (heads, mut body) in reduct.bodies(&mut logic, &reads, &truths, |_| true) {
            body.extend(heads.iter().map(|&head| reads[head as usize][1]));
            forbidden.push(body);
        }
        for conjunction in &forbidden {
            logic.forbid(conjunction);
        }
        // A false atom would only make the set larger.
        for (&removed, truth) in removed.iter().zip(truths) {
            solver.clause(&[!removed, truth]);
        }
        Finder { reduct, solver, work, reads, removed }
    }

    /// `None` if there are more than `most`, or the work runs out.
    fn find_all(mut self, most: u64) -> Option<Vec<Set>> {
        let (mut memo, mut sets) = (Memo::new(Direction::Forward, BoundEncoding::Auto), Vec::new());
        let shared = &self.removed[..self.reduct.shared_heads().len()];
        while let Some(is_true) = self.solver.model(&[]).ok()? {
            self.work.spend(is_true.len() as u64 + self.reduct.size())?;
            let holds = |lit: &Lit| is_true[lit.var_number() as usize];
            sets.push(shared.iter().map(holds).collect());
            if sets.len() as u64 > most {
                return None;
            }
            let removed: Vec<Lit> = self.removed.iter().map(|lit| Lit::constant(holds(lit))).collect();
            let clause = self.reduct.clause(&mut memo.on(&mut self.solver), &self.reads, &removed);
            self.solver.clause(&clause);
            // The expansion of a set covers every removal of the other pivots.
            self.solver.clause(&shared.iter().map(|lit| lit.negated_if(holds(lit))).collect::<Vec<_>>());
        }
        Some(sets)
    }
}
