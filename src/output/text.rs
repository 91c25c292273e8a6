//! Formatting clauses and comments in parallel, and writing them in order.

use std::io::{self, Write};

use tocsat_encodings::threshold::Threshold;
use tocsat_encodings::{ClauseBuffer, Lit, Var};

use super::header;
use crate::cnf::{Legend, without_constants};
use crate::sat::dimacs::push_lit;
use crate::support::flat::Span;
use crate::support::parallel::pipeline;

/// How many numbers one piece holds at most.
const PIECE: Threshold<usize> = Threshold { normal: 1 << 15, lowered: 8 };

/// A stretch of a file that can be formatted by itself.
pub(super) enum Piece<'a> {
    Text(String),
    /// Variables, each with a space after it.
    Vars(&'a [Var]),
    Symbols(&'a Legend, &'a [(Lit, Span)]),
    /// Part of [`ClauseBuffer::flat`], with the text that starts a clause, and whether one starts here.
    Clauses(&'a [Lit], &'static str, bool),
}

impl<'a> Piece<'a> {
    pub fn vars(vars: &'a [Var]) -> impl Iterator<Item = Piece<'a>> {
        vars.chunks(PIECE.get()).map(Piece::Vars)
    }

    pub fn symbols(legend: &'a Legend) -> impl Iterator<Item = Piece<'a>> {
        legend.symbols.chunks(PIECE.get() / 4).map(|symbols| Piece::Symbols(legend, symbols))
    }

    pub fn clauses(buffers: &'a [ClauseBuffer], prefix: &'static str) -> impl Iterator<Item = Piece<'a>> {
        buffers.iter().map(ClauseBuffer::flat).flat_map(move |flat| {
            let starts_clause =
                |index: usize| index == 0 || flat[index * PIECE.get() - 1] == ClauseBuffer::END;
            flat.chunks(PIECE.get())
                .enumerate()
                .map(move |(index, lits)| Piece::Clauses(lits, prefix, starts_clause(index)))
        })
    }

    fn format(&self) -> Vec<u8> {
        match *self {
            Piece::Text(ref text) => text.clone().into_bytes(),
            Piece::Vars(vars) => {
                let mut out = Vec::with_capacity(8 * vars.len() + 16);
                for var in vars {
                    push_lit(&mut out, var.positive());
                }
                out
            }
            Piece::Symbols(legend, symbols) => {
                let mut out = Vec::with_capacity(32 * symbols.len());
                for &(lit, span) in symbols {
                    header::push_symbol(&mut out, without_constants(lit), legend.symbol(span));
                }
                out
            }
            Piece::Clauses(lits, prefix, mut starts_clause) => {
                let mut out = Vec::with_capacity(8 * lits.len() + 16);
                for &lit in lits {
                    if !prefix.is_empty() && std::mem::replace(&mut starts_clause, lit == ClauseBuffer::END) {
                        out.extend_from_slice(prefix.as_bytes());
                    }
                    push_lit(&mut out, lit);
                }
                out
            }
        }
    }
}

pub(super) fn write(pieces: &[Piece<'_>], out: &mut impl Write) -> io::Result<()> {
    pipeline(pieces, Piece::format, |text| out.write_all(&text))?;
    out.flush()
}
