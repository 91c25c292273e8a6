//! The WCNF format of the MaxSAT Evaluations since 2022: no `p` line, and `h` before each hard clause.

use std::fmt::Write as _;
use std::io::Write;

use tocsat_encodings::Lit;

use super::header;
use super::text::{self, Piece};
use crate::cnf::{Cnf, Encoding};
use crate::error::{Error, Result};

impl Cnf {
    /// Writes the CNF and the objective as WCNF, with the comments that [`decode`](crate::decode) reads.
    ///
    /// # Errors
    /// [`Error::Limit`], before anything is written, if merging the priorities takes weights that add up
    /// to 2^63 or more.
    pub fn write_wcnf(&self, mut out: impl Write) -> Result<()> {
        let soft = self.soft_clauses().ok_or_else(|| {
            Error::Limit(
                "merged into one objective, the weights of the priorities would overflow 63 bits; \
                 `tocsat::solve` optimises them one by one"
                    .into(),
            )
        })?;
        let mut top = header::version_line();
        let _ = writeln!(top, "c tocsat wcnf {} {}", self.var_count(), self.clause_count() + soft.len());
        top.extend(self.formula().legend.objective.iter().map(header::cost_line));
        let mut pieces = vec![Piece::Text(top)];
        pieces.extend(
            Piece::symbols(&self.formula().legend).chain(Piece::clauses(&self.formula().buffers, "h ")),
        );
        pieces.push(Piece::Text(
            soft.iter().map(|(lit, weight)| format!("{weight} {} 0\n", lit.to_dimacs())).collect(),
        ));
        text::write(&pieces, &mut out).map_err(Error::write("the output"))
    }

    /// Scales each priority so that its least step outweighs all lower priorities together.
    fn soft_clauses(&self) -> Option<Vec<(Lit, i64)>> {
        let (mut soft, mut total) = (Vec::new(), 0i64);
        for level in self.formula().legend.objective.iter().rev() {
            let lower = total;
            let step = level.penalties().fold(0, |step, (_, weight)| num_integer::gcd(step, weight));
            for (lit, weight) in level.penalties() {
                let weight = match lower {
                    0 => weight as i64,
                    _ => lower.checked_add(1)?.checked_mul((weight / step) as i64)?,
                };
                total = total.checked_add(weight)?;
                soft.push((!lit, weight));
            }
        }
        Some(soft)
    }
}
