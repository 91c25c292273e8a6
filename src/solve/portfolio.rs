//! Deciding a CNF or an outline with several solvers side by side, one for each thread of the pool.
//!
//! One thread leads: varisat has a short try at a small CNF, and then the engine takes over. A model from any
//! other thread is held back until a second has passed, so a run that ends sooner always has the leader's model.

use std::io;
use std::panic::{self, AssertUnwindSafe};
use std::sync::OnceLock;
use std::sync::mpsc::{self, Receiver};
use std::thread;
use std::time::{Duration, Instant};

use tocsat_encodings::Lit;
use tocsat_encodings::threshold::Threshold;

use super::engine;
use crate::cnf::{Encoding, Formula};
use crate::error::{Error, Result};
use crate::monitor::{Monitor, Stop};
use crate::sat::cdcl::Outcome;
use crate::sat::{Cdcl, Model, Solve, Varisat, load};
use crate::support::pool;

/// If the leader is done by then, no other solver is started.
const HEAD_START: Threshold<Duration> =
    Threshold { normal: Duration::from_millis(10), lowered: Duration::ZERO };
/// The head start grows by a second for so many clauses that an outline has saved.
const CLAUSES_PER_SECOND: f64 = 1e7;
const HOLD: Duration = Duration::from_secs(1);
/// varisat's try is for a CNF of at most so many clauses, and lasts until its proof has so many bytes: some
/// hundredths of a second each.
const MOST_CLAUSES_TO_TRY: usize = 50_000;
const BYTES_OF_TRY: Threshold<usize> = Threshold { normal: 1 << 17, lowered: 0 };
/// On one thread, the ticks of the engine before Kissat takes over: about a second.
const TICKS_BEFORE_KISSAT: Threshold<u64> = Threshold { normal: 1 << 26, lowered: 64 };

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Member {
    Varisat,
    Engine,
    #[cfg(feature = "kissat")]
    Kissat,
}

/// In the order in which they get threads.
const MEMBERS: &[Member] = &[
    Member::Engine,
    #[cfg(feature = "kissat")]
    Member::Kissat,
    Member::Varisat,
];

impl Member {
    pub fn name(self) -> &'static str {
        match self {
            Member::Varisat => "varisat",
            Member::Engine => "engine",
            #[cfg(feature = "kissat")]
            Member::Kissat => "kissat",
        }
    }
}

pub(super) struct Decision {
    pub model: Option<Model>,
    pub winner: Member,
    /// One that has found the model, and can go on.
    pub engine: Option<Cdcl>,
}

struct Task<'a> {
    encoding: &'a dyn Encoding,
    /// What an outline stands for, made when a solver first needs it. `None` if that is too large.
    whole: OnceLock<Option<Formula>>,
    seed: u64,
    stop: Stop,
}

