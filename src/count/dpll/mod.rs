//! DPLL with component caching (Bayardo and Pehoushek 2000; Sang, Bacchus, Beame, Kautz and Pitassi 2004).
//!
//! It stands beside the tables for wide programs on which unit propagation is strong. The unique CNF becomes a
//! [`task`], which may be [simplified](simplify). The [`search`] then branches in one of two [`orders`], splits into
//! [`components`], and gives a circuit.
//!
//! If the check of a head cycle is not in the CNF, its models are only candidates. Those that have a smaller model are
//! then counted too, and taken away (Kabir, Chakraborty and Meel 2025).

mod components;
mod orders;
mod search;
mod simplify;
mod task;

use std::sync::Arc;

use task::{Role, Task};
use tocsat_encodings::{Lit, Var};

use super::Method;
use super::circuit::{Circuit, Gauge, Weighted};
use super::method::{CountingMethod, Given, Job, MaybeSampler, Ranker, marginals_by_counts};
use super::parameters::*;
use super::results::{Count, Marginals};
use crate::analysis::LinearOrder;
use crate::cnf::{Candidates, Formula};
use crate::completion::{Completion, Module};
use crate::error::Attempt;
use crate::options::Options;
use crate::shortcut::Shortcut;

pub(super) struct Dpll {
    most_steps: u64,
    /// It is made for the first question.
    compiled: Option<Compiled>,
}

struct Compiled {
    candidates: Weighted,
    /// Those of them that are no answer sets, if there can be such.
    unstable: Option<Circuit>,
}

impl Dpll {
    pub fn new(most_steps: u64) -> Dpll {
        Dpll { most_steps, compiled: None }
    }

    fn compiled(&mut self, job: &mut Job<'_>) -> Attempt<&mut Compiled> {
        match &mut self.compiled {
            Some(compiled) => Ok(compiled),
            empty => Ok(empty.insert(Compiled::new(self.most_steps, job)?)),
        }
    }

    /// The circuit of the answer sets. A difference of two has none.
    fn circuit(&mut self, job: &mut Job<'_>) -> Attempt<&mut Weighted> {
        job.problem.expanded()?;
        Ok(&mut self.compiled(job)?.candidates)
    }
}

impl CountingMethod for Dpll {
    fn count(&mut self, given: &[Given], job: &mut Job<'_>) -> Attempt<Count> {
        let weights = job.problem.weights.given(&Given::lits(given, &job.problem.asked));
        let Compiled { candidates, unstable } = self.compiled(job)?;
        let mut count = candidates.circuit.count(&weights, job.memory, &job.monitor.stop)?;
        if let Some(unstable) = unstable {
            count -= unstable.count(&weights, job.memory, &job.monitor.stop)?;
        }
        Ok(Count::exact(Method::DPLL, count))
    }

    /// To subtract in floating point would lose digits, so a difference takes an exact count for each literal.
    fn marginals(&mut self, job: &mut Job<'_>) -> Attempt<Marginals> {
        match self.compiled(job)? {
            Compiled { candidates, unstable: None } => candidates.marginals(job),
            _ => marginals_by_counts(self, job),
        }
    }

    fn sampler(&mut self, job: &mut Job<'_>) -> Attempt<MaybeSampler> {
        self.circuit(job)?.sampler(job)
    }

    fn ranker(&mut self, job: &mut Job<'_>) -> Attempt<Box<dyn Ranker>> {
        self.circuit(job)?.ranker(job)
    }
}

