//! The statements that are not rules: output, optimisation, projection and acyclicity.

use rustc_hash::FxHashSet;

use super::{Atom, Edge, Literal, Output, Program};
use crate::support::flat::Span;

impl Program {
    /// Shows `symbol` in the answer sets where all of `condition` holds.
    #[inline]
    pub fn show(&mut self, symbol: &str, condition: &[Literal]) {
        let output =
            Output { symbol: Span::append_text(&mut self.text, symbol), condition: self.all(condition) };
        self.outputs.push(output);
    }

    pub(crate) fn hide(&mut self, is_hidden: impl Fn(&str) -> bool) {
        self.outputs.retain(|output| !is_hidden(&self.text[output.symbol.range()]));
    }

    /// Adds the weights of the true literals to the cost at `priority`. Higher priorities count first.
    pub fn minimize(&mut self, priority: i32, terms: &[(Literal, i32)]) {
        let level = self.objective.entry(priority).or_default();
        level.extend(terms.iter().map(|&(literal, weight)| (literal, i64::from(weight))));
    }

    /// Adds atoms to those that [`Options::project`](crate::Options::project) projects on.
    pub fn project(&mut self, atoms: &[Atom]) {
        self.projection.get_or_insert_default().extend(atoms);
    }

    /// If there are atoms to project on, shows only those and the facts, as clasp does for consequences.
    pub(crate) fn show_only_projected(&mut self) {
        if let Some(atoms) = self.projection.take() {
            let kept: FxHashSet<Literal> =
                atoms.into_iter().map(Literal::from).chain([Literal::TRUE]).collect();
            self.outputs.retain(|output| kept.contains(&output.condition));
        }
    }

    /// Adds an edge that is present where all of `condition` holds. The present edges must be acyclic.
    pub fn edge(&mut self, from: u32, to: u32, condition: &[Literal]) {
        let condition = self.all(condition);
        self.edges.push(Edge { from, to, condition });
    }

    /// Keeps only the answer sets in which `literal` holds.
    pub(crate) fn assume(&mut self, literal: Literal) {
        self.assumptions.push(self.rules.len());
        self.constraint(&[literal.complement()]);
    }

    pub(crate) fn drop_assumptions(&mut self) {
        for place in std::mem::take(&mut self.assumptions) {
            self.rules[place].body = Span::append(&mut self.literals, [Literal::FALSE]);
        }
    }

    #[inline]
    pub(crate) fn symbol(&self, span: Span) -> &str {
        &self.text[span.range()]
    }
}
