//! The positive dependency graph in Graphviz's DOT language, with a box around each cyclic component.

use std::collections::BTreeSet;
use std::io::{self, Write};

use crate::completion::Completion;
use crate::program::{Atom, Literal, Names, Program};

type Edges = BTreeSet<(Atom, Atom)>;

/// The edges from the atoms of head cycles. They are taken before the analysis, which makes choices of some.
pub(crate) fn of_head_cycles(program: &Program) -> Edges {
    let members: BTreeSet<Atom> =
        program.head_cycle_components().into_iter().flat_map(|component| component.nodes).collect();
    let mut edges = Edges::new();
    for (head, used) in program.positive_edges() {
        let head = Atom(head);
        if members.contains(&head) && program.sum(head).is_none() {
            add_edges(program, head, Atom(used).positive(), &mut edges);
        }
    }
    edges
}

pub(crate) fn write(completion: &Completion<'_>, mut edges: Edges, out: &mut impl Write) -> io::Result<()> {
    let analysis = completion.analysis;
    let (program, names) = (&analysis.program, Names::new(&analysis.program));
    let node = |out: &mut dyn Write, indent: &str, atom: Atom| {
        let label = names.of(atom).replace('\\', "\\\\").replace('"', "\\\"");
        writeln!(out, "{indent}n{} [label=\"{label}\"];", atom.index())
    };
    if analysis.refuted {
        edges.clear();
    }
    for rule in analysis.live_rules() {
        let Some(head) = rule.head() else { continue };
        for &literal in program.literals(rule.body) {
            add_edges(program, head, literal, &mut edges);
        }
    }
    writeln!(out, "digraph dependencies {{")?;
    for (index, (atoms, module)) in analysis.components.members.iter().zip(&completion.modules).enumerate() {
        let number = index + 1;
        writeln!(
            out,
            "  subgraph cluster_{number} {{\n    label=\"component {number}: {}\";",
            module.describe()
        )?;
        atoms.iter().try_for_each(|&atom| node(out, "    ", atom))?;
        writeln!(out, "  }}")?;
    }
    // Atoms that are fixed and that touch no edge would only crowd the picture.
    let touched: BTreeSet<Atom> = edges.iter().flat_map(|&(head, atom)| [head, atom]).collect();
    let plain =
        program.atoms().filter(|&atom| program.sum(atom).is_none() && analysis.components.of(atom).is_none());
    for atom in plain.filter(|atom| touched.contains(atom) || !analysis.lit(*atom).is_constant()) {
        node(out, "  ", atom)?;
    }
    edges.iter().try_for_each(|(head, atom)| writeln!(out, "  n{} -> n{};", head.index(), atom.index()))?;
    writeln!(out, "}}")
}

fn add_edges(program: &Program, head: Atom, literal: Literal, edges: &mut Edges) {
    let Some(atom) = literal.positive_atom() else { return };
    let Some(sum) = program.sum(atom) else {
        edges.insert((head, atom));
        return;
    };
    for term in program.terms(sum) {
        add_edges(program, head, term.literal, edges);
    }
}
