//! Tight ordered completion, Booleanized module by module in parallel.
//!
//! `equations` holds the formulas of a cyclic component, and the `chooser` makes a `plan` for their clauses:
//! by `ranked`, or by `circuit` or `acyclic` with `ranked` or `unrolled` on what those leave. All other
//! atoms get the plain completion of `tight`. docs/translation.md gives the formulas. A `lazy` encoding leaves
//! loops and large sums `deferred`.

mod acyclic;
mod chooser;
mod circuit;
pub(crate) mod deferred;
mod emitter;
pub(crate) mod equations;
mod evaluate;
mod jobs;
mod lazy;
mod limit;
mod parameters;
mod plan;
mod ranked;
mod size;
mod sums;
mod support;
mod tight;
mod unrolled;

use std::sync::{Mutex, PoisonError};

use rayon::prelude::*;
use tocsat_encodings::ranks::{Rank, Ranks};
use tocsat_encodings::{ClauseBuffer, Var};

pub(crate) use acyclic::forbidden_cycles;
use deferred::Deferred;
pub(crate) use emitter::{ClauseCounts, GateDefinition};
use plan::Method;
pub(crate) use plan::Module;

use crate::analysis::{Analysis, LinearOrder, Prober, Reading};
use crate::error::{Attempt, Result};
use crate::monitor::Stop;
use crate::options::Options;
use crate::program::Atom;
use crate::shortcut::Shortcuts;
use parameters::MOST_FOR_LOOPS;

/// A program with a method chosen for each component, and its size checked against the limit.
pub(crate) struct Completion<'a> {
    pub analysis: &'a Analysis,
    pub modules: Vec<Module>,
    pub options: &'a Options,
    sums: sums::SumGroups,
    /// For each module that has ranks for all its atoms, the variable before its first.
    rank_bases: Vec<u32>,
    /// The variables of atoms, sums and ranks, which all jobs share.
    pub shared_vars: u32,
    /// See [`Analysis::readings`]. Empty unless it can matter.
    readings: Vec<Reading>,
    /// Whether it is for counting by DPLL.
    is_for_dpll: bool,
}

/// What a lazy encoding is for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Aim {
    /// One answer set, an optimum, or consequences.
    FewAnswers,
    /// A list. Each answer set would have to give values to all variables for loops, so there are none.
    ManyAnswers,
}

/// What becomes of conjunctions and sums.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Gates {
    AsClauses,
    /// They stay whole, for aspif output.
    AsDefinitions,
}

/// The Booleanized completion.
pub(crate) struct Clauses {
    pub buffers: Vec<ClauseBuffer>,
    pub definitions: Vec<GateDefinition>,
    pub deferred: Deferred,
    pub var_count: u32,
    pub counts: ClauseCounts,
    /// Those of the analysis too.
    pub shortcuts: Shortcuts,
}

