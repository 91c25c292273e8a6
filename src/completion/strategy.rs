//! Choosing how each cyclic component becomes clauses. docs/encodings.md gives the reasons.

use bitvec::vec::BitVec;
use tocsat_encodings::elimination::{Arc, Limits, Order, Plan};
use tocsat_encodings::ranks::{Notation, Ranks};
use tocsat_encodings::threshold::Threshold;

use super::equations::Equations;
use super::ranked::ranks_for;
use super::size::Size;
use super::unrolled::Unrolling;
use super::{acyclic, circuit};
use crate::analysis::{Analysis, Reading, Sweep};
use crate::options::{EliminationForm, Options, Ranking};
use crate::program::Atom;
use crate::support::graph::sweep;

/// Where `auto` gives a whole component ranks, they are unary for up to this many atoms.
const MOST_FOR_UNARY: Threshold<u64> = Threshold { normal: 16, lowered: 2 };
/// Orders that cost more than min-degree are tried on graphs of up to this many arcs.
const MOST_ARCS_TO_RETRY: Threshold<usize> = Threshold { normal: 20_000, lowered: 6 };
/// An elimination may make this many joins for each clause that binary ranks would take.
const JOINS_PER_RANK_CLAUSE: u64 = 2;
/// Unrolling may take this many times the clauses of strong ranks.
const UNROLLING_ALLOWANCE: u64 = 4;

/// A cyclic component with its method.
pub(crate) struct Module {
    pub size: Size,
    /// An estimate of its clauses.
    pub clauses: u64,
    pub(super) method: Method,
}

pub(super) enum Method {
    Ranks(Ranks),
    Elimination(Box<Elimination>),
    /// Just the rules as implications, for atoms that only constraints read. If any set that is closed
    /// under the rules passes those, the least one does.
    Closed,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Form {
    Circuit,
    /// Acyclicity of the `dep` arcs. Not for `--unique`.
    Acyclic,
    /// Acyclicity of arcs that the program switches, with one model per answer set.
    Forbidden,
}

pub(super) struct Elimination {
    pub form: Form,
    pub equations: Equations,
    /// The arcs that the plan was made for, sorted.
    pub arcs: Vec<Arc>,
    pub plan: Plan,
    /// How the core is unrolled. Without this it gets binary ranks.
    pub unrolling: Option<Unrolling>,
}

impl Module {
    /// Whether some atoms are not eliminated.
    pub fn has_core(&self) -> bool {
        !matches!(&self.method, Method::Elimination(elimination) if elimination.plan.core().next().is_none())
    }

    /// The method, in a few words.
    pub fn describe(&self) -> String {
        let elimination = match &self.method {
            Method::Ranks(ranks) if ranks.notation() == Notation::Unary => return "unary ranks".to_owned(),
            Method::Ranks(_) => return "binary ranks".to_owned(),
            Method::Closed => return "closure under its rules".to_owned(),
            Method::Elimination(elimination) => elimination,
        };
        let form = if elimination.form == Form::Circuit {
            "elimination circuit"
        } else {
            "acyclicity by elimination"
        };
        let (core, width) = (elimination.plan.core().count() as u64, elimination.plan.width());
        let mut parts = Vec::new();
        parts.extend((core < self.size.atoms).then(|| format!("{form} of width {width}")));
        parts.extend((core > 0).then(|| match &elimination.unrolling {
            Some(unrolling) => format!("{core} atoms unrolled, rounds: {}", unrolling.cut.len()),
            None => format!("binary ranks on {core} atoms"),
        }));
        parts.join(" and ")
    }
}

pub(super) struct Chooser<'a> {
    analysis: &'a Analysis,
    options: &'a Options,
    /// The order that eliminations must follow, if any.
    sweep: Option<&'a Sweep>,
    /// See [`Analysis::demanded_atoms`]. Empty unless it can matter.
    demanded: BitVec,
    /// How many clauses the limit leaves for each clause that binary ranks would take.
    room: f64,
}

