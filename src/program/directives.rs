//! The statements that are not rules: output, optimisation, projection and acyclicity.

use indexmap::IndexMap;
use rustc_hash::{FxBuildHasher, FxHashSet};

use super::{Atom, Edge, Literal, Output, Program};
use crate::options::Projection;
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

    pub(crate) fn choose_projection(&mut self, projection: Projection) {
        match projection {
            Projection::Auto => {}
            Projection::Shown => self.projection = None,
            Projection::Declared => self.project(&[]),
        }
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

    /// Keeps only the answer sets in which `literal` holds. A plain constraint could add some: it can make the only rule
    /// of an external atom void, which is then external again.
    pub(crate) fn assume(&mut self, literal: Literal) {
        self.assumptions.push(self.rules.len());
        self.constraint(&[literal.complement()]);
    }

    /// Whether the rule at this place is an assumption: a constraint that is no part of the program.
    pub(super) fn is_assumption(&self, place: usize) -> bool {
        self.assumptions.binary_search(&place).is_ok()
    }

    /// The assumed literals, in order.
    pub(crate) fn assumed(&self) -> impl Iterator<Item = Literal> {
        self.assumptions.iter().map(|&place| self.literals(self.rules[place].body)[0].complement())
    }

    /// Puts the queries, if there are any, in place of the shown symbols.
    pub(crate) fn show_queries(&mut self) {
        if let Some(queries) = self.inquiry.queries.take() {
            self.outputs = queries;
        }
    }

    /// Gives each shown symbol one output.
    pub(crate) fn merge_outputs(&mut self) {
        let mut symbols: IndexMap<&str, (Span, Vec<Literal>), FxBuildHasher> = IndexMap::default();
        for &Output { symbol, condition } in &self.outputs {
            symbols.entry(self.symbol(symbol)).or_insert((symbol, Vec::new())).1.push(condition);
        }
        let symbols: Vec<_> = symbols.into_values().collect();
        self.outputs = symbols
            .into_iter()
            .map(|(symbol, conditions)| Output { symbol, condition: self.any(&conditions) })
            .collect();
    }

    /// Removes the objective. If there is one, the warning ends with the `advice`.
    pub(crate) fn leave_out_objective(&mut self, advice: &str) -> Option<String> {
        let warning =
            format!("warning: the objective (#minimize, #maximize, weak constraints) is left out; {advice}");
        (!std::mem::take(&mut self.objective).is_empty()).then_some(warning)
    }

    /// The same for the weights.
    pub(crate) fn leave_out_weights(&mut self, advice: &str) -> Option<String> {
        self.weights
            .take()
            .map(|_| format!("warning: probabilistic facts are taken as free choices; {advice}"))
    }

    /// Gives each constraint a false body. The rules keep their places.
    pub(crate) fn void_constraints(&mut self) {
        let never = Span::append(&mut self.literals, [Literal::FALSE]);
        for rule in self.rules.iter_mut().filter(|rule| rule.head().is_none()) {
            rule.body = never;
        }
        self.assumptions.clear();
    }

    pub(crate) fn drop_assumptions(&mut self) {
        for place in std::mem::take(&mut self.assumptions) {
            self.rules[place].body = Span::append(&mut self.literals, [Literal::FALSE]);
        }
    }

    #[inline]
    /// A copy that has the same answer sets, and shows, weighs and prefers nothing.
    pub(crate) fn without_directives(&self) -> Program {
        let (outputs, objective, heuristics) = Default::default();
        Program { outputs, objective, heuristics, projection: None, weights: None, ..self.clone() }
    }

    /// Leaves the atoms and the sums.
    pub(crate) fn clear_rules(&mut self) {
        (self.rules, self.disjunctions, self.assumptions, self.externals, self.edges) = Default::default();
    }

    pub(crate) fn symbol(&self, span: Span) -> &str {
        &self.text[span.range()]
    }
}
