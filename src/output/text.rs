//! Formatting clauses and comments in parallel, and writing them in order.

use std::io::{self, Write};

use tocsat_encodings::threshold::Threshold;
use tocsat_encodings::{ClauseBuffer, Lit, Var};

use super::header;
use crate::cnf::Legend;
use crate::support::flat::Span;
use crate::support::parallel::pipeline;

/// How many numbers one piece holds at most.
const PIECE: Threshold<usize> = Threshold { normal: 1 << 15, lowered: 8 };

/// A stretch of a file that can be formatted by itself.
pub(super) enum Piece<'a> {
    Text(String),
    /// Variables, each with a space after it.
    Vars(&'a [Var]),
    Symbols(&'a Legend, &'a [(Var, Span)]),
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
                vars.iter().for_each(|var| push_lit(&mut out, var.positive()));
                out
            }
            Piece::Symbols(legend, symbols) => {
                let mut out = Vec::with_capacity(32 * symbols.len());
                symbols
                    .iter()
                    .for_each(|&(var, span)| header::push_symbol(&mut out, var, legend.symbol(span)));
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

/// Appends a literal's DIMACS number and a space, or `0` and a line break for [`ClauseBuffer::END`].
///
/// Signs and lengths are as good as random, so this has no branch on either.
#[inline]
pub(super) fn push_lit(out: &mut Vec<u8>, lit: Lit) {
    let number = lit.var_number();
    if number >= 100_000_000 {
        return out.extend_from_slice(format!("{} ", lit.to_dimacs()).as_bytes());
    }
    let digits = u64::from(FOUR_DIGITS[number as usize / 10_000])
        | u64::from(FOUR_DIGITS[number as usize % 10_000]) << 32;
    let padding = (digits | 1 << 56).trailing_zeros() / 8;
    let after = if number == 0 { b'\n' } else { b' ' };
    let (start, sign) = (out.len(), usize::from(lit.is_negative()));
    out.extend_from_slice(&[b'-'; 16]);
    let text = &mut out[start + sign..][..9];
    text[..8].copy_from_slice(&((digits | 0x3030_3030_3030_3030) >> (8 * padding)).to_le_bytes());
    text[8 - padding as usize] = after;
    out.truncate(start + sign + 9 - padding as usize);
}

/// The four digits of each number below 10,000, one per byte, the first in the lowest.
static FOUR_DIGITS: [u32; 10_000] = {
    let mut table = [0; 10_000];
    let mut n = 0;
    while n < 10_000 {
        table[n as usize] = (n / 1000) | (n / 100 % 10) << 8 | (n / 10 % 10) << 16 | (n % 10) << 24;
        n += 1;
    }
    table
};

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn numbers_of_every_length_are_written_as_usual() {
        let around_powers = (0..=9).flat_map(|power| [-1, 0, 1].map(|step| 10i32.pow(power) + step));
        for number in around_powers.chain([12_345_678, 40_506, i32::MAX]).flat_map(|number| [number, -number])
        {
            let mut out = b"x".to_vec();
            push_lit(&mut out, Lit::from_dimacs(number).unwrap_or(ClauseBuffer::END));
            assert_eq!(
                String::from_utf8(out).unwrap(),
                format!("x{number}{}", if number == 0 { '\n' } else { ' ' })
            );
        }
    }
}
