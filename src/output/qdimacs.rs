//! QDIMACS: there is a candidate such that every removal of pivots meets an objection.
//!
//! The variables of the CNF come first, then one universal variable for each pivot, and then gates, which those
//! determine. The last clauses are the checks, one for each head cycle.

use std::io::{self, Write};

use tocsat_encodings::{ClauseBuffer, ClauseSink, Direction, Lit, Var};

use super::header;
use super::text::{self, Piece};
use crate::analysis::Memo;
use crate::cnf::{Candidates, without_constants};

impl Candidates {
    /// Writes the clauses and the checks, with the comments that [`decode`](crate::decode) reads.
    pub(crate) fn write_qdimacs(&self, mut out: impl Write) -> io::Result<()> {
        let formula = &self.formula;
        let (mut gates, mut checks) = (ClauseBuffer::after(formula.var_count), ClauseBuffer::default());
        let removals: Vec<Vec<Lit>> = self.checks.iter().map(|check| check.any_removal(&mut gates)).collect();
        let (last_universal, mut memo) = (gates.var_count(), Memo::new(Direction::Both, formula.bounds));
        for (check, removed) in self.checks.iter().zip(&removals) {
            // The false literal keeps the clause from being empty.
            checks.clause(
                &[check.clause(&mut gates, &mut memo, removed), vec![without_constants(Lit::FALSE)]].concat(),
            );
        }
        let vars: Vec<Var> = (1..=gates.var_count()).map(Var::new).collect();
        let (outer, inner) = vars.split_at(if last_universal > formula.var_count {
            formula.var_count as usize
        } else {
            vars.len()
        });
        let (universal, inner) = inner.split_at((last_universal - formula.var_count) as usize);
        let sizes = format!(
            "{} {}",
            vars.len(),
            formula.clause_count() + gates.clause_count() + checks.clause_count()
        );

        // Comments may stand only before the problem line.
        let top = format!("{}c tocsat qdimacs {sizes} {}\n", header::version_line(), checks.clause_count());
        let mut pieces = vec![Piece::Text(top)];
        pieces.extend(Piece::symbols(&formula.legend));
        pieces.push(Piece::Text(format!("p cnf {sizes}\n")));
        for (quantifier, block) in [("e ", outer), ("a ", universal), ("e ", inner)] {
            if !block.is_empty() {
                pieces.push(Piece::Text(quantifier.into()));
                pieces.extend(Piece::vars(block));
                pieces.push(Piece::Text("0\n".into()));
            }
        }
        let added = [gates, checks];
        pieces.extend(Piece::clauses(&formula.buffers, "").chain(Piece::clauses(&added, "")));
        text::write(&pieces, &mut out)
    }
}
