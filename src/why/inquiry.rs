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
const MOST_TRACES: usize = 5;
/// With more atoms than this, a trace of failures takes about as long as grounding did, and there is only one.
const MANY_ATOMS: usize = 100_000;

/// Returns what `build` makes of all traces together. In a derivation, `not a` needs no reason, and so gets none.
pub(super) fn inquire<T>(
    subject: &Subject,
    truths: &[Truth],
    mut questions: Questions,
    build: impl Fn(&Trace) -> (Vec<Node>, T),
) -> Result<(Vec<Node>, T)> {
    let is_conflict = questions.is_conflict;
    // For a conflict the first trace tells of more false atoms, and all are then asked for together.
    let mut put_off = if is_conflict { std::mem::take(&mut questions.absent) } else { Vec::new() };
    let is_brief = subject.names.len() > MANY_ATOMS;
    let mut trace = subject.trace(truths, Questions { is_brief, ..questions })?;
    let mut built = build(&trace);
    let most_traces = if is_brief { 2 } else { MOST_TRACES };
    for _ in 1..most_traces {
        let parents = built.0.iter().filter(|node| is_conflict || node.role == Role::Failure);
        let children = parents.flat_map(|parent| &parent.children).map(|&child| &built.0[child]);
        let unexplained =
            children.filter(|node| node.role == Role::Absent && !trace.failures.contains_key(&node.label));
        // A pattern is no atom of the program, and stays as it is.
        let atoms = unexplained.filter_map(|node| subject.tracer.for_program(&node.label).ok());
        let atoms = IndexSet::<_, FxBuildHasher>::from_iter(atoms).into_iter().take(MOST_ABSENT);
        let absent = Vec::from_iter(atoms.chain(put_off.drain(..)));
        if absent.is_empty() {
            break;
        }
        let further =
            subject.trace(truths, Questions { absent, is_conflict, is_brief, ..Questions::default() })?;
        trace.instances.extend(further.instances);
        trace.failures.extend(further.failures);
        trace.elements.extend(further.elements);
        built = build(&trace);
    }
    Ok(built)
}
