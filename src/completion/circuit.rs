//! A component as a monotone circuit, by eliminating the atoms that only linear rules touch.
//!
//! A rule is linear if it needs at most one atom of the component. Such rules give each atom an equation
//! `a = x[a] or OR_b (e[a][b] and b)`. The atoms that stay in get unrolled or ranked.

use rustc_hash::FxHashSet;
use tocsat_encodings::elimination::reachability::{self, System};
use tocsat_encodings::elimination::{Arc, subtrees};
use tocsat_encodings::{ClauseSink, Lit, Var, gates};

use super::emitter::Emitter;
use super::equations::{Equations, Head, Member, Need, Support};
use super::plan::Elimination;
use super::{ranked, unrolled};
use crate::analysis::Reading;
use crate::shortcut::Shortcut;

/// One way in which a linear rule fires: a literal besides its guard, and the atom that it needs.
type Way = (Lit, Option<Member>);

/// Lists the ways of a rule and returns `true`, if it is linear. A plain disjunction counts as linear.
fn linear_ways(equations: &Equations, support: Support<'_>, ways: &mut Vec<Way>) -> bool {
    ways.clear();
    match *support.needs {
        [] => ways.push((Lit::TRUE, None)),
        [Need::Atom(b)] => ways.push((Lit::TRUE, Some(b))),
        [Need::Sum(place)] => {
            let sum = &equations.sums[place];
            ways.extend(
                sum.outside.iter().filter(|term| term.weight >= sum.bound).map(|term| (term.lit, None)),
            );
            ways.extend(sum.inside.iter().filter_map(|&(need, weight)| match need {
                Need::Atom(b) if weight >= sum.bound => Some((Lit::TRUE, Some(b))),
                _ => None,
            }));
            return ways.len() == sum.outside.len() + sum.inside.len();
        }
        _ => return false,
    }
    true
}

/// Whether some rule can derive an atom with no other of the component.
pub(super) fn has_entry(equations: &Equations, head: &Head) -> bool {
    let mut ways = Vec::new();
    equations
        .supports(head)
        .any(|support| linear_ways(equations, support, &mut ways) && ways.iter().any(|way| way.1.is_none()))
}

/// The arcs of the linear rules, sorted, and those of the other rules. The latter may repeat or be loops.
pub(super) fn arcs(equations: &Equations) -> (Vec<Arc>, Vec<Arc>) {
    let (mut linear, mut other, mut ways) = (Vec::new(), Vec::new(), Vec::new());
    for head in &equations.heads {
        let a = head.atom.index;
        for support in equations.supports(head) {
            if linear_ways(equations, support, &mut ways) {
                linear.extend(ways.iter().filter_map(|way| Some((a, way.1?.index))).filter(|&(a, b)| a != b));
            } else {
                equations.visit(support.needs, &mut |b| other.push((a, b.index)));
            }
        }
    }
    linear.sort_unstable();
    linear.dedup();
    (linear, other)
}

pub(super) fn encode(out: &mut Emitter<'_>, elimination: &Elimination, readings: &[Reading]) {
    let Elimination { equations, plan, .. } = elimination;
    let mut system = linear_system(out, elimination);
    let core: Vec<u32> = plan.core().collect();
    let values: Vec<Lit> = equations.heads.iter().map(|head| head.atom.truth).collect();
    let is_read = |value: &Lit| readings.get(value.var_number() as usize) != Some(&Reading::None);
    let mut wanted: Vec<bool> = values.iter().map(|value| is_read(value) || !core.is_empty()).collect();
    let direction = out.direction;
    out.ranks(|clauses| match &elimination.by_subtrees {
        Some(order) => subtrees::encode(clauses, order, &elimination.arcs, &system, &values, &mut wanted),
        None => reachability::encode(clauses, plan, &mut system, &values, &mut wanted, direction),
    });
    // Under `--unique`, an atom that nothing reads needs no gates. Its variable is fixed instead.
    if wanted.contains(&false) {
        let vars = |tied: bool| {
            values.iter().zip(&wanted).filter(move |pair| *pair.1 == tied).filter_map(|pair| pair.0.var())
        };
        let mut done: FxHashSet<Var> = vars(true).collect();
        for var in vars(false) {
            if done.insert(var) {
                out.shortcuts.add(Shortcut::UnreadAtom, 1);
                out.clauses.add_clause(&[!var.positive()]);
            }
        }
    }
    if core.is_empty() {
        return;
    }
    let rest = core_equations(elimination, &system);
    match &elimination.unrolling {
        Some(unrolling) => unrolled::encode(out, &rest, unrolling),
        None => {
            let (ranks, rank) = ranked::reserve_for_core(out, &core);
            ranked::encode(out, &rest, ranks, rank);
        }
    }
}

fn linear_system(out: &mut Emitter<'_>, Elimination { equations, arcs, .. }: &Elimination) -> System {
    let mut system = System { x: vec![Lit::FALSE; equations.heads.len()], e: vec![Lit::FALSE; arcs.len()] };
    let (mut ways, mut lits) = (Vec::new(), Vec::new());
    for head in &equations.heads {
        for support in equations.supports(head) {
            if !linear_ways(equations, support, &mut ways) {
                continue;
            }
            lits.clear();
            lits.extend(support.guard);
            let guard = out.shared_and(&mut lits);
            for &(extra, b) in ways.iter().filter(|way| way.1 != Some(head.atom)) {
                let condition = match b {
                    None => &mut system.x[head.atom.index as usize],
                    Some(b) => &mut system.e[arcs.partition_point(|&arc| arc < (head.atom.index, b.index))],
                };
                *condition = gates::or_and(&mut out.clauses, [*condition, guard, extra], out.direction);
            }
        }
    }
    system
}

/// What is left after the elimination: the linear equations of the core, and all rules that are not linear.
fn core_equations(Elimination { equations, plan, .. }: &Elimination, system: &System) -> Equations {
    let mut arcs: Vec<(Arc, Lit)> = plan.core_arcs().map(|(place, arc)| (arc, system.e[place])).collect();
    arcs.sort_unstable();
    let mut arcs = arcs.into_iter().peekable();
    let (mut rest, mut ways) = (Equations::with_sums_of(equations), Vec::new());
    for a in plan.core() {
        let head = &equations.heads[a as usize];
        rest.add_head(head.atom);
        rest.add_support(Support { guard: &[system.x[a as usize]], needs: &[] });
        while let Some(((_, b), e)) = arcs.next_if(|&((from, _), _)| from == a) {
            rest.add_support(Support { guard: &[e], needs: &[Need::Atom(equations.heads[b as usize].atom)] });
        }
        for support in equations.supports(head).filter(|&support| !linear_ways(equations, support, &mut ways))
        {
            rest.add_support(support);
        }
    }
    rest
}
