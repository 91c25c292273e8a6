//! Searches on programs that take real search, where the solvers are each other's oracle, and stopping them.

use std::time::Duration;

use rayon::prelude::*;
use tocsat::testing::{self, Consequences, OptMode, Request, Shortcuts};
use tocsat::{Cnf, Error, Monitor, Options, Program, Stop};
use tocsat_testkit::{Dice, check, searches};

fn request(solver: &'static str, opt_mode: OptMode) -> Request {
    Request { solver, opt_mode, ..Request::default() }
}

#[test]
fn the_engine_agrees_with_varisat_on_optima_and_proves_them() {
    let run = |seed: u64| searches::check_weighted(&mut Dice::seeded(seed));
    // Most optima are proved before a neighbourhood has its turn, so it takes many programs to reach those.
    let shortcuts = (0..2000).into_par_iter().map(run).reduce(Shortcuts::default, |mut all, more| {
        all += &more;
        all
    });
    for name in ["cores", "shrunk_cores", "exclusive_penalties", "hardened_penalties", "nearby_improvements"]
    {
        let times = check::times_taken(&shortcuts, name);
        assert!(times >= 20, "{name}: {times}");
    }
}

/// Queens that do not attack each other.
fn queens(size: usize) -> Cnf {
    let mut program = Program::new();
    let squares: Vec<_> = (0..size * size).map(|_| program.hidden_atom()).collect();
    program.choice(&squares, &[]);
    for row in squares.chunks(size) {
        program.constraint(&row.iter().map(|&square| !square).collect::<Vec<_>>());
    }
    for (a, b) in (0..size * size).flat_map(|a| (0..a).map(move |b| (a, b))) {
        let (rows, columns) = (a / size - b / size, (a % size).abs_diff(b % size));
        if rows == 0 || columns == 0 || rows == columns {
            program.constraint(&[squares[a].into(), squares[b].into()]);
        }
    }
    tocsat::compile(program, &Options::default()).unwrap()
}

#[test]
fn a_listing_with_many_conflicts_loses_and_repeats_nothing() {
    let cnf = queens(10);
    let said = testing::search(&cnf, &request("auto", OptMode::Enumerate), &Monitor::new()).unwrap();
    assert_eq!(said.others.len(), 724);
    assert!(check::times_taken(&said.shortcuts, "clause_reductions") > 0);
}

/// It costs 1 to leave a pigeon out, and only long search shows that one must be.
fn pigeons(holes: usize) -> Cnf {
    let mut program = Program::new();
    let relax = program.shown_atom("relax");
    program.choice(&[relax], &[]);
    program.minimize(0, &[(relax.into(), 1)]);
    let places: Vec<Vec<_>> =
        (0..=holes).map(|_| (0..holes).map(|_| program.hidden_atom()).collect()).collect();
    for (pigeon, own) in places.iter().enumerate() {
        program.choice(own, &[]);
        program.constraint(&own.iter().chain([&relax]).map(|&atom| !atom).collect::<Vec<_>>());
        for (&mine, &theirs) in places[..pigeon].iter().flat_map(|other| own.iter().zip(other)) {
            program.constraint(&[mine.into(), theirs.into()]);
        }
    }
    let mut options = Options::default();
    options.simplify = false;
    tocsat::compile(program, &options).unwrap()
}

#[test]
fn each_solver_can_be_stopped_in_each_mode() {
    let cnf = pigeons(40);
    for solver in testing::solvers() {
        let requests = [
            request(solver, OptMode::Optimise),
            Request { bound: vec![0], ..request(solver, OptMode::Enumerate) },
            Request { consequences: Some(Consequences::Cautious), ..request(solver, OptMode::Enumerate) },
        ];
        for request in requests {
            let monitor = Monitor::new().with_stop(Stop::after(Duration::from_millis(200)));
            let result = testing::search(&cnf, &request, &monitor);
            assert!(matches!(result, Err(Error::TimeLimit)), "{request:?}: {result:?}");
        }
    }
}
