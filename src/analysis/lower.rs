//! Externals, disjunctions and `#edge` as normal rules, choice rules and constraints.

use std::ops::Range;

use rustc_hash::FxHashMap;

use super::parameters::{MANY_TERMS_AND_USES, MOST_HEADS_SHIFTED};
use crate::program::{Atom, Disjunction, External, Literal, Program, Sum};
use crate::shortcut::{Shortcut, Shortcuts};

/// The disjunctions and the rules that they became, which is only right if they have no head cycle.
pub(super) struct Shifted {
    pub disjunctions: Vec<Disjunction>,
    rules: Range<usize>,
}

impl Shifted {
    pub fn undo(self, program: &mut Program) {
        program.rules.drain(self.rules);
        program.disjunctions = self.disjunctions;
    }
}

pub(super) fn to_normal_rules(program: &mut Program, shortcuts: &mut Shortcuts) -> Shifted {
    for (atom, value) in program.open_externals() {
        match value {
            External::Free => program.choice(&[atom], &[]),
            External::True => program.rule(atom, &[]),
            External::False | External::Released => {}
        }
    }
    // Asked again after shifting, `open_externals` could find other rules void.
    program.externals.clear();
    let (disjunctions, first) = (std::mem::take(&mut program.disjunctions), program.rules.len());
    for rule in &disjunctions {
        shift(program, rule, shortcuts);
    }
    let rules = first..program.rules.len();
    forbid_cycles(program);
    Shifted { disjunctions, rules }
}

pub(super) fn shift(program: &mut Program, rule: &Disjunction, shortcuts: &mut Shortcuts) {
    let heads = program.literals(rule.heads).to_vec();
    let body = program.literals(rule.body).to_vec();
    let body_without = |heads: &[Literal], except: Option<Literal>| -> Vec<Literal> {
        let others = heads.iter().filter(|&&head| Some(head) != except).map(|head| head.complement());
        body.iter().copied().chain(others).collect()
    };
    if heads.len() <= MOST_HEADS_SHIFTED.get() {
        for &head in &heads {
            program.rule(head.atom(), &body_without(&heads, Some(head)));
        }
        return;
    }
    shortcuts.add(Shortcut::WideDisjunction, 1);
    // Some head holds, and the rule supports a head that holds alone.
    program.constraint(&body_without(&heads, None));
    let several = program.count_at_least(&heads, 2);
    let atoms: Vec<Atom> = heads.iter().map(|head| head.atom()).collect();
    program.choice(&atoms, &body_without(&[several], None));
}

/// A node is safe if each of its edges is absent or leads to a safe node. A graph is acyclic exactly if
/// all its nodes can be derived as safe.
fn forbid_cycles(program: &mut Program) {
    let mut places: FxHashMap<u32, usize> = FxHashMap::default();
    let mut nodes: Vec<(Atom, Vec<Literal>)> = Vec::new();
    for edge in std::mem::take(&mut program.edges) {
        let [from, to] = [edge.from, edge.to].map(|node| {
            *places.entry(node).or_insert_with(|| {
                let safe = program.hidden_atom();
                program.provenance.node_atoms.push((safe, node));
                nodes.push((safe, Vec::new()));
                nodes.len() - 1
            })
        });
        let harmless = program.any(&[edge.condition.complement(), nodes[to].0.into()]);
        nodes[from].1.push(harmless);
    }
    for (safe, body) in nodes {
        program.rule(safe, &body);
        program.assume(safe.into());
    }
}

/// Gives an atom of its own to each long sum that many rules share, as the heads of a choice rule do.
/// A recursive sum is otherwise evaluated once for each head. This adds a level, so ranks are not as written.
pub(super) fn name_shared_sums(program: &mut Program, shortcuts: &mut Shortcuts) {
    if program.terms.len() < MANY_TERMS_AND_USES.get() {
        return;
    }
    let mut uses = vec![0usize; program.sums.len()];
    let place = |program: &Program, literal: Literal| program.sum_place(literal.positive_atom()?);
    for place in program.literals.iter().filter_map(|&literal| place(program, literal)) {
        uses[place] += 1;
    }
    let is_shared = |(sum, &uses): (&Sum, &usize)| {
        uses >= MANY_TERMS_AND_USES.get() && sum.terms.len() >= MANY_TERMS_AND_USES.get()
    };
    let shared: Vec<bool> = program.sums.iter().zip(&uses).map(is_shared).collect();
    if !shared.contains(&true) {
        return;
    }
    let mut names = FxHashMap::default();
    for index in 0..program.literals.len() {
        let sum = program.literals[index];
        if place(program, sum).is_some_and(|place| shared[place]) {
            program.literals[index] = *names.entry(sum).or_insert_with(|| {
                let name = program.hidden_atom();
                program.rule(name, &[sum]);
                name.positive()
            });
        }
    }
    shortcuts.add(Shortcut::NamedSum, names.len());
}

/// The projected atoms, or else the conditions of the shown symbols. As in clasp, each condition of a symbol counts on
/// its own, and the symbols that start with `_` are left out. A symbol with a weight counts as one literal.
pub(super) fn projection(program: &Program) -> Vec<Literal> {
    if let Some(atoms) = &program.projection {
        return atoms.iter().map(|atom| atom.positive()).collect();
    }
    let mut outputs = program.outputs.clone();
    outputs.retain(|output| !program.symbol(output.symbol).starts_with('_'));
    outputs.sort_by_key(|output| program.symbol(output.symbol));
    let symbols = outputs.chunk_by(|a, b| program.symbol(a.symbol) == program.symbol(b.symbol));
    let (weighted, mut literals) = (weighted_disjunctions(program), Vec::new());
    for same in symbols {
        let conditions = Vec::from_iter(same.iter().map(|output| output.condition));
        literals.extend(weighted.get(&conditions).map_or(&conditions[..], std::slice::from_ref));
    }
    literals
}

/// The disjunctions that have weights, by their literals. A symbol with several conditions has one, and
/// the projection must be on that same literal.
fn weighted_disjunctions(program: &Program) -> FxHashMap<Vec<Literal>, Literal> {
    let mut disjunctions = FxHashMap::default();
    for &(literal, _) in program.weights.iter().flatten() {
        let sum = literal.positive_atom().and_then(|atom| program.sum(atom));
        if let Some(sum) = sum.filter(|sum| sum.bound == 1) {
            disjunctions.insert(program.terms(sum).iter().map(|term| term.literal).collect(), literal);
        }
    }
    disjunctions
}
