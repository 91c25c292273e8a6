//! The statistics of each stage of a compilation.

use std::cmp::Reverse;

use serde_json::{Value, json};

use super::formula::Formula;
use crate::analysis::{Analysis, HeadCycle};
use crate::completion::Completion;
use crate::monitor::Monitor;
use crate::program::{Names, Program};
use crate::shortcut::Shortcuts;

/// How many of the largest components are listed.
const LISTED: usize = 5;

pub(super) fn program(monitor: &Monitor, program: &Program) {
    monitor.record("program", || {
        json!({
            "atoms": program.atom_count() - program.sums.len(),
            "rules": program.rules.len() + program.disjunctions.len(),
            "choices": program.rules.iter().filter(|rule| rule.is_choice()).count(),
            "constraints": program.rules.iter().filter(|rule| rule.head().is_none()).count(),
            "disjunctions": program.disjunctions.len(),
            "aggregates": program.sums.len() - 1,
        })
    });
}

pub(super) fn analysis(monitor: &Monitor, analysis: &Analysis) {
    monitor.record(
        "simplified",
        || json!({ "variables": analysis.var_count - 1, "rules": analysis.live_rules().count() }),
    );
    if !analysis.head_cycles.is_empty() {
        monitor.record("head_cycles", || head_cycles(&analysis.head_cycles));
    }
    shortcuts(monitor, &analysis.shortcuts);
}

fn head_cycles(cycles: &[HeadCycle]) -> Value {
    let mut largest: Vec<&HeadCycle> = cycles.iter().collect();
    largest.sort_by_key(|cycle| Reverse(cycle.atoms.len()));
    let describe = |cycle: &&HeadCycle| {
        json!({
            "atoms": cycle.atoms.len(),
            "shared_heads": cycle.reduct.shared_heads().len(),
            "through": cycle.names.join(" and "),
            "at": cycle.location.to_string(),
            "check": cycle.expanded.map_or("on each candidate".to_owned(), |sets| format!("expanded {sets} times")),
        })
    };
    json!({
        "components": cycles.len(),
        "atoms": cycles.iter().map(|cycle| cycle.atoms.len()).sum::<usize>(),
        "largest": largest.iter().take(LISTED).map(describe).collect::<Value>(),
    })
}

pub(crate) fn completion(monitor: &Monitor, completion: &Completion<'_>) {
    monitor.record("components", || {
        let analysis = completion.analysis;
        let (modules, names) = (&completion.modules, Names::new(&analysis.program));
        let mut order: Vec<usize> = (0..modules.len()).collect();
        order.sort_by_key(|&index| Reverse(modules[index].size.atoms));
        let describe = |&index: &usize| {
            json!({
                "atoms": modules[index].size.atoms,
                "rules": modules[index].size.rules,
                "first_atom": names.of(analysis.components.members[index][0]),
                "encoding": modules[index].describe(),
            })
        };
        json!({
            "cyclic": modules.len(),
            "recursive_atoms": modules.iter().map(|module| module.size.atoms).sum::<u64>(),
            "largest": order.iter().take(LISTED).map(describe).collect::<Value>(),
        })
    });
}

pub(crate) fn formula(monitor: &Monitor, formula: &Formula) {
    monitor.record("cnf", || json!({ "variables": formula.var_count, "clauses": formula.clause_count() }));
    let (ranks, bounds) = (formula.counts.ranks, formula.counts.bounds);
    monitor.record(
        "clauses",
        || json!({ "completion": formula.clause_count() - ranks - bounds, "ranks": ranks, "bounds": bounds }),
    );
    shortcuts(monitor, &formula.shortcuts);
}

pub(crate) fn shortcuts(monitor: &Monitor, shortcuts: &Shortcuts) {
    monitor.record("shortcuts", || shortcuts.counts().collect());
}
