//! Literals and clauses as DIMACS text.

use std::io::{self, Write};

use tocsat_encodings::{ClauseBuffer, Lit};

/// Writes a CNF with no comments.
pub(crate) fn write(var_count: u32, buffers: &[ClauseBuffer], mut out: impl Write) -> io::Result<()> {
    writeln!(out, "p cnf {var_count} {}", buffers.iter().map(ClauseBuffer::clause_count).sum::<usize>())?;
    let mut text = Vec::new();
    for lits in buffers.iter().flat_map(|buffer| buffer.flat().chunks(1 << 15)) {
        text.clear();
        for &lit in lits {
            push_lit(&mut text, lit);
        }
        out.write_all(&text)?;
    }
    Ok(())
}

/// Appends a literal's DIMACS number and a space, or `0` and a line break for the end of a clause.
///
/// Signs and lengths are as good as random, so this has no branch on either.
#[inline]
pub(crate) fn push_lit(out: &mut Vec<u8>, lit: Lit) {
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
