//! The rules of a cyclic component `S`, split into what is inside `S` and what is not.
//!
//! A rule `r` becomes a [`Support`]. Its guard is every conjunct that keeps its real truth value: the
//! antimonotone part, atoms outside `S`, and for a choice rule the head. Its needs are the rest of
//! `low(r, f)`: the atoms of `S`, and the sums that have such atoms in them.

use rustc_hash::FxHashMap;
use tocsat_encodings::Lit;
use tocsat_encodings::bounds::Term;

use crate::analysis::Analysis;
use crate::program::{Atom, Literal, Sum};
use crate::support::flat::Span;

/// An atom of the component.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Member {
    /// Its place in the component.
    pub index: u32,
    pub truth: Lit,
}

/// A monotone condition on the component's atoms.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Need {
    Atom(Member),
    /// A place in [`Equations::sums`].
    Sum(usize),
}

#[derive(Clone, Debug)]
pub(crate) struct InnerSum {
    pub bound: u64,
    pub outside: Vec<Term>,
    pub inside: Vec<(Need, u64)>,
}

#[derive(Clone, Copy)]
pub(crate) struct Support<'a> {
    pub guard: &'a [Lit],
    pub needs: &'a [Need],
}

/// An atom and its supports.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Head {
    pub atom: Member,
    supports: Span,
}

#[derive(Debug, Default)]
pub(crate) struct Equations {
    pub heads: Vec<Head>,
    pub sums: Vec<InnerSum>,
    supports: Vec<[Span; 2]>,
    guards: Vec<Lit>,
    needs: Vec<Need>,
}

impl Equations {
    /// The equations of some atoms of one component.
    pub fn of(analysis: &Analysis, atoms: &[Atom]) -> Equations {
        let mut builder =
            Builder { analysis, equations: Equations::default(), sum_places: FxHashMap::default() };
        let (mut guard, mut needs) = (Vec::new(), Vec::new());
        for &atom in atoms {
            let head = builder.member(atom);
            builder.equations.add_head(head);
            for rule in analysis.rules_of(atom) {
                guard.clear();
                needs.clear();
                if rule.is_choice() {
                    guard.push(head.truth);
                }
                for &literal in analysis.program.literals(rule.body) {
                    builder.conjunct(atom, literal, &mut guard, &mut needs);
                }
                guard.retain(|&lit| lit != Lit::TRUE);
                if !needs.iter().any(|need| matches!(need, Need::Atom(other) if *other == head)) {
                    builder.equations.add_support(Support { guard: &guard, needs: &needs });
                }
            }
        }
        builder.equations
    }

    /// No equations yet, over the same sums.
    pub fn with_sums_of(other: &Equations) -> Equations {
        Equations { sums: other.sums.clone(), ..Equations::default() }
    }

    pub fn add_head(&mut self, atom: Member) {
        self.heads.push(Head { atom, supports: Span::new(self.supports.len(), self.supports.len()) });
    }

    /// Adds a support to the last head, unless its guard is false.
    pub fn add_support(&mut self, support: Support<'_>) {
        let Some(head) = self.heads.last_mut().filter(|_| !support.guard.contains(&Lit::FALSE)) else {
            return;
        };
        let guard = Span::append(&mut self.guards, support.guard.iter().copied());
        self.supports.push([guard, Span::append(&mut self.needs, support.needs.iter().copied())]);
        head.supports = Span::new(head.supports.range().start, self.supports.len());
    }

    pub fn supports(&self, head: &Head) -> impl Iterator<Item = Support<'_>> + Clone {
        let spans = self.supports[head.supports.range()].iter();
        spans.map(|[guard, needs]| Support {
            guard: &self.guards[guard.range()],
            needs: &self.needs[needs.range()],
        })
    }

    /// Visits each occurrence of an atom in some needs.
    pub fn visit(&self, needs: &[Need], visitor: &mut impl FnMut(Member)) {
        for &need in needs {
            match need {
                Need::Atom(member) => visitor(member),
                Need::Sum(place) => {
                    for &(n, _) in &self.sums[place].inside {
                        self.visit(&[n], visitor);
                    }
                }
            }
        }
    }

    /// Lists the other atoms that a head depends on, sorted, once for each occurrence.
    pub fn dependencies(&self, head: &Head, members: &mut Vec<Member>) {
        members.clear();
        for support in self.supports(head) {
            self.visit(support.needs, &mut |member| {
                if member != head.atom {
                    members.push(member);
                }
            });
        }
        members.sort_unstable();
    }

    /// The dependency graph, sorted, without loops.
    pub fn arcs(&self) -> Vec<(u32, u32)> {
        let (mut arcs, mut members) = (Vec::new(), Vec::new());
        for head in &self.heads {
            self.dependencies(head, &mut members);
            members.dedup();
            arcs.extend(members.iter().map(|member| (head.atom.index, member.index)));
        }
        arcs
    }
}

struct Builder<'a> {
    analysis: &'a Analysis,
    equations: Equations,
    sum_places: FxHashMap<Atom, usize>,
}

impl Builder<'_> {
    fn member(&self, atom: Atom) -> Member {
        Member { index: self.analysis.components.index(atom), truth: self.analysis.lit(atom) }
    }

    /// Files one conjunct of a body under the guard or the needs. A recursive conjunction is opened up.
    #[inline]
    fn conjunct(&mut self, head: Atom, literal: Literal, guard: &mut Vec<Lit>, needs: &mut Vec<Need>) {
        let program = &self.analysis.program;
        if !self.analysis.components.is_recursive(head, literal) {
            return guard.push(self.analysis.lit(literal));
        }
        let total = |sum: &Sum| program.terms(sum).iter().map(|term| u64::from(term.weight)).sum::<u64>();
        match program.sum(literal.atom()).filter(|sum| total(sum) == sum.bound) {
            Some(all) => {
                for term in program.terms(all) {
                    self.conjunct(head, term.literal, guard, needs);
                }
            }
            None => needs.push(self.need(literal.atom())),
        }
    }

    fn need(&mut self, atom: Atom) -> Need {
        let analysis = self.analysis;
        let Some(sum) = analysis.program.sum(atom) else { return Need::Atom(self.member(atom)) };
        if let Some(&place) = self.sum_places.get(&atom) {
            return Need::Sum(place);
        }
        let mut inner = InnerSum { bound: sum.bound, outside: Vec::new(), inside: Vec::new() };
        for term in analysis.program.terms(sum) {
            let weight = u64::from(term.weight);
            if analysis.components.is_recursive(atom, term.literal) {
                inner.inside.push((self.need(term.literal.atom()), weight));
            } else if analysis.lit(term.literal) != Lit::FALSE {
                inner.outside.push(Term { lit: analysis.lit(term.literal), weight });
            }
        }
        self.sum_places.insert(atom, self.equations.sums.len());
        self.equations.sums.push(inner);
        Need::Sum(self.equations.sums.len() - 1)
    }
}
