//! The picture, in Graphviz's language.

use std::collections::VecDeque;
use std::fmt::Write;

use super::{Entry, entries, have_one_statement, location, source_of, tree};
use crate::input::trace::{Citation, Kind};
use crate::why::Explanation;
use crate::why::graph::{FEW, Node, Role, shown};

const RED: &str = "#f8d7d4";
const GREEN: &str = "#dcefd9";
const YELLOW: &str = "#fdf1c7";
const GREY: &str = "#ececec";

impl Explanation {
    /// A picture for Graphviz's `dot`. Each arrow leads from a reason to what it is a reason for.
    pub fn to_dot(&self) -> String {
        let mut out =
            String::from("digraph why {\n  rankdir=BT;\n  node [fontname=\"Helvetica\", style=filled];\n");
        let mut pending = VecDeque::from(self.roots.clone());
        let mut first = 0;
        for instances in self.constraints.chunk_by(have_one_statement) {
            let count = shown(instances.len(), FEW);
            // The members of the conflict are in the graph unless it was cut short.
            let members = (0..self.nodes.len()).filter(|&node| self.nodes[node].role == Role::Constraint);
            pending.extend(members.skip(first).take(count));
            for (place, citation) in instances[..count].iter().enumerate().filter(|_| self.is_cut_short) {
                draw(&mut out, &format!("c{}", first + place), &instance(citation), "box", RED);
            }
            if count < instances.len() {
                let label = format!("{}\nand {} more", heading(&instances[0]), instances.len() - count);
                draw(&mut out, &format!("m{first}"), &label, "box", RED);
            }
            first += instances.len();
        }
        if self.constraints.is_empty() || !self.odd_loop.is_empty() {
            pending.extend((0..self.nodes.len()).filter(|&node| self.nodes[node].role == Role::Open));
        }
        if let (Some(symbols), true) = (&self.answer_set, self.nodes.is_empty()) {
            draw(&mut out, "answer", &format!("answer set\n{}", symbols.join("\n")), "box", GREEN);
        }
        let mut is_drawn = vec![false; self.nodes.len()];
        while let Some(place) = pending.pop_front() {
            if std::mem::replace(&mut is_drawn[place], true) {
                continue;
            }
            let (label, shape, colour) = look(&self.nodes[place]);
            draw(&mut out, &format!("n{place}"), &label, shape, colour);
            for (number, entry) in entries(&self.nodes, place).into_iter().enumerate() {
                let child = match entry {
                    Entry::Node(child) => {
                        pending.push_back(child);
                        format!("n{child}")
                    }
                    Entry::More(count) => {
                        let name = format!("n{place}_{number}");
                        draw(&mut out, &name, &format!("{count} more"), "plaintext", "white");
                        name
                    }
                };
                let _ = writeln!(out, "  {child} -> n{place};");
            }
        }
        out + "}\n"
    }
}

fn draw(out: &mut String, name: &str, label: &str, shape: &str, colour: &str) {
    let label = label.trim().replace('\\', "\\\\").replace('"', "\\\"").replace('\n', "\\n");
    let _ = writeln!(out, "  {name} [label=\"{label}\", shape={shape}, fillcolor=\"{colour}\"];");
}

fn heading(citation: &Citation) -> String {
    location(citation).unwrap_or_else(|| source_of(citation).to_owned())
}

fn instance(citation: &Citation) -> String {
    format!("{}\n{}", citation.instance, heading(citation))
}

/// The label, the shape and the colour.
fn look(node: &Node) -> (String, &'static str, &'static str) {
    let subject = tree::subject(node);
    match (node.role, &node.citation) {
        (Role::Constraint, Some(citation)) => (instance(citation), "box", RED),
        (Role::Rule, Some(citation)) => (instance(citation), "box", "white"),
        (Role::Failure, Some(citation)) => {
            let fails = if node.label.is_empty() { String::new() } else { format!("fails at {subject} ") };
            (format!("{}\n{fails}{}", instance(citation), node.remark), "box", GREY)
        }
        (Role::Present(_), Some(citation)) => {
            let colour = if matches!(citation.kind, Kind::Fact | Kind::Rule) { GREEN } else { YELLOW };
            (format!("{subject}\n{}", location(citation).unwrap_or_default()), "ellipse", colour)
        }
        (Role::Open, _) => (subject, "ellipse", YELLOW),
        (Role::Aggregate, _) => (format!("{subject}\n{}", node.remark), "box", "white"),
        _ => (format!("{subject}\n{}", node.remark), "ellipse", GREY),
    }
}
