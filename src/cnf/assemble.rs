//! Putting the CNF together from what the stages made.

use bitvec::slice::BitSlice;
use bitvec::vec::BitVec;
use rustc_hash::FxHashSet;
use tocsat_encodings::{ClauseBuffer, ClauseSink, Direction, Lit, Var, gates};

use super::{Check, Cnf, Legend, Level, Original, RankedAtom};
use crate::analysis::{Analysis, sorted_distinct};
use crate::completion::deferred::Deferred;
use crate::completion::{ClauseCounts, Completion, Gates};
use crate::error::Result;
use crate::monitor::Stop;
use crate::program::{Atom, Names};
use crate::shortcut::Shortcuts;

/// The literal itself, with variable 1 standing in for the constants.
fn on_variable(lit: Lit) -> Lit {
    if lit.is_constant() { lit.shifted(1) } else { lit }
}

pub(crate) fn assemble(completion: &Completion<'_>, gates: Gates, stop: &Stop) -> Result<Cnf> {
    Ok(with_deferred(completion, gates, stop)?.0)
}

pub(super) fn with_deferred(
    completion: &Completion<'_>,
    gates: Gates,
    stop: &Stop,
) -> Result<(Cnf, Deferred)> {
    // The variables of the legend are numbered first, so that it can be made beside the clauses.
    let shown_negations = shown_negations(completion.analysis);
    let reserved = shown_negations.count_ones() as u32;
    let (cnf, clauses) = rayon::join(
        || without_completion(completion, &shown_negations),
        || completion.booleanize(gates, reserved, stop),
    );
    let clauses = clauses?;
    let mut cnf = Cnf { var_count: clauses.var_count, shortcuts: clauses.shortcuts, ..cnf? };
    // Not every solver reads an empty clause.
    if clauses.buffers.iter().any(ClauseBuffer::has_empty_clause) {
        cnf.buffers[0].add_clause(&[on_variable(Lit::FALSE)]);
        return Ok((cnf, Deferred::default()));
    }
    cnf.buffers.extend(clauses.buffers);
    Ok((Cnf { definitions: clauses.definitions, counts: clauses.counts, ..cnf }, clauses.deferred))
}

/// All of the CNF but the completion's clauses.
fn without_completion(completion: &Completion<'_>, shown_negations: &BitSlice) -> Result<Cnf> {
    let &Completion { analysis, options, .. } = completion;
    let program = &analysis.program;
    let mut clauses = ClauseBuffer::after(completion.shared_vars);
    clauses.add_clause(&[on_variable(Lit::TRUE)]);
    let (legend, weights) = (legend(analysis, shown_negations, &mut clauses), analysis.weights()?);
    let deciding = match &analysis.projection {
        Some(projection) => analysis.variables_of(projection.iter().copied()),
        None => analysis.variables_of(analysis.deciding.iter().copied()),
    };
    let weighted = || weights.iter().flatten().map(|&(var, _)| var).filter(|var| var.number() > 1);
    let atoms = program
        .atoms()
        .filter(|&atom| program.sum(atom).is_none())
        .filter_map(|atom| analysis.lit(atom).var());
    let visible = atoms.chain(legend.symbols.iter().map(|&(var, _)| var)).chain(weighted());
    let counted = match options.project {
        true => Some(distinct(deciding.iter().copied(), clauses.var_count())),
        false => (!options.unique).then(|| distinct(visible, clauses.var_count())),
    };
    Ok(Cnf {
        var_count: clauses.var_count(),
        buffers: vec![clauses],
        definitions: Vec::new(),
        rest: None,
        checks: Check::all_of(analysis),
        counts: ClauseCounts::default(),
        shortcuts: Shortcuts::default(),
        legend,
        counted,
        deciding,
        is_projected: options.project,
        hint: program
            .hint
            .iter()
            .map(|&literal| analysis.lit(literal))
            .filter(|lit| !lit.is_constant())
            .collect(),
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

/// Variable 1 and the given ones, sorted. A counter takes an empty list for no projection at all.
fn distinct(vars: impl Iterator<Item = Var>, var_count: u32) -> Vec<Var> {
    sorted_distinct(vars.chain([Var::new(1)]), var_count)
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

/// Gives each symbol that can hold a variable that is true when it does, as scripts for lp2sat expect.
fn legend(analysis: &Analysis, shown_negations: &BitSlice, clauses: &mut ClauseBuffer) -> Legend {
    let program = &analysis.program;
    let mut negations: Vec<Option<Var>> = vec![None; shown_negations.len()];
    for number in shown_negations.iter_ones() {
        let var = *negations[number].insert(clauses.new_var());
        gates::define_or(clauses, var.positive(), &[!Var::new(number as u32).positive()], Direction::Both);
    }
    let shown_by = |lit: Lit| {
        if lit.is_negative() { negations[lit.var_number() as usize] } else { on_variable(lit).var() }
    };
    let symbols = program
        .outputs
        .iter()
        .filter_map(|output| Some((shown_by(analysis.lit(output.condition))?, output.symbol)));
    let levels = program.objective.iter().rev().map(|(&priority, terms)| Level {
        priority,
        terms: terms.iter().map(|&(literal, weight)| (on_variable(analysis.lit(literal)), weight)).collect(),
    });
    Legend { text: program.text.clone(), symbols: symbols.collect(), objective: levels.collect() }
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