impl Compiled {
    fn new(most_steps: u64, job: &mut Job<'_>) -> Attempt<Compiled> {
        let (problem, is_projected) = (job.problem, job.problem.projected().is_some());
        if is_projected {
            // A projection can be that of an answer set and of a candidate that is none.
            problem.expanded()?;
        }
        let Encoded { mut candidates, path, closed } = encode(job)?;
        let mut inputs = problem.weights.vars();
        inputs.extend(problem.asked.iter().filter_map(|lit| lit.var()));
        // The cheapest models of a circuit are of no use if it has hidden costs, or models that are no answer sets.
        let finds_optimum = candidates.checks.is_empty() && !is_projected;
        if finds_optimum {
            inputs.extend(problem.costly());
        } else {
            candidates.formula.append(problem.optimum_bound(
                &candidates.formula,
                &mut job.shortcuts,
                job.monitor,
            )?);
        }
        if !is_projected {
            candidates.formula.counted = None;
        }
        let mut task = Task::new(&candidates.formula, &inputs);
        task.set_roles(closed.iter(), Role::Closed);
        let compile = |task: Task, job: &mut Job<'_>| match &path {
            Some(path) => orders::along_path(&task, path, most_steps, job),
            None => orders::along_tree(task, most_steps, job),
        };
        let mut unstable = None;
        if !candidates.checks.is_empty() {
            job.shortcuts.add(Shortcut::UnstableCandidates, 1);
            let (clauses, mut task) = (candidates.unstable(), task.clone());
            task.clauses.extend(clauses.clauses().map(<[Lit]>::to_vec));
            task.roles.resize(clauses.var_count() as usize + 1, Role::Hidden);
            unstable = Some(compile(task, job)?);
        }
        let mut circuit = compile(task, job)?;
        let gauge = |&lit: &Lit| Gauge::Leaf(circuit.leaf(lit).expect("it is an input"));
        circuit.gauges = problem.asked.iter().map(gauge).collect();
        if finds_optimum {
            circuit.keep_optimal(job)?;
        }
        let candidates =
            Weighted { circuit: Arc::new(circuit), weights: problem.weights.clone(), by: Method::DPLL };
        Ok(Compiled { candidates, unstable })
    }
}

/// The unique CNF of the candidates.
struct Encoded {
    candidates: Candidates,
    /// If the program has loops: the variables of its atoms and sums, along a path.
    path: Option<Vec<Var>>,
    /// Those that are only made to follow from their rules, sorted.
    closed: Vec<Var>,
}

fn encode(Job { problem, monitor, shortcuts, .. }: &mut Job<'_>) -> Attempt<Encoded> {
    let (analysis, max_clauses) = (&problem.analysis, problem.options.max_clauses.min(MOST_CLAUSES));
    let options = Options { unique: true, max_clauses, ..problem.options.clone() };
    // The loops of an expansion are not the program's own, and are mostly small.
    let has_loops = !analysis.components.is_empty() && analysis.head_cycles.is_empty();
    let linear_order = has_loops.then(|| LinearOrder::new(analysis));
    monitor.stop.check()?;
    let completion = Completion::along(analysis, &options, linear_order.as_ref()).map_err(|failure| {
        failure.map_reason(|_| format!("its CNF would have over {max_clauses} clauses"))
    })?;
    let candidates = Candidates::new(&completion, &monitor.quiet())?;
    *shortcuts += &candidates.formula.shortcuts;
    let mut path = linear_order.map(|order| order.variables);
    // A guess at an atom that is not eliminated is not checked until all else is known.
    if let Some(path) = path.as_mut().filter(|_| completion.modules.iter().any(Module::has_core)) {
        path.sort_by_key(|var| candidates.formula.deciding.binary_search(var).is_err());
    }
    let closed = analysis.variables_of(completion.only_closed());
    assert!(
        can_stay_open(&candidates.formula, &closed, analysis.var_count),
        "only rules and constraints read them"
    );
    Ok(Encoded { candidates, path, closed })
}

/// The condition for not branching on the `closed` variables, which are sorted: no gate reads them, so they
/// decide nothing that is counted, and their clauses are Horn, so these have a model whenever propagation
/// finds no conflict. Gates come after `last_atom`.
fn can_stay_open(formula: &Formula, closed: &[Var], last_atom: u32) -> bool {
    let is_closed = |lit: &&Lit| lit.var().is_some_and(|var| closed.binary_search(&var).is_ok());
    formula.clauses().filter(|clause| clause.iter().any(|lit| is_closed(&lit))).all(|clause| {
        let heads = clause.iter().filter(is_closed).filter(|lit| !lit.is_negative());
        heads.count() <= 1 && clause.iter().all(|lit| lit.var_number() <= last_atom)
    })
}
