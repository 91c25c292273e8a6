//! A component by acyclicity of its `dep` arcs, which takes any rule, and the components that `#edge` gives.

use tocsat_encodings::bounds::Term;
use tocsat_encodings::elimination::{Arc, acyclicity};
use tocsat_encodings::{ClauseSink, Direction, Lit, gates};

use super::emitter::Emitter;
use super::equations::{Equations, InnerSum, Need, Support};
use super::evaluate::Evaluator;
use super::plan::Elimination;
use super::ranked::{self, Deps};
use super::support::Bodies;

/// The weak formulas, with `dep(a,b)` implying `b` and the `dep` arcs acyclic. The core gets binary ranks.
pub(super) fn encode(out: &mut Emitter<'_>, Elimination { equations, plan, .. }: &Elimination) {
    let active = out.ranks(|clauses| acyclicity::encode(clauses, plan));
    let joined = plan.joined_arcs();
    let (mut evaluator, mut deps) = (Evaluator::new(equations), Deps::default());
    let (mut next, mut forced, mut bodies) = (0, Vec::new(), Bodies::default());
    for head in &equations.heads {
        forced.clear();
        deps.define(equations, head, |b| {
            let dep = active[next];
            if joined[next] {
                forced.push(b);
            }
            next += 1;
            out.clauses.clause(&[!dep, b.truth]);
            dep
        });
        ranked::weak_support(out, &mut evaluator, &mut bodies, head, &deps, |b| {
            forced.binary_search(&b).is_err()
        });
    }
    let (ranks, rank) = ranked::reserve_for_core(out, &plan.core().collect::<Vec<_>>());
    for (place, (a, b)) in plan.core_arcs() {
        let pair = [rank(a), rank(b)];
        out.ranks(|clauses| ranks.define_above(clauses, active[place], Lit::TRUE, pair, Direction::Forward));
    }
}

/// If all that the equations say is that some arcs form no cycle: each arc, sorted, with its condition.
///
/// That is so when every atom must be true and has one rule, each of whose needs is `b` or `l or b`.
pub(crate) fn forbidden_cycles(equations: &Equations) -> Option<Vec<(Arc, Lit)>> {
    let mut arcs = Vec::new();
    for head in &equations.heads {
        let mut supports = equations.supports(head);
        let (Some(only), None, Lit::TRUE) = (supports.next(), supports.next(), head.atom.truth) else {
            return None;
        };
        for &need in only.needs {
            let (b, condition) = match need {
                Need::Atom(b) => (b, Lit::TRUE),
                Need::Sum(place) => match &equations.sums[place] {
                    InnerSum { bound: 1, outside, inside } => match (&outside[..], &inside[..]) {
                        ([], &[(Need::Atom(b), _)]) => (b, Lit::TRUE),
                        ([absent], &[(Need::Atom(b), _)]) => (b, !absent.lit),
                        _ => return None,
                    },
                    _ => return None,
                },
            };
            arcs.push(((head.atom.index, b.index), condition));
        }
    }
    arcs.sort_unstable();
    Some(arcs)
}

/// Encodes equations for which [`forbidden_cycles`] has an answer.
pub(super) fn encode_forbidden(out: &mut Emitter<'_>, Elimination { equations, plan, .. }: &Elimination) {
    for support in equations.heads.iter().flat_map(|head| equations.supports(head)) {
        gates::define_and(&mut out.clauses, Lit::TRUE, support.guard, Direction::Forward);
    }
    let mut conditions = Vec::new();
    for same in forbidden_cycles(equations).unwrap_or_default().chunk_by(|a, b| a.0 == b.0) {
        let present: Vec<Lit> = same.iter().map(|&(_, condition)| condition).collect();
        match same[0].0 {
            (a, b) if a == b => gates::define_or(&mut out.clauses, Lit::FALSE, &present, Direction::Backward),
            _ => conditions.push(gates::or(&mut out.clauses, &present, Direction::Both)),
        }
    }
    let active = out.ranks(|clauses| acyclicity::encode_exact(clauses, plan, &conditions));

    // The core is a smaller problem of the same kind, for ranks.
    let mut arcs: Vec<(Arc, Lit)> = plan.core_arcs().map(|(place, arc)| (arc, active[place])).collect();
    arcs.sort_unstable();
    let mut arcs = arcs.into_iter().peekable();
    let (core, mut rest): (Vec<u32>, _) = (plan.core().collect(), Equations::default());
    for &a in &core {
        let mut needs = Vec::new();
        while let Some(((_, b), present)) = arcs.next_if(|&((from, _), _)| from == a) {
            needs.push(Need::Sum(rest.sums.len()));
            let inside = vec![(Need::Atom(equations.heads[b as usize].atom), 1)];
            rest.sums.push(InnerSum { bound: 1, outside: vec![Term { lit: !present, weight: 1 }], inside });
        }
        rest.add_head(equations.heads[a as usize].atom);
        rest.add_support(Support { guard: &[], needs: &needs });
    }
    let (ranks, rank) = ranked::reserve_for_core(out, &core);
    ranked::encode(out, &rest, ranks, rank);
}