impl Task<'_> {
    /// `None` if the solver cannot take part.
    fn run(&self, member: Member) -> Result<Option<Decision>> {
        let (seed, stop) = (self.seed, &self.stop);
        if member == Member::Engine {
            return self.lead(None).map(Some);
        }
        let Some(cnf) = self.whole() else { return stop.check().map(|()| None) };
        let model = match member {
            #[cfg(feature = "kissat")]
            Member::Kissat if cnf.var_count > crate::sat::kissat::MOST_VARIABLES => return Ok(None),
            #[cfg(feature = "kissat")]
            Member::Kissat => crate::sat::SolveOnce::solve_once(
                &mut crate::sat::kissat::Kissat { seed },
                cnf.var_count,
                &cnf.buffers,
                stop,
            )?,
            _ => by_varisat(cnf, io::sink(), stop)?,
        };
        let Some(model) = model
            .as_ref()
            .filter(|_| self.encoding.as_lazy().is_some() || !self.encoding.checks().is_empty())
        else {
            return Ok(Some(Decision { model, winner: member, engine: None }));
        };
        let atoms: Vec<Lit> = match self.encoding.as_lazy() {
            Some(rest) => rest.atom_vars().into_iter().map(|var| model.lit(var)).collect(),
            None => model.lits().collect(),
        };
        let decision = self.by_engine(engine::start(self.encoding, seed, stop)?, &atoms, member)?;
        match decision.model {
            Some(_) => Ok(Some(decision)),
            // The candidate has a smaller model. A second engine makes better use of the thread from here.
            None if !self.encoding.checks().is_empty() => self
                .by_engine(engine::start(self.encoding, seed.wrapping_add(1), stop)?, &[], Member::Engine)
                .map(Some),
            None => Err(Error::Verification(format!("the engine rejects a model of {}", member.name()))),
        }
    }

    fn whole(&self) -> Option<&Formula> {
        let Some(rest) = self.encoding.as_lazy() else { return Some(self.encoding.formula()) };
        self.whole
            .get_or_init(|| {
                pool::scoped(1, || rest.eager(&Monitor::new().with_stop(self.stop.clone())))
                    .ok()
                    .map(|all| all.formula)
            })
            .as_ref()
    }

    fn by_engine(&self, mut engine: Cdcl, given: &[Lit], winner: Member) -> Result<Decision> {
        Ok(Decision { model: engine.solve(given, &self.stop)?, winner, engine: Some(engine) })
    }

    /// The solvers take turns by their work alone, so that each run is the same. One may `follow` the engine.
    fn lead(&self, follow: Option<Member>) -> Result<Decision> {
        // varisat takes no seed.
        let is_whole = self.encoding.as_lazy().is_none() && self.encoding.checks().is_empty();
        if is_whole && self.encoding.formula().clause_count() <= MOST_CLAUSES_TO_TRY && self.seed == 0 {
            // Its only errors are a full proof and a stop, which the engine will see too.
            if let Ok(model) = by_varisat(
                self.encoding.formula(),
                io::Cursor::new(vec![0; BYTES_OF_TRY.get()].into_boxed_slice()),
                &self.stop,
            ) {
                return Ok(Decision { model, winner: Member::Varisat, engine: None });
            }
        }
        let mut engine = engine::start(self.encoding, self.seed, &self.stop)?;
        if let Some(member) = follow
            && self.encoding.checks().is_empty()
            && engine.search_for(TICKS_BEFORE_KISSAT.get(), &self.stop)? == Outcome::Paused
            && let Some(decision) = self.run(member)?
        {
            return Ok(decision);
        }
        self.by_engine(engine, &[], Member::Engine)
    }
}

fn by_varisat(cnf: &Formula, proof: impl io::Write + 'static, stop: &Stop) -> Result<Option<Model>> {
    let mut solver = Varisat::with_proof(proof);
    load(&mut solver, cnf.var_count, cnf.clauses(), stop)?;
    solver.solve(&[], stop)
}

type Report = (Member, thread::Result<Result<Option<Decision>>>);

pub(super) fn decide(encoding: &dyn Encoding, seed: u64, stop: &Stop) -> Result<Decision> {
    let task = Task { encoding, whole: OnceLock::new(), seed, stop: stop.child() };
    match rayon::current_num_threads() {
        1 => task.lead(Some(MEMBERS[1]).filter(|&member| member != Member::Varisat)),
        threads => race(&task, &MEMBERS[..threads.min(MEMBERS.len())]),
    }
}

fn race(task: &Task<'_>, members: &[Member]) -> Result<Decision> {
    let saved = task.encoding.as_lazy().map_or(0, |lazy| lazy.saved_clauses);
    let head_start = HEAD_START.get() + Duration::from_secs_f64(saved as f64 / CLAUSES_PER_SECOND);
    let (sender, reports) = mpsc::channel();
    let result = thread::scope(|scope| {
        let start = |member: Member| {
            let (sender, run) = (sender.clone(), AssertUnwindSafe(move || task.run(member)));
            scope.spawn(move || drop(sender.send((member, panic::catch_unwind(run)))));
        };
        let (_, result) = referee(members, head_start, start, &reports);
        task.stop.request();
        result
    });
    Ok(result.unwrap_or_else(|panic| panic::resume_unwind(panic))?.expect("the engine always takes part"))
}

fn referee(
    members: &[Member],
    head_start: Duration,
    start: impl Fn(Member),
    reports: &Receiver<Report>,
) -> Report {
    let began = Instant::now();
    start(members[0]);
    if let Ok(report) = reports.recv_timeout(head_start) {
        return report;
    }
    for &member in &members[1..] {
        start(member);
    }
    let first = reports.iter().find(|report| !matches!(report.1, Ok(Ok(None)))).expect("the engine reports");
    if first.0 != members[0] && matches!(&first.1, Ok(Ok(Some(decision))) if decision.model.is_some()) {
        while let Ok(report) = reports.recv_timeout(HOLD.saturating_sub(began.elapsed())) {
            if report.0 == members[0] {
                return report;
            }
        }
    }
    first
}
