//! The comment lines that `decode` reads back. docs/formats.md describes them.

use tocsat_encodings::Lit;

use crate::cnf::{Level, without_constants};
use crate::sat::dimacs::push_lit;

/// The version of these lines. Every later release must still read every earlier version.
pub(super) const FORMAT_VERSION: i64 = 1;

pub(super) fn version_line() -> String {
    format!("c tocsat format {FORMAT_VERSION}\n")
}

/// Whether a character could end a line for some reader, or would not be seen.
fn is_unsafe(character: char) -> bool {
    character.is_control() || matches!(character, '\u{2028}' | '\u{2029}')
}

/// Appends `c VAR SYMBOL`, or the escaped form for a symbol that such a line would not keep intact.
#[inline]
pub(super) fn push_symbol(out: &mut Vec<u8>, lit: Lit, symbol: &str) {
    let visible = symbol.bytes().fold(true, |visible, byte| visible & byte.is_ascii_graphic());
    let plain = !symbol.is_empty() && (visible || symbol.trim() == symbol && !symbol.contains(is_unsafe));
    if plain {
        out.extend_from_slice(b"c ");
        push_lit(out, lit);
        out.extend_from_slice(symbol.as_bytes());
    } else {
        out.extend_from_slice(b"c tocsat symbol ");
        push_lit(out, lit);
        for byte in symbol.bytes() {
            match byte.is_ascii_graphic() && byte != b'%' {
                true => out.push(byte),
                false => out.extend_from_slice(format!("%{byte:02X}").as_bytes()),
            }
        }
    }
    out.push(b'\n');
}

/// Undoes the escaping of [`push_symbol`].
pub(super) fn unescape(mut text: &[u8]) -> Option<String> {
    let mut bytes = Vec::new();
    while let [first, rest @ ..] = text {
        text = rest;
        if *first == b'%' {
            let (digits, rest) = text.split_at_checked(2)?;
            bytes.push(u8::from_str_radix(std::str::from_utf8(digits).ok()?, 16).ok()?);
            text = rest;
        } else {
            bytes.push(*first);
        }
    }
    String::from_utf8(bytes).ok()
}

pub(super) fn cost_line(level: &Level) -> String {
    let terms: String = level
        .terms
        .iter()
        .map(|&(lit, weight)| format!(" {} {weight}", without_constants(lit).to_dimacs()))
        .collect();
    format!("c tocsat cost {}{terms}\n", level.priority)
}
