//! From `#heuristic` and `--dom-mod` to modifications of the engine's literals, after clasp's `DomainHeuristic`.

use rustc_hash::{FxHashMap, FxHashSet};
use tocsat_encodings::{Lit, Var};

use super::dom_mod::{DomMod, Kind};
use crate::analysis::Analysis;
use crate::cnf::Level;
use crate::program::{Atom, Heuristic, Heuristics, Modifier};
use crate::sat::cdcl::{Guidance, Modification, Setting};

/// The levels that `--dom-mod` gives in clasp. Those for costs fall by one with each lower weight, down to the last.
const SHOWN_LEVEL: i16 = 16;
const LOWEST_COSTLY_LEVEL: i16 = 4;
/// With `init`, a level stands for so much activity.
const ACTIVITY_PER_LEVEL: f64 = 100.0;

/// `own_atoms` is the number of atoms before the analysis added any.
pub(super) fn guidance(
    analysis: &Analysis,
    heuristics: &Heuristics,
    default: DomMod,
    own_atoms: usize,
) -> Guidance {
    let mut guidance = Guidance::default();
    add_directives(&mut guidance, analysis, heuristics);
    if let Some(modifier) = default.modifier {
        add_default(&mut guidance, modifier, picked(analysis, default, own_atoms));
    }
    guidance
}

fn add_directives(guidance: &mut Guidance, analysis: &Analysis, heuristics: &Heuristics) {
    let (mut places, mut condition) = (FxHashMap::<Atom, u32>::default(), Vec::new());
    // By target, the priority and the bias of its `init`.
    let mut inits: Vec<(u16, i16)> = Vec::new();
    for (Heuristic { atom, modifier, bias, priority }, literals) in heuristics.iter() {
        condition.clear();
        condition
            .extend(literals.iter().map(|&literal| analysis.lit(literal)).filter(|&lit| lit != Lit::TRUE));
        // An activity is set once, so `init` cannot wait for a condition.
        let is_void = condition.contains(&Lit::FALSE) || modifier == Modifier::Init && !condition.is_empty();
        if is_void || analysis.lit(atom).is_constant() {
            continue;
        }
        let target = *places.entry(atom).or_insert_with(|| {
            guidance.modifications.targets.push(analysis.lit(atom));
            inits.push((0, 0));
            inits.len() as u32 - 1
        });
        if modifier == Modifier::Init && priority >= inits[target as usize].0 {
            inits[target as usize] = (priority, bias);
        }
        for (setting, value) in settings(modifier, bias).into_iter().flatten() {
            guidance.modifications.add(Modification { target, setting, value, priority }, &condition);
        }
    }
    let biased = guidance.modifications.targets.iter().zip(inits).filter(|(_, init)| init.1 != 0);
    guidance.activities.extend(biased.filter_map(|(lit, init)| Some((lit.var()?, f64::from(init.1)))));
}

fn settings(modifier: Modifier, bias: i16) -> [Option<(Setting, i16)>; 2] {
    match modifier {
        Modifier::Level => [Some((Setting::Level, bias)), None],
        Modifier::Sign => [Some((Setting::Sign, bias)), None],
        Modifier::Factor => [Some((Setting::Factor, bias)), None],
        Modifier::Init => [None, None],
        Modifier::True => [Some((Setting::Level, bias)), Some((Setting::Sign, 1))],
        Modifier::False => [Some((Setting::Level, bias)), Some((Setting::Sign, -1))],
    }
}

/// The literals of each kind that is picked, with their levels.
fn picked(analysis: &Analysis, default: DomMod, own_atoms: usize) -> Vec<Vec<(Lit, i16)>> {
    let (program, mut kinds) = (&analysis.program, Vec::new());
    let is_own = |atom: &Atom| atom.index() < own_atoms && program.sum(*atom).is_none();
    let at = |level: i16| move |atom: Atom| (analysis.lit(atom), level);
    if default.picks_all() {
        kinds.push(program.atoms().filter(is_own).map(at(1)).collect());
    }
    if default.picks(Kind::Shown) {
        kinds.push(
            program.outputs.iter().map(|output| (analysis.lit(output.condition), SHOWN_LEVEL)).collect(),
        );
    }
    if default.picks(Kind::Costly) {
        let (mut costly, mut level) = (Vec::new(), SHOWN_LEVEL);
        for priority in Level::all_of(analysis) {
            let mut penalties = Vec::from_iter(priority.penalties());
            penalties.sort_by_key(|&(_, weight)| std::cmp::Reverse(weight));
            for same in penalties.chunk_by(|a, b| a.1 == b.1) {
                level = (level - 1).max(LOWEST_COSTLY_LEVEL);
                costly.extend(same.iter().map(|&(lit, _)| (lit, level)));
            }
        }
        kinds.push(costly);
    }
    // An atom of a loop counts once, by the most special kind that is picked.
    let (cycles, mut in_loops) = (&analysis.head_cycles, Vec::new());
    if default.picks(Kind::Disjunctive) {
        in_loops.extend(cycles.iter().flat_map(|cycle| cycle.reduct.shared_heads()).copied().map(at(3)));
    }
    if default.picks(Kind::InHeadCycle) {
        in_loops.extend(cycles.iter().flat_map(|cycle| &cycle.atoms).copied().filter(is_own).map(at(2)));
    }
    if default.picks(Kind::Recursive) {
        let in_cycles = cycles.iter().flat_map(|cycle| &cycle.atoms).copied();
        in_loops.extend(analysis.components.nodes().chain(in_cycles).filter(is_own).map(at(1)));
    }
    kinds.push(in_loops);
    kinds
}

/// The levels of a variable's kinds add up. The last kind gives the sign, unless it has both literals.
fn add_default(guidance: &mut Guidance, (modifier, sign): (Modifier, i16), kinds: Vec<Vec<(Lit, i16)>>) {
    let has_own: FxHashSet<Var> = guidance.modifications.targets.iter().filter_map(|lit| lit.var()).collect();
    // By variable: its last kind, its level, and its sign.
    let mut found: indexmap::IndexMap<Var, (usize, i16, i16)> = Default::default();
    for (kind, picks) in (1..).zip(kinds) {
        for (lit, level) in picks {
            let Some(var) = lit.var().filter(|var| !has_own.contains(var)) else { continue };
            let (sign, so_far) =
                (if lit.is_negative() { -sign } else { sign }, found.entry(var).or_default());
            if so_far.0 != kind {
                *so_far = (kind, so_far.1 + level, sign);
            } else if so_far.2 != sign {
                so_far.2 = 0;
            }
        }
    }
    for (var, (_, level, sign)) in found {
        let target = guidance.modifications.targets.len() as u32;
        guidance.modifications.targets.push(var.positive());
        let mut set = |setting, value| {
            guidance.modifications.add(Modification { target, setting, value, priority: 0 }, &[]);
        };
        set(Setting::Sign, sign);
        match modifier {
            Modifier::Level | Modifier::True | Modifier::False => set(Setting::Level, level),
            Modifier::Factor => set(Setting::Factor, 2 + i16::from(level > 3) + i16::from(level > 15)),
            Modifier::Init => guidance.activities.push((var, ACTIVITY_PER_LEVEL * f64::from(level))),
            Modifier::Sign => {}
        }
    }
}
