//! The text for people.

use std::fmt::{self, Display, Formatter};

use indexmap::IndexMap;

use super::{have_one_statement, location, source_of, tree, values};
use crate::input::Signature;
use crate::input::trace::{Citation, Kind};
use crate::why::Explanation;
use crate::why::graph::{FEW, first_few, shown};

/// So many facts of one predicate and file are shown in full.
const FACTS: usize = 12;

impl Display for Explanation {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        let literals =
            Vec::from_iter(self.literals.iter().map(|literal| format!("`{literal}`"))).join(" and ");
        let Some(symbols) = &self.answer_set else { return self.write_conflict(f, &literals) };
        if self.literals.is_empty() {
            writeln!(f, "There is no conflict. This is an answer set:")?;
        } else {
            writeln!(f, "This answer set has {literals}:")?;
        }
        writeln!(f, "{}", symbols.join(" "))?;
        tree::write(f, &self.nodes, &self.roots)
    }
}

impl Explanation {
    fn write_conflict(&self, f: &mut Formatter<'_>, literals: &str) -> fmt::Result {
        let has_given = self.constraints.iter().any(|citation| citation.kind == Kind::Given);
        if has_given {
            write!(f, "No answer set has {literals}. ")?;
        } else {
            write!(f, "There is no answer set. ")?;
        }
        match self.constraints.len() {
            0 => writeln!(f, "No constraint is to blame, but a loop through `not`:")?,
            1 => writeln!(f, "This cannot be met:")?,
            count => writeln!(f, "These {count} cannot all be met:")?,
        }
        write_statements(f, self.conflict())?;
        if self.may_shrink {
            writeln!(f, "\nThe search was stopped, so this conflict may not be minimal.")?;
        } else if self.is_cut_short {
            writeln!(
                f,
                "\nThe conflict is minimal. The search was stopped before its rules and facts were found."
            )?;
        }
        if !self.constraints.is_empty() && !self.odd_loop.is_empty() {
            writeln!(f, "\nIt rests on this loop through `not`:")?;
            write_statements(f, &self.odd_loop)?;
        }
        if !self.rules.is_empty() {
            writeln!(f, "\nIt rests on these rules:")?;
            write_statements(f, &self.rules)?;
        }
        if !self.closed.is_empty() {
            let closed = Vec::from_iter(self.closed.iter().map(String::as_str));
            writeln!(f, "\nNothing else can derive {}.", first_few(&closed))?;
        }
        if !self.facts.is_empty() {
            writeln!(f, "\nIt rests on these facts:\n")?;
            write_facts(f, &self.facts)?;
        }
        if !self.roots.is_empty() {
            writeln!(f, "\nIt rests on what cannot be derived:")?;
        }
        tree::write(f, &self.nodes, &self.roots)
    }
}

/// Each statement, and below it the first few of its instances.
fn write_statements(f: &mut Formatter<'_>, citations: &[Citation]) -> fmt::Result {
    writeln!(f)?;
    for instances in citations.chunk_by(have_one_statement) {
        let (first, others) = instances.split_at(shown(instances.len(), FEW));
        let heading = location(&first[0]).zip(first[0].statement());
        if let Some((location, statement)) = &heading {
            writeln!(f, "{location}: {statement}")?;
        }
        for citation in first {
            let without_spaces = |text: &str| text.replace(' ', "");
            match &heading {
                None => writeln!(f, "{}: {}", source_of(citation), citation.instance)?,
                Some((_, statement)) if without_spaces(statement) == without_spaces(&citation.instance) => {}
                Some(_) if citation.values.is_empty() => writeln!(f, "    {}", citation.instance)?,
                Some(_) => writeln!(f, "    {}  with {}", citation.instance, values(citation))?,
            }
        }
        if !others.is_empty() {
            writeln!(f, "    ... and {} more instances, {} in all", others.len(), instances.len())?;
        }
    }
    Ok(())
}

/// By file and predicate, with those of one line side by side.
fn write_facts(f: &mut Formatter<'_>, facts: &[Citation]) -> fmt::Result {
    let mut groups = IndexMap::<_, Vec<&Citation>>::new();
    for fact in facts {
        let predicate = Signature::of(fact.instance.trim_end_matches('.'));
        groups.entry((fact.place().map(|(file, _)| file), predicate)).or_default().push(fact);
    }
    for ((_, predicate), facts) in groups {
        let (first, others) = facts.split_at(shown(facts.len(), FACTS));
        for line in first.chunk_by(|first, second| first.place() == second.place()) {
            let instances = Vec::from_iter(line.iter().map(|fact| fact.instance())).join(" ");
            match location(line[0]) {
                Some(location) => writeln!(f, "{location}: {instances}")?,
                None => writeln!(f, "{instances}")?,
            }
        }
        if !others.is_empty() {
            let of = predicate.map(|predicate| format!(" of {predicate}")).unwrap_or_default();
            writeln!(f, "    ... and {} more{of}", others.len())?;
        }
    }
    Ok(())
}
