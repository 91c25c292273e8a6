//! Putting the CNF together from what the stages made.

use bitvec::slice::BitSlice;
use bitvec::vec::BitVec;
use rustc_hash::FxHashSet;
use tocsat_encodings::{ClauseBuffer, ClauseSink, Direction, Lit, Var, gates};

use super::formula::{Formula, Original, RankedAtom, without_constants};
use super::legend::{Legend, Level};
use super::report;
use crate::analysis::{Analysis, sorted_distinct};
use crate::completion::deferred::Deferred;
use crate::completion::{ClauseCounts, Clauses, Completion, GateDefinition, Gates};
use crate::error::Result;
use crate::monitor::Monitor;
use crate::program::{Atom, Names};
use crate::shortcut::Shortcuts;

pub(super) struct Assembled {
    pub formula: Formula,
    pub definitions: Vec<GateDefinition>,
    pub deferred: Deferred,
}

pub(super) fn assemble(completion: &Completion<'_>, gates: Gates, monitor: &Monitor) -> Result<Assembled> {
    monitor.stage("booleanize", "making clauses")?;
    // The variables of the legend are numbered first, so that it can be made beside the clauses.
    let shown_negations = shown_negations(completion.analysis);
    let reserved = shown_negations.count_ones() as u32;
    let (formula, clauses) = rayon::join(
        || without_completion(completion, &shown_negations),
        || completion.booleanize(gates, reserved, &monitor.stop),
    );
    let Clauses { buffers, mut definitions, mut deferred, var_count, counts, shortcuts } = clauses?;
    let mut formula = Formula { var_count, shortcuts, ..formula? };
    // Not every solver reads an empty clause.
    if buffers.iter().any(ClauseBuffer::has_empty_clause) {
        formula.assert(&[Lit::FALSE]);
        (definitions, deferred) = Default::default();
    } else {
        formula.buffers.extend(buffers);
        formula.counts = counts;
    }
    report::formula(monitor, &formula);
    Ok(Assembled { formula, definitions, deferred })
}

/// All of the formula but the completion's clauses.
fn without_completion(completion: &Completion<'_>, shown_negations: &BitSlice) -> Result<Formula> {
    let &Completion { analysis, options, .. } = completion;
    let program = &analysis.program;
    let mut clauses = ClauseBuffer::after(completion.shared_vars);
    clauses.add_clause(&[without_constants(Lit::TRUE)]);
    let (legend, weights) = (legend(analysis, shown_negations, &mut clauses), analysis.weights()?);
    let deciding = match &analysis.projection {
        Some(projection) => analysis.variables_of(projection.iter().copied()),
        None => analysis.variables_of(analysis.deciding.iter().copied()),
    };
    let weighted = weights.iter().flatten().filter_map(|(lit, _)| lit.var());
    let atoms = program
        .atoms()
        .filter(|&atom| program.sum(atom).is_none())
        .filter_map(|atom| analysis.lit(atom).var());
    let visible = atoms.chain(legend.symbols.iter().filter_map(|(lit, _)| lit.var())).chain(weighted);
    let counted = match options.project {
        true => Some(deciding.clone()),
        false => (!options.unique).then(|| sorted_distinct(visible, clauses.var_count())),
    };
    Ok(Formula {
        var_count: clauses.var_count(),
        buffers: vec![clauses],
        counts: ClauseCounts::default(),
        shortcuts: Shortcuts::default(),
        legend,
        support: (counted.is_none() && weights.is_none()).then(|| analysis.independent_support()),
        counted,
        deciding,
        is_projected: options.project,
        bounds: options.bounds,
        weights,
        ranked: options.levels.then(|| ranked_atoms(completion)),
        original: analysis.definition.clone().map(|definition| Original {
            definition,
            lits: program.atoms().map(|atom| analysis.lit(atom)).collect(),
            is_refuted: analysis.refuted,
        }),
    })
}

/// By variable, whether some symbol is shown when it is false.
fn shown_negations(analysis: &Analysis) -> BitVec {
    let mut negated = BitVec::repeat(false, analysis.var_count as usize + 1);
    let lits = analysis.program.outputs.iter().map(|output| analysis.lit(output.condition));
    for lit in lits.filter(|lit| lit.is_negative() && !lit.is_constant()) {
        negated.set(lit.var_number() as usize, true);
    }
    negated
}

/// Gives each symbol that can hold a positive literal that is true when it does, as scripts for lp2sat expect.
fn legend(analysis: &Analysis, shown_negations: &BitSlice, clauses: &mut ClauseBuffer) -> Legend {
    let program = &analysis.program;
    let mut negations: Vec<Option<Lit>> = vec![None; shown_negations.len()];
    for number in shown_negations.iter_ones() {
        let negation = *negations[number].insert(clauses.new_lit());
        gates::define_or(clauses, negation, &[!Var::new(number as u32).positive()], Direction::Both);
    }
    let shown_by = |lit: Lit| {
        if lit.is_negative() { negations[lit.var_number() as usize] } else { Some(lit) }
    };
    let symbols = program
        .outputs
        .iter()
        .filter_map(|output| Some((shown_by(analysis.lit(output.condition))?, output.symbol)));
    Legend {
        text: program.text.clone(),
        symbols: symbols.collect(),
        objective: Level::all_of(analysis),
        ..Legend::default()
    }
}

fn ranked_atoms(completion: &Completion<'_>) -> Vec<RankedAtom> {
    let (analysis, mut ranked) = (completion.analysis, Vec::new());
    let names = Names::new(&analysis.program);
    let without_levels: FxHashSet<&Atom> =
        analysis.head_cycles.iter().flat_map(|cycle| &cycle.atoms).collect();
    for (component, atoms) in analysis.components.members.iter().enumerate() {
        for (index, &atom) in (0..).zip(atoms).filter(|(_, atom)| !without_levels.contains(atom)) {
            if let (Some(name), Some((ranks, rank))) =
                (names.in_input(atom), completion.rank(component, index))
            {
                ranked.push(RankedAtom { name: name.into_owned(), truth: analysis.lit(atom), ranks, rank });
            }
        }
    }
    ranked
}
