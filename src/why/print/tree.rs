//! The reasons as an indented tree, in which a repeated part is shown once.

use std::collections::VecDeque;
use std::fmt::{self, Write};

use super::{Entry, entries, location, values};
use crate::input::trace::{Citation, Kind};
use crate::why::graph::{Node, Role};

/// A tree goes on at the margin when it gets deeper than this.
const DEEPEST: usize = 24;

#[derive(Clone, Copy, PartialEq, Eq)]
enum State {
    New,
    /// It will start a tree of its own.
    PutOff,
    Shown,
}

pub(super) fn write(out: &mut impl Write, nodes: &[Node], roots: &[usize]) -> fmt::Result {
    let (mut states, mut roots) = (vec![State::New; nodes.len()], VecDeque::from(roots.to_vec()));
    while let Some(root) = roots.pop_front() {
        if states[root] == State::Shown {
            continue;
        }
        writeln!(out)?;
        let mut stack = vec![(Entry::Node(root), 0)];
        while let Some((entry, depth)) = stack.pop() {
            write!(out, "{:1$}", "", 2 * depth)?;
            let place = match entry {
                Entry::Node(place) => place,
                Entry::More(count) => {
                    writeln!(out, "... and {count} more")?;
                    continue;
                }
            };
            let node = &nodes[place];
            if states[place] == State::Shown && !node.children.is_empty() {
                writeln!(out, "{}  see above", subject(node))?;
            } else if depth >= DEEPEST
                && matches!(node.role, Role::Present(_) | Role::Absent)
                && !node.children.is_empty()
            {
                writeln!(out, "{}  see below", subject(node))?;
                if states[place] == State::New {
                    states[place] = State::PutOff;
                    roots.push_back(place);
                }
            } else {
                writeln!(out, "{}", line(node))?;
                states[place] = State::Shown;
                stack.extend(entries(nodes, place).into_iter().rev().map(|entry| (entry, depth + 1)));
            }
        }
    }
    Ok(())
}

/// What a node is about.
pub(super) fn subject(node: &Node) -> String {
    match node.role {
        Role::Absent => format!("not {}", node.label),
        Role::Unfounded => format!("unfounded loop: {}", node.label),
        _ => node.label.clone(),
    }
}

/// `FILE:LINE: STATEMENT  with X=1`, or a ground rule.
fn cited(citation: &Citation) -> String {
    match (location(citation), citation.statement()) {
        (Some(location), Some(statement)) if citation.values.is_empty() => format!("{location}: {statement}"),
        (Some(location), Some(statement)) => format!("{location}: {statement}  with {}", values(citation)),
        _ => citation.instance.clone(),
    }
}

fn line(node: &Node) -> String {
    let reason = match (node.role, &node.citation) {
        (Role::Failure, Some(citation)) => {
            let how = match (node.label.as_str(), node.remark.as_str()) {
                ("", remark) => remark.to_owned(),
                (condition, "") => format!("fails at {condition}"),
                (condition, remark) => format!("fails at {condition}, {remark}"),
            };
            return format!("{}  {how}", cited(citation));
        }
        (Role::Unfounded, _) => "nothing outside the loop derives any of these".to_owned(),
        (_, None) => node.remark.clone(),
        (_, Some(citation)) => match (citation.kind, location(citation)) {
            (Kind::Definition, _) => String::new(),
            (Kind::Fact, Some(location)) => format!("fact at {location}"),
            (Kind::Fact, None) => "fact".to_owned(),
            (Kind::Choice | Kind::Disjunction, _) => format!("chosen by {}", cited(citation)),
            (Kind::Chance, _) => format!("drawn by {}", cited(citation)),
            _ => format!("by {}", cited(citation)),
        },
    };
    if reason.is_empty() { subject(node) } else { format!("{}  {reason}", subject(node)) }
}
