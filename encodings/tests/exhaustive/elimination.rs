//! Reachability and acyclicity by elimination, against graph search.

use std::collections::BTreeMap;

use tocsat_encodings::elimination::reachability::{self, System};
use tocsat_encodings::elimination::{Arc, Limits, Order, Plan, acyclicity, subtrees};
use tocsat_encodings::{ClauseBuffer, ClauseSink, Direction, Lit};

use crate::models::{assignments, check, count, holds};

const ORDERS: [Order<'static>; 3] = [Order::MinDegree, Order::MinFill, Order::ByKey(&[3, 0, 4, 1, 2])];

/// The complete graph on three vertices, and random ones on five.
fn graphs() -> Vec<(usize, Vec<Arc>)> {
    let complete = |n: u32| (0..n).flat_map(move |a| (0..n).map(move |b| (a, b))).filter(|(a, b)| a != b);
    let mut rng = fastrand::Rng::with_seed(3);
    let mut graphs = vec![(3, complete(3).collect())];
    graphs.extend((0..12).map(|_| (5, rng.choose_multiple(complete(5), 8))));
    graphs
}

fn active(arcs: &[Arc], conditions: &[Lit], input: &[Lit]) -> Vec<Arc> {
    arcs.iter().zip(conditions).filter(|&(_, &lit)| holds(input, lit)).map(|(&arc, _)| arc).collect()
}

/// Which vertices have a path to one of the `goals`.
fn reaching(arcs: &[Arc], mut goals: Vec<bool>) -> Vec<bool> {
    for _ in 0..goals.len() {
        arcs.iter().for_each(|&(a, b)| goals[a as usize] |= goals[b as usize]);
    }
    goals
}

#[test]
fn the_circuit_gives_the_least_solution() {
    for (n, arcs) in graphs() {
        for (order, direction) in
            ORDERS.into_iter().flat_map(|o| [(o, Direction::Forward), (o, Direction::Both)])
        {
            for wanted in [n, 1] {
                let mut cnf = ClauseBuffer::default();
                let inputs: Vec<Lit> = (0..arcs.len() + 2).map(|_| cnf.new_lit()).collect();
                let (e, mut x) = (&inputs[2..], vec![Lit::FALSE; n]);
                (x[0], x[2]) = (inputs[0], inputs[1]);
                let values: Vec<Lit> = (0..n).map(|_| cnf.new_lit()).collect();
                let mut tied: Vec<bool> = (0..n).map(|vertex| vertex < wanted).collect();
                let plan = Plan::new(n, &arcs, order, Limits::NONE);
                let mut system = System { x: x.clone(), e: e.to_vec() };
                reachability::encode(&mut cnf, &plan, &mut system, &values, &mut tied, direction);
                (0..n).filter(|&v| !tied[v]).for_each(|v| cnf.clause(&[!values[v]]));
                for input in assignments(&inputs) {
                    let goals = x.iter().map(|&lit| holds(&input, lit)).collect();
                    let least = reaching(&active(&arcs, e, &input), goals);
                    let outputs: Vec<_> = values.iter().copied().zip(least).take(wanted).collect();
                    check(&cnf, &input, &outputs, direction, &format!("{arcs:?} {order:?}"));
                }
            }
        }
    }
}

#[test]
fn the_circuit_by_subtrees_gives_the_least_solution() {
    let mut rng = fastrand::Rng::with_seed(5);
    for ((n, links), is_symmetric) in
        graphs().into_iter().flat_map(|graph| [(graph.clone(), false), (graph, true)])
    {
        let mut cnf = ClauseBuffer::default();
        let mut inputs = vec![cnf.new_lit(), cnf.new_lit()];
        let mut conditions = BTreeMap::new();
        for (a, b) in links {
            inputs.push(cnf.new_lit());
            conditions.insert((a, b), inputs[inputs.len() - 1]);
            if is_symmetric {
                conditions.insert((b, a), inputs[inputs.len() - 1]);
            }
        }
        let (arcs, e): (Vec<Arc>, Vec<Lit>) = conditions.into_iter().unzip();
        let (mut x, mut order) = (vec![Lit::FALSE; n], (0..n as u32).collect::<Vec<_>>());
        (x[0], x[2]) = (inputs[0], inputs[1]);
        rng.shuffle(&mut order);
        let values: Vec<Lit> = (0..n).map(|_| cnf.new_lit()).collect();
        let system = System { x, e };
        subtrees::encode(&mut cnf, &order, &arcs, &system, &values, &mut vec![true; n]);
        for input in assignments(&inputs) {
            let goals = system.x.iter().map(|&lit| holds(&input, lit)).collect();
            let least = reaching(&active(&arcs, &system.e, &input), goals);
            let outputs: Vec<_> = values.iter().copied().zip(least).collect();
            check(&cnf, &input, &outputs, Direction::Both, &format!("{arcs:?} {order:?}"));
        }
    }
}

#[test]
fn exactly_the_acyclic_subgraphs_have_models() {
    for (n, arcs) in graphs() {
        for order in ORDERS {
            let plan = Plan::new(n, &arcs, order, Limits::NONE);
            let mut exact = ClauseBuffer::default();
            let conditions: Vec<Lit> = arcs.iter().map(|_| exact.new_lit()).collect();
            let mut loose = exact.clone();
            acyclicity::encode_exact(&mut exact, &plan, &conditions);
            for (&condition, arc) in conditions.iter().zip(acyclicity::encode(&mut loose, &plan)) {
                loose.clause(&[!condition, arc]);
            }
            for input in assignments(&conditions) {
                let on = active(&arcs, &conditions, &input);
                let closes_cycle =
                    |&(a, b): &Arc| reaching(&on, (0..n as u32).map(|v| v == a).collect())[b as usize];
                let expected = u64::from(!on.iter().any(closes_cycle));
                assert_eq!(count(&exact, &input, 2), expected, "{on:?}");
                assert_eq!(count(&loose, &input, 1), expected, "{on:?}");
            }
        }
    }
}

#[test]
fn limits_leave_a_core() {
    let ring: Vec<Arc> = (0..6).map(|vertex| (vertex, (vertex + 1) % 6)).collect();
    let keep = [true, false, false, true];
    let plan = Plan::new(6, &ring, Order::MinDegree, Limits { keep: &keep, ..Limits::NONE });
    assert_eq!(plan.core().collect::<Vec<_>>(), [0, 3]);
    assert_eq!(plan.core_arcs().map(|(_, arc)| arc).collect::<Vec<_>>(), [(0, 3), (3, 0)]);
    assert_eq!((plan.joins(), plan.width()), (4, 1));
    let few = Plan::new(6, &ring, Order::MinDegree, Limits { joins: 2, ..Limits::NONE });
    assert_eq!(few.order().collect::<Vec<_>>(), [0, 1]);
    let complete: Vec<Arc> =
        (0..6).flat_map(|a| (0..6).map(move |b| (a, b))).filter(|(a, b)| a != b).collect();
    for (core_arc_cost, steps) in [(None, 2), (Some(2), 0), (Some(3), 2)] {
        let plan = Plan::new(6, &complete, Order::MinDegree, Limits { keep: &[], joins: 45, core_arc_cost });
        assert_eq!((plan.order().count(), plan.core_arcs().count()), (steps, (6 - steps) * (5 - steps)));
    }
    let none = Plan::new(6, &ring, Order::MinDegree, Limits { joins: 0, ..Limits::NONE });
    assert_eq!(none.core().count(), 6);
}
