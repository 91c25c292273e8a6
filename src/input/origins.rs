//! Finding the lines that a grounder's head cycles come from, by the predicates in the heads of the source.

use std::collections::BTreeSet;
use std::sync::Arc;

use super::text::{self, RuleShape};
use super::{Signature, Source};
use crate::program::{Atom, Names, Origin, Program};

/// The rules of a program's files that are more than facts, each with the name of its file.
pub(super) struct Rules(Vec<(Arc<str>, RuleShape)>);

impl Rules {
    pub fn of(files: &[&Source]) -> Rules {
        let mut rules = Vec::new();
        for file in files {
            let name = Arc::<str>::from(file.name.as_str());
            rules.extend(text::rule_shapes(&file.bytes).map(|shape| (Arc::clone(&name), shape)));
        }
        Rules(rules)
    }

    /// Those of their heads.
    pub fn signatures(&self) -> BTreeSet<Signature> {
        self.0.iter().flat_map(|(_, shape)| &shape.heads).cloned().collect()
    }

    /// Gives the first disjunction of each head cycle its line, if only one rule can have made it.
    pub fn locate_head_cycles(&self, program: &mut Program) {
        let (names, mut found) = (Names::new(program), Vec::new());
        let signature = |atom: Atom| Signature::of(&names.in_input(atom)?);
        for component in program.head_cycle_components() {
            let place = component.disjunctions[0];
            let heads = program.literals(program.disjunctions[place].heads).iter();
            let fitting: Vec<_> =
                match heads.map(|head| signature(head.atom())).collect::<Option<BTreeSet<_>>>() {
                    Some(heads) => self
                        .0
                        .iter()
                        .filter(|(_, rule)| rule.is_disjunctive && heads.is_subset(&rule.heads))
                        .collect(),
                    // The grounder has made an atom of its own, for an aggregate or a condition.
                    None => {
                        let inside: BTreeSet<_> =
                            component.nodes.iter().filter_map(|&node| signature(node)).collect();
                        self.0
                            .iter()
                            .filter(|(_, rule)| rule.has_elements && !inside.is_disjoint(&rule.heads))
                            .collect()
                    }
                };
            if let [(file, rule)] = fitting[..] {
                found.push((place, file, rule.line as u32));
            }
        }
        for (place, file, line) in found {
            program.disjunctions[place].origin =
                Some(Origin { source: program.source(file), line: Some(line) });
        }
    }
}
