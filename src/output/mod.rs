//! Writing a CNF as DIMACS, WCNF, QDIMACS or aspif, explaining a completion, and decoding a solver's reply.

mod aspif;
pub(crate) mod decode;
mod dimacs;
mod dot;
mod explain;
mod header;
mod qdimacs;
mod text;
pub(crate) mod translation;
mod wcnf;
