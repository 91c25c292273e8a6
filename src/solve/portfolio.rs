//! Deciding a CNF with several solvers side by side, one for each thread of the pool.
//!
//! One of them leads. A model from any other is held back until a second has passed, so a run that ends
//! sooner always has the leader's model.

use std::panic::{self, AssertUnwindSafe};
use std::sync::mpsc::{self, Receiver};
use std::thread;
use std::time::{Duration, Instant};

use super::backend::load;
use super::{Backend, Engine, Model, Varisat};
use crate::cnf::Cnf;
use crate::error::Result;
use crate::monitor::Stop;

/// If the leader is done by then, no other solver is started.
const HEAD_START: Duration = Duration::from_millis(10);
const HOLD: Duration = Duration::from_secs(1);

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Member {
    Varisat,
    Engine,
    #[cfg(feature = "kissat")]
    Kissat,
}

impl Member {
    pub fn name(self) -> &'static str {
        match self {
            Member::Varisat => "varisat",
            Member::Engine => "engine",
            #[cfg(feature = "kissat")]
            Member::Kissat => "kissat",
        }
    }

    fn solve(self, cnf: &Cnf, seed: u64, stop: &Stop) -> Result<Option<Model>> {
        match self {
            Member::Varisat => {
                let mut solver = Varisat::with_proof(std::io::sink(), stop);
                load(&mut solver, cnf.var_count, cnf.clauses(), stop)?;
                solver.solve(&[])
            }
            Member::Engine => Engine::with(cnf.var_count, cnf.clauses(), seed, stop)?.solve(&[]),
            #[cfg(feature = "kissat")]
            Member::Kissat => super::kissat::solve(cnf.var_count, cnf.clauses(), seed, stop),
        }
    }
}

/// The solvers for so many threads, the leader first. varisat takes no seed, so with one the engine leads.
#[cfg_attr(not(feature = "kissat"), expect(unused_variables))]
fn members(cnf: &Cnf, seed: u64, threads: usize) -> Vec<Member> {
    let mut members = vec![Member::Varisat, Member::Engine];
    if seed != 0 {
        members.reverse();
    }
    #[cfg(feature = "kissat")]
    if cnf.var_count <= super::kissat::MOST_VARIABLES {
        members.insert(usize::from(threads > 1), Member::Kissat);
    }
    members.truncate(threads);
    members
}

type Report = (Member, thread::Result<Result<Option<Model>>>);

/// A model if there is one, and the solver that found out.
pub(super) fn decide(cnf: &Cnf, seed: u64, stop: &Stop) -> Result<(Option<Model>, Member)> {
    let (members, race) = (members(cnf, seed, rayon::current_num_threads()), stop.child());
    let (sender, reports) = mpsc::channel();
    let (winner, result) = thread::scope(|scope| {
        let start = |member: Member| {
            let (sender, race) = (sender.clone(), &race);
            let run = AssertUnwindSafe(move || member.solve(cnf, seed, race));
            scope.spawn(move || sender.send((member, panic::catch_unwind(run))));
        };
        let report = referee(&members, start, &reports);
        race.request();
        report
    });
    Ok((result.unwrap_or_else(|panic| panic::resume_unwind(panic))?, winner))
}

fn referee(members: &[Member], start: impl Fn(Member), reports: &Receiver<Report>) -> Report {
    let began = Instant::now();
    start(members[0]);
    if let Ok(report) = reports.recv_timeout(HEAD_START) {
        return report;
    }
    for &member in &members[1..] {
        start(member);
    }
    let first = reports.recv().expect("each solver reports");
    if first.0 != members[0] && matches!(first.1, Ok(Ok(Some(_)))) {
        while let Ok(report) = reports.recv_timeout(HOLD.saturating_sub(began.elapsed())) {
            if report.0 == members[0] {
                return report;
            }
        }
    }
    first
}