impl<'a> Completion<'a> {
    pub fn new(analysis: &'a Analysis, options: &'a Options) -> Attempt<Completion<'a>> {
        Completion::along(analysis, options, None)
    }

    /// The same, for counting by DPLL: eliminations follow its order, and the atoms of
    /// [`Completion::only_closed`] can take several values in one answer set.
    pub fn along(
        analysis: &'a Analysis,
        options: &'a Options,
        linear_order: Option<&LinearOrder>,
    ) -> Attempt<Completion<'a>> {
        let (sums, sizes) =
            (sums::SumGroups::new(analysis, options.bounds), size::components(analysis, options));
        Completion::plan(analysis, options, linear_order, sums, sizes)
    }

    fn plan(
        analysis: &'a Analysis,
        options: &'a Options,
        linear_order: Option<&LinearOrder>,
        sums: sums::SumGroups,
        sizes: Vec<size::Size>,
    ) -> Attempt<Completion<'a>> {
        limit::check_components(&sizes, options)?;
        let readings = if options.unique && !sizes.is_empty() { analysis.readings() } else { Vec::new() };
        let chooser = chooser::Chooser::new(analysis, options, linear_order, &sizes);
        let components = analysis.components.members.par_iter().zip(sizes);
        let modules: Vec<Module> =
            components.map(|(atoms, size)| chooser.choose(atoms, size, &readings)).collect();
        limit::check_all(analysis, options, &modules, &sums)?;
        let mut shared_vars = analysis.var_count;
        let reserve = |module: &Module| {
            let base = shared_vars;
            if let Method::Ranks(ranks) = &module.method {
                shared_vars += ranks.width() * module.size.atoms as u32;
            }
            base
        };
        let rank_bases = modules.iter().map(reserve).collect();
        let is_for_dpll = linear_order.is_some();
        Ok(Completion { analysis, modules, options, sums, rank_bases, shared_vars, readings, is_for_dpll })
    }

    /// The lazy encoding. `None` if the options ask for encodings, or nothing would be deferred.
    pub fn lazy(analysis: &'a Analysis, options: &'a Options, aim: Aim) -> Attempt<Option<Completion<'a>>> {
        let Options { unique, verify, ranking, bounds, elimination_form, max_fill, .. } = *options;
        let is_open = (ranking, bounds, elimination_form, max_fill) == Default::default();
        if unique || verify || !is_open {
            return Ok(None);
        }
        let mut sums = sums::SumGroups::new(analysis, bounds);
        let (defers_sums, sizes) = (sums.defer_large(analysis), size::components(analysis, options));
        let ranked = sizes.iter().map(size::Size::with_binary_ranks).fold(0, u64::saturating_add);
        if sizes.is_empty() || aim == Aim::FewAnswers && ranked <= MOST_FOR_LOOPS.get() {
            return defers_sums.then(|| Completion::plan(analysis, options, None, sums, sizes)).transpose();
        }
        let modules: Vec<Module> = sizes.into_iter().map(Module::deferred).collect();
        limit::check_all(analysis, options, &modules, &sums)?;
        let (rank_bases, shared_vars, readings) = (Vec::new(), analysis.var_count, Vec::new());
        Ok(Some(Completion {
            analysis,
            modules,
            options,
            sums,
            rank_bases,
            shared_vars,
            readings,
            is_for_dpll: false,
        }))
    }

    /// About how many clauses a lazy encoding saves.
    pub fn deferred_clauses(&self) -> u64 {
        let ranked = self.modules.iter().filter(|module| matches!(module.method, Method::Deferred));
        let ranked = ranked.map(|module| module.size.with_binary_ranks());
        ranked.fold(self.sums.deferred_clauses(), u64::saturating_add)
    }

    /// The atoms that are only made to follow from their rules.
    pub fn only_closed(&self) -> impl Iterator<Item = Atom> {
        let components = self.modules.iter().zip(&self.analysis.components.members);
        components
            .filter(|(module, _)| matches!(module.method, Method::Closed))
            .flat_map(|(_, atoms)| atoms.iter().copied())
    }

    /// The rank of an atom of a component that has ranks for all its atoms.
    pub fn rank(&self, component: usize, index: u32) -> Option<(Ranks, Rank)> {
        let Method::Ranks(ranks) = self.modules[component].method else { return None };
        Some((ranks, Rank(Var::new(self.rank_bases[component] + index * ranks.width() + 1))))
    }

    /// Makes the clauses.
    ///
    /// Each job numbers its new variables from the same start, and a prefix sum then places them
    /// after the shared variables and the `reserved` ones.
    pub fn booleanize(&self, gates: Gates, reserved: u32, stop: &Stop) -> Result<Clauses> {
        let (jobs, shortcuts) = (self.jobs(), Mutex::new(self.analysis.shortcuts.clone()));
        let run = |job: &jobs::Job| {
            let mut out = emitter::Emitter::new(
                self.shared_vars,
                self.options,
                gates == Gates::AsDefinitions,
                self.analysis.implications.as_ref().map(|known| Prober::new(known, jobs.len())),
            );
            // A gate over an atom that is only closed would be as free as that atom, and be counted.
            out.chains &= !self.is_for_dpll;
            if stop.check().is_ok() {
                self.run(job, &mut out);
            }
            *shortcuts.lock().unwrap_or_else(PoisonError::into_inner) += &out.shortcuts;
            out.finish()
        };
        // To collect results would take a list for each job, and a copy of all.
        let mut parts: Vec<emitter::Part> = jobs.par_iter().with_max_len(1).map(run).collect();
        stop.check()?;
        let mut placed = reserved;
        let place = |part: &emitter::Part| {
            let offset = placed;
            placed += part.clauses.var_count() - self.shared_vars;
            offset
        };
        let offsets: Vec<u32> = parts.iter().map(place).collect();
        parts.par_iter_mut().zip(offsets).for_each(|(part, offset)| part.shift(self.shared_vars, offset));
        let (var_count, counts) = (self.shared_vars + placed, ClauseCounts::default());
        let shortcuts = shortcuts.into_inner().unwrap_or_else(PoisonError::into_inner);
        let mut all = Clauses {
            buffers: Vec::new(),
            definitions: Vec::new(),
            deferred: Deferred::default(),
            var_count,
            counts,
            shortcuts,
        };
        for part in parts {
            all.counts += part.counts;
            all.buffers.push(part.clauses);
            all.definitions.extend(part.definitions);
            all.deferred.append(part.deferred);
        }
        Ok(all)
    }
}
