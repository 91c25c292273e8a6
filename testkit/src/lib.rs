//! Random programs, and the checks that tests and fuzz targets run on them.

pub mod check;
pub mod clingo;
pub mod counting;
mod dice;
pub mod dimacs;
pub mod generate;
pub mod ground;
pub mod oracle;
pub mod searches;
pub mod why;

pub use dice::Dice;
