//! The command, as users run it. The tests that need outside tools are ignored by default.
#![cfg(unix)]

mod cases;
mod compile;
mod count;
mod counters;
mod estimates;
mod files;
mod flags;
mod grounders;
mod head_cycles;
mod heuristics;
mod inspect;
mod manual;
mod modes;
mod peers;
mod probabilities;
mod problog;
mod questions;
mod ranks;
mod replies;
mod reports;
mod run;
mod shaped;
mod size;
mod solve;
mod steps;
mod verify;
mod weights;
mod why;
mod windows;
mod wrappers;
