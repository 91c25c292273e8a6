//! Traces until the false atoms that an explanation leans on have their failures.
//!
//! One trace follows true atoms through true bodies, and false atoms through failing literals. A false atom behind a
//! `not` or in an aggregate takes another.

use indexmap::IndexSet;
use rustc_hash::FxBuildHasher;

use super::graph::{Node, Role};
use crate::error::Result;
use crate::input::trace::{Questions, Subject, Trace};
use crate::program::Truth;

/// The failures of no more atoms than this are asked for at once.
pub(super) const MOST_ABSENT: usize = 200;
/// Each may take a run of the grounder.
const MOST_TRACES: usize = 4;

/// Returns what `build` makes of the last trace. In a derivation, `not a` needs no reason, and so gets none.
pub(super) fn inquire<T>(
    subject: &Subject,
    truths: &[Truth],
    mut questions: Questions,
    build: impl Fn(&Trace) -> (Vec<Node>, T),
) -> Result<(Vec<Node>, T)> {
    let mut traces = 0;
    loop {
        let trace = subject.trace(truths, questions.clone())?;
        let (nodes, more) = build(&trace);
        let parents = nodes.iter().filter(|node| questions.is_conflict || node.role == Role::Failure);
        let children = parents.flat_map(|parent| &parent.children).map(|&child| &nodes[child]);
        let unexplained =
            children.filter(|node| node.role == Role::Absent && !trace.failures.contains_key(&node.label));
        // A pattern is no atom of the program, and stays as it is.
        let atoms = unexplained.filter_map(|node| subject.tracer.for_program(&node.label).ok());
        let mut absent = IndexSet::<String, FxBuildHasher>::from_iter(std::mem::take(&mut questions.absent));
        let asked = absent.len();
        absent.extend(atoms.take(MOST_ABSENT));
        traces += 1;
        if absent.len() == asked || traces == MOST_TRACES {
            return Ok((nodes, more));
        }
        questions.absent = absent.into_iter().collect();
    }
}
