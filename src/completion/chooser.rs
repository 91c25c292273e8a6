//! Choosing how each cyclic component becomes clauses. docs/encodings.md gives the reasons.

use bitvec::vec::BitVec;
use tocsat_encodings::elimination::{Arc, Limits, Order, Plan};
use tocsat_encodings::ranks::Notation;

use super::equations::{Equations, Head};
use super::parameters::*;
use super::plan::{Elimination, Form, Method, Module};
use super::ranked::ranks_for;
use super::size::Size;
use super::unrolled::Unrolling;
use super::{acyclic, circuit};
use crate::analysis::{Analysis, LinearOrder, Reading};
use crate::options::{EliminationForm, Options, Ranking};
use crate::program::Atom;
use crate::support::graph::sweep;

/// What an elimination of one component may cost.
struct Budget {
    /// The clauses of one join.
    per_join: u64,
    /// Those of binary ranks on the whole component.
    rank_clauses: u64,
    /// The most clauses for joins, and for unrolling.
    room: u64,
}

pub(super) struct Chooser<'a> {
    analysis: &'a Analysis,
    options: &'a Options,
    /// The order that eliminations must follow, if any.
    linear_order: Option<&'a LinearOrder>,
    /// See [`Analysis::demanded_atoms`]. Empty unless it can matter.
    demanded: BitVec,
    /// How many clauses the limit leaves for each clause that binary ranks would take.
    room: f64,
}

