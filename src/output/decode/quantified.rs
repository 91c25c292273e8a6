//! What QBF solvers print, by the QDIMACS standard: `s cnf` with the verdict, and `V` lines for the first block.
//!
//! Those may leave variables out. varisat fills them in, and then checks the candidate for a smaller model.

use tocsat_encodings::{ClauseSink, Lit, Var};

use super::file::{CnfFile, Quantified};
use super::{Decoded, Verdict};
use crate::error::{Location, Result};
use crate::input::Source;
use crate::monitor::Stop;
use crate::sat::{Solve, Varisat};
use crate::support::scanner::{Scan, Scanner};

pub(super) fn decode(file: &CnfFile, quantified: &Quantified, name: &str, reply: &Source) -> Result<Decoded> {
    let (verdict, lits) =
        read(&reply.bytes, file.var_count).map_err(|fault| fault.into_error(&reply.name, 0))?;
    if verdict != Verdict::Satisfiable {
        return Ok(Decoded { verdict, answer_sets: Vec::new() });
    }
    let wrong = |cause: &str| {
        Location::whole(&reply.name)
            .malformed(format!("the model is wrong, cut short or not for {name}: {cause}"))
    };
    let (mut solver, mut checks) = (Varisat::new(), Vec::new());
    let highest = file.clauses.flat().iter().chain(&lits).map(|lit| lit.var_number()).max().unwrap_or(0);
    for _ in 0..highest {
        solver.new_var();
    }
    for (place, clause) in file.clauses.clauses().enumerate() {
        if place + quantified.check_count < file.clauses.clause_count() {
            solver.clause(clause);
        } else {
            checks.push(clause);
        }
    }
    let given: Vec<Lit> = lits.into_iter().filter(|lit| lit.var_number() <= quantified.outer_count).collect();
    let model = solver.solve(&given, &Stop::new())?.ok_or_else(|| wrong("it breaks a clause"))?;
    let holds = |lit: Lit| if lit.var_number() <= highest { model.holds(lit) } else { lit.is_negative() };
    for lit in (1..=quantified.outer_count.min(highest)).map(|number| Var::new(number).positive()) {
        solver.add_clause(&[lit.negated_if(!holds(lit))]);
    }
    for check in checks {
        if solver.solve(&check.iter().map(|&lit| !lit).collect::<Vec<_>>(), &Stop::new())?.is_some() {
            return Err(wrong("it is not minimal"));
        }
    }
    Ok(Decoded { verdict, answer_sets: vec![file.legend.read(holds)] })
}

fn read(bytes: &[u8], var_count: u32) -> Scan<(Verdict, Vec<Lit>)> {
    let (mut scanner, mut verdict, mut lits) = (Scanner::new(bytes, 0), None, Vec::new());
    while scanner.next_line_with_content() {
        match scanner.word() {
            b"s" if scanner.word() == b"cnf" => {
                let verdicts = [Verdict::Unknown, Verdict::Unsatisfiable, Verdict::Satisfiable];
                verdict =
                    Some(verdicts[(scanner.number(-1..=1, "a verdict, which is 1, 0 or -1")? + 1) as usize]);
            }
            b"V" => {
                let most = i64::from(var_count);
                while !scanner.at_line_end() {
                    lits.extend(Lit::from_dimacs(
                        scanner.number(-most..=most, "a literal of this file")? as i32
                    ));
                }
            }
            _ => {}
        }
        scanner.rest_of_line();
    }
    match verdict {
        None => {
            Err(scanner.fault("there is no verdict of a QBF solver, such as `s cnf 1`; DepQBF needs --qdo"))
        }
        Some(Verdict::Satisfiable) if lits.is_empty() => {
            Err(scanner.fault("the solver reports a model but has no `V` lines; let it print its assignment"))
        }
        Some(verdict) => Ok((verdict, lits)),
    }
}
