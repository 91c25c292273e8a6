//! Level ranks for the atoms of a cyclic component `S`.
//!
//! ```text
//! dep(a,b) <-> b and x_a > x_b          gap(a,b) <-> b and x_a > x_b + 1
//! int(r)   <-> guard(r) and low(r, dep(a,.))
//! ext(r)   <-> guard(r) and low(r, false)
//!
//! weak:    a -> OR of int(r)            and each gate only from left to right
//! strong:  a <-> OR of int(r)           not a -> x_a = |S|+1
//!          ext(r) -> x_a = 1            int(r) -> ext(r) or not low(r, gap(a,.))
//! ```
//!
//! The variables hold `x - 1`.

use tocsat_encodings::ranks::{Notation, Rank, Ranks};
use tocsat_encodings::{ClauseSink, Direction, Lit, gates};

use super::emitter::Emitter;
use super::equations::{Equations, Head, Member, Need};
use super::evaluate::Evaluator;
use super::support::Bodies;

/// The ranks for a component of this many atoms. Only strong ranks need a value for false atoms.
pub(super) fn ranks_for(notation: Notation, atoms: u64, strong: bool) -> Ranks {
    Ranks::new(notation, (atoms + u64::from(strong)).saturating_sub(1) as u32, strong)
}

/// Reserves binary ranks for the atoms that an elimination left, by their place in the component.
pub(super) fn reserve_for_core(out: &mut Emitter<'_>, core: &[u32]) -> (Ranks, impl Fn(u32) -> Rank + use<>) {
    let ranks = ranks_for(Notation::Binary, core.len() as u64, out.is_unique());
    let mut table = vec![None; core.last().map_or(0, |&last| last as usize + 1)];
    for &index in core {
        table[index as usize] = Some(ranks.reserve(&mut out.clauses));
    }
    (ranks, move |index: u32| table[index as usize].expect("the atom is in the core"))
}

pub(super) fn encode(out: &mut Emitter<'_>, equations: &Equations, ranks: Ranks, rank: impl Fn(u32) -> Rank) {
    let (mut evaluator, mut bodies) = (Evaluator::new(equations), Bodies::default());
    let (mut deps, mut gaps) = (Deps::default(), Deps::default());
    let direction = out.direction;
    for head in &equations.heads {
        let x_a = rank(head.atom.index);
        out.ranks(|clauses| ranks.declare(clauses, x_a));
        deps.define(equations, head, |b| {
            let dep = out.clauses.new_lit();
            out.ranks(|clauses| ranks.define_above(clauses, dep, b.truth, [x_a, rank(b.index)], direction));
            dep
        });
        if !out.is_unique() {
            weak_support(out, &mut evaluator, &mut bodies, head, &deps, |_| true);
            continue;
        }
        gaps.define(equations, head, |b| {
            let gap = out.clauses.new_lit();
            out.ranks(|clauses| {
                ranks.define_far_above(clauses, gap, b.truth, [x_a, rank(b.index)], direction)
            });
            gap
        });
        let mut ints = Vec::new();
        for r in equations.supports(head) {
            let int = evaluator.support(out, r, &|b| deps.of(b));
            let ext = if r.needs.is_empty() { int } else { evaluator.support(out, r, &|_| Lit::FALSE) };
            let mut no_gap = vec![!int, ext];
            no_gap.extend(r.needs.iter().map(|&need| !evaluator.need(out, need, &|b| gaps.of(b))));
            out.ranks(|clauses| {
                clauses.clause(&no_gap);
                ranks.imply_lowest(clauses, ext, x_a);
            });
            ints.push(int);
        }
        gates::define_or(&mut out.clauses, head.atom.truth, &ints, Direction::Both);
        out.ranks(|clauses| ranks.imply_highest(clauses, !head.atom.truth, x_a));
    }
}

/// Adds `a -> OR of int(r)`.
///
/// A `dep` that `is_free` to be false, and that only one plain rule uses, serves as that rule's `int`.
pub(super) fn weak_support(
    out: &mut Emitter<'_>,
    evaluator: &mut Evaluator<'_>,
    bodies: &mut Bodies,
    head: &Head,
    deps: &Deps,
    is_free: impl Fn(Member) -> bool,
) {
    bodies.clear();
    for r in evaluator.equations.supports(head) {
        let own = match *r.needs {
            [Need::Atom(b)] if deps.occurs_once(b) && is_free(b) => Some(deps.of(b)),
            _ => None,
        };
        let needs = r.needs.iter().map(|&need| evaluator.need(out, need, &|b| deps.of(b)));
        bodies.push(r.guard.iter().copied().filter(|&lit| lit != head.atom.truth).chain(needs), own);
    }
    bodies.follow_from(out, head.atom.truth);
}

/// One literal for each atom that a head depends on.
#[derive(Default)]
pub(super) struct Deps {
    /// Sorted, once for each occurrence.
    members: Vec<Member>,
    lits: Vec<Lit>,
}

impl Deps {
    /// Starts over for another head. `make` is called once for each other atom, in order.
    pub fn define(&mut self, equations: &Equations, head: &Head, mut make: impl FnMut(Member) -> Lit) {
        equations.dependencies(head, &mut self.members);
        self.lits.clear();
        for same in self.members.chunk_by(PartialEq::eq) {
            self.lits.extend(std::iter::repeat_n(make(same[0]), same.len()));
        }
    }

    /// The literal for `b`. No atom is ranked above itself, so for the head it is false.
    fn of(&self, b: Member) -> Lit {
        self.members.binary_search(&b).map_or(Lit::FALSE, |place| self.lits[place])
    }

    fn occurs_once(&self, b: Member) -> bool {
        self.members.get(self.members.partition_point(|&other| other < b) + 1) != Some(&b)
    }
}