impl<'a> Chooser<'a> {
    pub fn new(
        analysis: &'a Analysis,
        options: &'a Options,
        linear_order: Option<&'a LinearOrder>,
        sizes: &[Size],
    ) -> Chooser<'a> {
        let eliminates = !sizes.is_empty() && matches!(options.ranking, Ranking::Auto | Ranking::Elimination);
        let demanded = if eliminates && !options.unique { analysis.demanded_atoms() } else { BitVec::new() };
        let mut chooser = Chooser { analysis, options, linear_order, demanded, room: 0.0 };
        let ranked: f64 =
            sizes.iter().map(|&size| chooser.ranked(size, Notation::Binary).clauses as f64).sum();
        chooser.room = options.max_clauses as f64 / ranked.max(1.0);
        chooser
    }

    pub fn choose(&self, atoms: &[Atom], size: Size, readings: &[Reading]) -> Module {
        let reading = |&atom: &Atom| readings[self.analysis.lit(atom).var_number() as usize];
        if self.linear_order.is_some()
            && size.sum_clauses == 0
            && atoms.iter().map(reading).all(|how| how < Reading::Exact)
        {
            let (_, not_linear) = circuit::arcs(&Equations::of(self.analysis, atoms));
            if !not_linear.is_empty() {
                return Module { size, clauses: size.pass(), method: Method::Closed };
            }
        }
        let small = size.atoms <= MOST_FOR_UNARY.get();
        let by_size = || self.ranked(size, if small { Notation::Unary } else { Notation::Binary });
        match self.options.ranking {
            Ranking::Unary => self.ranked(size, Notation::Unary),
            Ranking::Binary => self.ranked(size, Notation::Binary),
            Ranking::Auto if self.options.levels => by_size(),
            Ranking::Auto => {
                Some(self.eliminated(atoms, size, readings)).filter(is_worth_it).unwrap_or_else(by_size)
            }
            Ranking::Elimination => self.eliminated(atoms, size, readings),
        }
    }

    fn ranked(&self, size: Size, notation: Notation) -> Module {
        let ranks = ranks_for(notation, size.atoms, self.options.unique);
        Module { size, clauses: size.ranked(ranks, self.options.unique), method: Method::Ranks(ranks) }
    }

    fn eliminated(&self, atoms: &[Atom], size: Size, readings: &[Reading]) -> Module {
        let equations = Equations::of(self.analysis, atoms);
        let (linear, other) = circuit::arcs(&equations);
        let form = self.form(atoms, &equations, other.is_empty());
        let (arcs, other) =
            if form == Form::Circuit { (linear, other) } else { (equations.arcs(), Vec::new()) };
        let budget = self.budget(size, form);
        let mut keep = vec![false; atoms.len()];
        for &(a, b) in &other {
            (keep[a as usize], keep[b as usize]) = (true, true);
        }
        let plan = self.plan(atoms, &arcs, form, self.limits(&keep, size, &budget));
        let (unrolling, core_clauses) = self.core(&plan, other, form, size, &budget);
        let is_whole = self.options.unique && form == Form::Circuit && plan.core().next().is_none();
        let subtrees = is_whole.then(|| self.subtrees(&equations, &arcs, readings, &budget)).flatten();
        let joins = subtrees.as_ref().map_or(plan.joins(), |(_, joins)| *joins);
        let clauses = (size.pass() + budget.per_join * (joins + size.arcs)).saturating_add(core_clauses);
        let by_subtrees = subtrees.map(|(order, _)| order);
        let elimination = Elimination { form, equations, arcs, plan, unrolling, by_subtrees };
        Module { size, clauses, method: Method::Elimination(Box::new(elimination)) }
    }

    fn budget(&self, size: Size, form: Form) -> Budget {
        let per_join = if self.options.unique { 4 } else { 1 + u64::from(form == Form::Circuit) };
        let rank_clauses = self.ranked(size, Notation::Binary).clauses;
        Budget { per_join, rank_clauses, room: (rank_clauses as f64 * self.room * PART_OF_ROOM) as u64 }
    }

    fn limits<'k>(&self, keep: &'k [bool], size: Size, budget: &Budget) -> Limits<'k> {
        let &Budget { per_join, rank_clauses, room } = budget;
        match self.options.max_fill {
            Some(joins) => Limits { keep, joins, core_arc_cost: None },
            None => Limits {
                keep,
                joins: rank_clauses.saturating_mul(JOINS_PER_RANK_CLAUSE).min(room / per_join),
                core_arc_cost: Some(rank_clauses / size.arcs.max(1) / per_join),
            },
        }
    }

    /// Whether what a plan leaves is unrolled, and its clauses. `other` has the arcs of rules that are not linear.
    fn core(
        &self,
        plan: &Plan,
        other: Vec<Arc>,
        form: Form,
        size: Size,
        budget: &Budget,
    ) -> (Option<Unrolling>, u64) {
        let (core, core_arcs): (Vec<u32>, u64) = (plan.core().collect(), plan.core_arcs().count() as u64);
        let (core_atoms, other_arcs) = (core.len() as u64, other.len() as u64);
        let rules = core_atoms + core_arcs + size.rules.min(other_arcs);
        let core_size = Size { atoms: core_atoms, arcs: core_arcs + other_arcs, rules, ..size };
        let ranked = self.ranked(core_size, Notation::Binary).clauses;
        if !self.options.unique || form != Form::Circuit || core.is_empty() {
            return (None, ranked);
        }
        let affordable = match self.options.max_fill {
            Some(gates) => gates.saturating_mul(budget.per_join),
            None => ranked.saturating_mul(UNROLLING_ALLOWANCE).min(budget.room),
        };
        let arcs = plan.core_arcs().map(|(_, arc)| arc).chain(other).collect();
        let unrolling = Unrolling::new(size.atoms as usize, &core, arcs);
        let unrolled = core_size.pass().saturating_mul(unrolling.cut.len() as u64 + 1);
        if unrolled <= affordable { (Some(unrolling), unrolled) } else { (None, ranked) }
    }

    /// A narrow order for building the circuit by subtrees, with its gates, if those are affordable.
    fn subtrees(
        &self,
        equations: &Equations,
        arcs: &[Arc],
        readings: &[Reading],
        budget: &Budget,
    ) -> Option<(Vec<u32>, u64)> {
        if self.linear_order.is_some() || arcs.len() > MOST_ARCS_TO_RETRY.get() {
            return None;
        }
        // The last vertex stands for all that is outside the component.
        let (heads, source) = (&equations.heads, equations.heads.len() as u32);
        let entries = heads
            .iter()
            .filter(|head| circuit::has_entry(equations, head))
            .map(|head| (head.atom.index, source));
        let mut links: Vec<Arc> =
            arcs.iter().copied().chain(entries).flat_map(|(a, b)| [(a, b), (b, a)]).collect();
        links.sort_unstable();
        links.dedup();
        let is_read = |head: &Head| readings[head.atom.truth.var_number() as usize] != Reading::None;
        let is_few = heads.iter().filter(|head| is_read(head)).count() <= MOST_KEPT_FOR_LAST;
        let keep: Vec<bool> = heads.iter().map(|head| is_few && is_read(head)).chain([true]).collect();

        let most = u64::from(WIDEST_FOR_SUBTREES.get()).pow(2) * u64::from(source);
        let (swept, limits) =
            (sweep(keep.len(), &links), Limits { keep: &keep, joins: most, core_arc_cost: None });
        let plans = [Order::MinDegree, Order::MinFill, Order::ByKey(&swept)]
            .map(|order| Plan::new(keep.len(), &links, order, limits));
        let whole = plans.into_iter().filter(|plan| plan.core().all(|vertex| keep[vertex as usize]));
        let plan = whole.min_by_key(|plan| (plan.width(), plan.joins()))?;
        let gates = plan.joins() * (u64::from(plan.width()) + 2);
        let is_affordable = gates <= self.options.max_fill.unwrap_or(budget.room / budget.per_join);
        let order = plan.order().chain(plan.core().filter(|&vertex| vertex != source));
        (plan.width() <= WIDEST_FOR_SUBTREES.get() && is_affordable).then(|| (order.collect(), gates))
    }

    /// The circuit tells a solver why an atom that is asked for cannot be derived. Where few are asked
    /// for, its many variables only slow the solver down.
    fn form(&self, atoms: &[Atom], equations: &Equations, is_linear: bool) -> Form {
        let demanded = || atoms.iter().filter(|atom| self.demanded[atom.index()]).count();
        match self.options.elimination_form {
            _ if self.options.unique && acyclic::forbidden_cycles(equations).is_some() => Form::Forbidden,
            _ if self.options.unique => Form::Circuit,
            EliminationForm::Circuit => Form::Circuit,
            EliminationForm::Auto if is_linear && 2 * demanded() >= atoms.len() => Form::Circuit,
            EliminationForm::Auto | EliminationForm::Acyclic => Form::Acyclic,
        }
    }

    fn plan(&self, atoms: &[Atom], arcs: &[Arc], form: Form, limits: Limits<'_>) -> Plan {
        let plan = |order: Order<'_>| Plan::new(atoms.len(), arcs, order, limits);
        if let Some(linear_order) = self.linear_order {
            return plan(Order::ByKey(
                &atoms.iter().map(|atom| linear_order.places[atom.index()]).collect::<Vec<_>>(),
            ));
        }
        if !(4..=MOST_ARCS_TO_RETRY.get()).contains(&arcs.len()) {
            return plan(Order::MinDegree);
        }
        if !self.options.unique {
            return plan(if form == Form::Acyclic { Order::MinFill } else { Order::MinDegree });
        }
        // A counter's time grows with the width above all.
        let (written, swept): (Vec<u32>, _) = ((0..atoms.len() as u32).collect(), sweep(atoms.len(), arcs));
        let plans =
            [Order::MinDegree, Order::MinFill, Order::ByKey(&swept), Order::ByKey(&written)].map(plan);
        plans
            .into_iter()
            .min_by_key(|plan| (plan.core().count(), plan.width(), plan.joins()))
            .unwrap_or_default()
    }
}

/// An elimination that leaves every atom to ranks is better done by ranks, which run in parallel.
fn is_worth_it(module: &Module) -> bool {
    matches!(&module.method, Method::Elimination(e) if e.unrolling.is_some() || e.plan.order().next().is_some())
}
