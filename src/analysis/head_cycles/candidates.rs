//! The normal program whose answer sets are the candidates: all answer sets, and some models that are not minimal.

use rustc_hash::{FxHashMap, FxHashSet};

use crate::analysis::lower::shift;
use crate::analysis::parameters::MOST_HEADS_PAIRED;
use crate::program::{Atom, Disjunction, Literal, Program, Rule};
use crate::shortcut::{Shortcut, Shortcuts};
use crate::support::flat::Groups;

/// Shifts the disjunctions, but for the heads that share a component. Those stay together.
pub(super) fn shift_by_components(program: &mut Program, shortcuts: &mut Shortcuts) {
    // Each atom stands for its own group, or the first node of its component does.
    let mut leaders: Vec<Atom> = program.atoms().collect();
    for component in program.head_cycle_components() {
        for node in &component.nodes {
            leaders[node.index()] = component.nodes[0];
        }
    }
    let leader = |head: &Literal| leaders[head.atom().index()];
    for rule in std::mem::take(&mut program.disjunctions) {
        let mut heads = program.literals(rule.heads).to_vec();
        heads.sort_by_key(leader);
        let groups: Vec<&[Literal]> = heads.chunk_by(|a, b| leader(a) == leader(b)).collect();
        if groups.len() == heads.len() {
            shift(program, &rule, shortcuts);
        } else if groups.len() == 1 {
            program.disjunctions.push(rule);
        } else {
            shortcuts.add(Shortcut::SplitDisjunction, 1);
            split(program, &rule, &groups);
        }
    }
}

/// Some head holds, and the rule applies to a group that holds alone.
fn split(program: &mut Program, rule: &Disjunction, groups: &[&[Literal]]) {
    let mut body = program.literals(rule.body).to_vec();
    forbid_none(program, rule);
    let used: Vec<Literal> = groups.iter().map(|group| program.any(group)).collect();
    let several = program.count_at_least(&used, 2);
    body.push(several.complement());
    for (group, used) in groups.iter().zip(used) {
        let heads: Vec<Atom> = group.iter().map(|head| head.atom()).collect();
        if heads.len() == 1 {
            program.choice(&heads, &body);
        } else {
            let not_not_used = program.not(used.complement());
            program.disjunction_at(&heads, &[&body[..], &[not_not_used]].concat(), rule.origin);
        }
    }
}

fn forbid_none(program: &mut Program, rule: &Disjunction) {
    let none = program.literals(rule.heads).iter().map(|head| head.complement());
    let body: Vec<Literal> = program.literals(rule.body).iter().copied().chain(none).collect();
    program.constraint(&body);
}

/// Makes each of the `atoms` need a rule whose body holds and whose other heads do not. Every answer set has that.
pub(super) fn demand_support(program: &mut Program, rules: &Groups, atoms: &[Atom]) {
    let mut supports: FxHashMap<Atom, Vec<Literal>> = atoms.iter().map(|&atom| (atom, Vec::new())).collect();
    for rule in program.disjunctions.clone() {
        let (heads, body) = (program.literals(rule.heads).to_vec(), program.literals(rule.body).to_vec());
        // The heads are in one component, so all of them are among the atoms, or none is.
        if !supports.contains_key(&heads[0].atom()) {
            continue;
        }
        let several = (heads.len() > MOST_HEADS_PAIRED.get()).then(|| program.count_at_least(&heads, 2));
        for &head in &heads {
            let mut support = body.clone();
            match several {
                Some(several) => support.push(several.complement()),
                None => support
                    .extend(heads.iter().filter(|&&other| other != head).map(|other| other.complement())),
            }
            supports.entry(head.atom()).or_default().push(program.all(&support));
        }
    }
    for &atom in atoms {
        let mut supports = supports.remove(&atom).unwrap_or_default();
        for &id in rules.of(atom.index()) {
            let body = program.literals(program.rules[id as usize].body).to_vec();
            supports.push(program.all(&body));
        }
        let unsupported: Vec<Literal> = supports.iter().map(|support| support.complement()).collect();
        program.constraint(&[&[atom.positive()], &unsupported[..]].concat());
    }
}

/// Makes each disjunction a choice and a constraint.
///
/// An atom that can then always be chosen needs no other derivation, so its other rules only have to hold.
pub(super) fn choose_heads(program: &mut Program, shortcuts: &mut Shortcuts) {
    let disjunctions = std::mem::take(&mut program.disjunctions);
    let heads_of = |program: &Program, rule: &Disjunction| -> Vec<Atom> {
        program.literals(rule.heads).iter().map(|head| head.atom()).collect()
    };
    let unconditional = disjunctions.iter().filter(|rule| rule.body.len() == 0);
    let free: FxHashSet<Atom> = unconditional.flat_map(|rule| heads_of(program, rule)).collect();
    shortcuts.add(Shortcut::FreeHead, free.len());
    for rule in &disjunctions {
        let (heads, body) = (heads_of(program, rule), program.literals(rule.body).to_vec());
        program.choice(&heads, &body);
        forbid_none(program, rule);
    }
    let has_free_head = |rule: &mut Rule| rule.head().is_some_and(|head| free.contains(&head));
    for rule in program.rules.extract_if(.., has_free_head).collect::<Vec<_>>() {
        if let Some(head) = rule.head().filter(|_| !rule.is_choice()) {
            program.constraint(&[program.literals(rule.body), &[!head]].concat());
        }
    }
    let mut free = Vec::from_iter(free);
    free.sort_unstable();
    program.choice(&free, &[]);
}
