//! The ordered completion as a tight program in aspif.
//!
//! Each variable is an atom. Those of bodies and sums (`int`, `ext` and the gap test among them) are
//! defined by normal and weight rules, which name only earlier atoms. All others are chosen freely, and
//! the remaining formulas are constraints.

use std::io::{self, BufWriter, Write};

use bitvec::vec::BitVec;
use tocsat_encodings::Lit;

use crate::cnf::{Formula, TightProgram, without_constants};
use crate::completion::GateDefinition;

impl TightProgram {
    pub(crate) fn write_aspif(&self, out: impl Write) -> io::Result<()> {
        let (mut out, formula) = (BufWriter::new(out), &self.formula);
        let mut defined: BitVec = BitVec::repeat(false, formula.var_count as usize + 1);
        for definition in &self.definitions {
            defined.set(definition.output.var_number() as usize, true);
        }
        writeln!(out, "asp 1 0 0")?;
        list(&mut out, "1 1", defined.iter_zeros().skip(1).collect(), " 0 0")?;
        for definition in &self.definitions {
            rule(&mut out, definition)?;
        }
        for clause in formula.clauses() {
            list(&mut out, "1 0 0 0", clause.iter().map(|lit| -lit.to_dimacs()).collect(), "")?;
        }
        for level in &formula.legend.objective {
            let terms = level
                .terms
                .iter()
                .map(|&(lit, weight)| format!("{} {weight}", without_constants(lit).to_dimacs()));
            list(&mut out, &format!("2 {}", level.priority), terms.collect(), "")?;
        }
        if let Some(vars) = formula.counted.as_deref().filter(|_| formula.is_projected).map(Formula::listed) {
            list(&mut out, "3", vars.iter().map(|var| var.number()).collect(), "")?;
        }
        for &(lit, span) in &formula.legend.symbols {
            writeln!(
                out,
                "4 {} {} 1 {}",
                span.len(),
                formula.legend.symbol(span),
                without_constants(lit).to_dimacs()
            )?;
        }
        writeln!(out, "0")?;
        out.flush()
    }
}

fn rule(out: &mut impl Write, GateDefinition { output, bound, terms }: &GateDefinition) -> io::Result<()> {
    let head = format!("1 0 1 {}", output.to_dimacs());
    let given: u64 = terms.iter().filter(|term| term.lit == Lit::TRUE).map(|term| term.weight).sum();
    let (bound, open) = (bound.saturating_sub(given), terms.iter().filter(|term| !term.lit.is_constant()));
    if open.clone().map(|term| term.weight).sum::<u64>() == bound {
        return list(out, &format!("{head} 0"), open.map(|term| term.lit.to_dimacs()).collect(), "");
    }
    if bound > i32::MAX as u64 {
        return Err(io::Error::other(format!(
            "aspif cannot hold the bound {bound}, which is above 2^31 - 1"
        )));
    }
    let terms = open.map(|term| format!("{} {}", term.lit.to_dimacs(), term.weight.min(bound)));
    list(out, &format!("{head} 1 {bound}"), terms.collect(), "")
}

/// Writes a line with a counted list in it.
fn list(
    out: &mut impl Write,
    before: &str,
    items: Vec<impl std::fmt::Display>,
    after: &str,
) -> io::Result<()> {
    write!(out, "{before} {}", items.len())?;
    items.iter().try_for_each(|item| write!(out, " {item}"))?;
    writeln!(out, "{after}")
}
