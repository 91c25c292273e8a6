//! Programs as people write them. Each function adds one problem to a program.

use super::many_valued::{causes, network};
use crate::Dice;
use crate::ground::{Ground, Head, Literal, Rule};

/// Adds a problem.
pub(super) type Family = fn(&mut Ground, &mut Dice<'_>);

pub(super) const FAMILIES: [Family; 16] = [
    causes,
    network,
    network,
    network,
    matching,
    hamiltonian_cycle,
    reachability,
    transitive_closure,
    planning,
    contagion,
    long_bodies,
    shared_threshold,
    acyclic_graph,
    colouring,
    saturation,
    strategic_companies,
];

/// The two ends of an arc, and the atom that switches it on.
type Arc = (usize, usize, Literal);

/// A ring of `nodes` with some chords, as pairs of nodes.
fn graph(dice: &mut Dice<'_>, nodes: usize, chords: usize) -> Vec<(usize, usize)> {
    let mut pairs: Vec<(usize, usize)> = (0..nodes).map(|node| (node, (node + 1) % nodes)).collect();
    for _ in 0..chords {
        let pair = (dice.below(nodes), dice.below(nodes));
        if pair.0 != pair.1 && !pairs.contains(&pair) {
            pairs.push(pair);
        }
    }
    pairs
}

/// Gives each pair a free atom, by a choice rule or an even loop.
fn switched(program: &mut Ground, dice: &mut Dice<'_>, pairs: &[(usize, usize)]) -> Vec<Arc> {
    let atoms = program.atoms(pairs.len());
    if dice.one_in(4) {
        for &on in &atoms {
            let off = program.atom();
            program.rule(on, &[-off]);
            program.rule(off, &[-on]);
        }
    } else {
        program.add(Head::Choice, &atoms, &[]);
    }
    pairs.iter().zip(atoms).map(|(&(from, to), atom)| (from, to, atom)).collect()
}

fn switches(arcs: &[Arc], keep: impl Fn(&Arc) -> bool) -> Vec<Literal> {
    arcs.iter().filter(|arc| keep(arc)).map(|arc| arc.2).collect()
}

fn at_most_one(program: &mut Ground, by_pairs: bool, atoms: &[Literal]) {
    if !by_pairs {
        return program.at_least(&[], 2, atoms);
    }
    for (place, &one) in atoms.iter().enumerate() {
        for &other in &atoms[..place] {
            program.forbid(&[one, other]);
        }
    }
}

fn at_least_one(program: &mut Ground, by_rules: bool, atoms: &[Literal]) {
    let met = program.atom();
    if by_rules {
        for &atom in atoms {
            program.rule(met, &[atom]);
        }
    } else {
        program.at_least(&[met], 1, atoms);
    }
    program.forbid(&[-met]);
}

/// Each place gets an item, and no item gets two places.
fn matching(program: &mut Ground, dice: &mut Dice<'_>) {
    let places = dice.within(3..=5) as usize;
    let items = places + 1 - dice.pick(&[1, 1, 1, 2, 0, 2]);
    let all = (0..places).flat_map(|place| (0..items).map(move |item| (place, item)));
    let pairs: Vec<_> = all.filter(|_| !dice.one_in(6)).collect();
    let (arcs, by_pairs, by_rules) = (switched(program, dice, &pairs), dice.one_in(2), dice.one_in(2));
    for place in 0..places {
        at_least_one(program, by_rules, &switches(&arcs, |arc| arc.0 == place));
    }
    for item in 0..items {
        at_most_one(program, by_pairs, &switches(&arcs, |arc| arc.1 == item));
    }
}

fn hamiltonian_cycle(program: &mut Ground, dice: &mut Dice<'_>) {
    let nodes = dice.within(4..=7) as usize;
    let pairs = graph(dice, nodes, 2 * nodes);
    let (arcs, reached, by_pairs) = (switched(program, dice, &pairs), program.atoms(nodes), dice.one_in(2));
    for (node, &atom) in reached.iter().enumerate() {
        at_most_one(program, by_pairs, &switches(&arcs, |arc| arc.0 == node));
        at_most_one(program, by_pairs, &switches(&arcs, |arc| arc.1 == node));
        program.forbid(&[-atom]);
    }
    for (from, to, next) in arcs {
        program.rule(reached[to], &[next, reached[from]][..if from == 0 { 1 } else { 2 }]);
    }
}

/// A network in which a few links can fail, with one of several questions about what is reached.
fn reachability(program: &mut Ground, dice: &mut Dice<'_>) {
    let nodes = dice.pick(&[5, 6, 7, 8, 12, 20, 40]);
    let pairs = graph(dice, nodes, nodes / 2);
    let (links, reached) = (program.free_atoms(dice.within(4..=8) as usize), program.atoms(nodes));
    let (is_symmetric, source) = (dice.one_in(2), if dice.one_in(3) { &links[..1] } else { &[] });
    program.rule(reached[0], source);
    for (place, &(from, to)) in pairs.iter().enumerate() {
        let link = links[place % links.len()];
        program.rule(reached[to], &[reached[from], link]);
        if is_symmetric {
            program.rule(reached[from], &[reached[to], link]);
        }
    }
    let unreached: Vec<Literal> = reached.iter().map(|atom| -atom).collect();
    match dice.below(6) {
        0 => program.forbid(&[dice.pick(&unreached)]),
        1 => program.forbid(&[dice.pick(&reached[1..])]),
        2 => program.at_least(&[], 1, &unreached),
        3 => program.at_least(&[], dice.within(2..=4), &unreached),
        4 => program.forbid(&[dice.pick(&links), dice.pick(&unreached)]),
        _ => {}
    }
}

fn transitive_closure(program: &mut Ground, dice: &mut Dice<'_>) {
    let nodes = dice.pick(&[3, 4, 4, 4, 5]);
    let pairs = graph(dice, nodes, 4);
    let (arcs, paths) = (switched(program, dice, &pairs), program.atoms(nodes * nodes));
    let (path, is_linear) = (|from: usize, to: usize| paths[from * nodes + to], dice.one_in(4));
    for &(from, to, on) in &arcs {
        program.rule(path(from, to), &[on]);
    }
    for (from, to) in (0..nodes).flat_map(|from| (0..nodes).map(move |to| (from, to))) {
        if is_linear {
            for &(middle, _, on) in arcs.iter().filter(|arc| arc.1 == to) {
                program.rule(path(from, to), &[path(from, middle), on]);
            }
        } else {
            for middle in 0..nodes {
                program.rule(path(from, to), &[path(from, middle), path(middle, to)]);
            }
        }
    }
    match dice.below(4) {
        0 => program.forbid(&[-dice.pick(&paths)]),
        1 => {
            for node in 0..nodes {
                program.forbid(&[path(node, node)]);
            }
        }
        // Not all pairs are connected.
        _ => program.forbid(&paths),
    }
}

/// Fluents with inertia, and at most one action at each step.
fn planning(program: &mut Ground, dice: &mut Dice<'_>) {
    let fluents = dice.within(3..=6) as usize;
    let actions = dice.list(2..=3, |dice| [(); 3].map(|()| dice.below(fluents)));
    let mut state = program.atoms(fluents);
    program.rule(state[actions[0][0]], &[]);
    program.rule(state[actions[1][0]], &[]);
    for _ in 0..dice.within(2..=5) {
        let (done, next, ended) =
            (program.free_atoms(actions.len()), program.atoms(fluents), program.atoms(fluents));
        at_most_one(program, dice.one_in(2), &done);
        for (&[needed, added, deleted], &action) in actions.iter().zip(&done) {
            program.forbid(&[action, -state[needed]]);
            program.rule(next[added], &[action, state[needed]]);
            program.rule(ended[deleted], &[action, state[needed]]);
        }
        for fluent in 0..fluents {
            program.rule(next[fluent], &[state[fluent], -ended[fluent]]);
        }
        state = next;
    }
    program.forbid(&[-state[actions[0][1]]]);
}

/// Recursion through sums: a node is infected if enough of its neighbours are.
fn contagion(program: &mut Ground, dice: &mut Dice<'_>) {
    let nodes = dice.within(6..=14) as usize;
    let (seeds, infected) = (program.free_atoms(dice.within(4..=6) as usize), program.atoms(nodes));
    for (&seed, &atom) in seeds.iter().zip(&infected) {
        program.rule(atom, &[seed]);
    }
    let weights: &[i64] = if dice.one_in(2) { &[1] } else { &[1, 2, 3, 5] };
    for &atom in &infected {
        let neighbour =
            |dice: &mut Dice<'_>| if dice.one_in(6) { -dice.pick(&seeds) } else { dice.pick(&infected) };
        let terms = dice.list(2..=7, |dice| (neighbour(dice), dice.pick(weights)));
        let bound = Some(dice.within(2..=3) + weights.len() as i64 / 2);
        program.rules.push(Rule { head: Head::Disjunction, atoms: vec![atom], terms, bound });
    }
    match dice.below(3) {
        0 => program.forbid(&[-dice.pick(&infected)]),
        1 => program.forbid(&infected),
        _ => {}
    }
}

/// A small loop, and long bodies in it and on it.
fn long_bodies(program: &mut Ground, dice: &mut Dice<'_>) {
    let (free, ring, derived) = (program.free_atoms(7), program.atoms(4), program.atoms(10));
    for &atom in &derived {
        program.rule(atom, &[dice.pick(&free)]);
        program.rule(atom, &[dice.pick(&free) * dice.pick(&[1, 1, -1])]);
    }
    for (place, &atom) in ring.iter().enumerate() {
        program.rule(atom, &[free[place]]);
        program.rule(atom, &[ring[(place + 1) % 4], ring[(place + 2) % 4]][..dice.pick(&[1, 2, 2])]);
    }
    for _ in 0..dice.within(1..=3) {
        let body = [&ring[dice.below(3)..3], &derived, &free[dice.below(3) + 3..]].concat();
        program.add(Head::Disjunction, &ring[3..dice.pick(&[3, 4])], &body);
    }
}

/// One long recursive sum is the body of a choice of many atoms.
fn shared_threshold(program: &mut Ground, dice: &mut Dice<'_>) {
    let (seeds, members) = (program.free_atoms(3), program.atoms(dice.within(16..=18) as usize));
    let terms = seeds.iter().chain(&members).map(|&atom| (atom, 1)).collect();
    let bound = Some(dice.within(2..=3));
    program.rules.push(Rule { head: Head::Choice, atoms: members.clone(), terms, bound });
    program.rule(members[0], &[seeds[0]]);
    for pair in members.windows(2) {
        program.forbid(&[pair[1], -pair[0]]);
    }
}

fn acyclic_graph(program: &mut Ground, dice: &mut Dice<'_>) {
    let nodes = dice.within(4..=12) as usize;
    let (pairs, switches) = (graph(dice, nodes, nodes), program.free_atoms(dice.within(5..=8) as usize));
    for (from, to) in pairs {
        program.edges.push((from, to, dice.pick(&switches) * dice.pick(&[1, 1, 1, -1])));
    }
}

/// Colours by disjunction, which is wide where there are many.
fn colouring(program: &mut Ground, dice: &mut Dice<'_>) {
    let (nodes, colours) = dice.pick(&[(7, 3), (5, 3), (4, 4), (3, 5), (2, 5), (2, 6)]);
    let painted: Vec<Vec<Literal>> = (0..nodes).map(|_| program.atoms(colours)).collect();
    for atoms in &painted {
        program.add(Head::Disjunction, atoms, &[]);
    }
    for (from, to) in graph(dice, nodes, 3) {
        for (&one, &other) in painted[from].iter().zip(&painted[to]) {
            program.forbid(&[one, other]);
        }
    }
}

/// Some values of the first variables make one of the terms hold for all values of the others.
fn saturation(program: &mut Ground, dice: &mut Dice<'_>) {
    let (chosen, valid) = (program.free_atoms(dice.within(2..=4) as usize), program.atom());
    let sides = program.atoms(2 * dice.within(2..=4) as usize);
    for pair in sides.chunks(2) {
        program.add(Head::Disjunction, pair, &[]);
    }
    for &side in &sides {
        program.rule(side, &[valid]);
    }
    for _ in 0..dice.within(3..=12) {
        let mut term = dice.list(1..=2, |dice| dice.pick(&sides));
        term.push(dice.pick(&chosen) * dice.pick(&[1, -1]));
        program.rule(valid, &term);
    }
    if dice.one_in(2) {
        program.at_least(
            &[valid],
            sides.len() as i64 / 2 + 1,
            &[&sides[..sides.len() - 1], &chosen].concat(),
        );
    }
    if dice.one_in(2) {
        program.forbid(&[-valid]);
    }
}

/// The minimal sets of companies that make each product, and hold each company that they control.
fn strategic_companies(program: &mut Ground, dice: &mut Dice<'_>) {
    let companies = program.atoms(dice.within(5..=8) as usize);
    for _ in 0..dice.within(3..=6) {
        program.add(Head::Disjunction, &dice.list(2..=4, |dice| dice.pick(&companies)), &[]);
    }
    for _ in 0..dice.within(4..=12) {
        program.rule(dice.pick(&companies), &dice.list(1..=3, |dice| dice.pick(&companies)));
    }
}
