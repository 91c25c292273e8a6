//! The parsers that the fuzz targets cannot reach through the public API. Only built under `cfg(fuzzing)`.

use crate::input::{aspif, smodels};
use crate::{Program, Result};

/// Reads all steps of aspif, whatever the bytes look like.
pub fn aspif(bytes: &[u8]) -> Result<Program> {
    let (mut decoder, mut position) = aspif::Decoder::start("fuzz", bytes, bytes.len())?;
    loop {
        position = decoder.step(bytes, position)?;
        if position == bytes.len() {
            return Ok(decoder.into_program());
        }
    }
}

/// Reads smodels format, whatever the bytes look like.
pub fn smodels(bytes: &[u8]) -> Result<Program> {
    smodels::read("fuzz", bytes)
}

/// The count in a counter's output, as tocsat would print it.
pub fn counter_output(text: &str) -> Option<String> {
    crate::count::outside::reply::read(text).ok().map(|reply| crate::support::number::decimal(&reply.value))
}

/// Whether the reference semantics is quick on a program. It knows no weights.
pub fn is_small(program: &Program) -> bool {
    program.weights.is_none()
        && program.atom_count() - program.sums.len() <= 7
        && program.terms.len() + program.rules.len() <= 48
}
