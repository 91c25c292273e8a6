//! One literal for a body that several rules have.

use rayon::prelude::*;
use rustc_hash::FxHashMap;

use super::equivalence::Classes;
use super::parameters::SHARDS;
use super::{Components, Rules};
use crate::program::{Literal, Program, Rule};
use crate::support::flat::Span;

/// Replaces each repeated body of a rule without recursion by one conjunction. The atoms that have no
/// other rule are merged with it. Returns the number of such bodies.
pub(super) fn share(
    program: &mut Program,
    rules: &Rules,
    components: &Components,
    classes: &mut Classes,
) -> usize {
    let sums_before = program.sums.len();
    classes.flatten();
    let mut repeats = repeats(program, rules, components, classes);
    repeats.par_sort_unstable();
    let mut merges = Vec::new();
    let mut written = Vec::new();
    for same in repeats.chunk_by(|a, b| a.0 == b.0) {
        written.clear();
        written.extend(program.literals(program.rules[same[0].0 as usize].body));
        let conjunction = program.conjunction(&written);
        let shared = Span::append(&mut program.literals, [conjunction]);
        for id in [same[0].0].into_iter().chain(same.iter().map(|&(_, id)| id)) {
            let rule = &mut program.rules[id as usize];
            rule.body = shared;
            let defined = rule.head().filter(|&head| !rule.is_choice() && rules.live(head).nth(1).is_none());
            merges.extend(defined.map(|head| (head.positive(), conjunction)));
        }
    }
    classes.grow(program.atom_count());
    for (head, conjunction) in merges {
        classes.merge(head, conjunction);
    }
    program.sums.len() - sums_before
}

/// Pairs of the first rule whose body has some hash, and a later one with the same body.
fn repeats(program: &Program, rules: &Rules, components: &Components, classes: &Classes) -> Vec<(u32, u32)> {
    let hash = |(id, rule): (usize, &Rule)| {
        let head = rule.head().filter(|_| rule.body.len() > 1 && !rules.dead[id])?;
        if components.of(head).is_some()
            || classes.value(head.into()).is_some()
            || classes.is_kept_apart(head)
        {
            return None;
        }
        let roots = program.literals(rule.body).iter().map(|&literal| classes.root(literal));
        let open = roots.filter(|&root| root != Literal::TRUE);
        let (count, hash) =
            open.fold((0, 0u64), |(count, hash), root| (count + 1, hash.wrapping_add(mix(root))));
        (count > 1).then_some((hash, id as u32))
    };
    let batches = program.rules.par_chunks(1 << 13).enumerate();
    let hashes: Vec<Vec<(u64, u32)>> =
        batches.map(|(batch, rules)| (batch << 13..).zip(rules).filter_map(hash).collect()).collect();
    let capacity = hashes.iter().map(Vec::len).sum::<usize>() / SHARDS as usize;
    let in_shard = |shard: u64| {
        let mut first = FxHashMap::with_capacity_and_hasher(capacity, Default::default());
        let mine = hashes.iter().flatten().filter(move |(hash, _)| (hash >> 32) % SHARDS == shard);
        let mut bodies = [Vec::new(), Vec::new()];
        let is_repeat = move |&(first, id): &(u32, u32)| {
            first != id && {
                open_body(program, classes, first, &mut bodies[0]);
                open_body(program, classes, id, &mut bodies[1]);
                bodies[0] == bodies[1]
            }
        };
        mine.map(move |&(hash, id)| (*first.entry(hash).or_insert(id), id)).filter(is_repeat)
    };
    (0..SHARDS).into_par_iter().flat_map_iter(in_shard).collect()
}

/// Spreads a literal over 64 bits, so that a sum of these hashes a body in any order.
fn mix(literal: Literal) -> u64 {
    let product = (literal.index() as u64).wrapping_mul(0x9e37_79b9_7f4a_7c15);
    (product ^ product >> 29).wrapping_mul(0xbf58_476d_1ce4_e5b9)
}

fn open_body(program: &Program, classes: &Classes, id: u32, body: &mut Vec<Literal>) {
    body.clear();
    body.extend(
        program.literals(program.rules[id as usize].body).iter().map(|&literal| classes.root(literal)),
    );
    body.retain(|&root| root != Literal::TRUE);
    body.sort_unstable();
}
