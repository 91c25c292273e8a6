//! Counting along a tree decomposition, with sparse tables of canonical states. docs/counting.md gives the method.
//!
//! The program becomes a [`network`] of small factors, [`plan`] finds a tree in which to join them, and a [`run`] makes
//! the joins. What goes with the rows depends on the question: their weights for a [`total`], sets of them for a
//! [`projection`], or the pairs that give them for a [`ddnnf`].

mod clauses;
mod ddnnf;
mod join;
mod layout;
mod network;
mod parameters;
mod plan;
mod projection;
mod relation;
mod residues;
mod run;
mod scope;
mod table;
#[cfg(feature = "unstable-testing")]
pub(super) mod testing;
mod total;
mod turns;

use std::sync::Arc;

pub(super) use clauses::Clauses;
use ddnnf::Compiler;
use network::{Chains, Network};
use parameters::WORDS_PER_PAIR;
use plan::{JoinTree, Planner};
use projection::Projection;
use run::{Done, Setting, Task};
use tocsat_encodings::{Lit, Var};
use total::Total;
use turns::{Strategy, Turns};

use super::Method;
use super::circuit::{Circuit, Weighted};
use super::method::{CountingMethod, Given, Job, MaybeSampler, Ranker};
use super::results::{Count, Marginals};
use crate::error::{Attempt, Failure};
use crate::shortcut::Shortcut;

struct Tables<S>(S);

/// The tables give up at a join of over `most_pairs` pairs of rows.
pub(super) fn method(most_pairs: u64) -> impl CountingMethod {
    Tables(Turns { most_pairs })
}

/// The circuit that answers every question about the problem.
pub(super) fn circuit(most_pairs: u64, job: &mut Job<'_>) -> Attempt<Weighted> {
    Tables(Turns { most_pairs }).circuit(job)
}

/// The d-DNNF in which the `weighted` variables are inputs, and the `asked` literals can be read.
pub(super) fn ddnnf(most_pairs: u64, weighted: &[Var], asked: &[Lit], job: &mut Job<'_>) -> Attempt<Circuit> {
    compile(&mut Turns { most_pairs }, weighted, asked, job)
}

impl<S: Strategy> CountingMethod for Tables<S> {
    fn count(&mut self, given: &[Given], job: &mut Job<'_>) -> Attempt<Count> {
        if !given.is_empty() {
            return Err(Failure::GaveUp("they take literals only as weights of a d-DNNF".into()));
        }
        match (job.problem.penalties.is_empty(), job.problem.projected()) {
            (true, _) => {}
            (false, None) => return self.circuit(job)?.count(&[], job),
            (false, Some(_)) => return Err(Failure::GaveUp("they cannot both project and optimise".into())),
        }
        let weights = &job.problem.weights;
        let Some(projected) = job.problem.projected() else {
            let network = network(&weights.vars(), &[], job)?;
            let words = weights.words(network.var_count);
            let dearness = 1.0 + words as f64 / WORDS_PER_PAIR;
            let (_, total, roots) =
                join_all(&mut self.0, &network, dearness, |_| Total::new(&network, weights, words), job)?;
            return Ok(Count::exact(Method::Tables, total.result(roots, &mut job.shortcuts)));
        };
        job.shortcuts.add(Shortcut::SetsOfRows, 1);
        let network = network(&projected, &[], job)?;
        let task = |_: &JoinTree| Projection { network: &network, weights, projected: &projected };
        let (_, projection, roots) = join_all(&mut self.0, &network, 1.0, task, job)?;
        Ok(Count::exact(Method::Tables, projection.result(roots)))
    }

    fn marginals(&mut self, job: &mut Job<'_>) -> Attempt<Marginals> {
        let mut circuit = self.circuit(job)?;
        job.monitor.progress("passing down the tables");
        job.memory /= 2;
        circuit.marginals(job)
    }

    fn sampler(&mut self, job: &mut Job<'_>) -> Attempt<MaybeSampler> {
        self.circuit(job)?.sampler(job)
    }

    fn ranker(&mut self, job: &mut Job<'_>) -> Attempt<Box<dyn Ranker>> {
        self.circuit(job)?.ranker(job)
    }
}

impl<S: Strategy> Tables<S> {
    fn circuit(&mut self, job: &mut Job<'_>) -> Attempt<Weighted> {
        let problem = job.problem;
        let inputs: Vec<Var> = problem.weights.vars().into_iter().chain(problem.costly()).collect();
        let mut circuit = compile(&mut self.0, &inputs, &problem.asked, job)?;
        circuit.keep_optimal(job)?;
        Ok(Weighted { circuit: Arc::new(circuit), weights: problem.weights.clone(), by: Method::Tables })
    }
}

fn compile(
    strategy: &mut impl Strategy,
    weighted: &[Var],
    asked: &[Lit],
    job: &mut Job<'_>,
) -> Attempt<Circuit> {
    let network = network(weighted, asked, job)?;
    let (plan, compiler, roots) =
        join_all(strategy, &network, 1.0, |plan| Compiler::new(&network, plan), job)?;
    compiler.into_circuit(network, plan, roots)
}

/// A long recursive sum becomes a chain, which follows a tree for the network without it.
fn network(guessed: &[Var], asked: &[Lit], Job { problem, monitor, .. }: &Job<'_>) -> Attempt<Network> {
    monitor.progress("looking for a tree");
    let analysis = problem.expanded()?;
    let sketch = Network::new(analysis, guessed, asked, Chains::Sketched)?;
    monitor.stop.check()?;
    if sketch.sketched.is_empty() {
        return Ok(sketch);
    }
    let places = Planner::new(&sketch, &monitor.stop)?.plan().factor_places(sketch.factors.len());
    let keys: Vec<u32> = sketch.sketched.iter().map(|&factor| places[factor as usize]).collect();
    Network::new(analysis, guessed, asked, Chains::By(&keys))
}

/// A task that is done, with its tree and the last table of each independent part.
type Finished<T> = (JoinTree, T, Vec<Done<<T as Task>::Payload>>);

fn join_all<T: Task>(
    strategy: &mut impl Strategy,
    network: &Network,
    dearness: f64,
    task: impl Fn(&JoinTree) -> T,
    job: &mut Job<'_>,
) -> Attempt<Finished<T>> {
    let analysis = &job.problem.analysis;
    let setting = Setting {
        network,
        implications: analysis.implications.as_ref(),
        memory: job.memory,
        monitor: job.monitor,
        shares_cores: job.shares_cores,
    };
    let mut run = strategy.join_all(setting, dearness, task)?;
    let roots = run.take_roots()?;
    for shortcuts in [&analysis.shortcuts, &network.shortcuts, &run.record.shortcuts] {
        job.shortcuts += shortcuts;
    }
    Ok((run.plan, run.task, roots))
}