impl<'a> Chooser<'a> {
    pub fn new(
        analysis: &'a Analysis,
        options: &'a Options,
        sweep: Option<&'a Sweep>,
        sizes: &[Size],
    ) -> Chooser<'a> {
        let eliminates = !sizes.is_empty() && matches!(options.ranking, Ranking::Auto | Ranking::Elimination);
        let demanded = if eliminates && !options.unique { analysis.demanded_atoms() } else { BitVec::new() };
        let mut chooser = Chooser { analysis, options, sweep, demanded, room: 0.0 };
        let ranked: f64 =
            sizes.iter().map(|&size| chooser.ranked(size, Notation::Binary).clauses as f64).sum();
        chooser.room = options.max_clauses as f64 / ranked.max(1.0);
        chooser
    }

    pub fn choose(&self, atoms: &[Atom], size: Size, readings: &[Reading]) -> Module {
        let reading = |&atom: &Atom| readings[self.analysis.lit(atom).var_number() as usize];
        if self.sweep.is_some()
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
            Ranking::Auto => Some(self.eliminated(atoms, size)).filter(is_worth_it).unwrap_or_else(by_size),
            Ranking::Elimination => self.eliminated(atoms, size),
        }
    }

    fn ranked(&self, size: Size, notation: Notation) -> Module {
        let ranks = ranks_for(notation, size.atoms, self.options.unique);
        Module { size, clauses: size.ranked(ranks, self.options.unique), method: Method::Ranks(ranks) }
    }

    fn eliminated(&self, atoms: &[Atom], size: Size) -> Module {
        let (unique, equations) = (self.options.unique, Equations::of(self.analysis, atoms));
        let (linear, other) = circuit::arcs(&equations);
        let form = self.form(atoms, &equations, other.is_empty());
        let (arcs, other) =
            if form == Form::Circuit { (linear, other) } else { (equations.arcs(), Vec::new()) };
        let per_join = if unique { 4 } else { 1 + u64::from(form == Form::Circuit) };
        // Joins and unrolling may each take a quarter of the room, so that they never break the limit.
        let rank_clauses = self.ranked(size, Notation::Binary).clauses;
        let room = (rank_clauses as f64 * self.room / 4.0) as u64;
        let by_size = rank_clauses.saturating_mul(JOINS_PER_RANK_CLAUSE).min(room / per_join);
        let mut keep = vec![false; atoms.len()];
        other.iter().flat_map(|&(a, b)| [a, b]).for_each(|atom| keep[atom as usize] = true);
        let limits = match self.options.max_fill {
            Some(joins) => Limits { keep: &keep, joins, core_arc_cost: None },
            None => Limits {
                keep: &keep,
                joins: by_size,
                core_arc_cost: Some(rank_clauses / size.arcs.max(1) / per_join),
            },
        };
        let plan = self.plan(atoms, &arcs, form, limits);

        let (core, core_arcs): (Vec<u32>, u64) = (plan.core().collect(), plan.core_arcs().count() as u64);
        let (core_atoms, other_arcs) = (core.len() as u64, other.len() as u64);
        let rules = core_atoms + core_arcs + size.rules.min(other_arcs);
        let core_size = Size { atoms: core_atoms, arcs: core_arcs + other_arcs, rules, ..size };
        let ranked = self.ranked(core_size, Notation::Binary).clauses;
        let unrolled =
            |unrolling: &Unrolling| core_size.pass().saturating_mul(unrolling.cut.len() as u64 + 1);
        let affordable = match self.options.max_fill {
            Some(gates) => gates.saturating_mul(per_join),
            None => ranked.saturating_mul(UNROLLING_ALLOWANCE).min(room),
        };
        let unrolling = (unique && form == Form::Circuit && !core.is_empty())
            .then(|| {
                Unrolling::new(
                    atoms.len(),
                    &core,
                    plan.core_arcs().map(|(_, arc)| arc).chain(other).collect(),
                )
            })
            .filter(|unrolling| unrolled(unrolling) <= affordable);
        let clauses = size.pass() + per_join * (plan.joins() + size.arcs);
        let clauses = clauses.saturating_add(unrolling.as_ref().map_or(ranked, unrolled));
        let elimination = Elimination { form, equations, arcs, plan, unrolling };
        Module { size, clauses, method: Method::Elimination(Box::new(elimination)) }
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
        if let Some(sweep) = self.sweep {
            return plan(Order::ByKey(
                &atoms.iter().map(|atom| sweep.places[atom.index()]).collect::<Vec<_>>(),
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
