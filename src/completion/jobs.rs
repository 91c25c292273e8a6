//! Cutting the completion into jobs of similar size.

use std::ops::Range;

use super::emitter::Emitter;
use super::equations::Equations;
use super::parameters::JOB_CLAUSES;
use super::plan::{Elimination, Form, Method};
use super::{Completion, acyclic, circuit, lazy, ranked, tight};
use crate::program::Atom;
use crate::shortcut::Shortcut;
use crate::support::parallel::cut;

pub(super) enum Job {
    /// The plain completion of a run of atoms.
    Atoms(Range<usize>),
    Constraints(Range<usize>),
    SumGroups(Range<usize>),
    /// Clauses that follow by counting, or from many-valued variables.
    Implied,
    /// A batch of whole modules.
    Modules(Range<usize>),
    /// Some atoms of one large module with ranks.
    Slice(usize, Range<usize>),
}

impl Completion<'_> {
    pub(super) fn jobs(&self) -> Vec<Job> {
        let analysis = self.analysis;
        let atoms =
            analysis.program.atoms().map(|atom| 3 * analysis.rule_count(atom) as u64 * u64::from(atom.0 > 0));
        let constraints = std::iter::repeat_n(1, analysis.constraint_count());
        let mut jobs: Vec<Job> = cut(atoms, JOB_CLAUSES.get()).into_iter().map(Job::Atoms).collect();
        jobs.extend(cut(constraints, JOB_CLAUSES.get()).into_iter().map(Job::Constraints));
        jobs.extend(cut(self.sums.sizes(), JOB_CLAUSES.get()).into_iter().map(Job::SumGroups));
        jobs.push(Job::Implied);
        for mut batch in cut(self.modules.iter().map(|module| module.clauses), JOB_CLAUSES.get()) {
            // Only the last module of a batch can be large.
            let (last, module) = (batch.end - 1, &self.modules[batch.end - 1]);
            if matches!(module.method, Method::Ranks(_)) && module.clauses > JOB_CLAUSES.get() {
                batch.end = last;
                let rules =
                    analysis.components.members[last].iter().map(|&atom| analysis.rule_count(atom) as u64);
                let per_rule = module.clauses.div_ceil(rules.clone().sum());
                let slices = cut(rules.map(|count| count * per_rule), JOB_CLAUSES.get());
                jobs.extend(slices.into_iter().map(|atoms| Job::Slice(last, atoms)));
            }
            jobs.push(Job::Modules(batch));
        }
        jobs
    }

    pub(super) fn run(&self, job: &Job, out: &mut Emitter<'_>) {
        match job {
            Job::Atoms(atoms) => {
                tight::atoms(out, self.analysis, atoms.clone().map(|index| Atom(index as u32)))
            }
            Job::Constraints(places) => tight::constraints(out, self.analysis, places.clone()),
            Job::SumGroups(groups) => self.sums.encode(out, self.analysis, groups.clone()),
            Job::Implied => tight::implied(out, self.analysis),
            Job::Slice(component, atoms) => {
                out.shortcuts.add(Shortcut::ModuleSlice, 1);
                self.rank_atoms(out, *component, atoms.clone());
            }
            Job::Modules(components) => {
                for component in components.clone() {
                    self.module(out, component);
                }
            }
        }
    }

    fn module(&self, out: &mut Emitter<'_>, component: usize) {
        let module = &self.modules[component];
        match &module.method {
            Method::Ranks(_) => self.rank_atoms(out, component, 0..module.size.atoms as usize),
            Method::Closed => {
                out.shortcuts.add(Shortcut::ClosedAtom, module.size.atoms as usize);
                tight::close(out, self.analysis, &self.analysis.components.members[component]);
            }
            Method::Deferred => lazy::atoms(out, self.analysis, &self.analysis.components.members[component]),
            Method::Elimination(elimination) => self.eliminate(out, elimination),
        }
    }

    fn eliminate(&self, out: &mut Emitter<'_>, elimination: &Elimination) {
        match elimination.form {
            Form::Circuit => {
                out.shortcuts.add(Shortcut::CircuitElimination, 1);
                out.shortcuts.add(Shortcut::SubtreeCircuit, elimination.by_subtrees.is_some().into());
                circuit::encode(out, elimination, &self.readings);
            }
            Form::Acyclic => {
                out.shortcuts.add(Shortcut::AcyclicElimination, 1);
                acyclic::encode(out, elimination);
            }
            Form::Forbidden => {
                out.shortcuts.add(Shortcut::EdgeElimination, 1);
                acyclic::encode_forbidden(out, elimination);
            }
        }
        if elimination.unrolling.is_some() {
            out.shortcuts.add(Shortcut::UnrolledCore, 1);
        } else if elimination.plan.core().next().is_some() {
            out.shortcuts.add(Shortcut::RankedCore, 1);
        }
    }

    fn rank_atoms(&self, out: &mut Emitter<'_>, component: usize, atoms: Range<usize>) {
        let equations = Equations::of(self.analysis, &self.analysis.components.members[component][atoms]);
        let rank = |index: u32| self.rank(component, index).expect("the module has ranks");
        ranked::encode(out, &equations, rank(0).0, |index| rank(index).1);
    }
}
